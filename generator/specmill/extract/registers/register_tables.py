"""Settles which register table each entry is in: holding, input, coil or discrete."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import cast

from specmill.documents.model import Passage
from specmill.extract.decisions import Ballot
from specmill.extract.notation.addresses import read_any_address
from specmill.extract.notation.binary_types import read_type
from specmill.extract.notation.register_tables import functions_said, read_table, table_in
from specmill.extract.notation.scales import read_factor
from specmill.extract.notation.text import sentences, tidy
from specmill.extract.notation.units import is_unit
from specmill.extract.registers import clues
from specmill.extract.registers.access import stated_access
from specmill.extract.registers.prose import LONGEST_TITLE
from specmill.extract.registers.reading import MapEntry, Reading
from specmill.extract.shares import HALF, SOME
from specmill.spec.findings import Decision
from specmill.spec.model import RegisterTable

# What stands further above a table than this is about something else.
_NEAR_PASSAGES = 4
# A choice that rests on these alone gives way to the recipe's `table`.
_WEAK_CLUES = ("habit", "only-function", "either-function", "sentence", "writable")
_REQUEST = re.compile(
    r"(?:address|\b0x01|\b01h?)[ +,]{1,5}(?:0x)?(0[346]|10)h?[ +,]{1,5}(?:0x)?(?:\d\w\b"
    r"|reg|start|num)",
    re.I,
)
_READ_ONLY_RULE = re.compile(r"read.?only|只读|measure\w*|nur lesen", re.I)


@dataclass(frozen=True, slots=True)
class _Stretch:
    """Addresses that an overview of the map puts in one register table."""

    first: int
    last: int
    table: RegisterTable


def assign_register_tables(reading: Reading) -> None:
    """A row's own cell or number comes first. The rows of a section that have none share a vote."""
    groups = [
        list(group)
        for entries in reading.by_table()
        for _, group in groupby(_without_own_table(reading, entries), lambda e: _titled(e))
    ]
    overview = list(_overview(reading))
    written = {e.address for e in reading.entries if _is_holding(reading, e) and not e.is_bit}
    earlier: tuple[list[MapEntry], Decision] | None = None
    carried = list(_titles_carried(reading))
    for entries in groups:
        ballot = clues.ballot()
        ballot.add("habit", "holding", "nothing beside the rows says which function reads them")
        for stretch in overview:
            if sum(stretch.first <= e.register <= stretch.last for e in entries) > HALF * len(
                entries
            ):
                ballot.add("overview-range", stretch.table, "the overview of the map says so")
        is_placed = len(ballot.reasons()) > 1
        title = None if is_placed else carried[entries[0].row.table]
        _weigh_titles(ballot, reading, entries[0], title, earlier)
        _weigh_rows(ballot, reading, entries)
        _weigh_functions(ballot, reading, entries, written)
        earlier = entries, _decide(reading, ballot, entries)


def _is_holding(reading: Reading, entry: MapEntry) -> bool:
    """Whether it can be written, or stands under a heading that says so."""
    is_headed = any(table_in(heading) == "holding" for heading in entry.row.headings[-1:])
    return is_headed or "w" in stated_access(reading, entry)


def _without_own_table(reading: Reading, entries: list[MapEntry]) -> Iterator[MapEntry]:
    above: RegisterTable | None = None
    for entry in entries:
        in_cell = _in_table_cell(entry)
        # A function code is often printed once, for a run of rows.
        above = above if entry.cells.get("table") == "" and not _titled(entry) else in_cell
        if in_cell or (above and not entry.table_is_stated):
            entry.table, entry.table_is_stated = cast(RegisterTable, in_cell or above), True
        if not entry.table_is_stated:
            yield entry
        elif entry.confirmed or (above and not in_cell):
            _move_if_writable(reading, entry)


def _in_table_cell(entry: MapEntry) -> RegisterTable | None:
    """Beside a wide type, a bare 1 or 2 numbers the document's tables and is no function code."""
    table, spelling = read_table(entry.cell("table")), read_type(entry.cell("type"))
    if table is None and re.fullmatch(r"(?i)coil|discrete input", entry.cell("type")):
        return read_table(entry.cell("type"))
    is_wide = spelling is not None and (spelling.bits > 16 or spelling.kind == "float")
    return None if is_wide and table in ("coil", "discrete") else table


