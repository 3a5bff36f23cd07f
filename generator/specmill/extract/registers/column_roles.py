"""Gives a register map's columns their roles.

Each column is first weighed alone, by its header and its cells. That finds the addresses. The
other columns are then checked against them: a size must leave room for the next row, and a second
address must keep step with the first.
"""

import re
from collections import Counter
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from specmill.extract.decisions import Ballot
from specmill.extract.notation.access import read_access
from specmill.extract.notation.addresses import read_any_address
from specmill.extract.notation.binary_types import read_sign, read_type
from specmill.extract.notation.register_tables import read_table
from specmill.extract.notation.remarks import quantity_in
from specmill.extract.notation.scales import read_factor
from specmill.extract.notation.sizes import possible_units, read_size, words_in
from specmill.extract.registers import clues
from specmill.extract.registers.column_profiles import (
    MapColumn,
    is_type_cell,
    is_unit_cell,
    is_wording,
)
from specmill.extract.registers.label_columns import choose_label, keep_remarks
from specmill.extract.shares import FEW, HALF, MOST, NEARLY_ALL, SOME
from specmill.extract.tables.roles import (
    Roles,
    barred_roles,
    choose_roles,
    in_table_order,
    named_roles,
)
from specmill.extract.tables.vocabulary import MAYBE, RECOGNISED, SURE, TELLING, Vocabulary

SECOND_ADDRESS = "second_address"
ADDRESS_ROLES = ("address", SECOND_ADDRESS, "low_byte")
GROUP_ROLES = ("group", "subgroup", "subsubgroup")

_LIMITS = ("default", "minimum", "maximum")
_DISPLAY_FORMAT = re.compile(r"FIX ?\d|ENUM|RAW|TAGLIST", re.I)
_WIDTH = re.compile("8|16|32|64")
_HEX_BYTE = re.compile(r"(0x)?[\dA-FO]{1,2}\s?[\dA-F]?h?", re.I)
_SCALE_NAME = re.compile(r"\w+_?SF", re.I)
_POWER_OF_TEN = re.compile(r"0[.,]0*1|10*")
_TABLE_NAME = re.compile(
    r"(?:modbus_)?(?:holding|input|coil|discrete)(?:[ _]?(?:reg|input)\w*)?|[HI]R", re.I
)
_FUNCTIONS = re.compile(r"(?:0x|fc ?)?0[1-6]h?(?:\W{1,3}(?:0x|fc ?)?(?:0[1-6f]|1[056])h?)*", re.I)
# Under its own header, a column of types or units may hold many of the document's own spellings.
_MIN_SHARE_UNDER_HEADER = 0.4
# What a header is worth when the cells can neither bear it out nor contradict it.
_UNCHECKED = 0.85
# Nearly every number is the same in a column of sizes or function codes, never in one of addresses.
_MIN_ADDRESS_VARIETY = 0.05
_MIN_WORDING = 0.15
# Fewer rows than these agree or overlap by chance.
_MIN_ROWS_CHECKED = 4
# Typing errors and bit rows make a few sizes overlap; a column that is no size makes many.
_MAX_SHARE_OVERLAPPING = 0.2
_MAX_TYPE_CODES = 12


def is_scale_cell(cell: str) -> bool:
    return bool(read_factor(cell) or _SCALE_NAME.fullmatch(cell) or quantity_in(cell).scale)


def _holds_types(column: MapColumn) -> bool:
    return column.filled > SOME and column.share(lambda cell: len(cell.split()) < 4) > MOST


def _holds_steps(column: MapColumn) -> bool:
    """Numbers such as 0.1 and 0.5, or 10 and 100, which little else is."""
    if column.share(re.compile(r"[*x/]?(0[.,]0*[125]|10*)|1/10+").fullmatch) > NEARLY_ALL:
        return column.share(lambda cell: cell != "1") > FEW
    stated = column.share(lambda cell: len(cell) < 16 and quantity_in(cell).scale)
    return stated > HALF and column.share(is_unit_cell) < MOST


