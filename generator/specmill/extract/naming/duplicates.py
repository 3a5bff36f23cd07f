"""Tells apart rows of one label where they repeat in turn, and reports the others."""

from collections.abc import Hashable, Sequence

from msgspec.structs import replace

from specmill.extract.naming.words import Words
from specmill.spec.findings import Finding
from specmill.spec.model import Field

# Only two rows with one label may well be the publisher's mistake, which should be reported.
_FEWEST_REPEATS = 3
# More findings than these would bury the others.
_MOST_FINDINGS = 3


def numbered_repeats(phrases: Sequence[Words], shapes: Sequence[Hashable]) -> list[Words]:
    """`Code, Time, Code, Time, Code, Time` gives `entry 1 code` to `entry 3 time`."""
    rows = list(zip(phrases, shapes, strict=True))
    following: dict[int, int] = {}
    latest: dict[Hashable, int] = {}
    for index, row in enumerate(rows):
        if row in latest:
            following[latest[row]] = index
        latest[row] = index
    result, start = list(phrases), 0
    while start < len(rows):
        length, count = following.get(start, start) - start, 1
        model = rows[start : start + length]
        while length and rows[start + count * length : start + (count + 1) * length] == model:
            count += 1
        names = {words for words, _ in model}
        if count < _FEWEST_REPEATS or len(names) < length or () in names:
            start += 1
            continue
        for at in range(count * length):
            words, number = phrases[start + at], str(at // length + 1)
            result[start + at] = (*words, number) if length == 1 else ("entry", number, *words)
        start += count * length
    return result


def duplicate_finding(field: Field, rival: Field, wanted: str, given: str) -> Finding:
    place = rival.source.row or "the supplement"
    return Finding(
        "name-duplicate",
        f"another field is named {wanted}, so this one is {given}",
        field.source.row,
        _quote((field.position, field.label)),
        (
            f"the other is {_quote((rival.position, rival.label or rival.name))}, at {place}",
            "give either a `name` under `fields` in supplement.yaml",
        ),
    )


def _quote(cells: Sequence[str]) -> str:
    return "  ".join(filter(None, cells))


def with_duplicates_as_one(findings: Sequence[Finding]) -> list[Finding]:
    duplicates = [finding for finding in findings if finding.code == "name-duplicate"]
    if len(duplicates) <= _MOST_FINDINGS:
        return list(findings)
    first = duplicates[0]
    message = f"{len(duplicates):,} fields repeat another's label, so their names end in a number"
    whole = replace(first, message=message, notes=(first.message, *first.notes))
    others = (finding for finding in findings if finding.code != "name-duplicate")
    return [replace(whole, rows=len(duplicates)), *others]
