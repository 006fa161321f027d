"""Circuit distance, beside MaxSAT on Stim's own formula for it. Run it on an idle machine.

python benchmarks/circuit_distance.py [--cap SECONDS] [MEMORY.stim ...]
"""

import argparse
import multiprocessing
import re
import time
from functools import partial
from pathlib import Path

import stim
from peers import bicycle_memory
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from synth import circuit_distance

NOISE = {
    "after_clifford_depolarization": 0.001,
    "before_round_data_depolarization": 0.001,
    "before_measure_flip_probability": 0.001,
    "after_reset_flip_probability": 0.001,
}


def generated(kind, distance):
    return stim.Circuit.generated(kind, distance=distance, rounds=distance, **NOISE)


MEMORIES = {
    **{
        f"surface code, d = {d}": partial(generated, "surface_code:rotated_memory_z", d)
        for d in (3, 5, 25)
    },
    **{
        f"Stim's colour code, d = {d}": partial(generated, "color_code:memory_xyz", d)
        for d in (5, 9, 11)
    },
    "[[72,12,6]], 6 rounds": partial(bicycle_memory, 6, 6, 6),
    "[[144,12,12]], 12 rounds": partial(bicycle_memory, 12, 6, 12),
}


def by_synth(circuit):
    return circuit_distance(circuit).circuit_distance


def by_maxsat(circuit):
    with RC2(WCNF(from_string=circuit.shortest_error_sat_problem())) as solver:
        solver.compute()
        return solver.cost


def timed(method, circuit):
    circuit_distance(generated("color_code:memory_xyz", 5))  # loads the kernels
    started = time.perf_counter()
    distance = method(circuit)
    seconds = time.perf_counter() - started
    # The peak that `resource` gives would include that of the parent.
    peak = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return distance, seconds, int(peak[1]) / 1024


def measured(method, circuit, cap):
    """The distance, the seconds and the peak megabytes of a process of its own, or None."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            return pool.apply_async(timed, (method, circuit)).get(cap + 2)
        except multiprocessing.TimeoutError:
            return None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--cap", type=float, default=20)
    asked = parser.parse_args()
    files = {path.name: partial(stim.Circuit.from_file, path) for path in asked.files}
    print("| Memory | Faults | Distance | synth | Peak | MaxSAT | Ratio |")
    print("| --- | --: | --: | --: | --: | --: | --: |")
    for name, build in (files or MEMORIES).items():
        circuit = build()
        faults = circuit.detector_error_model(flatten_loops=True).num_errors
        ours, theirs = (measured(each, circuit, asked.cap) for each in (by_synth, by_maxsat))
        if ours is None:
            print(f"| {name} | {faults:,} | | > {asked.cap:g} s | | | |", flush=True)
            continue
        distance, seconds, megabytes = ours
        assert theirs is None or theirs[0] == distance
        over, peer = ("", theirs[1]) if theirs else ("> ", asked.cap)
        cells = [name, f"{faults:,}", distance, f"{seconds:.2g} s", f"{megabytes:,.0f} MB"]
        cells += [f"{over}{peer:.2g} s", f"{over}{peer / seconds:,.0f}"]
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)


if __name__ == "__main__":
    main()
