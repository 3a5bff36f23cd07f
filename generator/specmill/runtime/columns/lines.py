"""Files of lines to columns.

C takes each run of usual lines. Every other line goes through the same Scan as in the record
reader, which is also told of the runs; so both find the same records and the same errors.
"""

import codecs
import os
import re
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ..files.blocks import Blocks
from ..files.checks import checks_for
from ..files.choosing import is_same_place, key_leaf
from ..files.format import OnError, Options
from ..files.lines import LineFormat
from ..files.reading import Scan
from ..files.sources import Source, opened
from ..files.totals import Totals
from ..native import available
from ..problems import DecodeError, Problem
from ..text import Leaf, Text
from ..text.accelerator import describe_leaf, describe_syntax
from ..text.shapes import Shape
from .builders import CELLS_IN_PYTHON, Builder, batches_of, make_plan
from .repeats import describe_repeats, gives_counts, likely_rows
from .schema import Row, Schema
from .stream import in_order

ByteRange = tuple[int, int | None]
# A number of lines that C took, a line that it left, or a fault that ended the reading.
Event = int | bytes | DecodeError

NO_RANGES = "a byte range needs a format with one record to a line"
_LINE = re.compile(rb"[^\n]*\n|.+")
_BATCH_CELLS = 1 << 20
_BATCH_BYTES = 1 << 24
# As in the enum of native/columns/columns.h.
_ENCODINGS = {"utf-8": 1, "cp1252": 2, "iso8859-1": 2, "": 3}


def report(problem: Problem, on_error: OnError | None) -> None:
    if on_error is None:
        raise DecodeError(problem) from None
    on_error(problem)


