"""Every document of the first corpus, and every map of the second, as far as a working package."""

import json
import os
import subprocess
import sys
from contextlib import suppress
from functools import partial

import pytest

from tests.support.commands import specmill
from tests.support.packages import run_python
from tests.support.shared import ROOT, shared_file
from tests.support.workers import common_folder, share_out

# The rows that each document defines, counted from its text by other means than ours.
PRINTED_ROWS = {
    "b3-cotahist": 37,
    "census-2010-geoheader": 101,
    "census-2020-pl-geoheader": 97,
    "eastron-sdm630": 97,
    "epever-tracer": 112 - 14,  # High halves join their low ones.
    "faa-nasr-awy": 86,
    "gavazzi-em341": 554 - 5,  # Six rows of letters are one text.
    "goe-charger": 63,
    "janitza-umg96rm": 4007,
    "kostal-plenticore": 110,
    "noaa-ghcn-daily": 4 + 31 * 4,
    "schneider-pm5xxx": 2297,
    "sma-modbus": 358,
    "solaredge-sunspec": 290,
    "solis-s5": 662,
    "usda-sr28-food-des": 14,
    "victron-ccgx": 1002 - 1,  # A reserved range overlaps the row above, and is reported.
}
WITH_BITS = ("epever-tracer", "solis-s5")


def truth_of(folder):
    return json.loads((folder / "truth.json").read_text(encoding="utf-8"))


def init(folder, into, with_hints):
    truth = truth_of(folder)
    document = folder / truth["source"]["document"]["file"]
    with suppress(AssertionError):  # One test names these, and the others check the rest.
        specmill("init", document, "--into", into, *truth["hints"] * with_hints)


def generate(root):
    with pytest.MonkeyPatch.context() as patch:
        # Formatting is most of the cost, and changes nothing that is tested here.
        patch.setattr("specmill.emit.package.format_sources", dict)
        specmill("generate", *(root / "spec").iterdir(), "--out", root, "--package", "corpus")


def register_maps():
    truths = sorted(shared_file("corpus-2").glob("*/truth.json"))
    return [path.parent for path in truths if "points" in json.loads(path.read_bytes())]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """One package of all the specs, so that the runtime is checked once, and its data files."""
    first = [shared_file(f"corpus/{name}") for name in PRINTED_ROWS]
    root = common_folder(tmp_path_factory, "corpus")
    folders = [*first, *register_maps()]
    share_out(root, {f.name: partial(init, f, root / "spec" / f.name, f in first) for f in folders})
    share_out(root, {"package": partial(generate, root)})
    data = {folder: truth_of(folder)["source"].get("data") for folder in first}
    return root, {f.name.replace("-", "_"): f / file["file"] for f, file in data.items() if file}


@pytest.mark.parametrize("name", PRINTED_ROWS)
def test_every_printed_row_is_a_field(built, name):
    spec = json.loads((built[0] / "spec" / name / "spec.json").read_text(encoding="utf-8"))
    containers = (*spec.get("blocks", ()), *spec.get("records", ()))
    assert sum(len(each["fields"]) for each in containers) == PRINTED_ROWS[name]
    tables = {block.get("table", "holding") for block in spec.get("blocks", ())}
    assert bool(tables & {"coil", "discrete"}) == (name in WITH_BITS)


def test_every_map_gives_a_spec(built):
    maps = [folder.name for folder in register_maps()]
    assert len(maps) == 46
    assert [name for name in maps if not (built[0] / "spec" / name).exists()] == []


def test_every_module_imports(built):
    code = """
import corpus
modules = [getattr(corpus, name) for name in corpus.__all__ if name.islower()]
modules.remove(corpus.modbus)
modules.remove(corpus.runtime)
print(sum(bool([getattr(module, name) for name in module.__all__]) for module in modules))
"""
    assert run_python(code, cwd=built[0]) == str(len(os.listdir(built[0] / "spec")))


def test_every_module_passes_mypy(built):
    mypy = [sys.executable, "-m", "mypy", "--strict", "--config-file=", f"--cache-dir={os.devnull}"]
    done = subprocess.run([*mypy, "corpus"], cwd=built[0], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_the_data_files_decode(built):
    root, data_files = built
    assert len(data_files) == 6
    for name, path in data_files.items():
        decode = [sys.executable, "-m", "corpus", "decode", name, path]
        done = subprocess.run(decode, cwd=root, capture_output=True)
        lines = [line for line in path.read_bytes().splitlines() if line.strip()]
        assert (done.returncode, len(done.stdout.splitlines())) == (0, len(lines)), done.stderr


@pytest.mark.parametrize("name", PRINTED_ROWS)
def test_its_recipe_is_short(name):
    assert len((ROOT / f"tests/recipes/{name}.yaml").read_text().splitlines()) <= 40
