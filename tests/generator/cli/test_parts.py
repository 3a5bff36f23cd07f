"""`generate --only`: what each choice gives, and that it lasts."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.commands import specmill
from tests.support.manuals import BILL_LINE, MEASUREMENTS, PUMP, snapshot, write
from tests.support.packages import run_python
from tests.support.shared import ROOT

PACKAGE = Path("generated/plant")
MANIFEST = PACKAGE / "specmill-manifest.json"
MOST_LINES_OF_THE_DEMO = 3500
# Prints `ok` or the error of each use. Every module must import, whatever was left out.
USES = f"""
import importlib, io, pkgutil, plant
from plant import bills, pump

def use(code):
    try:
        exec(code)
        print("ok")
    except ImportError as error:
        print(error)

assert pump.Measurements.decode({MEASUREMENTS}).encode() == {MEASUREMENTS}
assert pump.point("flow_rate").decode(b"\\0}}") == 12.5
line = {BILL_LINE.encode()}
assert next(bills.read(io.BytesIO(line))).days_billed == 30
assert bills.validate(io.BytesIO(line)) == [] and not plant.ACCELERATED
use("from plant import modbus; modbus.Client, modbus.Simulator(pump)")
use("from plant.modbus import crc16")
use("bills.read_columns(io.BytesIO(line))")
use("from plant.bills.files import read_columns")
use("assert pump.point('flow_rate').parse('1.5') == 1.5")
for module in pkgutil.walk_packages(plant.__path__, "plant."):
    importlib.import_module(module.name)
"""


@pytest.mark.parametrize(
    "options, parts",
    [
        ("--only codecs", ""),
        ("--only client", "client"),
        ("--only commands", "client commands"),
        ("--only columns,c", "columns c"),
        ("--only c --only commands", "client commands c"),
    ],
)
def test_a_choice_works_and_names_what_it_lacks(pump, bills, options, parts):
    specmill("generate", *options.split())
    parts = parts.split()
    results = run_python(USES, "generated").splitlines()
    needed = ("client", "client", "columns", "columns", "commands")
    for part, result in zip(needed, results, strict=True):
        assert result == "ok" if part in parts else f"`{part}` added to --only" in result
    assert (PACKAGE / "_runtime/modbus").exists() == ("client" in parts)
    assert (PACKAGE / "_runtime/commands").exists() == ("commands" in parts)
    assert any(PACKAGE.rglob("*.[ch]")) == ("c" in parts)
    assert ("ext-modules" in Path("generated/pyproject.toml").read_text()) == ("c" in parts)

    command = [sys.executable, "-S", "-m", "plant", "decode", "bills", "-"]
    done = subprocess.run(command, cwd="generated", input=BILL_LINE, capture_output=True, text=True)
    if "commands" in parts:
        assert json.loads(done.stdout)["days_billed"] == 30
    else:
        assert (done.returncode, "`commands` added to --only" in done.stderr) == (2, True)


def test_the_codecs_of_the_demo_are_small():
    specmill("init", ROOT / "examples/demo/manual.pdf", "--into", "spec/meter")
    specmill("generate", "--only", "codecs")
    lines = sum(len(content.splitlines()) for content in snapshot("generated").values())
    assert lines <= MOST_LINES_OF_THE_DEMO


def test_the_codecs_alone_pass_mypy(pump, bills):
    specmill("generate", "--only", "codecs")
    write("generated/mine.py", "from plant.modbus import Client\n")
    command = [sys.executable, "-m", "mypy", "--strict", "plant", "mine.py"]
    printed = subprocess.run(command, cwd="generated", capture_output=True, text=True).stdout
    assert [line.split(":")[0] for line in printed.splitlines() if ": error" in line] == ["mine.py"]


def test_fewer_parts_leave_no_stale_file_and_lose_no_edit(pump):
    specmill("generate", "--only", "codecs", "--out", "fresh")
    specmill("generate")
    full = snapshot("generated")
    assert "only" not in json.loads(MANIFEST.read_text())
    write(PACKAGE / "_runtime/modbus/crc.py", "# mine")
    assert "edited by hand" in specmill("generate", "--only", "codecs", status=2).stderr
    result = specmill("generate", "--only", "codecs", "--force")
    assert "had every part, and now has only codecs" in result.stderr
    assert snapshot("generated") == snapshot("fresh")
    specmill("generate", "--only", "all")
    assert snapshot("generated") == full


def test_the_choice_lasts_through_generate_check_and_update(pump):
    specmill("generate", "--only", "client")
    assert specmill("generate").stdout.endswith("0 changed (only codecs, client)\n")
    specmill("generate", "--check")
    stale = specmill("generate", "--check", "--only", "codecs", status=1).stderr
    assert "it has only codecs, client, and should have only codecs" in stale
    specmill("update", pump, write("new.md", f"{PUMP}\nRevised.\n"))
    assert json.loads(MANIFEST.read_text())["only"] == ["codecs", "client"]
    assert not (PACKAGE / "_runtime/commands").exists()


def test_build_takes_and_keeps_a_choice():
    arguments = ("build", write("pump.md", PUMP), "--out", "out")
    assert "(only codecs)" in specmill(*arguments, "--only", "codecs").stdout
    assert "(only codecs)" in specmill(*arguments).stdout


def test_the_setting_overrules_the_manifest_and_the_option_overrules_both(pump):
    write("pyproject.toml", '[tool.specmill]\nonly = ["codecs"]\n')
    assert "(only codecs, c)" in specmill("generate", "--only", "c").stdout
    specmill("generate", "--check", status=1)
    assert "had only codecs, c, and now has only codecs" in specmill("generate").stderr


def test_an_unknown_part_is_refused_wherever_it_stands(pump):
    refusal = "there is no part 'codec'; choose from codecs, client"
    assert refusal in specmill("generate", "--only", "c,codec", status=2).stderr
    specmill("generate", "--only", "c")
    write(MANIFEST, MANIFEST.read_text().replace('"codecs"', '"codec"'))
    assert refusal in specmill("generate", status=2).stderr
    write("pyproject.toml", '[tool.specmill]\nonly = ["codec"]\n')
    assert refusal in specmill("generate", status=2).stderr


def test_an_extension_left_from_an_earlier_build_is_not_used(pump):
    specmill("generate", "--only", "codecs")
    write(PACKAGE / "_runtime/native/_binary.py", "raise SystemExit('loaded')")
    code = f"from plant import pump; print(pump.Measurements.decode({MEASUREMENTS}).flow_rate)"
    assert run_python(code, "generated") == "12.5"
