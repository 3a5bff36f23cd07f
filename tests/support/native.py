"""Compiles the C path in place, with every warning an error.

SPECMILL_SANITIZE=1 builds with AddressSanitizer and UndefinedBehaviorSanitizer.
SPECMILL_PLAIN_C=1 builds the forms that compilers other than GCC and Clang get.
"""

import fcntl
import hashlib
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CACHE = ROOT / "build" / "native"
COMPILER = os.environ.get("CC", "cc")
SUFFIX = sysconfig.get_config_var("EXT_SUFFIX")
LINKING = ["-shared"]
FLAGS = ["-fPIC", "-Wall", "-Wextra", "-Werror"]
if sys.platform == "darwin":
    LINKING += ["-undefined", "dynamic_lookup"]
if os.environ.get("SPECMILL_PLAIN_C"):
    FLAGS.append("-DSPECMILL_PLAIN_C")
RELEASE = ["-O3", "-DNDEBUG"]
SANITIZED = [
    *("-O1", "-g", "-fno-omit-frame-pointer", "-fno-sanitize-recover=all"),
    "-fsanitize=address,undefined,float-cast-overflow",
]


def build_native(runtime: Path | str, sanitize: bool | None = None) -> None:
    """Build each extension of a runtime folder, reusing any built from the same sources."""
    if sanitize is None:
        sanitize = bool(os.environ.get("SPECMILL_SANITIZE"))
    native = Path(runtime) / "native"
    flags = [*FLAGS, *(SANITIZED if sanitize else RELEASE), f"-I{sysconfig.get_path('include')}"]
    for folder in sorted({source.parent for source in native.glob("*/*.c")}):
        sources = sorted(folder.glob("*.c"))
        key = hashlib.sha256(" ".join([COMPILER, *flags]).encode())
        for path in _with_headers(sources):
            key.update(path.read_bytes())
        cached = CACHE / f"{folder.name}-{key.hexdigest()[:20]}{SUFFIX}"
        target = native / f"_{folder.name}{SUFFIX}"
        CACHE.mkdir(parents=True, exist_ok=True)
        with (CACHE / f"{folder.name}.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not cached.exists():
                _compile(flags, sources, cached)
            if not target.exists() or target.read_bytes() != cached.read_bytes():
                target.unlink(missing_ok=True)
                shutil.copy(cached, target)


def build_checkout(sanitize: bool | None = None) -> None:
    """Build the generator's own runtime, and its copy in the generated package."""
    build_native(ROOT / "generator" / "specmill" / "runtime", sanitize)
    build_native(ROOT / "generated" / "meterformats" / "_runtime", sanitize)


def _with_headers(sources: list[Path]) -> list[Path]:
    """Only those that they include, since packages differ in which others they have."""
    found = [source.resolve() for source in sources]
    for path in found:
        for name in re.findall(r'^#\s*include "(.+)"', path.read_text("utf-8"), re.MULTILINE):
            if (header := (path.parent / name).resolve()) not in found:
                found.append(header)
    return found


def _compile(flags: list[str], sources: list[Path], target: Path) -> None:
    """The sources are compiled side by side, since every test waits for them."""
    # A preloaded sanitizer would slow the compiler down, and report on it.
    environment = {name: value for name, value in os.environ.items() if name != "LD_PRELOAD"}

    def run(arguments: list[str | Path], output: Path) -> Path:
        subprocess.run([COMPILER, *flags, *arguments, "-o", output], check=True, env=environment)
        return output

    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        objects = pool.map(lambda path: run(["-c", path], Path(folder, f"{path.stem}.o")), sources)
        partial = run([*LINKING, *objects, "-lm"], target.with_suffix(".partial"))
    partial.replace(target)


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        build_native(argument)
