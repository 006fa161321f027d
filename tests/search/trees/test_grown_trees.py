"""Decision trees past one fault, against the twin's faults followed down each branch."""

from dataclasses import replace
from itertools import product

import pytest
import twin
from helpers import role_for, sized

from synth import (
    Effort,
    InputError,
    Problem,
    check_result,
    construct,
    load_code,
    save_result,
    solve,
    table,
)
from synth.check.trees.verdict import check_trees
from synth.model.sector import tree_sector
from synth.model.tree_costs import expected_cost, tree_costs
from synth.search.portfolio import Portfolio
from synth.search.sector_state import TurnToCost


def twin_passes(problem, tree):
    """A leaf's rows are a fixed sequence, and its outcomes are one group of that sequence."""
    judge = twin.Twin(problem, tree_sector(problem).letters)
    for history, bit in product(tree, "01"):
        if (leaf := history + bit) not in tree:
            rows = [twin.vector(tree[leaf[:j]]) for j in range(len(leaf))]
            cases = judge.table(judge.faults(rows)).get(int(leaf[::-1], 2))
            if cases and not judge.correctable(cases, ()):
                return False
    return True


def trees_of(problem, turns, cost_from, **effort):
    portfolio, found = (
        Portfolio(role_for(problem, Effort(adaptive=True, workers=1, **effort))),
        [],
    )
    for turn in range(turns):
        if turn == cost_from:
            portfolio.states[0].learn(TurnToCost())
        portfolio.advance()
        if (best := portfolio.states[0].best) and best not in found:
            found.append(best)
    return found


def test_two_faults():
    problem = Problem(load_code("repetition:5"), errors="x")
    *_, last = trees_of(problem, 40, 20)
    assert last.length <= 6 and tree_costs(problem, [last.tree]).fault_free < last.length
    assert twin_passes(problem, last.tree)
    verdicts = set()
    for history in sorted(last.tree, key=len)[-30:]:
        pruned = {h: row for h, row in last.tree.items() if not h.startswith(history)}
        pruned |= {history: last.tree[""]}
        verdicts.add(passes := bool(check_trees(problem, [pruned])))
        assert passes == twin_passes(problem, pruned)
    assert False in verdicts


@sized("turns", 30, 60)
def test_polishing_shortens_the_quiet_branch(turns):
    problem = Problem(load_code("17-1-5"), errors="x")
    first, *_, last = trees_of(problem, turns, None, length=13, minimize="weight")
    assert last.cost < 0.9 * first.cost and last.length <= 13
    assert tree_costs(problem, [last.tree]).fault_free <= 8


def test_fewest_rounds_gives_the_shortest_quiet_branch():
    """At distance 3 this code takes 6 rows, by a counting bound."""
    problem = Problem(load_code("17-1-5"), errors="x")
    last = trees_of(problem, 40, None, length=13, minimize="rounds")[-1]
    costs = tree_costs(problem, [last.tree])
    assert costs.fault_free == 6 and last.cost == pytest.approx(1000 * costs.expected, abs=1)


def test_a_table_gives_the_expected_cost_of_a_tree(tmp_path):
    result = construct("shor", Problem(load_code("repetition:3"), errors="x"))
    for objective in ("weight", "rounds"):
        save_result(replace(result, objective=objective), tmp_path / f"{objective}.json")
    notes = [line.split(",")[-1] for line in table(tmp_path, "csv").splitlines()[1:]]
    assert notes == ["expected rounds 4.0", "expected weight 8.0"]


@pytest.mark.parametrize(
    ("name", "settings", "length"),
    [("repetition:7", {"errors": "x"}, 14), ("17-1-5", {"errors": "x", "max_weight": 8}, 14)],
)
def test_a_length_ends_the_search(name, settings, length):
    problem = Problem(load_code(name), **settings)
    result = solve(problem, adaptive=True, length=length, in_process=True)
    assert result.status == "feasible" and result.length <= length and check_result(result)
    assert tree_costs(problem, result.trees).fault_free < result.length


def test_one_fault_keeps_its_depth_and_loses_weight():
    problem = Problem(load_code("five-qubit"))
    plain = solve(problem, adaptive=True, in_process=True)
    best = trees_of(problem, 40, None, minimize="weight", length=plain.length + 2)[-1]
    assert twin_passes(problem, best.tree) and best.length <= plain.length + 2
    weights = (expected_cost(tree_sector(problem), t) for t in (best.tree, plain.trees[0]))
    assert next(weights) <= next(weights)


def test_too_large_a_tree_is_refused():
    with pytest.raises(InputError, match="tree would be too large"):
        solve(Problem(load_code("golay")), adaptive=True)
