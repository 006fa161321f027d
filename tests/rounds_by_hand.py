"""Rounds that no search made, as stored results."""

from collections import defaultdict
from dataclasses import replace
from functools import cache

from synth import Code, Problem, Program, load_code
from synth.check.histories.round_verdict import check_round, checks_of
from synth.model.result import result_for, with_bound
from synth.model.seals import sealed
from synth.model.sector import tree_sector
from synth.model.task import Task
from synth.search.bounds.round_layers import layer_bound


def round_text(*uses):
    """Each use of an ancilla is (ancilla, first layer, steps), with None for a layer's wait."""
    layers = defaultdict(list)
    for ancilla, start, steps in uses:
        layers[start].append(f"RX {ancilla}")
        for layer, step in enumerate(steps, start + 1):
            if step:
                layers[layer].append(f"C{step[0]} {ancilla} {step[1:]}")
        layers[start + len(steps) + 1].append(f"MX {ancilla}\nDETECTOR rec[-1]")
    return "".join("\n".join([*layers[at], "TICK\n"]) for at in range(max(layers) + 1))


def plaquettes(size, hooks=False, torus=False):
    """Each check of a rotated code, with its qubit in each of the four layers of gates."""
    corners = range(size) if torus else range(-1, size)
    for row in corners:
        for column in corners:
            letter = "XZ"[(row + column) % 2]
            by_rows = (letter == "X") != hooks
            order = (
                [(0, 0), (0, 1), (1, 0), (1, 1)] if by_rows else [(0, 0), (1, 0), (0, 1), (1, 1)]
            )
            places = [(row + down, column + right) for down, right in order]
            steps = [
                f"{letter}{r % size * size + c % size}"
                if torus or (0 <= r < size and 0 <= c < size)
                else None
                for r, c in places
            ]
            if torus or 0 <= (column if letter == "X" else row) < size - 1:
                yield steps


def code_of(n, checks):
    rows = [{int(step[1:]): step[0] for step in steps if step} for steps in checks]
    return Code(["".join(row.get(qubit, "I") for qubit in range(n)) for row in rows])


def surface(size=3, late=0, distance=None, **shape):
    """The Z checks start so many layers late, which must be none or at least four."""
    checks = list(plaquettes(size, **shape))
    is_z = [any(step and step[0] == "Z" for step in steps) for steps in checks]
    uses = [(size**2 + at, late * is_z[at], steps) for at, steps in enumerate(checks)]
    problem = Problem(code_of(size**2, checks), distance=distance)
    return problem, round_text(*uses), max(6, late + 3)


def flagged():
    """[[4,2,2]], with a flag on each check."""
    uses = []
    for letter, ancilla, start in (("X", 4, 0), ("Z", 6, 6)):
        first, *middle, last = (f"{letter}{qubit}" for qubit in range(4))
        flag = f"Z{ancilla + 1}"
        uses += [(ancilla, start, [first, flag, *middle, flag, last])]
        uses += [(ancilla + 1, start + 1, [None] * 4)]
    return Problem(Code(["XXXX", "ZZZZ"])), round_text(*uses), 8


def reused():
    """One ancilla reads both checks of the repetition code, and the first again."""
    uses = [(3, 0, ["Z0", "Z1"]), (3, 4, ["Z1", "Z2"]), (3, 8, ["Z0", "Z1"])]
    return Problem(load_code("repetition:3"), errors="x"), round_text(*uses), 12


def five_qubit():
    code = load_code("five-qubit")
    steps = [[f"{p}{q}" for q, p in enumerate(row.letters) if p != "I"] for row in code.stabilizers]
    uses = [(5 + at, 4 * at, own) for at, own in enumerate(steps)]
    return Problem(code, distance=2), round_text(*uses), 13


ROUNDS = {
    "surface": surface,
    "staggered": lambda: surface(late=4),
    "toric": lambda: surface(4, torus=True, distance=3),
    "flagged": flagged,
    "reused": reused,
    "five-qubit": five_qubit,
}


def result_of_round(problem, text, period):
    verdict = check_round(problem, Program((text,)), period)
    task = Task(problem, "round", "circuit distance", ancillas=verdict.costs.ancillas)
    result = replace(
        result_for(task),
        program=verdict.program,
        gate_costs=verdict.costs,
        period=period,
        circuit_distance=verdict.circuit_distance,
    )
    bound = layer_bound(checks_of(verdict.gadget), task.ancillas, tree_sector(problem).letters)
    return sealed(with_bound(result, [bound]))


@cache
def stored(name):
    return result_of_round(*ROUNDS[name]())
