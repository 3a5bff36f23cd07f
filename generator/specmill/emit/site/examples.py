"""Invented data for the snippets and for the decoder's Example button."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Any, assert_never

from specmill.emit.code.expressions import evaluate
from specmill.emit.registers.scalars import lower_scalar
from specmill.emit.site.books import Book, Holder
from specmill.emit.site.entries import Entry, counted_repeats, scale_name, size_of
from specmill.emit.site.field_tables import unit_in
from specmill.runtime import text as runtime_text
from specmill.runtime.binary.faults import Fault
from specmill.runtime.binary.words import reorder
from specmill.runtime.text.codecs import Misfit
from specmill.runtime.text.moments import Mask
from specmill.runtime.text.quoting import add_quotes
from specmill.spec import binary_types as binary
from specmill.spec import text_types as text
from specmill.spec.files import FileFormat
from specmill.spec.model import Block, ClassType, Record, Spec, Struct, Type
from specmill.spec.rules import OneOf

_WHEN = datetime(2024, 3, 14, 9, 30)
_TYPICAL = {"V": 230.5, "A": 5.25, "Hz": 50, "%": 2.5}
_ITEMS = 2
_PERIOD = {"MM": 0, "DD": 0, "hh": 0, "mm": 15, "ss": 0}


def is_bit_table(container: Block | Record) -> bool:
    return isinstance(container, Block) and container.table in ("coil", "discrete")


def example_bytes(book: Book, holder: Holder) -> bytes:
    """A payload in which every value decodes, as far as a simple choice can see to that."""
    container = holder.container
    if isinstance(container, Block) and is_bit_table(container):
        alternate = sum(1 << bit for bit in range(0, container.words, 2))
        return alternate.to_bytes((container.words + 7) // 8, "little")
    payload = bytearray(size_of(container, holder.entries))
    leaves = [leaf for entry in holder.entries for leaf in entry.leaves if not leaf.is_reserved]
    scales = {scale_name(leaf.value) for leaf in leaves}
    made: dict[object, bytes] = {}
    for leaf in leaves:
        if leaf.name not in scales and not any(payload[leaf.offset : leaf.end]):
            key = (id(leaf.value.type), leaf.value.size, unit_in(book, leaf))
            if key not in made:
                made[key] = example_value(book.spec, leaf.value.type, *key[1:])
            payload[leaf.offset : leaf.end] = made[key]
    return bytes(payload)


def example_value(spec: Spec, type_: Type, size: int, unit: str = "") -> bytes:
    if not (isinstance(type_, binary.BinaryScalar) and (lowered := lower_scalar(type_, size, ()))):
        raw = _raw(spec, type_, 8 * size) % (1 << 8 * size)
        return bytes(reorder(raw.to_bytes(size), getattr(type_, "order", "big")))
    codec = evaluate(lowered[0])
    for candidate in _candidates(type_, codec, size, unit):
        with suppress(Fault, OverflowError):
            out = bytearray(max(size, codec.size))
            codec.write(candidate, out, 0)
            return bytes(out[:size])
    return bytes(size)


def _raw(spec: Spec, type_: Type, width: int) -> int:
    """The bits of a type that becomes a class, or of a part of a bit field."""
    type_ = spec.resolve(type_)
    if not isinstance(type_, ClassType | binary.Lookup):
        return 1
    match type_:
        case binary.Enumeration(members=[*_, last]) if int(last.code) < 1 << width:
            return int(last.code) % (1 << width)
        case binary.Lookup(table=[(code, _), *_]):
            return code
        case binary.Piecewise(segments=[first, *_]):
            return first.low + (first.high - first.low) * 19 // 20
        case binary.BitField(parts=parts):
            return sum(_raw(spec, part.type, part.width) << part.low_bit for part in parts)
        case (
            binary.Enumeration() | binary.Lookup() | binary.Piecewise() | text.CodeList() | Struct()
        ):
            return 1
        case _:
            assert_never(type_)


def _candidates(type_: binary.BinaryScalar, codec: Any, size: int, unit: str) -> Iterator[object]:
    match type_:
        case binary.Integer() | binary.Float():
            yield from (_TYPICAL.get(unit, 12.5), 1, 0, *getattr(codec, "limits", ()))
        case binary.Boolean():
            yield True
        case binary.Characters():
            yield from ("EXAMPLE"[:size], "EXAMPLE".ljust(size)[:size], "12" * size)
        case binary.Timestamp():
            yield from (
                _WHEN,
                _WHEN.replace(2000),
                _WHEN.replace(2000, 1, 1),
                datetime(2024, 3, 14),
            )
        case binary.EpochTime():
            yield from (_WHEN.replace(tzinfo=UTC), codec.epoch + timedelta(hours=1))
        case binary.IpAddress():
            yield "192.0.2.1"  # Set aside for documentation.
        case binary.Lookup():
            yield from codec.table.values()
        case binary.BitSet():
            yield set(sorted(codec.numbers)[:3:2])
        case binary.Octets() | binary.Raw() | binary.Packed():
            pass  # Zeros will do.
        case _:
            assert_never(type_)


def example_line(book: Book, holder: Holder) -> str:
    """A line in which every field has its type, though it need not keep the rules."""
    record, file = holder.container, book.spec.file or FileFormat()
    assert isinstance(record, Record)
    leaves = [leaf for entry in holder.entries for leaf in entry.leaves if not leaf.is_reserved]
    given = (
        {record.match.field: record.match.values[0]} if record.match and record.match.field else {}
    )
    if record.kind == "fixed":
        line = [" "] * size_of(record, holder.entries)
        for leaf in leaves:
            if not "".join(line[leaf.offset : leaf.end]).strip():
                words = given.get(leaf.name) or _example_text(leaf)
                is_right = getattr(leaf.value.type, "align", "left") == "right"
                pad = words.rjust if is_right else words.ljust
                line[leaf.offset : leaf.end] = pad(leaf.value.size)[: leaf.value.size]
        return "".join(line)
    fields: list[str | None] = [""] * size_of(record, holder.entries)
    repeats = counted_repeats(book.spec, record)
    given |= {repeat.count_from: str(min(_ITEMS, repeat.count)) for _, repeat in repeats}
    for leaf in leaves:
        words = given.get(leaf.name) or _example_text(leaf)
        is_ambiguous = (file.delimiter or ",") in words
        fields[leaf.offset] = add_quotes(words, file.quote or '"') if is_ambiguous else words
    for field, repeat in repeats:
        items = [leaf for leaf in leaves if leaf.value.outer is field]
        for leaf in items[len(items) // repeat.count * _ITEMS :]:
            fields[leaf.offset] = None
    return (file.delimiter or ",").join(field for field in fields if field is not None)


def _example_text(leaf: Entry) -> str:
    type_, size = leaf.value.type, leaf.value.size
    listed = [v for rule in leaf.value.field.rules if isinstance(rule, OneOf) for v in rule.values]
    options = [*listed, *(_texts(type_) if isinstance(type_, text.TextType) else ())]
    return next((each for each in options if each.isascii() and len(each) <= (size or 99)), "")


def _texts(type_: text.TextType) -> Iterator[str]:
    match type_:
        case text.Text():
            yield from ("EXAMPLE", "ABC", "A")
        case text.CodeList():
            yield from (str(member.code) for member in type_.members)
        case text.Flag():
            yield type_.true
        case text.Number():
            yield from ("12,5" if type_.comma else "12.5",) if type_.point else ()
            yield from ("125", "1")
        case text.Moment():
            with suppress(Misfit):
                moment = runtime_text.Moment(type_.mask)
                parts = {"YYYY": 2024, "YY": 24, "MMM": 3, "MM": 3, "DDD": 74, "DD": 14}
                words = moment.form.write(parts | {"hh": 9, "mm": 30, "ss": 0})
                yield words if moment.parse(words, 69) else ""
        case text.Duration():
            mask = Mask(type_.mask)
            yield mask.write(dict.fromkeys(mask.tokens, 1) | _PERIOD)
        case _:
            assert_never(type_)
