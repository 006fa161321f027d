"""The second judge's entry point."""

from synth.check.criteria import AnyVerdict
from synth.errors import InputError
from synth.procedures.kinds import procedure_of
from synth.verification.second_judge.clash import is_clash
from synth.verification.second_judge.table import Opinion, confirm_circuit, confirm_rows
from synth.verification.second_judge.walk import Walk


def second_opinion(verdict: AnyVerdict) -> Opinion:
    """Have Stim judge a verdict again, as `check --stim` does.

    The answer says whether it `agrees`, on how many `fault_sets` and further `gate_sets`, and if
    those were `exhaustive`.

    >>> from synth import Problem, check, load_code
    >>> second_opinion(check(Problem(load_code("repetition:3"), errors="x"), ["ZZI", "IZZ"])).agrees
    True
    """
    procedure = procedure_of(verdict)
    failure = procedure.clash
    procedure.require("second judge")
    if verdict.problem.budget != "total":
        raise InputError("--stim is for the total budget and the plain model")
    # A table is the checker's own, so there is none to test where it has found a clash.
    if procedure.has_table and failure:
        return Opinion(is_clash(procedure, failure), len(failure.cases))
    if procedure.has_table and not procedure.branches:
        return (confirm_circuit if procedure.own_gates else confirm_rows)(procedure)
    walk = Walk(procedure)
    agrees = walk.serves_every_set() == verdict.fault_tolerant
    return Opinion(agrees, walk.count, True, walk.gate_sets)
