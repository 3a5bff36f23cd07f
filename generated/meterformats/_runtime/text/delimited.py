"""Delimited lines. A counted repeat gives a record type one shape for each count."""

from dataclasses import replace

from ..problems import DecodeError, Problem
from .codecs import Text
from .counts import Counts
from .dialect import UTF8, Dialect
from .lines import Cut, LineCodec, to_bytes
from .links import ABSENT
from .quoting import add_quotes, needs_quotes, split_fields
from .shapes import Shape
from .sourced import Line, R
from .tables import Leaf


class DelimitedCodec(LineCodec[R]):
    def __init__(self, cls: type[R], dialect: Dialect, pin: int | None = None) -> None:
        super().__init__(cls, dialect, pin)
        self._shape = self.counting.shape

    def remarks(self, line: Line) -> list[Problem]:
        written, contents = split_fields(self.dialect.to_text(line)[0], self.dialect)
        shape = self._shape(self._read_counts(contents))
        remarks = []
        for leaf in shape.leaves:
            if leaf.offset >= len(written):
                continue
            field, content = written[leaf.offset], contents[leaf.offset]
            if leaf.size and len(content) > leaf.size:
                remarks.append(leaf.problem("too-long", content, f"at most {leaf.size} characters"))
            if field == content:
                continue
            if field != field.strip(" "):
                if not (isinstance(leaf.codec, Text) and leaf.codec.may_be_padded):
                    expected = "no blanks round the value"
                    remarks.append(_warning(leaf.problem("padded", field, expected)))
            elif not self.dialect.quote:
                remarks.append(_warning(leaf.problem("quoted", field, "no quotes round the value")))
        if len(written) > shape.size:
            expected = f"no delimiter after field {shape.size}"
            remarks.append(_warning(Problem("trailing-delimiter", "", "one", expected)))
        return remarks

    def _read_counts(self, contents: list[str]) -> Counts:
        if not self.layout.counted:
            return ()

        def text_of(leaf: Leaf) -> str:
            return contents[leaf.offset] if leaf.offset < len(contents) else ""

        length, pivot = len(contents), self.dialect.year_pivot
        last = self.layout.counted[-1]
        if last.counter or contents[-1]:
            return self.counting.read(text_of, length, pivot)
        # An empty last field is a value, unless only a trailing delimiter makes the items whole.
        counts = self.counting.read(text_of, length - 1, pivot)
        is_whole = self._shape(counts).size == length - 1
        if last.stride > 1 and is_whole:
            return counts
        return self.counting.read(text_of, length, pivot)

    def decode_natively(self, line: Line) -> R | None:
        counts: Counts = ()
        if self.layout.counted:
            try:
                text = self.dialect.to_text(line)[0]
                counts = self._read_counts(split_fields(text, self.dialect)[1])
            except DecodeError:
                return None
        plan = self.plan(counts)
        return plan.decode(line) if plan else None

    def _encode_natively(self, record: R, source: Line | None) -> bytes | None:
        counts = self.counting.held(record)
        if counts:
            if not self.counting.are_stated(record, counts):
                return None
            if record._source and self._original(record)[0] != counts:
                return None
        plan = self.plan(counts)
        return plan.encode(record, source) if plan else None

    def _blank(self, problem: Problem) -> Cut:
        shape = self._shape((0,) * len(self.layout.counted))
        return Cut(shape, [""] * len(shape.leaves), [problem])

    def _cut(self, line: Line) -> Cut:
        contents = split_fields(self.dialect.to_text(line)[0], self.dialect)[1]
        shape = self._shape(self._read_counts(contents))
        found = len(contents)
        least = shape.least_fields if self.dialect.may_stop_early else shape.size
        contents = contents + [""] * (shape.size - found)
        cut = Cut(shape, [contents[leaf.offset] for leaf in shape.leaves])
        extra = contents[shape.size :]
        if found < least or any(extra) or (len(extra) > 1 and not self.dialect.is_padded):
            expected = f"{shape.size} fields separated by {self.dialect.delimiter!r}"
            cut.problems.append(Problem("field-count", "", str(found), expected))
        return cut

    def _original(self, record: R) -> tuple[Counts, list[str], list[str]]:
        """The counts and fields, written and bare, of the line that `record` was read from."""
        assert record._source
        line, dialect = record._source
        written, contents = split_fields(dialect.to_text(line)[0], dialect)
        return self._read_counts(contents), written, contents

    def _encode(self, record: R) -> bytes:
        counts = self.counting.held(record)
        shape = self._shape(counts)
        encoding, pivot = self.dialect.encoding or UTF8, self.dialect.year_pivot
        contents, length = [""] * shape.size, shape.size
        written: list[str | None] = [*contents]
        if record._source:
            line, dialect = record._source
            encoding = self.dialect.encoding or dialect.to_text(line)[1]
            written, contents, length = self._kept(record, counts)
        may_break = self.dialect.quoted_line_breaks and bool(self.dialect.quote)
        for leaf, value in zip(shape.leaves, self._values(record, counts, contents), strict=True):
            if value is ABSENT:
                continue
            if not (record._source and leaf.holds(contents[leaf.offset], value, pivot)):
                contents[leaf.offset] = leaf.encode(value, pivot, may_break)
                written[leaf.offset] = None
            if written[leaf.offset] is None:
                written[leaf.offset] = self._protect(leaf, contents[leaf.offset])
            if not contents[leaf.offset].isascii():
                to_bytes(contents[leaf.offset], encoding, leaf)
        fields = [field or "" for field in written]
        while len(fields) > max(length, shape.least_fields) and not fields[-1]:
            fields.pop()
        text = self.dialect.delimiter.join(fields)
        if not self.dialect.quote and '"' in text:
            self._check_stray_quotes(text, shape, contents)
        return to_bytes(text, encoding)

    def _values(self, record: R, counts: Counts, contents: list[str]) -> list[object]:
        values, shape = self.counting.values(record, counts), self._shape(counts)
        if not shape.linker:
            return values
        kept = [contents[leaf.offset] for leaf in shape.leaves if record._source]
        return shape.linker.unlinked(values, kept, self.dialect.year_pivot)

    def _kept(self, record: R, counts: Counts) -> tuple[list[str | None], list[str], int]:
        """The original fields at their new places, and how many fields to write at least.

        A written form is None where it has to be made again for another delimiter or quote.
        """
        assert record._source
        dialect, shape = record._source[1], self._shape(counts)
        old_counts, old_written, old_contents = self._original(record)
        if dialect.is_padded and not self.dialect.is_padded:
            del old_written[self._shape(old_counts).size :]
        if dialect.splits_like(self.dialect) and old_counts == counts:
            missing = [""] * (shape.size - len(old_written))
            length = len(old_written) if self.dialect.may_stop_early or not missing else shape.size
            return [*old_written, *missing], old_contents + missing, length
        contents = [""] * shape.size
        written: list[str | None] = [*contents]
        offsets = {leaf.path: leaf.offset for leaf in self._shape(old_counts).leaves}
        for leaf in shape.leaves:
            if (offset := offsets.get(leaf.path, len(old_contents))) < len(old_contents):
                contents[leaf.offset], written[leaf.offset] = old_contents[offset], None
        return written, contents, shape.size

    def _protect(self, leaf: Leaf, text: str) -> str:
        if not needs_quotes(text, self.dialect):
            return text
        if self.dialect.quote:
            return add_quotes(text, self.dialect.quote)
        expected = f"text without {self.dialect.delimiter!r} or blanks at its ends"
        raise leaf.refusal("delimiter", text, f"{expected}, as the format has no quotes")

    def _check_stray_quotes(self, text: str, shape: Shape, contents: list[str]) -> None:
        read_back = split_fields(text, self.dialect)[1]
        for leaf in shape.leaves:
            if read_back[leaf.offset : leaf.offset + 1] not in ([contents[leaf.offset]], []):
                expected = "text that does not read back as a quoted field"
                raise leaf.refusal("quote", contents[leaf.offset], expected)


def _warning(problem: Problem) -> Problem:
    return replace(problem, severity="warning")
