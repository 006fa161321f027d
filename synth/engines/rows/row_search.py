"""The row search engine: which length to try next, and from which rows."""

import math
import random
from collections.abc import Callable
from typing import TYPE_CHECKING

from synth.algebra import gf2
from synth.engines.referee import Referee
from synth.engines.sector_state import Finding, Found, Goal, RowSearchLoaded, SectorState

if TYPE_CHECKING:
    from synth.engines.rows.annealer import Annealer

_STEPS_A_ROW_BEFORE_GROWING = 12
# In nominal seconds. Once the length is settled, lightening ends after so long with no gain.
_LIGHT_PATIENCE = 0.12


class RowSearch:
    """Starts where random rows nearly work, and drops a row whenever the checker is satisfied."""

    def __init__(
        self, referee: Referee, seed: int, share: Callable[[SectorState], float] = lambda _: 1.0
    ) -> None:
        self._referee, self._share = referee, share
        self._random = random.Random(seed)
        self._annealer: Annealer | None = None
        self._cost: int | None = None
        self._was_easy = False
        self._lightest: tuple[Goal | None, float] = (None, 0.0)  # and the effort when it was set

    @property
    def spent(self) -> float:
        return self._annealer.spent if self._annealer else 0.0

    def share(self, state: SectorState) -> float:
        goal = _goal(state)
        if state.lightening and state.settled:
            if goal != self._lightest[0]:
                self._lightest = goal, self.spent
            if self.spent > self._lightest[1] + _LIGHT_PATIENCE:
                return 0.0
        if not self._referee.limits.listed and state.best is None:
            return float(self._annealer is None)  # only the empty sequence is left to try
        return 0.0 if goal and goal.length < 1 else self._share(state)

    def advance(self, state: SectorState) -> list[Finding]:
        if self._annealer is None:
            from synth.engines.rows.annealer import Annealer  # loads numba

            self._annealer = Annealer(self._referee, self._random)
            empty = self._referee.submit([], "search")
            return [RowSearchLoaded(), empty] if isinstance(empty, Found) else [RowSearchLoaded()]
        annealer = self._annealer
        self._aim(annealer, _goal(state), state)
        found = annealer.advance(self._cost)
        if found is None:
            return []
        self._was_easy = annealer.steps < 2 * len(annealer.rows)
        return [found]

    def _aim(self, annealer: "Annealer", goal: Goal | None, state: SectorState) -> None:
        best = state.best
        best_rows = (
            [self._referee.model.coefficients(row) or 0 for row in best.rows] if best else []
        )
        length = len(annealer.rows)
        if goal and goal.cost is not None:
            if (length, self._cost) != goal:
                annealer.start(best_rows + [0] * (goal.length - len(best_rows)))
            self._cost = goal.cost
            return
        self._cost = None
        most = goal.length if goal else math.inf
        if not length:
            guess = max(comfortable_length(self._referee, annealer.sparse), state.lower)
            if annealer.sparse and best and guess >= len(best_rows):
                annealer.start(best_rows)
            else:
                annealer.start(annealer.random_rows(int(min(guess, most))))
        elif length > most:
            if best and best_rows != annealer.rows and len(best_rows) <= length:
                annealer.start(best_rows)
            annealer.drop_rows(int(most) - self._was_easy * (int(most) - max(state.lower, 1)) // 4)
        elif length < most and annealer.steps > _STEPS_A_ROW_BEFORE_GROWING * length:
            extra = int(min(1 + length // 16, most - length))
            annealer.start(annealer.rows + annealer.random_rows(extra))
        if len(annealer.rows) > most:
            annealer.drop_rows(int(most))


def _goal(state: SectorState) -> Goal | None:
    if state.lightening and state.best:
        return Goal(state.best.length, state.best.cost - 1)
    return state.improvement()


def comfortable_length(referee: Referee, sparse: bool) -> int:
    """Where random rows leave about one conflict open."""
    model, sector = referee.model, referee.sector
    if sparse:
        return gf2.Span(referee.limits.spanning).rank * (sector.t + 2)
    union = (sector.problem.distance - 1) * sector.block_count
    head, paulis = (union + 1) // 2, len(model.errors) // sector.block_count
    unions: int = paulis**head * math.comb(8 * paulis, union - head) << len(sector.logicals)
    return unions.bit_length()
