"""The appendix's measurement models, and repairs under them."""

import random
from itertools import permutations

import pytest
from helpers import (
    random_classical_code,
    random_rows,
)

from synth import Problem, check, load_code
from synth.model.measurement_models import Circuit
from synth.search.constructions.repair import find_flags, find_reordering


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
