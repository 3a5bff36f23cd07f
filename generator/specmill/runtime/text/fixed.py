"""Fixed-width lines.

Writers of UTF-8 disagree on whether a width counts bytes or characters. Lines are held here as
strings of units: one unit for each character, or where bytes are counted, for each byte.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from ..problems import DecodeError, Problem
from .counts import Counts
from .dialect import UTF8, Dialect
from .lines import Cut, LineCodec, to_bytes
from .links import ABSENT
from .numbers import Number
from .sourced import Line, R
from .tables import Leaf

_BYTES = "latin-1"


class FixedCodec(LineCodec[R]):
    """For the lines whose varying repeats, if there are any, have these `counts`."""

    def __init__(
        self, cls: type[R], dialect: Dialect, pin: int | None = None, counts: Counts = ()
    ) -> None:
        super().__init__(cls, dialect, pin)
        self.counts = counts
        self.shape = shape = self.counting.shape(counts)
        self._slices = [slice(leaf.offset, leaf.offset + leaf.size) for leaf in shape.leaves]
        self._overlaps = shape.overlaps
        # Those of a varying record are kept by its VaryingCodec.
        self._plan = None if counts else self.plan(())

    def remarks(self, line: Line) -> list[Problem]:
        size = self.shape.size
        if len(line) == size and line.isascii() and self.dialect.extends_ascii:
            return []
        text, encoding = self.dialect.to_text(line)
        length = len(text.encode(UTF8, "replace") if encoding == UTF8 else text)
        if length == size or (len(text) > size and self.dialect.may_run_on):
            return []
        if len(text) == size:
            code, found = "multibyte", f"{length}, as UTF-8 takes several for some characters"
        elif length < size:
            code, found = "trimmed", f"{length}; the rest is taken as blank"
        else:
            code, found = "padded", str(length)
        return [Problem(code, "", found, f"{size} bytes", severity="warning")]

    def decode_natively(self, line: Line) -> R | None:
        return self._plan.decode(line) if self._plan else None

    def _encode_natively(self, record: R, source: Line | None) -> bytes | None:
        return self._plan.encode(record, source) if self._plan else None

    def _blank(self, problem: Problem) -> Cut:
        return Cut(self.shape, [""] * len(self._slices), [problem])

    def _cut(self, line: Line) -> Cut:
        text, encoding = self.dialect.to_text(line)
        return self._cut_bytes(text) if self._counts_bytes(text, encoding) else self._slice(text)

    def _counts_bytes(self, text: str, encoding: str) -> bool:
        """The length tells, unless blanks were trimmed; then only one way may make sense."""
        size = self.shape.size
        if encoding != UTF8 or text.isascii() or len(text) == size:
            return False
        length = len(_units(text))
        if length == size and (text.endswith(" ") or not self.dialect.may_stop_early):
            return True
        pivot = self.dialect.year_pivot
        by_bytes, byte_faults = self._cut_bytes(text).values(pivot)
        by_characters, character_faults = self._slice(text).values(pivot)
        if byte_faults or character_faults:
            return len(byte_faults) <= len(character_faults)
        if length == size or by_bytes == by_characters:
            return True
        at = next(index for index, character in enumerate(text) if not character.isascii())
        found = f"{length} bytes, with a UTF-8 character of several bytes that may count as one"
        leaf = self._leaf_at(at)
        path, position = (leaf.path, leaf.position) if leaf else ("", f"byte {at + 1}")
        raise DecodeError(Problem("multibyte", path, found, f"a line of {size} bytes", position))

    def _slice(self, units: str) -> Cut:
        cut = Cut(self.shape, [units[part] for part in self._slices])
        size, length = self.shape.size, len(units)
        if length == size or (length > size and self.dialect.may_run_on):
            return cut
        if length < size and self.dialect.may_stop_early:
            leaf = self._leaf_at(length)
            if leaf and _is_cut_number(leaf, text := units[leaf.offset :]):
                expected = f"a number that ends at byte {leaf.offset + leaf.size}"
                cut.problems.append(leaf.problem("length", text, f"{expected}, not a line end"))
        elif not self.dialect.may_stop_early or units[size:].strip(" "):
            cut.problems.append(Problem("length", "", str(length), f"a record of {size} bytes"))
        return cut

    def _cut_bytes(self, text: str) -> Cut:
        cut = self._slice(_units(text))
        texts = []
        for leaf, units in zip(self.shape.leaves, cut.texts, strict=True):
            try:
                texts.append(_text(units))
            except UnicodeDecodeError:
                texts.append("")
                found = "one cut in two by the edge of the field"
                expected = "whole UTF-8 characters"
                cut.problems[:] = [known for known in cut.problems if known.field != leaf.path]
                cut.problems.append(Problem("multibyte", leaf.path, found, expected, leaf.position))
        return replace(cut, texts=texts)

    def _leaf_at(self, offset: int) -> Leaf | None:
        leaves = self.shape.leaves
        return next((leaf for leaf in leaves if 0 <= offset - leaf.offset < leaf.size), None)

    def _encode(self, record: R) -> bytes:
        before, encoding, counts_bytes = self._starting_point(record)
        size, pivot = self.shape.size, self.dialect.year_pivot
        units = list(before.ljust(size))
        written: list[tuple[Leaf, object, str]] = []
        rows = zip(self.shape.leaves, self._slices, self._values(record), strict=True)
        for leaf, part, value in rows:
            if value is ABSENT:
                continue
            kept = before[part]
            if record._source and leaf.holds(_text(kept) if counts_bytes else kept, value, pivot):
                continue
            if value is None and self._overlaps and not record._source:
                continue
            if leaf.is_alternative and leaf.holds("".join(units[part]), value, pivot):
                continue  # Another view has written it, in a spelling of its own.
            text = leaf.encode(value, pivot)
            if not text.isascii():
                encoded = to_bytes(text, encoding, leaf)
                text = encoded.decode(_BYTES) if counts_bytes else text
                if len(text) > leaf.size:
                    raise leaf.refusal("too-long", value, f"at most {leaf.size} bytes in UTF-8")
            units[part] = text = leaf.codec.fill(leaf.size, text)
            written.append((leaf, value, text))
        line = "".join(units)
        if self._overlaps:
            _check_overlaps(line, written, pivot)
        # Only the full length says beyond doubt whether bytes or characters were counted.
        if self.dialect.may_stop_early and record._source and (line.isascii() or not written):
            line = line.rstrip(" ").ljust(len(before))
        elif not self.dialect.may_run_on:
            line = line[:size]
        return line.encode(_BYTES) if counts_bytes else to_bytes(line, encoding)

    def _values(self, record: R) -> list[object]:
        values = self.counting.values(record, self.counts)
        if linker := self.shape.linker:
            return linker.unlinked(values, self._kept_texts(record), self.dialect.year_pivot)
        return values

    def _kept_texts(self, record: R) -> Sequence[str]:
        """The text of each leaf in the line that the record was read from."""
        if not record._source:
            return ()
        line, dialect = record._source
        return self._reader(dialect)._cut_line(line).texts

    def _in_dialect(self, dialect: Dialect) -> "FixedCodec[R]":
        return type(self)(self.cls, dialect, counts=self.counts)

    def _starting_point(self, record: R) -> tuple[str, str, bool]:
        """The units that the record was read from, the encoding, and whether bytes count."""
        encoding = self.dialect.encoding or UTF8
        if record._source is None:
            return "", encoding, encoding == UTF8
        line, dialect = record._source
        text, read_as = dialect.to_text(line)
        encoding = self.dialect.encoding or read_as
        if text.isascii():
            return text, encoding, encoding == UTF8
        counted_bytes = cast(FixedCodec[R], self._reader(dialect))._counts_bytes(text, read_as)
        if encoding == read_as:
            return _units(text) if counted_bytes else text, encoding, counted_bytes
        if (
            not counted_bytes
            and len(text.encode(encoding, "ignore")) == len(text)
            and encoding != UTF8
        ):
            return text, encoding, False
        # Widths may differ in another encoding, so the fields that they hang on are written anew.
        units = _units(text) if counted_bytes else text
        return "".join(c if c.isascii() else " " for c in units), encoding, encoding == UTF8


def _units(text: str) -> str:
    return text.encode(UTF8, "surrogatepass").decode(_BYTES)


def _text(units: str) -> str:
    return units if units.isascii() else units.encode(_BYTES).decode(UTF8)


def _is_cut_number(leaf: Leaf, text: str) -> bool:
    """Trimming blanks cannot end a line inside a number that is aligned to the right."""
    codec = leaf.codec
    if not isinstance(codec, Number) or codec.align == "left" or not text.strip(" "):
        return False
    return len(text) < leaf.size - (codec.sign == "trailing")


def _check_overlaps(line: str, written: list[tuple[Leaf, object, str]], pivot: int) -> None:
    for leaf, value, text in written:
        now = line[leaf.offset : leaf.offset + leaf.size]
        if now != text and not (leaf.is_alternative and leaf.holds(now, value, pivot)):
            raise leaf.refusal("overlap", value, "a value that agrees with the fields it overlaps")
