"""Engine against engine, and against enumeration."""

import random
from itertools import product

import pytest
import twin
from helpers import (
    random_classical_code,
    random_logical,
    random_problem,
    solve_here,
    thorough,
    violates,
)

from synth import Code, Problem, check, load_code
from synth.algebra import gf2
from synth.model.schedule import cost
from synth.model.sector import split
from synth.search.referee import Referee
from synth.search.sector_state import Goal, SectorState
from synth.search.sequences.cosets import CosetSearch
from synth.search.sequences.solvers import Attempt, new_solver


def minimum(problem, engine, **settings):
    states = solve_here(problem, engine, **settings)
    assert all(state.settled for state in states)
    rows = [row for state in states for row in state.best.rows]
    assert twin.fault_tolerant(problem, rows) and check(problem, rows)
    return len(rows)


def every_sequence(problem, length):
    """The passing sequences of exactly that length, by the twin."""
    [sector] = split(problem)
    referee = Referee(sector)
    rows = [referee.model.row(a) for a in range(1, 1 << referee.model.rank)]
    rows = [row for row in rows if row.weight <= (problem.max_weight or row.n)]
    [(judge, _)] = twin.sectors(problem, [])
    vectors = {row: twin.vector(row) for row in rows}
    return (s for s in product(rows, repeat=length) if judge.holds([vectors[row] for row in s]))


@pytest.mark.parametrize("seed", range(8))
def test_sat_cpsat_and_enumeration_agree(seed):
    rng = random.Random(seed)
    if seed < 5:
        problem = Problem(random_classical_code(rng, 4 + seed % 4, 3), errors="x", distance=3)
    else:
        code = load_code("repetition:3")
        operator = random_logical(rng, code, "Z")
        problem = Problem(
            code, errors="x", measure=[operator], correction=seed > 5, max_weight=seed - 4
        )
    least = next(m for m in range(7) if any(every_sequence(problem, m)))
    assert minimum(problem, "sat", plain=True) == least
    assert minimum(problem, "cpsat", plain=True) == least
    assert minimum(problem, "auto") == least


@pytest.mark.thorough
def test_five_qubit_code_has_no_five_rows_by_enumeration():
    problem = Problem(load_code("five-qubit"))
    model = Referee(split(problem)[0]).model
    [(judge, _)] = twin.sectors(problem, [])
    vectors = [twin.vector(model.row(a)) for a in range(16)]
    # The code's symmetries take any stabilizer to any other, so the first row is fixed.
    full_rank = (rest for rest in product(range(1, 16), repeat=4) if gf2.Span([1, *rest]).rank == 4)
    assert not any(judge.holds([vectors[a] for a in (1, *rest)]) for rest in full_rank)
    assert minimum(problem, "sat", plain=True) == minimum(problem, "cpsat", plain=True) == 6


@pytest.mark.parametrize(
    "kind",
    [
        "one type",
        "css weight",
        "measure Z",
        "detection",
        "even",
        *thorough("concatenation", "strict"),
    ],
)
def test_three_engines_reach_the_same_length(kind):
    problem, _ = random_problem(random.Random(kind), kind)
    if kind == "concatenation":
        problem = Problem(load_code("repetition:4"), errors="x", distance=3, concatenation=True)
    least = minimum(problem, "sat", plain=True)
    assert minimum(problem, "cpsat", plain=True) == minimum(problem, "sat") == least
    found = solve_here(problem, "search", plain=True, turns=400)
    assert sum(len(state.best.rows) for state in found) == least


@pytest.mark.parametrize("engine", ["sat", "cpsat", "search"])
def test_each_engine_reaches_the_minimum_for_concatenation(engine):
    problem = Problem(load_code("repetition:3"), errors="x", concatenation=True)
    least = next(m for m in range(7) if any(every_sequence(problem, m)))
    [state] = solve_here(problem, engine, plain=True, length=least)
    assert len(state.best.rows) == least and twin.fault_tolerant(problem, state.best.rows)


@pytest.mark.parametrize("engine", ["sat", "search", *thorough("cpsat")])
@pytest.mark.parametrize("correction", [False, True])
@pytest.mark.parametrize("letter", ["Y", *thorough("X", "Z")])
def test_each_engine_measures_any_pauli(engine, correction, letter):
    problem = Problem(load_code("five-qubit"), measure=[letter * 5], correction=correction)
    [state] = solve_here(problem, engine, plain=True, length=10)
    assert state.best.engine == engine and twin.fault_tolerant(problem, state.best.rows)


