"""Finds the record type of each line of a sample, and what tells the types apart.

The document's keys sort the lines first. Where they leave several types, each way of telling
them apart is tried: a field, the length, the section, the record before. It divides the lines
into groups, each group goes to the type that it fits best, and the way that fits best wins.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from statistics import median

from msgspec.structs import replace

from specmill.extract.layout_options import RecordSettings
from specmill.extract.layouts.samples.fit import MISFIT, Shape, Slot
from specmill.extract.layouts.samples.framing import Line
from specmill.extract.notation.layout_words import mentions
from specmill.spec.files import Key

# A key stands early in its record, and is short.
_EARLY_FIELDS, _SHORT_KEY, _LONGEST_KEY = 8, 3, 12
# How much better the lines must fit when a key tells their types apart than without one.
_LEAST_GAIN = -MISFIT / 2
# These are scores for each line. A lead over the next type of less than this is a close call.
_CLEAR_LEAD = 1.0
# The worth of a key that the type's title prints, or of a header that comes first.
_IN_TITLE = 3.0
# A type must fit this well for a sample to overrule the document's key.
_OVERRULES = 4.0


@dataclass(slots=True)
class Sorting:
    """`types` gives the type of each line by its index. The other lines are of no type."""

    types: dict[int, Shape] = field(default_factory=dict)
    settings: list[RecordSettings] = field(default_factory=list)
    sections: list[str] = field(default_factory=list)


@dataclass(slots=True)
class _Way:
    """`groups` holds the indexes of lines by what they show. `slots` has each type's key."""

    kind: str
    groups: dict[str, list[int]]
    slots: Mapping[Shape, Slot] = field(default_factory=dict)
    is_named: bool = False
    chosen: dict[str, Shape] = field(default_factory=dict)
    close: set[Shape] = field(default_factory=set)
    score: float = 0


def sort_lines(shapes: Sequence[Shape], lines: Sequence[Line], stated: set[str]) -> Sorting:
    """The recipe has the last word on the types whose references are `stated`."""
    by_rivals: dict[tuple[Shape, ...], list[int]] = defaultdict(list)
    latest: dict[str, tuple[Shape, Line]] = {}

    before = {""}

    def holds_above(key: Key) -> bool:
        shape, line = latest.get(key.record, (None, None))
        return bool(shape and line and shape.value(key.field, line) in key.values)

    for at, line in enumerate(lines):
        keyed = {
            shape: count
            for shape in shapes
            if (count := shape.conditions(line, before))
            and all(map(holds_above, shape.header_keys))
        }
        most = max(keyed.values(), default=0)
        best = tuple(shape for shape, count in keyed.items() if count == most)
        before = {shape.record.name for shape in best or shapes if best or not shape.record.match}
        latest |= {shape.record.name: (shape, line) for shape in best}
        if line.text.strip():
            by_rivals[best].append(at)
    seen = {shape for rivals in by_rivals for shape in rivals}
    sorter = _Sorter(lines, stated)
    for rivals, indexes in sorted(by_rivals.items(), key=lambda item: not item[0]):
        # The document's key may be wrong for a type that no line has.
        rest = [s for s in shapes if s not in seen and not (s.keys and s.reference in stated)]
        rest = [shape for shape in rest if not shape.is_ordered]
        sorter.sort(list(rivals or rest), indexes, by_keys=bool(rivals))
    return sorter.result


