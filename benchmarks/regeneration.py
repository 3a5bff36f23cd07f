"""Times specmill's own commands as whole processes: `python -m benchmarks.regeneration`."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks.harness import duration
from benchmarks.large_map import write_map

ROOT = Path(__file__).resolve().parents[1]
ROUNDS = 3
LARGE_MAP_ROWS = 10_000
SPECMILL = (sys.executable, "-m", "specmill")
# `-o` keeps make from installing anything.
MAKE_REGEN = ("make", "-o", ".venv/installed", "regen")


@dataclass(frozen=True, slots=True)
class Row:
    """Median seconds. `target` is the most wall time that the command should take."""

    name: str
    wall: float
    cpu: float
    target: float | None


def run(command: tuple[str, ...], cache: Path | str, cwd: Path = ROOT) -> tuple[float, float]:
    """The wall time, and the CPU time of the command and its workers."""
    environment = os.environ | {"SPECMILL_CACHE": str(cache)}
    before, started = os.times(), time.perf_counter()
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    wall, after = time.perf_counter() - started, os.times()
    if done.returncode:
        raise RuntimeError(f"{' '.join(command)} failed:\n{done.stderr}")
    cpu = after.children_user + after.children_system
    return wall, cpu - before.children_user - before.children_system


def row(name: str, times: list[tuple[float, float]], target: float | None = None) -> Row:
    wall, cpu = map(statistics.median, zip(*times, strict=True))
    return Row(name, wall, cpu, target)


def rows(scratch: Path) -> Iterator[Row]:
    cache = scratch / "cache"
    outs = [str(scratch / f"out{number}") for number in range(ROUNDS)]

    def each(command: str) -> list[tuple[float, float]]:
        return [run((*SPECMILL, command, "--out", out), cache) for out in outs]

    yield row("`generate`, the six specs, into an empty folder", each("generate"))
    yield row("`generate`, nothing changed", each("generate"))
    yield row("`docs`, the six specs", each("docs"))

    if (ROOT.parent / "shared").exists():
        # The checks come first, so that `make regen` changes no spec and no code here.
        extract = (*SPECMILL, "extract", "--check")
        yield row("`extract`, the six specs", [run(extract, "off") for _ in range(ROUNDS)])
        run((*SPECMILL, "generate", "--check"), cache)
        times = [run(MAKE_REGEN, cache) for _ in range(1 + ROUNDS)]
        yield row("`make regen`, nothing changed", times[1:], 2)

    write_map(scratch / "plant.md", LARGE_MAP_ROWS)
    init = ("init", "plant.md", "--into", "spec/plant", "--address-base", "0")
    run((*SPECMILL, *init), cache, scratch)
    times = [run((*SPECMILL, "generate", "--out", f"{out}-large"), cache, scratch) for out in outs]
    yield row(f"`generate`, a map of {LARGE_MAP_ROWS:,} rows, into an empty folder", times, 8)


def table() -> str:
    """Measure, and return Markdown."""
    lines = ["| Command | Wall | CPU | Target |", "|---|---|---|---|"]
    with tempfile.TemporaryDirectory() as scratch:
        for each in rows(Path(scratch)):
            target = ""
            if each.target is not None:
                target = f"under {each.target:g} s" + " missed" * (each.wall >= each.target)
            lines.append(
                f"| {each.name} | {duration(each.wall)} | {duration(each.cpu)} | {target} |"
            )
    return "\n".join(lines)


if __name__ == "__main__":
    print(table())
