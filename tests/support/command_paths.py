"""Compares what the file commands print on the C and Python paths, for the tests and the fuzzer."""

import argparse
import io
import json
import re
import sys
from functools import cache
from importlib import import_module
from types import SimpleNamespace
from unittest import mock

from tests.support.file_paths import damaged
from tests.support.formats import FILES, formats_package
from tests.support.random_formats import RandomFormat
from tests.support.text_paths import python_path

ODD_TOKENS = (
    *(
        "null",
        "true",
        "0",
        "-0",
        "-0.0",
        "7",
        "1.50",
        "1e2",
        "01",
        "1.",
        "-",
        "NaN",
        "9" * 19,
        "[]",
    ),
    *('""', '"7"', '" a"', '"a,b"', '"\\u00e9"', '"é"', '"a\\nb"', '"\\""', '"********"', "{}"),
    *('"2024-02-30"', '"0000-00-00"', '"2024-02-29T01:02:00"', '"24:00:00"', '"PT15M"', '"a'),
)
_SHIPPED = ("va_mass_list", "mv90", "cmep", "ca_vee")
_VALUE = re.compile(r'(?<=": )(?:"(?:[^"\\]|\\.)*"|[^\[{,}\]]+)')
_MEMBER = re.compile(r', "\w+": (?:"(?:[^"\\]|\\.)*"|[^\[{,}\]]+)')


def _runtime(format, module):
    """A module of the copy of the runtime that this format belongs to."""
    return import_module(f"{type(format).__module__.rpartition('.files.')[0]}.{module}")


@cache
def _parser(files):
    parser = argparse.ArgumentParser()
    catalog = SimpleNamespace(formats=("it",), load=lambda name: parser)
    files.add_commands(parser.add_subparsers(), catalog)
    return parser


def run(format, words, content):
    """The status, output and messages of a command that reads `content` as standard input."""
    parser = _parser(_runtime(format, "commands.files"))
    parser.FORMAT = format
    name, *options = words.split()
    arguments = parser.parse_args([name, "it", "-", *options])
    stdin, out, err = (io.TextIOWrapper(io.BytesIO(data), "utf-8") for data in (content, b"", b""))
    with mock.patch.multiple(sys, stdin=stdin, stdout=out, stderr=err):
        try:
            status = arguments.run(arguments)
        except _runtime(format, "commands").CommandError as error:
            status = str(error)
    out.flush()
    err.flush()
    return status, out.buffer.getvalue(), err.buffer.getvalue().decode()


def compare(format, *jobs):
    """Each job is a command and its input. Returns their outcomes."""
    forget_codecs = _runtime(format, "text.line_codecs")._line_codec.cache_clear
    native = [run(format, *job) for job in jobs]
    forget_codecs()
    try:
        with python_path():
            for job, found in zip(jobs, native, strict=True):
                expected = run(format, *job)
                assert found == expected, (job, found, expected, format)
    finally:
        forget_codecs()
    return native


def _edited(rng, line):
    """As a person or another program might leave it."""
    kind = rng.randrange(6)
    if kind == 0:
        return json.dumps(json.loads(line), sort_keys=True, separators=(",", ":"))
    if kind == 1:
        at = rng.randrange(len(line))
        return (
            line[:at] + rng.choice(["", " ", ",", "}", "]", "\t"]) + line[at + rng.randrange(2) :]
        )
    found = rng.choice([*(_MEMBER if kind < 4 else _VALUE).finditer(line)] or [_VALUE.search(line)])
    new = ["", found[0] * 2][kind - 2] if kind < 4 else rng.choice(ODD_TOKENS)
    return line[: found.start()] + new + line[found.end() :]


def compare_random_format(rng):
    maker = RandomFormat(rng)
    return compare_commands(rng, maker.format, maker.file())


def compare_known_format(rng):
    """A shipped format or one of the mechanisms, with lines repeated so that they make runs."""
    name = rng.choice([*FILES, *_SHIPPED])
    if name in FILES:
        module, content = getattr(formats_package(), name), FILES[name]
    else:
        module = import_module(f"meterformats.{name}")
        module.write(module.sample(3, seed=rng.randrange(1000)), file := io.BytesIO())
        content = file.getvalue()
    format = import_module(f"{module.__name__}.files").FORMAT
    lines = [content] if format.is_framed else content.splitlines(keepends=True)[:40]
    content = b"".join(line * rng.choice([1, 1, 2, 4]) for line in lines) * rng.choice([1, 2])
    return compare_commands(rng, format, damaged(rng, content, rng.randrange(3)))


def compare_commands(rng, format, content):
    """Returns how many records were printed, and how many encoded."""
    shown = rng.choice(["", "--show-secrets"])
    chosen = rng.choice(["", "", "--record A"])
    tables = ["csv", "csv", "parquet"]
    reading = ["decode --show-secrets", f"decode --to {rng.choice(tables)} {shown} {chosen}"]
    reading += ["validate", *[f"decode {chosen}"] * (not shown)]
    with mock.patch.object(
        _runtime(format, "rows.parquet"), "BATCH_CELLS", rng.choice([100, 10_000])
    ):
        printed = compare(format, *((words, content) for words in reading))[0][1]
    lines = printed.decode().splitlines()
    edited = [_edited(rng, line) if rng.random() < 0.15 else line for line in lines]
    inputs = ["\n".join([*rows, ""]).encode() for rows in (lines, edited)]
    encoded = compare(format, *((f"encode {rng.choice(['', '', '--strict'])}", i) for i in inputs))
    return len(lines), len(lines) if encoded[0][0] == 0 else 0
