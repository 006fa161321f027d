"""The one-fault decision tree with the least worst case, by exhaustive search.

The state is the set of cases that the outcomes so far allow. At distance 3 the first unexpected
outcome spends the one fault, so the rest is noiseless, and only the cases that clash still matter.
At distance 4 a branch rejects as soon as all its cases have two faults.
"""

import random
from functools import cached_property

from synth import machine
from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.model.result import Evidence
from synth.search.encodings.row_limits import RowLimits
from synth.search.encodings.symmetry import first_rows_by_orbit
from synth.search.engine import Engine, Role
from synth.search.mirrors import Unread, after_row, all_values
from synth.search.referee import Referee
from synth.search.sector_state import Finding, SectorState
from synth.search.trees.case_sets import CaseSets

_MOST_ROWS, _SAMPLED_ROWS = 4096, 512
_AMPLE_ROUNDS = 9  # of a basis, where there is more to do than to correct
_MOST_CASES = 5000
_LEAF, _NO_ROW = -2, -1
_SECONDS_PER_ROW = 5e-7  # nominal, for one row in one state
_FIRST_TURN = 200_000  # such rows
_TURN_GROWTH = 16  # by one part in so many
_BYTES_PER_STATE = 1_300  # with room for the rest of the worker
_CASES_A_BYTE = 4


class OneFaultTreeEngine(Engine):
    """Worker 1 works up from the lower bound, and the others work down from the best tree."""

    @staticmethod
    def applies(referee: Referee, role: Role) -> bool:
        sector = referee.sector
        cases = len(sector.single_qubit_errors) ** sector.most_faults << len(sector.logicals)
        is_small = sector.problem.only_corrects or cases <= _MOST_CASES
        return role.task.may_branch and sector.t <= 1 and is_small

    def _prepare(self) -> None:
        self._turn = _FIRST_TURN
        self._too_shallow = -1  # the greatest depth at which its rows are known not to serve
        # For correction alone, a basis of the allowed rows, twice, serves if anything does.
        self._only_corrects = self._referee.sector.problem.only_corrects
        self._ample = (2 if self._only_corrects else _AMPLE_ROUNDS) * self._referee.model.rank

    @cached_property
    def _search(self) -> "TreeSearch":
        return TreeSearch(self._referee, self._seed, self._role.means.plain)

    def _depth(self, state: SectorState) -> int:
        # A sample of the rows refutes nothing, so it is only good for going down.
        if self._role.worker == 1 and state.asked_length is None and self._search.complete:
            return state.lower
        down = state.improvement()
        return min(down.length, self._ample) if down else self._ample

    def share(self, state: SectorState) -> float:
        if state.best is None and not self._only_corrects and self._role.worker != 1:
            return 0.0  # A first tree comes sooner from the other tree search.
        untried = self._too_shallow < 0 or self._depth(state) > self._too_shallow
        untried &= self._too_shallow < self._ample
        return self._share if untried and not state.lowering_cost else 0.0

    def advance(self, state: SectorState) -> list[Finding]:
        depth = self._depth(state)
        self.spent += self._turn * _SECONDS_PER_ROW
        try:
            tree = self._search.tree(depth, self._turn)
        except TurnOver:
            self._turn += self._turn // _TURN_GROWTH  # each turn first retraces the one before
            return []
        if tree is not None:
            found = self._referee.submit_tree(tree.get, "tree search")
            if found is None:
                raise AssertionError("the tree search made a procedure that fails the checker")
            return [found]
        self._too_shallow = depth
        if not self._search.complete:
            return []
        reason = f"an exhaustive search found no tree of depth {depth}"
        bound = None if depth >= self._ample and self._only_corrects else depth + 1
        return [Evidence(self._referee.sector.letters, bound, "tree-search", reason)]


class TurnOver(Exception):
    """The work of one turn is spent. What was settled is remembered for the next."""


