"""specmill build"""

from pathlib import Path

import click

from specmill.cli import options
from specmill.cli.build_folder import package_members, recipe_to_write, spec_name
from specmill.cli.docs import site_summary
from specmill.cli.init import describe, start_spec
from specmill.cli.package_request import request_package
from specmill.cli.planning import plan_package, write_package
from specmill.cli.project import Project, Settings, find_project, module_name
from specmill.cli.samples import report_sample
from specmill.cli.verdict import report_verdict
from specmill.diagnostics import unusable
from specmill.emit.manifest import Output
from specmill.emit.rendering import Renderer
from specmill.emit.site import render_site
from specmill.extract.folder import RECIPE_FILE
from specmill.extract.revision import earlier_spec
from specmill.output import Writing
from specmill.spec.storage import load_spec


@click.command()
@click.argument("document", type=options.PATH)
@click.option(
    "--out", required=True, type=options.PATH, metavar="DIR", help="The folder for all three."
)
@options.package
@click.option("--name", metavar="NAME", help="Name of the module; by default the document's.")
@options.only
@options.hints
@options.sample
@options.force
def command(
    document: Path,
    out: Path,
    package: str | None,
    name: str | None,
    only: frozenset[str] | None,
    recipe: Path | None,
    sample: Path | None,
    force: bool,
    **hints: str | None,
) -> None:
    """Make a spec, a package and a doc site from DOCUMENT in one step.

    They go to DIR/spec/MODULE, DIR/NAME and DIR/site. A later run starts from the recipe and
    errata that it finds there, and one for another document adds to the package.
    """
    package = package or find_project().settings.package
    if package in ("spec", "site"):
        raise unusable("package-name", f"{out / package} has another use", "--package")
    name = module_name(name) if name else spec_name(document, out / "spec")
    folder = out / "spec" / name
    kept = folder / RECIPE_FILE if recipe is None and (folder / RECIPE_FILE).exists() else None
    earlier = earlier_spec(folder)
    extraction, files = start_spec(document, folder, recipe or kept, hints, earlier, sample)
    files[RECIPE_FILE] = recipe_to_write(folder, recipe, extraction.recipe, force)

    members, revised = package_members(out, package, folder), {folder.resolve(): extraction.spec}
    request = request_package(Project(out, Settings()), members, out, package, only=only)
    plan = plan_package(request, revised)
    specs = {path.name: revised.get(path.resolve()) or load_spec(path) for path in members}
    site, pages = Output.open(out / "site"), render_site(specs, package, Renderer())
    of_site = site.writing(site.with_manifest(pages, {}), force)
    click.echo(write_package(plan, force, Writing(folder, files), of_site))
    click.echo(site_summary(site, pages))
    describe(extraction, folder)
    if sample:
        report_sample(extraction.spec, sample)
    report_verdict(extraction.spec, folder)
