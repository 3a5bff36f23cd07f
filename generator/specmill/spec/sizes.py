"""How much room a type takes."""

from typing import assert_never

from specmill.spec import binary_types as binary
from specmill.spec.base import Reserved
from specmill.spec.model import Array, Spec, Struct, Type
from specmill.spec.text_types import TextType


def natural_size(spec: Spec, type_: Type) -> int | None:
    """The size in bytes that a type fixes, or None if it takes the size of its field."""
    type_ = spec.resolve(type_)
    if isinstance(type_, TextType):
        return None
    match type_:
        case (
            binary.Integer()
            | binary.Float()
            | binary.Boolean()
            | binary.Timestamp()
            | binary.EpochTime()
            | binary.Enumeration()
            | binary.Lookup()
            | binary.BitSet()
            | binary.Packed()
            | binary.BitField()
            | binary.Piecewise()
            | Struct()
        ):
            return type_.size or None
        case binary.IpAddress():
            return 4
        case Array():
            item = natural_size(spec, type_.item)
            return None if item is None else item * type_.count
        case binary.Characters() | binary.Octets() | binary.Raw() | Reserved():
            return None
        case _:
            assert_never(type_)
