"""Looks for a round by clauses alone. Only this way can refute a period."""

import math
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from synth.model.round_plan import Condition, Timing
from synth.search.encodings.rounds import Solver
from synth.search.rounds.attempts import Attempt, Candidate, conditions_of
from synth.search.rounds.faults import Listed, RoundFaults
from synth.search.rounds.findings import Goal
from synth.search.rounds.undetected import FaultSet, Undetected

_SETS_LISTED, _STEPS_OF_A_LISTING = 2_000, 30_000_000
_DISTANCE_TO_COLLAPSE, _GAINED_BY_TIMING = 9, 2
_MOST_STEPS = 800_000_000  # to judge one sector of a symmetric round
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
        self._lessons, self._learned, self._most = lessons, 0, goal.distance - 1
        self._firsts = {orbits.index(orbit) for orbit in set(orbits)}  # a gate of each orbit
        self._harmless: set[int] = set()  # hooks, as far as a short search shows
        self._tries_hooks = goal.distance >= _LARGE_DISTANCE and not orbits

    def advance(self) -> Candidate | None:
        for size, conditions in self._lessons[self._learned :]:
            if size < self.goal.distance:
                self._forbid(conditions)
        self._learned = len(self._lessons)
        if (timing := self._solved()) is None:
            return None
        listed = [self._faults.listed(timing, letters) for letters in self._faults.sectors]
        if self._tries_hooks and sum(map(self._learn_from_lone_hooks, listed)):
            return None
        if self._firsts and sum(map(self._avoid_hard_hooks, listed)):
            return None
        searches = []
        for own, letters in zip(listed, self._faults.sectors, strict=True):
            # A set that is too small has a fault at a gate, and some image has it at one of these.
            starts = self._firsts and self._faults.effects_at(timing, letters, self._firsts)
            searches.append(Undetected(own.sources, self._faults.width, self._most, starts or None))
        distance = self._learn_from_lightest(timing, listed, searches)
        self._pay_for(*searches)
        return Candidate(timing, distance)

    def _learn_from_lone_hooks(self, listed: Listed) -> bool:
        """Whether a hook does harm with no other. One short clause then stands for many sets."""
        always = [effect for effect, source in listed.sources.items() if source.gate is None]
        hooks = [effect for effect, source in listed.sources.items() if source.spreads]
        before = len(self._lessons)
        for hook in sorted(set(hooks) - self._harmless):
            alone = Undetected([*always, hook], self._faults.width, self._most)
            size, sets = alone.lightest(_ROUNDS_OF_A_HOOK, _STEPS_OF_A_HOOK)
            self._learn(listed, size, sets)
            self._pay_for(alone)
            if not sets:
                self._harmless.add(hook)
        return len(self._lessons) > before

    def _avoid_hard_hooks(self, listed: Listed) -> bool:
        """Whether the hooks fall far short with time collapsed. Such a round is slow to judge.

        It might keep the distance all the same, so only an attempt that proves nothing asks this.
        """
        most, width, gates = self._most - _GAINED_BY_TIMING, self._faults.width, self.plan.gates
        if self.goal.distance < _DISTANCE_TO_COLLAPSE:
            return False
        effects: dict[int, int] = {}
        for effect in listed.sources:
            later = effect >> width & (1 << width) - 1
            effects.setdefault(effect ^ later << width ^ later, effect)
        effects.pop(0, None)
        size, sets = (collapsed := Undetected(effects, width, most)).lightest(rounds=1)
        self._pay_for(collapsed)
        lifted = (frozenset(effects[each] for each in own) for own in sets)
        for conditions in conditions_of(listed, lifted):
            facts = (fact for each in conditions for fact in each)
            orders = (f for f in facts if gates[f.pairs[0][0]].check == gates[f.pairs[0][1]].check)
            self._lessons.append(Lesson(size, [tuple(orders)]))
        return bool(sets)

    def _learn_from_lightest(
        self, timing: Timing, listed: list[Listed], searches: list[Undetected]
    ) -> int:
        """Returns a size that no undetected set is below."""
        for size in range(1, self._most + 1):
            listings = (search.up_to(size, _STEPS_OF_A_LISTING) for search in searches)
            found = [list(islice(listing, _SETS_LISTED)) for listing in listings]
            for own, sets in zip(listed, found, strict=True):
                self._learn(own, size, sets)
            if any(found):
                return size
            if not all(search.is_complete for search in searches):
                break
        else:
            return self.goal.distance
        for own, search in zip(listed, searches, strict=True):
            least, sets = search.lightest(self._most, _MOST_STEPS if self._firsts else math.inf)
            self._learn(own, least, sets)
            if not (sets or search.is_complete):
                # Another round is likely to be judged sooner, and a symmetry proves nothing anyway.
                self._solver.clause([-each for each in self._formula.keeping(timing, self._firsts)])
            if sets or not search.is_complete:
                return least if search.is_complete and search is searches[-1] else size
        return self.goal.distance

    def _learn(self, listed: Listed, size: int, sets: list[FaultSet]) -> None:
        self._lessons += (Lesson(size, each) for each in conditions_of(listed, sets))
