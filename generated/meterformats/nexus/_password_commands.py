"""What `password` does."""

import argparse
from types import ModuleType

from ..runtime import connect
from . import passwords
from ._commanding import interruptible, password_for, require_confirm, secret, tell


def change_password(device: ModuleType, arguments: argparse.Namespace) -> int:
    level = arguments.level
    require_confirm(
        arguments, f"this replaces the level {level} password, which cannot be read back"
    )
    with connect(device, arguments) as client, interruptible():
        present = password_for(client)
        new = secret("NEXUS_NEW_PASSWORD", f"the new level {level} password", twice=True)
        client.run(
            passwords.change_password(client.procedures, level, new, password=present, confirm=True)
        )
    tell(f"changed the level {level} password")
    return 0


def enable_password(device: ModuleType, arguments: argparse.Namespace) -> int:
    return _switch(device, arguments, True)


def disable_password(device: ModuleType, arguments: argparse.Namespace) -> int:
    return _switch(device, arguments, False)


def _switch(device: ModuleType, arguments: argparse.Namespace, enabled: bool) -> int:
    what = f"protection by {'the sealing switch' if arguments.sealing_switch else 'passwords'}"
    state = "on" if enabled else "off"
    require_confirm(arguments, f"this turns {what} {state}")
    with connect(device, arguments) as client, interruptible():
        client.run(
            passwords.set_protection(
                client.procedures,
                "sealing-switch" if arguments.sealing_switch else "passwords",
                enabled,
                password=password_for(client),
                confirm=True,
            )
        )
    tell(f"{what} is {state}")
    return 0
