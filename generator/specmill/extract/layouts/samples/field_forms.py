"""How a sample writes each field: its mask, sign, padding and markers for no value.

A sample may widen what a field takes, or choose where the document leaves a choice. It adds no
rule and no code, since another file may hold other values.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from msgspec.structs import replace

from specmill.extract.layout_options import FieldSettings
from specmill.extract.layouts.overrides import with_field_settings
from specmill.extract.layouts.samples.fit import Slot, reads
from specmill.extract.notation.date_masks import find_mask
from specmill.extract.notation.field_names import is_date, is_identifier, is_quantity, is_time
from specmill.extract.notation.layout_words import mentions
from specmill.spec.model import Array
from specmill.spec.text_types import Moment, Number, Text

# What stands for no value: a run of one sign or digit, a blanked-out date, or a word for it.
_MARKER = re.compile(
    r"([-*?.#xX_/])\1*|0+|[ 0]*(?:[./:-][ 0]*){2}|9+(?:[./:-]9+){0,2}|"
    r"n\.?/?a\.?|nan|null|none|nil|\\N|unk(nown)?",
    re.I,
)
_NINES = re.compile(r"-9{3,}(?:\.[09]*)?")
# If more of a field's values fail than this, its type is wrong; if fewer, the records are.
_MOST_BAD_VALUES = 0.25
_ORDERS = (("YYYY", "MM", "DD"), ("DD", "MM", "YYYY"), ("MM", "DD", "YYYY"))
_SHORT_ORDERS = (("YY", "MM", "DD"), ("DD", "MM", "YY"), ("MM", "DD", "YY"))
_DAYS = [
    *(mark.join(order) for order in (*_ORDERS, *_SHORT_ORDERS) for mark in ("", "-", "/", ".")),
    *("DD-MMM-YYYY", "DD-MMM-YY", "DDMMMYYYY", "DDMMMYY", "YYYYDDD"),
]
_LOOSE_DAYS = ["M/D/YYYY", "D/M/YYYY", "D.M.YYYY"]
_TIMES = ["hhmm", "hhmmss", "hh:mm", "hh:mm:ss"]
_MOMENTS = [
    *(f"YYYYMMDD{time}" for time in _TIMES[:2]),
    *(f"YYYY-MM-DD{gap}{time}" for gap in " T" for time in _TIMES[2:]),
    *(f"{day} {time}" for day in ("DD/MM/YYYY", "MM/DD/YYYY", "DD.MM.YYYY") for time in _TIMES[2:]),
]
_NUMBERS: list[dict[str, Any]] = [
    {"type": "integer"},
    *({"sign": sign} for sign in ("leading", "trailing", "overpunch", "leading-overpunch")),
    {"type": "decimal"},
    *({"type": "decimal", "sign": sign} for sign in ("leading", "trailing")),
]
# Other years than these are digits that only happen to read as a date.
_YEAR = re.compile("1[89]|20|99")


@dataclass(frozen=True, slots=True)
class Column:
    """The texts that one field holds in a sample, with their padding. None is blank."""

    slot: Slot
    texts: Sequence[str]

    @property
    def values(self) -> list[str]:
        return [text.strip(" ") for text in self.texts]

    @property
    def pad(self) -> str:
        """What fills out the numbers that are shorter than their field, if they agree."""
        if not (isinstance(self.slot.type, Number) and self.slot.is_fixed) or self.slot.holds_bytes:
            return ""
        texts = [text for text in self.texts if text.strip(" ") not in self.slot.type.sentinels]
        zeros = any(re.match(r"[-+]?0\d", text) for text in texts)
        blanks = any(text.startswith(" ") for text in texts)
        return "" if zeros == blanks else "0" if zeros else " "


def settings_for(column: Column, usual_masks: Sequence[str]) -> FieldSettings | None:
    """`usual_masks` are those of the document's other dates, the commonest first."""
    slot = column.slot
    blank = FieldSettings(field=slot.reference)
    if slot.holds_bytes or not column.texts or slot.field.alternative:
        return None
    if isinstance(slot.type, Text):
        settings = _for_text(column, blank, usual_masks)
    elif isinstance(slot.type, Number | Moment):
        settings = _for_typed(column, blank, usual_masks)
    else:
        return None
    settings = _aligned(column, settings)
    return None if settings == blank else settings


def _for_text(column: Column, blank: FieldSettings, usual: Sequence[str]) -> FieldSettings:
    """Only a field whose type the document leaves open may become a number or a date."""
    field, values = column.slot.field, column.values
    is_open = "type" in field.doubts
    if field.format and not is_open:
        return blank
    if (is_date(field.label) or is_time(field.label)) and not is_quantity(field.label):
        dates = list(_readings(column, blank, _masks(field.label)))
        return _chosen_mask(dates, usual) if dates else blank
    is_named = is_quantity(field.label) or (is_open and not field.format)
    is_measured = any(re.fullmatch(r"[-+]?\d*\.\d+|-\d+", value) for value in values)
    is_padded = any(re.fullmatch(r" +\d+", text) for text in column.texts)
    may_be = (is_measured or is_padded) and not (field.format or is_identifier(field.label))
    # Another file may hold decimals where this one has none, unless the field counts things.
    kinds = _NUMBERS if mentions("whole", field.label) else _NUMBERS[1:]
    if (is_named or may_be) and (number := next(_readings(column, blank, kinds), None)):
        why = "it is named as a quantity, and holds numbers" if is_named else "it holds numbers"
        return replace(number, guess=not (is_named or is_measured), sample=why)
    if is_open and not any(map(str.isdecimal, values)):
        return replace(blank, type="text", sample=f"it holds values such as {values[0]!r}")
    return blank


