"""The search from a cut, against enumeration, the solver, and the second search."""

import random
from itertools import product

import pytest
import twin
from helpers import (
    KINDS,
    random_classical_code,
    random_logical,
    random_problem,
    solve_here,
)

from synth import Code, InputError, Problem, load_code
from synth.bounds.cut.search import CutSearch
from synth.engines.cuts import CutEngine
from synth.engines.referee import Referee
from synth.engines.standing import Standing
from synth.model.sector import split


def engine_of(problem):
    return CutEngine(Referee(split(problem)[0]))


def survivors(search):
    while not search.finished:
        assert not search.gave_up
        if (rows := search.advance(10**9)) is not None:
            yield tuple(rows)


def decide(engine, length, before):
    search = CutSearch(engine.cuts, length, before, engine.group)
    while not search.finished:
        if engine.turn(search):
            return True
    return False


def climb(problem, stop=99):
    engine, standing = engine_of(problem), Standing()
    while engine.share(standing) and standing.lower < stop:
        for finding in engine.advance(standing):
            standing.learn(finding)
    return standing


def small_problem(rng):
    """At two or three faults, or an even distance, with any flags."""
    while True:
        distance = rng.choice([4, 5, 5, 5, 6, 7])
        n = distance + rng.randint(0, 2) * (distance < 6)
        code = random_classical_code(rng, n, n - 1 - (n > 6 and distance == 4), distance)
        measure = [random_logical(rng, code, "Z")] * (rng.random() < 0.3)
        flags = {
            "measure": measure,
            "correction": not measure or rng.random() < 0.5,
            "strict": distance % 2 == 0 and rng.random() < 0.4,
            "concatenation": rng.random() < 0.2,
            "rows": rng.choice(["any", "any", "generators"]),
            "max_weight": rng.choice([None, None, 2, 4]),
        }
        try:
            return Problem(code, errors="x", distance=distance, **flags)
        except InputError:
            continue


@pytest.mark.parametrize(
    ("problem", "length"),
    [
        (Problem(load_code("repetition:3"), errors="x"), 3),
        (Problem(load_code("repetition:3"), errors="x", measure=["ZII"]), 4),
        (Problem(load_code("repetition:3"), errors="x", measure=["ZII"], correction=False), 3),
        (Problem(load_code("repetition:4"), errors="x"), 4),
        (Problem(load_code("repetition:4"), errors="x", distance=3, concatenation=True), 4),
        (Problem(load_code("steane"), errors="x"), 4),
        (Problem(Code(["XXXX", "ZZZZ", "XXII"])), 3),
    ],
    ids=lambda value: getattr(getattr(value, "code", None), "name", value),
)
def test_every_good_sequence_survives_every_cut(problem, length):
    engine = engine_of(problem)
    model = Referee(split(problem)[0]).model
    every = product(range(1 << model.size), repeat=length)
    good = {rows for rows in every if twin.fault_tolerant(problem, [*map(model.row, rows)])}
    for before in engine.cuts.places(length):
        found = set(survivors(CutSearch(engine.cuts, length, before, [])))
        assert good <= found and bool(good) == bool(found)


def exhaustive_minimum(problem):
    """By the solver with no bounds and no symmetry, or None past the lengths that a cut decides."""
    size = len(split(problem)[0].basis)
    for length in range(2 * size):
        [standing] = solve_here(problem, "sat", plain=True, length=length)
        if standing.best:
            return length
    return None


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in ("css weight", "blocks")])
def test_the_minimum_is_the_solvers_and_one_more_is_wrong(kind):
    rng = random.Random(kind)
    problems = (random_problem(rng, kind)[0] for _ in range(60))
    for problem in [each for each in problems if len(each.group) <= 5][:2]:
        standing = climb(problem)
        if standing.best:
            assert twin.fault_tolerant(problem, standing.best.rows)
            assert standing.lower == standing.best.length
        [plain] = solve_here(problem, "sat", plain=True, length=standing.lower - 1)
        assert plain.refuted


@pytest.mark.parametrize("seed", range(10))
def test_no_cut_rules_out_a_length_that_passes(seed):
    """Two hundred problems. Each bound meets a sequence, so one more would fail here."""
    rng, met = random.Random(seed), 0
    for _ in range(20):
        problem = small_problem(rng)
        [searched] = solve_here(problem, "search", turns=25)
        standing = climb(problem, 11)
        assert not searched.best or standing.lower <= searched.best.length, problem
        if standing.best:
            assert standing.lower == standing.best.length
            assert twin.fault_tolerant(problem, standing.best.rows)
            met += 1
    assert met >= 5
