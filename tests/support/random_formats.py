"""Seeded random file formats, with rules, links and stored numbers, and files to match."""

import dataclasses
import struct
from dataclasses import dataclass

from specmill.runtime.files import rules
from specmill.runtime.files.asides import Asides
from specmill.runtime.files.framing import LengthPrefix
from specmill.runtime.files.lines import LineFormat
from specmill.runtime.files.records import FileRecord, Key, Match
from specmill.runtime.files.structure import Occurs
from specmill.runtime.problems import Problem
from specmill.runtime.text import (
    Binary,
    Code,
    Delimited,
    Dialect,
    Field,
    Fixed,
    Float,
    Items,
    Links,
    Moment,
    Number,
    Octets,
    Packed,
    Repeat,
    Text,
    When,
)
from tests.support.text_records import DAMAGE, field_text, group, random_codec

MOST_ITEMS = 3
PATTERNS = ("[A-Z0-9 ]*", "[^x]+", r"\w+", r"[^\x00-\x1f]*", ".*", "[A-Cx-z]{1,9}.*", "[^é]*")


class EveryThird:
    """Checks of a format's own, which depend on seeing each record with its line."""

    guards_reading = True

    def __init__(self):
        self.seen = 0

    def see(self, record, line):
        self.seen += 1
        code = "count" if self.seen == 17 else "third"
        if self.seen % 3 == 2:
            yield Problem(code, "", repr(record.f0), str(line))

    def finish(self, line):
        return [Problem("seen", "", str(self.seen), "", line=line, severity="warning")]


def _stored_codec(rng):
    number = {"implied": rng.choice([0, 0, 2, 2, -2, 20]), "sign": rng.choice(["leading", "none"])}
    number["sentinels"] = rng.choice([(), (), ("9",)])
    return rng.choice(
        [
            *[(Packed(**number), rng.choice([1, 2, 3, 5, 10, 13]))] * 4,
            *[(Binary(little_endian=rng.random() < 0.3, **number), rng.choice([1, 2, 4, 8, 9]))]
            * 3,
            (Float(ibm=rng.random() < 0.3), rng.choice([4, 8])),
            (Octets(), 2),
        ]
    )


def _varied(rng, codec):
    """With a setting that few fields have."""
    rare = {Number: {"implied": rng.choice([-1, 19])}, Moment: {"loose": True}}
    rare[Text] = {"may_be_padded": True}
    return dataclasses.replace(codec, **rare.get(type(codec), {})) if rng.random() < 0.15 else codec


def _random_links(rng, codec):
    when = When("mode", rng.choice([("1",), ("1", "2"), ()]), negated=rng.random() < 0.3)
    choices = [Links(when=when), Links(alternative=True)]
    if isinstance(codec, Number):
        choices += [Links(negative_when=when), Links(decimals_from="mode")]
    if isinstance(codec, Moment) and codec.mask == "hhmm":
        choices = [Links(date_from="day")]
    return rng.choice(choices)


def _random_rule(rng, codec):
    kinds = [
        (rules.Required, ()),
        (rules.Pattern, (rng.choice(PATTERNS),)),
        (rules.OneOf, (("1", "E", "01", "A", "é"),)),
    ]
    if isinstance(codec, Code):
        kinds += [(rules.KnownCode, ())] * 3
    if isinstance(codec, Number | Text):
        bounds = rng.choice([None, "0", "-5.5", "1"]), rng.choice([None, "99", "999999.5", "1e30"])
        kinds += [(rules.Range, bounds), (rules.Digits, (rng.choice([1, 4, 20]), rng.randrange(9)))]
    when = When("mode", rng.choice([("1",), ("01", ""), ()]), negated=rng.random() < 0.3)
    kind, arguments = rng.choice([*kinds, (rules.Forbidden, ())])
    when = when if kind is rules.Forbidden or rng.random() < 0.4 else None
    return kind(*arguments, when=when, severity=rng.choice(["error", "warning"]))


