"""Looks for a round by small moves from one that falls short."""

import math
from itertools import islice

from synth.model.round_plan import Timing
from synth.search.rounds.attempts import SECONDS_A_STEP, Attempt, Candidate
from synth.search.rounds.undetected import FaultSet, Undetected


class Climbing(Attempt):
    """Moves a few checks near one fault, and anneals on the number of lightest sets.

    Only the sets with a new fault are looked for, since the others are known.
    """

    TEMPERATURE, FLOOR, MOST_MOVED, TABU, KEEP, HOOK = 0.05, 1.0, 5, 2, 0.0, 0.8

    _timing: Timing | None = None

    def advance(self) -> Candidate | None:
        if self._timing is None:
            if (timing := self._solve()) is None:
                return None
            self._timing, self._size = timing, 0
            self._listed = [self._faults.listed(timing, each) for each in self._faults.sectors]
            self._sets: list[list[FaultSet]] = [[] for _ in self._listed]
        elif any(self._sets):
            self._move(self._timing)
        if not any(self._sets) and self._size + 1 < self.goal.distance:
            self._size += 1
            for listed, sets in zip(self._listed, self._sets, strict=True):
                sector = Undetected(listed.sources, self._faults.width, self._size)
                sets += dict.fromkeys(sector.up_to(self._size))
                self.spent += SECONDS_A_STEP * sector.steps
        return Candidate(self._timing, self._size + (not any(self._sets)))

    def _move(self, timing: Timing) -> None:
        plan, pick = self.plan, self._random.choice
        [sector] = self._random.choices(range(len(self._sets)), [*map(len, self._sets)])
        listed = self._listed[sector]
        movable = [each for each in sorted(pick(self._sets[sector])) if listed.condition(each)]
        hooks = [each for each in movable if listed.sources[each].spreads]
        if not movable:
            return
        effect = pick(hooks if hooks and self._random.random() < self.HOOK else movable)
        moved = {plan.gates[listed.sources[effect].gate or 0].check}
        for _ in range(self._random.randrange(self.MOST_MOVED)):
            qubit = plan.gates[pick(plan.of_check[pick(sorted(moved))])].qubit
            if qubit is not None:
                moved.add(plan.gates[pick(plan.of_qubit[qubit])].check)
        fixed = (number for number, gate in enumerate(plan.gates) if gate.check not in moved)
        broken = -self._formula.holding(listed.condition(effect))
        own = [gate for check in sorted(moved) for gate in plan.of_check[check]]
        wished = list(timing)
        for gate in own:
            if self._random.random() > self.KEEP:
                wished[gate] = max(timing[gate] + self._random.randint(-3, 3), 0)
        self._solver.prefer(self._formula.preferring(wished, own))
        if (other := self._solve([broken, *self._formula.keeping(timing, fixed)])) is not None:
            self._try(other)

    def _try(self, timing: Timing) -> None:
        count = sum(map(len, self._sets))
        heat = self.FLOOR + self.TEMPERATURE * count
        room = count - heat * math.log(1 - self._random.random())
        sectors = [self._faults.listed(timing, letters) for letters in self._faults.sectors]
        kept, searches = [], []
        for listed, before, sets in zip(sectors, self._listed, self._sets, strict=True):
            gone = before.sources.keys() - listed.sources.keys()
            kept.append([each for each in sets if gone.isdisjoint(each)])
            fresh = listed.sources.keys() - before.sources.keys()
            searches.append(Undetected(listed.sources, self._faults.width, self._size, fresh))
        room -= sum(map(len, kept))
        try:
            for listed, search in zip(sectors, searches, strict=True):
                if lighter := list(islice(search.up_to(self._size - 1), 50)):
                    if self.TABU:
                        self._forbid(listed, lighter)
                    return
            for listed, search, sets in zip(sectors, searches, kept, strict=True):
                more = dict.fromkeys(islice(search.up_to(self._size), int(room) + 1))
                room -= len(more)
                if room < 1 and more:
                    if self.TABU > 1:
                        self._forbid(listed, more)
                    return
                sets += more
        finally:
            self.spent += SECONDS_A_STEP * sum(search.steps for search in searches)
        self._timing, self._listed, self._sets = timing, sectors, kept
