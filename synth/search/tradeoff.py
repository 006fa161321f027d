"""Length against heaviest row: a row of weight w needs a cat state of that size."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from synth.model.problem import Problem
from synth.model.result import Result
from synth.search.minimizer import solve


def tradeoff(problem: Problem, **effort: Any) -> Iterator[Result]:
    """Solve under ever lower weight limits, until nothing is found. `effort` goes to each `solve`.

    Each limit is one below the heaviest row of the sequence before, so no weight is skipped.
    """
    while True:
        result = solve(problem, **effort)
        yield result
        if not result.found or result.heaviest_row <= 1:
            return
        problem = replace(problem, max_weight=result.heaviest_row - 1)
