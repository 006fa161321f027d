"""Speed and memory, as ratios within one run. Run it on an otherwise idle machine.

python benchmarks/speed.py [SECTION ...] [--cap SECONDS]
"""

import argparse
import random
import resource
import statistics
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

from direct_search import refute_directly

from synth import Problem, check, load_code
from synth.algebra.pauli import product
from synth.check.budget import count_sets
from synth.check.faults import FaultList
from synth.check.judge import Judge
from synth.codes.catalog import GOLAY_WORD
from synth.codes.families import shifts
from synth.engines.referee import Referee
from synth.engines.solvers import Attempt, new_solver
from synth.engines.standing import Goal
from synth.model.sector import split
from synth.search.lanes import Assignment, Lane

ROOT = Path(__file__).resolve().parent.parent


def timed(call):
    started = time.perf_counter()
    value = call()
    return time.perf_counter() - started, value


def until(step, cap):
    """Seconds until `step` returns something true, and whether it did."""
    started = time.perf_counter()
    while not (done := step()) and time.perf_counter() - started < cap:
        pass
    return time.perf_counter() - started, bool(done)


def decide(problem, length, engine, plain, cap, seed=0):
    """What one worker does for `solve --length`, in this process, the checker included."""
    setup, lane = timed(lambda: Lane(Assignment(problem, engine, 0, 1, seed, plain, length, None)))
    seconds, done = until(lambda: lane.advance() is None, cap)
    return setup + seconds, done


def shown(measurement):
    seconds, done = measurement
    return f"{'' if done else '> '}{seconds:.3g} s"


def ratio(slow, fast):
    return f"{'' if slow[1] else '> '}{slow[0] / fast[0]:,.0f}"


def table(*header):
    print(f"\n| {' | '.join(header)} |\n|{' --- |' * len(header)}")


def line(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def problem_of(name, **settings):
    return Problem(load_code(name), **settings)


def search(cap):
    decide(problem_of("bch", errors="x"), 20, "search", True, 600)  # loads the kernels
    table("Problem", "Rows", "Row search", "Plain SAT", "Ratio")
    cases = [(f"hamming:{r}", {}, 2 * r + 1) for r in (5, 6, 7)]
    cases += [("17-1-5", {"errors": "x"}, 12), ("bch", {"errors": "x"}, 17)]
    for name, settings, length in cases:
        problem = problem_of(name, **settings)
        fast = statistics.median_low(
            decide(problem, length, "search", True, cap, s) for s in range(9)
        )
        slow = decide(problem, length, "sat", True, cap)
        line(
            name + " --errors x" * bool(settings),
            length,
            shown(fast),
            shown(slow),
            ratio(slow, fast),
        )


def checker(cap):
    sys.path.insert(0, str(ROOT / "tests"))
    import twin

    problem = problem_of("golay", errors="x")
    rows = shifts(GOLAY_WORD.replace("0", "I").replace("1", "Z"))
    rows += rows[:8]
    check(problem, rows)
    fast, verdict = timed(lambda: check(problem, rows))
    slow, holds = timed(lambda: twin.fault_tolerant(problem, rows))
    assert verdict and holds
    table("Check", "Compiled", "Twin", "Ratio")
    line("31 Golay rows", f"{fast:.3g} s", f"{slow:.3g} s", f"{slow / fast:,.0f}")


def refutation(cap):
    def with_shortcuts(problem, length):
        started = time.perf_counter()
        attempt = Attempt(Referee(split(problem)[0]), Goal(length), new_solver("sat", 0), False)
        done = until(attempt.advance, cap)[1]
        return time.perf_counter() - started, done

    table(
        "Problem",
        "Rows",
        "auto",
        "SAT with shortcuts",
        "Direct search",
        "Plain SAT",
        "Plain / auto",
    )
    open_lengths = [("16-6-4", 6), ("16-4-3", 6), ("surface:3", 6), ("16-9-3", 7)]
    cases = [("steane", {}, 6), ("hamming:5", {"errors": "x"}, 8), ("8-2-3", {}, 6)]
    for name, settings, length in cases + [(name, {"distance": 3}, m) for name, m in open_lengths]:
        problem, settled = problem_of(name, **settings), "distance" not in settings
        fast = statistics.median_low(decide(problem, length, "auto", False, cap) for _ in range(3))
        others = (
            [
                with_shortcuts(problem, length),
                timed(partial(refute_directly, problem, length, cap / 6)),
            ]
            if settled
            else []
        )
        slow = decide(problem, length, "sat", True, cap) if settled else None
        cells = [*map(shown, others), shown(slow), ratio(slow, fast)] if settled else [""] * 4
        line(name + " --errors x" * ("errors" in settings), length, shown(fast), *cells)


def _measured(*command):
    """Seconds, and the peak megabytes of the largest process."""
    script = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], capture_output=True); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss >> 10)"
    )
    seconds, output = timed(
        lambda: subprocess.check_output([sys.executable, "-c", script, *command])
    )
    return seconds, int(output)


def processes(cap):
    table("Command", "Time", "Largest process")
    for command in (
        "--help",
        f"check steane {ROOT}/examples/paper/steane-7.txt",
        "solve steane",
        "solve hamming:9",
        "solve hamming:10",
        "solve golay --errors x --length 27",
        "solve surface:5 --length 24",
        "solve surface:7 --errors x --length 36",
    ):
        seconds, megabytes = _measured(sys.executable, "-m", "synth", *command.split())
        line(f"`synth {command.replace(f'{ROOT}/', '')}`", f"{seconds:.2g} s", f"{megabytes} MB")


def growth(cap):
    check(
        problem_of("golay", errors="x"), load_code("golay").stabilizers[:11] * 4
    )  # loads the sieve
    table("Code", "Qubits", "Faults", "Rows", "Fault sets", "Check", "Peak so far")
    for name, distance, length in (
        *(("surface:7", d, m) for d, m in ((3, 32), (5, 32), (5, 64))),
        *((f"surface:{side}", 5, 32) for side in (5, 9)),
        ("golay", 7, 44),
        ("surface:7", 7, 56),
    ):
        [sector], generator = (
            split(problem_of(name, errors="x", distance=distance)),
            random.Random(0),
        )
        judge, size = Judge(sector, compile_from=0), len(sector.basis)
        failures = True
        while failures:
            rows = [
                product(sector.n, sector.basis, generator.getrandbits(size)) for _ in range(length)
            ]
            seconds, failures = timed(partial(judge.counterexamples, rows))
            length += bool(failures)
        sets = count_sets(len(FaultList(sector, judge.weights, rows).effects), sector.t)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
        line(name, sector.n, sector.t, length, f"{sets:.1e}", f"{seconds:.2g} s", f"{peak} MB")


SECTIONS = {
    section.__name__: section for section in (growth, search, checker, refutation, processes)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="|".join(SECTIONS))
    parser.add_argument("--cap", type=float, default=60, help="seconds for a slow side")
    arguments = parser.parse_args()
    for section in arguments.sections or SECTIONS:
        SECTIONS[section](arguments.cap)
