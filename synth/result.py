"""What a search ends with."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from synth.pauli import Pauli
from synth.problem import Problem
from synth.schedule import Objective, schedule
from synth.version import VERSION

EngineName = Literal["auto", "sat", "cpsat", "search"]
Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Evidence:
    """Why one sector needs at least `bound` rows. None means that no length will do."""

    errors: str
    bound: int | None
    kind: str
    reason: str
    data: Mapping[str, object] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Result:
    """A checked sequence, if there is one, and what is proven about shorter ones.

    `status` speaks of length alone. `objective_bound` is the least that the second objective
    can be at this length, as far as that is proven.
    """

    problem: Problem
    status: Status
    rows: tuple[Pauli, ...]
    lower_bound: int | None
    evidence: tuple[Evidence, ...] = ()
    engine: str = ""
    seed: int = 0
    seconds: float = 0.0
    asked_length: int | None = None
    objective: Objective | None = None
    objective_bound: int | None = None
    warnings: tuple[str, ...] = ()
    command: str = ""
    version: str = VERSION

    @property
    def found(self) -> bool:
        return self.status in ("optimal", "feasible")

    @property
    def length(self) -> int | None:
        return len(self.rows) if self.found else None

    @property
    def total_weight(self) -> int:
        return sum(row.weight for row in self.rows)

    @property
    def heaviest_row(self) -> int:
        return max((row.weight for row in self.rows), default=0)

    @cached_property
    def rounds(self) -> list[list[int]]:
        """The rows that run side by side in each round."""
        return schedule(self.rows) if self.rows else []
