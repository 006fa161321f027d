"""The paper's theorems on random codes, its adaptive procedures and its measurement models."""

import random
from functools import cache
from itertools import permutations

import pytest
import twin
from helpers import (
    random_classical_code,
    random_css_code,
    random_logical,
    random_problem,
    random_rows,
    random_stabilizer_code,
)

from synth import InputError, Problem, check, construct, gf2, load_code, solve
from synth.check.circuit import Circuit
from synth.check.tree import check_trees, walk
from synth.codes.distance import find_distance
from synth.codes.families import self_dual
from synth.constructions.adaptive import shor_baseline
from synth.constructions.repair import find_flags, find_reordering
from synth.pauli import product as signed_product
from synth.sector import split
from synth.tree_costs import tree_costs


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
    assert result.length == rank + 2 and twin.fault_tolerant(problem, result.rows)


@pytest.mark.parametrize("r", range(3, 10))
def test_hamming_codes_in_one_row_more_than_the_bound(r):
    result = construct("self-dual", Problem(load_code(f"hamming:{r}")))
    assert (result.length, result.lower_bound) == (2 * r + 2, 2 * r + 1)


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


@pytest.mark.parametrize("kind", ["one type", "all Paulis", "two faults"])
def test_a_tree_that_never_branches_gets_the_verdict_of_its_sequence(kind):
    rng, seen = random.Random(kind), set()
    for _ in range(20):
        problem, length = random_problem(rng, kind)
        rows = random_rows(rng, problem, length)
        done = walk(split(problem)[0], lambda history, rows=rows: [*rows, None][len(history)])
        assert (done.counterexample is None) == twin.fault_tolerant(problem, rows)
        seen.add(done.counterexample is None)
    assert seen == {True, False}


def test_a_tree_with_a_branch_cut_off_fails():
    problem = Problem(load_code("five-qubit"))
    [tree] = construct("adaptive-stabilizer", problem).trees
    cut = {history: row for history, row in tree.items() if not history.startswith("01")}
    assert check_trees(problem, [cut]).counterexample.outcomes == "01"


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


def full_rank_rows(rng, problem, extra):
    rows = list(problem.code.independent_stabilizers) + random_rows(rng, problem, extra)
    return rng.sample(rows, len(rows))


@pytest.mark.parametrize("seed", range(15))
def test_measurement_models_on_random_sequences(seed):
    rng = random.Random(seed)
    problem = Problem(random_classical_code(rng, rng.randint(5, 9), 4), errors="x", distance=3)
    rows = full_rank_rows(rng, problem, seed % 3)
    plain = check(problem, rows).fault_tolerant
    assert check(problem, rows, Circuit(together=[[0]])).fault_tolerant == plain
    assert check(problem, rows, Circuit(together=[range(len(rows))]))
    assert find_flags(problem, rows)
    columns = [
        [j for j, row in enumerate(rows) if row.support >> q & 1] for q in range(problem.code.n)
    ]
    inputs = [set(column) for column in columns]
    possible = all(
        any(
            all(set(order[i:]) not in inputs for i in range(1, len(order)))
            for order in permutations(column)
        )
        for column in columns
    )
    assert find_reordering(problem, rows).fault_tolerant == possible


def test_flagged_extraction_needs_later_rows_of_the_other_type():
    code = load_code("steane")
    z, x = code.stabilizers[:3], code.stabilizers[3:]
    problem, rows = Problem(code, weight="css"), [*z, *x, *x[:2], *z[:2]]
    assert check(problem, rows, Circuit(flagged={6: (3, 5, 4, 6)}))
    assert not any(
        check(problem, rows, Circuit(flagged={9: o})) for o in permutations((1, 2, 5, 6))
    )


@pytest.mark.parametrize("errors", "xz")
def test_surface_rounds(errors):
    result = construct("surface", Problem(load_code("surface:5"), errors=errors))
    assert (result.length, len(result.rounds)) == (30, 5)
    assert all(row.weight <= 4 for row in result.rows)
