"""Writes the matrix of a Clifford gate on one or two qubits as one gate of Stim's."""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
import stim

from synth.read.qasm.matrices import ID, Matrix, X, Y, Z, tensor

TOLERANCE = 1e-6  # on each entry of what a gate makes of a Pauli, which for an angle is in radians

_LETTERS = {"I": ID, "X": X, "Y": Y, "Z": Z}
_PAULIS = {
    1: _LETTERS,
    2: {a + b: tensor(_LETTERS[a], _LETTERS[b]) for a in "IXYZ" for b in "IXYZ"},
}
_STACKED = {size: np.array(list(paulis.values())) for size, paulis in _PAULIS.items()}
_GENERATORS = {1: ("X", "Z"), 2: ("XI", "IX", "ZI", "IZ")}
# Up to one-qubit gates, every two-qubit Clifford is one of these. II keeps the place of a fault.
_CORES = ("II", "CZ", "CX", "CY", "SWAP", "ISWAP")


class Step(NamedTuple):
    name: str  # Stim's
    qubits: tuple[int, ...]


def as_one_gate(matrix: Matrix) -> tuple[Step, ...] | None:
    """None if it is no Clifford. A two-qubit gate may need one-qubit gates around it."""
    size, images = len(matrix) // 2, []
    for generator in _GENERATORS[size]:
        image = matrix @ _PAULIS[size][generator] @ matrix.conj().T
        overlaps = np.einsum("pij,ji->p", _STACKED[size], image).real
        nearest = int(np.abs(overlaps).argmax())
        sign = 1 if overlaps[nearest] > 0 else -1
        if not np.abs(image - sign * _STACKED[size][nearest]).max() <= TOLERANCE:
            return None
        images.append(("+" if sign > 0 else "-") + list(_PAULIS[size])[nearest])
    return _steps(tuple(images))


def inverse(steps: tuple[Step, ...]) -> tuple[Step, ...]:
    return tuple(Step(_inverse_name(name), qubits) for name, qubits in reversed(steps))


@cache
def _inverse_name(name: str) -> str:
    return str(stim.gate_data(name).inverse.name)


@cache
def _steps(images: tuple[str, ...]) -> tuple[Step, ...]:
    size, paulis = len(images) // 2, [stim.PauliString(image) for image in images]
    tableau = stim.Tableau.from_conjugated_generators(xs=paulis[:size], zs=paulis[size:])
    if name := _names().get(str(tableau)):  # All 24 gates on one qubit have a name.
        return (Step(name, tuple(range(size))),)
    for before, core, undone in _openings():
        if after := _one_qubit_names(undone.then(tableau)):
            steps = [Step(name, (qubit,)) for qubit, name in enumerate(before)]
            steps += [Step(core, (0, 1)), Step(after[0], (0,)), Step(after[1], (1,))]
            return tuple(step for step in steps if step.name != "I")
    raise AssertionError(f"no two-qubit gate gives {images}")


def _one_qubit_names(tableau: stim.Tableau) -> list[str]:
    """The gate on each of the two qubits, or nothing if the qubits interact."""
    names = []
    for qubit in (0, 1):
        x, z = tableau.x_output(qubit), tableau.z_output(qubit)
        if x[1 - qubit] or z[1 - qubit]:
            return []
        x, z = (pauli[qubit : qubit + 1] * pauli.sign for pauli in (x, z))
        names.append(_names()[str(stim.Tableau.from_conjugated_generators(xs=[x], zs=[z]))])
    return names


@cache
def _names() -> dict[str, str]:
    gates = (gate for gate in stim.gate_data().values() if gate.is_unitary)
    return {str(g.tableau): g.name for g in gates if g.is_single_qubit_gate or g.is_two_qubit_gate}


@cache
def _openings() -> list[tuple[tuple[str, str], str, stim.Tableau]]:
    """Each choice of axes and of a core, with the inverse of their product."""
    named, axes = stim.Tableau.from_named_gate, ("I", "H", "H_YZ")
    return [
        ((first, second), core, (named(first) + named(second)).then(named(core)).inverse())
        for first, second, core in product(axes, axes, _CORES)
    ]
