"""Writes the search's circuits as Stim text, and its trees as programs with shared subtrees."""

from collections.abc import Sequence

from synth.gate_search.branches import GateTree, Step
from synth.gate_search.faults_kernel import CZ
from synth.gate_search.gadgets import SearchGadget
from synth.gate_search.gates import AncillaGate, ancillas_of, last_gates, measured_rows
from synth.gate_search.space import LETTERS, ErrorSpace
from synth.model.problem import Problem
from synth.model.program import Node, Program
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
    """Equal subtrees become one node. In a tree, bits that lead to no correction get no key."""
    circuits: dict[SearchGadget, tuple[int, list[int]]] = {}
    numbers: dict[object, int] = {}
    nodes: list[Node] = []

    def number_of(subtree: GateTree) -> int:
        if not isinstance(subtree, Step):
            key: object = subtree
        else:
            children = {
                bits: number_of(child)
                for bits, child in subtree.next.items()
                if child != 0 or not branches
            }
            key = subtree.gadget, frozenset(children.items())
        if key not in numbers:
            numbers[key] = len(nodes)
            if isinstance(subtree, Step):
                nodes.append(step(subtree.gadget, children))
            else:
                nodes.append(Node(correction=space.error(subtree)))
        return numbers[key]

    def step(gadget: SearchGadget, children: dict[int, int]) -> Node:
        if gadget not in circuits:
            circuits[gadget] = len(circuits), _readout_order(gadget.gates)
        circuit, order = circuits[gadget]
        keys = ("".join(str((bits >> ancilla) & 1) for ancilla in order) for bits in children)
        return Node(circuit, dict(sorted(zip(keys, children.values(), strict=True))))

    last = number_of(tree)  # the root is numbered last, and a program starts at node 0
    turned = (
        Node(node.circuit, {bits: last - to for bits, to in node.next.items()}, node.correction)
        for node in reversed(nodes)
    )
    problem = space.sector.problem
    return Program(tuple(stim_text(problem, gadget.gates) for gadget in circuits), tuple(turned))


def stored_bytes(program: Program) -> int:
    """At most what a result file takes for it."""
    digits = len(str(len(program.circuits))), len(str(len(program.nodes)))
    size = sum(len(text) + text.count("\n") + 4 for text in program.circuits)
    for node in program.nodes:
        edges = sum(len(bits) + digits[1] + 4 for bits in node.next)
        size += node.correction.n + 4 if node.correction else digits[0] + edges + 7
    return size
