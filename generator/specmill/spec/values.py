"""A container's values one by one, with arrays and nested structures opened."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import assert_never

from specmill.spec import binary_types as binary
from specmill.spec import text_types as text
from specmill.spec.base import Ref, Reserved
from specmill.spec.model import Array, Block, Field, Record, Spec, Struct, Type

_STORED = ("binary", "float", "ibm-float")


@dataclass(frozen=True, slots=True)
class Value:
    """`name` is the attribute path and `type` is resolved. `field` is the innermost field."""

    container: Block | Record
    field: Field
    name: str
    offset: int
    size: int
    type: Type
    outer: Field

    @property
    def words(self) -> int:
        return (self.offset % 2 + self.size + 1) // 2

    @property
    def label(self) -> str:
        return self.field.label or self.outer.label

    @property
    def unit(self) -> str:
        return self.field.unit or self.outer.unit

    @property
    def access(self) -> str:
        return self.field.access or self.outer.access


def values(spec: Spec, container: Block | Record) -> Iterator[Value]:
    """A counted repeat gives as many items as it allows, and a repeated XML element one."""
    kind = container.kind if isinstance(container, Record) else "binary"

    def opened(
        outer: Field, field: Field, name: str, offset: int, size: int, type_: Type
    ) -> Iterator[Value]:
        type_ = spec.resolve(type_)
        if isinstance(type_, Struct):
            for inner in type_.fields:
                at = offset + inner.offset
                yield from opened(outer, inner, f"{name}.{inner.name}", at, inner.size, inner.type)
        elif isinstance(type_, Array):
            count = 1 if kind == "xml" else max(type_.count, 1)
            each = size // count if kind in ("binary", "fixed") else size
            stride = _columns(spec, type_.item) if kind == "delimited" else each
            for index in range(count):
                at = offset + index * stride
                yield from opened(outer, field, f"{name}[{index}]", at, each, type_.item)
        else:
            yield Value(container, field, name, offset, size, type_, outer)

    for field in container.fields:
        yield from opened(field, field, field.name, field.offset, field.size, field.type)


def _columns(spec: Spec, type_: Type) -> int:
    type_ = spec.resolve(type_)
    if isinstance(type_, Struct):
        return sum(_columns(spec, field.type) for field in type_.fields)
    return type_.count * _columns(spec, type_.item) if isinstance(type_, Array) else 1


def type_name(spec: Spec, value: Value) -> str:
    """`short_name`, but a bit field that the document types as an integer keeps that type."""
    if getattr(value.container, "table", "") in ("coil", "discrete"):
        return "reserved" if isinstance(value.type, Reserved) else "bits"
    if isinstance(number := value.type, text.Number) and number.usage in _STORED:
        letter = "f" if "float" in number.usage else "u" if number.sign == "none" else "i"
        return f"{letter}{value.size * 8}"
    name, printed = short_name(value.type), value.field.format
    printed_as_integer = printed and printed not in spec.types and "bit" not in printed.lower()
    return f"u{value.size * 8}" if name == "bits" and printed_as_integer else name


def short_name(type_: Type) -> str:
    """How a value is held, such as `u16`, `f32` or `ascii`."""
    match type_:
        case binary.Integer() if type_.coding != "binary":
            return type_.coding
        case binary.Integer() | binary.Enumeration():
            return f"{'i' if type_.signed else 'u'}{type_.size * 8}"
        case binary.Float():
            return f"f{type_.size * 8}"
        case binary.BitField() | binary.BitSet() | binary.Packed():
            return "bits"
        case binary.Boolean() | binary.EpochTime() | binary.Lookup():
            return f"u{type_.size * 8}"
        case text.Number() if "float" in type_.usage:
            return "float"
        case text.Number():
            return "decimal" if type_.implied or type_.point else "integer"
        case text.Moment():
            has_date, has_time = any(c in type_.mask for c in "YMD"), "hh" in type_.mask
            return "date" * has_date + "time" * has_time
        case binary.Characters() | text.Text():
            return "ascii"
        case binary.Octets():
            return "bytes"
        case text.CodeList():
            return "code"
        case (
            binary.Raw()
            | binary.Timestamp()
            | binary.IpAddress()
            | binary.Piecewise()
            | text.Duration()
            | text.Flag()
            | Array()
            | Struct()
            | Reserved()
            | Ref()
        ):
            return str(type_.__struct_config__.tag)
        case _:
            assert_never(type_)
