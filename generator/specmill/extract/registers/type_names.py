"""Reads each entry's type, and learns what the document's own spellings mean."""

import re
from collections import Counter
from dataclasses import replace

from specmill.diagnostics import unusable
from specmill.extract.notation.binary_types import (
    Spelling,
    read_sign,
    read_type,
    says_sign_magnitude,
    type_in,
)
from specmill.extract.notation.codes import read_codes
from specmill.extract.notation.remarks import quantity_in
from specmill.extract.notation.text import plain, squeezed
from specmill.extract.registers.reading import MapEntry, Reading
from specmill.extract.registers.size_columns import strides
from specmill.extract.registers.type_legend import Legend, read_legend
from specmill.extract.shares import SOME
from specmill.spec.base import Ref
from specmill.spec.model import FORMAT_VERSION, Spec
from specmill.spec.sizes import natural_size

_TYPE_IN_TEXT = re.compile(r"(?:data ?(?:format|type)|datentyp)\s*[:=]\s*([^\n;,(]+)", re.I)
_UNSIGNED = re.compile(r"\A(?!.*\bsigned\b).*\bunsigned\b", re.I | re.S)
_FLOAT_HEADER = re.compile(r"\b(?:float|ieee)", re.I)
_WIDTHS = frozenset({"1", "8", "16", "32", "64"})
_INITIALS = {
    "U": Spelling("integer", signed=False),
    "S": Spelling("integer", signed=True),
    "F": Spelling("float", usual_bits=32),
}
_USUAL_WORDS = (1, 2, 4)


def read_type_names(reading: Reading) -> None:
    spellings = _defined_spellings(reading, read_legend(reading))
    declared = Spec(format_version=FORMAT_VERSION, types=dict(reading.types))
    own_codes = _own_codes(reading)
    codes = {entry.cell("type") for entry in reading.entries} - {""}
    by_initials = len(codes) > 1 and codes <= _INITIALS.keys()
    for entry in reading.entries:
        if _is_a_remark(entry.cell("type")) and squeezed(entry.cell("type")) not in spellings:
            entry.cells["notes"] = (
                f"{entry.cells.get('notes', '')}\n{entry.cells.pop('type')}".strip()
            )
        entry.format = entry.cell("type") or _implied_format(reading, entry)
        if entry.format in reading.types:
            entry.named = reading.types[entry.format]
            size = natural_size(declared, Ref(entry.format))
            entry.type_words = size and (size + 1) // 2
        elif entry.format:
            printed = entry.cells["type"] if entry.cell("type") else entry.format
            usual = None if entry.format in own_codes else read_type(printed)
            if entry.format in _WIDTHS and entry.format not in own_codes:
                usual = Spelling("integer", int(entry.format))
            elif by_initials:
                usual = _INITIALS.get(entry.format, usual)
            entry.spelling = spellings.get(squeezed(entry.format)) or usual
        elif entry.cell("format"):
            entry.spelling = read_type(entry.cell("format"))
        elif re.search(r"(?i)\binteger", reading.header(entry, "address")):
            entry.spelling = Spelling("integer")
        if not entry.named:
            _complete(entry)


def _is_a_remark(cell: str) -> bool:
    """Under `Data format`, a cell may give a scale or a list of codes, and no type."""
    if not cell or read_type(cell):
        return False
    return bool(len(cell.split()) > 2 or quantity_in(cell).scale or read_codes(cell))


def _implied_format(reading: Reading, entry: MapEntry) -> str:
    """Without a type cell, the row's text or the header of its address may name the type."""
    if stated := _TYPE_IN_TEXT.search(plain(f"{entry.wording}\n{entry.cells.get('range', '')}")):
        return stated[1].strip()
    if "type" in entry.cells:
        return ""
    floats = _FLOAT_HEADER.search(reading.header(entry, "address"))
    texts = (entry.wording, entry.cell("range"), entry.cell("unit"), *entry.unused_cells)
    named = type_in(plain("\n".join(texts))) or type_in(entry.cell("label")) or type_in(entry.prose)
    return floats[0] if floats else named


