"""Names the classes of a spec: containers, the shapes they share, types and groups."""

import builtins
import re
from collections.abc import Hashable, Sequence
from typing import TypeVar

from msgspec.structs import replace

from specmill.extract.naming.class_titles import container_words
from specmill.extract.naming.named_types import as_given, unique
from specmill.extract.naming.paths import groups, shape
from specmill.extract.naming.words import (
    Pinned,
    Words,
    class_name,
    common_words,
    singular,
    words_of,
)
from specmill.spec.binary_types import Piecewise
from specmill.spec.model import Block, ClassType, NamedType, Record
from specmill.spec.tree import build_tree

AnyContainer = TypeVar("AnyContainer", Block, Record)

_MOST_WORDS = 8
# What generated modules import.
_IMPORTED = (
    *("Any", "Block", "ClassVar", "Decimal", "DecodeError", "EncodeError", "Final", "IntCode"),
    *("IPv4Address", "Iterable", "Iterator", "Path", "Point", "Problem", "Record", "Secret"),
    *("Self", "TextCode", "None", "True", "False", "Exception", "Warning"),
)


class ClassNamer:
    """Hands out class names, no two of which differ in letter case alone."""

    def __init__(self) -> None:
        errors = (name for name in vars(builtins) if re.fullmatch(r"(Value|Type|Key)Error", name))
        self._taken = {name.lower() for name in (*_IMPORTED, *errors)}
        self._groups: dict[tuple[str, Hashable], str] = {}
        self._piecewise: set[tuple[str, str]] = set()

    def take(self, *choices: str) -> str:
        free = (name for name in choices if name.lower() not in self._taken)
        return unique(next(free, choices[0]), self._taken, "")

    def containers(self, containers: Sequence[AnyContainer]) -> list[AnyContainer]:
        free = [c for c in containers if not isinstance(c.name, Pinned)]
        words = dict(zip(map(id, free), container_words(free), strict=True))
        named = list(containers)
        for index in sorted(range(len(named)), key=lambda i: not isinstance(named[i].name, Pinned)):
            container, kind = named[index], type(named[index]).__name__
            if isinstance(container.name, Pinned):
                name = as_class(container.name, words_of(container.name), "Record")
            else:
                name = class_name(words[id(container)], kind)
            choices = name, name + kind
            taken = self.take(*choices)
            is_pinned = isinstance(container.name, Pinned) and taken == name
            named[index] = replace(container, name=Pinned(taken) if is_pinned else taken)
        return named

    def named_type(self, entry: NamedType) -> NamedType:
        if not isinstance(entry.type, ClassType):
            return replace(entry, class_name="")
        # A key such as "F8" is a code, and then the label makes the better name.
        is_code = len(re.sub(r"[^A-Za-z]", "", entry.name)) < 3
        text = entry.class_name or (entry.label if is_code else "") or entry.name
        name = as_class(text, words_of(text), "Code")
        suffix = "Code" if hasattr(entry.type, "members") else "Value"
        # Piecewise types differ only in their ranges, so those that are given one class share it.
        tag = entry.type.tag_name if isinstance(entry.type, Piecewise) else ""
        if not (entry.class_name and (name, tag) in self._piecewise):
            name = self.take(name, name + suffix)
        if tag:
            self._piecewise.add((name, tag))
        return replace(entry, class_name=as_given(entry.class_name, name))

    def with_group_classes(self, container: AnyContainer) -> AnyContainer:
        owner = container.shares or container.name
        found = [(group.path, shape(group)) for group in groups(build_tree(container.fields))]
        classes = {}
        for path, form in found:
            given = container.classes.get(path, "")
            if given or path.endswith("]"):
                name = as_class(given, words_of(given) or singular(_last_step(path)), "Item")
            else:
                # "Day" says what an item of `days` is; "Total" alone would say little.
                twins = [p for p, other in found if other == form and not p.endswith("]")]
                words = common_words(map(_last_step, twins)) if twins[1:] else _last_step(path)
                name = owner + class_name(words, "Group")
            if (name, form) not in self._groups:
                self._groups[name, form] = self.take(name, owner + name.removeprefix(owner))
            classes[path] = self._groups[name, form]
        return replace(container, classes=classes)


def _last_step(path: str) -> Words:
    return words_of(path.rpartition(".")[2])


def as_class(text: str, words: Words, fallback: str) -> str:
    if re.fullmatch(r"[A-Z](?=.*[a-z])(?:[A-Za-z0-9]|(?<=[0-9])_(?=[0-9]))*", text):
        return str(text)
    return class_name(words[:_MOST_WORDS], fallback)
