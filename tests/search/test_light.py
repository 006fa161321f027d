"""With no objective, a search ends with a short try for lighter rows."""

import pytest

from synth import Effort, Problem, load_code, solve

pytestmark = pytest.mark.usefixtures("no_workers")


@pytest.fixture(autouse=True)
def end_by_effort_alone(monkeypatch):
    monkeypatch.setattr("synth.search.row_standing._LEAST_LIGHTENING_SECONDS", 1000)


@pytest.mark.parametrize(("name", "length", "weight"), [("steane", 7, 30), ("15-7-3", 9, 88)])
def test_the_default_answer_is_light_and_claims_nothing_for_it(name, length, weight):
    result = solve(Problem(load_code(name)), workers=1, time_limit=300)
    assert (result.status, result.length) == ("optimal", length) and result.total_weight <= weight
    assert (result.objective, result.objective_bound) == (None, None)


def test_none_and_a_length_turn_it_off(synth):
    assert not Effort(minimize="none").lightens and not Effort(length=7).lightens
    done = synth("solve steane --minimize none --workers 1 --json").json
    assert done["total_weight"] > 30 and done["objective"] is None
    assert "--minimize none" in done["command"]
