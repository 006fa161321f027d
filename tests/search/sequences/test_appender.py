"""The search that only asks the checker."""

import pytest
import twin

from synth import InputError, Problem, load_code
from synth.model.sector import split
from synth.search.referee import Referee
from synth.search.sector_state import SectorState
from synth.search.sequences.appender import RowAppender


@pytest.mark.parametrize("rows", ["any", "generators"])
def test_it_finds_a_sequence_and_shortens_it(rows):
    problem, state = Problem(load_code("repetition:5"), errors="x", rows=rows), SectorState()
    referee = Referee(split(problem)[0])
    state.learn(referee.submit([1, 2, 4, 8] * 6, "rounds"))
    appender = RowAppender(referee, 0)
    for _ in range(150):
        for found in appender.advance(state):
            state.learn(found)
    assert state.best.length <= 12 and twin.fault_tolerant(problem, state.best.rows)


def test_it_turns_to_light_rows_when_random_ones_are_too_slow_to_check(monkeypatch):
    problem, state = Problem(load_code("repetition:5"), errors="x"), SectorState()
    referee = Referee(split(problem)[0])
    submit, appender = referee.submit, RowAppender(referee, 0)

    def only_generators(rows, *more):
        if any(row.bit_count() > 1 for row in rows):
            raise InputError("too large")
        return submit(rows, *more)

    monkeypatch.setattr(referee, "submit", only_generators)
    assert appender.advance(state) == [] and not appender.share(state)
    state.learn(submit([1, 2, 4, 8] * 6, "rounds"))
    [found] = appender.advance(state)
    assert found.length < 24
