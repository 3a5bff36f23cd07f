"""specmill generate"""

import os
from dataclasses import dataclass, replace
from pathlib import Path

import click

from specmill.cli import options
from specmill.cli.idle_runs import IdleRun, State, is_unchanged, state_of
from specmill.cli.package_request import (
    PackageRequest,
    package_summary,
    parts_remark,
    request_package,
)
from specmill.cli.project import find_project
from specmill.cli.reporting import report
from specmill.diagnostics import Diagnostic
from specmill.emit.manifest import BUILD_FILE
from specmill.emit.parts import described
from specmill.spec.storage import SPEC_FILE
from specmill.transaction import inside, recover


@click.command()
@options.spec_dirs
@click.option("--out", type=options.PATH, metavar="DIR", help="Write DIR/NAME/ and its build file.")
@options.package
@options.only
@options.blocks
@options.templates
@click.option("--check", is_flag=True, help="Write nothing; fail if the package is out of date.")
@options.force
def command(
    spec_dirs: tuple[Path, ...],
    out: Path | None,
    package: str | None,
    only: frozenset[str] | None,
    blocks: tuple[str, ...],
    templates: Path | None,
    check: bool,
    force: bool,
) -> None:
    """Generate a Python package from specs."""
    request = request_package(find_project(), spec_dirs, out, package, blocks, templates, only)
    if check:
        _check(request)
    else:
        _generate(request, force)


def _check(request: PackageRequest) -> None:
    from specmill.cli.planning import plan_package

    plan = plan_package(request)
    report(plan.findings)
    if differences := plan.output.differences(plan.files):
        lines = [f"{name} {cause}" for name, cause in differences.items()]
        if (present := plan.output.previous.parts) != plan.parts and plan.output.previous.files:
            lines.insert(0, f"it has {described(present)}, and should have {described(plan.parts)}")
        where, advice = str(request.root), "run `specmill generate`"
        report([Diagnostic("error", "out-of-date", advice, where, notes=tuple(lines))])
        raise click.exceptions.Exit(1)
    click.echo(f"{request.root / request.package}: up to date{parts_remark(plan.parts)}")


@dataclass(frozen=True, slots=True)
class _Outcome:
    """What another run reports while the package's `files` are as this one left them."""

    diagnostics: list[Diagnostic]
    summary: str
    files: State


def _generate(request: PackageRequest, force: bool) -> None:
    recover(request.root)
    run = _idle_run(request)
    if (known := run.recall()) and is_unchanged(known.files):
        # A folder may have become a link to a copy elsewhere, which a full run would refuse.
        for path in {os.path.dirname(path): path for path, _ in known.files}.values():
            inside(request.root, Path(path).relative_to(request.root).as_posix())
        report(known.diagnostics)
        click.echo(known.summary)
        return
    # The emitters take longer to import than a skipped run takes.
    from specmill.cli.planning import plan_package, write_package

    plan = plan_package(request)
    click.echo(write_package(plan, force))
    files = state_of(request.root / name for name in sorted({*plan.files, BUILD_FILE}))
    # Another command may have written here since.
    if files and not plan.output.differences(plan.files):
        summary = package_summary(request.root / request.package, len(plan.files), 0, plan.parts)
        run.remember(_Outcome([*plan.findings, *plan.notes_on_writing], summary, files))


def _idle_run(request: PackageRequest) -> IdleRun[_Outcome]:
    folders = request.folders.values()
    specs = [folder if folder.is_file() else folder / SPEC_FILE for folder in folders]
    trees = [folder / "extras" for folder in folders]
    if templates := request.templates:
        trees.append(templates)
    # The order of a set differs from one process to the next.
    settings = replace(request, parts=None), sorted(request.parts or ())
    return IdleRun(_Outcome, (settings, templates and templates.is_dir()), specs, trees)
