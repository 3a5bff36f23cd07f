"""Values that depend on other fields of their record: a sign, decimals, a date, a condition."""

from collections.abc import Callable, Sequence
from datetime import date, time, timedelta
from decimal import Decimal
from functools import lru_cache

from ..problems import DecodeError, Problem
from .moments import is_end_of_day
from .numbers import EXACT, MAX_DIGITS, Number
from .tables import Leaf, When, sibling

# In place of a value to write: the field is not there, so its place is left as it is.
ABSENT = object()
_KEPT = 64  # Fields that others depend on hold few different texts.
_DAY = timedelta(days=1)


class Linker:
    """Turns the values of a shape's leaves, each read alone, into a record's values and back."""

    def __init__(self, leaves: Sequence[Leaf]) -> None:
        self._leaves = leaves
        self._places = {leaf.path: at for at, leaf in enumerate(leaves)}
        self._linked = [(at, leaf, leaf.links) for at, leaf in enumerate(leaves) if leaf.links]

    def read(self, texts: Sequence[str], pivot: int) -> tuple[list[object], list[Problem]]:
        values, faults, _ = self._alone(texts, pivot)
        for at, leaf, links in self._linked:
            value = values[at]
            if links.decimals_from and isinstance(value, Decimal):
                places = values[self._place(leaf, links.decimals_from)]
                if not _is_places(places):
                    expected = f"a number of decimals in {links.decimals_from}"
                    faults.append(leaf.problem("number", texts[at], expected))
                    value = None
                elif not {".", ","} & set(texts[at]):
                    value = value.scaleb(-int(str(places)), EXACT)
            if links.negative_when and value and self._holds(links.negative_when, leaf, values):
                value = _signed(value, negative=True)
            if links.date_from and isinstance(value, time) and is_end_of_day(value):
                day = values[where := self._place(leaf, links.date_from)]
                if isinstance(day, date) and day < date.max:
                    values[where], value = day + _DAY, time(tzinfo=value.tzinfo)
            values[at] = value
        return values, faults

    def absent(self, texts: Sequence[str], pivot: int) -> set[int]:
        """The leaves whose condition fails, and the alternatives that do not fit."""
        return self._alone(texts, pivot)[2]

    def unlinked(self, values: list[object], kept: Sequence[str], pivot: int) -> list[object]:
        """What to write in each leaf. `kept` are the texts that the record was read from."""
        values = values.copy()
        before, _, was_absent = self._alone(kept, pivot) if kept else ([], [], set())
        absent = []
        for at, leaf, links in self._linked:
            if links.when and not self._holds(links.when, leaf, values):
                if values[at] is not None:
                    raise leaf.refusal("forbidden", values[at], f"a value only {links.when}")
                absent.append(at)
            elif values[at] is None:
                if links.alternative and (not kept or at in was_absent):
                    absent.append(at)
            elif links.date_from and before:
                _restore_midnight(values, before, at, self._place(leaf, links.date_from))
            elif isinstance(value := values[at], int | float | Decimal) and _is_finite(value):
                has_own_sign = value < 0 and before and before[at] == value
                if links.negative_when and not has_own_sign:
                    value = self._unsigned(value, leaf, links.negative_when, values)
                if links.decimals_from:
                    where = self._place(leaf, links.decimals_from)
                    if kept and {".", ","} & set(kept[at]) and before[at] == value:
                        absent.append(at)  # Written with a point, which holds for any decimals.
                        continue
                    value = _unscaled(value, leaf, values, where)
                values[at] = value
        for at in absent:
            values[at] = ABSENT
        return values

    def describe(self, leaf: Leaf, pivot: int) -> dict[str, object] | None:
        """A leaf's links for C, as questions about the texts of fields; None if it cannot ask."""
        if not (links := leaf.links):
            return {}
        negative = links.negative_when
        sources = filter(None, (links.decimals_from, negative.field if negative else ""))
        if any(_is_derived(self._leaves[self._place(leaf, name)]) for name in sources):
            return None

        def about(name: str, answer: Callable[[Leaf, object], int]) -> object:
            other = self._leaves[at := self._place(leaf, name)]
            return at, lru_cache(_KEPT)(lambda text: answer(other, _value(other, text, pivot)[0]))

        described: dict[str, object] = {"derived": _is_derived(leaf)}
        if links.when:
            described["when"] = about(links.when.field, links.when.holds_for)
        if links.alternative:
            described["fits"] = lru_cache(_KEPT)(lambda text: _value(leaf, text, pivot)[1])
        if negative:
            described["negative"] = about(negative.field, negative.holds_for)
        if links.decimals_from and isinstance(leaf.codec, Number) and leaf.codec.is_decimal:
            described["places"] = about(links.decimals_from, _places_in)
        return described

    def _alone(
        self, texts: Sequence[str], pivot: int
    ) -> tuple[list[object], list[Problem], set[int]]:
        values: list[object] = []
        faults: dict[int, Problem] = {}
        for at, (leaf, text) in enumerate(zip(self._leaves, texts, strict=True)):
            try:
                values.append(leaf.decode(text, pivot))
            except DecodeError as error:
                values.append(None)
                faults[at] = error.problem
        absent = set()
        for at, leaf, links in self._linked:
            is_out = links.when and not self._holds(links.when, leaf, values)
            if is_out or (links.alternative and at in faults):
                absent.add(at)
                values[at] = None
                faults.pop(at, None)
        return values, list(faults.values()), absent

    def _place(self, leaf: Leaf, name: str) -> int:
        return self._places[sibling(leaf.path, name, self._places)]

    def _holds(self, when: When, leaf: Leaf, values: Sequence[object]) -> bool:
        at = self._place(leaf, when.field)
        return when.holds_for(self._leaves[at], values[at])

    def _unsigned(
        self, value: int | float | Decimal, leaf: Leaf, when: When, values: list[object]
    ) -> int | float | Decimal:
        """A blank sign is filled in for a negative number, and a wrong one refused."""
        at = self._place(leaf, when.field)
        if value < 0 and values[at] is None and when.values and not when.negated:
            values[at] = self._leaves[at].value_of(when.values[0])
        if value and self._holds(when, leaf, values) != (value < 0):
            raise leaf.refusal("sign", value, f"a number that is negative {when}, and only then")
        return _signed(value, negative=False)


