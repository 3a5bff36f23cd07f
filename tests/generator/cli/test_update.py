import json
from pathlib import Path

import pytest

from specmill.cli.reading import read
from specmill.extract.folder import open_folder
from specmill.extract.revision import extract_keeping_names
from specmill.spec.storage import load_spec
from tests.support.commands import specmill
from tests.support.manuals import PUMP, edited, exported, snapshot, start, write
from tests.support.packages import run_python

ERRATA = """\
- format_version: 1
# Seen on the bench.
- {row: {label: Pressure, unit: bar}, set: {unit: kPa}, why: Measured.}
- row: {label: Motor speed, unit: rpm}
  set: {unit: Hz}
  why: Measured.
"""


def update(*replacements, text=PUMP, options=(), status=0):
    document = write("revised.md", edited(text, *replacements))
    return specmill("update", "spec/pump", document, *options, status=status)


@pytest.fixture
def corrected(pump):
    write(pump / "errata.yaml", ERRATA)
    specmill("extract")
    specmill("generate")
    return pump


def test_it_regenerates_and_leaves_everything_current(corrected):
    with (corrected / "recipe.yaml").open("a") as recipe:
        print("# Ask the vendor about word order.", file=recipe)
    result = update(("| 0.01 |", "| 0.1 |"), status=1)
    assert "water_temperature: scale 0.01 → 0.1" in result.stdout
    assert "2 still apply" in result.stderr
    assert "# Ask the vendor" in (corrected / "recipe.yaml").read_text()
    specmill("extract", "--check")
    specmill("generate", "--check")
    code = "from plant import pump; print(pump.point_at(register=1).decode(b'\\x00\\x0f'))"
    assert run_python(code, cwd="generated") == "1.5"


def test_a_fixed_erratum_is_removed_and_the_others_stay(corrected):
    result = update(("| rpm |", "| Hz |"))
    assert result.stdout.strip() == "No changes."
    assert "1 still applies, 1 fixed by the publisher, 0 changed otherwise" in result.stderr
    assert (corrected / "errata.yaml").read_text() == ERRATA[: ERRATA.index("- row")]


def test_an_erratum_whose_row_changed_otherwise_stops_the_update(corrected):
    write("revised.md", "")
    before = snapshot("spec"), snapshot("generated")
    result = update(("| rpm |", "| rad/s |"), status=2)
    assert "its row changed in some other way" in result.stderr
    assert "rad/s" in result.stderr
    assert (snapshot("spec"), snapshot("generated")) == before


def test_a_dry_run_writes_nothing(corrected):
    before = snapshot("spec"), snapshot("generated")
    result = update(("| rpm |", "| Hz |"), ("FLOAT32", "INT32"), options=["--dry-run"], status=1)
    assert "type f32 → i32" in result.stdout
    assert (snapshot("spec"), snapshot("generated")) == before


def test_a_hand_edit_in_the_package_stops_the_update(corrected):
    write("generated/plant/pump/blocks/measurements.py", "# mine\n")
    before = snapshot("spec"), snapshot("generated")
    assert "edited by hand" in update(("| 0.01 |", "| 0.1 |"), status=2).stderr
    assert (snapshot("spec"), snapshot("generated")) == before


def test_rewording_renames_nothing(pump):
    result = update(("Motor speed", "Shaft speed"), ("## Settings", "## Parameters"))
    assert "renamed" not in result.stdout
    rows = exported(pump)
    assert (rows["motor_speed"]["label"], rows["ramp_time"]["block"]) == ("Shaft speed", "Settings")
    (pump / "spec.json").unlink()
    specmill("extract")
    assert exported(pump) == rows


def test_a_name_survives_a_second_rewording(pump):
    update(("Motor speed", "Shaft speed"))
    update(("Motor speed", "Speed of shaft"))
    assert exported(pump)["motor_speed"]["label"] == "Speed of shaft"


def test_plain_extract_keeps_names_too(pump):
    write("pump.md", edited(PUMP, ("Motor speed", "Shaft speed")))
    specmill("extract")
    assert exported(pump)["motor_speed"]["label"] == "Shaft speed"


def test_a_new_row_with_an_old_label_does_not_take_the_name(pump):
    update(("| 100 |", "| 99 | Ramp time | UINT16 | 1 | ms | RW |\n| 100 |"))
    rows = exported(pump)
    assert rows["ramp_time"]["address"] == 101
    assert len(rows) == 9


