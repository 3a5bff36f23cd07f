"""Changing passwords and protection (8.106)."""

import re
from typing import Literal

from ..modbus import Procedure, Procedures, RequestError
from . import PasswordCommand, PasswordState, SealingSwitchState
from ._actions import ActionFailed, Actions, address_of, require_confirmation, with_lock
from .operations import PASSWORD, PasswordRejected, enter_password

__all__ = ["change_password", "set_protection"]

_FULL_ACCESS = (
    PasswordState.LEVEL_2_PASSWORD,
    PasswordState.PASSWORD_PROTECTION_DISABLED,
    PasswordState.HARDWARE_DEFEAT,
)
_LEVELS = {1: PasswordCommand.SET_LEVEL_1_PASSWORD, 2: PasswordCommand.SET_LEVEL_2_PASSWORD}
_SWITCHES = {
    "passwords": (PasswordCommand.DISABLE_PASSWORDS, PasswordCommand.ENABLE_PASSWORDS),
    "sealing-switch": (
        PasswordCommand.DISABLE_SEALING_SWITCH,
        PasswordCommand.ENABLE_SEALING_SWITCH,
    ),
}


def change_password(
    procedures: Procedures,
    level: int,
    new: str,
    *,
    password: str | None = None,
    confirm: bool = False,
) -> Procedure[None]:
    """Set the password of level 1 or 2. `password` is the present one of level 2."""
    if level not in _LEVELS:
        raise RequestError(f"the level must be 1 or 2, not {level!r}")
    if not re.fullmatch(PASSWORD, new) or not new.strip():
        raise RequestError("a new password has one to ten capital letters, digits and spaces")
    require_confirmation(confirm, "changing a password")
    yield from _command(procedures, _LEVELS[level], password, new)


def set_protection(
    procedures: Procedures,
    kind: Literal["passwords", "sealing-switch"],
    enabled: bool,
    *,
    password: str | None = None,
    confirm: bool = False,
) -> Procedure[None]:
    """Turn protection by passwords, or by the sealing switch, on or off."""
    if kind not in _SWITCHES:
        raise RequestError(f"there is no protection {kind!r}; choose from {', '.join(_SWITCHES)}")
    require_confirmation(confirm, "changing the meter's protection")
    yield from _command(procedures, _SWITCHES[kind][enabled], password, None)


def needs_password(procedures: Procedures) -> Procedure[bool]:
    return (yield from procedures.read("Password.state")) not in _FULL_ACCESS[1:]


def require_access(procedures: Procedures, password: str | None) -> Procedure[None]:
    """What changes the meter is taken to need level 2, and the sealing switch if it is enabled."""
    if password is not None:
        yield from enter_password(procedures, password)
    state, switch = yield from procedures.read_points(
        ["Password.state", "Password.sealing_switch_state"]
    )
    if state.value not in _FULL_ACCESS:
        raise PasswordRejected("the meter is protected, and this needs its level 2 password")
    if switch.value == SealingSwitchState.SEALING_SWITCH_ENABLED_NOT_PRESSED:
        raise ActionFailed("the meter is sealed; press its sealing switch first")


def _command(
    procedures: Procedures, command: PasswordCommand, password: str | None, new: str | None
) -> Procedure[None]:
    def work() -> Procedure[None]:
        for name in ("Password.new_password_a", "Password.new_password_b") if new else ():
            yield from procedures.write(name, new)
        what, address = f"the command {command.name}", address_of("Password.command")
        yield from Actions(procedures, "Password.status").do(what, address, command.to_bytes(2))

    yield from require_access(procedures, password)
    yield from with_lock(procedures, "Password.lock", "passwords", work)
