"""Random layouts of every binary codec, and the Nexus blocks, on arbitrary bytes and values."""

import dataclasses
import inspect
from functools import cache, partial

from specmill.runtime import binary as b
from specmill.runtime.values import IntCode
from tests.support.binary_paths import Paths, exercise, random_bytes

ORDERS = ("big", "big", "little", "words-swapped", "bytes-swapped")
CODINGS = ("binary",) * 4 + ("bcd", "base100", "base10000", "sign-magnitude")
SCALES = (1, 1, 10, -1, "0.1", "-0.001", "1/65536", "10/3", "1e-18", "1e15", 2**21)
UNITS = ("century", "year", "month", "day", "hour", "minute", "second", "centisecond")


class Mode(IntCode):
    BACK = -1
    OFF = 0
    ON = 1
    ALL = 255


@dataclasses.dataclass(frozen=True, slots=True)
class Tagged:
    value: float
    tag: int


@cache
def class_with(count):
    names = [f"f{index}" for index in range(count)]
    return dataclasses.make_dataclass("Made", names, bases=(b.Composite,), slots=True)


def sentinels(rng, width):
    patterns = (0, 1, (1 << width) - 1, 1 << width - 1, (1 << width - 1) - 1)
    return rng.sample(patterns, rng.choice((0, 0, 0, 0, 1, 2, 5)))


def integer(rng, size, width):
    return b.Integer(
        size,
        signed=rng.random() < 0.5,
        order=rng.choice(ORDERS),
        coding=rng.choice(CODINGS),
        bias=rng.choice((0, 0, 0, 2048, -3)),
        scale=rng.choice(SCALES),
        offset=rng.choice((0, 0, 0, 5, "-0.25")),
        square_root=rng.random() < 0.1,
        sentinels=sentinels(rng, width),
    )


def word(rng, size, width):
    order, flag = rng.choice(ORDERS), rng.random() < 0.5
    segments = [b.Segment(0, 999, 1, 0, "0.001"), b.Segment(1000, 1999, 4, 2000, "-0.001")]
    segments += [b.Segment(2000, rng.choice((2500, 70000)), 1, 5, rng.choice(SCALES))]
    choices = (
        b.Boolean(size, inverted=flag, mask=rng.choice((0, 0, 0x80, 0x06))),
        b.Enumeration(Mode, size, signed=flag, order=order, sentinels=sentinels(rng, width)),
        b.Lookup(size, {0: 5, 1: 10, 2: 10, 255: -1}),
        b.BitSet(size, order=order, first=rng.choice((0, 1, 33)), msb_first=flag),
        b.Packed(size, min(rng.choice((1, 3, 4, 8)), width), offset=rng.choice((0, 1))),
        b.Piecewise(Tagged, size, "tag", segments, order=order),
        b.EpochTime(size, order=order, tick=rng.choice((1, "0.01", 60))),
    )
    return rng.choice(choices) if rng.random() < 0.5 else integer(rng, size, width)


def bit_field(rng, size):
    parts = []
    for index in range(rng.randrange(1, 5)):
        low_bit = rng.randrange(size * 8)
        width = rng.randint(1, size * 8 - low_bit)
        parts.append(b.Part(f"f{index}", low_bit, width, word(rng, size, width)))
    options = {"order": rng.choice(ORDERS), "sentinels": sentinels(rng, size * 8)[:2]}
    return b.BitField(class_with(len(parts)), size, parts, **options)


def timestamp(rng):
    units = UNITS[rng.choice((0, 0, 1, 4)) : rng.choice((5, 7, 8, 8))]
    base = {"year": 0 if "century" in units else rng.choice((0, 2000))}
    parts = [
        b.TimePart(unit, at, mask=rng.choice((0, 0, 0x3F, 0x7E)), base=base.get(unit, 0))
        for at, unit in enumerate(units)
    ]
    if rng.random() < 0.2:
        parts.append(b.TimePart("millisecond", len(parts), 2))
    return b.Timestamp(parts[-1].at + parts[-1].size, parts, bcd=rng.random() < 0.3)


