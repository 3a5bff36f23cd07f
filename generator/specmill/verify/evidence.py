"""Weighs one value's bytes: how much likelier are they from this field than from any register?

A weight is the base-2 logarithm of that ratio, in bits, so the weights of many values add up.
Zeros, and the patterns that devices use for "no value", weigh nothing.
"""

import math
from dataclasses import dataclass, replace
from typing import assert_never

from specmill.spec import binary_types as binary
from specmill.verify.points import (
    Point,
    count_of,
    float_of,
    number_of,
    pattern_of,
    ratio,
    swap_bytes,
)
from specmill.verify.quantities import ANY_NUMBER, Quantity

# Registers at large: the shares of special words, of small numbers and their negatives, and of
# words that look random, such as the low half of a float.
_SPECIAL_WORDS = {0: 0.35, 0xFFFF: 0.05, 0x8000: 0.01}
_SMALL, _SMALL_NEGATIVE, _RANDOM = 0.34, 0.05, 0.2
# Random words also come in runs, as in a key or memory that was never set.
_ALL_RANDOM = 0.1
_NOT_ZERO = 1 - _SPECIAL_WORDS[0]
# The share of values that fit nothing that we know of their quantity.
_OUTLIERS = 1e-3
# Floats that are short decimals, such as 49.95, and the most digits that count as short.
_SHORT_DECIMALS, _SHORT_DIGITS = 0.4, 5
# Makers choose a scale with room to spare, so an unsigned value seldom nears its limit.
_TOP_OF_RANGE = 1 / 16
# A wide integer without a unit is a count, or as often an identifier or a mask.
_COUNTS = 0.7
_USUAL_EXPONENTS, _POSSIBLE_EXPONENTS = range(-4, 4), range(-10, 11)

# Weights of what no distribution describes, in bits.
_ABSURD = -20.0
_OUT_OF_RANGE = -4.0
_IN_RANGE = 1.0
_UNKNOWN_CODE = -3.0
_STATED_CONSTANT = 12.0
_PRINTABLE_BYTE = 1.25
_LEFTOVERS_AFTER_TEXT = -3.0


@dataclass(frozen=True, slots=True)
class Weight:
    """`fault` says why the value is absurd, if it is."""

    bits: float = 0
    fault: str = ""


def weigh(point: Point, data: bytes, exponent: int | None = 0) -> Weight:
    type_ = point.type
    if not (any(data) and isinstance(type_, binary.BinaryType)):
        return Weight()
    if isinstance(type_, binary.Characters):
        return _text(type_, data)
    pattern = pattern_of(type_, data)
    if pattern in getattr(type_, "sentinels", ()) or means_no_value(pattern, data):
        return Weight()
    if pattern == point.constant and pattern > 0xFF:
        return Weight(_STATED_CONSTANT)
    match type_:
        case binary.Integer() if point.is_exponent:
            return _exponent(pattern - (pattern >> 15 << 16), data)
        case binary.Integer() | binary.Float():
            # An absurd exponent is held against its own register, and only once.
            usable = exponent is not None and exponent in _POSSIBLE_EXPONENTS
            return _number(point, type_, data, exponent or 0) if usable else Weight()
        case binary.Enumeration():
            codes = {member.code for member in type_.members}
            return _code(count_of(type_, pattern) in codes, len(codes), type_.open, pattern, data)
        case binary.Lookup():
            return _code(pattern in dict(type_.table), len(type_.table), False, pattern, data)
        case binary.Boolean() if point.table in ("holding", "input") and not type_.mask:
            return _code(pattern == 1, 2, True, pattern, data)
        case binary.EpochTime():
            return _moment(type_, pattern)
        case (
            binary.Boolean()
            | binary.Octets()
            | binary.Raw()
            | binary.Timestamp()
            | binary.IpAddress()
            | binary.BitSet()
            | binary.Packed()
            | binary.BitField()
            | binary.Piecewise()
        ):
            return Weight()
        case _:
            assert_never(type_)


def sentinel_patterns(size: int) -> tuple[int, int, int]:
    """The ends of the integer ranges, which most devices take for "no value"."""
    top = 1 << 8 * size - 1
    return 2 * top - 1, top, top - 1


