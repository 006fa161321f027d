"""Results that need no search: a construction by its name, or a user's own rows."""

import time
from dataclasses import replace

from synth.check.histories.round_verdict import RoundVerdict
from synth.check.programs.verdict import ProgramVerdict, require_data_back
from synth.check.sequences.verdict import Verdict, check
from synth.check.trees.verdict import require_adaptive, walk
from synth.errors import InputError, RejectedError, require_choice, warn
from synth.model.problem import Problem, require_problem
from synth.model.result import ConstructionError, Result, result_for, with_bound
from synth.model.seals import sealed
from synth.model.sector import split, tree_sector
from synth.model.task import Task
from synth.search.bounds.arguments import best_arguments, counting_bound
from synth.search.constructions.methods import METHODS, PROCEDURES, SEQUENCES
from synth.search.constructions.structure import NotApplicableError


def construct(method: str, problem: Problem) -> Result:
    """Build a sequence or an adaptive procedure with no search.

    Raises InputError if the problem does not meet the method's conditions, and its subclass
    ConstructionError, with the counterexample, if what the method builds does not pass.

    >>> from synth import load_code
    >>> construct("hamming", Problem(load_code("15-7-3"))).length
    11
    """
    require_problem(problem)
    require_choice("the method", method, METHODS)
    started = time.monotonic()
    try:
        result = (_sequence if method in SEQUENCES else _procedure)(method, problem)
    except NotApplicableError as error:
        raise InputError(f"{method} does not apply: {error}") from None
    seconds = round(time.monotonic() - started, 3)
    return sealed(replace(result, engine=f"construction {method}", seconds=seconds))


def _sequence(method: str, problem: Problem) -> Result:
    rows = [row for sector in split(problem) for row in SEQUENCES[method](sector)]
    try:
        verdict = check(problem, rows)
    except InputError as error:
        raise NotApplicableError(str(error)) from None
    if verdict.counterexample:
        raise ConstructionError(method, verdict.rows, verdict.counterexample)
    return result_of(verdict)


def result_of(verdict: Verdict | ProgramVerdict | RoundVerdict) -> Result:
    """A result for your own rows or program, from its verdict. Raises RejectedError on a failure.

    >>> from synth import load_code
    >>> problem = Problem(load_code("repetition:3"), errors="x")
    >>> result_of(check(problem, ["ZZI", "IZZ", "ZZI"])).status
    'optimal'
    """
    if not verdict:
        raise RejectedError(f"the rows are NOT fault tolerant.\n{verdict.counterexample}")
    if isinstance(verdict, RoundVerdict):  # The bounds need not cover a user's own round.
        result = result_for(Task(verdict.problem, "round", "circuit distance"))
        result = replace(result, program=verdict.program, gate_costs=verdict.costs)
        result = replace(result, period=verdict.period, circuit_distance=verdict.circuit_distance)
        return sealed(replace(result, engine="given round"))
    if isinstance(verdict, ProgramVerdict):  # The bounds need not cover a user's own gadgets.
        require_data_back(verdict.first_gadget)
        verdict.require_storable()
        for change in verdict.reading.changes:
            warn(f"the result differs from your circuit: {change}")
        result = result_for(Task(verdict.problem, "program", may_branch=verdict.program.branches))
        result = replace(result, program=verdict.program, gate_costs=verdict.costs)
        return sealed(replace(result, engine="given program"))
    problem, circuit = verdict.problem, verdict.circuit or None
    result = Result(problem=problem, status="feasible", rows=verdict.rows, lower_bound=0)
    # The arguments are for plain rows, and a measurement model can do with fewer.
    result = with_bound(result, () if circuit else best_arguments(problem))
    return sealed(replace(result, circuit=circuit, engine="given rows"))


def _procedure(method: str, problem: Problem) -> Result:
    sectors = split(problem)
    procedures = [PROCEDURES[method](sector) for sector in sectors]
    require_adaptive(problem)
    if not problem.only_corrects:
        raise InputError(f"{method} is for error correction alone, at an odd --distance")
    walks = [walk(*pair) for pair in zip(sectors, procedures, strict=True)]
    for done in walks:
        if done.counterexample:
            raise ConstructionError(method, (), done.counterexample)
    result = result_for(Task(problem, "tree", may_branch=True))
    result = replace(result, trees=tuple(done.tree for done in walks))
    return with_bound(result, [counting_bound(tree_sector(problem))])
