"""What the cells of a layout's column are like, and which role they would suit."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from specmill.extract.notation.layout_words import has_letters, says
from specmill.extract.notation.pictures import read_picture
from specmill.extract.notation.positions import counts_up, number_in, span_in
from specmill.extract.shares import MOST
from specmill.extract.tables.columns import Column

_SAMPLE_ROWS = 400
# A table may list each field's codes on rows of their own. At least one row in this many must still
# be a field.
_ROWS_A_FIELD = 8


def is_number(cell: str) -> bool:
    return number_in(cell) is not None


def is_type(cell: str) -> bool:
    return read_picture(cell) is not None


def is_requirement(cell: str) -> bool:
    first = cell.replace("-", " ").split()[:1]
    return any(says(topic, text) for topic in ("required", "optional") for text in (cell, *first))


def is_alignment(cell: str) -> bool:
    return says("left", cell) or says("right", cell)


# What most cells of a column must be for it to have the role.
TESTS: dict[str, Callable[[str], bool]] = {
    "label": has_letters,
    "description": has_letters,
    "index": lambda cell: len(cell) < 10 and any(map(str.isdecimal, cell)),
    "position": lambda cell: span_in(cell) is not None,
    "start": is_number,
    "end": is_number,
    "length": lambda cell: span_in(cell) is not None or is_type(cell),
    "decimals": is_number,
    "occurs": is_number,
    "type": is_type,
    "required": is_requirement,
    "nullable": is_requirement,
    "align": is_alignment,
    "fill": lambda cell: bool(re.fullmatch("[ZSB0]", cell)) or len(cell) > 3,
}


@dataclass(frozen=True)
class Profile(Column):
    @cached_property
    def numbers(self) -> list[int | None]:
        return [number_in(cell) for cell in self.sample]

    @cached_property
    def counts_up(self) -> bool:
        numbers = [number for number in self.numbers if number is not None]
        return self.share(is_number) > MOST and counts_up(numbers)

    @property
    def spread(self) -> float:
        """How many rows have a text of their own."""
        return self.variety * self.filled

    def suits(self, role: str) -> float:
        return self.share(TESTS.get(role, bool))


def profiles(rows: Sequence[Sequence[str]]) -> list[Profile]:
    """Of the rows that look like fields, as against those of codes and wrapped lines."""
    rows = rows[:_SAMPLE_ROWS]
    telling = [
        row
        for row in rows
        if sum(map(bool, row)) > 1 and any(span_in(cell) or is_type(cell) for cell in row)
    ]
    # A table of names and descriptions has no figures, but for a constant here and there.
    is_worded = all(len(row) == 2 and has_letters(row[0]) for row in rows)
    are_many = len(telling) * (2 if is_worded else _ROWS_A_FIELD) >= len(rows) + is_worded * 2
    sample = telling if are_many else rows
    return [Profile(cells) for cells in zip(*sample, strict=True)]
