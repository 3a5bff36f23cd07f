"""Holds extraction and `verify` to the figures that they have reached on real documents."""

import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from tests.support.shared import ROOT, SHARED

RECIPES = ["--recipes", ROOT / "tests/recipes"]
# The runs differ greatly in length, so each must be able to use both cores by itself.
FIRST = [SHARED / "corpus/score.py", "--jobs=2"]
MAPS = [*FIRST, "--corpus", SHARED / "corpus-2", "--kind", "registers"]
LAYOUTS = [*FIRST, "--corpus", SHARED / "corpus-2", "--kind", "layouts"]
DUMPS = [SHARED / "dumps/score.py", "--verify"]
# The other maps have no recipe, and would only be scored a second time.
REPAIRED = [path.stem for path in (ROOT / "tests/recipes").iterdir()]

# Each run's command, the least that it must reach, and the most that it may have.
RUNS = {
    "maps": (MAPS, {"exact": 1060, "units": 545}, {"silent": 1, "doubted": 2.6, "incomplete": 3}),
    "layouts": (LAYOUTS, {"exact": 245}, {"silent": 3}),
    "first corpus": (FIRST, {"exact": 234}, {}),
    "layouts with samples": ([*LAYOUTS, "--samples"], {"exact": 324, "whole": 18}, {"silent": 0}),
    "layouts with recipes": ([*LAYOUTS, *RECIPES], {"exact": 324, "whole": 21}, {"silent": 0}),
    "dumps": (DUMPS, {"right": 196}, {}),
    "dumps, misled": ([*DUMPS, "--misled"], {"right": 208}, {}),
    "first corpus with recipes": ([*FIRST, *RECIPES], {"exact": 234}, {}),
    "repaired maps": ([*MAPS, *RECIPES, *REPAIRED], {"exact": 72}, {}),
}
# Counts where the scorers print them, since their percentages are rounded.
FIGURES = {
    "exact": r"^ +found \d+, exact (\d+)",
    "silent": r"^ +found .*, silent (\d+)",
    "doubted": r"needlessly doubted ([\d.]+)%",
    "units": r"^units right (\d+)",
    "whole": r"files decoded whole (\d+)",
    "incomplete": r"with every labelled row found (\d+)",
    "right": r"^(\d+) of \d+ values right",
}


def holds(name):
    command, least, most = RUNS[name]
    done = subprocess.run([sys.executable, *command, "-v"], stdout=subprocess.PIPE, text=True)
    found = {key: re.findall(FIGURES[key], done.stdout, re.MULTILINE) for key in (*least, *most)}
    figures = {key: sum(map(float, numbers)) for key, numbers in found.items()}
    faults = [f"{key} is not reported" for key, numbers in found.items() if not numbers]
    faults += [f"{key} is below {n}" for key, n in least.items() if figures[key] < n]
    faults += [f"{key} is above {n}" for key, n in most.items() if figures[key] > n]
    summary = ", ".join(f"{key} {figure:g}" for key, figure in figures.items())
    print(f"{done.stdout}{name}: {summary}; {'; '.join(faults) or 'holds'}\n", flush=True)
    return not faults and not done.returncode


if __name__ == "__main__":
    with ThreadPoolExecutor(2) as runs:
        sys.exit(not all(list(runs.map(holds, sys.argv[1:] or RUNS))))
