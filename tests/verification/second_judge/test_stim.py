"""Stim against the checker, and the exported circuits."""

import random
from dataclasses import replace

import pytest
import stim
from helpers import KINDS, VERDICTS, random_problem, random_rows, solve_here, verdict_problem
from record_paths import record_path

from synth import Problem, check, check_result, construct, export, load_code, load_result
from synth.check.sequences.verdict import Verdict
from synth.check.trees.verdict import check_trees
from synth.circuits.noise import Noise
from synth.circuits.stim_faults import StimReader, cycle_text
from synth.model.sector import split
from synth.procedures.kinds import procedure_of
from synth.verification.second_judge.opinion import second_opinion


def cycle_of(verdict, gates=True):
    return procedure_of(verdict).first_gadget.at_level(verdict.problem, gates)


def shortest(name):
    problem = Problem(load_code(name))
    return check(problem, solve_here(problem, "sat")[0].best.rows)


@pytest.mark.parametrize(
    "line",
    [line for line in VERDICTS if line["distance"] < 7 or not line["fault_tolerant"]],
    ids=lambda line: line["name"],
)
def test_stim_agrees_on_recorded_verdicts(line):
    assert second_opinion(check(verdict_problem(line), line["rows"])).agrees


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "blocks"])
def test_stim_agrees_on_random_sequences(kind):
    rng = random.Random(kind)
    for _ in range(10):
        problem, length = random_problem(rng, kind)
        assert second_opinion(check(problem, random_rows(rng, problem, length))).agrees


def test_stim_notices_a_wrong_table_and_a_wrong_counterexample(monkeypatch):
    good = shortest("five-qubit")
    bad = check(good.problem, good.rows[:-1])
    twice = replace(bad.counterexample, cases=bad.counterexample.cases[:1] * 2)
    assert not second_opinion(replace(bad, counterexample=twice)).agrees
    table = good.decoder()
    monkeypatch.setattr(Verdict, "decoder", lambda _: dict.fromkeys(table, table["000000"]))
    assert not second_opinion(good).agrees


@pytest.mark.parametrize("gates", [False, True])
def test_signed_rows_read_zero_on_the_code_space(gates):
    verdict = shortest("steane")
    assert any(row.negative for row in verdict.rows)
    generators = [stim.PauliString(str(s)) for s in verdict.problem.code.stabilizers]
    encoder = stim.Tableau.from_stabilizers(generators, allow_underconstrained=True).to_circuit()
    circuit = encoder + stim.Circuit(cycle_text(verdict.problem, cycle_of(verdict, gates), Noise()))
    records = circuit.compile_sampler().sample(20)
    assert not records[:, :6].any()
    raw = circuit.compile_m2d_converter(skip_reference_sample=True)
    assert not raw.convert(measurements=records, separate_observables=True)[0].any()


@pytest.mark.parametrize("name", ["steane", "five-qubit", "8-3-3"])
def test_every_single_gate_fault_is_tolerated(name):
    verdict = shortest(name)
    problem, rows, table = verdict.problem, verdict.rows, verdict.decoder()
    reader = StimReader(problem, rows)
    inputs = reader.faults(cycle_text(problem, cycle_of(verdict), Noise(input=0.01)))
    circuit = cycle_text(problem, cycle_of(verdict), Noise(row=0.01, idle=0.01))
    internal = reader.faults(circuit)

    def left(fault):
        entry = table.get(format(fault.outcomes, f"0{len(rows)}b")[::-1])
        return entry and fault.error ^ reader.class_of(entry.correction)

    light = {0, *(fault.error for fault in inputs)}
    assert len(inputs) == 3 * problem.code.n and all(left(fault) == 0 for fault in inputs)
    assert all(left(fault) in light for fault in internal if not fault.checks)
    assert any(left(fault) not in light for fault in internal if fault.checks)


@pytest.mark.parametrize(
    ("name", "errors"), [("repetition:3", "x"), ("steane", "x"), ("steane", "z")]
)
def test_a_cat_circuit_has_the_problems_own_errors_and_keeps_its_promise(name, errors):
    result = construct("css", Problem(load_code(name), errors=errors))
    text, table = export(result, "stim-cat"), check(result.problem, result.rows).decoder()
    assert "distance" not in text and "up to 1 fault that these checks accept is corrected" in text
    reader = StimReader(result.problem, result.rows)
    light = {0, *map(reader.class_of, split(result.problem)[0].single_qubit_errors)}
    faults = reader.faults(text)
    assert {fault.error for fault in faults} == light
    for fault in (fault for fault in faults if not fault.checks):
        entry = table[format(fault.outcomes, f"0{result.length}b")[::-1]]
        assert fault.error ^ reader.class_of(entry.correction) in light


@pytest.mark.thorough
def test_every_accepted_pair_of_gate_faults_is_corrected(monkeypatch):
    verdict = check_result(load_result(record_path("long/17-1-5-all")))
    opinion = second_opinion(verdict)
    assert opinion.agrees and opinion.exhaustive and opinion.gate_sets > 1000
    monkeypatch.setattr("synth.circuits.cats.MOST_FAULTS", 1)
    monkeypatch.setattr("synth.verification.second_judge.table.cat_faults", lambda _: 2)
    assert not second_opinion(verdict).agrees


@pytest.mark.parametrize("strict", [False, True])
def test_stim_notices_a_pass_that_only_corrects(strict):
    code = load_code("repetition:4")
    lesser = Problem(code, errors="x", distance=3 + strict)
    for seed in range(20):
        rows = solve_here(lesser, "search", turns=10, seed=seed)[0].best.rows
        if not (verdict := check(replace(lesser, distance=4, strict=strict), rows)):
            table = check(lesser, rows).decoder()
            claimed = replace(verdict, counterexample=None)
            object.__setattr__(claimed, "decoder", lambda table=table: table)
            assert not second_opinion(claimed).agrees
            return
    raise AssertionError("no such sequence was found")


@pytest.mark.parametrize(
    ("name", "settings", "method"),
    [
        ("steane", {}, "adaptive-self-dual"),
        ("steane", {"weight": "css"}, "adaptive-css"),
        ("repetition:5", {"errors": "x"}, "shor"),
    ],
)
def test_stim_judges_a_tree(name, settings, method):
    result = construct(method, Problem(load_code(name), **settings))
    verdict = check_result(result)
    assert second_opinion(verdict).agrees
    cut = [
        {history: row for history, row in tree.items() if len(history) < 4} for tree in result.trees
    ]
    failing = check_trees(result.problem, cut)
    assert not failing and second_opinion(failing).agrees
    corrections = verdict.walks[0].corrections
    corrections.update(dict.fromkeys(corrections, corrections[min(corrections)]))
    assert not second_opinion(verdict).agrees
