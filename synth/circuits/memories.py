"""Memories for a decoder that sees the whole history.

Each detector compares an outcome with the latest ones that determine it, so a fault fires few.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.circuits.bare import BareCircuit, GadgetCircuit
from synth.circuits.layers import Operation, in_layers
from synth.circuits.timed import TimedCircuit
from synth.codes.code import typed_logicals
from synth.model.problem import Problem


class _LatestReadings:
    """Independent stabilizers whose values are known, the oldest first, with their records."""

    def __init__(self, known: Iterable[tuple[Pauli, Sequence[int]]]) -> None:
        self._known = [(row.vector, frozenset(records)) for row, records in known]

    def compare(self, row: Pauli, records: Sequence[int]) -> list[int] | None:
        """Take in a reading. Return the records of its detector, or None if it is random."""
        rest, used = gf2.Span(vector for vector, _ in self._known).divide(row.vector)
        places, detector = list(gf2.ones(used)), frozenset(records)
        if not rest and places:
            for place in places:
                detector ^= self._known[place][1]
            del self._known[places[0]]
        if row.vector:
            self._known.append((row.vector, frozenset(records)))
        return None if rest else sorted(detector)


def history_circuit(problem: Problem, cycle: GadgetCircuit, cycles: int) -> BareCircuit:
    """Cycles between two noiseless rounds, which show every logical error."""
    circuit = BareCircuit(problem)
    latest = _LatestReadings((row, [reading]) for reading, row in enumerate(problem.group))
    for time in range(cycles):
        for bit, (row, readings) in enumerate(zip(cycle.rows, cycle.add_to(circuit), strict=True)):
            circuit.add_detector(latest.compare(row, readings) or [], (bit, time))
    for bit, (row, reading) in enumerate(zip(problem.group, circuit.final_round(), strict=True)):
        circuit.add_detector(latest.compare(row, [reading]) or [], (bit, cycles))
    return circuit.finished()


class Detector(NamedTuple):
    bit: int
    readouts: list[int]  # numbered through the whole memory


@dataclass(frozen=True)
class BasisMemory:
    """From a product state in the basis X or Z, through some circuits, to a readout of the data."""

    problem: Problem
    basis: str
    circuits: tuple[TimedCircuit, ...]

    @cached_property
    def stages(self) -> list[tuple[TimedCircuit, list[Detector]]]:
        """Each circuit with its detectors, after the resets of the data and before its readout."""
        stabilizers, first = self.problem.code.pure_stabilizers(self.basis), 0
        readings = _LatestReadings((row, ()) for row in stabilizers)
        last = [list(gf2.ones(row.support)) for row in stabilizers]
        stages = []
        for circuit, rows, bits in (
            (self.on_the_data("R"), (), []),
            *((circuit, circuit.rows, circuit.bits) for circuit in self.circuits),
            (self.on_the_data("M"), stabilizers, last),
        ):
            compared = (
                readings.compare(row, [first + readout for readout in bit])
                for row, bit in zip(rows, bits, strict=True)
            )
            detectors = [Detector(bit, own) for bit, own in enumerate(compared) if own]
            stages.append((circuit, detectors))
            first += len(circuit.readouts)
        return stages

    @property
    def observables(self) -> list[list[int]]:
        """The readouts of each logical operator of the basis."""
        first = sum(len(circuit.readouts) for circuit in self.circuits)
        pairs = typed_logicals(self.problem.code)
        operators = (pair["XZ".index(self.basis)] for pair in pairs)
        return [[first + qubit for qubit in gf2.ones(each.support)] for each in operators]

    def on_the_data(self, name: str) -> TimedCircuit:
        n, name = self.problem.code.n, name + "X" if self.basis == "X" else name
        return TimedCircuit(n, (), in_layers([Operation(name, (q,), 0) for q in range(n)], n))

    def bare(self, packed: bool = False) -> BareCircuit:
        whole = BareCircuit(self.problem, noiseless_rounds=False, packed=packed)
        for time, (circuit, detectors) in enumerate(self.stages):
            circuit.add_to(whole)
            for bit, readouts in detectors:
                whole.add_detector(readouts, (bit, time))
        for index, readouts in enumerate(self.observables):
            whole.add_observable(index, readouts)
        return whole.finished()
