"""Writes a Stim circuit row by row, between two noiseless rounds of measurements.

Those rounds measure the group's generators, and each remaining logical X and Z together with a
reference qubit. What changes from the first to the last is the class of the error.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.circuits.cats import MOST_FAULTS, Cat, cat_state
from synth.errors import InputError
from synth.model.problem import Problem


@dataclass(frozen=True)
class Noise:
    """Probabilities: `row` for each qubit of a row, `idle` for each other, `input` before all."""

    row: float = 0.0
    idle: float = 0.0
    input: float = 0.0
    letters: str = "XYZ"

    def __post_init__(self) -> None:
        if not all(0 <= p <= 0.5 for p in (self.row, self.idle, self.input)):
            raise InputError("an error rate must be from 0 to 0.5, also when multiplied by --idle")


def noise_letters(problem: Problem) -> str:
    """Return the one-qubit errors that the problem is against: "XYZ", "X" or "Z"."""
    return "XYZ" if problem.errors == "all" else problem.errors.upper()


def cat_faults(problem: Problem) -> int:
    """Return how many faults its cat states tolerate, counting those that are only detected."""
    return min(problem.distance // 2, MOST_FAULTS)


def cat_for(problem: Problem, row: Pauli) -> Cat:
    """Return the cat state that measures this row of the problem."""
    return cat_state(row.weight, cat_faults(problem))


def _mpp_target(pauli: Pauli) -> str:
    return f"!{pauli.sparse}" if pauli.negative else pauli.sparse


class CircuitWriter:
    """Starts with the first noiseless round and the input noise. A record numbers a readout."""

    def __init__(self, problem: Problem, noise: Noise, gates: bool) -> None:
        self._problem, self._noise, self._gates = problem, noise, gates
        self._lines: list[str] = []
        self._check_records: list[int] = []
        self._n, self._records, self._detectors = problem.code.n, 0, 0
        self.group = gf2.Span(generator.vector for generator in problem.group)
        logicals = problem.unmeasured_logicals
        self.first_ancilla = self._n + len(logicals) // 2
        self._round = [_mpp_target(generator) for generator in problem.group]
        for index, logical in enumerate(logicals):
            self._round.append(f"{_mpp_target(logical)}*{'XZ'[index % 2]}{self._n + index // 2}")
        self.measure("MPP", self._round)  # So generator i has record i.
        self.add_noise(range(self._n), noise.input)

    def measure_row(self, row: Pauli, flipped: bool = False) -> list[int]:
        """Measure a row, and return the records whose parity is its outcome."""
        return self._by_cat(row) if self._gates else self._by_mpp(row, flipped)

    def end_row(self, records: Sequence[int]) -> None:
        """Add a detector on these records, and a TICK."""
        self._add_detector(records)
        self._lines.append("TICK")

    def add_observable(self, index: int, records: Sequence[int]) -> None:
        self._add_parity(f"OBSERVABLE_INCLUDE({index})", records)

    def inject(self, error: Pauli | None) -> None:
        if error and error.support:
            self.add("E", error.sparse.split("*"), 1.0)

    def add_final_round(self) -> None:
        generators = len(self._problem.group)
        for first, last in enumerate(self.measure("MPP", self._round)):
            if first < generators:
                self._add_detector([first, last])
            else:
                self.add_observable(first - generators, [first, last])

    def finish(self) -> str:
        """Return the circuit. The cat states' checks come last, with a fourth coordinate of 1."""
        for record in self._check_records:
            self._add_detector([record], is_check=True)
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

    def _add_detector(self, records: Sequence[int], is_check: bool = False) -> None:
        # To postselect, sinter's command line reads the fourth coordinate of every detector.
        self._add_parity(f"DETECTOR({self._detectors}, 0, 0, {int(is_check)})", records)
        self._detectors += 1

    def add_noise(self, qubits: Sequence[int], probability: float) -> None:
        letters = self._noise.letters
        self.add("DEPOLARIZE1" if letters == "XYZ" else f"{letters}_ERROR", qubits, probability)

    def add_idle_noise(self, row: Pauli) -> None:
        self.add_noise([q for q in range(self._n) if not row.support >> q & 1], self._noise.idle)

    def _by_mpp(self, row: Pauli, flipped: bool) -> list[int]:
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
        self.add_idle_noise(row)
        return records

    def _by_cat(self, row: Pauli) -> list[int]:
        """With one error type, a cat qubit has only Z faults: an X would spread the other type."""
        cat, p, letters = cat_for(self._problem, row), self._noise.row, row.letters
        ancillas = range(self.first_ancilla, self.first_ancilla + cat.weight + cat.checks)
        self.add("RX", ancillas[:1])
        self.add("R", ancillas[1:])
        self.add("DEPOLARIZE1" if self._noise.letters == "XYZ" else "Z_ERROR", ancillas, p)
        for control, target in cat.gates:
            self._add_gate("CX", ancillas[control], ancillas[target])
        self._check_records += self.measure("M", ancillas[cat.weight :], p)
        for control, qubit in zip(ancillas, gf2.ones(row.support), strict=False):
            self._add_gate(f"C{letters[qubit]}", control, qubit)
        self.add_idle_noise(row)
        outputs = [str(qubit) for qubit in ancillas[: cat.weight]]
        if row.negative:
            outputs[0] = f"!{outputs[0]}"
        return self.measure("MX", outputs, p)

    def _add_gate(self, name: str, control: int, target: int) -> None:
        self.add(name, [control, target])
        if self._noise.letters == "XYZ":
            self.add("DEPOLARIZE2", [control, target], self._noise.row)
            return
        letter = self._noise.letters if target < self._n else "Z"
        for error in ([f"Z{control}"], [f"{letter}{target}"], [f"Z{control}", f"{letter}{target}"]):
            self.add("E", error, self._noise.row / 3)
