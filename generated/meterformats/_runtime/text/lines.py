"""What fixed-width and delimited lines have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Generic, cast

from ..problems import DecodeError, EncodeError, Problem
from .counts import Counting
from .dialect import WINDOWS, Dialect
from .plans import Plans
from .shapes import Shape, value_at, with_value
from .sourced import Line, R, without_source
from .tables import Leaf


@dataclass(slots=True)
class Cut:
    """A line cut into one text for each leaf of its shape, and the faults seen in doing so."""

    shape: Shape
    texts: Sequence[str]
    problems: list[Problem] = field(default_factory=list)

    def values(self, pivot: int) -> tuple[list[object], list[Problem]]:
        """The value of each leaf, None where it cannot be read, and every problem."""
        if self.shape.linker:
            linked, faults = self.shape.linker.read(self.texts, pivot)
            return linked, self.problems + faults
        values: list[object] = []
        problems = self.problems.copy()
        for leaf, text in zip(self.shape.leaves, self.texts, strict=True):
            try:
                values.append(leaf.decode(text, pivot))
            except DecodeError as error:
                values.append(None)
                problems.append(error.problem)
        return values, problems


class LineCodec(ABC, Generic[R]):
    """Reads and writes one record type in one dialect. Lines come without their line end."""

    def __init__(self, cls: type[R], dialect: Dialect, pin: int | None = None) -> None:
        self.cls = cls
        self.dialect = dialect
        self.layout = layout = cls._layout
        self.counting = Counting(layout, pin)
        self.plan = Plans(cls, dialect, self.counting)
        self._pin = pin
        self._pinned = lru_cache(maxsize=32)(lambda count: type(self)(cls, dialect, count))
        self._readers = lru_cache(maxsize=8)(self._in_dialect)
        self._is_told = bool(layout.counted and layout.counted[-1].count_record)
        self._is_plain = not (self._is_told or layout.checksums)

    def pinned(self, count: int) -> "LineCodec[R]":
        """The codec for lines whose last repeat has the `count` that an earlier record gave."""
        return self._pinned(count)

    def _reader(self, dialect: Dialect) -> "LineCodec[R]":
        """The codec that read a record, whose file may have had another dialect."""
        return self if dialect is self.dialect else self._readers(dialect)

    def _in_dialect(self, dialect: Dialect) -> "LineCodec[R]":
        return type(self)(self.cls, dialect)

    def size_of(self, line: Line) -> int:
        """The length that a fixed record must have, by the counts that it starts with."""
        return self.layout.size

    def decode(self, line: Line) -> R:
        record = self.decode_natively(line)
        if record is None:
            record, problems = self._decode(line)
            if problems:
                raise DecodeError(problems[0])
        return record

    def decode_lenient(self, line: Line) -> tuple[R, list[Problem]]:
        """The record, with None in each field that cannot be read, and the problems."""
        record = self.decode_natively(line)
        return self._decode(line) if record is None else (record, [])

    def encode(self, record: R) -> bytes:
        """Fields that still hold what was decoded keep their spelling."""
        if self._is_plain:
            return self._encode_either_way(record)
        if self._is_told:
            count = self.counting.held(record)[-1]
            if count != self._pin:
                return self.pinned(count).encode(record)
            if record._source and self._cut_line(record._source[0]).problems:
                record = without_source(record)
        return self._encode_either_way(self._without_stale_checksums(record))

    def _without_stale_checksums(self, record: R) -> R:
        if not (self.layout.checksums and record._source):
            return record
        line, dialect = record._source
        original = line.encode(dialect.encoding or "utf-8") if isinstance(line, str) else line
        if self._encode_either_way(record) != original:
            before = self._reader(dialect).decode_lenient(line)[0]
            for leaf in self.layout.checksums:
                if value_at(record, leaf.path) == value_at(before, leaf.path):
                    record = with_value(record, leaf.path, None)
        return record

    def _encode_either_way(self, record: R) -> bytes:
        line, dialect = record._source or (None, self.dialect)
        if dialect is self.dialect or (dialect.extends_ascii and dialect.splits_like(self.dialect)):
            return self._encode_natively(record, line) or self._encode_unambiguously(record)
        return self._encode_unambiguously(record)

    def _encode_unambiguously(self, record: R) -> bytes:
        """Windows-1252 text such as `Ã©` is also UTF-8, and would be read back as that."""
        data = self._encode(record)
        is_text = not self.layout.is_binary
        if record._source and is_text and not self.dialect.encoding and not data.isascii():
            line, dialect = record._source
            if dialect.to_text(line)[1] == WINDOWS and self.dialect.to_text(data)[1] != WINDOWS:
                found = "Windows-1252 text that would be read back as UTF-8"
                raise EncodeError(Problem("encoding", "", found, "the encoding to be named"))
        return data

    def texts(self, line: Line) -> list[tuple[Leaf, str]]:
        """Each field that is there with its text, trimmed and without quotes."""
        cut = self._cut_line(line)
        pairs: Iterable[tuple[Leaf, str]] = zip(cut.shape.leaves, cut.texts, strict=True)
        if cut.shape.linker:
            absent = cut.shape.linker.absent(cut.texts, self.dialect.year_pivot)
            pairs = (pair for at, pair in enumerate(pairs) if at not in absent)
        return [(leaf, leaf.codec.trim(text)) for leaf, text in pairs]

    @abstractmethod
    def remarks(self, line: Line) -> list[Problem]:
        """Where a line that decodes departs from its standard."""

    @abstractmethod
    def _cut(self, line: Line) -> Cut: ...

    @abstractmethod
    def _blank(self, problem: Problem) -> Cut:
        """What is left of a line that cannot be cut at all."""

    @abstractmethod
    def _encode(self, record: R) -> bytes: ...

    @abstractmethod
    def decode_natively(self, line: Line) -> R | None:
        """None where the C path is missing, or leaves this line to Python."""

    @abstractmethod
    def _encode_natively(self, record: R, source: Line | None) -> bytes | None: ...

    def _cut_line(self, line: Line) -> Cut:
        try:
            return self._cut(line)
        except DecodeError as error:
            return self._blank(error.problem)

    def _decode(self, line: Line) -> tuple[R, list[Problem]]:
        cut = self._cut_line(line)
        values, problems = cut.values(self.dialect.year_pivot)
        record = cast(R, cut.shape.build(self.cls, values))
        if not cut.problems:
            record._source = line, self.dialect
        return record, problems


def to_bytes(text: str, encoding: str, leaf: Leaf | None = None) -> bytes:
    try:
        return text.encode(encoding)
    except UnicodeEncodeError as error:
        expected = f"text that {encoding} can hold"
        if leaf:
            raise leaf.refusal("encoding", text, expected) from None
        found = f"U+{ord(text[error.start]):04X}"
        raise EncodeError(Problem("encoding", "", found, expected)) from None
