"""Lowers a whole spec: a class for each block and record, and a constant for each format."""

from dataclasses import dataclass

from specmill.emit.code import docs
from specmill.emit.code.expressions import (
    Attribute,
    DataClass,
    Definition,
    Names,
    Symbol,
    runtime,
    snake_case,
)
from specmill.emit.registers.modules import portable
from specmill.emit.registers.scalars import settings
from specmill.emit.registers.types import Owner, Types, shape_of, widen
from specmill.spec.binary_types import BinaryType
from specmill.spec.devices import Device
from specmill.spec.model import Array, Block, Record, Spec, Struct


@dataclass(frozen=True, slots=True)
class Lowered:
    """`register_map` holds the values for its template, and `formats` each type's constant."""

    definitions: list[Definition]
    register_map: dict[str, object]
    formats: dict[str, str]


@dataclass(frozen=True, slots=True)
class _Member:
    container: Block | Record
    attributes: list[Attribute]
    constants: dict[str, object]


def lower(spec: Spec, spec_name: str) -> Lowered:
    names = Names(["MAP", "point", "point_at", *(each.name for each in spec.containers)])
    aliases: dict[str, str] = {}
    for container in spec.containers:
        aliases |= {
            names.claim(a): container.name for a in container.aliases if a not in names.taken
        }
    types = Types(spec, spec_name, names)
    formats = {
        name: code.name
        for name, entry in spec.types.items()
        if isinstance(spec.resolve(entry.type), BinaryType | Array | Struct)
        and isinstance(code := types.named(name).code, Symbol)
    }

    families: dict[tuple[str, str], list[Block | Record]] = {}
    for container in spec.containers:
        folder = "blocks" if isinstance(container, Block) else "records"
        families.setdefault((folder, container.shares or container.name), []).append(container)
    homes: dict[str, str] = {}
    for (folder, name), family in families.items():
        module = types.modules.claim(f"{folder}.{_module_name(name)}")
        homes |= dict.fromkeys((each.name for each in family), portable(module).partition(".")[2])
        members = [_member(types, each, name, module, len(family) > 1) for each in family]
        for definition in _classes(types, name, module, members):
            definition.aliases = tuple(a for a, new in aliases.items() if new == definition.name)
            types.definitions.append(definition)
    return Lowered(types.definitions, _register_map(spec, homes, aliases), formats)


def _module_name(class_name: str) -> str:
    return Names(separator="_").claim(snake_case(class_name))


def _member(
    types: Types, container: Block | Record, family: str, module: str, shared: bool
) -> _Member:
    if isinstance(container, Record) and container.kind != "binary":
        raise types.unsupported(container.name, "is a text record, and the spec has no `file`")
    owner = Owner(family, module, container.classes, {})
    locate = docs.locator(container, shared=shared)
    attributes, table, end = types.members(container.fields, owner, locate)
    constants: dict[str, object]
    if isinstance(container, Block):
        constants = {
            "TABLE": container.table,
            "ADDRESS": container.address,
            "REGISTER": container.register,
            "WORDS": container.words,
        }
    else:
        ends = [field.offset + field.size for field in container.fields]
        constants = {"SIZE": container.size or max([end, *ends])}
    if types.variants:
        constants["VARIANTS"] = types.variants
    return _Member(container, attributes, constants | {"FIELDS": table})


def _classes(types: Types, family: str, module: str, members: list[_Member]) -> list[DataClass]:
    """Members of one shape are thin subclasses of one class."""
    alike: dict[object, list[_Member]] = {}
    for member in members:
        alike.setdefault((_base(member.container), shape_of(member.attributes)), []).append(member)
    classes = []
    for first, *others in alike.values():
        shared = DataClass(
            name=first.container.name,
            doc=docs.container_doc(first.container),
            users={module},
            base=_base(first.container),
            attributes=first.attributes,
            constants=first.constants,
        )
        classes.append(shared)
        if others:
            taken = family in types.names.taken
            shared.name = types.names.claim(f"{family}Base" if taken else family)
            classes += _subclasses(shared, [first, *others])
    return classes


def _subclasses(shared: DataClass, members: list[_Member]) -> list[DataClass]:
    for member in members[1:]:
        widen(members[0].attributes, member.attributes)
    shared.doc = docs.family_doc([member.container.name for member in members])
    shared.constants = {
        name: value
        for name, value in shared.constants.items()
        if name == "FIELDS" or all(member.constants[name] == value for member in members)
    }
    return [
        DataClass(
            name=member.container.name,
            doc=docs.container_doc(member.container),
            users=shared.users,
            base=Symbol(shared.name),
            attributes=None,
            constants={k: v for k, v in member.constants.items() if shared.constants.get(k) != v},
        )
        for member in members
    ]


def _base(container: Block | Record) -> Symbol:
    if isinstance(container, Record):
        return runtime("Record")
    return runtime("BitBlock" if container.table in ("coil", "discrete") else "Block")


def _register_map(spec: Spec, homes: dict[str, str], aliases: dict[str, str]) -> dict[str, object]:
    device = spec.device or Device()
    of_the_map = ("max_registers", "variants", "confirm_doubted")
    defaults = {key: value for key, value in settings(device).items() if key not in of_the_map}
    blocks = {block.name for block in spec.blocks}
    return {
        "blocks": [
            (b.name, homes[b.name], b.table, b.address, b.register, b.words, b.label)
            for b in spec.blocks
        ],
        "max_registers": device.max_registers,
        "defaults": defaults,
        "confirm_doubted": device.confirm_doubted,
        "variants": {variant.name: variant.label for variant in device.variants},
        "aliases": {old: new for old, new in aliases.items() if new in blocks},
    }
