"""The lower bounds against plain SAT and brute force."""

import random
from itertools import combinations

import pytest
import twin
from helpers import (
    random_css_code,
    random_logical,
    random_stabilizer_code,
    solve_here,
    thorough,
)

from synth import Problem, load_code
from synth.algebra import gf2
from synth.model.sector import split
from synth.search.bounds.arguments import lower_bounds
from synth.search.referee import Referee


@pytest.mark.parametrize("seed", [*range(20), *thorough(*range(20, 60))])
def test_no_bound_exceeds_the_minimum(seed):
    """Whatever the bounds rule out, plain SAT rules out too."""
    rng = random.Random(seed)
    if seed % 6 == 0:
        n = rng.randint(5, 6)
        problem = Problem(random_stabilizer_code(rng, n, n - 1), distance=3)
    else:
        code = random_css_code(rng, rng.randint(5, 11), 4, rng.randint(0, 3))
        measure = [random_logical(rng, code, "Z")] * (seed % 3 == 1)
        problem = Problem(code, errors="x", distance=3, measure=measure)
    bound = max(evidence.bound for evidence in lower_bounds(Referee(split(problem)[0]).model))
    [standing] = solve_here(problem, "sat", plain=True, length=bound - 1)
    assert standing.refuted and standing.best is None


@pytest.mark.parametrize("name", ["steane", "8-2-3", *thorough("surface:3"), "16-9-3"])
def test_the_rank_bound_by_brute_force(name):
    """No subspace as large as a shorter sequence would miss avoids the errors of weight two."""
    problem = Problem(load_code(name))
    model, [(judge, _)] = Referee(split(problem)[0]).model, twin.sectors(problem, [])
    [rank] = [e.data["rank"] for e in lower_bounds(model) if e.kind == "first-row-rank"]
    heavy = {judge.syndrome(error) for error in judge.ball(2) - judge.ball(1)}
    harmless = set(range(1, 1 << model.rank)) - heavy
    for basis in combinations(harmless, model.rank - rank + 1):
        assert not {gf2.combine(basis, mix) for mix in range(1, 1 << len(basis))} <= harmless
    assert rank >= model.rank - 2
