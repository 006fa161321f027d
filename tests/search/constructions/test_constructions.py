"""The paper's theorems on random codes, and its adaptive procedures."""

import random

import pytest
import twin
from helpers import (
    random_css_code,
    random_logical,
    random_stabilizer_code,
)

from synth import InputError, Problem, construct, load_code
from synth.algebra import gf2
from synth.codes.distance import find_distance
from synth.codes.families import self_dual
from synth.model.sector import split
from synth.model.tree_costs import tree_costs
from synth.search.constructions.adaptive import shor_baseline


def random_self_dual_code(rng):
    while True:
        n, checks = rng.randint(7, 12), []
        while len(checks) < (n - 1) // 2:
            word = rng.getrandbits(n)
            if not any(gf2.parity(word & other) for other in (word, *checks)):
                checks.append(word)
        if find_distance(code := self_dual(n, checks)).at_least >= 3:
            return code


def costs(method, problem):
    return tree_costs(problem, construct(method, problem).trees)


@pytest.mark.parametrize("seed", range(12))
def test_theorems_for_css_codes(seed):
    rng = random.Random(seed)
    code = random_css_code(rng, rng.randint(7, 12), 5, rng.randint(0, 3))
    problem, r = Problem(code, errors="x", distance=3), len(code.pure_stabilizers("Z"))
    result = construct("css", problem)
    assert result.length == 2 * r - 1 and twin.fault_tolerant(problem, result.rows)
    assert twin.fault_tolerant(problem, construct("greedy", problem).rows)
    assert costs("adaptive-css", problem)[:2] == (r, 2 * r - 1)


@pytest.mark.parametrize("seed", range(12))
def test_theorems_for_stabilizer_codes(seed):
    rng = random.Random(seed)
    n = rng.randint(7, 11)
    code = random_stabilizer_code(rng, n, rank := n - 1 - (n > 9))
    problem = Problem(code, distance=3)
    result = construct("repeat", problem)
    assert result.length == 2 * rank and twin.fault_tolerant(problem, result.rows)
    assert costs("adaptive-stabilizer", problem)[:2] == (rank, 2 * rank)
    assert costs("shor", problem)[:2] == (2 * rank, 4 * rank)
    measuring = Problem(code, distance=3, measure=[random_logical(rng, code)])
    result = construct("measure", measuring)
    assert result.length == 2 * rank + 3 and twin.fault_tolerant(measuring, result.rows)


@pytest.mark.parametrize("seed", range(8))
def test_theorems_for_self_dual_codes(seed):
    code = random_self_dual_code(random.Random(seed))
    problem, rank = Problem(code, distance=3), code.n - code.k
    assert costs("adaptive-self-dual", problem)[:3] == (rank // 2 + 2, 3 * rank // 2, rank)
    assert construct("hamming", problem).length == 3 * rank // 2 - 1
    result = construct("self-dual", problem)
    assert result.length == rank + 1 and twin.fault_tolerant(problem, result.rows)


@pytest.mark.parametrize("p", [2, 3, 4])
def test_block_families(p):
    def length_and_rounds(name, **settings):
        result = construct("blocks", Problem(load_code(f"{name}:{p}"), distance=3, **settings))
        return result.length, len(result.rounds)

    assert length_and_rounds("css-blocks-4", weight="css") == (4 * (p + 1), 6)
    assert length_and_rounds("css-blocks-8", weight="css") == (2 * p + 6, 8)
    assert length_and_rounds("css-blocks-16", weight="css") == (2 * p + 8, 10)
    assert length_and_rounds("blocks-4") == (6 * p + 2, 5)
    assert length_and_rounds("blocks-8") == (3 * p + 3, 6)


def test_shor_baselines():
    def baseline(name, measure=False, **settings):
        code = load_code(name)
        operators = [code.logicals[0].z] * measure
        return shor_baseline(split(Problem(code, distance=3, measure=operators, **settings)))

    for name, most in (("steane", 24), ("15-7-3", 32), ("16-6-4", 40)):
        assert (
            baseline(name) == construct("shor", Problem(load_code(name), distance=3)).length == most
        )
    assert [baseline(name, True, weight="css") for name in ("15-7-3", "16-6-4")] == [51, 63]


@pytest.mark.parametrize(
    ("method", "name", "reason"),
    [
        ("css", "five-qubit", "needs a CSS code"),
        ("css", "steane", "--weight css"),
        ("hamming", "surface:3", "self-dual"),
        ("cyclic", "8-3-3", "needs a cyclic code"),
        ("blocks", "steane", "disjoint blocks"),
        ("repeat", "17-1-5", "--distance 3"),
        ("measure", "steane", "needs an operator"),
    ],
)
def test_a_method_says_why_it_does_not_apply(method, name, reason):
    with pytest.raises(InputError, match=f"{method} does not apply: .*{reason}"):
        construct(method, Problem(load_code(name)))


@pytest.mark.parametrize("errors", "xz")
def test_surface_rounds(errors):
    result = construct("surface", Problem(load_code("surface:5"), errors=errors))
    assert (result.length, len(result.rounds)) == (30, 5)
    assert all(row.weight <= 4 for row in result.rows)


@pytest.mark.parametrize("seed", range(4))
def test_the_measurement_construction_spans_two_blocks(seed):
    rng = random.Random(seed)
    code = random_css_code(rng, 7, 4, 1) + random_css_code(rng, 6, 3, 0)
    operator = code.logicals[0].z * code.logicals[-1].z
    problem = Problem(code, errors="x", distance=3, measure=[operator])
    result = construct("measure", problem)
    assert result.length == 2 * len(code.pure_stabilizers("Z")) + 3
    assert twin.fault_tolerant(problem, result.rows)
