"""The warning on cycles under CSS weight, held against the slope that sampling gives."""

from dataclasses import replace

import pytest
from helpers import ROOT

from synth import (
    InputWarning,
    Pauli,
    check_program,
    export,
    load_result,
    result_of,
    save_result,
    simulate,
)
from synth.model.program import Node

STEANE = ROOT / "results/records/steane"
WARNING = "repeated cycles fail at first order"


SAFE = [
    "tree-d3-css-by-adaptive-css",
    "sequence-d3-css",
    "gate-tree-d3-css-concatenation-4-ancillas-least-gates",
]


@pytest.mark.parametrize("name", ["tree-d3-css", *SAFE])
def test_check_warns_of_one_tree_of_rows_and_keeps_its_verdict(synth, name):
    done = synth("check", STEANE / f"{name}.json")
    assert done.status == 0 and (WARNING in done.err) == (name not in SAFE)


@pytest.mark.thorough
@pytest.mark.parametrize("name", ["tree-d3-css", *SAFE])
def test_sampling_gives_first_order_just_where_it_warns(name):
    sampled = simulate(STEANE / f"{name}.json", rates=(1e-4, 4e-4), cycles=4, failures=25)
    [slope] = sampled.slopes.values()
    assert (slope < 1.5) == (name not in SAFE)


def test_a_program_that_cannot_take_an_x_and_a_z_gets_it_too(synth):
    """Such an input is two faults, so the checker lets a leaf that only it reaches be wrong."""
    stored = load_result(STEANE / f"{SAFE[-1]}.json")
    problem, program = replace(stored.problem, concatenation=False), stored.program
    for index, node in enumerate(stored.program.nodes):
        if node.correction:
            wrong = Pauli.from_vector(7, node.correction.vector ^ Pauli.parse("X" * 7).vector)
            nodes = (*program.nodes[:index], Node(correction=wrong), *program.nodes[index + 1 :])
            if check_program(problem, replace(program, nodes=nodes)):
                program = replace(program, nodes=nodes)
    save_result(result_of(check_program(problem, program)), "r.json")
    done = synth("check r.json")
    assert done.status == 0 and WARNING in done.err and " on line " in done.err
    [slope] = simulate("r.json", rates=(1e-4, 4e-4), cycles=4, failures=100).slopes.values()
    assert slope < 1.5


def test_the_warning_shows_a_fault_that_leaves_both_types():
    with pytest.warns(InputWarning, match=r"row leaves X4\*Z5, which .* turn into X2\*X4\*X5"):
        export(STEANE / "tree-d3-css.json", "decoder")
