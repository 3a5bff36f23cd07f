"""What a codec needs to know of a record."""

from copy import copy
from typing import ClassVar, TypeVar

from .dialect import Dialect
from .tables import Layout

Line = bytes | str
Source = tuple[Line, Dialect]


class Sourced:
    """An object with a table of fields. `_source` is the line that it was read from, if any."""

    __slots__ = ("_source",)

    _source: Source | None
    _layout: ClassVar[Layout]
    _dialect: ClassVar[Dialect] = Dialect()


R = TypeVar("R", bound=Sourced)


def without_source(record: R) -> R:
    record = copy(record)
    record._source = None
    return record
