"""Places the fields of a fixed-width record, and reports the positions that cannot be right."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from specmill.extract.doubts import Cause
from specmill.extract.layouts.extents import (
    has_end,
    picture_of,
    pictured_size,
    printed_length,
    printed_span,
    repeat_count,
    stated_size,
)
from specmill.extract.layouts.field_rows import FieldRow
from specmill.extract.layouts.ledger import SAMPLE_REMEDY, Ledger
from specmill.extract.layouts.repeats import elided
from specmill.extract.notation.positions import DASHES, Span, number_in

MAX_RECORD = 1_000_000
_WIDEST_SPACING = 2
_WRONG_PICTURE = Cause(
    "type", "these types do not fit their fields, and may be another row's", (SAMPLE_REMEDY,)
)


@dataclass(frozen=True, slots=True)
class Counting:
    """The first position of a record, and 1 if an end position is the one after the field."""

    base: int = 1
    beyond: int = 0


def place_by_position(
    entries: Sequence[FieldRow], counting: Counting, ledger: Ledger
) -> list[FieldRow]:
    spans = _spans(entries, counting)
    if _ends_open(entries, spans):
        message = "the last field has a start, but no size"
        ledger.report(entries[-1].row, "size-missing", message, unresolved=True)
        entries, spans = entries[:-1], spans[:-1]
    placed: list[FieldRow] = []
    # The last position of the field above, which is unknown after a row that was left out.
    reach: int | None = counting.base - 1
    outer: Span | None = None
    for at, (entry, span) in enumerate(zip(entries, spans, strict=True)):
        below = spans[at + 1 : at + 41]
        is_part = bool(span and outer and outer[0] <= span[0] <= span[1] <= outer[1])
        is_sure = _agrees(entry, span)
        below_is_sure = bool(below) and _agrees(entries[at + 1], below[0])
        if span and not is_part and _has_parts(span, below, is_sure and below_is_sure):
            outer = span
        elif not is_part:
            resumes = entry.gap or (at + 1 < len(entries) and entries[at + 1].gap)
            room = _Room(None if resumes else reach, below[0][0] if below and below[0] else None)
            if (
                span
                and room.below
                and is_sure
                and not below_is_sure
                and stated_size(entries[at + 1].cells)
            ):
                # Of two rows that overlap, the one at odds with its own size is wrong.
                room = _Room(room.above, max(room.below, span[1] + 1))
            if not _fits(entry, span, room, counting, ledger):
                reach = room.below - 1 if room.below else None
                continue
        assert span is not None
        entry.offset, entry.size = span[0] - counting.base, span[1] - span[0] + 1
        placed += [*left_out(placed, entry, ledger, by_position=True), entry]
        reach = max(span[1], outer[1] if outer else 0)
        _check_picture(entry, ledger)
    return placed


def _spans(entries: Sequence[FieldRow], counting: Counting) -> list[Span | None]:
    printed = [printed_span(entry.cells) for entry in entries]
    spans: list[Span | None] = []
    has_ends = any(has_end(entry.cells) for entry in entries)
    for entry, span, below in zip(entries, printed, [*printed[1:], None], strict=True):
        if span and has_end(entry.cells):
            span = span[0], span[1] - counting.beyond
        elif (
            span and below and not stated_size(entry.cells) and (not has_ends or _lacks_end(entry))
        ):
            span = span[0], max(below[0] - 1, span[0])
        if span and (count := repeat_count(entry.cells)) > 1:
            whole = span[0] + (span[1] - span[0] + 1) * count
            # The next row shows whether the size is that of one item. For the last row, assume so.
            is_last = entry is entries[-1] and entry["occurs"] and not has_end(entry.cells)
            span = (span[0], whole - 1) if is_last or (below and below[0] == whole) else span
        spans.append(span)
    return spans


def _lacks_end(entry: FieldRow) -> bool:
    """As in `42 -`, where the rest of the range is lost."""
    return bool(re.search(rf"\d ?[{DASHES}]$", entry["position"].strip()))


def _ends_open(entries: Sequence[FieldRow], spans: Sequence[Span | None]) -> bool:
    if spans[-1] is None or stated_size(entries[-1].cells):
        return False
    are_wide = any(span and span[1] > span[0] for span in spans)
    return are_wide and not any(has_end(entry.cells) for entry in entries)


def _agrees(entry: FieldRow, span: Span | None) -> bool:
    """Whether a row prints both its end and its size, and they agree."""
    return bool(span and has_end(entry.cells) and stated_size(entry.cells) == span[1] - span[0] + 1)


def _has_parts(span: Span, below: Sequence[Span | None], are_sure: bool) -> bool:
    """Whether the rows below divide this field, as year, month and day divide a date."""
    first = below[0] if below else None
    is_inside = first is not None and span[0] <= first[0] <= first[1] <= span[1]
    return is_inside and bool(are_sure or (first and first[0] == span[0]))


@dataclass(frozen=True, slots=True)
class _Room:
    """Where the field above ends, and where the one below starts."""

    above: int | None
    below: int | None

    def expected(self, size: int) -> Span | None:
        """The span that the neighbours leave, if the row's own size agrees."""
        if self.above is not None and self.below is not None and self.below > self.above + 1:
            return (self.above + 1, self.below - 1) if size in (0, self.width) else None
        if size and self.above is not None and self.below is None:
            return self.above + 1, self.above + size
        return None

    @property
    def width(self) -> int:
        return (self.below or 0) - (self.above or 0) - 1

    def __str__(self) -> str:
        sides = (
            self.above and f"the row above ends at {self.above}",
            self.below and f"the row below starts at {self.below}",
        )
        return " and ".join(side for side in sides if side) or "it is the only row"


