"""`read_columns` for any file format."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Literal

from ..files.format import Format, OnError, Options
from ..files.lines import LineFormat
from ..files.sources import Source
from ..files.structure import Occurs
from .builders import Builder, batches_of
from .lines import NO_RANGES, LineReader, report
from .nested import nested_rows, records_in
from .passes import passes
from .repeats import has_flat_repeats, leaves_of_one_item
from .schema import Level, Schema
from .stream import Columns, check_threads
from .text_fields import TextColumns


def read_columns(
    format: Format[Any],
    source: Source,
    options: Options,
    *,
    columns: Iterable[str] | None = None,
    record: type | str | None = None,
    byte_range: tuple[int, int | None] | None = None,
    threads: int = 1,
    decimals: Literal["exact", "float"] = "exact",
    show_secrets: bool = False,
    on_error: OnError | None = None,
) -> Columns:
    check_threads(threads)
    if decimals not in ("exact", "float"):
        raise ValueError(f"decimals must be 'exact' or 'float', not {decimals!r}")
    has_lines = isinstance(format, LineFormat) and not (format.is_framed or format.line_end.strip())
    if byte_range is not None and not has_lines:
        raise ValueError(NO_RANGES)
    options = replace(options, keeps_form=False)
    start, stop = byte_range or (0, None)
    if start < 0 or (stop is not None and stop < start):
        raise ValueError(f"{start} to {stop} is not a range of bytes")
    new_pass, floats = passes(source), decimals == "float"
    structure = format.structure if isinstance(format, LineFormat) else ()
    cls = _record_type(format.records, structure, record)
    parents = next((path[:-1] for path in _paths(structure) if path[-1].record is cls), ())
    parent_names = [_snake_case(run.record.__name__) for run in parents]

    if parents:
        root = _with_parents(cls, parents, parent_names, floats)
    elif isinstance(format, LineFormat) and has_flat_repeats(cls._layout):
        pivot = format.dialect(options).year_pivot
        root = TextColumns(floats, leaves_of_one_item(cls._layout), pivot).of(cls._layout.members)
    else:
        root = TextColumns(floats).of(cls._layout.members)
    schema = Schema(root, columns, show_secrets)

    def read() -> Iterator[Builder]:
        source, fault = new_pass(), partial(report, on_error=on_error)
        if not isinstance(format, LineFormat):
            records = format.read(source, options, on_error)
            return batches_of(
                ((found, 0) for found in records if type(found) is cls), schema, fault
            )
        if parents:
            rows = nested_rows(format, source, options, cls, parent_names, byte_range, on_error)
            return batches_of(rows, schema, fault)
        if byte_range and (format.dialect(options).quoted_line_breaks or not format.has_lone_lines):
            found = records_in(format, source, options, cls, byte_range, on_error)
            return batches_of(found, schema, fault)
        return LineReader(format, options, cls, schema, on_error).read(source, byte_range, threads)

    return Columns(schema.fields, read)


def _paths(runs: Sequence[Occurs]) -> Iterator[tuple[Occurs, ...]]:
    """Each run, after the runs that it is nested in."""
    for run in runs:
        yield (run,)
        yield from ((run, *path) for path in _paths(run.children))


def _record_type(
    types: Sequence[Any], structure: Sequence[Occurs], wanted: type | str | None
) -> Any:
    """By default the type that a file is mostly made of."""
    if wanted is None:
        unlimited = [path for path in _paths(structure) if not path[-1].maximum]
        if any(len(path) > 1 for path in unlimited):
            return max(reversed(unlimited), key=len)[-1].record
        candidates = [path[0].record for path in unlimited] or types
        return max(candidates, key=lambda cls: sum(1 for _ in cls._layout.leaves()))
    for cls in types:
        if wanted in (cls, cls.__name__):
            return cls
    names = ", ".join(cls.__name__ for cls in types)
    raise ValueError(f"record must be one of {names}, not {wanted!r}")


def _with_parents(cls: Any, parents: Sequence[Occurs], names: list[str], floats: bool) -> Level:
    """Columns for the objects of `nested_rows`. A parent's own repeats are left out."""
    own = TextColumns(floats).of(cls._layout.members)
    root = Level(repeats=[replace(level, steps=("", *level.steps)) for level in own.repeats])
    for name, run in zip(names, parents, strict=True):
        parent: Any = run.record
        for column in TextColumns(floats).of(parent._layout.members).columns:
            steps = (name, *column.steps)
            root.columns.append(replace(column, name=f"{name}.{column.name}", steps=steps))
    root.columns += [replace(column, steps=("", *column.steps)) for column in own.columns]
    return root


def _snake_case(name: str) -> str:
    return re.sub("(?<=[a-z0-9])(?=[A-Z])", "_", name).lower()