def means_no_value(pattern: int, data: bytes) -> bool:
    """Some devices put the 16-bit sentinel in every word, and some use the codes next to it."""
    ones, *halves = sentinel_patterns(len(data))
    is_filled = data == b"\x80\x00" * (len(data) // 2)
    return pattern in halves or is_filled or ones - pattern <= 2 * (len(data) > 2)


def _anywhere(data: bytes) -> float:
    """The chance of these bytes in registers picked at random."""
    chance = 1.0
    for at in range(0, len(data), 2):
        word = int.from_bytes(data[at : at + 2])
        share, size = (_SMALL, word) if word < 0x8000 else (_SMALL_NEGATIVE, 0x10000 - word)
        chance *= _SPECIAL_WORDS.get(word) or share / (size * math.log(0x8000)) + _RANDOM / 0x10000
    return chance + _ALL_RANDOM / (1 << 8 * len(data)) * (len(data) > 2)


def _bits(chance: float, data: bytes) -> float:
    """`chance` is that of the bytes among the field's values other than zero."""
    return math.log2(_NOT_ZERO * chance / _anywhere(data))


def _number(
    point: Point, type_: binary.Integer | binary.Float, data: bytes, exponent: int
) -> Weight:
    number = number_of(type_, data, exponent)
    if number is None:
        return Weight(_ABSURD, "these are not decimal digits")
    if number == 0 or not math.isfinite(number):
        return Weight()
    step = abs(ratio(type_.scale)) * 10.0**exponent
    quantity = point.quantity or ANY_NUMBER
    pattern = pattern_of(type_, data)
    if isinstance(type_, binary.Float):
        raw = float_of(pattern, type_.size)
        chance = _float_chance(quantity, raw, step, type_.size)
    else:
        raw = count_of(type_, pattern) or 0
        chance = _integer_chance(quantity, type_, pattern, abs(number), step)
    if ratio(type_.scale) < 0:
        quantity = replace(quantity, negative=0.5)
    sign = quantity.negative if number < 0 else 1 - quantity.negative
    bits = _bits(sign * chance + _OUTLIERS / 256 ** len(data), data)
    fault = "" if quantity.allows(number) else "that is not plausible"
    if point.quantity is None and isinstance(type_, binary.Integer):
        bits, fault = math.log2(1 - _COUNTS + _COUNTS * 2**bits) if len(data) > 2 else 0, ""
    if point.bounds is None:
        return Weight(bits, fault)
    # A document may state the range of the raw number or of the scaled value.
    low, high = point.bounds
    if not (low <= number <= high or low <= raw <= high):
        return Weight(min(bits, 0) + _OUT_OF_RANGE, f"its stated range is {low:g} to {high:g}")
    if isinstance(type_, binary.Integer) and high - low < _TOP_OF_RANGE * 256 ** len(data):
        return Weight(max(bits, _IN_RANGE))
    return Weight(bits, fault)


def _integer_chance(
    quantity: Quantity, type_: binary.Integer, pattern: int, size: float, step: float
) -> float:
    chance = _share_near(quantity, size, step)
    if not type_.signed and pattern > (1 - _TOP_OF_RANGE) * 256**type_.size:
        chance *= _TOP_OF_RANGE
    # Only values that the type can hold compete. The floor keeps a wrong scale from gaining.
    return chance / max(quantity.share(step / 2, step * 256**type_.size), 0.25)


def _float_chance(quantity: Quantity, raw: float, scale: float, size: int) -> float:
    magnitude = abs(raw)
    step = math.ulp(magnitude) * (2**29 if size == 4 else 1)
    chance = (1 - _SHORT_DECIMALS) * _share_near(quantity, magnitude * scale, step * scale)
    for digits in range(1, _SHORT_DIGITS + 1):
        if abs(float(f"{magnitude:.{digits}g}") - magnitude) <= step / 2:
            last_digit = 10.0 ** (math.floor(math.log10(magnitude)) - digits + 1)
            near = _share_near(quantity, magnitude * scale, last_digit * scale)
            chance += _SHORT_DECIMALS / _SHORT_DIGITS * near
    return chance


def _share_near(quantity: Quantity, size: float, step: float) -> float:
    """The share of values that round to `size`. A tiny step is widened, or it would cancel."""
    width = max(step, size * 1e-6)
    return quantity.share(size - width / 2, size + width / 2) * step / width if width else 0


def _exponent(exponent: int, data: bytes) -> Weight:
    if exponent in _USUAL_EXPONENTS:
        return Weight(_bits(1 / len(_USUAL_EXPONENTS), data))
    if exponent in _POSSIBLE_EXPONENTS:
        return Weight()
    return Weight(_ABSURD, "it is no likely power of ten")


def _code(known: bool, count: int, is_open: bool, pattern: int, data: bytes) -> Weight:
    if known:
        return Weight(max(_bits(1 / count, data), 0))
    if pattern > 0xFFFFF and not is_open:
        return Weight(_ABSURD, "it is far from any listed code")
    # Newer firmware adds codes, so a small unknown one is not absurd.
    return Weight(0 if is_open and count > 2 else _UNKNOWN_CODE)


def _moment(type_: binary.EpochTime, pattern: int) -> Weight:
    year = int(type_.epoch[:4]) + pattern * ratio(type_.tick) / (365.25 * 86400)
    # A clock that was never set counts up from its epoch.
    return Weight(_IN_RANGE if 2005 < year < 2050 else 0 if year < 2050 else _OUT_OF_RANGE)


def _text(type_: binary.Characters, data: bytes) -> Weight:
    if type_.encoding == "bcd" or not data.strip(b"\xff "):
        return Weight()
    data = swap_bytes(data) if type_.bytes_swapped else data
    text, _, rest = data.rstrip(b"\xff").partition(b"\0")
    letters = text.decode(type_.encoding, "replace").rstrip("\r\n")
    plain = sum(" " <= letter <= "~" for letter in letters)
    if not letters:
        return Weight(2 * _LEFTOVERS_AFTER_TEXT)
    if not letters.isprintable() or "\ufffd" in letters:
        return Weight(_ABSURD, "it is not readable text")
    leftovers = _LEFTOVERS_AFTER_TEXT if rest.strip(b"\0 ") else 0
    return Weight(_PRINTABLE_BYTE * (2 * plain - len(letters)) + leftovers)
