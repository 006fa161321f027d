"""Runs a program under every set of faults, and finds the first set that it does not serve.

An error on a qubit that a gadget leaves alone may as well come later, and after the last gadget it
adds as much allowance as weight. So a gadget's faults are its own, and the errors just before it on
the qubits that it touches. `runs_kernel.py` does the same in compiled code.
"""

from collections.abc import Sequence
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.case_words import CaseWords, shown
from synth.check.error_weights import Demand
from synth.check.gadgets.gadget import Gadget
from synth.model.check_progress import paced, report_progress
from synth.model.program import OTHERWISE, Node
from synth.model.sector import Sector

STOP = -1  # in place of a node: the program corrects nothing


class RunFault(NamedTuple):
    bits: int
    word: int
    source: int | Pauli  # a place among the gadget's faults, or an error just before it


class Run(NamedTuple):
    """A set of faults, each as its step and its place in that step's list. Inputs have step -1."""

    faults: tuple[tuple[int, int], ...]
    start: int  # the word of the logical value, or the syndrome of an arbitrary input


_Faults = tuple[tuple[int, int], ...]


class _Position(NamedTuple):
    """Before a node's gadget, or inside it, with its bits so far and the next fault to try."""

    node: int
    step: int
    bits: int | None = None
    next_fault: int = 0


class ProgramRunner:
    """A program's gadgets and nodes as integers."""

    def __init__(self, sector: Sector, gadgets: Sequence[Gadget], nodes: Sequence[Node]) -> None:
        self.sector, self.words, self.nodes = sector, CaseWords(sector), nodes
        self.weights = self.words.weights
        self.masks = [[self.words.mask_of(row) for row in each.rows] for each in gadgets]
        pairs = zip(self.weights.errors, self.words.singles, strict=True)
        self.inputs = [RunFault(0, word, error) for error, word in pairs]
        self.faults = [self._faults_of(*pair) for pair in zip(gadgets, self.masks, strict=True)]
        self.edges = [
            {gf2.from_bit_string(bits): to for bits, to in node.next.items() if bits != OTHERWISE}
            for node in paced(nodes, "laying out the nodes")
        ]
        self.otherwise = [node.next.get(OTHERWISE, STOP) for node in nodes]
        self.corrections = [self._word_of(node) for node in paced(nodes, "laying out the leaves")]
        self._progress = "", 0.0  # which a walk reports again, since a branch may be very long

    def _word_of(self, leaf: Node) -> int:
        value = self.words.of_value(gf2.from_bit_string(leaf.logical))
        return value ^ (self.words.of_error(leaf.correction) if leaf.correction else 0)

    def _faults_of(self, gadget: Gadget, masks: list[int]) -> list[RunFault]:
        own = [
            RunFault(fault.bits, self.words.of_error(fault.error), place)
            for place, fault in enumerate(gadget.faults)
        ]
        before = [fault._replace(bits=shown(masks, fault.word)) for fault in self.inputs]
        distinct: dict[tuple[int, int], RunFault] = {}
        for fault in own + [fault for fault in before if fault.bits]:
            distinct.setdefault((fault.bits, fault.word), fault)
        distinct.pop((0, 0), None)
        return list(distinct.values())

    def circuit_at(self, node: int) -> int | None:
        return None if node == STOP else self.nodes[node].circuit

    def after(self, node: int, bits: int) -> int:
        return self.edges[node].get(bits, self.otherwise[node])

    def first_failure(self, size: int, any_input: bool, title: str) -> Run | None:
        """Among the sets of `size` faults. With `any_input`, internal ones on every syndrome."""
        starts = self.starts(any_input)
        for place, start in enumerate(starts):
            if any_input:
                self._progress = title, place / len(starts)
                report_progress(*self._progress)
                faults = self._walk(_Position(0, 0), start, (), size, True)
            else:
                faults = self._with_inputs(start, (), size, title)
            if faults is not None:
                return Run(faults, start)
        return None

    def starts(self, any_input: bool) -> Sequence[int]:
        return range(1 << len(self.sector.stabilizers)) if any_input else self.words.values

    def _with_inputs(self, word: int, chosen: _Faults, size: int, title: str) -> _Faults | None:
        self._progress = title, chosen[0][1] / len(self.inputs) if chosen else 0
        report_progress(*self._progress)
        if len(chosen) < size:
            for place in range(chosen[-1][1] + 1 if chosen else 0, len(self.inputs)):
                more = word ^ self.inputs[place].word
                if failure := self._with_inputs(more, (*chosen, (-1, place)), size, title):
                    return failure
        return self._walk(_Position(0, 0), word, chosen, size, False)

    def _walk(
        self, position: _Position, word: int, chosen: _Faults, size: int, any_input: bool
    ) -> _Faults | None:
        """Runs on to a leaf, and tries each further fault on the way until there are `size`."""
        node, step, bits, first = position
        while (circuit := self.circuit_at(node)) is not None:
            if bits is None:
                bits, first = shown(self.masks[circuit], word), 0
            if len(chosen) < size:
                report_progress(*self._progress)
                for place, fault in enumerate(self.faults[circuit][first:], first):
                    more = (*chosen, (step, place))
                    inside = _Position(node, step, bits ^ fault.bits, place + 1)
                    if failure := self._walk(inside, word ^ fault.word, more, size, any_input):
                        return failure
            node, step, bits = self.after(node, bits), step + 1, None
        if len(chosen) < size or self._serves(node, word, chosen, any_input):
            return None
        return chosen

    def _serves(self, leaf: int, word: int, chosen: _Faults, any_input: bool) -> bool:
        if leaf != STOP and self.nodes[leaf].reject:
            return len(chosen) > self.sector.t
        if leaf == STOP and self.sector.logicals:
            return False
        internal = sum(step >= 0 for step, _ in chosen)
        left = word ^ (0 if leaf == STOP else self.corrections[leaf])
        demand = Demand(internal, any_input, self.words.signature(left), 0, ())
        return not self.words.value(left) and self.weights.serves(0, demand)
