"""errata.yaml: corrections that find their rows by content."""

import difflib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Literal

from msgspec.structs import replace as amended

from specmill.diagnostics import Diagnostic
from specmill.extract.rows import SourceRow
from specmill.extract.yaml_files import YamlFile, flow, read_yaml
from specmill.spec.base import Node
from specmill.spec.findings import Correction

ERRATA_VERSION = 1
_GROUP = re.compile(r"\\(?:([1-9])|g<(\w+)>)")
Cells = Mapping[str, str]
# "fixed": the document now prints what the erratum sets. "changed": neither form is there.
State = Literal["applies", "fixed", "changed", "ambiguous"]


class Erratum(Node, frozen=True, kw_only=True):
    """`row` gives cells by role, and `like` regular expressions that whole cells must match.

    It must match one row, or with `every`, at least one; `after` gives cells of the row above.
    `set` corrects cells, `split` makes a row of each entry, and `drop` leaves the row out.
    Their cells may use what the groups of `like` caught, as `\\1` or `\\g<name>`.
    """

    row: dict[str, str] = {}
    like: dict[str, str] = {}
    after: dict[str, str] = {}
    every: bool = False
    set: dict[str, str] = {}
    split: tuple[dict[str, str], ...] = ()
    drop: bool = False
    why: str


@dataclass(frozen=True, slots=True)
class Errata:
    """The entries of a file, each with its position in the file's list."""

    file: YamlFile
    entries: dict[int, Erratum]


@dataclass(frozen=True, slots=True)
class Verdict:
    index: int
    erratum: Erratum
    state: State
    diagnostic: Diagnostic | None = None


@dataclass(frozen=True, slots=True)
class Corrected:
    rows: list[SourceRow]
    dropped: list[SourceRow]
    corrections: tuple[Correction, ...]
    verdicts: list[Verdict]


def load_errata(path: Path) -> Errata:
    return errata_in(read_yaml(path) if path.exists() else YamlFile(path))


def errata_in(file: YamlFile) -> Errata:
    if not isinstance(file.data, list | None):
        raise file.fault((), "expected a list of errata, each starting with `- `")
    entries = {}
    for index, item in enumerate(file.data or ()):
        if isinstance(item, dict) and item.keys() == {"format_version"}:
            file.require_version(item["format_version"], ERRATA_VERSION, (index,))
            continue
        entries[index] = file.convert(item, Erratum, (index,))
        if cause := _flaw(entries[index]):
            raise file.fault((index,), cause)
    return Errata(file, entries)


def _flaw(erratum: Erratum) -> str:
    if not (erratum.row or erratum.like):
        return "an erratum needs `row` or `like` to find its row"
    if [bool(erratum.set), bool(erratum.split), erratum.drop].count(True) != 1:
        return "an erratum needs one of `set`, `split` and `drop`"
    if unstated := sorted(erratum.set.keys() - erratum.row.keys() - erratum.like.keys()):
        return f"it sets `{unstated[0]}`, so `row` must give what the document prints there"
    for pattern in erratum.like.values():
        try:
            re.compile(pattern)
        except re.error as error:
            return f"the pattern {pattern!r} is faulty: {error}"
    # With no groups at all a backslash is plain text, as in a path.
    if groups := _groups(erratum, {}):
        texts = (text for change in (erratum.set, *erratum.split) for text in change.values())
        for reference in (found for text in texts for found in _GROUP.finditer(text)):
            if (reference[1] or reference[2]) not in groups:
                return f"`like` has no group {reference[1] or reference[2]}"
    return ""


def _groups(erratum: Erratum, cells: Cells) -> dict[str, str]:
    """What each group caught, by name and by number. The numbers run on through the patterns."""
    named: dict[str, str] = {}
    caught: list[str] = []
    for role, text in erratum.like.items():
        pattern = re.compile(text)
        found = pattern.fullmatch(_tidy(cells.get(role, "")))
        named |= found.groupdict("") if found else dict.fromkeys(pattern.groupindex, "")
        caught += found.groups("") if found else [""] * pattern.groups
    return named | {str(number): text for number, text in enumerate(caught, 1)}


