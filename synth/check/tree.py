"""The checker for adaptive procedures: it walks every fault down every branch."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.branch_faults import Visit, clash_on
from synth.check.decoder import Decoding
from synth.check.error_weights import Demand, ErrorWeights
from synth.errors import InputError
from synth.gadgets.gadget import ideal_gadget
from synth.model.counterexample import Counterexample, VerdictBase
from synth.model.problem import Problem
from synth.model.result import Tree
from synth.model.rows import match_rows
from synth.model.sector import Sector, sectors_of_trees

_MOST_STEPS = 100_000_000

# A case is what some faults have left, in one integer. From the lowest bits up, it holds the number
# of internal faults, the number of all faults, and the signature of the error.
_INTERNAL_MASK, _COUNT_MASK, _SIGNATURE_SHIFT = 0xFF, 0xFF00, 16
_ONE_INPUT, _ONE_INTERNAL = 0x100, 0x101


@dataclass
class CheckedTree:
    """One sector's procedure, as far as the allowed faults can reach it."""

    tree: dict[str, Pauli] = field(default_factory=dict)
    corrections: dict[str, Pauli] = field(default_factory=dict)
    counterexample: Counterexample | None = None
    leaves: dict[str, tuple[int, ...]] = field(default_factory=dict, repr=False)  # their cases


def require_adaptive(problem: Problem) -> None:
    if (
        problem.measure
        or problem.distance % 2 == 0
        or problem.concatenation
        or problem.budget != "total"
    ):
        raise InputError(
            "adaptive procedures are for error correction alone, at an odd --distance, "
            "with no --concatenation or --budget"
        )


def walk(sector: Sector, next_row: Callable[[str], Pauli | None]) -> CheckedTree:
    """Follow the procedure under every set of up to t faults, and find each leaf's correction."""
    weights, done = ErrorWeights(sector), CheckedTree()
    errors = [signature << _SIGNATURE_SHIFT for signature in weights.signatures]
    group = gf2.Span(stabilizer.vector for stabilizer in sector.stabilizers)
    steps = 0

    @cache
    def matched(row: Pauli) -> tuple[Pauli, int, set[int]]:
        """The signed row, its mask on a case, and the faults that turn its outcome.

        Those are a flip, alone or with an error on one of its qubits, and such an error before it.
        Any other error may as well come later, and after the last row it only adds allowance.
        """
        if not sector.owns(row):
            raise InputError(f"the tree for {sector.label} has a row of the other type")
        [row] = match_rows(sector.problem, [row])
        faults = ideal_gadget(row, sector.letters).faults
        own = {weights.signature_of(fault.error) << _SIGNATURE_SHIFT for fault in faults}
        return row, group.divide(row.vector)[1] << _SIGNATURE_SHIFT, own

    cases = newest = {0}
    for _ in range(sector.t):
        newest = {(case ^ error) + _ONE_INPUT for case in newest for error in errors}
        cases = cases | newest
    pending = [("", cases)]
    while pending:
        history, cases = pending.pop()
        if (row := next_row(history)) is None:
            correction = weights.correction(demands_of(cases, weights))
            if correction is None:
                failure = _clash_at(sector, weights, done.tree, history)
                return CheckedTree(done.tree, counterexample=failure)
            done.corrections[history] = Pauli.from_vector(sector.n, correction)
            done.leaves[history] = tuple(cases)
            continue
        done.tree[history], mask, faults = matched(row)
        sides = _by_outcome(cases, mask, faults, sector.t)
        steps += len(sides[0]) + len(sides[1])
        if steps > _MOST_STEPS:
            raise InputError("the procedure is too large to walk: try a lower --distance")
        pending += [(history + str(bit), sides[bit]) for bit in (1, 0) if sides[bit]]
    return done


def _clash_at(sector: Sector, weights: ErrorWeights, tree: Tree, history: str) -> Counterexample:
    rows = (tree[history[:index]] for index in range(len(history)))
    gadgets = (ideal_gadget(row, sector.letters) for row in rows)
    branch = [Visit(gadget, int(bit)) for gadget, bit in zip(gadgets, history, strict=True)]
    if clash := clash_on(sector, weights, branch):
        return clash
    raise AssertionError("the two walks of a tree must agree")


def _by_outcome(cases: set[int], mask: int, faults: set[int], t: int) -> list[set[int]]:
    """The cases after outcome 0 and after outcome 1. Each of `faults` moves a case across."""
    ones = {case for case in cases if (case & mask).bit_count() & 1}
    sides = newest = [cases - ones, ones]
    spent = t * _ONE_INPUT
    while any(newest):
        unspent = [[case for case in side if case & _COUNT_MASK < spent] for side in newest[::-1]]
        newest = [{(case ^ f) + _ONE_INTERNAL for case in side for f in faults} for side in unspent]
        sides[0] |= newest[0]
        sides[1] |= newest[1]
    return sides


def demands_of(cases: Iterable[int], weights: ErrorWeights) -> list[Demand]:
    """The tightest demand for each class of errors, those of fewest faults first."""
    tightest: dict[int, int] = {}
    for case in sorted(cases, key=lambda case: (case & _INTERNAL_MASK, case & _COUNT_MASK, case)):
        tightest.setdefault(case >> _SIGNATURE_SHIFT, case & _INTERNAL_MASK)
    return [Demand(b, False, error, weights.ball[error][1], ()) for error, b in tightest.items()]


@dataclass(frozen=True)
class TreeVerdict(VerdictBase):
    """The checker's answer for an adaptive procedure: one tree, or two that run in turn."""

    problem: Problem
    walks: tuple[CheckedTree, ...]

    @property
    def counterexample(self) -> Counterexample | None:
        return next((done.counterexample for done in self.walks if done.counterexample), None)

    def decoder(self) -> dict[str, Decoding]:
        """The correction at each leaf. With two trees, a key is both outcome strings in turn."""
        if not self:
            raise InputError("the procedure is not fault tolerant, so it has no decoder table")
        n, table = self.problem.code.n, {"": 0}
        for done in self.walks:
            leaves = done.corrections.items()
            table = {a + b: u ^ v.vector for a, u in table.items() for b, v in leaves}
        return {key: Decoding(Pauli.from_vector(n, table[key]), "") for key in sorted(table)}


def check_trees(problem: Problem, trees: Sequence[Tree]) -> TreeVerdict:
    """Decide whether an adaptive procedure solves `problem`."""
    require_adaptive(problem)
    pairs = zip(sectors_of_trees(problem, len(trees)), trees, strict=True)
    return TreeVerdict(problem, tuple(walk(sector, tree.get) for sector, tree in pairs))
