"""The other places where a map's values might lie, and the other orders of their words."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product

from msgspec.structs import replace as amended

from specmill.extract.shares import NEARLY_ALL
from specmill.spec.binary_types import Float, Order
from specmill.spec.model import RegisterTable
from specmill.verify.dumps import Address
from specmill.verify.points import Point

SHIFTS = (0, 1, -1)
_OTHER_TABLE: dict[RegisterTable, RegisterTable] = {
    "holding": "input",
    "input": "holding",
    "coil": "discrete",
    "discrete": "coil",
}
_REFERENCES: dict[range, RegisterTable] = {
    range(30001, 40000): "input",
    range(40001, 50000): "holding",
    range(300001, 365537): "input",
    range(400001, 465537): "holding",
}

# The evidence, in bits, that a change needs. Changing a guess of ours needs least, then what a
# user or a habit chose, then what the document states.
_DOUBTED_CHANGE, _CHANGE, _STATED_CHANGE = 1.0, 3.0, 8.0
# Addresses that count from neither 0 nor 1 are rare, and so are floats in another word order
# than the integers beside them.
_ODD_BASE, _TWO_ORDERS = 8.0, 7.0


@dataclass(frozen=True, slots=True)
class Reading:
    """How a reading differs from the spec's.

    With `other_prefix`, 40001 goes on the wire as printed where the spec has 0, or the reverse.
    With `only_floats` true or false, `order` is for the floats alone or for all but them.
    """

    shift: int = 0
    other_prefix: bool = False
    other_table: bool = False
    order: Order | None = None
    only_floats: bool | None = None

    def cost(self, point: Point) -> float:
        changes = {
            "address": self.shift or self.other_prefix,
            "table": self.other_table,
            "word_order": self.order,
        }
        changed = [aspect for aspect, change in changes.items() if change]
        cost = sum(cost_of_changing(aspect, point) for aspect in changed)
        base = (point.register - self._unshifted(point)[1]) % 10000
        is_odd = abs(self.shift) > 1 or (base in (0, 1) and base - self.shift not in (0, 1))
        return cost + _ODD_BASE * is_odd + _TWO_ORDERS * (self.only_floats is not None)

    def order_of(self, point: Point) -> Order | None:
        applies = self.only_floats in (None, isinstance(point.type, Float))
        is_plain = point.order in ("big", "words-swapped")
        return self.order if self.order and applies and is_plain else point.order

    def place(self, point: Point) -> Address:
        table, address = self._unshifted(point)
        is_movable = "w" not in point.access or table in ("input", "discrete")
        return _OTHER_TABLE[
            table
        ] if self.other_table and is_movable else table, address + self.shift

    def _unshifted(self, point: Point) -> Address:
        if self.other_prefix and point.table in ("holding", "input"):
            for numbers, table in _REFERENCES.items():
                if point.register in numbers:
                    if point.register - point.address > 1:
                        return point.table, point.register
                    return table, point.register - numbers.start
        return point.table, point.address

    def of(self, point: Point) -> Point:
        table, address = self.place(point)
        type_ = point.type
        if self.order_of(point) != point.order:
            type_ = amended(type_, order=self.order)
        if (table, address, type_) == (point.table, point.address, point.type):
            return point
        return replace(point, table=table, address=address, type=type_)


AS_SPECIFIED = Reading()


def cost_of_changing(aspect: str, point: Point) -> float:
    if aspect in point.doubts:
        return _DOUBTED_CHANGE
    return _STATED_CHANGE if aspect in point.stated else _CHANGE


def placements(points: Sequence[Point], shifts: Iterable[int] = ()) -> list[Reading]:
    """Every reading that leaves the word order alone; the spec's own comes first."""
    registers = [point.register for point in points if point.table in ("holding", "input")]
    # In a map that counts up from 1, 40001 is only the number after 40000.
    prefixed = sum(any(number in numbers for numbers in _REFERENCES) for number in registers)
    prefixes = (False, True) if prefixed > NEARLY_ALL * len(registers) else (False,)
    choices = product(prefixes, (False, True), dict.fromkeys((*SHIFTS, *shifts)))
    return [Reading(shift, prefix, table) for prefix, table, shift in choices]


def all_readings(points: Sequence[Point], shifts: Iterable[int] = ()) -> list[Reading]:
    used = {point.order for point in points}
    orders: list[Order | None] = [None]
    orders += ["big"] if "words-swapped" in used else []
    orders += ["words-swapped"] if "big" in used else []
    readings = [
        replace(each, order=order) for each in placements(points, shifts) for order in orders
    ]
    if len({isinstance(point.type, Float) for point in points if point.order}) == 2:
        near = [r for r in readings if r.order and not (r.other_table or r.other_prefix)]
        readings += [replace(each, only_floats=kind) for each in near for kind in (True, False)]
    return readings


def off_limits(points: Sequence[Point]) -> set[Address]:
    """Wherever a secret, or a value whose reading has an effect, would lie under any reading."""
    readings = placements(points)
    places = ((r.place(p), p.words) for p in points if p.is_off_limits for r in readings)
    return {(table, first + at) for (table, first), words in places for at in range(words)}
