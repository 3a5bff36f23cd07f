"""Fixed records in which some fields hold bytes, so that the record is not text as a whole."""

from contextlib import suppress

from ..problems import DecodeError, Problem
from .codecs import Misfit
from .dialect import UTF8, Dialect, refuse_ebcdic
from .fixed import FixedCodec
from .lines import Cut, to_bytes
from .links import ABSENT
from .sourced import Line, R
from .storage import Stored
from .tables import Leaf


class BinaryCodec(FixedCodec[R]):
    """Widths count bytes. Text may be padded with zero bytes as well as blanks."""

    def remarks(self, line: Line) -> list[Problem]:
        return []

    def _cut(self, line: Line) -> Cut:
        data, size = as_bytes(line, self.dialect), self.shape.size
        if len(data) < size or (len(data) > size and not self.dialect.may_run_on):
            raise DecodeError(Problem("length", "", str(len(data)), f"a record of {size} bytes"))
        if not self.dialect.encoding:
            pairs = zip(self.shape.leaves, self._slices, strict=True)
            refuse_ebcdic(b"".join(data[part] for leaf, part in pairs if not leaf.codec.is_stored))
        texts, problems = [], []
        for leaf in self.shape.leaves:
            try:
                texts.append(text_in(leaf, data, self.dialect))
            except DecodeError as error:
                texts.append("")
                if not (leaf.links and (leaf.links.alternative or leaf.links.when)):
                    fault = error.problem
                    problems.append(leaf.problem(fault.code, fault.value, fault.expected))
        return Cut(self.shape, texts, problems)

    def _encode(self, record: R) -> bytes:
        pivot, kept = self.dialect.year_pivot, self._kept_texts(record)
        line, source = record._source or (b"", self.dialect)
        encoding = self.dialect.encoding or source.encoding or UTF8
        blank = " ".encode(encoding)
        # In another code page the old bytes would mean something else.
        is_reused = bool(kept) and encoding == (source.encoding or UTF8)
        data = bytearray(as_bytes(line, source) if is_reused else blank * self.shape.size)
        written: list[tuple[Leaf, object, bytes]] = []
        rows = zip(self.shape.leaves, self._slices, self._values(record), strict=True)
        for at, (leaf, part, value) in enumerate(rows):
            if value is ABSENT or (is_reused and leaf.holds(kept[at], value, pivot)):
                continue
            if value is None and self._overlaps and not is_reused and not leaf.codec.is_stored:
                continue
            if leaf.is_alternative and written and self._reads(leaf, data, value):
                continue
            data[part] = packed = _packed(leaf, value, pivot, encoding)
            written.append((leaf, value, packed))
        for leaf, value, packed in written if self._overlaps else ():
            # Two views may spell one value differently, as packed signs C and F do.
            if not data.startswith(packed, leaf.offset) and not self._reads(leaf, data, value):
                expected = "a value that agrees with the fields it overlaps"
                raise leaf.refusal("overlap", value, expected)
        return bytes(data)

    def _reads(self, leaf: Leaf, data: bytearray, value: object) -> bool:
        with suppress(DecodeError):
            text = text_in(leaf, bytes(data), self.dialect)
            return leaf.holds(text, value, self.dialect.year_pivot)
        return False


def as_bytes(line: Line, dialect: Dialect) -> bytes:
    return line.encode(dialect.encoding or UTF8, "replace") if isinstance(line, str) else line


def text_in(leaf: Leaf, data: bytes, dialect: Dialect) -> str:
    """The text of one field of a record whose widths count bytes."""
    part = data[leaf.offset : leaf.offset + leaf.size]
    if isinstance(leaf.codec, Stored):
        return leaf.codec.unpack(part) if len(part) == leaf.size else ""
    if not leaf.is_alternative:
        part = part.rstrip(b"\0")
    return dialect.to_text(part)[0]


def _packed(leaf: Leaf, value: object, pivot: int, encoding: str) -> bytes:
    text = leaf.encode(value, pivot, may_break=True)
    if isinstance(leaf.codec, Stored):
        try:
            return leaf.codec.pack(text, leaf.size, " ".encode(encoding))
        except Misfit as misfit:
            raise leaf.refusal(misfit.code, value, misfit.expected) from None
    extra = len(to_bytes(text, encoding, leaf)) - len(text)
    if len(text) + extra > leaf.size:
        raise leaf.refusal("too-long", value, f"at most {leaf.size} bytes in {encoding}")
    return leaf.codec.fill(leaf.size - extra, text).encode(encoding)
