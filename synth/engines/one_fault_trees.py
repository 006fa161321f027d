"""The one-fault decision tree with the least worst case, by exhaustive search.

While the outcomes are all 0, the state is the set of inputs that no row has seen. At the first 1
the one fault has happened, so the rest is noiseless: tell the inputs apart from each other, and
from the internal errors that their corrections would leave too heavy.

Sets are bit masks. Bit i of `inputs` and of `internal` is class i of weight one, and the top bit
of `internal` is the flip that leaves no error.
"""

import random
from functools import cached_property

from synth import machine
from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.encodings.row_limits import RowLimits
from synth.encodings.symmetry import first_rows_by_orbit
from synth.engines.engine import Engine, Role
from synth.engines.referee import Referee
from synth.engines.sector_state import Finding, SectorState
from synth.model.result import Evidence

_MOST_ROWS = 4096
_SECONDS_PER_ROW = 5e-7  # nominal, for one row in one state
_FIRST_TURN = 200_000  # such rows
_BYTES_PER_STATE = 1_300  # with room for the rest of the worker


class OneFaultTreeEngine(Engine):
    """Worker 1 works up from the lower bound, and the others work down from the best tree."""

    @staticmethod
    def applies(referee: Referee, role: Role) -> bool:
        return role.effort.adaptive and referee.sector.t <= 1

    def _prepare(self) -> None:
        self._turn = _FIRST_TURN
        self._too_shallow = -1  # the greatest depth at which its rows are known not to serve
        # A basis of the allowed rows, twice, serves if anything does.
        self._ample = 2 * self._referee.model.rank

    @cached_property
    def _search(self) -> "TreeSearch":
        return TreeSearch(self._referee, self._seed, self._role.effort.plain)

    def _depth(self, state: SectorState) -> int:
        # A sample of the rows refutes nothing, so it is only good for going down.
        if self._role.worker == 1 and state.asked_length is None and self._search.complete:
            return state.lower
        down = state.improvement()
        return min(down.length, self._ample) if down else self._ample

    def share(self, state: SectorState) -> float:
        untried = self._too_shallow < 0 or self._depth(state) > self._too_shallow
        return self._share if untried and not state.lowering_cost else 0.0

    def advance(self, state: SectorState) -> list[Finding]:
        depth = self._depth(state)
        self.spent += self._turn * _SECONDS_PER_ROW
        try:
            tree = self._search.tree(depth, self._turn)
        except TurnOver:
            self._turn += self._turn // 16  # each turn first retraces the one before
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
        bound = None if depth >= self._ample else depth + 1
        return [Evidence(self._referee.sector.letters, bound, "tree-search", reason)]


class TurnOver(Exception):
    """The work of one turn is spent. What was settled is remembered for the next."""


