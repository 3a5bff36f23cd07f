"""A module of classes, spelt for the template python/classes.py.j2."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from specmill.emit.code.expressions import Attribute, Symbol, runtime
from specmill.emit.code.scope import Scope
from specmill.emit.modules import EnumClass

DATACLASS = Symbol("dataclass", "dataclasses")
FIELD = Symbol("field", "dataclasses")


@dataclass(slots=True)
class ClassText:
    """`attributes` are (declaration, docstring); `synonyms` are other names for the class."""

    name: str
    decorator: str
    bases: str
    doc: str
    attributes: list[tuple[str, str]]
    assignments: list[tuple[str, str]]
    synonyms: list[str]


@dataclass(slots=True)
class Module:
    """Its parts in the order that they are written. Constants are (name, type, value, doc)."""

    name: str
    doc: str
    names: list[str] = field(default_factory=list)
    imports: list[list[str]] = field(default_factory=list)
    enums: list[EnumClass] = field(default_factory=list)
    groups: list[ClassText] = field(default_factory=list)
    constants: list[tuple[str, str, str, str]] = field(default_factory=list)
    containers: list[ClassText] = field(default_factory=list)
    statements: list[str] = field(default_factory=list)

    @property
    def path(self) -> str:
        return self.name.replace(".", "/") + (".py" if "." in self.name else "/__init__.py")


def add_synonyms(module: Module, scope: Scope) -> None:
    """Define the alias of each class that an attribute of the same name would hide."""
    for text in (*module.groups, *module.containers):
        spelling = scope.spellings.get(Symbol(text.name), text.name)
        text.synonyms += [spelling] if spelling != text.name else []


def spell_aliases(
    attributes: Sequence[Attribute], scope: Scope, reserved: Iterable[str]
) -> Iterator[tuple[str, str]]:
    taken = {*reserved, *(attribute.name for attribute in attributes)}
    for attribute in attributes:
        for name in attribute.aliases:
            if name not in taken:
                taken.add(name)
                alias = scope.name(runtime("Alias", "aliases"))
                yield name, f"{alias}[{scope.type(attribute.type)}]({attribute.name!r})"
