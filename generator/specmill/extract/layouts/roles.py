"""Gives columns their roles. Positions that add up outweigh whatever the headers say."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from specmill.extract.decisions import Ballot
from specmill.extract.layouts.column_profiles import TESTS, Profile, is_type
from specmill.extract.layouts.position_columns import PLACING_ROLES, SURE_HEADER, position_roles
from specmill.extract.notation.date_masks import find_mask
from specmill.extract.notation.field_remarks import CODE
from specmill.extract.notation.layout_words import has_letters, says
from specmill.extract.notation.pictures import read_picture
from specmill.extract.notation.positions import range_in
from specmill.extract.shares import HALF, MOST, NEARLY_ALL
from specmill.extract.tables.continuation import match_columns
from specmill.extract.tables.roles import (
    HEADER_WEIGHT,
    Roles,
    barred_roles,
    choose_roles,
    in_table_order,
    named_roles,
)
from specmill.extract.tables.vocabulary import Vocabulary

_WEIGHTS = {
    "adds up": 3 * HEADER_WEIGHT,
    "header": HEADER_WEIGHT,
    "cells agree": 0.5,
    # These give a role to a column with no header, and lose to any header that is known.
    "holds types": 2.25,
    "counts up": 2.0,
    "holds such words": 1.75,
    "left over": 1.0,
}
# A header must score this to count: a mere word of it will do, but not for the label.
_KNOWN_HEADER, _KNOWN_LABEL = 0.3, 0.55
# Under its header a role needs this share of cells, as wrapped lines and codes take the rest.
_SUITS_HEADER = 0.4
_SUITS_ALONE = 0.8
_LONGEST_LABEL = 8
_KNOWN_BY_CELLS = ("index", "type", "align", "required")
_MAY_BE_EMPTY = ("decimals", "description", "notes", "value")


@dataclass(slots=True)
class ColumnRoles:
    """`named` are those of `roles` that the recipe gave.

    Roles that are inherited are those of an earlier table, which this one `resumes` if its
    positions follow on. With `lost_index`, the fields' numbers have run into their labels.
    """

    roles: Roles = field(default_factory=dict)
    ballots: list[Ballot] = field(default_factory=list)
    named: Roles = field(default_factory=dict)
    is_inherited: bool = False
    resumes: bool = False
    lost_index: bool = False


def find_roles(
    headers: Sequence[str],
    columns: Sequence[Profile],
    vocabulary: Vocabulary,
    named: Mapping[str, str],
) -> ColumnRoles:
    """`named` are the recipe's columns, which nothing overrules."""
    if not columns:
        return ColumnRoles()
    ballots = [Ballot(_WEIGHTS) for _ in columns]
    placing: Roles = {}
    if not any(named.get(role) for role in PLACING_ROLES):
        placing, chain = position_roles(headers, columns, vocabulary, named)
        for role, at in placing.items():
            ballots[at].add(
                "adds up", role, f"{chain:.0%} of the rows follow on from the one above"
            )
    if columns[0].cells[:3] == ("A", "B", "C"):
        ballots[0].add("adds up", "index", "it only counts the rows, as A, B, C")
    for ballot, header, column in zip(ballots, headers, columns, strict=True):
        for role in vocabulary.roles:
            if not (placing and role in PLACING_ROLES):
                _weigh(ballot, role, header, vocabulary.scores(header).get(role, 0), column)
    stated = named_roles(headers, named)
    roles = choose_roles(ballots, stated, barred_roles(named))
    if not placing and not named.keys() & {*PLACING_ROLES, "index"}:
        _demote_field_numbers(roles, columns)
    _add_text_roles(roles, columns, named)
    if "label" in roles and "label" not in named:
        _take_name_beside_group(roles, headers, columns)
    if "label" in roles and "value" not in roles and "value" not in named:
        _add_code_roles(roles, columns)
    for role, at in roles.items():
        if role not in dict(ballots[at].ranking()) and role not in stated:
            ballots[at].add(
                "left over", role, "its cells suit this best of the roles that are left"
            )
    return ColumnRoles(in_table_order(roles), ballots, stated)


