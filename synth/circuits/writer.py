"""Writes Stim circuits row by row, from a noiseless round that fixes the frame."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.circuits.cats import MOST_FAULTS, Cat, cat_state
from synth.codes.code import Code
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
            raise InputError("an error rate must be from 0 to 0.5")


@dataclass(frozen=True)
class Injection:
    """Faults that are certain: errors after the row of that number (-1: before all), and flips."""

    errors: Mapping[int, Pauli] = field(default_factory=dict)
    flips: frozenset[int] = frozenset()


def noise_letters(problem: Problem) -> str:
    return "XYZ" if problem.errors == "all" else problem.errors.upper()


def framing_operators(problem: Problem) -> tuple[list[Pauli], list[Pauli]]:
    """The group's generators and the logical operators left: together they name an error."""
    remaining = Code(problem.group, gauge=problem.code.gauge) if problem.measure else problem.code
    return list(problem.group), [operator for pair in remaining.logicals for operator in pair]


def cat_faults(problem: Problem) -> int:
    """How many its cat states tolerate. An even distance counts those that it only detects."""
    return min(problem.distance // 2, MOST_FAULTS)


def cat_for(problem: Problem, row: Pauli) -> Cat:
    return cat_state(row.weight, cat_faults(problem))


def _product(pauli: Pauli) -> str:
    return "!" * pauli.negative + pauli.sparse


class Writer:
    def __init__(self, problem: Problem, noise: Noise) -> None:
        self.n, self.noise = problem.code.n, noise
        self._lines: list[str] = []
        self._problem, self._measured = problem, 0
        self.checks: list[int] = []
        self._group, logicals = framing_operators(problem)
        self._span = gf2.Span(generator.vector for generator in self._group)
        self.ancilla = self.n + len(logicals) // 2
        self._frame = [_product(generator) for generator in self._group]
        self._frame += [
            f"{_product(p)}*{'XZ'[i % 2]}{self.n + i // 2}" for i, p in enumerate(logicals)
        ]
        self.opening = self.measure("MPP", self._frame)

    def add(self, name: str, targets: Sequence[object], probability: float | None = None) -> None:
        if targets and probability != 0:
            argument = "" if probability is None else f"({probability:.6g})"
            self._lines.append(f"{name}{argument} {' '.join(map(str, targets))}")

    def measure(self, name: str, targets: Sequence[object], flip: float = 0.0) -> list[int]:
        self.add(name, targets, flip or None)
        self._measured += len(targets)
        return list(range(self._measured - len(targets), self._measured))

    def compare(self, name: str, records: Sequence[int]) -> None:
        self._lines.append(
            f"{name} {' '.join(f'rec[{r - self._measured}]' for r in records)}".strip()
        )

    def coefficients(self, row: Pauli) -> int:
        """Over the group. Those records of `opening` make up what it reads on a clean state."""
        return self._span.divide(row.vector)[1]

    def clean(self, coefficients: int) -> list[int]:
        return [self.opening[index] for index in gf2.ones(coefficients)]

    def detect(self, records: Sequence[int]) -> None:
        self.compare("DETECTOR", records)
        self._lines.append("TICK")

    def harm(self, qubits: Sequence[int], probability: float) -> None:
        letters = self.noise.letters
        self.add("DEPOLARIZE1" if len(letters) > 1 else f"{letters}_ERROR", qubits, probability)

    def idle(self, row: Pauli) -> None:
        self.harm([q for q in range(self.n) if not row.support >> q & 1], self.noise.idle)

    def inject(self, error: Pauli | None) -> None:
        if error and error.support:
            self.add("E", error.sparse.split("*"), 1.0)

    def close(self) -> None:
        for index, pair in enumerate(
            zip(self.opening, self.measure("MPP", self._frame), strict=True)
        ):
            observable = index - len(self._group)
            self.compare(
                "DETECTOR" if observable < 0 else f"OBSERVABLE_INCLUDE({observable})", pair
            )

    def by_mpp(self, row: Pauli, flipped: bool = False) -> list[int]:
        """Measures a row. Its outcome is the parity of the records that are returned."""
        noise, support = self.noise, list(gf2.ones(row.support))
        shared = len(noise.letters) > 1 and noise.row > 0
        flip = 0.0 if shared else (1 - (1 - 2 * noise.row) ** len(support)) / 2
        name, target = ("MPP", _product(row)) if support else ("MPAD", "0")
        records = self.measure(name, [target], 1.0 if flipped else flip)
        if shared:
            # An X on this spare qubit is a flipped outcome, so one fault can do both.
            self.add("DEPOLARIZE2", [t for q in support for t in (self.ancilla, q)], noise.row)
            records += self.measure("MR", [self.ancilla])
        else:
            self.harm(support, noise.row)
        self.idle(row)
        return records

    def by_cat(self, row: Pauli) -> list[int]:
        """The same, with gates. Every row uses the same ancillas.

        With errors of one type, a cat qubit has only Z faults, which flip the outcome. An X there
        would put the row's own letter on the data, which is the other type.
        """
        cat, p, letters = cat_for(self._problem, row), self.noise.row, row.letters
        ancillas = range(self.ancilla, self.ancilla + cat.weight + cat.checks)
        self.add("RX", ancillas[:1])
        self.add("R", ancillas[1:])
        self.add("Z_ERROR" if len(self.noise.letters) == 1 else "DEPOLARIZE1", ancillas, p)
        for control, target in cat.gates:
            self._gate("CX", ancillas[control], ancillas[target])
        self.checks += self.measure("M", ancillas[cat.weight :], p)
        for control, qubit in zip(ancillas, gf2.ones(row.support), strict=False):
            self._gate(f"C{letters[qubit]}", control, qubit)
        self.idle(row)
        signed = ["!" * (row.negative and not i) + str(ancillas[i]) for i in range(cat.weight)]
        return self.measure("MX", signed, p)

    def _gate(self, name: str, control: int, target: int) -> None:
        self.add(name, [control, target])
        if len(self.noise.letters) > 1:
            self.add("DEPOLARIZE2", [control, target], self.noise.row)
            return
        first, second = f"Z{control}", f"{self.noise.letters if target < self.n else 'Z'}{target}"
        for error in ([first], [second], [first, second]):
            self.add("E", error, self.noise.row / 3)

    def text(self) -> str:
        """With a detector for each cat check last. sinter can postselect on their coordinates."""
        for number, record in enumerate(self.checks):
            self.compare(f"DETECTOR({number}, 0, 0, 1)", [record])
        return "\n".join(self._lines) + "\n"
