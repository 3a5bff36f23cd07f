"""Record types made in a test, and seeded random ones with lines to match."""

import dataclasses
from dataclasses import field, make_dataclass

from specmill.runtime.files.records import FileRecord
from specmill.runtime.text import (
    Code,
    Delimited,
    Dialect,
    Duration,
    Field,
    Fixed,
    Flag,
    Group,
    Moment,
    Number,
    Repeat,
    Text,
)
from specmill.runtime.values import TextCode

MASKS = (
    *("MMDDYYhhmm", "YYYYMMDD", "hhmm", "YYYY-MM-DD hh:mm:ss", "DD/MM/YY", "YYYYMM", "hh:mm:ss"),
    *("YYYYMMDDhhmmss", "DD-MMM-YYYY", "YYDDD", "MMDD", "hhmmssfff"),
)
DAMAGE = [*b'  00199+-.,|"~\t\r\0\x1aHE{}J\xe9\x92\x81\xc3\xa9\xed\xa0\xf0']


class Fuel(TextCode):
    ELECTRICITY = "E", "Electricity"
    GAS = "G", "Gas"
    STEAM = "01", "Steam"


def _dataclass(name, members, **settings):
    attributes = [(node.name, object, field(default=None)) for node in members]
    return make_dataclass(name, attributes, slots=True, kw_only=True, **settings)


def group(name, *members):
    return Group(name, _dataclass("Inner", members), members)


def record_type(layout, **dialect):
    namespace = {"_layout": layout, "_dialect": Dialect(**dialect)}
    return _dataclass("Sample", layout.members, bases=(FileRecord,), namespace=namespace)


def afresh(record):
    """The same values, with no memory of the line that they came from."""
    return dataclasses.replace(record, _source=None)


def _random_number(rng):
    return Number(
        implied=rng.choice([0, 0, 0, 2, 5]),
        point=rng.random() < 0.5,
        places=rng.choice([None, None, 0, 2]),
        sign=rng.choice(
            ["leading", "leading", "none", "trailing", "overpunch", "leading-overpunch"]
        ),
        plus=rng.random() < 0.2,
        pad=rng.choice(" 0"),
        align=rng.choice(["right", "right", "left"]),
        sentinels=rng.choice([(), (), ("-9", "99")]),
        hex_prefix=rng.choice(["", "", "H"]),
        exponents=rng.choice(["", "", "ED"]),
        comma=rng.random() < 0.2,
    )


def random_codec(rng):
    kind = rng.randrange(13)
    if kind < 3:
        align, sentinels = (
            rng.choice(["left", "left", "right", "both"]),
            rng.choice([(), (), ("a",)]),
        )
        return Text(align, pad=rng.choice("   0"), sentinels=sentinels), rng.choice(
            [1, 2, 9, 32, 33, 64, 70]
        )
    if kind < 8:
        return _random_number(rng), rng.choice([1, 2, 5, 10, 16, 17, 19, 24])
    if kind < 10:
        mask = rng.choice(MASKS)
        moment = Moment(mask, utc=rng.random() < 0.2, sentinels=rng.choice([(), ("9999",)]))
        return moment, len(mask) + rng.choice([0, 0, 2])
    others = [(Flag(), 1), (Flag("ON", "OFF"), 3), (Flag("X", ""), 1), (Duration("DDhhmm"), 6)]
    return rng.choice([*others, (Code(Fuel), 1), (Code(Fuel), 3)])


def random_record_type(rng, counted=True):
    fixed, at = rng.random() < 0.5, 0

    def next_field(name):
        nonlocal at
        codec, size = random_codec(rng)
        offset = at + (rng.random() < 0.1)
        at = offset + (size if fixed else 1)
        size = size if fixed or rng.random() < 0.7 else 0
        return Field(name, offset, size, codec, secret=rng.random() < 0.05)

    members = [next_field(f"f{index}") for index in range(rng.randint(1, 7))]
    if rng.random() < 0.3:
        count_from = "count" if counted and not fixed and rng.random() < 0.5 else ""
        if count_from:
            members.append(Field("count", at, 0, Number()))
            at += 1
        start, item = at, group("", next_field("a"), next_field("b"))
        members.append(Repeat("items", 3, at - start, item, count_from=count_from))
        at += 2 * (at - start)
        members.append(group("last", next_field("c")))
    return record_type(
        (Fixed if fixed else Delimited)(at + (rng.random() < 0.2), members),
        delimiter=rng.choice(",|\t"),
        quote=rng.choice(["", '"', "~"]),
        encoding=rng.choice(["", "", "utf-8", "cp1252", "latin-1"]),
        year_pivot=rng.choice([69, 0, 100]),
        may_stop_early=rng.random() < 0.5,
    )


