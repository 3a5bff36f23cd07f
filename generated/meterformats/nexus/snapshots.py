"""Records that the meter's pointers lay out: the historical logs and the three snapshot logs."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from ..runtime import BytesLike, Codec, Field, Layout, Point
from . import HISTORICAL_STAMP, SNAPSHOT_STAMP, HistoricalStamp, SnapshotStamp
from ._factors import factor_of, is_energy, multiplied
from ._layouts import OnError, Row, TableFormat, guard
from .meter_settings import MeterSettings
from .pointers import Pointing, slots_of

__all__ = ["HistoricalRecord", "SnapshotRecord"]

STAMP_SIZE = 8
_TEST_MODE_BYTE, _TEST_MODE_BIT = 7, 7
_FILL = b"\x55"


@dataclass(slots=True)
class HistoricalRecord(HistoricalStamp):
    """A record of historical log 1 or 2."""

    values: dict[str, Any]
    """By the full name of each point. In test mode, all but energy are None."""


@dataclass(slots=True)
class SnapshotRecord(SnapshotStamp):
    """The values at the time of a limit, digital input or digital output record."""

    values: dict[str, Any]
    """By the full name of each point. One that comes again has `#2`, `#3`, ... after it."""


P = TypeVar("P", bound=HistoricalRecord | SnapshotRecord)


class PointedFormat(TableFormat[P]):
    """`points` gives the point behind each name of a record's `values`."""

    def __init__(
        self,
        cls: type[P],
        stamp: Codec[Any],
        size: int,
        pointers: Sequence[Pointing],
        settings: MeterSettings,
        primary: bool,
    ) -> None:
        assert isinstance(stamp, Layout)
        self._cls: type[P] = cls
        self._stamp_fields = stamp.fields
        self.size = size
        self.points: dict[str, Point] = {}
        self._values: list[Field] = []
        seen: Counter[Point] = Counter()
        for point, offset in slots_of(pointers, STAMP_SIZE, size):
            seen[point] += 1
            name = point.full_name + (f"#{seen[point]}" if seen[point] > 1 else "")
            factor = factor_of(point, settings.__getitem__, primary)
            self.points[name] = point
            self._values.append(
                Field(name, offset, multiplied(point.codec, settings.variant, factor))
            )
        super().__init__(self._layout_of(self._values), settings.variant)

    def row(self, record: P) -> Row:
        stamp = {field.name: getattr(record, field.name) for field in self._stamp_fields}
        return stamp | record.values

    def _fields(self) -> Iterable[Field]:
        return (*self._stamp_fields, *self._values)

    def _layout_of(self, values: Iterable[Field]) -> Layout[P]:
        inner: Layout[dict[str, Any]] = Layout(dict, self.size, values)
        return Layout(self._cls, self.size, (*self._stamp_fields, Field("values", 0, inner)))


class SnapshotFormat(PointedFormat[SnapshotRecord]):
    def __init__(
        self, size: int, pointers: Sequence[Pointing], settings: MeterSettings, primary: bool
    ) -> None:
        super().__init__(SnapshotRecord, SNAPSHOT_STAMP, size, pointers, settings, primary)


class HistoricalFormat(PointedFormat[HistoricalRecord]):
    """In test mode the meter stores 55H in place of all values but energy."""

    def __init__(
        self, size: int, pointers: Sequence[Pointing], settings: MeterSettings, primary: bool
    ) -> None:
        super().__init__(HistoricalRecord, HISTORICAL_STAMP, size, pointers, settings, primary)
        self._fillable = {
            name: slice(offset, offset + codec.size)
            for name, offset, codec in self._values
            if not is_energy(self.points[name])
        }
        self._last_reduced = (frozenset[str](), self._layout)

    def decode(self, data: BytesLike, *, on_error: OnError | None = None) -> HistoricalRecord:
        if len(data) != self.size or not data[_TEST_MODE_BYTE] >> _TEST_MODE_BIT:
            return super().decode(data, on_error=on_error)
        filled = (n for n, span in self._fillable.items() if not bytes(data[span]).strip(_FILL))
        record = self._decode(self._without(frozenset(filled)), data, on_error)
        record.values = dict.fromkeys(self.points) | record.values
        return record

    def encode(self, record: HistoricalRecord) -> bytes:
        if not isinstance(record, HistoricalRecord) or not record.test_mode:
            return super().encode(record)
        filled = frozenset(name for name in self._fillable if record.values.get(name) is None)
        kept = {name: value for name, value in record.values.items() if name not in filled}
        engine = self._without(filled).engine(self._variant)
        data = bytearray(engine.encode(replace(record, values=kept)))
        for span in map(self._fillable.__getitem__, filled):
            data[span] = _FILL * (span.stop - span.start)
        return bytes(data)

    def _guards(self) -> Iterable[Field]:
        return [guard(_TEST_MODE_BYTE, _TEST_MODE_BIT, 1, [0])]

    def _without(self, names: frozenset[str]) -> Layout[HistoricalRecord]:
        last_names, layout = self._last_reduced
        if names != last_names:
            layout = self._layout_of(field for field in self._values if field.name not in names)
            self._last_reduced = (names, layout)
        return layout
