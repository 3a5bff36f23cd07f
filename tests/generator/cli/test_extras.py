"""What extras may import, the parts that they go with, and names that clash."""

import importlib
import json
from pathlib import Path

import pytest

from specmill.emit.public_runtime import HOMES
from tests.support.commands import specmill
from tests.support.manuals import MEASUREMENTS, start, write
from tests.support.packages import run_python
from tests.support.shared import ROOT

PACKAGE = Path("generated/plant")


def test_every_public_name_exists_and_is_documented():
    page = (ROOT / "docs/vendoring.md").read_text(encoding="utf-8")
    for name, home in HOMES.items():
        assert hasattr(importlib.import_module(f"specmill.runtime.{home}"), name)
        assert f"`{name}`" in page


def test_the_shipped_extras_use_only_public_modules():
    extras = list(ROOT.glob("spec/*/extras/*.py"))
    assert extras
    assert [path for path in extras if "_runtime" in path.read_text(encoding="utf-8")] == []


@pytest.mark.parametrize(
    "source",
    [
        "from ..runtime import (  # connect (later)\n    Period as P,\n)",
        "from .. import runtime as r\nP = r.Period",
        "from .._runtime.text import Period as P",
    ],
    ids=["public", "as a module", "internal"],
)
def test_an_import_brings_its_code_and_no_other_part(pump, source):
    write(pump / "extras/tools.py", f"{source}\n__all__ = ['P']\n")
    specmill("generate", "--only", "codecs")
    assert run_python("from plant import pump; print(pump.P.__name__)", "generated") == "Period"
    folders = {path.name for path in (PACKAGE / "_runtime").iterdir()}
    assert not folders & {"modbus", "commands", "columns"}


def test_a_package_offers_the_names_that_it_holds(bills):
    specmill("generate")
    code = "from plant.runtime import *; from plant import runtime; print(*runtime.__all__)"
    names = set(run_python(code, "generated").split())
    assert {"Problem", "Period", "Columns"} <= names
    assert "connect" not in names


def test_an_unknown_name_is_refused(pump):
    write(pump / "extras/tools.py", '"""Tools."""\n\nfrom ..runtime import Problme\n')
    printed = specmill("generate", status=2).stderr
    assert "pump/extras/tools.py:3" in printed
    assert "did you mean Problem?" in printed


def test_a_spec_may_still_be_called_runtime(pump):
    write(pump / "extras/tools.py", "from ..runtime import Measurements as M")
    pump.rename("spec/runtime")
    specmill("generate")
    assert run_python("from plant.runtime.tools import M; print(M.WORDS)", "generated") == "7"


def test_an_extra_goes_with_the_part_that_it_needs(pump):
    write(pump / "extras/plain.py", "__all__ = ['ONE']\nONE = 1")
    write(pump / "extras/_link.py", "from ..modbus import Client")
    write(pump / "extras/logs.py", "from ._link import *\n__all__ = ['log']\nlog = 2")
    write(pump / "extras/tables/__init__.py", "from .. import log\nfrom ...runtime import Columns")
    specmill("generate", "--only", "codecs")
    code = """
from plant import pump
for name in "ONE", "log", "tables":
    try:
        print(getattr(pump, name) and name)
    except ImportError as error:
        print(str(error).split("`")[1])
"""
    assert run_python(code, "generated").split() == ["ONE", "client", "client"]
    assert not (PACKAGE / "_runtime/modbus").exists()
    assert "need columns too" in specmill("generate", "--only", "client").stderr
    assert run_python(code, "generated").split() == ["ONE", "log", "tables"]


def test_a_hook_of_a_file_format_is_never_left_out(bills):
    write(bills / "extras/_samples.py", "from ..runtime import Batch\ndef invent(*_): return []")
    assert "need columns too" in specmill("generate", "--only", "codecs").stderr
    assert run_python("from plant import bills; print(list(bills.sample()))", "generated") == "[]"


@pytest.mark.parametrize(
    "module, source, hidden",
    [
        ("tools", "__all__ = ['Settings']\nSettings = 1", "pump.blocks.settings.Settings"),
        ("tools", "__all__ = ['ONE']\nONE = 2", "pump.first.ONE"),
        ("point", "", "pump.register_map.point"),
        ("tools", "from .blocks.settings import Settings\n__all__ = ['Settings']", None),
    ],
)
def test_a_name_that_hides_another_is_reported_on_every_run(pump, module, source, hidden):
    write(pump / "extras/first.py", "__all__ = ['ONE']\nONE = 1")
    write(pump / f"extras/{module}.py", source)
    for options in ((), (), ("--check",)):
        printed = specmill("generate", *options).stderr
        assert f"hides {hidden}\n  pump/extras/{module}" in printed if hidden else not printed


def test_no_file_has_a_name_that_windows_reserves():
    head = "| Address | Name | Type | Description |\n|---|---|---|---|\n"
    rows = "| {}0 | Level | UINT16 | |\n| {}1 | {} | UINT16 | 0 = Slow, 1 = Fast, 2 = {} |\n"
    tables = (
        f"## {title}\n\n{head}{rows.format(at, at, label, title)}\n"
        for at, (title, label) in enumerate([("Aux", "Con"), ("Nul", "Speed")], 1)
    )
    folder = start("panel", "# Holding registers\n\n" + "".join(tables), "--address-base", "0")
    assert [b["name"] for b in json.loads((folder / "spec.json").read_text())["blocks"]] == [
        "Aux",
        "Nul",
    ]
    specmill("generate")
    stems = {path.stem for path in PACKAGE.rglob("*")}
    assert {"aux_", "con_", "nul_"} <= stems
    assert not stems & {"aux", "con", "nul"}
    code = f"""
from plant.panel.formats.con import Con
from plant.panel.blocks.aux import *
from plant.panel.blocks import nul
import plant.panel.blocks.nul
from plant import panel
assert (Con, Aux, nul.Nul) == (panel.Con, panel.Aux, plant.panel.blocks.nul.Nul)
print(panel.point("Aux.level").decode({MEASUREMENTS[:2]}))
"""
    assert run_python(code, "generated") == "125"
