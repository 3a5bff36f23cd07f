"""The commands hand runs of records to C. What they print must not show where a run began."""

import io
import json
import random
import sys
from datetime import UTC, date, datetime, time
from decimal import Decimal
from importlib import import_module

import meterformats
import pyarrow.parquet
import pytest

from specmill.runtime.commands import files, progress
from specmill.runtime.files import rules
from specmill.runtime.files.framing import LengthPrefix
from specmill.runtime.files.lines import LineFormat
from specmill.runtime.files.reading import Scan
from specmill.runtime.files.records import Match
from specmill.runtime.rows import parquet
from specmill.runtime.text import (
    Binary,
    Delimited,
    Field,
    Fixed,
    Flag,
    Links,
    Moment,
    Number,
    Packed,
    Repeat,
    Text,
    When,
)
from tests.support import command_paths
from tests.support.command_paths import compare_known_format, compare_random_format, run
from tests.support.leaks import MILLION, assert_no_leak
from tests.support.random_formats import RandomFormat
from tests.support.text_records import record_type

needs_c = pytest.mark.skipif(not meterformats.ACCELERATED, reason="the C path is off")

Reading = record_type(
    Delimited(
        6,
        [
            Field("name", 0, 12, Text()),
            Field("amount", 1, 0, Number(point=True)),
            Field("day", 2, 0, Moment("DDMMYY")),
            Field("at", 3, 0, Moment("hhmm")),
            Field("on", 4, 1, Flag()),
            Field("code", 5, 0, Text(), secret=True),
        ],
    ),
    delimiter=";",
    quote='"',
)
Reading._rules = {
    rules.EVERY_TEXT: [rules.Pattern("[^?]*")],
    "amount": [rules.Range("-10", "99.5"), rules.Digits(2, 2)],
    "day": [rules.Required(when=When("on", ("Y",)))],
}
READINGS = LineFormat(records=[Reading], line_end="\n")
PLAIN = "a;1;010170;0000;N;"

Invoice = record_type(
    Fixed(
        10,
        [
            Field("town", 0, 4, Text()),
            Field("price", 4, 3, Packed(implied=2)),
            Field("days", 7, 2, Binary()),
            Field("bands", 9, 1, Packed(sign="none")),
        ],
    ),
    encoding="cp037",
)
INVOICES = LineFormat(records=[Invoice], line_end="")


def in_a_run(line, usual=PLAIN):
    """A file with the line at number 6."""
    return "\n".join([*[usual] * 5, line, *[usual] * 5, ""]).encode()


@pytest.mark.parametrize(
    ("line", "as_json", "as_csv"),
    [
        (
            "Mill, Lane;-007.50;290268;2359;Y;hunter2",
            '"Mill, Lane", "amount": -7.50, "day": "2068-02-29", "at": "23:59:00", "on": true,'
            ' "code": "********"',
            '"Mill, Lane",-7.50,2068-02-29,23:59:00,true,********',
        ),
        (
            "=1+1;.05;000000;2400;;",
            '"=1+1", "amount": 0.05, "day": null, "at": "23:59:59.999999", "on": null,'
            ' "code": null',
            "'=1+1,0.05,,23:59:59.999999,,",
        ),
        (
            'é 5" \\;-0.0;;;N;',
            '"\\u00e9 5\\" \\\\", "amount": -0.0, "day": null, "at": null, "on": false,'
            ' "code": null',
            '"é 5"" \\",-0.0,,,false,',
        ),
    ],
)
def test_a_row_inside_a_run_is_spelled_like_any_other(line, as_json, as_csv):
    printed = run(READINGS, "decode", in_a_run(line))[1].decode().splitlines()
    assert printed[5] == f'{{"_record": "Sample", "name": {as_json}}}'
    assert run(READINGS, "decode --to csv", in_a_run(line))[1].decode().splitlines()[6] == (
        f"Sample,{as_csv}"
    )


@pytest.mark.parametrize(
    ("line", "codes"),
    [
        ("a;99.5;;;N;", []),
        ("a;-10;;;N;", []),
        ("a;99.51;;;N;", ["range"]),
        ("a;-10.01;;;N;", ["range"]),
        ("a;1.000;;;N;", ["picture"]),
        ("a;1;;;Y;", ["required"]),
        ("a;1;000000;;Y;", ["required"]),
        ("a?;1;;;N;", ["pattern"]),
        ("thirteen long;1;;;N;", ["too-long"]),
        ("twelve écrit;1;;;N;", []),
        ("a; 1;;;N;", ["padded"]),
        ("a;1;;;N;;", ["trailing-delimiter"]),
        ("a;1;300270;;N;", ["date"]),
        ("a;1;;;N", ["field-count"]),
        ("", ["blank-line"]),
    ],
)
def test_validate_finds_a_problem_inside_a_run(line, codes):
    problems = map(json.loads, run(READINGS, "validate --json", in_a_run(line))[1].splitlines())
    assert [(problem["code"], problem["line"]) for problem in problems] == [(c, 6) for c in codes]