class _Sorter:
    def __init__(self, lines: Sequence[Line], stated: set[str]) -> None:
        self._lines, self._stated = lines, stated
        self.result = Sorting()

    def sort(self, rivals: list[Shape], indexes: list[int], by_keys: bool) -> None:
        if not rivals:
            return
        if not by_keys:
            indexes = self._without_strays(rivals, indexes)
        is_alone = len(rivals) == 1 and (by_keys or not rivals[0].keys)
        if is_alone or any(shape.reference in self._stated for shape in rivals):
            for at in indexes:
                self.result.types[at] = max(rivals, key=lambda s: s.score(self._lines[at]))
        elif indexes:
            ways = [self._tried(way, rivals, by_keys) for way in self._ways(rivals, indexes)]
            way = _best(ways)
            for shape in way.chosen.values() if way.kind == "none" else ():
                lines = (self._lines[at] for at in indexes)
                if any(
                    r.score(own) > shape.score(own) + _CLEAR_LEAD for own in lines for r in rivals
                ):
                    way.close.add(shape)
            self._take(way, rivals, by_keys)

    def _without_strays(self, rivals: Sequence[Shape], indexes: list[int]) -> list[int]:
        """Leave out titles and the like: lines that fit worse than most, and no type at all."""
        best = {at: max(rivals, key=lambda s: s.score(self._lines[at])) for at in indexes}
        scores = {at: shape.score(self._lines[at]) for at, shape in best.items()}
        floor = min(0, median(scores.values()) + MISFIT / 2)
        return [at for at in indexes if scores[at] >= floor or self._is_whole(best[at], at)]

    def _is_whole(self, shape: Shape, at: int) -> bool:
        line = self._lines[at]
        excess = shape.length(line) - shape.size
        return excess >= 0 and shape.misfits(line) < (1 if excess else 2)

    def _ways(self, rivals: Sequence[Shape], indexes: list[int]) -> Iterator[_Way]:
        def grouped(show: Callable[[int], str]) -> dict[str, list[int]]:
            groups = defaultdict(list)
            for at in indexes:
                groups[show(at)].append(at)
            return groups

        yield _Way("none", {"": indexes})
        for slots in _shared_slots(rivals):
            shape, slot = next(iter(slots.items()))
            groups = grouped(lambda at: shape.text(slot, self._lines[at]).strip(" "))  # noqa: B023
            is_named = any(mentions("record_type", own.field.label) for own in slots.values())
            # A short first field that all types share, with a value for each, is a key whatever its
            # label.
            labels = {own.field.label for own in slots.values()}
            is_shared = len(slots) == len(rivals) and len(labels) == 1 and not slot.offset
            is_named |= is_shared and slot.size <= _SHORT_KEY and 1 < len(groups) <= len(rivals)
            if len(groups) <= 2 * len(rivals):
                yield _Way("key", groups, slots, is_named)
        yield _Way("length", grouped(lambda at: str(rivals[0].length(self._lines[at]))))
        titles = self._section_titles(set(indexes))
        yield _Way("section", grouped(titles.__getitem__))
        yield _Way("after", grouped(self._record_before))

    def _section_titles(self, own: set[int]) -> list[str]:
        """For each line, a pattern for the latest line of words that is no record."""
        titles = [""]
        for at, line in enumerate(self._lines):
            words = re.match(r"[^\W\d]+(?: [^\W\d]+){0,3}", line.text)
            is_title = words and at not in own and at not in self.result.types
            titles.append(f"{words[0]}.*" if words and is_title else titles[-1])
        return titles[1:]

    def _record_before(self, at: int) -> str:
        """A line whose own type is still open counts as "?"."""
        above = self.result.types.get(at - 1)
        return above.reference if above else "?" if at else ""

    def _tried(self, way: _Way, rivals: Sequence[Shape], by_keys: bool) -> _Way:
        offers = [
            (self._mean_score(way, shown, shape), shown, shape)
            for shown in way.groups
            for shape in (way.slots or rivals)
        ]
        offers = [
            (score, shown, shape)
            for score, shown, shape in offers
            if by_keys or not shape.keys or self._overrules(shape, score, way.groups[shown])
        ]
        offers.sort(key=lambda offer: -offer[0])
        # A type has one length, and as a rule one code; further codes go to the best that is left.
        for is_first_round in (True, False) if way.is_named else (way.kind == "length",):
            for score, shown, shape in offers:
                is_taken = shown in way.chosen or (is_first_round and shape in way.chosen.values())
                if not is_taken and (score > 0 or way.kind == "none" or way.is_named):
                    way.chosen[shown] = shape
                    way.score += score * len(way.groups[shown])
        # Lines of a stray length are no argument for another way.
        for shown in way.groups.keys() - way.chosen.keys() if way.kind == "length" else ():
            best = max((score for score, of, _ in offers if of == shown), default=0)
            way.score += max(best, 0) * len(way.groups[shown])
        scores = {(shown, shape): score for score, shown, shape in offers}
        for shown, shape in way.chosen.items():
            # A type that has lines of its own is no rival for these.
            free = (r for r in rivals if r not in way.chosen.values() or not way.is_named)
            others = [scores[shown, r] for r in free if r is not shape and (shown, r) in scores]
            if others and scores[shown, shape] - max(others) < _CLEAR_LEAD:
                way.close.add(shape)
        # Two types are a close call if they would fit each other's lines as well.
        for (one, first), (other, second) in combinations(way.chosen.items(), 2):
            swapped = scores.get((one, second), MISFIT) + scores.get((other, first), MISFIT)
            if (
                first is not second
                and scores[one, first] + scores[other, second] - swapped < _CLEAR_LEAD
            ):
                way.close |= {first, second}
        return way

    def _mean_score(self, way: _Way, shown: str, shape: Shape) -> float:
        indexes = way.groups[shown]
        mean = sum(shape.score(self._lines[at]) for at in indexes) / len(indexes)
        is_printed = way.kind == "key" and shown in re.findall(r"\w+", shape.record.label)
        words = shape.record.label
        opens = indexes[0] == 0 and mentions("header", words)
        closes = indexes[-1] == len(self._lines) - 1 and mentions("trailer", words)
        is_placed = way.kind != "none" and len(indexes) < len(self._lines) and (opens or closes)
        return mean + _IN_TITLE * (is_printed + is_placed)

    def _overrules(self, shape: Shape, score: float, indexes: Sequence[int]) -> bool:
        return score >= _OVERRULES and not any(shape.misfits(self._lines[at]) for at in indexes)

    def _take(self, way: _Way, rivals: Sequence[Shape], by_keys: bool) -> None:
        for text, shape in way.chosen.items():
            self.result.types |= dict.fromkeys(way.groups[text], shape)
        if way.kind == "section":
            self.result.sections += filter(None, way.chosen)
        for shape in rivals:
            shown = tuple(text for text, own in way.chosen.items() if own is shape)
            if shown:
                count = sum(len(way.groups[text]) for text in shown)
                why = f"{count:,} of the sample's lines fit this type best"
                settings = _settings(way, shape, shown, by_keys)
                self.result.settings.append(replace(settings, guess=shape in way.close, sample=why))
            elif way.chosen and way.kind != "key" and (by_keys or not shape.keys):
                why = "nothing tells it from a type that fits the sample better"
                self.result.settings.append(
                    RecordSettings(record=shape.reference, use=False, sample=why)
                )


