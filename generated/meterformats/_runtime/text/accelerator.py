"""Describes field tables to the C engines."""

from datetime import date, datetime, time

from .codecs import Code, Flag, Text
from .dialect import Dialect
from .moments import Moment
from .numbers import Number
from .shapes import Shape
from .tables import Leaf

# These agree with the enums of native/common/text_fields.h.
OTHER, TEXT, CODE, FLAG, INTEGER, DECIMAL, DATE, TIME, DATETIME = range(9)
_SIGNS = ("none", "leading", "trailing", "overpunch")
_MOMENTS = {date: DATE, time: TIME, datetime: DATETIME}
_MASK_TOKENS = ("YYYY", "YY", "MM", "DD", "hh", "mm", "ss")
_LONGEST_MASK = 32


def describe_syntax(fixed: bool, shape: Shape, dialect: Dialect) -> dict[str, object] | None:
    delimiter, quote = dialect.delimiter, dialect.understood_quote
    plain = len(delimiter) == 1 == len(quote) and (delimiter + quote).isascii() and delimiter != " "
    if not dialect.extends_ascii or not (fixed or plain) or not shape.size:
        return None
    return {
        "size": shape.size,
        "least": shape.least_fields if dialect.may_stop_early else shape.size,
        "delimiter": 0 if fixed else ord(delimiter),
        "quote": 0 if fixed else ord(quote),
    }


def describe_leaf(leaf: Leaf, pivot: int) -> dict[str, object]:
    """The keywords that `text_field_init` reads. Kind OTHER leaves every value to Python."""
    codec = leaf.codec
    sentinels = tuple(sentinel.encode() for sentinel in codec.sentinels)
    place = {"offset": leaf.offset, "size": leaf.size, "sentinels": sentinels}
    if isinstance(codec, Text):
        padding = {"right": codec.align == "right", "zeros": codec.pad == "0"}
        if codec.align == "both":  # C trims a code on both sides, and this one has no members.
            return {**place, **padding, "kind": OTHER if leaf.secret else CODE}
        return {**place, **padding, "kind": TEXT, "secret": leaf.secret}
    if isinstance(codec, Code):
        return {**place, "kind": CODE}
    if isinstance(codec, Flag):
        return {**place, "kind": FLAG, "yes": codec.true.encode(), "no": codec.false.encode()}
    if isinstance(codec, Number):
        return place | _describe_number(codec)
    if isinstance(codec, Moment) and (mask := _describe_mask(codec)):
        return {
            **place,
            "kind": _MOMENTS[codec.kind],
            "mask": mask,
            "pivot": pivot,
            "utc": codec.utc,
        }
    return {**place, "kind": OTHER}


def _describe_number(codec: Number) -> dict[str, object]:
    kind = DECIMAL if codec.is_decimal else INTEGER
    is_usual = codec.implied >= 0 and codec.sign in _SIGNS and not codec.hex_prefix.isdigit()
    return {
        "kind": kind if is_usual else OTHER,
        "plus": codec.plus,
        "right": codec.align == "right",
        "zeros": codec.pad == "0",
        "sign": _SIGNS.index(codec.sign) if is_usual else 0,
        "point": ord("," if codec.comma else ".") if codec.point else 0,
        "implied": max(codec.implied, 0),
        "places": -1 if codec.places is None else codec.places,
    }


def _describe_mask(codec: Moment) -> bytes:
    """Literal characters as they are, and each digit as the number, from 1, of its token."""
    pieces, tokens = codec.form.pieces.copy(), codec.form.tokens
    literals = "".join(pieces[::2])
    if not set(tokens) <= set(_MASK_TOKENS) or len({token[0] for token in tokens}) < len(tokens):
        return b""
    if not (literals.isascii() and literals.isprintable()):
        return b""
    pieces[1::2] = [chr(_MASK_TOKENS.index(token) + 1) * len(token) for token in tokens]
    mask = "".join(pieces).encode()
    return mask if len(mask) <= _LONGEST_MASK else b""
