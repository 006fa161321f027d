"""Writes a noisy Stim circuit, by default between two noiseless rounds of measurements.

Those rounds measure the group's generators, and each remaining logical X and Z together with a
reference qubit. What changes from the first to the last is the class of the error.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.circuits.layers import is_slow
from synth.circuits.stim_lines import READOUTS, RESETS, Operation
from synth.circuits.timed import TimedCircuit
from synth.errors import InputError
from synth.model.noise_model import NoiseModel
from synth.model.problem import Problem


@dataclass(frozen=True)
class Noise:
    """Probabilities: `row` for each qubit of a row, `idle` for each other, `input` before all.

    At gate level, a `model` takes the place of the first two, and has every type of error.
    """

    row: float = 0.0
    idle: float = 0.0
    input: float = 0.0
    letters: str = "XYZ"
    model: NoiseModel | None = None

    def __post_init__(self) -> None:
        if not all(0 <= p <= 0.5 for p in (self.row, self.idle, self.input)):
            raise InputError("an error rate must be from 0 to 0.5, also when multiplied by --idle")


def noise_letters(problem: Problem) -> str:
    """Return the one-qubit errors that the problem is against: "XYZ", "X" or "Z"."""
    return "XYZ" if problem.errors == "all" else problem.errors.upper()


def _mpp_target(pauli: Pauli) -> str:
    return f"!{pauli.sparse}" if pauli.negative else pauli.sparse


class CircuitWriter:
    """A record numbers a readout."""

    def __init__(self, problem: Problem, noise: Noise, noiseless_rounds: bool = True) -> None:
        """With `noiseless_rounds`, it starts with the first of them and the input noise."""
        self._problem, self._noise = problem, noise
        self._lines: list[str] = []
        self._check_records: list[int] = []
        self._n, self._records, self._detectors = problem.code.n, 0, 0
        self.group = gf2.Span(generator.vector for generator in problem.group)
        logicals = problem.unmeasured_logicals if noiseless_rounds else ()
        self.first_ancilla = self._n + len(logicals) // 2
        self._round = [_mpp_target(generator) for generator in problem.group]
        for index, logical in enumerate(logicals):
            self._round.append(f"{_mpp_target(logical)}*{'XZ'[index % 2]}{self._n + index // 2}")
        if noiseless_rounds:
            self.measure("MPP", self._round)  # So generator i has record i.
            self.add_noise(range(self._n), noise.input)
            self.tick()

    def tick(self) -> None:
        self._lines.append("TICK")

    def add_detector(
        self, records: Sequence[int], place: tuple[int, int] | None = None, is_check: bool = False
    ) -> None:
        """Its `place` is a bit and a time. By default it is the detector's own number, and 0."""
        bit, time = place or (self._detectors, 0)
        # To postselect, sinter's command line reads the fourth coordinate of every detector.
        self._add_parity(f"DETECTOR({bit}, 0, {time}, {int(is_check)})", records)
        self._detectors += 1

    def add_observable(self, index: int, records: Sequence[int]) -> None:
        self._add_parity(f"OBSERVABLE_INCLUDE({index})", records)

    def inject(self, error: Pauli | None) -> None:
        if error and error.support:
            self.add("E", error.sparse.split("*"), 1.0)

    def final_round(self) -> list[int]:
        """Add it with its observables, and return the record of each generator."""
        generators, records = len(self._problem.group), self.measure("MPP", self._round)
        for first, last in list(enumerate(records))[generators:]:
            self.add_observable(first - generators, [first, last])
        return records[:generators]

    def add_final_syndrome(self) -> None:
        for first, last in enumerate(self.final_round()):
            self.add_detector([first, last])

    def finish(self) -> str:
        """Return the circuit. The cat states' checks come last, with a fourth coordinate of 1."""
        for record in self._check_records:
            self.add_detector([record], is_check=True)
        return "\n".join(self._lines) + "\n"

    def add(self, name: str, targets: Sequence[object], probability: float | None = None) -> None:
        if targets and probability != 0:
            argument = "" if probability is None else f"({probability:.6g})"
            self._lines.append(f"{name}{argument} {' '.join(map(str, targets))}")

    def measure(self, name: str, targets: Sequence[object], flip: float = 0.0) -> list[int]:
        self.add(name, targets, flip or None)
        self._records += len(targets)
        return list(range(self._records - len(targets), self._records))

    def _add_parity(self, name: str, records: Sequence[int]) -> None:
        self._lines.append(" ".join([name, *(f"rec[{r - self._records}]" for r in records)]))

    def add_noise(self, qubits: Sequence[int], probability: float) -> None:
        letters = self._noise.letters
        self.add("DEPOLARIZE1" if letters == "XYZ" else f"{letters}_ERROR", qubits, probability)

    def measure_row(self, row: Pauli, flipped: bool = False) -> list[int]:
        """Measure a row by one MPP, and return the records whose parity is its outcome."""
        p, support = self._noise.row, list(gf2.ones(row.support))
        uses_spare = self._noise.letters == "XYZ" and p > 0
        flip = 0.0 if uses_spare else (1 - (1 - 2 * p) ** len(support)) / 2
        name, target = ("MPP", _mpp_target(row)) if support else ("MPAD", "0")
        records = self.measure(name, [target], 1.0 if flipped else flip)
        if uses_spare:
            # An X on the spare qubit flips the outcome, so one fault can also leave an error.
            self.add("DEPOLARIZE2", [t for q in support for t in (self.first_ancilla, q)], p)
            records += self.measure("MR", [self.first_ancilla])
        else:
            self.add_noise(support, p)
        self.add_noise([q for q in range(self._n) if not gf2.bit(row.support, q)], self._noise.idle)
        return records

    def add_gates(self, circuit: TimedCircuit) -> list[list[int]]:
        """Add each layer with its noise and a TICK, and return the records of each bit."""
        first, model = self._records, self._noise.model
        everyone = [*range(self._n), *map(self._moved, circuit.ancillas)]
        idling = {} if model else circuit.idling_by_rows
        self.add_noise(idling.get(-1, ()), self._noise.idle)
        for number, places in enumerate(circuit.layers):
            steps = [circuit.operations[place] for place in places]
            for name, alike in groupby(steps, lambda step: step.name):
                self._add_operations(name, list(alike))
            if model:
                self._add_waiting(model, steps, everyone)
            self.add_noise(idling.get(number, ()), self._noise.idle)
            self.tick()
        self.add("SWAP", [self._moved(qubit) for pair in circuit.way_back for qubit in pair])
        self._check_records += [first + r for checks in circuit.checks.values() for r in checks]
        return [[first + readout for readout in bit] for bit in circuit.bits]

    def _moved(self, qubit: int) -> int:
        """The references stand between the data and the ancillas."""
        return qubit if qubit < self._n else qubit - self._n + self.first_ancilla

    def _add_operations(self, name: str, steps: list[Operation]) -> None:
        model, p = self._noise.model, self._noise.row
        qubits = [self._moved(qubit) for step in steps for qubit in step.targets]
        if name in READOUTS:
            signed = [
                f"!{q}" if step.inverted else q for step, q in zip(steps, qubits, strict=True)
            ]
            self.measure(name, signed, model.readout_error if model else p)
            return
        self.add(name, qubits)
        size = len(steps[0].targets)
        if model and name in RESETS:
            self.add("Z_ERROR" if name == "RX" else "X_ERROR", qubits, model.reset_error)
        elif model:
            rate = model.clifford_2q_error if size == 2 else model.clifford_1q_error
            self.add(f"DEPOLARIZE{size}", qubits, rate)
        elif self._noise.letters == "XYZ":
            self.add(f"DEPOLARIZE{size}", qubits, p)
        elif size == 1:
            self.add("Z_ERROR", qubits, p)
        else:
            for control, target in zip(qubits[::2], qubits[1::2], strict=True):
                self._add_one_type_noise(control, target)

    def _add_one_type_noise(self, control: int, target: int) -> None:
        """A qubit of a cat state has only Z faults, since an X would spread the other type."""
        letter = self._noise.letters if target < self._n else "Z"
        for error in ([f"Z{control}"], [f"{letter}{target}"], [f"Z{control}", f"{letter}{target}"]):
            self.add("E", error, self._noise.row / 3)

    def _add_waiting(self, model: NoiseModel, steps: list[Operation], everyone: list[int]) -> None:
        busy = {self._moved(qubit) for step in steps for qubit in step.targets}
        self.add("DEPOLARIZE1", [q for q in everyone if q not in busy], model.idle_error)
        slow = {self._moved(step.targets[0]) for step in steps if is_slow(step)}
        waiting = [qubit for qubit in everyone if slow and qubit not in slow]
        self.add("DEPOLARIZE1", waiting, model.additional_error_waiting_for_m_or_r)
