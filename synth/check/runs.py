"""Runs a program under every set of faults, and finds the first set that it does not serve.

An error on a qubit that a gadget leaves alone may as well come later, and after the last gadget it
adds as much allowance as weight. So a gadget's faults are its own, and the errors just before it on
the qubits that it touches. `runs_kernel.py` does the same in compiled code.
"""

from collections.abc import Sequence
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.error_weights import Demand, ErrorWeights
from synth.gadgets.gadget import Gadget
from synth.model.check_progress import report_progress
from synth.model.program import OTHERWISE, Node
from synth.model.sector import Sector

STOP = -1  # in place of a node: the program corrects nothing


class RunFault(NamedTuple):
    bits: int
    signature: int
    source: int | Pauli  # a place among the gadget's faults, or an error just before it


class Run(NamedTuple):
    """A set of faults, each as its step and its place in that step's list. Inputs have step -1."""

    faults: tuple[tuple[int, int], ...]
    any_input: int | None = None  # for concatenation, the syndrome of an arbitrary input


class ProgramRunner:
    """A program's gadgets and nodes as integers."""

    def __init__(self, sector: Sector, gadgets: Sequence[Gadget], nodes: Sequence[Node]) -> None:
        self.sector, self.weights, self.nodes = sector, ErrorWeights(sector), nodes
        span = gf2.Span(stabilizer.vector for stabilizer in sector.stabilizers)
        self.masks = [[span.divide(row.vector)[1] for row in each.rows] for each in gadgets]
        pairs = zip(self.weights.errors, self.weights.signatures, strict=True)
        self.inputs = [RunFault(0, signature, error) for error, signature in pairs]
        self.faults = [self._faults_of(*pair) for pair in zip(gadgets, self.masks, strict=True)]
        self.edges = [
            {gf2.from_bit_string(bits): to for bits, to in node.next.items() if bits != OTHERWISE}
            for node in nodes
        ]
        self.otherwise = [node.next.get(OTHERWISE, STOP) for node in nodes]
        self.corrections = [self.weights.signature_of(n.correction or Pauli(0)) for n in nodes]

    def _faults_of(self, gadget: Gadget, masks: list[int]) -> list[RunFault]:
        own = [
            RunFault(fault.bits, self.weights.signature_of(fault.error), place)
            for place, fault in enumerate(gadget.faults)
        ]
        before = [fault._replace(bits=shown(masks, fault.signature)) for fault in self.inputs]
        distinct: dict[tuple[int, int], RunFault] = {}
        for fault in own + [fault for fault in before if fault.bits]:
            distinct.setdefault((fault.bits, fault.signature), fault)
        distinct.pop((0, 0), None)
        return list(distinct.values())

    def circuit_at(self, node: int) -> int | None:
        return None if node == STOP else self.nodes[node].circuit

    def after(self, node: int, bits: int) -> int:
        return self.edges[node].get(bits, self.otherwise[node])

    def first_failure(self, size: int, any_inputs: range | None, title: str) -> Run | None:
        """Among the sets of `size` faults. With `any_inputs`, internal ones on those syndromes."""
        for syndrome in any_inputs or ():
            report_progress(title, syndrome / len(any_inputs or ()))
            if (faults := self._enter(0, 0, syndrome, (), size, True)) is not None:
                return Run(faults, syndrome)
        if any_inputs:
            return None
        faults = self._with_inputs(0, (), size, title)
        return None if faults is None else Run(faults)

    def _with_inputs(
        self, signature: int, chosen: "_Faults", size: int, title: str
    ) -> "_Faults | None":
        report_progress(title, chosen[0][1] / len(self.inputs) if chosen else 0)
        if len(chosen) < size:
            for place in range(chosen[-1][1] + 1 if chosen else 0, len(self.inputs)):
                more = signature ^ self.inputs[place].signature
                if failure := self._with_inputs(more, (*chosen, (-1, place)), size, title):
                    return failure
        return self._enter(0, 0, signature, chosen, size, False)

    def _enter(
        self, node: int, step: int, signature: int, chosen: "_Faults", size: int, any_input: bool,
        bits: int | None = None, first: int = 0,
    ) -> "_Faults | None":  # fmt: skip
        """With `bits`, it goes on inside the node's gadget, from the fault at place `first`."""
        while (circuit := self.circuit_at(node)) is not None:
            if bits is None:
                bits, first = shown(self.masks[circuit], signature), 0
            faults = self.faults[circuit]
            for place in range(first, len(faults)) if len(chosen) < size else ():
                fault, more = faults[place], (*chosen, (step, place))
                state = signature ^ fault.signature, more, size, any_input, bits ^ fault.bits
                if failure := self._enter(node, step, *state, place + 1):
                    return failure
            node, step, bits = self.after(node, bits), step + 1, None
        if len(chosen) < size or self._serves(node, signature, chosen, any_input):
            return None
        return chosen

    def _serves(self, leaf: int, signature: int, chosen: "_Faults", any_input: bool) -> bool:
        if leaf != STOP and self.nodes[leaf].reject:
            return len(chosen) > self.sector.t
        internal = sum(step >= 0 for step, _ in chosen)
        correction = 0 if leaf == STOP else self.corrections[leaf]
        return self.weights.serves(correction, Demand(internal, any_input, signature, 0, ()))


_Faults = tuple[tuple[int, int], ...]


def shown(masks: Sequence[int], signature: int) -> int:
    """The bits that an incoming error gives, where each row is a mask on its syndrome."""
    bits = 0
    for place, mask in enumerate(masks):
        bits |= ((mask & signature).bit_count() & 1) << place
    return bits
