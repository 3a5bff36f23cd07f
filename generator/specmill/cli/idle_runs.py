"""Remembers runs that had nothing left to write, so that the same run again can be skipped.

An entry's name is a hash of the contents of the run's inputs, of specmill's code and templates,
and of the libraries' versions; times of files play no part. It holds what the run reported, and
never a file to write. `--check` does not use these entries.
"""

import hashlib
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Generic, TypeVar

from specmill import __version__
from specmill.documents.cache import Cache
from specmill.locations import PACKAGE, TEMPLATES

T = TypeVar("T")
# Each file's path and hash. The hash of an absent file is empty.
State = list[tuple[str, str]]


class IdleRun(Generic[T]):
    """A run with these `settings`, which reads the files `inputs` and all under `trees`."""

    def __init__(
        self, kind: type[T], settings: object, inputs: Iterable[Path], trees: Iterable[Path] = ()
    ) -> None:
        self._kind, self._settings = kind, settings
        self._inputs, self._trees = list(inputs), list(trees)
        self._cache = Cache.of("idle run")
        self._key = self._present_key()

    def recall(self) -> T | None:
        return self._cache.load(self._key, self._kind) if self._key else None

    def remember(self, outcome: T) -> None:
        """Unless an input has changed while the run went on."""
        if self._key and self._key == self._present_key():
            self._cache.store(self._key, outcome)
            self._cache.trim()

    def _present_key(self) -> object:
        if self._cache.folder is None or not (code := _code_version()):
            return None
        state = state_of([*self._inputs, *_files_under(self._trees)])
        return None if state is None else (code, os.getcwd(), self._settings, state)


def state_of(paths: Iterable[Path]) -> State | None:
    """None if a file cannot be read, or like a pipe, cannot be read twice."""
    state = []
    try:
        for path in paths:
            if path.is_file():
                with path.open("rb") as file:
                    state.append((str(path), hashlib.file_digest(file, "sha256").hexdigest()))
            elif path.exists():
                return None
            else:
                state.append((str(path), ""))
    except OSError:
        return None
    return state


def is_unchanged(state: State) -> bool:
    return state_of(Path(path) for path, _ in state) == state


def _files_under(trees: Iterable[Path]) -> Iterator[Path]:
    for tree in trees:
        for folder, folders, names in os.walk(tree, followlinks=True):
            folders[:] = sorted(name for name in folders if name != "__pycache__")
            yield from (Path(folder, name) for name in sorted(names))


@cache
def _code_version() -> str:
    """Nothing where the sources cannot be read."""
    built = (".so", ".pyd")
    state = state_of(p for p in _files_under([PACKAGE, TEMPLATES]) if p.suffix not in built)
    if not state:
        return ""
    return hashlib.sha256(
        repr((__version__, sys.version, state, _libraries())).encode()
    ).hexdigest()


def _libraries() -> list[str]:
    """Each one's name and version, as its metadata folder has them. To read those is slow."""
    found: list[str] = []
    for folder in sys.path:
        with suppress(OSError):
            found += sorted(
                n for n in os.listdir(folder) if n.endswith((".dist-info", ".egg-info"))
            )
    return found