@dataclass(eq=False)
class LineReader:
    """One pass over a file, for the records of one type."""

    format: LineFormat[Any]
    options: Options
    cls: Any
    schema: Schema
    on_error: OnError | None

    def read(self, source: Source, byte_range: ByteRange | None, threads: int) -> Iterator[Builder]:
        self._scan = scan = Scan(self.format, self.options, thorough=False)
        self._source, self._start, self._is_reporting = source, 0, False
        with opened(source) as stream:
            try:
                blocks = self._begin(scan, stream, whole=byte_range is None)
                self._start = byte_range[0] if byte_range else 0
                if scan.opening.buffer:
                    yield from batches_of(
                        self._records(scan, byte_range), self.schema, self._report
                    )
                    return
                scan.line = 0 if self._start else scan.line
                lines = self._describe_lines(scan) if available("columns") else None
                self._plan = make_plan(self.schema, lines)
                self._size_batches(blocks, _BATCH_CELLS if lines else CELLS_IN_PYTHON)
                # A thread could start inside a quoted field, or after the line that gives a count.
                is_alone = self.format.has_lone_lines and not scan.dialect.quoted_line_breaks
                is_divisible = lines and is_alone
                if threads > 1 and is_divisible and _can_share(source, blocks):
                    yield from self._in_parallel(*(byte_range or (0, None)), threads)
                elif byte_range or _can_share(source, blocks):
                    yield from self._in_turn(blocks.views(*(byte_range or (0, None))))
                else:
                    yield from self._in_turn(map(memoryview, blocks))
            except DecodeError as error:
                if self._is_reporting:
                    raise
                self._report(replace(error.problem, line=error.problem.line or scan.line + 1))
                return
        for problem in () if byte_range else scan.finish():
            self._report(problem)

    def _records(
        self, scan: Scan[Any], byte_range: ByteRange | None
    ) -> Iterator[tuple[object, int]]:
        if byte_range:
            raise ValueError(NO_RANGES)
        for item in scan.rest():
            if isinstance(item, Problem):
                self._report(item)
            elif type(item) is self.cls:
                yield item, scan.record_line

    def _begin(self, scan: Scan[Any], stream: object, whole: bool) -> Blocks:
        if not whole:
            scan.order, scan.totals = None, Totals(())
        blocks = scan.start(stream)
        if not whole:
            with suppress(DecodeError):
                scan.chooser.choose(blocks.first_line)  # It learns the file's habits from this.
        return blocks

    def _describe_lines(self, scan: Scan[Any]) -> dict[str, object] | None:
        """None where each line has to become an object, or C could not tell its type."""
        format, cls, types, dialect = self.format, self.cls, self.format.records, scan.dialect
        if not format.has_plain_lines or gives_counts(cls, types):
            return None
        repeats = describe_repeats(cls._layout, self.schema)
        if repeats is None or cls._layout.is_linked or Totals(types).needs_values(cls):
            return None
        if checks_for(format.checks, False) or format.asides.lie_among_records or format.terminator:
            return None
        syntax = describe_syntax(format.is_fixed, Shape(cls._layout, ()), dialect)
        key = _key_of(cls, types)
        if syntax is None or (key is None and not scan.chooser.only):
            return None
        match = key and describe_leaf(key, 0) | {"sentinels": _own_keys(cls, types)}
        encoding = dialect.encoding
        if not encoding and _is_utf8(scan.opening.content.head):
            encoding = "utf-8"  # Any other line then goes to Python, which warns of it.
        elif not encoding:
            scan.remarks.warn_of_code_page()
        code = _ENCODINGS.get(encoding, 0)
        return {"syntax": syntax, "encoding": code, "match": match, "repeats": repeats}

    def _size_batches(self, blocks: Blocks, cells: int) -> None:
        head = blocks.content.head
        head_lines = (
            len(head) // self.cls._layout.size
            if blocks.is_unbroken
            else head.count(blocks.line_end[-1:].encode() or b"\n")
        )
        line_size = len(head) // (head_lines + 1) + 1
        is_fixed, delimiter = self.format.is_fixed, self._scan.dialect.delimiter.encode()
        length = line_size if is_fixed else head.count(delimiter) // max(head_lines, 1) + 1
        items = likely_rows(self.cls._layout, length)
        lines = min(cells // (len(self.schema.shown) * items), _BATCH_BYTES // line_size) + 1
        self._rows, self._bytes = lines * items, lines * line_size
        self._room = items * (head_lines + (1 if blocks.content.is_whole else lines + lines // 16))

    def _in_turn(self, blocks: Iterable[memoryview]) -> Iterator[Builder]:
        batch, size = self._plan.batch(self._room), 0
        for block in blocks:
            self._fill(batch, block, self._count_run, self._read_line)
            size += len(block)
            if len(batch) >= self._rows or size >= 2 * _BATCH_BYTES:
                yield batch
                batch, size = self._plan.batch(self._room), 0
        for row in self._rows_in(self._scan, self._scan.flush(), self._report):
            batch.append(row)
        yield batch

    def _fill(
        self,
        batch: Builder,
        block: memoryview,
        on_run: Callable[[int], object],
        on_line: Callable[[bytes], list[Row]],
    ) -> None:
        at = 0
        while at < len(block):
            before = batch.lines()
            if taken := self._take(batch, block[at:]):
                on_run(batch.lines() - before)
            at += taken
            if line := _LINE.match(block, at):
                at = line.end()
                for row in on_line(line[0]):
                    batch.append(row)

    def _take(self, batch: Builder, lines: memoryview) -> int:
        if self._scan.is_joining:
            return 0
        try:
            told = self._scan.chooser.told_count(self.cls)
        except DecodeError:
            return 0  # Python says so, if the line is of this type.
        return batch.take(lines, -1 if told is None else told)

    def _count_run(self, count: int) -> None:
        scan = self._scan
        for index in range(count if scan.order else 0):
            assert scan.order
            problems = scan.order.advance(self.cls, scan.line + index + 1)
            for problem in problems:
                self._report(problem)
            run = scan.order.run
            if not (problems or run.maximum or run.children) and index >= run.minimum:
                break  # More of the same can change nothing.
        scan.line += count
        scan.totals.count_run(self.cls, count)

    def _read_line(self, line: bytes) -> list[Row]:
        return self._rows_in(self._scan, self._scan.block(line), self._report)

    def _rows_in(self, scan: Scan[Any], items: Iterable[object], fault: OnError) -> list[Row]:
        rows: list[Row] = []
        for item in items:
            if isinstance(item, Problem):
                fault(item)
            elif type(item) is self.cls:
                rows += self.schema.rows_or_fault(item, scan.record_line, fault)
        return rows

    def _report(self, problem: Problem) -> None:
        self._is_reporting = True  # What this raises must not be reported again.
        report(replace(problem, line=problem.line + self._lines_before), self.on_error)
        self._is_reporting = False

    @cached_property
    def _lines_before(self) -> int:
        """Counted only when there is something to report."""
        if not self._start:
            return 0
        with opened(self._source) as stream:
            position = stream.tell()
            stream.seek(0)
            count = Scan(self.format, self.options, False).start(stream).lines_before(self._start)
            stream.seek(position)
        return count

    def _in_parallel(self, start: int, stop: int | None, threads: int) -> Iterator[Builder]:
        """Threads read ranges of their own. What they met is then gone through in order."""
        size = os.stat(self._source).st_size  # type: ignore[arg-type]
        stop = size if stop is None else min(stop, size)
        starts = range(start, stop, self._bytes)
        own = threading.local()

        def read_range(start: int) -> tuple[Builder, list[Event]]:
            if not hasattr(own, "blocks"):
                own.scan = Scan(self.format, self.options, thorough=False)
                stream = streams.enter_context(opened(self._source))
                own.blocks = self._begin(own.scan, stream, whole=False)
            blocks = own.blocks.views(start, min(start + self._bytes, stop))
            return self._read_range(own.scan, blocks)

        with ExitStack() as streams, closing(in_order(read_range, starts, threads)) as results:
            for batch, events in results:
                for event in events:
                    if isinstance(event, DecodeError):
                        raise event
                    self._count_run(event) if isinstance(event, int) else self._read_line(event)
                yield batch

    def _read_range(
        self, scan: Scan[Any], blocks: Iterable[memoryview]
    ) -> tuple[Builder, list[Event]]:
        batch = self._plan.batch(self._room)
        events: list[Event] = []

        def read_line(line: bytes) -> list[Row]:
            events.append(line)
            return self._rows_in(scan, scan.block(line), lambda problem: None)

        try:
            for block in blocks:
                self._fill(batch, block, events.append, read_line)
        except DecodeError as error:
            events.append(error)
        return batch, events


def _is_utf8(head: bytes) -> bool:
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return False
    return True


def _can_share(source: Source, blocks: Blocks) -> bool:
    content = blocks.content
    is_path = source != "-" and isinstance(source, str | os.PathLike)
    return is_path and content.stream.seekable() and not (content.recoded or content.is_whole)


def _key_of(cls: Any, types: Iterable[Any]) -> Leaf | None:
    """The field that marks `cls`, if nothing else is looked at to tell a line's type."""
    if not cls._match.field or not all(other._match.is_simple for other in types):
        return None
    own = key_leaf(cls)
    is_shared = all(is_same_place(own, key_leaf(other)) for other in types if other._match.field)
    # A line of nines may be padding.
    may_pad = any(value and not value.strip("9") for value in cls._match.values)
    return replace(own, codec=Text()) if is_shared and not may_pad else None


def _own_keys(cls: Any, types: Iterable[Any]) -> tuple[bytes, ...]:
    others = {key.strip(" ") for other in types if other is not cls for key in other._match.values}
    return tuple(key.encode() for key in {key.strip(" ") for key in cls._match.values} - others)
