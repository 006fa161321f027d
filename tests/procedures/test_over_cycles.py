"""The warning on cycles under CSS weight, held against the slope that sampling gives."""

import pytest
from helpers import ROOT

from synth import InputWarning, export, simulate

STEANE = ROOT / "results/records/steane"
WARNING = "repeated cycles fail at first order"


@pytest.mark.parametrize(
    ("name", "order"),
    [
        ("tree-d3-css", 1),
        ("tree-d3-css-by-adaptive-css", 2),
        ("sequence-d3-css", 2),
        ("gate-tree-d3-css-concatenation-4-ancillas-least-gates", 2),
    ],
)
def test_check_warns_just_where_the_cycles_fail_at_first_order(synth, name, order):
    done = synth("check", STEANE / f"{name}.json")
    assert done.status == 0 and (WARNING in done.err) == (order == 1)
    sampled = simulate(STEANE / f"{name}.json", rates=(1e-4, 4e-4), cycles=4, failures=25)
    [slope] = sampled.slopes.values()
    assert (slope < 1.5) == (order == 1)


def test_the_warning_shows_a_fault_that_leaves_both_types():
    with pytest.warns(InputWarning, match=r"row leaves X4\*Z5, which .* turn into X2\*X4\*X5"):
        export(STEANE / "tree-d3-css.json", "decoder")
