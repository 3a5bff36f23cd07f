"""What a sample file settles, and what it must leave alone."""

import textwrap

import pytest

from specmill.cli.samples import fit_recipe, try_sample
from specmill.diagnostics import InputError
from specmill.documents import read_document
from specmill.extract.folder import open_folder
from specmill.extract.pipeline import extract
from specmill.extract.recipe_files import dump_recipe
from specmill.spec.files import LengthPrefix
from tests.support.layouts import type_of
from tests.support.shared import ROOT

STOCK = """\
    Field,Start,Length,Type
    Item,1,4,X(4)
    Count,5,3,9(3)
    Town,8,5,X(5)
"""
PARCELS = """\
    ## Depot record
    | Field | Start | Length | Type |
    |---|---|---|---|
    | Kind | 1 | 1 | X(1) |
    | Depot | 2 | 6 | X(6) |
    | Opened | 8 | 8 | YYYYMMDD |

    ## Parcel record
    | Field | Start | Length | Type |
    |---|---|---|---|
    | Kind | 1 | 1 | X(1) |
    | Weight | 2 | 6 | 9(4)V99 |
    | Town | 8 | 8 | X(8) |
"""
VISITS = """\
    Field name,Type,Description
    Guest,Text,Who came
    Arrival date,Date,When they came
    Nights,Integer,How long they stayed
    Fee,Decimal,What they paid
"""


@pytest.fixture
def fit(tmp_path):
    """Fit a recipe, then extract from the written recipe alone, as a later run would."""

    def fitted(layout, data, recipe=""):
        path = tmp_path / ("layout.md" if "|" in layout else "layout.csv")
        path.write_text(textwrap.dedent(layout), encoding="utf-8")
        (tmp_path / "data").write_bytes(data if isinstance(data, bytes) else data.encode())
        (tmp_path / "recipe.yaml").write_text(f"format_version: 2\n{recipe}", encoding="utf-8")
        folder = open_folder(tmp_path)
        document = read_document(path, folder.recipe.selection)
        settled = fit_recipe(folder, document, tmp_path / "data")
        (tmp_path / "recipe.yaml").write_bytes(dump_recipe(settled))
        return extract(open_folder(tmp_path), document).spec

    return fitted


def types(spec, record=0):
    return {field.label: type_of(spec, field.type) for field in spec.records[record].fields}


def doubts(spec):
    return {field.label: field.doubts for r in spec.records for field in r.fields if field.doubts}


@pytest.mark.parametrize(
    ("data", "wanted"),
    [
        (
            b"A001012LEEDS\nA002003YORK \n",
            {"line_end": "\n", "encoding": "", "last_line_end": True},
        ),
        (b"A001012LEEDS\r\nA002003YORK ", {"line_end": "\r\n", "last_line_end": False}),
        (b"A001012LEEDSA002003YORK ", {"line_end": "", "length_prefix": None}),
        ("A001012LEEDSA002003YORK ".encode("cp037"), {"line_end": "", "encoding": "cp037"}),
        ("A001012KÖLN \nA002003YORK \n".encode("cp1252"), {"encoding": "cp1252"}),
        (b"\0\x0cA001012LEEDS\0\x0cA002003YORK ", {"length_prefix": LengthPrefix(2)}),
        (
            b"\0\x10\0\0A001012LEEDS\0\x10\0\0A002003YORK ",
            {"length_prefix": LengthPrefix(2, gap=2, inclusive=True)},
        ),
        (b"A001012LEEDS\nA002003YORK\n", {"may_stop_early": True, "may_run_on": False}),
        (b"A001012LEEDS x\nA002003YORK \n", {"may_stop_early": False, "may_run_on": True}),
        (b"Stock list for May\nA001012LEEDS\nA002003YORK \n", {"title_lines": 1}),
        (b"A001012LEEDS\n# checked\nA002003YORK \n", {"comments": (r"\#.*",)}),
        (b"A001012LEEDS\nA002003YORK \nEND OF DATA\n", {"end_marker": "END OF DATA"}),
        (b"A001012LEEDS\n" * 8 + b"999999999999\n" * 2, {"padding": "9", "blocking": 10}),
    ],
)
def test_a_sample_settles_the_form_of_the_file(fit, data, wanted):
    file = fit(STOCK, data).file
    assert {name: getattr(file, name) for name in wanted} == wanted


