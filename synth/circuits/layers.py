"""Puts a circuit's gates, resets and readouts into layers, in which a qubit does one thing.

Each qubit keeps the order of its operations. So the faults stay the same, and so does the verdict.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from synth.algebra.pauli import Pauli
from synth.errors import InputError

RESETS = {"R": "Z", "RX": "X", "RY": "Y"}  # with the Pauli that the new state has as +1
READOUTS = {"M": "Z", "MX": "X", "MY": "Y"}
# It takes no time, and its qubits, those of a cat state, all wait there for the checks.
ACCEPT = "ACCEPT"
# Readouts by their numbers, each with the Pauli that the data gets at the end if it reads 1.
Frame = tuple[tuple[int, Pauli], ...]


class Operation(NamedTuple):
    """One gate, reset or readout. For a DETECTOR, `targets` count back from the last readout."""

    name: str
    targets: tuple[int, ...]
    line: int
    inverted: bool = False
    assumed: bool = False  # for a reset that the user's circuit leaves out

    def __str__(self) -> str:
        return " ".join([self.name, *map(str, self.targets)])


def in_own_numbers(step: Operation, names: Sequence[int]) -> str:
    """For a message. `names` has the user's number for each qubit, or is empty if none differs."""
    own = step._replace(targets=tuple(names[q] for q in step.targets)) if names else step
    return f"the assumed {own}" if step.assumed else str(own)


@dataclass(frozen=True)
class LayeredCircuit:
    """The operations in the order in which they were written, and the layer of each."""

    operations: tuple[Operation, ...]
    layers: tuple[int, ...]
    depth: int

    @cached_property
    def by_layer(self) -> list[list[int]]:
        """The places of the gates, resets and readouts of each layer."""
        places: list[list[int]] = [[] for _ in range(self.depth)]
        for place, step in enumerate(self.operations):
            if takes_time(step):
                places[self.layers[place]].append(place)
        return places

    @property
    def two_qubit_gates(self) -> int:
        return sum(takes_time(step) and len(step.targets) == 2 for step in self.operations)


def is_slow(step: Operation) -> bool:
    """Under a noise model, the other qubits of its layer wait for a reset or a readout."""
    return step.name in RESETS or step.name in READOUTS


def takes_time(step: Operation) -> bool:
    return step.name not in ("DETECTOR", ACCEPT)


def qubits_of(step: Operation) -> tuple[int, ...]:
    return () if step.name == "DETECTOR" else step.targets


def in_layers(steps: Sequence[Operation], n: int) -> LayeredCircuit:
    """Each operation is as early as it can be, but an ancilla is prepared as late as it can be."""
    free_from: dict[int, int] = defaultdict(int)
    layers = [_occupy(step, free_from) for step in steps]
    depth = max(free_from.values(), default=0)
    needed_at, waits_for_checks = dict.fromkeys(free_from, depth), set[int]()
    for place, prepares in reversed(list(enumerate(_prepares(steps, n)))):
        step, qubits = steps[place], qubits_of(steps[place])
        if prepares and (step.name not in READOUTS or qubits[0] in waits_for_checks):
            layers[place] = min(needed_at[qubit] for qubit in qubits) - takes_time(step)
        needed_at.update(dict.fromkeys(qubits, layers[place]))
        if step.name == ACCEPT:
            waits_for_checks.update(qubits)
        else:
            waits_for_checks.difference_update(qubits)
    return LayeredCircuit(tuple(steps), tuple(layers), depth)


def _occupy(step: Operation, free_from: dict[int, int]) -> int:
    """Returns the first layer in which the step's qubits are free, and marks them as busy."""
    qubits = qubits_of(step)
    layer = max((free_from[qubit] for qubit in qubits), default=0)
    free_from.update(dict.fromkeys(qubits, layer + takes_time(step)))
    return layer


def _prepares(steps: Sequence[Operation], n: int) -> list[bool]:
    """For each step, whether it acts only on ancillas that have not yet met the data."""
    fresh, answers = set[int](), []
    for step in steps:
        qubits = qubits_of(step)
        if step.name in RESETS and qubits[0] >= n:
            fresh.update(qubits)
        answers.append(bool(qubits) and fresh.issuperset(qubits))
        if not answers[-1]:
            fresh.difference_update(qubits)
    return answers


def overlapped(steps: Sequence[Operation], n: int, ancillas: int | None) -> LayeredCircuit:
    """With a new choice of ancilla at each reset, so that a row need not wait for the one before.

    It takes at most so many ancillas, and no more than lower the depth. None means the fewest.
    """
    ends = _ends_of_use(steps, n)
    in_use = fewest = 0
    for step, ended in zip(steps, ends, strict=True):
        in_use += step.name in RESETS
        fewest, in_use = max(fewest, in_use), in_use - len(ended)
    if ancillas is not None and ancillas < fewest:
        raise InputError(f"--ancillas {ancillas} is too few: the circuit takes {fewest} at once")
    most = min(ancillas or fewest, sum(step.name in RESETS for step in steps))
    best, least_depth = _on_ancillas(steps, ends, range(n, n + most))
    for count in range(fewest, most):
        renamed, depth = _on_ancillas(steps, ends, range(n, n + count))
        if depth <= least_depth:
            return in_layers(renamed, n)
    return in_layers(best, n)


def _ends_of_use(steps: Sequence[Operation], n: int) -> list[list[int]]:
    """For each step, the ancillas that have nothing more to do until they are reset."""
    used_later, ends = set[int](), []
    for step in reversed(steps):
        ancillas = [qubit for qubit in qubits_of(step) if qubit >= n]
        ends.append([qubit for qubit in ancillas if qubit not in used_later])
        if step.name in RESETS:
            used_later.difference_update(ancillas)
        else:
            used_later.update(ancillas)
    return ends[::-1]


def _on_ancillas(
    steps: Sequence[Operation], ends: list[list[int]], ancillas: range
) -> tuple[list[Operation], int]:
    """Each reset takes the ancilla that has been free the longest. Also returns the depth."""
    free_from: dict[int, int] = defaultdict(int)
    unused, placed, renamed = set(ancillas), dict[int, int](), []
    for step, ended in zip(steps, ends, strict=True):
        if step.name in RESETS:
            placed[step.targets[0]] = min(unused, key=lambda qubit: (free_from[qubit], qubit))
            unused.remove(placed[step.targets[0]])
        if step.name != "DETECTOR":
            step = step._replace(targets=tuple(placed.get(q, q) for q in step.targets))
        _occupy(step, free_from)
        renamed.append(step)
        unused.update(placed.pop(qubit) for qubit in ended)
    return renamed, max(free_from.values(), default=0)
