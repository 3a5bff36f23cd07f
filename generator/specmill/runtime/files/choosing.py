"""Tells which type of record a line holds."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Generic, TypeVar

from ..problems import DecodeError, Problem
from ..text import Dialect, Fixed, Leaf, LineCodec, Text, line_codec
from ..text.binary import text_in
from ..text.quoting import split_fields
from .records import FileRecord, Key
from .structure import Order

R = TypeVar("R", bound=FileRecord)
_Test = Callable[[bytes], object]
_SHOWN = 30


@dataclass(frozen=True, slots=True)
class _Candidate(Generic[R]):
    """`rank` is how many conditions it has, and how many characters its keys fix."""

    cls: type[R]
    tests: Sequence[_Test]
    rank: tuple[int, int]


class Chooser(Generic[R]):
    """The type whose match states the most; then by size, by `order`, and by which decodes.

    `note` must hear of each record where types or counts depend on earlier ones. `first` is the
    type that must open the file. With `in_bytes`, a line is not text as a whole.
    """

    def __init__(
        self,
        records: Sequence[type[R]],
        dialect: Dialect,
        first: type | None = None,
        in_bytes: bool = False,
    ) -> None:
        self.order: Order | None = None
        self.section = ""
        self._dialect = dialect
        self._first = first
        self._in_bytes = in_bytes
        self._is_fixed = isinstance(records[0]._layout, Fixed)
        self._ends_in_delimiter = False
        self._types = {cls.__name__: cls for cls in records}
        self._codecs = {cls: line_codec(cls, dialect) for cls in records}
        self._previous = ""
        self._watched: dict[str, dict[str, Leaf]] = {}
        self._earlier: dict[tuple[str, str], str] = {}
        self._is_window = False
        self._told = {cls: r for cls in records for r in cls._layout.counted if r.count_record}
        for repeat in self._told.values():
            self._watch(repeat.count_record, Key(repeat.count_from))
        # Most types are found by one look at the place where the first has its key.
        self._main = next((key_leaf(cls) for cls in records if cls._match.field), None)
        self._keyed: dict[str, list[_Candidate[R]]] = {}
        self._ranks: dict[type[R], tuple[int, int]] = {}
        self._others: list[_Candidate[R]] = []
        for cls in records:
            self._add(cls)
        has_conditions = self._main or any(other.tests for other in self._others)
        self._unconditional = [] if has_conditions else list(records)
        self.only = records[0] if len(self._unconditional) == 1 else None
        self.looks_back = bool(self._watched) or any(cls._match.after for cls in records)

    def note(self, cls: type[R], line: bytes) -> None:
        self._previous = name = cls.__name__
        for path, leaf in self._watched.get(name, {}).items():
            self._earlier[name, path] = self._text(leaf, line)

    def choose(self, line: bytes) -> type[R]:
        fitting = self.fitting(line)
        if len(fitting) > 1:
            names = " and ".join(cls.__name__ for cls in fitting)
            found = f"one that fits {names} equally; the spec needs a `match` to part them"
            raise DecodeError(Problem("ambiguous-record", "", found, "a line of one type"))
        return fitting[0]

    def size_at(self, window: bytes) -> int:
        """The length of the record that these bytes start with."""
        self._is_window = True
        try:
            return self._size(self.choose(window), window)
        finally:
            self._is_window = False

    def fitting(self, line: bytes) -> Sequence[type[R]]:
        """The types that fit best: at least one."""
        found = self._keyed.get(self._text(self._main, line), []) if self._main else []
        if len(found) == 1 and not found[0].tests and not self._others:
            return [found[0].cls]
        types, best = self._unconditional, (0, 0)
        if not types:
            found = [c for c in (*found, *self._others) if all(test(line) for test in c.tests)]
            if not found:
                raise DecodeError(self._unknown(line))
            best = max(candidate.rank for candidate in found)
            types = [candidate.cls for candidate in found if candidate.rank == best]
        if not self._is_window and (len(types) > 1 or not best[0]):
            types = self._by_length(types, line) if self._is_fixed else self._by_count(types, line)
        if len(types) > 1 and (order := self.order):
            types = [cls for cls in types if order.allows(cls)] or types
        if len(types) > 1:
            types = [cls for cls in types if self._decodes(cls, line)] or types
        return types

    def sure_keys(self, cls: type[R]) -> list[Key] | None:
        """Keys on its own fields that make a line one of `cls`, whatever else it holds.

        That goes for the present `state`, once a line of that type was met in it, and for lines
        of the length that its match may state. None if there are no such keys.
        """
        match, own = cls._match, [key for key in _keys_of(cls) if not key.record]
        if match.after or match.pattern or any(k.pattern or k.negated or k.place for k in own):
            return None
        rivals = (other for other in self._ranks if self._ranks[other] >= self._ranks[cls])
        is_sure = all(other is cls or _exclude_each_other(cls, other) for other in rivals)
        return own if is_sure and self._ranks[cls][0] else None

    @property
    def state(self) -> object:
        """Changes with what earlier lines say about the types and counts of later ones."""
        return self.section, *self._earlier.values()

    def has_own_size(self, cls: type[R]) -> bool:
        """Whether a line with the length or number of fields of `cls` is one of that type."""
        types, size = self._unconditional, cls._layout.size
        sizes = [other._layout.size for other in types]
        is_plain = all(
            not other._layout.counted and other._match.field_count in (0, other._layout.size)
            for other in types
        )
        return is_plain and sizes.count(size) == 1

    def watches(self, cls: type[R]) -> bool:
        """Whether the fields of such a record bear on the type or counts of later ones."""
        return cls.__name__ in self._watched

    def codec(self, cls: type[R]) -> LineCodec[R]:
        """The codec for the next line of this type, whose count an earlier record may give."""
        count = self.told_count(cls) if self._told else None
        return self._codecs[cls] if count is None else self._codecs[cls].pinned(count)

    def told_count(self, cls: type[R]) -> int | None:
        if not (repeat := self._told.get(cls)):
            return None
        source = f"{repeat.count_from} of the {repeat.count_record} record above"
        text = self._earlier.get((repeat.count_record, repeat.count_from))
        leaf = self._watched[repeat.count_record][repeat.count_from]
        value = None if text is None else leaf.value_of(text)
        if value is None or (count := repeat.count_for(value)) is None:
            found = repr(text) if text else "none"
            raise DecodeError(Problem("count", repeat.name, found, f"{repeat.wants} in {source}"))
        return count

    def _add(self, cls: type[R]) -> None:
        match, keys = cls._match, _keys_of(cls)
        tests = [*(self._key_test(cls, key) for key in keys), *self._line_tests(cls)]
        fixed = sum(min(map(len, key.values), default=0) for key in keys if not key.negated)
        self._ranks[cls] = rank = len(tests), fixed
        if match.field and self._main and is_same_place(key_leaf(cls), self._main):
            for value in {value.strip(" ") for value in match.values}:
                self._keyed.setdefault(value, []).append(_Candidate(cls, tests[1:], rank))
        else:
            self._others.append(_Candidate(cls, tests, rank))

    def _key_test(self, cls: type[R], key: Key) -> _Test:
        values = _texts(key)
        matches = re.compile(key.pattern).fullmatch

        def holds(text: str) -> bool:
            return (text in values or bool(key.pattern and matches(text))) != key.negated

        if not key.record:
            leaf = _leaf_of(cls, key)
            return lambda line: holds(self._text(leaf, line))
        self._watch(key.record, key)
        place = key.record, key.field
        return lambda line: place in self._earlier and holds(self._earlier[place])

    def _line_tests(self, cls: type[R]) -> Iterator[_Test]:
        match = cls._match
        if match.length:
            yield lambda line: self._is_window or match.length in (len(line), self._length(line))
        if match.after:
            yield lambda line: self._previous in match.after
        if match.section:
            yield lambda line: re.fullmatch(match.section, self.section)
        if match.pattern:
            pattern = re.compile(match.pattern, re.DOTALL)
            yield lambda line: pattern.fullmatch(self._whole(self._own(cls, line)).rstrip(" "))

    def _watch(self, record: str, key: Key) -> None:
        self._watched.setdefault(record, {})[key.field] = _leaf_of(self._types[record], key)

    def _text(self, leaf: Leaf, line: bytes) -> str:
        if self._in_bytes and self._is_fixed:
            return text_in(leaf, line, self._dialect).strip(" ")
        text = self._dialect.to_text(line)[0]
        if self._is_fixed:
            return text[leaf.offset : leaf.offset + leaf.size].strip(" ")
        if self._dialect.understood_quote in text:
            fields = split_fields(text, self._dialect)[1]
        else:
            fields = text.split(self._dialect.delimiter, leaf.offset + 1)
        return fields[leaf.offset].strip(" ") if leaf.offset < len(fields) else ""

    def _whole(self, line: bytes) -> str:
        if self._in_bytes:
            return line.decode(self._dialect.encoding or "latin-1", "replace")
        return self._dialect.to_text(line)[0]

    def _length(self, line: bytes) -> int:
        return len(line if self._in_bytes else self._whole(line))

    def _size(self, cls: type[R], window: bytes) -> int:
        return cls._match.length or self.codec(cls).size_of(window)

    def _own(self, cls: type[R], line: bytes) -> bytes:
        return line[: self._size(cls, line)] if self._is_window else line

    def _decodes(self, cls: type[R], line: bytes) -> bool:
        try:
            return not self.codec(cls).decode_lenient(self._own(cls, line))[1]
        except DecodeError:
            return False

    def _by_length(self, types: Sequence[type[R]], line: bytes) -> list[type[R]]:
        """A trimmed line is of the shortest type that can hold it."""
        length = self._length(line)
        sizes = {cls._layout.size for cls in types}
        size = min((size for size in sizes if size >= length), default=max(sizes))
        varying = [cls for cls in types if cls._layout.size > size and cls._layout.size_varies]
        shortest = [cls for cls in types if cls._layout.size == size]
        return shortest + [cls for cls in varying if self._has_size(cls, line)]

    def _has_size(self, cls: type[R], line: bytes) -> bool:
        try:
            return self.codec(cls).size_of(line) == self._length(line)
        except DecodeError:
            return False

    def _by_count(self, types: Sequence[type[R]], line: bytes) -> list[type[R]]:
        sizes: dict[int, list[type[R]]] = {}
        for cls in types:
            sizes.setdefault(cls._match.field_count or cls._layout.size, []).append(cls)
        fields = split_fields(self._whole(line), self._dialect)[1]
        counts = [len(fields)] if fields[-1] else [len(fields), len(fields) - 1]
        if self._first:
            # An empty last field and a trailing delimiter look alike, so the first line decides.
            opens = self._first in sizes.get(len(fields) - 1, ())
            self._ends_in_delimiter, self._first = opens and not fields[-1], None
        if self._dialect.is_padded:
            used = max((at + 1 for at, field in enumerate(fields) if field), default=1)
            counts = [*range(used, len(fields) + 1)]
        elif self._ends_in_delimiter:
            counts.reverse()
        for count in counts:
            if count in sizes:
                return sizes[count]
        if unstated := [cls for cls in types if not cls._match.field_count]:
            return unstated
        wanted = " or ".join(map(str, sorted(sizes)))
        expected = f"{wanted} fields separated by {self._dialect.delimiter!r}"
        raise DecodeError(Problem("unknown-record", "", str(len(fields)), expected))

    def _unknown(self, line: bytes) -> Problem:
        key = self._text(self._main, line) if self._main else ""
        if not self._main or key in self._keyed:
            near = self._keyed.get(key) or self._others
            names = " or ".join(candidate.cls.__name__ for candidate in near)
            found = f"{self._whole(line).rstrip(' ')[:_SHOWN]!r}, which does not"
            return Problem("unknown-record", "", found, f"a line that fits the match of {names}")
        values = (value for cls in self._types.values() for value in cls._match.values)
        known = " or ".join(dict.fromkeys(value.strip(" ") for value in values))
        if not self._is_fixed and self._dialect.delimiter not in self._whole(line):
            found = f"no {self._dialect.delimiter!r} in the line"
            return Problem("unknown-record", self._main.path, found, known)
        return self._main.problem("unknown-record", key, known)


def key_leaf(cls: type[FileRecord]) -> Leaf:
    return cls._layout.leaf(cls._match.field)


def is_same_place(first: Leaf, second: Leaf) -> bool:
    if first.codec.is_stored or second.codec.is_stored:
        return (first.offset, first.size, first.codec) == (second.offset, second.size, second.codec)
    return (first.offset, first.size) == (second.offset, second.size)


def _keys_of(cls: type[FileRecord]) -> list[Key]:
    match = cls._match
    return [Key(match.field, match.values)] * bool(match.field) + [*match.keys]


def _exclude_each_other(first: type[FileRecord], second: type[FileRecord]) -> bool:
    """Whether they want different lengths, or different texts at one place."""
    if len({first._match.length, second._match.length} - {0}) == 2:
        return True
    for one, other in product(_keys_of(first), _keys_of(second)):
        if one.record or other.record:
            is_same = (one.record, one.field) == (other.record, other.field)
        else:
            is_same = is_same_place(_leaf_of(first, one), _leaf_of(second, other))
        is_listed = not (one.pattern or one.negated or other.pattern or other.negated)
        if is_same and is_listed and _texts(one).isdisjoint(_texts(other)):
            return True
    return False


def _texts(key: Key) -> set[str]:
    return {value.strip(" ") for value in key.values}


def _leaf_of(cls: type[FileRecord], key: Key) -> Leaf:
    return Leaf(key.field, *key.place, Text()) if key.place else cls._layout.leaf(key.field)