def _changes(erratum: Erratum, cells: Cells) -> list[dict[str, str]]:
    """The changed cells of each row that the erratum makes of a printed one."""
    groups = _groups(erratum, cells)

    def filled(text: str) -> str:
        return _GROUP.sub(lambda found: groups.get(found[1] or found[2], found[0]), text)

    changes = () if erratum.drop else erratum.split or (erratum.set,)
    return [{role: filled(text) for role, text in change.items()} for change in changes]


def suggest_erratum(rows: Sequence[SourceRow], row: SourceRow, fix: Cells, why: str) -> str:
    """An erratum to paste that sets `fix` on `row`, and on no other of `rows`."""
    wanted = {role: _tidy(row.cells.get(role, "")) for role in fix}
    rivals = [other for other in rows if other is not row and _equal(other.cells, wanted)]
    # The label stays true when the publisher fixes the cell, so `update` can tell that it did.
    for role in sorted(row.cells, key=lambda role: role != "label"):
        text = {role: _tidy(row.cells[role])}
        remaining = [other for other in rivals if _equal(other.cells, text)]
        if text[role] and (role == "label" or len(remaining) < len(rivals)):
            wanted, rivals = wanted | text, remaining
    entry: dict[str, object] = {"row": wanted}
    if rivals and (index := rows.index(row)):
        above = rows[index - 1].cells
        entry["after"] = {role: _tidy(above.get(role, "")) for role in wanted}
    return "- " + flow(entry | {"set": dict(fix), "why": why})


def apply_errata(rows: Sequence[SourceRow], errata: Errata) -> Corrected:
    """Each erratum is matched against the rows as printed, so their order does not matter."""
    printed = [{role: _tidy(text) for role, text in row.cells.items()} for row in rows]
    applying: dict[int, list[tuple[int, Erratum]]] = {}
    corrections: list[Correction] = []
    verdicts = []
    for index, erratum in errata.entries.items():
        hits = _matches(printed, erratum)
        if not hits and not _fixed_rows(printed, erratum):
            erratum = _with_present_roles(printed, erratum)
            hits = _matches(printed, erratum)
        if len(hits) == 1 or (hits and erratum.every):
            number = len(corrections) + 1
            corrections.append(_correction(number, erratum, [rows[hit] for hit in hits]))
            for hit in hits:
                applying.setdefault(hit, []).append((number, erratum))
            verdicts.append(Verdict(index, erratum, "applies"))
        else:
            verdicts.append(_stale(index, errata, rows, printed, hits))
    kept, dropped = [], []
    next_number = max((row.number for row in rows), default=0) + 1
    for position, row in enumerate(rows):
        pieces = _corrected(row, applying[position]) if position in applying else [row]
        if not pieces:
            dropped.append(row)
        kept.extend(pieces[:1])
        for piece in pieces[1:]:
            kept.append(replace(piece, number=next_number))
            next_number += 1
    return Corrected(kept, dropped, tuple(corrections), verdicts)


def _tidy(text: str) -> str:
    return " ".join(text.split())


def _equal(cells: Cells, wanted: Cells) -> bool:
    return all(_tidy(cells.get(role, "")) == _tidy(text) for role, text in wanted.items())


def _matches(printed: Sequence[Cells], erratum: Erratum) -> list[int]:
    hits = list(range(len(printed)))
    for role, text in erratum.row.items():
        tidy = _tidy(text)
        hits = [hit for hit in hits if printed[hit].get(role, "") == tidy]
    for role, pattern in erratum.like.items():
        matcher = re.compile(pattern).fullmatch
        hits = [hit for hit in hits if matcher(printed[hit].get(role, ""))]
    if erratum.after:
        hits = [hit for hit in hits if hit and _equal(printed[hit - 1], erratum.after)]
    return hits


def _with_present_roles(printed: Sequence[Cells], erratum: Erratum) -> Erratum:
    """Follow cells whose column has another role now, if only one way of doing so fits.

    A later release, or a recipe's `columns`, may give a column another role than it had when the
    erratum was written.
    """
    wanted = {role: re.escape(_tidy(text)) for role, text in erratum.row.items()} | erratum.like
    matchers = {role: re.compile(pattern).fullmatch for role, pattern in wanted.items()}
    ways: set[tuple[str, ...]] = set()
    for cells in printed:
        choices = [
            [role]
            if matches(cells.get(role, ""))
            else [other for other, text in cells.items() if text and matches(text)]
            for role, matches in matchers.items()
        ]
        ways.update(way for way in product(*choices) if len(set(way)) == len(way))
        if len(ways) > 1:
            break
    if len(ways) != 1:
        return erratum
    roles = dict(zip(wanted, ways.pop(), strict=True))

    def moved(cells: Cells) -> dict[str, str]:
        return {roles.get(role, role): text for role, text in cells.items()}

    return amended(
        erratum,
        row=moved(erratum.row),
        like=moved(erratum.like),
        after=moved(erratum.after),
        set=moved(erratum.set),
        split=tuple(map(moved, erratum.split)),
    )


