"""Grows a decision tree for any number of faults, from rows that nearly serve as they are.

A node anneals the rows that are left for its own cases, takes the first, and hands the rest to both
children. Each has fewer cases and rows of its own, so it can mend what its parent could not.
"""

import math
import random
from collections.abc import Generator, Sequence

import numpy as np

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.error_weights import ErrorWeights
from synth.kernels import jit
from synth.kernels.ball_kernel import make_ball
from synth.kernels.jit import Ints
from synth.search.mirrors import reads_new_value
from synth.search.referee import Referee
from synth.search.trees import tree_grower_kernel as kernel
from synth.search.trees.one_fault_trees import rows_to_choose_from
from synth.search.trees.tree_grower_kernel import CASE_COLUMNS, CLASS, FAULTS, INTERNAL, SYNDROME

Growth = Generator[None, None, bool]  # It pauses now and then, and returns whether it worked.

LONGEST = _OUTCOME_BIT = 62  # That bit of a syndrome holds the outcome while a row splits cases.
_MOST_SETS = 1 << 19  # a larger node passes its rows on as they are
_CHANCE_OF_A_FAULT = 0.01  # only to share out the work
_SETS_TO_LIGHTEN = 3e7  # for the whole of the quiet branch's exits, at thoroughness 1
_SETS_TO_MEND = 1e7
_MOST_STEPS = 3000
_FEW_SETS, _STEPS_FOR_FEW_SETS = 1000, 40  # Steps are so cheap there that a rare node gets some.
_OVERHEAD_OF_A_STEP = 20  # in sets
_SECONDS_A_SET, _SECONDS_A_NODE, _SECONDS_A_TURN = 2e-8, 1e-4, 0.1
_TRIES = 3
_MOST_DEAD_ENDS = 200


