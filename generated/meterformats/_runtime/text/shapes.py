"""Between a record's nested objects and the flat list of its values."""

import re
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any, TypeVar, cast

from ..problems import EncodeError, Problem
from .links import Linker
from .tables import Field, Group, Items, Layout, Node, Repeat

T = TypeVar("T")


class Shape:
    """A layout with the length of each counted repeat settled."""

    def __init__(self, layout: Layout, counts: tuple[int, ...]) -> None:
        named = {node.name: n for node, n in zip(layout.counted, counts, strict=False)}
        self.leaves = tuple(layout.leaves(named))
        self.members = [
            replace(node, count=named[node.name])
            if isinstance(node, Repeat) and node.name in named
            else node
            for node in layout.members
        ]
        self.size = layout.size - sum(
            (node.count - named.get(node.name, node.count)) * node.stride
            for node in layout.counted
            if not node.keeps_room
        )
        # A line that stops early must still hold every item that it has counted.
        counted = (leaf for leaf in self.leaves if leaf.path.partition("[")[0] in named)
        self.least_fields = max((leaf.offset + 1 for leaf in counted), default=0)
        self.linker = Linker(self.leaves) if layout.is_linked else None

    @cached_property
    def overlaps(self) -> bool:
        """Whether two fields of a fixed-width record share a byte."""
        spans = sorted((leaf.offset, leaf.offset + leaf.size) for leaf in self.leaves)
        return any(first[1] > second[0] for first, second in pairwise(spans))

    def build(self, cls: Callable[..., object], values: Sequence[object]) -> object:
        return _build(Group("", cls, self.members), iter(values))

    def flatten(self, record: object) -> list[object]:
        values: list[object] = []
        for node in self.members:
            _flatten(node, getattr(record, node.name), node.name, values)
        return values


def items_of(node: Repeat | Items) -> Sequence[Node]:
    """The items' tables, for their structure: those of a Repeat all have the first's offsets."""
    return [node.item] * node.count if isinstance(node, Repeat) else node.items


def _build(node: Node, values: Iterator[object]) -> object:
    if isinstance(node, Field):
        return next(values)
    if isinstance(node, Group):
        return node.cls(**{member.name: _build(member, values) for member in node.members})
    return tuple(_build(item, values) for item in items_of(node))


def _flatten(node: Node, value: object, path: str, values: list[object]) -> None:
    """None stands for a group or tuple that is all blank."""
    if isinstance(node, Field):
        values.append(value)
    elif isinstance(node, Group):
        for member in node.members:
            if value is not None and not hasattr(value, member.name):
                raise wrong_type(path, value, f"an object with {member.name}")
            _flatten(member, getattr(value, member.name, None), f"{path}.{member.name}", values)
    else:
        items = items_of(node)
        if value is None:
            value = [None] * len(items)
        if not isinstance(value, tuple | list):
            raise wrong_type(path, value, "a tuple")
        if len(value) != len(items):
            raise EncodeError(Problem("count", path, str(len(value)), f"{len(items)} items"))
        for index, item in enumerate(items):
            _flatten(item, value[index], f"{path}[{index}]", values)


def value_at(record: object, path: str) -> object:
    """The value under a leaf's path; None inside a group or an item that is missing."""
    for name, index in _steps(path):
        if name:
            record = getattr(record, name, None)
        else:
            record = record[index] if isinstance(record, Sequence) and index < len(record) else None
    return record


def with_value(record: T, path: str, value: object) -> T:
    """A copy of the record, and of the groups on the way, with another value under `path`.

    An item that the record lacks is not added.
    """

    def changed(owner: Any, steps: Sequence[tuple[str, int]]) -> object:
        if not steps:
            return value
        name, index = steps[0]
        if not name and index >= len(owner):
            return owner
        if not name:
            return (*owner[:index], changed(owner[index], steps[1:]), *owner[index + 1 :])
        owner = copy(owner)
        setattr(owner, name, changed(getattr(owner, name), steps[1:]))
        return owner

    return cast(T, changed(record, _steps(path)))


@lru_cache(maxsize=1024)
def _steps(path: str) -> tuple[tuple[str, int], ...]:
    return tuple((name, int(at or 0)) for name, at in re.findall(r"([^.\[\]]+)|\[(\d+)\]", path))


def wrong_type(path: str, value: object, expected: str) -> EncodeError:
    return EncodeError(Problem("type", path, type(value).__name__, expected))
