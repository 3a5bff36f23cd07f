"""Describes repeats of varying length to C, which makes a row of each item."""

from collections.abc import Iterable, Iterator
from typing import Any

from ..text.tables import Field, Group, Layout, Leaf, Node, Repeat
from .schema import Schema

# C works out places as 32-bit numbers.
_MOST_ROOM = 1 << 28


def has_flat_repeats(layout: Layout) -> bool:
    """Whether only members of the record itself vary in length, which C can follow."""
    others = [node for node in layout.members if node not in layout.counted]
    room = sum(repeat.count * repeat.stride for repeat in layout.counted)
    return (
        all(r.count > 0 and r.stride > 0 and 0 <= r.dividend < _MOST_ROOM for r in layout.counted)
        and room < _MOST_ROOM
        and all(map(_is_constant, [*others, *(repeat.item for repeat in layout.counted)]))
    )


def _is_constant(node: Node) -> bool:
    if isinstance(node, Field):
        return True
    if isinstance(node, Repeat):
        return node.count > 0 and not node.varies and _is_constant(node.item)
    return all(map(_is_constant, node.members if isinstance(node, Group) else node.items))


def leaves_of_one_item(layout: Layout) -> Iterator[Leaf]:
    return layout.leaves({repeat.name: 1 for repeat in layout.counted})


def describe_repeats(layout: Layout, schema: Schema) -> tuple[dict[str, object], ...] | None:
    """The keywords that `repeat_init` reads; None if C cannot find the counts."""
    if not has_flat_repeats(layout):
        return None
    outer = {column.name: column for column in schema.root.columns}
    described = []
    for index, repeat in enumerate(layout.counted):
        description: dict[str, object] = {
            "most": repeat.count,
            "stride": repeat.stride,
            "dividend": repeat.dividend,
            "keeps_room": repeat.keeps_room,
        }
        if repeat.counter:
            counter = outer.get(repeat.counter)
            traits: Any = counter and counter.traits
            if not counter or traits["follows"] > index:
                return None
            description["counter"], description["follows"] = counter.field, traits["follows"]
            description["hex"] = traits.get("hex", b"")
        described.append(description)
    return tuple(described)


def gives_counts(cls: type, types: Iterable[Any]) -> bool:
    """Whether later records take a count from those of this type."""
    return any(r.count_record == cls.__name__ for other in types for r in other._layout.counted)


def likely_rows(layout: Layout, length: int) -> int:
    """About how many rows a line of so many characters or fields makes."""
    moving = [repeat for repeat in layout.counted if not repeat.keeps_room]
    room = sum(repeat.count * repeat.stride for repeat in moving)
    filled = min(max(length - (layout.size - room), 0), room)
    rows = sum(repeat.count for repeat in moving) * filled // max(room, 1)
    rows += sum(repeat.count for repeat in layout.counted if repeat.keeps_room)
    return max(min(rows, length), 1)