def _move_if_writable(reading: Reading, entry: MapEntry) -> None:
    """Some manuals number every register 3xxxx, but only a holding register can be written."""
    if entry.table == "input" and "w" in stated_access(reading, entry):
        entry.table = "holding"


def _titled(entry: MapEntry) -> str:
    """The nearest title inside the table that names a register table."""
    return next(filter(table_in, reversed(entry.section.titles)), "")


def _titles_carried(reading: Reading) -> Iterator[Passage | None]:
    """For each printed table, the last title above it that names a register table."""
    title = None
    for index in range(len(reading.found.tables)):
        passages = (part for part in reading.prose.before(index) if isinstance(part, Passage))
        title = next(filter(_is_table_title, reversed(list(passages))), title)
        yield title


def _is_table_title(passage: Passage) -> bool:
    text = tidy(passage.text)
    return len(text) < LONGEST_TITLE and not text.endswith(".") and bool(table_in(text))


def _weigh_titles(
    ballot: Ballot,
    reading: Reading,
    entry: MapEntry,
    carried: Passage | None,
    earlier: tuple[list[MapEntry], Decision] | None,
) -> None:
    """Only the nearest title counts, since it overrules those above it."""
    printed = reading.found.tables[entry.row.table]
    above = [tidy(passage.text) for passage in reading.prose.above(entry.row.table)]
    near = list(reversed(above[-_NEAR_PASSAGES:]))
    titles = [
        ("title-row", _titled(entry)),
        ("column-header", printed.columns.get("address", "")),
        *(("heading", text) for text in printed.headings[-1:]),
        *(
            ("caption", text)
            for text in near
            if len(text) < LONGEST_TITLE and not text.endswith(".")
        ),
        *(("outer-heading", text) for text in reversed(printed.headings)),
        *(("outer-heading", text) for text in printed.columns.values()),
    ]
    named = next(((clue, text) for clue, text in titles if table_in(text)), None)
    if named:
        ballot.add(
            named[0], str(table_in(named[1])), f"it stands under {named[1]!r}", printed.place
        )
    elif earlier and not above and earlier[1].basis != "close" and _follows(earlier[0][-1], entry):
        ballot.add("table-before", earlier[1].chosen, "it goes on from the table before it")
    elif carried:
        # A title holds until the next, but a line of text only within its section.
        holds = carried.is_heading or carried.headings == printed.headings
        text = f"an earlier title says {tidy(carried.text)!r}"
        ballot.add("earlier-title" if holds else "sentence", str(table_in(carried.text)), text)
    said = {table_in(text) for passage in near for text in sentences(passage)} - {None}
    if len(said) == 1 and not named:
        ballot.add(
            "sentence", str(said.pop()), "a sentence above the table names it", printed.place
        )


def _follows(above: MapEntry, entry: MapEntry) -> bool:
    return above.row.headings == entry.row.headings and above.register <= entry.register


def _weigh_rows(ballot: Ballot, reading: Reading, entries: list[MapEntry]) -> None:
    if sum(entry.short_reference for entry in entries) > HALF * len(entries):
        text = "beside 1xxxx, 3xxxx and 4xxxx, short numbers are 0xxxx without the zeros"
        ballot.add("short-reference", "coil", text)
    of_bits = {"coil", "discrete"}.intersection(dict(ballot.ranking()))
    if sum(map(_holds_a_number, entries)) > SOME * len(entries):
        for table in sorted(of_bits):
            ballot.add("holds-numbers", table, "the rows hold numbers, and not single bits")
    if "coil" not in of_bits and any("w" in stated_access(reading, entry) for entry in entries):
        ballot.add("writable", "holding", "some rows can be written")


def _holds_a_number(entry: MapEntry) -> bool:
    spelling, factor = read_type(entry.cell("type")), read_factor(entry.cell("scale"))
    is_wide = spelling is not None and (spelling.bits > 16 or spelling.kind in ("float", "text"))
    highest = max(
        map(int, re.findall(r"\d{1,9}", entry.cell("range") or entry.cell("maximum"))), default=0
    )
    is_scaled = factor is not None and factor.number not in (0, 1)
    return is_wide or is_scaled or is_unit(entry.cell("unit")) or highest > 1


