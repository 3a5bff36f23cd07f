"""MV-90 and mass list files read by other means, to the same types."""

import dataclasses
from datetime import date, datetime, time
from decimal import Decimal
from pathlib import Path
from typing import Any

import pandas
import polars
import pyarrow
import pyarrow.compute as pc
from meterformats import mv90, va_mass_list
from meterformats._runtime.text import (
    Code,
    Codec,
    Field,
    Flag,
    Group,
    Leaf,
    Moment,
    Node,
    Number,
    Repeat,
    Text,
)
from meterformats._runtime.values import Secret

from benchmarks.text_files import strftime_format

LAYOUT = mv90.MasterRecord._layout
LEAVES = list(LAYOUT.leaves())
LINE = LAYOUT.size + 2
BATCH = 4096
NO_TEXT = pyarrow.scalar(None, pyarrow.string())


def _keeps(codec: Codec, align: str) -> bool:
    return isinstance(codec, Text) and codec.align == align


def _arrow_column(lines: Any, leaf: Leaf, arrow_type: Any) -> Any:
    codec = leaf.codec
    text = pc.binary_slice(lines, leaf.offset, leaf.offset + leaf.size).view(pyarrow.string())
    trim = pc.ascii_ltrim if _keeps(codec, "right") else pc.ascii_trim
    text = (pc.ascii_rtrim if _keeps(codec, "left") else trim)(text, " ")
    text = pc.if_else(pc.not_equal(text, ""), text, NO_TEXT)
    if isinstance(codec, Flag):
        return pc.equal(text, codec.true)
    if isinstance(codec, Moment):
        text = pc.strptime(text, strftime_format(codec), "us")
    return text.cast(arrow_type)


def mv90_by_pyarrow(path: Path, schema: Any) -> Any:
    """Batches of a size that stays in cache, with the lines viewed in place."""
    offsets = pyarrow.array(range(0, (BATCH + 1) * LINE, LINE), pyarrow.int32()).buffers()[1]
    batches = []
    with pyarrow.memory_map(str(path)) as file:
        while data := file.read_buffer(BATCH * LINE):
            buffers = [None, offsets, data]
            lines = pyarrow.Array.from_buffers(pyarrow.binary(), len(data) // LINE, buffers)
            columns = [_arrow_column(lines, leaf, schema.field(leaf.path).type) for leaf in LEAVES]
            batches.append(pyarrow.record_batch(columns, schema=schema))
    return pyarrow.Table.from_batches(batches)


def _polars_column(leaf: Leaf, polars_type: Any) -> polars.Expr:
    codec, cut = leaf.codec, polars.col("line").str.slice(leaf.offset, leaf.size).str
    trim = cut.strip_chars_start if _keeps(codec, "right") else cut.strip_chars
    text = (cut.strip_chars_end if _keeps(codec, "left") else trim)(" ")
    text = polars.when(text != "").then(text)
    if isinstance(codec, Flag):
        return text == codec.true
    if isinstance(codec, Moment):
        return text.str.strptime(polars_type, strftime_format(codec))
    return text.cast(polars_type)


def mv90_by_polars(path: Path, schema: Any) -> Any:
    lines = polars.scan_csv(
        path, has_header=False, separator="\x1f", quote_char=None, schema={"line": polars.String}
    )
    columns = [_polars_column(leaf, schema[leaf.path]).alias(leaf.path) for leaf in LEAVES]
    return lines.select(columns).collect(engine="streaming")


def mv90_by_pandas(path: Path) -> Any:
    numbers = {leaf.path: leaf.codec for leaf in LEAVES if isinstance(leaf.codec, Number)}
    types = {leaf.path: "str" for leaf in LEAVES}
    types |= {name: "float64" if codec.is_decimal else "Int64" for name, codec in numbers.items()}
    spans = [(leaf.offset, leaf.offset + leaf.size) for leaf in LEAVES]
    frame = pandas.read_fwf(
        path, colspecs=spans, names=list(types), dtype=types, keep_default_na=False, na_values=[""]
    )
    for leaf in LEAVES:
        column = frame[leaf.path]
        if isinstance(leaf.codec, Flag):
            frame[leaf.path] = (column == leaf.codec.true).astype("boolean").mask(column.isna())
        elif isinstance(leaf.codec, Moment):
            column = pandas.to_datetime(column, format=strftime_format(leaf.codec))
            frame[leaf.path] = column.dt.time if leaf.codec.kind is time else column
    return frame


def mass_list_by_polars(path: Path, schema: Any) -> Any:
    """Skips the header and trailer unchecked."""
    flags = [name for name, kind in schema.items() if kind == polars.Boolean]
    frame = polars.read_csv(
        path,
        has_header=False,
        separator="|",
        quote_char=None,
        skip_lines=1,
        schema={**schema, **dict.fromkeys(flags, polars.String)},
    )
    key = va_mass_list.Detail._match.field
    assert frame[key][-1] == "3"
    return frame.head(-1).with_columns(polars.col(flags) == "Y")


def _sliced(node: Node, names: dict[str, Any], shift: int = 0) -> str:
    """The expression that a careful person would write for a field."""
    if isinstance(node, Group):
        names[node.cls.__name__] = dataclasses.make_dataclass(
            node.cls.__name__, [member.name for member in node.members], slots=True
        )
        return f"{node.cls.__name__}({', '.join(_sliced(m, names) for m in node.members)})"
    if isinstance(node, Repeat):
        items = (_sliced(node.item, names, index * node.stride) for index in range(node.count))
        return f"({', '.join(items)})"
    assert isinstance(node, Field)
    codec, at = node.codec, node.offset + shift
    cut = f"line[{at}]" if node.size == 1 else f"line[{at}:{at + node.size}]"
    if isinstance(codec, Flag):
        return f"FLAGS[{cut}]"
    if isinstance(codec, Code):
        names[codec.enum.__name__] = {**codec.members, "": None}
        return f"{codec.enum.__name__}.get(t := {cut}.strip(), t)"
    if isinstance(codec, Number):
        return f"None if (t := {cut}).isspace() else {'Decimal' if codec.is_decimal else 'int'}(t)"
    if isinstance(codec, Moment):
        return f"None if (t := {cut}).isspace() else {_MOMENTS[codec.mask]}"
    cut += ".rstrip()" if _keeps(codec, "left") else ".lstrip()"
    return f"Secret(t) if (t := {cut}) else None" if node.secret else f"{cut} or None"


_DAY = "YEARS[t[4:6]], PAIRS[t[:2]], PAIRS[t[2:4]]"
_MOMENTS = {
    "MMDDYYhhmm": f"datetime({_DAY}, PAIRS[t[6:8]], PAIRS[t[8:]])",
    "MMDDYY": f"date({_DAY})",
    "hhmm": "time(PAIRS[t[:2]], PAIRS[t[2:]])",
}


def slicing_decoder() -> Any:
    """One straight-line function for the whole record, into slots dataclasses."""
    names: dict[str, Any] = {
        kind.__name__: kind for kind in (date, datetime, time, Decimal, Secret)
    }
    names["FLAGS"] = {"Y": True, "N": False, " ": None}
    names["PAIRS"] = {f"{n:02}": n for n in range(100)}
    names["YEARS"] = {f"{n:02}": n + (2000 if n < 69 else 1900) for n in range(100)}
    expression = _sliced(Group("", mv90.MasterRecord, LAYOUT.members), names)
    return eval(f"lambda line: {expression}", names)
