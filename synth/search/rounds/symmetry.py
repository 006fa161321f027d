"""Symmetries of the checks that a round can share. They shrink the search, and prove nothing."""

import random
from collections.abc import Sequence

import numpy as np

from synth.check.lightest.symmetry import Symmetry, fault_orbits
from synth.codes.graph_symmetry import automorphisms
from synth.model.round_plan import RoundPlan

_TRIES, _FACTORS = 12, 20


def gate_symmetries(plan: RoundPlan) -> list[Symmetry]:
    """Generators of the permutations of qubits and checks that take gates to like gates."""
    count, colors, edges = len(plan.gates), list[int](), list[tuple[int, int]]()
    for number, gate in enumerate(plan.gates):
        place = plan.of_check[gate.check][::-1].index(number)  # A flag's gates stand last.
        colors.append("XYZ".index(gate.letter) if gate.qubit is not None else 5 + place)
    owners = [own for own in plan.of_check + plan.of_qubit if own]
    for vertex, own in enumerate(owners, count):
        edges += ((gate, vertex) for gate in own)
    colors += [3] * len(plan.of_check) + [4] * (len(owners) - len(plan.of_check))
    return [each[:count].tolist() for each in automorphisms(np.array(colors), np.array(edges))[0]]


def random_orbits(
    plan: RoundPlan, symmetries: Sequence[Symmetry], generator: random.Random, draws: int = 1
) -> list[int]:
    """For each gate its orbit, under the largest of so many random groups that a round can have.

    No two gates of an orbit meet. It is empty if no such group turns up.
    """
    drawn = (_drawn_orbits(plan, symmetries, generator) for _ in range(draws))
    return min(filter(None, drawn), key=max, default=[])


def _drawn_orbits(
    plan: RoundPlan, symmetries: Sequence[Symmetry], generator: random.Random
) -> list[int]:
    chosen, orbits = list[Symmetry](), list[int]()
    for _ in range(_TRIES if symmetries else 0):
        element = np.arange(len(plan.gates))
        for _ in range(_FACTORS + generator.randrange(2)):
            element = element[generator.choice(symmetries)]
        numbers = [0] * len(plan.gates)
        for number, orbit in enumerate(fault_orbits(len(numbers), [*chosen, element.tolist()])):
            for gate in orbit:
                numbers[gate] = number
        meeting = plan.of_check + plan.of_qubit
        if max(numbers) + 1 < len(numbers) and all(
            len({numbers[gate] for gate in own}) == len(own) for own in meeting
        ):
            chosen.append(element.tolist())
            orbits = numbers
    return orbits
