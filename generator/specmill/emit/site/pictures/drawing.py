"""Measures and colours that all pictures share."""

from collections.abc import Iterable, Mapping
from typing import assert_never

from specmill.emit.site.pages import Box, Label
from specmill.emit.site.wording import shortened
from specmill.spec import binary_types as binary
from specmill.spec import text_types as text
from specmill.spec.base import Ref, Reserved
from specmill.spec.model import Array, Struct, Type

WIDTH = 960
# Of one character of the monospaced font, at the size that picture.css sets.
CHARACTER = 6.7
TONES = {
    "number": "Number",
    "text": "Text",
    "time": "Date or time",
    "code": "Code or flag",
    "bits": "Bits",
    "raw": "Raw",
    "reserved": "Reserved",
    "hole": "Not defined",
}
_FEWEST_CHARACTERS = 5


def tone_of(type_: Type) -> str:
    match type_:
        case (
            binary.Integer()
            | binary.Float()
            | binary.Piecewise()
            | text.Number()
            | Array()
            | Struct()
            | Ref()
        ):
            return "number"
        case text.Text() | binary.Characters() | binary.IpAddress():
            return "text"
        case text.Moment() | text.Duration() | binary.Timestamp() | binary.EpochTime():
            return "time"
        case (
            text.CodeList()
            | text.Flag()
            | binary.Enumeration()
            | binary.Lookup()
            | binary.Boolean()
        ):
            return "code"
        case binary.BitField() | binary.BitSet() | binary.Packed():
            return "bits"
        case binary.Raw() | binary.Octets():
            return "raw"
        case Reserved():
            return "reserved"
        case _:
            assert_never(type_)


def room_in(width: float) -> int:
    """How many characters fit in a box."""
    return int((width - 6) // CHARACTER)


def labelled(box: Box, words: str) -> Box:
    """The box with as much of the words as it has room for, unless that is too little to read.

    Of an attribute path that is too long, the last step says most.
    """
    room = room_in(box.width)
    if not words or room < min(len(words), _FEWEST_CHARACTERS):
        return box
    if len(words) > room and " " not in words:
        words = words.rpartition(".")[2]
    x, y = round(box.x + box.width / 2, 1), box.y + box.height / 2 + 4
    return box._replace(labels=[Label(x, y, shortened(words, room), "centre")])


def legend_of(boxes: Iterable[Box], tones: Mapping[str, str] = TONES) -> dict[str, str]:
    used = {box.tone for box in boxes}
    return {tone: words for tone, words in tones.items() if tone in used}
