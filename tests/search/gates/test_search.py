"""The search over gates. Its steps are counted, so nothing here depends on the clock."""

import itertools
import random
from itertools import islice

import pytest
from gate_helpers import STEANE, found, programs
from helpers import disguise, role_for, sized, thorough, thorough_case

from synth import (
    Code,
    Effort,
    InputError,
    Problem,
    Program,
    check_program,
    load_code,
    result_of,
    simulate,
    solve,
)
from synth.search.gates.gates import measured_rows
from synth.search.gates.programs import stim_text
from synth.search.gates.search import GateSearch


@pytest.fixture(autouse=True)
def the_checker_passes_all_that_is_offered(monkeypatch):
    def checked(problem, program):
        verdict = check_program(problem, program)
        assert verdict or problem.concatenation, verdict.counterexample
        return verdict

    monkeypatch.setattr("synth.search.gates.trials.check_strictly", checked)


def first_with(problem, gates, **effort):
    answers = programs(problem, minimize="gates", **effort)
    return next(answer for answer in answers if answer.costs.quiet_gates <= gates)


@pytest.mark.parametrize(
    ("name", "gates"),
    [("steane", 24), ("five-qubit", 24), thorough_case("surface:3", 22), ("8-3-3", 24)],
)
def test_shuffled_codes_reach_their_gates_on_two_ancillas(name, gates):
    code, _ = disguise(random.Random(name), load_code(name))
    assert first_with(Problem(code), gates, ancillas=2).costs.ancillas <= 2


def test_bacon_shor_needs_no_flag():
    problem = Problem(load_code("bacon-shor:3"))
    for gadget in check_program(problem, first_with(problem, 24).program).gadgets:
        assert all(row.support for row in gadget.rows)
        assert gadget.layered.two_qubit_gates == sum(row.weight for row in gadget.rows)


def test_steane_with_no_branch_takes_at_most_48_gates():
    answer = first_with(STEANE, 48, adaptive=False)
    assert not answer.program.branches and len(answer.program.circuits) == 1
    assert check_program(STEANE, Program(answer.program.circuits))


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("repetition:5", {}),
        ("repetition:4", {}),
        ("repetition:4", {"measure": ("ZIII",)}),
        ("repetition:3", {"measure": ("ZII",), "correction": False}),
        ("repetition:3+repetition:3", {"measure": ("ZIIIII", "IIIZII")}),
        ("steane", {"distance": 2}),
    ],
)
def test_a_tree_is_found_for_each_kind_of_problem(name, settings):
    problem, answer = found(name, errors="x", **settings)
    assert check_program(problem, answer.program) and answer.program.nodes


def test_two_faults_with_no_branch():
    problem, answer = found("repetition:5", adaptive=False, errors="x")
    assert problem.distance == 5 and not answer.program.nodes and answer.rate is None


def test_a_row_with_no_self_contained_gadget_still_makes_a_circuit():
    answer = next(programs(Problem(load_code("carbon")), adaptive=False, ancillas=4))
    assert not answer.program.branches and answer.costs.ancillas <= 4


def test_a_problem_with_nothing_to_measure_is_refused():
    with pytest.raises(InputError, match="nothing to measure"):
        solve(Problem(Code(["XI", "IX"]), errors="x", distance=3), gates=True)


@pytest.mark.parametrize("concatenation", [*thorough(False), True])
def test_under_css_weight_a_cycle_takes_what_the_one_before_left(concatenation):
    problem = Problem(load_code("steane"), weight="css", concatenation=concatenation)
    result = result_of(check_program(problem, first_with(problem, 30).program))
    [point] = simulate(result, rates=[0.0001], shots=100_000).points
    assert point.logical_rate < 2e-5  # At first order it would be about 5e-5.


def combinations_of_flags():
    """The quick run takes every seventh, which gives each flag each of its values."""
    kinds = [{}, {"weight": "css"}, {"errors": "x"}, {"errors": "z"}]
    limits = [{}, {"rows": "generators"}, {"max_weight": 4}]
    cases = itertools.product(kinds, limits, *[(False, True)] * 2)
    return [case if at % 7 == 5 else thorough_case(*case) for at, case in enumerate(cases)]


@pytest.mark.parametrize(
    ("kind", "limit", "concatenation", "adaptive"), combinations_of_flags(), ids=str
)
def test_every_combination_of_flags(kind, limit, concatenation, adaptive):
    problem = Problem(STEANE.code, concatenation=concatenation, **kind, **limit)
    answer = next(programs(problem, adaptive=adaptive))
    assert check_program(problem, answer.program) and answer.program.branches == adaptive


@sized("name", "five-qubit", "steane")
def test_one_seed_takes_one_path(name):
    first, second = (list(islice(programs(Problem(load_code(name)), seed=5), 3)) for _ in range(2))
    assert first == second