class TreeSearch:
    def __init__(self, referee: Referee, seed: int, plain: bool) -> None:
        self._model = model = referee.model
        self._work, self._most_remembered = 0, machine.memory_allowance() / _BYTES_PER_STATE
        index = {error: i for i, error in enumerate(model.class_syndromes)}
        self._flip = 1 << len(index)
        light = {0, *index}
        if model.sector.css_weight:
            light |= {x ^ z for x in model.classes[::3] for z in model.classes[2::3]}
        self._clashes = [sum(1 << i for b, i in index.items() if a ^ b not in light) for a in index]
        rows, self.complete = rows_to_choose_from(referee.limits, seed)
        moves = referee.symmetries if self.complete and not plain else ()
        cubes = first_rows_by_orbit(referee.limits, moves, 1, _MOST_ROWS)
        self._first_rows = {row for (row,) in cubes.choices} if moves and cubes.count else {*rows}
        self._rows = []  # each with the classes that it sees, and those that its faults can leave
        errors = list(zip(model.sector.single_qubit_errors, model.classes, strict=True))
        for row in rows:
            seen = gf2.pack(
                gf2.parity(row & syndrome) for syndrome in model.class_syndromes.values()
            )
            support = model.row(row).support
            left = {1 << index[c] for error, c in errors if c and error.support & support}
            self._rows.append((row, seen, sum(left) | self._flip))
        self._noiseless: dict[tuple[int, int, int], int] = {}
        self._quiet: dict[tuple[int, int], int] = {}

    def _tick(self) -> None:
        self._work -= len(self._rows)
        if self._work < 0:
            raise TurnOver

    def tree(self, depth: int, work: int) -> dict[str, Pauli] | None:
        """A tree of at most that depth. None is a proof that there is none, if `complete`.

        Raises TurnOver after it has weighed `work` rows.
        """
        self._work = work
        unseen, history, tree = self._flip - 1, "", dict[str, Pauli]()
        if self._quiet_row(unseen, depth) < 0:
            return None
        while unseen:
            row, seen, left = self._rows[self._quiet_row(unseen, depth)]
            tree[history], depth = self._model.row(row), depth - 1
            self._unfold(tree, history + "1", unseen & seen, left, depth)
            unseen, history = unseen & ~seen, history + "0"
        return tree

    def _unfold(
        self, tree: dict[str, Pauli], history: str, inputs: int, internal: int, depth: int
    ) -> None:
        internal = self._relevant(inputs, internal)
        if inputs.bit_count() > 1 or internal:
            row, seen, _ = self._rows[self._noiseless_row(inputs, internal, depth)]
            tree[history] = self._model.row(row)
            for bit, side in (("0", ~seen), ("1", seen)):
                self._unfold(tree, history + bit, inputs & side, internal & side, depth - 1)

    def _relevant(self, inputs: int, internal: int) -> int:
        clashing = 0
        for index in gf2.ones(inputs):
            clashing |= self._clashes[index]
        return internal & clashing & ~inputs

    def _quiet_row(self, unseen: int, depth: int) -> int:
        """The next row while all outcomes are 0 and these inputs are unseen, or -1 for none."""
        if not unseen:
            return 0
        if unseen.bit_count() >= 1 << depth:
            return -1
        if (unseen, depth) not in self._quiet:
            self._tick()
            order = sorted(
                (-(unseen & seen).bit_count(), left.bit_count(), number)
                for number, (row, seen, left) in enumerate(self._rows)
                if unseen & seen and (unseen != self._flip - 1 or row in self._first_rows)
            )
            working = (n for *_, n in order if self._serves(n, unseen, depth - 1))
            self._quiet[unseen, depth] = next(working, -1)
        return self._quiet[unseen, depth]

    def _serves(self, number: int, unseen: int, depth: int) -> bool:
        """Whether both branches after this row of the quiet branch can end within `depth`."""
        _, seen, left = self._rows[number]
        return (
            (unseen & ~seen).bit_count() < 1 << depth
            and self._noiseless_row(unseen & seen, left, depth) >= 0
            and self._quiet_row(unseen & ~seen, depth) >= 0
        )

    def _leaves(self, inputs: int, internal: int) -> int:
        """Each input needs a leaf, and so does an error that clashes with them all."""
        for index in gf2.ones(inputs):
            internal &= self._clashes[index]
        return inputs.bit_count() + bool(inputs and internal)

    def _noiseless_row(self, inputs: int, internal: int, depth: int) -> int:
        """The next row once the fault has happened, or -1 for none."""
        internal = self._relevant(inputs, internal)
        if inputs.bit_count() <= 1 and not internal:
            return 0
        if self._leaves(inputs, internal) > 1 << depth:
            return -1
        state = (inputs, internal, depth)
        if state not in self._noiseless:
            self._tick()
            if len(self._noiseless) > self._most_remembered:
                self._noiseless.clear()
            both, count = inputs | internal, inputs.bit_count()
            sides = {min(both & seen, both & ~seen): n for n, (_, seen, _) in enumerate(self._rows)}
            order = sorted((abs(2 * (s & inputs).bit_count() - count), s) for s in sides if s)
            working = (
                sides[side]
                for imbalance, side in order
                if count + imbalance <= 1 << depth
                and self._noiseless_row(inputs & side, internal & side, depth - 1) >= 0
                and self._noiseless_row(inputs & ~side, internal & ~side, depth - 1) >= 0
            )
            self._noiseless[state] = next(working, -1)
        return self._noiseless[state]


def rows_to_choose_from(limits: RowLimits, seed: int) -> tuple[list[int], bool]:
    """Rows for a tree to measure, and whether they are all that the limits allow."""
    generator = random.Random(seed)
    if limits.max_weight is not None:
        if limits.spanning_is_complete and len(limits.listed) <= _MOST_ROWS:
            return limits.listed, True
        return limits.spanning + generator.choices(limits.listed or [0], k=512), False
    rows, complete = list(limits.listed), True
    for basis in limits.subspaces:
        if 1 << len(basis) <= _MOST_ROWS:
            rows += gf2.elements(basis)[1:]
        else:
            rows += [gf2.combine(basis, generator.getrandbits(len(basis))) for _ in range(512)]
            complete = False
    return list(dict.fromkeys(rows)), complete