def test_parquet_columns_have_the_types_that_all_their_batches_need(monkeypatch):
    monkeypatch.setattr(parquet, "BATCH_CELLS", 28)
    content = in_a_run("b;-123.0625;290268;2359;Y;x")
    table = pyarrow.parquet.read_table(io.BytesIO(run(READINGS, "decode --to parquet", content)[1]))
    assert [str(kind) for kind in table.schema.types[2:6]] == [
        *("decimal128(7, 4)", "date32[day]", "time64[us]", "bool")
    ]
    assert len(table) == 11
    assert [*table.to_pylist()[5].values()] == [
        *("Sample", "b", Decimal("-123.0625"), date(2068, 2, 29), time(23, 59), True, "********")
    ]


def test_parquet_does_not_drop_the_zone_of_some_times_in_a_column():
    stream, naive = io.BytesIO(), datetime(2024, 1, 1)
    with files.writing_rows("parquet", stream) as rows:
        rows.write({"at": naive})
        rows.write({"at": naive.replace(tzinfo=UTC)})
    stored = pyarrow.parquet.read_table(stream)["at"].to_pylist()
    assert stored == ["2024-01-01T00:00:00", "2024-01-01T00:00:00+00:00"]


def test_packed_and_binary_numbers_in_ebcdic_go_both_ways():
    data = bytes.fromhex(
        "E8D6D9D2 12345D FFFE 7F  D3C5C540 00000C 7FFF 0F  C14A4040 404040 8000 9F"
    )
    status, printed, _ = run(INVOICES, "decode", data * 3)
    rows = [[*json.loads(line, parse_float=str).values()][1:] for line in printed.splitlines()]
    assert (status, rows) == (
        0,
        [["YORK", "-123.45", -2, 7], ["LEE", "0.00", 32767, 0], ["A¢", None, -32768, 9]] * 3,
    )
    assert run(INVOICES, "encode", printed) == (0, data * 3, "")


def test_stored_numbers_that_count_hundreds_keep_their_signs():
    fields = [Field("a", 0, 2, Binary(implied=-2)), Field("b", 2, 2, Packed(implied=-2))]
    format = LineFormat(records=[record_type(Fixed(4, fields))], line_end="")
    data = bytes.fromhex("FFFE 012D") * 3
    printed = run(format, "decode", data)[1]
    assert printed == b'{"_record": "Sample", "a": -200, "b": -1200}\n' * 3
    assert run(format, "encode", printed)[1] == data


@pytest.mark.parametrize(
    ("member", "refused"),
    [
        ('"price": 1000.00', "too-long"),
        ('"price": 0.001', "inexact"),
        ('"days": 32768', "range"),
        ('"bands": -1', "range"),
        ('"town": "LEEDS"', "too-long"),
        ('"twon": "A"', "unknown-field"),
        ('"price": 01', "json"),
    ],
)
def test_encode_stops_at_the_line_that_does_not_fit(member, refused):
    content = in_a_run(f'{{"days": 1, {member}}}', usual='{"days":1}')
    status, written, message = run(INVOICES, "encode", content)
    assert (status, written) == (1, bytes.fromhex("40404040 404040 0001 40") * 5)
    assert message.startswith(f"-: error[{refused}]: line 6: ")


def test_encode_warns_at_the_line_that_breaks_a_rule():
    content = in_a_run('{"name": "a;b", "amount": 100}', usual='{"on": false}')
    status, written, message = run(READINGS, "encode", content)
    assert (status, written) == (0, in_a_run('"a;b";100;;;;', usual=";;;;N;"))
    assert [line[:30] for line in message.splitlines()] == [
        *("-: warning[range]: line 6: amo", "-: warning[picture]: line 6: a")
    ]


def test_a_delimited_record_behind_a_length_prefix_is_told_by_its_field():
    cls = record_type(Delimited(2, [Field("name", 0, 0, Text()), Field("kind", 1, 0, Text())]))
    cls._match = Match("kind", ("K",))
    format = LineFormat(records=[cls], line_end="", length_prefix=LengthPrefix(1))
    assert run(format, "validate", b"\x05abc,K\x03d,K")[:2] == (0, b"")


def test_binary_records_are_read_with_the_mark_that_they_are_written_with():
    format = LineFormat(records=[Invoice], line_end="~")
    written = run(format, "encode", b'{"days": 1}\n' * 2)[1]
    assert written == bytes.fromhex("40404040 404040 0001 40 A1") * 2
    assert run(format, "validate", written)[:2] == (0, b"")


