"""Options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from specmill.cli.project import RecoveredPath
from specmill.emit.parts import EVERYTHING, PARTS, parse_parts

Command = Callable[..., None]
PATH = RecoveredPath(path_type=Path)

spec_dirs = click.argument("spec_dirs", nargs=-1, type=PATH, metavar="[SPEC_DIR]...")
sources = click.option("--sources", type=PATH, metavar="DIR", help="Folder of the documents.")
document = click.option("--document", type=PATH, metavar="FILE", help="Read this document.")
sample = click.option(
    "--sample",
    type=PATH,
    metavar="FILE",
    help="A data file that settles what a layout leaves open.",
)
strict = click.option("--strict", is_flag=True, help="Treat warnings as errors.")
package = click.option("--package", metavar="NAME", help="Name of the generated package.")
force = click.option("--force", is_flag=True, help="Overwrite files that were edited by hand.")
templates = click.option(
    "--templates", type=PATH, metavar="DIR", help="Templates that override or add to the built-in."
)
report_format = click.option(
    "--format", "form", type=click.Choice(["text", "markdown", "json"]), default="text"
)
blocks = click.option(
    "--block",
    "blocks",
    multiple=True,
    metavar="NAME",
    help="Take only this block: Name, spec.Name, or a pattern with *. Repeatable.",
)


def _parts(_: click.Context, __: click.Parameter, words: tuple[str, ...]) -> frozenset[str] | None:
    try:
        return parse_parts(words)
    except ValueError as error:
        raise click.BadParameter(str(error)) from None


only = click.option(
    "--only",
    multiple=True,
    metavar="PART,...",
    callback=_parts,
    help=f"Take only these parts, and what they need: {', '.join(PARTS)}. Repeatable."
    f" Later runs keep the choice, until `--only {EVERYTHING}`.",
)


def _together(*decorators: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


selection = _together(
    click.option("--pages", metavar="2-7,9", help="Read only these pages of a PDF."),
    click.option("--sheet", metavar="NAME", help="Read only this sheet."),
    click.option("--section", metavar="TEXT", help="Read only under the heading with this text."),
)
hints = _together(
    click.option("--recipe", type=PATH, metavar="FILE", help="Start from this recipe."),
    selection,
    click.option(
        "--address-base",
        type=click.Choice(["0", "1", "reference"]),
        help="What the first address or byte is called; reference means 3xxxx and 4xxxx.",
    ),
    click.option(
        "--word-order",
        type=click.Choice(["high-first", "low-first"]),
        help="Which register of a longer value comes first.",
    ),
    click.option("--delimiter", metavar="C", help="The delimiter of the data files."),
    click.option("--quote", metavar="C", help="The quote character of the data files."),
)
