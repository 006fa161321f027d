"""Follows the faults down one branch of a tree, to name those that clash at its leaf."""

from collections.abc import Sequence
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.case_words import CaseWords, shown
from synth.check.error_weights import Demand
from synth.check.gadgets.gadget import Gadget
from synth.model.check_progress import paced
from synth.model.counterexample import Case, Counterexample, Fault, Reason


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
    word: int
    vector: int
    internal: int
    bits: int = 0


_Choice = tuple[Fault, int, int]  # with its word and its bits


def outcomes_of(branch: Sequence[Visit], separator: str = "") -> str:
    return separator.join(gf2.bit_string(visit.bits, len(visit.gadget.rows)) for visit in branch)


def error_between(error: Pauli, step: int, branch: Sequence[Visit]) -> Fault:
    """An error on the data just before a step."""
    text = f"{error.sparse} before step {step}" if branch[step].place else ""
    return Fault("after", step - 1, error, text=text)


def clash_on(words: CaseWords, branch: Sequence[Visit]) -> Counterexample | None:
    """Sets of faults that take this branch and that no one leaf serves, if there are any."""
    sector, weights = words.sector, words.weights
    paths = sorted(_paths_along(words, branch), key=lambda path: len(path.faults))
    if not paths or len(paths[0].faults) > sector.t:
        return None  # The leaf may reject.
    reason: Reason = "logical"
    clashing = [paths[0], *(p for p in paths if words.value(p.word ^ paths[0].word))][:2]
    if len(clashing) < 2:
        demands = [
            Demand(path.internal, False, words.signature(path.word), path.vector, (index,))
            for index, path in enumerate(paths)
        ]
        if weights.correction(demands) is not None:
            return None
        reason = "correction"
        clashing = [paths[demand.faults[0]] for demand in weights.minimal_clash(demands)]
        if all(len(path.faults) > sector.t for path in clashing):
            clashing.insert(0, paths[0])  # which is why the leaf cannot reject
    cases = (
        Case(p.faults, words.logical(p.word), Pauli.from_vector(sector.n, p.vector))
        for p in clashing
    )
    separator = " " if any(visit.place for visit in branch) else ""
    return Counterexample(reason, outcomes_of(branch, separator), tuple(cases))


def _paths_along(words: CaseWords, branch: Sequence[Visit]) -> list[_FaultPath]:
    most = words.sector.most_faults
    errors = list(zip(words.weights.errors, words.singles, strict=True))
    inputs = [(Fault("input", None, error), word, 0) for error, word in errors]
    paths = _with_faults([_FaultPath((), word, 0, 0) for word in words.values], inputs, most)
    for step, visit in enumerate(paced(branch, "naming the faults")):
        if step:
            between = [(error_between(error, step, branch), word, 0) for error, word in errors]
            paths = _with_faults(paths, between, most)
        masks = [words.mask_of(row) for row in visit.gadget.rows]
        paths = [path._replace(bits=shown(masks, path.word)) for path in paths]
        own = [
            (visit.fault(index, step), words.of_error(fault.error), fault.bits)
            for index, fault in enumerate(visit.gadget.faults)
        ]
        paths = [path for path in _with_faults(paths, own, most) if path.bits == visit.bits]
    return paths


def _added(path: _FaultPath, fault: Fault, word: int, bits: int) -> _FaultPath:
    return _FaultPath(
        (*path.faults, fault),
        path.word ^ word,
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
        same = kept.setdefault((path.word, path.bits), [])
        if all(other.internal > path.internal for other in same):
            same.append(path)
    return [path for same in kept.values() for path in same]
