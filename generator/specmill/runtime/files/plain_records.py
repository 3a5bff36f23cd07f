"""Records as the JSON objects that `decode` prints and `encode` reads."""

import zlib
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from ..plain import members
from ..problems import EncodeError, Problem
from ..text import Codec, Field, Flag, Float, Group, Moment, Node, Number, Repeat
from ..text.binary import as_bytes
from ..text.shapes import value_at, with_value
from ..values import MASK, Secret

TYPE_KEY = "_record"
# Beside a checksum, so that `encode` can tell whether the line has changed since.
DIGEST_KEY = "_digest"
# Of an XML element; left out while empty.
_UNKNOWN = {"unknown_attributes": dict, "unknown_elements": list}


def to_row(record: Any) -> dict[str, object]:
    """A record's own values under its type. Records nested under it have rows of their own."""
    values = _element_row(record) if hasattr(record, "_tag") else members(record)
    row = {TYPE_KEY: type(record).__name__, **(values or {})}
    for name in getattr(record, "_children", ()):
        del row[name]
    return row


def digest_of(record: Any) -> dict[str, str]:
    """For a record that was read with a checksum: that, and a digest of its line."""
    found = digest(_checksums(record), as_bytes(*record._source)) if record._source else None
    return {DIGEST_KEY: found} if found else {}


def digest(checksums: Sequence[object], line: bytes) -> str | None:
    if all(checksum is None for checksum in checksums):
        return None
    return f"{_listed(checksums)}:{zlib.crc32(line):08x}"


def _checksums(record: Any) -> list[object]:
    return [value_at(record, leaf.path) for leaf in record._layout.checksums]


def _listed(checksums: Sequence[object]) -> str:
    return ",".join(map(str, checksums))


def without_stale_checksums(record: Any, digest: object) -> Any:
    if not digest:
        return record
    stated, _, line = str(digest).rpartition(":")
    if stated == _listed(_checksums(record)) and line != f"{zlib.crc32(record.encode()):08x}":
        for leaf in record._layout.checksums:
            record = with_value(record, leaf.path, None)
    return record


def _element_row(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_element_row(item) for item in value]
    if not hasattr(value, "_tag"):
        return value
    row = {node.name: _element_row(getattr(value, node.name)) for node in value._layout.members}
    return row | {name: held for name in _UNKNOWN if (held := getattr(value, name))}


def columns_of(records: Sequence[Any]) -> dict[str, type]:
    """Every column that the rows of these types of line can fill."""
    columns: dict[str, type] = {TYPE_KEY: str}
    for cls in records:
        columns |= {leaf.path: _value_type(leaf.codec) for leaf in cls._layout.leaves()}
    return columns


def _value_type(codec: Codec) -> type:
    if isinstance(codec, Number):
        return Decimal if codec.is_decimal else int
    if isinstance(codec, Float):
        return float
    if isinstance(codec, Moment):
        return codec.kind
    return bool if isinstance(codec, Flag) else str


def from_row(records: Sequence[Any], row: object) -> Any:
    """Values are checked when they are encoded; names and nesting are checked here."""
    if not isinstance(row, dict):
        raise _refusal("json", "", row, "a JSON object")
    values = dict(row)
    name = values.pop(TYPE_KEY, records[0].__name__ if len(records) == 1 else None)
    for cls in records:
        if cls.__name__ == name:
            digest = values.pop(DIGEST_KEY, None) if cls._layout.checksums else None
            record = _object(Group("", cls, cls._layout.members), values, "")
            return without_stale_checksums(record, digest)
    known = " or ".join(cls.__name__ for cls in records)
    raise EncodeError(Problem("unknown-record", TYPE_KEY, repr(name) if name else "none", known))


def field_value(field: Field, plain: object, path: str) -> object:
    if field.secret and plain == MASK:
        expected = "the secret itself (decode with --show-secrets) or null"
        raise EncodeError(Problem("masked", path, "its mask", expected))
    if field.secret and isinstance(plain, str):
        return Secret(plain)
    return field.codec.from_plain(plain)


def _value(node: Node, plain: object, path: str) -> object:
    if isinstance(node, Field):
        return field_value(node, plain, path)
    if isinstance(node, Group):
        if isinstance(plain, dict):
            return _object(node, plain, f"{path}.")
        if plain is None:
            return None
        raise _refusal("type", path, plain, "an object")
    if not isinstance(plain, list):
        raise _refusal("type", path, plain, "a list")
    nodes = [node.item] * len(plain) if isinstance(node, Repeat) else node.items
    if len(nodes) != len(plain):
        raise EncodeError(Problem("count", path, str(len(plain)), f"{len(nodes)} items"))
    return tuple(_value(nodes[at], item, f"{path}[{at}]") for at, item in enumerate(plain))


def _object(group: Group, plain: Mapping[str, object], prefix: str) -> object:
    nodes = {node.name: node for node in group.members}
    values = {}
    for name, item in plain.items():
        if name in nodes:
            if item is not None or isinstance(nodes[name], Field | Group):
                values[name] = _value(nodes[name], item, prefix + name)
        elif hasattr(group.cls, "_tag") and type(item) is _UNKNOWN.get(name):
            values[name] = tuple(item) if isinstance(item, list) else item
        else:
            raise _unknown_field(prefix, name, list(nodes))
    return group.cls(**values)


def _unknown_field(prefix: str, name: str, known: list[str]) -> EncodeError:
    from difflib import get_close_matches

    hint = "".join(f", such as {close}" for close in get_close_matches(name, known, 1))
    expected = f"the name of a field{hint}"
    return EncodeError(Problem("unknown-field", prefix.rstrip("."), repr(name), expected))


def _refusal(code: str, path: str, plain: object, expected: str) -> EncodeError:
    kinds: dict[type, str] = {dict: "an object", list: "a list", str: "text"}
    return EncodeError(Problem(code, path, kinds.get(type(plain), "a single value"), expected))
