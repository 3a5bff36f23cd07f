"""The JSON files that hold downloads, backups, calendars and calibration tables."""

import json
import os
import tempfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Self, TypeVar

from ..modbus import FrameError
from ..runtime import Codec, DecodeError, Fault, Problem, from_plain

T = TypeVar("T")
AnyPath = str | os.PathLike[str]


def save_privately(path: AnyPath, document: Mapping[str, object]) -> None:
    """Whole or not at all, for its owner alone, and on the disk before anything is erased."""
    content = f"{_spelt(document, '')}\n".encode()
    if os.path.exists(path) and not os.path.isfile(path):
        Path(path).write_bytes(content)  # A pipe or device cannot be replaced.
        return
    target = Path(os.path.realpath(path))
    try:
        descriptor, temporary = tempfile.mkstemp(".tmp", f".{target.name}.", target.parent)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    try:
        with open(descriptor, "wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(descriptor)
        os.replace(temporary, target)
    finally:
        Path(temporary).unlink(missing_ok=True)


def _spelt(value: object, indent: str) -> str:
    """Indented JSON with each list on one line, so that a month or a table row is a line."""
    if not isinstance(value, Mapping) or not value:
        return json.dumps(value)
    inner = f"{indent}  "
    lines = (f"{inner}{json.dumps(key)}: {_spelt(item, inner)}" for key, item in value.items())
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


class Entry:
    """An object of a file. What it lacks or holds wrongly is a DecodeError that names the key."""

    def __init__(self, mapping: object, path: str, prefix: str = "") -> None:
        self._mapping = mapping if isinstance(mapping, dict) else {}
        self._prefix = prefix
        self.path = path

    @classmethod
    def of_file(cls, path: AnyPath, what: str, format: str, version: int) -> Self:
        try:
            document = json.loads(Path(path).read_bytes(), object_pairs_hook=_without_repeats)
        except (ValueError, RecursionError) as error:
            found = f"something else, or a part of one ({error})"
            raise DecodeError(Problem("bad-file", "", found, what, os.fspath(path))) from None
        entry = cls(document, os.fspath(path))
        entry.take("format", repr(format), {format: True}.__getitem__)
        later = f"{version} (a later version needs a later release)"
        entry.take("format_version", later, {version: True}.__getitem__)
        return entry

    def __contains__(self, key: str) -> bool:
        return key in self._mapping

    def take(self, key: str, expected: str, read: Callable[[Any], T]) -> T:
        try:
            return read(self._mapping[key])
        except (LookupError, TypeError, ValueError, FrameError):
            raise self._fault(key, expected) from None

    def value(self, key: str, codec: Codec[Any]) -> Any:
        """A value as `to_plain` spells it."""
        plain = self.take(key, "a value", lambda plain: plain)
        try:
            return from_plain(codec, plain)
        except Fault as fault:
            raise self._fault(key, fault.expected) from None

    def inner(self, key: str, expected: str) -> "Entry":
        return Entry(self.take(key, expected, dict.copy), self.path, f"{self._prefix}{key}.")

    def allow_only(self, keys: Iterable[str], expected: str) -> None:
        """A mistyped key would otherwise be passed over."""
        for key in self._mapping.keys() - set(keys):
            raise DecodeError(
                Problem("bad-file", self._prefix.rstrip("."), repr(key), expected, self.path)
            )

    def _fault(self, key: str, expected: str) -> DecodeError:
        found = f"{self._mapping[key]!r:.40}" if key in self._mapping else "nothing"
        return DecodeError(Problem("bad-file", self._prefix + key, found, expected, self.path))


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    seen: dict[str, object] = {}
    for key, value in pairs:
        if key in seen:
            raise ValueError(f"the key {key!r} comes twice")
        seen[key] = value
    return seen
