"""Carries a result to other measured operators, by a symmetry of the code."""

from contextlib import suppress
from dataclasses import replace

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.criteria import check_result
from synth.codes.automorphisms import Automorphism
from synth.errors import RejectedError
from synth.model.problem import Problem
from synth.model.program import Node, Program
from synth.model.result import ARGUMENTS, EASIER, Evidence, Result, task_of
from synth.model.rows import RowMatcher, match_rows
from synth.procedures.kinds import procedure_of
from synth.search.bounds.recheck import recheck


def carried_procedure(result: Result, symmetry: Automorphism, problem: Problem) -> Result:
    """The result's rows, tree or program for `problem`, checked. Its bounds are not carried yet."""
    image = replace(
        result,
        problem=problem,
        rows=match_rows(problem, map(symmetry, result.rows)),
        trees=tuple(
            {history: symmetry(row) for history, row in tree.items()} for tree in result.trees
        ),
        program=result.program and _program(result.program, result.problem, symmetry, problem),
    )
    verdict = check_result(image)
    if not verdict:
        raise AssertionError("a symmetry must keep a procedure fault tolerant")
    return procedure_of(verdict).held_against(image)[0]


def carried_evidence(evidence: Evidence, result: Result) -> Evidence:
    """An argument that gives up early may get less far in another basis."""
    if evidence.kind == EASIER:  # The symmetry may turn one error type into another.
        return replace(evidence, kind="symmetry", data={})
    if evidence.kind not in ARGUMENTS:
        return evidence
    task = task_of(result)
    [sector] = (each for each in task.sectors if each.letters == evidence.errors)
    with suppress(RejectedError):
        recheck(evidence, sector, task.may_branch)
        return evidence
    return replace(evidence, kind="symmetry")


def _program(program: Program, old: Problem, symmetry: Automorphism, new: Problem) -> Program:
    """Each old operator becomes a product of new ones, so the new values are sums of the old."""
    group, count = gf2.Span(generator.vector for generator in new.group), len(new.measure)
    products = gf2.Span(
        group.divide(symmetry(p).vector)[1] >> (len(new.group) - count) for p in old.measure
    )
    sums = [products.divide(1 << index)[1] for index in range(count)]

    def leaf(node: Node) -> Node:
        value = gf2.from_bit_string(node.logical)
        logical = "".join(str(gf2.parity(value & mask)) for mask in sums)
        return Node(correction=node.correction and symmetry(node.correction), logical=logical)

    circuits = tuple(_circuit(text, symmetry, new) for text in program.circuits)
    return Program(circuits, tuple(leaf(node) if node.logical else node for node in program.nodes))


def _circuit(text: str, symmetry: Automorphism, problem: Problem) -> str:
    """For a circuit as the search writes it. Each readout gets the sign of its new row."""
    n, matcher, rows, lines = problem.code.n, RowMatcher(problem), dict[str, int](), []
    for line in text.splitlines():
        name, *targets = line.replace("!", "").split()
        if name == "MX":
            row = matcher.signed(Pauli.from_vector(n, rows.pop(targets[0], 0)))
            line = f"MX {'!' if row.negative else ''}{targets[0]}"
        elif name in ("CX", "CY", "CZ") and int(targets[1]) < n:
            image = symmetry(Pauli.on(n, name[1], 1 << int(targets[1])))
            rows[targets[0]] = rows.get(targets[0], 0) ^ image.vector
            line = f"C{image.sparse[0]} {targets[0]} {image.sparse[1:]}"
        lines.append(line)
    return "\n".join(lines)
