"""Renders the package that `generate`, `build` and `update` then write."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from specmill.cli.package_request import PackageRequest, package_summary
from specmill.cli.reporting import report
from specmill.diagnostics import Diagnostic
from specmill.emit.extras import read_extras
from specmill.emit.manifest import BUILD_FILE, Output
from specmill.emit.package import Member, open_package, render_package
from specmill.emit.parts import described
from specmill.emit.rendering import Renderer
from specmill.output import Writing, write_all
from specmill.spec.model import Spec
from specmill.spec.storage import SPEC_FILE, load_spec
from specmill.spec.subset import with_blocks


@dataclass(frozen=True, slots=True)
class Plan:
    """A package rendered but not yet written."""

    package: str
    output: Output
    files: dict[str, bytes]
    parts: frozenset[str]
    findings: list[Diagnostic]

    @property
    def notes_on_writing(self) -> list[Diagnostic]:
        if BUILD_FILE in self.files or "c" not in self.parts:
            return []
        message = f"this file is left alone, so it does not build the C path of {self.package}"
        return [Diagnostic("note", "build-file-kept", message, str(self.output.root / BUILD_FILE))]


def plan_package(request: PackageRequest, revised: Mapping[Path, Spec] | None = None) -> Plan:
    """`revised` holds specs that are not yet on disk, by their resolved folder."""
    folders = request.folders
    whole = {
        name: (revised or {}).get(folder.resolve()) or load_spec(folder)
        for name, folder in folders.items()
    }

    def member(name: str, spec: Spec) -> Member:
        # Extras are written against the whole map, so a narrowed one goes without them.
        if spec is not whole[name]:
            return Member(name, spec)
        path = folders[name] / SPEC_FILE
        is_stored = path.is_file() and folders[name].resolve() not in (revised or {})
        stored = path.read_bytes() if is_stored else b""
        return Member(name, spec, read_extras(folders[name]), stored)

    members = [member(*each) for each in with_blocks(whole, request.blocks).items()]
    output = open_package(request.root, request.package)
    parts = request.parts or output.previous.parts
    renderer = Renderer(request.templates)
    findings: list[Diagnostic] = []
    files = render_package(
        members, request.package, output, renderer, request.version, parts, findings.append
    )
    return Plan(request.package, output, files, parts, findings)


def write_package(plan: Plan, force: bool, *others: Writing) -> str:
    """Write it in one transaction with the `others`, and return a line that says so."""
    folder, writing = plan.output.root / plan.package, plan.output.writing(plan.files, force)
    write_all([*others, writing])
    report([*plan.findings, *plan.notes_on_writing])
    if plan.output.previous.files and plan.output.previous.parts != plan.parts:
        before, now = described(plan.output.previous.parts), described(plan.parts)
        message = f"the package had {before}, and now has {now}"
        report([Diagnostic("note", "parts-changed", message, str(folder))])
    changed = len(writing.files) + len(writing.remove)
    return package_summary(folder, len(plan.files), changed, plan.parts)
