"""The row search engine: which length to try next, and from which rows."""

import math
import random
from collections.abc import Callable
from typing import TYPE_CHECKING

from synth.algebra import gf2
from synth.engines.referee import Referee
from synth.engines.standing import Finding, Found, Goal, SearchReady, Standing

if TYPE_CHECKING:
    from synth.engines.rows.annealer import Annealer

_STEPS_A_ROW_BEFORE_GROWING = 12
# In nominal seconds. Once the length is settled, lightening ends after so long with no gain.
_LIGHT_PATIENCE = 0.12


class RowSearch:
    """Starts where random rows nearly work, and drops a row whenever the checker is satisfied."""

    def __init__(
        self, referee: Referee, seed: int, share: Callable[[Standing], float] = lambda _: 1.0
    ) -> None:
        self._referee, self._share = referee, share
        self._random = random.Random(seed)
        self._annealer: Annealer | None = None
        self._cost: int | None = None
        self._was_easy = False
        self._lightest: tuple[Goal | None, float] = (None, 0.0)  # and the effort when it was set

    @property
    def effort(self) -> float:
        return self._annealer.effort if self._annealer else 0.0

    def share(self, standing: Standing) -> float:
        goal = _goal(standing)
        if standing.lightening and standing.settled:
            if goal != self._lightest[0]:
                self._lightest = goal, self.effort
            if self.effort > self._lightest[1] + _LIGHT_PATIENCE:
                return 0.0
        if not self._referee.limits.listed and standing.best is None:
            return float(self._annealer is None)  # only the empty sequence is left to try
        return 0.0 if goal and goal.length < 1 else self._share(standing)

    def advance(self, standing: Standing) -> list[Finding]:
        if self._annealer is None:
            from synth.engines.rows.annealer import Annealer  # loads numba

            self._annealer = Annealer(self._referee, self._random)
            empty = self._referee.submit([], "search")
            return [SearchReady(), empty] if isinstance(empty, Found) else [SearchReady()]
        annealer = self._annealer
        self._aim(annealer, _goal(standing), standing)
        found = annealer.advance(self._cost)
        if found is None:
            return []
        self._was_easy = annealer.steps < 2 * len(annealer.rows)
        return [found]

    def _aim(self, annealer: "Annealer", goal: Goal | None, standing: Standing) -> None:
        best = standing.best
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
            guess = max(comfortable_length(self._referee, annealer.sparse), standing.lower)
            if annealer.sparse and best and guess >= len(best_rows):
                annealer.start(best_rows)
            else:
                annealer.start(annealer.random_rows(int(min(guess, most))))
        elif length > most:
            if best and best_rows != annealer.rows and len(best_rows) <= length:
                annealer.start(best_rows)
            annealer.drop_rows(
                int(most) - self._was_easy * (int(most) - max(standing.lower, 1)) // 4
            )
        elif length < most and annealer.steps > _STEPS_A_ROW_BEFORE_GROWING * length:
            extra = int(min(1 + length // 16, most - length))
            annealer.start(annealer.rows + annealer.random_rows(extra))
        if len(annealer.rows) > most:
            annealer.drop_rows(int(most))


def _goal(standing: Standing) -> Goal | None:
    if standing.lightening and standing.best:
        return Goal(standing.best.length, standing.best.cost - 1)
    return standing.improvement()


def comfortable_length(referee: Referee, sparse: bool) -> int:
    """Where random rows leave about one conflict open."""
    model, sector = referee.model, referee.sector
    if sparse:
        return gf2.Span(referee.limits.spanning).rank * (sector.t + 2)
    union = (sector.problem.distance - 1) * sector.block_count
    head, atoms = (union + 1) // 2, len(model.errors) // sector.block_count
    unions: int = atoms**head * math.comb(8 * atoms, union - head) << len(sector.logicals)
    return unions.bit_length()
