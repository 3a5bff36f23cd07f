"""What `settings` does.

From the erase until the end, a copy of the old settings lies beside the backups as
`nexus-NUMBER-unfinished.json`. A second run builds on it where the meter has lost its own.
"""

import argparse
from collections.abc import Callable
from pathlib import Path
from types import ModuleType

from ..modbus import Client
from ..runtime import CommandError, connect, parse_values, progress_bar
from . import MAP, Log
from ._actions import ActionFailed, own_port, port_name
from ._commanding import (
    backup_path,
    check_writable,
    has_meter,
    interruptible,
    loaded,
    password_for,
    require_confirm,
    tell,
)
from .backups import SettingsBackup
from .flashing import MeterState, NotReadBack, read_backup, read_state, write_settings
from .operations import clear_logs
from .passwords import require_access
from .settings_changes import SettingChange, changes_between, check_settings, outdated_logs

_CARD_SETTINGS = ("NetworkSettings.", "InternalModemCardSettings.")
_CUT_OFF = (
    "the update did not finish, and the meter may measure nothing until it does. Run the same "
    "command again, or restore {backup}. After 30 seconds, a meter with incomplete settings "
    "answers as unit 1, RTU, 9600 baud, 8N1."
)


def backup_settings(device: ModuleType, arguments: argparse.Namespace) -> int:
    check_writable(arguments.out)
    with connect(device, arguments) as client:
        backup = client.run(read_backup(client.procedures))
    backup.save(arguments.out)
    tell(f"saved the settings of meter {backup.serial_number} in {arguments.out}")
    if not backup.is_intact:
        tell(
            "warning: the meter's checksum is not the CRC of its settings; restore will refuse them"
        )
    return 0


def compare_settings(device: ModuleType, arguments: argparse.Namespace) -> int:
    if bool(arguments.other) == has_meter(arguments):
        raise CommandError("give either a second backup, or the meter by --tcp or --serial")
    old = loaded(SettingsBackup.load, arguments.file)
    if arguments.other:
        new = loaded(SettingsBackup.load, arguments.other)
    else:
        with connect(device, arguments) as client:
            new = client.run(read_backup(client.procedures))
    if old.serial_number != new.serial_number:
        tell(f"note: these are of two meters, {old.serial_number} and {new.serial_number}")
    changes = changes_between(old, new)
    for change in changes:
        print(change)
    tell(f"{len(changes) or 'no'} difference{'s' * (len(changes) != 1)}")
    return int(bool(changes))


def set_settings(device: ModuleType, arguments: argparse.Namespace) -> int:
    values = parse_values(MAP, arguments.values)

    def changed(state: MeterState, old: SettingsBackup | None) -> SettingsBackup:
        if old is None:
            raise ActionFailed(
                "the meter's settings are incomplete, as an update was cut off, and "
                f"{_unfinished(arguments, state)} is not there; restore a backup, or name the "
                "folder of that update with --backups"
            )
        return old.with_values(values)

    return _update(device, arguments, changed)


def restore_settings(device: ModuleType, arguments: argparse.Namespace) -> int:
    backup = loaded(SettingsBackup.load, arguments.file)

    def restored(state: MeterState, old: SettingsBackup | None) -> SettingsBackup:
        if state.serial_number not in ("", backup.serial_number) and not arguments.other_meter:
            raise CommandError(
                f"{arguments.file} is of meter {backup.serial_number} ({backup.device_name}), and "
                f"this is {state.serial_number} ({state.device_name}); add --other-meter to copy "
                "its settings, addresses included"
            )
        return backup

    return _update(device, arguments, restored)


