"""Writes a file of records, with its counts, its totals and its trailer filled in."""

import copy
import re
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from itertools import chain, islice, zip_longest
from typing import IO, TYPE_CHECKING, Generic

from ..problems import DecodeError, EncodeError, Problem
from ..text import line_codec
from ..text.shapes import value_at
from .asides import heading_for
from .checks import checks_for, is_miscount
from .choosing import Chooser, R
from .format import Options
from .framer import Framer
from .json_records import JsonRecords
from .margins import margins_of
from .records import children_of
from .rules import checker_of
from .screens import ANY_HABIT, Screens
from .sources import CHUNK, Target, created
from .structure import Order
from .totals import Tally, Totals, stating_fields

if TYPE_CHECKING:
    from .lines import LineFormat

_Write = Callable[[bytes], object]


def write_lines(
    format: "LineFormat[R]", records: Iterable[R], target: Target, options: Options
) -> int:
    rest = iter(records)
    # The first record tells how its file was written.
    first = list(islice(rest, 1)) if format.keep_form else []
    framer = Framer(format, options, getattr(first[0], "_source", None) if first else None)
    with ExitStack() as stack:
        write = framer.recoding(stack.enter_context(created(target, framer.encoding)))
        writer = _Writer(format, framer, options, write)
        stack.callback(writer.close)
        write(framer.opening())
        for record in chain(first, rest):
            writer.add(record)
            if isinstance(records, JsonRecords):
                writer.add_run(records)
        writer.finish()
    return writer.line


@dataclass(slots=True)
class _Waiting(Generic[R]):
    """A record whose `open` totals depend on the lines `after` it, which wait on disk."""

    cls: type[R]
    record: R
    line: int
    open: list[Tally]
    after: IO[bytes]


