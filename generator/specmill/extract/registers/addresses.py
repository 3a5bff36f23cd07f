"""Turns printed numbers into wire addresses and register tables.

Two notations of one address settle the base between them and check each other. One alone is
read by the recipe's `address_base`, which is guessed if it is not set.
"""

import re
from collections import Counter
from dataclasses import dataclass

from specmill.extract.notation.addresses import ADDRESSES, Printed, is_usual_lead, spell_like
from specmill.extract.notation.codes import Bits
from specmill.extract.registers.address_base import choose_bases, counts_from_zero
from specmill.extract.registers.radix import Numbers, read_numbers, second_cell
from specmill.extract.registers.reading import MapEntry, Reading

# A table with this many times fewer rows than those in the other base is mistyped.
_OUTNUMBERED = 4
_NEIGHBOURS = 3


@dataclass(frozen=True, slots=True)
class _Table:
    """`lead` is by how much the address column exceeds the second, where they keep step."""

    numbers: list[Numbers]
    lead: int | None

    @property
    def settled(self) -> bool:
        return self.lead is not None and abs(self.lead) % 10 == 1

    def lower(self, numbers: Numbers) -> Printed | None:
        """The notation without a prefix, or the hex one if both are alike."""
        if self.lead is None:
            return numbers.first or (None if numbers.entry.cell("address") else numbers.second)
        second_is_hex = numbers.second_radix == 16
        return (
            numbers.second if self.lead > 0 or (not self.lead and second_is_hex) else numbers.first
        )


def place_entries(reading: Reading) -> None:
    tables = _in_one_base([_Table(numbers, _lead(numbers)) for numbers in read_numbers(reading)])
    open_tables = [table for table in tables if not table.settled]
    rows = [(n.entry, p) for table in open_tables for n in table.numbers if (p := table.lower(n))]
    bases = choose_bases(reading, rows, all(table.lead for table in open_tables))
    references = [reference for _, printed in rows if (reference := printed.reference())]
    from_zero = any(not number for _, number in references) or counts_from_zero(
        reading, rows, bases
    )
    prefixed = any(abs(table.lead or 0) > 1 for table in tables)
    for table in tables:
        # Beside references, a table whose short numbers include 0 gives them as on the wire.
        has_zero = any(n.first and not n.first.first for n in table.numbers)
        for index, numbers in enumerate(table.numbers):
            entry, base = numbers.entry, bases.get(numbers.entry, "0")
            if table.lead is None:
                _place_alone(entry, table.lower(numbers), base, from_zero, has_zero)
                is_short = base == "reference" and len({name for name, _ in references}) > 2
            else:
                _place_pair(reading, table, index, int(base == "1"))
                is_short = prefixed and table.settled
            entry.short_reference = is_short and entry.radix == 10 and numbers.second_radix == 10


def _lead(numbers: list[Numbers]) -> int | None:
    pairs = [(n.first, n.second) for n in numbers if n.first and n.second]
    leads = Counter(first.first - second.first for first, second in pairs)
    usual = {lead: n for lead, n in leads.items() if is_usual_lead(lead)}
    if sum(usual.values()) * 2 <= len(pairs):
        return None
    if numbers[0].second_role == "address" and len(pairs) < min(2, len(numbers)):
        return None
    # Coils printed without the zeros of 00001 must not hide that the other rows have a prefix.
    most = max(usual, key=usual.__getitem__)
    return (
        max((lead for lead in usual if lead % 10 == most % 10), key=abs) if abs(most) == 1 else most
    )


def _in_one_base(tables: list[_Table]) -> list[_Table]:
    """A short table whose references are all one too low is mistyped, not counted otherwise."""
    rows: Counter[int | None] = Counter()
    for table in tables:
        rows[table.lead] += len(table.numbers)
    mended = []
    for table in tables:
        lead = table.lead
        if lead and abs(lead) > 1 and not table.settled:
            usual = lead + (1 if lead > 0 else -1)
            lead = usual if rows[usual] > _OUTNUMBERED * rows[lead] else lead
        mended.append(_Table(table.numbers, lead))
    return mended


def _place_alone(
    entry: MapEntry, printed: Printed | None, base: str, from_zero: bool, has_zero: bool
) -> None:
    if printed is None:
        return
    reference = printed.reference()
    if reference and (base == "reference" or printed.table or printed.first > 99999):
        first = int(base == "1" or (base == "reference" and not from_zero))
        _set(entry, printed, reference[1] - first, reference[1])
        entry.table, entry.table_is_stated = reference[0], True
    else:
        one_based = base == "1" or (base == "reference" and not (printed.hex or has_zero))
        _set(entry, printed, printed.first - one_based, printed.first)


def _set(entry: MapEntry, printed: Printed, address: int, number: int) -> None:
    entry.address, entry.register, entry.number = address, printed.first, number
    entry.range_words = printed.count
    if printed.bits:
        low, high = printed.bits
        entry.bits = [Bits(low, high - low + 1, entry.cell("label"))]


