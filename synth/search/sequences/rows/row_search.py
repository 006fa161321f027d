"""The row search engine: which length to try next, and from which rows."""

import math
from typing import TYPE_CHECKING

from synth.search.encodings import one_fault
from synth.search.engine import NUMBA_LOADING, Engine, Role
from synth.search.referee import Referee
from synth.search.sector_state import Finding, Found, Goal, RowSearchLoaded, SectorState
from synth.search.sequences.appender import only_appends

if TYPE_CHECKING:
    from synth.search.sequences.rows.annealer import Annealer

FAILURES_PER_CHECK = 100
QUBIT_PRICES = 0.1, 0.6  # the least and the most, where lighter rows are wanted
_STEPS_A_ROW_BEFORE_GROWING, _ROWS_FOR_ONE_MORE = 12, 16
_EASY_STEPS_A_ROW, _LEAPS_TO_THE_BOUND = 2, 4  # After an easy length, it drops many rows at once.
_SMALL_RANK, _SMALL_CORRECTION, _SMALL_MEASUREMENT = 8, 60_000, 20_000  # the last two in conflicts
_DELAY_IF_SMALL, _DELAY_IF_IT_PROVES = 2.0, 0.2


def is_small(referee: Referee, role: Role) -> bool:
    """Whether the search in `small_search.py`, which needs no compiler, takes the problem first."""
    sector, size = referee.sector, referee.model.rank
    if not role.runs("auto") or role.task.objective or role.means.plain:
        return False
    if sector.t > 1 or sector.block_count > 1 or sector.problem.concatenation:
        return False
    correction, measurement = one_fault.conflict_counts(referee.model, size + 1)
    has_few = correction <= _SMALL_CORRECTION and measurement <= _SMALL_MEASUREMENT
    return 0 < size <= _SMALL_RANK and has_few


class RowSearch(Engine):
    """Starts where random rows nearly work, and drops a row whenever the checker is satisfied."""

    _patience = 0.12  # At a settled length, lightening ends after so long with no gain.
    _lightest: tuple[Goal | None, float] = (None, 0.0)  # its goal, and `spent` when that was set

    @staticmethod
    def applies(referee: Referee, role: Role) -> bool:
        return role.runs("auto", "search")

    def _prepare(self) -> None:
        self._after_small_search = is_small(self._referee, self._role)
        self._after_appender = only_appends(self._referee, self._role)
        # Only worker 0 compiles, so that a first run does not hold up the proofs.
        self._after_worker_0 = self._role.runs("auto") and self._role.worker > 0
        if self._after_small_search:
            # A lone worker needs the compiler for the cut by then anyway.
            self.delay = _DELAY_IF_IT_PROVES if self._role.proves else _DELAY_IF_SMALL
        elif self._after_worker_0 and not self._after_appender:
            self.delay = NUMBA_LOADING
        self._annealer: Annealer | None = None
        self._cost: int | None = None
        self._was_easy = False

    def _waits(self, state: SectorState) -> bool:
        if self._after_small_search and not self._annealer and (state.settled or not state.best):
            return True
        if not self._referee.limits.listed and state.best is None:
            return self._annealer is not None  # Only the empty sequence is left to try.
        if self._after_appender:
            return not state.appender_stalled
        return self._after_worker_0 and not state.row_search_loaded

    def share(self, state: SectorState) -> float:
        goal = state.next_goal()
        if state.lightening and state.settled:
            if goal != self._lightest[0]:
                self._lightest = goal, self.spent
            if self.spent > self._lightest[1] + self._patience:
                return 0.0
        return 0.0 if (goal and goal.length < 1) or self._waits(state) else self._share

    def advance(self, state: SectorState) -> list[Finding]:
        if self._annealer is None:
            from synth.search.sequences.rows.annealer import Annealer  # loads numba

            self._annealer = Annealer(self._referee, self._random)
            empty = self._referee.submit([], "search")
            return [RowSearchLoaded(), empty] if isinstance(empty, Found) else [RowSearchLoaded()]
        annealer = self._annealer
        self._aim(annealer, state.next_goal(), state)
        found, self.spent = annealer.advance(self._cost), annealer.spent
        if found is None:
            return []
        self._was_easy = annealer.steps < _EASY_STEPS_A_ROW * len(annealer.rows)
        return [found]

    def _aim(self, annealer: "Annealer", goal: Goal | None, state: SectorState) -> None:
        best = state.best
        best_rows = self._referee.coefficients(best.rows) if best else []
        length = len(annealer.rows)
        if goal and goal.cost is not None:
            if (length, self._cost) != goal:
                annealer.start(best_rows + [0] * (goal.length - len(best_rows)))
            self._cost = goal.cost
            return
        self._cost = None
        most = goal.length if goal else math.inf
        if not length:
            guess = max(self._first_length(annealer.sparse), state.lower)
            if annealer.sparse and best and guess >= len(best_rows):
                annealer.start(best_rows)
            else:
                annealer.start(annealer.random_rows(int(min(guess, most))))
        elif length > most:
            if best and best_rows != annealer.rows and len(best_rows) <= length:
                annealer.start(best_rows)
            leap = (int(most) - max(state.lower, 1)) // _LEAPS_TO_THE_BOUND if self._was_easy else 0
            annealer.drop_rows(int(most) - leap)
        elif length < most and annealer.steps > _STEPS_A_ROW_BEFORE_GROWING * length:
            extra = int(min(1 + length // _ROWS_FOR_ONE_MORE, most - length))
            annealer.start(annealer.rows + annealer.random_rows(extra))
        if len(annealer.rows) > most:
            annealer.drop_rows(int(most))

    def _first_length(self, sparse: bool) -> int:
        if sparse:
            return len(self._referee.limits.spanning) * (self._referee.sector.t + 2)
        return self._referee.random_length