class TreeGrower:
    def __init__(self, referee: Referee, known_rows: Sequence[int], seed: int) -> None:
        self._model, sector = referee.model, referee.sector
        self.spent, self._most, self._weigh = 0.0, sector.most_faults, referee.limits.weight
        rows = {*rows_to_choose_from(referee.limits, seed)[0], *referee.limits.given, *known_rows}
        ordered = [0, *sorted(rows - {0}, key=lambda row: (self._weigh(row), row))]
        self._numbers = {row: number for number, row in enumerate(ordered)}
        # A hash of the classes can mislead only this search: the checker has the last word.
        weights = ErrorWeights(sector)
        signatures = weights.signatures
        ball = {error: weight for error, (weight, _) in weights.ball.items()}
        if not sector.problem.correction:
            signatures, ball = [0] * len(signatures), {0: 0}
        values = [0, *self._model.value_syndromes]
        hashed = jit.linear_hash([*signatures, *ball, *(value << weights.bits for value in values)])
        classes, light, of_values = np.split(hashed, np.cumsum([len(signatures), len(ball)]))
        light, sizes = light.copy(), np.array(list(ball.values()), np.int64)
        self._clean = np.zeros((len(values), CASE_COLUMNS), np.int64)
        self._clean[:, SYNDROME], self._clean[:, CLASS] = values, of_values
        self._branch = kernel.Branch(
            paulis=np.column_stack((np.array(self._model.syndromes, np.int64), classes)),
            letters=len(sector.letters),
            most=sector.most_faults,
            accepted=sector.t,
            has_values=bool(sector.logicals),
            ball=make_ball(light, sizes, weights.radius),
            pool=np.array([(row, self._weigh(row)) for row in ordered], np.int64),
            faults=np.zeros(((len(classes) + 1) * (LONGEST + 1), CLASS + 1), np.int64),
            sets=np.empty((2 * _MOST_SETS, len(kernel.SET_COLUMNS)), np.int64),
            table=np.empty((4 * _MOST_SETS, 2), np.int64),
            trial=np.zeros(LONGEST, np.int64),
            random=jit.random_state(random.Random(seed)),
        )
        self.tree: dict[str, Pauli] = {}
        self._rows: dict[int, tuple[Pauli, Ints]] = {}
        self._thoroughness, self._dead_ends, self._paused_at = 1.0, 0, 0.0

    def grow(
        self, quiet: Sequence[int], rows: Sequence[int], depth: int, thoroughness: float
    ) -> Growth:
        """Sets `tree`. It measures `quiet` for as long as all is 0, and else starts from `rows`."""
        self._thoroughness = thoroughness
        inputs = np.zeros((len(self._branch.paulis), CASE_COLUMNS), np.int64)
        inputs[:, : CLASS + 1], inputs[:, FAULTS] = self._branch.paulis, 1
        cases, history = self._with_faults(self._clean, inputs), ""
        for place, row in enumerate(quiet):
            if self._is_leaf(cases):
                return True
            self.tree[history], (cases, other) = self._split(cases, self._numbers[row])
            left = self._laid_out([*rows[place + 1 :], *rows[: place + 1]], depth - place - 1)
            self._dead_ends = 0
            if not (yield from self._grow_outcome_one(history, other, left)):
                return False
            history += "0"
        return (yield from self._grow(history, cases, self._laid_out(rows, depth - len(quiet))))

    def _grow_outcome_one(self, history: str, cases: Ints, rows: Ints) -> Growth:
        """If the row here is the first to read a value, the branch of outcome 0 is enough."""
        path = (self.tree[history[:length]] for length in range(len(history) + 1))
        measured = (self._model.coefficients(row) or 0 for row in path)
        if self._model.sector.logicals and reads_new_value(self._model, measured):
            return True
        return (yield from self._grow(history + "1", cases, rows))

    def _laid_out(self, rows: Sequence[int], length: int) -> Ints:
        return np.array([*(self._numbers[row] for row in rows), *[0] * length][:length], np.int64)

    def _with_faults(self, cases: Ints, faults: Ints) -> Ints:
        """The cases after any more of these faults."""
        parts = [cases]
        while len(spare := parts[-1][parts[-1][:, FAULTS] < self._most]):
            errors = spare[:, None, :FAULTS] ^ faults[:, :FAULTS]
            counts = spare[:, None, FAULTS:] + faults[:, FAULTS:]
            grown = np.concatenate((errors, counts), axis=2)
            parts.append(_strictest(grown.reshape(-1, CASE_COLUMNS)))
        return _strictest(np.concatenate(parts)) if parts[1:] else cases

    def _split(self, cases: Ints, number: int) -> tuple[Pauli, tuple[Ints, Ints]]:
        row = int(self._branch.pool[number, kernel.ROW])
        if number not in self._rows:
            operator, letters = self._model.row(row), self._branch.letters
            own = [q * letters + i for q in gf2.ones(operator.support) for i in range(letters)]
            faults = np.ones((len(own) + 1, CASE_COLUMNS), np.int64)
            faults[0, :FAULTS], faults[1:, :FAULTS] = 0, self._branch.paulis[own]
            faults[:, SYNDROME] |= 1 << _OUTCOME_BIT
            self._rows[number] = operator, faults
        operator, faults = self._rows[number]
        cases = cases.copy()
        outcomes = np.bitwise_count(cases[:, SYNDROME] & row) & 1
        cases[:, SYNDROME] |= outcomes.astype(np.int64) << _OUTCOME_BIT
        cases = self._with_faults(cases, faults)
        ones = cases[:, SYNDROME] >> _OUTCOME_BIT > 0
        cases[:, SYNDROME] &= (1 << _OUTCOME_BIT) - 1
        return operator, (cases[~ones], cases[ones])

    def _is_leaf(self, cases: Ints) -> bool:
        no_rows = self._branch.trial[:0]
        return len(cases) < 2 or not kernel.failures(self._branch, cases, no_rows, 0.0)

    def _grow(self, history: str, cases: Ints, rows: Ints) -> Growth:
        self.spent += _SECONDS_A_NODE
        if self.spent > self._paused_at + _SECONDS_A_TURN:
            self._paused_at = self.spent
            yield
        if self._is_leaf(cases):
            return True
        for attempt in range(_TRIES if len(rows) else 0):
            rows, size = rows.copy(), len(self.tree)
            self._improve(cases, rows, attempt)
            rows = rows[np.argsort(rows == 0, kind="stable")]
            if rows[0]:
                self.tree[history], (zero, one) = self._split(cases, int(rows[0]))
                grown = yield from self._grow(history + "0", zero, rows[1:])
                if grown and (yield from self._grow_outcome_one(history, one, rows[1:])):
                    return True
            while len(self.tree) > size:
                self.tree.popitem()
            self._dead_ends += 1
            if self._dead_ends > _MOST_DEAD_ENDS:
                break
        return False

    def _improve(self, cases: Ints, rows: Ints, attempt: int) -> None:
        counts = np.bincount(cases[:, FAULTS], minlength=self._most + 1).tolist()
        weight = int(self._branch.pool[rows, kernel.WEIGHT].sum())
        faults, t = weight * self._branch.letters + len(rows), self._most
        sets = sum(n * math.comb(faults + t - f, t - f) for f, n in enumerate(counts))
        sets += _OVERHEAD_OF_A_STEP
        if sets > _MOST_SETS:
            return
        chance = min(sum(count * _CHANCE_OF_A_FAULT**f for f, count in enumerate(counts)), 1)
        lightening = self._thoroughness * min(_SETS_TO_LIGHTEN * chance / sets, _MOST_STEPS)
        if sets < _FEW_SETS:
            lightening = max(lightening, _STEPS_FOR_FEW_SETS)
        mending = min(_SETS_TO_MEND / sets, _MOST_STEPS) * 2**attempt
        failed = kernel.anneal(self._branch, cases, rows, int(lightening), int(mending))
        self.spent += (lightening + (mending if failed else 0)) * sets * _SECONDS_A_SET


def _strictest(cases: Ints) -> Ints:
    """Drops a case if the one before it has its error, with no more faults of either kind."""
    cases = cases[np.lexsort(cases.T[::-1])]
    same_error = (cases[1:, :FAULTS] == cases[:-1, :FAULTS]).all(axis=1)
    needless = same_error & (cases[1:, INTERNAL] >= cases[:-1, INTERNAL])
    kept: Ints = cases[np.append(True, ~needless)]
    return kept
