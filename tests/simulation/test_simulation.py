"""Cycles of correction, and their error rates."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest
import stim
import twin
from helpers import ROOT, solve_here, thorough_case
from record_paths import record_path

from synth import (
    InputError,
    Pauli,
    Problem,
    Result,
    check,
    check_result,
    construct,
    export,
    load_code,
    simulate,
)
from synth.circuits.noise import Noise
from synth.circuits.rows import IdealRows
from synth.circuits.stim_faults import cycle_text, input_faults
from synth.circuits.timed import timed_cats
from synth.procedures.kinds import procedure_of
from synth.simulation import decoding, shots
from synth.simulation.cycles import procedure_cycle, shor_cycle
from synth.simulation.decoding import IdealDecoder, TableDecoder
from synth.simulation.likeliest import likeliest_table
from synth.simulation.noisy_gadgets import NoisyGadgets
from synth.simulation.sampling import wilson


def result_of(problem, rows):
    return Result(problem=problem, status="feasible", rows=tuple(rows), lower_bound=0)


@pytest.mark.parametrize(
    ("name", "settings", "method", "rates", "gates"),
    [
        ("steane", {}, "hamming", (1e-3, 3e-3), False),
        thorough_case("steane", {}, "hamming", (3e-4, 1e-3), True),
        thorough_case("steane", {"weight": "css"}, "css", (1e-3, 3e-3), False),
        ("steane", {"weight": "css"}, "adaptive-css", (1e-3, 3e-3), False),
        thorough_case("five-qubit", {}, "adaptive-stabilizer", (1e-3, 4e-3), False),
        ("five-qubit", {}, "adaptive-stabilizer", (5e-4, 2e-3), True),
        ("surface:5", {"errors": "x"}, "surface", (2e-3, 5e-3), False),
    ],
)
def test_the_slope_is_t_plus_one(name, settings, method, rates, gates):
    problem = Problem(load_code(name), **settings)
    done = simulate(construct(method, problem), rates=rates, cycles=2, shor=True, gates=gates)
    assert [*done.slopes.values()] == pytest.approx([(problem.distance + 1) / 2] * 3, abs=0.45)


@pytest.mark.thorough
def test_the_slope_is_three_for_two_faults_of_any_kind_at_gate_level():
    path = record_path("long/17-1-5-all")
    done = simulate(path, rates=(3e-4, 9e-4), cycles=1, gates=True, failures=150, shots=6_000_000)
    assert all(point.failures >= 150 for point in done.points)  # With fewer, the slope is noise.
    assert [*done.slopes.values()] == pytest.approx([3], abs=0.5)


@pytest.mark.parametrize("correction", [True, False])
def test_a_measurement_fails_with_two_faults(correction):
    problem = Problem(load_code("steane"), measure=["ZZZIIII"], correction=correction)
    done = simulate(construct("measure", problem), rates=(1e-3, 3e-3))
    assert [*done.slopes.values()] == pytest.approx([2], abs=0.35) and done.points[0].cycles == 1


def test_an_even_distance_discards_at_two_faults_and_fails_at_three():
    path = record_path("more-faults/16-6-4-distance-4")
    low, high = (done := simulate(path, rates=(1e-3, 3e-3), cycles=1)).points
    assert 6 < high.discard_rate / low.discard_rate < 10
    assert low.discard_rate > 5 * low.logical_rate
    assert [*done.slopes.values()] == pytest.approx([3], abs=0.5)


def test_a_noiseless_cycle_corrects_every_input():
    problem = Problem(load_code("steane"))
    errors = np.array([fault.error for fault in input_faults(problem, Noise(input=0.1))])
    rows = NoisyGadgets(problem, Noise(), 0, gates=False)
    verdicts = (check_result(construct(method, problem)) for method in ("hamming", "shor"))
    cycles = [
        procedure_cycle(p, rows, TableDecoder(p, p.decode)) for p in map(procedure_of, verdicts)
    ]
    for cycle in (*cycles, shor_cycle(problem, IdealDecoder(problem), rows)):
        left, missing = cycle(errors)
        assert len(left) == 21 and not left.any() and not missing.any()


def test_a_row_is_drawn_as_stim_samples_its_accepted_shots():
    problem = Problem(load_code("17-1-5"))
    row, noise, count = problem.code.stabilizers[3], Noise(0.01, 0.002), 100_000
    sampler = stim.Circuit(
        cycle_text(problem, timed_cats(problem, [row]), noise)
    ).compile_detector_sampler(seed=1)
    theirs = sampler.sample(count)
    theirs = theirs[~theirs[:, 17:].any(axis=1)]
    run = NoisyGadgets(problem, noise, 1, gates=True).runner(IdealRows((row,)))
    flips, errors = run(np.zeros(count, np.int64))
    ours = [flips.mean(), *((errors >> bit & 1).mean() for bit in range(16))]
    assert row.weight == 8 and len(theirs) < 0.9 * count
    assert ours == pytest.approx(theirs[:, :17].mean(axis=0), abs=0.007)


def test_wide_classes_give_the_same_run(monkeypatch):
    result = construct("hamming", Problem(load_code("steane")))
    settings = {"rates": [0.004], "shots": 4096, "gates": True, "shor": True}
    narrow = simulate(result, **settings).points
    for module in ("decoding", "noisy_gadgets", "cycles", "graph"):
        monkeypatch.setattr(f"synth.simulation.{module}.dtype_for", lambda _: object)
    assert decoding.error_dtype(result.problem) is object
    assert simulate(result, **settings).points == narrow and narrow[0].failures > 50


def test_a_code_too_large_for_a_table_or_a_word():
    problem = Problem(load_code("72-12-6"), distance=5)
    rounds = result_of(problem, problem.code.independent_stabilizers * 4)
    [point] = simulate(rounds, rates=[1e-4], shots=1500, cycles=1).points
    assert point.failures < 15 and 0 < point.outside_table < 0.03


def test_packing_there_and_back():
    words = np.array([1 << 69 | 5, 0, 1 << 3], object)
    assert shots.from_packed(shots.to_packed(words, 70), 2, 68, object).tolist() == [
        1 << 67 | 1,
        0,
        2,
    ]


def test_hopeless_cat_states_are_refused():
    with pytest.raises(InputError, match="hardly ever accepted"):
        simulate(record_path("light/steane"), rates=[0.5], gates=True)


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("five-qubit", {}),
        ("steane", {"weight": "css"}),
        ("repetition:5", {"errors": "x"}),
        ("repetition:4", {"errors": "x", "strict": True}),
        ("steane", {"errors": "x", "concatenation": True}),
    ],
)
def test_the_likeliest_table_stays_fault_tolerant(name, settings):
    problem = Problem(load_code(name), **settings)
    found = solve_here(problem, "search", turns=12)
    rows = [row for standing in found for row in (*standing.best.rows, standing.best.rows[0])]
    verdict = check(problem, rows)
    letters = "XYZ" if problem.errors == "all" else "X"
    plain, table = (
        verdict.decoder(),
        likeliest_table(procedure_of(verdict), Noise(0.05, 0.05, 0.001, letters), False),
    )
    assert table != plain and table.keys() >= plain.keys()
    for judge, places in twin.sectors(problem, verdict.rows):
        own = [twin.vector(verdict.rows[j]) for j in places]
        groups, n = judge.table(judge.faults(own)), problem.code.n
        for outcomes, entry in table.items():
            cases = groups.get(sum(int(outcomes[j]) << i for i, j in enumerate(places)), ())
            part = {"X": (1 << n) - 1, "Z": -1 << n}.get(judge.letters, -1)
            coset = judge.reduce(twin.vector(entry.correction) & part)[0]
            assert all(coset ^ error in judge.ball(radius) for radius, error in cases)


def test_the_likeliest_table_fails_less_often():
    path, settings = record_path("light/17-1-5"), {"rates": [0.002], "failures": 800}
    plain, likeliest = (
        simulate(path, likeliest=each, **settings).points[0] for each in (False, True)
    )
    assert likeliest.high < plain.low and likeliest.outside_table < plain.outside_table / 10


def test_wilson_interval():
    assert wilson(10, 100) == pytest.approx((0.0552, 0.1744), abs=1e-4)
    assert wilson(0, 100) == pytest.approx((0, 0.037), abs=1e-3)


def test_one_rate_has_no_slope_to_report(synth):
    synth("construct hamming steane -o r.json")
    lines = [
        synth(f"simulate r.json --shots 100 --rates {rates}").out.count("slope of")
        for rates in ("0.01", "0.01,0.02")
    ]
    assert lines == [0, 1]


@pytest.fixture(scope="module")
def concatenated():
    problem = Problem(load_code("repetition:4"), errors="x", strict=True, concatenation=True)
    return result_of(problem, solve_here(problem, "sat")[0].best.rows)


def test_concatenation_at_an_even_distance_fails_with_three_faults(concatenated):
    done = simulate(concatenated, rates=(0.005, 0.015), cycles=1, failures=100)
    assert [*done.slopes.values()] == pytest.approx([3], abs=0.4)


@pytest.mark.parametrize("likeliest", [False, True])
def test_the_exported_table_marks_what_to_reject(concatenated, likeliest):
    exported = json.loads(export(concatenated, "decoder", likeliest=likeliest))
    marked = {outcomes for outcomes, entry in exported["table"].items() if entry.get("reject")}
    plain = check(replace(concatenated.problem, concatenation=False), concatenated.rows).decoder()
    two_errors = "".join(
        str(int(row.anticommutes(Pauli.parse("XXII")))) for row in concatenated.rows
    )
    assert two_errors in marked and marked == exported["table"].keys() - plain.keys()
    assert "Discard" in exported["missing_key"]


@pytest.mark.parametrize("name", ["light/steane", "trees/steane"])
def test_the_exported_table_explains_its_keys(name):
    exported = json.loads(export(record_path(name), "decoder"))
    assert "leftmost" in exported["bit_order"] and "Leave the state" in exported["missing_key"]
    assert all(entry.keys() == {"correction", "logical"} for entry in exported["table"].values())


def test_shors_method_with_an_early_stop_is_close_to_our_steane_sequence():
    path = record_path("light/steane")
    ours, full, early = simulate(path, rates=[0.001], gates=True, shor=True, failures=1000).points
    assert early.logical_rate == pytest.approx(ours.logical_rate, rel=0.2)
    assert full.low > 1.5 * early.high and early.name == "Shor with early stop, steane [[7,1]]"


def test_each_curve_has_its_own_name_and_says_its_errors(tmp_path, monkeypatch):
    figures = []
    monkeypatch.setattr(
        "synth.write.pictures.save_figure", lambda figure, _: figures.append(figure)
    )
    results = {
        name: construct("css", Problem(load_code("steane"), errors=errors, weight="css"))
        for name, errors in (("Shor, my own", "all"), ("other", "x"))
    }
    done = simulate(results, rates=[0.02], shots=200, shor=True, plot=tmp_path / "rates.svg")
    assert len(done.slopes) == 6 and [p.errors for p in done.points] == ["all"] * 3 + ["x"] * 3
    for axes, against in zip(figures[0].axes, ("all errors", "X errors"), strict=True):
        assert axes.get_title() == f"steane [[7,1]], {against}"
        assert [curve[0].get_color() for curve in axes.containers] == ["C0", "black", "black"]


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("docs/pictures/*rates.csv")), ids=lambda p: p.stem
)
def test_each_published_rate_has_its_failures_and_its_errors(path):
    points = list(csv.DictReader(path.read_text().splitlines()))
    assert {point["errors"] for point in points} == {"x" if path.stem == "x-rates" else "all"}
    assert min(int(point["failures"]) for point in points) >= 1000
