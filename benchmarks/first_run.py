"""A first run, with an empty kernel cache, against a warm one. It should take at most three times.

python benchmarks/first_run.py
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time

from speed import line, table

PROBLEMS = [
    "steane",
    "steane --workers 1",
    "steane --errors x",
    "steane --errors x --logical Z0",
    "steane --adaptive",
    "five-qubit",
    "8-3-3",
    "surface:3",
    "15-7-3",
]
REPEATS = 3
MOST_RATIO = 3


def solve(problem, environment):
    """The seconds until the process has ended, and the total weight of its rows."""
    command = [sys.executable, "-m", "synth", "solve", *problem.split(), "--json", "--quiet"]
    started = time.perf_counter()
    answer = subprocess.check_output(command, env=os.environ | environment)
    return time.perf_counter() - started, json.loads(answer).get("total_weight")


def main():
    subprocess.run([sys.executable, "-m", "synth", "compile"], check=True, stdout=sys.stderr)
    table("`synth solve`", "Empty cache", "Warm", "Ratio", "Total weights")
    ratios = []
    for problem in PROBLEMS:
        cold, warm = [], []
        for _ in range(REPEATS):
            with tempfile.TemporaryDirectory() as empty:
                cold.append(solve(problem, {"NUMBA_CACHE_DIR": empty}))
            warm.append(solve(problem, {}))
        first, later = (statistics.median(seconds for seconds, _ in runs) for runs in (cold, warm))
        weights = ", ".join(sorted({str(weight or "-") for _, weight in cold + warm}))
        ratios.append(first / later)
        line(problem, f"{first:.2g} s", f"{later:.2g} s", f"{ratios[-1]:.2g}", weights)
    return int(max(ratios) > MOST_RATIO)


if __name__ == "__main__":
    sys.exit(main())
