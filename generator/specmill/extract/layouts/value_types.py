"""Gives each field its type and rules.

A reading that is in doubt must not make real records unreadable, so text is preferred to a
number, and a number that may hold a point to one that may not.
"""

import re
from collections import Counter
from dataclasses import dataclass, field

from specmill.extract.decisions import Ballot
from specmill.extract.doubts import Cause
from specmill.extract.layout_options import LayoutOptions
from specmill.extract.layouts.document_defaults import Defaults
from specmill.extract.layouts.extents import picture_of, repeat_count
from specmill.extract.layouts.field_rows import FieldRow
from specmill.extract.layouts.ledger import SAMPLE_REMEDY, Ledger, field_remedy
from specmill.extract.layouts.numbers import ZERO_FILLED, NumberReader, is_sum
from specmill.extract.notation.date_masks import Mask, find_mask
from specmill.extract.notation.field_names import (
    is_amount,
    is_date,
    is_identifier,
    is_quantity,
    is_time,
)
from specmill.extract.notation.field_remarks import (
    QUOTES,
    Codes,
    codes_in,
    implied_decimals,
    sentinels_in,
    stated_decimals,
)
from specmill.extract.notation.layout_words import mentions, says
from specmill.extract.notation.pictures import Picture
from specmill.extract.notation.text import tidy
from specmill.spec.base import Member, Ref, Reserved
from specmill.spec.model import Array, NamedType, Type
from specmill.spec.rules import Digits, Pattern, Required, Rule
from specmill.spec.text_types import CodeList, Flag, Moment, Number, Text

_LONGEST_NUMBER = 38
_MASK_WITHIN = 240
_MOST_BYTES = 8
# 0 is a size that is not stated.
_DATE_SIZES, _TIME_SIZES = (0, 6, 7, 8, 9, 10, 11, 12, 14, 16, 19), (0, 4, 5, 6, 8, 12, 14, 16, 19)
_MASK_CLUES = {"said of all dates": 5.0, "other dates": 2.5}
_ALIGNED = re.compile(r"\b(right|left)[- ]?(?:aligned|justified|adjusted)", re.I)
# Surveys mark refusals and unknowns with 97, 98 and 99. A count explains a few values at most.
_SPECIAL_VALUE = re.compile(r"0+|9+[5-9]")
_FEWEST_COUNTED_CODES = 5
_YES_AND_NO = ({"Y", "N"}, {"T", "F"}, {"S", "N"}, {"J", "N"}, {"O", "N"})
_MASK_REMEDY = (*field_remedy("mask: YYYYMMDD"), SAMPLE_REMEDY)
_NO_MASK = Cause("type", "these dates or times state no mask, so they stay text", _MASK_REMEDY)
_BORROWED_MASK = Cause("type", "these dates state no mask, and take another date's", _MASK_REMEDY)
_NO_TYPE = Cause(
    "type",
    "these may be quantities but state no type, so they stay text",
    (*field_remedy("type: integer"), SAMPLE_REMEDY),
)
_INFERRED = Cause(
    "type",
    "these state no type, and are read as the numbers that their examples or words suggest",
    (*field_remedy("type: text"), SAMPLE_REMEDY),
)
YES_OR_NO = NamedType(
    name="Yes or no", type=CodeList((Member("", "Y", "Yes"), Member("", "N", "No")))
)


