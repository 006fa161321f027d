"""Follows the faults down one branch of a tree, to name those that clash at its leaf."""

from collections.abc import Sequence
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.error_weights import Demand, ErrorWeights
from synth.gadgets.gadget import Gadget
from synth.model.counterexample import Case, Counterexample, Fault
from synth.model.sector import Sector


class Visit(NamedTuple):
    """One step of a branch. `place` is for the names of its faults."""

    gadget: Gadget
    bits: int
    place: str = ""

    def fault(self, index: int, step: int) -> Fault:
        _, error, kind, text = self.gadget.faults[index]
        return Fault(kind, step, error, text=text + self.place if text else "")


class _FaultPath(NamedTuple):
    """Faults so far, and what they have left. `bits` are those of the gadget that is running."""

    faults: tuple[Fault, ...]
    signature: int
    vector: int
    internal: int
    bits: int = 0


_Choice = tuple[Fault, int, int]  # with its signature and its bits


def outcomes_of(branch: Sequence[Visit], separator: str = "") -> str:
    return separator.join(gf2.bit_string(visit.bits, len(visit.gadget.rows)) for visit in branch)


def error_between(error: Pauli, step: int, branch: Sequence[Visit]) -> Fault:
    """An error on the data just before a step."""
    text = f"{error.sparse} before step {step}" if branch[step].place else ""
    return Fault("after", step - 1, error, text=text)


def clash_on(
    sector: Sector, weights: ErrorWeights, branch: Sequence[Visit]
) -> Counterexample | None:
    """Sets of up to t faults that take this branch and share no correction, if there are any."""
    errors = list(zip(weights.errors, weights.signatures, strict=True))
    inputs = [(Fault("input", None, error), signature, 0) for error, signature in errors]
    paths = _with_faults([_FaultPath((), 0, 0, 0)], inputs, sector.t)
    for step, visit in enumerate(branch):
        if step:
            between = [(error_between(e, step, branch), signature, 0) for e, signature in errors]
            paths = _with_faults(paths, between, sector.t)
        shown = visit.gadget.bits_of
        paths = [p._replace(bits=shown(Pauli.from_vector(sector.n, p.vector))) for p in paths]
        own = [
            (visit.fault(index, step), weights.signature_of(fault.error), fault.bits)
            for index, fault in enumerate(visit.gadget.faults)
        ]
        paths = [path for path in _with_faults(paths, own, sector.t) if path.bits == visit.bits]
    demands = [Demand(p.internal, False, p.signature, p.vector, (i,)) for i, p in enumerate(paths)]
    if not demands or weights.correction(demands) is not None:
        return None
    clashing = (paths[demand.faults[0]] for demand in weights.minimal_clash(demands))
    cases = (Case(path.faults, "", Pauli.from_vector(sector.n, path.vector)) for path in clashing)
    separator = " " if any(visit.place for visit in branch) else ""
    return Counterexample("correction", outcomes_of(branch, separator), tuple(cases))


def _added(path: _FaultPath, fault: Fault, signature: int, bits: int) -> _FaultPath:
    return _FaultPath(
        (*path.faults, fault),
        path.signature ^ signature,
        path.vector ^ fault.error.vector,
        path.internal + fault.internal,
        path.bits ^ bits,
    )


def _with_faults(paths: list[_FaultPath], faults: Sequence[_Choice], t: int) -> list[_FaultPath]:
    newest = paths
    for _ in range(t):
        newest = _strictest([_added(p, *f) for p in newest if len(p.faults) < t for f in faults])
        paths = paths + newest
    return _strictest(paths)


def _strictest(paths: list[_FaultPath]) -> list[_FaultPath]:
    """Drop a path if another has the same effect with no more faults, nor more internal ones."""
    kept: dict[tuple[int, int], list[_FaultPath]] = {}
    for path in sorted(paths, key=lambda p: (len(p.faults), p.internal)):
        same = kept.setdefault((path.signature, path.bits), [])
        if all(other.internal > path.internal for other in same):
            same.append(path)
    return [path for same in kept.values() for path in same]