class TreeSearch:
    def __init__(self, referee: Referee, seed: int, plain: bool) -> None:
        self._model, self._cases, self._work = referee.model, CaseSets(referee.model), 0
        state_bytes = _BYTES_PER_STATE + len(self._cases) / _CASES_A_BYTE
        self._most_remembered = machine.memory_allowance() / state_bytes
        rows, self.complete = rows_to_choose_from(referee.limits, seed)
        moves = referee.symmetries if self.complete and not plain else ()
        cubes = first_rows_by_orbit(referee.limits, moves, 1, _MOST_ROWS)
        self._first_rows = {row for (row,) in cubes.choices} if moves and cubes.count else {*rows}
        # Each row, with the cases for which it reads 1, and its qubits.
        self._rows = [(row, self._cases.odd_for(row), self._model.row(row).support) for row in rows]
        self._known: dict[tuple[int, int], int] = {}

    def tree(self, depth: int, work: int) -> dict[str, Pauli] | None:
        """A tree of at most that depth. None is a proof that there is none, if `complete`.

        It leaves out the mirror images. Raises TurnOver after it has weighed `work` rows.
        """
        self._work, tree = work, dict[str, Pauli]()
        pending = [("", self._cases.inputs, depth, all_values(self._model))]
        while pending:
            history, cases, left, unread = pending.pop()
            number = self._next_row(cases, left, unread)
            if number == _NO_ROW:
                return None
            if number != _LEAF:
                tree[history] = self._model.row(self._rows[number][0])
                children, unread = self._children(cases, number, unread)
                pending += [
                    (f"{history}{bit}", child, left - 1, unread)
                    for bit, child in enumerate(children)
                ]
        return tree

    def _children(self, cases: int, number: int, unread: Unread) -> tuple[tuple[int, ...], Unread]:
        row, odd, support = self._rows[number]
        sides, (unread, read) = self._cases.split(cases, odd, support), after_row(unread, row)
        return sides[:1] if read else sides, unread

    def _next_row(self, cases: int, depth: int, unread: Unread) -> int:
        """The first row of a tree of at most this depth for the cases, or _LEAF, or _NO_ROW."""
        if not cases & self._cases.unspent:
            cases = self._cases.clashing(cases)
        if not cases:
            return _LEAF
        if (cases, depth) in self._known:
            return self._known[cases, depth]
        clique = self._cases.clique(cases)
        if clique.bit_count() == 1 and self._cases.is_leaf(cases):
            return _LEAF
        if max(clique.bit_count(), 2) > 1 << depth:
            return _NO_ROW
        self._work -= len(self._rows)
        if self._work < 0:
            raise TurnOver
        if len(self._known) > self._most_remembered:
            self._known.clear()
        order = self._noisy_order if cases & self._cases.unspent else self._noiseless_order
        working = (n for n in order(cases, clique, depth) if self._serves(cases, n, depth, unread))
        self._known[cases, depth] = number = next(working, _NO_ROW)
        return number

    def _serves(self, cases: int, number: int, depth: int, unread: Unread) -> bool:
        children, unread = self._children(cases, number, unread)
        # A noiseless branch is the quicker to settle.
        by_noise = sorted(children, key=lambda child: (child & self._cases.unspent).bit_count())
        return all(self._next_row(child, depth - 1, unread) != _NO_ROW for child in by_noise)

    def _noisy_order(self, cases: int, clique: int, depth: int) -> list[int]:
        """The rows that split the cases, by how few they leave beside the first, then by weight."""
        first, ranked, room = cases & -cases, [], 1 << (depth - 1)
        for number, (row, odd, support) in enumerate(self._rows):
            kept = cases & (odd if odd & first else ~odd)
            fits = max((clique & odd).bit_count(), (clique & ~odd).bit_count()) <= room
            if fits and kept != cases and (cases != self._cases.inputs or row in self._first_rows):
                ranked.append((kept.bit_count(), support.bit_count(), number))
        return [number for *_, number in sorted(ranked)]

    def _noiseless_order(self, cases: int, clique: int, depth: int) -> list[int]:
        """One row for each way to split the cases, the most even first."""
        count = clique.bit_count()
        sides = {min(cases & odd, cases & ~odd): n for n, (_, odd, _) in enumerate(self._rows)}
        ranked = sorted(
            (abs(2 * (side & clique).bit_count() - count), side) for side in sides if side
        )
        return [sides[side] for imbalance, side in ranked if count + imbalance <= 1 << depth]


def rows_to_choose_from(limits: RowLimits, seed: int) -> tuple[list[int], bool]:
    """Rows for a tree to measure, and whether they are all that the limits allow."""
    generator = random.Random(seed)
    if limits.max_weight is not None:
        if limits.spanning_is_complete and len(limits.listed) <= _MOST_ROWS:
            return limits.listed, True
        return limits.spanning + generator.choices(limits.listed or [0], k=_SAMPLED_ROWS), False
    rows, complete = list(limits.listed), True
    for basis in limits.subspaces:
        if 1 << len(basis) <= _MOST_ROWS:
            rows += gf2.elements(basis)[1:]
        else:
            mixes = (generator.getrandbits(len(basis)) for _ in range(_SAMPLED_ROWS))
            rows += [gf2.combine(basis, mix) for mix in mixes]
            complete = False
    return list(dict.fromkeys(rows)), complete
