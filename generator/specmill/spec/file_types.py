"""The binary types of a supplement, such as `u32`, as a file's record holds them."""

from fractions import Fraction
from typing import assert_never

from specmill.spec import binary_types as binary
from specmill.spec.model import Type
from specmill.spec.text_types import Number, Text

_MOST_PLACES = 18
_PLACES = {Fraction(10) ** -places: places for places in range(-_MOST_PLACES, _MOST_PLACES + 1)}


def as_text_type(type_: Type) -> Type:
    """Any type that has no counterpart comes back as it is."""
    if not isinstance(type_, binary.BinaryScalar):
        return type_
    match type_:
        case binary.Integer(order="big" | "little", coding="binary", bias=0, square_root=False):
            places = _PLACES.get(Fraction(type_.scale))
            if places is None or Fraction(type_.offset) or type_.variant_scales:
                return type_
            span = 256**type_.size
            stored = (n - span * (type_.signed and 2 * n >= span) for n in type_.sentinels)
            return Number(
                usage="binary",
                implied=places,
                sign="leading" if type_.signed else "none",
                little_endian=type_.order == "little",
                sentinels=tuple(map(str, stored)),
            )
        case binary.Float(order="big" | "little", scale="1", sentinels=()):
            return Number(usage="float", little_endian=type_.order == "little")
        case binary.Characters(bytes_swapped=False) if type_.encoding != "bcd":
            return Text()
        case (
            binary.Integer()
            | binary.Float()
            | binary.Characters()
            | binary.Boolean()
            | binary.Octets()
            | binary.Raw()
            | binary.Timestamp()
            | binary.EpochTime()
            | binary.IpAddress()
            | binary.Lookup()
            | binary.BitSet()
            | binary.Packed()
        ):
            return type_
        case _:
            assert_never(type_)
