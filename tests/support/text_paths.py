"""Compares the C and Python paths on text records, for the tests and the fuzzer."""

import dataclasses
import os
from contextlib import contextmanager
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from unittest import mock

from specmill.runtime.problems import DataError
from specmill.runtime.text import line_codec
from specmill.runtime.text.line_codecs import _line_codec
from tests.support.text_records import afresh, random_line, random_record_type

ODD_VALUES = (
    *(None, "", " ", " a", "a ", "a,b", "a|b", '"a"', "a~", "a\nb", "é", "€€", "x" * 80, b"a", ()),
    *(True, False, 0, -9, 99, 7, -1, 10**17, 10**18, -(2**63), 10**30, 0.1, 2.675, float("nan")),
    *map(Decimal, ("-0", "-0.001", "1.005", "12.50", "1E+3", "1E-20", "0.000001", "sNaN")),
    *(date(2024, 2, 29), date(1968, 1, 1), date(2000, 3, 1), time(23, 59, 59), time(1, 2)),
    *(datetime(2024, 1, 1, 1, 1), datetime(2068, 12, 31, 23, 59, 45), datetime.max),
    *(datetime(2024, 1, 1, tzinfo=UTC), time(1, 2, tzinfo=UTC), timedelta(minutes=90)),
)


@contextmanager
def python_path():
    with mock.patch.dict(os.environ, SPECMILL_PURE="1"):
        yield


def outcome(function, *arguments):
    try:
        return function(*arguments)
    except DataError as error:
        return type(error), error.problem


def spelled(value):
    """Tells apart what == does not: 1.0 and 1.00, True and 1, a Secret and its text."""
    if dataclasses.is_dataclass(value):
        value = [getattr(value, field.name) for field in dataclasses.fields(value)]
    if isinstance(value, tuple | list):
        return [spelled(item) for item in value]
    return type(value), str(value)


def _cases(rng, cls, count):
    """Each case is a method of the codec and its argument."""
    codec = line_codec(cls)
    names = [node.name for node in cls._layout.members]
    previous = cls()
    for _ in range(count):
        line = random_line(rng, cls, damage=0.3)
        yield "decode", line
        yield "decode_lenient", line.decode("latin-1")
        record, problems = codec.decode_lenient(line)
        if not problems:
            assert codec.encode(record) == line
        name = rng.choice(names)
        for value in (getattr(record, name), getattr(previous, name), rng.choice(ODD_VALUES)):
            changed = dataclasses.replace(record, **{name: value})
            yield "encode", changed
            yield "encode", afresh(changed)
        previous = record


def compare_records(rng, lines=20):
    """Try one random record type. Returns how many outcomes were not errors."""
    cls = random_record_type(rng)
    cases = list(_cases(rng, cls, lines))
    native = [outcome(getattr(line_codec(cls), method), given) for method, given in cases]
    with python_path():
        codec = _line_codec.__wrapped__(cls, cls._dialect)
        for (method, given), found in zip(cases, native, strict=True):
            expected = outcome(getattr(codec, method), given)
            assert spelled(found) == spelled(expected), (cls._layout, cls._dialect, given)
    for (method, given), found in zip(cases, native, strict=True):
        if method == "encode" and isinstance(found, bytes):
            assert outcome(codec.decode_lenient, found)[1] == [], (cls._layout, given, found)
    return sum(not isinstance(found, tuple) for found in native)
