"""Looks for a round by clauses alone. Only this way can refute a period."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from synth.model.round_plan import Condition
from synth.search.encodings.rounds import Solver
from synth.search.rounds.attempts import Attempt, Candidate, conditions_of
from synth.search.rounds.faults import Listed, RoundFaults
from synth.search.rounds.findings import Goal
from synth.search.rounds.undetected import FaultSet, Undetected

_SETS_LISTED, _STEPS_OF_A_LISTING = 2_000, 30_000_000
_LARGE_DISTANCE, _ROUNDS_OF_A_HOOK, _STEPS_OF_A_HOOK = 7, 2, 100_000


class Lesson(NamedTuple):
    """So many faults go undetected in any round that meets these conditions, at any period."""

    size: int
    conditions: list[Condition]


class Learning(Attempt):
    """The lightest undetected sets of the solver's round become clauses.

    It adds them to `lessons`, and takes those that other attempts have added.
    """

    def __init__(
        self,
        faults: RoundFaults,
        goal: Goal,
        solver: Solver,
        orbits: Sequence[int],
        lessons: list[Lesson],
    ) -> None:
        super().__init__(faults, goal, solver, orbits)
        self._lessons, self._learned = lessons, 0
        self._harmless: set[int] = set()  # hooks, as far as a short search shows
        self._tries_hooks = goal.distance >= _LARGE_DISTANCE and not orbits

    def advance(self) -> Candidate | None:
        for size, conditions in self._lessons[self._learned :]:
            if size < self.goal.distance:
                self._forbid(conditions)
        self._learned = len(self._lessons)
        if (timing := self._solved()) is None:
            return None
        distance = self.goal.distance
        for letters in self._faults.sectors:
            listed = self._faults.listed(timing, letters)
            if self._tries_hooks and self._learn_from_lone_hooks(listed):
                distance = 1
                continue
            sector = Undetected(listed.sources, self._faults.width, self.goal.distance - 1)
            size, sets = self._lightest_sets(sector, is_last_hope=distance == self.goal.distance)
            self._lessons += (Lesson(size, each) for each in conditions_of(listed, sets))
            distance = min(distance, size)
            self._pay_for(sector)
        return Candidate(timing, distance)

    def _learn_from_lone_hooks(self, listed: Listed) -> bool:
        """Whether a hook does harm with no other. One short clause then stands for many sets."""
        always = [effect for effect, source in listed.sources.items() if source.gate is None]
        hooks = [effect for effect, source in listed.sources.items() if source.spreads]
        before = len(self._lessons)
        for hook in sorted(set(hooks) - self._harmless):
            alone = Undetected([*always, hook], self._faults.width, self.goal.distance - 1)
            size, sets = alone.lightest(_ROUNDS_OF_A_HOOK, _STEPS_OF_A_HOOK)
            self._lessons += (Lesson(size, each) for each in conditions_of(listed, sets))
            self._pay_for(alone)
            if not sets:
                self._harmless.add(hook)
        return len(self._lessons) > before

    def _lightest_sets(self, sector: Undetected, is_last_hope: bool) -> tuple[int, list[FaultSet]]:
        """A size that no set is below, and some sets of that size."""
        for size in range(1, self.goal.distance):
            if found := list(islice(sector.up_to(size, _STEPS_OF_A_LISTING), _SETS_LISTED)):
                return size, found
            if not sector.is_complete:
                return sector.lightest(self.goal.distance - 1) if is_last_hope else (size, [])
        return self.goal.distance, []
