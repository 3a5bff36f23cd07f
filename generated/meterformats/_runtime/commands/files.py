"""The commands for file formats: decode, encode, validate and sample."""

import argparse
import json
import os
import sys
from collections import Counter, deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from ..files.format import Format, Options, refuse_errors
from ..files.json_records import JsonRecords
from ..files.plain_records import columns_of
from ..files.sources import opened
from ..problems import DataError, EncodeError, Problem
from ..rows import KINDS, OutputError, kind_of, writing_rows
from ..rows.records import RecordRows
from . import Catalog, CommandError, Commands
from .progress import QUIET_SECONDS, Bar, Watched

_LINE_ENDS = {"crlf": "\r\n", "lf": "\n", "none": ""}
# After these the rest of a file is missing or unread, and after a miscount it may be.
_CUT_SHORT = ("truncated", "missing-record", "line-too-long")
_MISCOUNTED = ("count", "total")
_Run = Callable[[Format[Any], Options, argparse.Namespace], int]


def add_commands(commands: Commands, catalog: Catalog) -> None:
    def add(run: _Run, *, reads: str = "", writes: bool = False) -> argparse.ArgumentParser:
        name = run.__name__.lstrip("_")
        parser = commands.add_parser(name, help=_HELP[name], description=_HELP[name])
        parser.set_defaults(run=partial(_run, run, catalog), line_end=None)
        names = ", ".join(catalog.formats)
        parser.add_argument("format", metavar="FORMAT", choices=catalog.formats, help=names)
        if reads:
            parser.add_argument("file", metavar=reads, help="a path, or - for standard input")
        _add_dialect(parser, writes)
        return parser

    decode = add(_decode, reads="FILE")
    decode.add_argument("--to", choices=KINDS, help="default: by the name of --out, or jsonl")
    decode.add_argument("--out", metavar="FILE", help="default: standard output")
    decode.add_argument("--record", metavar="TYPE", help="only the records of this type")
    decode.add_argument("--show-secrets", action="store_true", help="do not mask passwords")
    encode = add(_encode, reads="FILE.jsonl", writes=True)
    encode.add_argument("--strict", action="store_true", help="refuse a record that breaks a rule")
    validate = add(_validate, reads="FILE")
    validate.add_argument("--json", action="store_true", help="print one JSON object a problem")
    validate.add_argument("--strict", action="store_true", help="exit 1 on a warning too")
    sample = add(_sample, writes=True)
    sample.add_argument("--count", type=int, default=10, metavar="N", help="default: 10")
    sample.add_argument("--seed", type=int, default=0, metavar="S", help="default: 0")


_HELP = {
    "decode": "print the records of a file",
    "encode": "write a file from the JSON Lines that decode prints",
    "validate": "list all that is wrong with a file",
    "sample": "write a valid file of invented records",
}


def _add_dialect(parser: argparse.ArgumentParser, writes: bool) -> None:
    group = parser.add_argument_group("if the file departs from its standard")
    group.add_argument("--encoding", metavar="NAME", help="such as utf-8, cp1252 or cp850")
    group.add_argument("--delimiter", metavar="C", help=r"\t is a tab")
    group.add_argument("--year-pivot", type=int, metavar="YY", help="years below it are 20YY")
    if writes:
        group.add_argument("--line-end", choices=_LINE_ENDS)
        parser.add_argument("--out", metavar="FILE", help="default: standard output")


def _run(run: _Run, catalog: Catalog, arguments: argparse.Namespace) -> int:
    try:
        options = Options(
            encoding=arguments.encoding,
            delimiter=arguments.delimiter and arguments.delimiter.replace(r"\t", "\t"),
            year_pivot=arguments.year_pivot,
            line_end=_LINE_ENDS.get(arguments.line_end),
        )
        return run(catalog.load(f"{arguments.format}.files").FORMAT, options, arguments)
    except DataError as error:
        print(_located(getattr(arguments, "file", "sample"), error.problem), file=sys.stderr)
        return 1
    except (OutputError, ValueError) as error:
        raise CommandError(error) from error


