"""Time limits, Ctrl-C and dying workers, on real processes."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import SYNTH, is_running, wait_until

from synth import check_result, load_result

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

HARD = ["hamming:5", "--engine", "sat", "--plain", "--length", "10"]


@pytest.fixture
def start(tmp_path):
    started = []

    def begin(*arguments):
        command = [*SYNTH, "solve", *arguments, "--workers", "2", "--json", "-o", "r.json"]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        started.append(process := subprocess.Popen(command, cwd=tmp_path, **pipes))
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
        wait_until(lambda: len(children.read_text().split()) == 2)
        return process, [int(pid) for pid in children.read_text().split()]

    yield begin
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


def test_dead_workers_are_reported_and_are_no_answer(start):
    process, workers = start(*HARD)
    for worker in workers:
        os.kill(worker, signal.SIGKILL)
    out, err = process.communicate()
    assert (process.returncode, json.loads(out)["status"]) == (3, "unknown")
    assert err.count("died: killed by signal 9") == 2


def test_workers_do_not_outlive_a_killed_command(start):
    process, workers = start(*HARD)
    process.kill()
    assert wait_until(lambda: not any(map(is_running, workers)))
