"""Writes the search's circuits as Stim text, and its trees as programs with shared subtrees."""

from collections.abc import Sequence
from dataclasses import replace

from synth.algebra import gf2
from synth.gate_search.branches import GateTree, Step
from synth.gate_search.cases_kernel import REJECT
from synth.gate_search.faults_kernel import CZ
from synth.gate_search.gadgets import SearchGadget
from synth.gate_search.gates import AncillaGate, ancillas_of, last_gates, measured_rows
from synth.gate_search.space import LETTERS, ErrorSpace
from synth.model.problem import Problem
from synth.model.program import OTHERWISE, Node, Program
from synth.model.rows import RowMatcher


def _readout_order(gates: Sequence[AncillaGate]) -> list[int]:
    last = last_gates(gates)
    return sorted(last, key=lambda ancilla: (last[ancilla], ancilla))


def stim_text(problem: Problem, gates: Sequence[AncillaGate]) -> str:
    """Each ancilla is reset just before its first gate, and read and freed just after its last."""
    n, matcher, last = problem.code.n, RowMatcher(problem), last_gates(gates)
    rows, qubit_of, lines = measured_rows(n, gates), dict[int, int](), []
    for at, gate in enumerate(gates):
        ancilla, target, letter = gate
        for new in (each for each in ancillas_of(gate) if each not in qubit_of):
            qubit_of[new] = min(set(range(n, n + len(qubit_of) + 1)) - set(qubit_of.values()))
            lines.append(f"RX {qubit_of[new]}")
        if letter == CZ:
            lines.append(f"CZ {qubit_of[ancilla]} {qubit_of[target]}")
        else:
            lines.append(f"C{LETTERS[letter]} {qubit_of[ancilla]} {target}")
        for done in sorted(each for each in ancillas_of(gate) if last[each] == at):
            inverted = "!" if matcher.signed(rows[done]).negative else ""
            lines += [f"MX {inverted}{qubit_of.pop(done)}", "DETECTOR rec[-1]"]
    return "\n".join(lines)


def as_program(space: ErrorSpace, tree: GateTree, branches: bool) -> Program:
    """Equal subtrees become one node."""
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
    problem = space.sector.problem
    return Program(tuple(stim_text(problem, gadget.gates) for gadget in circuits), tuple(turned))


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
    digits = len(str(len(program.circuits))), len(str(len(program.nodes)))
    size = sum(len(text) + text.count("\n") + 4 for text in program.circuits)
    for node in program.nodes:
        edges = sum(len(bits) + digits[1] + 4 for bits in node.next)
        size += (
            node.correction.n + (34 if node.logical else 4)
            if node.correction
            else digits[0] + edges + 7
        )
    return size
