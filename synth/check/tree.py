"""The checker for adaptive procedures: it walks every fault down every branch."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.decoder import Decoding
from synth.check.weights import Demand, Weights
from synth.errors import InputError
from synth.model.counterexample import Case, Counterexample, Fault, Judged
from synth.model.problem import Problem
from synth.model.result import Tree
from synth.model.rows import match_rows
from synth.model.sector import Sector, sectors_of_trees

_MOST_STEPS = 20_000_000


class _Path(NamedTuple):
    """Faults so far, and what they have left."""

    faults: tuple[Fault, ...]
    signature: int
    vector: int
    internal: int


@dataclass
class Walk:
    """One sector's procedure, as far as the allowed faults can reach it."""

    tree: dict[str, Pauli] = field(default_factory=dict)
    corrections: dict[str, Pauli] = field(default_factory=dict)
    counterexample: Counterexample | None = None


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


def walk(sector: Sector, next_row: Callable[[str], Pauli | None]) -> Walk:
    """Follow the procedure under every set of up to t faults, and find each leaf's correction."""
    weights, done = Weights(sector), Walk()
    errors = list(zip(weights.errors, weights.signatures, strict=True))
    inputs = [(Fault("input", None, error), signature) for error, signature in errors]
    pending = [("", _with_faults([_Path((), 0, 0, 0)], inputs, sector.t))]
    steps = 0

    @cache
    def matched(row: Pauli) -> Pauli:
        if not sector.owns(row):
            raise InputError(f"the tree for {sector.label} has a row of the other type")
        return match_rows(sector.problem, [row])[0]

    while pending:
        history, paths = pending.pop()
        row = next_row(history)
        if row is None:
            # A fault after the last row adds as much allowance as weight, so none is listed.
            if failure := _settle(history, paths, weights, done, sector.n):
                return Walk(done.tree, {}, failure)
            continue
        done.tree[history] = row = matched(row)
        branches: tuple[list[_Path], list[_Path]] = ([], [])
        for outcome, path in _measure(row, len(history), paths, errors, sector):
            branches[outcome].append(path)
        steps += len(branches[0]) + len(branches[1])
        if steps > _MOST_STEPS:
            raise InputError("the procedure is too large to walk: try a lower --distance")
        pending += [
            (history + str(bit), _strictest(branches[bit])) for bit in (1, 0) if branches[bit]
        ]
    return done


def _added(path: _Path, fault: Fault, signature: int) -> _Path:
    return _Path(
        (*path.faults, fault),
        path.signature ^ signature,
        path.vector ^ fault.error.vector,
        path.internal + fault.internal,
    )


def _with_faults(paths: list[_Path], faults: Sequence[tuple[Fault, int]], t: int) -> list[_Path]:
    newest = paths
    for _ in range(t):
        newest = _strictest([_added(p, *f) for p in newest if len(p.faults) < t for f in faults])
        paths = paths + newest
    return _strictest(paths)


def _strictest(paths: list[_Path]) -> list[_Path]:
    """Drop a path if another leaves the same error with no more faults, nor more internal ones."""
    kept: dict[int, list[_Path]] = {}
    for path in sorted(paths, key=lambda p: (len(p.faults), p.internal)):
        same = kept.setdefault(path.signature, [])
        if all(other.internal > path.internal for other in same):
            same.append(path)
    return [path for same in kept.values() for path in same]


def _measure(
    row: Pauli, index: int, paths: list[_Path], errors: list[tuple[Pauli, int]], sector: Sector
) -> Iterator[tuple[int, _Path]]:
    against = row.z | row.x << row.n
    if any(len(path.faults) < sector.t for path in paths):
        between = [(Fault("after", index - 1, error), signature) for error, signature in errors]
        paths = _with_faults(paths, between, sector.t) if index else paths
    for path in paths:
        outcome = gf2.parity(path.vector & against)
        yield outcome, path
        if len(path.faults) == sector.t:
            continue
        yield outcome ^ 1, _added(path, Fault("flip", index, Pauli(row.n)), 0)
        for error, signature in errors:
            if error.support & row.support:
                yield outcome ^ 1, _added(path, Fault("flip-and-error", index, error), signature)


def _settle(
    history: str, paths: list[_Path], weights: Weights, done: Walk, n: int
) -> Counterexample | None:
    demands = [Demand(p.internal, False, p.signature, p.vector, (i,)) for i, p in enumerate(paths)]
    correction = weights.correction(demands)
    if correction is not None:
        done.corrections[history] = Pauli.from_vector(n, correction)
        return None
    clashing = (paths[demand.faults[0]] for demand in weights.core(demands))
    cases = (Case(path.faults, "", Pauli.from_vector(n, path.vector)) for path in clashing)
    return Counterexample("correction", history, tuple(cases))


@dataclass(frozen=True)
class TreeVerdict(Judged):
    """The checker's answer for an adaptive procedure: one tree, or two that run in turn."""

    problem: Problem
    walks: tuple[Walk, ...]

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
