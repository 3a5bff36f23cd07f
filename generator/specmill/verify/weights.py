"""Weighs every value of a map under every reading."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from specmill.runtime.modbus.messages import ADDRESSES
from specmill.spec.binary_types import Characters, Float
from specmill.verify.alternatives import alternatives
from specmill.verify.dumps import Dump
from specmill.verify.evidence import weigh
from specmill.verify.expectations import Expectation
from specmill.verify.points import Key, Point
from specmill.verify.readings import AS_SPECIFIED, Reading

# In bits. One value in a hundred is nonsense on a real device, so none may count for more against
# a reading.
_WORST_VALUE = -7.0
# A model that lacks an option refuses a whole run of values, so only a few count in a block.
_REFUSAL, _MOST_REFUSALS = -6.0, 3
# Addresses outside a map mostly hold zero, so any other word is a little likelier inside it.
_NOT_ZERO = 0.7
# Letters just ahead of a text are most likely its beginning.
_CUT_TEXT = -6.0
_ANY_WORD = b"\x5a\x5b"


@dataclass(frozen=True, slots=True)
class Seen:
    """A point under one reading. `data` is None where it was not read."""

    point: Point
    data: bytes | None
    bits: float
    is_refused: bool = False
    makes_sense: bool = False


Weights = dict[Reading, dict[Key, Seen]]


def weigh_all(
    points: Sequence[Point], readings: list[Reading], dump: Dump, expected: Sequence[Expectation]
) -> Weights:
    """A point that was answered under no reading, as on a model without it, is left out."""
    owners = {(point.table, at): point for point in points for at in point.span}
    expectations = {each.point.key: each for each in expected}
    weights: Weights = {reading: {} for reading in readings}
    for point in {(p.table, p.address, p.skip, p.label): p for p in points}.values():
        places = {reading: reading.place(point) for reading in readings}
        if point.access == "w" or dump.words.keys().isdisjoint(places.values()):
            continue
        before = owners.get((point.table, point.address - 1))
        follows_text = before is not None and isinstance(before.type, Characters)
        known: dict[object, Seen] = {}
        for reading, place in places.items():
            # Words that the map gives to other values make sense, and prove nothing about these.
            if place in owners and (place[0] != point.table or reading.other_prefix):
                place = (point.table, point.address + reading.shift)
            variant = (place, reading.order_of(point))
            if variant not in known:
                moved = replace(reading.of(point), table=place[0], address=place[1])
                known[variant] = _see(moved, dump, expectations.get(point.key), follows_text)
            weights[reading][point.key] = known[variant]
    own = weights[AS_SPECIFIED] = _discounted(weights[AS_SPECIFIED])
    for reading in readings[1:]:
        # A reading that moves an absurd value to an unread address must not score better for it.
        weights[reading] = {
            key: replace(seen, bits=min(own[key].bits, seen.bits))
            if seen.data is None and seen.bits <= 0
            else seen
            for key, seen in _discounted(weights[reading]).items()
        }
    return weights


def _see(point: Point, dump: Dump, expected: Expectation | None, follows_text: bool) -> Seen:
    data = dump.data(point)
    if data is None:
        is_refused = dump.refuses(point) or not 0 <= point.address <= ADDRESSES - point.words
        return Seen(point, None, _REFUSAL if is_refused else _half_read(point, dump), is_refused)
    exponent = dump.exponent(point)
    bits = weigh(point, data, exponent).bits
    if bits < 0:
        # A wrong type or scale must not pass for a wrong address.
        for other in alternatives(point):
            if other.kind not in ("order", "wider"):
                bits = max(bits, weigh(other.point, data, exponent).bits - other.cost)
    if isinstance(point.type, Characters) and bits > 0 and not follows_text:
        ahead = dump.words.get((point.table, point.address - 1), 0).to_bytes(2)
        bits += _CUT_TEXT * ahead.isalnum()
    stated = expected.weight(point, dump) if expected else 0
    bits = max(bits, _WORST_VALUE) + stated
    return Seen(point, data, bits + _NOT_ZERO * any(data), makes_sense=bits > 0)


def _half_read(point: Point, dump: Dump) -> float:
    """Credit for a float of which one word was read.

    A run of floats reads nearly alike one address on with the other word order. Where a dump
    ends must not decide between the two.
    """
    if not isinstance(point.type, Float) or point.size != 4:
        return 0
    is_high_first = point.order == "big"
    high = dump.words.get((point.table, point.address + (not is_high_first)))
    if not high:
        return _NOT_ZERO * any((point.table, at) in dump.words for at in point.span)
    words = (high.to_bytes(2), _ANY_WORD)
    data = b"".join(words if is_high_first else reversed(words))
    return max(weigh(point, data).bits + _NOT_ZERO, 0)


def _discounted(weighed: dict[Key, Seen]) -> dict[Key, Seen]:
    """The same bytes in many like fields are one fact, such as a default, more than many."""
    repeats = Counter((seen.data, seen.point.unit) for seen in weighed.values())
    refusals = Counter(seen.point.block for seen in weighed.values() if seen.is_refused)

    def share(seen: Seen) -> float:
        if seen.is_refused:
            return min(1, _MOST_REFUSALS / refusals[seen.point.block])
        return 1 / math.sqrt(repeats[seen.data, seen.point.unit]) if seen.data else 1

    return {
        key: replace(seen, bits=seen.bits * share(seen)) if seen.bits else seen
        for key, seen in weighed.items()
    }
