"""The search that only asks the checker."""

import pytest
import twin

from synth import InputError, Problem, load_code
from synth.engines.mender import Mender
from synth.engines.referee import Referee
from synth.engines.standing import Standing
from synth.model.sector import split


@pytest.mark.parametrize("rows", ["any", "generators"])
def test_it_finds_a_sequence_and_shortens_it(rows):
    problem, standing = Problem(load_code("repetition:5"), errors="x", rows=rows), Standing()
    referee = Referee(split(problem)[0])
    standing.learn(referee.submit([1, 2, 4, 8] * 6, "rounds"))
    mender = Mender(referee, 0)
    for _ in range(150):
        for found in mender.advance(standing):
            standing.learn(found)
    assert standing.best.length <= 12 and twin.fault_tolerant(problem, standing.best.rows)


def test_it_turns_to_light_rows_when_random_ones_are_too_slow_to_check(monkeypatch):
    problem, standing = Problem(load_code("repetition:5"), errors="x"), Standing()
    referee = Referee(split(problem)[0])
    submit, mender = referee.submit, Mender(referee, 0)

    def only_generators(rows, *more):
        if any(row.bit_count() > 1 for row in rows):
            raise InputError("too large")
        return submit(rows, *more)

    monkeypatch.setattr(referee, "submit", only_generators)
    assert mender.advance(standing) == [] and not mender.share(standing)
    standing.learn(submit([1, 2, 4, 8] * 6, "rounds"))
    [found] = mender.advance(standing)
    assert found.length < 24