def _corrected(row: SourceRow, errata: list[tuple[int, Erratum]]) -> list[SourceRow]:
    pieces = [dict(row.cells)]
    for _, erratum in errata:
        changes = _changes(erratum, row.cells)
        pieces = [cells | change for cells in pieces for change in changes]
    numbers = tuple(number for number, _ in errata)
    return [replace(row, cells=cells, errata=numbers) for cells in pieces]


def _correction(number: int, erratum: Erratum, rows: list[SourceRow]) -> Correction:
    first = rows[0].cells
    changes = _changes(erratum, first)
    roles = list(dict.fromkeys(role for change in changes for role in change))
    return Correction(
        number,
        erratum.why,
        _tidy(first.get("label", "")),
        {role: _tidy(first.get(role, "")) for role in roles or erratum.row or erratum.like},
        {role: "; ".join(c.get(role, first.get(role, "")) for c in changes) for role in roles},
        tuple(row.place for row in rows),
    )


def _stale(
    index: int, errata: Errata, rows: Sequence[SourceRow], printed: Sequence[Cells], hits: list[int]
) -> Verdict:
    erratum = errata.entries[index]
    state: State
    if hits:
        state, shown = "ambiguous", hits[:5]
        message = f"it matches {len(hits)} rows; add a cell to `row`, or `every: true`"
    elif shown := _fixed_rows(printed, erratum)[:5]:
        state, message = "fixed", "the document now prints what this erratum sets; remove it"
    else:
        state, shown = "changed", _nearest(printed, erratum)
        message = "no row matches this erratum"
    roles = [*dict.fromkeys([*erratum.row, *erratum.like, "label"])]
    lead = "nearest" if state == "changed" else "see"
    notes = tuple(
        f"{lead}: {rows[hit].place}  {flow({r: printed[hit].get(r, '') for r in roles})}"
        for hit in shown
    )
    diagnostic = Diagnostic(
        "error",
        "erratum-ambiguous" if hits else "erratum-stale",
        message,
        str(errata.file.path),
        errata.file.place((index,)),
        flow(erratum.like | erratum.row),
        notes,
    )
    return Verdict(index, erratum, state, diagnostic)


def _fixed_rows(printed: Sequence[Cells], erratum: Erratum) -> list[int]:
    found: list[int] = []
    for change in () if erratum.drop else erratum.split or (erratum.set,):
        like = {role: pattern for role, pattern in erratum.like.items() if role not in change}
        row = erratum.row | change
        for role, text in change.items() if _groups(erratum, {}) else ():
            around = _GROUP.split(text)[::3]
            if len(around) > 1:
                if not any(around):  # With no literal text left, the pattern would match any cell.
                    return []
                del row[role]
                like[role] = ".*".join(map(re.escape, around))
        hits = _matches(printed, Erratum(row=row, like=like, why=""))
        if not hits:
            return []
        found.extend(hits)
    return found


def _nearest(printed: Sequence[Cells], erratum: Erratum) -> list[int]:
    wanted = erratum.like | erratum.row
    matcher = difflib.SequenceMatcher(None, "", " ".join(wanted.values()))

    def likeness(position: int, rough: bool) -> float:
        cells = printed[position]
        matcher.set_seq1(" ".join(cells.get(role, "") for role in wanted))
        same = sum(
            cells.get(role, "") in (text, erratum.set.get(role)) for role, text in wanted.items()
        )
        return same + (matcher.quick_ratio() if rough else matcher.ratio())

    likely = sorted(range(len(printed)), key=lambda position: -likeness(position, True))[:200]
    return sorted(likely, key=lambda position: -likeness(position, False))[:3]
