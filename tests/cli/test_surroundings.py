"""Closed pipes, full disks, odd locales and odd paths never read as an answer."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT, SYNTH

from synth import load_result

ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


def run(line, folder, environment=(), **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    environment = os.environ | dict(environment)
    return subprocess.run([*SYNTH, *line.split()], cwd=folder, env=environment, **streams)


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.mark.parametrize(
    "line", ["construct css hamming:8 --errors x -o r.json", "codes", "--help"]
)
def test_a_closed_pipe_is_no_answer(tmp_path, closed_pipe, line):
    done = run(line, tmp_path, stdout=closed_pipe)
    assert (done.returncode, done.stderr) == (141, b"")
    assert "-o" not in line or load_result(tmp_path / "r.json").length == 15


def test_a_search_outlives_the_reader_of_its_progress(tmp_path, closed_pipe):
    done = run("solve five-qubit --json", tmp_path, stderr=closed_pipe)
    assert (done.returncode, json.loads(done.stdout)["length"]) == (0, 6)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("line", ["construct css hamming:8 --errors x", "--version"])
def test_output_to_a_full_disk_is_an_error(tmp_path, line):
    with Path("/dev/full").open("w") as full:
        done = run(line, tmp_path, stdout=full)
    assert done.returncode == 2
    assert done.stderr == b"error: cannot write the output: No space left on device\n"


@pytest.mark.parametrize("error", [EOFError(), SystemExit(1), BrokenPipeError(32, "a library's")])
def test_only_an_answer_exits_with_1(synth, monkeypatch, error):
    def fail():
        raise error

    monkeypatch.setattr("synth.catalog", fail)
    assert synth("codes").status == 70


def test_a_second_judge_that_disagrees_is_no_verdict(synth, monkeypatch):
    monkeypatch.setattr("synth.circuits.light_errors.LightErrors.within", lambda *_: False)
    done = synth("check steane --stim", ROOT / "examples/paper/steane-7.txt")
    assert done.status == 70 and done.out.startswith("no verdict")


@pytest.mark.parametrize("environment", [ASCII, {"PYTHONIOENCODING": "cp1252"}])
def test_jobs_and_tables_work_in_any_locale(tmp_path, environment):
    (tmp_path / "код.txt").write_text("ZZI\nIZZ\n")
    job = '[[job]]\ncode = "код.txt"\nerrors = "x"\nmethod = "css"\nnote = "d ≥ 3"\n'
    (tmp_path / "jobs.toml").write_text(job, encoding="utf-8")
    assert run("run jobs.toml -o out", tmp_path, environment).returncode == 0
    shown = run("table out", tmp_path, environment)
    assert shown.returncode == 0 and rb"d \u2265 3" in shown.stdout
    assert run("table out -o t.md", tmp_path, environment).returncode == 0
    table = (tmp_path / "t.md").read_text(encoding="utf-8")
    assert "| код.txt | код " in table and "d ≥ 3" in table


def test_help_shows_no_value_beside_a_switch(synth):
    assert not any("bool" in synth(line).out for line in ("--help", "solve --help"))


def test_workers_find_the_package_wherever_the_caller_did(tmp_path):
    """As in a notebook: a path that is no string, and a package found in a folder since left."""
    script = (
        "import os, pathlib, sys; sys.path[:0] = ['', pathlib.Path('..')]; import synth; "
        f"os.chdir({str(tmp_path)!r}); "
        "print(synth.solve(synth.Problem(synth.load_code('five-qubit')), engine='sat').length)"
    )
    (tmp_path / "synth").mkdir()
    (tmp_path / "synth/__init__.py").write_text("raise ImportError('another package')")
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT).split() == [b"6"]
