"""The docs' `console` blocks run, and print what is shown; `...` stands for any text."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from specmill.emit.exports.base import Job
from specmill.emit.rendering import Renderer
from specmill.extract.errata import load_errata
from specmill.extract.recipe_files import load_recipe
from specmill.spec.storage import load_spec
from tests.support import cases
from tests.support.command_reference import PAGE
from tests.support.shared import ROOT

PAGES = {path.name: path for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))}
# The commands of files.md need meterformats, and tests/package/files/test_manual.py runs them.
RUN = [
    name
    for name, page in PAGES.items()
    if b"```console" in page.read_bytes() and name != "files.md"
]
NEXT = "--- next command ---"


def commands(page):
    found = []
    for block in re.findall(r"^```console\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL):
        for line in block.splitlines():
            if line.startswith("$ "):
                found.append(([line[2:]], []))
            elif line.startswith("> "):
                found[-1][0].append(line[2:])
            elif line:
                found[-1][1].append(line)
    return found


@pytest.mark.parametrize("name", RUN)
def test_commands(tmp_path, name):
    for folder in ("examples", "spec"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    steps = commands(PAGES[name])
    assert steps
    check = f"[ $? = 0 ] || exit 1; echo {NEXT}"
    script = "".join("\n".join((*lines, check, "")) for lines, _ in steps)
    path = os.pathsep.join((str(Path(sys.executable).parent), os.environ["PATH"]))
    shell = ["bash", "-c", f"exec 2>&1\n{script}"]
    done = subprocess.run(
        shell, cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout
    for (lines, shown), printed in zip(steps, done.stdout.split(NEXT), strict=False):
        for line in shown:
            pattern = ".*".join(map(re.escape, line.split("...")))
            assert re.search(f"^{pattern}$", printed, re.MULTILINE), (lines, line, printed)


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}


@pytest.mark.parametrize("name", PAGES)
def test_links(name):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", PAGES[name].read_text(), flags=re.DOTALL)
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = PAGES[name].parent / file if file else PAGES[name]
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), (file, anchor)


def test_the_readme_lists_every_page():
    readme = PAGES["README.md"].read_text()
    assert [name for name in list(PAGES)[1:] if f"(docs/{name})" not in readme] == []


def test_the_readmes_example():
    result = doctest.testfile(str(PAGES["README.md"]), module_relative=False, encoding="utf-8")
    assert result.attempted
    assert not result.failed


def test_the_command_reference_is_current():
    # Releases of click break lines and bracket choices differently, so only words count.
    def words(text):
        return re.findall(r"\w+", text)

    # click remembers a command's help option from its first use, which another test may have made.
    code = "from tests.support.command_reference import reference; print(reference())"
    made = subprocess.check_output([sys.executable, "-X", "utf8", "-c", code], cwd=ROOT)
    assert words(PAGE.read_text(encoding="utf-8")) == words(made.decode())


def blocks(name, language):
    text = PAGES[name].read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    ("name", "load"),
    [
        ("errata.md", load_errata),
        *(
            (name, load_recipe)
            for name in ("recipes.md", "register-maps.md", "record-layouts.md", "documents.md")
        ),
    ],
)
def test_the_examples_of_recipes_and_errata_load(tmp_path, name, load):
    assert blocks(name, "yaml")
    for block in blocks(name, "yaml"):
        (path := tmp_path / "example.yaml").write_text(block, encoding="utf-8")
        load(path)


@pytest.mark.parametrize("name", ["contributing.md", "testing.md", "architecture.md"])
def test_the_paths_and_targets_that_developers_are_given_exist(name):
    text = PAGES[name].read_text(encoding="utf-8")
    paths = re.findall(r"`((?:generator|templates|tests|docs)/[\w./]+)`", text)
    assert paths
    assert [path for path in paths if not (ROOT / path).exists()] == []
    targets = re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE)
    assert set(re.findall(r"`make ([\w-]+)", text)) <= set(targets)


def test_the_contributing_guides_case_reads_as_shown(tmp_path):
    [document], [before] = blocks("contributing.md", "markdown"), blocks("contributing.md", "text")
    (tmp_path / "document.md").write_text(document, encoding="utf-8")
    assert before in cases.report(tmp_path)


def test_the_contributing_guides_export_runs():
    [source], module = blocks("contributing.md", "python"), {}
    exec(source, module)
    table = module["as_markdown"](Job("nexus", load_spec(ROOT / "spec/nexus"), Renderer()))
    assert b"| 180 | `phase_a_n_voltage` | i32 |" in table