def _overview(reading: Reading) -> Iterator[_Stretch]:
    """A row that gives only where a part starts reaches to the next row."""
    for table in reading.prose.other_tables:
        starts = []
        for row in table.rows:
            named = [
                t
                for cell in row.cells
                if re.search(r"[a-zA-Z]{2}", cell) and (t := read_table(cell))
            ]
            printed = [p for cell in row.cells if (p := read_any_address(cell))]
            if len(set(named)) == 1 and printed and max(p.digits for p in printed) > 2:
                starts.append((max(printed, key=lambda p: p.digits), named[0]))
        stops = [each.first - 1 for each, _ in starts[1:]]
        for (each, name), stop in zip(starts, [*stops, 1 << 20], strict=False):
            if len(starts) > 1 and (each.last or stop) >= each.first:
                yield _Stretch(each.first, each.last or stop, name)


def _weigh_functions(
    ballot: Ballot, reading: Reading, entries: list[MapEntry], written: set[int | None]
) -> None:
    said = functions_said(reading.prose.everything)
    if ballot.ranking()[0][0] in ("coil", "discrete"):
        return
    if bool(said.holding) != bool(said.input):
        table, words = ("holding", said.holding) if said.holding else ("input", said.input)
        share = 2 if said.input else 1  # Input must also outweigh the default, holding.
        text = f"the text has {words!r}, and no word of the other kind of register"
        ballot.add("only-function", table, text, share=share)
    elif said.either:
        ballot.add("either-function", "holding", f"the text says {said.either!r}")
    if said.input and said.holding and (shown := _shown_in_section(reading, entries[0])):
        ballot.add("frames-in-section", shown, "the example requests in its section read it")
    if not said.input or any(_is_holding(reading, entry) for entry in entries):
        return
    own = {entry.address for entry in entries}
    if written and len(own & written) > SOME * min(len(own), len(written)):
        text = "tables with nothing to write use the addresses of the writable ones"
        ballot.add("addresses-collide", "input", text)
    elif written and {(address or 0) // 10000 for address in own} == {3}:
        ballot.add("numbered-3xxxx", "input", "tables with nothing to write are numbered 3xxxx")
    if not said.either and all(stated_access(reading, entry) == "r" for entry in entries):
        for text, place in reading.prose.sentences:
            if _READ_ONLY_RULE.search(text) and table_in(text) == "input":
                ballot.add(
                    "access-rule",
                    "input",
                    "the text says that function 04 reads the read-only rows",
                    place,
                )


def _shown_in_section(reading: Reading, entry: MapEntry) -> RegisterTable | None:
    headings = entry.row.headings
    texts = (p.text for p in reading.prose.document.passages if headings and p.headings == headings)
    codes = {code for text in texts for code in _REQUEST.findall(text)}
    return (
        None if not codes else "input" if codes == {"04"} else None if "04" in codes else "holding"
    )


def _decide(reading: Reading, ballot: Ballot, entries: list[MapEntry]) -> Decision:
    where, place = reading.where(entries[0]), entries[0].row.place
    subject = "the register table"
    decision = ballot.decide(subject, "table", doubt="table", where=where, place=place)
    is_weak = decision.basis == "close" or all(
        reason.clue in _WEAK_CLUES
        for reason in decision.reasons
        if reason.favours == decision.chosen
    )
    is_read_only = not any("w" in stated_access(reading, entry) for entry in entries)
    has_title = any(reason.weight >= clues.WEIGHTS["outer-heading"] for reason in decision.reasons)
    if reading.options.table == decision.chosen:
        reading.consulted.add("registers.table")
    key = ""
    if is_read_only and reading.options.read_only_table and (is_weak or not has_title):
        key, value = "registers.read_only_table", reading.options.read_only_table
    elif is_weak and reading.options.table:
        key, value = "registers.table", reading.options.table
    # A guessed setting is only our own default, so it overrules nothing unless the user changed it.
    if key and (reading.stated(key) or value not in ("holding", decision.chosen)):
        decision = ballot.decide(subject, "table", stated=value, where=where, place=place)
    remedy: tuple[str, ...] = ()
    if decision.basis == "close" and decision.chosen == "holding" and not decision.runner_up:
        if reading.options.table is None:
            reading.guess("registers.table", "holding", decision.reasons[0].text)
        remedy = ("check `registers.table` in the recipe, and delete its line under `guessed`",)
    reading.record(decision, entries, remedy)
    for entry in entries:
        entry.table = cast(RegisterTable, decision.chosen)
        entry.table_is_stated = not is_weak or decision.basis == "recipe"
        _move_if_writable(reading, entry)
    return decision
