"""The logical error rate of a tree over many cycles, at leading order."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from synth.gate_search.branches import GateTree, Step
from synth.gate_search.cases import Cases, CaseSplitter
from synth.gate_search.cases_kernel import ANY_INPUT, FAULTS_MASK, TAG, count_failures
from synth.gate_search.faults_kernel import BITS, CLASS
from synth.gate_search.gadgets import GadgetLibrary
from synth.kernels.jit import Doubles, Ints

_QUIET_CYCLES = 2  # in which the tree may still mend what t+1 faults have left
_CASES_BETWEEN_MERGES = 2_000_000


class LeadingRate(NamedTuple):
    rate: float
    left_over: Cases  # the errors that a cycle leaves, and that do not end in a failure


class RateCalculator:
    """A cycle fails if t+1 faults, in it and in those before, leave an error that does harm.

    The later cycles take that error with no further fault, and then a perfect decoder does.
    """

    def __init__(self, library: GadgetLibrary, tick: Callable[[], None]) -> None:
        self._tables, self._t, self._tick = library.tables, library.space.t, tick
        self._splitter = CaseSplitter(library.space)

    def __call__(self, tree: GateTree) -> LeadingRate:
        splitter, t = self._splitter, self._t
        light = None
        for order in range(1, t + 1):  # each cycle settles what one more fault leaves
            light = self._cycle(tree, self._inputs(light), order).only_demands()
        left = self._cycle(tree, self._inputs(light), t + 1)
        heavy = Cases(left.rows[left.demands :], left.chances[left.demands :], 0)
        later = heavy
        for _ in range(_QUIET_CYCLES):
            later = self._cycle(tree, later, 0)
        rate = count_failures(
            later.rows, later.chances, self._tables, np.empty(len(later.rows), bool)
        )
        fails = np.empty(len(left.rows), bool)
        count_failures(left.rows, left.chances, self._tables, fails)
        return LeadingRate(rate, splitter.merged([(left.rows[~fails], left.chances[~fails])]))

    def _inputs(self, left_over: Cases | None) -> Cases:
        cases = self._splitter.inputs(left_over)
        real = (cases.chances > 0) & (cases.rows[:, TAG] & ANY_INPUT == 0)
        if left_over is None:
            real &= cases.rows[:, CLASS] == 0
        return self._splitter.merged([(cases.rows[real], cases.chances[real])])

    def _cycle(self, tree: GateTree, inputs: Cases, most_faults: int) -> Cases:
        """The errors after the correction, with the number of their faults as their tag."""
        done: list[tuple[Ints, Doubles]] = [(inputs.rows[:0], inputs.chances[:0])]
        pending, size = [(tree, inputs)], 0
        while pending:
            node, cases = pending.pop()
            if isinstance(node, Step):
                self._tick()
                parts = self._splitter.split(cases, node.gadget, most_faults)
                pending += [(node.next.get(bits, 0), part) for bits, part in parts.items()]
                continue
            cases.rows[:, CLASS] ^= node
            done.append((cases.rows, cases.chances))
            size += len(cases.rows)
            if size > _CASES_BETWEEN_MERGES:
                done, size = [self._merged(done)[:2]], 0
        return self._merged(done)

    def _merged(self, parts: list[tuple[Ints, Doubles]]) -> Cases:
        rows, chances = map(np.concatenate, zip(*parts, strict=True))
        rows[:, TAG] &= FAULTS_MASK
        rows[:, BITS] = 0
        kept = rows[:, CLASS] != 0
        return self._splitter.merged([(rows[kept], chances[kept])])
