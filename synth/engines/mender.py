"""A search that only asks the checker, for problems with too many conflicts to list."""

import random

from synth.algebra import gf2
from synth.encodings.conflicts import Conflict
from synth.engines.referee import Referee
from synth.engines.rows.row_search import comfortable_length
from synth.engines.standing import Finding, Found, Standing

_FAILURES_PER_CHECK = 40
_CANDIDATES = 400
_MOST_LESSONS = 2000
_PATIENCE = 12  # failed checks before it goes back to the best, or adds rows
_FEWEST_ROWS_TO_SUIT = 42  # below this the row search is the faster, in the cases measured


def suits_mender(referee: Referee) -> bool:
    sector = referee.sector
    large = sector.t > 1 and comfortable_length(referee, sparse=False) >= _FEWEST_ROWS_TO_SUIT
    return large and not sector.logicals and sector.block_count == 1


class Mender:
    """Starts from random rows. It drops a row after a pass, and replaces one after a failure."""

    def __init__(self, referee: Referee, seed: int) -> None:
        self.effort = 0.0
        self._referee, self._random = referee, random.Random(seed)
        limits = referee.limits
        self._sparse = limits.max_weight is not None or referee.sector.problem.rows == "generators"
        self._rows: list[int] = []
        self._lessons: list[Conflict] = []
        self._failed_checks = 0
        self._stride = 0  # how many rows it drops at once

    def share(self, standing: Standing) -> float:
        waits_for_start = self._sparse and standing.best is None
        return float(not (standing.polishing or waits_for_start))

    def advance(self, standing: Standing) -> list[Finding]:
        best = standing.best
        if not self._rows or (best and len(self._rows) >= best.length):
            self._restart(standing)
        answer = self._referee.submit(self._rows, "search", _FAILURES_PER_CHECK)
        self.effort += 0.5
        if isinstance(answer, Found):
            self._stride, self._rows = 2 * self._stride + 1, []
            return [answer]
        model = self._referee.model
        self._lessons += (model.conflict(failure, self._rows) for failure in answer)
        del self._lessons[:-_MOST_LESSONS]
        self._failed_checks += 1
        hopeless = len(answer) == _FAILURES_PER_CHECK
        if not hopeless and self._failed_checks < _PATIENCE:
            self._mend()
        else:
            self._stride //= 4
            near = best and best.length <= len(self._rows) + 2
            self._begin([] if near else [*self._rows, self._random_row(), self._random_row()])
        return []

    def _begin(self, rows: list[int]) -> None:
        self._rows, self._lessons, self._failed_checks = rows, [], 0

    def _restart(self, standing: Standing) -> None:
        best, length = standing.best, comfortable_length(self._referee, sparse=False) + 2
        if best is None or (best.length > length + 8 and not self._sparse):
            self._begin([self._random_row() for _ in range(length)])
            return
        rows = [self._referee.model.coefficients(row) or 0 for row in best.rows]
        count = max(len(rows) - max(self._stride if self._sparse else 1, 1), 1)
        self._begin([rows[at] for at in sorted(self._random.sample(range(len(rows)), count))])

    def _random_row(self) -> int:
        limits = self._referee.limits
        if self._sparse:
            return self._random.choice(limits.listed)
        basis = self._random.choice(limits.subspaces)
        return gf2.combine(basis, self._random.getrandbits(len(basis)))

    def _mend(self) -> None:
        """Replaces rows, each by the candidate that ends most conflicts, until none is known."""
        for _ in range(len(self._rows)):
            wrong = [(lesson, self._rows_against(lesson)) for lesson in self._lessons]
            open_ = [lesson for lesson, against in wrong if not against]
            if not (spans := [parity for lesson in open_ for parity in lesson]):
                return
            span = self._random.choice(spans)
            gap = self._random.randrange(span.start, span.stop)
            asked = [
                [(p.syndrome, p.bit) for p in lesson if p.start <= gap < p.stop]
                for lesson, against in wrong
                if against <= {gap}
            ]
            self._rows[gap] = min(
                (self._random_row() for _ in range(_CANDIDATES)),
                key=lambda row: sum(
                    all(gf2.parity(row & s) == b for s, b in each) for each in asked
                ),
            )

    def _rows_against(self, lesson: Conflict) -> set[int]:
        return {
            at
            for start, stop, syndrome, bit in lesson
            for at in range(start, stop)
            if gf2.parity(self._rows[at] & syndrome) != bit
        }
