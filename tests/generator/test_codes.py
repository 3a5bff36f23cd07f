"""Every code that can be reported has an entry, and every entry has a code that can be reported."""

import ast
import re

import pytest
from click.testing import CliRunner

from specmill.cli import main
from specmill.codes import PACKAGE_CODES, SPECMILL_CODES, read_groups
from specmill.spec.check import walk
from specmill.spec.rules import BaseRule
from specmill.spec.storage import load_spec
from tests.support.cases import CASES, EXPECTED
from tests.support.code_reference import PAGE, SHIPPED_CODES, reference
from tests.support.reported_codes import (
    GENERATOR,
    OF_PACKAGES,
    OF_RULES,
    OF_SPECMILL,
    RUNTIME,
    reported,
    sources_in,
)
from tests.support.shared import ROOT


def levels(path):
    return {code: each.level for group in read_groups(path) for code, each in group.codes.items()}


def assert_listed(codes, path):
    listed = levels(path).keys()
    assert not codes - listed, f"add these to {path.name}, and run `make regen`"
    assert not listed - codes, f"nothing reports these; delete them from {path.name}"


def test_the_codes_of_specmill_are_listed_with_their_levels():
    found = reported(sources_in(GENERATOR), OF_SPECMILL)
    assert_listed(found.keys(), SPECMILL_CODES)
    listed = levels(SPECMILL_CODES)
    stated = set()
    for code, calls in found.items():
        for text in (ast.unparse(call) for _, call in calls):
            stated |= {(code, "exit 2")} if text.startswith("unusable(") else set()
            stated |= (
                {(code, "note")} if re.search(r"(severity=|Diagnostic\()'note'", text) else set()
            )
    for folder in CASES.values():
        shown = re.findall(r"(warning|note)\[([a-z-]+)\]", (folder / EXPECTED).read_text("utf-8"))
        # A recipe of version 1 has some warnings as notes.
        stated |= {(code, level) for level, code in shown if level == "warning"}
    assert {("no-tables", "exit 2"), ("pages-moved", "note"), ("gap", "warning")} <= stated
    assert [(code, level) for code, level in stated if level not in listed[code]] == []


def test_the_codes_of_packages_are_listed():
    runtime = sources_in(RUNTIME)
    general = {*reported(runtime, OF_PACKAGES), *reported(sources_in(GENERATOR), OF_RULES)}
    assert_listed(general, PACKAGE_CODES)

    specs = [load_spec(path.parent) for path in ROOT.glob("spec/*/spec.json")]
    rules = [
        part for spec in specs if spec.file for part in walk(spec) if isinstance(part, BaseRule)
    ]
    own = {*reported(sources_in(ROOT / "spec"), OF_PACKAGES), *(rule.code for rule in rules)}
    assert_listed(own - general - {""}, SHIPPED_CODES)


def test_a_code_is_followed_through_helpers_and_variables():
    source = """
def tell(row, code, message): return Finding(code, message)
def worst(row): return ("too-wide", "...") if row else ("too-narrow", "...")
def check(row):
    tell(row, "plain" if row else "other", "not-a-code")
    code, message = worst(row)
    tell(row, code, message)
"""
    found = reported({"a.py": ast.parse(source)}, OF_SPECMILL)
    assert found.keys() == {"plain", "other", "too-wide", "too-narrow"}


def test_a_code_that_cannot_be_followed_is_an_error():
    with pytest.raises(AssertionError, match=r"a\.py:1: cannot tell"):
        reported({"a.py": ast.parse("Finding(f'{kind}-bad', '')")}, OF_SPECMILL)


def test_the_page_is_current():
    assert PAGE.read_text(encoding="utf-8") == reference(), "run `make regen`"


def test_explain_gives_each_meaning_of_a_code():
    result = CliRunner().invoke(main, ["explain", "overlap"])
    assert result.exit_code == 0
    assert "Two rows claim" in result.stdout
    assert "Two fields share" in result.stdout


def test_explain_names_the_nearest_code():
    result = CliRunner().invoke(main, ["explain", "adress-reversed"])
    assert result.exit_code == 2
    assert "Did you mean address-reversed" in result.stderr


def test_a_faulty_recipe_has_one_code_whatever_its_file_is_called(tmp_path):
    recipe = tmp_path / "My Meter.yaml"
    recipe.write_text("adress_base: 1\n")
    document = ROOT / "examples/verify/meter.md"
    arguments = ["init", str(document), "--into", str(tmp_path / "meter"), "--recipe", str(recipe)]
    assert CliRunner().invoke(main, arguments).stderr.startswith("error[recipe-invalid]")
