"""Batches for a Parquet file, gathered by C as text and then given their types.

A column gets the type that pyarrow would infer from its values as Python objects.
"""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from .cells import Cell, as_text, flatten
from .parquet import Parquet

# The types that a column's cells have, as bits. As in native/text/screen.h, which has no floats.
_TEXT, _FLAG, _INTEGER, _DECIMAL, _DATE, _TIME, _DATETIME, _UTC, _FLOAT = (1 << n for n in range(9))
_DIGIT = 1024
_KINDS = {
    type(None): 0,
    bool: _FLAG,
    int: _INTEGER,
    Decimal: _DECIMAL,
    date: _DATE,
    time: _TIME,
    datetime: _DATETIME,
    float: _FLOAT,
}
_DIGITS_OF_128_BITS = 38


def cell_of(cell: Cell) -> tuple[bytes, int]:
    if isinstance(cell, Decimal) and not cell and cell.adjusted() > 0:
        return as_text(cell).encode(), _DECIMAL + _DIGIT * (cell.adjusted() + 1)
    is_aware = isinstance(cell, datetime) and cell.tzinfo
    return as_text(cell).encode(), _UTC if is_aware else _KINDS.get(type(cell), _TEXT)


class TextColumns:
    """Takes over from `parquet` the gathering of rows, those that it holds included."""

    def __init__(self, parquet: Parquet) -> None:
        from ..native._text import Table

        self._parquet = parquet
        self._room = parquet.batch_rows
        self.table = Table(len(parquet.columns), self._room)
        for cells in parquet.take_rows():
            self._append(cells)

    def write(self, row: Mapping[str, object], sheet: str = "") -> None:
        self._append(flatten(row, self._parquet.reveal))
        self.make_room()

    def make_room(self) -> None:
        if len(self.table) == self._room:
            self.hand_over()

    def hand_over(self) -> None:
        if rows := len(self.table):
            arrays = (self._array(rows, *column) for column in self.table.take())
            self._parquet.set_aside(dict(zip(self._parquet.columns, arrays, strict=True)))

    def _append(self, cells: Mapping[str, Cell]) -> None:
        self.table.append(tuple(cell_of(cells.get(name)) for name in self._parquet.columns))

    def _array(
        self, rows: int, valid: bytes, ends: bytes, text: bytes, kinds: int, whole: int, places: int
    ) -> Any:
        arrow = self._parquet.arrow
        if not kinds:
            return arrow.nulls(rows)
        buffers = [*map(arrow.py_buffer, (valid, ends, text))]
        texts = arrow.Array.from_buffers(arrow.string(), rows, buffers)
        # Values that no one Arrow type holds exactly stay text.
        with suppress(arrow.ArrowException, ValueError):
            return self._typed(texts, kinds, whole + places, places)
        return texts

    def _typed(self, texts: Any, kinds: int, digits: int, places: int) -> Any:
        arrow = self._parquet.arrow
        if kinds in (_DECIMAL, _DECIMAL | _INTEGER):
            decimal = arrow.decimal128 if digits <= _DIGITS_OF_128_BITS else arrow.decimal256
            return texts.cast(decimal(digits, places))
        if kinds == _DATE:
            return texts.cast(arrow.timestamp("s")).cast(arrow.date32())
        if kinds in (_TIME, _FLOAT | _INTEGER):
            # No cast reads a time, or refuses to round a whole number.
            coded = texts.dictionary_encode()
            read = time.fromisoformat if kinds == _TIME else _number
            values = [*map(read, coded.dictionary.to_pylist())]
            return arrow.array(values).take(coded.indices)
        plain = {
            _FLAG: arrow.bool_(),
            _INTEGER: arrow.int64(),
            _FLOAT: arrow.float64(),
            _DATETIME: arrow.timestamp("us"),
            _UTC: arrow.timestamp("us", "UTC"),
        }
        return texts.cast(plain[kinds]) if kinds in plain else texts


def _number(text: str) -> int | float:
    return int(text) if text.lstrip("-").isdigit() else float(text)
