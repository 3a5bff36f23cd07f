from collections.abc import Callable
from typing import Any

class Program:
    """A plan from `binary.plans`, compiled. At any fault a method returns NotImplemented."""

    def __init__(self, plan: dict[str, Any], size: int, variant: str | None) -> None: ...
    def decode(self, payload: object, /) -> Any: ...
    def encode(self, value: object, origin: bytes | None, /) -> Any: ...

class Shortcut:
    """A function for `classmethod` that leaves all but plain successes to `general`.

    `find` gives the program for a variant. If `lenient`, a value comes with an empty list.
    """

    def __init__(
        self,
        program: Program,
        general: Callable[..., Any],
        find: Callable[[str], Program | None],
        lenient: bool,
    ) -> None: ...
    def __call__(self, cls: type, payload: object, *, variant: str | None = None) -> Any: ...
