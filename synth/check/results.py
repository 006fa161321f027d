"""Checks a result again, whichever kind of procedure it holds."""

from synth.check.tree import TreeVerdict, check_trees
from synth.check.verdict import Verdict, check
from synth.model.result import Result


def check_result(result: Result) -> Verdict | TreeVerdict:
    """Put a result's rows, or its trees, to the checker. `audit` checks its other claims too.

    >>> from synth import Problem, construct, load_code
    >>> check_result(construct("shor", Problem(load_code("steane")))).fault_tolerant
    True
    """
    if result.adaptive:
        return check_trees(result.problem, result.trees)
    return check(result.problem, result.rows, result.circuit)