def test_the_delimiter_and_quote_come_from_the_sample_and_settle_the_doubt(fit):
    spec = fit(VISITS, "'Ann';2024-01-31;2;80,50\n'Bo; Jr';2024-02-01;1;40,00\n")
    assert (spec.file.delimiter, spec.file.quote) == (";", "'")
    assert spec.records[0].fields[3].type.comma
    assert spec.verdict == "sound"


@pytest.mark.parametrize(
    "data",
    [
        'Guest,Arrival date,Nights,Fee\n"Ann\nand Bo",2024-01-31,2,80.50\nCai,2024-02-13,1,40\n',
        "May,,,\n,,,\nGuest,Arrival date,Nights,Fee\nAnn,2024-01-31,2,80.50\nBo,2024-02-13,1,40\n",
        "Guest\tArrival date\tNights\tFee\nAnn\t2024-01-31\t2\t8\nBo\t2024-02-13\t1\t4\n\n\n\n",
    ],
    ids=["a line break in quotes", "titles", "tabs and blank lines"],
)
def test_a_spreadsheets_export_gives_its_two_records(fit, tmp_path, data):
    spec = fit(VISITS, data, "layout: {keep_form: true}")
    trial = try_sample(spec, tmp_path / "data")
    assert (trial.records.total(), trial.faults, spec.verdict) == (2, {}, "sound")


def test_a_code_page_is_only_a_guess(fit):
    spec = fit(VISITS, "Мария Иванова,2024-01-31,2,80.50\n".encode("cp1251"))
    assert spec.file.encoding == "cp1251"
    assert [own.guessed for own in spec.assumptions if "encoding" in own.text] == [True]


def test_a_second_run_with_the_same_sample_changes_nothing(fit, tmp_path):
    data = "DLEEDS 20240131\nP001250YORK    \nP000300HULL    \nZ?\n"
    first = fit(PARCELS, data)
    settings = (tmp_path / "recipe.yaml").read_text().partition("format_version: 2\n")[2]
    assert fit(PARCELS, data, settings) == first


def test_a_stated_setting_is_kept_against_the_sample(fit):
    spec = fit(STOCK, b"A001012LEEDS\n", 'layout: {line_end: "\\r\\n", encoding: cp850}')
    assert (spec.file.line_end, spec.file.encoding) == ("\r\n", "cp850")


@pytest.mark.parametrize(
    ("dates", "mask", "is_doubted"),
    [
        (["31/01/2024", "01/02/2024"], "DD/MM/YYYY", False),
        (["01/31/2024", "01/02/2024"], "MM/DD/YYYY", False),
        (["03/01/2024", "01/02/2024"], "DD/MM/YYYY", True),
        (["20240131", "N/A"], "YYYYMMDD", False),
    ],
)
def test_a_date_takes_the_mask_that_its_values_allow(fit, dates, mask, is_doubted):
    spec = fit(VISITS, "".join(f"Ann,{date},2,80.50\n" for date in dates))
    assert types(spec)["Arrival date"] == mask
    assert ("Arrival date" in doubts(spec)) == is_doubted


def test_a_marker_becomes_no_value_and_is_never_written(fit):
    spec = fit(VISITS, "Ann,20240131,2,80.50\nBo,20240201,NULL,40\n")
    assert spec.records[0].fields[2].type.sentinels == ("", "NULL")


def test_one_bad_value_does_not_change_its_fields_type(fit, tmp_path):
    spec = fit(STOCK, "A001012LEEDS\n" * 5 + "A0020x3YORK \n" + "A001012LEEDS\n")
    assert types(spec)["Count"] == "int"
    trial = try_sample(spec, tmp_path / "data")
    assert (trial.records.total(), trial.bad_lines, trial.passed) == (6, 1, False)
    assert [field for field, _ in trial.faults] == ["count"]