@dataclass(frozen=True, slots=True)
class _Cells:
    """The `test` that a role's cells pass, and when they suffice `alone`, without a header."""

    what: str
    test: Callable[[str], object]
    alone: Callable[[MapColumn], bool] | None = None


_CELLS = {
    "type": _Cells("types", is_type_cell, _holds_types),
    "format": _Cells(
        "formats",
        lambda cell: _DISPLAY_FORMAT.fullmatch(cell) or is_type_cell(cell),
        lambda column: column.share(_DISPLAY_FORMAT.fullmatch) > HALF or _holds_types(column),
    ),
    "unit": _Cells("units", is_unit_cell, lambda column: column.share(read_access) < NEARLY_ALL),
    "access": _Cells(
        "access rights",
        lambda cell: read_access(cell) or read_access(cell, "writable"),
        lambda column: column.share(read_access) > NEARLY_ALL and column.filled > SOME,
    ),
    "index": _Cells("indexes", re.compile(r"\[\d+\]").fullmatch, lambda column: True),
    "table": _Cells(
        "register tables",
        read_table,
        lambda column: (
            column.share(_TABLE_NAME.fullmatch) > MOST
            or (column.share(_FUNCTIONS.fullmatch) > NEARLY_ALL and column.variety < SOME)
        ),
    ),
    "end": _Cells("addresses", read_any_address),
    "high_byte": _Cells("bytes", _HEX_BYTE.fullmatch),
    "low_byte": _Cells("bytes", _HEX_BYTE.fullmatch),
    "bit": _Cells("bits", re.compile(r"(bit|b)?\s*\d\d?(\s*(-|\.\.+|~)\s*\d\d?)?", re.I).fullmatch),
    "size": _Cells("sizes", read_size),
    "scale": _Cells("scales", is_scale_cell),
    "sign": _Cells("signs", lambda cell: read_sign(cell) is not None),
    "decimals": _Cells("digits", re.compile(r"\d").fullmatch),
}


@dataclass(frozen=True, slots=True)
class ColumnChoice:
    """`named` are the roles that the recipe gave."""

    roles: Roles
    ballots: list[Ballot]
    named: Roles


def assign_columns(
    headers: Sequence[str],
    columns: Sequence[MapColumn],
    vocabulary: Vocabulary,
    stated: Mapping[str, str],
    own_types: Container[str] = (),
) -> ColumnChoice:
    """`headers` are empty where the table has none. `stated` are the recipe's `columns`.

    `own_types` are the names of types that other tables of the document use or explain.
    """
    pairs = zip(headers, columns, strict=True)
    ballots = [_weigh(header, column, vocabulary) for header, column in pairs]
    for index, (ballot, column) in enumerate(zip(ballots, columns, strict=True)):
        twins = [
            c for h, c in zip(headers[:index], columns, strict=False) if h and h == headers[index]
        ]
        if any(twin.holds_addresses for twin in twins):
            ballot.add("other-model", "address", "an earlier column has the same header")
        if (share := column.share(lambda cell: cell in own_types)) > MOST:
            ballot.add("known-types", "type", "other tables have the same types", share=share)
    named, barred = named_roles(headers, stated), barred_roles(stated)
    roles = choose_roles(ballots, named, barred)
    if not roles.keys() & {"address", "low_byte"} and roles.keys() & {"type", "access"}:
        _weigh_any_numbers(ballots, columns, roles)
        roles = choose_roles(ballots, named, barred)
    if "address" in roles:
        for index in range(len(columns)):
            if index != roles["address"] and not roles.keys() >= {"high_byte", "low_byte"}:
                _check_further_address(index, ballots[index], headers, columns, roles, vocabulary)
            if index != roles["address"]:
                _check_scales(index, ballots[index], headers[index], columns, roles, vocabulary)
                _check_sizes(index, ballots[index], headers[index], columns, roles, vocabulary)
        roles = choose_roles(ballots, {"address": roles["address"], **named}, barred)
    for half, other_half in (("high_byte", "low_byte"), ("low_byte", "high_byte")):
        if other_half not in roles:
            roles.pop(half, None)
    choose_label(roles, headers, columns, ballots, named, vocabulary)
    keep_remarks(roles, headers, columns, vocabulary)
    roles = {role: index for role, index in roles.items() if role not in barred}
    return ColumnChoice(in_table_order(roles), ballots, named)


