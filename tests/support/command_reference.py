"""Writes docs/commands.md from the commands' own help. `make regen` runs it."""

from pathlib import Path

import click

from specmill.cli import main
from specmill.cli.idle_runs import IdleRun
from tests.support.shared import ROOT

PAGE = ROOT / "docs/commands.md"
WIDTH = 100  # Fixed, so that the page does not depend on the terminal.
HEAD = """\
# Commands

The help of each `specmill` command. `make regen` writes this page from the code. A generated
package has commands of its own, which `python -m PACKAGE --help` lists.
"""


def reference():
    root = click.Context(main, info_name="specmill", terminal_width=WIDTH, **main.context_settings)
    sections = [HEAD, f"```text\n{main.get_help(root)}\n```\n"]
    for name in main.list_commands(root):
        command = main.get_command(root, name)
        context = click.Context(command, parent=root, info_name=name)
        sections.append(f"## {name}\n\n```text\n{command.get_help(context)}\n```\n")
    return "\n".join(sections)


if __name__ == "__main__":
    # Importing every command takes longer than the rest of an idle `make regen`.
    run = IdleRun(bool, "command reference", [Path(__file__), PAGE])
    if not run.recall():
        PAGE.write_text(reference(), encoding="utf-8", newline="\n")
        run.remember(True)
