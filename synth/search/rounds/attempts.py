"""What the ways to look for a round have in common: a formula, and clauses from undetected sets."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from synth.model.round_plan import Condition, Timing
from synth.search.encodings.rounds import RoundFormula, Solver
from synth.search.rounds.faults import Listed, RoundFaults
from synth.search.rounds.findings import Goal
from synth.search.rounds.undetected import FaultSet, Undetected

# Work is counted in nominal seconds and not timed, so that runs repeat.
_SECONDS_A_STEP, _SECONDS_A_GATE, _SECONDS_A_CLAUSE = 5e-9, 1e-5, 1e-4
_CLAUSES_AT_ONCE = 200


class Candidate(NamedTuple):
    """It has at least this circuit distance."""

    timing: Timing
    distance: int


class Attempt(ABC):
    """It works on one goal in short turns. Gates with one number in `orbits` share a layer."""

    def __init__(
        self, faults: RoundFaults, goal: Goal, solver: Solver, orbits: Sequence[int] = ()
    ) -> None:
        self.goal, self.plan, self.spent = goal, faults.plan, 0.0
        self.is_refuted = self.gives_up = False
        self._faults, self._solver = faults, solver
        self._formula = RoundFormula(faults.plan, goal.period, solver, goal.flags, orbits)

    @abstractmethod
    def advance(self) -> Candidate | None: ...

    def _solved(self) -> Timing | None:
        answer, seconds = self._solver.solve()
        self.is_refuted = answer is False
        return self._timing_if(answer, seconds)

    def _timing_if(self, answer: bool | None, seconds: float) -> Timing | None:
        self.spent += seconds + _SECONDS_A_GATE * len(self.plan.gates)
        return self._formula.timing(self._solver.value) if answer else None

    def _pay_for(self, *searches: Undetected) -> None:
        self.spent += _SECONDS_A_STEP * sum(search.steps for search in searches)

    def _forbid(self, conditions: Sequence[Condition]) -> None:
        self._formula.forbid(conditions)
        self.spent += _SECONDS_A_CLAUSE


def conditions_of(listed: Listed, sets: Iterable[FaultSet]) -> list[list[Condition]]:
    """Many sets share their faults that depend on the order, and the fewest of those say most."""
    avoidable = {effect for effect, source in listed.sources.items() if source.gate is not None}
    kept: list[FaultSet] = []
    for effects in sorted(dict.fromkeys(each & avoidable for each in sets), key=len):
        if len(kept) < _CLAUSES_AT_ONCE and not any(each <= effects for each in kept):
            kept.append(effects)
    return [[listed.condition(effect) for effect in sorted(effects)] for effects in kept]