def text(rng, size):
    return b.Characters(
        size,
        terminated=rng.random() < 0.5,
        pad=rng.choice(("\0", " ", "", " \0", "\xff")),
        encoding=rng.choice(("ascii", "latin-1", "utf-8")),
        bytes_swapped=rng.random() < 0.2,
    )


def floating(rng):
    size = rng.choice((2, 4, 4, 8))
    options = {"order": rng.choice(ORDERS), "scale": rng.choice(SCALES)}
    return b.Float(size, sentinels=sentinels(rng, size * 8), **options)


def codec(rng, depth):
    size = rng.choice((1, 2, 2, 2, 3, 4, 4, 6, 8, 8, 10))
    makers = [
        *[lambda: word(rng, size, size * 8)] * 6,
        lambda: bit_field(rng, size),
        lambda: timestamp(rng),
        lambda: text(rng, size),
        lambda: floating(rng),
        lambda: rng.choice((b.Octets(size), b.Raw(size), b.Digits(size), b.IpAddress())),
    ]
    if depth:
        makers += [
            lambda: layout(rng, depth - 1),
            lambda: b.Array(
                codec(rng, depth - 1), rng.randint(1, 3), stride=rng.choice((0, 0, 12))
            ),
            lambda: b.hidden(codec(rng, depth - 1)),
        ]
    return rng.choice(makers)()


def layout(rng, depth):
    """Its first field is a scale factor for some of the others. Fields may overlap."""
    exponent = b.Integer(1, signed=True, sentinels=(0x80,))
    fields, end = [b.Field("f0", 0, exponent)], 1
    for index in range(1, rng.randint(1, 5)):
        offset = max(1, end + rng.choice((0, 0, 0, 0, 1, -1)))
        member = codec(rng, depth)
        if isinstance(member, b.Integer | b.Float) and rng.random() < 0.3:
            member = b.Scaled(member, exponent, -offset)
        fields.append(b.Field(f"f{index}", offset, member))
        end = max(end, offset + member.size)
    return b.Layout(rng.choice((dict, class_with(len(fields)))), end + rng.randrange(2), fields)


@cache
def nexus_paths():
    from meterformats import nexus

    layouts = [nexus.MAP.block(info.name).get_layout() for info in nexus.MAP.blocks]
    return [Paths(each, variant) for each in layouts for variant in (None, *nexus.MAP.variants)]


def run_random_layout(rng):
    paths = Paths(layout(rng, 2) if rng.random() < 0.5 else codec(rng, 1))
    for _ in range(20):
        exercise(paths, rng)


def compare_class_methods(rng):
    """A block's own methods, with their arguments in any form, against the general steps."""
    from meterformats import nexus

    cls = nexus.MAP.block(rng.choice(nexus.MAP.blocks).name)
    size = cls.SIZE + rng.choice([0] * 9 + [1])
    payload = rng.choice([bytes, bytearray])(rng.choice([bytes(size), random_bytes(rng, size)]))
    variant = {"variant": rng.choice([None, *nexus.MAP.variants, "é", 1252])}
    named = rng.choice([{}, variant, variant, {"other": 1}])
    for name in ("decode", "decode_lenient"):
        fast = getattr(cls, name)
        general = partial(inspect.unwrap(fast.__func__), cls)
        expected = _outcome(general, payload, **named)
        assert _outcome(fast, payload, **named) == expected, (cls, payload, named)
        assert _outcome(fast, payload=payload, **named) == expected, (cls, payload, named)


def _outcome(function, *arguments, **named):
    try:
        result = function(*arguments, **named)
    except (TypeError, ValueError) as error:
        return repr(error)
    return repr(result), (result[0] if isinstance(result, tuple) else result)._origin


def run_case(rng):
    run_random_layout(rng)
    exercise(rng.choice(nexus_paths()), rng)
    compare_class_methods(rng)