@pytest.mark.parametrize("engine", ["sat", "search", *thorough("cpsat")])
@pytest.mark.parametrize("kind", ["two faults", "two faults measure", "even measure", "blocks"])
def test_each_engine_handles_more_faults(engine, kind):
    problem, length = random_problem(random.Random(1), kind)
    [state] = solve_here(problem, engine, plain=True, length=length)
    assert state.best.engine == engine and twin.fault_tolerant(problem, state.best.rows)


@pytest.mark.parametrize("engine", ["sat", "cpsat", "search"])
@pytest.mark.parametrize(
    ("settings", "length"),
    [
        ({"rows": "xyz"}, 8),
        ({"rows": "xz"}, 11),
        ({"rows": "generators"}, 12),
        ({"max_weight": 4}, 8),
    ],
)
def test_each_engine_keeps_row_limits(engine, settings, length):
    problem = Problem(load_code("steane"), **settings)
    [state] = solve_here(problem, engine, plain=True, length=length)
    assert check(problem, state.best.rows)


@pytest.mark.parametrize("objective", ["weight", "rounds"])
@pytest.mark.parametrize("seed", [0, *thorough(1, 2)])
def test_second_objective_matches_enumeration(objective, seed):
    problem = Problem(
        random_classical_code(random.Random(seed), 4 + seed, 3), errors="x", distance=3
    )
    length = minimum(problem, "sat")
    least = min(cost(rows, objective) for rows in every_sequence(problem, length))
    for engine in ("sat", "cpsat"):
        [state] = solve_here(problem, engine, objective=objective)
        assert (state.best.cost, state.cost_bound) == (least, least)
    [state] = solve_here(problem, "search", length=length, objective=objective, turns=300)
    assert state.best.cost == least


def test_too_light_a_limit_is_infeasible_at_any_length():
    [state] = solve_here(Problem(load_code("steane"), max_weight=3), "auto")
    assert state.impossible


def test_degenerate_code_with_idle_qubit():
    problem = Problem(Code(["XZZXII", "IXZZXI", "XIXZZI", "ZXIXZI", "IIIIIZ"]))
    assert minimum(problem, "auto") == minimum(problem, "sat", plain=True)


@pytest.mark.parametrize("engine", ["auto", "sat", "cpsat", "search"])
def test_one_worker_and_one_seed_repeat(engine):
    problem = Problem(load_code("steane"))
    first, second = (solve_here(problem, engine, seed=5)[0].best for _ in range(2))
    assert first == second


def test_strict_conflicts_keep_the_small_set_that_makes_the_outcome_count():
    """Two inputs of weight two may share outcomes, if one fault cannot give those outcomes."""
    problem = Problem(load_code("16-4-4"), errors="x", strict=True)
    [found] = solve_here(problem, "search", length=9)
    assert twin.fault_tolerant(problem, found.best.rows)
    referee, rng = Referee(split(problem)[0]), random.Random(0)
    good = [referee.model.coefficients(row) for row in found.best.rows]
    for _ in range(40):
        rows = list(good)
        rows[rng.randrange(9)] = rng.getrandbits(6)
        failures = referee.checker.counterexamples([referee.model.row(row) for row in rows], 1000)
        assert not any(violates(referee.model.conflict(f, rows), good) for f in failures)


def test_a_sector_with_nothing_to_do_and_no_allowed_row_needs_no_rows():
    code = load_code("15-1-3")
    settings = {"weight": "css", "max_weight": 4, "correction": False, "distance": 3}
    idle = split(Problem(code, measure=[code.logicals[0].z], **settings))[1]
    attempt = Attempt(Referee(idle), Goal(3), new_solver("sat", 0), plain=False)
    assert attempt.advance().rows == ()


@pytest.mark.parametrize(("name", "errors", "length"), [("16-4-3", "x", 9), ("steane", "all", 12)])
def test_coset_search_finds_concatenation_sequences(name, errors, length):
    problem = Problem(load_code(name), errors=errors, concatenation=True)
    engine = CosetSearch(Referee(split(problem)[0]), 0)
    [found] = next(filter(None, (engine.advance(SectorState(length)) for _ in range(20))))
    assert twin.fault_tolerant(problem, found.rows)
