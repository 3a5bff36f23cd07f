"""Repeats of varying length, with values worked out by hand, on every path."""

import io
from contextlib import nullcontext
from datetime import UTC, datetime, time
from decimal import Decimal
from unittest import mock

import pyarrow
import pytest
from meterformats import cmep

from specmill.runtime.columns import lines
from specmill.runtime.columns.files import read_columns
from specmill.runtime.files.format import Options
from specmill.runtime.files.lines import LineFormat
from specmill.runtime.files.records import Match
from specmill.runtime.native import available
from specmill.runtime.text import Delimited, Duration, Field, Fixed, Moment, Number, Repeat, Text
from tests.support.column_paths import every_path, rows_of
from tests.support.text_paths import python_path
from tests.support.text_records import group, record_type

CMEP_HEAD = "MEPMD01,19970819,A,1,B,2,202401020600,{},OK,E,KWH,1.0,00000015,"


def read(types, texts, in_python=(), encoding="utf-8", **settings):
    """The rows and the faults. C must take all lines but those numbered `in_python`."""
    types, results = types if isinstance(types, list) else [types], []
    # Lines near the end of the data are copied, and others are read where they lie.
    for tail in ("", "\n" * 200):
        data = ("".join(f"{text}\n" for text in texts) + tail).encode(encoding)
        for path in every_path():
            faults, watched = [], lines.LineReader._read_line
            watch = mock.patch.object(lines.LineReader, "_read_line", autospec=True)
            with path(), watch as read_line:
                read_line.side_effect = watched
                settings |= {"record": types[0], "on_error": faults.append}
                format = LineFormat(records=types)
                columns = read_columns(
                    format, io.BytesIO(data), Options(encoding=encoding), **settings
                )
                rows = [tuple(row.values()) for row in rows_of(columns)]
            results.append((rows, [(fault.line, fault.code) for fault in faults]))
            left = [call.args[1] for call in read_line.call_args_list if call.args[1].strip()]
            if available("columns") and path is not python_path:
                assert left == [f"{texts[n - 1]}\n".encode(encoding) for n in in_python]
    assert all(result == results[0] for result in results)
    return results[0]


def delimited(**dialect):
    item = group("", Field("code", 2, 0, Text()), Field("value", 3, 0, Number()))
    members = [
        Field("id", 0, 0, Text()),
        Field("count", 1, 0, Number(hex_prefix="H")),
        Repeat("items", 100, 2, item, count_from="count"),
        Field("note", 202, 0, Text()),
    ]
    return record_type(Delimited(203, members), **dialect)


def fixed(**how):
    members = [
        Field("id", 0, 2, Text()),
        Field("count", 2, 2, Text()),
        Repeat("values", 4, 3, Field("", 4, 3, Number()), count_from="count", **how),
        Field("note", 16, 4, Text()),
    ]
    return record_type(Fixed(20, members))


def test_each_item_is_a_row_and_a_record_without_items_has_one():
    texts = ["a,2,x,1,y,-2,end", "b,0,none", "c,,blank", "d,H1,,,", "e,1,z,3,last,"]
    assert read(delimited(), texts) == (
        [
            ("a", 2, "end", "x", 1),
            ("a", 2, "end", "y", -2),
            ("b", 0, "none", None, None),
            ("c", None, "blank", None, None),
            ("d", 1, None, None, None),
            ("e", 1, "last", "z", 3),
        ],
        [],
    )


def test_quotes_and_blanks_are_taken_off():
    texts = ['"a,b", 2 , "say ""x""" ,"1",é, 2,""']
    assert read(delimited(quote='"'), texts)[0] == [
        ("a,b", 2, None, 'say "x"', 1),
        ("a,b", 2, None, "é", 2),
    ]


