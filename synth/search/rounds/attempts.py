"""An attempt at one goal, and the kind that learns clauses from the faults of its rounds."""

import random
from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from synth.model.round_plan import Condition, Timing
from synth.search.encodings.cnf import SatSolver
from synth.search.encodings.rounds import RoundFormula
from synth.search.rounds.faults import RoundFaults, Source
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

    def _conditions(self, timing: Timing, sources: Sequence[Source]) -> list[Condition]:
        self.spent += _SECONDS_A_CLAUSE
        return [each for source in sources if (each := self._faults.condition(timing, source))]


class Learning(Attempt):
    """Each undetected set of the solver's round becomes a clause, the smallest sets first."""

    def advance(self) -> Candidate | None:
        if (timing := self._solve()) is None:
            return None
        listed = [self._faults.listed(timing, letters) for letters in self._faults.sectors]
        sectors = [Undetected(own, self._faults.width) for own in listed]
        distance = self.goal.distance
        for own, sector in zip(listed, sectors, strict=True):
            found = self._lightest_sets(sector, min(distance + 1, self.goal.distance) - 1)
            for each in found:
                self._formula.forbid(self._conditions(timing, [own[effect] for effect in each]))
            distance = min([distance, *map(len, found)])
            self.spent += SECONDS_A_STEP * sector.steps
        return Candidate(timing, distance)

    def _lightest_sets(self, sector: Undetected, most: int) -> list[FaultSet]:
        for size in range(1, most + 1):
            if found := list(islice(sector.up_to(size, _STEPS_OF_A_LISTING), _CLAUSES_A_TURN)):
                return found
            if not sector.is_complete:
                return [one] if (one := sector.lightest(most)) else []
        return []
