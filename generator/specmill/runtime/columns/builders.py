"""Batches under construction, in C where it is there.

The Python path is imported only when it is needed, because it loads ctypes.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Protocol

from ..native import available
from ..problems import Problem
from .schema import Row, Schema
from .types import Fields

# Rows that wait in Python lists are large, so such batches are kept smaller than C's.
CELLS_IN_PYTHON = 250_000


class Builder(Protocol):
    def __len__(self) -> int: ...

    def take(self, data: memoryview, told: int = -1, /) -> int:
        """Read records up to the first that needs Python. Returns the bytes taken."""

    def lines(self) -> int:
        """How many `take` has read so far."""

    def append(self, row: Row, /) -> None: ...

    def export(self) -> object:
        """The rows as an array capsule."""


class Plan(Protocol):
    def batch(self, expected_rows: int, /) -> Builder: ...


class Exporter(Protocol):
    def schema_capsule(self, fields: Fields, /) -> object: ...

    def stream_capsule(self, fields: Fields, arrays: Iterable[object], /) -> object: ...


def make_plan(schema: Schema, lines: dict[str, object] | None = None, record_size: int = 0) -> Plan:
    """Given how `lines` are written or a binary `record_size`, C can read records by itself."""
    if available("columns"):
        from ..native import _columns

        return _columns.Plan(schema.describe(), lines=lines, record_size=record_size)
    from .pure import PurePlan

    return PurePlan(schema)


def exporter() -> Exporter:
    if available("columns"):
        from ..native import _columns

        return _columns
    from .handover import handover

    return handover()


def batch_capsules(fields: Fields, builder: Builder) -> tuple[object, object]:
    """A schema and an array."""
    if available("columns"):
        return exporter().schema_capsule(fields), builder.export()
    from .handover import handover

    return handover().batch_capsules(fields, builder.export())


def batches_of(
    records: Iterable[tuple[object, int]], schema: Schema, fault: Callable[[Problem], object]
) -> Iterator[Builder]:
    """Flatten objects that are already decoded. Each comes with its line, or 0."""
    plan = make_plan(schema)
    most = CELLS_IN_PYTHON // len(schema.shown) + 1
    batch = plan.batch(0)
    for record, line in records:
        for row in schema.rows_or_fault(record, line, fault):
            batch.append(row)
        if len(batch) >= most:
            yield batch
            batch = plan.batch(most)
    yield batch