@pytest.mark.parametrize(
    ("name", "settings", "rates"),
    [("steane", {}, [0.001, 0.002]), thorough_case("repetition:5", {"errors": "x"}, [0.005, 0.01])],
)
def test_the_sampled_rate_has_slope_t_plus_one_and_is_the_computed_one(name, settings, rates):
    problem, answer = found(name, **settings)
    result = result_of(check_program(problem, answer.program))
    done, order = simulate(result, rates=rates, failures=400), (problem.distance + 1) // 2
    assert done.slopes[name] == pytest.approx(order, abs=0.35)
    expected = answer.rate * (rates[0] / 0.001) ** order
    assert done.points[0].logical_rate == pytest.approx(expected, rel=0.25)


def test_the_computed_rate_of_two_faults_is_the_sampled_one():
    problem, answer = found("repetition:5", errors="x")
    result = result_of(check_program(problem, answer.program))
    [point] = simulate(result, rates=[0.01], failures=400).points
    assert point.logical_rate == pytest.approx(answer.rate * 10**3, rel=0.35)


def test_the_searchs_faults_are_the_checkers():

    search = GateSearch(
        role_for(STEANE, Effort(gates=True, adaptive=True, ancillas=4), 1), lambda: None
    )
    list(islice(search.findings(), 2))
    gates, space = search._trials.leader.quiet, search._library.space
    [gadget] = check_program(STEANE, Program((stim_text(STEANE, tuple(gates), 9),))).gadgets
    place = {row.vector: bit for bit, row in enumerate(gadget.rows)}
    rows = measured_rows(7, gates)
    assert len(place) == len(rows)

    def effect(bits, error):
        errors = (space.single[q, "IXZY".index(letter)] for q, letter in enumerate(error.letters))
        total = 0
        for each in errors:
            total ^= int(each)
        return sum((bits >> place[row.vector] & 1) << a for a, row in enumerate(rows)), total

    theirs = {effect(fault.bits, fault.error) for fault in gadget.faults}
    theirs |= {effect(gadget.bits_of(e), e) for e in space.sector.single_qubit_errors}
    assert theirs - {(0, 0)} == set(map(tuple, search._library.candidate(gates).faults.tolist()))


@pytest.mark.parametrize(
    ("name", "settings", "effort", "message"),
    [
        ("surface:7", {}, {}, "distances up to 5, and this is 7: give --distance 5"),
        ("surface:7", {"distance": 5}, {}, "49 qubits, and the limit is 33. Try --distance 3"),
        ("hamming:6", {}, {}, "63 qubits, and the limit is 62"),
        ("surface:5", {"distance": 3, "concatenation": True}, {}, "24 generators"),
        ("17-1-5", {"concatenation": True}, {}, "one fault only"),
        ("steane", {"measure": ["ZZZZZZZ"], "concatenation": True}, {}, "correction alone"),
        ("steane+steane", {"budget": "block"}, {}, "--budget"),
        ("steane", {}, {"minimize": "weight"}, "rate or gates"),
        ("steane", {}, {"engine": "sat"}, "drop --engine"),
        ("steane", {}, {"gates": False, "ancillas": 2}, "--ancillas needs --gates"),
        ("steane", {}, {"gates": False, "minimize": "rate"}, "needs --gates"),
    ],
)
def test_what_does_not_fit_is_refused_before_the_search(
    name, settings, effort, message, monkeypatch
):
    monkeypatch.setattr("synth.search.minimizer.Coordinator", None)
    with pytest.raises(InputError, match=message):
        solve(Problem(load_code(name), **settings), **{"gates": True} | effort)


@pytest.mark.parametrize("adaptive", [True, False])
@pytest.mark.parametrize(
    ("name", "settings", "slope"),
    [
        ("five-qubit", {"measure": ("ZZZZZ",)}, 2),
        ("repetition:3", {"errors": "x", "measure": ("ZII",), "correction": False}, 2),
        ("repetition:4", {"errors": "x"}, 3),
        ("repetition:4", {"errors": "x", "measure": ("ZIII",)}, 3),
    ],
)
@pytest.mark.thorough
def test_slopes_of_measurements_and_of_the_kept_shots(name, settings, slope, adaptive):
    problem, answer = found(name, adaptive=adaptive, **settings)
    result = result_of(check_program(problem, answer.program))
    rates = [0.002, 0.004] if slope == 2 else [0.008, 0.016]
    done = simulate(result, rates=rates, cycles=3, failures=250, shots=2_000_000)
    assert done.slopes[name] == pytest.approx(slope, abs=0.45)
    assert (done.points[0].discard_rate > 0) == (slope == 3)
    if adaptive and slope == 2:
        assert done.points[0].logical_rate == pytest.approx(4 * answer.rate, rel=0.3)


def test_a_lone_circuit_at_an_even_distance_gets_the_table_of_a_program():
    problem = Problem(load_code("repetition:4"), errors="x")
    rows = ["ZIIZ", "ZZII", "ZIZI"] * 2
    lines = [f"RX 4\nCZ 4 0 4 {row.rindex('Z')}\nMX 4\nDETECTOR rec[-1]" for row in rows]
    verdict = check_program(problem, Program(("\n".join(lines),)))
    program = check_program(problem, verdict.with_table())
    assert program and program.decoder() == verdict.decoder()
    assert all(verdict.decode(bits) == entry for bits, entry in verdict.decoder().items())
