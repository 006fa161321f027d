"""Looks for a round by small moves from one that falls short."""

import math

from synth.model.round_plan import Timing
from synth.search.rounds.attempts import SECONDS_A_STEP, Attempt, Candidate
from synth.search.rounds.undetected import FaultSet, Undetected


class Climbing(Attempt):
    """Moves a few checks near one fault, and anneals on the number of lightest sets.

    Only the sets with a new fault are looked for, since the others are known.
    """

    TEMPERATURE, MOST_MOVED, TABU, KEEP = 0.05, 5, 1, 0.0

    _timing: Timing | None = None

    def advance(self) -> Candidate | None:
        if self._timing is None:
            if (timing := self._solve()) is None:
                return None
            self._timing, self._size = timing, 0
            self._listed = [self._faults.listed(timing, each) for each in self._faults.sectors]
            self._sets: list[set[FaultSet]] = [set() for _ in self._listed]
        elif any(self._sets):
            self._move(self._timing)
        if not any(self._sets) and self._size + 1 < self.goal.distance:
            self._size += 1
            for own, sets in zip(self._listed, self._sets, strict=True):
                sector = Undetected(own, self._faults.width)
                sets.update(sector.up_to(self._size))
                self.spent += SECONDS_A_STEP * sector.steps
        return Candidate(self._timing, self._size + (not any(self._sets)))

    def _move(self, timing: Timing) -> None:
        plan, pick = self._faults.plan, self._random.choice
        [sector] = self._random.choices(range(len(self._sets)), [*map(len, self._sets)])
        sources = [self._listed[sector][effect] for effect in pick([*self._sets[sector]])]
        movable = [each for each in sources if self._faults.condition(timing, each)]
        hooks = [each for each in movable if each.spreads]
        if not movable:
            return
        source = pick(hooks if hooks and self._random.random() < 0.8 else movable)
        moved = {plan.gates[source.gate or 0].check}
        for _ in range(self._random.randrange(self.MOST_MOVED)):
            qubit = plan.gates[pick(plan.of_check[pick(sorted(moved))])].qubit
            if qubit is not None:
                moved.add(plan.gates[pick(plan.of_qubit[qubit])].check)
        fixed = (number for number, gate in enumerate(plan.gates) if gate.check not in moved)
        broken = -self._formula.holding(self._faults.condition(timing, source))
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
        room = count + (1 + self.TEMPERATURE * count) * -math.log(1 - self._random.random())
        listed = [self._faults.listed(timing, letters) for letters in self._faults.sectors]
        sets = [
            {each for each in old if all(effect in own for effect in each)}
            for own, old in zip(listed, self._sets, strict=True)
        ]
        room -= sum(map(len, sets))
        for size in sorted({self._size - 1, self._size}):
            for own, before, kept in zip(listed, self._listed, sets, strict=True):
                sector, fresh = Undetected(own, self._faults.width), []
                for each in sector.up_to(size, with_one_of=own.keys() - before.keys()):
                    fresh.append(each)
                    if len(fresh) > (room if size == self._size else 20):
                        break
                self.spent += SECONDS_A_STEP * sector.steps
                room -= len(fresh)
                if room < 0 or (fresh and size < self._size):
                    for each in fresh[:20] if size < self._size or self.TABU > 1 else ():
                        if self.TABU:
                            self._formula.forbid(self._conditions(timing, [own[e] for e in each]))
                    return
                kept.update(fresh)
        self._timing, self._listed, self._sets = timing, listed, sets