def test_a_line_may_stop_early_only_after_all_that_it_has_counted():
    texts = ["a,1,x,1", "b", "c,1,x", "d,1,x,1,note,more", "e,101", "f,-1", "g,one"]
    rows, faults = read(delimited(may_stop_early=True), texts, in_python=range(3, 8))
    assert rows == [("a", 1, None, "x", 1), ("b", None, None, None, None)]
    codes = ["field-count", "field-count", "count", "count", "number"]
    assert faults == list(enumerate(codes, 3))
    assert read(delimited(), ["a,1,x,1"], in_python=[1]) == ([], [(1, "field-count")])


def test_a_fault_in_a_late_item_takes_back_the_rows_before_it():
    """The lines are longer than the 64 rows that C reads at a time."""
    items = "".join(f"x,{number}," for number in range(99))
    texts = [f"a,100,{items}x,99,", f"b,100,{items}x,bad,", "c,1,y,7,"]
    rows, faults = read(delimited(), texts, in_python=[2], columns=["id", "items.value"])
    assert rows == [*(("a", number) for number in range(100)), ("c", 7)]
    assert faults == [(2, "number")]
    assert read(delimited(), texts, in_python=[2], columns=["id"])[1] == faults


def test_fixed_fields_move_up_behind_the_items():
    texts = ["a 02  1 -2full", "b 00cut", "c 01  3long    ", "d 01  4longer", "e 02  5 6"]
    rows, faults = read(fixed(), texts, in_python=[4, 5], columns=["id", "values", "note"])
    assert rows == [("a", 1, "full"), ("a", -2, "full"), ("b", None, "cut"), ("c", 3, "long")]
    assert faults == [(4, "length"), (5, "length")]


def test_a_repeat_may_keep_its_room_or_divide_a_whole():
    names = ["values", "note"]
    texts = ["a 01  1xxxxxxxxxkept"]
    assert read(fixed(keeps_room=True), texts, columns=names) == ([(1, "kept")], [])
    texts = ["a 30  1  2half", "b 60  3hour", "c 45  4odd "]
    assert read(fixed(dividend=60), texts, in_python=[3], columns=names) == (
        [(1, "half"), (2, "half"), (3, "hour")],
        [(3, "count")],
    )


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_fixed_line_with_accents(encoding):
    rows = read(fixed(), ["ab02  1  2café"], encoding=encoding)[0]
    assert rows == [("ab", "02", "café", 1), ("ab", "02", "café", 2)]


def test_two_repeats_give_their_rows_in_turn_and_the_last_may_fill_the_line():
    members = [
        Field("count", 0, 1, Number()),
        Repeat("codes", 3, 1, Field("", 1, 1, Text()), count_from="count"),
        Repeat("values", 3, 2, Field("", 4, 2, Number()), fills_line=True),
    ]
    rows = [(2, "a", None), (2, "b", None), (2, None, 10), (0, None, 20), (0, None, 30)]
    assert read(record_type(Fixed(10, members)), ["2ab10", "02030"]) == (rows, [])
    members[2] = Repeat("values", 3, 1, Field("", 4, 2, Number()), fills_line=True)
    assert read(record_type(Delimited(7, members)), ["2,a,b,10", "0,20,30"]) == (rows, [])


def test_too_many_items_are_an_error_where_a_record_is_only_its_repeat():
    repeat = Repeat("values", 2, 1, Field("", 0, 1, Number()), fills_line=True)
    cls = record_type(Fixed(2, [repeat]))
    assert read(cls, ["12", "345"], in_python=[2]) == ([(1,), (2,)], [(2, "count")])


def test_an_earlier_record_may_give_the_count():
    key, value = Field("key", 0, 0, Text()), Field("", 1, 0, Number())
    opener = record_type(Delimited(2, [key, Field("minutes", 1, 0, Number())]))
    told = {"count_from": "minutes", "count_record": "Opener", "dividend": 60}
    hour = record_type(Delimited(5, [key, Repeat("values", 4, 1, value, **told)]))
    opener.__name__, opener._match, hour._match = "Opener", Match("key", "O"), Match("key", "H")
    texts = ["H,0", "O,30", "H,1,2", "H,3,4", "O,60", "H,5", "H,6,7"]
    rows, faults = read([hour, opener], texts, in_python=[1, 2, 5, 7], columns=["values"])
    assert rows == [(1,), (2,), (3,), (4,), (5,)]
    assert faults == [(1, "count"), (7, "field-count")]


