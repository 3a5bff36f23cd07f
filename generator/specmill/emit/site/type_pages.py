"""The page of a data format, code list or nested element."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import assert_never

from specmill.emit.code.expressions import Names
from specmill.emit.site import pictures, wording
from specmill.emit.site.books import Book, type_title
from specmill.emit.site.container_pages import bit_layouts, extent_of, layout_of
from specmill.emit.site.decoders import decoder_form, format_sample
from specmill.emit.site.entries import anchor_of
from specmill.emit.site.field_tables import codes_of, field_table, source_of, type_of
from specmill.emit.site.pages import (
    Page,
    Part,
    Phrase,
    Row,
    Span,
    Table,
    code,
    facts,
    link,
    note,
    paragraphs,
    phrase,
    sections,
    table,
)
from specmill.emit.site.snippets import type_snippet
from specmill.emit.site.wording import between, counted
from specmill.spec import binary_types as binary
from specmill.spec.base import Member, Source
from specmill.spec.model import ClassType, NamedType, Struct, Type
from specmill.spec.sizes import natural_size
from specmill.spec.text_types import CodeList

_MOST_USES_NAMED = 6


def type_page(book: Book, entry: NamedType) -> Page:
    path, sample = book.type_paths[entry.name], format_sample(book, entry)
    lead: list[Part] = [*paragraphs(entry.description), facts(_facts(book, entry))]
    own: list[tuple[str, Sequence[Part]]]
    if holder := book.structures.get(entry.name):
        lead += layout_of(book, holder)
        own = [("Fields", [field_table(book, holder)]), ("Bit layouts", bit_layouts(book, holder))]
    else:
        type_ = book.spec.resolve(entry.type)
        lead += pictures.bit_layout(
            book.spec, type_, "bits", "Bit 0 is the least significant", path
        )
        lead += [pictures.time_layout(type_)] if isinstance(type_, binary.Timestamp) else []
        own = [(title, [listed]) for title, listed in _tables(book, type_, path)]
    return Page(
        path,
        type_title(entry),
        lead,
        sections(
            *own,
            ("Try it", decoder_form(book, sample)),
            ("Python", type_snippet(book, entry, sample)),
            ("Used by", [_uses(book, entry)]),
        ),
        book.name,
        book.trail(entry),
    )


def held_as(book: Book, entry: NamedType) -> Phrase:
    if entry.name in book.structures:
        return phrase(extent_of(book, book.structures[entry.name]))
    if isinstance(entry.type, CodeList):
        return ()
    if isinstance(entry.type, binary.BitField):
        return phrase("bit field", note("; ".join(wording.traits(entry.type))))
    return type_of(book, entry.type, book.spec.resolve(entry.type))


def _facts(book: Book, entry: NamedType) -> dict[str, Phrase]:
    type_, names = book.spec.resolve(entry.type), book.python_names[entry.name]
    size = 0 if book.spec.file else natural_size(book.spec, type_)
    others = ""
    if isinstance(type_, binary.Enumeration | CodeList):
        others = "Allowed" if type_.open else "Kept, and reported by validate"
    return {
        "Held as": held_as(book, entry),
        "Size": phrase(counted(size, "byte") if size and entry.name not in book.structures else ""),
        "Unit": phrase(entry.unit),
        "Other codes": phrase(others),
        "Python": phrase(*(code(f"{book.name}.{n}") for n in (names.cls, names.codec) if n)),
        "Source": phrase(*(s._replace(below=False) for s in source_of(book, entry.source))),
    }


def member_anchors(members: tuple[Member, ...]) -> Iterator[tuple[Member, str]]:
    """An anchor is made of the code, since a label may be reworded."""
    anchors = Names(separator=".")
    for member in members:
        spelt = re.sub(r"[^A-Za-z0-9-]", lambda found: f"_{ord(found[0]):x}", str(member.code))
        yield member, anchors.claim(f"code-{spelt}")


def _tables(book: Book, type_: Type, path: str) -> Iterator[tuple[str, Table]]:
    if not isinstance(type_, binary.BinaryType | ClassType):
        return
    match type_:
        case binary.Enumeration() | CodeList():
            columns = {"at": "Code", "name": "Meaning", "python": "Python", "source": "Source"}
            rows = (_member(book, path, *each) for each in member_anchors(type_.members))
            yield "Codes", table(columns, rows, "fields")
        case binary.BitField():
            columns = {"at": "Bits", "mask": "Mask", "name": "Part", "type": "Type", "unit": "Unit"}
            parts = sorted(type_.parts, key=lambda part: -part.low_bit)
            yield "Parts", table(columns, (_part(book, path, type_, p) for p in parts), "fields")
        case binary.Lookup():
            rows = (Row({"at": phrase(str(c)), "name": phrase(str(n))}) for c, n in type_.table)
            yield "Codes", table({"at": "Code", "name": "Value"}, rows)
        case binary.Piecewise():
            columns = {"at": "Raw", "name": "Value", "tag": type_.tag_name.capitalize()}
            yield "Ranges", table(columns, map(_segment, type_.segments))
        case binary.Timestamp():
            columns = {"at": "Byte", "name": "Part", "mask": "Mask", "base": "Added"}
            yield "Parts", table(columns, map(_time_part, type_.parts))
        case (
            binary.Integer()
            | binary.Float()
            | binary.Boolean()
            | binary.Characters()
            | binary.Octets()
            | binary.Raw()
            | binary.EpochTime()
            | binary.IpAddress()
            | binary.BitSet()
            | binary.Packed()
            | Struct()
        ):
            pass
        case _:
            assert_never(type_)


def _member(book: Book, path: str, member: Member, anchor: str) -> Row:
    is_large = isinstance(member.code, int) and member.code > 9
    cells = {
        "at": phrase(
            link(str(member.code) or "blank", f"{path}#{anchor}"),
            Span(f"0x{member.code:02X}" if is_large else "", "small"),
        ),
        "name": phrase(member.label),
        "python": phrase(code(member.name)),
        "source": source_of(book, member.source or Source()),
    }
    return Row(cells, anchor)


def _part(book: Book, path: str, whole: binary.BitField, part: binary.BitPart) -> Row:
    anchor, type_ = anchor_of(part.name), book.spec.resolve(part.type)
    mask = (1 << part.width) - 1 << part.low_bit
    held = type_of(book, part.type, type_)
    # The size that a part's own type states is not used.
    sign = "i" if getattr(type_, "signed", False) else "u"
    resized = (
        span._replace(text=f"{sign}{part.width}") if re.fullmatch(r"[iu]\d+", span.text) else span
        for span in held
    )
    looked_up = type_.table if isinstance(type_, binary.Lookup) else ()
    cells = {
        "at": phrase(
            link(between(part.low_bit + part.width - 1, part.low_bit), f"{path}#{anchor}")
        ),
        "mask": phrase(code(f"0x{mask:0{2 * whole.size}X}")),
        "name": phrase(
            Span(part.label, "b"),
            code(part.name),
            note(
                codes_of(type_) or ", ".join(f"{raw} means {number}" for raw, number in looked_up)
            ),
        ),
        "type": tuple(resized),
        "unit": phrase(part.unit),
    }
    return Row(cells, anchor)


def _segment(segment: binary.Segment) -> Row:
    formula = wording.scale_of(binary.Integer(1, bias=segment.bias, scale=segment.scale))
    return Row(
        {
            "at": phrase(between(segment.low, segment.high)),
            "name": phrase(formula if "raw" in formula else f"raw {formula}"),
            "tag": phrase(str(segment.tag)),
        }
    )


def _time_part(part: binary.TimePart) -> Row:
    return Row(
        {
            "at": phrase(between(part.at + 1, part.at + part.size)),
            "name": phrase(part.unit),
            "mask": phrase(code(f"0x{part.mask:02X}" if part.mask else "")),
            "base": phrase(str(part.base or "")),
        }
    )


def _uses(book: Book, entry: NamedType) -> Table:
    rows = []
    for _, group in groupby(book.uses.get(entry.name, ()), lambda use: use[0].path):
        uses = list(group)
        holder, more = uses[0][0], len(uses) - _MOST_USES_NAMED
        named = (code(e.name, holder.target(e)) for _, e in uses[:_MOST_USES_NAMED])
        fields = phrase(*named, f"and {more} more" if more > 0 else "")
        rows.append(Row({"where": phrase(link(holder.title, holder.path)), "list": fields}))
    return table({"where": "In", "list": "Fields"}, rows)
