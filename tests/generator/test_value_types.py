"""A new value type must not be taken silently by code that was written without it in mind."""

import ast
import re
from pathlib import Path
from typing import get_args

import pytest

from specmill.spec.binary_types import BinaryType
from specmill.spec.model import Type
from specmill.spec.text_types import TextType

ROOT = Path(__file__).parents[2]
GENERATOR = ROOT / "generator" / "specmill"
NAMES = {kind.__name__ for kind in get_args(Type)}


def matches_on_value_types(source):
    for node in ast.walk(ast.parse(source)) if re.search(r"^ +case ", source, re.M) else ():
        if isinstance(node, ast.Match):
            patterns = (part for case in node.cases for part in ast.walk(case.pattern))
            classes = (
                ast.unparse(part.cls) for part in patterns if isinstance(part, ast.MatchClass)
            )
            if any(name.rpartition(".")[2] in NAMES for name in classes):
                yield node


def is_checked(match):
    """mypy reports a missing case only if the one catch-all is `assert_never` of the subject."""
    ending = f"case _:\n    assert_never({ast.unparse(match.subject)})"
    return ast.unparse(match.cases[-1]) == ending


def test_every_match_on_value_types_ends_in_assert_never():
    # The runtime's codecs share some names with the types, but are not a closed set.
    paths = [path for path in GENERATOR.rglob("*.py") if GENERATOR / "runtime" not in path.parents]
    found = {
        f"{path.relative_to(ROOT)}:{match.lineno}": is_checked(match)
        for path in paths
        for match in matches_on_value_types(path.read_text(encoding="utf-8"))
    }
    assert found
    assert [place for place, checked in found.items() if not checked] == []


@pytest.mark.parametrize(
    ("ending", "checked"),
    [
        ("", False),
        ("case _: pass", False),
        ("case _: assert_never(other)", False),
        ("case _: assert_never(type_)", True),
    ],
)
def test_a_catch_all_is_noticed(ending, checked):
    [match] = matches_on_value_types(f"match type_:\n  case binary.Float(): pass\n  {ending}")
    assert is_checked(match) is checked


@pytest.mark.parametrize(
    ("script", "tables", "union"),
    [("binary.js", "WORDS|STRINGS", BinaryType), ("text.js", "PARSERS", TextType)],
)
def test_the_sites_scripts_decode_every_type(script, tables, union):
    source = (ROOT / "templates" / "site" / "assets" / script).read_text(encoding="utf-8")
    bodies = re.findall(rf"^  const (?:{tables}) = \{{$(.*?)^  \}};", source, re.M | re.S)
    decoded = set(re.findall(r"^    (\w+)[(:]", "".join(bodies), re.M))
    assert decoded == {kind.__struct_config__.tag for kind in get_args(union)}
