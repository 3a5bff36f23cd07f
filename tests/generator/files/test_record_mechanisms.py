"""Each mechanism of record files, from its supplement to values worked out by hand."""

import dataclasses
import io
import json
import tracemalloc
from datetime import date, time
from decimal import Decimal as D
from functools import partial
from importlib import import_module

import msgspec
import pyarrow
import pytest

from specmill.diagnostics import InputError
from specmill.extract.layout_options import LayoutOptions
from tests.support.file_paths import compare_file, flat
from tests.support.formats import BANK_LINES, FILES, formats_package, spec_of
from tests.support.meter_files import file_of, found, written
from tests.support.packages import build_package

VALUES = {
    "bank": [
        ("FileHeader", "1", "ACME"),
        ("Batch", "5", "DOM"),
        ("Domestic", "6", "9000", "C", D("12.50")),
        ("Domestic", "6", "2001", "D", D("20.00")),
        ("BatchEnd", "8", 2, 1001, D("7.50")),
        ("Batch", "5", "INT"),
        ("Foreign", "6", 3, D("-12.345"), "-"),
        ("BatchEnd", "8", 1, 0, D(0)),
        ("FileEnd", "9", 2, D("7.50")),
    ],
    "intervals": [
        ("Channel", "200", "M1", 720),
        ("Day", "300", date(2024, 6, 10), (D("1.5"), D("2.5")), "A"),
        ("Channel", "200", "M2", 480),
        ("Day", "300", date(2024, 6, 11), (1, 2, 3), "E"),
        ("Events", "400", (7, 8), date(2024, 6, 2), time(0)),
    ],
    "statement": [
        ("Account", "03", "0150", 2),
        ("Movement", "16", D("12.50"), "R1", "first half"),
        ("Movement", "16", D("-0.75"), "R2", "a/b"),
        ("Account", "03", "0151", 0),
    ],
    "mainframe": [
        ("Order", -2, D("-123.45"), -105, -118.625, 2, ("AA", "BB"), "LEEDS"),
        ("Order", 2573, D("0.01"), 7, 1.0, 0, (), "YORK"),
    ],
    "feed": [
        ("Trade", "T", 10, D("123.4567"), "AB"),
        ("Quote", "Q", -2, 1.5, b"\r\n"),
        ("Quote", "Q", None, 0.0, b"\0\x1a"),
    ],
    "report": [
        ("Issue", date(2024, 6, 10)),
        ("Rain", "ABC", 12),
        ("Wind", "ABC", "S", 12, None),
        ("Wind", "DEF", "X", None, "NA"),
        ("Gusts", "***", (10, 20, 30)),
    ],
    "notes": [
        ("Note", "A1", 'deliver to\nUnit 4,Mill Lane\r\n"rear" door', D("7.50")),
        ("Note", "A2", '5" pipe', 1),
    ],
    "segments": [("Segment", "AB", 1, "C0DE"), ("Segment", "CD", 2, None)],
    "plain": [("Item", "A001", 7, "LEEDS"), ("Item", "A002", 12, "YORK")],
}


@pytest.fixture(scope="module")
def package():
    return formats_package()


def values_of(records):
    return [
        (type(r).__name__, *(getattr(r, node.name) for node in r._layout.members)) for r in records
    ]


def read(module, content, **options):
    return list(flat(module)(file_of(content), **options))


def anew(record, **changes):
    return dataclasses.replace(record, _source=None, **changes)


def refusal(module, records):
    with pytest.raises(ValueError, match="expected") as caught:
        written(module, records)
    return caught.value.problem.code, caught.value.problem.field


@pytest.mark.parametrize("name", FILES)
def test_reads_the_values_and_writes_the_same_bytes(package, name):
    module, content = getattr(package, name), FILES[name]
    assert module.validate(file_of(content)) == []
    assert values_of(read(module, content)) == VALUES[name]
    assert written(module, module.read(file_of(content))) == content
    assert compare_file(module, content)


@pytest.mark.parametrize("name", ["bank", "mainframe", "report", "plain"])
def test_new_records_make_the_same_file(package, name):
    module = getattr(package, name)
    assert written(module, map(anew, read(module, FILES[name]))) == FILES[name]


