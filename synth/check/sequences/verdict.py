"""The checker's entry point."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from synth.algebra.adapters.pauli_objects import PauliLike
from synth.algebra.pauli import Pauli
from synth.check.sequences.decoder import Decoding, decoder_table
from synth.check.sequences.sector_checker import SectorChecker
from synth.errors import InputError
from synth.model.check_progress import monitor_check
from synth.model.counterexample import Counterexample, VerdictBase
from synth.model.measurement_models import Circuit
from synth.model.problem import Problem
from synth.model.rows import match_rows
from synth.model.sector import Sector, rows_by_sector, split

if TYPE_CHECKING:
    from synth.check.sequences.lookup import Lookup


@dataclass(frozen=True)
class Verdict(VerdictBase):
    """The checker's answer. `rows` carry the signs that the decoder table assumes."""

    problem: Problem
    rows: tuple[Pauli, ...]
    counterexample: Counterexample | None
    circuit: Circuit | None = None

    def decoder(self) -> dict[str, Decoding]:
        """The correction and logical value for each outcome string, row 0 leftmost."""
        self._require_pass()
        return decoder_table(self.problem, self.rows, self.circuit)

    def decode(self, outcomes: str) -> Decoding | None:
        """What to do on one outcome string, or None if it takes more faults than are corrected.

        It needs no table, except under a block budget, for concatenation or with a circuit. Where
        several corrections serve, it may give another than the table does.
        """
        self._require_pass()
        width = len(self.rows) + (self.circuit.extra_bits if self.circuit else 0)
        if not isinstance(outcomes, str) or len(outcomes) != width or outcomes.strip("01"):
            raise InputError(f"outcomes must be a string of {width} 0s and 1s")
        return self._lookup.get(outcomes)

    def rejects(self, outcomes: str) -> bool:
        """Whether it takes more faults than are corrected to give this outcome string.

        At an even distance, discard such a shot. For concatenation the string may still have a
        correction, which only brings the state back near the code space.
        """
        if self.decode(outcomes) is None:
            return True
        return self.problem.concatenation and outcomes not in self._table_of_few_faults

    @cached_property
    def _table_of_few_faults(self) -> dict[str, Decoding]:
        return decoder_table(replace(self.problem, concatenation=False), self.rows, None)

    @cached_property
    def _lookup(self) -> "Lookup | dict[str, Decoding]":
        if self.circuit or self.problem.concatenation or self.problem.budget != "total":
            return self.decoder()
        from synth.check.sequences.lookup import Lookup  # loads numba

        return Lookup(self.problem, self.rows)

    def _require_pass(self) -> None:
        if not self.fault_tolerant:
            raise InputError("the sequence is not fault tolerant, so it has no decoder table")


def check(
    problem: Problem,
    rows: Iterable[PauliLike],
    circuit: Circuit | None = None,
    *,
    time_limit: float | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> Verdict:
    """Decide whether measuring `rows` in order solves `problem`.

    Past `time_limit` it raises TimeoutError. On long work, `progress` is told what is being done,
    and the fraction of it that is.

    >>> from synth import Code
    >>> problem = Problem(Code(["ZZI", "IZZ"]), errors="x")
    >>> check(problem, ["ZZI", "IZZ"]).fault_tolerant
    False
    >>> check(problem, ["ZZI", "IZZ", "ZZI"]).decoder()["010"].correction
    Pauli('+IIX')
    """
    with monitor_check(time_limit, progress):
        matched = match_rows(problem, rows)
        if circuit:
            circuit.require_valid(problem, matched)
            for sector in split(problem):
                for failure in SectorChecker(sector).counterexamples(matched, 1, circuit):
                    return Verdict(problem, matched, failure, circuit)
            return Verdict(problem, matched, None, circuit)
        for sector, places in rows_by_sector(problem, matched):
            for failure in SectorChecker(sector).counterexamples([matched[j] for j in places]):
                return Verdict(problem, matched, _renumbered(failure, sector, places, len(matched)))
        return Verdict(problem, matched, None)


def _spread(bits: str, positions: Sequence[int], width: int) -> str:
    placed = dict(zip(positions, bits, strict=True))
    return "".join(placed.get(position, ".") for position in range(width))


def _renumbered(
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
