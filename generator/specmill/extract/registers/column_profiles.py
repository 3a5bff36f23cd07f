"""What the cells of a register map's column are like."""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise, product

from specmill.documents.model import Row
from specmill.extract.notation.access import read_access
from specmill.extract.notation.addresses import (
    Printed,
    is_usual_lead,
    read_address,
    read_any_address,
)
from specmill.extract.notation.binary_types import read_type
from specmill.extract.notation.language import english_share
from specmill.extract.notation.scales import read_unit
from specmill.extract.notation.units import is_unit
from specmill.extract.shares import HALF, MOST, NEARLY_ALL
from specmill.extract.tables.columns import Column, sample_cells

# Titles and notes may fill more of an address column than its addresses do.
_MIN_SHARE_OF_ADDRESSES = 0.4
# Six hex numbers in sixteen end in a letter. One in eight is too many to be typing errors.
_MIN_SHARE_LETTERED = 1 / 8
# What a column of names is worth although every name is the same.
_WORTH_WITHOUT_VARIETY = 0.4


def is_unit_cell(cell: str) -> bool:
    quantity = read_unit(cell)
    return bool(quantity and is_unit(quantity.unit))


def is_type_cell(cell: str) -> bool:
    """`Reserved` is more often a name, and `Byte 2` numbers a row."""
    spelling = read_type(cell)
    return bool(spelling and spelling.kind != "padding" and not re.match(r"(?i)byte ?\d", cell))


def is_wording(cell: str) -> bool:
    return bool(re.search(r"[^\W\d]", cell)) and not read_any_address(cell)


def kind_of_cell(cell: str) -> str:
    if re.fullmatch(r"10*|0[.,]0*1", cell):
        return "step" if cell != "1" else "small"
    if printed := read_any_address(cell):
        return "small" if printed.first < 10 and printed.digits == 1 else "number"
    if read_access(cell) and cell != "W":
        return "access"
    if is_unit_cell(cell):
        return "unit"
    return "type" if len(cell.split()) < 3 and read_type(cell) else "text"


class MapColumn(Column):
    @cached_property
    def by_row(self) -> list[Printed | None]:
        """Each sampled cell as an address, in the radix that the column shows."""
        read = [read_any_address(cell) for cell in self.sample]
        found = [printed for printed in read if printed]
        if sum(p.hex and not p.marked for p in found) > _MIN_SHARE_LETTERED * len(found):
            pairs = zip(self.sample, read, strict=True)
            return [printed and (read_address(cell, 16) or printed) for cell, printed in pairs]
        return read

    @cached_property
    def addresses(self) -> list[Printed]:
        return [printed for printed in self.by_row if printed]

    @cached_property
    def holds_addresses(self) -> bool:
        """Titles may stand among them, and a typo or two."""
        numeric = sum(cell[0].isdigit() for cell in self.cells)
        found = len(self.addresses)
        return found > 0 and found >= max(_MIN_SHARE_OF_ADDRESSES * len(self.cells), HALF * numeric)

    @cached_property
    def rising(self) -> float:
        steps = [b.first > a.first for a, b in pairwise(self.addresses) if a != b]
        return sum(steps) / len(steps) if steps else 1

    @cached_property
    def distinctive(self) -> float:
        """The share of numbers that look like nothing but an address."""
        telling = [a.hex or a.digits > 3 or a.last is not None or a.table for a in self.addresses]
        return sum(map(bool, telling)) / max(len(self.cells), 1)

    @cached_property
    def counts_rows(self) -> bool:
        numbers = [address.first for address in self.addresses]
        return len(numbers) > 1 and numbers == list(range(1, len(numbers) + 1))

    @cached_property
    def wording(self) -> float:
        """How much the column looks like names."""
        brief = max(self.share(is_type_cell), self.share(is_unit_cell), self.share(read_access))
        if brief > MOST and self.variety < NEARLY_ALL:
            return 0
        worth = _WORTH_WITHOUT_VARIETY + (1 - _WORTH_WITHOUT_VARIETY) * self.variety
        return self.share(is_wording) * self.filled * worth

    @cached_property
    def english(self) -> float:
        return english_share(self.cells)

    def keeps_step_with(self, other: "MapColumn") -> bool:
        """Whether two columns differ only by radix, prefix or base."""
        for radix, other_radix in product((10, 16), repeat=2):
            read = [
                (read_address(cell, radix), read_address(beside, other_radix))
                for cell, beside in zip(self.sample, other.sample, strict=True)
            ]
            leads = [one.first - two.first for one, two in read if one and two]
            if sum(map(is_usual_lead, leads)) > HALF * len(leads):
                return True
        return False


def profile_columns(rows: Sequence[Row]) -> list[MapColumn]:
    return [MapColumn(cells) for cells in sample_cells(rows)]
