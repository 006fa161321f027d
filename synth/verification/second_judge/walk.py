"""Judges a procedure at gate level again, with the faults that Stim finds in its circuits."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.programs.verdict import ProgramVerdict
from synth.check.sequences.decoder import Decoding
from synth.circuits.light_errors import sector_letters
from synth.circuits.noise import Noise
from synth.circuits.stim_faults import StimReader, gate_faults, syndrome_mask
from synth.model.counterexample import Counterexample
from synth.model.program import Node, children_first
from synth.verification.second_judge.fault_sets import FaultSets
from synth.verification.second_judge.leaves import LeafTest
from synth.verification.second_judge.table import Opinion, TableTest, no_correction_serves

_RATE = 0.01  # Any rate gives the same list of faults.

# An error's class, its faults, how many are internal, and whether the input was arbitrary.
_Case = tuple[int, int, int, bool]


def judge_program(verdict: ProgramVerdict) -> Opinion:
    """A program with nodes is judged anew. For a lone circuit, Stim tests the checker's answer."""
    judge = _ProgramJudge(verdict)
    if verdict.program.nodes:
        passes = judge.serves_every_set()
        return Opinion(passes == verdict.fault_tolerant, judge.count)
    if verdict.counterexample:
        return Opinion(judge.is_clash(verdict.counterexample), len(verdict.counterexample.cases))
    inputs = [(judge.shown(0, error), error, 0, 0) for error in judge.inputs]
    internal = [(bits, error, 0, 1) for bits, error in judge.faults(0)]
    test = TableTest(verdict)
    agrees = test.holds(FaultSets(inputs + internal), 0, verdict.problem.distance // 2)
    return Opinion(agrees, test.count, test.exhaustive)


class _ProgramJudge:
    def __init__(self, verdict: ProgramVerdict) -> None:
        self._verdict, self._problem, self.count = verdict, verdict.problem, 0
        problem = verdict.problem
        self._t, self._most = (problem.distance - 1) // 2, problem.distance // 2
        self._leaves = LeafTest(problem)
        self.inputs = self._leaves.inputs
        self._class_of = StimReader(problem).class_of
        self._syndrome_mask = (1 << len(problem.group)) - 1
        self._masks = [[syndrome_mask(problem, row) for row in g.rows] for g in verdict.gadgets]
        self.faults, self.shown = cache(self._faults), cache(self._shown)

    def _shown(self, circuit: int, error: int) -> int:
        return gf2.pack(gf2.parity(error & mask) for mask in self._masks[circuit])

    def _faults(self, circuit: int) -> set[tuple[int, int]]:
        """Return the bits and the error of each fault, with those on the data just before."""
        found = gate_faults(self._problem, self._verdict.gadgets[circuit], Noise(_RATE))
        before = {(self.shown(circuit, error), error) for error in self.inputs}
        return {(fault.outcomes, fault.error) for fault in found} | {f for f in before if f[0]}

    def serves_every_set(self) -> bool:
        nodes, arriving = self._verdict.program.nodes, defaultdict[int, set[_Case]](set)
        arriving[0] = {(*case, False) for case in self._leaves.starting_cases()}
        if self._problem.concatenation:
            syndromes = gf2.independent(error & self._syndrome_mask for error in self.inputs)
            arriving[0] |= {(syndrome, 0, 0, True) for syndrome in gf2.elements(syndromes)}
        for index in reversed(children_first(nodes)):
            node, cases = nodes[index], arriving.pop(index, set())
            if node.circuit is None:
                if not self._serves(node, cases):
                    return False
                continue
            width = len(self._masks[node.circuit])
            for bits, later in self._run(node.circuit, cases).items():
                after = node.after(gf2.bit_string(bits, width))
                if after is not None:
                    arriving[after] |= later
                elif not self._serves(Node(), later):
                    return False
        return True

    def _run(self, circuit: int, cases: set[_Case]) -> dict[int, set[_Case]]:
        by_bits = defaultdict[int, set[_Case]](set)
        newest = {(self.shown(circuit, case[0]), case) for case in cases}
        while newest:
            for bits, case in newest:
                by_bits[bits].add(case)
            newest = {
                (bits ^ flips, (error ^ added, count + 1, internal + 1, any_input))
                for bits, (error, count, internal, any_input) in newest
                if count < (self._t if any_input else self._most)
                for flips, added in self.faults(circuit)
            }
        return by_bits

    def _serves(self, leaf: Node, cases: set[_Case]) -> bool:
        self.count += len(cases)
        nothing = Pauli(self._problem.code.n)
        decision = None if leaf.reject else Decoding(leaf.correction or nothing, leaf.logical)
        exact = [case[:3] for case in cases if not case[3]]
        return self._leaves.serves(decision, exact) and all(
            decision and self._leaves.brings_back(decision, error, internal)
            for error, _, internal, any_input in cases
            if any_input
        )

    def is_clash(self, failure: Counterexample) -> bool:
        """Return whether Stim's faults can give each case, and no one correction serves them."""
        stated, demands = gf2.from_bit_string(failure.outcomes), []
        for case in failure.cases:
            inputs = [self._class_of(fault.error) for fault in case.faults if not fault.internal]
            arrived, error = _total(inputs), self._class_of(case.error)
            value = StimReader(self._problem).of_value(gf2.from_bit_string(case.logical))
            if not self._can_give(
                stated ^ self.shown(0, arrived ^ value), error ^ arrived, case.allowed_weight
            ):
                return False
            demands.append((case.any_input, case.allowed_weight, error))
        if failure.reason == "logical":
            return len({case.logical for case in failure.cases}) > 1
        return no_correction_serves(self._problem, demands, sector_letters(self._problem))

    def _can_give(self, bits: int, error: int, faults: int) -> bool:
        if faults <= 1:
            return not (bits or error) or (faults == 1 and (bits, error) in self.faults(0))
        return any(self._can_give(bits ^ b, error ^ e, faults - 1) for b, e in self.faults(0))


def _total(classes: Sequence[int]) -> int:
    return gf2.combine(classes, (1 << len(classes)) - 1)
