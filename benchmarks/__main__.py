"""Prints each workload beside its peer: `python -m benchmarks [WORD...] [--seconds N]`."""

import argparse
import os
import pkgutil
import platform
import sys
import traceback
from importlib import import_module
from pathlib import Path

from benchmarks import regeneration
from benchmarks.harness import Workload, measure, table
from tests.support.native import build_native

GENERATED = Path(__file__).resolve().parent.parent / "generated"


def workloads(words: list[str]) -> list[Workload]:
    chosen: list[Workload] = []
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        if module.name != "__main__":
            for workload in getattr(import_module(f"benchmarks.{module.name}"), "WORKLOADS", ()):
                text = f"{module.name} {workload.name} {workload.peer}".lower()
                if not words or any(word.lower() in text for word in words):
                    chosen.append(workload)
    return chosen


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return names[0] if names else platform.processor() or platform.machine()


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("words", nargs="*", help="run only the workloads that mention one")
    parser.add_argument("--seconds", type=float, default=2, help="time to give each workload")
    options = parser.parse_args()
    build_native(GENERATED / "meterformats" / "_runtime")
    sys.path.insert(0, str(GENERATED))
    if not import_module("meterformats").ACCELERATED:
        parser.error("the targets are for the C path, which is off")
    chosen = workloads(options.words)
    if not chosen:
        parser.error("no workload mentions any of these words")
    results = []
    for workload in chosen:
        print(f"{workload.name}, against {workload.peer}", file=sys.stderr)
        try:
            results.append(measure(workload, options.seconds))
        except Exception:
            # The other figures took minutes, and are still worth printing.
            traceback.print_exc()
    print(f"{processor()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print(table(results))
    if not options.words:
        print(f"\n{regeneration.table()}")
    return 0 if len(results) == len(chosen) else 1


if __name__ == "__main__":
    sys.exit(main())
