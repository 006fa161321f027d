"""The search over gates: its growth, its checker, and its answers on shuffled codes.

python benchmarks/gates.py [growth] [checker] [shuffled] [rates] [cat_states] [whole_syndrome]

The first two are the default. `shuffled` takes about 6 minutes, and `rates`, which samples the
stored results, as long. `cat_states` takes one, and `whole_syndrome` takes about 30.
"""

import random
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from record_paths import RECORDS, record_path
from speed import line, problem_of, table

from synth import Evidence, Problem, check_program, load_code, load_result, simulate, solve
from synth.check.programs.verdict import counterexample_for
from synth.model.sector import tree_sector
from synth.read.files import result_files
from synth.search.bounds.gates.least import gate_bounds

ROOT = Path(__file__).resolve().parent.parent
COLOR_19 = str(ROOT / "benchmarks/jobs/19-1-5.txt")
ONE_FAULT = ["steane", "five-qubit", "surface:3", "8-3-3", "carbon", "15-7-3", "16-6-4"]
TWO_FAULTS = ["surface:5", COLOR_19, "17-1-5"]
GROWTH = [
    (name, 3)
    for name in ("surface:3", "surface:5", "surface:7", "steane", "hamming:4", "hamming:5")
]
GROWTH += [("17-1-5", 5), ("surface:5", 5)]


def in_own_process(function, cases, processes):
    """So that each case has its own peak of memory."""
    with ProcessPoolExecutor(processes, max_tasks_per_child=1) as pool:
        yield from pool.map(function, cases)


def peak():
    return f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000:.0f} MB"


def first_tree(case):
    name, distance = case
    first = {"gates": True, "adaptive": True, "minimize": "none", "in_process": True}
    solve(problem_of("five-qubit"), **first)  # loads the kernels
    result = solve(problem_of(name, distance=distance), time_limit=300, **first)
    return (
        name,
        result.problem.code.n,
        distance // 2,
        result.length,
        len(result.program.nodes),
        result.seconds,
        peak(),
    )


def growth():
    table("Code", "Qubits", "Faults", "Quiet gates", "Nodes", "First tree", "Ratio", "Peak")
    least = None
    for *facts, nodes, seconds, memory in in_own_process(first_tree, GROWTH, 1):
        least = least or seconds
        line(*facts, f"{nodes:,}", f"{seconds:.1f} s", f"{seconds / least:.1f}", memory)


def checker():
    table("Tree", "Nodes", "Compiled", "Plain Python", "Ratio")
    for name in ("17-1-5", "surface-5"):
        result = load_result(record_path(f"gates-two-faults/{name}"))
        gadgets, nodes = check_program(result.problem, result.program).gadgets, result.program.nodes
        seconds = []
        for compile_from in (0, float("inf")):
            started = time.perf_counter()
            assert counterexample_for(result.problem, gadgets, nodes, compile_from) is None
            seconds.append(time.perf_counter() - started)
        line(
            name,
            f"{len(nodes):,}",
            *(f"{s:.2f} s" for s in seconds),
            f"{seconds[1] / seconds[0]:.0f}",
        )


def on_shuffled_code(case):
    sys.path.insert(0, str(ROOT / "tests"))
    from helpers import disguise

    name, distance, seconds = case
    code, _ = disguise(random.Random(1), load_code(name))
    problem = Problem(code, distance=distance)
    result = solve(problem, gates=True, adaptive=True, time_limit=seconds, in_process=True)
    return Path(name).stem, *result.gate_costs[:2], f"{result.rate:.1e}", peak()


def shuffled():
    """With the qubits shuffled and the generators mixed, on one core each and in half the time."""
    table("Code", "Quiet gates", "At worst", "Rate at leading order", "Peak")
    cases = [(name, 5, 150) for name in TWO_FAULTS] + [(name, 3, 30) for name in ONE_FAULT]
    for row in in_own_process(on_shuffled_code, cases, 2):
        line(*row)


def sampled(path):
    result = load_result(path)
    rates = [0.001, 0.002] if result.problem.distance > 3 else [0.0005, 0.001]
    done = simulate(result, rates=rates, failures=1000, shots=5_000_000)
    [slope], point = done.slopes.values(), done.points[rates.index(0.001)]
    costs, computed = result.gate_costs, f"{result.rate:.1e}" if result.rate else ""
    interval = f"{point.logical_rate:.2e} ({point.low:.2e} to {point.high:.2e})"
    facts = *costs[:2], costs.ancillas, result.lower_bound
    return (
        result.job["entries"][0]["name"],
        *facts,
        computed,
        interval,
        f"{point.discard_rate:.2%}",
        f"{slope:.1f}",
    )


def rates():
    facts = "Quiet gates", "At worst", "Ancillas", "Bound"
    table("Result", *facts, "Computed", "Sampled", "Discarded", "Slope")
    results = {path: load_result(path) for path in result_files(RECORDS)}
    paths = [path for path, result in results.items() if result.gates and not result.noise_model]
    for row in in_own_process(sampled, paths, 2):
        line(*row)


def with_cat_states(name):
    result = solve(problem_of(name), minimize="weight", time_limit=15, in_process=True)
    [point] = simulate(result, rates=[0.001], gates=True, failures=500, shots=5_000_000).points
    interval = f"{point.logical_rate:.2e} ({point.low:.2e} to {point.high:.2e})"
    return name, result.length, interval, f"{point.discard_rate:.2%}"


def cat_states():
    """The peers of the trees at distance 4: light sequences of rows."""
    table("Code", "Rows", "Sampled", "Discarded")
    for row in in_own_process(with_cat_states, ["carbon", "16-6-4"], 2):
        line(*row)


def whole_syndrome():
    """The bound that `solve --concatenation` works on beside its search, with a core to itself."""
    table("Least quiet gates", "Seconds")
    sector, started = tree_sector(problem_of("steane", concatenation=True)), time.perf_counter()
    for step in gate_bounds(sector, branches=True, ancillas=4):
        if isinstance(step, Evidence):
            line(step.bound, f"{time.perf_counter() - started:.0f}")
            if step.bound >= 30:
                return


if __name__ == "__main__":
    every = growth, checker, shuffled, rates, cat_states, whole_syndrome
    parts = {part.__name__: part for part in every}
    for chosen in sys.argv[1:] or ["growth", "checker"]:
        parts[chosen]()
