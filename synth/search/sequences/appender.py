"""A search that appends rows to end the checker's failures, where conflicts are too many to list.

A further row at the end makes no new conflict, and ends each one whose error it sees. Those are
linear equations, so one row ends about as many conflicts as the group has generators.
"""

import math

from synth.algebra import gf2
from synth.errors import InputError
from synth.model.counterexample import Counterexample
from synth.search.engine import Engine, Role
from synth.search.referee import Referee
from synth.search.sector_state import Finding, Found, SectorState

_Equations = list[tuple[int, int]]  # a row ends the conflict unless it has all these parities

_MOST_FAILURES = 200
_FEW_FAILURES = 20  # a light row ends few
_TRIES = 20  # orders in which to solve the equations
_SPARSE_CANDIDATES = 400
_PATIENCE = 8  # checks with no gain, after which the row search may have the worker too
_WHEN_STALLED = 0.2  # times its usual share
_SECONDS_A_CHECK = 0.5  # nominal
_FEWEST_ROWS_TO_SUIT = 42  # below this the row search is the faster, in the cases measured
_LEAST_STRIDE, _STRIDE_GROWTH, _STRIDE_DECAY = 2, 2, 3  # of how many rows it drops at once
_SHARE_TOUCHED = {1: 1 / 2, 3: 3 / 4}  # of the qubits by a random row, by the number of letters
_MOST_ROWS_PAST_RANDOM = 12  # A best that is longer still is no better a start than random rows.


def only_appends(referee: Referee, role: Role) -> bool:
    """Whether the worker is left to the appender, since worker 0 runs the row search."""
    return role.worker > 0 and RowAppender.applies(referee, role)


class RowAppender(Engine):
    """It drops rows after a pass, and adds rows at the end after a failure."""

    @staticmethod
    def applies(referee: Referee, role: Role) -> bool:
        sector = referee.sector
        suits = sector.t > 1 and not sector.logicals and sector.block_count == 1
        wanted = role.runs("auto", "search") and role.proves
        return wanted and suits and referee.random_length >= _FEWEST_ROWS_TO_SUIT

    def _prepare(self) -> None:
        limits, problem = self._referee.limits, self._referee.sector.problem
        self._dense = limits.max_weight is None and problem.rows != "generators"
        self._rows: list[int] = []
        self._checks_since_gain = -math.inf
        self._stride = _LEAST_STRIDE

    def share(self, state: SectorState) -> float:
        waits_for_start = not self._dense and state.best is None
        if state.lowering_cost or state.lightening or waits_for_start:
            return 0.0
        return self._share * (_WHEN_STALLED if state.appender_stalled else 1)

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
        self._checks_since_gain = 0 if isinstance(answer, Found) else self._checks_since_gain + 1
        state.appender_stalled = self._checks_since_gain > _PATIENCE
        if isinstance(answer, Found):
            self._stride, self._rows = _STRIDE_GROWTH * self._stride, []
            return [answer]
        self._append_rows(answer, most)
        if not 0 < len(self._rows) <= most:
            self._stride = max(self._stride // _STRIDE_DECAY, _LEAST_STRIDE)
        return []

    def _append_rows(self, failures: list[Counterexample], most: float) -> None:
        end, model = len(self._rows), self._referee.model
        conflicts = dict.fromkeys(model.conflict(each, [*self._rows, 0]) for each in failures)
        left = [[(p.syndrome, p.bit) for p in each if p.stop > end] for each in conflicts]
        while left and len(self._rows) <= most:
            row = min(self._candidates(left), key=lambda row: len(_still_open(left, row)))
            self._rows.append(row)
            before, left = left, _still_open(left, row)
            if len(left) == len(before):  # No later row sees what is left, so start again.
                self._rows = []
                return

    def _restart(self, state: SectorState) -> None:
        best, length = state.best, self._mendable_length()
        if best is None or (self._dense and best.length > length + _MOST_ROWS_PAST_RANDOM):
            self._rows = [self._random_row() for _ in range(length)]
            return
        rows = self._referee.coefficients(best.rows)
        count = max(len(rows) - (_LEAST_STRIDE if self._dense else self._stride), 1)
        self._rows = [rows[at] for at in sorted(self._random.sample(range(len(rows)), count))]

    def _mendable_length(self) -> int:
        """Where random rows leave as many conflicts as one row can end."""
        sector = self._referee.sector
        others, paulis = sector.problem.distance - 2, len(sector.single_qubit_errors)
        length = others + 1  # A conflict has one input, and so many other faults.
        while True:
            faults = int(paulis * length * _SHARE_TOUCHED[len(sector.letters)])
            if paulis * math.comb(faults, others) < len(sector.basis) << length:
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
                seeing = {each for each in free if gf2.parity(each & syndrome)}
                if pivot := next((each for each in free if each in seeing), 0):
                    if gf2.parity(row & syndrome) == bit:
                        row ^= pivot
                    free = [v ^ pivot if v in seeing else v for v in free if v != pivot]
        return row


def _still_open(conflicts: list[_Equations], row: int) -> list[_Equations]:
    return [each for each in conflicts if all(gf2.parity(row & s) == bit for s, bit in each)]
