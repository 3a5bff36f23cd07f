"""specmill init"""

import dataclasses
from pathlib import Path

import click
from msgspec.structs import replace

from specmill.cli import options
from specmill.cli.reading import read, seen_at
from specmill.cli.reporting import printable, report_findings, summary
from specmill.cli.samples import fit_recipe, report_sample
from specmill.cli.verdict import report_verdict
from specmill.diagnostics import unusable
from specmill.extract.errata import ERRATA_VERSION
from specmill.extract.folder import ERRATA_FILE, RECIPE_FILE, open_folder
from specmill.extract.layout_options import LayoutOptions
from specmill.extract.pipeline import Extraction
from specmill.extract.recipe import Recipe
from specmill.extract.recipe_files import dump_recipe, load_recipe
from specmill.extract.revision import extract_keeping_names
from specmill.output import write_files
from specmill.spec.model import Spec

# Older recipes lack this, and write their files as they always did.
NEW_LAYOUT = LayoutOptions(keep_form=True)
_NO_ERRATA = f"""\
# Corrections to the document. `specmill lint` prints entries to paste here.
- format_version: {ERRATA_VERSION}
"""


@click.command()
@click.argument("document", type=options.PATH)
@click.option(
    "--into",
    required=True,
    type=options.PATH,
    metavar="SPEC_DIR",
    help="The folder of the new spec. Its name becomes the module's.",
)
@options.hints
@options.sample
@click.option("--force", is_flag=True, help="Replace a recipe that is already there.")
def command(
    document: Path,
    into: Path,
    recipe: Path | None,
    sample: Path | None,
    force: bool,
    **hints: str | None,
) -> None:
    """Write a first recipe for DOCUMENT, and extract its spec."""
    extraction, files = start_spec(document, into, recipe, hints, sample=sample)
    existing = into / RECIPE_FILE
    if not force and existing.exists() and existing.read_bytes() != files[RECIPE_FILE]:
        if recipe is None or not recipe.samefile(existing):
            remedy = "`specmill update` takes a revised document; --force starts afresh"
            raise unusable("recipe-exists", "a recipe is already here", existing, None, remedy)
        del files[RECIPE_FILE]
    write_files(into, files)
    describe(extraction, into)
    if sample:
        report_sample(extraction.spec, sample)
    report_verdict(extraction.spec, into)


def start_spec(
    document: Path,
    into: Path,
    recipe_file: Path | None,
    hints: dict[str, str | None],
    earlier: Spec | None = None,
    sample: Path | None = None,
) -> tuple[Extraction, dict[str, bytes]]:
    """Extract, and return the files of the new spec folder."""
    recipe = load_recipe(recipe_file) if recipe_file else Recipe(layout=NEW_LAYOUT)
    given = {key: value for key, value in hints.items() if value is not None}
    if given.get("delimiter") in ("\\t", "tab"):
        given["delimiter"] = "\t"
    guessed = {key: why for key, why in recipe.guessed.items() if key not in given}
    recipe = replace(recipe, guessed=guessed, **given)
    content = read(document, recipe)
    recipe = replace(recipe, document=seen_at(document, content, into))
    if sample:
        recipe = fit_recipe(open_folder(into, recipe), content, sample)
    extraction, files = extract_keeping_names(open_folder(into, recipe), content, earlier)
    if not report_findings(extraction.diagnostics, into, strict=False, brief=True):
        raise click.exceptions.Exit(1)
    if extraction.recipe.kind != "layout" and extraction.recipe.layout == NEW_LAYOUT:
        extraction = dataclasses.replace(
            extraction, recipe=replace(extraction.recipe, layout=LayoutOptions())
        )
    files[RECIPE_FILE] = dump_recipe(extraction.recipe)
    if not (into / ERRATA_FILE).exists():
        files[ERRATA_FILE] = _NO_ERRATA.encode()
    return extraction, files


def describe(extraction: Extraction, folder: Path) -> None:
    click.echo(f"{folder}: {summary(extraction.spec)}")
    for assumption in extraction.spec.assumptions:
        click.echo(
            f"  {'guessed' if assumption.guessed else 'assumed'}: {printable(assumption.text)}"
        )
