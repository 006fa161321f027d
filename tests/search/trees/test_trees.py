"""The tree search against minimax."""

import random
from functools import cache

import pytest
import twin
from helpers import (
    random_css_code,
)

from synth import Problem, construct, load_code, solve
from synth.algebra.pauli import product as signed_product
from synth.model.sector import tree_sector

pytestmark = pytest.mark.usefixtures("no_workers")


def least_depth(problem):
    """Minimax over what may have happened, with none of the search's reasoning."""
    sector = tree_sector(problem)
    judge = twin.Twin(problem, sector.letters)
    rows = [signed_product(sector.n, sector.basis, a) for a in range(1, 1 << len(sector.basis))]
    if problem.weight == "css":  # one fault of any type, and what is left weighs by its parts
        parts = [twin.Twin(problem, letter) for letter in "XZ"]
        judge.ball = cache(lambda r: {x ^ z for x in parts[0].ball(r) for z in parts[1].ball(r)})
    rows = [row for row in rows if problem.rows == "any" or not (row.x and row.z)]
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
@pytest.mark.thorough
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


@pytest.mark.parametrize(("name", "length"), [("steane", 8), ("surface:3", 6)])
def test_under_css_weight_one_tree_serves_both_types(synth, name, length):
    done = synth(f"solve {name} --adaptive --weight css -o t.json --json")
    assert (done.json["status"], done.json["length"]) == ("optimal", length)
    assert (len(done.json["adaptive"]["trees"]), done.json["format"]) == (1, 2)
    for line in ("check t.json", "export t.json --to decoder", "simulate t.json --shots 99"):
        assert synth(line).status == 0
    asked = f"solve {name} --adaptive --weight css --length"
    assert [synth(asked, most).status for most in (length - 1, length)] == [1, 0]


def test_the_least_tree_under_css_weight_by_minimax():
    problem = Problem(load_code("steane"), weight="css")
    assert least_depth(problem) == 8


def test_a_tree_of_depth_twice_the_rank_decides_whether_there_is_any():
    result = solve(Problem(load_code("steane"), max_weight=3), adaptive=True, in_process=True)
    assert (result.status, result.lower_bound) == ("infeasible", None)


def test_two_trees_from_a_construction_are_not_called_optimal():
    result = construct("adaptive-css", Problem(load_code("steane"), weight="css"))
    assert (len(result.trees), result.length, result.status) == (2, 10, "feasible")
