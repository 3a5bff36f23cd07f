"""Chooses the files of the runtime that a package imports."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from specmill.emit.imports import Import, imports_of
from specmill.locations import PACKAGE

RUNTIME = PACKAGE / "runtime"
FOLDER = "_runtime"
_LOCAL_INCLUDE = re.compile(r'^#\s*include "([^"]+)"', re.MULTILINE)
# The codecs import these only within a function that serves the part named.
_OPTIONAL = {RUNTIME / "binary/plans.py": "c", RUNTIME / "binary/parsing.py": "commands"}


@dataclass(frozen=True, slots=True)
class Runtime:
    """By path within the package: each file's text, and the part of each that is left out."""

    files: dict[str, str]
    left_out: dict[str, str]


def needed_runtime(imports: Iterable[Import], parts: frozenset[str]) -> Runtime:
    """Follow the `imports` of the package's other modules."""
    files: dict[str, str] = {}
    left_out: dict[str, str] = {}
    pending = [path for each in imports for path in _imported_files(each)]
    seen: set[Path] = set()
    while pending:
        path = pending.pop()
        if path in seen or (path.suffix == ".c" and "c" not in parts):
            continue
        seen.add(path)
        text = files[_name_of(path)] = path.read_text(encoding="utf-8")
        for needed, is_nested in _dependencies(path, text):
            if is_nested and needed in _OPTIONAL and _OPTIONAL[needed] not in parts:
                left_out[_name_of(needed)] = _OPTIONAL[needed]
            else:
                pending.append(needed)
    return Runtime(files, {name: part for name, part in left_out.items() if name not in files})


def extensions(files: Iterable[str]) -> dict[str, list[str]]:
    """The C sources among `files`, by the name of the folder and extension that they make."""
    found: dict[str, list[str]] = {}
    for name in sorted(files):
        if match := re.fullmatch(rf"{FOLDER}/native/(\w+)/\w+\.c", name):
            found.setdefault(match[1], []).append(name)
    return found


def _name_of(path: Path) -> str:
    return f"{FOLDER}/{path.relative_to(RUNTIME).as_posix()}"


def _dependencies(path: Path, text: str) -> Iterator[tuple[Path, bool]]:
    """Each file that this one needs, and whether its import is nested."""
    if path.suffix in (".c", ".h"):
        for header in _LOCAL_INCLUDE.findall(text):
            if (included := (path.parent / header).resolve()).is_file():
                yield included, False
    else:
        for found in imports_of(_name_of(path), text):
            yield from ((needed, found.nested) for needed in _imported_files(found))


def _imported_files(found: Import) -> list[Path]:
    return _module_files(found.target[1:]) if found.target[0] == FOLDER else []


@cache
def _module_files(steps: tuple[str, ...]) -> list[Path]:
    files: list[Path] = []
    for depth in range(len(steps) + 1):
        stem = RUNTIME.joinpath(*steps[:depth])
        candidates = (stem / "__init__.py", stem.with_suffix(".py"), stem.with_suffix(".pyi"))
        files += (path for path in candidates if path.is_file())
        if stem.parent.name == "native" and stem.with_suffix(".pyi").is_file():
            files += sorted(stem.with_name(stem.name.removeprefix("_")).glob("*.c"))
    return files
