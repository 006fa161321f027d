"""The bounds on gates, against brute force and against the search's own count of clashes."""

import random
from itertools import combinations, permutations, product

import numpy as np
import pytest
from gate_helpers import STEANE
from helpers import role_for, thorough_case

from synth import Code, Effort, Pauli, Problem, load_code
from synth.algebra import gf2
from synth.check.error_weights import ErrorWeights
from synth.model.result import Evidence
from synth.model.sector import tree_sector
from synth.search.bounds.gates.cover import allowed_rows, cover_bound
from synth.search.bounds.gates.least import gate_bounds
from synth.search.bounds.gates.orders import GateOrders
from synth.search.gates import anneal_kernel
from synth.search.gates.annealer import Cooling
from synth.search.gates.gates import measured_rows, most_in_use, renumbered
from synth.search.gates.search import GateSearch


@pytest.mark.parametrize(
    ("name", "settings", "branches"),
    [
        ("five-qubit", {}, True),
        ("steane", {"errors": "x"}, True),
        ("repetition:5", {"errors": "x"}, True),
        ("repetition:5", {"errors": "x", "distance": 3}, True),
        ("repetition:5", {"errors": "x", "distance": 3}, False),
        ("bacon-shor:3", {}, True),
    ],
)
def test_the_cover_is_the_least_of_all_sets_of_rows(name, settings, branches):
    sector = tree_sector(Problem(load_code(name), **settings))
    sets = product([Pauli(sector.n), *sector.single_qubit_errors], repeat=sector.t * (2 - branches))
    errors = {
        Pauli.from_vector(sector.n, gf2.combine([e.vector for e in s], 2 ** len(s) - 1))
        for s in sets
    }
    errors = [e for e in errors if any(map(e.anticommutes, sector.stabilizers))]
    least = min(
        sum(row.weight for row in rows)
        for size in range(1, 5)
        for rows in combinations(allowed_rows(sector).values(), size)
        if all(any(map(error.anticommutes, rows)) for error in errors)
    )
    assert cover_bound(sector, branches).bound == least


def test_rows_that_miss_an_input_are_infeasible():
    assert cover_bound(tree_sector(Problem(STEANE.code, max_weight=3)), True).bound is None


def clash_counter(problem):
    search = GateSearch(
        role_for(problem, Effort(gates=True, adaptive=True, ancillas=9), 1), lambda: None
    )
    search._set_up()
    annealer = search._annealer

    def clashes(gates):
        run = annealer._run
        run.circuits[anneal_kernel.TRIAL, : len(gates)] = np.array(gates)
        run.lengths[anneal_kernel.TRIAL] = len(gates)
        anneal_kernel.begin(annealer._counter, annealer._prices, run)
        return run.clashes[0]

    return search, clashes


def admits(sector, rows, gates, width):
    """Whether the formula holds with the gates in just this order."""
    czs = [gate for gate in gates if not gate[2]]
    orders = GateOrders(ErrorWeights(sector), rows, len(czs), width, sector.problem.concatenation)
    slots = iter(range(99))
    events = []
    for ancilla, target, letter in gates:
        if letter:
            events.append(orders._gates.index((ancilla, target, "IXZY"[letter])))
        else:
            events.append(len(orders._gates) + next(slots))
            orders._solver.clause([orders._pair[events[-1], ancilla, target]])
    for first, second in combinations(events, 2):
        orders._solver.clause([orders._before[first, second]])
    while (answer := orders.advance()) is True:
        pass
    return bool(answer)


@pytest.mark.parametrize(
    ("name", "concatenation"),
    [("steane", False), ("five-qubit", False), thorough_case("surface:3", False), ("steane", True)],
)
def test_the_formula_admits_just_the_circuits_with_no_clash(name, concatenation):
    """Annealing at a low price for clashes passes through circuits on both sides of the edge."""

    problem, seen = Problem(load_code(name), concatenation=concatenation), set()
    search, clashes = clash_counter(problem)
    annealer, run = search._annealer, search._annealer._run
    cooling = Cooling(2, 0.4, 2, 8) if concatenation else Cooling(1, 0.3, 0.3, 2)
    start = annealer.anneal(search._start(0), 40_000, cooling)
    for price in (0.1, 0.3, 1, 3) * 2:
        annealer.anneal(start, 300, Cooling(0.6, 0.6, price, price))
        gates = renumbered(list(map(tuple, run.circuits[0, : run.lengths[0]].tolist())))
        rows = measured_rows(problem.code.n, gates)
        order = sorted(range(len(rows)), key=lambda ancilla: not rows[ancilla].support)
        gates = [(order.index(a), b if p else order.index(b), p) for a, b, p in gates]
        rows, width = [row for row in rows if row.support], most_in_use(gates)
        if concatenation and gf2.Span(row.vector for row in rows).rank < len(problem.group):
            continue  # The bound never chooses such rows.
        passes = admits(tree_sector(problem), rows, gates, width)
        assert passes == (clashes(gates) == 0), gates
        assert not admits(tree_sector(problem), rows, gates, width - 1)
        seen.add(passes)
    assert seen == {True, False}


def test_a_refutation_agrees_with_every_order_of_bare_rows():
    """With one ancilla the rows run one after another, so all their orders can be tried."""
    problem = Problem(Code(["XXXX", "ZZZZ", "XXII", "ZZII"]), distance=3)
    sector, (_, clashes) = tree_sector(problem), clash_counter(problem)
    rows = list(allowed_rows(sector).values())
    for chosen in random.Random(0).sample(list(combinations(rows, 2)), 12):
        own = [
            [(a, q, "IXZY".index(row.letters[q])) for q in gf2.ones(row.support)]
            for a, row in enumerate(chosen)
        ]
        circuits = (
            a + b for pair in permutations(own) for a, b in product(*map(permutations, pair))
        )
        orders = GateOrders(ErrorWeights(sector), chosen, 0, 1)
        while (answer := orders.advance()) is True:
            pass
        assert bool(answer) == any(clashes(list(gates)) == 0 for gates in circuits)


@pytest.mark.parametrize(
    ("name", "ancillas", "least"),
    [thorough_case("steane", 4, 18), ("bacon-shor:3", 1, 24), ("five-qubit", 4, 16)],
)
def test_the_bound_rises_until_a_circuit_meets_it(name, ancillas, least):
    problem = Problem(load_code(name))
    *_, circuit = steps = [
        s for s in gate_bounds(tree_sector(problem), True, ancillas) if not isinstance(s, float)
    ]
    assert [step.bound for step in steps if isinstance(step, Evidence)][-1] == len(circuit) == least
    assert (
        clash_counter(problem)[1]([(a, b, "IXZY".index(letter)) for a, b, letter in circuit]) == 0
    )
