"""Carries a one-qubit rotation that is no Clifford along its qubit, until later ones undo it.

Qiskit's transpiler leaves such pairs around a gate with which they commute. Up to the rotations
that are held, the state is that of the Clifford circuit that is written. A Pauli fault of one
circuit is so a sum of Pauli faults at the same place in the other, and the verdict is the same.

A rotation is a real 3 by 3 matrix, whose columns are the images of X, Y and Z.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
import stim
from numpy.typing import NDArray

from synth.read.qasm.cliffords import TOLERANCE, Step
from synth.read.qasm.matrices import Matrix, X, Y, Z

Rotation = NDArray[np.float64]
_AXES, _Z_AXIS, _NO_TURN = np.array([X, Y, Z]), 2, np.eye(3)


class LeftOverError(Exception):
    """A rotation cannot be carried on. `line` is where it began."""

    def __init__(self, line: int) -> None:
        super().__init__(line)
        self.line = line


class _Held(NamedTuple):
    line: int
    rotation: Rotation


class Rotations:
    def __init__(self) -> None:
        self._held: dict[int, _Held] = {}

    def holds(self, qubits: tuple[int, ...]) -> bool:
        return not self._held.keys().isdisjoint(qubits)

    def require_none(self, qubit: int | None = None) -> None:
        """On that qubit, or else on any."""
        held = self._held.keys() if qubit is None else self._held.keys() & {qubit}
        if held:
            raise LeftOverError(min(self._held[each].line for each in held))

    def turned(self, qubit: int, matrix: Matrix, line: int) -> Step:
        """What to write for a one-qubit gate that is no Clifford."""
        images = matrix @ _AXES @ matrix.conj().T
        return self._turned(qubit, np.einsum("iab,jba->ij", _AXES, images).real / 2, line)

    def passed(self, step: Step, line: int) -> list[Step]:
        """What to write for a Clifford gate, reset or readout on a qubit that holds a rotation."""
        name, qubits = step
        if name in _cliffords():
            return [self._turned(qubits[0], _cliffords()[name], line)]
        steps, moved = [], {}
        for place, qubit in enumerate(qubits):
            if qubit not in self._held:
                continue
            began, rotation = self._held.pop(qubit)
            if name in ("II", "SWAP"):
                moved[qubits[place ^ (name == "SWAP")]] = _Held(began, rotation)
            elif name == "M":  # What remains only changes the phase of the state that is read.
                steps.append(Step(_clifford_part(rotation, _Z_AXIS, began), (qubit,)))
            elif name != "R":
                axis, to_place, carrier = _axis_that_passes(name, place)
                part = _clifford_part(rotation, axis, began)
                steps.append(Step(part, (qubit,)))
                rest = rotation @ _cliffords()[part].T
                moved[qubits[to_place]] = _Held(began, carrier @ rest @ carrier.T)
        self._held |= moved
        return [*(each for each in steps if each.name != "I"), step]

    def _turned(self, qubit: int, rotation: Rotation, line: int) -> Step:
        """While the product is no Clifford, an I keeps the place of the gate's fault."""
        began, earlier = self._held.pop(qubit, (line, _NO_TURN))
        product = rotation @ earlier
        name = _nearest(product)
        if np.abs(product - _cliffords()[name]).max() <= TOLERANCE:
            return Step(name, (qubit,))
        self._held[qubit] = _Held(began, product)
        return Step("I", (qubit,))


def _clifford_part(rotation: Rotation, axis: int, began: int) -> str:
    """A Clifford gate after which only a turn about this axis remains."""
    name = _nearest(rotation)
    if np.abs(rotation[axis] - _cliffords()[name][axis]).max() > TOLERANCE:
        raise LeftOverError(began)
    return name


def _nearest(rotation: Rotation) -> str:
    names, stacked = _stacked_cliffords()
    return names[int((stacked @ rotation.ravel()).argmax())]


@cache
def _axis_that_passes(name: str, place: int) -> tuple[int, int, Rotation]:
    """The one Pauli on that operand which a two-qubit gate leaves on a single qubit.

    With it come the operand on which it ends, and a rotation that takes it to its image there.
    """
    tableau = stim.Tableau.from_named_gate(name)
    images = [out(place) for out in (tableau.x_output, tableau.y_output, tableau.z_output)]
    [(axis, image)] = [(axis, image) for axis, image in enumerate(images) if image.weight == 1]
    to_place = 0 if image[0] else 1
    letter, sign = image[to_place] - 1, image.sign.real
    return axis, to_place, next(c for c in _cliffords().values() if c[letter, axis] == sign)


@cache
def _cliffords() -> dict[str, Rotation]:
    found = {}
    for name, gate in stim.gate_data().items():
        if gate.is_unitary and gate.is_single_qubit_gate:
            found[name] = np.zeros((3, 3))
            for axis, letter in enumerate("XYZ"):
                image = gate.tableau(stim.PauliString(letter))
                found[name][image[0] - 1, axis] = image.sign.real
    return found


@cache
def _stacked_cliffords() -> tuple[list[str], Rotation]:
    return list(_cliffords()), np.array([rotation.ravel() for rotation in _cliffords().values()])