@dataclass(frozen=True, slots=True)
class TypeReader:
    """`masks` counts the fields that state each date mask."""

    options: LayoutOptions
    ledger: Ledger
    is_fixed: bool
    defaults: Defaults
    numbers: NumberReader
    masks: Counter[Mask]
    seen: set[str] = field(default_factory=set)

    def type_of(self, entry: FieldRow) -> Type:
        picture = self._picture(entry)
        if is_filler(entry) and not self.options.keep_filler:
            return Reserved()
        self._check_known(entry, picture)
        count = repeat_count(entry.cells)
        if count > 1 and not (self.is_fixed and entry.size % count):
            size = entry.size // count if self.is_fixed else entry.size
            return Array(self._scalar(entry, picture, size), count)
        return self._scalar(entry, picture, entry.size)

    def _picture(self, entry: FieldRow) -> Picture | None:
        family = self.defaults.legend.get(tidy(entry["type"]))
        own = picture_of(entry.cells)
        is_alike = own and (own.family == family or (own.is_number and family == "numeric"))
        return Picture(family) if family and not is_alike else own

    def rules_of(self, entry: FieldRow, type_: Type) -> tuple[Rule, ...]:
        rules: list[Rule] = []
        marked = says("required", entry["required"].split("\n")[0])
        if (marked or says("optional", entry["nullable"])) and not isinstance(type_, Reserved):
            rules.append(Required())
        picture = self._picture(entry)
        # Only a picture of 9s states how many digits may come before the point.
        if isinstance(type_, Number) and picture and picture.zero_filled and picture.places:
            rules.append(Digits(picture.size - picture.places - 1, picture.places))
        if isinstance(type_, Text) and _holds_digits(picture, entry.size):
            rules.append(Pattern("[0-9]+", code="not-digits", expected="digits"))
        return tuple(rules)

    def _check_known(self, entry: FieldRow, picture: Picture | None) -> None:
        """Each type is reported once."""
        printed = tidy(entry["type"])
        if not picture and any(map(str.isalnum, printed)) and printed[0] not in QUOTES:
            entry.doubts.add("type")
        if printed in self.seen:
            return
        self.seen.add(printed)
        if (
            picture
            and picture.family == "binary"
            and not self._holds_bytes(entry, picture, entry.size)
        ):
            message = f"the type {printed!r} is not held as characters, so the field stays text"
            self.ledger.report(entry.row, "type-unknown", message)
        elif not picture and any(map(str.isalnum, printed)) and printed[0] not in QUOTES:
            message = f"the type {printed!r} is not known, so the field stays text"
            self.ledger.report(entry.row, "type-unknown", message)

    def _holds_bytes(self, entry: FieldRow, picture: Picture, size: int) -> bool:
        is_called_so = picture.family == "binary" and says("binary_integer", entry["type"])
        is_implied = self.defaults.is_binary and (picture.family == "integer" or picture.implied)
        is_integer = (
            is_called_so or (is_implied and not picture.zero_filled)
        ) and size <= _MOST_BYTES
        return self.is_fixed and bool(picture.usage != "display" or is_integer)

    def _scalar(self, entry: FieldRow, picture: Picture | None, size: int) -> Type:
        if picture and self._holds_bytes(entry, picture, size):
            return self.numbers.stored_number(entry, picture)
        mask = mask_of(entry)
        if mask is None and picture and picture.family == "date" and says("day", entry["type"]):
            mask = self.defaults.date_mask
        mask = mask or self._usual_mask(entry, picture, size)
        room = len(mask.text) if mask else 0
        if mask and mask.complete and (room == size or not (self.is_fixed or 0 < size < room)):
            return Moment(
                mask.text, sentinels=self._no_dates(mask, entry.all_text), loose=mask.loose
            )
        said = entry.all_text
        is_digits = is_quantity(entry.label) and (ZERO_FILLED.search(said) or stated_decimals(said))
        if picture is None and (is_digits or implied_decimals(said)):
            picture = Picture("numeric")
        elif picture is None and not mask and (picture := _suggested(entry, self.is_fixed)):
            self.ledger.doubt(entry, _INFERRED)
        is_number = _holds_digits(picture, size)
        codes = _codes_of(entry, is_number)
        # A plain integer whose values are explained is still an integer.
        if picture and picture.is_blank_filled and is_number and not is_identifier(entry.label):
            codes = None
        if codes and fits_codes(codes, size, self.is_fixed):
            return self._coded(codes)
        # Part of a date, such as MMDD, is no quantity.
        is_dated = bool(mask and room == size)
        if not is_dated and _may_be_moment(entry, picture, size):
            self.ledger.doubt(entry, _NO_MASK)
        elif picture and is_number and not is_dated:
            if number := self.numbers.number(entry, picture, size):
                return number
        elif picture is None and not is_dated and _may_be_quantity(entry):
            self.ledger.doubt(entry, _NO_TYPE)
        return self._text(entry, is_number)

    def _text(self, entry: FieldRow, is_number: bool) -> Text:
        said = _ALIGNED.search(entry.remarks) if self.is_fixed else None
        aligned = entry["align"] or (said[1] if said else "")
        aligned = aligned or ("right" if is_number and self.is_fixed else "left")
        return Text("right" if says("right", aligned) else "left")

    def _usual_mask(self, entry: FieldRow, picture: Picture | None, size: int) -> Mask | None:
        """A date that states no mask is written like the other dates of its size."""
        if not (is_date(entry.label) and _may_be_moment(entry, picture, size)):
            return None
        ballot = Ballot(_MASK_CLUES)
        fitting = {
            m.text: m for m in self.masks if m.complete and len(m.text) == size and "DD" in m.text
        }
        for text, mask in fitting.items():
            count = self.masks[mask]
            ballot.add("other dates", text, f"{count} other dates have it", share=min(count / 2, 1))
        if (stated := self.defaults.date_mask) and len(stated.text) == size:
            ballot.add("said of all dates", stated.text, "the text gives it for all dates")
            fitting[stated.text] = stated
        if not fitting:
            return None
        decision = ballot.decide(f"dates of {size} characters", "layout.fields", doubt="type")
        self.ledger.apply(decision, entry, _BORROWED_MASK)
        return fitting[decision.chosen]

    def _no_dates(self, mask: Mask, said: str) -> tuple[str, ...]:
        stated = [text for text in sentinels_in(said) if len(text) == len(mask.text)]
        nines = self.options.nines_are_no_date
        if nines is None:
            why = "files often fill an unknown date with nines; `false` refuses them"
            nines = self.ledger.guess("layout.nines_are_no_date", True, why)
        # None is written as the first marker, which is blank unless the document gives one.
        filled = [re.sub("[YMDhmsf]", "9", mask.text)] * nines
        return tuple(dict.fromkeys([*(stated or [""] * nines), *filled]))

    def _coded(self, codes: Codes) -> Type:
        if self.options.flags and set(codes.labels) in _YES_AND_NO:
            false = "F" if "F" in codes.labels else "N"
            return Flag((set(codes.labels) - {false}).pop(), false)
        if codes.labels == {"Y": "", "N": ""}:
            return Ref(YES_OR_NO.name)
        members = (Member("", code, label) for code, label in codes.labels.items())
        return CodeList(tuple(members), codes.open)