def _for_typed(column: Column, blank: FieldSettings, usual: Sequence[str]) -> FieldSettings:
    type_, field = column.slot.type, column.slot.field
    values = column.values
    failing = [value for value in values if not reads(type_, value)]
    if isinstance(type_, Moment) and not failing and "type" in field.doubts:
        return (
            _chosen_mask(list(_readings(column, blank, _masks(field.label))), [type_.mask]) or blank
        )
    if isinstance(type_, Number) and "scale" in field.doubts and all("." in v for v in values):
        return replace(blank, type="decimal", decimals=0, sample="the sample writes its point")
    if not failing:
        markers = tuple(dict.fromkeys(v for v in values if _NINES.fullmatch(v)))
        if isinstance(type_, Number) and markers and not type_.sentinels:
            blank = replace(
                blank, missing=markers, sample="files often write -999 or the like for no value"
            )
        if isinstance(type_, Number) and "type" in field.doubts and not field.format:
            kind: Literal["integer", "decimal"] = "decimal" if type_.point else "integer"
            confirmed = replace(blank, type=kind, sample=blank.sample or "it holds numbers")
            return blank if type_.implied else confirmed
        return blank
    why = f"the sample holds {failing[0]!r}"
    if isinstance(type_, Moment):
        if all(map(_MARKER.fullmatch, failing)):
            return replace(blank, missing=tuple(dict.fromkeys(failing)), sample=why)
        others = list(_readings(column, blank, _masks(field.label)))
        settings = _chosen_mask(others, usual) if others else None
    else:
        settings = next(_readings(column, blank, [{}, *_NUMBERS[1:]]), None)
    if settings is None and len(failing) > _MOST_BAD_VALUES * len(values):
        settings = replace(blank, type="text", guess=True)
    return replace(settings, sample=why) if settings else blank


def _masks(label: str) -> list[dict[str, Any]]:
    is_day = is_date(label) or not is_time(label)
    masks = [*_DAYS, *_LOOSE_DAYS] if is_day else _TIMES
    return [{"mask": mask} for mask in (*masks, *_MOMENTS)]


def _readings(
    column: Column, blank: FieldSettings, changes: Sequence[dict[str, Any]]
) -> Iterator[FieldSettings]:
    """The settings under which every value reads, or is a marker for no value."""
    values = list(dict.fromkeys(column.values))
    for change in changes:
        if "sign" in change and "type" not in change and isinstance(column.slot.type, Text):
            continue
        settings = replace(blank, **change)
        type_ = with_field_settings(column.slot.field, settings).type
        type_ = type_.item if isinstance(type_, Array) else type_
        failing = [value for value in values if not reads(type_, value)]
        real = [value for value in values if not _MARKER.fullmatch(value)]
        if isinstance(type_, Moment):
            at = type_.mask.find("YYYY") if not type_.loose else -1
            if not real or (at >= 0 and not all(_YEAR.match(value, at) for value in real)):
                continue
        if _is_punched_by_chance(settings, real):
            continue
        if all(map(_MARKER.fullmatch, failing)) and (len(failing) < len(values) or not change):
            nines = [value for value in values if _NINES.fullmatch(value) and value not in failing]
            yield replace(settings, missing=(*failing, *nines))


def _is_punched_by_chance(settings: FieldSettings, values: Sequence[str]) -> bool:
    """A lone letter is a code, and no digit with a sign."""
    is_punched = "overpunch" in (settings.sign or "")
    return is_punched and any(len(value) < 3 and not value.isdecimal() for value in values)


def _chosen_mask(readings: Sequence[FieldSettings], usual: Sequence[str]) -> FieldSettings:
    """Where the values allow several orders, that of the other dates is taken."""

    def order(mask: str) -> str:
        return "".join(dict.fromkeys(re.findall("[YMD]", mask)))

    exact = [own for own in readings if not getattr(find_mask(own.mask), "loose", 0)] or readings
    alike = [own for mask in usual for own in exact if order(own.mask) == order(mask)]
    if len(exact) == 1 or alike:
        return replace([*alike, *exact][0], sample="every value in the sample fits this")
    why = f"the sample's values also read as {exact[1].mask}"
    return replace(exact[0], guess=True, sample=why)


def _aligned(column: Column, settings: FieldSettings) -> FieldSettings:
    type_ = with_field_settings(column.slot.field, settings).type
    type_ = type_.item if isinstance(type_, Array) else type_
    if not (column.slot.is_fixed and isinstance(type_, Text | Number)):
        return settings
    sides = Counter((text[0] == " ", text[-1] == " ") for text in column.texts)
    del sides[False, False]
    seen = {(True, False): "right", (False, True): "left", (True, True): "both"}
    align = seen[next(iter(sides))] if len(sides) == 1 else None
    if align == "both" and isinstance(type_, Number):
        return settings
    if align in (None, type_.align):
        return settings
    return replace(settings, align=align, sample=settings.sample or "the sample pads it this way")
