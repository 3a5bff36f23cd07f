"""The bits of a packed value, most significant first, with a line to each name too long to fit."""

from collections.abc import Iterator
from typing import NamedTuple, assert_never

from specmill.emit.site.entries import anchor_of
from specmill.emit.site.pages import Box, Label, Picture
from specmill.emit.site.pictures.drawing import CHARACTER, labelled, room_in, tone_of
from specmill.emit.site.wording import between, shortened
from specmill.spec import binary_types as binary
from specmill.spec.model import Spec, Type

_CELL, _HEIGHT, _NUMBERS, _LINE = 40, 32, 18, 18
_LONGEST_NAME = 44
_MOST_BITS = 256


class _Part(NamedTuple):
    low: int
    width: int
    words: str
    tone: str = "bits"
    target: str = ""


def bit_layout(spec: Spec, type_: Type, name: str, caption: str, page: str = "") -> list[Picture]:
    """One picture, or none if the type is not packed. `page` is where its parts are listed."""
    parts, bits = list(_parts(spec, type_, page)), 8 * getattr(type_, "size", 0)
    if not parts or bits > _MOST_BITS:
        return []
    boxes: list[Box] = []
    labels: list[Label] = []
    lines, y, per_row = [], 0, _bits_a_row(parts)
    for high in range(bits - 1, -1, -per_row):
        low, y = max(high - per_row + 1, 0), y + _NUMBERS
        for bit in range(low, high + 1):
            x = 1 + (high - bit) * _CELL
            if not any(part.low <= bit < part.low + part.width for part in parts):
                boxes.append(Box(x, y, _CELL, _HEIGHT, "track"))
            labels.append(Label(x + _CELL // 2, y - 6, str(bit), "dim centre"))
        foot = depth = y + _HEIGHT
        for part in sorted(parts):
            top, bottom = min(part.low + part.width - 1, high), max(part.low, low)
            if top < bottom:
                continue
            title = f"Bit {between(part.low + part.width - 1, part.low)}: {part.words}"
            x, width = 1 + (high - top) * _CELL, (top - bottom + 1) * _CELL
            box = Box(x, y, width, _HEIGHT, part.tone, title, part.target)
            if len(part.words) <= room_in(width):
                boxes.append(labelled(box, part.words))
                continue
            boxes.append(box)
            depth += _LINE
            lines.append(f"M{x + width // 2} {foot}V{depth - 4}h8")
            labels.append(Label(x + width // 2 + 12, depth, shortened(part.words, _LONGEST_NAME)))
        y = depth + 8
    ends = (label.x + len(label.text) * CHARACTER for label in labels)
    width = int(max(min(bits, per_row) * _CELL + 2, *ends)) + 2
    return [Picture(name, caption, width, y, boxes, labels, "".join(lines))]


def _bits_a_row(parts: list[_Part]) -> int:
    """A byte a row leaves room for names beside it, but must not cut a part in two."""
    has_long_names = any(len(part.words) > room_in(part.width * _CELL) for part in parts)
    stay_in_bytes = all(part.low % 8 + part.width <= 8 for part in parts)
    return 8 if has_long_names and stay_in_bytes else 16


def _parts(spec: Spec, type_: Type, page: str) -> Iterator[_Part]:
    if not isinstance(type_, binary.BinaryType):
        return
    match type_:
        case binary.BitField():
            for part in type_.parts:
                tone = tone_of(spec.resolve(part.type))
                target = page and f"{page}#{anchor_of(part.name)}"
                yield _Part(part.low_bit, part.width, part.name, tone, target)
        case binary.BitSet():
            width = type_.width or 8 * type_.size - type_.low_bit
            for bit in range(width):
                number = type_.first + (width - 1 - bit if type_.msb_first else bit)
                yield _Part(type_.low_bit + bit, 1, str(number))
        case binary.Packed():
            for index, low in enumerate(range(8 * type_.size - type_.width, -1, -type_.width)):
                yield _Part(low, type_.width, f"[{index}]", "number")
        case binary.Boolean() if type_.mask:
            low = (type_.mask & -type_.mask).bit_length() - 1
            yield _Part(low, type_.mask.bit_count(), "flag", "code")
        case (
            binary.Integer()
            | binary.Float()
            | binary.Boolean()
            | binary.Characters()
            | binary.Octets()
            | binary.Raw()
            | binary.Timestamp()
            | binary.EpochTime()
            | binary.IpAddress()
            | binary.Enumeration()
            | binary.Lookup()
            | binary.Piecewise()
        ):
            pass
        case _:
            assert_never(type_)
