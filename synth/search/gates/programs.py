"""Writes the search's circuits as Stim text, and its trees as programs with shared subtrees."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from synth.algebra import gf2
from synth.model.problem import Problem
from synth.model.program import OTHERWISE, Node, Program
from synth.model.rows import RowMatcher
from synth.search.gates.branches import GateTree, Step
from synth.search.gates.cases_kernel import REJECT
from synth.search.gates.gadgets import GadgetLibrary, SearchGadget
from synth.search.gates.gates import AncillaGate, last_gates, layered, measured_rows
from synth.search.gates.space import ErrorSpace

# What a result file takes beside each one's text and numbers.
_BYTES_OF_A_STRING, _BYTES_OF_A_STEP, _BYTES_OF_A_LEAF_WITH_A_VALUE = 4, 7, 34


def _readout_order(gates: Sequence[AncillaGate]) -> list[int]:
    last = last_gates(gates)
    return sorted(last, key=lambda ancilla: (last[ancilla], ancilla))


@lru_cache(1 << 14)
def stim_text(problem: Problem, gates: tuple[AncillaGate, ...], ancillas: int) -> str:
    """A detector follows each readout, which is inverted where the row's sign is negative."""
    n, matcher, lines = problem.code.n, RowMatcher(problem), []
    rows, in_turn = measured_rows(n, gates), iter(_readout_order(gates))
    for step in layered(n, gates, ancillas).operations:
        if step.name == "MX":
            inverted = "!" if matcher.signed(rows[next(in_turn)]).negative else ""
            lines += [f"MX {inverted}{step.targets[0]}", "DETECTOR rec[-1]"]
        else:
            lines.append(str(step))
    return "\n".join(lines)


def as_program(library: GadgetLibrary, tree: GateTree, branches: bool) -> Program:
    """Equal subtrees become one node."""
    space = library.space
    circuits: dict[SearchGadget, tuple[int, list[int]]] = {}
    numbers: dict[object, int] = {}
    nodes: list[Node] = []

    def number_of(subtree: GateTree) -> int:
        if not isinstance(subtree, Step):
            if subtree not in numbers:
                numbers[subtree] = len(nodes)
                nodes.append(_leaf(space, subtree))
            return numbers[subtree]
        if subtree.gadget not in circuits:
            circuits[subtree.gadget] = len(circuits), _readout_order(subtree.gadget.gates)
        circuit, order = circuits[subtree.gadget]
        children = _keyed(space, subtree, order, branches)
        after = {bits: number_of(children[bits]) for bits in sorted(children)}
        key = circuit, tuple(after.items())
        if key not in numbers:
            numbers[key] = len(nodes)
            nodes.append(Node(circuit, after))
        return numbers[key]

    last = number_of(tree)  # The root is numbered last, and a program starts at node 0.
    turned = (
        replace(node, next={bits: last - to for bits, to in node.next.items()})
        for node in reversed(nodes)
    )
    texts = (stim_text(space.sector.problem, each.gates, library.ancillas) for each in circuits)
    return Program(tuple(texts), tuple(turned))


def _leaf(space: ErrorSpace, leaf: int) -> Node:
    if leaf == REJECT:
        return Node(reject=True)
    correction, logical = space.decision(leaf)
    return Node(correction=correction, logical=logical)


def _keyed(space: ErrorSpace, step: Step, order: list[int], branches: bool) -> dict[str, GateTree]:
    """The children by their keys. One key may stand for all the bits that do the usual thing."""
    children = {
        "".join(str(gf2.bit(bits, ancilla)) for ancilla in order): child
        for bits, child in step.next.items()
    }
    if space.t < space.most:
        kept = {bits: child for bits, child in children.items() if child != REJECT}
        return kept if len(kept) == 1 << len(order) else kept | {OTHERWISE: REJECT}
    if not branches:
        return children
    if not space.values:
        return {bits: child for bits, child in children.items() if child != 0}
    # A measurement has to give a value even on bits that take still more faults.
    if len(children) < 1 << len(order):
        children[OTHERWISE] = children[min(children)]
    return children


def stored_bytes(program: Program) -> int:
    """At most what a result file takes for it."""
    circuit_digits, node_digits = len(str(len(program.circuits))), len(str(len(program.nodes)))
    size = sum(len(text) + text.count("\n") + _BYTES_OF_A_STRING for text in program.circuits)
    for node in program.nodes:
        if node.correction:
            size += node.correction.n
            size += _BYTES_OF_A_LEAF_WITH_A_VALUE if node.logical else _BYTES_OF_A_STRING
        else:
            size += circuit_digits + _BYTES_OF_A_STEP
            size += sum(len(bits) + node_digits + _BYTES_OF_A_STRING for bits in node.next)
    return size
