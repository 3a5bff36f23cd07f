"""The ways in which a sample's bytes might be cut into records and read as text."""

import codecs
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Literal

from specmill.diagnostics import unusable
from specmill.documents.code_pages import code_page
from specmill.extract.notation.code_pages import code_page_of
from specmill.spec.files import LengthPrefix

# Candidates are judged on the start of a file and on its end, where the trailers are.
HEAD_BYTES, TAIL_BYTES = 4 << 20, 64 << 10
HEAD_LINES, TAIL_LINES = 3000, 200
# Of the bytes of EBCDIC text, most are blanks, digits or capitals; packed numbers take the rest.
_EBCDIC_SHARE = 0.5
_EBCDIC_TEXT = bytes([0x40, *range(0xC1, 0xEA), *range(0xF0, 0xFA)])
_ASCII_TEXT = bytes([0x20, *range(0x30, 0x3A), *range(0x41, 0x5B), *range(0x61, 0x7B)])
_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_ARCHIVES = {b"\x1f\x8b": "gzip", b"PK\x03\x04": "ZIP or Office", b"%PDF": "PDF", b"BZh9": "bzip2"}
_FORMS: tuple[Literal["big", "little"], ...] = ("big", "little")
_PREFIXES = (
    LengthPrefix(2, gap=2, inclusive=True),
    LengthPrefix(2, gap=2),
    *(LengthPrefix(size, form) for size in (2, 4) for form in _FORMS),
    *(LengthPrefix(size, form, inclusive=True) for size in (2, 4) for form in _FORMS),
    LengthPrefix(4, "digits"),
    LengthPrefix(4, "digits", inclusive=True),
)
_LINES_AN_OPENING = 30
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_GAPS = (0, 1, 2, 4)
_KEY_WITHIN = 100


@dataclass(frozen=True, slots=True)
class Sample:
    """`tail` is the end of a file that is too long to be held whole in `head`."""

    path: Path
    head: bytes
    tail: bytes = b""


@dataclass(frozen=True, slots=True)
class Line:
    raw: bytes
    text: str


@dataclass(frozen=True, slots=True)
class Framing:
    """An empty `encoding` is ASCII or UTF-8, and an empty `line_end` is none."""

    lines: Sequence[Line]
    encoding: str
    line_end: str
    last_line_end: bool = True
    length_prefix: LengthPrefix | None = None

    @property
    def is_encoding_sure(self) -> bool:
        """EBCDIC is unmistakable, where any bytes are text in most other code pages."""
        return self.encoding in ("", "cp037") or all(line.raw.isascii() for line in self.lines)


def read_sample(path: Path) -> Sample:
    try:
        with path.open("rb") as file:
            head, tail = file.read(HEAD_BYTES), b""
            if file.read(1):
                file.seek(max(file.seek(0, 2) - TAIL_BYTES, HEAD_BYTES))
                tail = file.read()
    except OSError as error:
        raise unusable("sample-unusable", f"cannot read it: {error.strerror}", path) from None
    if not head.strip():
        raise unusable("sample-unusable", "the file is empty", path)
    for mark, kind in _ARCHIVES.items():
        if head.startswith(mark):
            raise unusable("sample-unusable", f"it is a {kind} file, not the data itself", path)
    return Sample(path, head, tail)


def framings(sample: Sample, sizes: set[int], stated: str, prose: str) -> Iterator[Framing]:
    """The plainest first. `sizes` are those of the fixed records, and `stated` the encoding."""
    try:
        "".encode(stated or "utf-8")
    except LookupError:
        raise unusable("recipe-invalid", f"{stated!r} is not a text encoding", "recipe") from None
    for mark, wide in _MARKS.items():
        if sample.head.startswith(mark):
            text = sample.head[len(mark) :].decode(wide, "ignore")
            sample, stated = Sample(sample.path, text.encode(), sample.tail * (wide == "utf-8")), ""
    encoding = stated or _encoding(sample.head, prose)
    if by_lines := _by_line_ends(sample, encoding):
        yield by_lines
        # Lines of plain text need no other explanation.
        if len(by_lines.lines) > 1 and not any(_CONTROL.search(own.text) for own in by_lines.lines):
            return
    for size in sorted(sizes):
        if size and (sample.tail or len(sample.head) % size == 0) and len(sample.head) > size:
            starts = range(0, min(len(sample.head) - size + 1, size * HEAD_LINES), size)
            yield Framing(
                _lines([sample.head[at : at + size] for at in starts], encoding), encoding, ""
            )
    for prefix in _PREFIXES if sizes else ():
        if raws := _behind_prefixes(sample, prefix):
            # The prefixes themselves are no text, and must not count against a code page.
            own = stated or _encoding(b"".join(raws), prose)
            yield Framing(_lines(raws, own), own, "", length_prefix=prefix)


