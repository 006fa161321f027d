"""Builds a circuit with no noise, by default between two noiseless rounds of measurements.

Those rounds measure the group's generators, and each remaining logical X and Z together with a
reference qubit. What changes from the first to the last is the class of the error. The circuit
says what happens, and `noise.py` what can go wrong there. A *reading* numbers an outcome.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.circuits.layers import Operation
from synth.model.problem import Problem

if TYPE_CHECKING:
    from synth.circuits.timed import TimedCircuit


class Exact(NamedTuple):
    """An instruction of Stim's that never fails."""

    name: str
    targets: Sequence[object] = ()
    gives_readings: bool = False


class Inputs(NamedTuple):
    """The data arrive."""


class WholeRow(NamedTuple):
    """A row is measured in one step."""

    row: Pauli


class Meeting(NamedTuple):
    """A data qubit has just met these ancillas, in one step."""

    qubit: int
    ancillas: Sequence[int]


class OutsideRow(NamedTuple):
    """These data qubits have no part in a row."""

    qubits: Sequence[int]


class Layer(NamedTuple):
    """Operations side by side, while the rest of the `qubits` wait."""

    operations: Sequence[Operation]
    qubits: Sequence[int]


class Parity(NamedTuple):
    """A detector or an observable."""

    name: str
    readings: Sequence[int]


class Feedback(NamedTuple):
    """The data get a Pauli, with no fault, if a reading is 1."""

    reading: int
    pauli: Pauli


Moment = Feedback | Exact | Inputs | WholeRow | Meeting | OutsideRow | Layer | Parity
TICK = Exact("TICK")


def mpp_target(pauli: Pauli) -> str:
    return f"!{pauli.sparse}" if pauli.negative else pauli.sparse


class BareCircuit:
    def __init__(
        self, problem: Problem, noiseless_rounds: bool = True, packed: bool = False
    ) -> None:
        """With `noiseless_rounds`, it starts with the first of them and the inputs.

        If it is `packed`, its ancillas leave no gap. A tableau grows with the highest qubit.
        """
        self.problem, self.n, self.moments = problem, problem.code.n, list[Moment]()
        self.group = gf2.Span(generator.vector for generator in problem.group)
        self.checks: list[int] = []  # the readings that accept cat states
        self.readings = self._detectors = 0
        logicals = problem.unmeasured_logicals if noiseless_rounds else ()
        self.first_ancilla = self.n + len(logicals) // 2
        self._packed = dict[int, int]() if packed else None
        self._round = [mpp_target(generator) for generator in problem.group]
        for index, logical in enumerate(logicals):
            self._round.append(f"{mpp_target(logical)}*{'XZ'[index % 2]}{self.n + index // 2}")
        if noiseless_rounds:
            self.measure("MPP", self._round)  # So generator i has reading i.
            self.moments += [Inputs(), TICK]

    def add(self, moment: Moment, readings: int = 0) -> list[int]:
        """Returns the numbers of its readings, of which it gives so many."""
        self.moments.append(moment)
        self.readings += readings
        return list(range(self.readings - readings, self.readings))

    def qubit_for(self, qubit: int) -> int:
        """The references stand between the data and a gadget's ancillas."""
        if qubit < self.n:
            return qubit
        if self._packed is None:
            return self.first_ancilla + qubit - self.n
        return self._packed.setdefault(qubit, self.first_ancilla + len(self._packed))

    def measure(self, name: str, targets: Sequence[object]) -> list[int]:
        return self.add(Exact(name, targets, True), len(targets)) if targets else []

    def add_detector(
        self, readings: Sequence[int], place: tuple[int, int] | None = None, is_check: bool = False
    ) -> None:
        """Its `place` is a bit and a time. By default it is the detector's own number, and 0."""
        bit, time = place or (self._detectors, 0)
        # To postselect, sinter's command line reads the fourth coordinate of every detector.
        self.add(Parity(f"DETECTOR({bit}, 0, {time}, {int(is_check)})", readings))
        self._detectors += 1

    def add_observable(self, index: int, readings: Sequence[int]) -> None:
        self.add(Parity(f"OBSERVABLE_INCLUDE({index})", readings))

    def final_round(self, looks_back: bool = True) -> list[int]:
        """Add it with its observables, and return the reading of each generator.

        Unless it `looks_back`, the observables have taken in the first round already.
        """
        generators, readings = len(self.problem.group), self.measure("MPP", self._round)
        for first, last in list(enumerate(readings))[generators:]:
            self.add_observable(first - generators, [first, last] if looks_back else [last])
        return readings[:generators]

    def finished(self) -> "BareCircuit":
        """The cat states' checks come last, with a fourth coordinate of 1."""
        for reading in self.checks:
            self.add_detector([reading], is_check=True)
        return self


class GadgetCircuit(ABC):
    """One way to measure some rows, as a piece of a circuit. Bit j reads `rows[j]`."""

    rows: tuple[Pauli, ...]
    has_cats = False
    draws_inputs = False  # whether its own list of faults has the input faults too

    @property
    def has_all_errors(self) -> bool:
        """Otherwise a problem of one error type has faults of that type alone."""
        return False

    @abstractmethod
    def add_to(self, circuit: BareCircuit) -> Iterator[list[int]]:
        """Yield the readings whose parity is each bit, once the circuit has them."""

    @abstractmethod
    def in_gates(
        self, problem: Problem, ancillas: int | None = None, faults: int | None = None
    ) -> "TimedCircuit":
        """Rows get cat states for so many faults, which overlap on up to so many ancillas."""

    def at_level(
        self, problem: Problem, gates: bool, ancillas: int | None = None
    ) -> "GadgetCircuit":
        return self.in_gates(problem, ancillas) if gates else self