def _suggested(entry: FieldRow, is_fixed: bool) -> Picture | None:
    """The type that an example shows, or that a word on implied decimals implies."""
    example = entry["example"].strip()
    if re.fullmatch(r"[-+]?\d*\.\d+", example) and not is_identifier(entry.label):
        return Picture("decimal")
    if re.fullmatch(r"[-+]?\d+", example) and _may_be_quantity(entry):
        return Picture("integer" if is_fixed else "numeric", is_blank_filled=is_fixed)
    has_no_point = is_amount(entry.label) and mentions("no_point", entry.remarks)
    return Picture("integer") if has_no_point or is_sum(entry) else None


def _may_be_quantity(entry: FieldRow) -> bool:
    is_measured = entry["unit"] or re.search(r"\((?:in )?[a-z /%]+\)", entry.label)
    is_named = is_identifier(entry.label) or mentions("wording", entry.label)
    return is_quantity(entry.label) or bool(is_measured and not is_named)


def _may_be_moment(entry: FieldRow, picture: Picture | None, size: int) -> bool:
    if picture and picture.family == "date":
        return True
    if picture and (picture.family == "decimal" or (picture.is_blank_filled and size < 6)):
        return False
    if is_date(entry.label):
        return size in _DATE_SIZES and not is_amount(entry.label)
    return is_time(entry.label) and size in _TIME_SIZES and not is_quantity(entry.label)


def mask_of(entry: FieldRow) -> Mask | None:
    """A mask deep in a long description is about something else."""
    roles = ("type", "format", "label", "value", "description", "notes", "definition", "footnote")
    return next(filter(None, (find_mask(entry[role][:_MASK_WITHIN]) for role in roles)), None)


def _codes_of(entry: FieldRow, is_number: bool) -> Codes | None:
    codes = codes_in(entry["value"]) or codes_in(entry.remarks) or codes_in(entry["label"])
    if codes is None or not is_number:
        return codes
    # A number's codes may be only the exceptions among a range of values.
    plain = codes.labels.keys() - sentinels_in(entry.all_text)
    are_digits = all(code.isdecimal() for code in codes.labels)
    are_special = all(_SPECIAL_VALUE.fullmatch(code) for code in codes.labels)
    is_counted = are_special or (is_quantity(entry.label) and len(plain) < _FEWEST_COUNTED_CODES)
    return codes if len(plain) > 1 and are_digits and not (codes.open or is_counted) else None


def _holds_digits(picture: Picture | None, size: int) -> bool:
    return picture is not None and picture.is_number and size <= _LONGEST_NUMBER


def fits_codes(codes: Codes, size: int, is_fixed: bool) -> bool:
    """Codes shorter than their fixed field are a part of its value, not the whole."""
    longest = max(map(len, codes.labels))
    return longest == size or (not is_fixed and not 0 < size < longest)


def is_filler(entry: FieldRow) -> bool:
    """Space called only "reserved" comes into use, so it is kept as text."""
    label = re.sub(r"[-_ ]*\d+$", "", entry.label)
    if says("filler", label) or not any(map(str.isalnum, entry.all_text)):
        return True
    if mentions("filler", label) and mentions("reserved", label):
        return True
    only = says("filler", entry["description"]) or says("filler", entry["value"])
    if only and (not label or mentions("reserved", label) or "pad" in label.lower()):
        return True
    return "pad" in label.lower() and mentions("filler", entry["description"])
