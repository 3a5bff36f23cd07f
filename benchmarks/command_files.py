"""Long files from `sample`, and the commands that read them, as processes of their own."""

import atexit
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from tests.support.native import build_native

HERE = Path(__file__).resolve().parent


@dataclass(frozen=True)
class Sample:
    title: str
    package: str
    format: str
    count: int


MASS_LIST = Sample("mass list rows", "meterformats", "va_mass_list", 400_000)
MV90 = Sample("MV-90 records", "meterformats", "mv90", 50_000)
CMEP = Sample("CMEP records", "meterformats", "cmep", 100_000)
COPYBOOK = Sample("EBCDIC records with packed decimals", "billing", "invoices", 400_000)


@cache
def folder() -> Path:
    path = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, path)
    return path


@cache
def _home(package: str) -> Path:
    if package == "meterformats":
        return HERE.parent / "generated"
    source, out = HERE / "invoices", folder() / "built"
    words = ["--recipe", source / "recipe.yaml", "--package", package, "--name", "invoices"]
    build = [sys.executable, "-m", "specmill", "build", source / "invoices.cpy", "--out", out]
    subprocess.run([*build, *words], check=True, capture_output=True)  # type: ignore[list-item]
    build_native(out / package / "_runtime")
    return out


def environment(package: str) -> dict[str, str]:
    """An installed package has its bytecode, so here it may write that."""
    kept = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    return kept | {"PYTHONPATH": str(_home(package))}


def run(sample: Sample, command: str, *words: str | Path) -> None:
    line = [sys.executable, "-m", sample.package, command, sample.format, *map(str, words)]
    subprocess.run(line, env=environment(sample.package), check=True, capture_output=True)


@cache
def sample_file(sample: Sample) -> Path:
    path = folder() / f"{sample.format}-{sample.count}"
    run(sample, "sample", "--count", str(sample.count), "--out", path)
    return path


@cache
def decoded_file(sample: Sample, kind: str) -> Path:
    path = sample_file(sample).with_suffix(f".{kind}")
    run(sample, "decode", sample_file(sample), "--show-secrets", "--out", path)
    return path
