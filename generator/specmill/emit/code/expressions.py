"""Python expressions and definitions as data, so that they can be compared and folded."""

import keyword
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from specmill.emit.code.docs import Facts
from specmill.emit.modules import EnumClass
from specmill.runtime import binary


@dataclass(frozen=True, slots=True)
class Symbol:
    """A name from `module`, or with none given, one that the spec's own modules define."""

    name: str
    module: str = ""


@dataclass(frozen=True, slots=True)
class Call:
    """Arguments are expressions: symbols, calls, plain values, and tuples of these."""

    function: Symbol
    arguments: tuple[object, ...]
    keywords: tuple[tuple[str, object], ...] = ()


@dataclass(frozen=True, slots=True)
class Pairs:
    """A dict display."""

    items: tuple[tuple[object, object], ...]


@dataclass(frozen=True, slots=True)
class Hex:
    value: int


@dataclass(frozen=True, slots=True)
class Shared:
    """The layout of a group, which a module states once however often it is used."""

    cls: Symbol
    value: Call


@dataclass(frozen=True, slots=True)
class Collection:
    """The type `tuple[items, ...]` or `frozenset[items]`."""

    kind: str
    items: "Union"


Union = tuple[Symbol | Collection | None, ...]


def builtin(name: str) -> Symbol:
    return Symbol(name, "builtins")


def runtime(name: str, module: str = "binary") -> Symbol:
    return Symbol(name, f"_runtime.{module}")


def call(function: str, /, *arguments: object, **keywords: object) -> Call:
    """A call of something in the runtime."""
    return Call(runtime(function), arguments, tuple(keywords.items()))


def evaluate(code: object) -> Any:
    """The value of an expression that names only what is in the binary runtime."""
    match code:
        case Call(function, arguments, keywords):
            named = {key: evaluate(value) for key, value in keywords}
            return getattr(binary, function.name)(*map(evaluate, arguments), **named)
        case Pairs(items):
            return dict(items)
        case Hex(number):
            return number
        case tuple():
            return tuple(map(evaluate, code))
        case _:
            return code


def merge(*unions: Union) -> Union:
    """One union, with collections of a kind joined and None last."""
    members = [member for union in dict.fromkeys(unions) for member in union]
    collections: dict[str, Union] = {}
    for member in members:
        if isinstance(member, Collection):
            collections[member.kind] = merge(collections.get(member.kind, ()), member.items)
    return (
        *dict.fromkeys(member for member in members if isinstance(member, Symbol)),
        *(Collection(kind, items) for kind, items in collections.items()),
        *([None] if None in members else []),
    )


def own_classes(union: Union) -> Iterator[Symbol]:
    for member in union:
        if isinstance(member, Collection):
            yield from own_classes(member.items)
        elif member and not member.module:
            yield member


@dataclass(slots=True)
class Attribute:
    """`uses` take the place of `doc` in a class that may be shared."""

    name: str
    type: Union
    doc: str = ""
    hidden: bool = False
    aliases: tuple[str, ...] = ()
    synonym: str = ""
    optional: bool = False
    uses: list[Facts] = field(default_factory=list)


@dataclass(slots=True, kw_only=True)
class Definition:
    """`users` are the modules that need it. With one, it is defined there."""

    name: str
    doc: str
    users: set[str]


@dataclass(slots=True, kw_only=True)
class DataClass(Definition):
    """Without `attributes` it is a thin subclass."""

    base: Symbol | None
    attributes: list[Attribute] | None
    constants: dict[str, object] = field(default_factory=dict)
    frozen: bool = False
    aliases: tuple[str, ...] = ()


@dataclass(slots=True, kw_only=True)
class Codes(Definition):
    enum: EnumClass


@dataclass(slots=True, kw_only=True)
class Format(Definition):
    """A constant that holds the codec of a named type."""

    type: Union
    value: object


class Names:
    """Hands out names, none twice."""

    def __init__(self, taken: Iterable[str] = (), separator: str = "") -> None:
        self.taken = set(taken)
        self.separator = separator

    def claim(self, wanted: str) -> str:
        name, number = wanted, 1
        while name in self.taken or keyword.iskeyword(name):
            number += 1
            name = f"{wanted}{self.separator}{number}"
        self.taken.add(name)
        return name


def snake_case(name: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z0-9])|(?<=[A-Z0-9])(?=[A-Z][a-z])", " ", name)
    return "_".join(re.findall(r"[A-Za-z0-9]+", spaced)).lower()


def pascal_case(name: str) -> str:
    return snake_case(name).title().replace("_", "")
