"""The lines of a sample that are no records: titles, comments, padding and an end marker."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence

from specmill.extract.layout_options import OtherRecord
from specmill.extract.layouts.samples.fit import Shape
from specmill.extract.layouts.samples.framing import Line
from specmill.extract.layouts.samples.record_types import Sorting
from specmill.extract.notation.text import squeezed
from specmill.extract.shares import SOME

Setting = tuple[str, object, str]

_COMMENT = re.compile(r"#|\*|;|//|!|%")
_RULER = re.compile(r"([-=_*])\1{9,}")
# Such as END OF DATA or -999. Any other line may be a bad record, and is not passed over.
_MARKER = re.compile(r"\W*(?:end|eof|fin|ende|fim|slut)\b[ \w]{0,20}\W*|-?9+", re.I)
_USUAL_BLOCKING = 10
_MOST_TITLE_LINES = 50
# More kinds of unknown line than this are signs of a wrong layout.
_MOST_OTHER_TYPES = 4
_WORD_END = r"\b"


def padding_lines(lines: Sequence[Line]) -> int:
    """How many closing lines hold nothing but nines."""
    count = 0
    while count < len(lines) - 1 and re.fullmatch("9{8,}", lines[-1 - count].text):
        count += 1
    return count


def names_line(shapes: Sequence[Shape], lines: Sequence[Line]) -> int:
    """The number, from 1, of an early line that names the columns of a delimited file; else 0."""
    for shape in (shape for shape in shapes if not shape.is_fixed):
        labels = {squeezed(slot.field.label) for slot in shape.slots} - {""}
        for number, line in enumerate(lines[:_MOST_TITLE_LINES], 1):
            if sum(squeezed(cell) in labels for cell in shape.cells(line)) > max(1, shape.size / 2):
                return number
    return 0


def other_lines(
    lines: Sequence[Line], sorting: Sorting, padding: int, taken: Collection[int]
) -> tuple[list[Setting], list[int]]:
    """The settings, and the lines that none explains. `lines` leaves out the `padding` lines.

    The recipe has already explained those that are `taken`.
    """
    settings: list[Setting] = []
    if padding:
        settings.append(("padding", "9", "the sample ends in lines of nines"))
        if (len(lines) + padding) % _USUAL_BLOCKING == 0:
            why = "they fill the sample up to a multiple of ten lines"
            settings.append(("blocking", _USUAL_BLOCKING, why))
    if sorting.sections:
        why = "the type of record changes at these lines"
        settings.append(("sections", tuple(sorting.sections), why))
    texts = {
        at: line.text.rstrip()
        for at, line in enumerate(lines)
        if at not in sorting.types and at not in taken and line.text.strip()
        if not any(re.fullmatch(section, line.text) for section in sorting.sections)
    }
    # Where most lines are of no type, the layout is at fault, and none of them is a title.
    if not sorting.types or len(texts) > max(len(sorting.types), _MOST_TITLE_LINES):
        return settings, list(texts)
    marks = dict.fromkeys(mark[0] for text in texts.values() if (mark := _COMMENT.match(text)))
    comments = [f"{re.escape(mark)}.*" for mark in marks]
    texts = {at: text for at, text in texts.items() if not _COMMENT.match(text)}
    first, last = min(sorting.types), max(sorting.types)
    titles = [at for at in texts if at < first]
    if titles and all(texts[at].expandtabs().isprintable() for at in titles):
        settings.append(_title(texts[titles[-1]], titles[-1] + 1))
        texts = {at: text for at, text in texts.items() if at > first}
    markers = {at: text for at, text in texts.items() if _MARKER.fullmatch(text)}
    strays = [at for at in texts if at not in markers]
    if markers and max(markers) == max(texts) > last:
        settings.append(("end_marker", markers.pop(max(markers)), "it is the sample's last line"))
    comments += dict.fromkeys(re.escape(text).replace("\\ ", " ") for text in markers.values())
    if comments:
        settings.append(("comments", tuple(comments), "such lines of the sample fit no record"))
    return settings, strays


def undescribed(
    lines: Sequence[Line], sorting: Sorting, strays: Sequence[int]
) -> list[OtherRecord]:
    """Types for the lines that are left, by the code where the others have theirs, or by length."""
    if not strays or len(strays) > SOME * len(lines):
        return []
    shape = next(iter(sorting.types.values()))
    slot = min((slot for slot, _ in shape.keys), key=lambda slot: slot.offset, default=None)
    groups: dict[tuple[str, str], list[Line]] = defaultdict(list)
    for line in (lines[at] for at in strays):
        if slot is None:
            width = len(line.text.rstrip())
            # A delimited line of no type may be any damaged line.
            if shape.is_fixed and width not in {own.size for own in sorting.types.values()}:
                groups["Other", f".{{{width}}}"].append(line)
        elif (code := shape.text(slot, line).strip()).isalnum() and (
            shape.is_fixed or not slot.offset
        ):
            lead = f".{{{slot.offset}}}" if slot.offset else ""
            groups[f"Other {code}", rf"{lead}{code}{'' if shape.is_fixed else _WORD_END}.*"].append(
                line
            )
    if len(groups) > _MOST_OTHER_TYPES:
        return []
    return [
        OtherRecord(
            name=name,
            pattern=pattern,
            length=max(len(line.text) for line in own) * shape.is_fixed,
            sample=f"the document has no layout for {len(own):,} of the sample's lines",
        )
        for (name, pattern), own in groups.items()
    ]


def _title(last: str, count: int) -> Setting:
    if _RULER.fullmatch(last):
        return "title_end", f"{re.escape(last[0])}+", "a ruled line ends the sample's title"
    return "title_lines", count, "the sample's first lines fit no record"