def _weigh(header: str, column: MapColumn, vocabulary: Vocabulary) -> Ballot:
    ballot, best = clues.ballot(), vocabulary.best(header)
    # Defaults and limits are round numbers too.
    holds_limits = any(vocabulary.scores(header).get(role, 0) > RECOGNISED for role in _LIMITS)
    for role in vocabulary.roles:
        score = vocabulary.scores(header).get(role, 0)
        share = _header_share(role, column, score, best)
        ballot.add("header", role, f"the header is {header!r}", share=share)
        if role == "address":
            _weigh_addresses(ballot, column, score, best)
        elif role in _CELLS and not (role == "scale" and not score and holds_limits):
            _weigh_cells(ballot, role, column, score, best)
    return ballot


def _header_share(role: str, column: MapColumn, score: float, best: float) -> float:
    """How far a header counts for a role, given the cells. `best` is its score for any role."""
    if role == "address":
        return score * (1 + min(1, 2 * column.variety)) / 2 if _may_be_addresses(column) else 0
    if role == "label":
        return score * (MAYBE + column.wording / 2) if column.wording > _MIN_WORDING else 0
    counts_up = len(column.cells) >= _MIN_ROWS_CHECKED and column.rising > MOST
    contradicted = {
        "size": counts_up and column.variety > NEARLY_ALL,
        "bit": score < best or column.share(_WIDTH.fullmatch) > MOST,
        "offset": score < max(MAYBE, best)
        or (column.holds_addresses and column.variety >= HALF and column.rising > MOST),
        "range": counts_up and min(column.distinctive, column.rising, column.variety) > NEARLY_ALL,
        "group": column.share(is_wording) < HALF,
        "name": column.share(is_wording) < HALF,
    }
    if contradicted.get(role):
        return 0
    return score if role in _CELLS or role == "offset" else score * _UNCHECKED


def _may_be_addresses(column: MapColumn) -> bool:
    is_constant = len(column.cells) >= _MIN_ROWS_CHECKED and column.variety < _MIN_ADDRESS_VARIETY
    return column.holds_addresses and not is_constant


def _weigh_addresses(ballot: Ballot, column: MapColumn, score: float, best: float) -> None:
    if not _may_be_addresses(column) or (not score and min(column.rising, column.variety) < MOST):
        return
    ballot.add(
        "look-like-addresses", "address", "the numbers look like that", share=column.distinctive
    )
    if score or best < RECOGNISED or column.distinctive > MOST:
        ballot.add("numbers-advance", "address", "the numbers advance", share=column.rising)
    if sum(bool(printed.bits) for printed in column.addresses) > MOST * len(column.addresses):
        ballot.add("other-bus", "address", "numbers such as 0x2000:1 are an index and a subindex")
    if score and column.counts_rows:
        ballot.add("counts-rows", "address", "the numbers may only count the rows")
    if not score and best < RECOGNISED:
        ballot.add("habit", "address", "a column of rising numbers mostly holds the addresses")