@pytest.mark.parametrize("name", FILES)
def test_values_survive_json(package, name, tmp_path, capfd):
    commands = import_module(f"{package.__name__}.__main__")
    main = partial(commands.main, commands.CATALOG, commands.COMMANDS)
    data, lines, again = (str(tmp_path / file) for file in ("data", "a.jsonl", "again"))
    (tmp_path / "data").write_bytes(FILES[name])
    assert main(["decode", name, data, "--out", lines]) == 0
    assert main(["encode", name, lines, "--out", again]) == 0
    assert capfd.readouterr().err == ""
    assert values_of(flat(getattr(package, name))(again)) == VALUES[name]


@pytest.mark.parametrize("name", FILES)
def test_samples_are_valid(package, name):
    module = getattr(package, name)
    for seed in range(3):
        assert module.validate(file_of(written(module, module.sample(5, seed=seed)))) == []


def bank_with(at, line):
    return [text.ljust(20) for text in (*BANK_LINES[:at], line, *BANK_LINES[at + 1 :])]


def test_a_wrong_total_stops_the_reader_and_names_both_figures(package):
    lines = bank_with(2, "69000C00001251")
    assert found(package.bank.validate(file_of(lines))) == [("total", 5, "net")]
    with pytest.raises(ValueError, match=r"expected 7\.49, the sum of Domestic\.amount .* 7\.50"):
        read(package.bank, lines)


def test_a_term_that_cannot_be_read_is_one_problem(package):
    lines = bank_with(2, "69000C0000125X")
    assert found(package.bank.validate(file_of(lines))) == [("number", 3, "amount")]


def test_totals_trailer_and_padding_are_filled_in(package):
    bank = package.bank
    entries = [bank.Domestic(bank="9999", direction="C", amount=D("0.05"))] * 2
    batch = bank.Batch(service="DOM", domestic=entries, batch_end=bank.BatchEnd())
    lines = written(bank, [bank.FileHeader(), batch]).decode().split()
    assert lines[4:] == ["802999800000010", "9010000000010", *["9" * 20] * 4]


def test_padding_follows_the_number_of_records(package):
    records = read(package.bank, FILES["bank"])
    lines = written(package.bank, records[:5] + records[-1:]).decode().split()
    assert lines[5:] == ["9010000000750", *["9" * 20] * 4]


def test_a_count_in_a_header_waits_for_its_group(package):
    records = read(package.statement, FILES["statement"])
    assert written(package.statement, [records[0], records[2], records[3], records[1]]) == (
        b"03,0150,1/\n16,-75,R2,a/b\n03,0151,1/\n16,1250,R1/\n88,first half/\n"
    )


def test_a_sign_is_filled_in_but_never_overruled(package):
    foreign = package.bank.Foreign
    assert foreign(amount=D("-1.5")).encode().rstrip() == b"6100000015-"
    with pytest.raises(ValueError, match="negative when sign is -"):
        foreign(amount=D("1.5"), sign="-").encode()
    with pytest.raises(ValueError, match="at most 1 decimals"):
        foreign(amount=D("1.55"), decimals=1).encode()


def test_a_record_is_refused_where_it_would_read_as_another(package):
    header, batch, *_ = records = read(package.bank, FILES["bank"])
    assert refusal(package.bank, [header, batch, records[6]]) == ("unknown-record", "kind")


def test_a_day_must_have_the_readings_that_its_channel_says(package):
    module = package.intervals
    lines = ["300,20240610,1,A", "200,M1,720", "300,20240610,1,2,3,A", "200,M1,7", "300,20240610,A"]
    problems = found(module.validate(file_of([*lines, "900", "200,M1,720"])))
    assert problems == [
        ("count", 1, "readings"),
        ("field-count", 3, ""),
        ("count", 5, "readings"),
        ("extra-record", 7, ""),
    ]
    channel, _, _, day, _ = read(module, FILES["intervals"])
    assert refusal(module, [channel, day]) == ("count", "readings")


@pytest.mark.parametrize("ending", [b"900,,,,\r\n,,,,\r\n", b'"900"\r\n', b"900"])
def test_an_end_marker_may_have_been_through_a_spreadsheet(package, ending):
    content = FILES["intervals"].replace(b"900\r\n", ending)
    assert values_of(read(package.intervals, content)) == VALUES["intervals"]
    assert compare_file(package.intervals, content)


