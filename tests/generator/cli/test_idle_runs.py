"""A run with nothing to do is skipped, and any change is noticed."""

import os
import shutil
import sys
from pathlib import Path

import pytest

from specmill.cli import idle_runs, planning
from specmill.documents import cache, pdf
from specmill.extract import revision
from tests.support.commands import specmill
from tests.support.manuals import PUMP, edited, exported, snapshot, start, write
from tests.support.shared import ROOT

BLOCK = Path("generated/plant/pump/blocks/measurements.py")
ERRATUM = '- {row: {label: "%s"}, set: {label: "Corrected"}, why: "a test"}\n'


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv(cache.VARIABLE, str(tmp_path / "cache"))


@pytest.fixture
def runs(monkeypatch):
    """The commands that did their work, and were not skipped."""
    done = []

    def spy(module, function, name):
        real = getattr(module, function)
        monkeypatch.setattr(module, function, lambda *given: done.append(name) or real(*given))

    spy(revision, "extract_keeping_names", "extract")
    spy(planning, "plan_package", "generate")
    return done


def append(path, text="\n"):
    """Keeps the file's time, which must play no part."""
    path = Path(path)
    before = path.stat() if path.exists() else None
    write(path, (path.read_text(encoding="utf-8") if before else "") + text)
    if before:
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def is_skipped(runs, *arguments, status=0):
    runs.clear()
    specmill(*arguments, status=status)
    return not runs


def test_a_skipped_extract_reports_and_exits_as_a_full_one(runs, monkeypatch):
    start("pump", edited(PUMP, ("| UINT32 ", "| WHAT ")))
    for options, status in (((), 0), (("--strict",), 1)):
        specmill("extract", *options, status=status)
        runs.clear()
        skipped = specmill("extract", *options, status=status)
        assert not runs
        with monkeypatch.context() as patch:
            patch.setenv(cache.VARIABLE, "off")
            full = specmill("extract", *options, status=status)
        assert runs
        assert "type-unknown" in full.stderr
        assert (skipped.stdout, skipped.stderr) == (full.stdout, full.stderr)


def test_extract_notices_each_input(pump, runs):
    changes = {
        pump / "recipe.yaml": "# more\n",
        pump / "errata.yaml": ERRATUM % "Flow rate",
        pump / "supplement.yaml": "title: Pump\n",
        pump / "names.yaml": "format_version: 1\n",
        pump / "spec.json": "\n",
        "pump.md": "\nMore text.\n",
        "sources/pump.md": PUMP,
    }
    arguments = ("extract", "--sources", "sources")
    for path, text in changes.items():
        specmill(*arguments), specmill(*arguments)
        assert is_skipped(runs, *arguments)
        append(path, text)
        assert not is_skipped(runs, *arguments), path
    assert "corrected" in exported(pump)


def test_generate_notices_each_input_and_its_output(pump, runs):
    changes = {
        pump / "spec.json": "\n",
        pump / "extras/deep/tools.py": "X = 1\n",
        "mine/python/package/NOTES.j2": "notes\n",
        "pyproject.toml": 'version = "2.0"\n',
        "generated/plant/specmill-manifest.json": "\n",
    }
    Path("mine").mkdir()
    arguments = ("generate", "--templates", "mine")
    specmill(*arguments)
    for path, text in changes.items():
        assert is_skipped(runs, *arguments)
        append(path, text)
        assert not is_skipped(runs, *arguments), path
    whole = snapshot("generated")
    BLOCK.unlink()
    specmill(*arguments)
    assert snapshot("generated") == whole
    append(BLOCK, "# mine\n")
    assert "edited by hand" in specmill(*arguments, status=2).stderr


def test_a_skipped_generate_reports_as_a_full_one(pump, runs, monkeypatch):
    write("generated/pyproject.toml", "# mine\n")
    specmill("generate")
    runs.clear()
    skipped = specmill("generate")
    assert not runs
    assert "build-file-kept" in skipped.stderr
    with monkeypatch.context() as patch:
        patch.setenv(cache.VARIABLE, "off")
        assert specmill("generate").output == skipped.output
    shutil.move(BLOCK.parent, "elsewhere")
    BLOCK.parent.symlink_to(Path("elsewhere").resolve())
    assert "outside-output" in specmill("generate", status=2).stderr


@pytest.mark.parametrize("change", ["PACKAGE", "TEMPLATES", "version", "library"])
def test_another_specmill_does_the_work_again(pump, runs, monkeypatch, tmp_path, change):
    monkeypatch.setattr(idle_runs, "_code_version", idle_runs._code_version.__wrapped__)
    for name in ("PACKAGE", "TEMPLATES"):
        monkeypatch.setattr(idle_runs, name, write(tmp_path / name / "in/a.txt", "a").parents[1])
    monkeypatch.setattr(sys, "path", [*sys.path, str(tmp_path)])
    specmill("extract"), specmill("generate")
    assert is_skipped(runs, "extract") and is_skipped(runs, "generate")
    if change == "version":
        monkeypatch.setattr(idle_runs, "__version__", "9")
    else:
        append(tmp_path / ("black-27.dist-info" if change == "library" else f"{change}/in/a.txt"))
    assert not is_skipped(runs, "extract")
    assert not is_skipped(runs, "generate")


@pytest.mark.parametrize("command", ["extract", "generate"])
def test_check_is_never_skipped(pump, runs, command):
    specmill(command)
    assert is_skipped(runs, command)
    assert not is_skipped(runs, command, "--check")


def test_a_pdf_is_not_read_again_for_a_new_recipe_or_erratum(monkeypatch):
    specmill("init", ROOT / "examples/demo/manual.pdf", "--into", "spec/meter")
    for name in ("read", "bare_text"):
        monkeypatch.setattr(pdf, name, lambda *_: pytest.fail("the PDF was read again"))
    append("spec/meter/errata.yaml", ERRATUM % "Demand period" + ERRATUM % "Frequency")
    recipe = Path("spec/meter/recipe.yaml")
    write(recipe, recipe.read_text(encoding="utf-8").replace("high-first", "low-first"))
    specmill("extract")
    assert "corrected" in exported("spec/meter")
    assert "words-swapped" in Path("spec/meter/spec.json").read_text(encoding="utf-8")