def _weigh(ballot: Ballot, role: str, header: str, score: float, column: Profile) -> None:
    if not score and role not in _KNOWN_BY_CELLS:
        return
    suits = column.suits(role)
    if not column.cells:
        ballot.add(
            "header", role, f"it is headed {header!r}", share=score * (role in _MAY_BE_EMPTY)
        )
    elif role in ("description", "notes") and column.share(_is_terse_type) > HALF:
        return
    elif score > (_KNOWN_LABEL if role == "label" else _KNOWN_HEADER):
        if suits >= _SUITS_HEADER or (role == "type" and score >= SURE_HEADER):
            ballot.add("header", role, f"it is headed {header!r}", share=score)
            ballot.add("cells agree", role, f"{suits:.0%} of its cells suit that", share=suits)
    elif column.filled >= HALF and suits >= _SUITS_ALONE:
        _weigh_cells(ballot, role, column)


def _weigh_cells(ballot: Ballot, role: str, column: Profile) -> None:
    said = f"it holds values such as {column.cells[0]!r}"
    if role == "index" and column.counts_up:
        ballot.add("counts up", role, "its numbers go up in ones")
    elif role == "type" and column.share(re.compile(r"[\d.,]+").fullmatch) < _SUITS_ALONE:
        ballot.add("holds types", role, said)
    elif (role == "align" and column.share(lambda cell: says("left", cell))) or (
        role == "required" and column.share(_is_spelt_requirement) > _SUITS_ALONE
    ):
        ballot.add("holds such words", role, said)


def _is_sized_type(cell: str) -> bool:
    picture = read_picture(cell)
    return picture is not None and picture.size > 0


def _is_terse_type(cell: str) -> bool:
    return _is_sized_type(cell) or (len(cell) < 3 and is_type(cell))


def _is_spelt_requirement(cell: str) -> bool:
    """Without a header, Y and N could mean either."""
    return cell.upper() in ("M", "O", "C") or (len(cell) > 2 and cell.lower() != "yes")


def _is_brief(cell: str) -> bool:
    return len(cell.split()) <= _LONGEST_LABEL


def _demote_field_numbers(roles: Roles, columns: Sequence[Profile]) -> None:
    """A "Position" that runs 1, 2, 3 beside wider fields is the field's number."""
    for role in ("position", "start"):
        if role in roles and "end" not in roles and columns[roles[role]].counts_up:
            ones = "length" in roles and columns[roles["length"]].share("1".__eq__) > MOST
            if not ones and not columns[roles[role]].share(range_in):
                roles["index"] = roles.pop(role)


def _add_text_roles(roles: Roles, columns: Sequence[Profile], named: Mapping[str, str]) -> None:
    """Find the label and the description among the columns that no header explains."""
    spare = {
        at: column
        for at, column in enumerate(columns)
        if at not in roles.values() and column.share(has_letters) > MOST
    }
    formats = [at for at, column in spare.items() if column.share(_is_format) > _SUITS_ALONE]
    if formats and "format" not in roles and "format" not in named:
        roles["format"] = formats[0]
        del spare[formats[0]]
    if "label" not in roles and "label" not in named:
        most = max((column.spread for column in spare.values()), default=0)
        varied = [at for at, c in spare.items() if c.spread >= max(_SUITS_HEADER, MOST * most)]
        stand_in = next((role for role in ("name", "description", "value") if role in roles), "")
        if varied and not (stand_in and _reads_as_labels(columns, roles[stand_in], varied[0])):
            roles["label"] = varied[0]
            del spare[varied[0]]
        elif stand_in:
            roles["label"] = roles.pop(stand_in)
    wordy = [
        at
        for at, column in spare.items()
        if column.share(lambda cell: " " in cell) > _SUITS_HEADER or column.spread > _SUITS_ALONE
    ]
    wordy.sort(key=lambda at: -sum(map(len, columns[at].cells)))
    free = [role for role in ("description", "notes") if role not in roles and role not in named]
    roles.update(zip(free, wordy, strict=False))


