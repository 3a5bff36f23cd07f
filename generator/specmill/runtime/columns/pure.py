"""Arrow buffers built in Python."""

import sys
from collections.abc import Sequence
from itertools import accumulate
from struct import pack

from .handover import handover
from .schema import Row, Schema
from .types import BIT, VARIABLE, Array


class PurePlan:
    def __init__(self, schema: Schema) -> None:
        if sys.byteorder != "little":
            raise NotImplementedError("columns need a little-endian processor")
        self.schema = schema

    def batch(self, expected_rows: int) -> "PureBuilder":
        return PureBuilder(self.schema)


class PureBuilder:
    def __init__(self, schema: Schema) -> None:
        self._schema = schema
        self._rows: list[Row] = []

    def __len__(self) -> int:
        return len(self._rows)

    def take(self, data: memoryview, told: int = -1) -> int:
        return 0

    def lines(self) -> int:
        return 0

    def append(self, row: Row) -> None:
        self._rows.append(row)

    def export(self) -> object:
        columns = zip(self._schema.shown, zip(*self._rows, strict=True), strict=True)
        arrays = [_array(column.type.width, cells) for column, cells in columns]
        return handover().array_capsule(self._schema.fields, len(self), arrays)


def _array(width: int, cells: Sequence[bytes | None]) -> Array:
    data: tuple[bytes, ...]
    if width == BIT:
        data = (_bitmap([cell == b"\1" for cell in cells]),)
    elif width == VARIABLE:
        texts = [cell or b"" for cell in cells]
        data = pack(f"<{len(texts) + 1}i", 0, *accumulate(map(len, texts))), b"".join(texts)
    else:
        data = (b"".join([cell or bytes(width) for cell in cells]),)
    return Array(cells.count(None), (_bitmap([cell is not None for cell in cells]), *data))


def _bitmap(bits: list[bool]) -> bytes:
    digits = "".join(["1" if bit else "0" for bit in reversed(bits)])
    return int(digits, 2).to_bytes((len(bits) + 63) // 64 * 8, "little")
