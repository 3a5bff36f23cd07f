"""The columns of a text record."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, time

from ..text.accelerator import describe_leaf
from ..text.codecs import Codec, Flag
from ..text.moments import Duration, Moment
from ..text.numbers import Number
from ..text.shapes import items_of
from ..text.storage import Binary, Float, Packed
from ..text.tables import Field, Group, Leaf, Node, Repeat
from . import types
from .schema import Column, Level, Step

_MOST_PLACES = 18
_INT64_DIGITS = 18
_INT64_BYTES = 8
_USUAL_PLACES = 9  # The most that one digit can state.


class TextColumns:
    """Makes the columns of a field table.

    `leaves`, if given, let C read the same fields. They are those of a record in which each
    varying repeat has one item.
    """

    def __init__(self, floats: bool, leaves: Iterator[Leaf] | None = None, pivot: int = 0) -> None:
        self._floats = floats
        self._leaves = leaves
        self._pivot = pivot
        self._repeats_seen = 0
        self._is_in_repeat = False

    def of(self, members: Sequence[Node]) -> Level:
        root = Level()
        for node in members:
            self._add(root, node, node.name, (node.name,))
        return root

    def _add(self, level: Level, node: Node, name: str, steps: tuple[Step, ...]) -> None:
        if isinstance(node, Field):
            column = Column(name, self._type(node.codec, node.size), steps, node.secret)
            if self._leaves:
                column = self._described(column, next(self._leaves))
            level.columns.append(column)
        elif isinstance(node, Group):
            for member in node.members:
                self._add(level, member, f"{name}.{member.name}", (*steps, member.name))
        elif isinstance(node, Repeat) and (node.varies or not node.count):
            level.repeats.append(Level(steps))
            self._is_in_repeat = True
            self._add(level.repeats[-1], node.item, name, ())
            self._is_in_repeat = False
            self._repeats_seen += 1
        else:
            for index, item in enumerate(items_of(node)):
                self._add(level, item, f"{name}[{index}]", (*steps, index))

    def _described(self, column: Column, leaf: Leaf) -> Column:
        codec, field = leaf.codec, describe_leaf(leaf, self._pivot)
        traits: dict[str, object] = {"follows": self._repeats_seen, "is_item": self._is_in_repeat}
        if isinstance(codec, Number):
            traits |= {"hex": codec.hex_prefix.encode(), "exponents": _exponent_letters(codec)}
        elif isinstance(codec, Duration) and not leaf.secret:
            as_moment = describe_leaf(replace(leaf, codec=Moment(codec.mask)), self._pivot)
            if "mask" in as_moment:
                field, traits = field | {"mask": as_moment["mask"]}, traits | {"is_period": True}
        return replace(column, field=field, traits=traits)

    def _type(self, codec: Codec, size: int) -> types.ArrowType:
        if isinstance(codec, Binary) and not codec.is_decimal and size <= _INT64_BYTES:
            return types.UINT64 if size == _INT64_BYTES and codec.sign == "none" else types.INT64
        if isinstance(codec, Number):
            return self._number_type(codec, _digits(codec, size))
        if isinstance(codec, Float):
            return types.FLOAT64
        if isinstance(codec, Moment):
            if codec.kind in (date, time):
                return types.DATE if codec.kind is date else types.TIME
            return types.UTC_TIMESTAMP if codec.utc else types.TIMESTAMP
        return types.BOOLEAN if isinstance(codec, Flag) else types.TEXT

    def _number_type(self, codec: Number, size: int) -> types.ArrowType:
        """A decimal column has as many places as its field could ever hold."""
        if not codec.is_decimal:
            return types.INT64 if size <= _INT64_DIGITS else types.decimal_type(0)
        if self._floats:
            return types.FLOAT64
        places = max(codec.implied, 0)
        if codec.exponents or ((codec.point or codec.scaled) and not size):
            places = _MOST_PLACES
        elif codec.scaled:
            places = max(size, _USUAL_PLACES)
        elif codec.point:
            places = max(places, size - 1)
        return types.decimal_type(min(places, _MOST_PLACES))


def _exponent_letters(codec: Number) -> bytes:
    """Those that C may look for. A sign at the end of the digits is left to Python."""
    letters = codec.exponents.upper() + codec.exponents.lower()
    is_plain = letters.isascii() and letters.isalpha() and codec.sign in ("none", "leading")
    return letters.encode() if is_plain and codec.is_decimal else b""


def _digits(codec: Number, size: int) -> int:
    if isinstance(codec, Packed):
        return 2 * size - 1
    return len(str(256**size)) if isinstance(codec, Binary) else size
