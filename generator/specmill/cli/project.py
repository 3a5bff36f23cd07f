"""Defaults from `[tool.specmill]` in the nearest pyproject.toml."""

import os
import re
import tomllib
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from keyword import iskeyword
from pathlib import Path
from typing import Any

import click
import msgspec

from specmill.diagnostics import unusable
from specmill.emit.parts import parse_parts
from specmill.transaction import recover


class RecoveredPath(click.Path):
    """An argument whose folder is first rid of any write that a killed command left half done."""

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> str | bytes | os.PathLike[str]:
        path = Path(value)
        recover(path if os.path.isdir(path) else path.parent)
        return super().convert(value, param, ctx)


class Settings(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    specs: tuple[str, ...] = ("spec/*",)
    out: str = "generated"
    package: str = "formats"
    version: str = "0.1.0"
    site: str = "site"
    sources: str = ""
    templates: str = ""
    blocks: tuple[str, ...] = ()
    only: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        parse_parts(self.only)


@dataclass(frozen=True, slots=True)
class Project:
    root: Path
    settings: Settings
    configured: bool = True

    def path(self, given: Path | None, default: str) -> Path:
        return given or self.root / default

    def optional_path(self, given: Path | None, default: str) -> Path | None:
        return given or (self.root / default if default else None)

    def listed_specs(self) -> list[Path]:
        return [
            path
            for pattern in self.settings.specs
            for path in sorted(self.root.glob(pattern))
            if path.is_dir() and not path.name.startswith((".", "__"))
        ]

    def spec_folders(self, given: Sequence[Path]) -> list[Path]:
        folders = list(given) or self.listed_specs()
        if not folders:
            remedy = "name a spec's folder, or set `specs` under [tool.specmill] in pyproject.toml"
            where = ", ".join(str(self.root / pattern) for pattern in self.settings.specs)
            raise unusable("no-specs", "there is no spec here", where, None, remedy)
        for folder in folders:
            recover(folder)
        return list(dict.fromkeys(folders))

    def named_specs(self, given: Sequence[Path]) -> dict[str, Path]:
        named: dict[str, Path] = {}
        for folder in self.spec_folders(given):
            name = module_name(folder.resolve().name)
            if named.setdefault(name, folder) != folder:
                cause = f"this and {named[name]} would both be the module {name!r}"
                raise unusable("spec-name", cause, folder)
        return named


def module_name(text: str) -> str:
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    name = re.sub(r"\W+", "_", plain).strip("_").lower()
    if not name[:1].isalpha():
        return f"spec_{name}".rstrip("_")
    return f"{name}_spec" if iskeyword(name) or name == "modbus" else name


def find_project() -> Project:
    for folder in (Path.cwd(), *Path.cwd().parents):
        path = folder / "pyproject.toml"
        if not path.is_file():
            continue
        try:
            table = tomllib.loads(path.read_text("utf-8-sig")).get("tool", {}).get("specmill")
            if table is not None:
                return Project(Path(os.path.relpath(folder)), msgspec.convert(table, Settings))
        except (ValueError, msgspec.ValidationError) as error:
            raise unusable("settings-invalid", f"[tool.specmill]: {error}", path) from error
    return Project(Path(), Settings(), configured=False)