def _place_pair(reading: Reading, table: _Table, index: int, base: int) -> None:
    numbers = table.numbers[index]
    entry = numbers.entry
    lower, upper = _sides(table, numbers)
    by_lower, by_upper = _wire_addresses(table, numbers, base)
    address = by_upper if by_lower is None else by_lower
    printed = lower or upper
    if address is None or printed is None:
        return
    _set(entry, printed, address, address + base)
    if entry.range_words is None and upper:
        entry.range_words = upper.count
    if by_upper is not None and by_upper != address:
        entry.address = _choose(reading, table, index, base, (address, by_upper))
    elif lower and upper:
        entry.confirmed = True
    elif numbers.second_role != "address":
        _report_unreadable(reading, numbers)
    shown, by_shown = (upper, by_upper) if upper is numbers.first else (lower, by_lower)
    if shown and by_shown is not None:
        entry.register = shown.first - by_shown + entry.start
    else:
        entry.register = entry.start + max(table.lead or 0, 0)
    if upper and abs(table.lead or 0) > 1 and (reference := upper.reference()):
        entry.table, entry.table_is_stated = reference[0], True


def _sides(table: _Table, numbers: Numbers) -> tuple[Printed | None, Printed | None]:
    """The notation nearer the wire, and the other."""
    lower = table.lower(numbers)
    upper = numbers.first if lower is numbers.second else numbers.second
    if lower is None and upper and abs(table.lead or 0) > 1 and not upper.reference():
        return upper, None
    return lower, upper


def _wire_addresses(table: _Table, numbers: Numbers, base: int) -> tuple[int | None, int | None]:
    """The wire address by each notation, the one nearer the wire first."""
    lower, upper = _sides(table, numbers)
    lead = abs(table.lead or 0)
    by_lower = lower.first - base if lower else None
    if upper is None:
        return by_lower, None
    reference = upper.reference() if lead > 1 else None
    prefix = lead - lead % 10
    number = reference[1] if reference else upper.first - (prefix if upper.first >= prefix else 0)
    return by_lower, number - lead % 10 - base


def _choose(reading: Reading, table: _Table, index: int, base: int, rivals: tuple[int, int]) -> int:
    """Report two notations that disagree, and return the address that the neighbours favour."""

    def agreed(neighbours: list[Numbers]) -> int | None:
        both = (_wire_addresses(table, other, base) for other in neighbours)
        return next((low for low, high in both if low == high), None)

    numbers, (by_lower, by_upper) = table.numbers[index], rivals
    above = agreed(table.numbers[max(index - _NEIGHBOURS, 0) : index][::-1])
    below = agreed(table.numbers[index + 1 : index + 1 + _NEIGHBOURS])
    floor, ceiling = -1 if above is None else above, ADDRESSES if below is None else below
    fitting = [address for address in (by_lower, by_upper) if floor < address < ceiling]
    chosen = fitting[0] if fitting else by_lower
    lower, upper = _sides(table, numbers)
    wrong, by_wrong = (upper, by_upper) if chosen == by_lower else (lower, by_lower)
    fix = None
    if len(fitting) == 1 and wrong and wrong.last is None:
        fix = _respelled(numbers, wrong is numbers.first, wrong.first - by_wrong + chosen)
    reason = (
        "only it lies between the neighbours"
        if len(fitting) == 1
        else "its notation is the simpler"
    )
    by_first, by_second = (by_lower, by_upper) if lower is numbers.first else (by_upper, by_lower)
    reading.report(
        numbers.entry,
        "address-conflict",
        "the two addresses disagree",
        f"{_shown(numbers)} give wire addresses {by_first} and {by_second}",
        f"{chosen} is taken: {reason}",
        fix=fix,
        why="the other address column and the neighbouring rows agree on this",
        doubt=None if len(fitting) == 1 else "address",
    )
    return chosen


def _shown(numbers: Numbers) -> str:
    if numbers.second_role == "address":
        return "the two numbers"
    second = " ".join(second_cell(numbers.entry, numbers.second_role).split())
    return f"{numbers.entry.cell('address')} and {second}"


def _respelled(numbers: Numbers, first: bool, number: int) -> dict[str, str] | None:
    entry, role = numbers.entry, numbers.second_role
    if role == "address":
        return None
    if first:
        return {"address": spell_like(entry.cell("address"), entry.radix, number)}
    if role == "low_byte":
        return {"high_byte": f"{number >> 8:02X}", "low_byte": f"{number & 0xFF:02X}"}
    return {role: spell_like(entry.cell(role), numbers.second_radix, number)}


def _report_unreadable(reading: Reading, numbers: Numbers) -> None:
    entry = numbers.entry
    cell = second_cell(entry, numbers.second_role) if numbers.first else entry.cell("address")
    if not re.search(r"\w", cell):
        return
    fix = None
    if numbers.first and numbers.second_role == "low_byte":
        fix = _respelled(numbers, False, entry.start)
    reading.report(
        entry,
        "address-malformed",
        f"{' '.join(cell.split())!r} is not an address",
        "the row is placed by its other address",
        fix=fix,
        why="the other address column gives this",
    )
