"""Looks for a round by small moves from one that falls short."""

import random
from itertools import islice

from synth.model.round_plan import Timing
from synth.search.encodings.cnf import SatSolver
from synth.search.rounds.attempts import Attempt, Candidate, conditions_of
from synth.search.rounds.faults import Listed, RoundFaults
from synth.search.rounds.findings import Goal
from synth.search.rounds.undetected import FaultSet, Undetected

_LEAST_HEAT, _HEAT_OF_A_SET = 0.7, 0.03  # how many more sets a move may bring, on average
_SHARE_OF_HOOKS = 0.8  # among the faults that a move removes
_SHARE_NUDGED, _NUDGE = 0.1, 3  # of the gates that may move, and by up to so many layers
_LEAST_REACH, _WIDER, _NARROWER = 4, 1.015, 0.95  # tries to add a neighbour to the moved checks
_LIGHTER_SETS_LISTED = 50
_MOST_STEPS, _MOST_SETS = 300_000_000, 200_000  # of a count, past which the climb gives up


class Climbing(Attempt):
    """Moves a few checks near one fault, and anneals on the number of lightest sets.

    Only the sets with a new fault are looked for, since the others are known. Those of a move
    that is turned down become clauses, which the present round and every good one meet.
    """

    def __init__(self, faults: RoundFaults, goal: Goal, seed: int) -> None:
        self._sat = SatSolver(seed)
        super().__init__(faults, goal, self._sat)
        self._random, self._reach = random.Random(seed), 2.0 * _LEAST_REACH
        self._timing: Timing | None = None
        self._size = 0  # No set is smaller, and `_sets` has all of this size for each sector.
        self._listed: list[Listed] = []
        self._sets: list[list[FaultSet]] = [[] for _ in faults.sectors]

    def advance(self) -> Candidate | None:
        if self._timing is None:
            self._timing = self._solved()
            if self._timing is None:
                return None
            self._listed = self._listed_for(self._timing)
        elif any(self._sets):
            self._move(self._timing)
        if not any(self._sets) and self._size + 1 < self.goal.distance:
            self._count_the_next_size()
        return Candidate(self._timing, self._size + (not any(self._sets) and not self.gives_up))

    def _listed_for(self, timing: Timing) -> list[Listed]:
        return [self._faults.listed(timing, letters) for letters in self._faults.sectors]

    def _count_the_next_size(self) -> None:
        self._size += 1
        for listed, sets in zip(self._listed, self._sets, strict=True):
            sector = Undetected(listed.sources, self._faults.width, self._size)
            found = list(islice(sector.up_to(self._size, _MOST_STEPS), _MOST_SETS))
            sets += dict.fromkeys(found)
            self._pay_for(sector)
            if not sector.is_complete or len(found) == _MOST_SETS:
                self.gives_up = True
                return

    def _move(self, timing: Timing) -> None:
        [sector] = self._random.choices(range(len(self._sets)), [*map(len, self._sets)])
        listed, pick = self._listed[sector], self._random.choice
        movable = [each for each in sorted(pick(self._sets[sector])) if listed.condition(each)]
        hooks = [each for each in movable if listed.sources[each].spreads]
        if not movable:  # Every round has this set.
            self.gives_up = True
            return
        effect = pick(hooks if hooks and self._random.random() < _SHARE_OF_HOOKS else movable)
        moved = self._checks_around(listed.sources[effect].gate or 0)
        wished = {gate: timing[gate] for check in moved for gate in self.plan.of_check[check]}
        for gate in sorted(wished):
            if self._random.random() < _SHARE_NUDGED:
                wished[gate] += self._random.randint(-_NUDGE, _NUDGE)
        self._sat.prefer(self._formula.preferring(wished))
        fixed = (gate for gate in range(len(timing)) if gate not in wished)
        removed = -self._formula.holding(listed.condition(effect))
        other = self._timing_if(*self._sat.solve([removed, *self._formula.keeping(timing, fixed)]))
        reach = self._reach * (_NARROWER if other else _WIDER)
        self._reach = min(max(reach, _LEAST_REACH), 10 * len(self.plan.checks))
        if other:
            self._try(other)

    def _checks_around(self, gate: int) -> set[int]:
        plan, pick = self.plan, self._random.choice
        checks = {plan.gates[gate].check}
        for _ in range(int(self._random.random() * self._reach)):
            qubit = plan.gates[pick(plan.of_check[pick(sorted(checks))])].qubit
            if qubit is not None:
                checks.add(plan.gates[pick(plan.of_qubit[qubit])].check)
        return checks

    def _try(self, timing: Timing) -> None:
        count, sectors = sum(map(len, self._sets)), self._listed_for(timing)
        heat = _LEAST_HEAT + _HEAT_OF_A_SET * count
        most = int(count + self._random.expovariate(1 / heat))
        kept, searches = [], []
        for listed, before, sets in zip(sectors, self._listed, self._sets, strict=True):
            gone = before.sources.keys() - listed.sources.keys()
            kept.append([each for each in sets if gone.isdisjoint(each)])
            fresh = listed.sources.keys() - before.sources.keys()
            searches.append(Undetected(listed.sources, self._faults.width, self._size, fresh))
        if self._has_at_most(most, sectors, searches, kept):
            self._timing, self._listed, self._sets = timing, sectors, kept
        self._pay_for(*searches)

    def _has_at_most(
        self,
        most: int,
        sectors: list[Listed],
        searches: list[Undetected],
        kept: list[list[FaultSet]],
    ) -> bool:
        """Whether no set is lighter than before, and so few are as light. Those join `kept`."""
        for listed, search in zip(sectors, searches, strict=True):
            if lighter := list(islice(search.up_to(self._size - 1), _LIGHTER_SETS_LISTED)):
                return self._turn_down(listed, lighter)
        for listed, search, sets in zip(sectors, searches, kept, strict=True):
            room = most - sum(map(len, kept))
            fresh = list(islice(search.up_to(self._size), room + 1))
            if len(fresh) > room:
                return self._turn_down(listed, fresh)
            sets += dict.fromkeys(fresh)
        return True

    def _turn_down(self, listed: Listed, sets: list[FaultSet]) -> bool:
        for conditions in conditions_of(listed, sets):
            self._forbid(conditions)
        return False
