"""The calibration tables and their checksums: the direct adjustment of section 5.5."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Any, Literal, Self

from ..modbus import Procedure, Procedures, RequestError, crc16
from ..runtime import DecodeError, EncodeError, Point, Problem, to_plain
from . import MAP, CalibrationModification, CalibrationTable
from ._actions import ActionFailed, address_of, poll, read_word, require_confirmation, write_word
from ._files import AnyPath, Entry, save_privately
from .passwords import require_access

__all__ = ["CalibrationData", "read_calibration", "write_calibration"]

Order = Literal["big", "little"]

FORMAT = "nexus-calibration"
FORMAT_VERSION = 1
TABLE_WORDS = 94
TABLES = {
    CalibrationTable.FACTORY: address_of("FactoryCalibration.calibrated"),
    CalibrationTable.CT_AND_PT_COMPENSATION: address_of("CtptCompensationCalibration.calibrated"),
}
CALIBRATION_MODE = address_of("Action.start_calibration_mode")
ACKNOWLEDGED = 0x55
_ORDERS: tuple[Order, ...] = ("big", "little")


@dataclass(frozen=True, slots=True)
class CalibrationData:
    """One table: `data` runs from its time stamp to its checksum."""

    table: CalibrationTable
    data: bytes = field(repr=False)

    def __post_init__(self) -> None:
        if len(self.data) != 2 * TABLE_WORDS:
            raise ValueError(f"a table has {2 * TABLE_WORDS} bytes, not {len(self.data)}")

    @property
    def values(self) -> dict[str, Any]:
        """By names such as `gain_i_a.at_5_a`. A time stamp that cannot be decoded is None."""
        return {name: _decoded(point, self.data) for name, point in _points().items()}

    @property
    def checksum_order(self) -> Order | None:
        """The byte order in which the checksum is right, if any. The manual names none."""
        crc = crc16(self.data[:-2])
        return next((order for order in _ORDERS if crc.to_bytes(2, order) == self.data[-2:]), None)

    @property
    def is_intact(self) -> bool:
        return self.checksum_order is not None

    def with_values(self, values: Mapping[str, object]) -> Self:
        """A copy with other values, and their checksum. Raises RequestError and EncodeError."""
        data = bytearray(self.data)
        for name, value in values.items():
            if name not in _points():
                raise RequestError(f"a calibration table has no value {name!r}")
            data[_span(_points()[name])] = _points()[name].encode(value)
        return replace(self, data=with_checksum(bytes(data[:-2]), self.checksum_order or "big"))

    def save(self, path: AnyPath) -> None:
        """Write it as JSON whose `values` can be edited; `as_read` keeps every byte."""
        document = {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "table": self.table.name,
            "values": to_plain(self.values),
            "as_read": self.data.hex(),
        }
        save_privately(path, document)

    @classmethod
    def load(cls, path: AnyPath) -> tuple[Self, dict[str, Any]]:
        """The table as it was read, and the values edited since. Raises DecodeError."""
        entry = Entry.of_file(path, "a calibration table", FORMAT, FORMAT_VERSION)
        names = " or ".join(CalibrationTable.__members__)
        table = entry.take("table", names, CalibrationTable.__getitem__)
        expected = f"{TABLE_WORDS} registers in hexadecimal"
        as_read = entry.take("as_read", expected, lambda text: cls(table, bytes.fromhex(text)))
        listed = entry.inner("values", "values by name")
        listed.allow_only(_points(), "the names of a calibration table")
        values = {name: listed.value(name, point.codec) for name, point in _points().items()}
        before = as_read.values
        return as_read, {name: value for name, value in values.items() if value != before[name]}


def read_calibration(
    procedures: Procedures, table: CalibrationTable = CalibrationTable.FACTORY
) -> Procedure[CalibrationData]:
    """See its `is_intact`: a meter may never have been given a compensation table."""
    table = CalibrationTable(table)
    return CalibrationData(
        table, (yield from procedures.read_registers(TABLES[table], TABLE_WORDS))
    )


def write_calibration(
    procedures: Procedures,
    calibration: CalibrationData,
    *,
    confirm: bool = False,
    password: str | None = None,
) -> Procedure[None]:
    """Replace the meter's table of that kind, and read it back. This changes what it measures."""
    require_confirmation(confirm, "replacing a calibration table")
    check_calibration(calibration)
    order = (yield from read_calibration(procedures)).checksum_order
    if order is None:
        raise ActionFailed(
            "the checksum of the meter's factory table is not the CRC that would be written, "
            "in either byte order; nothing was changed"
        )
    data = with_checksum(calibration.data[:-2], order)
    yield from require_access(procedures, password)
    yield from write_word(procedures, CALIBRATION_MODE, 1)
    read_mode = partial(read_word, procedures, CALIBRATION_MODE)
    if (yield from poll(read_mode, ACKNOWLEDGED.__eq__)) != ACKNOWLEDGED:
        raise ActionFailed("the meter did not enter calibration mode; nothing was changed")
    block = with_checksum(calibration.table.to_bytes(2) + data, order)
    yield from procedures.write_registers(CalibrationModification.ADDRESS, block, confirm=True)
    read = partial(read_calibration, procedures, calibration.table)
    if (yield from poll(read, lambda found: found.data == data)).data != data:
        raise ActionFailed("the meter's table does not read back as the one that was written")


def check_calibration(calibration: CalibrationData) -> None:
    if not calibration.is_intact:
        expected = f"{crc16(calibration.data[:-2]):04X}"
        raise EncodeError(Problem("checksum", "checksum", calibration.data[-2:].hex(), expected))
    for name, value in calibration.values.items():
        if name.startswith("gain") and value <= 0:
            raise EncodeError(Problem("range", name, str(value), "a gain above 0"))


def with_checksum(data: bytes, order: Order = "big") -> bytes:
    return data + crc16(data).to_bytes(2, order)


@cache
def _points() -> dict[str, Point]:
    first = TABLES[CalibrationTable.FACTORY]
    points = MAP.points("FactoryCalibration")
    return {p.name: p for p in points if first <= p.address < first + TABLE_WORDS - 1}


def _span(point: Point) -> slice:
    start = 2 * (point.address - TABLES[CalibrationTable.FACTORY])
    return slice(start, start + 2 * point.words)


def _decoded(point: Point, data: bytes) -> Any:
    try:
        return point.decode(data[_span(point)])
    except DecodeError:
        return None
