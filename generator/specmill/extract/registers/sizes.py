"""Settles how many registers each entry takes."""

import re
from collections import Counter

from specmill.extract.notation.addresses import ADDRESSES
from specmill.extract.notation.binary_types import Spelling
from specmill.extract.notation.terms import is_reserved
from specmill.extract.registers.address_sequence import registers
from specmill.extract.registers.reading import MapEntry, Reading
from specmill.extract.registers.size_columns import strides
from specmill.extract.shares import FEW
from specmill.spec.findings import Doubt

NUMBER_WORDS = (1, 2, 4)
_TEXT = re.compile(
    # The word "string" alone may also mean a string of battery cells or solar panels.
    r"\bascii\b|^(?:text )?string$|\bstring of (?:\d+|char)|\b\d+ ?char(?:acter)?s?\b",
    re.I | re.M,
)
_LONGEST_TEXT = 64


def size_entries(reading: Reading) -> None:
    coded = _widths_of_codes(reading)
    for entries in reading.by_table():
        steps = strides(entries)
        usual = _usual_stride(steps)
        for entry in entries:
            words = _words(reading, entry, steps.get(entry), coded.get(entry.format, usual))
            entry.words = min(words, ADDRESSES - entry.start)


def says_text(entry: MapEntry) -> bool:
    cells = (entry.cell(role) for role in ("unit", "range", "format"))
    return bool(_TEXT.search("\n".join((entry.wording, *cells))))


def _widths_of_codes(reading: Reading) -> dict[str, int]:
    """A type that nothing explains is as wide as the least room that its rows have."""
    ordered = sorted(reading.entries, key=lambda entry: (entry.table, entry.start))
    steps: dict[str, dict[MapEntry, int]] = {}
    for entry, step in strides(ordered).items():
        if entry.format and not (entry.spelling or entry.named):
            steps.setdefault(entry.format, {})[entry] = step
    return {code: _usual_stride(rows) for code, rows in steps.items() if len(rows) > 2}


def _usual_stride(steps: dict[MapEntry, int]) -> int:
    """The size of rows that give none: 2 or 4 only if hardly any row is closer to the next."""
    near = Counter(
        step for entry, step in steps.items() if not entry.type_words and not entry.range_words
    )
    for words in (4, 2):
        closer = sum(rows for step, rows in near.items() if step < words)
        if near[words] >= 2 and closer <= FEW * near[words]:
            return words
    return 1


def _words(reading: Reading, entry: MapEntry, stride: int | None, usual: int) -> int:
    if entry.byte:
        return 1
    stated = _stated_words(reading, entry, stride)
    if entry.is_bit:
        return stated or 1
    needed, spelling = entry.type_words, entry.spelling
    is_integer = spelling and spelling.kind == "integer"
    if is_integer and (stated or 0) > 2 and stated != needed and says_text(entry):
        entry.spelling, entry.type_words = Spelling("text"), None
        return stated or 1
    if needed is None:
        return stated or _implied_words(entry, stride, usual)
    if stated is None and spelling and spelling.kind == "text" and 1 < (stride or 0) < needed:
        message = f"{entry.format} takes {registers(needed)}, and the next row leaves {stride}"
        reading.report(entry, "size-mismatch", message, f"the text is read from {stride}")
        return stride or needed
    if stated is None or stated == needed or is_reserved(entry.cell("label")):
        return stated or needed
    if entry.named and stated % needed == 0:
        return stated
    # A range may end with the address of its last value, and not of its last register.
    ends_early = entry.range_words and stated > needed > 1 and (stated - 1) % needed == 0
    if ends_early and (stride is None or stride >= stated - 1 + needed):
        return stated - 1 + needed
    return _conflict(reading, entry, stated, needed, stride)


def _stated_words(reading: Reading, entry: MapEntry, stride: int | None) -> int | None:
    span, stated = entry.range_words, entry.size_words
    if span is None or stated is None or span == stated:
        return span or stated
    if stated == entry.type_words and span % stated == 0:
        return span
    taken = stated if stated in (stride, entry.type_words) and span != stride else span
    reading.report(
        entry,
        "size-conflict",
        f"the addresses cover {registers(span)}, and the size says {stated}",
        f"{taken} is taken",
        doubt=None if taken == stride else "type",
    )
    return taken


def _implied_words(entry: MapEntry, stride: int | None, usual: int) -> int:
    kind = entry.spelling.kind if entry.spelling else None
    if kind in ("text", "octets", "padding"):
        return stride if stride and stride <= _LONGEST_TEXT else 1
    if kind == "boolean" or entry.bits:
        return 1
    if kind == "integer" and stride in NUMBER_WORDS and usual > 1:
        return stride
    return min(usual, stride or usual)


def _conflict(
    reading: Reading, entry: MapEntry, stated: int, needed: int, stride: int | None
) -> int:
    """The address is sound, so the row stays: as its type if the next row bears that out."""
    message = f"the row has {registers(stated)}, and {entry.format} takes {needed}"
    spelling = entry.spelling
    if stride == needed or (stride is not None and needed < stride < stated):
        fix = (
            {"size": _scaled(entry, needed)}
            if entry.range_words is None and entry.cell("size")
            else None
        )
        why = "the type and the next row's address agree on this"
        note = "the type is taken: the next row starts where it ends"
        reading.report(entry, "size-mismatch", message, note, fix=fix, why=why)
        return needed
    if spelling and spelling.kind in ("text", "octets"):
        reading.report(entry, "size-mismatch", message, f"the text is read from {stated}")
    elif spelling and stated % needed == 0 and (stated > 2 * needed or needed > 1):
        note = f"it is read as {stated // needed} values"
        doubt: Doubt | None = "type" if stated <= NUMBER_WORDS[-1] else None
        reading.report(entry, "size-mismatch", message, note, severity="note", doubt=doubt)
    else:
        entry.why_raw = "its size contradicts its type"
        note = "it stays raw until an erratum corrects the type or the size"
        reading.report(entry, "size-mismatch", message, note, doubt="type")
    return stated


def _scaled(entry: MapEntry, words: int) -> str:
    """The size cell as it would read for `words` registers."""
    stated = entry.size_words or 1
    return re.sub(r"\d+", lambda n: str(int(n[0]) * words // stated), entry.cell("size"), count=1)
