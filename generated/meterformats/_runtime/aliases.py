"""Old names that keep working after a rename."""

import sys
import warnings
from importlib import import_module
from types import ModuleType
from typing import Generic, TypeVar

T = TypeVar("T")


class Alias(Generic[T]):
    """A deprecated name for the attribute `target`."""

    def __init__(self, target: str) -> None:
        self.target = target

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, instance: object, owner: type | None = None) -> T:
        if instance is None:
            return self  # type: ignore[return-value]
        self._warn()
        value: T = getattr(instance, self.target)
        return value

    def __set__(self, instance: object, value: T) -> None:
        self._warn()
        setattr(instance, self.target, value)

    def _warn(self) -> None:
        warnings.warn(f"{self.name} is now {self.target}", DeprecationWarning, stacklevel=3)


class Synonym(Alias[T]):
    """A second name that is as good as the first."""

    def _warn(self) -> None:
        pass


def keep_module_name(package: str, former: str, present: str) -> None:
    """Let the submodule `present` be imported as `former` too. It still loads on first use."""

    def find(name: str) -> object:
        if name.startswith("__") and name != "__all__":
            raise AttributeError(name)
        module = import_module(f".{present}", package)
        if name == "__all__":
            return [each for each in vars(module) if not each.startswith("_")]
        return getattr(module, name)

    alias = sys.modules[f"{package}.{former}"] = ModuleType(f"{package}.{former}")
    vars(alias)["__getattr__"] = find
    vars(sys.modules[package]).setdefault(former, alias)
