"""The ways to write a conclusion into a recipe or supplement, the broadest first."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product

from specmill.extract.recipe import Recipe
from specmill.spec.model import Spec
from specmill.spec.values import short_name
from specmill.verify.placement import ASPECTS
from specmill.verify.points import Key, Point
from specmill.verify.report import printed_range
from specmill.verify.results import Conclusion

Entry = dict[str, object]

SETTINGS = {
    "address": "address_base",
    "table": "registers.table",
    "word_order": "word_order",
    "scale": "registers.scale",
}
_WORD_ORDERS = {"big": "high-first", "words-swapped": "low-first"}
_BASES = ("0", "1", "reference")


@dataclass(frozen=True, slots=True)
class Edit:
    """`settings` of the whole recipe by dotted key, its `parts`, and the supplement's `fields`."""

    settings: Entry = field(default_factory=dict)
    parts: list[Entry] = field(default_factory=list)
    fields: list[Entry] = field(default_factory=list)


def edits(conclusion: Conclusion, recipe: Recipe, spec: Spec) -> Iterator[Edit]:
    """Which has the effect shows only by extracting, so some of these will not."""
    if conclusion.aspect in ASPECTS:
        yield from _placing(conclusion, recipe, spec)
        return
    if conclusion.aspect == "scale" and recipe.registers.scale:
        yield Edit({SETTINGS["scale"]: recipe.registers.scale})
    elif conclusion.aspect == "sentinel":
        yield _sentinel_setting(conclusion, recipe)
    elif len({repr(settings) for settings in conclusion.settings.values()}) > 1:
        yield from (Edit({SETTINGS["scale"]: meaning}) for meaning in ("multiply", "divide"))
    if conclusion.settings:
        yield from _field_entries(conclusion.points, conclusion.settings)


def _placing(conclusion: Conclusion, recipe: Recipe, spec: Spec) -> Iterator[Edit]:
    aspect, key = conclusion.aspect, SETTINGS[conclusion.aspect]
    pairs = list(zip(conclusion.points, conclusion.better, strict=True))
    is_change = conclusion.status == "contradicted"
    values: Sequence[object]
    if aspect == "address":
        values = sorted(_BASES, key=lambda base: (base == recipe.address_base) == is_change)
    elif aspect == "table":
        values = list(dict.fromkeys(after.table for _, after in pairs))
    else:
        orders = (after.order for _, after in pairs if after.order in _WORD_ORDERS)
        values = [_WORD_ORDERS[order] for order in dict.fromkeys(orders) if order]
    if conclusion.whole and _speaks_for_all(conclusion, spec):
        yield from (Edit({key: value}) for value in values)
    if not is_change:
        # The part clears the doubts of only those blocks whose values confirmed the reading.
        blocks = {point.block for point in conclusion.witnesses if aspect in point.doubts}
        pairs = [pair for pair in pairs if pair[0].block in blocks]
    elif aspect == "table":
        pairs = [(before, after) for before, after in pairs if before.table != after.table]
    points = [before for before, _ in pairs]
    for by_place in (False, True):
        wheres = list(_wheres(points, by_place))
        if aspect == "table":
            tables: dict[str, str] = {before.table: after.table for before, after in pairs}
            yield Edit(parts=[{"where": w, "table": tables[table]} for table, w in wheres])
            continue
        yield from (Edit(parts=[{"where": w, key: value} for _, w in wheres]) for value in values)
        if aspect == "address" and is_change:
            shift = pairs[0][1].address - pairs[0][0].address
            for base in dict.fromkeys((None, recipe.address_base)):
                moved = {"base_address": str(shift)} | ({key: base} if base else {})
                yield Edit(parts=[{"where": where, **moved} for _, where in wheres])
    if aspect == "word_order" and is_change:
        changed = [(before, after) for before, after in pairs if before.order != after.order]
        settings: dict[Key, Entry] = {after.key: {"order": after.order} for _, after in changed}
        yield from _field_entries([before for before, _ in changed], settings)


def _speaks_for_all(conclusion: Conclusion, spec: Spec) -> bool:
    """Whether the parts that were not read may be taken to follow."""
    read = {point.block for point in conclusion.points}
    if len(read) == len(spec.blocks):
        return True
    if conclusion.aspect == "table":
        # Measurements and settings often lie in different tables.
        return 2 * len(read) > len(spec.blocks)
    # Where the document itself is clear, it may be right about its other tables.
    return conclusion.status == "confirmed" or conclusion.aspect not in conclusion.points[0].stated


def _wheres(points: Sequence[Point], by_place: bool) -> Iterator[tuple[str, Entry]]:
    """A range for each table; `by_place` also tells apart rows that print the same numbers."""
    groups: dict[tuple[str, int], list[Point]] = defaultdict(list)
    for point in points:
        groups[point.table, point.block * by_place].append(point)
    for (table, _), own in groups.items():
        where: Entry = {"registers": printed_range([p.register for p in own]), "table": table}
        places = [point.key[0] for point in own if point.key[0]]
        if by_place and places and places[0].page:
            where["pages"] = printed_range([place.page for place in places])
        elif by_place and places:
            where["lines"] = printed_range([place.line for place in places])
            where |= {"sheet": places[0].sheet} if places[0].sheet else {}
        yield table, where


def _sentinel_setting(conclusion: Conclusion, recipe: Recipe) -> Edit:
    point = conclusion.better[0]
    patterns: tuple[int, ...] = getattr(point.type, "sentinels", ())
    name, newest = short_name(point.type), patterns[-1]
    known = dict(recipe.registers.sentinels or {})
    return Edit({"registers.sentinels": known | {name: [*known.get(name, ()), f"0x{newest:X}"]}})


def _field_entries(points: Sequence[Point], settings: dict[Key, Entry]) -> Iterator[Edit]:
    groups: dict[str, list[Point]] = defaultdict(list)
    for point in points:
        groups[repr(settings[point.key])].append(point)
    for by_kind, with_labels in product((True, False), (False, True)):
        entries = []
        for own in groups.values():
            if by_kind and len(own) > 1:
                where = _shared(own, with_labels)
            else:
                where = {"registers": _listed([point.register for point in own])}
                if with_labels or len(own) == 1:
                    where["label"] = _listed([point.key[2] for point in own])
            entries.append({"where": where, **settings[own[0].key]})
        yield Edit(fields=entries)
    singly = [({"registers": p.register, "label": p.key[2]}, settings[p.key]) for p in points]
    yield Edit(fields=[{"where": where, **own} for where, own in singly])


def _shared(points: list[Point], with_units: bool) -> Entry:
    where: Entry = {"kind": _listed([p.type.__struct_config__.tag for p in points])}
    where["format"] = _listed([point.format for point in points])
    return where | ({"unit": _listed([point.unit for point in points])} if with_units else {})


def _listed(items: Sequence[object]) -> object:
    distinct = list(dict.fromkeys(items))
    return distinct[0] if len(distinct) == 1 else distinct
