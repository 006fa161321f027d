"""The known lengths are found by search, also on shuffled qubits and mixed generators."""

import random

import pytest
from helpers import disguise, sized, solve_here

from synth import Problem, check, load_code, logical_operator

X = {"errors": "x"}


def disguised(name, settings, logicals=()):
    code = load_code(name)
    code, operators = disguise(
        random.Random(name), code, [logical_operator(code, p) for p in logicals]
    )
    return Problem(code, measure=operators, **settings)


def assert_optimal(problem, length, objective=None):
    states = solve_here(problem, "auto", objective=objective)
    rows = [row for state in states for row in state.best.rows]
    assert check(problem, rows)
    assert len(rows) == sum(state.lower for state in states) == length


@pytest.mark.parametrize(
    ("name", "settings", "length"),
    [
        ("five-qubit", {}, 6),
        ("steane", {"rows": "xyz"}, 8),
        ("steane", {"weight": "css"}, 10),
        *((f"hamming:{r}", {}, 2 * r + 1) for r in range(3, 9)),
        *((f"hamming:{r}", X, 2 * r - 1) for r in range(3, 6)),
        ("8-3-3", {}, 6),
        ("8-2-3", {}, 7),
        ("16-6-3", {}, 7),
        ("16-9-3", {}, 8),
        *((name, X, 5) for name in ("16-4-3", "16-4-4", "16-6-4", "surface:3")),
        *((name, {}, 7) for name in ("16-4-3", "16-4-4", "16-6-4", "surface:3")),
    ],
)
@sized("objective", "none", None)  # The default goes on to lighten the rows.
def test_one_fault(name, settings, length, objective):
    assert_optimal(disguised(name, settings | {"distance": 3}), length, objective)


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("name", "logicals", "alone", "corrected"),
    [
        ("steane", ["Z0"], 5, 5),
        ("15-7-3", ["Z0*Z1*Z2"], 6, 7),
        ("15-7-3", ["Z0*Z1*Z2*Z3"], 3, 7),
        ("15-7-3", ["Z0"], 5, 6),
        ("15-7-3", ["Z0*Z1"], 6, 7),
        ("15-7-3", ["Z0*Z1*Z2*Z3*Z4*Z5*Z6"], 6, 7),
        ("16-6-4", ["Z0"], 3, 6),
        ("16-6-4", ["Z0*Z1"], 6, 6),
        ("16-6-4", ["Z0", "Z2"], 6, 7),
    ],
)
def test_logical_measurement(name, logicals, alone, corrected):
    for correction, length in ((False, alone), (True, corrected)):
        assert_optimal(
            disguised(name, X | {"distance": 3, "correction": correction}, logicals), length
        )


@pytest.mark.parametrize(
    ("name", "settings", "length"),
    [
        ("16-6-4", {}, 7),
        ("16-4-4", {}, 7),
        ("16-6-4", {"strict": True}, 9),
        ("17-1-5", {}, 12),
        ("surface:5", {}, 14),
        ("21-3-5", {}, 14),
        ("bch", {}, 17),
        ("golay", {}, 27),
    ],
)
def test_more_faults(name, settings, length):
    problem = disguised(name, X | settings)
    [state] = solve_here(problem, "search", plain=True, length=length)
    assert len(state.best.rows) <= length and check(problem, state.best.rows)


@pytest.mark.parametrize(("name", "length"), [("17-1-5", 18), ("surface:5", 27)])
def test_generators_only(name, length):
    problem = Problem(load_code(name), errors="x", rows="generators")
    [state] = solve_here(problem, "search", length=length)
    assert len(state.best.rows) <= length and check(problem, state.best.rows)
