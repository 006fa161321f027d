"""Rounds in job files and in the store."""

from dataclasses import replace

import pytest
from rounds_by_hand import result_of_round, stored, surface

from synth import InputError, audit, load_result, run_jobs, schedule, table
from synth.jobs import store
from synth.model.result import ROUND_SAT, with_bound
from synth.model.seals import sealed


def run(tmp_path, keys):
    path = tmp_path / "jobs.toml"
    path.write_text(f'[[job]]\nname = "own"\ncode = "surface:3"\n{keys}')
    [outcome] = run_jobs(path, tmp_path / "out")
    return outcome


def refuted(result, bound, distance, flags=0):
    [layers] = result.evidence
    data = {**layers.data, "distance": distance, "flags": flags}
    return sealed(with_bound(result, [replace(layers, kind=ROUND_SAT, bound=bound, data=data)]))


def at_distance(distance, **how):
    problem, text, period = surface(**how)
    return result_of_round(replace(problem, distance=distance), text, period)


def test_a_job_finds_a_round_and_resumes(tmp_path, no_workers):
    none = run(tmp_path, "schedule = true\nancillas = 8\nperiod = 5").result
    assert none.status == "infeasible"
    result = run(tmp_path, "schedule = true\nancillas = 8").result
    assert (result.status, result.period, result.circuit_distance) == ("optimal", 6, 3)
    assert result.command == "synth schedule surface:3 --ancillas 8"
    assert run(tmp_path, "schedule = true\nancillas = 8").resumed
    assert "| 6 | 6 | optimal | circuit distance 3" in table(tmp_path / "out")
    assert "is a round" in run(tmp_path, 'method = "repeat"').error


def test_a_job_that_falls_short_is_stored_for_what_it_reached(tmp_path, no_workers):
    path = tmp_path / "jobs.toml"
    path.write_text('[[job]]\ncode = "five-qubit"\nschedule = true\ntime_limit = 0.4')
    for _ in range(2):
        [outcome] = run_jobs(path, tmp_path / "out")
        assert outcome.result.problem.distance == 2 and "2, and not 3" in outcome.warnings[-1]
    assert audit(tmp_path / "out/five-qubit.json")


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("period = 6", "add schedule = true"),
        ("schedule = true\nperiod = 0", "period"),
        ("schedule = true\nlength = 6\ncubes = true", "drop length, cubes"),
    ],
)
def test_keys_that_do_not_fit_are_refused(tmp_path, keys, cause):
    with pytest.raises(InputError, match=cause):
        run(tmp_path, keys)


def test_distance_comes_before_the_period_and_no_bound_crosses_over(tmp_path):
    short, full = at_distance(2, hooks=True), refuted(stored("staggered"), 7, 3)
    short = refuted(short, short.period, 2)
    for number, order in enumerate([(short, full), (full, short)]):
        path = tmp_path / f"{number}.json"
        for result in order:
            store.keep(path, result, full.problem)
        assert load_result(path) == full and audit(path)
    with pytest.raises(InputError, match="another problem"):
        store.keep(path, short)


def test_a_stored_round_counts_with_all_the_distance_that_it_has(tmp_path):
    store.keep(tmp_path / "own.json", refuted(at_distance(2), 6, 2))
    best = store.keep(tmp_path / "own.json", stored("staggered"))
    assert (best.problem.distance, best.period) == (3, 6) and audit(best)
    assert best.evidence == stored("staggered").evidence


def test_a_refutation_covers_no_lower_distance_and_no_more_flags():
    assert "for distance 4" in audit(refuted(stored("staggered"), 7, 4), quick=True).faults[0]
    assert "must state" in audit(refuted(stored("staggered"), 7, None), quick=True).faults[0]
    flagged = stored("flagged")
    assert audit(refuted(flagged, 8, 2, flags=2))
    assert "fewer than 2 flags" in audit(refuted(flagged, 8, 2, flags=1), quick=True).faults[0]
    none = replace(flagged, program=None, gate_costs=None, period=None, circuit_distance=None)
    none = refuted(replace(none, status="unknown"), 20, 2)
    best = store.merged(audit(none), flagged)
    assert (best.status, best.lower_bound) == ("feasible", 6) and audit(best)


def test_fewer_flags_come_before_the_period_and_other_checks_have_no_say():
    flagged = stored("flagged")
    bare = schedule(
        flagged.problem, ancillas=flagged.ancillas, period=8, time_limit=2, in_process=True
    )
    slow = sealed(with_bound(replace(bare, period=20), bare.evidence))
    assert store.merged(audit(slow), flagged).period == 20
    [own] = slow.evidence
    other = replace(own, bound=20, data={"checks": own.data["checks"] * 2})
    none = replace(slow, program=None, gate_costs=None, period=None, circuit_distance=None)
    best = store.merged(audit(slow), with_bound(replace(none, status="unknown"), [other]))
    assert (best.status, best.evidence) == ("feasible", slow.evidence)
