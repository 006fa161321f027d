"""Rows that have no gates of their own: each in one step, or by a measurement model."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.circuits import bare
from synth.circuits.timed import TimedCircuit, timed_cats
from synth.errors import InputError
from synth.model.measurement_models import Circuit
from synth.model.problem import Problem
from synth.model.sector import tree_sector


@dataclass(frozen=True)
class IdealRows(bare.GadgetCircuit):
    """`errors` are injected after the rows that key them, or first for -1, and `flips` flip."""

    rows: tuple[Pauli, ...] = ()
    errors: Mapping[int, Pauli] = field(default_factory=dict)
    flips: Collection[int] = ()

    def add_to(self, circuit: bare.BareCircuit) -> Iterator[list[int]]:
        self._inject(circuit, -1)
        for index, row in enumerate(self.rows):
            readings = circuit.add(bare.WholeRow(row), 1)
            circuit.add(bare.OutsideRow([q for q in range(row.n) if not gf2.bit(row.support, q)]))
            self._inject(circuit, index)
            yield readings + (circuit.measure("MPAD(1)", [0]) if index in self.flips else [])
            circuit.add(bare.TICK)

    def _inject(self, circuit: bare.BareCircuit, index: int) -> None:
        if index in self.errors and self.errors[index].support:
            circuit.add(bare.Exact("E(1)", self.errors[index].sparse.split("*")))

    def in_gates(
        self, problem: Problem, ancillas: int | None = None, faults: int | None = None
    ) -> TimedCircuit:
        return timed_cats(problem, self.rows, ancillas, faults)


class ModelRows(bare.GadgetCircuit):
    """Qubits carry flags, or meet their rows in their own order. Each bit has an ancilla.

    These models are for one error type, so all the gates commute, and the circuit can take one data
    qubit after another.
    """

    draws_inputs = True

    def __init__(self, n: int, rows: Sequence[Pauli], model: Circuit) -> None:
        self._own_rows, self._model = rows, model
        self.rows = (*rows, *[Pauli(n)] * model.extra_bits)

    def add_to(self, circuit: bare.BareCircuit) -> Iterator[list[int]]:
        if self._model.flagged:
            raise InputError(
                "rows with --flagged have no circuit here, so only their decoder exports"
            )
        problem, rows = circuit.problem, self._own_rows
        ancillas = [circuit.first_ancilla + bit for bit in range(len(self.rows))]
        circuit.add(bare.Exact("RX", ancillas))
        for qubit in range(circuit.n):
            steps = self._model.steps(tree_sector(problem), rows, qubit)
            waits = [j for j, row in enumerate(rows) if not gf2.bit(row.support, qubit)]
            for time, (_, bits, _) in zip(sorted(row for row, _, _ in steps), steps, strict=True):
                circuit.add(bare.OutsideRow([qubit for j in waits if j < time]))
                waits = [j for j in waits if j >= time]
                own = [ancillas[bit] for bit in gf2.ones(bits)]
                for ancilla in own:
                    circuit.add(bare.Exact(f"C{problem.row_letters[0]}", [ancilla, qubit]))
                circuit.add(bare.Meeting(qubit, own))
            circuit.add(bare.OutsideRow([qubit] * len(waits)))
        for row, ancilla in zip(self.rows, ancillas, strict=True):
            yield circuit.measure("MX", [f"!{ancilla}" if row.negative else ancilla])

    def in_gates(
        self, problem: Problem, ancillas: int | None = None, faults: int | None = None
    ) -> TimedCircuit:
        raise InputError("rows with a measurement model have no cat states")

    def at_level(self, problem: Problem, gates: bool, ancillas: int | None = None) -> "ModelRows":
        """They keep their one circuit, even beside procedures at gate level."""
        return self
