"""Adds noise to a finished circuit in one pass, and writes it as Stim text."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.circuits import bare
from synth.circuits.layers import READOUTS, RESETS, Operation, is_slow
from synth.errors import InputError
from synth.model.noise_model import NoiseModel
from synth.model.problem import Problem

ANY_RATE = 0.01  # Every rate above 0 gives the same list of faults.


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

    def on(self, gadget: bare.GadgetCircuit) -> "Noise":
        return replace(self, letters="XYZ") if gadget.has_all_errors else self


def noise_letters(problem: Problem) -> str:
    """Return the one-qubit errors that the problem is against: "XYZ", "X" or "Z"."""
    return "XYZ" if problem.errors == "all" else problem.errors.upper()


def with_noise(circuit: bare.BareCircuit, noise: Noise) -> str:
    noisy = _NoisePass(circuit, noise)
    for moment in circuit.moments:
        noisy.add(moment)
    return "\n".join(noisy.lines) + "\n"


class _NoisePass:
    """A *record* numbers a readout, as Stim does. The noise can give a reading two of them."""

    def __init__(self, circuit: bare.BareCircuit, noise: Noise) -> None:
        self._n, self._spare, self._noise = circuit.n, circuit.first_ancilla, noise
        self.lines: list[str] = []
        self._records = 0
        self._records_of: list[list[int]] = []  # by reading

    def add(self, moment: bare.Moment) -> None:
        noise = self._noise
        match moment:
            case bare.Exact(name, targets, gives_readings=True):
                self._measure(name, targets)
            case bare.Exact(name, targets):
                self.lines.append(" ".join([name, *map(str, targets)]))
            case bare.Parity(name, readings):
                records = (record for reading in readings for record in self._records_of[reading])
                self.lines.append(" ".join([name, *(f"rec[{r - self._records}]" for r in records)]))
            case bare.Feedback(reading, pauli):
                [record], letters = self._records_of[reading], pauli.letters
                for qubit in gf2.ones(pauli.support):
                    self._line(f"C{letters[qubit]}", [f"rec[{record - self._records}]", qubit])
            case bare.Inputs():
                self._errors(range(self._n), noise.input)
            case bare.OutsideRow(qubits):
                self._errors(qubits, noise.idle)
            case bare.Meeting(qubit, ancillas):
                self._line("E", [f"Z{ancilla}" for ancilla in ancillas], noise.row)
                self._errors([qubit], noise.row)
            case bare.WholeRow(row):
                self._whole_row(row)
            case bare.Layer(operations, qubits):
                for name, alike in groupby(operations, lambda step: step.name):
                    self._operations(name, list(alike))
                if noise.model:
                    self._waiting(noise.model, operations, qubits)

    def _line(self, name: str, targets: Sequence[object], probability: float | None = None) -> None:
        if targets and probability != 0:
            argument = "" if probability is None else f"({probability:.6g})"
            self.lines.append(f"{name}{argument} {' '.join(map(str, targets))}")

    def _measure(self, name: str, targets: Sequence[object], flip: float = 0.0) -> None:
        self._line(name, targets, flip or None)
        self._records_of += ([self._records + place] for place in range(len(targets)))
        self._records += len(targets)

    def _errors(self, qubits: Sequence[int], probability: float) -> None:
        letters = self._noise.letters
        self._line("DEPOLARIZE1" if letters == "XYZ" else f"{letters}_ERROR", qubits, probability)

    def _whole_row(self, row: Pauli) -> None:
        p, support = self._noise.row, list(gf2.ones(row.support))
        name, target = ("MPP", bare.mpp_target(row)) if support else ("MPAD", "0")
        if self._noise.letters != "XYZ" or not p:
            self._measure(name, [target], (1 - (1 - 2 * p) ** len(support)) / 2)
            self._errors(support, p)
            return
        # An X on the spare qubit flips the outcome, so one fault can also leave an error.
        self._measure(name, [target])
        self._line("DEPOLARIZE2", [t for qubit in support for t in (self._spare, qubit)], p)
        self._measure("MR", [self._spare])
        self._records_of[-2:] = [[self._records - 2, self._records - 1]]

    def _operations(self, name: str, steps: list[Operation]) -> None:
        model, p = self._noise.model, self._noise.row
        qubits = [qubit for step in steps for qubit in step.targets]
        if name in READOUTS:
            signed = [f"{'!' if step.inverted else ''}{step.targets[0]}" for step in steps]
            self._measure(name, signed, model.readout_error if model else p)
            return
        self._line(name, qubits)
        size = len(steps[0].targets)
        if model and name in RESETS:
            self._line("Z_ERROR" if name == "RX" else "X_ERROR", qubits, model.reset_error)
        elif model:
            rate = model.clifford_2q_error if size == 2 else model.clifford_1q_error
            self._line(f"DEPOLARIZE{size}", qubits, rate)
        elif self._noise.letters == "XYZ":
            self._line(f"DEPOLARIZE{size}", qubits, p)
        elif size == 1:
            self._line("Z_ERROR", qubits, p)
        else:
            for step in steps:
                self._one_type_errors(*step.targets)

    def _one_type_errors(self, control: int, target: int) -> None:
        """A qubit of a cat state has only Z faults, since an X would spread the other type."""
        letter = self._noise.letters if target < self._n else "Z"
        for error in ([f"Z{control}"], [f"{letter}{target}"], [f"Z{control}", f"{letter}{target}"]):
            self._line("E", error, self._noise.row / 3)

    def _waiting(
        self, model: NoiseModel, steps: Sequence[Operation], qubits: Sequence[int]
    ) -> None:
        busy = {qubit for step in steps for qubit in step.targets}
        self._line("DEPOLARIZE1", [q for q in qubits if q not in busy], model.idle_error)
        slow = {step.targets[0] for step in steps if is_slow(step)}
        waiting = [qubit for qubit in qubits if slow and qubit not in slow]
        self._line("DEPOLARIZE1", waiting, model.additional_error_waiting_for_m_or_r)