def _reads_as_labels(columns: Sequence[Profile], at: int, rival: int) -> bool:
    """Whether descriptions are brief, and stand before the column that might be the labels."""
    are_mnemonics = columns[rival].share(str.isidentifier) > _SUITS_ALONE
    are_brief = columns[at].share(_is_brief) > MOST
    return at < rival and are_brief and not are_mnemonics and columns[at].spread > HALF


def _take_name_beside_group(
    roles: Roles, headers: Sequence[str], columns: Sequence[Profile]
) -> None:
    """Where one header spans two columns of words, the first groups the names in the second."""
    group, name = roles["label"], roles["label"] + 1
    if name >= len(headers) or not headers[group] or headers[name] not in ("", headers[group]):
        return
    names = columns[name]
    are_names = min(names.share(has_letters), names.share(_is_brief), names.filled) > MOST
    held = [role for role, at in roles.items() if at == name]
    if (
        are_names
        and {*held} <= {"description", "notes"}
        and names.spread >= MOST * columns[group].spread
    ):
        for role in held:
            del roles[role]
        roles |= {"group": group, "label": name}


def _add_code_roles(roles: Roles, columns: Sequence[Profile]) -> None:
    """Codes fill the rows that have no label, and their meanings stand beside them."""
    bare = [row for row, label in enumerate(columns[roles["label"]].sample) if not label]
    for at, (codes, meanings) in enumerate(pairwise(column.sample for column in columns)):
        listed = sum(bool(re.fullmatch(CODE, codes[r])) and has_letters(meanings[r]) for r in bare)
        if listed > max(1, len(bare) / 2) and at not in roles.values():
            roles["value"] = at
            if at + 1 not in roles.values():
                roles["notes" if "description" in roles else "description"] = at + 1


def _is_format(cell: str) -> bool:
    return is_type(cell) or find_mask(cell, whole=True) is not None


def inherited_roles(above: Roles, earlier: Sequence[Profile], columns: Sequence[Profile]) -> Roles:
    """The roles of the table above, if these columns continue it; some may have been lost."""

    def fit(roles: Roles) -> float:
        tested = {r: columns[at] for r, at in roles.items() if r in TESTS and columns[at].cells}
        shares = [column.suits(role) for role, column in tested.items()]
        is_telling = "label" in tested and tested.keys() - {"label", "description"}
        return sum(shares) if is_telling and min(shares) >= _SUITS_HEADER else 0

    shifted = [
        {role: at - lost for role, at in above.items() if 0 <= at - lost < len(columns)}
        for lost in (0, 1)
    ]
    if fit(shifted[0]) and len(columns) == len(earlier):
        return shifted[0]
    moved = {old: new for new, old in match_columns(earlier, columns, _kind_of).items()}
    matched = {role: moved[at] for role, at in above.items() if at in moved}
    best = max((*shifted, matched), key=fit)
    return best if fit(best) and len(best) >= len(above) - 2 else {}


def _kind_of(cell: str) -> str:
    kinds = ("start", "position", "type")
    return next(
        (kind for kind in kinds if TESTS[kind](cell)), "brief" if _is_brief(cell) else "long"
    )


def unused_role(column: Profile) -> str:
    """The role that a column without one would suit, if it holds anything that bears on values."""
    if column.filled < HALF or column.counts_up:
        return ""
    if column.share(_is_sized_type) > _SUITS_ALONE and column.share(has_letters) > HALF:
        return "type"
    if column.share(lambda cell: cell.isdecimal() and len(cell) == 1) > NEARLY_ALL:
        return "decimals"
    if column.suits("length") > _SUITS_ALONE and not column.share(has_letters):
        return "length"
    return "format" if column.share(lambda cell: find_mask(cell, whole=True)) > HALF else ""
