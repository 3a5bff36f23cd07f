"""Fixed records with repeats of varying length: one fixed codec for each set of counts."""

from functools import lru_cache

from ..problems import DecodeError, Problem
from .binary import BinaryCodec, as_bytes, text_in
from .counts import Counts
from .dialect import UTF8, Dialect
from .fixed import FixedCodec
from .lines import Cut, LineCodec
from .sourced import Line, R, without_source


class VaryingCodec(LineCodec[R]):
    def __init__(self, cls: type[R], dialect: Dialect, pin: int | None = None) -> None:
        super().__init__(cls, dialect, pin)
        self._shaped = lru_cache(maxsize=128)(self._make)

    def _make(self, counts: Counts) -> FixedCodec[R]:
        kind = BinaryCodec if self.layout.is_binary else FixedCodec
        return kind(self.cls, self.dialect, counts=counts)

    def size_of(self, line: Line) -> int:
        return self._codec_for(line, self.dialect).shape.size

    def remarks(self, line: Line) -> list[Problem]:
        return self._codec_for(line, self.dialect).remarks(line)

    def decode_natively(self, line: Line) -> R | None:
        try:
            plan = self.plan(self._read_counts(line, self.dialect))
        except DecodeError:
            return None
        return plan.decode(line) if plan else None

    def _codec_for(self, line: Line, dialect: Dialect) -> FixedCodec[R]:
        return self._shaped(self._read_counts(line, dialect))

    def _read_counts(self, line: Line, dialect: Dialect) -> Counts:
        """Widths count bytes, unless the counts can only be read by characters."""
        data, read, pivot = as_bytes(line, dialect), self.counting.read, dialect.year_pivot
        length, last = len(data), self.layout.counted[-1]
        if last.fills_line and not self.layout.is_binary and data.endswith(b" "):
            # Blanks that make no whole item are not one.
            spare = (length - self.layout.size) % last.stride
            length -= 0 if data[length - spare :].strip(b" ") else spare
        try:
            counts = read(lambda leaf: text_in(leaf, data, dialect), length, pivot)
        except DecodeError:
            if self.layout.is_binary or dialect.encoding not in ("", UTF8):
                raise
            text = dialect.to_text(line)[0]
            counts = read(lambda leaf: text[leaf.offset :][: leaf.size], len(text), pivot)
        return counts

    def _cut(self, line: Line) -> Cut:
        return self._codec_for(line, self.dialect)._cut(line)

    def _blank(self, problem: Problem) -> Cut:
        return self._shaped((0,) * len(self.layout.counted))._blank(problem)

    def _encode_natively(self, record: R, source: Line | None) -> bytes | None:
        counts = self.counting.held(record)
        if not self.counting.are_stated(record, counts) or self._is_resized(record, counts):
            return None
        plan = self.plan(counts)
        return plan.encode(record, source) if plan else None

    def _encode(self, record: R) -> bytes:
        counts = self.counting.held(record)
        is_resized = self._is_resized(record, counts)
        return self._shaped(counts)._encode(without_source(record) if is_resized else record)

    def _is_resized(self, record: R, counts: Counts) -> bool:
        return record._source is not None and self._read_counts(*record._source) != counts
