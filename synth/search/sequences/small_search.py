"""The row search for small problems of one fault, in NumPy, so that they wait for no compiler.

It lists the allowed rows and the conflicts of one fault, and learns any others from the checker.
A step frees one row, scores every candidate by the conflicts that are left, and draws again.
"""

from collections.abc import Iterable

import numpy as np

from synth.search.encodings import one_fault
from synth.search.encodings.conflicts import Conflict
from synth.search.engine import Role
from synth.search.referee import Referee
from synth.search.sector_state import Finding, Found, SectorState
from synth.search.sequences.rows import row_search

_STEPS, _HOT, _COLD = 400, 0.8, 0.2  # of one turn
_EQUATIONS = 3  # the most that one conflict keeps for one row
_SECONDS_A_LAYOUT, _SECONDS_TO_LAY_OUT_A_CONFLICT = 2e-3, 1e-5
_SECONDS_A_STEP, _SECONDS_TO_SCORE_A_CONFLICT = 4e-5, 3e-9


class SmallSearch(row_search.RowSearch):
    delay = 0.02  # The SAT solver settles the smallest lengths sooner.
    _patience = 0.4

    @staticmethod
    def applies(referee: Referee, role: Role) -> bool:
        return row_search.is_small(referee, role)

    def _prepare(self) -> None:
        self._rows: list[int] = []  # as places in `_allowed`

    def _list_rows(self) -> None:
        self._numpy_random = np.random.default_rng(self._seed)
        rows = self._referee.limits.every_row
        self._allowed = np.array(rows)
        self._weights = np.array([*map(self._referee.limits.weight, rows)])
        # An equation is 2 * syndrome + bit. This table says which allowed rows satisfy it.
        equations = np.arange(2 << self._referee.model.rank)[:, None]
        self._satisfies = np.bitwise_count(equations // 2 & self._allowed) % 2 == equations % 2

    def _waits(self, state: SectorState) -> bool:
        return state.best is None

    def advance(self, state: SectorState) -> list[Finding]:
        model, goal = self._referee.model, state.next_goal()
        assert goal
        if not self._rows:
            self._list_rows()
        length = min(goal.length, 2 * model.rank) if goal.cost is None else goal.length
        if len(self._rows) != length:
            self._rows = self._numpy_random.integers(len(self._allowed), size=length).tolist()
            listed = one_fault.correction_conflicts(model, length)
            self._equations = self._laid_out(listed if model.sector.problem.correction else ())
        if not self._anneal(goal.cost):
            return []
        rows = self._allowed[self._rows].tolist()
        answer = self._referee.submit(rows, "search", row_search.FAILURES_PER_CHECK)
        if isinstance(answer, Found):
            return [answer]
        learned = self._laid_out(model.conflict(failure, rows) for failure in answer)
        self._equations = np.concatenate((self._equations, learned), axis=2)
        return []

    def _laid_out(self, conflicts: Iterable[Conflict]) -> np.ndarray:
        """For each place, some equations of each conflict. Any row satisfies equation 0."""
        listed = list(conflicts)
        equations = np.zeros((len(self._rows), _EQUATIONS, len(listed)), np.int16)
        for number, conflict in enumerate(listed):
            used = [0] * len(self._rows)
            for start, stop, syndrome, bit in conflict:
                for place in range(start, stop):
                    equations[place, used[place] % _EQUATIONS, number] = 2 * syndrome + bit
                    used[place] += 1
        self.spent += _SECONDS_A_LAYOUT + _SECONDS_TO_LAY_OUT_A_CONFLICT * len(listed)
        return equations

    def _ended(self, place: int) -> np.ndarray:
        """For each conflict, whether the row at this place ends it."""
        satisfied = self._satisfies[:, self._rows[place]].take(self._equations[place])
        return np.asarray(~satisfied.all(axis=0))

    def _anneal(self, cost: int | None) -> bool:
        """Returns True as soon as the rows end every known conflict, and weigh at most `cost`."""
        rows, ended = self._rows, [self._ended(place) for place in range(len(self._rows))]
        enders = np.sum(ended, axis=0, dtype=np.uint8)
        price = 0 if cost is None else self._random.uniform(*row_search.QUBIT_PRICES)
        prices = self._weights * price
        for heat in np.geomspace(_HOT, _COLD, _STEPS):
            self.spent += _SECONDS_A_STEP + _SECONDS_TO_SCORE_A_CONFLICT * enders.size
            place = self._random.randrange(len(rows))
            left = self._equations[place][:, np.flatnonzero(enders == ended[place])]
            failures = self._satisfies[left].all(axis=0).sum(axis=0)
            noise = self._numpy_random.gumbel(scale=heat, size=len(failures))
            chosen = int(np.argmin(failures + prices - noise))
            if chosen != rows[place]:
                enders -= ended[place]
                rows[place] = chosen
                ended[place] = self._ended(place)
                enders += ended[place]
            if not failures[chosen] and (cost is None or self._weights[rows].sum() <= cost):
                return True
        return False
