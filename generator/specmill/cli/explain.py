"""specmill explain"""

import difflib

import click

from specmill.codes import PACKAGE_CODES, SPECMILL_CODES, read_groups


@click.command()
@click.argument("code")
def command(code: str) -> None:
    """Say what a diagnostic code means, and what to do.

    CODE is the word in brackets in a message of specmill or of a generated package.
    """
    groups = [*read_groups(SPECMILL_CODES), *read_groups(PACKAGE_CODES)]
    found = [(group.title, group.codes[code]) for group in groups if code in group.codes]
    if not found:
        near = difflib.get_close_matches(code, {each for group in groups for each in group.codes})
        hint = f"Did you mean {' or '.join(near)}?" if near else "A spec may add codes of its own."
        raise click.UsageError(f"There is no code {code!r}. {hint}")
    for title, meaning in found:
        text = click.wrap_text(meaning.text, initial_indent="  ", subsequent_indent="  ")
        click.echo(f"{code} ({meaning.level}). {title}\n{text}")
