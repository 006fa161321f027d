"""An attempt at one goal, and the kind that learns clauses from the faults of its rounds."""

import random
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from synth.model.round_plan import Timing
from synth.search.encodings.cnf import SatSolver
from synth.search.encodings.rounds import RoundFormula
from synth.search.rounds.faults import Listed, RoundFaults
from synth.search.rounds.findings import Goal
from synth.search.rounds.undetected import FaultSet, Undetected

SECONDS_A_STEP = 5e-9  # nominal, of the kernel
_SECONDS_A_GATE, _SECONDS_A_CLAUSE = 3e-5, 5e-5
_CLAUSES_A_TURN = 100  # for each sector
_STEPS_OF_A_LISTING = 30_000_000


class Candidate(NamedTuple):
    """It has at least this circuit distance."""

    timing: Timing
    distance: int


class Attempt(ABC):
    """It works in short turns, and `spent` is its work in nominal seconds, so that runs repeat."""

    CLAUSES, LISTED = 200, 2000

    def __init__(
        self, faults: RoundFaults, goal: Goal, seed: int, orbits: Sequence[int], by_cpsat: bool
    ) -> None:
        self.goal, self.plan, self.spent, self.is_refuted = goal, faults.plan, 0.0, False
        self._faults, self._random = faults, random.Random(seed)
        self._solver = SatSolver(seed)
        self._formula = RoundFormula(faults.plan, goal.period, self._solver, goal.flags, orbits)

    @abstractmethod
    def advance(self) -> Candidate | None: ...

    def _solve(self, assumptions: Sequence[int] = ()) -> Timing | None:
        answer, seconds = self._solver.solve(assumptions)
        self.spent += seconds + _SECONDS_A_GATE * len(self._faults.plan.gates)
        self.is_refuted = answer is False and not assumptions
        return self._formula.timing(self._solver.value) if answer else None

    def _forbid(self, listed: Listed, sets: Iterable[FaultSet]) -> None:
        """Many sets share the faults that depend on the order, and the fewest of those say most."""
        avoidable = {effect for effect, source in listed.sources.items() if source.gate is not None}
        kept: list[FaultSet] = []
        for effects in sorted(dict.fromkeys(each & avoidable for each in sets), key=len):
            if len(kept) < self.CLAUSES and not any(each <= effects for each in kept):
                kept.append(effects)
                self._formula.forbid(map(listed.condition, sorted(effects)))
                self.spent += _SECONDS_A_CLAUSE


class Learning(Attempt):
    """Each undetected set of the solver's round becomes a clause, the smallest sets first."""

    def advance(self) -> Candidate | None:
        if (timing := self._solve()) is None:
            return None
        distance = self.goal.distance
        for letters in self._faults.sectors:
            listed = self._faults.listed(timing, letters)
            sector = Undetected(listed.sources, self._faults.width, self.goal.distance - 1)
            size, sets = self._lightest_sets(sector)
            self._forbid(listed, sets)
            distance = min(distance, size)
            self.spent += SECONDS_A_STEP * sector.steps
        return Candidate(timing, distance)

    def _lightest_sets(self, sector: Undetected) -> tuple[int, list[FaultSet]]:
        for size in range(1, self.goal.distance):
            if found := list(islice(sector.up_to(size, _STEPS_OF_A_LISTING), self.LISTED)):
                return size, found
            if not sector.is_complete:
                lightest = sector.lightest()
                return (lightest[0], [lightest[1]]) if lightest else (self.goal.distance, [])
        return self.goal.distance, []
