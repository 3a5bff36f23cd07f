"""Seeded random record types whose repeats vary in length, and lines to match."""

from dataclasses import replace

from specmill.runtime.files.records import Match
from specmill.runtime.text import Delimited, Duration, Field, Fixed, Number, Repeat, Text
from specmill.runtime.text.shapes import Shape
from tests.support.text_records import DAMAGE, field_text, group, random_codec, record_type

DIVIDEND = 12
COUNTERS = (Number(), Number(sign="none", hex_prefix="H"), Text(), Text("right"))
RARE_COUNTERS = (Number(sign="trailing", sentinels=("9",)), Number(point=True))
DURATIONS = ("MMDDhhmm", "hh:mm:ss", "mm", "YYMMDDhhmmss", "DDD")


class _Members:
    """Lays fields out one after another."""

    def __init__(self, rng, fixed):
        self.rng, self.fixed, self.at = rng, fixed, 0

    def field(self, name, codec=None, size=0):
        rng = self.rng
        if codec is None and rng.random() < 0.1:
            codec = Duration(rng.choice(DURATIONS))
            size = len(codec.mask)
        elif codec is None:
            codec, size = random_codec(rng)
        offset = self.at + (name != "key" and rng.random() < 0.05)
        self.at = offset + (size if self.fixed else 1)
        return Field(name, offset, size, codec, secret=name != "key" and rng.random() < 0.03)

    def fields(self, prefix, most):
        return [self.field(f"{prefix}{index}") for index in range(self.rng.randint(0, most))]

    def counter(self, name):
        return self.field(name, self.rng.choice(COUNTERS * 8 + RARE_COUNTERS), 3)

    def repeat(self, name, **how):
        rng, start = self.rng, self.at
        item = self.field("a")
        if rng.random() < 0.6:
            item = group("", item, *self.fields("b", 2))
        stride, most = self.at - start, rng.choice([1, 3, 3, 12, 70])
        self.at = start + most * stride
        return Repeat(name, most, stride, item, **how)


def random_counted_types(rng):
    """The type to read, and perhaps a second, whose `count` is that of the first one's repeat."""
    fixed, kind = rng.random() < 0.5, rng.choice(["alone", "alone", "keyed", "told"])
    make = _Members(rng, fixed)
    members = [] if kind == "alone" else [make.field("key", Text(), 1)]
    members += make.fields("f", 3)
    repeats = rng.choice([1, 1, 1, 2, 3])
    early = {index: make.counter(f"count{index}") for index in range(repeats) if rng.random() < 0.3}
    members += early.values()
    for index in range(repeats):
        how = {"count_from": f"count{index}", "dividend": DIVIDEND * (rng.random() < 0.15)}
        how["keeps_room"] = rng.random() < 0.15
        if index == repeats - 1 and kind == "told":
            how |= {"count_from": "count", "count_record": "Opener"}
        elif index == repeats - 1 and rng.random() < 0.3:
            how = {"fills_line": True}
        elif index not in early:
            members.append(make.counter(f"count{index}"))
        members += [make.repeat(f"items{index}", **how), *make.fields(f"g{index}", 1)]
    layout = Fixed if fixed else Delimited
    dialect = {
        "delimiter": rng.choice(",|\t"),
        "quote": rng.choice(["", '"', "~"]),
        "encoding": rng.choice(["", "", "utf-8", "cp1252"]),
        "may_stop_early": rng.random() < 0.5,
    }
    cls = record_type(layout(make.at + (rng.random() < 0.1), members), **dialect)
    if kind == "alone":
        return [cls]
    fields = [Field("key", 0, 1, Text()), Field("count", 1, 3, Number())]
    opener = record_type(layout(4 if fixed else 2, fields), **dialect)
    opener.__name__ = "Opener"
    cls._match, opener._match = Match("key", ("D",)), Match("key", ("O",))
    return [cls, opener]


def _count(rng, repeat):
    if repeat.dividend:
        return rng.choice([n for n in (1, 2, 3, 4, 6, 12) if n <= repeat.count])
    return rng.choice([0, repeat.count, *(rng.randint(0, repeat.count) for _ in range(3))])


def _stated(rng, repeat, count, codec):
    number = repeat.dividend // count if repeat.dividend else count
    if getattr(codec, "hex_prefix", "") and rng.random() < 0.3:
        return f"H{number:X}"
    return rng.choice([str(number), f"{number:03}", *[""] * (number == 0)])