def framings_by_type(
    sample: Sample, size_of: Callable[[Line], int], stated: str
) -> Iterator[Framing]:
    """Records of several sizes with nothing, or only zeros, between them. Each key gives a size."""
    data = sample.head
    for encoding, gap in product([stated] if stated else ["latin-1", "cp037"], _GAPS):
        lines: list[Line] = []
        at = 0
        while at < len(data) and len(lines) < HEAD_LINES and not any(data[at : at + gap]):
            at += gap
            if not (size := size_of(_lines([data[at : at + _KEY_WITHIN]], encoding)[0])):
                break
            lines += _lines([data[at : at + size]], encoding)
            at += size
        if len(lines) > 1 and (at == len(data) or len(lines) == HEAD_LINES):
            yield Framing(
                lines, encoding, "", length_prefix=LengthPrefix(0, gap=gap) if gap else None
            )


def _encoding(data: bytes, prose: str) -> str:
    ebcdic, ascii_ = (
        len(data) - len(data.translate(None, own)) for own in (_EBCDIC_TEXT, _ASCII_TEXT)
    )
    if ebcdic > ascii_ and ebcdic > _EBCDIC_SHARE * (len(data) - data.count(0)):
        return "cp037"
    text = data.decode("utf-8", "replace")
    strays = text.count("\ufffd")
    # The text is still UTF-8 if its invalid bytes are few beside its valid accents.
    if 2 * strays <= len(text) - len(text.encode("ascii", "ignore")) - strays:
        return ""
    if _CONTROL.search(text):
        return "latin-1"
    for name in filter(None, (code_page_of(prose), code_page(data)[0])):
        with suppress(UnicodeDecodeError):
            codecs.getincrementaldecoder(name)().decode(data)
            return name
    return "latin-1"


def _by_line_ends(sample: Sample, encoding: str) -> Framing | None:
    data = sample.head if sample.tail else sample.head.removesuffix(b"\x1a")
    # EBCDIC has a new-line character of its own.
    known = ("\r\n", "\n", "\r", *["\x85"] * (encoding == "cp037"))
    ends = {end: end.encode(encoding or "utf-8") for end in known}
    counts = {end: data.count(coded) for end, coded in ends.items()}
    # Each CR LF is counted as a CR and as an LF too.
    counts["\r\n"] *= 2
    end = max(counts, key=counts.__getitem__)
    is_plain = encoding != "cp037" and end != "\r"
    splitter = re.compile(b"\r?\n" if is_plain else re.escape(ends[end]))
    raws = splitter.split(data)
    if sample.tail:
        raws = raws[:-1] + splitter.split(sample.tail.removesuffix(b"\x1a"))[1:]
    is_ended = not raws[-1]
    raws = raws[:-1] if is_ended else raws
    if len(raws) > HEAD_LINES + TAIL_LINES:
        raws = raws[:HEAD_LINES] + _rare(raws[HEAD_LINES:-TAIL_LINES]) + raws[-TAIL_LINES:]
    return Framing(_lines(raws, encoding), encoding, end, is_ended) if raws else None


def _rare(raws: Sequence[bytes]) -> list[bytes]:
    """A few lines of each opening, since some record types come only in the middle of a file."""
    seen: Counter[bytes] = Counter()
    kept: list[bytes] = []
    for raw in raws:
        seen[raw[:2]] += 1
        if seen[raw[:2]] <= _LINES_AN_OPENING and len(kept) < HEAD_LINES:
            kept.append(raw)
    return kept


def _behind_prefixes(sample: Sample, prefix: LengthPrefix) -> list[bytes]:
    """The records, if their lengths lead from one to the next and to the end of the file."""
    data, width = sample.head, prefix.size + prefix.gap
    raws: list[bytes] = []
    at = 0
    while at < len(data) and len(raws) < HEAD_LINES:
        stated = data[at : at + prefix.size]
        if prefix.form == "digits":
            length = int(stated) if stated.isdigit() else 0
        else:
            length = int.from_bytes(stated, prefix.form)
        length -= width * prefix.inclusive
        if length <= 0 or any(data[at + prefix.size : at + width]):
            return []
        at += width + length
        raws.append(data[at - length : at])
    if at > len(data):
        return raws[:-1] if sample.tail else []
    return raws


def _lines(raws: Sequence[bytes], encoding: str) -> list[Line]:
    return [Line(raw, raw.decode(encoding or "utf-8", "replace")) for raw in raws]
