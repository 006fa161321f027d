"""Checks a result again, whichever kind of procedure it holds."""

from synth.check.tree import TreeVerdict, check_trees
from synth.check.verdict import Verdict, check
from synth.model.result import Result


def check_result(result: Result) -> Verdict | TreeVerdict:
    if result.adaptive:
        return check_trees(result.problem, result.trees)
    return check(result.problem, result.rows)
