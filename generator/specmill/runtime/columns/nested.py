"""Records together with those that they are nested in, or depend on."""

from collections.abc import Iterator, Sequence
from typing import Any

from ..files.format import OnError, Options
from ..files.lines import LineFormat
from ..files.reading import Scan
from ..files.sources import Source, opened
from ..problems import Problem
from .lines import ByteRange, report


def nested_rows(
    format: LineFormat[Any],
    source: Source,
    options: Options,
    cls: type,
    parent_names: Sequence[str],
    byte_range: ByteRange | None,
    on_error: OnError | None,
) -> Iterator[tuple[dict[str, object], int]]:
    """Each record of `cls` under the key "", with its parents under their names.

    The parents of a byte range lie before it, so the file is read from its start.
    """
    before, last = _line_numbers(format, source, options, byte_range) if byte_range else (0, None)
    scan = Scan(format, options, thorough=False)
    assert scan.order
    parents: list[object] = []
    for item in scan.items(source):
        if last is not None and scan.record_line > last:
            return
        if isinstance(item, Problem) and (scan.line > before or not before):
            report(item, on_error)
        # A parent that could not be read must not leave its children to the one before.
        depth = scan.order.depth
        parents[depth:] = [None] * (depth - len(parents))
        parents.append(None if isinstance(item, Problem) else item)
        if type(item) is cls and scan.record_line > before:
            named = dict(zip(parent_names, parents[:-1], strict=False))
            yield {**dict.fromkeys(parent_names), **named, "": item}, scan.record_line


def records_in(
    format: LineFormat[Any],
    source: Source,
    options: Options,
    cls: type,
    byte_range: ByteRange,
    on_error: OnError | None,
) -> Iterator[tuple[object, int]]:
    """The records of a range that cannot be read without the lines before it."""
    before, last = _line_numbers(format, source, options, byte_range)
    scan = Scan(format, options, thorough=False)
    for item in scan.items(source):
        if scan.record_line > last:
            return
        if isinstance(item, Problem) and (scan.record_line > before or not byte_range[0]):
            report(item, on_error)
        elif type(item) is cls and scan.record_line > before:
            yield item, scan.record_line


def _line_numbers(
    format: LineFormat[Any], source: Source, options: Options, byte_range: ByteRange
) -> tuple[int, int]:
    """The last line before the range, and the last in it."""
    with opened(source) as stream:
        blocks = Scan(format, options, thorough=False).start(stream)
        inside = sum(block.count(b"\n") or 1 for block in blocks.between(*byte_range))
        before = blocks.lines_before(byte_range[0])
        stream.seek(0)
    return before, before + inside
