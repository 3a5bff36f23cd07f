"""Unusable input: status 2, a message with the place and the cause, and nothing lost."""

import json
from pathlib import Path

import pytest

from tests.support.commands import specmill
from tests.support.manuals import PUMP, edited, snapshot, write

DOCUMENTS = {
    "missing.md": (None, "no such file"),
    "empty.md": (b"", "empty"),
    "noise.md": (bytes(range(256)) * 8, "binary"),
    "prose.md": (b"# A letter\n\nNothing here is a table.\n", "no table"),
    "prices.md": (b"| Fruit | Colour |\n|---|---|\n| Plum | Blue |\n| Lime | Green |\n", "none of"),
    "cut.pdf": (b"%PDF-1.4\n1 0 obj\n<< /Type /Catalog", "PDF"),
    "cut.xlsx": (b"PK\x03\x04\x14\x00\x00\x00", "damaged"),
}


@pytest.mark.parametrize("name", DOCUMENTS)
@pytest.mark.parametrize(
    "command",
    [
        "init {} --into spec/pump --force",
        "extract spec/pump --document {}",
        "update spec/pump {}",
        "build {} --out built",
    ],
)
def test_unusable_document(pump, name, command):
    content, cause = DOCUMENTS[name]
    if content is not None:
        Path(name).write_bytes(content)
    before = snapshot()
    result = specmill(*command.format(name).split(), status=2)
    assert name in result.stderr
    assert cause in result.stderr
    assert snapshot() == before


@pytest.mark.parametrize(
    ("file", "text", "line", "cause"),
    [
        ("recipe.yaml", "title: x\npages: [2\n", 3, "expected ','"),
        ("recipe.yaml", "title: x\nadress_base: 1\n", 2, "did you mean `address_base`?"),
        ("recipe.yaml", "title: x\nword_order: sideways\n", 2, "unknown value 'sideways'"),
        ("recipe.yaml", "registers:\n  max_gap: wide\n", 2, "registers.max_gap: expected `int"),
        ("recipe.yaml", "title: x\ntitle: y\n", 2, "`title` is given twice"),
        ("recipe.yaml", "- pages\n", 1, "expected settings"),
        ("recipe.yaml", "format_version: 3\n", 1, "upgrade specmill"),
        ("errata.yaml", "row: {}\n", 1, "expected a list"),
        ("errata.yaml", "- format_version: 2\n", 1, "upgrade specmill"),
        ("errata.yaml", "\n- {row: {label: a}, set: {label: b}}\n", 2, "missing setting `why`"),
        ("errata.yaml", "- {row: {label: a}, why: w}\n", 1, "one of `set`, `split` and `drop`"),
        ("errata.yaml", "- {row: {label: a}, set: {unit: V}, why: w}\n", 1, "`row` must give"),
        ("errata.yaml", "- {like: {label: (}, drop: true, why: w}\n", 1, "pattern '(' is faulty"),
        ("supplement.yaml", "format_version: 2\n", 1, "upgrade specmill"),
        ("names.yaml", "format_version: 3\n", 1, "upgrade specmill"),
    ],
)
def test_faulty_written_file(pump, file, text, line, cause):
    write(pump / file, text)
    before = snapshot()
    result = specmill("extract", pump, "--document", "pump.md", status=2)
    assert f"{pump / file}:{line}" in result.stderr
    assert cause in result.stderr
    assert snapshot() == before


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"format_version": 2', '"format_version": 7', "upgrade specmill"),
        ('"words": 7', '"words": 2', "ends past the end"),
        ('"words": 7', '"words": "seven"', "$.blocks[0].words"),
        ('"name": "pressure"', '"name": "flow_rate"', "another field has this name"),
        ('{"kind": "float", "size": 4}', '{"kind": "ref", "name": "F9"}', "not defined"),
        ('"scale": "0.01"', '"scale": "0"', "a scale cannot be 0"),
        (" ]\n}\n", "", "truncated"),
    ],
)
def test_damaged_spec(pump, old, new, cause):
    specmill("generate")
    write(pump / "spec.json", edited((pump / "spec.json").read_text(), (old, new)))
    before = snapshot()
    result = specmill("generate", status=2)
    assert "spec.json" in result.stderr
    assert cause in result.stderr
    assert snapshot() == before


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("generate spec/absent", "no such file"),
        ("extract spec/absent", "no such folder"),
        ("generate --package 2fast", "cannot name a Python package"),
        ("generate --out pump.md", "this is a file"),
        ("generate --block Setings", "nearest: Settings"),
        ("generate --templates absent", "no such folder"),
        ("export spec/pump --to json --out spec", "a folder is in the way"),
        ("init pump.md --into spec/pump --word-order low-first", "a recipe is already here"),
        ("diff spec/pump spec/absent", "no such file"),
    ],
)
def test_unusable_arguments(pump, command, cause):
    before = snapshot()
    assert cause in specmill(*command.split(), status=2).stderr
    assert snapshot() == before


def test_a_misspelt_project_setting_is_named(pump):
    write("pyproject.toml", '[tool.specmill]\npakage = "plant"\n')
    assert "pakage" in specmill("generate", status=2).stderr


def test_a_lost_document_is_looked_for_in_sources(pump):
    Path("manuals").mkdir()
    Path("pump.md").rename("manuals/pump.md")
    assert "--sources" in specmill("extract", status=2).stderr
    specmill("extract", "--sources", "manuals", "--check")


def test_a_failed_write_leaves_every_file_as_it_was(pump):
    specmill("generate")
    write("pump.md", edited(PUMP, ("| 0.01 |", "| 0.1 |"), ("## Settings", "## Tuning")))
    (pump / "spec.json").unlink()
    specmill("extract")
    Path("generated/plant/pump/blocks/tuning.py").mkdir()
    before = snapshot()
    assert "a folder is in the way" in specmill("generate", status=2).stderr
    assert snapshot() == before


def test_check_writes_nothing_and_fails_on_a_stale_spec(pump):
    specmill("extract", "--check", "--strict")
    write("pump.md", edited(PUMP, ("| 0.01 |", "| 0.1 |")))
    before = snapshot()
    assert "out-of-date" in specmill("extract", "--check", status=1).stderr
    assert snapshot() == before


def test_results_go_to_standard_output_and_findings_to_standard_error(pump):
    write("pump.md", edited(PUMP, ("FLOAT32", "PRESSURE9")))
    result = specmill("extract")
    assert "type-unknown" in result.stderr
    assert "type-unknown" not in result.stdout
    specmill("lint", "--strict", status=1)
    assert len(json.loads(specmill("export", pump, "--to", "json").stdout)) == 8


@pytest.mark.parametrize(
    "setting", ["parts: [{where: {heading: Nowhere}, use: false}]", "vocabulary: {adress: [Nr]}"]
)
def test_a_setting_that_does_not_suit_the_document_names_the_recipes_file(pump, setting):
    recipe = pump / "recipe.yaml"
    write(recipe, f"{recipe.read_text()}{setting}\n")
    assert f"  {recipe}\n" in specmill("extract", pump, status=2).stderr


def test_a_block_that_is_like_no_other_lists_some(pump):
    result = specmill("export", pump, "--to", "json", "--block", "zz", status=2)
    assert "the first are: Measurements" in result.stderr
