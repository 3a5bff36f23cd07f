from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Generic, TypeVar

R = TypeVar("R")

class Plan(Generic[R]):
    """Each method returns None for anything unusual, which Python then handles."""

    def __init__(
        self,
        tree: object,
        syntax: dict[str, object],
        form: dict[str, object],
        dialect: object,
        secret: type[str],
        multiply: Callable[[Decimal, int], Decimal],
        units: tuple[Decimal, ...],
    ) -> None: ...
    def decode(self, line: bytes | str) -> R | None: ...
    def encode(self, record: R, source: bytes | str | None) -> bytes | None: ...
    def parse(self, json: bytes, form: object) -> tuple[R, str | None] | None:
        """The record of a JSON object, and its digest."""

class Screen(Generic[R]):
    """A line that has other `habits` than those given is a suspect too."""

    def __init__(self, plan: Plan[R], description: Mapping[str, object]) -> None: ...
    def take(self, line: bytes, habits: int) -> bytes | None:
        """What the line prints as, or None if it is a suspect."""

    def encode_run(
        self, data: bytes, start: int, form: object, lines: list[bytes], records: list[R] = ...
    ) -> int:
        """Adds to `lines` those of the JSON Lines in `data`, and returns where it stopped."""

def take_run(
    choices: tuple[tuple[Screen[R], bytes, int, int, bool], ...],
    end: bytes,
    data: bytes,
    start: int,
    records: list[R],
) -> tuple[int, bytes, bytes]:
    """Where it stopped, the number of the choice that took each record, and their rows.

    A choice is a screen, what precedes its records, their size or 0 for lines, their habits, and
    whether to add them to `records`.
    """

class Table:
    def __init__(self, width: int, room: int) -> None: ...
    def __len__(self) -> int: ...
    def append(self, cells: tuple[tuple[bytes, int], ...]) -> None: ...
    def take(self) -> list[tuple[bytes, bytes, bytes, int, int, int]]:
        """Each column's three buffers, its kinds, and the most digits round a point."""
