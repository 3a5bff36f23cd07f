"""Compares what the file commands print on the C and Python paths, for the tests and the fuzzer."""

import argparse
import io
import json
import re
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from types import SimpleNamespace
from unittest import mock

from specmill.runtime import commands
from specmill.runtime.commands import files
from specmill.runtime.rows import parquet
from specmill.runtime.text.line_codecs import _line_codec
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
_VALUE = re.compile(r'(?<=": )(?:"(?:[^"\\]|\\.)*"|[^\[{,}\]]+)')
_MEMBER = re.compile(r', "\w+": (?:"(?:[^"\\]|\\.)*"|[^\[{,}\]]+)')


@dataclass(frozen=True, slots=True)
class _Catalog(commands.Catalog):
    def load(self, name):
        return _LOADED


_LOADED = SimpleNamespace(FORMAT=None)


@cache
def _parser():
    parser = argparse.ArgumentParser()
    files.add_commands(parser.add_subparsers(), _Catalog("", ("it",), ()))
    return parser


def run(format, words, content):
    """The status, output and messages of a command that reads `content` as standard input."""
    _LOADED.FORMAT = format
    name, *options = words.split()
    arguments = _parser().parse_args([name, "it", "-", *options])
    stdin, stdout, stderr = (
        io.TextIOWrapper(io.BytesIO(data), "utf-8") for data in (content, b"", b"")
    )
    with mock.patch.multiple(sys, stdin=stdin, stdout=stdout, stderr=stderr):
        try:
            status = arguments.run(arguments)
        except commands.CommandError as error:
            status = str(error)
    stdout.flush()
    stderr.flush()
    return status, stdout.buffer.getvalue(), stderr.buffer.getvalue().decode()


@contextmanager
def _fresh_codecs():
    _line_codec.cache_clear()
    yield
    _line_codec.cache_clear()


def compare(format, *jobs):
    """Each job is a command and its input. Returns their outcomes."""
    native = [run(format, *job) for job in jobs]
    with python_path(), _fresh_codecs():
        for job, found in zip(jobs, native, strict=True):
            expected = run(format, *job)
            assert found == expected, (job, found, expected, [c._layout for c in format.records])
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
    found = rng.choice([*(_MEMBER if kind < 4 else _VALUE).finditer(line)])
    new = ["", found[0] * 2][kind - 2] if kind < 4 else rng.choice(ODD_TOKENS)
    return line[: found.start()] + new + line[found.end() :]


def compare_commands(rng):
    """Try one random format and file. Returns how many records were printed, and encoded."""
    maker = RandomFormat(rng)
    format, content = maker.format, maker.file()
    shown = rng.choice(["", "--show-secrets"])
    chosen = rng.choice(["", "", "--record A"])
    tables = ["csv", "csv", "parquet"]
    reading = ["decode --show-secrets", f"decode --to {rng.choice(tables)} {shown} {chosen}"]
    reading += ["validate", *[f"decode {chosen}"] * (not shown)]
    with mock.patch.object(parquet, "BATCH_CELLS", rng.choice([100, 10_000])):
        printed = compare(format, *((words, content) for words in reading))[0][1]
    lines = printed.decode().splitlines()
    edited = [_edited(rng, line) if rng.random() < 0.15 else line for line in lines]
    inputs = ["\n".join([*rows, ""]).encode() for rows in (lines, edited)]
    encoded = compare(format, *((f"encode {rng.choice(['', '', '--strict'])}", i) for i in inputs))
    return len(lines), len(lines) if encoded[0][0] == 0 else 0