def test_a_stray_blank_is_no_item(package):
    content = FILES["report"].replace(b"102030", b"102030 ")
    assert values_of(read(package.report, content)) == VALUES["report"]


def test_records_of_several_sizes_may_each_follow_zeros(twins):
    content = b"\0\0A\r\n\0\0B\x00\x00\x01\x00"
    assert values_of(read(twins.spaced, content)) == [("A", "A", 3338), ("B", "B", 256)]
    assert written(twins.spaced, map(anew, read(twins.spaced, content))) == content
    assert found(twins.spaced.validate(file_of(b"\0\1" + content[2:]))) == [("length", 1, "")]


def test_a_changed_midnight_is_not_a_day_ahead(package):
    events = package.intervals.Events.decode("400,7,6/1/2024,2400")
    assert dataclasses.replace(events, codes=(8,)).encode() == b"400,8,6/1/2024,2400"
    assert dataclasses.replace(events, at=time(1)).encode() == b"400,7,06/02/2024,0100"


def test_a_field_is_refused_outside_its_condition(package):
    with pytest.raises(ValueError, match="only when form is S"):
        package.report.Wind(station="A", form="X", speed=1).encode()
    wind = package.report.Wind.decode("ABCS12")
    assert dataclasses.replace(wind, form="X", speed=None, remark="N").encode() == b"ABCXN "


@pytest.mark.parametrize(
    ("name", "end"), [("none", ""), ("LF", "\n"), ("crlf", "\r\n"), ("~", "~")]
)
def test_a_line_end_may_be_given_by_its_name(name, end):
    record = "records: [{name: Row, kind: fixed, fields: {town: text(5)}}]"
    assert spec_of(f"file: {{line_end: '{name}'}}\n{record}").file.line_end == end
    assert msgspec.convert({"line_end": name}, LayoutOptions).line_end == end


def test_a_missing_title_does_not_cost_a_record(package):
    assert values_of(read(package.report, ["240610", "[RAIN]", "ABC 12"])) == VALUES["report"][:2]


def test_a_checksum_is_dropped_when_its_line_changes(package):
    segment = package.segments.Segment.decode("AB*1*C0DE")
    assert dataclasses.replace(segment, size=2).encode() == b"AB*2*"
    assert dataclasses.replace(segment, size=2, check="F00D").encode() == b"AB*2*F00D"
    plain = import_module(f"{package.__name__}._runtime.files.plain_records")
    row = json.loads(json.dumps(plain.to_row(segment) | plain.digest_of(segment)))
    assert plain.from_row([type(segment)], row).check == "C0DE"
    assert plain.from_row([type(segment)], row | {"size": 2}).check is None


@pytest.mark.parametrize(
    ("changes", "refused"),
    [
        ({"id": 40000}, ("range", "id")),
        ({"id": None}, ("required", "id")),
        ({"price": D("1000")}, ("too-long", "price")),
        ({"price": D("0.001")}, ("inexact", "price")),
        ({"rate": 1e80}, ("range", "rate")),
        ({"parts": 1}, ("count", "parts")),
        ({"codes": ("A",) * 4, "parts": None}, ("count", "codes")),
        ({"town": "€"}, ("encoding", "town")),
    ],
)
def test_bytes_refuse_what_they_cannot_hold(package, changes, refused):
    order = read(package.mainframe, FILES["mainframe"])[0]
    assert refusal(package.mainframe, [dataclasses.replace(order, **changes)]) == refused


@pytest.mark.parametrize(
    ("name", "old", "new", "problem"),
    [
        ("mainframe", b"\x12\x34\x5d", b"\x12\x3a\x5d", ("number", 1, "price")),
        ("mainframe", b"\x2f", b"\x9f", ("count", 1, "parts")),
        ("mainframe", b"\x00\x16\x00\x00", b"\x00\x17\x00\x00", ("truncated", 2, "")),
        ("mainframe", b"\x00\x16\x00\x00", b"\x00\x16\x01\x00", ("length", 2, "")),
        ("feed", b"Q\x00\x80", b"Z\x00\x80", ("unknown-record", 3, "kind")),
        ("feed", b"\x00\x1a", b"", ("truncated", 3, "")),
        ("report", b"102030", b"1020304050", ("count", 8, "speeds")),
        ("notes", b'5" pipe', b'"pipe', ("quote", 4, "")),
    ],
)
def test_damage_is_named(package, name, old, new, problem):
    damaged = FILES[name].replace(old, new)
    assert found(getattr(package, name).validate(file_of(damaged))) == [problem]


