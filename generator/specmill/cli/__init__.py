"""The `specmill` command. Each subcommand is the function `command` in a module of its name."""

import os
import sys
from importlib import import_module
from typing import Any

import click

from specmill import __version__
from specmill.cli.console import tolerate_any_text
from specmill.cli.reporting import report
from specmill.diagnostics import Diagnostic, InputError

_COMMANDS = (
    "build",
    "init",
    "extract",
    "lint",
    "review",
    "verify",
    "generate",
    "docs",
    "update",
    "diff",
    "export",
    "schema",
    "explain",
)


class _Commands(click.Group):
    """Imports a command only to run it, since the document readers are slow to load."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(f"specmill.cli.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        tolerate_any_text()
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            # Click would exit 1, which for `update` means that the update was made.
            click.echo("Interrupted.", err=True)
            ctx.exit(130)
        except InputError as error:
            report(error.diagnostics)
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(0)
        except OSError as error:
            report([Diagnostic("error", "io", error.strerror or str(error), error.filename or "")])
        raise click.exceptions.Exit(2)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Exit status: 0 fine; 1 findings; 2 unusable input or arguments.",
)
@click.version_option(__version__, prog_name="specmill")
def main() -> None:
    """Turn the tables in a specification document into code."""
