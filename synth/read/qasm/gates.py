"""What each gate of a file does: the standard ones, its own definitions, and the modifiers.

A fault inside a gate on one or two qubits acts as a fault just after it would. So such a gate may
be taken as a whole, and no fault is lost. That does not hold for a gate on more qubits.
"""

from collections import ChainMap
from typing import NamedTuple

import numpy as np

from synth.errors import InputError, shorten
from synth.limits import MAX_DEPTH, past_limit
from synth.read.qasm.cliffords import Step, as_one_gate, inverse
from synth.read.qasm.expressions import Scope, Work
from synth.read.qasm.matrices import CONTROLLABLE, ID, STANDARD, SWAP, Matrix, controlled, tensor
from synth.read.qasm.statements import Call, Definition, at_line

_WORK_OF_AN_ENTRY, _WORK_OF_A_CALL = 10, 20  # A step of work takes about a microsecond.
_NO_EFFECT = {"gphase": 0, "delay": 1}  # with their qubits. An idle qubit has its faults anyway.


class Gate(NamedTuple):
    size: int
    steps: tuple[Step, ...] | None  # None if it cannot be written as Clifford gates
    matrix: Matrix | None  # on one or two qubits


class Gates:
    def __init__(self, work: Work, constants: dict[str, float]) -> None:
        self._work, self._constants = work, constants
        self._definitions: dict[str, Definition] = {}
        self._depths: dict[str, int] = {}  # of each name that has been defined or used
        self._known: dict[tuple[str, tuple[float, ...]], Gate] = {}
        self._of_matrix: dict[bytes, Gate] = {}

    def define(self, definition: Definition) -> None:
        """A name has one meaning in a file, which also rules out recursion."""
        name, arguments = definition.name, definition.angles + definition.qubits
        depths = [self._depths.setdefault(call.name, 0) for call in definition.body]
        if name in self._depths:
            raise InputError(f"the gate {shorten(name)!r} is defined twice, or after it is used")
        if len(set(arguments)) < len(arguments):
            raise InputError(f"two arguments of {shorten(name)!r} have the same name")
        self._definitions[name], self._depths[name] = definition, 1 + max(depths, default=0)
        if self._depths[name] > MAX_DEPTH:
            raise past_limit(f"definitions of gates nest more than {MAX_DEPTH} deep")

    def of(self, call: Call, scope: Scope) -> Gate:
        """Its steps number the qubits in the order of the call's operands."""
        key = call.name, tuple(float(self._work.value(angle, scope)) for angle in call.angles)
        if key not in self._known:
            self._depths.setdefault(call.name, 0)
            self._known[key] = (self._own if call.name in self._definitions else self._standard)(
                *key
            )
        gate = self._known[key]
        for name, argument in reversed(call.modifiers):
            if name in ("inv", "pow"):
                gate = self._power(gate, -1 if name == "inv" else self._work.whole(argument, scope))
            else:
                gate = self._controlled(gate, call.name, int(name == "ctrl"))
        if len(call.qubits) != gate.size:
            raise InputError(f"{shorten(call.name)} does not take {len(call.qubits)} qubits")
        return gate

    def _standard(self, name: str, angles: tuple[float, ...]) -> Gate:
        self._work.spend(_WORK_OF_A_CALL)
        if name in _NO_EFFECT:
            return Gate(_NO_EFFECT[name], (), ID if _NO_EFFECT[name] else None)
        if name not in STANDARD:
            raise InputError(
                f"{shorten(name)!r} is not a standard gate on one or two qubits, "
                "and no `gate` above defines it"
            )
        _require_angles(name, angles, STANDARD[name].angles)
        return self._whole(STANDARD[name].matrix(*angles))

    def _own(self, name: str, angles: tuple[float, ...]) -> Gate:
        definition = self._definitions[name]
        _require_angles(name, angles, len(definition.angles))
        size, parts = len(definition.qubits), self._parts(definition, angles)
        steps = self._written_out(parts)
        if size not in (1, 2):
            return Gate(size, steps, None)
        matrix = np.eye(2**size, dtype=np.complex128)
        for part, qubits in parts:
            if part.matrix is not None:
                matrix = _placed(part.matrix, qubits, size) @ matrix
        if steps is None:
            return self._whole(matrix)
        # The tools write a definition for each native gate that their header lacks.
        if name in STANDARD and STANDARD[name][:2] == (size, len(angles)):
            whole = self._whole(matrix)
            if whole.steps == self._standard(name, angles).steps:
                return whole
        return Gate(size, steps, matrix)

    def _parts(
        self, definition: Definition, angles: tuple[float, ...]
    ) -> list[tuple[Gate, tuple[int, ...]]]:
        scope = ChainMap(dict(zip(definition.angles, angles, strict=True)), self._constants)
        places, parts = {(name, ()): at for at, name in enumerate(definition.qubits)}, []
        self._work.spend(_WORK_OF_A_CALL + len(places))
        for call in definition.body:
            self._work.spend(_WORK_OF_A_CALL + len(call.qubits))
            with at_line(call.line):
                qubits = tuple(places.get((name, ()), -1) for name, at in call.qubits if not at)
                if len(set(qubits) - {-1}) < len(call.qubits):
                    raise InputError("expected different qubits of the gate that is being defined")
                parts.append((self.of(call, scope), qubits))
        return parts

    def _written_out(self, parts: list[tuple[Gate, tuple[int, ...]]]) -> tuple[Step, ...] | None:
        steps: list[Step] = []
        for part, qubits in parts:
            if part.steps is None:
                return None
            self._work.spend(2 * len(part.steps))
            steps += (Step(name, tuple(qubits[at] for at in own)) for name, own in part.steps)
        return tuple(steps)

    def _power(self, gate: Gate, exponent: int) -> Gate:
        self._work.spend(_WORK_OF_A_CALL + abs(exponent) * (1 + len(gate.steps or ())))
        matrix = None if gate.matrix is None else np.linalg.matrix_power(gate.matrix, exponent)
        if gate.steps is None:
            return gate if matrix is None else self._whole(matrix)
        once = inverse(gate.steps) if exponent < 0 else gate.steps
        return Gate(gate.size, once * abs(exponent), matrix)

    def _controlled(self, gate: Gate, name: str, on: int) -> Gate:
        is_standard = name in CONTROLLABLE and name not in self._definitions
        if not is_standard or gate.size != 1 or gate.matrix is None:
            raise InputError(f"a control is taken once, and only on {', '.join(CONTROLLABLE)}")
        self._work.spend(_WORK_OF_A_CALL)
        return self._whole(controlled(gate.matrix, on))

    def _whole(self, matrix: Matrix) -> Gate:
        if (key := matrix.tobytes()) not in self._of_matrix:
            self._work.spend(_WORK_OF_AN_ENTRY * matrix.size)
            self._of_matrix[key] = Gate(len(matrix) // 2, as_one_gate(matrix), matrix)
        return self._of_matrix[key]


def _require_angles(name: str, angles: tuple[float, ...], count: int) -> None:
    if len(angles) != count:
        raise InputError(f"{shorten(name)} does not take {len(angles)} angles, but {count}")


def _placed(matrix: Matrix, qubits: tuple[int, ...], size: int) -> Matrix:
    if len(qubits) < size:
        return tensor(matrix, ID) if qubits == (0,) else tensor(ID, matrix)
    return SWAP @ matrix @ SWAP if qubits == (1, 0) else matrix
