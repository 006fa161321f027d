"""A search that only asks the checker, for problems with too many conflicts to list.

A further row at the end makes no new conflict, and ends each one whose error it sees. Those are
linear equations, so one row ends about as many conflicts as the group has generators.
"""

import math
import random

from synth.algebra import gf2
from synth.engines.referee import Referee
from synth.engines.rows.row_search import comfortable_length
from synth.engines.sector_state import Finding, Found, SectorState
from synth.errors import InputError

_Equations = list[tuple[int, int]]  # a row ends the conflict unless it has all these parities

_MOST_FAILURES = 200
_FEW_FAILURES = 20  # a light row ends few
_TRIES = 20  # orders in which to solve the equations
_SPARSE_CANDIDATES = 400
_PATIENCE = 8  # checks with no gain, after which the row search may have the worker too
_SHARE_WHEN_STALLED = 0.2
_SECONDS_A_CHECK = 0.5  # nominal
_FEWEST_ROWS_TO_SUIT = 42  # below this the row search is the faster, in the cases measured


def suits_appender(referee: Referee) -> bool:
    sector = referee.sector
    large = sector.t > 1 and comfortable_length(referee, sparse=False) >= _FEWEST_ROWS_TO_SUIT
    return large and not sector.logicals and sector.block_count == 1


class RowAppender:
    """It drops rows after a pass, and adds rows at the end after a failure."""

    def __init__(self, referee: Referee, seed: int) -> None:
        self.spent = 0.0
        self._referee, self._random = referee, random.Random(seed)
        limits = referee.limits
        self._sparse = limits.max_weight is not None or referee.sector.problem.rows == "generators"
        self._dense = not self._sparse  # whether it tries random rows
        self._rows: list[int] = []
        self._checks_since_gain = -math.inf
        self._stride = 2  # how many rows it drops at once

    def share(self, state: SectorState) -> float:
        waits_for_start = not self._dense and state.best is None
        if state.lowering_cost or state.lightening or waits_for_start:
            return 0.0
        return _SHARE_WHEN_STALLED if self.stalled else 1.0

    @property
    def stalled(self) -> bool:
        return self._checks_since_gain > _PATIENCE

    def advance(self, state: SectorState) -> list[Finding]:
        most = state.best.length - 1 if state.best else math.inf
        if not 0 < len(self._rows) <= most:
            self._restart(state)
        limit = min(2 * self._referee.model.rank, _MOST_FAILURES if self._dense else _FEW_FAILURES)
        self.spent += _SECONDS_A_CHECK
        try:
            answer = self._referee.submit(self._rows, "search", limit)
        except InputError:
            if not self._dense:
                raise
            self._dense, self._rows = False, []  # light rows are far quicker to check
            return []
        if isinstance(answer, Found):
            self._stride, self._rows, self._checks_since_gain = 2 * self._stride, [], 0
            return [answer]
        self._checks_since_gain += 1
        end = len(self._rows)
        conflicts = (self._referee.model.conflict(each, [*self._rows, 0]) for each in answer)
        left = [
            [(p.syndrome, p.bit) for p in each if p.stop > end] for each in dict.fromkeys(conflicts)
        ]
        while left and len(self._rows) <= most:
            self._rows.append(row := min(self._candidates(left), key=lambda r: len(_open(left, r))))
            if len(left) == len(left := _open(left, row)):
                self._rows = []  # no later row sees what is left
                break
        if not 0 < len(self._rows) <= most:
            self._stride = max(self._stride // 3, 2)
        return []

    def _restart(self, state: SectorState) -> None:
        best, length = state.best, self._mendable_length()
        if best is None or (self._dense and best.length > length + 12):
            self._rows = [self._random_row() for _ in range(length)]
            return
        rows = [self._referee.model.coefficients(row) or 0 for row in best.rows]
        count = max(len(rows) - (2 if self._dense else self._stride), 1)
        self._rows = [rows[at] for at in sorted(self._random.sample(range(len(rows)), count))]

    def _mendable_length(self) -> int:
        """Where random rows leave as many conflicts as one row can end."""
        model, length = self._referee.model, 1
        others = model.sector.problem.distance - 2  # the faults beside one input
        while True:
            faults = len(model.errors) * length * (3 if len(model.sector.letters) > 1 else 2) // 4
            if (
                length > others
                and len(model.errors) * math.comb(faults, others) < model.rank << length
            ):
                return length
            length += 1

    def _random_row(self) -> int:
        basis = self._random.choice(self._referee.limits.subspaces)
        return gf2.combine(basis, self._random.getrandbits(len(basis)))

    def _candidates(self, conflicts: list[_Equations]) -> list[int]:
        if self._dense:
            return [self._solving(conflicts) for _ in range(_TRIES)]
        listed = self._referee.limits.listed
        return self._random.sample(listed, min(len(listed), _SPARSE_CANDIDATES))

    def _solving(self, conflicts: list[_Equations]) -> int:
        """A row that ends the conflicts one by one, in a random order, for as long as it can."""
        free = self._random.choice(self._referee.limits.subspaces)
        row = gf2.combine(free, self._random.getrandbits(len(free)))
        for equations in self._random.sample(conflicts, len(conflicts)):
            for syndrome, bit in equations[:1]:
                if pivot := next((each for each in free if gf2.parity(each & syndrome)), 0):
                    row ^= pivot * (gf2.parity(row & syndrome) == bit)
                    free = [v ^ pivot * gf2.parity(v & syndrome) for v in free if v != pivot]
        return row


def _open(conflicts: list[_Equations], row: int) -> list[_Equations]:
    return [each for each in conflicts if all(gf2.parity(row & s) == bit for s, bit in each)]
