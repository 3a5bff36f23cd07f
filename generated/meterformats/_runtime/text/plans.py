"""Compiles a record type for the C engine of text records."""

from collections.abc import Callable, Iterator
from dataclasses import fields, is_dataclass, replace
from decimal import Decimal
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Generic, TypeVar

from ..native import available
from ..values import Secret
from .accelerator import describe_leaf, describe_syntax
from .codecs import Code, Text
from .counts import Counting, Counts
from .dialect import Dialect
from .moments import Duration
from .numbers import EXACT, Number
from .shapes import Shape, items_of
from .sourced import R
from .storage import Binary, Packed, Stored
from .tables import Field, Fixed, Group, Leaf, Node

if TYPE_CHECKING:
    from ..native._text import Plan

T = TypeVar("T")
# For one record type. A field of a plan and its screen takes about 2 kB.
MOST_PLANS, _MOST_FIELDS = 128, 20_000
# These agree with native/text/plan.h.
_PACKED, _BIG_ENDIAN, _LITTLE_ENDIAN, _OTHER_STORAGE = range(1, 5)
_BEYOND_ASCII, _NO_CHARACTER = 0x80, 0xFF
_LONGEST_PACKED, _LONGEST_BINARY = 12, 8
_UNITS = tuple(Decimal(f"1E-{places}") for places in range(19))


class _Unsupported(Exception):
    pass


class Plans(Generic[R]):
    """The plan for each set of counts, as far as there is room.

    None is ever dropped: compiling one takes longer than Python takes for a line.
    """

    def __init__(self, cls: type[R], dialect: Dialect, counting: Counting) -> None:
        self._cls = cls
        self._dialect = dialect
        self._counting = counting
        self._made: dict[Counts, Plan[R] | None] = {}
        self._fields = 0

    def __call__(self, counts: Counts) -> "Plan[R] | None":
        made = self._made
        if counts not in made and len(made) < MOST_PLANS and self._fields < _MOST_FIELDS:
            shape = self._counting.shape(counts)
            self._fields += len(shape.leaves)
            made[counts] = _compile(self._cls, shape, self._dialect)
        return made.get(counts)


def _compile(cls: type[R], shape: Shape, dialect: Dialect) -> "Plan[R] | None":
    """None if the C path is off, or cannot serve this class or dialect."""
    is_fixed, is_binary = isinstance(cls._layout, Fixed), cls._layout.is_binary
    if not available("text") or (is_binary and not is_fixed):
        return None
    from ..native._text import Plan

    code_page = {} if dialect.extends_ascii else _code_page(dialect.encoding)
    syntax = describe_syntax(is_fixed, shape, replace(dialect, encoding=""))
    if syntax is None or code_page is None:
        return None
    form = code_page | {
        "encoding": dialect.encoding or None,
        "binary": is_binary,
        "runs_on": dialect.may_run_on,
        "quotes": bool(dialect.quote),
        "overlaps": is_fixed and shape.overlaps,
        "encodes": not any(leaf.links and leaf.links.decimals_from for leaf in shape.leaves),
    }
    try:
        described = (_describe_field(leaf, shape, dialect) for leaf in shape.leaves)
        tree = _describe_node(Group("", cls, shape.members), described)
        return Plan(tree, syntax, form, dialect, Secret, EXACT.multiply, _UNITS)
    except (TypeError, _Unsupported):  # C raises the first for an attribute that is no slot.
        return None


def remembering(function: Callable[..., T]) -> Callable[..., T]:
    """Spares the call for the very object of the last one. Equal values may differ in spelling."""
    last: tuple[object, T] | None = None

    def call(value: object, *constants: object) -> T:
        nonlocal last
        if not ((known := last) and known[0] is value):
            last = known = value, function(value, *constants)
        return known[1]

    return call


@cache
def _code_page(encoding: str) -> dict[str, object] | None:
    """Tables to and from ASCII, for the characters that take one byte. EBCDIC has no others."""
    ascii_text = "".join(map(chr, range(128)))
    characters = [bytes([byte]).decode(encoding, "replace") for byte in range(256)]
    single = bytes(byte for byte, c in enumerate(characters) if c != "\ufffd")
    # In some encodings a byte changes the meaning of those after it.
    if single.decode(encoding, "replace") != "".join(characters[byte] for byte in single):
        return None
    has_ascii = sorted(filter(str.isascii, characters)) == list(ascii_text)
    if not has_ascii or characters[0] != "\0" or len(ascii_text.encode(encoding)) != 128:
        return None
    codes = (_NO_CHARACTER if c == "\ufffd" else min(ord(c), _BEYOND_ASCII) for c in characters)
    return {"to_ascii": bytes(codes), "of_ascii": ascii_text.encode(encoding)}


def _describe_field(leaf: Leaf, shape: Shape, dialect: Dialect) -> dict[str, object]:
    codec = leaf.codec
    links = shape.linker.describe(leaf, dialect.year_pivot) if shape.linker else {}
    if links is None:
        raise _Unsupported
    described = links | {
        "field": describe_leaf(leaf, dialect.year_pivot),
        "decode": leaf.decode,
        "encode": leaf.encode,
        "members": codec.members if isinstance(codec, Code) else {},
        "secret": leaf.secret,
        "checksum": leaf.checksum,
        "padded": isinstance(codec, Text) and codec.may_be_padded,
    }
    if isinstance(codec, Duration):  # C leaves these to Python, and they seldom change.
        described |= {"decode": lru_cache(8)(leaf.decode), "encode": remembering(leaf.encode)}
    if isinstance(codec, Stored):
        described |= {"stored": _storage(leaf), "unpack": codec.unpack, "pack": codec.pack}
        described["signed"] = isinstance(codec, Number) and codec.sign != "none"
    return described


def _storage(leaf: Leaf) -> int:
    if isinstance(leaf.codec, Packed) and leaf.size <= _LONGEST_PACKED:
        return _PACKED
    if isinstance(leaf.codec, Binary) and leaf.size <= _LONGEST_BINARY:
        return _LITTLE_ENDIAN if leaf.codec.little_endian else _BIG_ENDIAN
    return _OTHER_STORAGE


def _describe_node(node: Node, described: Iterator[object]) -> object:
    """A field is a dict, a tuple a list, and an object its class, members and other attributes."""
    if isinstance(node, Field):
        return next(described)
    if isinstance(node, Group):
        members = {member.name: _describe_node(member, described) for member in node.members}
        return node.cls, members, tuple(n for n in _attributes(node.cls) if n not in members)
    return [_describe_node(item, described) for item in items_of(node)]


def _attributes(cls: Callable[..., object]) -> list[str]:
    """C fills slots without calling `__init__`, which would skip a hook of a subclass."""
    hook = getattr(cls, "__post_init__", None)
    if not is_dataclass(cls) or (hook and hook.__qualname__ != "Record.__post_init__"):
        raise _Unsupported
    return [field.name for field in fields(cls)]
