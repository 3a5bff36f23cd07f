"""Which columns a table has, and how an object becomes its rows."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ..problems import DecodeError, Problem
from ..values import MASK
from .types import FLOAT64, TEXT, ArrowType

# An attribute or key, an index, or a function of the value so far.
Step = str | int | Callable[[Any], object]
Row = list[bytes | None]


@dataclass(frozen=True, slots=True)
class Column:
    """`steps` lead to the value from the object of its level.

    `field` describes it to C, and `traits` adds what only the column engine needs to know.
    """

    name: str
    type: ArrowType
    steps: tuple[Step, ...]
    secret: bool = False
    field: Mapping[str, object] | None = None
    masked: bool = False
    traits: Mapping[str, object] | None = None

    def pack(self, value: object) -> bytes | None:
        if value is None:
            return None
        try:
            return self.type.pack(MASK if self.masked else value)
        except ArithmeticError:
            found = MASK if self.secret else f"{value!s:.60}"
            expected = f"{self.type.holds}, to fit a column"
            raise DecodeError(Problem("column", self.name, found, expected)) from None

    def describe(self, hidden: bool) -> dict[str, object]:
        return {
            "width": self.type.width,
            "scale": self.type.scale,
            "floating": self.type is FLOAT64,
            "hidden": hidden,
            "masked": self.masked,
            "field": self.field,
            **(self.traits or {}),
        }


@dataclass(slots=True)
class Level:
    """The columns of one object, and its repeats of no fixed length, whose items make rows."""

    steps: tuple[Step, ...] = ()
    columns: list[Column] = field(default_factory=list)
    repeats: list["Level"] = field(default_factory=list)

    def all_columns(self) -> Iterator[Column]:
        yield from self.columns
        for repeat in self.repeats:
            yield from repeat.all_columns()


class Schema:
    """The `shown` columns in the order asked for, and the `hidden` rest."""

    def __init__(self, root: Level, names: Iterable[str] | None, show_secrets: bool) -> None:
        every = {column.name: column for column in root.all_columns()}
        chosen = [every[name] for name in _choose(names, list(every))]
        self.root = root
        self.shown = [_masked(c) if c.secret and not show_secrets else c for c in chosen]
        self._places = {column.name: index for index, column in enumerate(chosen)}
        self.hidden = [column for name, column in every.items() if name not in self._places]
        self.fields = tuple((column.name, column.type.format) for column in self.shown)

    def describe(self) -> tuple[dict[str, object], ...]:
        return (*(c.describe(False) for c in self.shown), *(c.describe(True) for c in self.hidden))

    def rows(self, record: object) -> list[Row]:
        """One row for each innermost item, or for the object itself if it has none."""
        return self._rows(self.root, record, [None] * len(self.shown))

    def rows_or_fault(
        self, record: object, line: int, fault: Callable[[Problem], object]
    ) -> list[Row]:
        """No rows if a value does not fit its column; `fault` is then told."""
        try:
            return self.rows(record)
        except DecodeError as error:
            problem = replace(error.problem, line=line)
        fault(problem)
        return []

    def _rows(self, level: Level, owner: object, outer: Row) -> list[Row]:
        row = outer.copy()
        for column in level.columns:
            if (place := self._places.get(column.name)) is not None:
                row[place] = self.shown[place].pack(_follow(owner, column.steps))
        inner = [
            inner_row
            for repeat in level.repeats
            for item in _follow(owner, repeat.steps) or ()
            for inner_row in self._rows(repeat, item, row)
        ]
        return inner or [row]


def _masked(column: Column) -> Column:
    """C masks text. Any other secret is left to Python, which is what kind 0 means."""
    description = column.field
    if description and column.type is not TEXT:
        description = {**description, "kind": 0}
    return replace(column, type=TEXT, masked=True, field=description)


def _follow(value: Any, steps: tuple[Step, ...]) -> Any:
    for step in steps:
        if value is None:
            break
        if callable(step):
            value = step(value)
        elif isinstance(step, int) or isinstance(value, dict):
            value = value[step]
        else:
            value = getattr(value, step)
    return value


def _choose(wanted: Iterable[str] | None, names: Sequence[str]) -> Sequence[str]:
    """The name of a group or tuple stands for all its columns."""
    if wanted is None:
        return names
    chosen: list[str] = []
    for name in [wanted] if isinstance(wanted, str) else wanted:
        found = [n for n in names if n == name or n.startswith((f"{name}.", f"{name}["))]
        if not found:
            from difflib import get_close_matches

            near = get_close_matches(str(name), names) or names[:5]
            raise ValueError(f"there is no column {name!r}; there are {', '.join(near)}, ...")
        chosen += found
    if not chosen:
        raise ValueError("choose at least one column")
    return list(dict.fromkeys(chosen))
