"""A stored round: its verdict, its file, and what the audit makes of its claims."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from rounds_by_hand import ROUNDS, result_of_round, round_text, stored, surface

from synth import (
    Code,
    Evidence,
    InputError,
    Pauli,
    Problem,
    Program,
    Stepper,
    audit,
    construct,
    load_code,
    load_result,
    save_result,
    sinter_decoder,
    verify,
)
from synth.check.histories.round_verdict import check_round
from synth.model.result import GATE_COVER, ROUND_SAT, result_for, task_of, with_bound
from synth.model.seals import intact, sealed
from synth.model.task import Task
from synth.search.bounds.round_layers import layer_bound
from synth.write.result_file import result_to_json
from synth.write.summary import result_lines


@pytest.mark.parametrize(
    ("name", "period", "bound", "distance", "costs"),
    [
        ("surface", 6, 6, 3, "24 two-qubit gates in 8 checks, with 8 ancillas and no flag"),
        ("staggered", 7, 6, 3, "no flag, staggered over 10 layers"),
        ("toric", 6, 6, 4, "64 two-qubit gates in 16 checks"),
        ("flagged", 8, 6, 2, "with 4 ancillas and 2 flags"),
        ("reused", 12, 12, 3, "in 3 checks, with 1 ancilla"),
        ("five-qubit", 13, 6, 2, "16 two-qubit gates"),
    ],
)
def test_a_round_comes_back_from_its_file(tmp_path, name, period, bound, distance, costs):
    result, path = stored(name), tmp_path / "round.json"
    assert (result.length, result.lower_bound, result.circuit_distance) == (period, bound, distance)
    assert result.status == ("optimal" if period == bound else "feasible")
    assert costs in result_lines(result)[1]
    save_result(result, path)
    keys = ("format", "criterion", "period", "circuit_distance")
    assert [*map(json.loads(path.read_text()).get, keys)] == [
        4,
        "circuit distance",
        period,
        distance,
    ]
    assert load_result(path) == result == verify(path).result


def test_a_task_and_its_result_agree():
    task = Task(surface()[0], "round", "circuit distance", length=7, ancillas=9)
    assert task_of(result_for(task)) == task


@pytest.mark.parametrize("name", ROUNDS)
def test_a_shorter_period_is_refused(name):
    problem, text, period = ROUNDS[name]()
    with pytest.raises(InputError, match=f"operations span {period} layers"):
        check_round(problem, Program((text,)), period - 1)


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("surface", "TICK\n", "", "two things in one layer"),
        ("surface", "MX", "MRX", "two things in one layer"),
        ("surface", "MX 9\nDETECTOR rec[-1]", "MX 9", "do not tell the value"),
        ("flagged", "MX 5\nDETECTOR rec[-1]", "MX 5", "MX 5 ends a fixed parity"),
        ("surface", "MX 9", "MX !9", "is 1 on a clean state"),
        ("surface", "RX 9\n", "", "before it is reset"),
    ],
)
def test_a_round_must_be_in_the_strict_form(name, old, new, cause):
    problem, text, period = ROUNDS[name]()
    with pytest.raises(InputError, match=cause):
        check_round(problem, Program((text.replace(old, new),)), period)


def test_a_subsystem_code_with_a_negative_generator():
    code = Code(["-XXXX", "ZZZZ"], gauge=["XXII", "ZIZI"])
    uses = (4, 0, ["X0", "X1", "X2", "X3"]), (5, 4, ["Z0", "Z2", "Z1", "Z3"])
    result = result_of_round(Problem(code), round_text(*uses).replace("MX 4", "MX !4"), 8)
    assert result.circuit_distance == 2 and audit(result)


@pytest.mark.parametrize("quick", [False, True])
def test_an_edited_claim_is_caught(quick):
    result = stored("staggered")
    for edit, cause in (
        ({"circuit_distance": 4}, "states circuit_distance 4, and its round has 3"),
        ({"ancillas": 7}, "more than its limit of 7 ancillas"),
        ({"gate_costs": result.gate_costs._replace(quiet_gates=20)}, "states quiet_gates 20"),
        ({"status": "optimal", "lower_bound": 7}, "the evidence shows 6 layers"),
        ({"evidence": (replace(result.evidence[0], bound=7),)}, "does not give the stated bound"),
        ({"program": Program((surface(late=4, hooks=True)[1],))}, "not fault tolerant"),
    ):
        assert cause in audit(replace(result, **edit), quick=quick).faults[0]
    with pytest.raises(InputError, match="cannot repeat at period 6"):
        audit(replace(result, period=6, status="optimal"), quick=quick)


@pytest.mark.parametrize("quick", [False, True])
def test_even_a_sealed_bound_must_be_for_the_checks_of_the_round(quick):
    result = stored("staggered")
    checks = result.evidence[0].data["checks"]
    scope = {"checks": checks, "distance": 3, "flags": 0}

    def audited(kind=ROUND_SAT, data=()):
        refuted = Evidence("XYZ", 7, kind, "refuted", scope | dict(data))
        return audit(sealed(with_bound(result, [refuted])), quick=quick)

    assert audited().result.status == "optimal"
    assert audited(data={"checks": ["-" + each[1:] for each in reversed(checks)]})
    for others in (checks[1:], checks + checks[:1], ["X" * 9], ["I" * 9], ["?"], [], [3], None):
        done = audited(data={"checks": others})
        assert "check" in done.faults[0] and done.result.status == "feasible"
    assert "a bound on layers is no bound on gates" in audited(kind=GATE_COVER).faults[0]
    assert "a bound on rows is no bound on layers" in audited(kind="counting").faults[0]


def test_a_round_of_gauge_operators_is_not_optimal_by_the_count_of_layers():
    code = Code(["XXXX", "ZZZZ"], gauge=["XXII", "ZIZI"])
    parity = "DETECTOR rec[-1] rec[-2]"
    layers = ["RX 4 5", "CX 4 0 5 2", "CX 4 1 5 3\nRX 6 7", f"MX 4 5\n{parity}\nCZ 6 0 7 1"]
    text = "\nTICK\n".join([*layers, "CZ 6 2 7 3", f"MX 6 7\n{parity}"])
    assert check_round(Problem(code), Program((text,)), 4)
    stated = result_of_round(Problem(code), text, 6)
    assert stated.status == "optimal"
    assert "each check on one ancilla" in audit(stated).faults[0]


def test_a_refutation_holds_only_under_its_seal():
    result = stored("staggered")
    data = {**result.evidence[0].data, "distance": 3, "flags": 0}
    result = sealed(with_bound(result, [Evidence("XYZ", 7, ROUND_SAT, "refuted", data)]))
    assert verify(result).verified is None
    assert "was changed" in audit(replace(result, ancillas=9)).faults[0]
    assert audit(replace(result, seals={})).unchecked
    assert not intact(replace(result, repeated=False))


def test_a_bound_on_layers_is_none_on_rows():
    problem = Problem(load_code("steane"))
    bound = layer_bound(problem.code.stabilizers, None, "XYZ")
    done = audit(sealed(with_bound(construct("hamming", problem), [bound])))
    assert "a bound on rows is no bound on layers" in done.faults[0]


def test_a_period_can_be_ruled_out_with_no_round(tmp_path):
    task = Task(surface()[0], "round", "circuit distance", length=5)
    result = sealed(with_bound(result_for(task), stored("surface").evidence))
    save_result(result, tmp_path / "none.json")
    assert verify(tmp_path / "none.json").result.status == "infeasible"
    assert "no round for these checks of at most 5 layers" in result_lines(result)[0]


def test_each_part_of_the_bound_on_layers():
    star = [Pauli.on(7, "Z", 1 | 1 << leaf) for leaf in range(1, 7)]
    assert layer_bound(star[:3], None, "X").bound == 4
    assert layer_bound(star, 6, "X").bound == 6
    assert [layer_bound(star, most, "X").bound for most in (5, 3, 1)] == [6, 8, 24]
    assert layer_bound(star[:5], 3, "X").bound == 7


@pytest.mark.parametrize(
    "edit",
    [
        {"format": 3},
        {"criterion": "cycle"},
        {"criterion": "?"},
        {"period": 0},
        {"period": None},
        {"length": 5},
        {"circuit_distance": None},
        {"adaptive": {}},
    ],
    ids=str,
)
def test_a_file_at_odds_with_itself_is_refused(synth, edit):
    Path("r.json").write_text(json.dumps(result_to_json(stored("surface")) | edit))
    assert synth("check r.json").status == 2


def test_the_commands_say_the_criterion(synth):
    save_result(stored("surface"), "r.json")
    assert "period 6 and circuit distance 3" in synth("check r.json").out
    facts = synth("check r.json --json").json
    assert [
        facts[key] for key in ("criterion", "period", "circuit_distance", "fault_tolerant")
    ] == ["circuit distance", 6, 3, True]
    assert ",6,6,optimal," in synth("table . --format csv").out
    assert "all on one ancilla" in synth("verify r.json").out
    assert "--stim is for one cycle" in synth("check r.json --stim").err
    assert synth("check r.json --time-limit 0.001").status == 3


def test_a_round_that_fails_shows_its_undetected_set(synth):
    hooks = Program((surface(hooks=True)[1],))
    save_result(replace(stored("surface"), program=hooks), "r.json")
    for command in ("check r.json", "verify r.json", "export r.json --to text"):
        done = synth(command)
        assert done.status == 1 and "These 2 faults flip an observable" in done.out + done.err
    facts = synth("check r.json --json").json
    assert facts["fault_tolerant"] is False and len(facts["faults"]) == 2


def test_a_users_own_round_is_saved_at_its_least_period(synth):
    problem, text, period = surface(late=4)
    Path("code.txt").write_text("\n".join(map(str, problem.code.stabilizers)))
    Path("mine.stim").write_text(text)
    assert synth("check code.txt mine.stim --repeated -o r.json").status == 0
    saved = audit("r.json").result
    assert (saved.status, saved.period, saved.circuit_distance) == ("feasible", period, 3)
    for to in ("text", "program"):
        synth(f"export r.json --to {to} -o again.stim")
        assert synth("check code.txt again.stim --repeated -o again.json").status == 0
        assert load_result("again.json").gate_costs == saved.gate_costs
    for other, status in ((text.replace("TICK\n", ""), 2), (surface(hooks=True)[1], 1)):
        Path("mine.stim").write_text(other)
        assert synth("check code.txt mine.stim --repeated -o no.json").status == status
        assert not Path("no.json").exists()


@pytest.mark.parametrize("use", [Stepper, sinter_decoder])
def test_a_round_has_no_table(use):
    with pytest.raises(InputError, match="no decoder table"):
        use(stored("surface"))
