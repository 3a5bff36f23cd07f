"""Finds numbered rows that repeat, and gives them paths such as `limits[3].line`."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from specmill.extract.naming.words import Words, plural

Path = tuple[Words | int, ...]

_FEWEST_VALUES = 4
_FEWEST_STRUCTURES = 3
# A series that starts past 1, as harmonics may, is only worth an offset index when it is long.
_FEWEST_OFFSET = 16
# What these count are different things, not repeats of one.
_NOT_REPEATS = re.compile(r"phases?|ph|l|line|quadrants?|q|address|addr|type|version|ip|ipv")
_NUMBER = re.compile(r"(?P<stem>[a-z]{3,})?(?P<number>\d{1,5})(?P<ordinal>st|nd|rd|th)?")


@dataclass(frozen=True, slots=True)
class Row:
    """`shape` is equal for rows that could be items of one tuple."""

    words: Words
    shape: Hashable


@dataclass(frozen=True, slots=True)
class _Numbered:
    """The row at `index`, read as number `number` of the things called `stem`."""

    index: int
    stem: str
    number: int
    before: Words
    after: Words


def fold(rows: Sequence[Row]) -> list[Path]:
    paths: dict[int, Path] = {}
    by_stem: dict[str, list[_Numbered]] = defaultdict(list)
    for index, row in enumerate(rows):
        for reading in _readings(index, row.words):
            by_stem[reading.stem].append(reading)
    for readings in sorted(by_stem.values(), key=len, reverse=True):
        paths |= _structures(rows, [r for r in readings if r.index not in paths])
    series: dict[tuple[Words, str, Words], list[_Numbered]] = defaultdict(list)
    for readings in by_stem.values():
        for reading in readings:
            series[reading.before, reading.stem, reading.after].append(reading)
    for readings in sorted(series.values(), key=len, reverse=True):
        paths |= _values(rows, [r for r in readings if r.index not in paths])
    return [paths.get(index, (row.words,)) for index, row in enumerate(rows)]


def _readings(index: int, words: Words) -> Iterator[_Numbered]:
    for at, word in enumerate(words):
        if not (found := _NUMBER.fullmatch(word)):
            continue
        before, after = words[:at], words[at + 1 :]
        if found["stem"]:
            stem = found["stem"]
        elif found["ordinal"] and after:
            stem, after = after[0], after[1:]
        elif before:
            stem, before = before[-1], before[:-1]
        else:
            continue
        if not stem[0].isdigit():
            yield _Numbered(index, stem, int(found["number"]), before, after)


def _is_series(stem: str, numbers: list[int], fewest: int) -> bool:
    if not numbers or any(second != first + 1 for first, second in pairwise(numbers)):
        return False
    if _NOT_REPEATS.fullmatch(stem):
        fewest = 8
    return len(numbers) >= (fewest if numbers[0] <= 1 else _FEWEST_OFFSET) and numbers[0] <= 2


def _values(rows: Sequence[Row], readings: list[_Numbered]) -> dict[int, Path]:
    if not readings or len({rows[reading.index].shape for reading in readings}) > 1:
        return {}
    first = readings[0]
    if not _is_series(first.stem, [reading.number for reading in readings], _FEWEST_VALUES):
        return {}
    name = plural((*first.before, first.stem, *first.after))
    return {reading.index: (name, at) for at, reading in enumerate(readings)}


def _structures(rows: Sequence[Row], readings: list[_Numbered]) -> dict[int, Path]:
    """Fold when each number has the same rows, and they end before the next number's start."""
    items: dict[int, list[_Numbered]] = defaultdict(list)
    for reading in readings:
        items[reading.number].append(reading)
    if (
        not readings
        or any(a.number > b.number or a.index == b.index for a, b in pairwise(readings))
        or not _is_series(readings[0].stem, list(items), _FEWEST_STRUCTURES)
    ):
        return {}
    shared = _common_start([reading.before for reading in readings])
    members = [
        [Row((*r.before[len(shared) :], *r.after), rows[r.index].shape) for r in item]
        for item in items.values()
    ]
    model = members[0]
    names = {row.words for row in model}
    if any(other != model for other in members) or len(names) < max(len(model), 2):
        return {}
    inner = fold([Row(row.words or ("value",), row.shape) for row in model])
    name = plural((*shared, readings[0].stem))
    return {
        reading.index: (name, at, *path)
        for at, item in enumerate(items.values())
        for reading, path in zip(item, inner, strict=True)
    }


def _common_start(phrases: list[Words]) -> Words:
    first, last = min(phrases), max(phrases)
    differs = (at for at, (a, b) in enumerate(zip(first, last, strict=False)) if a != b)
    end = next(differs, len(first))
    # Leave out the last shared word if a number follows it, as "input" in "input 1".
    counted = any(phrase[end : end + 1] and phrase[end].isdigit() for phrase in phrases)
    return first[: max(end - counted, 0)]
