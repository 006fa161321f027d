"""Jobs on a Dask cluster on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest
from helpers import SYNTH, wait_until
from job_helpers import CUBES, QUICK, run, stored


def test_a_scheduler_that_is_not_there_is_named(synth, monkeypatch):
    monkeypatch.setattr("synth.jobs.cluster._CONNECT_SECONDS", 0.5)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        done = run(synth, QUICK, f"--scheduler tcp://127.0.0.1:{unused.getsockname()[1]}")
    assert done.status == 2 and "cannot reach a scheduler" in done.err


@pytest.fixture
def cluster(synth, tmp_path):
    """The address, the two workers, and a way to start further processes."""
    with ExitStack() as running:

        def start(*command):
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            process = running.enter_context(subprocess.Popen(command, cwd=tmp_path, **quiet))
            running.callback(process.kill)
            return process

        dask, local = (sys.executable, "-m", "dask"), ("--host", "127.0.0.1", "--no-dashboard")
        web = ("--dashboard-address", "127.0.0.1:0")
        start(*dask, "scheduler", *local, *web, "--port", "0", "--scheduler-file", "s.json")
        wait_until(lambda: Path("s.json").exists() and Path("s.json").read_text().endswith("}"))
        address = json.loads(Path("s.json").read_text())["address"]
        workers = [
            start(*dask, "worker", address, *local, *web, "--nthreads", "1", "--no-nanny")
            for _ in "ab"
        ]
        yield address, workers, start


@pytest.mark.thorough
def test_a_cluster_survives_losing_a_worker_and_then_the_client(synth, cluster):
    address, workers, start = cluster
    ledger = Path("out/.cubes/hard.json")

    def refuted():
        return json.loads(ledger.read_text())["refuted"] if ledger.exists() else []

    Path("jobs.toml").write_text(CUBES % 5 + QUICK + "seeds = 2\n")
    client = start(*SYNTH, "run", "jobs.toml", "-o", "out", "--scheduler", address)
    wait_until(lambda: len(refuted()) >= 4)
    workers[0].kill()
    wait_until(lambda: len(refuted()) >= 8)
    client.kill()
    client.wait()
    before = refuted()
    assert len(before) < 32 and not Path("out/hard.json").exists()
    done = synth(f"run jobs.toml -o out --json --scheduler {address}")
    assert done.status == 0 and refuted() == list(range(32))
    assert (stored("hard")["status"], stored("hard")["lower_bound"]) == ("infeasible", 6)
    assert stored("hamming-4")["length"] == 7


@pytest.mark.thorough
def test_each_improvement_is_saved_before_the_client_ends(synth, cluster):
    address, _, start = cluster
    Path("jobs.toml").write_text('[[job]]\ncode = "17-1-5"\nerrors = "x"\nengine = "sat"\n')
    client = start(*SYNTH, "run", "jobs.toml", "-o", "out", "--scheduler", address)
    wait_until(Path("out/17-1-5.json").exists, 50)
    client.kill()
    assert stored("17-1-5")["status"] == "feasible" and "finished" not in stored("17-1-5")["job"]
    assert synth("check out").status == 0


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_solver_that_keeps_dying_on_the_cluster_has_failed(cluster):
    address, workers, start = cluster
    job = '[[job]]\ncode = "hamming:5"\nengine = "sat"\nplain = true\nlength = 10\n'
    Path("jobs.toml").write_text(job)
    client, killed = start(*SYNTH, "run", "jobs.toml", "-o", "out", "--scheduler", address), set()

    def kill_solvers():
        lists = (path for w in workers for path in Path(f"/proc/{w.pid}/task").glob("*/children"))
        with suppress(OSError):  # threads and solvers come and go
            for pid in {pid for path in lists for pid in path.read_text().split()} - killed:
                if b"synth.search.worker" in Path(f"/proc/{pid}/cmdline").read_bytes():
                    killed.add(pid)
                    os.kill(int(pid), signal.SIGKILL)
        return client.poll() is not None

    wait_until(kill_solvers)
    assert (client.returncode, len(killed)) == (2, 6)
