"""How many items the varying repeats of a record have."""

from collections.abc import Callable
from functools import lru_cache

from ..problems import DecodeError, EncodeError, Problem
from .shapes import Shape, wrong_type
from .sourced import Sourced
from .tables import Layout, Leaf, Repeat

Counts = tuple[int, ...]


class Counting:
    """A layout's shape for each set of counts. `pin` is the count that an earlier record gave."""

    def __init__(self, layout: Layout, pin: int | None) -> None:
        self._layout = layout
        self._pin = pin
        self.shape = lru_cache(maxsize=128)(self._make_shape)
        self._counter = lru_cache(maxsize=128)(self._find_counter)

    def _make_shape(self, counts: Counts) -> Shape:
        return Shape(self._layout, counts)

    def _find_counter(self, earlier: Counts) -> Leaf:
        """The field that counts the next repeat, once the `earlier` ones are known."""
        name = self._layout.counted[len(earlier)].count_from
        return next(leaf for leaf in self.shape(earlier).leaves if leaf.path == name)

    def read(self, text_of: Callable[[Leaf], str], length: int, pivot: int) -> Counts:
        """The counts of a line that has `length` characters or fields."""
        counts: Counts = ()
        for repeat in self._layout.counted:
            if repeat.counter:
                leaf = self._counter(counts)
                text = text_of(leaf)
                count = repeat.count_for(leaf.decode(text, pivot))
                if count is None:
                    raise DecodeError(leaf.problem("count", text, repeat.wants))
            elif self._pin is not None:
                count = self._pin
            else:
                # A last item that was trimmed still counts.
                room = max(length - self.shape((*counts, 0)).size, 0)
                count = -(-room // repeat.stride)
                if count > repeat.count:
                    expected = f"at most {repeat.count} items"
                    raise DecodeError(Problem("count", repeat.name, str(count), expected))
            counts += (count,)
        return counts

    def held(self, record: Sourced) -> Counts:
        return tuple(
            _length(repeat, getattr(record, repeat.name)) for repeat in self._layout.counted
        )

    def are_stated(self, record: Sourced, counts: Counts) -> bool:
        """Whether the record's counters need neither filling in nor refusing."""
        pairs = zip(self._layout.counted, counts, strict=True)
        return all(
            not repeat.counter or _states(repeat, getattr(record, repeat.counter, None), count)
            for repeat, count in pairs
        )

    def values(self, record: Sourced, counts: Counts) -> list[object]:
        """The record's values. A count that is None is filled in, and a wrong one refused."""
        shape = self.shape(counts)
        values = shape.flatten(record)
        for index, (repeat, count) in enumerate(zip(self._layout.counted, counts, strict=True)):
            if not repeat.counter:
                continue
            leaf = self._counter(counts[:index])
            at = shape.leaves.index(leaf)
            if values[at] is None and (count or not record._source):
                values[at] = repeat.dividend // count if repeat.dividend and count else count
            if values[at] is not None and not _states(repeat, values[at], count):
                expected = f"{count}, the length of {repeat.name}"
                if repeat.dividend:
                    expected = f"{repeat.dividend} divided by {expected}"
                raise leaf.refusal("count", values[at], expected)
        return values


def _states(repeat: Repeat, stated: object, count: int) -> bool:
    return stated is not None and repeat.count_for(stated) == count


def _length(repeat: Repeat, items: object) -> int:
    if items is None:
        return 0
    if not isinstance(items, tuple | list):
        raise wrong_type(repeat.name, items, "a tuple")
    if len(items) > repeat.count:
        expected = f"at most {repeat.count} items"
        raise EncodeError(Problem("count", repeat.name, str(len(items)), expected))
    return len(items)