def _text(rng, leaf, letters, is_plain):
    """A plain text is one that C can read, so that long lines do not all go to Python."""
    codec = leaf.codec
    if isinstance(codec, Number) and leaf.size > 6 and rng.random() < 0.2:
        if codec.hex_prefix:
            return f"H{rng.getrandbits(rng.choice([4, 20] if is_plain else [59, 60, 64])):x}"
        if codec.exponents and codec.is_decimal:
            digits = rng.choice(["0", "15", "-7", *["1.5", ".25"] * codec.point])
            power = rng.choice(["0", "+1", "02"] if is_plain else ["-3", "-19", "17", "999", "-"])
            return digits + rng.choice("EeDd") + power
    return field_text(rng, replace(leaf, size=min(leaf.size, 12)) if is_plain else leaf, letters)


def _texts(rng, cls, counts, letters, is_plain):
    shape = Shape(cls._layout, counts)
    counted = {r.counter: (r, n) for r, n in zip(cls._layout.counted, counts, strict=True)}
    for leaf in shape.leaves:
        if leaf.path in counted:
            yield leaf, _stated(rng, *counted[leaf.path], leaf.codec)
            continue
        text = "D" if leaf.path == "key" else _text(rng, leaf, letters, is_plain)[: leaf.size]
        yield leaf, "" if is_plain and leaf.value_of(text) is None else text


def _fixed_line(rng, size, texts, encoding):
    by_bytes = encoding == "utf-8" and rng.random() < 0.5
    line = [rng.choice(" r")] * size
    for leaf, text in texts:
        if by_bytes:
            text = text.encode()[: leaf.size].decode(errors="ignore").encode().decode("latin-1")
        line[leaf.offset : leaf.offset + leaf.size] = leaf.codec.fill(leaf.size, text)
    encoded = "".join(line).encode("latin-1" if by_bytes else encoding)
    return rng.choice([*[encoded] * 6, encoded.rstrip(b" "), encoded + b" " * rng.randint(1, 40)])


def _delimited_line(rng, size, texts, dialect):
    fields, quote, is_messy = [""] * size, dialect.understood_quote, rng.random() < 0.2
    for leaf, text in texts:
        if dialect.delimiter in text or (is_messy and rng.random() < 0.3):
            inner = quote * 2 * (leaf.codec == Text() and leaf.path[0] in "fgi")
            text = f"{quote}{text}{rng.choice(['', inner])}{quote}"
        fields[leaf.offset] = text.center(len(text) + rng.randrange(3) * is_messy)
    line = dialect.delimiter.join(fields) + dialect.delimiter * rng.choice([*[0] * 20, 1, 1, 1, 2])
    return line.rstrip(dialect.delimiter) if rng.random() < 0.1 else line


def random_counted_lines(rng, types, count, damage):
    """Lines that are likely to decode, unless they have been damaged."""
    cls, is_plain = types[0], rng.random() < 0.8
    layout, dialect, last = cls._layout, cls._dialect, cls._layout.counted[-1]
    encoding, told = dialect.encoding or rng.choice(["utf-8", "cp1252"]), None
    for _ in range(count):
        if len(types) > 1 and rng.random() < (0.8 if told is None else 0.05):
            told = _count(rng, last)
            stated = _stated(rng, last, told, None).rjust(3)
            yield f"O{'' if isinstance(layout, Fixed) else dialect.delimiter}{stated}".encode()
        counts = tuple(
            told if r.count_record and told is not None else _count(rng, r) for r in layout.counted
        )
        letters = "ABCxyz019 -é°" if rng.random() < 0.1 else "ABCxyz019 -"
        texts, size = _texts(rng, cls, counts, letters, is_plain), Shape(layout, counts).size
        if isinstance(layout, Fixed):
            line = bytearray(_fixed_line(rng, size, texts, encoding))
        else:
            line = bytearray(_delimited_line(rng, size, texts, dialect).encode(encoding))
        while rng.random() < damage:
            at = rng.randint(0, len(line))
            line[at : at + rng.choice([1, 1, 1, 0, 2, len(line)])] = [rng.choice(DAMAGE)]
        yield bytes(line)
