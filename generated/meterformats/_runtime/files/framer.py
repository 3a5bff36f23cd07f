"""All that a writer puts round its records: line ends, length prefixes, titles and padding."""

import codecs
import re
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..problems import EncodeError, Problem
from ..text import Record
from ..text.dialect import UTF8
from ..text.lines import to_bytes
from ..text.sourced import Source
from .asides import Role
from .format import Options
from .joining import folded
from .margins import margins_of

if TYPE_CHECKING:
    from .lines import LineFormat


class Framer:
    """Follows the caller's options, then the file of the first record's `source`, then the spec."""

    def __init__(self, format: "LineFormat[Any]", options: Options, source: Source | None) -> None:
        self._format = format
        self._form = form = source[1].form if source else None
        dialect = format.dialect(options)
        if source and form:
            encoding = options.encoding or form.encoding
            delimiter = options.delimiter or source[1].delimiter
            dialect = replace(
                dialect, encoding=encoding, delimiter=delimiter, is_padded=source[1].is_padded
            )
        self.encoding = dialect.encoding
        self._is_wide = len("\n".encode(self.encoding or UTF8)) > 1
        if self._is_wide and not (form and form.encoding == self.encoding):
            raise ValueError(f"cannot write {self.encoding}: an ASCII character must take one byte")
        self._coding = UTF8 if self._is_wide else self.encoding or UTF8
        self._terminator = self._bytes(format.terminator)
        self._keeps_ends = form is not None and options.line_end is None
        line_end = format.line_end if options.line_end is None else options.line_end
        self._line_end = self._bytes(line_end)
        if form and self._keeps_ends:
            self._line_end = self.kept(form.line_end).removeprefix(self._terminator)
        self._end = self._terminator + self._line_end
        if not self._end and not format.is_fixed and not format.length_prefix:
            raise ValueError("delimited records need a line end")
        if format.is_fixed:
            is_parted = bool(self._line_end or (format.length_prefix and format.length_prefix.size))
            dialect = replace(dialect, may_stop_early=form is not None and is_parted)
        self.dialect = replace(dialect, encoding=UTF8) if self._is_wide else dialect
        self._mark = self._bytes(format.line_end.strip("\r\n"))
        self._is_plain = not (format.length_prefix or format.continuation or self._mark)
        self._room = format.max_line - len(self._terminator) if format.max_line else sys.maxsize

    def recoding(self, write: Callable[[bytes], object]) -> Callable[[bytes], object]:
        """A file in a wide encoding is put together in UTF-8."""
        if not self._is_wide:
            return write
        decoder = codecs.getincrementaldecoder(UTF8)()
        return lambda data: write(decoder.decode(data).encode(self.encoding))

    def opening(self) -> bytes:
        if self._form is None:
            return b"".join(map(self.aside, self._format.asides.opening()))
        opening = self._form.opening
        has_mark = self._coding == UTF8
        return self.kept(opening if has_mark else opening.removeprefix(codecs.BOM_UTF8))

    def aside(self, text: str) -> bytes:
        return self._prefixed(self._bytes(text)) + self._line_end

    def role_of(self, line: bytes) -> Role:
        delimiter = "" if self._format.is_fixed else self.dialect.delimiter
        return self._format.asides.role_of(self._text(line), delimiter)

    def lines_in(self, data: bytes) -> list[str]:
        return self._text(data).splitlines()

    def kept(self, data: bytes) -> bytes:
        """Bytes from the file that was read, in the encoding and with the line ends of this."""
        form = self._form
        if form is None or not data:
            return b""
        read_as = UTF8 if form.recoded else form.encoding or UTF8
        if not self._keeps_ends:
            text = re.sub("\r\n|[\r\n\x85]", "\n", data.decode(read_as, "replace"))
            return self._line_end.join(map(self._bytes, text.split("\n")))
        return data if read_as == self._coding else self._bytes(data.decode(read_as, "replace"))

    def lengthened(self, line: bytes, length: int) -> bytes:
        """A record that its length tells is filled up to that."""
        return line.ljust(length, self._bytes(" ")) if length and self._format.is_fixed else line

    def leaves_alone(self, lines: list[bytes]) -> bool:
        """Whether `framed` would give each of them as it is."""
        return self._is_plain and max(map(len, lines)) <= self._room

    def framed(self, record: Record, line: bytes, length: int) -> bytes:
        """The record as it stands in the file, without its end."""
        line = self.lengthened(line, length) if length else line
        if self._is_plain and len(line) <= self._room:
            return line
        format, written = self._format, margins_of(record).written
        if self._mark and self._mark in line:
            expected = f"text without {format.line_end.strip()!r}, which ends a record"
            raise EncodeError(Problem("line-end", "", "one", expected))
        if written and self._keeps_ends and record._source and record._source[0] == line:
            return written
        lines = [line]
        width = format.max_line - len(self._terminator)
        if format.continuation and format.max_line:
            delimiter = b"" if format.is_fixed else self._bytes(self.dialect.delimiter)
            lines = folded(line, width, delimiter, self._bytes(format.continuation))
        is_unchanged = self._form and record._source and record._source[0] == line
        if format.max_line and (longest := max(map(len, lines))) > width and not is_unchanged:
            expected = f"at most {width} characters"
            raise EncodeError(Problem("line-too-long", "", str(longest), expected))
        return self._end.join(map(self._prefixed, lines))

    def end_of(self, record: Record) -> bytes:
        """What parts it from the next. The last line of a file may have had no line end."""
        end = margins_of(record).end if self._keeps_ends else None
        if end and end.rstrip(b" ") not in (b"", self._terminator):
            return self.kept(end)
        return self._end

    def closing(self, last: Record | None, records: int) -> bytes:
        """All that follows the last record."""
        format = self._format
        if last is not None and self._keeps_ends:
            margins = margins_of(last)
            is_padded_rightly = margins.records == records or not format.asides.blocking
            if margins.closing is not None and is_padded_rightly:
                return self.kept(margins.closing)
        asides = format.asides.closing(records, format.longest)
        closing = (b"" if last is None else self._end) + b"".join(map(self.aside, asides))
        return closing if format.last_line_end else closing.removesuffix(self._line_end)

    def _prefixed(self, line: bytes) -> bytes:
        prefix = self._format.length_prefix
        return prefix.write(len(line), self._coding) + line if prefix else line

    def _bytes(self, text: str) -> bytes:
        return to_bytes(text, self._coding)

    def _text(self, data: bytes) -> str:
        return data.decode(self._coding, "replace")
