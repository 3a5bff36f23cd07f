"""Values by Line and Point, the way that logs, limits and the customised block name them."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple, Protocol

from ..runtime import Point, PointError
from . import MAP

__all__ = ["point_on_line"]


class Pointing(Protocol):
    line: int | None
    point: int


class Slot(NamedTuple):
    """A pointed value, `offset` bytes into what holds it."""

    point: Point
    offset: int

    @property
    def span(self) -> slice:
        return slice(self.offset, self.offset + self.point.codec.size)


def point_on_line(line: int, point: int) -> Point:
    """The value with these numbers in the map's Line and Pt columns. Raises PointError.

    Where each bit of a register has a number, it is the register that holds the bit.
    """
    if found := points_on_line(line, point):
        return found[0]
    numbers = [number for other, number in _by_numbers() if other == line]
    hint = f"; its points are {min(numbers)} to {max(numbers)}" if numbers else ""
    raise PointError(f"there is no point {point} on line {line}{hint}")


def points_on_line(line: int | None, point: int) -> list[Point]:
    """Two where both halves of a register have the same numbers; none for unknown numbers."""
    return [] if line is None else _by_numbers().get((line, point), [])


def quantity_name(line: int | None, point: int) -> str:
    """The full name of what a pointer points to; empty if it is unassigned or unknown."""
    return " and ".join(found.full_name for found in points_on_line(line, point))


def pointer_of(setting: Point) -> tuple[Point, Point] | None:
    """The line and the point of the pointer that a setting is half of."""
    path, _, last = setting.full_name.rpartition(".")
    if last not in ("line", "point"):
        return None
    return MAP.point(f"{path}.line"), MAP.point(f"{path}.point")


def slots_of(pointers: Iterable[Pointing], start: int, end: int) -> Iterator[Slot]:
    """The values end to end, as far as they fit. Like the meter, it ignores unknown pointers."""
    for pointer in pointers:
        for point in points_on_line(pointer.line, pointer.point):
            if start + point.codec.size > end:
                return
            yield Slot(point, start)
            start += point.codec.size


@cache
def _by_numbers() -> dict[tuple[int, int], list[Point]]:
    found: dict[tuple[int, int], list[Point]] = {}
    for point in MAP.points():
        if "line" in point.keys and "point" in point.keys:
            first, _, last = point.keys["point"].partition("-")
            for number in range(int(first), int(last or first) + 1):
                found.setdefault((int(point.keys["line"]), number), []).append(point)
    return found
