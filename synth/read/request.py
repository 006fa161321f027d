"""A problem as a user states it, in flags or in a job file."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from synth.adapters.matrices import Layout
from synth.model.problem import Budget, Errors, Problem, Rows, Weight
from synth.read.code_source import load_code
from synth.read.operators import logical_operator, physical_operator


@dataclass(frozen=True)
class ReadingFlags:
    layout: Layout | None = None
    one_based: bool = False
    qiskit_order: bool = False
    qubits: int | None = None
    gauge: bool = False

    @property
    def for_sequence(self) -> dict[str, Any]:
        return {
            "layout": self.layout,
            "one_based": self.one_based,
            "qiskit_order": self.qiskit_order,
        }

    @property
    def reading(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(ReadingFlags)}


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
        physical = (self.one_based, self.qiskit_order)
        return Problem(
            code,
            errors=self.errors,
            distance=self.distance,
            weight=self.weight,
            rows=self.rows,
            max_weight=self.max_weight,
            measure=[physical_operator(code, text, *physical) for text in self.measure or ()]
            + [logical_operator(code, text) for text in self.logical or ()],
            correction=not self.no_correction,
            strict=self.strict,
            concatenation=self.concatenation,
            budget=self.budget,
        )
