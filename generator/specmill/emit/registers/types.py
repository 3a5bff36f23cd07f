"""Lowers types and fields to codec expressions, and defines the classes that they need."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import assert_never

import msgspec

from specmill.diagnostics import unusable
from specmill.emit.code import docs
from specmill.emit.code.expressions import (
    Attribute,
    Call,
    Codes,
    Collection,
    DataClass,
    Definition,
    Format,
    Names,
    Shared,
    Symbol,
    Union,
    builtin,
    call,
    evaluate,
    merge,
    own_classes,
    pascal_case,
    runtime,
    snake_case,
)
from specmill.emit.modules import lower_enum
from specmill.emit.registers.scalars import (
    FLOAT,
    INT,
    checked,
    concealed,
    lower_scalar,
    optional,
    settings,
)
from specmill.spec import binary_types as binary
from specmill.spec.base import Ref, Reserved
from specmill.spec.model import Array, ClassType, Field, NamedType, Spec, Struct, Type
from specmill.spec.sizes import natural_size
from specmill.spec.text_types import CodeList
from specmill.spec.tree import Branch, Group, Repeat, build_tree, leaves

_BYTES_ONLY = (binary.Characters, binary.Octets, binary.Raw, binary.Timestamp, Array, Struct)


@dataclass(frozen=True, slots=True)
class Node:
    """A codec that takes `size` bytes from `offset`, and the type of its values."""

    code: object
    type: Union
    size: int
    offset: int = 0


@dataclass(frozen=True, slots=True)
class Owner:
    """What holds some fields. `name` starts the names of classes that the spec does not name."""

    name: str
    module: str
    classes: Mapping[str, str]
    fields: Mapping[str, Field]


class Types:
    """Collects `definitions`, each after those that it uses."""

    def __init__(self, spec: Spec, spec_name: str, names: Names) -> None:
        self.spec = spec
        self.spec_name = spec_name
        self.names = names
        self.modules = Names(separator="_")
        self.variants = tuple(v.name for v in spec.device.variants) if spec.device else ()
        self.definitions: list[Definition] = []
        self._formats: dict[str, Node] = {}
        self._tried: set[Call] = set()
        self._piecewise: dict[tuple[str, str], Symbol] = {}
        self._groups: dict[object, DataClass] = {}
        self._group_paths: dict[object, dict[str, None]] = {}

    def members(
        self, fields: Iterable[Field], owner: Owner, locate: docs.Locator
    ) -> tuple[list[Attribute], tuple[Call, ...], int]:
        """The attributes of a container or structure, its field table, and where that ends."""
        kept = {f.name: f for f in fields if not isinstance(self.spec.resolve(f.type), Reserved)}
        root, owner = build_tree(kept.values()), replace(owner, fields=kept)
        nodes = {name: self._branch(branch, owner) for name, branch in root.members.items()}
        end = max((node.offset + node.size for node in nodes.values()), default=0)
        return self._attributes(root, nodes, locate), _table(nodes, 0), end

    def named(self, name: str) -> Node:
        if name not in self._formats:
            self._formats[name] = self._format(self.spec.types[name])
        return self._formats[name]

    def _format(self, entry: NamedType) -> Node:
        words = snake_case(entry.name)
        words = words if words[:1].isalpha() else f"format_{words}".rstrip("_")
        stem = self.modules.claim(f"formats.{snake_case(entry.class_name) or words}")
        owner = Owner(entry.class_name or pascal_case(words), stem, {}, {})
        if isinstance(entry.type, ClassType):
            node = self._with_class(entry, entry.type, owner)
        else:
            node = self._type(entry.type, natural_size(self.spec, entry.type) or 0, owner)
        wanted = entry.name if entry.name.isalnum() and entry.name.isupper() else ""
        wanted = wanted if wanted.isascii() and wanted[:1].isalpha() else words.upper()
        name = self.names.claim(f"{wanted}_FORMAT" if wanted in self.names.taken else wanted)
        module = stem if any(own_classes(node.type)) else "formats"
        self.definitions.append(
            Format(
                name=name, doc=docs.type_doc(entry), users={module}, type=node.type, value=node.code
            )
        )
        return replace(node, code=Symbol(name))

    def _with_class(self, entry: NamedType, type_: ClassType, owner: Owner) -> Node:
        key = owner.name, type_.tag_name if isinstance(type_, binary.Piecewise) else ""
        if isinstance(type_, binary.Piecewise) and key in self._piecewise:
            return _piecewise(type_, self._piecewise[key])[1]
        cls = Symbol(self.names.claim(owner.name))
        doc = f"{docs.sentences(docs.type_title(entry))}\n\n{entry.description}"
        if isinstance(type_, binary.Enumeration):
            enum = replace(lower_enum(entry), name=cls.name, doc=doc)
            self.definitions.append(Codes(name=cls.name, doc=doc, users={owner.module}, enum=enum))
            code = call("Enumeration", cls, type_.size, **settings(type_))
            return Node(code, optional(type_, cls, INT), type_.size)
        if isinstance(type_, Struct):
            attributes, table, end = self.members(type_.fields, owner, docs.nowhere)
            node = Node(call("Layout", cls, type_.size or end, table), (cls,), type_.size or end)
        elif isinstance(type_, binary.BitField):
            attributes, node = self._bit_field(type_, cls, owner)
        elif isinstance(type_, binary.Piecewise):
            attributes, node = _piecewise(type_, cls)
            self._piecewise[key] = cls
        elif isinstance(type_, CodeList):
            raise self.unsupported(entry.name, "is a text type, which binary data cannot hold")
        else:
            assert_never(type_)
        frozen = isinstance(type_, binary.Piecewise)
        self.definitions.append(
            DataClass(
                name=cls.name,
                doc=doc,
                users={owner.module},
                base=None if frozen else runtime("Composite"),
                attributes=attributes,
                frozen=frozen,
            )
        )
        return node

    def _bit_field(
        self, type_: binary.BitField, cls: Symbol, owner: Owner
    ) -> tuple[list[Attribute], Node]:
        attributes, parts = [], []
        for part in type_.parts:
            where, last = f"{cls.name}.{part.name}", part.low_bit + part.width - 1
            if isinstance(self.spec.resolve(part.type), _BYTES_ONLY):
                raise self.unsupported(where, "has a type that cannot be part of a bit field")
            if not 0 <= part.low_bit <= last < type_.size * 8:
                raise self.unsupported(where, f"does not lie within {type_.size * 8} bits")
            # The size that a part's own type states is not used.
            inline = not isinstance(part.type, Ref)
            kind = msgspec.structs.replace(part.type, size=type_.size) if inline else part.type
            node = self._type(kind, type_.size, replace(owner, name=where))
            place = docs.span("Bit", part.low_bit, last)
            doc = docs.sentences(part.label, place, docs.unit_doc(part.unit))
            attributes.append(Attribute(part.name, node.type, doc))
            parts.append(call("Part", part.name, part.low_bit, part.width, node.code))
        code = call("BitField", cls, type_.size, tuple(parts), **settings(type_))
        return attributes, Node(code, optional(type_, cls), type_.size)

    def _type(self, type_: Type, size: int, owner: Owner) -> Node:
        resolved = self.spec.resolve(type_)
        fills_field = not isinstance(resolved, Struct) and not natural_size(self.spec, type_)
        if isinstance(type_, Ref) and not fills_field:
            return self.named(type_.name)
        if isinstance(resolved, ClassType):
            name = pascal_case(f"{owner.name} item")
            return self._format(NamedType(name=name, class_name=name, type=resolved))
        if isinstance(resolved, Array):
            each = size // max(resolved.count, 1)
            item = self._type(resolved.item, each, owner)
            items = [replace(item, offset=index * each) for index in range(resolved.count)]
            return self._tuple(items, owner)
        if isinstance(resolved, Reserved):
            resolved = binary.Octets()
        if not (scalar := lower_scalar(resolved, size, self.variants)):
            raise self.unsupported(owner.name, "has a type that binary data cannot hold")
        self._try(scalar[0], owner.name)
        return Node(*scalar, natural_size(self.spec, resolved) or size)

    def _try(self, code: Call, subject: str) -> None:
        """What the runtime would refuse on import is better refused now."""
        if code not in self._tried:
            self._tried.add(code)
            try:
                evaluate(code)
            except (ValueError, ArithmeticError) as error:
                raise self.unsupported(subject, f"has a faulty type: {error}") from error

    def _branch(self, branch: Branch, owner: Owner) -> Node:
        if isinstance(branch, Field):
            return self._field(branch, branch.type, branch.offset, branch.size, owner)
        if isinstance(branch, Repeat):
            return self._tuple([self._branch(item, owner) for item in branch.items], owner)
        nodes = {name: self._branch(member, owner) for name, member in branch.members.items()}
        start = min(node.offset for node in nodes.values())
        size = max(node.offset + node.size for node in nodes.values()) - start
        cls = self._group_class(branch, nodes, owner)
        layout = call("Layout", cls, size, _table(nodes, start))
        return Node(Shared(cls, layout), (cls,), size, start)

    def _field(self, field: Field, type_: Type, offset: int, size: int, owner: Owner) -> Node:
        resolved = self.spec.resolve(type_)
        if isinstance(resolved, Array) and (field.scale_from or field.rules or field.secret):
            each = size // max(resolved.count, 1)
            starts = [offset + index * each for index in range(resolved.count)]
            items = [self._field(field, resolved.item, at, each, owner) for at in starts]
            return self._tuple(items, owner)
        node = self._type(type_, size, replace(owner, name=f"{owner.name}.{field.name}"))
        code, kinds = node.code, node.type
        if field.scale_from:
            scale = owner.fields.get(field.scale_from)
            if scale is None or not isinstance(resolved, binary.Integer | binary.Float):
                raise self.unsupported(f"{owner.name}.{field.name}", "cannot take a scale")
            exponent = self._type(scale.type, scale.size, owner)
            code = call("Scaled", code, exponent.code, scale.offset - offset)
            kinds = (FLOAT, None) if None in (*kinds, *exponent.type) else (FLOAT,)
        if not isinstance(resolved, Struct | binary.BitField):
            code = checked(code, field.rules)
        if field.secret:
            code, kinds = concealed(code, kinds)
        return Node(code, kinds, node.size, offset)

    def _tuple(self, items: list[Node], owner: Owner) -> Node:
        if not items:
            raise self.unsupported(owner.name, "is an array without a count")
        first, start = items[0], min(item.offset for item in items)
        strides = {b.offset - a.offset for a, b in pairwise(items)} or {first.size}
        stride = min(strides)
        even = len(strides) == 1 and (stride > 0 or stride == first.size)
        if even and all(item.code == first.code for item in items):
            gap = {} if stride == first.size else {"stride": stride}
            code = call("Array", first.code, len(items), **gap)
        else:
            code = call("Items", *((item.offset - start, item.code) for item in items))
        kinds = (Collection("tuple", merge(*(item.type for item in items))),)
        return Node(code, kinds, max(item.offset + item.size for item in items) - start, start)

    def _group_class(self, group: Group, nodes: dict[str, Node], owner: Owner) -> Symbol:
        wanted = owner.classes.get(group.path) or pascal_case(f"{owner.name} {group.path}")
        attributes = self._attributes(group, nodes, docs.nowhere)
        key = (wanted, shape_of(attributes))
        if key in self._groups:
            widen(self._groups[key].attributes or [], attributes)
        else:
            self._groups[key] = DataClass(
                name=self.names.claim(wanted),
                doc="",
                users=set(),
                base=runtime("Composite"),
                attributes=attributes,
            )
            self.definitions.append(self._groups[key])
        paths = self._group_paths.setdefault(key, {})
        paths[f"{owner.name}.{group.path}"] = None
        self._groups[key].doc = docs.group_doc(list(paths))
        self._groups[key].users.add(owner.module)
        return Symbol(self._groups[key].name)

    def _attributes(
        self, group: Group, nodes: dict[str, Node], locate: docs.Locator
    ) -> list[Attribute]:
        attributes = []
        for name, branch in group.members.items():
            inner = branch
            while isinstance(inner, Repeat):
                inner = inner.items[0]
            own = list(leaves(branch)) if isinstance(inner, Field) else []
            attributes.append(
                Attribute(
                    name,
                    nodes[name].type,
                    uses=[docs.facts_of(self.spec, branch, locate)],
                    hidden=any(field.secret for field in own),
                    aliases=tuple(dict.fromkeys(a for field in own for a in field.aliases)),
                    synonym=own[0].synonym if len(own) == 1 else "",
                    optional=len(own) == 1 and own[0].optional,
                )
            )
        names = {attribute.name for attribute in attributes}
        for index, each in enumerate(attributes):
            if each.synonym in names:
                raise self.unsupported(each.name, f"has a synonym that is taken: {each.synonym}")
            names.update(filter(None, [each.synonym]))
            is_last = all(later.optional for later in attributes[index:])
            if each.optional and not (is_last and each.type == (builtin("bool"),)):
                raise self.unsupported(each.name, "is optional, so it must be a flag and come last")
        return attributes

    def unsupported(self, subject: str, cause: str) -> Exception:
        return unusable("spec-invalid", f"{subject} {cause}", self.spec_name)


def shape_of(attributes: list[Attribute]) -> object:
    """Equal for attributes that can be those of one class."""
    return tuple((each.name, frozenset(own_classes(each.type))) for each in attributes)


def widen(attributes: list[Attribute], others: list[Attribute]) -> None:
    """Make the attributes of a class fit another use of it too."""
    for attribute, other in zip(attributes, others, strict=True):
        if attribute.type != other.type:
            attribute.type = merge(attribute.type, other.type)
        attribute.hidden |= other.hidden
        attribute.uses += other.uses
        attribute.aliases = tuple(dict.fromkeys((*attribute.aliases, *other.aliases)))


def _table(nodes: dict[str, Node], start: int) -> tuple[Call, ...]:
    return tuple(call("Field", name, n.offset - start, n.code) for name, n in nodes.items())


def _piecewise(type_: binary.Piecewise, cls: Symbol) -> tuple[list[Attribute], Node]:
    tag = "tag" if type_.tag_name == "value" else type_.tag_name
    segments = tuple(call("Segment", s.low, s.high, s.tag, **settings(s)) for s in type_.segments)
    code = call("Piecewise", cls, type_.size, tag, segments, **settings(type_))
    tags = ", ".join(map(str, sorted({segment.tag for segment in type_.segments})))
    attributes = [Attribute("value", (FLOAT,)), Attribute(tag, (INT,), f"One of {tags}.")]
    return attributes, Node(code, (cls,), type_.size)