def test_a_checksum_in_a_missing_item_is_no_obstacle():
    items = Repeat("sums", 2, 1, Field("", 1, 0, Text(), checksum=True), count_from="count")
    format = LineFormat(
        records=[record_type(Delimited(3, [Field("count", 0, 0, Number()), items]))]
    )
    edited = run(format, "decode", b"01,AB\r\n")[1]
    assert run(format, "encode", edited) == (0, b"1,\r\n", "")


def test_a_number_keeps_a_sign_of_its_own_beside_a_sign_field():
    amount = Field("amount", 1, 3, Number(), links=Links(negative_when=When("side", ("D",))))
    record = record_type(Fixed(4, [Field("side", 0, 1, Text()), amount])).decode(b"D-12")
    assert (record.amount, record.encode()) == (-12, b"D-12")


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(("delay", "is_shown"), [(0, True), (60, False)])
def test_a_long_run_shows_progress_and_leaves_messages_whole(
    tmp_path, monkeypatch, delay, is_shown
):
    monkeypatch.setattr(files, "QUIET_SECONDS", delay)
    monkeypatch.setattr(progress, "_BETWEEN_DRAWS", 0)
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    (source := tmp_path / "in").write_bytes(f"{PLAIN}\n".encode() * 20_000 + b"a;x;;;;\n")
    parser = command_paths._parser(files)
    parser.FORMAT = READINGS
    arguments = parser.parse_args(["decode", "it", str(source), "--out", str(tmp_path / "out")])
    assert arguments.run(arguments) == 1
    assert ("read [#############-------]  68% of 380 kB" in terminal.getvalue()) == is_shown
    message, rest = (line.rpartition("\r")[2] for line in terminal.getvalue().split("\n"))
    assert (message.startswith(f"{source}: error[number]: line 20001"), rest) == (True, "")


@needs_c
def test_c_agrees_with_python():
    counts = [compare_random_format(random.Random(seed)) for seed in range(120)]
    counts += [compare_known_format(random.Random(seed)) for seed in range(25)]
    printed, encoded = map(sum, zip(*counts, strict=True))
    assert printed > 1200
    assert encoded > 400


@needs_c
@pytest.mark.parametrize("name", ["va_mass_list", "mv90", "cmep", "ca_vee"])
def test_c_takes_nearly_every_record_itself(name, monkeypatch):
    module, calls = import_module(f"meterformats.{name}"), []
    module.write(module.sample(200), file := io.BytesIO())
    for owner, method in (("reading.Scan", "_record"), ("writing._Writer", "_add")):
        home, cls = owner.split(".")
        cls = getattr(import_module(f"meterformats._runtime.files.{home}"), cls)
        real = getattr(cls, method)
        monkeypatch.setattr(cls, method, lambda *given, real=real: calls.append(1) or real(*given))
    format = import_module(f"meterformats.{name}.files").FORMAT
    printed = run(format, "decode --show-secrets", file.getvalue())[1]
    for words in ("decode --to csv", "decode --to parquet", "validate"):
        assert run(format, words, file.getvalue())[0] == 0
    assert run(format, "encode", printed)[1] == file.getvalue()
    assert 5 <= len(calls) < 50


@needs_c
def test_c_takes_records_whose_types_take_turns(monkeypatch):
    types, calls, real = [], [], Scan._record
    for key, size in (("A", 3), ("B", 4)):
        members = [Field("kind", 0, 1, Text()), Field("price", 1, size - 1, Packed())]
        types.append(record_type(Fixed(size, members)))
        types[-1]._match, types[-1].__name__ = Match("kind", (key,)), key
    monkeypatch.setattr(Scan, "_record", lambda *given: calls.append(1) or real(*given))
    printed = run(
        LineFormat(records=types, line_end=""), "decode --to csv", b"A\0\x1cB\0\0\x2d" * 50
    )
    assert printed[1].split()[1:] == [b"A,A,1", b"B,B,-2"] * 50
    assert len(calls) == 2


@needs_c
def test_screening_leaks_nothing():
    jobs = []
    for seed in range(12):
        maker = RandomFormat(random.Random(seed))
        content = maker.file() * 15
        printed = run(maker.format, "decode --show-secrets", content)[1]
        reading = [(maker.format, words, content) for words in ("decode", "validate")]
        jobs += [*reading, (maker.format, "encode", printed)]
    jobs.append((READINGS, "decode --to csv", in_a_run("é;-0;;2400;;x") * 400))

    def run_all(count):
        for job in jobs * (1 + count // MILLION):
            run(*job)

    run_all(0)
    assert_no_leak(run_all, MILLION, [cls for format, *_ in jobs for cls in format.records])