def _complete(entry: MapEntry) -> None:
    """Take what the type leaves open from a second column of types, or one of signs."""
    spelling, other = entry.spelling, read_type(entry.cell("format"))
    if spelling and spelling.kind == "integer" and spelling.signed is None and other:
        if other.kind in ("integer", "float"):
            spelling = replace(other, bits=spelling.bits or other.bits)
        elif other.kind == "text":
            spelling = Spelling("text", count=spelling.bits // 8, counts_bytes=True)
    signed = read_sign(entry.cell("sign"))
    if spelling and spelling.usual_bits and _UNSIGNED.search(entry.wording):
        signed = False  # `LONG` is signed only by custom.
    if signed is not None and (spelling.kind == "integer" if spelling else not entry.format):
        spelling = replace(spelling or Spelling("integer"), signed=signed)
    if says_sign_magnitude(f"{entry.wording} {entry.cell('format')} {entry.prose}"):
        spelling = spelling or (None if entry.format else Spelling("integer"))
        if spelling and spelling.kind == "integer":
            spelling = replace(spelling, signed=True, sign_magnitude=True)
    entry.spelling = spelling


def _own_codes(reading: Reading) -> set[str]:
    """Where formats are numbered F1, F2 and so on, F32 is one of them and no float."""
    families: dict[str, set[str]] = {}
    for entry in reading.entries:
        if numbered := re.fullmatch(r"([A-Za-z]?)\d+", entry.cell("type")):
            families.setdefault(numbered[1], set()).add(numbered[0])
    numbers = families.pop("", set())
    unknown = [codes for codes in families.values() if sum(not read_type(c) for c in codes) > 2]
    return set().union(*unknown, () if numbers <= _WIDTHS else numbers)


def known_spelling(text: str, setting: str) -> Spelling:
    if (spelling := read_type(text)) is None:
        advice = "spell it as `u16`, `i32`, `f32`, `ascii`, `bcd` or `i16 * 0.1`"
        raise unusable("recipe-invalid", f"{setting}: {text!r} is no type", "recipe", None, advice)
    return spelling


def _defined_spellings(reading: Reading, legend: Legend) -> dict[str, Spelling]:
    """The recipe's spellings, then those that only the document's table of types explains."""
    spellings = {
        squeezed(printed): known_spelling(text, "registers.types")
        for printed, text in reading.options.types.items()
    }
    for printed in dict.fromkeys(entry.cell("type") for entry in reading.entries):
        key = squeezed(printed)
        if key in spellings or printed in reading.types or key not in legend.spellings:
            continue
        own = read_type(printed)
        is_measured = own and own.kind == "text" and legend.spellings[key].counts_bytes
        if own is None or is_measured or (own.kind == "integer" and not own.bits):
            spellings[key] = legend.spellings[key]
            if own and own.signed is not None and legend.spellings[key].signed is None:
                spellings[key] = replace(spellings[key], signed=own.signed)
    return spellings


def learn_widths(reading: Reading) -> None:
    """`int` and `float` say no width. It is the least that most of their rows leave room for."""
    _tell_factors_from_counts(reading)
    rooms: dict[str, Counter[int]] = {}
    for entries in reading.by_table():
        steps = strides(entries)
        for entry in entries:
            if entry.spelling and entry.spelling.usual_bits and not entry.spelling.bits:
                room = entry.range_words or entry.size_words or steps.get(entry, 0)
                rooms.setdefault(_family(entry), Counter())[room] += room in _USUAL_WORDS
    for entry in reading.entries:
        spelling = entry.spelling
        if spelling is None or spelling.kind in ("text", "octets"):
            continue
        words = spelling.words or _width(entry, spelling, rooms.get(_family(entry), Counter()))
        if words:
            entry.spelling = replace(spelling, bits=spelling.bits or 16 * words)
            entry.type_words = words * (spelling.count or 1)
    _measure_texts(reading)


def _family(entry: MapEntry) -> str:
    """`INT` is as wide as `UINT`."""
    return re.sub(r"^(?:unsigned |signed |u)", "", entry.format.lower())


def _tell_factors_from_counts(reading: Reading) -> None:
    """`U16*10` is ten values only if its rows have the room for them."""
    steps = strides(reading.entries)
    factors = {
        entry.format
        for entry in reading.entries
        if entry.spelling and entry.spelling.count in (10, 100, 1000) and entry.spelling.bits
        if (entry.range_words or entry.size_words or steps.get(entry)) == entry.spelling.words
    }
    for entry in reading.entries:
        if entry.spelling and entry.format in factors:
            entry.spelling = replace(entry.spelling, count=0)


def _width(entry: MapEntry, spelling: Spelling, rooms: Counter[int]) -> int | None:
    usual, stated = spelling.usual_bits // 16, entry.range_words or entry.size_words
    if not usual:
        return None
    if stated in _USUAL_WORDS and not spelling.count and stated >= usual:
        return stated
    if spelling.kind != "integer" or rooms.total() < 3:
        return usual
    common = [room for room, rows in rooms.items() if rows >= SOME * rooms.total()]
    return max(min(common, default=usual), usual)


def _measure_texts(reading: Reading) -> None:
    """The 8 of `String(8)` counts characters in most documents, and registers in some."""
    counted = {
        entry: entry.spelling.count
        for entry in reading.entries
        if entry.spelling and entry.spelling.kind in ("text", "octets") and entry.spelling.count
    }
    steps = strides(reading.entries)
    votes = Counter({"bytes": 0.5})
    for entry, length in counted.items():
        room = entry.range_words or entry.size_words or steps.get(entry, length + 1)
        votes["bytes"] += 2 * (room < length)
        votes["words"] += room == length
    unit = reading.options.text_unit
    reading.consulted.update(["registers.text_unit"] * bool(counted))
    if unit is None and votes["words"] > votes["bytes"]:
        if any(not (entry.range_words or entry.size_words) for entry in counted):
            why = "the next row's address leaves a register for each"
            reading.guess("registers.text_unit", "words", why)
        unit = "words"
    for entry, length in counted.items():
        in_words = unit == "words" and not (entry.spelling and entry.spelling.counts_bytes)
        entry.type_words = length if in_words else (length + 1) // 2
