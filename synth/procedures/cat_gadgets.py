"""Puts a sequence or a tree to the checker again, from the gates of its cat states."""

from dataclasses import replace
from functools import cache

from synth.algebra.pauli import Pauli
from synth.check.gadgets.from_gates import gadget_from_gates
from synth.check.gadgets.gadget import Gadget, in_sequence, retried
from synth.check.programs.verdict import counterexample_for, require_gates
from synth.check.sequences.verdict import Verdict
from synth.check.trees.verdict import CheckedTree, TreeVerdict
from synth.circuits.cats import cat_for, cat_lines
from synth.errors import InputError
from synth.model.problem import Problem
from synth.model.program import OTHERWISE, Node


def check_cat_states(verdict: Verdict | TreeVerdict) -> Verdict | TreeVerdict:
    """The verdict with every row measured by its cat state, and a fault after any of those gates.

    A cat state is prepared again until its checks accept it. A tree keeps its corrections, and a
    sequence passes if any decoder serves it. A verdict that failed comes back as it is.

    >>> from synth import Problem, check_result, construct, load_code
    >>> verdict = check_result(construct("hamming", Problem(load_code("steane"))))
    >>> check_cat_states(verdict).fault_tolerant
    True
    """
    problem = verdict.problem
    require_gates(problem)
    if verdict.counterexample:
        return verdict
    gadget_for = cache(lambda row: cat_gadget(problem, row))
    if isinstance(verdict, Verdict):
        if verdict.circuit:
            raise InputError("rows with a measurement model have no cat states")
        whole = in_sequence([gadget_for(row) for row in verdict.rows])
        return replace(verdict, counterexample=counterexample_for(problem, [whole], ()))
    if len(verdict.walks) > 1:
        raise InputError("the check of cat states takes one decision tree, and this has two")
    [walk] = verdict.walks
    circuits = {row: number for number, row in enumerate(dict.fromkeys(walk.tree.values()))}
    failure = counterexample_for(problem, list(map(gadget_for, circuits)), _nodes(walk, circuits))
    return replace(verdict, walks=(replace(walk, counterexample=failure),))


def cat_gadget(problem: Problem, row: Pauli) -> Gadget:
    """Its one bit is the row's outcome, and its faults are those that the checks accept."""
    cat = cat_for(problem, row)
    preparation, use = cat_lines(cat, row)
    lines = preparation + use
    lines += [f"DETECTOR rec[-{cat.weight + back + 1}]" for back in range(cat.checks)]
    return retried(gadget_from_gates(problem, "\n".join(lines)), 1, problem.distance // 2)


def _nodes(walk: CheckedTree, circuits: dict[Pauli, int]) -> list[Node]:
    histories = sorted({*walk.tree, *walk.corrections}, key=len)
    number = {history: place for place, history in enumerate(histories)}
    nodes = []
    for history in histories:
        if history in walk.tree:
            after = {bit: number[history + bit] for bit in "01" if history + bit in number}
            nodes.append(Node(circuits[walk.tree[history]], after | {OTHERWISE: len(histories)}))
        else:
            nodes.append(Node(correction=walk.corrections[history], logical=walk.values[history]))
    return [*nodes, Node(reject=True)]
