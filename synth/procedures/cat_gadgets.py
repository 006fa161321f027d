"""Puts a sequence or a tree to the checker again, from the gates of its cat states."""

from dataclasses import replace
from functools import cache

from synth.algebra.pauli import Pauli
from synth.check.criteria import AnyVerdict
from synth.check.gadgets.from_gates import gadget_from_gates
from synth.check.gadgets.gadget import Gadget, in_sequence, retried
from synth.check.programs.verdict import counterexample_for, require_gates
from synth.check.sequences.verdict import Verdict
from synth.check.trees.verdict import TreeVerdict
from synth.circuits.cats import cat_faults, cat_lines, cat_state
from synth.errors import InputError
from synth.model.problem import Problem
from synth.procedures.kinds import procedure_of


def check_cat_states(verdict: AnyVerdict) -> AnyVerdict:
    """The verdict with every row measured by its cat state, and a fault after any of those gates.

    A cat state is prepared again until its checks accept it. A tree keeps its corrections, and a
    sequence passes if any decoder serves it. A verdict that failed, or is on gates of its own,
    comes back as it is.

    >>> from synth import Problem, check_result, construct, load_code
    >>> verdict = check_result(construct("hamming", Problem(load_code("steane"))))
    >>> check_cat_states(verdict).fault_tolerant
    True
    """
    problem, procedure = verdict.problem, procedure_of(verdict)
    require_gates(problem)
    if verdict.counterexample or procedure.own_gates:
        return verdict
    gadget_for = cache(lambda row: cat_gadget(problem, row))
    if isinstance(verdict, Verdict):
        if procedure.model_note:
            raise InputError("rows with a measurement model have no cat states")
        whole = in_sequence([gadget_for(row) for row in verdict.rows])
        return replace(verdict, counterexample=counterexample_for(problem, [whole], ()))
    assert isinstance(verdict, TreeVerdict)
    if len(verdict.walks) > 1:
        raise InputError("the check of cat states takes one decision tree, and this has two")
    gadgets = [gadget_for(*gadget.rows) for gadget in procedure.gadgets]
    failure = counterexample_for(problem, gadgets, procedure.nodes)
    return replace(verdict, walks=(replace(verdict.walks[0], counterexample=failure),))


def cat_gadget(problem: Problem, row: Pauli) -> Gadget:
    """Its one bit is the row's outcome, and its faults are those that the checks accept."""
    cat = cat_state(row.weight, cat_faults(problem))
    preparation, use = cat_lines(cat, row)
    lines = preparation + use
    lines += [f"DETECTOR rec[-{cat.weight + back + 1}]" for back in range(cat.checks)]
    return retried(gadget_from_gates(problem, "\n".join(lines)), 1, problem.distance // 2)
