"""The flash of a simulated meter's settings, with the rules of sections 5.3.1 and 8.109."""

import struct
from typing import TYPE_CHECKING

from ..modbus import IllegalAddress, crc16
from . import (
    MAP,
    ActionStatus,
    FlashCommand,
    OperationalCommunicationSettings,
)
from ._actions import address_of
from ._simulated_status import Status
from .backups import CHECKSUM_ADDRESS, SETTINGS
from .flashing import ERASED, LINE_BYTES, Reason
from .settings_changes import port_problems

if TYPE_CHECKING:
    from .simulation import Simulator

_INDICATOR = address_of("FlashControl.comm_operation_indicator")
_COMMAND = address_of("FlashControl.comm_flash_command")
_PORTS = address_of("FlashControl.ports")
_CHECKSUM = address_of("FlashControl.comm_flash_programmable_settings_checksum")
_HEX_LINE = address_of("FlashControl.comm_flash_programmable_settings_hex_line.length")
_LINE_WORDS = 2 + LINE_BYTES // 2
_TIMEOUT_SECONDS = 30
_NEVER_LOCKED, _NOT_YET_LOCKED = 0xFF, 5
_RESETS = {
    FlashCommand.RESET_TO_NORMAL: Reason(0),
    FlashCommand.RESET_TO_FLASH: Reason.REQUESTED,
    FlashCommand.RESET_TO_FLASH_WITH_DEFAULT_SETTINGS: (
        Reason.REQUESTED | Reason.DEFAULT_SETTINGS_REQUESTED
    ),
}
# In flash operation it measures nothing, and serves only these and the blocks from 65025 on.
_IDENTIFICATION = MAP.block_info("DeviceIdentification").words


class SimulatedFlash:
    """Programming clears bits and only an erase sets them, so a missed erase spoils the data."""

    def __init__(self, meter: "Simulator") -> None:
        self.reasons = Reason(0)
        self._meter = meter
        self._holder = _NEVER_LOCKED
        self._status = Status()
        self._computed = 0
        self._deadline = 0.0
        meter.before_read(range(_INDICATOR, _CHECKSUM + 1), self._show)
        meter.after_write(range(_COMMAND, _COMMAND + 1), self._command)
        meter.after_write(range(_CHECKSUM, _CHECKSUM + 1), self._store_checksum)
        last = _HEX_LINE + _LINE_WORDS - 1
        meter.after_write(range(last, last + 1), self._store_line)

    def admit(self, address: int) -> None:
        """Called ahead of each request."""
        if self.reasons and self._meter.clock() >= self._deadline:
            self.restart()
        served = address in SETTINGS or address >= OperationalCommunicationSettings.ADDRESS
        if self.reasons and not (served or address < _IDENTIFICATION):
            raise IllegalAddress

    def seal(self) -> None:
        """Settings that a test sets in normal operation count as properly programmed."""
        if not self.reasons:
            self._meter.poke(CHECKSUM_ADDRESS, crc16(self._content()).to_bytes(2))

    def restart(self, requested: Reason | None = None) -> None:
        stored, content = self._meter.peek(CHECKSUM_ADDRESS, 1), self._content()
        self.reasons = requested or Reason(0)
        if stored != crc16(content).to_bytes(2):
            self.reasons |= Reason.SETTINGS_CHECKSUM_FAILED
        elif any(port_problems(content)):
            self.reasons |= Reason.ILLEGAL_PORT_SETTINGS
        else:
            cls = OperationalCommunicationSettings
            self._meter.poke(cls.ADDRESS, content[: cls.SIZE])
        self._holder = _NOT_YET_LOCKED if self.reasons else _NEVER_LOCKED
        self._status = Status()
        self._wind_up()

    @property
    def _is_ours(self) -> bool:
        return self._holder == self._meter.port

    def _wind_up(self) -> None:
        self._deadline = self._meter.clock() + _TIMEOUT_SECONDS

    def _content(self) -> bytes:
        return self._meter.peek(SETTINGS.start, len(SETTINGS) - 1)

    def _show(self, addresses: range) -> None:
        if _COMMAND in addresses:
            self._meter.poke(_COMMAND, self._status.read())
            if self._is_ours:
                self._wind_up()
        self._meter.poke(_INDICATOR, self.reasons.to_bytes(2))
        self._meter.poke(_PORTS, bytes([self._meter.port, self._holder]))
        self._meter.poke(_CHECKSUM, self._computed.to_bytes(2))

    def _command(self, _addresses: range) -> None:
        command = int.from_bytes(self._meter.peek(_COMMAND, 1))
        if not self.reasons:
            self._meter.guard.demand_access()
        if command in _RESETS and (self._is_ours or not self.reasons):
            self.restart(_RESETS[FlashCommand(command)])
        elif command == FlashCommand.LOCK_TO_THIS_PORT:
            self._holder = self._meter.port if self._holder == _NOT_YET_LOCKED else self._holder
            self._status.report(self._is_ours)
        elif command == FlashCommand.ERASE_SETTINGS and self._is_ours:
            self._meter.poke(SETTINGS.start, 2 * len(SETTINGS) * ERASED)
            self._status.report(True, slow=True)
        elif command == FlashCommand.COMPUTE_SETTINGS_CHECKSUM and self._is_ours:
            self._computed = crc16(self._content())
            self._status.report(True)
        else:
            self._status.report(False)

    def _store_line(self, _addresses: range) -> None:
        line = self._meter.peek(_HEX_LINE, _LINE_WORDS)
        length, offset, kind = struct.unpack_from(">BHB", line)
        fits = kind == 0 and length <= LINE_BYTES and offset + length <= 2 * len(SETTINGS) - 2
        is_ready = self._status.last != ActionStatus.NOT_YET_FINISHED
        if (passes := fits and is_ready and self._is_ours) and length:
            self._program(offset, line[4 : 4 + length])
        self._status.report(passes)

    def _store_checksum(self, _addresses: range) -> None:
        if self._is_ours:
            self._program(2 * len(SETTINGS) - 2, self._meter.peek(_CHECKSUM, 1))

    def _program(self, offset: int, data: bytes) -> None:
        address, skip = SETTINGS.start + offset // 2, offset % 2
        held = bytearray(self._meter.peek(address, (skip + len(data) + 1) // 2))
        for at, byte in enumerate(data, skip):
            held[at] &= byte
        self._meter.poke(address, bytes(held))
        self._wind_up()
