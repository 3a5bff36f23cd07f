"""The package that a command's arguments and the project's settings ask for."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from specmill.cli.project import Project
from specmill.cli.reporting import counted
from specmill.emit.parts import ALL_PARTS, described, parse_parts


@dataclass(frozen=True, slots=True)
class PackageRequest:
    """`folders` are the specs by module. Without `parts`, the package keeps those that it has."""

    folders: dict[str, Path]
    root: Path
    package: str
    version: str
    blocks: tuple[str, ...]
    templates: Path | None
    parts: frozenset[str] | None


def request_package(
    project: Project,
    spec_dirs: Sequence[Path],
    out: Path | None,
    package: str | None,
    blocks: tuple[str, ...] = (),
    templates: Path | None = None,
    only: frozenset[str] | None = None,
) -> PackageRequest:
    settings = project.settings
    return PackageRequest(
        project.named_specs(spec_dirs),
        project.path(out, settings.out),
        package or settings.package,
        settings.version,
        blocks or settings.blocks,
        project.optional_path(templates, settings.templates),
        only or parse_parts(settings.only),
    )


def package_summary(folder: Path, files: int, changed: int, parts: frozenset[str]) -> str:
    return f"{folder}: {counted(files, 'file')}, {changed:,} changed{parts_remark(parts)}"


def parts_remark(parts: frozenset[str]) -> str:
    return "" if parts == ALL_PARTS else f" ({described(parts)})"
