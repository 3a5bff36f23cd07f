"""The tables that drive the decoder in the page.

Numbers that may not fit a double are given as text.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, assert_never

import msgspec

from specmill.emit.code.expressions import evaluate
from specmill.emit.registers.scalars import lower_scalar
from specmill.emit.site.books import Book, Holder
from specmill.emit.site.entries import (
    Entry,
    counted_repeats,
    entries_of,
    placing_of,
    scale_name,
    size_of,
)
from specmill.emit.site.examples import example_bytes, example_line, is_bit_table
from specmill.emit.site.field_tables import label_of, unit_in
from specmill.emit.site.pages import Decoder, Part
from specmill.emit.site.snippets import format_size
from specmill.emit.site.wording import counted
from specmill.runtime.binary.numbers import Integer
from specmill.runtime.text import Dialect
from specmill.spec import binary_types as binary
from specmill.spec import text_types as text
from specmill.spec.base import Ref, Reserved
from specmill.spec.model import Array, Block, Field, NamedType, Record, Struct, Type
from specmill.spec.sizes import natural_size

Json = dict[str, object]


def tables_path(book: Book) -> str:
    return f"{book.name}/decoder-tables.js"


def format_sample(book: Book, entry: NamedType) -> Holder | None:
    """A record that holds one value of a binary format; None for any other named type."""
    if book.spec.file or isinstance(book.spec.resolve(entry.type), Reserved | text.TextType):
        return None
    if entry.name in book.structures:
        return book.structures[entry.name]
    size = format_size(book, entry)
    value = Field(name="value", offset=0, size=size, type=Ref(entry.name))
    record = Record(name=entry.name, kind="binary", size=size, fields=(value,))
    return Holder(record, book.type_paths[entry.name], entries_of(book.spec, record))


def decoder_form(book: Book, holder: Holder | None) -> list[Part]:
    if holder is None or not _is_decodable(book, holder):
        return []
    container, placing = holder.container, placing_of(holder.container)
    size, first_register = size_of(container, holder.entries), ""
    if isinstance(container, Block):
        prompt = "Hex of this block or of part of it, or a whole Modbus reply"
        first_register = str(container.register)
    elif placing == "binary":
        prompt = f"{counted(size, 'byte')} as hex"
    else:
        prompt = "A line of your file"
    types = (leaf.value.type for leaf in _leaves(holder))
    varies = any(isinstance(type_, binary.Integer) and type_.variant_scales for type_ in types)
    delimiter = _dialect(book)["delimiter"] if placing == "delimited" else ""
    return [
        Decoder(
            tables_path(book),
            holder.path,
            prompt,
            first_register,
            str(delimiter).replace("\t", "\\t"),
            book.variants if varies else {},
        )
    ]


def _leaves(holder: Holder) -> list[Entry]:
    return [leaf for entry in holder.entries for leaf in entry.leaves if not leaf.is_reserved]


def _is_decodable(book: Book, holder: Holder) -> bool:
    is_part_of_line = holder.is_structure and bool(book.spec.file)
    if book.spec.file and _needs_the_package(book, holder):
        return False
    return not (book.is_xml or is_part_of_line) and bool(_leaves(holder))


def _needs_the_package(book: Book, holder: Holder) -> bool:
    """The page decodes one pasted line of text, each of whose fields stands alone."""
    for value in (leaf.value for leaf in _leaves(holder)):
        if (
            not isinstance(value.type, text.TextType)
            or getattr(value.type, "usage", "display") != "display"
        ):
            return True
        for field in (value.field, value.outer):
            if field.when or field.alternative or field.negative_when or field.decimals_from:
                return True
    is_fixed = placing_of(holder.container) != "delimited"
    arrays = (book.spec.resolve(field.type) for field in holder.container.fields)
    return any(
        is_fixed or a.count_record or a.dividend or a.fills_line or a.keeps_room
        for a in arrays
        if isinstance(a, Array) and a.varies
    )


def decoder_tables(book: Book, href: Callable[[str, str], str]) -> Json:
    """`href` gives the link from a page to a target."""
    samples = (format_sample(book, entry) for entry in book.spec.types.values())
    holders = [h for h in (*book.holders.values(), *samples) if h and _is_decodable(book, h)]
    types = _Types(book)
    layouts = {holder.path: _layout(book, holder, types, href) for holder in holders}
    return {"types": types.listed, "layouts": layouts} if layouts else {}


def _dialect(book: Book) -> Json:
    file = book.spec.file
    assert file
    dialect = Dialect(delimiter=file.delimiter or ",", encoding=file.encoding)
    return {
        "delimiter": dialect.delimiter,
        "quote": file.quote,
        "utf8": dialect.encoding in ("", "utf-8"),
        "yearPivot": file.year_pivot,
        "mayStopEarly": file.may_stop_early,
        "terminator": file.terminator,
    }


def _layout(book: Book, holder: Holder, types: "_Types", href: Callable[[str, str], str]) -> Json:
    container, placing = holder.container, placing_of(holder.container)
    is_listed = holder.is_structure or book.holders.get(container.name) is holder
    leaves = sorted(_leaves(holder), key=lambda leaf: leaf.offset)
    layout: Json = {
        "placing": placing,
        "size": size_of(container, holder.entries),
        "fields": [
            _field(book, leaf, types, href(holder.path, holder.target(leaf)) if is_listed else "")
            for leaf in leaves
        ],
    }
    if isinstance(container, Block):
        layout |= {"register": container.register, "packed": is_bit_table(container)}
    elif not is_listed and not natural_size(book.spec, container.fields[0].type):
        layout["fills"] = len(leaves) == 1
    if isinstance(container, Block) or placing == "binary":
        return layout | {"example": example_bytes(book, holder).hex(" ", -2).upper()}
    ends = {entry.name: entry.end for entry in holder.entries}
    repeats = [
        {
            "offset": field.offset,
            "most": repeat.count,
            "stride": (ends[field.name] - field.offset) // repeat.count,
            "counter": repeat.count_from,
        }
        for field, repeat in counted_repeats(book.spec, container)
    ]
    return layout | {
        "dialect": _dialect(book),
        "repeats": repeats,
        "match": msgspec.to_builtins(container.match),
        "example": example_line(book, holder),
    }


def _field(book: Book, leaf: Entry, types: "_Types", href: str) -> Json:
    value = leaf.value
    optional = {
        "label": label_of(leaf) if value.label else "",
        "unit": unit_in(book, leaf),
        "href": href,
        "scale": scale_name(value),
        "date": value.field.date_from,
        "secret": value.field.secret or value.outer.secret,
    }
    place = {"name": leaf.name, "offset": leaf.offset, "size": value.size}
    return place | {"type": types.index(value.type)} | {k: v for k, v in optional.items() if v}


class _Types:
    """Each distinct type once."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.listed: list[Json] = []
        self._indexes: dict[bytes, int] = {}
        self._seen: dict[int, int] = {}

    def index(self, type_: Type) -> int:
        if id(type_) not in self._seen:
            described = self._describe(type_)
            index = self._indexes.setdefault(msgspec.json.encode(described), len(self.listed))
            if index == len(self.listed):
                self.listed.append(described)
            self._seen[id(type_)] = index
        return self._seen[id(type_)]

    def _describe(self, type_: Type) -> Json:
        described = {"kind": type_.__struct_config__.tag, **msgspec.structs.asdict(type_)}
        if "sentinels" in described:
            described["sentinels"] = list(map(str, described["sentinels"]))
        return described | self._worked_out(type_)

    def _worked_out(self, type_: Type) -> Json:
        """What the scripts need beyond the type's settings. They have a decoder for each kind."""
        match type_:
            case binary.Integer():
                return self._scaling(type_)
            case binary.Float():
                return {"scale": _ratio(type_.scale)}
            case binary.Boolean():
                return {"mask": str(type_.mask)}
            case binary.Timestamp():
                return {"parts": [msgspec.structs.asdict(part) for part in type_.parts]}
            case binary.EpochTime():
                start = _codec(type_).epoch.isoformat(timespec="milliseconds")
                return {"epoch": start, "tick": _ratio(type_.tick)}
            case binary.Enumeration() | text.CodeList():
                # Of two members with one code, the first is the one that decoding gives.
                members = {str(m.code): (m.name, m.label) for m in reversed(type_.members)}
                return {"members": list(members.items())}
            case binary.Lookup():
                return {"table": [(str(code), str(n)) for code, n in type_.table]}
            case binary.BitField():
                return {"parts": list(map(self._part, type_.parts))}
            case binary.Piecewise():
                segments = [
                    (str(s.low), str(s.high), s.tag, _terms(Integer(bias=s.bias, scale=s.scale)))
                    for s in type_.segments
                ]
                tag_name = "tag" if type_.tag_name == "value" else type_.tag_name
                return {"segments": segments, "tag_name": tag_name}
            case (
                binary.Characters()
                | binary.Octets()
                | binary.Raw()
                | binary.IpAddress()
                | binary.BitSet()
                | binary.Packed()
                | text.Text()
                | text.Number()
                | text.Moment()
                | text.Duration()
                | text.Flag()
                | Array()
                | Struct()
                | Reserved()
                | Ref()
            ):
                return {}
            case _:
                assert_never(type_)

    def _scaling(self, type_: binary.Integer) -> Json:
        variants = tuple(self.book.variants) if type_.variant_scales else ()
        codec = _codec(msgspec.structs.replace(type_, size=1, sentinels=()), variants)
        by_variant = [(name, _terms(codec.for_variant(name))) for name in variants]
        return {"whole": codec.whole, "terms": _terms(codec), "variant_scales": by_variant}

    def _part(self, part: binary.BitPart) -> Json:
        type_ = self.index(self.book.spec.resolve(part.type))
        return msgspec.structs.asdict(part) | {"type": type_}


def _codec(type_: Type, variants: tuple[str, ...] = ()) -> Any:
    lowered = lower_scalar(type_, 0, variants)
    assert lowered
    return evaluate(lowered[0])


def _terms(codec: Integer[float]) -> list[str]:
    return list(map(str, codec.terms))


def _ratio(ratio: str) -> list[str]:
    return list(map(str, Fraction(ratio).as_integer_ratio()))
