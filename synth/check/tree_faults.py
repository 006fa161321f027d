"""Follows the faults down one branch of a tree, to name those that clash at its leaf."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.error_weights import Demand, ErrorWeights
from synth.model.counterexample import Case, Counterexample, Fault
from synth.model.result import Tree
from synth.model.sector import Sector


class _FaultPath(NamedTuple):
    """Faults so far, and what they have left."""

    faults: tuple[Fault, ...]
    signature: int
    vector: int
    internal: int


def counterexample_at(
    sector: Sector, weights: ErrorWeights, tree: Tree, history: str
) -> Counterexample:
    errors = list(zip(weights.errors, weights.signatures, strict=True))
    inputs = [(Fault("input", None, error), signature) for error, signature in errors]
    paths = _with_faults([_FaultPath((), 0, 0, 0)], inputs, sector.t)
    for index, bit in enumerate(history):
        measured = _measure(tree[history[:index]], index, paths, errors, sector)
        paths = _strictest([path for outcome, path in measured if outcome == int(bit)])
    demands = [Demand(p.internal, False, p.signature, p.vector, (i,)) for i, p in enumerate(paths)]
    if weights.correction(demands) is not None:
        raise AssertionError("the two walks of a tree must agree")
    clashing = (paths[demand.faults[0]] for demand in weights.minimal_clash(demands))
    cases = (Case(path.faults, "", Pauli.from_vector(sector.n, path.vector)) for path in clashing)
    return Counterexample("correction", history, tuple(cases))


def _added(path: _FaultPath, fault: Fault, signature: int) -> _FaultPath:
    return _FaultPath(
        (*path.faults, fault),
        path.signature ^ signature,
        path.vector ^ fault.error.vector,
        path.internal + fault.internal,
    )


def _with_faults(
    paths: list[_FaultPath], faults: Sequence[tuple[Fault, int]], t: int
) -> list[_FaultPath]:
    newest = paths
    for _ in range(t):
        newest = _strictest([_added(p, *f) for p in newest if len(p.faults) < t for f in faults])
        paths = paths + newest
    return _strictest(paths)


def _strictest(paths: list[_FaultPath]) -> list[_FaultPath]:
    """Drop a path if another leaves the same error with no more faults, nor more internal ones."""
    kept: dict[int, list[_FaultPath]] = {}
    for path in sorted(paths, key=lambda p: (len(p.faults), p.internal)):
        same = kept.setdefault(path.signature, [])
        if all(other.internal > path.internal for other in same):
            same.append(path)
    return [path for same in kept.values() for path in same]


def _measure(
    row: Pauli, index: int, paths: list[_FaultPath], errors: list[tuple[Pauli, int]], sector: Sector
) -> Iterator[tuple[int, _FaultPath]]:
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
