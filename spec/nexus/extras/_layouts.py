"""What every log format does with the layout of its records."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any, Generic, TypeVar

from ..runtime import (
    BytesLike,
    Columns,
    DataError,
    DecodeError,
    Field,
    Layout,
    Lookup,
    Problem,
    flatten,
    members,
)
from . import LOG_TIME

R = TypeVar("R")
OnError = Callable[[Problem], object]
Row = Mapping[str, object]

_FULL_SECOND = 100


def report(problem: Problem, on_error: OnError | None) -> None:
    if on_error is None:
        raise DecodeError(problem)
    on_error(problem)


class LogFormat(Generic[R]):
    """Decodes and encodes the records of one log, which have `size` bytes each."""

    size: int

    def decode(self, data: BytesLike, *, on_error: OnError | None = None) -> R:
        """Raises DecodeError. With `on_error`, a bad value is passed to it and becomes None."""
        raise NotImplementedError

    def encode(self, record: R) -> bytes:
        """Raises EncodeError."""
        raise NotImplementedError


class TableFormat(LogFormat[R]):
    """A format of which each record is one row of a table."""

    def __init__(self, layout: Layout[R], variant: str | None) -> None:
        self.size = layout.size
        self._layout = layout
        self._variant = variant
        self._stamps = [slice(at, at + 8) for _, at, codec in layout.fields if codec is LOG_TIME]

    def decode(self, data: BytesLike, *, on_error: OnError | None = None) -> R:
        return self._decode(self._layout, data, on_error)

    def encode(self, record: R) -> bytes:
        return self._layout.engine(self._variant).encode(record)

    def row(self, record: R) -> Row:
        """The record's values by column, or by group of columns."""
        return members(record) or {}

    @cached_property
    def cell_types(self) -> dict[str, type]:
        """The cells of a row in a CSV file or the like."""
        cells = flatten(self._table.engine().decode_lenient(bytes(self.size))[0], reveal=False)
        return {name: datetime if cell is None else type(cell) for name, cell in cells.items()}

    def columns(
        self, data: BytesLike, *, columns: Iterable[str] | None = None, threads: int = 1
    ) -> Columns:
        """The records that lie end to end in `data`, as Arrow columns."""
        from ..runtime import record_columns

        names = [field.name for field in self._table.fields]
        layout = _Rows(self, [*self._table.fields, *self._guards()])
        chosen = names if columns is None else columns
        return record_columns(layout, data, columns=chosen, threads=threads)

    def _fields(self) -> Iterable[Field]:
        """Where the values of `row` lie in a usual record."""
        return self._layout.fields

    def _guards(self) -> Iterable[Field]:
        """Made by `guard`, for the records whose row `_fields` do not give."""
        return ()

    @cached_property
    def _table(self) -> Layout[dict[str, Any]]:
        table: Layout[dict[str, Any]] = Layout(dict, self.size, self._fields())
        return table.for_variant(self._variant) if self._variant else table

    def _decode(self, layout: Layout[R], data: BytesLike, on_error: OnError | None) -> R:
        data = bytearray(data)
        for span in self._stamps if len(data) == self.size else ():
            data[span] = with_second_carried(bytes(data[span]))
        record: R
        record, problems = layout.engine(self._variant).decode_lenient(data)
        for problem in problems:
            report(problem, on_error)
        return record


def with_second_carried(stamp: bytes) -> bytes:
    """Chapter 6 lets centiseconds reach 100."""
    if stamp[7] & 0x7F == _FULL_SECOND:
        whole = stamp[:7] + bytes([stamp[7] - _FULL_SECOND])
        with suppress(DataError, OverflowError):
            if time := LOG_TIME.decode(whole):
                return LOG_TIME.encode(time + timedelta(seconds=1), current=whole)
    return stamp


def guard(offset: int, low_bit: int, width: int, usual: Iterable[int]) -> Field:
    """A hidden column that only `usual` codes pass, so that other records go to `decode`."""
    codes = Lookup(1, dict.fromkeys(usual, 0))
    return Field("_guard", offset, codes.within(1, "big", low_bit, width))


class _Rows(Layout[Row]):
    """Columns are filled from the fields, and from `decode` for a record that they refuse."""

    def __init__(self, log_format: TableFormat[Any], fields: Iterable[Field]) -> None:
        super().__init__(dict, log_format.size, fields)
        self._format = log_format

    def decode(self, data: BytesLike, *, variant: str | None = None) -> Row:
        return self._format.row(self._format.decode(data))
