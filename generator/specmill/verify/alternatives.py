"""The other types that a value might have."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Literal, get_args

from msgspec.structs import replace as amended

from specmill.spec import binary_types as binary
from specmill.spec.findings import Doubt
from specmill.spec.model import Type
from specmill.verify.points import Point

Kind = Literal["sign", "float", "integer", "wider", "order", "scale", "reciprocal"]

# The evidence, in bits, that each kind of change needs, and the doubt that lowers this.
_COSTS: dict[Kind, tuple[float, Doubt]] = {
    "sign": (4, "type"),
    "float": (7, "type"),
    "integer": (7, "type"),
    "wider": (7, "type"),
    "order": (12, "word_order"),
    "scale": (6, "scale"),
    "reciprocal": (5, "scale"),
}
_DOUBTED = 3
_POWERS = (-1, -2, -3, -4, 1, 2, 3)


@dataclass(frozen=True, slots=True)
class Alternative:
    """`point` has the other type, which the supplement's `settings` would give it."""

    kind: Kind
    point: Point
    settings: dict[str, object]
    cost: float
    text: str


def alternatives(point: Point, order: binary.Order = "big") -> Iterator[Alternative]:
    """`order` is for a value that has none yet."""
    type_ = point.type
    if point.is_exponent or point.skip or point.table in ("coil", "discrete"):
        return
    order = point.order or order
    is_binary = isinstance(type_, binary.Integer) and type_.coding == "binary"
    if isinstance(type_, binary.Integer) and is_binary:
        sign = "unsigned" if type_.signed else "signed"
        flipped = amended(type_, signed=not type_.signed)
        yield _made("sign", point, flipped, {"signed": flipped.signed}, sign)
    if isinstance(type_, binary.Float):
        signed = point.quantity is None or point.quantity.negative > 0.05
        name = f"{'i' if signed else 'u'}{8 * point.size}"
        integer = binary.Integer(point.size, signed, order, scale=type_.scale)
        yield _made("integer", point, integer, _spelt(name, order, type_.scale), f"of type {name}")
    elif is_binary or isinstance(type_, binary.Raw | binary.Enumeration):
        yield from _floats(point, order)
    if point.order and isinstance(type_, binary.Integer | binary.Float):
        for other in get_args(binary.Order):
            if other != order:
                swapped = amended(type_, order=other)
                yield _made("order", point, swapped, {"order": other}, f"in the order {other}")
    yield from rescaled(point)


def rescaled(point: Point) -> Iterator[Alternative]:
    type_ = point.type
    if not isinstance(type_, binary.Integer | binary.Float) or point.exponent_at is not None:
        return
    scale = Fraction(type_.scale)
    scales: dict[Fraction, Kind] = {scale * Fraction(10) ** power: "scale" for power in _POWERS}
    if scale not in (0, 1):
        scales |= {Fraction(1): "scale", 1 / scale: "reciprocal"}
    for other, kind in scales.items():
        text = _ratio_text(other)
        yield _made(kind, point, amended(type_, scale=text), {"scale": text}, f"scaled by {text}")


def _floats(point: Point, order: binary.Order) -> Iterator[Alternative]:
    if point.size not in (2, 4, 8) or point.exponent_at is not None:
        return
    size = max(point.size, 4)
    name = f"f{8 * size}"
    settings = _spelt(name, order, "1") | ({"size": size} if size != point.size else {})
    kind: Kind = "float" if size == point.size else "wider"
    wide = replace(point, size=size)
    yield _made(kind, wide, binary.Float(size, order), settings, f"of type {name}")


def _spelt(name: str, order: binary.Order, scale: str) -> dict[str, object]:
    settings = {"type": name, "order": order, "scale": scale}
    return {key: value for key, value in settings.items() if value not in ("big", "1")}


def _made(
    kind: Kind, point: Point, type_: Type, settings: dict[str, object], text: str
) -> Alternative:
    cost, doubt = _COSTS[kind]
    cost -= _DOUBTED * (doubt in point.doubts)
    return Alternative(kind, replace(point, type=type_), settings, cost, text)


def _ratio_text(number: Fraction) -> str:
    text = f"{Decimal(number.numerator) / number.denominator:f}"
    return text if Fraction(text) == number else str(number)