def _number_text(rng, codec, size):
    text = "".join(rng.choices("0123456789", k=rng.randint(1, max(size - 2, 1))))
    if codec.point and size > 2 and rng.random() < 0.6:
        at = rng.randint(0, len(text))
        text = text[:at] + ("," if codec.comma else ".") + text[at:]
    if size > 1 and codec.sign != "none" and rng.random() < 0.4:
        sign = rng.choice("--+")
        return {"leading": sign + text, "trailing": text + sign}.get(
            codec.sign, text + rng.choice("{}AIJR")
        )
    if size > 6 and rng.random() < 0.1:
        return "H1f" if codec.hex_prefix else "15D-2" if codec.exponents and codec.point else text
    return text


def _moment_text(rng, codec):
    year = rng.choice([1, 1900, 1969, 2000, 2024, 2100, 9999])
    month = rng.randint(1, 12)
    parts = {"YYYY": year, "YY": rng.randrange(100), "MM": month, "MMM": month}
    parts |= {"DD": rng.randint(1, 28 if rng.random() < 0.98 else 31), "DDD": rng.randint(1, 365)}
    parts |= {"hh": rng.randrange(24), "mm": rng.randrange(60), "ss": rng.randrange(60)}
    parts["fff"] = rng.choice([0, 250])
    if rng.random() < 0.05:
        parts |= {"hh": 24, "mm": 0, "ss": 0}
    return codec.form.write(dict.fromkeys(parts, 0) if rng.random() < 0.02 else parts)


def field_text(rng, leaf, letters):
    codec, size = leaf.codec, leaf.size or 12
    if rng.random() < 0.15:
        return rng.choice(["", *codec.sentinels])
    if isinstance(codec, Number):
        return _number_text(rng, codec, size)
    if isinstance(codec, Moment | Duration):
        return _moment_text(rng, codec)
    if isinstance(codec, Flag):
        return rng.choice([codec.true, codec.false])
    if isinstance(codec, Code):
        return rng.choice(["E", "G", "01", "Z"])
    return "".join(rng.choices(letters, k=rng.randint(1, size)))


def _fixed_line(rng, cls, letters, encoding):
    by_bytes = encoding == "utf-8" and rng.random() < 0.5
    line = [rng.choice(" r")] * cls._layout.size
    for leaf in cls._layout.leaves():
        text = field_text(rng, leaf, letters)[: leaf.size]
        if by_bytes:
            text = text.encode()[: leaf.size].decode(errors="ignore").encode().decode("latin-1")
        align = rng.choice([str.ljust, str.rjust, str.center])
        line[leaf.offset : leaf.offset + leaf.size] = align(text, leaf.size)
    encoded = "".join(line).encode("latin-1" if by_bytes else encoding)
    return encoded.rstrip(b" ") if cls._dialect.may_stop_early and rng.random() < 0.2 else encoded


def _delimited_line(rng, cls, letters, encoding):
    layout, dialect, count = cls._layout, cls._dialect, rng.randint(0, 3)
    fields = [""] * (layout.size - sum((3 - count) * node.stride for node in layout.counted))
    quote, messy = dialect.understood_quote, rng.random() < 0.2
    for leaf in layout.leaves({node.name: count for node in layout.counted}):
        text = str(count) if leaf.path == "count" else field_text(rng, leaf, letters)
        if dialect.delimiter in text or (messy and rng.random() < 0.3):
            inner = rng.choice(["", "", dialect.delimiter, quote * 2]) * (leaf.codec == Text())
            text = f"{quote}{text}{inner}{quote}"
        fields[leaf.offset] = text.center(len(text) + rng.choice([0, 0, 1, 3]) * messy)
    line = dialect.delimiter.join(fields) + dialect.delimiter * (rng.random() < 0.1)
    if dialect.may_stop_early and rng.random() < 0.2:
        line = line.rstrip(dialect.delimiter)
    return line.encode(encoding)


def random_line(rng, cls, damage=0.0):
    """A line that is likely to decode, unless it has been damaged."""
    letters = "ABCxyz019 -é°" if rng.random() < 0.15 else "ABCxyz019 -"
    encoding = cls._dialect.encoding or rng.choice(["utf-8", "cp1252"])
    make = _fixed_line if isinstance(cls._layout, Fixed) else _delimited_line
    line = bytearray(make(rng, cls, letters, encoding))
    while rng.random() < damage:
        at = rng.randint(0, len(line))
        byte = rng.choice(DAMAGE) if rng.random() < 0.8 else rng.randrange(11, 256)
        line[at : at + rng.choice([1, 1, 1, 1, 0, 2])] = [byte]
    return bytes(line)
