"""The cycles of a row search that is stuck on pairs."""

import random

import pytest
import twin

from synth import Problem, load_code
from synth.model.sector import split
from synth.search.referee import Referee
from synth.search.sequences.rows.annealer import Annealer


def annealer_for(problem, length, seed=0):
    annealer = Annealer(Referee(split(problem)[0]), random.Random(seed))
    annealer.start(annealer.random_rows(length))
    return annealer


def stirs(annealer, cost=None):
    return annealer._settings(1.0, cost).shifting > 0


@pytest.mark.parametrize(
    "settings, expected",
    [({}, True), ({"distance": 4}, True), ({"distance": 3}, False), ({"max_weight": 4}, False)],
)
def test_only_dense_rows_past_distance_3_are_stirred(settings, expected):
    annealer = annealer_for(Problem(load_code("17-1-5"), errors="x", **settings), 8)
    for _ in range(4):
        assert not stirs(annealer)
        annealer._next_cycle(None)
    assert stirs(annealer) == expected
    assert not stirs(annealer, cost=100)
    annealer.drop_rows(7)
    assert not stirs(annealer)


def test_stirring_finds_the_eleven_rows_of_carbon():
    problem = Problem(load_code("carbon"))
    annealer = annealer_for(problem, 11, seed=1)
    while not (found := annealer.advance(None)):
        assert annealer.spent < 120
    assert stirs(annealer)
    assert found.length == 11 and twin.fault_tolerant(problem, found.rows)