def _weigh_cells(ballot: Ballot, role: str, column: MapColumn, score: float, best: float) -> None:
    cells = _CELLS[role]
    if not score and cells.alone is None:
        if role == "scale" and best < SURE and _holds_steps(column):
            ballot.add("cells-alone", role, "the cells are steps such as 0.1", share=MAYBE)
        return
    share = column.share(cells.test)
    text = f"{share:.0%} of the cells are {cells.what}"
    if cells.alone is None:
        # Formulas and the names of other registers fill much of a scale column.
        if share < (SOME if role == "scale" and score > MAYBE else HALF):
            ballot.add("cells-misfit", role, text, share=score)
        elif _header_share(role, column, score, best):
            ballot.add("cells-fit", role, text, share=share * SOME)
    elif score and share >= _MIN_SHARE_UNDER_HEADER:
        ballot.add("cells-fit", role, text, share=(1 + share) / 2)
    elif share >= MOST and cells.alone(column):
        ballot.add("cells-alone", role, text, share=share)
    elif score:
        # A header alone will do for an empty column, or one of the document's own spellings.
        is_own = (role == "unit" and column.share(read_any_address) < MOST) or (
            role == "type" and (score > MAYBE or _holds_codes(column))
        )
        is_kept = is_own if column.cells else score >= best
        ballot.add("cells-misfit", role, text, share=score * (2 * FEW if is_kept else 1))


def _weigh_any_numbers(
    ballots: Sequence[Ballot], columns: Sequence[MapColumn], roles: Roles
) -> None:
    """Rows with types or access rights have addresses somewhere, whatever the headers say."""
    rising = [
        index
        for index, column in enumerate(columns)
        if column.holds_addresses and column.rising > MOST and column.filled > HALF
        if len({printed.first for printed in column.addresses}) >= _MIN_ROWS_CHECKED
        if index not in (roles.get("size"), roles.get("bit"))
    ]
    if rising:
        best = max(rising, key=lambda index: len({p.first for p in columns[index].addresses}))
        text = "no header names the addresses, and these numbers advance"
        ballots[best].add("only-numbers", "address", text)


def _holds_codes(column: MapColumn) -> bool:
    """Whether a column can hold the document's own names for types."""
    return column.share(re.compile(r"[A-Za-z]\w{1,9}").fullmatch) > MOST


def _check_further_address(
    index: int,
    ballot: Ballot,
    headers: Sequence[str],
    columns: Sequence[MapColumn],
    roles: Roles,
    vocabulary: Vocabulary,
) -> None:
    first, other, header = columns[roles["address"]], columns[index], headers[index]
    role = next((role for role, column in roles.items() if column == index), "")
    if not other.holds_addresses or role not in ("", "index", "offset", "decimals"):
        return
    if index == roles["address"] + 1 and _holds_ends(first, other, header):
        ballot.add("follows-address", "end", "each number lies between an address and the next")
        return
    named = vocabulary.scores(header).get("address", 0) > MAYBE
    named = named or bool(re.search(r"(?i)\b(hex|de[cz])|offset", header))
    is_of_other_model = bool(header) and header == headers[roles["address"]] and not named
    if (
        (named or other.distinctive > HALF)
        and not is_of_other_model
        and first.keeps_step_with(other)
    ):
        ballot.add("follows-address", SECOND_ADDRESS, "the numbers keep step with the addresses")


def _holds_ends(first: MapColumn, other: MapColumn, header: str) -> bool:
    """Whether the column beside the address has each value's last register."""
    if not re.fullmatch(r"(?i)|.*\b[lm]s[wr]\b.*", header):
        return False
    fitting = sum(
        start.first <= end.first < below.first
        for (start, below), end in zip(pairwise(first.by_row), other.by_row, strict=False)
        if start and below and end
    )
    return fitting >= MOST * max(len(other.addresses) - 1, 1) and first.sample != other.sample


