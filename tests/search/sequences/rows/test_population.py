"""The cycles of a row search that is stuck on groups."""

import random
from collections import Counter

import twin

from synth import Problem, load_code
from synth.model.sector import split
from synth.search.referee import Referee
from synth.search.sequences.rows import anneal_kernel, layout
from synth.search.sequences.rows.annealer import Annealer
from synth.search.sequences.rows.population import Population


def cycles_of(failures_of, count):
    """Each beginning gets rows of its own, which are its number and its price."""
    population, cycles = Population([0, 0.0], 50, random.Random(0)), []
    for number in range(1, count):
        cycles.append(cycle := population.next_cycle())
        rows = cycle.rows or [number, cycle.qubit_price]
        population.observe(failures_of(*rows), rows)
    return cycles


def test_a_beginning_is_counted_next_from_its_own_rows():
    cycles = cycles_of(lambda number, price: 50, 60)
    begun = [at for at, cycle in enumerate(cycles[:-1]) if cycle.rows is None]
    assert len(begun) > 8
    for at in begun:
        assert not cycles[at].counts_groups and cycles[at + 1].counts_groups
        assert cycles[at + 1].rows == [at + 1, cycles[at].qubit_price]


def test_the_best_lineage_gets_most_cycles_until_it_is_stale():
    followed = [c.rows[0] for c in cycles_of(lambda n, price: 50 if n else 5, 400) if c.rows]
    assert Counter(followed[:30]).most_common(1)[0][0] == 0
    assert followed[-100:].count(0) < 10


def test_beginnings_try_every_price_and_prefer_one_that_works():
    cycles = cycles_of(lambda number, price: 5 if price == 0.5 else 50, 400)
    prices = Counter(cycle.qubit_price for cycle in cycles if cycle.rows is None)
    assert len(prices) == 4 and prices[0.5] > prices.total() / 2


def test_a_price_lightens_all_but_the_end_rows():
    referee, rng = (
        Referee(split(Problem(load_code("golay"), errors="x", distance=3))[0]),
        random.Random(0),
    )
    model = referee.model
    sources, candidates = layout.make_sources(model), layout.make_candidates(referee.limits, rng)
    space = layout.make_workspace(model, sources, candidates, [1] * 30, rng)
    settings = anneal_kernel.Settings(11, 0.5, 0.0, 0.0, 0.0, False, 1.0, 0, 0, 3.0, 0.0)
    for _ in range(600):
        anneal_kernel.run(sources, space, layout.with_learned(model, None, [], 0), settings, 1)
    weights = [model.row(row).weight for row in layout.rows_of(space)]
    assert max(weights[2:-2]) <= 8 < max(weights[:2] + weights[-2:])


def test_a_population_finds_rows_that_the_twin_passes(monkeypatch):
    problem = Problem(load_code("17-1-5"), errors="x")
    annealer = Annealer(Referee(split(problem)[0]), random.Random(0))
    monkeypatch.setattr(annealer, "_is_stuck_on_groups", lambda: True)
    annealer.start([0] * 12)
    annealer._beyond_pairs, annealer._cycles = True, 2
    annealer._start_counting_if_due()
    annealer._next_cycle(None)
    while not (found := annealer.advance(None)):
        assert annealer.spent < 20
    assert annealer._population and annealer._counts_groups
    assert found.length == 12 and twin.fault_tolerant(problem, found.rows)
    annealer.drop_rows(11)
    assert annealer._population is None