def _decode(format: Format[Any], options: Options, arguments: argparse.Namespace) -> int:
    types = [cls for cls in format.records if arguments.record in (None, cls.__name__)]
    if not types:
        known = ", ".join(cls.__name__ for cls in format.records)
        raise CommandError(f"there is no record type {arguments.record!r}; choose from {known}")
    _refuse_overwriting(arguments)
    kind = arguments.to or kind_of(arguments.out)
    if kind == "parquet":
        # pyarrow imports numpy, whose idle threads would spin on every core.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # How often an XML element repeats is not known beforehand.
    columns = None if hasattr(types[0], "_tag") else columns_of(types)
    seen: Counter[str] = Counter()
    cuts: deque[Problem] = deque(maxlen=1)
    has_old = _holds_data(arguments.out)

    out, reveal = None if arguments.out == "-" else arguments.out, arguments.show_secrets

    def report(problem: Problem) -> None:
        seen[problem.severity] += 1
        if problem.severity == "error" and problem.code in _CUT_SHORT + _MISCOUNTED * has_old:
            cuts.append(problem)
        bar.erase()
        print(_located(arguments.file, problem), file=sys.stderr)

    with (
        _watched(arguments) as (stream, bar),
        writing_rows(kind, out, columns=columns, reveal=reveal) as writer,
    ):
        rows = RecordRows(writer, types)
        options = replace(options, on_guess=report)
        for item in format.print(stream, options, rows if rows.takes_printed else None):
            if isinstance(item, Problem):
                report(item)
            else:
                rows.add(item)
        rows.finish()
        if not rows.count and (out or not seen["error"]):
            found = f"none; {out} is not written" if out else "none"
            raise DataError(Problem("empty", "", found, "a good record"))
        if cuts and out and (has_old or not os.path.exists(out)):
            found = f"only part of one; {out} is not written"
            raise DataError(Problem(cuts[0].code, "", found, "a whole file"))
    return 1 if seen["error"] else 0


def _encode(format: Format[Any], options: Options, arguments: argparse.Namespace) -> int:
    _refuse_overwriting(arguments)

    def warn(problem: Problem) -> None:
        if arguments.strict:
            refuse_errors(problem)
        bar.erase()
        warning = replace(problem, line=records.number, severity="warning")
        print(_located(arguments.file, warning), file=sys.stderr)

    empty = Problem("empty", "", f"none; {arguments.out} is not replaced", "a record")
    with _watched(arguments) as (stream, bar):
        records = JsonRecords(format.records, stream, empty if _holds_data(arguments.out) else None)
        try:
            format.write(records, arguments.out or "-", replace(options, on_breach=warn))
        except EncodeError as error:
            raise EncodeError(replace(error.problem, line=records.number)) from None
    return 0


def _validate(format: Format[Any], options: Options, arguments: argparse.Namespace) -> int:
    counts: Counter[str] = Counter()
    name, encoding = arguments.file, sys.stdout.encoding
    with _watched(arguments) as (stream, bar):
        for problem in format.problems(stream, options):
            counts[problem.severity] += 1
            text = json.dumps(asdict(problem)) if arguments.json else _located(name, problem)
            bar.erase()
            # A value may hold a character that the terminal cannot show.
            print(text.encode(encoding, "backslashreplace").decode(encoding))
    sys.stdout.flush()
    tally = [f"{count:,} {word}{'s' * (count > 1)}" for word, count in sorted(counts.items())]
    print(f"{name}: {', '.join(tally) or 'valid'}", file=sys.stderr)
    return 1 if counts["error"] or (arguments.strict and counts) else 0


def _sample(format: Format[Any], options: Options, arguments: argparse.Namespace) -> int:
    def counted(records: Iterator[object]) -> Iterator[object]:
        for done, record in enumerate(records):
            bar.draw(done, arguments.count)
            yield record

    with _bar(arguments, "sample", unit="records") as bar:
        records = counted(format.sample(arguments.count, arguments.seed))
        format.write(records, arguments.out or "-", options)
    return 0


@contextmanager
def _watched(arguments: argparse.Namespace) -> Iterator[tuple[Any, Bar]]:
    """The input, and the bar that shows how much of it has been read."""
    with opened(arguments.file) as stream, _bar(arguments, "read") as bar:
        yield Watched(stream, bar), bar


@contextmanager
def _bar(arguments: argparse.Namespace, title: str, unit: str = "") -> Iterator[Bar]:
    # Records that go to the terminal are progress enough, and a bar would run through them.
    prints_records = getattr(arguments, "out", "") in (None, "-") and sys.stdout.isatty()
    bar = Bar(title, shown=False if prints_records else None, delay=QUIET_SECONDS, unit=unit)
    try:
        yield bar
    finally:
        bar.erase()


def _holds_data(path: str | None) -> bool:
    return bool(path and path != "-" and os.path.isfile(path) and os.path.getsize(path))


def _refuse_overwriting(arguments: argparse.Namespace) -> None:
    if not _holds_data(arguments.out):
        return
    with suppress(OSError, ValueError):  # A source that cannot be opened is reported later.
        source = os.stat(sys.stdin.fileno() if arguments.file == "-" else arguments.file)
        if os.path.samestat(source, os.stat(arguments.out)):
            raise CommandError(f"{arguments.out} is the input; give --out another file")


def _located(file: str, problem: Problem) -> str:
    return f"{file}: {problem.severity}[{problem.code}]: {problem}"
