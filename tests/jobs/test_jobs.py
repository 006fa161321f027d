"""Job files and tables, here and on a Dask cluster on loopback."""

import csv
import io
import json
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from helpers import ROOT, SYNTH, wait_until

from synth.jobs.job_file import load_jobs

QUICK = '[[job]]\ncode = "hamming:{r}"\nerrors = "x"\nsweep = { r = [3, 4] }\n'
CUBES = '[[job]]\nname = "hard"\ncode = "five-qubit"\nlength = %d\ncubes = true\n'


def run(synth, text, flags=""):
    Path("jobs.toml").write_text(text)
    return synth(f"run jobs.toml -o out --json {flags}")


def stored(name):
    return json.loads(Path("out", name + ".json").read_text())


def test_a_sweep_runs_and_resumes(synth):
    first, second = run(synth, QUICK).json["jobs"], run(synth, QUICK).json["jobs"]
    assert [(job["name"], job["length"]) for job in first] == [("hamming-3", 5), ("hamming-4", 7)]
    assert [job["resumed"] for job in first + second] == [False, False, True, True]
    assert stored("hamming-4")["command"] == "synth solve hamming:4 --errors x"


def test_a_worse_result_or_another_problem_never_replaces_one(synth):
    run(synth, '[[job]]\nname = "a"\ncode = "five-qubit"\n')
    run(synth, '[[job]]\nname = "a"\ncode = "five-qubit"\nmethod = "repeat"\n')
    other = run(synth, '[[job]]\nname = "a"\ncode = "steane"\n')
    assert other.status == 2 and "another problem" in other.err
    assert (stored("a")["length"], stored("a")["status"]) == (6, "optimal")


def test_one_failed_job_does_not_stop_the_others(synth):
    done = run(synth, '[[job]]\ncode = "missing.txt"\n' + QUICK)
    assert done.status == 2
    assert [job["status"] for job in done.json["jobs"]] == ["failed", "optimal", "optimal"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time_limt = 3", "job 2: unknown key 'time_limt': did you mean 'time_limit'"),
        ('length = "7"', "length must be a whole number"),
        ('errors = "y"', "errors must be one of"),
        ("sweep = { distanse = [3] }", "did you mean 'distance'"),
        ('name = "{q}"', "not a key of the sweep"),
        ('name = "hamming-3"', "2 jobs are named"),
        ("[default]", "did you mean 'defaults'"),
        ("length 7", "not valid TOML"),
    ],
)
def test_a_bad_job_file_is_refused_before_any_work(synth, text, message):
    done = run(synth, f'{QUICK}[[job]]\ncode = "steane"\n{text}\n')
    assert done.status == 2 and message in done.err and not Path("out").exists()


def test_job_files_are_decoded_like_any_other_and_name_files_beside_them(synth):
    Path("sub").mkdir()
    Path("sub/code.txt").write_text("ZZI\nIZZ\n")
    text = '[[job]]\r\nname = "../up"\r\ncode = "code.txt"\r\nerrors = "x"\r\n'
    Path("sub/jobs.toml").write_bytes(text.encode("utf-16"))
    assert synth("run sub/jobs.toml -o out").status == 0 and stored("up")["length"] == 3


def test_tables_keep_text_as_text(synth):
    run(synth, "[[job]]\ncode = 'steane'\nmethod = 'hamming'\npaper = 7\nnote = '=1|<b> 5% \\x_'\n")
    [line] = csv.DictReader(io.StringIO(synth("table out --format csv").out))
    assert [line[key] for key in ("Shor", "Paper", "Ours", "Lower bound")] == ["24", "7", "8", "7"]
    assert line["Note"].startswith("'=1")
    assert r"=1\|\<b\> 5% \\x\_" in synth("table out").out
    assert (
        r"\textless{}b\textgreater{} 5\% \textbackslash{}x\_"
        in synth("table out --format latex").out
    )


def test_the_committed_job_files_load():
    assert all(load_jobs(path) for path in (ROOT / "benchmarks/jobs").glob("*.toml"))


@pytest.mark.parametrize(("length", "status"), [(5, "infeasible"), (6, "feasible")])
def test_cubes_on_this_machine(synth, length, status):
    assert run(synth, CUBES % length).json["jobs"][0]["status"] == status


def test_cubes_that_run_out_of_time_are_not_refuted(synth):
    done = run(synth, CUBES % 5 + "time_limit = 0.001\n")
    assert (done.status, stored("hard")["status"], stored("hard")["lower_bound"]) == (
        3,
        "unknown",
        0,
    )


def test_a_scheduler_that_is_not_there_is_named(synth, monkeypatch):
    monkeypatch.setattr("synth.jobs.cluster._CONNECT_SECONDS", 0.5)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        done = run(synth, QUICK, f"--scheduler tcp://127.0.0.1:{unused.getsockname()[1]}")
    assert done.status == 2 and "cannot reach a scheduler" in done.err


def test_a_cluster_survives_losing_a_worker_and_then_the_client(synth, tmp_path):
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