def test_a_type_that_most_values_break_becomes_text_in_doubt(fit):
    spec = fit(STOCK, "A001fewLEEDS\nA002oneYORK \n")
    assert (types(spec)["Count"], doubts(spec)) == ("text", {"Count": ("type",)})


def test_a_sample_finds_the_field_that_tells_record_types_apart(fit):
    spec = fit(PARCELS, "DLEEDS 20240131\nP001250YORK    \nP000300HULL    \n")
    assert [(r.match.field, r.match.values) for r in spec.records] == [
        ("kind", ("D",)),
        ("kind", ("P",)),
    ]
    assert spec.verdict == "sound"
    assert not spec.findings
    keyed = [own for own in spec.decisions if own.setting == "layout.record_types"]
    assert [(own.subject, own.basis) for own in keyed] == [
        ("Depot record", "sample"),
        ("Parcel record", "sample"),
    ]


def test_the_layout_of_another_file_is_left_out(fit):
    spec = fit(PARCELS, "x001250YORK    \nx000300HULL    \n")
    assert [record.name for record in spec.records] == ["Parcel"]


def test_a_header_and_a_trailer_are_not_taken_for_the_records_between(fit):
    example = ROOT / "examples/layout"
    spec = fit((example / "payments.md").read_text(), (example / "payments.txt").read_bytes())
    keys = {record.name: record.match.values for record in spec.records}
    assert keys == {"Header": ("H",), "Payment": ("P",), "Trailer": ("T",)}
    assert doubts(spec) == {"Total amount": ("scale",)}


def test_lines_that_the_document_lacks_are_kept_and_make_the_layout_incomplete(fit, tmp_path):
    layout = """\
        Record,Field,Start,Length,Type,Values
        Order,Record type,1,1,X(1),O
        Order,Count,2,3,9(3),
        Refund,Record type,1,1,X(1),R
        Refund,Reason,2,3,X(3),
    """
    spec = fit(layout.rstrip(" "), "O001\nO002\nZ see the note\nO003\nRLOW\n")
    assert spec.verdict == "incomplete"
    assert try_sample(spec, tmp_path / "data").records == {"Order": 3, "OtherZ": 1, "Refund": 1}


def test_a_sample_narrows_no_code_list_and_drops_no_type_that_has_a_key(fit):
    layout = """\
        Record,Field,Start,Length,Type,Values
        Order,Record type,1,1,X(1),O
        Order,Size,2,1,X(1),"S=Small, M=Medium, L=Large"
        Refund,Record type,1,1,X(1),R
        Refund,Reason,2,1,X(1),
    """
    spec = fit(layout.rstrip(" "), "OS\nOS\n")
    assert [record.name for record in spec.records] == ["Order", "Refund"]
    assert types(spec)["Size"] == "S|M|L"


@pytest.mark.parametrize(
    ("data", "cause"), [(b"", "empty"), (b" \n", "empty"), (b"\x1f\x8b\x08\0", "gzip")]
)
def test_an_unusable_sample_is_refused_with_its_cause(fit, data, cause):
    with pytest.raises(InputError, match=cause):
        fit(STOCK, data)


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("fields: [{field: Cont, type: text}]", "no field's label"),
        ("fields: [{field: Town, sign: trailing}]", "has no effect"),
        ("fields: [{field: Town, mask: YYYYMM}]", "not a date or time mask"),
        ("record_types: [{record: Stock, use: false}]", "no record's title"),
        ("record_types: [{record: (1), pattern: '('}]", "faulty"),
    ],
)
def test_a_setting_that_cannot_apply_is_an_error(fit, setting, cause):
    with pytest.raises(InputError, match=cause):
        fit(STOCK, "A001012LEEDS\n", f"layout:\n  {setting}")
