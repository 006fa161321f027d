"""The checker's entry point."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from synth.algebra.objects import PauliLike
from synth.algebra.pauli import Pauli
from synth.check.circuit import Circuit
from synth.check.decoder import Decoding, decoder_table
from synth.check.judge import Judge
from synth.errors import InputError
from synth.model.counterexample import Counterexample, Judged
from synth.model.problem import Problem
from synth.model.rows import match_rows
from synth.model.sector import Sector, split


@dataclass(frozen=True)
class Verdict(Judged):
    """The checker's answer. `rows` carry the signs that the decoder table assumes."""

    problem: Problem
    rows: tuple[Pauli, ...]
    counterexample: Counterexample | None
    circuit: Circuit | None = None

    def decoder(self) -> dict[str, Decoding]:
        """The correction and logical value for each outcome string, row 0 leftmost."""
        if not self.fault_tolerant:
            raise InputError("the sequence is not fault tolerant, so it has no decoder table")
        return decoder_table(self.problem, self.rows, self.circuit)


def check(problem: Problem, rows: Iterable[PauliLike], circuit: Circuit | None = None) -> Verdict:
    """Decide whether measuring `rows` in order solves `problem`.

    >>> from synth import Code
    >>> problem = Problem(Code(["ZZI", "IZZ"]), errors="x")
    >>> check(problem, ["ZZI", "IZZ"]).fault_tolerant
    False
    >>> check(problem, ["ZZI", "IZZ", "ZZI"]).decoder()["010"].correction
    Pauli('+IIX')
    """
    matched = match_rows(problem, rows)
    if circuit:
        circuit.require_valid(problem, matched)
        found = (Judge(sector).counterexamples(matched, 1, circuit) for sector in split(problem))
        return Verdict(problem, matched, next((f[0] for f in found if f), None), circuit)
    for sector in split(problem):
        positions = [j for j, row in enumerate(matched) if sector.owns(row)]
        for failure in Judge(sector).counterexamples([matched[j] for j in positions]):
            return Verdict(problem, matched, _in_whole(failure, sector, positions, len(matched)))
    return Verdict(problem, matched, None)


def _spread(bits: str, positions: Sequence[int], width: int) -> str:
    placed = dict(zip(positions, bits, strict=True))
    return "".join(placed.get(position, ".") for position in range(width))


def _in_whole(
    failure: Counterexample, sector: Sector, positions: Sequence[int], length: int
) -> Counterexample:
    """Renumber a sector's rows and logical values to those of the whole problem."""
    cases = (
        replace(
            case,
            logical=_spread(case.logical, sector.measured, len(sector.problem.measure)),
            faults=tuple(
                fault if fault.row is None else replace(fault, row=positions[fault.row])
                for fault in case.faults
            ),
        )
        for case in failure.cases
    )
    return Counterexample(failure.reason, _spread(failure.outcomes, positions, length), (*cases,))
