"""What the emitters of register maps and of file formats share."""

from dataclasses import dataclass, field

from specmill.emit.parts import ALL_PARTS
from specmill.emit.rendering import Renderer
from specmill.spec.binary_types import Enumeration
from specmill.spec.model import NamedType, Spec
from specmill.spec.text_types import CodeList


@dataclass(frozen=True, slots=True)
class Target:
    """A spec to render as the subpackage `name`; `extras` are the modules copied into it."""

    name: str
    spec: Spec
    renderer: Renderer
    extras: frozenset[str] = frozenset()
    parts: frozenset[str] = ALL_PARTS


@dataclass(slots=True)
class Subpackage:
    """Unformatted source by path within the subpackage, without its `__init__.py`.

    `exports` gives each public name the module that defines it, such as `.blocks.one_second`.
    The `__init__.py` made from it loads that module when the name is first used. `left_out`
    gives the part that each absent name belongs to.
    """

    files: dict[str, str] = field(default_factory=dict)
    exports: dict[str, str] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class EnumClass:
    """For the macro `enum_class` of python/enums.py.j2. `base` is in the runtime's `values`."""

    name: str
    base: str
    doc: str
    members: list[tuple[str, int | str, str]]
    aliases: list[tuple[str, str]]


def lower_enum(entry: NamedType) -> EnumClass:
    assert isinstance(entry.type, Enumeration | CodeList)
    numeric = isinstance(entry.type, Enumeration)
    names = {member.name for member in entry.type.members}
    aliases = {old: member.name for member in entry.type.members for old in member.aliases}
    return EnumClass(
        entry.class_name,
        "IntCode" if numeric else "TextCode",
        "\n\n".join(filter(None, (entry.label or entry.name, entry.description))),
        [(m.name, int(m.code) if numeric else str(m.code), m.label) for m in entry.type.members],
        [(old, name) for old, name in aliases.items() if old not in names],
    )
