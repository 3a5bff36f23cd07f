"""Adds base addresses to offsets, and copies the rows that a device has once for each unit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count

from specmill.diagnostics import unusable
from specmill.documents.model import Passage, Table
from specmill.extract.doubts import Cause
from specmill.extract.notation.addresses import ADDRESSES, read_address, read_any_address
from specmill.extract.notation.text import plain, tidy
from specmill.extract.registers.reading import MapEntry, Reading, Section
from specmill.extract.registers.table_choice import BASE_HEADER, OFFSET_HEADER
from specmill.extract.tables.unread import part_line

_BASE_SAID = re.compile(
    rf"(?:{BASE_HEADER.pattern}|\bstart(?:ing)? ad)\w*(?: is| of)?\s*[:=]?\s*"
    r"(0x[\da-f]{1,4}|\d[\da-f]{0,4}h|\d{2,5})\b",
    re.I,
)


@dataclass(frozen=True, slots=True)
class _Base:
    name: str
    address: int


def repeat_entries(reading: Reading) -> None:
    copies: list[MapEntry] = []
    numbers = count(max((entry.section.number for entry in reading.entries), default=0) + 1)
    sections: dict[tuple[int, str], Section] = {}
    for entry, bases in _bases(reading):
        start, register = entry.start, entry.register
        for index, base in enumerate(bases):
            if start + base.address + entry.words > ADDRESSES:
                cause = f"a base or repeat puts {entry.cell('label')!r} past address 65535"
                raise unusable(
                    "recipe-invalid", cause, "recipe", None, f"it is at {entry.row.place}"
                )
            copy = entry if index == 0 else replace(entry, doubts=list(entry.doubts))
            copy.address, copy.register = start + base.address, register + base.address
            copies += [copy] * (index > 0)
            if len(bases) > 1:
                origin = entry.origin or entry.section
                key = origin.number, base.name
                if key not in sections:
                    titles = origin.titles or origin.row.headings[-1:]
                    title = " ".join((base.name, *titles[-1:]))
                    sections[key] = Section(next(numbers), (*titles[:-1], title), origin.row)
                copy.origin, copy.section = origin, sections[key]
    twins = {(copy.row.number, copy.section.number): copy for copy in copies}
    for copy in copies:
        if copy.scale_from:
            copy.scale_from = twins.get((copy.scale_from.row.number, copy.section.number))
    reading.entries += copies


def _bases(reading: Reading) -> Iterator[tuple[MapEntry, list[_Base]]]:
    """Each entry that counts from a base, with the bases. They hold for the next table too."""
    tables = reading.by_table()
    are_offsets = [bool(OFFSET_HEADER.search(reading.header(t[0], "address"))) for t in tables]
    bases: list[_Base] = []
    for entries, is_offset in zip(tables, are_offsets, strict=True):
        is_offset = is_offset and not any(entry.confirmed for entry in entries)
        bases = _bases_above(reading, entries[0]) or bases if is_offset else []
        # A base only makes sense if the offsets stay below it.
        usable = bases if bases and entries[0].register < max(b.address for b in bases) else []
        for entry in entries:
            if (part := reading.part(entry, "repeats")) and (repeats := part.repeats):
                names = (
                    f"{repeats.name} {repeats.first + i}".strip() for i in range(repeats.count)
                )
                yield entry, [_Base(name, i * repeats.stride) for i, name in enumerate(names)]
            elif reading.part(entry, "base_address"):
                continue
            elif usable:
                yield entry, usable
            elif is_offset and (not all(are_offsets) or reading.prose.says(BASE_HEADER.pattern)):
                line = part_line(reading.where(entry), base_address=0)
                message = "the table gives offsets, and no base address was found for them"
                remedy = ("give it under `parts` in the recipe:", f"  {line}")
                entry.doubts.append(Cause("address", message, remedy))


def _bases_above(reading: Reading, entry: MapEntry) -> list[_Base]:
    for part in reversed(reading.prose.before(entry.row.table)):
        if bases := _listed(part) if isinstance(part, Table) else _said(part):
            return bases
    return []


def _said(passage: Passage) -> list[_Base]:
    printed = [p for text in _BASE_SAID.findall(plain(passage.text)) if (p := read_address(text))]
    return [_Base("", printed[0].first)] if len(printed) == 1 else []


def _listed(table: Table) -> list[_Base]:
    headers = table.rows[0].cells
    column = next((i for i, header in enumerate(headers) if BASE_HEADER.search(header)), None)
    if column is None or len(headers) < 2:
        return []
    names = 1 if column == 0 else 0
    return [
        _Base(tidy(row.cells[names]), printed.first)
        for row in table.rows[1:]
        if (printed := read_any_address(row.cells[column]))
    ]
