"""The checker for decision trees."""

import random

import pytest
import twin
from helpers import (
    random_problem,
    random_rows,
)

from synth import Problem, construct, load_code
from synth.check.tree import check_trees, walk
from synth.model.sector import split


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
