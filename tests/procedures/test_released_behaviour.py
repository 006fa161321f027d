"""What release 7611cb0 did in the corners, and the one procedure has to keep."""

import pytest
from helpers import ROOT

from synth import (
    Circuit,
    InputError,
    Problem,
    check,
    check_cat_states,
    export,
    load_code,
    load_result,
    load_sequence,
    logical_operator,
    result_of,
    second_opinion,
    simulate,
)

STORED = ROOT / "tests/data/format-3"


def test_rows_with_a_measurement_model_keep_their_own_circuit_beside_a_program():
    flag, circuit = STORED / "flag.json", STORED / "own-circuit.json"
    alone, beside = (
        simulate(results, rates=[0.01], shots=500).points for results in ([flag], [flag, circuit])
    )
    assert len(beside) == 2 and beside[0] == alone[0]


def test_a_bad_rate_is_refused_before_a_target_that_does_not_suit():
    with pytest.raises(InputError, match="an error rate must be"):
        export(STORED / "own-circuit.json", "latex", noise=0.9)


@pytest.mark.parametrize("judge", [second_opinion, check_cat_states])
def test_a_result_in_place_of_a_verdict_does_not_end_a_loop_in_silence(judge):
    with pytest.raises(InputError, match="expected a verdict"):
        list(map(judge, [load_result(STORED / "flag.json")]))


def test_a_measurement_model_that_measures_a_value_keeps_its_seeded_sample():
    steane = load_code("steane")
    problem = Problem(steane, errors="x", measure=[logical_operator(steane, "Z0")])
    rows = load_sequence(ROOT / "examples/paper/steane-logical-a.txt", problem)
    result = result_of(check(problem, rows, Circuit(flags=[(6, 1, 2)])))
    [point] = simulate([result], rates=[0.004], shots=3000).points
    assert point.failures == 18
