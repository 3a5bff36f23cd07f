"""A spec's extras: what each module exports and imports, and which part it belongs to."""

import ast
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from specmill.diagnostics import Diagnostic, Place, unusable
from specmill.emit.imports import Import
from specmill.emit.parts import with_needs
from specmill.emit.public_runtime import resolved_imports
from specmill.emit.runtime_files import FOLDER
from specmill.spec.check import is_identifier

# The spec's name and the module's.
Key = tuple[str, str]

_RUNTIME_PARTS = {"modbus": "client", "columns": "columns", "commands": "commands"}
# A module that needs several parts belongs to the first of them here, and brings the others.
_RANKS = ("commands", "client", "columns", "codecs")


@dataclass(frozen=True, slots=True)
class Extra:
    """A module or package at the top of `extras/`. `files` are by their path in the package."""

    spec: str
    name: str
    files: dict[str, str]
    imports: list[Import]
    exported: list[str]

    @property
    def key(self) -> Key:
        return self.spec, self.name

    @property
    def is_public(self) -> bool:
        return not self.name.startswith("_")

    @property
    def own_needs(self) -> set[str]:
        """The parts that it uses itself."""
        needs = {"codecs", *(["commands"] if self.name == "commands" else [])}
        for top, *rest in (each.target for each in self.imports):
            if top == "modbus":
                needs.add("client")
            elif top == FOLDER and rest and rest[0] in _RUNTIME_PARTS:
                needs.add(_RUNTIME_PARTS[rest[0]])
            elif rest[-1:] == ["read_columns"]:
                needs.add("columns")
        if any(re.search(r"\w\.read_columns\(", text) for text in self.files.values()):
            needs.add("columns")
        return needs


def read_extras(folder: Path) -> dict[str, str]:
    extras = {}
    for path in sorted((folder / "extras").rglob("*")):
        name = path.relative_to(folder / "extras")
        if path.is_file() and not any(p.startswith((".", "__pycache__")) for p in name.parts):
            try:
                extras[name.as_posix()] = path.read_text(encoding="utf-8")
            except (OSError, UnicodeDecodeError) as error:
                raise unusable(
                    "extras-invalid", f"cannot read it as text: {error}", path
                ) from error
    return extras


def extra_modules(spec: str, files: Mapping[str, str], has_public_runtime: bool) -> list[Extra]:
    """`files` are by their path in `extras/`."""
    extras = []
    for name in sorted({_module_of(path) for path in files if path.endswith(".py")}):
        own = {path: text for path, text in files.items() if _module_of(path) == name}
        imports: list[Import] = []
        for path, text in own.items():
            shown_as = f"{spec}/extras/{path}"
            imports += resolved_imports(f"{spec}/{path}", text, shown_as, has_public_runtime)
        exported = [] if name.startswith("_") else _exported(spec, name, own)
        placed = {f"{spec}/{path}": text for path, text in own.items()}
        extras.append(Extra(spec, name, placed, imports, exported))
    return extras


def _module_of(path: str) -> str:
    return path.split("/")[0].removesuffix(".py")


def _exported(spec: str, module: str, files: Mapping[str, str]) -> list[str]:
    """The `__all__` of an extra module, read without running it."""
    path = f"{module}.py" if f"{module}.py" in files else f"{module}/__init__.py"
    try:
        for statement in ast.parse(files.get(path, "")).body:
            match statement:
                case ast.Assign(targets=[ast.Name(id="__all__")], value=value):
                    return [name for name in ast.literal_eval(value) if is_identifier(name)]
                case _:
                    pass
    except (SyntaxError, ValueError, TypeError) as error:
        place = Place(getattr(error, "lineno", None) or 1)
        raise unusable("extras-invalid", str(error), f"{spec}/extras/{path}", place) from error
    return []


def choose_extras(
    extras: list[Extra], chosen: frozenset[str], hooks: Iterable[str]
) -> tuple[frozenset[str], dict[Key, str]]:
    """The parts to generate, and the part that each extra to leave out belongs to.

    An extra is taken with its part, and brings the parts that it needs. So are the `hooks`, which
    generated code imports.
    """
    needs = _needs(extras)
    homes = {key: min(parts, key=_RANKS.index) for key, parts in needs.items()}
    parts = chosen.union(*(needs[key] for key in needs if key[1] in hooks))
    for rank in _RANKS:
        if rank in (parts := with_needs(parts)):
            parts = parts.union(*(needs[key] for key, home in homes.items() if home == rank))
    return parts, {key: home for key, home in homes.items() if home not in parts}


def _needs(extras: list[Extra]) -> dict[Key, set[str]]:
    """The parts that each extra uses, itself or through others."""
    owners = {(each.spec, name): each.key for each in extras for name in each.exported}
    owners |= {each.key: each.key for each in extras}
    used = {
        each.key: {owners[name] for name in _names_used(each) if name in owners} for each in extras
    }
    needs = {each.key: each.own_needs for each in extras}
    while True:
        wider = {key: needs[key].union(*(needs[other] for other in used[key])) for key in needs}
        if wider == needs:
            return needs
        needs = wider


def _names_used(extra: Extra) -> Iterator[Key]:
    for found in extra.imports:
        spec, *rest = found.target
        if rest:
            yield spec, rest[0]
        else:
            for text in extra.files.values():
                yield from ((spec, name) for name in re.findall(rf"\b{spec}\.(\w+)", text))


def exports_of(extra: Extra) -> dict[str, str]:
    """What it adds to the names of its spec, each with its relative module."""
    if not extra.is_public:
        return {}
    return {extra.name: "."} | dict.fromkeys(extra.exported, f".{extra.name}")


def hidden_names(extras: list[Extra], generated: Mapping[str, str]) -> Iterator[Diagnostic]:
    """A warning for each name of one spec that an extra takes over. The last extra wins."""
    homes = dict(generated)
    for extra in extras:
        passed_on = {each.target for each in extra.imports if each.alias == each.target[-1]}
        for name, home in exports_of(extra).items():
            earlier = homes.get(name, ".")
            if earlier != "." and (extra.spec, *earlier[1:].split("."), name) not in passed_on:
                yield Diagnostic(
                    "warning",
                    "extras-hide-name",
                    f"this module's {name} hides {extra.spec}{earlier}.{name}",
                    f"{extra.spec}/extras/{extra.name}",
                    notes=("rename one of the two, unless this is meant to replace the other",),
                )
            homes[name] = home