def _check_scales(
    index: int,
    ballot: Ballot,
    header: str,
    columns: Sequence[MapColumn],
    roles: Roles,
    vocabulary: Vocabulary,
) -> None:
    """Under any header, numbers that are mostly powers of ten and go by the unit are scales."""
    column = columns[index]
    if index in roles.values() or "unit" not in roles or vocabulary.best(header) > TELLING:
        return
    are_places = {*"02"} <= set(column.cells) <= {*"01234"} and "decimals" not in roles
    are_round = (
        column.share(read_factor) > NEARLY_ALL and column.share(_POWER_OF_TEN.fullmatch) > HALF
    )
    if not (are_places or are_round):
        return
    by_unit: dict[str, Counter[str]] = {}
    for unit, cell in zip(columns[roles["unit"]].sample, column.sample, strict=True):
        by_unit.setdefault(unit, Counter())[cell] += 1
    usual = [cells.most_common(1)[0] for cells in by_unit.values()]
    varies = len({cell for cell, _ in usual}) > 1 and len(column.cells) > 2 * len(usual)
    if varies and sum(count for _, count in usual) > MOST * len(column.sample):
        ballot.add(
            "follows-units",
            "decimals" if are_places else "scale",
            "rows with the same unit have the same number",
        )


def _check_sizes(
    index: int,
    ballot: Ballot,
    header: str,
    columns: Sequence[MapColumn],
    roles: Roles,
    vocabulary: Vocabulary,
) -> None:
    """Sizes must leave room for the next row. Numbers that fill that room are sizes."""
    column, score = columns[index], vocabulary.scores(header).get("size", 0)
    if column.share(read_size) < HALF or index == roles.get("type"):
        return
    sizes = [read_size(cell) for cell in column.sample]
    is_unclaimed = index not in roles.values() and "end" not in roles
    if is_unclaimed and "type" in roles and _follows_types(sizes, columns[roles["type"]]):
        ballot.add("sizes-fit", "size", "the numbers follow the widths of the types")
    steps = zip(sizes, pairwise(columns[roles["address"]].by_row), strict=False)
    rooms = [(s, b.first - a.first) for s, (a, b) in steps if s and a and b and b.first > a.first]
    if len(rooms) < _MIN_ROWS_CHECKED or (roles.get("size") != index and not is_unclaimed):
        return
    readings = [
        [(words_in(number, own or unit), room) for (number, own), room in rooms]
        for unit in possible_units([number for (number, _), _ in rooms])
    ]
    overlapping = min(sum(words > room for words, room in rows) for rows in readings) / len(rooms)
    filling = max(sum(words == room for words, room in rows) for rows in readings) / len(rooms)
    varies = len({room for _, room in rooms}) > 1 and len(set(column.cells)) > 1
    if overlapping > _MAX_SHARE_OVERLAPPING and not _typed_alike(sizes, columns, roles):
        text = f"as sizes, {overlapping:.0%} of the numbers would run into the next row"
        ballot.add("sizes-overlap", "size", text)
        are_few = len(set(column.cells)) <= _MAX_TYPE_CODES and column.variety < HALF
        if score and are_few and column.filled > NEARLY_ALL:
            ballot.add("type-codes", "type", "a few numbers under such a header are codes of types")
    elif score and score < TELLING and filling < SOME:
        ballot.add("sizes-overlap", "size", "the numbers have nothing to do with the addresses")
    elif filling > NEARLY_ALL and varies and not vocabulary.best(header) > TELLING > score:
        ballot.add("sizes-fit", "size", "the numbers fill the room up to the next row")


def _typed_alike(
    sizes: Sequence[tuple[int, str | None] | None], columns: Sequence[MapColumn], roles: Roles
) -> bool:
    """Sizes that the types bear out are sizes, and the fault lies with the addresses."""
    return "type" in roles and _follows_types(sizes, columns[roles["type"]])


def _follows_types(sizes: Sequence[tuple[int, str | None] | None], types: MapColumn) -> bool:
    widths = [spelling.words if (spelling := read_type(cell)) else None for cell in types.sample]
    pairs = [(size[0], width) for size, width in zip(sizes, widths, strict=True) if size and width]
    return len({width for _, width in pairs}) > 1 and any(
        sum(words_in(number, unit) == width for number, width in pairs) >= NEARLY_ALL * len(pairs)
        for unit in possible_units([number for number, _ in pairs])
    )
