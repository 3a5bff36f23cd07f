"""The records of a file as rows. C prints most of them, by a template for each record type."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from ..files.plain_records import DIGEST_KEY, TYPE_KEY, digest_of, to_row
from ..plain import to_json
from ..text.plans import remembering
from ..text.shapes import Shape
from . import RowWriter
from .cells import Cell, flatten
from .lines import Csv, JsonLines
from .parquet import Parquet
from .text_columns import TextColumns, cell_of

# These agree with native/text/screen.h.
_JSON, _CSV, _TABLE = range(1, 4)
_NO_FIELD, _DIGEST = -1, -2
_HOLE_IN_JSON = re.compile(r'"\\u0000(\d+)"')


class _Hole(str):
    """Stands for a field's value in the row that a template is made from."""

    @property
    def field(self) -> int:
        return int(self[1:])


class RecordRows:
    """Writes the records of these `types` to `rows`, and counts those of all types."""

    def __init__(self, rows: RowWriter, types: Collection[type]) -> None:
        self.count = 0
        self.takes_printed = isinstance(rows, JsonLines | Csv | Parquet)
        self._rows = rows
        self._types = types
        self._columns: TextColumns | None = None

    def add(self, record: Any) -> None:
        self.count += 1
        if type(record) in self._types:
            row = to_row(record)
            if isinstance(self._rows, JsonLines) and record._layout.checksums:
                row |= digest_of(record)
            (self._columns or self._rows).write(row, str(row[TYPE_KEY]))

    def add_printed(self, rows: bytes, count: int) -> None:
        self.count += count
        if isinstance(self._rows, JsonLines | Csv):
            self._rows.stream.write(rows)
        elif self._columns:
            self._columns.make_room()

    def finish(self) -> None:
        if self._columns:
            self._columns.hand_over()

    def row_of(self, cls: type, shape: Shape) -> dict[str, object] | None:
        """What `printer_init` of native/text/print.c reads; None for a type that is left out."""
        if cls not in self._types:
            return None
        row = to_row(shape.build(cls, [_Hole(f"\0{at}") for at in range(len(shape.leaves))]))
        if isinstance(rows := self._rows, JsonLines):
            return _json_row(row, rows.reveal)
        if isinstance(rows, Csv):
            return _csv_row(row, rows)
        assert isinstance(rows, Parquet)
        self._columns = self._columns or TextColumns(rows)
        return _table_row(row, rows, self._columns)


def _cell(value: object, reveal: bool) -> Cell:
    return flatten({"": value}, reveal)[""]


def _json_row(row: Mapping[str, object], reveal: bool) -> dict[str, object]:
    *parts, closing = _HOLE_IN_JSON.split(to_json(row))
    pairs = zip(parts[::2], parts[1::2], strict=True)
    pieces = [(text.encode(), int(field)) for text, field in pairs]
    pieces += [(closing[:-1].encode(), _NO_FIELD), (f', "{DIGEST_KEY}": '.encode(), _DIGEST)]
    return {
        "form": _JSON,
        "reveals": reveal,
        "ask": remembering(lambda value: (to_json(value, reveal=reveal).encode(), 0)),
        "pieces": (*pieces, (b"}\n", _NO_FIELD)),
    }


def _csv_row(row: Mapping[str, object], csv: Csv) -> dict[str, object]:
    cells, pieces, text = flatten(row, csv.reveal), [], ""
    for cell in map(cells.get, csv.columns):
        if isinstance(cell, _Hole):
            pieces.append((text.encode(), cell.field))
            text = ","
        else:
            text += f"{csv.spelled(cell)},"
    return {
        "form": _CSV,
        "reveals": csv.reveal,
        "ask": remembering(lambda value: (csv.spelled(_cell(value, csv.reveal)).encode(), 0)),
        "pieces": (*pieces, (f"{text[:-1]}\r\n".encode(), _NO_FIELD)),
    }


def _table_row(
    row: Mapping[str, object], parquet: Parquet, columns: TextColumns
) -> dict[str, object]:
    cells = map(flatten(row, parquet.reveal).get, parquet.columns)
    return {
        "form": _TABLE,
        "reveals": parquet.reveal,
        "ask": remembering(lambda value: cell_of(_cell(value, parquet.reveal))),
        "pieces": tuple(
            (b"", cell.field) if isinstance(cell, _Hole) else (cell_of(cell)[0], _NO_FIELD)
            for cell in cells
        ),
        "table": columns.table,
    }
