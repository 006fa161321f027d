"""Works out which check a user's round measures on each ancilla."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import stim

from synth.algebra.pauli import Pauli
from synth.check.histories import hooks
from synth.check.histories.steps import Step, basis_of, gate
from synth.circuits.data_qubits import Qubits
from synth.circuits.stim_lines import CircuitError
from synth.errors import InputError
from synth.model.problem import Problem
from synth.model.rows import RowMatcher

_CONTROLLED = ("CX", "CY", "CZ", "XCX", "XCY", "XCZ", "YCX", "YCY", "YCZ")


class _Gate(NamedTuple):
    name: str
    qubits: Qubits
    line: int


def checks_by_ancilla(problem: Problem, steps: Sequence[Step], data: Qubits) -> dict[int, Pauli]:
    """Raises InputError unless the round does nothing but measure one check on each ancilla."""
    gates, matcher = list(_gates(steps, frozenset(data))), RowMatcher(problem)
    _require_no_frame(gates, data)
    met, checks = defaultdict[int, set[int]](set), dict[int, Pauli]()
    for at, (name, qubits, line) in enumerate(gates):
        for qubit in qubits:
            met[qubit].update(qubits)
        if not gate(name).produces_measurements:
            continue
        [ancilla] = qubits
        if ancilla in checks:
            raise CircuitError(line, f"ancilla {ancilla} is read a second time")
        measured = _traced_back(gates[:at], {ancilla: basis_of(name)})
        support = (measured or {}).keys() & data
        if not measured or not support or not support <= met[ancilla]:
            raise CircuitError(line, f"ancilla {ancilla} measures no check of its own")
        check = Pauli.parse("".join(measured.get(qubit, "I") for qubit in data))
        checks[ancilla] = matcher.signed(check, f"line {line}: the check of ancilla {ancilla}")
    if unread := met.keys() - checks.keys() - set(data):
        raise InputError(f"qubit {min(unread)} is not among the data, and is never read")
    return dict(sorted(checks.items()))


def _gates(steps: Sequence[Step], data: frozenset[int]) -> Iterator[_Gate]:
    for step in steps:
        kind, name, line = gate(step.name), step.name, step.line
        for qubits in step.qubits if name not in ("I", "II") else ():
            on_data = len(data.intersection(qubits))
            if kind.is_single_qubit_gate:
                if on_data and not kind.is_unitary:
                    raise CircuitError(line, f"{name} reads or resets data qubit {qubits[0]}")
            elif name not in _CONTROLLED:
                raise CircuitError(line, f"{name} is no controlled Pauli gate")
            elif len(qubits) < 2:
                raise CircuitError(line, f"{name} is controlled by a bit, as in a frame")
            elif on_data != 1:
                both = "data qubits" if on_data else "ancillas, as for a flag or a cat state"
                raise CircuitError(line, f"{name} {qubits[0]} {qubits[1]} joins two {both}")
            yield _Gate(name, qubits, line)


def _require_no_frame(gates: Sequence[_Gate], data: Qubits) -> None:
    """A change of basis that is undone is only a way to write a check."""
    net = dict.fromkeys(data, stim.Tableau(1))
    for name, (qubit, *others), _ in gates:
        if qubit in net and not others:
            net[qubit] = net[qubit].then(gate(name).tableau)
    for qubit, tableau in net.items():
        if tableau != stim.Tableau(1):
            raise InputError(f"the one-qubit gates on data qubit {qubit} do not cancel")


def _traced_back(earlier: Sequence[_Gate], operator: hooks.Error) -> hooks.Error | None:
    """The operator as it was when the round began, or None if a step made its value random."""
    for name, qubits, _ in reversed(earlier):
        if operator.keys().isdisjoint(qubits):
            continue
        if gate(name).is_unitary:
            hooks.apply(gate(name).inverse.name, qubits, operator)
        elif operator[qubits[0]] != basis_of(name):
            return None
        elif gate(name).is_reset:
            del operator[qubits[0]]
    return operator
