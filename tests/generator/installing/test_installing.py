"""specmill and its packages, installed by pip into new environments outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig

import pytest

from tests.support.shared import ROOT, shared_file

CLEAN = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "SPECMILL_"))}
# Leave the user's cache alone, and do not wait for the compiler to optimise.
CLEAN |= {"SPECMILL_CACHE": "off", "CFLAGS": "-O0"}
DECODE = """
from {package} import ACCELERATED, nexus
block = nexus.OneSecond.decode(bytes(8) + b"\\0x" + bytes(110))
print(ACCELERATED, block.phase_a_n_voltage)
"""


def run(*command, cwd, status=0, **environment):
    done = subprocess.run(command, cwd=cwd, env=CLEAN | environment, capture_output=True, text=True)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def install(root, *requirements, **environment):
    """Return the Python of the environment under `root`, which is made if it is not there."""
    python = root / "venv/bin/python"
    if not python.exists():
        run(sys.executable, "-m", "venv", "--without-pip", "venv", cwd=root)
    pip = (sys.executable, "-m", "pip", "--python", python, "install", "--no-compile")
    run(*pip, *requirements, cwd=root, **environment)
    return python


def lend_libraries(python):
    """Spare a second download. A folder named in a .pth file comes without its own .pth files,
    so the checkout's editable install stays out of sight."""
    site = next(python.parents[1].glob("lib/*/site-packages"))
    (site / "lent.pth").write_text(sysconfig.get_path("purelib"))
    found = run(python, "-c", "import specmill; print(specmill.__file__)", cwd=site.parent).stdout
    assert found.startswith(str(site))


def verify_a_dump_and_a_sample(specmill, root):
    examples = copy_of(ROOT / "examples", root / "examples")
    run(specmill, "init", examples / "verify/meter.md", "--into", "spec/meter", cwd=root)
    verify = (specmill, "verify", "spec/meter", "--dump", examples / "verify/dump.json")
    assert "low word first" in run(*verify, cwd=root, status=1).stdout
    sample = ("--sample", examples / "layout/payments.txt")
    run(specmill, "init", examples / "layout/payments.md", "--into", "spec/pay", *sample, cwd=root)
    done = run(specmill, "verify", "spec/pay", *sample, cwd=root)
    assert "5 of 5 records decode" in done.stdout


def copy_of(source, target):
    built = shutil.ignore_patterns("*.so", "__pycache__", "*.egg-info", "build")
    return shutil.copytree(source, target, ignore=built)


@pytest.fixture
def checkout(tmp_path):
    """What a build needs of the working tree, as a git repository of its own."""
    root = tmp_path / "checkout"
    for folder in ("generator", "templates"):
        copy_of(ROOT / folder, root / folder)
    for file in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / file, root)
    git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for command in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
        run(*git, *command, cwd=root)
    return root


def test_from_a_git_url_specmill_builds_from_a_pdf_and_verifies(tmp_path, checkout):
    python = install(tmp_path, f"git+{checkout.as_uri()}")
    shutil.rmtree(checkout)
    options = ("--out", "out", "--package", "demo", "--name", "meter")
    document = ROOT / "examples/demo/manual.pdf"
    run(python.with_name("specmill"), "build", document, *options, cwd=tmp_path)
    assert (tmp_path / "out/site/index.html").is_file()
    install(tmp_path, "./out")
    printed = run(python, ROOT / "examples/demo/decode_sample.py", cwd=tmp_path).stdout
    assert "in C:" in printed
    assert {"230.1", "5.25", "-3400"} <= set(printed.split())
    verify_a_dump_and_a_sample(python.with_name("specmill"), tmp_path)


def test_from_a_wheel_specmill_builds_the_nexus_map_and_verifies(tmp_path, checkout):
    document = shared_file("sources/nexus-modbus-map-v1.27.md")
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", checkout, cwd=tmp_path)
    python = install(tmp_path, "--no-deps", *tmp_path.glob("specmill-*.whl"))
    lend_libraries(python)
    shutil.rmtree(checkout)
    options = ("--out", "out", "--package", "meter", "--name", "nexus", "--only", "codecs,c")
    built = run(python.with_name("specmill"), "build", document, *options, cwd=tmp_path)
    assert "warning[type-unknown]" in built.stderr
    assert (tmp_path / "out/site/index.html").is_file()
    install(tmp_path, "./out")
    every_block = """
blocks = [b for b in (getattr(nexus, name) for name in nexus.__all__) if getattr(b, "WORDS", 0)]
print(len([block.decode(bytes(block.WORDS * 2)) for block in blocks]) > 150)
"""
    code = DECODE.format(package="meter") + every_block
    assert run(python, "-c", code, cwd=tmp_path).stdout.split("\n")[:2] == ["True 120.0", "True"]
    verify_a_dump_and_a_sample(python.with_name("specmill"), tmp_path)


@pytest.mark.parametrize("compiler", ["cc", "no-such-compiler"])
def test_the_shipped_package_installs_with_or_without_a_compiler(tmp_path, compiler):
    python = install(tmp_path, copy_of(ROOT / "generated", tmp_path / "source"), CC=compiler)
    decoded = run(python, "-c", DECODE.format(package="meterformats"), cwd=tmp_path).stdout
    assert decoded.split() == [str(compiler == "cc"), "120.0"]
    (tmp_path / "one.txt").write_text("0150".ljust(166) + "  4".ljust(1278) + "\r\n")
    lines = run(python, "-m", "meterformats", "decode", "mv90", "one.txt", cwd=tmp_path).stdout
    customer = json.loads(lines)["customer"]
    assert (customer["id"], customer["total_logical_channels"]) == ("0150", 4)
