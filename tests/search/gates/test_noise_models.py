"""The search under a machine's own noise."""

import json
from itertools import islice
from pathlib import Path

import pytest
from gate_helpers import STEANE, programs

from synth import NoiseModel, Problem, check_program, load_code, load_result, result_of, simulate

pytestmark = pytest.mark.usefixtures("no_workers")

SLOW_READOUT = NoiseModel(
    clifford_2q_error=4e-4,
    reset_error=1e-4,
    readout_error=8e-4,
    idle_error=1e-4,
    additional_error_waiting_for_m_or_r=3e-4,
)
FIVE = Problem(load_code("five-qubit"))


def best(problem, count, **effort):
    *_, last = islice(programs(problem, **effort), count)
    return last


@pytest.mark.parametrize(
    ("problem", "adaptive"),
    [(STEANE, True), (STEANE, False), (Problem(FIVE.code, measure=["ZZZZZ"]), True)],
)
def test_the_computed_rate_is_the_one_that_stim_gives(problem, adaptive):
    answers = programs(problem, noise_model=SLOW_READOUT, adaptive=adaptive)
    answer = next(each for each in answers if each.rate)
    result = result_of(check_program(problem, answer.program))
    [point] = simulate(result, noise_model=SLOW_READOUT, failures=500, shots=10**7).points
    assert point.physical_rate == 4e-4
    assert answer.rate == pytest.approx(point.logical_rate, rel=0.3)


def test_the_rate_follows_the_scale_of_the_model():
    low, high = (best(FIVE, 1, noise_model=SLOW_READOUT.scaled(factor)) for factor in (1, 4))
    assert low.program == high.program and high.rate == pytest.approx(16 * low.rate, rel=1e-3)


def test_idling_makes_the_rows_overlap():
    model = NoiseModel(clifford_2q_error=1e-3, idle_error=1e-3)
    costs = best(STEANE, 4, noise_model=model).costs
    assert costs.quiet_depth < 0.7 * costs.quiet_gates and costs.ancillas <= 4


def test_the_commands_and_a_job_file_take_a_noise_file(synth):
    Path("jobs").mkdir()
    Path("jobs/noise.json").write_text(json.dumps(SLOW_READOUT.rates))
    flags = "--gates --adaptive --minimize none --workers 1 --noise-model jobs/noise.json"
    done = synth(f"solve five-qubit {flags} -o tree.json")
    assert "under the noise model" in done.out and "qubits, and a depth of" in done.out
    result = load_result("tree.json")
    assert result.noise_model == SLOW_READOUT and str(SLOW_READOUT) in result.command
    assert synth(f"solve five-qubit {flags} -o jobs/noise.json").status == 2
    Path("tree.json").write_text(Path("tree.json").read_text().replace("0.0008", "0.008"))
    assert "changed after the search" in synth("check tree.json").err
    job = 'code = "five-qubit"\ngates = true\nadaptive = true\nminimize = "none"\nworkers = 1'
    Path("jobs/jobs.toml").write_text(f'[[job]]\n{job}\nnoise_model = "noise.json"')
    assert synth("run jobs/jobs.toml -o out").status == 0
    assert load_result("out/five-qubit.json").program == result.program
    assert "under its noise model" in synth("table out").out


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("solve steane --noise-model idle_error=0.1", "--noise-model needs --gates"),
        ("solve steane --gates --noise-model clifford_1q_error=0.1", "another rate above 0"),
        ("solve steane --gates --noise-model missing.toml", "cannot read missing.toml"),
        ("solve steane --gates --noise-model idle_error=1%", "idle_error has a percent sign"),
        ("export r.json --to stim --noise-model idle_error=0.1 --noise 0.1", "drop --noise"),
        ("export r.json --to latex --noise-model idle_error=0.1", "does not apply"),
        ("simulate r.json --noise-model idle_error=0.1 --idle 1", "drop --idle"),
        ("simulate r.json --noise-model idle_error=0", "nothing would fail"),
        ("simulate r.json --ancillas 9", "needs --noise-model"),
        ("simulate r.json --noise-model clifford_2q_error=.01,idle_error=.4 --rates .1", "too far"),
    ],
)
def test_flags_that_do_not_fit_are_refused(synth, command, message):
    done = synth(command)
    assert done.status == 2 and message in done.err
