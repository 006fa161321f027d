"""Job files and tables."""

import csv
import io
import json
from pathlib import Path

import pytest
from helpers import ROOT
from job_helpers import CUBES, QUICK, run, stored

from synth import Problem, load_code
from synth.jobs.cubes import Ledger
from synth.jobs.job_file import load_jobs


def test_a_sweep_runs_and_resumes(synth):
    first, second = run(synth, QUICK).json["jobs"], run(synth, QUICK).json["jobs"]
    assert [(job["name"], job["length"]) for job in first] == [("hamming-3", 5), ("hamming-4", 7)]
    assert [job["resumed"] for job in first + second] == [False, False, True, True]
    assert stored("hamming-4")["command"] == "synth solve hamming:4 --errors x"


@pytest.mark.usefixtures("no_workers")
def test_a_worse_result_or_another_problem_never_replaces_one(synth):
    run(synth, '[[job]]\nname = "a"\ncode = "five-qubit"\n')
    run(synth, '[[job]]\nname = "a"\ncode = "five-qubit"\nmethod = "repeat"\n')
    other = run(synth, '[[job]]\nname = "a"\ncode = "steane"\n')
    assert other.status == 2 and "another problem" in other.err
    assert (stored("a")["length"], stored("a")["status"]) == (6, "optimal")


@pytest.mark.usefixtures("no_workers")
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


@pytest.mark.usefixtures("no_workers")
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


@pytest.mark.parametrize(
    ("length", "status"),
    [(6, "feasible"), pytest.param(5, "infeasible", marks=pytest.mark.thorough)],
)
def test_cubes_on_this_machine(synth, length, status):
    assert run(synth, CUBES % length).json["jobs"][0]["status"] == status


def test_cubes_that_run_out_of_time_are_not_refuted(synth):
    done = run(synth, CUBES % 5 + "time_limit = 0.001\n")
    assert (done.status, stored("hard")["status"], stored("hard")["lower_bound"]) == (
        3,
        "unknown",
        0,
    )


def test_braces_that_are_no_key_of_the_sweep_stay(synth):
    job = '[[job]]\nname = "a"\ncode = "steane"\nmethod = "measure"\nnote = "Z_{L}, {r}"\n'
    run(synth, job + 'measure = "Z_{0}Z_{1}Z_{2}"\nsweep = { r = [5] }\n')
    assert stored("a-5")["problem"]["measure"] == ["+ZZZIIII"]
    assert stored("a-5")["job"]["note"] == "Z_{L}, 5"


@pytest.mark.parametrize(("encoding", "word"), [("cp1251", "Стин"), ("gbk", "斯蒂恩码")])
def test_a_code_page_is_never_guessed(synth, encoding, word):
    job = '[[job]]\ncode = "steane"\nmethod = "hamming"\n'
    for line, status in ((f'name = "{word}"', 2), (f"{word} = 1", 2), (f"# {word}", 0)):
        Path("jobs.toml").write_bytes((job + line).encode(encoding))
        done = synth("run jobs.toml -o out")
        assert done.status == status and ("line 4: the encoding" in done.err) == bool(status)


@pytest.mark.usefixtures("no_workers")
def test_an_edited_ledger_refutes_nothing(synth):
    Path("out").mkdir()
    ledger = Ledger(Problem(load_code("five-qubit")), 6, path := Path("out/.cubes/hard.json"))
    ledger.record(0, True)
    path.write_text(json.dumps(json.loads(path.read_text()) | {"refuted": list(range(32))}))
    done = run(synth, CUBES % 6)
    assert done.json["jobs"][0]["status"] == "feasible" and "was changed" in done.err


def test_a_ledger_of_a_cut_resumes_although_the_estimates_have_changed(monkeypatch, tmp_path):
    problem, path = Problem(load_code("repetition:5"), errors="x"), tmp_path / "ledger.json"
    Ledger(problem, 5, path, cut=True).record(3, True)
    monkeypatch.setattr("synth.jobs.splits._CUBES", 40)
    assert len(Ledger(problem, 5, tmp_path / "new.json", cut=True).cubes) == 40
    resumed = Ledger(problem, 5, path, cut=True)
    assert len(resumed.cubes) == 32 and resumed.refuted == {3}
    assert not Ledger(problem, 6, path, cut=True).refuted
