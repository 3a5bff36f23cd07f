"""JSON Lines and CSV, which are written as the rows arrive."""

import csv
import re
from codecs import getwriter
from collections.abc import Iterable, Mapping
from typing import BinaryIO

from ..plain import to_json
from .cells import Cell, Columns, OutputError, as_text, flatten

# What a spreadsheet would run. A signed number is harmless.
_FORMULA = re.compile(r"[\t\r]|\s*(?:[=@]|[-+](?![0-9]*\.?[0-9]+\Z))")
_QUOTED = re.compile('[,"\r\n]')


class JsonLines:
    def __init__(self, stream: BinaryIO, reveal: bool) -> None:
        self.stream = stream
        self.reveal = reveal

    def write(self, row: Mapping[str, object], sheet: str = "") -> None:
        self.stream.write(f"{to_json(row, reveal=self.reveal)}\n".encode())


class Csv:
    """UTF-8 by RFC 4180. Text that looks like a formula gets an apostrophe in front."""

    def __init__(self, stream: BinaryIO, columns: Columns | None, reveal: bool) -> None:
        self.stream = stream
        self._writer = csv.writer(getwriter("utf-8")(stream))
        self.reveal = reveal
        self.columns: dict[str, None] = {}
        if columns:
            self._start(columns)

    def write(self, row: Mapping[str, object], sheet: str = "") -> None:
        cells = flatten(row, self.reveal)
        if not self.columns:
            self._start(cells)
        for name in cells.keys() - self.columns.keys():
            if cells[name] is not None:
                raise OutputError(f"the CSV header has no column {name!r}; write JSON Lines")
        self._writer.writerow(map(_inert, map(cells.get, self.columns)))

    def spelled(self, cell: Cell) -> str:
        """A cell as it stands in a row of several."""
        text = _inert(cell)
        return '"' + text.replace('"', '""') + '"' if _QUOTED.search(text) else text

    def _start(self, columns: Iterable[str]) -> None:
        self.columns = dict.fromkeys(columns)
        self._writer.writerow(map(_inert, self.columns))


def _inert(cell: Cell) -> str:
    if isinstance(cell, str):
        return f"'{cell}" if _FORMULA.match(cell) else cell
    return as_text(cell)
