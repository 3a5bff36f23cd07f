"""Reading the programmable settings, and replacing them by the steps of section 5.3.1."""

import struct
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from enum import IntFlag

from ..modbus import DeviceError, IllegalAddress, Pause, Procedure, Procedures
from ..runtime import EncodeError
from . import FlashCommand, SerialNumber
from ._actions import (
    TRIES,
    ActionFailed,
    Actions,
    address_of,
    port_name,
    read_word,
    require_confirmation,
    write_word,
)
from ._transfers import PASSING_FAULTS
from .backups import CHECKSUM_ADDRESS, SETTINGS, SettingsBackup
from .passwords import require_access
from .settings_changes import check_settings

__all__ = ["ActionFailed", "NotReadBack", "read_backup", "write_settings"]

LINE_BYTES = 16
ERASED = b"\xff"
_INDICATOR = address_of("FlashControl.comm_operation_indicator")
_COMMAND = address_of("FlashControl.comm_flash_command")
_PORTS = address_of("FlashControl.ports")
_CHECKSUM = address_of("FlashControl.comm_flash_programmable_settings_checksum")
_HEX_LINE = address_of("FlashControl.comm_flash_programmable_settings_hex_line.length")
_DATA_RECORD = 0
# The manual does not say how long a restart takes. This allows 20 s and the time-outs.
_RESTART_POLLS, _RESTART_POLL_SECONDS = 40, 0.5
# A meter that still answers in the old operation after this many polls missed the command.
_POLLS_TO_GO_DOWN = 6


class Reason(IntFlag):
    """Why a meter is in flash operation (8.109)."""

    CODE_CHECKSUM_FAILED = 1
    SETTINGS_CHECKSUM_FAILED = 2
    ILLEGAL_PORT_SETTINGS = 4
    JUMPER = 8
    REQUESTED = 16
    DEFAULT_SETTINGS_REQUESTED = 32


class NotReadBack(ActionFailed):
    """The settings were written and the meter restarted, but it has not answered since."""


@dataclass(frozen=True, slots=True)
class MeterState:
    """`settings` is None if an update that was cut off has left them incomplete."""

    device_name: str
    serial_number: str
    reasons: Reason
    settings: SettingsBackup | None


def read_backup(procedures: Procedures) -> Procedure[SettingsBackup]:
    """Every byte of the settings. Raises ActionFailed if an update has left them incomplete."""
    state = yield from read_state(procedures)
    if state.settings is None:
        raise ActionFailed("the meter's settings are incomplete, as an update was cut off")
    return state.settings


def read_state(procedures: Procedures) -> Procedure[MeterState]:
    reasons = Reason((yield from read_word(procedures, _INDICATOR)))
    name, number, settings = "", "", None
    # The manual does not say what can be read in flash operation.
    refusals = [IllegalAddress] if reasons else []
    with suppress(*refusals):
        number = (yield from procedures.read_registers(SerialNumber.ADDRESS, 2)).hex()
    with suppress(*refusals):
        name = (yield from procedures.read("DeviceIdentification.device_name")).strip()
        if Reason.SETTINGS_CHECKSUM_FAILED not in reasons:
            settings = yield from _read_settings(procedures, name, number, reasons)
    return MeterState(name, number, reasons, settings)


