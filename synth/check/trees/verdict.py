"""The checker for decision trees of rows: it walks every fault down every branch."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache

from synth.algebra.pauli import Pauli
from synth.check.case_words import CaseWords
from synth.check.error_weights import Demand
from synth.check.gadgets.gadget import ideal_gadget
from synth.check.sequences.decoder import Decoding
from synth.check.trees.branch_faults import Visit, clash_on
from synth.errors import InputError
from synth.model.counterexample import Counterexample, VerdictBase
from synth.model.problem import Problem
from synth.model.result import Tree
from synth.model.rows import RowMatcher
from synth.model.sector import Sector, sectors_of_trees

_MOST_STEPS = 100_000_000
MOST_MEASURED = 8  # Each operator doubles a tree.

# A case is what some faults have left, in one integer. From the lowest bits up, it holds the number
# of internal faults, the number of all faults, and the word of the error and the logical value.
_INTERNAL_MASK, _COUNT_MASK, _WORD_SHIFT = 0xFF, 0xFF00, 16
_ONE_INPUT, _ONE_INTERNAL = 0x100, 0x101


@dataclass
class CheckedTree:
    """One sector's procedure, as far as the allowed faults can reach it.

    A leaf that only t+1 faults reach rejects, and has no correction and no value.
    """

    tree: dict[str, Pauli] = field(default_factory=dict)
    corrections: dict[str, Pauli] = field(default_factory=dict)
    counterexample: Counterexample | None = None
    leaves: dict[str, tuple[int, ...]] = field(default_factory=dict, repr=False)  # their cases
    values: dict[str, str] = field(default_factory=dict)


def require_adaptive(problem: Problem) -> None:
    """Raises InputError for a problem that no decision tree of rows takes."""
    if problem.budget != "total":
        raise InputError(
            f"an adaptive procedure counts its faults in all, so it takes no --budget "
            f"{problem.budget}. A fixed sequence does"
        )
    if problem.concatenation:
        raise InputError(
            "an adaptive procedure of rows takes no --concatenation. A fixed sequence does, and "
            "so does --gates at one fault"
        )
    require_few_values(problem)


def require_few_values(problem: Problem) -> None:
    if len(problem.measure) > MOST_MEASURED:
        raise InputError(
            f"a tree or a program measures up to {MOST_MEASURED} operators, not "
            f"{len(problem.measure)}, since each doubles its size"
        )


def walk(sector: Sector, next_row: Callable[[str], Pauli | None]) -> CheckedTree:
    """Follow the procedure under every set of faults, and find what each leaf has to do."""
    words, done, matcher = CaseWords(sector), CheckedTree(), RowMatcher(sector.problem)
    errors, steps = [word << _WORD_SHIFT for word in words.singles], 0

    @cache
    def matched(row: Pauli) -> tuple[Pauli, int, set[int]]:
        """The signed row, its mask on a case, and the faults that turn its outcome.

        Those are a flip, alone or with an error on one of its qubits, and such an error before it.
        Any other error may as well come later, and after the last row it only adds allowance.
        """
        if not sector.owns(row):
            raise InputError(f"the tree for {sector.label} has a row of the other type")
        row, faults = matcher.signed(row, "a row"), ideal_gadget(row, sector.letters).faults
        own = {words.of_error(fault.error) << _WORD_SHIFT for fault in faults}
        return row, words.mask_of(row) << _WORD_SHIFT, own

    cases = newest = {word << _WORD_SHIFT for word in words.values}
    for _ in range(sector.most_faults):
        newest = {(case ^ error) + _ONE_INPUT for case in newest for error in errors}
        cases = cases | newest
    pending = [("", cases)]
    while pending:
        history, cases = pending.pop()
        if (row := next_row(history)) is None:
            if not _settle(done, history, cases, words):
                return CheckedTree(done.tree, counterexample=_clash_at(words, done.tree, history))
            continue
        done.tree[history], mask, faults = matched(row)
        sides = _by_outcome(cases, mask, faults, sector.most_faults)
        steps += len(sides[0]) + len(sides[1])
        if steps > _MOST_STEPS:
            raise InputError("the procedure is too large to walk: try a lower --distance")
        pending += [(history + str(bit), sides[bit]) for bit in (1, 0) if sides[bit]]
    return done


def _settle(done: CheckedTree, leaf: str, cases: Collection[int], words: CaseWords) -> bool:
    """Notes what the leaf does. Returns False if nothing serves its cases."""
    sector, logical = words.sector, ""
    if all(case & _COUNT_MASK > sector.t * _ONE_INPUT for case in cases):
        return True
    if sector.logicals:
        logical, *others = {words.logical(case >> _WORD_SHIFT) for case in cases}
        if others:
            return False
    correction = words.weights.correction(demands_of(cases, words))
    if correction is None:
        return False
    done.corrections[leaf] = Pauli.from_vector(sector.n, correction)
    done.values[leaf], done.leaves[leaf] = logical, tuple(cases)
    return True


def _clash_at(words: CaseWords, tree: Tree, history: str) -> Counterexample:
    rows = (tree[history[:index]] for index in range(len(history)))
    gadgets = (ideal_gadget(row, words.sector.letters) for row in rows)
    branch = [Visit(gadget, int(bit)) for gadget, bit in zip(gadgets, history, strict=True)]
    if clash := clash_on(words, branch):
        return clash
    raise AssertionError("the two walks of a tree must agree")


def _by_outcome(cases: set[int], mask: int, faults: set[int], most: int) -> list[set[int]]:
    """The cases after outcome 0 and after outcome 1. Each of `faults` moves a case across."""
    ones = {case for case in cases if (case & mask).bit_count() & 1}
    sides = newest = [cases - ones, ones]
    spent = most * _ONE_INPUT
    while any(newest):
        unspent = [[case for case in side if case & _COUNT_MASK < spent] for side in newest[::-1]]
        newest = [{(case ^ f) + _ONE_INTERNAL for case in side for f in faults} for side in unspent]
        sides[0] |= newest[0]
        sides[1] |= newest[1]
    return sides


def demands_of(cases: Iterable[int], words: CaseWords) -> list[Demand]:
    """The tightest demand for each class of errors, those of fewest faults first."""
    tightest: dict[int, int] = {}
    for case in sorted(cases, key=lambda case: (case & _INTERNAL_MASK, case & _COUNT_MASK, case)):
        tightest.setdefault(words.signature(case >> _WORD_SHIFT), case & _INTERNAL_MASK)
    vector_of = words.weights.vector_of
    return [Demand(b, False, error, vector_of(error), ()) for error, b in tightest.items()]


@dataclass(frozen=True)
class TreeVerdict(VerdictBase):
    """The checker's answer for an adaptive procedure: one tree, or two that run in turn."""

    problem: Problem
    walks: tuple[CheckedTree, ...]

    @property
    def counterexample(self) -> Counterexample | None:
        return next((done.counterexample for done in self.walks if done.counterexample), None)

    def decoder(self) -> dict[str, Decoding]:
        """The correction and the logical value at each leaf that does not reject.

        With two trees, a key is both outcome strings in turn.
        """
        if not self:
            raise InputError("the procedure is not fault tolerant, so it has no decoder table")
        n, table, values = self.problem.code.n, {"": 0}, self.walks[0].values
        for done in self.walks:
            leaves = done.corrections.items()
            table = {a + b: u ^ v.vector for a, u in table.items() for b, v in leaves}
        return {
            key: Decoding(Pauli.from_vector(n, table[key]), values.get(key, ""))
            for key in sorted(table)
        }


def check_trees(problem: Problem, trees: Sequence[Tree]) -> TreeVerdict:
    """Decide whether an adaptive procedure solves `problem`."""
    require_adaptive(problem)
    if len(trees) > 1 and not problem.only_corrects:
        raise InputError("two trees in turn are for error correction alone, at an odd --distance")
    pairs = zip(sectors_of_trees(problem, len(trees)), trees, strict=True)
    return TreeVerdict(problem, tuple(walk(sector, tree.get) for sector, tree in pairs))
