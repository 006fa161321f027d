"""A sequence as a Stim circuit, between two noiseless rounds that frame it.

Detector j is row j's outcome, as the decoder table takes it. The detectors after those are the
final syndrome over the group, and the observables are the logical X and Z that are not measured,
each tracked against a noiseless reference qubit. Cat checks come last.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.codes.code import Code
from synth.errors import InputError
from synth.model.problem import Problem

CAT_FAULTS = 1  # that the cat states tolerate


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


def _product(pauli: Pauli) -> str:
    return "!" * pauli.negative + pauli.sparse


class _Writer:
    def __init__(self, problem: Problem, noise: Noise) -> None:
        self.n, self.noise = problem.code.n, noise
        self.lines: list[str] = []
        self._measured = 0
        self._group, logicals = framing_operators(problem)
        self._span = gf2.Span(generator.vector for generator in self._group)
        self.ancilla = self.n + len(logicals) // 2
        self._frame = [_product(generator) for generator in self._group]
        self._frame += [
            f"{_product(p)}*{'XZ'[i % 2]}{self.n + i // 2}" for i, p in enumerate(logicals)
        ]
        self._opening = self.measure("MPP", self._frame)

    def add(self, name: str, targets: Sequence[object], probability: float | None = None) -> None:
        if targets and probability != 0:
            argument = "" if probability is None else f"({probability:.6g})"
            self.lines.append(f"{name}{argument} {' '.join(map(str, targets))}")

    def measure(self, name: str, targets: Sequence[object], flip: float = 0.0) -> list[int]:
        self.add(name, targets, flip or None)
        self._measured += len(targets)
        return list(range(self._measured - len(targets), self._measured))

    def compare(self, name: str, records: Sequence[int]) -> None:
        self.lines.append(
            f"{name} {' '.join(f'rec[{r - self._measured}]' for r in records)}".strip()
        )

    def detect_row(self, row: Pauli, records: Sequence[int]) -> None:
        clean = [self._opening[i] for i in gf2.ones(self._span.divide(row.vector)[1])]
        self.compare("DETECTOR", [*records, *clean])
        self.lines.append("TICK")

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
            zip(self._opening, self.measure("MPP", self._frame), strict=True)
        ):
            observable = index - len(self._group)
            self.compare(
                "DETECTOR" if observable < 0 else f"OBSERVABLE_INCLUDE({observable})", pair
            )


def mpp_circuit(
    problem: Problem, rows: Sequence[Pauli], noise: Noise, injection: Injection | None = None
) -> str:
    writer, injection = _Writer(problem, noise), injection or Injection()
    writer.harm(range(writer.n), noise.input)
    writer.inject(injection.errors.get(-1))
    for index, row in enumerate(rows):
        support = list(gf2.ones(row.support))
        shared = len(noise.letters) > 1 and noise.row > 0
        flip = 0.0 if shared else (1 - (1 - 2 * noise.row) ** len(support)) / 2
        flip = 1.0 if index in injection.flips else flip
        records = writer.measure(
            "MPP" if support else "MPAD", [_product(row) if support else 0], flip
        )
        if shared:
            # An X on this spare qubit is a flipped outcome, so one fault can do both.
            writer.add("DEPOLARIZE2", [t for q in support for t in (writer.ancilla, q)], noise.row)
            records += writer.measure("MR", [writer.ancilla])
        else:
            writer.harm(support, noise.row)
        writer.idle(row)
        writer.inject(injection.errors.get(index))
        writer.detect_row(row, records)
    writer.close()
    return "\n".join(writer.lines) + "\n"


def cat_circuit(problem: Problem, rows: Sequence[Pauli], noise: Noise) -> str:
    """A chain of CNOTs makes each cat state. One fault can only flip a tail of the chain, which
    the parity of its two ends shows. A shot where such a check fires is to be discarded.

    With errors of one type, a cat qubit has only Z faults, which flip the outcome. An X there
    would put the row's own letter on the data, which is the other type.
    """
    writer, p, one_type = _Writer(problem, noise), noise.row, len(noise.letters) == 1
    writer.harm(range(writer.n), noise.input)
    checks = []

    def gate(name: str, control: int, target: int) -> None:
        writer.add(name, [control, target])
        if not one_type:
            writer.add("DEPOLARIZE2", [control, target], p)
        else:
            first, second = f"Z{control}", f"{noise.letters if target < writer.n else 'Z'}{target}"
            for error in ([first], [second], [first, second]):
                writer.add("E", error, p / 3)

    for row in rows:
        support, letters = list(gf2.ones(row.support)), row.letters
        checker, *cat = range(writer.ancilla, writer.ancilla + len(support) + 1)
        verified = len(cat) > 3  # on three qubits or fewer, every X error weighs at most one
        writer.add("RX", cat[:1])
        writer.add("R", cat[1:] + [checker] * verified)
        writer.add("Z_ERROR" if one_type else "DEPOLARIZE1", cat + [checker] * verified, p)
        for qubit in cat[1:]:
            gate("CX", qubit - 1, qubit)
        if verified:
            gate("CX", cat[0], checker)
            gate("CX", cat[-1], checker)
            checks += writer.measure("M", [checker], p)
        for control, qubit in zip(cat, support, strict=True):
            gate(f"C{letters[qubit]}", control, qubit)
        writer.idle(row)
        signed = ["!" * (row.negative and not i) + str(qubit) for i, qubit in enumerate(cat)]
        writer.detect_row(row, writer.measure("MX", signed, p))
    writer.close()
    for record in checks:
        writer.compare("DETECTOR", [record])
    return "\n".join(writer.lines) + "\n"


def _promise(problem: Problem) -> str:
    """Not a distance: two faults that no detector sees can still flip an observable."""
    faults = min((problem.distance - 1) // 2, CAT_FAULTS)
    if not faults:
        return "The sequence is for detection, so the decoder table corrects no fault."
    outcome = "is corrected by" if problem.correction else "gives the right value in"
    return f"Each set of up to {faults} fault that these checks accept {outcome} the decoder table."


def header(problem: Problem, rows: Sequence[Pauli], cat: bool) -> str:
    count, syndrome = len(rows), len(problem.group)
    lines = [
        f"Qubits 0 to {problem.code.n - 1} are the data. The first and last MPP are noiseless.",
        f"The first {count} detectors are the outcomes that the decoder table takes.",
        f"The next {syndrome} are the final syndrome.",
    ]
    if cat:
        lines += [
            "The rest check the cat states: where one fires, prepare that state again.",
            _promise(problem),
        ]
    if problem.errors != "all":
        lines.append(f"The only faults are {noise_letters(problem)} errors and flipped outcomes.")
    return "".join(f"# {line}\n" for line in lines)