def write_settings(
    procedures: Procedures,
    new: SettingsBackup,
    *,
    saved: SettingsBackup | None,
    confirm: bool = False,
    password: str | None = None,
    before_erase: Callable[[], object] | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Procedure[None]:
    """Erase the meter's settings, write `new`, restart the meter and read them back.

    `saved` is the meter's present settings, which the caller has stored; it may be None only
    where an update was cut off. After any failure, run it again with the new or the old settings.
    Raises EncodeError for settings that the meter would reject, ActionFailed and NotReadBack.
    """
    require_confirmation(confirm, "erasing the meter's settings")
    for problem in check_settings(new, saved):
        if problem.severity == "error":
            raise EncodeError(problem)
    reasons, sequence = yield from _operation(procedures)
    if foreign := reasons & (Reason.CODE_CHECKSUM_FAILED | Reason.JUMPER):
        raise ActionFailed(f"the meter is in flash operation for another cause: {_listed(foreign)}")
    if not reasons:
        yield from _check_saved(procedures, saved)
        yield from require_access(procedures, password)
        _, sequence = yield from _restart(procedures, FlashCommand.RESET_TO_FLASH)
    actions = Actions(procedures, "FlashControl.comm_flash_command", sequence)
    yield from _lock(procedures, actions, may_hold=bool(reasons))
    if before_erase:
        before_erase()
    yield from _program(procedures, actions, new, progress or (lambda done, total: None))
    try:
        reasons, _ = yield from _restart(procedures, FlashCommand.RESET_TO_NORMAL)
        data = b"" if reasons else (yield from _read_sector(procedures))
    except PASSING_FAULTS as error:
        if isinstance(error, ActionFailed):
            raise
        raise NotReadBack(f"the settings were written, but not read back: {error}") from error
    if reasons:
        raise ActionFailed(f"the meter stays in flash operation: {_listed(reasons)}")
    if data[:-2] != new.data[:-2]:
        at = next(at for at, byte in enumerate(data) if byte != new.data[at])
        raise ActionFailed(f"register {SETTINGS.start + 1 + at // 2} reads back changed")


def _read_sector(procedures: Procedures) -> Procedure[bytes]:
    return (yield from procedures.read_registers(SETTINGS.start, len(SETTINGS)))


def _read_settings(
    procedures: Procedures, name: str, number: str, reasons: Reason
) -> Procedure[SettingsBackup | None]:
    """Settings that do not fit their checksum count only if they come twice alike."""
    earlier = b""
    for _ in range(TRIES):
        data = yield from _read_sector(procedures)
        settings = SettingsBackup(data, name, number, datetime.now(UTC).replace(microsecond=0))
        if reasons:
            return settings if settings.is_intact and data[-2:] != 2 * ERASED else None
        if settings.is_intact or data == earlier:
            return settings
        earlier = data
    raise ActionFailed(f"the settings changed during each of {TRIES} reads")


def _check_saved(procedures: Procedures, saved: SettingsBackup | None) -> Procedure[None]:
    """The stored checksum is the one proof, ahead of the erase, that ours is the meter's kind."""
    stored = yield from read_word(procedures, CHECKSUM_ADDRESS)
    if saved is None or stored.to_bytes(2) not in (saved.data[-2:], saved.data[:-3:-1]):
        raise ActionFailed("the meter's present settings are not those saved; nothing was changed")
    if not saved.is_intact:
        raise ActionFailed(
            f"the meter's checksum is {stored:04X}, and ours of the same settings "
            f"{saved.checksum:04X}, so an update could not be completed; nothing was changed"
        )


def _operation(procedures: Procedures, *, retry: bool = True) -> Procedure[tuple[Reason, int]]:
    """Why the meter is in flash operation, and the sequence number."""
    data = yield from procedures.read_registers(_INDICATOR, 2, retry=retry)
    return Reason(int.from_bytes(data[:2])), data[2]


def _restart(procedures: Procedures, command: FlashCommand) -> Procedure[tuple[Reason, int]]:
    """A meter may restart before it replies, so only its operation tells what happened."""
    to_flash = command == FlashCommand.RESET_TO_FLASH
    failure: Exception = ActionFailed(f"the meter took no notice of the command {command.name}")
    unmoved = 0
    for _ in range(_RESTART_POLLS):
        try:
            if unmoved % _POLLS_TO_GO_DOWN == 0:
                unmoved += 1
                yield from procedures.write_registers(_COMMAND, command.to_bytes(2), confirm=True)
            reasons, sequence = yield from _operation(procedures, retry=False)
        except PASSING_FAULTS as error:
            silence: Exception | None = error
        except DeviceError as error:
            raise ActionFailed(f"the meter refused to restart: {error}") from error
        else:
            rejected = reasons & ~(Reason.REQUESTED | Reason.DEFAULT_SETTINGS_REQUESTED)
            if bool(reasons) == to_flash or (rejected and unmoved > _POLLS_TO_GO_DOWN):
                return reasons, sequence
            unmoved, silence = unmoved + 1, None
        yield Pause(_RESTART_POLL_SECONDS)
    raise silence or failure


def _lock(procedures: Procedures, actions: Actions, *, may_hold: bool) -> Procedure[None]:
    if may_hold:
        port, holder = divmod((yield from read_word(procedures, _PORTS)), 0x100)
        if holder == port:
            return
    with suppress(ActionFailed):  # The holder says more than the status does.
        yield from _command(actions, "locking the flash", FlashCommand.LOCK_TO_THIS_PORT)
    port, holder = divmod((yield from read_word(procedures, _PORTS)), 0x100)
    if holder != port:
        raise ActionFailed(f"the flash is locked to {port_name(holder)}, not {port_name(port)}")


def _program(
    procedures: Procedures,
    actions: Actions,
    new: SettingsBackup,
    progress: Callable[[int, int], object],
) -> Procedure[None]:
    yield from _command(actions, "the erase", FlashCommand.ERASE_SETTINGS)
    content = new.data[:-2]
    for offset in range(0, len(content), LINE_BYTES):
        part = content[offset : offset + LINE_BYTES]
        if part.strip(ERASED):  # As in a HEX file, what the erase left is not written.
            line = struct.pack(">BHB", len(part), offset, _DATA_RECORD)
            line += part.ljust(LINE_BYTES, ERASED)
            yield from actions.do(f"the line at offset {offset:04X}", _HEX_LINE, line)
        progress(offset + len(part), len(content))
    yield from _command(actions, "the checksum", FlashCommand.COMPUTE_SETTINGS_CHECKSUM)
    computed = yield from read_word(procedures, _CHECKSUM)
    if computed.to_bytes(2) not in (new.checksum.to_bytes(2), new.checksum.to_bytes(2, "little")):
        raise ActionFailed(
            f"the meter's checksum of what was written is {computed:04X}, not {new.checksum:04X}"
        )
    yield from write_word(procedures, _CHECKSUM, computed)


def _command(actions: Actions, what: str, command: FlashCommand) -> Procedure[None]:
    yield from actions.do(what, _COMMAND, command.to_bytes(2))


def _listed(reasons: Reason) -> str:
    return ", ".join(str(reason.name).lower().replace("_", " ") for reason in reasons)
