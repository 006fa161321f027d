"""Builds a construction by name, and puts it to the checker."""

import time
from dataclasses import replace

from synth.bounds.arguments import counting_bound, lower_bounds
from synth.check.tree import require_adaptive, walk
from synth.check.verdict import check
from synth.constructions.methods import METHODS, PROCEDURES, SEQUENCES
from synth.constructions.structure import NotApplicableError
from synth.encodings.conflicts import ConflictModel
from synth.errors import InputError, require_choice
from synth.model.problem import Problem
from synth.model.result import ConstructionError, Result
from synth.model.sector import split
from synth.search.tree_result import adaptive_result


def construct(method: str, problem: Problem) -> Result:
    """Build a sequence or an adaptive procedure with no search.

    Raises InputError if the problem does not meet the method's conditions, and its subclass
    ConstructionError, with the counterexample, if what the method builds does not pass.

    >>> from synth import load_code
    >>> construct("hamming", Problem(load_code("15-7-3"))).length
    11
    """
    require_choice("the method", method, METHODS)
    started = time.monotonic()
    try:
        result = (_sequence if method in SEQUENCES else _procedure)(method, problem)
    except NotApplicableError as error:
        raise InputError(f"{method} does not apply: {error}") from None
    return replace(result, seconds=round(time.monotonic() - started, 3))


def _sequence(method: str, problem: Problem) -> Result:
    sectors = split(problem)
    rows = [row for sector in sectors for row in SEQUENCES[method](sector)]
    try:
        verdict = check(problem, rows)
    except InputError as error:
        raise NotApplicableError(str(error)) from None
    if verdict.counterexample:
        raise ConstructionError(method, verdict.rows, verdict.counterexample)
    arguments = (list(lower_bounds(ConflictModel(sector))) for sector in sectors)
    evidence = tuple(max(each, key=lambda e: e.bound or 0) for each in arguments if each)
    bound = sum(each.bound or 0 for each in evidence)
    return Result(
        problem=problem,
        status="optimal" if bound == len(rows) else "feasible",
        rows=verdict.rows,
        lower_bound=bound,
        evidence=evidence,
        engine=f"construction {method}",
    )


def _procedure(method: str, problem: Problem) -> Result:
    sectors = split(problem)
    procedures = [PROCEDURES[method](sector) for sector in sectors]
    require_adaptive(problem)
    walks = [walk(*pair) for pair in zip(sectors, procedures, strict=True)]
    for done in walks:
        if done.counterexample:
            raise ConstructionError(method, (), done.counterexample)
    evidence = [counting_bound(sector) for sector in sectors]
    return adaptive_result(
        problem, [done.tree for done in walks], evidence, f"construction {method}"
    )
