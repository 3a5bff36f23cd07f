"""The calendars and the calibration tables of a simulated meter."""

from typing import TYPE_CHECKING

from ..modbus import IllegalValue, crc16
from . import (
    ActionStatus,
    CalibrationModification,
    CalibrationTable,
    TimeOfUseCalendar,
    TimeOfUseCalendarHeader,
)
from ._simulated_status import Lock, Status
from .calendars import SELECTION, SLOTS, WINDOW_BYTES, WINDOW_CHECKSUM, WINDOW_ID
from .calibration import ACKNOWLEDGED, CALIBRATION_MODE, TABLES, with_checksum

if TYPE_CHECKING:
    from .simulation import Simulator

_WINDOWS = TimeOfUseCalendar.SIZE // WINDOW_BYTES
# A calendar starts with its time stamp and year, which the header repeats.
_HEAD_BYTES = 10
_CALIBRATION_SECONDS = 30


class SimulatedCalendars:
    """An upload counts once windows 1 to 7 have come in order, from the port with the lock."""

    def __init__(self, meter: "Simulator", example: bytes) -> None:
        self._meter = meter
        self._slots = [example, *[bytes(TimeOfUseCalendar.SIZE)] * (len(SLOTS) - 1)]
        self._shown = 0
        self._uploaded = b""
        self._lock = Lock(meter, "TimeOfUseUploadCalendar.locked_to_port")
        self._status = Status()
        self._show()
        meter.after_write(range(SELECTION, SELECTION + 1), self._select)
        meter.on_write("TimeOfUseUploadCalendar.checksum", self._take_window)
        meter.show("TimeOfUseUploadCalendar.sequence_status", self._status.read)

    def _select(self, _addresses: range) -> None:
        """What a test has set in the calendar that was shown stays in its slot."""
        cls = TimeOfUseCalendar
        self._slots[self._shown] = self._meter.peek(cls.ADDRESS, cls.WORDS)
        self._shown = int.from_bytes(self._meter.peek(SELECTION, 1))
        self._show()

    def _show(self) -> None:
        heads = b"".join(slot[:_HEAD_BYTES] for slot in self._slots)
        data = heads + self._shown.to_bytes(2) + bytes(2 * [ActionStatus.PASSED])
        self._meter.poke(TimeOfUseCalendarHeader.ADDRESS, data + self._slots[self._shown])

    def _take_window(self) -> None:
        self._meter.guard.demand_access()
        window = self._meter.peek(WINDOW_ID, WINDOW_CHECKSUM - WINDOW_ID)
        number = int.from_bytes(window[:2])
        earlier = self._uploaded[: (number - 1) * WINDOW_BYTES]
        passed = (
            self._lock.is_ours
            and self._meter.peek(WINDOW_CHECKSUM, 1) == crc16(window).to_bytes(2)
            and len(earlier) == (number - 1) * WINDOW_BYTES
            and number <= _WINDOWS
        )
        if passed:
            self._uploaded = earlier + window[2:]
        if passed and number == _WINDOWS:
            self._slots[self._shown] = self._uploaded
            self._uploaded = b""
            self._show()
        self._status.report(passed, slow=number == _WINDOWS)


class SimulatedCalibration:
    """A table is taken only in calibration mode, and only with both of its checksums right."""

    def __init__(self, meter: "Simulator", example: bytes) -> None:
        self._meter = meter
        self._mode_ends = float("-inf")
        for address in TABLES.values():
            meter.poke(address, example)
        meter.after_write(range(CALIBRATION_MODE, CALIBRATION_MODE + 1), self._enter_mode)
        meter.on_write("CalibrationModification.block_checksum", self._take_table)

    def _enter_mode(self, _addresses: range) -> None:
        self._meter.guard.demand_access()
        self._mode_ends = self._meter.clock() + _CALIBRATION_SECONDS
        self._meter.poke(CALIBRATION_MODE, ACKNOWLEDGED.to_bytes(2))

    def _take_table(self) -> None:
        cls = CalibrationModification
        block = self._meter.peek(cls.ADDRESS, cls.WORDS)
        selection, data = int.from_bytes(block[:2]), block[2:-2]
        is_sound = with_checksum(block[:-2]) == block and with_checksum(data[:-2]) == data
        if self._meter.clock() >= self._mode_ends or selection not in TABLES or not is_sound:
            raise IllegalValue
        self._meter.poke(TABLES[CalibrationTable(selection)], data)
