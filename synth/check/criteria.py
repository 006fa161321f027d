"""Checks a result again by its criterion, whichever kind of procedure it holds."""

from collections.abc import Callable

from synth.check.histories.round_verdict import RoundVerdict, check_round
from synth.check.programs.verdict import ProgramVerdict, check_strictly, require_data_back
from synth.check.sequences.verdict import Verdict, check
from synth.check.trees.verdict import TreeVerdict, check_trees
from synth.errors import InputError
from synth.model.result import Result, task_of
from synth.model.task import Criterion

AnyVerdict = Verdict | TreeVerdict | ProgramVerdict | RoundVerdict


def check_result(result: Result) -> AnyVerdict:
    """Put a result's rows, trees or program to the checker. `audit` checks its other claims too.

    >>> from synth import Problem, construct, load_code
    >>> check_result(construct("shor", Problem(load_code("steane")))).fault_tolerant
    True
    """
    return CRITERIA[task_of(result).criterion](result)


def _cycle_alone(result: Result) -> AnyVerdict:
    if result.program:
        verdict = check_strictly(result.problem, result.program)
        require_data_back(verdict.first_gadget)
        return verdict
    if result.adaptive:
        return check_trees(result.problem, result.trees)
    return check(result.problem, result.rows, result.circuit)


def _whole_history(result: Result) -> AnyVerdict:
    if result.program is None or result.period is None:
        raise InputError("the result holds no round with its period")
    return check_round(result.problem, result.program, result.period)


CRITERIA: dict[Criterion, Callable[[Result], AnyVerdict]] = {
    "cycle": _cycle_alone,
    "circuit distance": _whole_history,
}
