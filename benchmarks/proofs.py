"""Rebuilds and verifies the evidence behind every optimal or infeasible result in a folder.

python benchmarks/proofs.py FOLDER [--time-limit SECONDS]

An argument is evaluated again, and a cut is repeated by the second search. A solver's refutation
gets a DRAT proof, which is checked and thrown away. A decision tree has no proof, so its exhaustive
search runs again, and so does the solver of a bound on gates.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

from synth import load_result, prove, solve, verify
from synth.read.files import result_files

NEED_A_PROOF = {"sat", "cpsat", "cubes", "symmetry"}


def confirm(result, seconds):
    """How the bound was confirmed, or why it was not."""
    kinds = {each.source for each in result.evidence}
    if result.gates:
        done = verify(result, time_limit=seconds)
        return bool(done), done.reason or "by its solver again"
    if "tree-search" in kinds:
        again = solve(result.problem, adaptive=True, time_limit=seconds)
        return again.lower_bound == result.lower_bound, "by the tree search again"
    if not kinds & NEED_A_PROOF:
        done = verify(result, time_limit=seconds)
        how = "by the second search" if "cut" in kinds else "by argument"
        return bool(done), done.reason or how
    with tempfile.TemporaryDirectory() as folder:
        prove(result, folder, time_limit=seconds)
        done = verify(folder, time_limit=seconds)
        return bool(done), done.reason or "by a DRAT proof"


def main(folder, seconds):
    claims = failed = 0
    for path in result_files(folder):
        result = load_result(path)
        if result.status not in ("optimal", "infeasible"):
            continue
        started = time.monotonic()
        holds, how = confirm(result, seconds)
        claims, failed = claims + 1, failed + (not holds)
        verdict = "verified" if holds else "NOT VERIFIED,"
        print(f"{path}: {verdict} {how}, in {time.monotonic() - started:.1f} s", flush=True)
    print(f"{claims - failed} of {claims} verified")
    return 1 if failed else 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time-limit", type=float, default=3600, help="for each result")
    arguments = parser.parse_args()
    sys.exit(main(arguments.folder, arguments.time_limit))