PLAIN = FILES["plain"]


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        (PLAIN.replace(b"\r\n", b"\n"), None),
        (PLAIN.replace(b"\r\n", b"\r"), None),
        (PLAIN.replace(b"\r\n", b""), None),
        (PLAIN.replace(b"\r\n", b"\n", 1), None),
        (PLAIN.replace(b"YORK ", b"YORK"), None),
        (PLAIN[:-2], None),
        (b"\xef\xbb\xbf" + PLAIN, None),
        (b"\r\n" + PLAIN.replace(b"\r\n", b"\r\n \r\n"), None),
        (PLAIN + b"\x1a", None),
        (PLAIN + b"\x1a\r\n", None),
        (PLAIN.decode().encode("utf-16"), None),
        (PLAIN.decode().encode("cp037"), "cp037"),
        (PLAIN.decode().replace("\r\n", "").encode("cp037"), "cp037"),
        (PLAIN.decode().replace("\r\n", "\x85").encode("cp500"), "cp500"),
    ],
)
def test_the_form_of_a_file_is_kept(package, content, encoding):
    records = read(package.plain, content, encoding=encoding)
    assert values_of(records) == VALUES["plain"]
    assert written(package.plain, records) == content
    assert (
        written(package.plain, records, line_end="\r\n", encoding="ascii").split() == PLAIN.split()
    )


def test_reordered_records_leave_the_title_at_the_top(package):
    content = b"account,note,amount\nA,a,1\nB,b,2"
    records = read(package.notes, content)
    assert written(package.notes, records[::-1]) == b"account,note,amount\nB,b,2\nA,a,1\n"


def test_ebcdic_is_named_where_no_encoding_is(package):
    with pytest.raises(ValueError, match="EBCDIC; name its encoding"):
        read(package.plain, PLAIN.decode().encode("cp037"))


def test_a_line_is_not_cut_into_records(package):
    assert found(package.plain.validate(file_of(["A001  7LEEDS" * 2]))) == [("length", 1, "")]


def test_a_guessed_code_page_is_told_to_the_library_too(package):
    content = "A001  7KÖLN \r\n".encode("cp1252")
    for reader in (package.plain.read, package.plain.read_columns):
        with pytest.warns(UserWarning, match="Windows-1252"):
            list(reader(file_of(content)))


def test_columns_of_bytes_have_their_own_types(package):
    table = pyarrow.table(package.mainframe.read_columns(file_of(FILES["mainframe"])))
    assert [str(table[name].type) for name in ("id", "price", "rate")] == [
        *("int64", "decimal128(38, 2)", "double")
    ]
    assert table["codes"].to_pylist() == ["AA", "BB", None]


@pytest.mark.parametrize("name", ["notes", "intervals", "report"])
def test_adjacent_ranges_share_no_record(package, name):
    module, content = getattr(package, name), FILES[name]
    whole = pyarrow.table(module.read_columns(file_of(content))).to_pylist()
    for at in range(1, len(content), 3):
        parts = (module.read_columns(file_of(content), byte_range=r) for r in [(0, at), (at, None)])
        assert [row for part in parts for row in pyarrow.table(part).to_pylist()] == whole


class Endless(io.RawIOBase):
    def __init__(self, first, then, times):
        self.parts, self.given = iter([first, *[then] * times]), 0

    def read(self, size):
        self.given += len(part := next(self.parts, b""))
        return part


@pytest.mark.parametrize(
    ("name", "first", "then"),
    [
        ("notes", b'A1,"open\n', b"more\n"),
        ("statement", b"16,1/\n", b"88,more/\n"),
        ("segments", b"AB*", b"1"),
    ],
)
def test_an_endless_record_is_refused_at_the_limit(package, name, first, then):
    stream = Endless(first, then.replace(b"more", b"m" * 999) * 100, 10**5)
    assert found(getattr(package, name).validate(stream)) == [("line-too-long", 1, "")]
    assert stream.given < 2 << 20


