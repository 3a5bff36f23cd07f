"""Cuts a file into records where line ends do not: by a mark, a length prefix, or their sizes.

Each function yields a record and the bytes that end it. `None` for those marks a last record
that the file cuts short.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from ..problems import DecodeError, EncodeError, Problem
from .blocks import MAX_LINE
from .sources import END_MARK

Frames = Iterator[tuple[bytes, bytes | None]]
_TRAILING = b"\r\n" + END_MARK
_BREAKS = re.compile(rb"[\r\n]{0,8}")


@dataclass(frozen=True, slots=True)
class LengthPrefix:
    """`size` bytes that state a length, then `gap` zeros. If `inclusive`, both are counted.

    With a size of 0 there are only the zeros, and each record's type tells its length.
    """

    size: int
    _: KW_ONLY
    form: Literal["big", "little", "digits"] = "big"
    gap: int = 0
    inclusive: bool = False

    @property
    def room(self) -> int:
        return self.size + self.gap

    def read(self, data: bytes, encoding: str) -> int:
        """The length of the record that follows."""
        stated = data[: self.size]
        if self.form != "digits":
            length = int.from_bytes(stated, self.form)
        else:
            text = stated.decode(encoding, "replace").lstrip(" ")
            length = int(text) if text.isascii() and text.isdigit() else -1
        length -= self.room * self.inclusive
        if not 0 <= length <= MAX_LINE or any(data[self.size :]):
            code = "line-too-long" if length > MAX_LINE else "length"
            expected = f"a length prefix for at most {MAX_LINE:,} bytes"
            raise DecodeError(Problem(code, "", f"0x{data.hex().upper()}", expected))
        return length

    def write(self, length: int, encoding: str) -> bytes:
        if not self.size:
            return bytes(self.gap)
        stated = length + self.room * self.inclusive
        if stated >= (10 if self.form == "digits" else 256) ** self.size:
            expected = f"a record whose length fits {self.size} bytes"
            raise EncodeError(Problem("line-too-long", "", str(length), expected))
        if self.form == "digits":
            return str(stated).zfill(self.size).encode(encoding) + bytes(self.gap)
        return stated.to_bytes(self.size, self.form) + bytes(self.gap)


class Buffer:
    """Chunks, to be taken in pieces of any size. What is at hand is `data` from `at` on."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self.data = b""
        self.at = 0

    def peek(self, size: int) -> bytes:
        while len(self.data) - self.at < size and self._read():
            pass
        return self.data[self.at : self.at + size]

    def take(self, size: int) -> bytes:
        data = self.peek(size)
        self.at += len(data)
        return data

    def find(self, mark: bytes) -> int:
        """How far off the next `mark` is; -1 if the data ends first."""
        while (found := self.data.find(mark, self.at)) < 0:
            if len(self.data) - self.at > MAX_LINE or not self._read():
                break
        distance = (len(self.data) if found < 0 else found) - self.at
        if distance > MAX_LINE:
            expected = f"{mark.decode('latin-1')!r} within {MAX_LINE:,} bytes"
            raise DecodeError(Problem("line-too-long", "", "none", expected))
        return -1 if found < 0 else distance

    def _read(self) -> bool:
        chunk = next(self._chunks, None)
        if chunk is not None:
            self.data, self.at = self.data[self.at :] + chunk, 0
        return chunk is not None


def by_mark(buffer: Buffer, mark: bytes) -> Frames:
    """Line ends after the mark belong to it."""
    while (size := buffer.find(mark)) >= 0:
        line = buffer.take(size)
        breaks = _BREAKS.match(buffer.peek(len(mark) + 8), len(mark))
        assert breaks
        yield line, buffer.take(breaks.end())
    if rest := buffer.peek(MAX_LINE).rstrip(_TRAILING):
        yield buffer.take(len(rest)), None


def by_prefix(buffer: Buffer, prefix: LengthPrefix, encoding: str, end: bytes) -> Frames:
    while head := buffer.peek(prefix.room):
        if len(head) < prefix.room:
            if not head.strip(_TRAILING):
                return
            raise _truncated(len(head), f"a length prefix of {prefix.room} bytes")
        length = prefix.read(buffer.take(prefix.room), encoding)
        if len(line := buffer.take(length)) < length:
            raise _truncated(len(line), f"a record of {length} bytes")
        yield line, _take_end(buffer, end)


def by_size(
    buffer: Buffer, size_at: Callable[[bytes], int], longest: int, end: bytes, gap: int = 0
) -> Frames:
    """`size_at` tells the length of the record that some bytes start with, after `gap` zeros."""
    while window := buffer.peek(gap + longest):
        if len(window) < min(gap + longest, 4) and not window.strip(_TRAILING):
            return
        if any(zeros := buffer.take(gap)):
            expected = f"{gap} zero bytes before the record"
            raise DecodeError(Problem("length", "", f"0x{zeros.hex().upper()}", expected))
        size = size_at(window[gap:])
        if len(line := buffer.take(size)) < size:
            raise _truncated(len(line), f"a record of {size} bytes")
        yield line, _take_end(buffer, end)


def end_after(head: bytes, size: int, ends: Sequence[bytes], is_expected: bool) -> bytes:
    """What follows a first record of `size` bytes. One byte could be the next record's own."""
    for end in ends:
        rest = head[size + len(end) :]
        is_borne_out = is_expected or len(end) > 1 or not rest or rest.startswith(end, size)
        if head.startswith(end, size) and is_borne_out:
            return end
    return b""


def _take_end(buffer: Buffer, end: bytes) -> bytes:
    found = buffer.take(len(end))
    if found and found != end:
        # All later records would be cut in the wrong places.
        expected = "a line end after the record"
        raise DecodeError(Problem("length", "", f"0x{found.hex().upper()}", expected))
    return found


def _truncated(size: int, expected: str) -> DecodeError:
    found = f"{size} and then the end of the file, which seems cut short"
    return DecodeError(Problem("truncated", "", found, expected))
