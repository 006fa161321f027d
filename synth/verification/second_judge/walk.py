"""Follows every set of Stim's faults through a procedure's graph, and tests it at its leaf."""

from collections import defaultdict
from functools import cache

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.sequences.decoder import Decoding
from synth.circuits.cats import cat_faults
from synth.circuits.noise import noise_letters
from synth.model.program import Node, children_first
from synth.model.rows import syndrome_mask
from synth.procedures.procedure import Procedure
from synth.verification.second_judge.fault_sets import FaultSets, internal_sums
from synth.verification.second_judge.leaves import LeafTest, StimCase

# How many faults it takes, the bits that it flips, and the class of its error.
_Event = tuple[int, int, int]


class Walk:
    """`count` is of the cases at the leaves, and `gate_sets` of the events of cat states."""

    def __init__(self, procedure: Procedure) -> None:
        self._procedure, self._problem = procedure, procedure.problem
        self._t, self._most = (self._problem.distance - 1) // 2, self._problem.distance // 2
        self._leaves = LeafTest(self._problem)
        self.inputs, self.count, self.gate_sets = self._leaves.inputs, 0, 0
        self._masks = cache(
            lambda at: [syndrome_mask(self._problem, row) for row in procedure.gadgets[at].rows]
        )
        self.events, self.shown = cache(self._events), cache(self._shown)

    def _shown(self, gadget: int, error: int) -> int:
        return gf2.pack(gf2.parity(error & mask) for mask in self._masks(gadget))

    def _events(self, number: int) -> set[_Event]:
        problem, gadget = self._problem, self._procedure.gadgets[number]
        known = internal_sums(problem, gadget, noise_letters(problem))
        events = {(1, bits, error) for bits, error, _, _ in known}
        if self._procedure.own_gates:  # Their faults leave out those on the data just before.
            return events | {(1, b, e) for e in self.inputs if (b := self.shown(number, e))}
        by_cats = internal_sums(problem, gadget.in_gates(problem), noise_letters(problem))
        sets, sizes = FaultSets(list(set(by_cats) - set(known))), range(cat_faults(problem))
        new = {(size + 1, *each[:2]) for size in sizes for each in sets.every(size + 1)}
        self.gate_sets += len(new)
        return events | new

    def serves_every_set(self) -> bool:
        # By node, the cases for each string of outcomes. Only a table tells those strings apart.
        arriving = defaultdict[int, dict[str, set[StimCase]]](lambda: defaultdict(set))
        arriving[0][""] = self._leaves.starting_cases()
        nodes, has_table = self._procedure.nodes, self._procedure.has_table
        for index in reversed(children_first(nodes)):
            node = nodes[index]
            for history, cases in arriving.pop(index, {}).items():
                if node.circuit is None:
                    if not self._serves(node, history, cases):
                        return False
                    continue
                for bits, later in self._run(node.circuit, cases).items():
                    outcomes = gf2.bit_string(bits, len(self._masks(node.circuit)))
                    if (after := node.after(outcomes)) is not None:
                        arriving[after][history + outcomes if has_table else ""] |= later
                    elif not self._serves(Node(), history + outcomes, later):
                        return False
        return True

    def _run(self, gadget: int, cases: set[StimCase]) -> dict[int, set[StimCase]]:
        by_bits = defaultdict[int, set[StimCase]](set)
        newest = {(self.shown(gadget, case[0]), case) for case in cases}
        events = self.events(gadget)
        while newest:
            for bits, case in newest:
                by_bits[bits].add(case)
            newest = {
                (bits ^ flips, (error ^ added, count + size, internal + size, any_input))
                for bits, (error, count, internal, any_input) in newest
                if (room := (self._t if any_input else self._most) - count)
                for size, flips, added in events
                if size <= room
            }
        return by_bits

    def _serves(self, leaf: Node, outcomes: str, cases: set[StimCase]) -> bool:
        self.count += len(cases)
        decision = None
        if self._procedure.has_table:
            decision = self._procedure.decode(outcomes)
        elif not leaf.reject:
            decision = Decoding(leaf.correction or Pauli(self._problem.code.n), leaf.logical)
        return self._leaves.serves(decision, cases)