def _update(
    device: ModuleType,
    arguments: argparse.Namespace,
    make: Callable[[MeterState, SettingsBackup | None], SettingsBackup],
) -> int:
    with connect(device, arguments) as client, interruptible():
        state = client.run(read_state(client.procedures))
        unfinished = _unfinished(arguments, state)
        earlier = loaded(SettingsBackup.load, str(unfinished)) if unfinished.exists() else None
        if earlier:
            tell(f"note: an update of {earlier.taken:%Y-%m-%d %H:%M} UTC did not finish")
        old = state.settings or earlier
        new = make(state, old)
        changes = changes_between(old, new) if old else []
        # The logs were laid out by the settings from before the first try.
        logs = outdated_logs(changes_between(earlier, new) if earlier else changes)
        if not _show(client, new, old, changes, logs, arguments.clear_logs):
            return 1
        password = None
        if changes or state.reasons:
            require_confirm(arguments, "this erases the settings, and restarts the meter twice")
            password = None if state.reasons else password_for(client)
            _write(client, state, new, password, unfinished, arguments)
            tell("the meter has the new settings, read back and checked")
        else:
            tell("the meter has these settings already")
        if arguments.confirm:
            if logs and arguments.clear_logs:
                client.run(require_access(client.procedures, password or password_for(client)))
                client.run(clear_logs(client.procedures, logs, confirm=True))
                tell(f"cleared the logs {_named(logs)}")
            unfinished.unlink(missing_ok=True)
    return 0


def _show(
    client: Client,
    new: SettingsBackup,
    old: SettingsBackup | None,
    changes: list[SettingChange],
    logs: list[Log],
    clearing: bool,
) -> bool:
    """Say what will change and what follows from it. False if the meter would reject it."""
    for change in changes:
        print(change)
    problems = check_settings(new, old)
    for problem in problems:
        tell(f"{problem.severity}: {problem}")
    if any(problem.severity == "error" for problem in problems):
        tell("nothing was changed")
        return False
    port = port_name(client.run(own_port(client.procedures)))
    names = [change.name for change in changes]
    if any(name.startswith(f"CommunicationSettings.{port.replace(' ', '_')}") for name in names):
        tell(f"warning: this changes {port}, which is in use; you may have to connect anew")
    if any(name.startswith(_CARD_SETTINGS) for name in names):
        tell("warning: this changes the network or modem card; a connection through it may be lost")
    if any(name.startswith("RatioSettings.") for name in names):
        tell("note: --primary applies the new ratios to older log records too")
    if logs:
        fate = "will be cleared" if clearing else "will be misread unless --clear-logs clears them"
        tell(f"warning: the records now in {_named(logs)} {fate}; download them first")
    return True


def _write(
    client: Client,
    state: MeterState,
    new: SettingsBackup,
    password: str | None,
    unfinished: Path,
    arguments: argparse.Namespace,
) -> None:
    backup: object = unfinished if unfinished.exists() else "a backup"
    if state.settings:
        backup = path = backup_path(arguments.backups, state.serial_number, "settings")
        state.settings.save(path)
        tell(f"saved the present settings in {path}")
    erased = False

    def before_erase() -> None:
        nonlocal erased
        erased = True
        if state.settings:
            state.settings.save(unfinished)

    try:
        with progress_bar("settings") as progress:
            client.run(
                write_settings(
                    client.procedures,
                    new,
                    saved=state.settings,
                    confirm=True,
                    password=password,
                    before_erase=before_erase,
                    progress=progress,
                )
            )
    except NotReadBack:
        tell("note: connect by the new settings, and run the same command again to check them")
        raise
    except BaseException:
        if erased:
            tell(f"note: {_CUT_OFF.format(backup=backup)}")
        raise


def _unfinished(arguments: argparse.Namespace, state: MeterState) -> Path:
    """A meter that does not give its number is known by the only unfinished update."""
    found = list(Path(arguments.backups).glob("nexus-*-unfinished.json"))
    if not state.serial_number and len(found) == 1:
        return found[0]
    return Path(arguments.backups, f"nexus-{state.serial_number}-unfinished.json")


def _named(logs: list[Log]) -> str:
    return ", ".join(log.name.lower().replace("_", "-") for log in logs)
