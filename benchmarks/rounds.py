"""How long `schedule` takes, beside clauses alone, with the qubits and the generators shuffled.

python benchmarks/rounds.py [CODE ...]
"""

import random
import sys

from synth import Code, Problem, load_code, schedule

SECONDS_OF_PLAIN = 20
# Each code with what is asked beyond the defaults, and whether clauses alone run beside it.
CASES = {
    "steane": ({}, True),
    "19-1-5": ({}, True),
    "17-1-5": ({}, False),
    "37-1-7": ({}, True),
    "72-12-6": ({}, True),
    "surface:7": ({}, True),
    "surface:9": ({}, False),
    "surface:11": ({}, False),
    "toric:8": ({}, False),
    "15-7-3": ({}, False),
    "five-qubit": ({"ancillas": 8}, False),
    "carbon": ({"ancillas": 20, "time_limit": 30}, False),
    "16-6-4": ({"ancillas": 30, "time_limit": 30}, False),
    "gross": ({"distance": 10, "period": 8, "time_limit": 180}, False),
}


def shuffled(code):
    generator = random.Random(0)
    qubits = generator.sample(range(code.n), code.n)
    rows = ["".join(row.letters[qubit] for qubit in qubits) for row in code.stabilizers]
    return Code(generator.sample(rows, len(rows)))


def searched(problem, **keywords):
    """The result, and when its round was found."""
    found_at = []
    result = schedule(
        problem, progress=lambda now: now.improved and found_at.append(now.seconds), **keywords
    )
    return result, found_at[-1] if found_at else result.seconds


def line(name, keywords, with_plain):
    asked = " ".join(f"--{key.replace('_', '-')} {value}" for key, value in keywords.items())
    problem = Problem(shuffled(load_code(name)), distance=keywords.pop("distance", None))
    result, seconds = searched(problem, **keywords)
    costs, plain = result.gate_costs, ""
    if with_plain:
        alone, took = searched(problem, plain=True, time_limit=SECONDS_OF_PLAIN)
        is_same = (alone.circuit_distance, alone.period) == (result.circuit_distance, result.period)
        short = f"{alone.circuit_distance}, {alone.period} in {SECONDS_OF_PLAIN} s"
        plain = f"{took:.1f} s" if is_same else short
    period = f"{result.period}{'*' * (result.status == 'optimal')}".replace("*", r"\*")
    cells = [f"`{f'{name} {asked}'.strip()}`", result.circuit_distance, period]
    cells += [costs.quiet_gates, costs.ancillas, f"{seconds:.1f} s", plain]
    return "| " + " | ".join(map(str, cells)) + " |"


if __name__ == "__main__":
    print("| Code | Circuit distance | Period | Gates | Ancillas | Found after | Clauses alone |")
    print("| --- | --: | --: | --: | --: | --: | --: |")
    for name in sys.argv[1:] or CASES:
        print(line(name, *CASES[name]), flush=True)
