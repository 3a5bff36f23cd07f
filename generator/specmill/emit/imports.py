"""Finds a module's relative imports, without parsing it: extras may be for a newer Python."""

import re
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import NamedTuple

_RELATIVE_IMPORT = re.compile(
    r"^([ \t]*)from (\.+)([\w.]*) import (\((?:#.*|[^)#])*\)|(?:\\\n|.)*)", re.MULTILINE
)
_NAME = re.compile(r"#.*|(\w+|\*)(?:\s+as\s+(\w+))?")


class Import(NamedTuple):
    """`target` is the path of the name from the top of the package; `alias` is what it is bound to.

    One that is `nested` stands in a function or under a condition.
    """

    target: tuple[str, ...]
    alias: str
    nested: bool
    line: int


def imports_of(path: str, source: str) -> Iterator[Import]:
    """`path` is within the package."""
    folder = PurePosixPath(path).parent.parts
    line, counted = 1, 0
    for match in _RELATIVE_IMPORT.finditer(source):
        indent, dots, module, names = match.groups()
        line, counted = line + source.count("\n", counted, match.start()), match.start()
        home = (*folder[: len(folder) - len(dots) + 1], *filter(None, module.split(".")))
        for name, alias in _NAME.findall(names):
            if name:
                yield Import((*home, name), alias or name, bool(indent), line)
