"""Numeric fields: which of them are quantities, and where their decimal point lies."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from specmill.extract.decisions import Ballot
from specmill.extract.doubts import Cause
from specmill.extract.layout_options import LayoutOptions
from specmill.extract.layouts.document_defaults import Defaults
from specmill.extract.layouts.extents import printed_length
from specmill.extract.layouts.field_rows import FieldRow
from specmill.extract.layouts.labels import short_title
from specmill.extract.layouts.ledger import Ledger, field_remedy
from specmill.extract.notation.field_names import is_amount, is_identifier, is_quantity
from specmill.extract.notation.field_remarks import (
    implied_decimals,
    sentinels_in,
    sketched_decimals,
    stated_decimals,
)
from specmill.extract.notation.layout_words import mentions, says
from specmill.extract.notation.pictures import Picture
from specmill.extract.notation.positions import number_in
from specmill.extract.notation.remarks import quantity_in
from specmill.spec.text_types import Number

ZERO_FILLED = re.compile(r"zero[- ]?(fill|pad)|leading zero|(with|com|con) (zero|cero)", re.I)
_AMOUNT_CLUES = {
    "said of all amounts": 4.0,
    "other amounts": 2.5,
    "no point": 2.0,
    "whole currency": 4.0,
    "as printed": 1.0,
}
# A batch number may be a count or an identifier, while an account number is an identifier.
_ORDINAL = re.compile(r"\b(?:number|num|no|nbr|nr|n[uú]mero|serial|version)\b|\w*nummer\b|#", re.I)
# A field with fewer digits is seldom money, or an identifier whose leading zeros matter.
_FEWEST_DIGITS = 4
_KEPT_AS_TEXT = Cause(
    "type",
    "these digits may be a count or a name; they stay text, which keeps leading zeros",
    field_remedy("type: integer"),
)
_READ_AS_NUMBER = Cause(
    "type",
    "these digits are read as numbers; if they are identifiers, they lose their leading zeros",
    field_remedy("type: text"),
)
_AMOUNTS = Cause(
    "scale",
    "these amounts state no decimals, and files often hold money in hundredths",
    ("set `layout.amount_decimals` in the recipe, to 2 or 0",),
)
_SCALED = Cause(
    "scale",
    "the text speaks of a scale, and these are read as written",
    field_remedy("decimals: 1"),
)


def _sense(row: FieldRow) -> str:
    """The first line of its description that says more than its type and size."""
    lines = (line.strip("-•\uf0b7\ufffd \t") for line in row.remarks.splitlines())
    return next((line for line in lines if len(line.split()) > 3), "")


def is_sum(row: FieldRow) -> bool:
    """Whether it is a total that its description calls a sum of amounts."""
    return mentions("total", row.label) and bool(
        re.search(r"\bsum of\b[^.]{0,40}(amount|totals)", row.remarks, re.I)
    )


def amount_ballot(rows: Sequence[FieldRow], defaults: Defaults, text: str) -> Ballot:
    """How many decimals an amount has whose own row does not say."""
    ballot = Ballot(_AMOUNT_CLUES)
    ballot.add("as printed", "0", "their rows state no decimals")
    if defaults.amounts:
        ballot.add("said of all amounts", str(defaults.amounts[1]), defaults.amounts[0])
    stated = {stated_decimals(row.all_text): row for row in rows if is_amount(row.label)}
    counts = Counter(stated_decimals(row.all_text) for row in rows if is_amount(row.label))
    if counts[2] > counts[0]:
        said = f"{stated[2].label!r} and most other amounts have two"
        ballot.add("other amounts", "2", said, stated[2].row.place)
    unpointed = [row for row in rows if is_amount(row.label) and mentions("no_point", row.remarks)]
    if unpointed:
        said = f"{unpointed[0].label!r} has implied decimals, and most currencies have two"
        ballot.add("no point", "2", said, unpointed[0].row.place)
    if re.search(r"\byen\b|\bJPY\b|\bwon\b|円|金額|whole (dollars|pounds|euros)", text):
        ballot.add("whole currency", "0", "the amounts are in whole units")
    return ballot


@dataclass(frozen=True, slots=True)
class NumberReader:
    options: LayoutOptions
    ledger: Ledger
    is_fixed: bool
    defaults: Defaults
    amounts: Ballot

    def number(self, row: FieldRow, picture: Picture, size: int) -> Number | None:
        """The type of a numeric field, or None for one that has to stay text."""
        said = row.all_text
        sketched = sketched_decimals(said)
        implied, places = self._decimals(row, picture, sketched)
        floating = picture.family == "decimal" and not implied and not places
        if (
            implied
            and is_identifier(row.label)
            and _ORDINAL.search(row.label)
            and not (picture.implied or number_in(row["decimals"]))
        ):
            # The remark on decimals has been copied from an amount's row.
            self.ledger.doubt(row, _KEPT_AS_TEXT)
            return None
        if not (implied or places or floating) and self._is_identifier(row, picture, size):
            return None
        is_open = not (implied or places or floating) and sketched is None
        if is_open and (is_amount(row.label) or is_sum(row)) and not 0 < size < _FEWEST_DIGITS:
            implied = self._amount_decimals(row, picture)
        elif is_open and quantity_in(said).scale not in (None, 1):
            self.ledger.doubt(row, _SCALED)
        unsettled = picture.family == "numeric" and is_open and not implied
        zeros = picture.zero_filled or (implied and not places) or ZERO_FILLED.search(said)
        point = bool(places) or floating or (unsettled and self._may_hold_a_point(row, size))
        mark = self._decimal_mark(row) if point else "point"
        if mark == "unknown":
            return None
        markers = tuple(text for text in sentinels_in(said) if not 0 < size < len(text))
        return Number(
            implied=implied,
            point=point,
            comma=mark == "comma",
            places=places or None,
            sign="overpunch" if mentions("overpunch", said) else picture.sign,
            pad="0" if (zeros or says("zero_fill", row["fill"])) and self.is_fixed else " ",
            align="left" if says("left", row["align"]) else "right",
            sentinels=markers,
            exponents="ED" if floating else "",
        )

    def stored_number(self, row: FieldRow, picture: Picture) -> Number:
        """One that is held as bytes."""
        usage = "binary" if picture.usage == "display" else picture.usage
        is_unsigned = picture.usage == "display" and self.defaults.is_unsigned
        is_unsigned &= not re.search(r"\bsigned", f"{row['type']} {row.remarks}", re.I)
        order = self.options.byte_order or self.defaults.byte_order
        if usage != "packed" and row.size > 1 and not self.defaults.byte_order:
            why = "the text names no byte order, and this is the usual one in files"
            order = order or self.ledger.guess("layout.byte_order", "big", why)
            self.ledger.doubt_guess("layout.byte_order", row, "type")
        return Number(
            usage=usage,
            implied=picture.implied or (usage != "float") * stated_decimals(row.all_text),
            sign="none" if picture.sign == "none" or is_unsigned else "leading",
            little_endian=order == "little" and usage != "packed",
        )

    def _is_identifier(self, row: FieldRow, picture: Picture, size: int) -> bool:
        """Whether a field of digits names something, so that its leading zeros count."""
        is_only_numbered = not is_identifier(_ORDINAL.sub("", row.label))
        if is_only_numbered and is_quantity(" ".join(_sense(row).split()[:4])):
            return False
        for text in (row.label, short_title(row)):
            if is_quantity(text):
                return False
            if picture.is_blank_filled and not mentions("zeros_count", text):
                continue
            if is_identifier(text):
                is_sure = mentions("zeros_count", text) or is_identifier(_ORDINAL.sub("", text))
                if not (is_sure or 0 < size < _FEWEST_DIGITS):
                    self.ledger.doubt(row, _KEPT_AS_TEXT)
                return True
        is_filled = picture.zero_filled or picture.family == "numeric"
        if self.is_fixed and is_filled and not row["unit"]:
            if mentions("named_by", row.remarks if size >= _FEWEST_DIGITS else _sense(row)[:20]):
                self.ledger.doubt(row, _KEPT_AS_TEXT)
                return True
            if picture.zero_filled and size >= _FEWEST_DIGITS:
                self.ledger.doubt(row, _READ_AS_NUMBER)
        return False

    def _amount_decimals(self, row: FieldRow, picture: Picture) -> int:
        stated = self.options.amount_decimals
        if stated is not None:
            return stated
        # Amounts in delimited files or in Fortran's formats seldom have implied decimals.
        if (not self.is_fixed or picture.is_blank_filled) and self.amounts.ranking()[0][0] == "0":
            return 0
        decision = self.amounts.decide(
            "the decimals of amounts", "layout.amount_decimals", doubt="scale"
        )
        self.ledger.apply(decision, row, _AMOUNTS)
        return int(decision.chosen)

    def _decimal_mark(self, row: FieldRow) -> str:
        mark: str = self.options.decimal_mark or "point"
        if not self.options.decimal_mark and self.defaults.decimal_mark == "comma":
            mark = self.ledger.guess("layout.decimal_mark", "comma", "the text speaks of one")
        elif (
            not self.options.decimal_mark
            and self.defaults.decimal_mark == "unknown"
            and not self.is_fixed
        ):
            why = "files in this language write `comma` or `point`; until then decimals stay text"
            mark = self.ledger.guess("layout.decimal_mark", "unknown", why)
        if mark == "unknown":
            self.ledger.doubt_guess("layout.decimal_mark", row, "type")
        return mark

    def _decimals(self, row: FieldRow, picture: Picture, sketched: int | None) -> tuple[int, int]:
        """How many decimals are implied, and how many follow a written point."""
        if picture.implied and picture.places:
            return picture.implied * self.is_fixed, picture.places
        if implied := picture.implied or implied_decimals(row.all_text):
            return implied, 0
        if sketched or (picture.places and picture.zero_filled):
            return 0, sketched or picture.places or 0
        count = picture.places or number_in(row["decimals"]) or 0
        if not count and (said := stated_decimals(row.all_text)):
            # A field of digits alone has no room for a point.
            if picture.family == "integer" or ZERO_FILLED.search(row.all_text):
                return said, 0
            count = said * self.is_fixed
        usual = "written" if picture.family == "decimal" or not self.is_fixed else "implied"
        how: str | None = self.options.decimals
        if count and self.is_fixed:
            why = "fields have decimals, and nothing says whether their point is in the data"
            how = how or self.ledger.guess("layout.decimals", usual, why)
            # Where the digits and the decimals fill the field, there is no room for a point.
            if row.size != printed_length(row.cells) + count:
                self.ledger.doubt_guess("layout.decimals", row, "scale")
        return (count, 0) if (how or usual) == "implied" else (0, count)

    def _may_hold_a_point(self, row: FieldRow, size: int) -> bool:
        counts = mentions("whole", f"{row.label}, {short_title(row)}")
        if 0 < size < 3 or "decimals" in row.cells or counts:
            return False
        why = "some fields are only called numeric; `integer` refuses a decimal point in them"
        how = self.options.numbers or self.ledger.guess("layout.numbers", "decimal", why)
        return how == "decimal"