def test_a_new_row_does_not_fold_old_ones_into_an_array():
    rows = [f"| {102 + n} | Valve {n} | UINT16 | 1 | % | RW |\n" for n in range(1, 5)]
    pump = start("pump", PUMP + "".join(rows[:3]))
    result = update(text=PUMP + "".join(rows), options=["--format", "json"])
    assert [change["kind"] for change in json.loads(result.stdout)["changes"]] == ["added"]
    assert [name for name in exported(pump) if "valve" in name] == [f"valve_{n}" for n in "1234"]


def test_deleting_a_kept_name_takes_the_new_one(pump):
    update(("Motor speed", "Shaft speed"))
    (pump / "names.yaml").unlink()
    specmill("extract")
    assert "shaft_speed" in exported(pump)


def test_an_alias_warns_and_works(pump):
    pin = "fields:\n  - {where: Motor speed, name: speed, aliases: [motor_speed]}\n"
    write(pump / "supplement.yaml", pin)
    specmill("extract")
    specmill("generate")
    code = """
import warnings
from plant import pump
block = pump.Measurements.decode(bytes(13) + b"\\x07")
with warnings.catch_warnings(record=True) as seen:
    warnings.simplefilter("always")
    print(block.speed, block.motor_speed, seen[0].category.__name__)
"""
    assert run_python(code, cwd="generated") == "7 7 DeprecationWarning"


def pdf(path, blank_pages):
    from reportlab.platypus import PageBreak, Paragraph, SimpleDocTemplate, Table

    rows = [line.strip("| ").split(" | ") for line in PUMP.splitlines()[6:13] if "---" not in line]
    other = [
        rows[0],
        *([str(n), f"Other {w}", "UINT16", "1", "V", "R"] for n, w in enumerate("abc")),
    ]
    grid = [("GRID", (0, 0), (-1, -1), 0.5, "black")]
    story = [Paragraph("Preface"), PageBreak()] * blank_pages
    story += [Paragraph("Model A"), Table(other, style=grid), PageBreak()]
    story += [Paragraph("Model B has other registers."), Table(rows, style=grid)]
    SimpleDocTemplate(path, invariant=True).build(story)
    return path


def test_it_follows_tables_to_other_pages():
    specmill("init", pdf("first.pdf", 0), "--into", "spec/pump", "--pages", "2")
    result = specmill("update", "spec/pump", pdf("second.pdf", 3))
    assert result.stdout.strip() == "No changes."
    assert 'pages: "5"' in Path("spec/pump/recipe.yaml").read_text()


def test_the_supplement_follows_a_reworded_row_by_old_or_new_words(pump):
    entry = "  - {{where: {{block: {}, label: {}}}, {}}}\n"
    supplement = "fields:\n" + entry.format("Settings", "Ramp time", "scale: 0.5")
    write(pump / "supplement.yaml", supplement)
    specmill("extract")
    update(("Ramp time", "Ramp-up time"), ("## Settings", "## Tuning"), options=["--strict"])
    update(("Ramp time", "Time to ramp"), ("## Settings", "## Tuning"), options=["--strict"])
    write(pump / "supplement.yaml", supplement + entry.format("Tuning", "Time to ramp", "unit: ms"))
    specmill("extract", "--strict")
    row = exported(pump)["ramp_time"]
    assert (row["label"], row["scale"], row["unit"]) == ("Time to ramp", 0.5, "ms")


def as_another_release_wrote_it(folder, *replacements):
    path = folder / "spec.json"
    stored = json.loads(edited(path.read_text(encoding="utf-8"), *replacements))
    del stored["generator"]
    path.write_text(json.dumps(stored | {"format_version": 1}), encoding="utf-8")


def test_a_newer_specmill_keeps_the_stored_names(pump):
    as_another_release_wrote_it(
        pump, ('"ramp_time"', '"ramp"'), ('"name": "Settings"', '"name": "Old"')
    )
    specmill("extract", "--strict")
    assert exported(pump)["ramp"]["block"] == "Old"
    specmill("extract", "--check")


def test_a_newer_specmill_says_what_it_reads_differently(pump):
    as_another_release_wrote_it(pump, ('"scale": "0.01"', '"scale": "0.5"'))
    folder = open_folder(pump)
    document = read(folder.find_document(None), folder.recipe)
    extraction, _ = extract_keeping_names(folder, document, load_spec(pump))
    (notice,) = (each for each in extraction.diagnostics if each.code == "reading-changed")
    assert notice.notes == ("Measurements.water_temperature: scale 0.5 → 0.01",)


