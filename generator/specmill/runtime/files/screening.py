"""A pass over a file whose reader wants only the problems, or only the printed rows."""

import re
from collections.abc import Generator, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias

from ..problems import Problem
from ..text import LineCodec
from . import screens
from .blocks import Blocks
from .choosing import R
from .format import Options, Printer
from .reading import Scan, placed
from .screens import ANY_HABIT, Screened, Screens

if TYPE_CHECKING:
    from ..native._text import Screen
    from .lines import LineFormat

_Choice: TypeAlias = "tuple[Screen[Any], bytes, int, int, bool]"
_MOST_CHOICES = 255  # As in native/text/runs.c.
_SAME_BYTES = re.compile(rb"(.)\1*", re.DOTALL)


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
        self._met: dict[Screened[R], _Choice] = {}
        self._state: object = None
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
            if self._latest and (choices := self._choices(self._latest, b"", 0)):
                at = yield from self._run(choices, end, block, at)

    def frame(self, line: bytes, end: bytes | None) -> Iterator[R | Problem]:
        self._latest = None
        yield from super().frame(line, end)
        format, buffer, latest = self.format, self.opening.buffer, self._latest
        if not (latest and buffer and line and format.is_framed and self._has_runs):
            return
        prefix = format.length_prefix
        if end is not None and (format.width or (prefix and prefix.size) or latest.is_keyed):
            stated = prefix.write(len(line), self._coding) if prefix else b""
            if choices := self._choices(latest, stated, len(line)):
                buffer.at = yield from self._run(choices, end, buffer.data, buffer.at)

    def _choices(self, latest: Screened[R], prefix: bytes, size: int) -> dict[Screened[R], _Choice]:
        """The screens for a run after this record, as `take_run` wants them."""
        cls, met = latest.cls, self._met
        if (state := self.chooser.state) != self._state:
            self._state = state
            met.clear()
        if self.is_joining:
            return {}
        if self.chooser.watches(cls):
            return met
        habits = self._known_habits(cls) & latest.habits
        is_needed = bool(self._checks) or cls not in self.totals.plain
        choice = latest.screen, prefix, size, habits, is_needed
        if not latest.is_sure:
            # The chooser hears nothing during a run, so that must change none of its answers.
            return {latest: choice} if not self.order or self.order.is_open(cls) else {}
        met[latest] = choice
        if len(met) > _MOST_CHOICES:
            del met[next(iter(met))]
        return met

    def _run(
        self, choices: dict[Screened[R], _Choice], end: bytes, data: bytes, at: int
    ) -> Generator[Problem, None, int]:
        """Have C take records up to the first suspect, and return where that starts."""
        from ..native._text import take_run

        types = [screened.cls for screened in choices]
        while True:
            records: list[R] = []
            at, chosen, rows = take_run((*choices.values(),), end, data, at, records)
            if not chosen:
                return at
            if self._printer:
                self._printer.add_printed(rows, len(chosen))
            if self.order or records or self.totals.stated:
                yield from self._follow(types, chosen, iter(records))
            self.line = self.record_line = self.line + len(chosen)
            self.records += len(chosen)
            self._previous = types[chosen[-1]]
            self.chooser.note(types[chosen[-1]], b"")

    def _follow(
        self, types: list[type[R]], chosen: bytes, records: Iterator[R]
    ) -> Iterator[Problem]:
        """Take the order, the totals and the format's own checks through a run."""
        order = self.order
        for same in _SAME_BYTES.finditer(chosen):
            cls, stop = types[same[0][0]], self.line + same.end() + 1
            is_needed = self._checks or cls not in self.totals.plain
            for number in range(self.line + same.start() + 1, stop):
                if not is_needed and (not order or order.is_open(cls)):
                    self.totals.count_run(cls, stop - number)
                    if order:
                        order.repeat(stop - number)
                    break
                problems = [*order.advance(cls, number)] if order else []
                if is_needed:
                    problems += self._tally(next(records), number, is_sound=True)
                else:
                    self.totals.count_run(cls, 1)
                if problems:
                    yield from placed(problems, number)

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
