"""The checker for decision trees."""

import random

import pytest
import twin
from helpers import (
    random_problem,
    random_rows,
)

from synth import Problem, construct, load_code
from synth.check.trees.verdict import check_trees, walk
from synth.model.sector import split, tree_sector
from synth.search.constructions import adaptive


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


def test_css_weight_lets_a_tree_leave_an_x_and_a_z_on_two_qubits():
    code = load_code("steane")
    css = Problem(code, weight="css")
    done = walk(tree_sector(css), adaptive.css_in_turn(tree_sector(css)))
    assert done.counterexample is None and check_trees(css, [done.tree])
    z, x = code.stabilizers[:3], code.stabilizers[3:]
    rows = [*(z * 2)[:5], *(x * 2)[:5], None]
    for problem, passes in ((css, True), (Problem(code, rows="xz"), False)):
        fixed = walk(tree_sector(problem), lambda history: rows[len(history)])
        assert (fixed.counterexample is None) == passes == twin.fault_tolerant(problem, rows[:-1])


def test_under_css_weight_a_tree_that_never_branches_gets_the_verdict_of_its_sequence():
    rng, problem, seen = random.Random(0), Problem(load_code("steane"), weight="css"), set()
    for _ in range(60):
        rows = list(construct("css", problem).rows) + random_rows(rng, problem, 1)
        rows.insert(rng.randrange(10), rows.pop(rng.randrange(11)))
        del rows[rng.randrange(11)]
        done = walk(tree_sector(problem), lambda history, rows=rows: [*rows, None][len(history)])
        assert (done.counterexample is None) == twin.fault_tolerant(problem, rows)
        seen.add(done.counterexample is None)
    assert seen == {True, False}
