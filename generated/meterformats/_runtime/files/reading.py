"""One pass over a file of lines."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from io import BytesIO
from typing import TYPE_CHECKING, Generic

from ..problems import DecodeError, Problem
from ..text import LineCodec
from ..text.dialect import UTF8, WINDOWS
from .blocks import MAX_LINE, Blocks
from .checks import checks_for, is_miscount
from .choosing import R
from .format import Options
from .joining import Joiner, split_terminator
from .margins import Keeper
from .opening import Opening
from .remarks import BLANK_LINE, CODE_PAGE, NINES, ONLY_DELIMITERS, Remarks
from .rules import checker_of
from .short_lines import cut_short, missing_bytes, missing_fields
from .sources import END_MARK, Source, opened
from .structure import Order
from .totals import Totals

if TYPE_CHECKING:
    from .lines import LineFormat

# Faults that leave the places of a line's fields in doubt, so that rules would only add noise.
_UNSPLIT = {"truncated", "multibyte", "length"}


def placed(problems: Iterable[Problem], number: int) -> list[Problem]:
    return [problem if problem.line else replace(problem, line=number) for problem in problems]


class Scan(Generic[R]):
    """Gives the records and the errors that a reader cannot pass; if `thorough`, all problems.

    `line` is the number of the latest line, and `record_line` where the latest record starts.
    """

    def __init__(self, format: "LineFormat[R]", options: Options, thorough: bool) -> None:
        self.format = format
        self.order = Order(format.structure) if format.structure else None
        self.totals = Totals(format.records)
        self.remarks = Remarks(format, options, thorough)
        self.line = self.record_line = self.records = 0
        self._options = options
        self._thorough = thorough
        self._checks = checks_for(format.checks, thorough)
        self._sizes = {cls._layout.size for cls in format.records if format.is_fixed}
        self._previous: type | None = None
        self._has_ended = False

    def items(self, source: Source) -> Iterator[R | Problem]:
        with opened(source) as stream:
            try:
                self.start(stream)
            except DecodeError as error:
                yield replace(error.problem, line=error.problem.line or 1)
                return
            yield from self.rest()

    def rest(self) -> Iterator[R | Problem]:
        """All that follows `start`."""
        blocks = self.opening.blocks
        yield from self._remarks(self.remarks.on_opening(self.opening))
        try:
            if self.opening.buffer:
                for line, end in self.opening.frames():
                    yield from self.frame(line, end)
            else:
                for block in blocks:
                    yield from self.block(block)
            yield from self.flush()
        except DecodeError as error:
            yield replace(error.problem, line=error.problem.line or self.line + 1)
            return
        self._keep_closing(blocks)
        yield from self._remarks(self.remarks.on_closing(self.opening, self.records))
        yield from self.finish()

    def start(self, stream: object) -> Blocks:
        """Settle the dialect from the start of the file."""
        format = self.format
        self.opening = opening = Opening(format, self._options, stream)
        self.dialect, self.chooser, self.line = (
            opening.dialect,
            opening.chooser,
            opening.title_lines,
        )
        self.chooser.order = self.order
        self._coding = coding = self.dialect.encoding or UTF8
        self._terminator = format.terminator.encode(coding)
        self._nine, self._separators = (
            "9".encode(coding),
            f" {self.dialect.delimiter}".encode(coding),
        )
        self._has_asides = format.asides.lie_among_records
        self._keeper = Keeper(self.dialect.form.line_end) if self.dialect.form else None
        self._joiner = None
        if format.continuation or self.dialect.quoted_line_breaks:
            delimiter = "" if format.is_fixed else self.dialect.delimiter
            marks = delimiter.encode(coding), format.continuation.encode(coding), self._terminator
            self._joiner = Joiner(self.dialect, *marks, self._role)
        # Blocks gives the lines of such files an LF.
        is_relined = opening.blocks.is_unbroken or opening.blocks.line_end == "\r"
        self._true_ends = {b"\n": opening.line_end} if is_relined and not opening.buffer else {}
        return opening.blocks

    @property
    def is_joining(self) -> bool:
        return bool(self._joiner and self._joiner.held)

    def block(self, block: bytes) -> Iterator[R | Problem]:
        is_last = not block.endswith((b"\n", b"\r"))
        plain, keeper = None if is_last else self._plain_codec(), self._keeper
        size = plain.layout.size if plain else -1
        usual = b"\n" if self._true_ends else self.opening.line_end
        for ended in BytesIO(block):
            self.line += 1
            line = ended.rstrip(b"\r\n")
            # A whole record that nothing else depends on needs none of the steps below.
            if plain and len(line) == size and (found := plain.decode_natively(line)):
                self.records += 1
                self.record_line = self.line
                if keeper and (keeper.waiting or ended[size:] != usual):
                    keeper.note(found, self._true_ends.get(ended[size:], ended[size:]), b"")
                elif keeper:
                    keeper.last = found
                yield found
            else:
                yield from self._feed(line, None if is_last else ended[len(line) :])

    def frame(self, line: bytes, end: bytes | None) -> Iterable[R | Problem]:
        self.line += 1
        return self._feed(line, end)

    def flush(self) -> Iterator[R | Problem]:
        """The record that more lines might have continued."""
        for joined in self._joiner.flush() if self._joiner else ():
            yield from self._take(*joined)

    def finish(self) -> Iterator[Problem]:
        if self.order:
            yield from self.order.finish(max(self.line, 1))
        yield from self._wanted(self.totals.finish())
        if self._checks:
            yield from self._own(self._checks.finish(self.line))

    def _plain_codec(self) -> LineCodec[R] | None:
        format, only = self.format, self.chooser.only
        is_busy = self.remarks.are_heard or self.order or self._checks or self.totals.stated
        is_plain = format.has_lone_lines and not format.asides.lie_among_records
        if only and format.is_fixed and is_plain and not (is_busy or format.terminator):
            return self.chooser.codec(only)
        return None

    def _feed(self, line: bytes, end: bytes | None) -> Iterable[R | Problem]:
        """`end` is None for a last line that has none."""
        if not self._joiner or self._joiner.passes(line):
            return self._take(line, end, self.line)
        # Each record is handed on before the next is looked at, as nesting depends on that.
        complete = self._joiner.feed(line, end, self.line)
        return (item for joined in complete for item in self._take(*joined))

    def _take(
        self, whole: bytes, end: bytes | None, number: int, written: bytes = b""
    ) -> Sequence[R | Problem]:
        line, closing, record = whole, b"", None
        self.record_line = number
        may_be_aside = self._has_asides or not line or line.isspace()
        problems = self._aside(line) if may_be_aside else None
        if problems is None:
            if self._terminator:
                line, closing = split_terminator(line, self._terminator)
            record, problems = self._record(line, end is None and not closing)
            if not line.isascii():
                problems += self._code_page_remarks(line, record)
            if self.remarks.are_heard and (end is None or self.format.line_end_required):
                is_whole = self.format.is_fixed or type(record) in self.totals.stated
                ending = self.remarks.on_line_end(end or closing, record is not None, is_whole)
                problems += self._remarks(ending)
        if self._keeper:
            end = self._true_ends.get(end, end) if end else b""
            if record is not None:
                self._keeper.note(record, closing + end, written[: len(written) - len(closing)])
            elif all(problem.severity == "warning" for problem in problems):
                prefix = self.format.length_prefix
                stated = prefix.write(len(whole), self._coding) if prefix else b""
                self._keeper.pass_over(stated + whole + end)
        if record is not None and not problems:
            return (record,)
        found = placed(problems, number)
        return found if record is None else [*found, record]

    def _role(self, line: bytes) -> str:
        if not self._has_asides:
            return ""
        delimiter = "" if self._sizes else self.dialect.delimiter
        return self.format.asides.role_of(line.decode(self._coding, "replace"), delimiter)

    def _aside(self, line: bytes) -> list[Problem] | None:
        """The remarks on a line that is no record; None if it may be one."""
        if role := self._role(line):
            self._has_ended |= role == "end"
            if role == "section":
                self.chooser.section = line.decode(self._coding, "replace").rstrip(" ")
            return []
        is_blank = not line or (line.isspace() and not self.format.is_framed)
        if is_blank and len(line) not in self._sizes:
            return self._remarks([BLANK_LINE])
        if self._has_ended and not line.strip(self._separators):
            return self._remarks([ONLY_DELIMITERS])
        if self._has_ended:
            expected = f"nothing after {self.format.asides.end_marker!r}"
            return [Problem("extra-record", "", "another line", expected)]
        return None

    def _record(self, line: bytes, is_last: bool) -> tuple[R | None, list[Problem]]:
        chooser = self.chooser
        try:
            cls = chooser.only or chooser.choose(line)
        except DecodeError as error:
            if not self._sizes and not line.strip(self._separators):
                return None, self._remarks([ONLY_DELIMITERS])
            if self._is_nines(line):
                return None, self._remarks([NINES])
            return None, [cut_short(error.problem) if is_last else error.problem]
        if not chooser.only and (remark := self._filling(cls, line)):
            return None, self._remarks([remark])
        self._previous = cls
        self.records += 1
        problems = [*self.order.advance(cls, self.record_line)] if self.order else []
        try:
            self._codec = codec = chooser.codec(cls)
        except DecodeError as error:
            return None, [*problems, error.problem]
        if chooser.looks_back:
            chooser.note(cls, line)
        record, faults = codec.decode_lenient(line)
        if is_last or (self._sizes and len(line) < cls._layout.size):
            faults = self._shortness(codec, line, is_last) or faults
        problems += faults
        if self._thorough and all(f.field and f.code not in _UNSPLIT for f in faults):
            problems += self._breaches(codec, record, line, faults)
        if self.totals.stated or self._checks:
            problems += self._tally(record, self.record_line, not faults)
        return None if faults else record, problems

    def _tally(self, record: R, number: int, is_sound: bool) -> list[Problem]:
        """Show the record to the totals, and to the format's own checks."""
        problems = self.totals.see(record, number, is_sound) if self.totals.stated else []
        if problems:
            problems = [*self._wanted(problems)]
        if self._checks:
            problems += self._own(self._checks.see(record, number))
        return problems

    def _filling(self, cls: type[R], line: bytes) -> Problem | None:
        """The remark on a line that fits `cls` only by chance."""
        if self._sizes:
            match = cls._match
            if line[-1:] != self._nine or cls is not self._previous or not match.field:
                return None
            is_meant = not match.is_simple or len(line) in map(len, match.values)
            return NINES if not is_meant and self._is_nines(line) else None
        if line.strip(self._separators):
            return None
        # A spreadsheet saves its empty rows as wide as the widest.
        is_wide = self.dialect.is_padded or cls._layout.size == self.format.longest
        return ONLY_DELIMITERS if is_wide else None

    def _is_nines(self, line: bytes) -> bool:
        """Banks fill a file's last block with such lines, after a control record of type 9."""
        if len(self.format.records) < 2 or len(line) not in self._sizes or not self._previous:
            return False
        return not line.strip(self._nine)

    def _wanted(self, problems: Iterable[Problem]) -> Iterator[Problem]:
        return (p for p in problems if self._thorough or p.severity == "error")

    def _keep_closing(self, blocks: Blocks) -> None:
        if self._keeper and self.opening.buffer:
            self._keeper.finish(self.records, self.opening.buffer.peek(MAX_LINE), False)
        elif self._keeper:
            tail = blocks.content.tail
            is_hidden = blocks.has_end_mark or blocks.is_unbroken
            rest = tail[len(tail.rstrip(b"\r\n" + END_MARK)) :] if is_hidden else b""
            self._keeper.finish(self.records, rest, is_hidden)

    def _shortness(self, codec: LineCodec[R], line: bytes, is_last: bool) -> list[Problem]:
        # Where the standard lets the last line both stop early and lack its end, no cut shows.
        is_last &= self.format.last_line_end or not codec.cls._dialect.may_stop_early
        if not self.format.is_fixed:
            return missing_fields(codec, line) if is_last else []
        problem = missing_bytes(codec, line, is_last)
        if problem and problem.severity == "warning" and self._options.on_guess:
            self._remarks([problem])
        return [problem] if problem and problem.severity == "error" else []

    def _breaches(
        self, codec: LineCodec[R], record: R, line: bytes, faults: list[Problem]
    ) -> list[Problem]:
        try:
            remarks = codec.remarks(line)
        except DecodeError:
            return []  # The count of a repeat cannot be read, which is among the faults.
        problems = checker_of(codec.cls).check(codec.texts(line), faults)
        if 0 < self.format.max_line < len(line) and not self.format.continuation:
            expected = f"at most {self.format.max_line} characters"
            problems.append(Problem("line-too-long", "", str(len(line)), expected))
        for remark in self._remarks(remarks):
            if remark.code != "trimmed":
                problems.append(remark)
            elif not codec.cls._dialect.may_stop_early:
                problems.append(replace(remark, severity="error"))
        return problems

    def _own(self, problems: Iterable[Problem]) -> Iterable[Problem]:
        return problems if self._thorough else filter(is_miscount, problems)

    def _remarks(self, remarks: Iterable[Problem]) -> list[Problem]:
        return self.remarks.wanted(remarks, self.record_line)

    def _code_page_remarks(self, line: bytes, record: R | None) -> list[Problem]:
        if self.dialect.encoding or "code-page" in self.remarks.reported:
            return []
        texts = [line]
        if record is not None and record._layout.is_binary:
            leaves = (leaf for leaf, _ in self.chooser.codec(type(record)).texts(line))
            plain = (leaf for leaf in leaves if not (leaf.codec.is_stored or leaf.links))
            texts = [line[leaf.offset : leaf.offset + leaf.size] for leaf in plain]
        elif record is None and self.format.is_framed:
            return []
        with suppress(DecodeError):  # That is among the record's faults.
            if any(self.dialect.to_text(text)[1] == WINDOWS for text in texts):
                self.remarks.warn_of_code_page()
                return self._remarks([CODE_PAGE])
        return []
