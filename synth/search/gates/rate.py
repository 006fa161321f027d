"""The logical error rate of a tree over many cycles, at leading order."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from synth.kernels.jit import Doubles, Ints
from synth.search.gates.branches import GateTree, Step
from synth.search.gates.cases import Cases, CaseSplitter
from synth.search.gates.cases_kernel import (
    ANY_INPUT,
    DETECTED,
    FAULTS_MASK,
    REJECT,
    TAG,
    WRONG,
    decode_perfectly,
)
from synth.search.gates.faults_kernel import BITS, CLASS
from synth.search.gates.gadgets import GadgetLibrary

_QUIET_CYCLES = 2  # in which the tree may still mend what t+1 faults have left
_CASES_BETWEEN_MERGES = 2_000_000


class LeadingRate(NamedTuple):
    rate: float
    discards: float
    left_over: Cases  # the errors that a cycle leaves, and that do not end in a failure


class RateCalculator:
    """A cycle fails if faults in it and in those before leave a logical error.

    The later cycles take what it leaves with no further fault, and then a perfect decoder does. A
    measurement is one cycle, on noisy inputs.
    """

    def __init__(self, library: GadgetLibrary, tick: Callable[[], None]) -> None:
        self._tables, self._most, self._tick = library.tables, library.space.most, tick
        self._splitter, self._measures = CaseSplitter(library.space), bool(library.space.values)

    def __call__(self, tree: GateTree) -> LeadingRate:
        light = None
        for order in range(0 if self._measures else self._most):  # one more fault in each cycle
            light = self._cycle(tree, self._inputs(light), order + 1)[0].only_demands()
        left, discards = self._cycle(tree, self._inputs(light), self._most + 1)
        later = Cases(left.rows[left.demands :], left.chances[left.demands :], 0)
        for _ in range(0 if self._measures else _QUIET_CYCLES):
            later, _ = self._cycle(tree, later, 0)
        rate = later.chances[self._verdicts(later) == WRONG].sum()
        verdicts = self._verdicts(left)
        if self._measures:
            discards += left.chances[verdicts == DETECTED].sum()
        kept = left.rows[verdicts != WRONG], left.chances[verdicts != WRONG]
        return LeadingRate(float(rate), float(discards), self._splitter.merged([kept]))

    def _verdicts(self, cases: Cases) -> Ints:
        verdicts = np.empty(len(cases.rows), np.int64)
        decode_perfectly(cases.rows, self._tables, verdicts)
        return verdicts

    def _inputs(self, left_over: Cases | None) -> Cases:
        cases = self._splitter.inputs(left_over)
        real = (cases.chances > 0) & (cases.rows[:, TAG] & ANY_INPUT == 0)
        if left_over is None and not self._measures:
            real &= cases.rows[:, CLASS] == 0
        return self._splitter.merged([(cases.rows[real], cases.chances[real])])

    def _cycle(self, tree: GateTree, inputs: Cases, most_faults: int) -> tuple[Cases, float]:
        """The errors that are left, tagged with their faults, and the chance of a rejection."""
        done: list[tuple[Ints, Doubles]] = [(inputs.rows[:0], inputs.chances[:0])]
        pending, size, rejected = [(tree, inputs)], 0, 0.0
        unlisted = REJECT if self._tables.t < self._most else 0
        while pending:
            node, cases = pending.pop()
            if isinstance(node, Step):
                self._tick()
                parts = self._splitter.split(cases, node.gadget, most_faults)
                pending += [(node.next.get(bits, unlisted), part) for bits, part in parts.items()]
                continue
            if node == REJECT:
                rejected += cases.chances[: cases.demands].sum()
                continue
            cases.rows[:, CLASS] ^= node
            done.append((cases.rows, cases.chances))
            size += len(cases.rows)
            if size > _CASES_BETWEEN_MERGES:
                done, size = [self._merged(done)[:2]], 0
        return self._merged(done), rejected

    def _merged(self, parts: list[tuple[Ints, Doubles]]) -> Cases:
        rows, chances = map(np.concatenate, zip(*parts, strict=True))
        rows[:, TAG] &= FAULTS_MASK
        rows[:, BITS] = 0
        kept = rows[:, CLASS] != 0
        return self._splitter.merged([(rows[kept], chances[kept])])
