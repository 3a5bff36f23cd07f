"""Lets a package load its modules on first use, and say which it was generated without."""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import NoReturn


def lazy_names(
    module: str, homes: Mapping[str, str], left_out: Mapping[str, str] | None = None
) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """Return `__getattr__` and `__dir__` for `module`.

    `homes` gives the relative module that defines each name; "." means that it is a submodule.
    `left_out` gives the part that each absent name belongs to.
    """
    own = sys.modules[module]

    def find(name: str) -> object:
        if name not in homes:
            refuse(module, name, (left_out or {}).get(name))
        if homes[name] == ".":
            return import_module(f".{name}", module)
        value = getattr(import_module(homes[name], own.__package__), name)
        setattr(own, name, value)
        return value

    return find, lambda: sorted({*vars(own), *homes})


def refuse(module: str, name: str, part: str | None) -> NoReturn:
    """`from ... import` would replace the words of an AttributeError with its own."""
    if part is None or name.startswith("_"):
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    raise ImportError(absence(f"{module}.{name}", part), name=module)


def absence(what: str, part: str) -> str:
    return f"{what} is not in this package; generate it again with `{part}` added to --only"
