"""The tree search against minimax."""

import random
from functools import cache

import pytest
import twin
from helpers import (
    random_css_code,
)

from synth import Problem, load_code, solve
from synth.algebra.pauli import product as signed_product
from synth.model.sector import split


def least_depth(problem):
    """Minimax over what may have happened, with none of the search's reasoning."""
    [sector], [(judge, _)] = split(problem), twin.sectors(problem, [])
    rows = [signed_product(sector.n, sector.basis, a) for a in range(1, 1 << len(sector.basis))]
    errors = [(q, judge.reduce(error)[0]) for q, error in judge.errors]

    @cache
    def solvable(cases, depth):
        if not cases or judge.correctable({(internal, e) for e, internal, _ in cases}, ()):
            return True
        for row in rows if depth else ():
            sides = (set(), set())
            for error, internal, used in cases:
                sides[twin.anticommute(error, row.vector, sector.n)].add((error, internal, used))
                for q, new in [] if used else errors:
                    bit = twin.anticommute(new, row.vector, sector.n)
                    for outcome in (0, 1) if row.support >> q & 1 else (bit,):
                        sides[outcome].add((new, 1, True))
                sides[1].update([] if used else [(0, 1, True)])
            if all(solvable(frozenset(side), depth - 1) for side in sides):
                return True
        return False

    start = frozenset([(0, 0, False), *((error, 0, True) for _, error in errors)])
    return next(depth for depth in range(10) if solvable(start, depth))


@pytest.mark.parametrize("seed", range(8))
def test_tree_search_matches_minimax(seed):
    rng = random.Random(seed)
    code = random_css_code(rng, rng.randint(5, 8), 3 + seed % 2, 1)
    problem = Problem(code, errors="x", distance=3) if seed else Problem(load_code("five-qubit"))
    for plain in (False, True):
        result = solve(problem, adaptive=True, plain=plain)
        assert (result.status, result.length) == ("optimal", least_depth(problem))


def test_steane_tree_is_shorter_than_any_fixed_sequence():
    result = solve(Problem(load_code("steane")), adaptive=True)
    assert (result.status, result.length) == ("optimal", 6)