class _Writer(Generic[R]):
    def __init__(
        self, format: "LineFormat[R]", framer: Framer, options: Options, write: _Write
    ) -> None:
        self.line = 0
        self._format = format
        self._framer = framer
        self._target = write
        self._on_breach = options.on_breach
        dialect = framer.dialect
        self._codecs = {cls: line_codec(cls, dialect) for cls in format.records}
        self._chooser = Chooser(format.records, dialect, format.opening_record, format.is_framed)
        self._order = Order(format.structure) if format.structure else None
        self._chooser.order = self._order
        self._checks = checks_for(format.checks, thorough=False)
        self._totals = Totals(format.records)
        self._waiting: list[_Waiting[R]] = []
        self._last: R | None = None
        self._has_asides = format.asides.lie_among_records
        self._has_lines_between = format.keep_form or bool(format.asides.sections)
        is_aside = framer.role_of if self._has_asides else None
        self._screens = Screens(self._chooser, rules=bool(self._on_breach), is_aside=is_aside)

    def add(self, record: R) -> None:
        self.line += 1
        cls = type(record) if type(record) in self._codecs else self._base_of(record)
        try:
            self._add(cls, record)
        except (EncodeError, DecodeError) as error:
            line = error.problem.line or self.line
            raise EncodeError(replace(error.problem, line=line)) from None
        if self._checks:
            _refuse(filter(is_miscount, self._checks.see(record, self.line)))
        if record._children:
            for _, child in children_of(record):
                self.add(child)  # type: ignore[arg-type]

    def add_run(self, source: JsonRecords) -> None:
        """Have C encode the records that are like the last. It stops at the first suspect."""
        last, framer, totals = self._last, self._framer, self._totals
        assert last is not None
        cls = type(last)
        if not self._is_steady(cls) or not (screened := self._screens.of(self._codecs[cls], last)):
            return
        end, length = framer.end_of(last), cls._match.length
        needs_records = self._checks or cls not in totals.plain
        records: list[R] = []
        while lines := source.take_run(screened, *[records] * bool(needs_records)):
            if not needs_records:
                totals.count_run(cls, len(lines))
            if not (needs_records or length) and framer.leaves_alone(lines):
                self._count_run(source, len(lines))
                self._write(end + end.join(lines))
                continue
            for line, record in zip_longest(lines, records):
                self._count_run(source, 1)
                if record is not None:
                    totals.count(cls, record)
                    totals.add(cls, record)
                self._write(end + framer.framed(last, line, length))
                if self._checks:
                    _refuse(filter(is_miscount, self._checks.see(record, self.line)))
            records.clear()

    def _is_steady(self, cls: type[R]) -> bool:
        """Whether more records of this type would change nothing but counts and sums."""
        totals, length = self._totals, cls._match.length
        if cls in totals.stated or totals.ending_at(cls) or length not in (0, cls._layout.size):
            return False
        return not self._chooser.watches(cls) and (not self._order or self._order.is_open(cls))

    def _count_run(self, source: JsonRecords, count: int) -> None:
        self.line += count
        source.number += count
        if self._order:
            self._order.repeat(count)

    def _add(self, cls: type[R], record: R) -> None:
        framer, totals = self._framer, self._totals
        between = b"" if self._last is None else framer.end_of(self._last)
        self._last = record
        open_: list[Tally] = []
        if cls in totals.plain:
            totals.count_run(cls, 1)
        else:
            if totals.ending_at(cls):
                self._write(between)
                between = b""
                self._settle(totals.ending_at(cls))
            record, open_ = self._with_totals(cls, record)
        if self._has_lines_between:
            between += self._lines_before(cls, record)
        provisional = record
        for tally in open_:
            provisional = tally.filled(provisional, 0)
        line = self._codecs[cls].encode(provisional)
        if self._order and not self._order.allows(cls):
            _refuse(self._order.advance(cls, self.line))
        self._check_reads_back(cls, line)
        if self._order:
            _refuse(self._order.advance(cls, self.line))
        if open_:
            self._write(between)
            self._wait(cls, record, open_)
        else:
            self._write(between + self._finished(cls, record, line, self.line))

    def finish(self) -> None:
        if self._order:
            for run in self._order.unmet():
                if _is_all_totals(run.record):
                    self.add(run.record())
            _refuse(replace(p, value="no more records") for p in self._order.finish(self.line))
        if self._checks:
            _refuse(filter(is_miscount, self._checks.finish(self.line)))
        self._settle([tally for tallies in self._totals.stated.values() for tally in tallies])
        self._target(self._framer.closing(self._last, self.line))

    def close(self) -> None:
        for waiting in self._waiting:
            waiting.after.close()

    def _write(self, data: bytes) -> None:
        if data:
            (self._waiting[-1].after.write if self._waiting else self._target)(data)

    def _with_totals(self, cls: type[R], record: R) -> tuple[R, list[Tally]]:
        """The record with the totals that are known by now, and the tallies of the others."""
        self._totals.restart(cls)
        self._totals.count(cls, record)
        open_ = []
        for tally in self._totals.stated.get(cls, ()):
            if self._format.keep_form and _passed_a_reader(cls, record, tally):
                continue
            if tally.looks_ahead:
                open_.append(tally)
            else:
                record = _filled(tally, record, self.line)
        self._totals.add(cls, record)
        return record, open_

    def _wait(self, cls: type[R], record: R, open_: list[Tally]) -> None:
        from tempfile import SpooledTemporaryFile

        alone = copy.copy(record)
        for name in record._children:
            setattr(alone, name, None)
        after = SpooledTemporaryFile(CHUNK)  # noqa: SIM115
        self._waiting.append(_Waiting(cls, copy.deepcopy(alone), self.line, open_, after))

    def _settle(self, tallies: list[Tally]) -> None:
        """Fill in these totals, and write the last waiting records if they have no others."""
        for waiting in self._waiting if tallies else ():
            for tally in [tally for tally in waiting.open if tally in tallies]:
                waiting.record = _filled(tally, waiting.record, waiting.line)
                waiting.open.remove(tally)
        start = max((at + 1 for at, w in enumerate(self._waiting) if w.open), default=0)
        ready, self._waiting[start:] = self._waiting[start:], []
        with ExitStack() as stack:
            for waiting in ready:
                stack.enter_context(waiting.after)
            for waiting in ready:
                try:
                    line = self._codecs[waiting.cls].encode(waiting.record)
                except EncodeError as error:
                    raise EncodeError(replace(error.problem, line=waiting.line)) from None
                self._write(self._finished(waiting.cls, waiting.record, line, waiting.line))
                waiting.after.seek(0)
                # Whole lines, so that a text stream can take each chunk.
                while chunk := waiting.after.read(CHUNK) + waiting.after.readline(CHUNK):
                    self._write(chunk)

    def _base_of(self, record: object) -> type[R]:
        for cls in self._format.records:
            if isinstance(record, cls):
                return cls
        expected = " or ".join(cls.__name__ for cls in self._format.records)
        raise EncodeError(Problem("type", "", type(record).__name__, expected, line=self.line))

    def _lines_before(self, cls: type[R], record: R) -> bytes:
        """Those that stood before it in its file, and the heading of its section if need be."""
        framer, chooser = self._framer, self._chooser
        before = margins_of(record).before
        if not (before or cls._match.section):
            return b""
        before = framer.kept(before)
        for text in framer.lines_in(before) if self._format.asides.sections else ():
            if self._format.asides.role_of(text) == "section":
                chooser.section = text.rstrip(" ")
        section = cls._match.section
        if section and not re.fullmatch(section, chooser.section) and heading_for(section):
            chooser.section = heading_for(section)
            before += framer.aside(chooser.section)
        return before

    def _finished(self, cls: type[R], record: R, line: bytes, number: int) -> bytes:
        if self._on_breach and not self._passes(cls, record, line):
            for problem in checker_of(cls).check(self._codecs[cls].texts(line)):
                self._on_breach(replace(problem, line=number))
        return self._framer.framed(record, line, cls._match.length)

    def _passes(self, cls: type[R], record: R, line: bytes) -> bool:
        screened = self._screens.of(self._codecs[cls], record)
        return screened is not None and screened.screen.take(line, ANY_HABIT) is not None

    def _check_reads_back(self, cls: type[R], line: bytes) -> None:
        chooser = self._chooser
        if not line:
            raise EncodeError(Problem("blank-line", "", "none", f"a value in {cls.__name__}"))
        if cls._match.length:
            line = self._framer.lengthened(line, cls._match.length)
        if self._has_asides and (role := self._framer.role_of(line)):
            found = f"one that reads as {'the end marker' if role == 'end' else role}"
            raise EncodeError(Problem("unknown-record", "", found, f"a {cls.__name__} record"))
        if not chooser.only and cls not in (fitting := chooser.fitting(line)):
            found = f"one that reads as {fitting[0].__name__}"
            expected = f"a {cls.__name__} record"
            raise EncodeError(Problem("unknown-record", cls._match.field, found, expected))
        if chooser.looks_back:
            self._check_told_count(cls)
            chooser.note(cls, line)

    def _check_told_count(self, cls: type[R]) -> None:
        assert self._last is not None
        if (count := self._chooser.told_count(cls)) is not None:
            repeat = cls._layout.counted[-1]
            if (held := len(getattr(self._last, repeat.name) or ())) != count:
                expected = f"{count} items, as the {repeat.count_record} record above says"
                raise EncodeError(Problem("count", repeat.name, str(held), expected))


def _passed_a_reader(cls: type[R], record: R, tally: Tally) -> bool:
    """A total that was blank, or is only advised, is written as it was read."""
    if not record._source:
        return False
    line, dialect = record._source
    stated = value_at(line_codec(cls, dialect).decode_lenient(line)[0], tally.leaf.path)
    is_unchecked = stated is None or tally.rule.severity == "warning"
    return is_unchecked and stated == value_at(record, tally.leaf.path)


def _filled(tally: Tally, record: R, line: int) -> R:
    if not tally.known:
        problem = tally.rule.problem(tally.leaf, "")
        raise EncodeError(replace(problem, value="a term that is no number", line=line))
    is_right = tally.states(value_at(record, tally.leaf.path))
    return record if is_right else tally.filled(record, tally.total)


def _is_all_totals(cls: type[R]) -> bool:
    """Whether the writer can make this record: it holds only its type, counts and sums."""
    keys = (key.field for key in cls._match.keys if key.values and not key.record)
    known = {cls._match.field, *keys, *(leaf.path for leaf, _ in stating_fields(cls))}
    return all(leaf.path in known for leaf in cls._layout.leaves())


def _refuse(problems: Iterable[Problem]) -> None:
    for problem in problems:
        raise EncodeError(problem)
