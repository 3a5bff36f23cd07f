"""Screens, with which C takes the lines that are beyond suspicion, singly or in runs.

A run holds records of the same type and shape as one that went the usual way before it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Generic

from ..text import Fixed, LineCodec
from ..text.counts import Counts
from ..text.dialect import UTF8
from ..text.plans import MOST_PLANS
from ..text.shapes import Shape
from .choosing import Chooser, R
from .format import Printer
from .plain_records import digest
from .screen_tests import Described, counts, not_blank, one_of, rule_tests
from .sources import END_MARK

if TYPE_CHECKING:
    from ..native._text import Plan, Screen

# Ways in which a line that decodes departs from its layout. As in native/text/screen.h.
SHORT, SHORT_WITH_BLANK, LONG, PADDED, QUOTED, TOO_LONG, BEYOND_ASCII = (1 << n for n in range(7))
ANY_HABIT = 127
_KEPT = 4 * MOST_PLANS  # Enough for several record types with repeats.


@dataclass(frozen=True, slots=True, eq=False)
class Screened(Generic[R]):
    """The screen of one shape of a record type.

    Only the `habits` are allowed in a run, as a line with any other might be of another type or
    shape. If it `is_sure`, it tells its lines without asking the chooser, and if it `is_keyed`,
    without knowing where they end.
    """

    cls: type[R]
    shape: Shape
    screen: "Screen[R]"
    habits: int
    is_sure: bool
    is_keyed: bool


class Screens(Generic[R]):
    """With `rules`, a line that breaks one is a suspect, as is any of over `longest` bytes."""

    def __init__(
        self,
        chooser: Chooser[R],
        *,
        rules: bool,
        longest: int = 0,
        is_aside: Callable[[bytes], object] | None = None,
        printer: Printer | None = None,
    ) -> None:
        self._chooser = chooser
        self._rules = rules
        self._longest = longest
        self._is_aside = is_aside
        self._printer = printer
        self._screened = lru_cache(_KEPT)(self._make)

    def of(self, codec: LineCodec[R], record: R) -> Screened[R] | None:
        """None where the C path is off, or cannot serve such a record."""
        held = codec.counting.held(record) if codec.layout.counted else ()
        plan = codec.plan(held)
        return self._screened(codec, held, plan) if plan else None

    def _make(self, codec: LineCodec[R], held: Counts, plan: "Plan[R]") -> Screened[R] | None:
        from ..native._text import Screen

        cls, shape = codec.cls, codec.counting.shape(held)
        if sum(leaf.checksum for leaf in shape.leaves) < len(codec.layout.checksums):
            return None  # A digest lists the checksums of the items that are missing too.
        keys, by_size = self._type_tests(cls, shape)
        described: dict[str, object] = {
            "rules": tuple(rule_tests(cls._rules, shape.leaves)) if self._rules else (),
            "keys": (*(keys or ()), *_count_tests(codec, shape, held)),
            "fillers": _fillers(codec),
            "longest": self._longest,
        }
        if keys is None or self._is_aside:
            described["alike"] = self._likeness(cls, is_known=keys is not None)
        if codec.layout.checksums:
            described["digest"] = digest
        if self._printer and (row := self._printer.row_of(cls, shape)):
            described["row"] = row
        by_size |= any(repeat.fills_line for repeat in codec.layout.counted)
        habits = ANY_HABIT & ~((SHORT | LONG) * by_size)
        if isinstance(codec.layout, Fixed) and not self._chooser.only:
            habits &= ~BEYOND_ASCII  # The chooser counts characters, and C counts bytes.
        screen, is_sure = Screen(plan, described), keys is not None
        return Screened(cls, shape, screen, habits, is_sure, is_sure and not by_size)

    def _type_tests(self, cls: type[R], shape: Shape) -> tuple[list[Described] | None, bool]:
        """What makes a line one of `cls`, if C can tell; and whether it must have its size too."""
        chooser, leaves, length = self._chooser, shape.leaves, cls._match.length
        if length and not isinstance(cls._layout, Fixed):
            return None, False
        if chooser.only:
            return [], False
        if (keys := chooser.sure_keys(cls)) is not None:
            places = {leaf.path: at for at, leaf in enumerate(leaves)}
            if any(key.field not in places for key in keys) or length not in (0, shape.size):
                return None, False
            texts = ((key.field, [text.strip(" ") for text in key.values]) for key in keys)
            return [one_of(places[path], allowed) for path, allowed in texts], bool(length)
        if not chooser.has_own_size(cls):
            return None, False
        if isinstance(cls._layout, Fixed):
            return [], True
        # An empty last field could be a trailing delimiter.
        last = (at for at, leaf in enumerate(leaves) if leaf.offset == shape.size - 1)
        return [*map(not_blank, last)] or None, True

    def _likeness(self, cls: type[R], is_known: bool) -> Callable[[bytes], bool]:
        is_aside, fitting = self._is_aside, self._chooser.fitting

        def is_alike(line: bytes) -> bool:
            return not (is_aside and is_aside(line)) and (is_known or fitting(line) == [cls])

        return is_alike


def _count_tests(codec: LineCodec[Any], shape: Shape, held: Counts) -> Iterator[Described]:
    for repeat, count in zip(codec.layout.counted, held, strict=True):
        for at, leaf in enumerate(shape.leaves):
            if leaf.path == repeat.counter:
                yield counts(at, leaf, repeat, count)


def _fillers(codec: LineCodec[Any]) -> bytes:
    """A line of nothing but these may be a blank line, or padding."""
    dialect = codec.dialect
    fillers = f" 9{dialect.delimiter}".encode(dialect.encoding or UTF8) + END_MARK
    return bytes(byte in fillers or bytes([byte]).isspace() for byte in range(256))