def test_an_edit_of_the_users_renames_its_own_row_alone(pump):
    as_another_release_wrote_it(pump, ('"ramp_time"', '"ramp"'))
    specmill("extract")
    errata = [("Ramp time", "Time to ramp"), ("Motor speed", "Shaft speed")]
    entries = (f"- {{row: {{label: {a}}}, set: {{label: {b}}}, why: Typo.}}\n" for a, b in errata)
    write(pump / "errata.yaml", "".join(entries))
    specmill("extract")
    assert {"ramp", "shaft_speed"} <= exported(pump).keys()
    specmill("extract", "--check")


def listing(count, columns="Address,Name,Type", cells="UINT16"):
    rows = (f"{n},Sensor {chr(65 + n // 26)}{chr(97 + n % 26)},{cells}\n" for n in range(count))
    return f"{columns}\n{''.join(rows)}"


def revise(old, new, *options, status):
    specmill("init", write("old.csv", old), "--into", "spec/rack")
    return specmill("update", "spec/rack", write("new.csv", new), *options, status=status)


def test_a_change_to_many_rows_is_stated_once():
    with_units = listing(41, "Address,Name,Type,Unit", "UINT16,V")
    lines = revise(listing(40), with_units, "--dry-run", status=1).stdout.splitlines()
    assert lines[0] == "41 changes: 40 decode differently, 1 is compatible. --verbose lists each."
    assert "  40 registers gain a unit, such as" in lines
    assert len(lines) < 15
    again = ("update", "spec/rack", "new.csv", "--dry-run")
    assert specmill(*again, "--verbose", status=1).stdout.count("unit none → V") == 40
    report = json.loads(specmill(*again, "--format", "json", status=1).stdout)
    assert (len(report["changes"]), report["summary"]) == (41, ["40 registers gain a unit"])


@pytest.mark.parametrize(
    ("new", "sign"),
    [
        (listing(8), "it gives 8 values, where the earlier one gave 20"),
        (listing(10) + listing(20, cells="XQ7").split("\n", 11)[-1], "10 rows have no known type"),
    ],
    ids=["fewer", "untyped"],
)
def test_a_much_worse_reading_is_written_only_by_force(new, sign):
    assert sign in revise(listing(20), new, status=2).stderr
    assert len(exported(Path("spec/rack"))) == 20
    assert "old.csv" in Path("spec/rack/spec.json").read_text()
    forced = specmill("update", "spec/rack", "new.csv", "--force", status=1)
    assert "warning[reads-worse]" in forced.stderr
    assert "new.csv" in Path("spec/rack/spec.json").read_text()


def test_an_array_keeps_its_items_when_they_come_to_differ():
    rows = "".join(f"{2 * n},Input {n},UINT16,\n" for n in range(1, 6))
    old = f"Address,Name,Type,Description\n{rows}"
    new = edited(old, ("2,UINT16,", "2,INT32,"), ("3,UINT16,", '3,UINT16,"0: Off, 1: On"'))
    report = revise(old, new, "--out", "out", status=1).stdout
    assert "inputs[2]: type integer → enumeration" in report
    code = """
from plant.rack import HoldingRegisters as Rack
print(Rack.decode(bytes.fromhex("0007 0000 FFFF FFFE 0001 0000 0004 0000 0005")).inputs)
"""
    assert run_python(code, cwd="out") == "(7, -2, <Input.ON: 1>, 4, 5)"


TURNED = ("high word first", "low word first")


@pytest.mark.parametrize("hints", [(), ("--word-order", "high-first")])
def test_a_revision_that_contradicts_a_decision_is_written_only_by_force(hints):
    start("pump", PUMP, *hints)
    before = snapshot("spec")
    assert "the new document says low-first" in update(TURNED, status=2).stderr
    assert snapshot("spec") == before
    forced = update(TURNED, options=["--force"])
    assert "warning[decision-misfit]" in forced.stderr
    assert snapshot("spec") != before


def test_a_recipe_that_overruled_the_earlier_document_overrules_the_next():
    start("pump", PUMP, "--word-order", "low-first")
    assert "Shaft speed" in update(("Motor speed", "Shaft speed")).stdout