def _is_derived(leaf: Leaf) -> bool:
    links = leaf.links
    return bool(links and (links.negative_when or links.decimals_from or links.date_from))


def _value(leaf: Leaf, text: str, pivot: int) -> tuple[object, bool]:
    """The value, and whether the text is one."""
    try:
        return leaf.decode(text, pivot), True
    except DecodeError:
        return None, False


def _places_in(leaf: Leaf, value: object) -> int:
    return int(str(value)) if _is_places(value) else -1


def _is_finite(value: int | float | Decimal) -> bool:
    return not isinstance(value, bool) and Decimal(value).is_finite()


def _is_places(places: object) -> bool:
    text = str(places)
    return text.isascii() and text.isdigit() and len(text) < 4 and int(text) < MAX_DIGITS // 2


def _signed(value: object, negative: bool) -> int | float | Decimal:
    if isinstance(value, Decimal):
        return value.copy_abs().copy_negate() if negative else value.copy_abs()
    assert isinstance(value, int | float)
    return -abs(value) if negative else abs(value)


def _unscaled(value: int | float | Decimal, leaf: Leaf, values: list[object], at: int) -> Decimal:
    """The digits to write. A blank number of decimals is filled in."""
    number = Decimal(repr(value)) if isinstance(value, float) else Decimal(value)
    if values[at] is None:
        values[at] = max(-int(number.as_tuple().exponent), 0)
    if not _is_places(values[at]):
        raise leaf.refusal("range", values[at], "a number of decimals")
    digits = number.scaleb(int(str(values[at])), EXACT)
    if digits != digits.to_integral_value():
        raise leaf.refusal("inexact", value, f"at most {values[at]} decimals")
    return digits.to_integral_value()


def _restore_midnight(values: list[object], before: list[object], clock: int, day: int) -> None:
    """A moment that was read from 24:00, and has not changed, is written that way again."""
    was, was_on = before[clock], before[day]
    if isinstance(was, time) and is_end_of_day(was) and isinstance(was_on, date):
        is_midnight = values[clock] == time(tzinfo=was.tzinfo)
        if is_midnight and was_on < date.max and values[day] == was_on + _DAY:
            values[clock], values[day] = was, was_on
