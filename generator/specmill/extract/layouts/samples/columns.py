"""Gathers what each field holds in a sample, and adds the settings that this calls for."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from specmill.extract.layout_options import FieldSettings
from specmill.extract.layouts.samples.field_forms import Column, settings_for
from specmill.extract.layouts.samples.framing import (
    Line,
)
from specmill.extract.layouts.samples.other_lines import (
    Setting,
)
from specmill.extract.layouts.samples.readings import (
    shapes_of,
)
from specmill.extract.layouts.samples.recipe_edits import (
    settled,
)
from specmill.extract.layouts.samples.record_types import Sorting
from specmill.extract.recipe import Recipe
from specmill.spec.model import Spec
from specmill.spec.text_types import Moment, Number


def columns_of(
    draft: Spec, recipe: Recipe, lines: Sequence[Line], sorting: Sorting
) -> dict[str, list[Column]]:
    """The columns of each record type, by its reference."""
    by_type: dict[str, list[Line]] = defaultdict(list)
    for at, shape in sorting.types.items():
        by_type[shape.reference].append(lines[at])
    columns: dict[str, list[Column]] = {}
    for shape in shapes_of(draft, recipe):
        texts: dict[str, list[str]] = defaultdict(list)
        keys = {slot.reference for slot, _ in shape.keys}
        slots = [slot for slot in shape.slots if slot.reference and slot.reference not in keys]
        # A line that is known by a pattern holds no values.
        is_literal = len(shape.slots) == 1 and shape.is_ordered
        for slot in () if is_literal else slots:
            written = (shape.text(slot, line) for line in by_type[shape.reference])
            texts[slot.reference] += (text for text in written if text.strip(" "))
        firsts = {slot.reference: slot for slot in reversed(slots)}
        columns[shape.reference] = [Column(firsts[own], found) for own, found in texts.items()]
    return columns


def decimal_mark(columns: dict[str, list[Column]], recipe: Recipe) -> Iterator[Setting]:
    values = [value for own in columns.values() for column in own for value in column.values]
    commas, points = (
        sum(bool(re.fullmatch(rf"[-+]?\d*{mark}\d+", value)) for value in values)
        for mark in (",", r"\.")
    )
    if commas > points or (points and "layout.decimal_mark" in recipe.guessed):
        mark = "comma" if commas > points else "point"
        yield "decimal_mark", mark, f"the sample writes decimals with a {mark}"


def with_fields(recipe: Recipe, columns: dict[str, list[Column]]) -> Recipe:
    every = [column for own in columns.values() for column in own]
    sure = (c.slot.type for c in every if "type" not in c.slot.field.doubts)
    masks = Counter(type_.mask for type_ in sure if isinstance(type_, Moment))
    usual = [mask for mask, _ in masks.most_common()]
    pads = Counter(column.pad for column in every if column.pad)
    if len(pads) == 1 and any(c.pad not in ("", getattr(c.slot.type, "pad", "")) for c in every):
        recipe = settled(
            recipe, [("pad", next(iter(pads)), "the sample pads all numbers this way")]
        )
    entries: list[FieldSettings] = []
    for record, own in columns.items():
        for column in own:
            entry = settings_for(column, usual)
            type_ = column.slot.type
            if isinstance(type_, Number) and column.pad not in ("", recipe.layout.pad or type_.pad):
                entry = entry or FieldSettings(
                    field=column.slot.reference, sample="the sample pads it this way"
                )
                entry = entry if entry.type == "text" else replace(entry, pad=column.pad)
            if entry:
                entries.append(replace(entry, record=record if len(columns) > 1 else ""))
    # What a person has stated comes last, and so wins.
    sampled = [own for own in recipe.layout.fields if own.sample]
    stated = [own for own in recipe.layout.fields if not own.sample]
    fields = tuple(dict.fromkeys((*sampled, *entries, *stated)))
    return replace(recipe, layout=replace(recipe.layout, fields=fields))
