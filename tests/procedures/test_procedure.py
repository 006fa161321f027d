"""Every kind of procedure as one graph, held against the checker's own table."""

from dataclasses import replace
from itertools import islice, product
from typing import get_args

import pytest
from helpers import ROOT

from synth import (
    Program,
    Progress,
    Stepper,
    audit,
    check_program,
    check_result,
    export,
    load_result,
    result_of,
    save_result,
)
from synth.check.criteria import CRITERIA
from synth.cli.display import progress_text
from synth.model.seals import sealed
from synth.model.task import Criterion, KindName
from synth.procedures.kinds import KINDS, procedure_of
from synth.search.minimizer import SEARCHES
from synth.write.export import EXPORTS
from synth.write.forms import Target
from synth.write.summary import result_lines
from synth.write.tables import table

STEANE = ROOT / "results/records/steane"


def steane(name):
    return load_result(STEANE / f"{name}.json")


def test_each_table_has_a_line_for_each_name():
    assert set(KINDS) == set(SEARCHES) == set(get_args(KindName))
    assert set(CRITERIA) == set(get_args(Criterion)) and set(EXPORTS) == set(get_args(Target))


@pytest.mark.parametrize(
    "name", ["sequence-d3-css", "tree-d3", "tree-d3-css-by-adaptive-css", "tree-d3-measure-6dd029"]
)
def test_the_graph_takes_each_string_of_the_table_to_a_leaf(name):
    verdict = check_result(steane(name))
    procedure = procedure_of(verdict)
    gadgets, nodes = procedure.in_steps()
    for outcomes, entry in verdict.decoder().items():
        node = nodes[0]
        for bit in outcomes:
            assert len(gadgets[node.circuit].rows) == 1
            node = nodes[node.after(bit)]
        assert node.circuit is None and procedure.decode(outcomes) == entry
        if procedure.branches and len(procedure.parts) == 1:
            assert (node.correction, node.logical) == entry


def test_a_stepper_on_a_lone_circuit_agrees_with_its_exported_program(tmp_path):
    stored = steane("circuit-d3-measure-6dd029-4-ancillas-least-rate")
    lone = result_of(check_program(stored.problem, Program(stored.program.circuits)))
    export(lone, "program", tmp_path / "program.json")
    steppers, values = (Stepper(lone), Stepper(tmp_path / "program.json")), set()
    width = lone.program.circuits[0].count("DETECTOR")
    for bits in [*check_result(lone).decoder(), *islice(product((0, 1), repeat=width), 300)]:
        ours, exported = ((each.start(), each.advance(bits))[1] for each in steppers)
        assert ours == exported
        values.add(ours.logical)
    assert values == {"0", "1", ""}


@pytest.mark.parametrize(
    ("name", "to"),
    [
        ("gate-tree-d3-css-concatenation-4-ancillas-least-gates", "qasm3"),
        ("sequence-d3-css", "qasm"),
        ("sequence-d3-css", "stim-cat"),
        ("tree-d3-css-by-adaptive-css", "qasm3"),
    ],
)
def test_an_export_names_css_weight(name, to):
    assert "under CSS weight" in export(steane(name), to)


def test_a_rate_of_zero_is_put_in_words(tmp_path):
    result = sealed(replace(steane("gate-tree-d3-4-ancillas-noise-276c66-least-rate"), rate=0.0))
    save_result(result, tmp_path / "r.json")
    claims = (claim.text for claim in audit(result, quick=True).claims)
    progress, _ = progress_text(Progress(18, 0, 1.0, best_rate=0.0))
    for text in (" ".join(result_lines(result)), table(tmp_path), " ".join(claims), progress):
        assert "at leading order" in text and "e+00" not in text and "rate of 0" not in text


def test_only_uneven_noise_casts_doubt_on_the_rate():
    result = steane("gate-tree-d3-4-ancillas-noise-276c66-least-rate")
    uneven = replace(result.noise_model, readout_error=0.02, clifford_2q_error=1e-4)
    assert "run simulate" not in "".join(result_lines(result))
    assert "run simulate" in "".join(result_lines(sealed(replace(result, noise_model=uneven))))
