"""Runs the extractor's cases in tests/cases. `make accept` takes changed results as right."""

import re

import pytest

from tests.support.cases import CASES, EXPECTED, extracted, report
from tests.support.reported_codes import GENERATOR, Taker, reported, sources_in


def expected(folder):
    return (folder / EXPECTED).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", CASES)
def test_a_case_is_read_as_expected(name):
    assert report(CASES[name]) == expected(CASES[name])


@pytest.mark.parametrize("name", [n for n in CASES if expected(CASES[n]).startswith("verdict")])
def test_the_saved_guesses_give_the_same_spec_again(name):
    first = extracted(CASES[name])
    assert extracted(CASES[name], first.recipe).spec == first.spec


def test_every_finding_has_a_case():
    findings = [Taker("Finding", 0), Taker("Cause", 3, keyword="warning")]
    codes = reported(sources_in(GENERATOR), findings).keys()
    assert {"overlap", "address-overlap", "type-unknown", "table-unread"} <= codes
    shown = set(re.findall(r"\[([a-z-]+)\]", "".join(map(expected, CASES.values()))))
    # One guards against a fault of the extractor's own, so no document should bring it about. The
    # other is about an exported workbook, which test_exports.py makes and spoils.
    assert codes - shown == {"row-unread", "row-malformed"}
