"""Peak memory of the file commands on a mass list, and on one ten times as long.

python -m benchmarks.command_memory
"""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

from benchmarks.command_files import MASS_LIST, decoded_file, environment, folder, sample_file

SIZES = (100_000, 1_000_000)

# The process reads its own high-water mark, as the one that `wait` gives counts its parent's too.
MEASURED = """
import re, sys
from meterformats.__main__ import CATALOG, COMMANDS, main
assert main(CATALOG, COMMANDS) == 0
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def peak_megabytes(command: str, *words: str | Path) -> float:
    line = [sys.executable, "-c", MEASURED, command, MASS_LIST.format, *map(str, words)]
    done = subprocess.run(line, env=environment(MASS_LIST.package), check=True, capture_output=True)
    return int(done.stdout) * 1024 / 1e6


def main() -> None:
    for count in SIZES:
        sample = replace(MASS_LIST, count=count)
        source, out = sample_file(sample), folder() / "out"
        peaks = {
            f"decode to {kind}": peak_megabytes("decode", source, "--to", kind, "--out", out)
            for kind in ("jsonl", "csv", "parquet")
        }
        peaks["validate"] = peak_megabytes("validate", source)
        peaks["encode"] = peak_megabytes("encode", decoded_file(sample, "jsonl"), "--out", out)
        listed = ", ".join(f"{name} {peak:.0f}" for name, peak in peaks.items())
        print(f"{count:,} rows, {source.stat().st_size / 1e6:.0f} MB; peak MB: {listed}")


if __name__ == "__main__":
    main()
