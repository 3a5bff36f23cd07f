"""Finds the rows that each of a recipe's `parts` is about, and refuses one without effect."""

import re
from collections.abc import Iterable, Sequence
from functools import cache

from specmill.diagnostics import Diagnostic, InputError, Place, unusable
from specmill.documents.model import Document, Row
from specmill.extract.notation.text import squeezed, whole_number
from specmill.extract.recipe_parts import Part
from specmill.spec.findings import Where

# The document's reader reports edges that meet no table.
_NOT_SETTINGS = ("where", "why", "column_edges")
_MAX_ROWS_ABOVE = 3  # A title and a header of two rows.


class Parts:
    """Remembers which settings took effect. A step that applies one calls `setting`."""

    def __init__(self, parts: Sequence[Part] = ()) -> None:
        self.parts = tuple(parts)
        self._met: set[int] = set()
        self._used: set[tuple[int, str]] = set()

    def covering(
        self,
        place: Place,
        headings: Sequence[str],
        register: int | None = None,
        table: str | None = None,
    ) -> tuple[int, ...]:
        """The parts about a row. `headings` may include the titles inside its table.

        While the register table is not known, a condition on it is taken to hold.
        """
        numbers = tuple(
            number
            for number, part in enumerate(self.parts)
            if _holds(part.where, place, headings, register, table)
        )
        self._met.update(numbers)
        return numbers

    def setting(self, numbers: Iterable[int], key: str) -> Part | None:
        """The last of these parts that has the setting, which then counts as having effect."""
        giving = [number for number in numbers if _has(self.parts[number], key)]
        self._used.update((number, key) for number in giving)
        return self.parts[giving[-1]] if giving else None

    def columns(self, numbers: Iterable[int]) -> dict[str, str]:
        """The roles that these parts name. `note_columns` says which of them a table has."""
        return {role: name for n in numbers for role, name in self.parts[n].columns.items()}

    def note_columns(self, numbers: Iterable[int], roles: Iterable[str]) -> None:
        self._used.update((number, f"columns.{role}") for role in roles for number in numbers)

    def require_effect(self) -> None:
        faults = [
            Diagnostic("error", "setting-unused", f"part {number + 1}: {cause}", "recipe")
            for number in range(len(self.parts))
            for cause in self._faults(number)
        ]
        if faults:
            raise InputError(*faults)

    def _faults(self, number: int) -> list[str]:
        part = self.parts[number]
        keys = [k for k in part.__struct_fields__ if k not in _NOT_SETTINGS and _has(part, k)]
        if not keys:
            return [] if part.column_edges else ["it has no setting"]
        if number not in self._met:
            return ["its `where` selects no row"]
        keys = [key for key in keys if key != "columns"] + [f"columns.{r}" for r in part.columns]
        return [
            f"`{key}` names no column of its tables"
            if key.startswith("columns.")
            else f"`{key}` applies to none of its rows"
            for key in keys
            if (number, key) not in self._used
        ]


def _has(part: Part, key: str) -> bool:
    return getattr(part, key) not in (None, {}, ())


def _holds(
    where: Where, place: Place, headings: Sequence[str], register: int | None, table: str | None
) -> bool:
    if where.heading and not any(squeezed(where.heading) in squeezed(text) for text in headings):
        return False
    if where.sheet and where.sheet.casefold() != place.sheet.casefold():
        return False
    if where.pages and not _among(place.page, where.pages, "pages"):
        return False
    if where.lines and not _among_lines(place, where):
        return False
    if where.registers and (register is None or not _among(register, where.registers, "registers")):
        return False
    return not where.table or table in (None, where.table)


def _among(number: int, text: str, key: str) -> bool:
    return any(first <= number <= last for first, last in _ranges(text, key))


def _among_lines(place: Place, where: Where) -> bool:
    """Over several pages, lines run from a row of the first page to a row of the last."""
    pages = _ranges(where.pages, "pages") if where.pages else ()
    if not pages or pages[0][0] == pages[-1][1]:
        return _among(place.line, where.lines, "lines")
    lines = _ranges(where.lines, "lines")
    return (pages[0][0], lines[0][0]) <= (place.page, place.line) <= (pages[-1][1], lines[-1][1])


@cache
def _ranges(text: str, key: str) -> tuple[tuple[int, int], ...]:
    ranges = []
    for piece in text.split(","):
        ends = [whole_number(end) for end in re.split(r"[-–]", piece)]
        if ends[0] is None or ends[-1] is None or len(ends) > 2:
            cause = f"parts: `{key}: {text}` must be written like `2-7,9` or `0x100-0x1FF`"
            raise unusable("recipe-invalid", cause, "recipe")
        ranges.append((ends[0], ends[-1]))
    return tuple(ranges)


class Locator:
    """Words a `where` for some rows: by heading or pages if that suffices, since lines move."""

    def __init__(self, document: Document) -> None:
        self._tables = [
            ({squeezed(heading) for heading in table.headings}, table.rows)
            for table in document.tables
        ]

    def where(self, rows: Sequence[Row], headings: Sequence[str]) -> Where:
        first, last = rows[0].place, rows[-1].place
        own = (first.sheet, first.page, first.line), (first.sheet, last.page, last.line)
        pages = _span(first.page, last.page) if first.page else ""
        others = [
            (titles, others) for titles, others in self._tables if not _is_within(others, *own)
        ]
        key = squeezed(headings[-1]) if headings else ""
        if key and not any(key in title for titles, _ in others for title in titles):
            return Where(heading=headings[-1])
        if not any(_shares_pages(rows, first, last) for _, rows in others):
            return Where(pages=pages, sheet=first.sheet)
        return Where(pages=pages, sheet=first.sheet, lines=f"{first.line}-{last.line}")


def _span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}-{last}"


def _is_within(
    rows: Sequence[Row], first: tuple[str, int, int], last: tuple[str, int, int]
) -> bool:
    """Whether a table holds nothing but these rows and a few above them, which are its header."""
    start, end = (
        (row.place.sheet, row.place.page, row.place.line)
        for row in (rows[min(_MAX_ROWS_ABOVE, len(rows) - 1)], rows[-1])
    )
    return first <= start and end <= last


def _shares_pages(rows: Sequence[Row], first: Place, last: Place) -> bool:
    start, end = rows[0].place, rows[-1].place
    return start.sheet == first.sheet and start.page <= last.page and end.page >= first.page
