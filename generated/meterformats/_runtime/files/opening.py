"""What the start of a file shows: its encoding, titles and dialect, and where records end."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Generic

from ..problems import DecodeError, Problem
from ..text import Code, Dialect, Text
from ..text.dialect import UTF8, Form, refuse_ebcdic
from .blocks import Blocks
from .choosing import Chooser, R
from .first_line import delimiter_of, is_padded, names_columns
from .format import Options
from .framing import Buffer, Frames, by_mark, by_prefix, by_size, end_after
from .sources import Content

if TYPE_CHECKING:
    from .lines import LineFormat

_NEXT_LINE = "\x85"  # EBCDIC's own line end
_TRIED = 10  # Records enough to show that a line was not cut in the wrong places.


class Opening(Generic[R]):
    """`blocks` gives the lines, unless the records end in some other way: then `frames` does."""

    def __init__(self, format: "LineFormat[R]", options: Options, stream: object) -> None:
        self._format = format
        self.dialect = format.dialect(options)
        self.content = content = Content(stream, self.dialect.encoding, raw=format.is_framed)
        self.remarks = [*content.remarks]
        may_stop_early = self.dialect.may_stop_early or format.is_fixed
        self.dialect = replace(
            self.dialect, encoding=content.encoding, may_stop_early=may_stop_early
        )
        titles = format.asides.titles_in(content.head, content.encoding, self._is_record)
        self.title_lines = len(titles)
        self._mark = self._record_mark()
        self.blocks = Blocks(content, self._width(), skipped=sum(map(len, titles)))
        if not format.is_fixed:
            self._read_first_line(options)
            self.dialect = replace(
                self.dialect, is_padded=is_padded(self._body, self.dialect, format)
            )
        self.line_end = self._line_end()
        if format.keep_form and options.keeps_form:
            opening = content.mark + content.head[: self.blocks.skipped]
            end = format.terminator.encode() + self.line_end
            form = Form(content.original, opening, end, recoded=content.recoded)
            self.dialect = replace(self.dialect, form=form)
        self.chooser = self._chooser(self.dialect)
        self.buffer: Buffer | None = None
        if format.is_framed or self._mark:
            self.buffer = Buffer(chain([self._body], content.rest))

    def frames(self) -> Frames:
        format, buffer = self._format, self.buffer
        assert buffer
        prefix = format.length_prefix
        if prefix and prefix.size:
            return by_prefix(buffer, prefix, self.dialect.encoding or UTF8, self.line_end)
        if self._mark:
            return by_mark(buffer, self._mark)

        size_at, gap = partial(self._size_at, self.chooser), prefix.gap if prefix else 0
        return by_size(buffer, size_at, format.longest, self.line_end, gap)

    @property
    def _body(self) -> bytes:
        return self.content.head[self.blocks.skipped :]

    def _chooser(self, dialect: Dialect) -> Chooser[R]:
        format = self._format
        return Chooser(format.records, dialect, format.opening_record, format.is_framed)

    def _size_at(self, chooser: Chooser[R], window: bytes) -> int:
        try:
            return self._format.width or chooser.size_at(window)
        except DecodeError:
            if not self.dialect.encoding:
                refuse_ebcdic(window)
            raise

    def _record_mark(self) -> bytes:
        """What ends a record, if that is no ordinary line end."""
        head, stated = self.content.head, self._format.line_end.strip("\r\n")
        if self.content.recoded and b"\n" not in head and _NEXT_LINE.encode() in head:
            stated = stated or _NEXT_LINE
        return b"" if self._format.is_framed else stated.encode(self.dialect.encoding or UTF8)

    def _width(self) -> int:
        """The length of every record, if they may lie back to back."""
        format, head = self._format, self.content.head
        if not format.width or self.dialect.may_run_on or self._mark or format.is_framed:
            return 0
        body = head.rstrip(b"\r\n\x1a")
        if not format.line_end or not head[len(body) :].strip(b"\x1a"):
            return format.width
        # One long line, unless an editor has put a line end after records that had none.
        starts = range(0, min(len(body), _TRIED * format.width), format.width)
        may_be_several = b"\n" not in body and b"\r" not in body and format.line_end_required
        pieces = (body[at : at + format.width] for at in starts)
        return format.width if may_be_several and all(map(self._is_record, pieces)) else 0

    def _is_record(self, line: bytes) -> bool:
        """Whether it decodes, and not just because text fields take anything."""
        with suppress(DecodeError):
            chooser = self._chooser(self.dialect)
            cls = chooser.choose(line)
            codec = chooser.codec(cls)
            codec.decode(line)
            typed = (text for leaf, text in codec.texts(line) if not _takes_anything(leaf.codec))
            return bool(cls._match.field) or any(typed)
        return False

    def _read_first_line(self, options: Options) -> None:
        format, blocks = self._format, self.blocks
        line = blocks.first_line.partition(self._mark)[0] if self._mark else blocks.first_line
        if not options.delimiter:
            found = delimiter_of(line, self.dialect, format)
            if found != self.dialect.delimiter and not format.delimiter_at:
                expected = repr(self.dialect.delimiter)
                self.remarks.append(Problem("delimiter", "", repr(found), expected))
            self.dialect = replace(self.dialect, delimiter=found)
        titles = self.content.head[: blocks.skipped].splitlines()
        if titles:
            names_columns(titles[-1], self.dialect, format)  # It refuses another order.
        if names_columns(line, self.dialect, format) and blocks.skip_first_line():
            self.title_lines += 1
            found = "the names of columns, which are skipped"
            remark = Problem("column-names", "", found, "a record", severity="warning")
            self.remarks.append(replace(remark, line=self.title_lines))

    def _line_end(self) -> bytes:
        """What follows the first record."""
        format, body, encoding = self._format, self._body, self.dialect.encoding or UTF8
        if self._mark:
            first = next(by_mark(Buffer(iter([body])), self._mark), (b"", None))
            return first[1] or format.line_end.encode(encoding)
        if not format.is_framed:
            is_known = self.blocks.line_end or self.blocks.is_unbroken
            return (self.blocks.line_end if is_known else format.line_end).encode()
        if not format.line_end and (format.line_end_required or format.length_prefix):
            return b""
        try:
            if prefix := format.length_prefix:
                size = prefix.room + prefix.read(body[: prefix.room], encoding)
            else:
                size = self._size_at(self._chooser(self.dialect), body[: format.longest])
        except DecodeError:
            return b""  # Reading the record will say so.
        marks = [format.line_end.encode(encoding)] if format.line_end.strip("\r\n") else []
        return end_after(body, size, [*marks, *_line_ends(encoding)], bool(format.line_end))


def _takes_anything(codec: object) -> bool:
    return isinstance(codec, Text | Code)


def _line_ends(encoding: str) -> Iterator[bytes]:
    """A transfer may add ASCII's line ends to EBCDIC records."""
    yield from (end.encode(encoding) for end in ("\r\n", "\n"))
    if "\n".encode(encoding) != b"\n":
        yield from (_NEXT_LINE.encode(encoding), b"\r\n", b"\n")
