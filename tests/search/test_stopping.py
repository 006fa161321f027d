"""Time limits, Ctrl-C and dying workers, on real processes."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import SYNTH, is_running, solve_here, wait_until

from synth import Problem, check_result, load_code, load_result
from synth.search.sector_state import SectorState

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

HARD = ["hamming:5", "--engine", "sat", "--plain", "--length", "10"]


@pytest.fixture
def start(tmp_path):
    started = []
    # A shell ignores SIGINT for what it runs in the background, and the command would inherit that.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)

    def begin(*arguments):
        command = [*SYNTH, "solve", *arguments, "--workers", "2", "--json", "-o", "r.json"]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        started.append(process := subprocess.Popen(command, cwd=tmp_path, **pipes))
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
        wait_until(lambda: len(children.read_text().split()) == 2)
        return process, [int(pid) for pid in children.read_text().split()]

    yield begin
    signal.signal(signal.SIGINT, inherited)
    for process in started:
        process.kill()
        process.communicate()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_prints_and_saves_the_best_so_far(start, tmp_path, stop):
    process, workers = start("17-1-5", "--errors", "x", "--engine", "sat")
    next(line for line in process.stderr if "best" in line and "none" not in line)
    process.send_signal(stop)
    out, err = process.communicate()
    assert process.returncode == 130 and "Traceback" not in err
    saved = load_result(tmp_path / "r.json")
    assert json.loads(out)["length"] == saved.length and saved.status == "feasible"
    assert check_result(saved) and not any(map(is_running, workers))


@pytest.mark.parametrize("engine", ["sat", "cpsat"])
def test_the_limit_ends_a_huge_encoding(start, engine):
    process, workers = start(
        "hamming:7", "--engine", engine, "--plain", "--length", "14", "--time-limit", "1"
    )
    out, _ = process.communicate()
    assert (process.returncode, json.loads(out)["status"]) == (3, "unknown")
    assert not any(map(is_running, workers))


@pytest.mark.thorough
def test_dead_workers_are_reported_and_are_no_answer(start):
    process, workers = start(*HARD, "--time-limit", "4")
    for worker in workers:
        os.kill(worker, signal.SIGKILL)
    out, err = process.communicate()
    assert (process.returncode, json.loads(out)["status"]) == (3, "unknown")
    assert err.count("died: killed by signal 9") == 2


def kill_workers(process, times):
    """Kill the command's one worker, and each that takes its place."""
    children, killed = Path(f"/proc/{process.pid}/task/{process.pid}/children"), set()
    for _ in range(times):
        [worker] = wait_until(lambda: set(children.read_text().split()) - killed)
        os.kill(int(worker), signal.SIGKILL)
        killed.add(worker)


def begin(folder, *arguments):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*SYNTH, *arguments, "--json"], cwd=folder, **pipes)


@pytest.mark.parametrize("more", [(), ("--adaptive",)])
def test_the_only_solver_is_started_again(tmp_path, more):
    with begin(tmp_path, "solve", "five-qubit", "--workers", "1", *more) as process:
        kill_workers(process, 2)
        out, err = process.communicate()
    assert (process.returncode, json.loads(out)["status"]) == (0, "optimal")
    assert err.count("was started again") == 2


def test_a_solver_that_keeps_dying_is_a_failure(tmp_path):
    with begin(tmp_path, "solve", *HARD, "--workers", "1") as process:
        kill_workers(process, 3)
        out, err = process.communicate()
    assert (process.returncode, json.loads(out)["status"]) == (70, "unknown")
    assert "broke down" in err and "Traceback" not in err


def test_a_job_whose_solver_keeps_dying_has_failed(tmp_path):
    job = '[[job]]\ncode = "hamming:5"\nengine = "sat"\nplain = true\nlength = 10\nworkers = 1\n'
    (tmp_path / "jobs.toml").write_text(job)
    with begin(tmp_path, "run", "jobs.toml", "-o", "out") as process:
        kill_workers(process, 3)
        [job] = json.loads(process.communicate()[0])["jobs"]
    assert (process.returncode, job["status"]) == (2, "failed") and "signal 9" in job["error"]


def test_an_interrupt_saves_the_best_tree_so_far(start, tmp_path):
    process, workers = start("hamming:6", "--adaptive")
    next(line for line in process.stderr if "best" in line and "none" not in line)
    process.send_signal(signal.SIGINT)
    process.communicate()
    saved = load_result(tmp_path / "r.json")
    assert process.returncode == 130 and saved.adaptive and check_result(saved)
    assert not any(map(is_running, workers))


def test_a_worker_that_is_started_again_learns_what_was_found():
    [known] = solve_here(Problem(load_code("steane"), errors="x"), "sat", objective="weight")
    fresh = SectorState(objective="weight")
    for finding in known.findings():
        fresh.learn(finding)
    assert fresh == known and known.cost_bound == 20


def test_workers_do_not_outlive_a_killed_command(start):
    process, workers = start(*HARD)
    process.kill()
    assert wait_until(lambda: not any(map(is_running, workers)))