def _best(ways: Sequence[_Way]) -> _Way:
    """A field called the record type is believed. Of ways that do as well, the first is taken."""
    plain = ways[0]
    useful = [way for way in ways[1:] if way.score >= plain.score + _LEAST_GAIN and _is_usable(way)]
    best = max((way.score for way in useful), default=plain.score)
    named = [way for way in ways if way.is_named and way.chosen and way.score >= best + MISFIT]
    return next(iter(named or [way for way in useful if way.score > best - _CLEAR_LEAD]), plain)


def _is_usable(way: _Way) -> bool:
    if way.kind == "section":
        patterns = list(way.chosen.values())
        return "" not in way.chosen and len(set(patterns)) > 1
    return len(set(way.chosen.values())) > 1


def _settings(way: _Way, shape: Shape, shown: tuple[str, ...], by_keys: bool) -> RecordSettings:
    keys = {slot.reference: key.values for slot, key in shape.keys if by_keys}
    settings = RecordSettings(record=shape.reference, keys=keys)
    match way.kind:
        case "key":
            return replace(settings, keys=keys | {way.slots[shape].reference: shown})
        case "length":
            return replace(settings, length=int(shown[0]))
        case "section":
            return replace(settings, section="|".join(shown))
        case "after" if "?" not in shown:
            return replace(settings, after=shown)
    # The document's key is in no line, so any line will do.
    return replace(settings, pattern=".*") if shape.keys and not by_keys else settings


def _shared_slots(rivals: Sequence[Shape]) -> list[dict[Shape, Slot]]:
    """The fields that may be keys, and that several of the types have in one place."""
    places: dict[tuple[int, int], dict[Shape, Slot]] = defaultdict(dict)
    for shape in rivals:
        for at, slot in enumerate(shape.slots):
            is_early = at < _EARLY_FIELDS or mentions("record_type", slot.field.label)
            is_plain = slot.reference and not slot.holds_bytes and "[" not in slot.field.name
            if is_early and is_plain and (slot.size <= _LONGEST_KEY or not slot.is_fixed):
                places[slot.offset, slot.size * slot.is_fixed].setdefault(shape, slot)
    return [slots for slots in places.values() if len(slots) >= min(2, len(rivals))]