@pytest.mark.parametrize(
    ("name", "unit"),
    [("intervals", b"#" * 998 + b"\r\n"), ("statement", b"03,1,0" + b"/".ljust(993) + b"\n")],
)
def test_memory_does_not_grow_with_the_file(package, name, unit):
    module = getattr(package, name)

    class Sink:
        write = len

    tracemalloc.start()
    module.write(module.read(Endless(unit, unit * 100, 80)), Sink())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5 << 20


SPACED = """
file: {length_prefix: {size: 0, gap: 2}}
records:
  - {name: A, kind: fixed, match: {field: kind, values: [A]}, fields: {kind: text(1), value: u16}}
  - {name: B, kind: fixed, match: {field: kind, values: [B]}, fields: {kind: text(1), value: u32}}
"""
TWINS = """
file: {%s}
records:
  - {name: A, kind: fixed, %s fields: {kind: text(1), value: text(2)}}
  - {name: B, kind: fixed, %s fields: {kind: text(1), value: number(2)}}
"""


@pytest.fixture(scope="module")
def twins(tmp_path_factory):
    nine = 'match: {field: kind, values: ["9"]},'
    order = "structure: [{record: A, minimum: 1, maximum: 1}, {record: B}]"
    variants = {
        "alike": ("", "", ""),
        "ordered": (order, "", ""),
        "specific": ("", nine, nine.replace("]}", '], keys: [{field: value, values: ["12"]}]}')),
        "long": ("length_prefix: {size: 4}", "", ""),
    }
    specs = {name: spec_of(TWINS % texts) for name, texts in variants.items()}
    return build_package(tmp_path_factory.mktemp("twins"), spaced=spec_of(SPACED), **specs)


def test_a_line_that_fits_two_types_equally_is_an_error(twins):
    problems = []
    assert values_of(read(twins.alike, ["Xab", "X12"], on_error=problems.append)) == [
        ("A", "X", "ab")
    ]
    assert found(problems) == [("ambiguous-record", 2, "")]
    assert "A and B" in problems[0].value


def test_order_and_the_more_specific_match_settle_a_tie(twins):
    assert [row[0] for row in values_of(read(twins.ordered, ["X12", "X12"]))] == ["A", "B"]
    assert [row[0] for row in values_of(read(twins.specific, ["912", "913"]))] == ["B", "A"]


def test_lines_of_nines_are_padding_even_where_the_spec_is_silent(twins):
    lines = ["913", "999", "999"]
    assert values_of(read(twins.specific, lines)) == [("A", "9", "13")]
    assert found(twins.specific.validate(file_of(lines))) == [("padding", 2, "")]


def test_a_length_past_the_limit_is_refused_unread(twins):
    stream = Endless(b"\xff\xff\xff\xf0", b"x" * 1000, 10**5)
    assert found(twins.long.validate(stream)) == [("line-too-long", 1, "")]
    assert stream.given < 1 << 20


@pytest.mark.parametrize(
    ("file", "fields", "cause"),
    [
        ("blocking: 10", "a: text(1)", "needs `padding`"),
        ("comments: ['(']", "a: text(1)", "is faulty"),
        ("", "a: {type: text(1), when: {field: b}}", "no field 'b'"),
        ("", "a: {type: text(1), decimals_from: b}, b: number(1)", "must be a number"),
        ("", "a: {type: text(4), date_from: b}, b: text(1)", "joins a time to a date"),
        ("", "a: {type: number(3), usage: float}", "4 or 8 bytes"),
        ("", "a: {type: number(3), little_endian: true}", "no byte order"),
        ("", "a: {type: 'text[2]', size: 2, count_from: b}, b: number(1)", "must come before"),
        ("", "a: {type: 'text[2]', size: 2, dividend: 9}", "needs `count_from`"),
        ("", "a: {type: number(1), rules: [{sum_of: R.b}]}", "no field 'b'"),
        ("", "a: {type: number(1), rules: [{count_of: R, since: S}]}", "no record 'S'"),
        ("", "a: {type: struct, size: 9, fields: {b: text(2), c: text(2)}}", "needs the size"),
    ],
)
def test_a_setting_that_could_not_be_honoured_is_refused(file, fields, cause):
    with pytest.raises(InputError, match=cause):
        spec_of(f"file: {{{file}}}\nrecords: [{{name: R, kind: fixed, fields: {{{fields}}}}}]")
