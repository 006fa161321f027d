"""Speed and memory, as ratios within one run. Run it on an otherwise idle machine.

python benchmarks/speed.py [SECTION ...] [--cap SECONDS]
"""

import argparse
import math
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from unittest.mock import patch

from record_paths import record_path

from synth import Effort, Pauli, Problem, check, construct, load_code, load_sequence, solve
from synth.algebra.pauli import product
from synth.model.sector import split

ROOT = Path(__file__).resolve().parent.parent


def timed(call):
    started = time.perf_counter()
    value = call()
    return time.perf_counter() - started, value


def decide(problem, **effort):
    """The seconds that one worker takes, the checker included, and whether it had an answer."""
    seconds, result = timed(lambda: solve(problem, Effort(**effort), in_process=True))
    return seconds, result.status != "unknown"


def shown(measurement):
    seconds, done = measurement
    return f"{'' if done else '> '}{seconds:.3g} s"


def quartiles(measurements):
    """The median, and the range of the middle half."""
    ordered, count = sorted(measurements), len(measurements)
    low, median, high = (shown(ordered[count * quarter // 4]) for quarter in (1, 2, 3))
    return f"{median} ({low} to {high})"


def ratio(slow, fast):
    return f"{'' if slow[1] else '> '}{slow[0] / fast[0]:,.0f}"


def table(*header):
    print(f"\n| {' | '.join(header)} |\n|{' --- |' * len(header)}")


def line(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def problem_of(name, **settings):
    return Problem(load_code(name), **settings)


def search(cap):
    decide(problem_of("bch", errors="x"), length=20, engine="search", plain=True)  # loads kernels
    table("Problem", "Rows", "Row search", "Plain SAT", "Ratio")
    cases = [(f"hamming:{r}", {}, 2 * r + 1) for r in (5, 6, 7)]
    cases += [("17-1-5", {"errors": "x"}, 12), ("bch", {"errors": "x"}, 17)]
    for name, settings, length in cases:
        run = partial(
            decide, problem_of(name, **settings), length=length, plain=True, time_limit=cap
        )
        fast = statistics.median_low(run(engine="search", seed=seed) for seed in range(9))
        slow = run(engine="sat")
        title = f"{name} --errors x" if settings else name
        line(title, length, shown(fast), shown(slow), ratio(slow, fast))


def groups(cap):
    """The row search with its count of groups, and with the penalty on pairs alone."""
    run = partial(decide, problem_of("golay", errors="x"), engine="search", plain=True)
    run(length=28)  # loads kernels
    run = partial(run, length=24, time_limit=6 * cap)
    fast = statistics.median_low(run(seed=seed) for seed in range(3))
    with patch("synth.search.sequences.rows.annealer._CYCLES_BEFORE_COUNTING", math.inf):
        slow = run()
    table("Problem", "Rows", "Groups counted", "Penalty alone", "Ratio")
    line("golay --errors x", 24, shown(fast), shown(slow), ratio(slow, fast))


def stirring(cap):
    """The row search as it is, and with rows that are never stirred."""
    decide(problem_of("bch", errors="x"), length=20, engine="search", plain=True)  # loads kernels
    table("Problem", "Rows", "Stirred", "Not stirred", "Ratio")
    for name, errors, length in (("bch", "x", 16), ("17-1-5", "all", 21), ("carbon", "all", 11)):
        problem = problem_of(name, errors=errors)
        run = partial(decide, problem, length=length, engine="search", plain=True, time_limit=cap)
        fast = [run(seed=seed) for seed in range(9)]
        with patch("synth.search.sequences.rows.annealer._CYCLES_BEFORE_STIRRING", math.inf):
            slow = [run(seed=seed) for seed in range(9)]
        middle = statistics.median_low(slow), statistics.median_low(fast)
        line(f"{name} --errors {errors}", length, quartiles(fast), quartiles(slow), ratio(*middle))


def checker(cap):
    sys.path.insert(0, str(ROOT / "tests"))
    import twin

    problem = problem_of("golay", errors="x")
    rows = construct("cyclic", problem).rows
    runs = sorted((timed(lambda: check(problem, rows)) for _ in range(5)), key=lambda run: run[0])
    fast, verdict = runs[2]
    slow, holds = timed(lambda: twin.fault_tolerant(problem, rows))
    assert verdict and holds
    table("Check", "Compiled", "Twin", "Ratio")
    line(f"{len(rows)} Golay rows", f"{fast:.3g} s", f"{slow:.3g} s", f"{slow / fast:,.0f}")


def cuts(cap):
    decide(problem_of("golay", errors="x"), length=16, engine="cut")  # loads kernels
    table("Problem", "Rows", "Cut", "SAT with shortcuts", "Ratio")
    for name in ("repetition:7", "17-1-5"):
        run = partial(decide, problem_of(name, errors="x"), length=8, time_limit=cap)
        fast, slow = statistics.median_low(run(engine="cut") for _ in range(9)), run(engine="sat")
        line(f"{name} --errors x", 8, shown(fast), shown(slow), ratio(slow, fast))


def refutation(cap):
    table("Problem", "Rows", "Settled by", "auto", "Plain SAT", "Ratio")
    for name, settings, length in (
        ("steane", {}, 6),
        ("hamming:5", {"errors": "x"}, 8),
        ("8-2-3", {}, 6),
    ):
        problem = problem_of(name, **settings)
        [evidence] = solve(problem, length=length, in_process=True).evidence
        run = partial(decide, problem, length=length, time_limit=cap)
        fast, slow = statistics.median_low(run() for _ in range(9)), run(engine="sat", plain=True)
        title = name + "".join(f" --{flag} {value}" for flag, value in settings.items())
        line(title, length, evidence.kind, shown(fast), shown(slow), ratio(slow, fast))


def reading(cap):
    """As a sequence, so that the algebra of a code does not count."""
    sys.path.insert(0, str(ROOT / "tests"))
    from printers import printed

    n, generator = 500, random.Random(0)
    problem = problem_of(f"repetition:{n}", errors="x", distance=3)
    rows = [Pauli(n, generator.getrandbits(n), generator.getrandbits(n)) for _ in range(1000)]
    table("Form", "Size", "Time", "At ten times the size")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rows.txt")
        for form in ("plain", "stars", "cirq list", "numpy repr", "csv", "gap", "yaml matrix"):
            seconds = []
            for count in (1000, 100):
                size = path.write_text(printed(form, rows[:count]))
                seconds.append(timed(lambda: load_sequence(path, problem, layout="xz"))[0])
            line(
                form,
                f"{size / 1e6:.2g} MB",
                f"{seconds[1]:.2g} s",
                f"{seconds[0] / seconds[1]:.1f} times",
            )


def _measured(*command):
    """Seconds, and the peak megabytes of the largest process."""
    script = (
        "import resource, subprocess, sys; quiet = subprocess.DEVNULL; "
        "subprocess.run(sys.argv[1:], stdout=quiet, stderr=quiet); "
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
        f"table {ROOT}/results",
        "solve steane --minimize none",
        "solve steane",
        "solve hamming:10 --minimize none",
        "solve hamming:13 --minimize none",
        f"export {record_path('long/golay')} --to decoder",
        f"check {record_path('open-4-surface-rounds/surface-9-x')}",
        "info gross",
        "solve golay --errors x --length 27",
        "solve surface:5 --length 24",
        "solve surface:7 --errors x --length 36",
    ):
        seconds, megabytes = _measured(sys.executable, "-m", "synth", *command.split())
        line(f"`synth {command.replace(f'{ROOT}/', '')}`", f"{seconds:.2g} s", f"{megabytes} MB")


def growth(cap):
    table("Code", "Qubits", "Faults", "Rows", "Fault sets, about", "Check", "Peak so far")
    for name, distance, length in (
        ("surface:5", 5, 32),
        ("surface:16", 5, 48),
        ("72-12-6", 5, 36),
        ("544-80", 5, 44),
        ("golay", 7, 44),
        ("surface:7", 7, 56),
        ("gross", 7, 72),
    ):
        problem, t = problem_of(name, errors="x", distance=distance), distance // 2
        rows, seconds = passing_rows(problem, length)
        sets = math.comb(sum(row.weight + 1 for row in rows), t)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
        line(name, problem.code.n, t, len(rows), f"{sets:.0e}", f"{seconds:.2g} s", f"{peak} MB")


def passing_rows(problem, length):
    """Random rows, at least so many, and the seconds that their check takes once it is warm."""
    [sector], generator = split(problem), random.Random(0)
    while True:
        mixes = (generator.getrandbits(len(sector.basis)) for _ in range(length))
        rows = [product(sector.n, sector.basis, mix) for mix in mixes]
        if check(problem, rows):
            return rows, timed(partial(check, problem, rows))[0]
        length += 1


SECTIONS = {
    section.__name__: section
    for section in (growth, search, stirring, groups, checker, refutation, cuts, reading, processes)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="|".join(SECTIONS))
    parser.add_argument("--cap", type=float, default=60, help="seconds for a slow side")
    arguments = parser.parse_args()
    for section in arguments.sections or SECTIONS:
        SECTIONS[section](arguments.cap)
