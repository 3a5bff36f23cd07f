"""Describes field tables to the C engines."""

from collections.abc import Callable, Iterator
from dataclasses import fields, is_dataclass
from datetime import date, datetime, time
from decimal import Decimal
from typing import TYPE_CHECKING

from ..native import available
from ..values import Secret
from .codecs import Code, Flag, Text
from .dialect import Dialect
from .moments import Moment
from .numbers import EXACT, Number
from .shapes import Shape, items_of
from .sourced import R
from .tables import Field, Fixed, Group, Leaf, Node

if TYPE_CHECKING:
    from ..native._text import Plan

# These agree with the enums of native/common/text_fields.h.
OTHER, TEXT, CODE, FLAG, INTEGER, DECIMAL, DATE, TIME, DATETIME = range(9)
_SIGNS = ("none", "leading", "trailing", "overpunch")
_MOMENTS = {date: DATE, time: TIME, datetime: DATETIME}
_MASK_TOKENS = ("YYYY", "YY", "MM", "DD", "hh", "mm", "ss")
_LONGEST_MASK = 32
_UNITS = tuple(Decimal(f"1E-{places}") for places in range(19))


def compile_plan(cls: type[R], shape: Shape, dialect: Dialect) -> "Plan[R] | None":
    """None if the C path is off, or cannot serve this class or dialect."""
    syntax = describe_syntax(isinstance(cls._layout, Fixed), shape, dialect)
    if syntax is None or cls._layout.is_binary or shape.linker or not available("text"):
        return None
    from ..native._text import Plan

    try:
        tree = _describe_node(Group("", cls, shape.members), iter(shape.leaves), dialect)
        return Plan(tree, syntax, dialect, Secret, EXACT.multiply, _UNITS)
    except TypeError:
        return None


def describe_syntax(fixed: bool, shape: Shape, dialect: Dialect) -> dict[str, object] | None:
    delimiter, quote = dialect.delimiter, dialect.understood_quote
    plain = len(delimiter) == 1 == len(quote) and (delimiter + quote).isascii() and delimiter != " "
    if not dialect.extends_ascii or not (fixed or plain):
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


def _describe_node(node: Node, leaves: Iterator[Leaf], dialect: Dialect) -> object:
    """A field is a dict, a tuple is a list, and an object is (class, members by name)."""
    if isinstance(node, Field):
        leaf = next(leaves)
        members = leaf.codec.members if isinstance(leaf.codec, Code) else {}
        field = describe_leaf(leaf, dialect.year_pivot)
        return {"field": field, "decode": leaf.decode, "encode": leaf.encode, "members": members}
    if isinstance(node, Group):
        _check_plain(node.cls, len(node.members))
        return node.cls, {m.name: _describe_node(m, leaves, dialect) for m in node.members}
    return [_describe_node(item, leaves, dialect) for item in items_of(node)]


def _check_plain(cls: Callable[..., object], members: int) -> None:
    """C fills slots without calling `__init__`, which would skip what a subclass has added."""
    hook = getattr(cls, "__post_init__", None)
    if not is_dataclass(cls) or len(fields(cls)) != members:
        raise TypeError(cls)
    if hook and hook.__qualname__ != "Record.__post_init__":
        raise TypeError(cls)
