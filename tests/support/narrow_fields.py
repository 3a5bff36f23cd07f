"""Compares the kernels that read many rows of a narrow field at once with the record reader.

One unusual value hands a whole tile to other code, so each value to try gets a tile of its own.
"""

import io
from contextlib import nullcontext
from datetime import datetime, timedelta

from specmill.runtime.columns.files import read_columns
from specmill.runtime.files.format import Options
from specmill.runtime.files.lines import LineFormat
from specmill.runtime.text import Code, Field, Fixed, Flag, Moment, Number, Text
from tests.support.column_paths import expected_rows, portable_kernels, rows_of
from tests.support.text_records import MASKS, Fuel, record_type


def compare_narrow(codec, usual, odd, floats=False, **dialect):
    """Try each `odd` text among `usual` ones. Returns the number of rows compared."""
    size, usual = len(usual[0]), (usual * 8)[: max(len(usual), 8)]
    format = LineFormat(
        records=[record_type(Fixed(size + 2, [Field("value", 1, size, codec)]), **dialect)]
    )
    tiles = (
        [*usual[: n % len(usual)], text, *usual[n % len(usual) :]] for n, text in enumerate(odd)
    )
    data = "\n".join("".join(f"7{text}7\n" for text in tile) for tile in tiles).encode()
    problems = []
    records = format.read(io.BytesIO(data), Options(), problems.append)
    expected = [row for record in records for row in expected_rows(record, ["value"], floats, ())]
    for path in (nullcontext, portable_kernels):
        faults = []
        settings = {"decimals": "float" if floats else "exact", "on_error": faults.append}
        with path():
            rows = rows_of(read_columns(format, io.BytesIO(data), Options(), **settings))
        assert (rows, faults) == (expected, problems), (codec, data)
    return len(expected)


def _numbers(rng):
    size = rng.randint(1, 17)
    codec = Number(
        point=rng.random() < 0.6,
        comma=rng.random() < 0.3,
        implied=rng.choice([0, 0, 2, 9]),
        sign=rng.choice(["leading", "leading", "none", "trailing", "overpunch"]),
    )

    def text():
        letters = rng.choices("0123456789", k=rng.choice([size, rng.randint(1, size)]))
        if codec.point and len(letters) > 2 and rng.random() < 0.7:
            letters[rng.randrange(len(letters))] = "," if codec.comma else "."
        if codec.sign == "leading" and len(letters) > 2 and rng.random() < 0.3:
            letters[0] = "-"
        return rng.choice([str.rjust, str.ljust, str.center])("".join(letters), size)

    return codec, text


def _moments(rng):
    codec = Moment(rng.choice(MASKS), utc=rng.random() < 0.2)

    def text():
        at = datetime(rng.choice([1, 1899, 1967, 1999, 2099, 9990]), 1, 1)
        at += timedelta(seconds=rng.randrange(10**8))
        parts = {"YYYY": at.year, "YY": at.year % 100, "MM": at.month, "MMM": at.month}
        parts |= {"DD": at.day, "DDD": at.day, "hh": at.hour, "mm": at.minute, "ss": at.second}
        return codec.form.write(dict.fromkeys(parts, 0) if rng.random() < 0.02 else parts)

    return codec, text


def _texts(rng):
    size = rng.randint(1, 34)
    codec = rng.choice([Text(), Text("right"), Code(Fuel)])
    return codec, lambda: "".join(rng.choices("EG01   ", k=rng.randint(1, size))).ljust(size)


def _flags(rng):
    return Flag(), lambda: rng.choice("YN")


def compare_random_narrow(rng):
    codec, text = rng.choice([_numbers, _numbers, _numbers, _moments, _moments, _texts, _flags])(
        rng
    )
    usual = [text() for _ in range(rng.choice([8, 31, 32, 40, 63]))]
    usual = [each if rng.random() < 0.8 else " " * len(each) for each in usual]
    odd = []
    for each in rng.choices(usual, k=6):
        at = rng.randrange(len(each))
        odd.append(each[:at] + rng.choice("  0123469-+.,/:Y}") + each[at + 1 :])
    pivot = rng.choice([69, 0, 100])
    return compare_narrow(codec, usual, odd, rng.random() < 0.3, year_pivot=pivot)
