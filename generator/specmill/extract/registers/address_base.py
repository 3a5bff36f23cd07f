"""Decides what the first address is called: 0, 1, or a reference such as 40001."""

import re
from collections.abc import Sequence

from specmill.extract.decisions import Ballot
from specmill.extract.doubts import Cause
from specmill.extract.notation.addresses import ADDRESSES, Printed
from specmill.extract.registers import clues
from specmill.extract.registers.reading import MapEntry, Reading
from specmill.extract.shares import NEARLY_ALL
from specmill.extract.tables.unread import part_line
from specmill.spec.findings import Where

_WIRE_HEADER = re.compile(r"pdu|offset|wire|physical|protocol|base.?0|zero|0.based", re.I)
_ONE_HEADER = re.compile(r"base.?1\b|(?:1|one).based", re.I)
_ONE_BASED = (
    r"\b(?:1|one).based|\bbase[ -]1\b|subtract(?:ing)? (?:1|one)\b|\b(?:1|one) (?:less|lower) than"
    r"|(?:address|register|number)\w* ?(?:-|minus) ?(?:1|one)\b(?!\.?\d|-)"
)
_ZERO_BASED = r"\b(?:0|zero).based|\bbase[ -]0\b"
_SUNSPEC_MARKER = re.compile(r"\bSunS\b|(?i:53756e53)")
_REFERENCES_SAID = r"\b[34]x{3,5}\b|modicon reference"
_FROM_ZERO = r"(?:reference|offset|base|start|subtract)\w*[^.]{0,60}?\b[34]0000\b"
# References start near 40001. A map that starts at 43000 more often means the number itself.
_HIGHEST_FIRST_REFERENCE = 1001

Row = tuple[MapEntry, Printed]


def choose_bases(reading: Reading, rows: Sequence[Row], prefixed: bool) -> dict[MapEntry, str]:
    """The base of each row. `prefixed` means that a second column differs only by a prefix.

    A document may print one part in hex and another in decimal, and count them differently. The
    larger part gives the recipe its `address_base`.
    """
    notations = [[row for row in rows if row[1].hex == is_hex] for is_hex in (False, True)]
    main, other = sorted(notations, key=len, reverse=True)
    if not main:
        return {}
    own = _ballot(reading, other, prefixed).decide("") if other else None
    differs = own and own.basis != "close" and own.chosen == "0"
    usual = _ballot(reading, main, prefixed).decide("").chosen
    if not differs or usual == "0":
        main, other = list(rows), []
    entries = [entry for entry, _ in main]
    ballot = _ballot(reading, main, prefixed)
    base = reading.settle(ballot, "the address base", "address_base", entries, "address").chosen
    bases = dict.fromkeys(entries, base)
    for entry, printed in other:
        is_guess = reading.stated("address_base") is None
        bases[entry] = "0" if is_guess or (base == "reference" and printed.hex) else base
        if base == "1":
            line = part_line(reading.where(entry), address_base=0)
            message = "these addresses are in another notation than the rest, and may count from 0"
            remedy = ("give their base under `parts` in the recipe:", f"  {line}")
            entry.doubts.append(Cause("address", message, remedy))
    return bases


def counts_from_zero(reading: Reading, rows: Sequence[Row], bases: dict[MapEntry, str]) -> bool:
    """Whether the text calls the first register 40000, where most call it 40001."""
    entries = [entry for entry, _ in rows if bases.get(entry) == "reference"]
    said = reading.prose.says(_FROM_ZERO) if entries else ""
    if not said or reading.prose.says(r"\b[34]0001\b") or reading.prose.says(_ONE_BASED):
        return False
    message = f"references are taken to count from 40000, since the text says {said!r}"
    line = part_line(Where(), address_base="reference")
    reading.doubt(
        entries, Cause("address", message, ("if from 40001, add under `parts`:", f"  {line}"))
    )
    return True


def _ballot(reading: Reading, rows: Sequence[Row], prefixed: bool) -> Ballot:
    ballot = clues.ballot()
    ballot.add("habit", "0", "nothing says that the numbers differ from those on the wire")
    printed = [each for _, each in rows]
    lowest, is_hex = min(p.first for p in printed), any(p.hex for p in printed)
    for entry, each in rows:
        if each.first % 10 in (0, 1) and any(map(_SUNSPEC_MARKER.search, entry.cells.values())):
            text = f"the SunSpec marker is printed at {each.first}"
            ballot.add("sunspec-marker", str(each.first % 10), text, entry.row.place)
            break
    if prefixed and lowest > 0:
        text = "the two address columns differ only by a prefix"
        ballot.add("two-notations", "0" if is_hex else "1", text)
    elif _are_references(reading, printed):
        ballot.add("reference-shape", "reference", "the numbers look like 3xxxx and 4xxxx")
        return ballot
    if lowest == 0:
        ballot.add("address-zero", "0", "a row has the address 0")
    elif max(p.first if p.last is None else p.last for p in printed) == ADDRESSES:
        ballot.add("address-65536", "1", f"the last address is {ADDRESSES}")
    elif lowest == 1 and not is_hex:
        ballot.add("starts-at-one", "1", "the lowest address is 1")
    headers = " ".join(dict.fromkeys(reading.header(entry, "address") for entry, _ in rows))
    for base, in_header, in_text in (
        ("1", _ONE_HEADER, _ONE_BASED),
        ("0", _WIRE_HEADER, _ZERO_BASED),
    ):
        if said := reading.prose.says(in_text):
            ballot.add("text-says", base, f"the text says {said!r}")
        if headed := in_header.search(headers):
            clue = "header-says" if re.search(r"\d|zero|one", headed[0], re.I) else "sentence"
            ballot.add(clue, base, f"the header says {headed[0]!r}")
    if is_hex and not reading.prose.says(_ONE_BASED):
        ballot.add("hex-on-wire", "0", "hex addresses are usually those on the wire")
    return ballot


def _are_references(reading: Reading, printed: list[Printed]) -> bool:
    references = [reference for p in printed if (reference := p.reference())]
    registers = [number for table, number in references if table in ("input", "holding")]
    # Coils are often printed without the zeros of 00001.
    short = sum(not p.hex and p.digits < 5 and not p.table for p in printed)
    tables = {table for table, _ in references}
    counted = len(references) + (short if len(tables) > 2 else 0)
    if not registers or counted < (1 + NEARLY_ALL) / 2 * len(printed):
        return False
    if any(p.table or p.first > ADDRESSES for p in printed):
        return True
    is_said = reading.prose.says(_REFERENCES_SAID)
    return min(registers) > 0 and (min(registers) <= _HIGHEST_FIRST_REFERENCE or bool(is_said))