@pytest.mark.parametrize(
    ("codec", "values"),
    [
        (
            Number(point=True, hex_prefix="H", exponents="ED"),
            {"H1f": 31, "1.5E3": 1500, "-25d-2": Decimal("-0.25"), ".5e+01": 5},
        ),
        (Number(implied=2, hex_prefix="0x"), {"0xFF": Decimal("2.55")}),
        (
            Duration("MMDDhhmm"),
            {
                "00000015": "PT15M",
                "01000000": "P1M",
                "00000000": "P0D",
                "12100930": "P12M10DT9H30M",
            },
        ),
        (Duration("mm:ss"), {"00:05": "PT5S", "99:00": "PT99M"}),
        (Moment("YYYYMMDDhhmm"), {"202402282400": datetime(2024, 2, 29)}),
        (Moment("hh:mm"), {"24:00": time.max}),
    ],
)
def test_the_rarer_spellings_stay_in_c(codec, values):
    repeat = Repeat("values", 9, 1, Field("", 0, 0, codec), fills_line=True)
    cls = record_type(Delimited(9, [repeat]))
    assert read(cls, [",".join(values)]) == ([(value,) for value in values.values()], [])


@pytest.mark.parametrize(
    ("codec", "text", "code"),
    [
        (Number(point=True, exponents="E"), "1E-19", "column"),
        (Number(point=True, exponents="E"), "1E20", "column"),
        (Number(point=True, exponents="E"), "1E", "number"),
        (Number(hex_prefix="H"), "H1g", "number"),
        (Duration("hhmm"), "1:00", "duration"),
        (Moment("YYYYMMDDhhmm"), "202401012401", "date"),
        (Moment("YYYYMMDDhhmm"), "999912312400", "date"),
    ],
)
def test_near_misses_of_those_are_errors(codec, text, code):
    cls = record_type(Delimited(1, [Field("value", 0, 0, codec)]))
    assert read(cls, [text], in_python=[1]) == ([], [(1, code)])


@pytest.mark.parametrize("path", [nullcontext, python_path])
def test_cmep_with_and_without_a_checksum(path):
    texts = [
        CMEP_HEAD.format("M1") + "2,202401010015,,1.5,,E,2E1,H1A2B",
        CMEP_HEAD.format("M2") + "1,202401012400,R0,36318",
    ]
    names = ["meter_id", "interval", "readings", "crc"]
    with path():
        rows = rows_of(cmep.read_columns(io.StringIO("\r\n".join([*texts, ""])), columns=names))
    assert [tuple(row.values()) for row in rows] == [
        ("M1", "PT15M", datetime(2024, 1, 1, 0, 15, tzinfo=UTC), None, Decimal("1.5"), "H1A2B"),
        ("M1", "PT15M", None, "E", 20, "H1A2B"),
        ("M2", "PT15M", datetime(2024, 1, 2, tzinfo=UTC), "R0", 36318, None),
    ]


def test_threads_count_lines_and_not_rows(tmp_path, monkeypatch):
    monkeypatch.setattr("specmill.runtime.files.sources.CHUNK", 256)
    monkeypatch.setattr(lines, "_BATCH_CELLS", 500)
    texts = [f"{n},3,x,{n},y,{n},z,{'bad' if n == 250 else n},\n" for n in range(1, 301)]
    (path := tmp_path / "lines.txt").write_text("".join(texts))
    format, faults = LineFormat(records=[delimited()]), []
    columns = read_columns(format, path, Options(), threads=3, on_error=faults.append)
    values = pyarrow.table(columns)["items.value"]
    assert values.to_pylist() == [n for n in range(1, 301) if n != 250 for _ in "xyz"]
    assert [(fault.line, fault.field) for fault in faults] == [(250, "items[2].value")]
    assert values.num_chunks > 5 or not available("columns")