def _fits(
    entry: FieldRow, span: Span | None, room: _Room, counting: Counting, ledger: Ledger
) -> bool:
    """Report what is wrong with a row's position, and say whether the row can stay."""
    ranged = has_end(entry.cells) or span is None
    size = stated_size(entry.cells)
    expected = room.expected(size) or (None if ranged else room.expected(0))
    fault = _fault(span, room, counting.base)
    if span and not fault and ranged and (length := printed_length(entry.cells)):
        width = span[1] - span[0] + 1
        decimals = number_in(entry["decimals"]) or 0
        if width not in (length, length + decimals, length * repeat_count(entry.cells)):
            fault = "size-mismatch", f"the positions span {width}, and the length is {length}"
            if not expected or room.below is None:
                fix = {"length": str(width)} if room.expected(width) == span else None
                ledger.report(entry.row, *fault, str(room), fix=fix)
                return True
    if not fault:
        return True
    expected = expected or room.expected(0)
    if span and fault[0] in ("overlap", "position-out-of-sequence") and not expected:
        return True
    fix = _cells_for(entry, expected, counting) if expected else None
    ledger.report(entry.row, *fault, str(room), fix=fix, unresolved=True)
    return False


def _fault(span: Span | None, room: _Room, base: int) -> tuple[str, str] | None:
    if span is None or span[0] < base or span[1] > MAX_RECORD:
        return "position-malformed", "the position cannot be read"
    if span[1] < span[0]:
        return "position-reversed", "the range ends before it starts"
    above = span[0] - 1 if room.above is None else room.above
    if room.below is not None and room.below <= above + 1:
        # The fault, if there is one, is in the row below.
        return None
    if span[1] <= above or (room.below is not None and span[0] > max(room.below - 1, above + 1)):
        return "position-out-of-sequence", "the position is out of sequence"
    if span[0] <= above or (room.below is not None and span[1] >= room.below > above + 1):
        return "overlap", "the field overlaps its neighbour"
    return None


def _cells_for(entry: FieldRow, span: Span, counting: Counting) -> dict[str, str]:
    """The cells that would print this span."""
    first, last = span[0], span[1] + counting.beyond
    single = first == last or (bool(printed_span(entry.cells)) and not has_end(entry.cells))
    wanted = {
        "position": str(first) if single else f"{first}-{last}",
        "start": str(first),
        "end": str(last),
        "length": str(span[1] - span[0] + 1),
    }
    return {
        role: text
        for role, text in wanted.items()
        if role in entry.cells and entry[role].strip().lstrip("0") != text
    }


def _check_picture(entry: FieldRow, ledger: Ledger) -> None:
    picture, pictured = picture_of(entry.cells), pictured_size(entry.cells)
    if picture is None or not pictured or picture.family == "date":
        return
    # A sign or a point may take a position that the picture does not show.
    slack = (picture.sign == "overpunch") + (picture.family == "decimal")
    sizes = (pictured, pictured * repeat_count(entry.cells))
    if not any(0 <= entry.size - size <= slack for size in sizes):
        report_picture(entry, pictured, ledger)


def report_picture(entry: FieldRow, pictured: int, ledger: Ledger) -> None:
    corrected = entry["type"].replace(str(pictured), str(entry.size))
    ledger.doubt(entry, _WRONG_PICTURE)
    confirmed = pictured_size({"type": corrected}) == entry.size
    ledger.report(
        entry.row,
        "size-mismatch",
        f"the type takes {pictured}, and the field has {entry.size}",
        f"the field has a size of {entry.size}",
        fix={"type": corrected} if confirmed else None,
    )


def left_out(
    placed: Sequence[FieldRow], below: FieldRow, ledger: Ledger, by_position: bool
) -> list[FieldRow]:
    """The repeats that the table leaves out above an entry."""
    offset = placed[-1].offset + (placed[-1].size if by_position else 1) if placed else 0
    if not below.gap and (not by_position or below.offset <= offset):
        return []
    missing = elided([entry.label for entry in placed], below.label)
    offsets: Sequence[int] = range(offset, offset + len(missing))
    if by_position:
        offsets = _repeated_offsets([placed[model] for model, _ in missing], below)
    copies = []
    for (model, label), start in zip(missing, offsets, strict=False):
        cells = {role: placed[model][role] for role in ("type", "format", "decimals", "align")}
        row = below.gap or placed[model].row
        copies.append(
            replace(
                placed[model],
                row=row,
                cells=cells | {"label": label},
                offset=start,
                doubts=set(placed[model].doubts),
            )
        )
    if below.gap and copies:
        ledger.outcomes[below.gap.number] = "field"
    elif below.gap and (offset < below.offset or not by_position):
        message = "rows are left out here, and those around them do not show which"
        ledger.report(below.gap, "repeat-unclear", message, unresolved=True)
    return copies


def _repeated_offsets(models: Sequence[FieldRow], below: FieldRow) -> list[int]:
    """Where the copies lie if the rounds are evenly spaced, and close; else nowhere."""
    if not models:
        return []
    width = len({id(model) for model in models})
    extent = models[-1].offset + models[-1].size - models[0].offset
    stride, rest = divmod(below.offset - models[0].offset, len(models) // width + 1)
    if rest or not extent <= stride <= extent + _WIDEST_SPACING:
        return []
    return [model.offset + (at // width + 1) * stride for at, model in enumerate(models)]
