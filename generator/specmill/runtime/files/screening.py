"""A pass over a file whose reader wants only the problems, or only the printed rows."""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ..problems import Problem
from ..text import LineCodec
from . import screens
from .blocks import Blocks
from .choosing import R
from .format import Options, Printer
from .reading import Scan, placed
from .screens import ANY_HABIT, Screened, Screens

if TYPE_CHECKING:
    from .lines import LineFormat

# What precedes a record, its size or 0 for a line, and what ends it.
_Frame = tuple[bytes, int, bytes]


class Screening(Scan[R]):
    """Gives every problem, or with a `printer` those of a reader. Gives only some records.

    The others were taken by C, which found nothing to report and handed their rows to the
    printer. A line that C suspects goes through Scan, so that both find the same problems.
    """

    def __init__(
        self, format: "LineFormat[R]", options: Options, printer: Printer | None = None
    ) -> None:
        super().__init__(format, replace(options, keeps_form=False), thorough=printer is None)
        self._printer = printer
        self._latest: Screened[R] | None = None
        self._has_runs = not (format.continuation or format.terminator)

    def start(self, stream: object) -> Blocks:
        blocks, format = super().start(stream), self.format
        self._screens = Screens(
            self.chooser,
            rules=self._thorough,
            longest=format.max_line if self._thorough and not format.continuation else 0,
            is_aside=self._role if self._has_asides else None,
            printer=self._printer,
        )
        return blocks

    def block(self, block: bytes) -> Iterator[R | Problem]:
        if not (self._has_runs and block.endswith(b"\n")):
            yield from super().block(block)
            return
        at = 0
        while at < len(block):
            start, at = at, block.index(b"\n", at) + 1
            line = block[start:at].rstrip(b"\r\n")
            end = block[start + len(line) : at]
            self.line += 1
            self._latest = None
            yield from self._feed(line, end)
            if self._latest and self._is_steady(self._latest.cls):
                at = yield from self._run(self._latest, block, at, (b"", 0, end))

    def frame(self, line: bytes, end: bytes | None) -> Iterator[R | Problem]:
        self._latest = None
        yield from super().frame(line, end)
        format, buffer, latest = self.format, self.opening.buffer, self._latest
        if not (latest and buffer and line and format.is_framed and self._has_runs):
            return
        prefix = format.length_prefix
        is_sized = format.width or (prefix and prefix.size) or latest.is_keyed
        if end is not None and is_sized and self._is_steady(latest.cls):
            frame = prefix.write(len(line), self._coding) if prefix else b"", len(line), end
            buffer.at = yield from self._run(latest, buffer.data, buffer.at, frame)

    def _is_steady(self, cls: type[R]) -> bool:
        """Whether more records of this type would change nothing but counts and sums."""
        is_in_order = not self.order or self.order.is_open(cls)
        return is_in_order and not (self.is_joining or self.chooser.watches(cls))

    def _run(
        self, screened: Screened[R], data: bytes, at: int, frame: _Frame
    ) -> Generator[Problem, None, int]:
        """Take records like the latest, and return where they end."""
        cls, take_run = screened.cls, screened.screen.take_run
        habits = self._known_habits(cls) & screened.habits
        needs_records = self._checks or cls not in self.totals.plain
        while True:
            records: list[R] = []
            if needs_records:
                at, count, rows = take_run(data, at, frame, habits, records)
            else:
                at, count, rows = take_run(data, at, frame, habits)
                self.totals.count_run(cls, count)
            if not count:
                return at
            if self._printer:
                self._printer.add_printed(rows, count)
            if self.order:
                self.order.repeat(count)
            for number, record in enumerate(records, self.line + 1):
                if problems := self._tally(record, number, is_sound=True):
                    yield from placed(problems, number)
            self.line = self.record_line = self.line + count
            self.records += count

    def _known_habits(self, cls: type[R]) -> int:
        """Those that Scan would say nothing about, or nothing more."""
        reported, habits = self.remarks.reported, screens.BEYOND_ASCII
        if self._thorough:
            is_fixed = self.format.is_fixed
            is_told = ("padded" if is_fixed else "trailing-delimiter") in reported
            habits |= screens.LONG * (is_told or (is_fixed and self.dialect.may_run_on))
            habits |= screens.PADDED * ("padded" in reported)
            habits |= screens.QUOTED * ("quoted" in reported)
        else:
            habits |= screens.LONG | screens.PADDED | screens.QUOTED | screens.TOO_LONG
            habits |= screens.SHORT * ("trimmed" in reported)
        if cls._dialect.may_stop_early or not self.format.is_fixed:
            habits |= screens.SHORT | screens.SHORT_WITH_BLANK
        return habits

    def _take(
        self, whole: bytes, end: bytes | None, number: int, written: bytes = b""
    ) -> Sequence[R | Problem]:
        items = super()._take(whole, end, number, written)
        if not items or isinstance(record := items[-1], Problem):
            return items
        self._latest = screened = self._screens.of(self._codec, record)
        if screened and self._printer and record._source:
            line = record._source[0]
            assert isinstance(line, bytes)
            if (row := screened.screen.take(line, ANY_HABIT)) is not None:
                self._printer.add_printed(row, 1)
                return items[:-1]
        return items

    def _breaches(
        self, codec: LineCodec[R], record: R, line: bytes, faults: list[Problem]
    ) -> list[Problem]:
        screened = None if faults else self._screens.of(codec, record)
        if screened and screened.screen.take(line, self._known_habits(codec.cls)) is not None:
            return []
        return super()._breaches(codec, record, line, faults)
