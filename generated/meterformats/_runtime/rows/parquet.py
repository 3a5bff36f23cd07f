"""Parquet files, through pyarrow."""

import tempfile
from collections.abc import Mapping
from contextlib import ExitStack
from datetime import date, datetime, time
from decimal import Decimal
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO

from .cells import Cell, Columns, OutputError, as_text, flatten

BATCH_CELLS = 500_000
_OLDEST_PYARROW = 14


def load_pyarrow(module: str = "pyarrow") -> Any:
    try:
        loaded, version = import_module(module), import_module("pyarrow").__version__
    except ImportError:
        raise OutputError("Parquet needs pyarrow: pip install pyarrow") from None
    if int(version.partition(".")[0]) < _OLDEST_PYARROW:
        cure = "pip install -U pyarrow"
        raise OutputError(f"Parquet needs pyarrow {_OLDEST_PYARROW} or later: {cure}")
    return loaded


class Parquet:
    """Batches wait on disk, because a column's type is known only after its last value."""

    def __init__(self, stack: ExitStack, columns: Columns, reveal: bool) -> None:
        self.arrow = load_pyarrow()
        self._parquet = load_pyarrow("pyarrow.parquet")
        self._folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        self.columns = columns
        self.reveal = reveal
        self._types = dict.fromkeys(columns, self.arrow.null())
        self._rows: list[dict[str, Cell]] = []
        self._batches: list[Path] = []

    @property
    def batch_rows(self) -> int:
        """How many rows of these `columns` make a batch."""
        return -(-BATCH_CELLS // len(self.columns))

    def take_rows(self) -> list[dict[str, Cell]]:
        """Those that are in no batch yet."""
        rows, self._rows = self._rows, []
        return rows

    def write(self, row: Mapping[str, object], sheet: str = "") -> None:
        self._rows.append(flatten(row, self.reveal))
        if len(self._rows) * max(len(self._types), len(self._rows[0])) >= BATCH_CELLS:
            self._set_rows_aside()

    def save(self, stream: BinaryIO) -> None:
        self._set_rows_aside()
        schema = self.arrow.schema({name: self._final_type(name) for name in self._types})
        with self._parquet.ParquetWriter(stream, schema) as writer:
            for path in self._batches:
                with self.arrow.memory_map(str(path)) as file:
                    batch = self.arrow.ipc.open_stream(file).read_all()
                held = dict(zip(batch.column_names, batch.columns, strict=True))
                missing = self.arrow.nulls(batch.num_rows)
                arrays = [held.get(field.name, missing).cast(field.type) for field in schema]
                writer.write_table(self.arrow.Table.from_arrays(arrays, schema=schema))

    def set_aside(self, arrays: Mapping[str, Any]) -> None:
        """Add a batch, as an Arrow array for each column."""
        for name, array in arrays.items():
            self._types[name] = self._common(self._types.get(name, array.type), array.type)
        self._batches.append(self._folder / str(len(self._batches)))
        table = self.arrow.Table.from_arrays([*arrays.values()], [*arrays])
        with self.arrow.ipc.new_stream(str(self._batches[-1]), table.schema) as writer:
            writer.write_table(table)

    def _set_rows_aside(self) -> None:
        if rows := self.take_rows():
            names = dict.fromkeys(name for row in rows for name in row)
            self.set_aside({name: self._array([row.get(name) for row in rows]) for name in names})

    def _array(self, cells: list[Cell]) -> Any:
        """Values that no one Arrow type holds exactly become text."""
        kinds = set(map(type, cells)) - {type(None)}
        zones = (
            {not c.tzinfo for c in cells if isinstance(c, datetime)} if datetime in kinds else ()
        )
        if len(zones) > 1:
            kinds.add(str)  # One column cannot say which of them have a zone.
        if len(kinds) < 2 or kinds in ({int, float}, {int, Decimal}):
            try:
                return self.arrow.array(cells)
            except (self.arrow.ArrowException, OverflowError):
                pass
        return self.arrow.array([None if cell is None else as_text(cell) for cell in cells])

    def _common(self, first: Any, second: Any) -> Any:
        if first == second:
            return first
        schemas = [self.arrow.schema({"": kind}) for kind in (first, second)]
        try:
            return self.arrow.unify_schemas(schemas, promote_options="permissive").types[0]
        except self.arrow.ArrowException:
            return self.arrow.string()

    def _final_type(self, name: str) -> Any:
        if self._types[name] != self.arrow.null():
            return self._types[name]
        examples = (True, 0, 0.0, Decimal(0), date.min, datetime.min, time.min)
        example = {type(value): value for value in examples}.get(self.columns.get(name, str), "")
        return self.arrow.scalar(example).type
