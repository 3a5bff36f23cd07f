import io
import itertools
import os
import pickle
import random
from decimal import Decimal

import pyarrow
import pytest
from meterformats import DecodeError, ca_vee, cmep, mv90, rmds332, va_mass_list

from specmill.runtime.columns.files import read_columns
from specmill.runtime.files.format import Options
from specmill.runtime.files.lines import LineFormat
from specmill.runtime.files.records import Match
from specmill.runtime.files.structure import Occurs
from specmill.runtime.text import Delimited, Field, Number, Text
from tests.support.column_paths import compare_counted_columns, compare_file_columns, rows_of
from tests.support.meter_files import (
    LINES,
    TEXT,
    VIRGINIA_HEADER,
    file_of,
    found,
    joined,
    mv90_line,
    virginia_detail,
)
from tests.support.text_records import record_type

ACCOUNT = "ldc_customer_account_number"


def values(module, content, name, **settings):
    source = content if isinstance(content, os.PathLike) else file_of(content)
    return [row[name] for row in rows_of(module.read_columns(source, columns=[name], **settings))]


def mass_list(count, changes=()):
    details = {n: virginia_detail({10: f"{n:05}"}) for n in range(count)} | dict(changes)
    return [VIRGINIA_HEADER, *details.values(), f"3|{count}"]


def test_columns_come_in_the_order_asked_for_and_a_group_stands_for_its_members():
    names = ["channel.meter_number", "recorder.status_input_descriptions", "customer.id"]
    chosen = mv90.read_columns(file_of(TEXT["mv90"]), columns=names).column_names
    assert chosen[:2] == [names[0], f"{names[1]}[0]"]
    assert chosen[-1] == "customer.id"


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"columns": ["customer.acount"]}, "no column 'customer.acount'.*customer.account"),
        ({"columns": []}, "at least one column"),
        ({"record": "Detail"}, "record must be one of MasterRecord"),
        ({"threads": 0}, "at least 1"),
        ({"decimals": "double"}, "'exact' or 'float'"),
        ({"byte_range": (9, 3)}, "not a range of bytes"),
        ({"byte_range": (-1, None)}, "not a range of bytes"),
    ],
)
def test_wrong_arguments_are_refused_at_the_call(settings, message):
    with pytest.raises(ValueError, match=message):
        mv90.read_columns(file_of(TEXT["mv90"]), **settings)


def test_a_missing_file_is_refused_at_the_call(tmp_path):
    with pytest.raises(FileNotFoundError):
        mv90.read_columns(tmp_path / "none")


def test_secrets_and_floats_are_asked_for():
    name = "recorder.phone_password_1"
    assert values(mv90, TEXT["mv90"], name, show_secrets=True) == ["OPENSESAME"] * 3
    assert values(va_mass_list, mass_list(1), "capacity_obligation", decimals="float") == [3.1]


def test_another_record_type_can_be_chosen():
    assert values(va_mass_list, mass_list(7), "detail_count", record=va_mass_list.Trailer) == [7]


def test_nested_records_and_counted_repeats_make_a_row_for_each_item():
    assert values(ca_vee, TEXT["ca_vee"], "value") == [100, 110, 105, 105, 7, Decimal("8.5"), 9, 10]
    assert values(ca_vee, TEXT["ca_vee"], "channel.meas_type_code") == ["KWH"] * 4 + ["KVARH"] * 4
    assert values(cmep, TEXT["cmep"], "readings.value") == [100, 110, None, Decimal("4.25")]
    assert values(cmep, TEXT["cmep"], "meter_id") == ["REC7"] * 3 + ["REC8"]
    assert set(values(rmds332, TEXT["rmds332"], "details.mprn")) == {"10000000150"}


@pytest.mark.parametrize("start", ["", "\ufeff"])
@pytest.mark.parametrize("end", ["\r\n", "\n", "\r"])
def test_a_cut_at_any_byte_gives_each_line_to_the_range_where_it_begins(start, end):
    lines = mass_list(2)
    data = (start + joined(lines, end)).encode()
    begins = [data.index(line.encode()) for line in lines[1:3]]
    for cut in {0, 1, 4, len(data), len(data) + 9, *(b + n for b in begins for n in range(-2, 3))}:
        before = values(va_mass_list, data, ACCOUNT, byte_range=(0, cut))
        after = values(va_mass_list, data, ACCOUNT, byte_range=(cut, None))
        assert before + after == ["00000", "00001"]
        assert len(before) == sum(begin < cut for begin in begins)


def test_ranges_snap_to_records_without_line_ends():
    data = "".join(LINES["mv90"])
    ranges = itertools.pairwise([0, 1, 1444, 1445, None])
    parts = [values(mv90, data, "customer.id", byte_range=each) for each in ranges]
    assert parts == [["CUST-0001"], [], ["CUST-0002"], ["CUST-0003"]]


