"""A problem as a user states it, in flags or in a job file."""

from dataclasses import asdict, dataclass
from pathlib import Path

from synth.errors import InputError
from synth.model.problem import Budget, Errors, Problem, Rows, Weight
from synth.read.code_source import load_code
from synth.read.conventions import ReadingFlags
from synth.read.operators import logical_operator, physical_operator


@dataclass(frozen=True)
class ProblemFlags(ReadingFlags):
    errors: Errors = "all"
    distance: int | None = None
    weight: Weight = "pauli"
    rows: Rows | None = None
    max_weight: int | None = None
    measure: list[str] | None = None
    logical: list[str] | None = None
    no_correction: bool = False
    strict: bool = False
    concatenation: bool = False
    budget: Budget = "total"

    def problem(self, source: str, folder: Path | None = None) -> Problem:
        """File names count from `folder`, if there is one."""
        code = load_code(source, folder=folder, **self.reading)
        return Problem(
            code,
            errors=self.errors,
            distance=self.distance,
            weight=self.weight,
            rows=self.rows,
            max_weight=self.max_weight,
            measure=[physical_operator(code, text, self) for text in self.measure or ()]
            + [logical_operator(code, text) for text in self.logical or ()],
            correction=not self.no_correction,
            strict=self.strict,
            concatenation=self.concatenation,
            budget=self.budget,
        )


@dataclass(frozen=True)
class RoundProblemFlags(ReadingFlags):
    """The part of those that has a meaning for a round."""

    errors: Errors = "all"
    distance: int | None = None
    rows: Rows | None = None

    def problem(self, source: str) -> Problem:
        return ProblemFlags(**asdict(self)).problem(source)


@dataclass(frozen=True)
class OwnCircuitFlags:
    data: str | None = None
    postselect: str | None = None
    find_corrections: bool = False

    def require_unused(self, instead: str) -> None:
        if self != OwnCircuitFlags():
            flags = "--data, --postselect and --find-corrections"
            raise InputError(f"{flags} are for your own circuit or program, and not for {instead}")
