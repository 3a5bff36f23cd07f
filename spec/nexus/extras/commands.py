"""The commands of the Nexus. Their work loads when one is run."""

import argparse
from importlib import import_module

from ..runtime import (
    Catalog,
    Commands,
    add_connection,
    add_primary,
    add_variant,
    positive_count,
)
from ._arguments import METER_COMMANDS, add_parser

# The members of Log, which would take longer to import than most commands take to run.
LOGS = (
    "historical-1",
    "historical-2",
    "limit-trigger",
    "limit-snapshot",
    "digital-input",
    "digital-input-snapshot",
    "digital-output",
    "digital-output-snapshot",
    "flicker",
    "waveform-trigger",
    "system-event",
    "waveform-samples",
    "power-quality",
    "reset",
)
_DEVICE = __name__.split(".")[-2]


def add_commands(commands: Commands, catalog: Catalog) -> None:
    def add(name: str, summary: str) -> argparse.ArgumentParser:
        # A package may hold two revisions of this spec.
        free_name = f"{name}-{_DEVICE}" if name in commands.choices else name
        parser = add_parser(commands, free_name, summary)
        parser.set_defaults(run=lambda arguments: _run(arguments, catalog))
        if name != "decode-log":
            parser.add_argument("device", choices=[_DEVICE], metavar="DEVICE", help="%(choices)s")
        return parser

    _download(add("download", "download a log from a Nexus meter"))
    _decode_log(add("decode-log", "decode a saved download, without the meter"))
    for name, (summary, add_arguments) in METER_COMMANDS.items():
        add_arguments(add(name, summary))


def _run(arguments: argparse.Namespace, catalog: Catalog) -> int:
    """A parser's default `work` names a module and a function in it."""
    from ..runtime import load_device, reported

    device = load_device(_DEVICE, arguments.variant, catalog)
    module, function = arguments.work.split(".")
    work = getattr(import_module(f".{module}", __package__), function)
    return reported(lambda: work(device, arguments))


def _download(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(work="_log_commands.download")
    parser.add_argument("log", choices=LOGS, metavar="LOG", help="%(choices)s")
    add_connection(parser)
    how = parser.add_argument_group("download")
    how.add_argument("--newest", type=positive_count, metavar="N", help="only the last N records")
    how.add_argument(
        "--method",
        choices=("repeated", "auto-increment", "window"),
        help="default: the first of these that works",
    )
    how.add_argument(
        "--no-pause", dest="pause", action="store_false", help="let the meter go on recording"
    )
    how.add_argument(
        "--tries",
        type=positive_count,
        default=10,
        metavar="N",
        help="failures in a row before giving up (default: %(default)s)",
    )
    how.add_argument(
        "--progress",
        action=argparse.BooleanOptionalAction,
        help="show a progress bar (default: on a terminal)",
    )
    raw = _add_output(parser).add_mutually_exclusive_group()
    raw.add_argument(
        "--raw", metavar="FILE", help="save the download for decode-log (default: OUT.raw.json)"
    )
    raw.add_argument("--no-raw", action="store_true", help="do not save it")


def _decode_log(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(work="_log_commands.decode_log")
    parser.add_argument("file", metavar="FILE", help="what download saved")
    add_variant(parser)
    _add_output(parser)


def _add_output(parser: argparse.ArgumentParser) -> "argparse._ArgumentGroup":
    output = parser.add_argument_group("output")
    output.add_argument(
        "--to",
        choices=("jsonl", "csv", "xlsx", "parquet", "comtrade"),
        help="default: by --out, or jsonl",
    )
    output.add_argument(
        "--out", metavar="FILE", help="default: standard output; for comtrade, a folder"
    )
    add_primary(output)
    output.add_argument(
        "--line-frequency",
        type=int,
        choices=(50, 60),
        help="of waveforms (default: by the full-scale frequency)",
    )
    return output
