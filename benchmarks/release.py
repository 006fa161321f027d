"""The same work in this checkout and in a released commit, in one run. It needs the git history.

python benchmarks/release.py [COMMIT]

The commit is the latest release by default, and may be any from 6ad2bf3 on.
"""

import io
import json
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from functools import partial
from pathlib import Path

from record_paths import record_path

ROOT = Path(__file__).resolve().parent.parent
RELEASED = "7611cb0"
X = {"errors": "x"}
SEARCHES = [(f"hamming:{r}", {}, 2 * r + 1) for r in (5, 6, 7)] + [
    ("17-1-5", X, 12),
    ("bch", X, 17),
]
REFUTATIONS = [("steane", {}, 6), ("hamming:5", X, 8), ("8-2-3", {}, 6)]
CUTS = [("17-1-5", X, 10), ("surface:5", X, 9)]


def seconds(call):
    started = time.perf_counter()
    call()
    return time.perf_counter() - started


def decide(problem, length, engine, plain, seed):
    """It uses the public API alone, so that it runs in both checkouts."""
    from synth import Effort, solve

    effort = Effort(engine=engine, plain=plain, length=length, minimize="none", seed=seed)
    assert solve(problem, effort, in_process=True).status != "unknown"


def measure(checks):
    """In whichever synth is on the path. The first search and the first check load the kernels."""
    from synth import Problem, check, load_code

    def title(verb, name, settings, length):
        return f"{verb} {length} rows for {name}{' --errors x' if settings else ''}"

    times = {}
    decide(Problem(load_code("bch"), **X), 20, "search", True, 0)
    for verb, cases, engine, seeds in (
        ("find", SEARCHES, "search", 41),
        ("refute", REFUTATIONS, "auto", 41),
        ("cut", CUTS, "cut", 3),
    ):
        for name, settings, length in cases:
            run = partial(
                decide, Problem(load_code(name), **settings), length, engine, verb == "find"
            )
            runs = (seconds(partial(run, seed)) for seed in range(seeds))
            times[title(verb, name, settings, length)] = statistics.median(runs)
    for name, settings, rows in [checks[0], *checks]:
        problem, verdicts = Problem(load_code(name), **settings), []
        taken = seconds(lambda: verdicts.append(check(problem, rows)))  # noqa: B023
        assert verdicts[0]
        times[title("check", name, settings, len(rows))] = taken
    return times


def measured_in(folder, checks):
    done = subprocess.run(
        [sys.executable, __file__, "--measure"],
        input=json.dumps(checks),
        env=os.environ | {"PYTHONPATH": str(folder)},
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return json.loads(done.stdout)


def main(commit):
    from speed import line, passing_rows, problem_of, table

    from synth import construct, load_result

    sequences = [
        ("golay", X, construct("cyclic", problem_of("golay", **X)).rows),
        ("surface:7", X, passing_rows(problem_of("surface:7", **X), 56)[0]),
        ("golay", {}, load_result(record_path("reach/golay")).rows),
    ]
    checks = [(name, settings, list(map(str, rows))) for name, settings, rows in sequences]
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        then, now = measured_in(folder, checks), measured_in(ROOT, checks)
    table("Work", commit, "Now", "Ratio")
    for work, old in then.items():
        line(work, f"{old:.3g} s", f"{now[work]:.3g} s", f"{old / now[work]:.2g}")


if __name__ == "__main__":
    if sys.argv[1:] == ["--measure"]:
        print(json.dumps(measure(json.load(sys.stdin))))
    else:
        main(*sys.argv[1:] or [RELEASED])