@dataclass
class RandomFormat:
    rng: object

    def __post_init__(self):
        rng = self.rng
        self.is_fixed = rng.random() < 0.6
        self.is_binary = self.is_fixed and rng.random() < 0.4
        self.told_by = rng.choice(["key", "key", "keys", "size", "length", "after", "earlier"])
        self._overlapping = rng.choice([0, 0, 0, 0.7])
        self.dialect = Dialect(
            delimiter=rng.choice(",|"),
            quote=rng.choice(["", '"']),
            encoding=rng.choice(["", "", "", "utf-8", "cp1252", "cp037", "cp850", "cp932"]),
            may_stop_early=rng.random() < 0.3,
            may_run_on=self.is_fixed and rng.random() < 0.1,
            quoted_line_breaks=not self.is_fixed and rng.random() < 0.2,
        )
        types = [self._record_type(name) for name in "ABC"[: rng.choice([1, 1, 2, 3])]]
        self.body, structure = list(types), ()
        if rng.random() < 0.5:
            runs = [Occurs(cls, minimum=rng.randrange(3)) for cls in types]
            structure = [*runs, Occurs(trailer := self._trailer(), minimum=1, maximum=1)]
            structure = structure if rng.random() < 0.6 else ()
            types.append(trailer)
        is_prefixed = rng.random() < (0.5 if self.is_binary else 0.05)
        self.format = LineFormat(
            records=types,
            structure=structure,
            line_end="" if self.is_binary or is_prefixed else rng.choice(["\r\n", "\n"]),
            line_end_required=rng.random() < 0.5,
            length_prefix=LengthPrefix(2, gap=rng.choice([0, 2])) if is_prefixed else None,
            max_line=rng.choice([0, 0, 0, 0, 60]),
            asides=Asides(comments=["A1.*"], padding="9") if rng.random() < 0.15 else Asides(),
            checks=EveryThird if rng.random() < 0.1 else None,
            keep_form=rng.random() < 0.2,
        )

    def _field(self, name, codec, size, **marks):
        offset = self._at + (name != "kind" and self.rng.random() < 0.05)
        if self.is_fixed and name in ("f1", "f2") and self.rng.random() < self._overlapping:
            offset = max(offset - self.rng.choice([size, size, 1]), 5)
        self._at = max(self._at, offset + (size if self.is_fixed else 1))
        size = size if self.is_fixed or self.rng.random() < 0.7 else 0
        return Field(name, offset, size, codec, **marks)

    def _random_field(self, name, is_linked=False):
        rng = self.rng
        is_stored = self.is_binary and rng.random() < 0.5
        codec, size = _stored_codec(rng) if is_stored else random_codec(rng)
        codec = _varied(rng, codec)
        links = _random_links(rng, codec) if is_linked and rng.random() < 0.5 else None
        if links and links.decimals_from:
            codec = dataclasses.replace(codec, scaled=True)
        is_checksum = not links and rng.random() < 0.03
        marks = {"secret": rng.random() < 0.03, "checksum": is_checksum}
        return self._field(name, codec, size, links=links, **marks)

    def _repeat(self):
        rng, counting = self.rng, {}
        how = rng.choice(["fixed", "counted", "counted", "room", "fills"])
        before = [self._field("count", Number(pad="0"), 2)] * (how in ("counted", "room"))
        if before:
            counting = {"count_from": "count", "keeps_room": how == "room"}
            counting["dividend"] = 6 * (rng.random() < 0.2)
        elif how == "fills" and not self.is_binary:
            counting = {"fills_line": True}
        start, item = self._at, self._random_field("a")
        if rng.random() < 0.5:
            item = group("", item, self._random_field("b"))
        repeat = Repeat("items", MOST_ITEMS, self._at - start, item, **counting)
        self._at += (MOST_ITEMS - 1) * repeat.stride
        return [*before, repeat, *([] if how == "fills" else [self._random_field("last")])]

    def _record_type(self, name):
        rng, self._at = self.rng, 0
        is_linked = rng.random() < 0.25
        members = [self._field("kind", Text(), 1), self._field("mode", Number(), 1)]
        members += [self._field("amount", Number(implied=rng.choice([0, 2])), 3)]
        members += [self._field("day", Moment("YYYYMMDD"), 8)] * is_linked
        members += [self._random_field(f"f{n}", is_linked) for n in range(rng.randint(1, 4))]
        if rng.random() < 0.1:
            inner = group("inner", self._random_field("a"))
            members.append(Items("pair", [group("", inner), self._random_field("b")]))
        members += self._repeat() if rng.random() < 0.3 else []
        layout = (Fixed if self.is_fixed else Delimited)(self._at, members)
        chosen = (leaf for leaf in layout.leaves() if rng.random() < 0.25)
        own = {leaf.path: [_random_rule(rng, leaf.codec)] for leaf in chosen}
        if rng.random() < 0.3:
            own[rules.EVERY_TEXT] = [rules.Pattern(rng.choice(PATTERNS))]
        return self._class(name, layout, own)

    def _trailer(self):
        self._at = 0
        members = [self._field("kind", Text(), 1), self._field("mode", Number(), 3)]
        members.append(self._field("f0", Number(implied=2), 9))
        own = {"mode": [rules.CountOf("A")]}
        if self.rng.random() < 0.5:
            where = self.rng.choice([None, When("mode", ("1",))])
            own["f0"] = [rules.SumOf((rules.Term("A", "amount", where=where),))]
        return self._class("9", (Fixed if self.is_fixed else Delimited)(self._at, members), own)

    def _class(self, key, layout, own):
        match = Match() if self.told_by == "size" else Match("kind", (key,))
        if self.told_by == "keys" and key == "B":
            match = Match("kind", ("A",), keys=(Key("mode", ("2",)),))
        elif self.told_by == "length" and self.is_fixed and not layout.counted:
            match = Match(length=layout.size)
        elif self.told_by == "after" and key == "B":
            match = Match("kind", ("A",), after=self.rng.choice([("A",), ("B", "C")]))
        elif self.told_by == "earlier" and key in "BC":
            match = Match(
                "kind", ("B",), keys=(Key("mode", ("1" if key == "B" else "3",), record="A"),)
            )
        namespace = {"_layout": layout, "_dialect": self.dialect, "_match": match, "_rules": own}
        defaults = {"kind": match.values[0] if match.values else None}
        defaults |= {"items": ()} if layout.counted else {}
        attributes = [
            (node.name, object, dataclasses.field(default=defaults.get(node.name)))
            for node in layout.members
        ]
        name = "End" if key == "9" else key
        return dataclasses.make_dataclass(
            name, attributes, bases=(FileRecord,), namespace=namespace, slots=True, kw_only=True
        )

    def _stored(self, leaf):
        rng, codec, size = self.rng, leaf.codec, leaf.size
        if isinstance(codec, Packed):
            digits = str(rng.randrange(10 ** rng.randint(1, 2 * size - 1))).zfill(2 * size - 1)
            sign = "f" if codec.sign == "none" else rng.choice("cccddfab")
            blank = rng.choice([b"\0", b" ", b"@"]) * size
            return blank if rng.random() < 0.1 else bytes.fromhex(digits + sign)
        if isinstance(codec, Float) and not codec.ibm:
            return struct.pack(">f" if size == 4 else ">d", rng.choice([0.5, -1e20, 3.1, 1e-7]))
        return rng.choice([rng.randbytes(size), b"\xff" * size, b"\x80".ljust(size, b"\0")])

    def _text(self, cls, leaf, count):
        rng, match = self.rng, cls._match
        dividend = max((repeat.dividend for repeat in cls._layout.counted), default=0)
        stated = dividend // count if dividend and count else count
        known = {"kind": match.values[0] if match.values else "A", "count": str(stated)}
        known["mode"] = (
            "2" if self.told_by == "keys" and match.keys else rng.choice(["1", "1", "1", "3", ""])
        )
        if leaf.path in known:
            return known[leaf.path]
        letters = rng.choice(
            ["ABCxyz019 -"] * 12
            + ['AB,=@+"\\\t\x7f', "AB é°" if self.dialect.encoding != "cp932" else "Aｱｲｳｴｵ表"]
        )
        for _ in range(5):
            text = field_text(rng, leaf, letters)[: leaf.size or None]
            if leaf.is_alternative or leaf.value_of(text) is not None:
                return text
        return ""

    def line(self, cls, count, habit):
        layout, encoding = cls._layout, self.dialect.encoding or "utf-8"
        shrinks = sum(node.stride for node in layout.counted if not node.keeps_room)
        size = layout.size - (MOST_ITEMS - count) * shrinks
        leaves = list(layout.leaves({node.name: count for node in layout.counted}))
        if not self.is_fixed:
            fields = [""] * size
            for leaf in leaves:
                text = self._text(cls, leaf, count)
                if habit == "quoted" or self.dialect.delimiter in text or '"' in text:
                    text = '"' + text.replace('"', '""') + '"'
                fields[leaf.offset] = f" {text}" if habit == "padded" else text
            line = self.dialect.delimiter.join(fields + [""] * (habit == "long"))
            return (line.rstrip(self.dialect.delimiter) if habit == "short" else line).encode(
                encoding
            )
        blank = " ".encode(encoding)
        line = bytearray(blank * size)
        for leaf in leaves:
            if leaf.codec.is_stored:
                data = self._stored(leaf)
            else:
                data = self._text(cls, leaf, count).encode(encoding)[: leaf.size]
                filler = b"\0" if self.is_binary and habit == "padded" else blank
                data = data.ljust(leaf.size, filler)
            line[leaf.offset : leaf.offset + leaf.size] = data
        if self.is_binary:
            return bytes(line)
        return bytes(line.rstrip(blank) if habit == "short" else line + blank * (habit == "long"))

    def file(self):
        """Runs of alike lines, with a few that are damaged or written another way."""
        rng, format = self.rng, self.format
        encoding = self.dialect.encoding or "utf-8"
        habits = [""] * 5 + ["quoted", "padded", "long", "short"]
        habit, damage = rng.choice(habits), rng.choice([0, 0, 0.1])
        end = format.line_end and rng.choice([format.line_end, "\n"])
        is_mixed = rng.random() < (0.2 if format.structure else 0.6)
        types = rng.choices(self.body, k=14) if is_mixed else self.body
        lines = []
        for cls in [*types, *format.records[len(self.body) :]]:
            count = rng.randint(0, MOST_ITEMS)
            for _ in range(rng.randint(1, 2 if is_mixed else 12) if cls in self.body else 1):
                count = rng.randint(0, MOST_ITEMS) if rng.random() < 0.1 else count
                own = rng.choice(habits) if rng.random() < 0.1 else habit
                line = bytearray(self.line(cls, count, own))
                if rng.random() < damage:
                    line = self._damaged(line, encoding)
                prefix = format.length_prefix
                stated = prefix.write(len(line), encoding) if prefix else b""
                lines.append(stated + line + end.encode(encoding))
        return b"".join(lines)

    def _damaged(self, line, encoding):
        rng = self.rng
        if rng.random() < 0.3:
            return rng.choice(["9", " ", self.dialect.delimiter]).encode(encoding) * len(line)
        at = rng.randint(0, len(line))
        line[at : at + rng.choice([1, 1, 1, 0, 2])] = [rng.choice([*DAMAGE, rng.randrange(256)])]
        return line
