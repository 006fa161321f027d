"""Symmetry breaking and implied bounds against the plain solver."""

import random
from itertools import product

import pytest
from helpers import random_css_code, random_logical, random_stabilizer_code, solve_here

from synth import Problem, load_code
from synth.model.sector import split
from synth.search.encodings.symmetry import first_rows_by_orbit
from synth.search.referee import Referee
from synth.search.sector_state import Found, Goal
from synth.search.sequences.solvers import Attempt, new_solver


def small_problem(seed):
    rng = random.Random(seed)
    if seed % 8 == 0:
        return Problem(random_stabilizer_code(rng, n := rng.randint(5, 6), n - 1), distance=3)
    code = random_css_code(rng, rng.randint(5, 7 + 2 * (seed % 2)), 3 + seed % 2, rng.randint(0, 2))
    settings = [{}, {"rows": "generators"}, {"max_weight": code.n - 2}][seed % 3]
    if seed % 4 == 2:
        settings = settings | {
            "measure": [random_logical(rng, code, "Z")],
            "correction": seed % 8 == 2,
        }
    return Problem(code, errors="x", distance=3, **settings)


def exists(referee, length, plain, cubes=None):
    attempt = Attempt(referee, Goal(length), new_solver("sat", 0), plain, cubes)
    while not (answer := attempt.advance()):
        pass
    return isinstance(answer, Found)


@pytest.mark.parametrize("seed", range(64))
@pytest.mark.thorough
def test_shortcuts_agree_with_plain_on_both_sides_of_the_minimum(seed):
    problem = small_problem(seed)
    [standing] = solve_here(problem, "auto")
    referee = Referee(split(problem)[0])
    if standing.impossible:
        assert not exists(referee, 6, plain=True)
        return
    least = len(standing.best.rows)
    cubes = first_rows_by_orbit(referee.limits, referee.symmetries, least)
    assert exists(referee, least, False) and exists(referee, least, True, cubes)
    assert not exists(referee, least - 1, False) and not exists(referee, least - 1, True)


def test_cubes_hold_one_tuple_of_each_orbit():
    referee = Referee(split(Problem(load_code("five-qubit")))[0])
    model, reached = referee.model, set()
    for choice in first_rows_by_orbit(referee.limits, referee.symmetries, 2).choices:
        assert choice not in reached
        frontier = {choice}
        while frontier:
            reached |= frontier
            pairs = product(referee.symmetries, frontier)
            frontier = {
                tuple(model.coefficients(g(model.row(a))) for a in rows) for g, rows in pairs
            } - reached
    assert len(reached) == 16**2
