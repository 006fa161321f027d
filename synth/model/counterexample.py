"""Faults and counterexamples, as a reader sees them."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from synth.algebra.pauli import Pauli

FaultKind = Literal["input", "any-input", "after", "flip", "flip-and-error", "circuit", "gate"]
Reason = Literal["correction", "logical", "detection", "leaf", "value", "rejection"]


@dataclass(frozen=True)
class Fault:
    """One fault. `error` strikes just after `row`, or on the input if `row` is None.

    `any-input` is the arbitrary incoming error of concatenation, and counts as no fault.
    """

    kind: FaultKind
    row: int | None
    error: Pauli
    block: int = 0  # the block that pays for it, under a block budget
    text: str = ""  # its description, under another measurement model

    @property
    def internal(self) -> bool:
        return self.row is not None

    def __str__(self) -> str:
        return self.text or {
            "input": "input {error}",
            "any-input": "arbitrary input {error}",
            "after": "{error} after row {row}",
            "flip": "outcome {row} flipped",
            "flip-and-error": "outcome {row} flipped, with {error} after that row",
        }[self.kind].format(error=self.error.sparse, row=self.row)


@dataclass(frozen=True)
class Case:
    """One way to get the outcomes: faults, on a state with the given logical values."""

    faults: tuple[Fault, ...]
    logical: str
    error: Pauli

    @property
    def allowed_weight(self) -> int:
        return sum(fault.internal for fault in self.faults)

    @property
    def any_input(self) -> bool:
        """Whether the error left is measured from the code space, not from the input state."""
        return any(fault.kind == "any-input" for fault in self.faults)

    def __str__(self) -> str:
        return " and ".join(map(str, self.faults)) or "no fault"


@dataclass(frozen=True)
class Counterexample:
    """Cases that give the same outcomes, and that no decoder can serve together.

    `outcomes` has a dot for each row of the other sector under CSS weight. A program can also fail
    on one case, which it rejects, gives the wrong value, or does not serve by its `correction`.
    """

    reason: Reason
    outcomes: str
    cases: tuple[Case, ...]
    correction: Pauli | None = None
    qubits: tuple[int, ...] = ()  # for the text: where a user's circuit has the data, if elsewhere

    def on_qubits(self, qubits: tuple[int, ...]) -> "Counterexample":
        """With these numbers for the data in its text. A fault of a gate has them already."""

        def named(fault: Fault) -> Fault:
            text = str(fault).replace(fault.error.sparse, fault.error.sparse_on(qubits), 1)
            return fault if fault.kind in ("gate", "circuit") else replace(fault, text=text)

        cases = (replace(case, faults=tuple(map(named, case.faults))) for case in self.cases)
        return replace(self, cases=tuple(cases), qubits=qubits)

    @property
    def residual(self) -> Pauli:
        """What the last case is left with if the first one's error is corrected."""
        first, last = self.correction or self.cases[0].error, self.cases[-1].error
        return Pauli(first.n, first.x ^ last.x, first.z ^ last.z)

    def __str__(self) -> str:
        start = "These cases give the same" if len(self.cases) > 1 else "This case gives the"
        lines = [f"{start} outcomes, {self.outcomes or '(none)'}:"]
        for number, case in enumerate(self.cases, 1):
            start = f"logical value {case.logical}, " if case.logical else ""
            line = f"  {number}. {start}{case}: the error is {case.error.sparse_on(self.qubits)}"
            if self.reason not in ("logical", "value"):
                target = " from the code space" if case.any_input else ""
                line += f", and weight {case.allowed_weight}{target} may remain"
            lines.append(line)
        return "\n".join([*lines, self._conclusion()])

    def _conclusion(self) -> str:
        if self.reason == "logical":
            return "So the outcomes do not determine the logical value."
        if self.reason == "rejection":
            return "The program rejects it, and has to correct it."
        if self.reason == "value":
            return "The program does not give that logical value."
        left = self.residual.sparse_on(self.qubits)
        if self.correction:
            applied = self.correction.sparse_on(self.qubits)
            return f"The program corrects {applied}, which leaves {left}."
        if len(self.cases) > 2:
            return "No one correction serves them all."
        allowed = sum(case.allowed_weight for case in self.cases)
        return (
            f"Correcting case 1 leaves case 2 with {left}, where weight {allowed} "
            "is the most that the two allow together. No correction serves both."
        )


class VerdictBase:
    """A verdict, which is true if the checker found no counterexample."""

    if TYPE_CHECKING:

        @property
        def counterexample(self) -> Counterexample | None: ...

    @property
    def fault_tolerant(self) -> bool:
        return self.counterexample is None

    def __bool__(self) -> bool:
        return self.fault_tolerant
