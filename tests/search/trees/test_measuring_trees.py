"""Trees of rows that measure or reject, against minimax, the twin and Stim, under every flag."""

import itertools
import random
from functools import cache

import pytest
import twin
from helpers import random_logical, random_rows, role_for

from synth import (
    Code,
    Effort,
    InputError,
    Problem,
    check_cat_states,
    check_result,
    load_code,
    second_opinion,
    simulate,
    solve,
)
from synth.algebra.pauli import product as signed_product
from synth.check.trees.verdict import check_trees
from synth.model.rows import RowMatcher
from synth.model.sector import tree_sector
from synth.search.portfolio import Portfolio

PAIRS = Code(["XXXX", "ZZZZ"])


class TwinLeaves:
    """A case is a value, an error, its faults and its internal ones."""

    def __init__(self, problem):
        self.problem, self.sector = problem, tree_sector(problem)
        self.judge, self.most = twin.Twin(problem, self.sector.letters), problem.distance // 2
        if self.sector.css_weight:
            parts = [twin.Twin(problem, letter) for letter in "XZ"]
            self.judge.ball = cache(
                lambda r: {x ^ z for x in parts[0].ball(r) for z in parts[1].ball(r)}
            )
        self.errors = [(q, self.judge.reduce(error)[0]) for q, error in self.judge.errors]

    def start(self):
        cases = {(value, 0, 0, 0) for value in range(1 << len(self.problem.measure))}
        for _ in range(self.most):
            cases |= {
                (v, e ^ new, k + 1, 0)
                for v, e, k, _ in cases
                if k < self.most
                for _, new in self.errors
            }
        return frozenset(cases)

    def after(self, cases, row):
        """Any error may come before the row, and its outcome may flip, perhaps with an error."""
        n, part = (
            self.sector.n,
            self.judge.reduce(row.vector)[1] >> len(self.problem.code.stabilizers),
        )
        for _ in range(self.most):
            cases |= {
                (v, e ^ new, k + 1, b + 1)
                for v, e, k, b in cases
                if k < self.most
                for _, new in self.errors
            }
        shown = {
            ((twin.anticommute(c[1], row.vector, n) + (part & c[0]).bit_count()) % 2, *c)
            for c in cases
        }
        own = [0, *(new for q, new in self.errors if row.support >> q & 1)]
        for _ in range(self.most):
            shown |= {
                (1 - o, v, e ^ new, k + 1, b + 1)
                for o, v, e, k, b in shown
                if k < self.most
                for new in own
            }
        return [frozenset(case[1:] for case in shown if case[0] == bit) for bit in (0, 1)]

    def is_leaf(self, cases):
        if all(2 * faults >= self.problem.distance for _, _, faults, _ in cases):
            return True
        if len({value for value, *_ in cases}) > 1:
            return False
        return not self.problem.correction or self.judge.correctable(
            {(b, e) for _, e, _, b in cases}, ()
        )

    def passes(self, tree, history="", cases=None):
        cases = self.start() if cases is None else cases
        if history not in tree or not cases:
            return self.is_leaf(cases)
        sides = self.after(cases, tree[history])
        return all(self.passes(tree, history + str(bit), sides[bit]) for bit in (0, 1))

    def least_depth(self):
        basis, allowed = self.sector.basis, RowMatcher(self.problem).keeps_limits
        rows = [signed_product(self.sector.n, basis, a) for a in range(1, 1 << len(basis))]
        rows, after = list(filter(allowed, rows)), cache(self.after)

        @cache
        def solvable(cases, depth):
            if self.is_leaf(cases):
                return True
            return depth > 0 and any(
                all(solvable(side, depth - 1) for side in after(cases, row)) for row in rows
            )

        return next(depth for depth in range(12) if solvable(self.start(), depth))


def every_problem():
    codes = [(PAIRS, "all", 2), (PAIRS, "x", 2), (load_code("repetition:3"), "x", 3)]
    codes += [(load_code("repetition:4"), "x", 4), (load_code("bacon-shor:2"), "all", 2)]
    flags = itertools.product(
        codes, ("pauli", "css"), (0, 1, 2), (True, False), (None, "generators")
    )
    for (code, errors, distance), weight, count, correction, rows in flags:
        if (
            count <= code.k
            and (count or distance % 2 == 0)
            and (errors == "all" or weight == "pauli")
        ):
            measure = [z for _, z in code.logicals[:count]]
            settings = {"errors": errors, "weight": weight, "rows": rows, "correction": correction}
            if measure or correction:
                yield Problem(code, distance=distance, measure=measure, **settings)


def best_after(problem, turns):
    portfolio = Portfolio(role_for(problem, Effort(adaptive=True, workers=1)))
    for _ in range(turns):
        if portfolio.advance() is None:
            break
    return portfolio.states[0]


PROBLEMS = list(every_problem())


@pytest.mark.parametrize("number", range(len(PROBLEMS)))
@pytest.mark.thorough
def test_the_depth_is_minimaxs_and_near_misses_agree_with_the_twin_and_stim(number):
    problem, rng = PROBLEMS[number], random.Random(number)
    state, judge = best_after(problem, 3000), TwinLeaves(problem)
    assert state.settled and judge.passes(state.best.tree)
    if problem.distance < 4 or not (problem.measure and problem.correction):
        assert state.lower == judge.least_depth()
    for _ in range(4):
        tree = dict(state.best.tree)
        [row] = random_rows(rng, problem, 1)
        if RowMatcher(problem).keeps_limits(row) and rng.random() < 0.7:
            tree[rng.choice(sorted(tree))] = row
        else:
            tree.pop(rng.choice(sorted(tree)))
        verdict = check_trees(problem, [tree])
        assert bool(verdict) == judge.passes(tree), tree
        assert second_opinion(verdict).agrees, tree


@pytest.mark.parametrize(
    ("name", "settings", "length"),
    [
        ("five-qubit", {}, 9),
        ("steane+steane", {"errors": "x"}, 9),
        ("repetition:5", {"errors": "x"}, 12),
    ],
)
def test_larger_trees_pass_with_their_cat_states(name, settings, length):
    code = load_code(name)
    measure = [random_logical(random.Random(1), code, "Z")]
    result = solve(
        Problem(code, measure=measure, **settings), adaptive=True, length=length, in_process=True
    )
    verdict = check_result(result)
    assert second_opinion(verdict).agrees and check_cat_states(verdict)
    assert {entry.logical for entry in verdict.decoder().values()} == {"0", "1"}


@pytest.mark.parametrize(
    ("name", "measure", "slope"),
    [("repetition:3", ["ZII"], 2), ("repetition:4", [], 3), ("repetition:4", ["ZIII"], 3)],
)
@pytest.mark.parametrize("likeliest", [False, True])
@pytest.mark.thorough
def test_slopes(name, measure, slope, likeliest):
    result = solve(
        Problem(load_code(name), errors="x", measure=measure),
        adaptive=True,
        length=9,
        in_process=True,
    )
    done = simulate(result, rates=[0.01, 0.02], cycles=2, likeliest=likeliest, shots=2_000_000)
    assert done.slopes[name] == pytest.approx(slope, abs=0.4)
    assert (done.points[0].discard_rate > 0) == (slope == 3)


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("steane+steane", {"budget": "block"}, "takes no --budget block. A fixed sequence does"),
        ("steane", {"concatenation": True}, "takes no --concatenation"),
    ],
)
def test_what_is_out_of_reach_is_refused(name, settings, message):
    with pytest.raises(InputError, match=message):
        solve(Problem(load_code(name), **settings), adaptive=True)