def test_a_range_of_nested_records_knows_the_parents_before_it():
    middle = (TEXT["ca_vee"].index("8.5"), None)
    parents = values(ca_vee, TEXT["ca_vee"], "channel.meas_type_code", byte_range=middle)
    assert parents == ["KVARH"] * 3


def test_a_fault_in_a_range_has_its_line_in_the_whole_file():
    data = joined(mass_list(9, {6: virginia_detail({33: "many"})}))
    with pytest.raises(DecodeError) as caught:
        list(va_mass_list.read_columns(file_of(data), columns=[ACCOUNT], byte_range=(700, None)))
    from_a_worker = pickle.loads(pickle.dumps(caught.value))
    assert found([from_a_worker.problem]) == [("number", 8, "total_kwh")]


def test_a_range_of_utf16_is_refused():
    with pytest.raises(ValueError, match="UTF-16"):
        values(mv90, TEXT["mv90"].encode("utf-16"), "customer.id", byte_range=(0, 9))


@pytest.mark.parametrize(
    ("module", "content"),
    [
        (va_mass_list, mass_list(5)[:-1]),
        (va_mass_list, [*mass_list(5)[:-1], "3|6"]),
        (va_mass_list, mass_list(5)[1:]),
        (mv90, TEXT["mv90"][:-700]),
        (mv90, [mv90_line(), mv90_line({188: "0230961345"}), mv90_line({154: "?"})]),
    ],
)
def test_the_errors_are_those_of_the_record_reader(module, content):
    expected, problems = [], []
    list(module.read(file_of(content), on_error=expected.append))
    list(module.read_columns(file_of(content), on_error=problems.append))
    assert problems == expected != []


def test_threads_give_the_same_rows_and_errors_in_order(tmp_path, monkeypatch):
    monkeypatch.setattr("meterformats._runtime.columns.lines._BATCH_BYTES", 50_000)
    path, bad = tmp_path / "list", (17, 900, 1499)
    path.write_text(joined(mass_list(1500, dict.fromkeys(bad, virginia_detail({33: "x"})))))
    problems = []
    accounts = values(va_mass_list, path, ACCOUNT, threads=3, on_error=problems.append)
    assert accounts == [f"{n:05}" for n in range(1500) if n not in bad]
    assert found(problems) == [("number", n + 2, "total_kwh") for n in bad]


def test_a_pipe_can_be_read_only_once():
    class Pipe(io.BytesIO):
        def seekable(self):
            return False

    columns = mv90.read_columns(Pipe(TEXT["mv90"].encode()))
    assert pyarrow.table(columns).num_rows == 3
    with pytest.raises(ValueError, match="cannot be rewound"):
        list(columns)


def test_every_path_agrees_with_the_record_reader():
    rng = random.Random(1)
    assert sum(compare_file_columns(rng) for _ in range(25)) > 500
    assert sum(compare_counted_columns(rng) for _ in range(25)) > 500


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    ("mark", "end", "tail"),
    [("", "\n", ""), ("\ufeff", "\r\n", "\r\n\x1a"), ("", "\r\n", "\r\n\r\n"), ("", "\r", "\r")],
)
def test_a_file_longer_than_the_buffer(tmp_path, mark, end, tail, threads):
    numbers = [str(number) for number in range(800)]
    lines = [number.ljust(1444) for number in numbers]
    lines[724] = lines[724][:1000]
    path, problems = tmp_path / "master", []
    path.write_bytes((mark + end.join(lines) + tail).encode())
    found_ids = values(mv90, path, "customer.id", threads=threads, on_error=problems.append)
    assert found_ids == numbers[:724] + numbers[725:]
    assert [(problem.code, problem.line) for problem in problems] == [("length", 725)]


def test_a_line_longer_than_the_buffer_is_refused(tmp_path):
    path, problems = tmp_path / "master", []
    path.write_bytes(("1".ljust(1444) + "\n").encode() * 300 + b"x" * 1_100_000 + b"\n")
    list(mv90.read_columns(path, columns=["customer.id"], on_error=problems.append))
    assert [(problem.code, problem.line) for problem in problems] == [("line-too-long", 301)]


def test_a_value_that_fits_no_column_is_reported_with_its_line_where_records_nest():
    key = Field("key", 0, 0, Text())
    parent = record_type(Delimited(1, [key]))
    child = record_type(Delimited(2, [key, Field("value", 1, 0, Number())]))
    parent._match, child._match = Match("key", ("P",)), Match("key", ("C",))
    structure = [Occurs(parent, children=[Occurs(child)])]
    format, faults = LineFormat(records=[parent, child], structure=structure), []
    source = io.BytesIO(b"P\nC,1\nC,9223372036854775808\nC,3\n")
    columns = read_columns(format, source, Options(), columns=["value"], on_error=faults.append)
    assert rows_of(columns) == [{"value": 1}, {"value": 3}]
    assert [(fault.line, fault.code) for fault in faults] == [(3, "column")]
