"""Length against heaviest row: a row of weight w needs a cat state of that size."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from synth.model.effort import Effort
from synth.model.problem import Problem
from synth.model.result import Result
from synth.search.minimizer import solve


def tradeoff(problem: Problem, effort: Effort | None = None, **keywords: Any) -> Iterator[Result]:
    """Solve under ever lower weight limits, until nothing is found.

    Each limit is one below the heaviest row of the sequence before, so no weight is skipped. The
    arguments are those of `solve`.

    >>> from synth import load_code
    >>> results = tradeoff(Problem(load_code("steane"), errors="x"), in_process=True)
    >>> [(result.problem.max_weight, result.status) for result in results]
    [(None, 'optimal'), (3, 'infeasible')]
    """
    while True:
        result = solve(problem, effort, **keywords)
        yield result
        if not result.found or result.heaviest_row <= 1:
            return
        problem = replace(problem, max_weight=result.heaviest_row - 1)
