"""specmill update"""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import click
from msgspec.structs import replace as amended

from specmill.cli import options
from specmill.cli.diff import verbose_option
from specmill.cli.package_request import request_package
from specmill.cli.planning import plan_package, write_package
from specmill.cli.project import Project, find_project
from specmill.cli.reading import read, seen_at
from specmill.cli.reporting import report, report_findings
from specmill.diagnostics import Diagnostic, InputError, unusable
from specmill.emit.change_reports import REPORTS
from specmill.emit.manifest import MANIFEST_FILE
from specmill.extract.errata import Verdict
from specmill.extract.folder import ERRATA_FILE, RECIPE_FILE, SpecFolder, open_folder
from specmill.extract.moved_pages import follow_pages
from specmill.extract.recipe import Recipe
from specmill.extract.revision import errata_without, extract_keeping_names, revised_recipe
from specmill.extract.revision_checks import misfits, worse_reading
from specmill.output import Writing, write_files
from specmill.spec.diff import diff_specs
from specmill.spec.diff.changes import is_compatible
from specmill.spec.lint import lint_spec
from specmill.spec.model import Spec
from specmill.spec.storage import load_spec


@click.command()
@click.argument("spec_dir", type=options.PATH)
@click.argument("new_document", type=options.PATH)
@click.option("--dry-run", is_flag=True, help="Show what would change, and write nothing.")
@options.report_format
@verbose_option
@options.selection
@click.option("--out", type=options.PATH, metavar="DIR", help="Regenerate the package in DIR.")
@options.package
@options.strict
@click.option(
    "--force", is_flag=True, help="Take a document that reads worse, and overwrite hand edits."
)
def command(
    spec_dir: Path,
    new_document: Path,
    dry_run: bool,
    form: str,
    verbose: bool,
    out: Path | None,
    package: str | None,
    strict: bool,
    force: bool,
    **selection: str | None,
) -> None:
    """Take a revised document: extract again, show what changed, and regenerate.

    Like diff, it exits 1 if a change is not compatible. When it exits 2, nothing was written.
    """
    folder, earlier = open_folder(spec_dir), load_spec(spec_dir)
    if folder.recipe.document is None:
        raise unusable("no-document", "this spec has no document to revise", spec_dir)
    recipe = _reselected(folder.recipe, earlier, new_document, selection)
    document = read(new_document, recipe)
    recipe = amended(recipe, document=seen_at(new_document, document, spec_dir))
    extraction, files = extract_keeping_names(replace(folder, recipe=recipe), document, earlier)

    verdicts = extraction.corrected.verdicts
    passed = report_findings(lint_spec(extraction.spec), spec_dir, strict, brief=True)
    _report_errata(verdicts, folder)
    changes = diff_specs(earlier, extraction.spec)
    # A reader that stops early, such as `head`, must not end the update as if it were done.
    with suppress(BrokenPipeError):
        click.echo(REPORTS[form](changes, verbose))
    faults = [*worse_reading(earlier, extraction.spec), *misfits(earlier, extraction.spec, recipe)]
    report(replace(fault, severity="warning" if force else "error") for fault in faults)
    if faults and not force:
        message = "nothing was written; mend the recipe, or take the document as it is with --force"
        raise InputError(Diagnostic("error", "not-updated", message))
    if not passed or any(verdict.state in ("changed", "ambiguous") for verdict in verdicts):
        raise InputError(
            Diagnostic("error", "not-updated", "mend the errors above; nothing was written")
        )

    files[RECIPE_FILE] = revised_recipe(spec_dir / RECIPE_FILE, folder.recipe, recipe)
    if fixed := [verdict for verdict in verdicts if verdict.state == "fixed"]:
        files[ERRATA_FILE] = errata_without(folder.errata.file, fixed)
    if not dry_run:
        _write(spec_dir, extraction.spec, files, out, package, force)
    if not is_compatible(changes):
        raise click.exceptions.Exit(1)


def _reselected(recipe: Recipe, earlier: Spec, path: Path, given: dict[str, str | None]) -> Recipe:
    recipe = amended(recipe, **{key: value for key, value in given.items() if value is not None})
    if not recipe.pages or given["pages"] is not None:
        return recipe
    pages = follow_pages(recipe.pages, earlier, read(path, Recipe()))
    if pages != recipe.pages:
        message = f"the tables of pages {recipe.pages} are now on pages {pages}"
        report([Diagnostic("note", "pages-moved", message, str(path))])
    return amended(recipe, pages=pages)


def _report_errata(verdicts: list[Verdict], folder: SpecFolder) -> None:
    for verdict in verdicts:
        if verdict.diagnostic and verdict.state == "fixed":
            message = "the publisher has fixed this, so the update removes the erratum"
            report(
                [
                    replace(
                        verdict.diagnostic, severity="note", code="erratum-fixed", message=message
                    )
                ]
            )
        elif verdict.diagnostic and verdict.state == "changed":
            message = "its row changed in some other way; correct or delete the erratum"
            report([replace(verdict.diagnostic, message=message)])
        elif verdict.diagnostic:
            report([verdict.diagnostic])
    if states := Counter(verdict.state for verdict in verdicts):
        applying = f"{states['applies']} still {'applies' if states['applies'] == 1 else 'apply'}"
        click.echo(
            f"{folder.path / ERRATA_FILE}: {applying}, {states['fixed']} fixed by the publisher,"
            f" {states['changed'] + states['ambiguous']} changed otherwise\n",
            err=True,
        )


def _write(
    folder: Path,
    spec: Spec,
    files: dict[str, bytes],
    out: Path | None,
    package: str | None,
    force: bool,
) -> None:
    project = find_project()
    members = _package_members(project, folder, out, package)
    if members:
        plan = plan_package(
            request_package(project, members, out, package), {folder.resolve(): spec}
        )
        outcome = write_package(plan, force, Writing(folder, files))
    else:
        write_files(folder, files)
        outcome = "No package is set up for it: run `specmill generate`, or give --out."
    click.echo(f"\n{folder}: updated\n{outcome}", err=True)


def _package_members(
    project: Project, folder: Path, out: Path | None, package: str | None
) -> list[Path]:
    """The specs of the package to regenerate; none if this spec is in no package."""
    listed = project.listed_specs()
    if folder.resolve() not in (path.resolve() for path in listed):
        return [folder] if out else []
    root = project.path(out, project.settings.out) / (package or project.settings.package)
    return listed if out or project.configured or (root / MANIFEST_FILE).exists() else []
