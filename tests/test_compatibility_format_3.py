"""What was written against, or by, release 7611cb0 keeps working.

That release wrote the results, the proof and the program in tests/data/format-3. The job file, the
noise file and inputs/ are what it was given. Its ledgers have the form of those in format-2.
"""

import gzip
import json
import shutil
from pathlib import Path

import pytest
from helpers import ROOT
from released_interface import assert_runs_as_released

import synth as api

pytestmark = pytest.mark.usefixtures("no_workers")

OLD = ROOT / "tests/data/format-3"
INTERFACE = json.loads((OLD / "interface.json").read_text())
ROWS = ["flag.json", "reorder.json", "together.json", "flagged.json"]
TREES = ["tree-measure.json", "tree-even.json"]
GATES = [
    *("circuit.json", "gate-tree.json", "gate-measure.json", "noise-model.json", "discards.json"),
    *("own-circuit.json", "own-program.json", "compressed.json.gz"),
    *("run/least.json", "run/machine.json"),
]
INFEASIBLE = ["infeasible.json", "easier.json"]
SLOW_TO_VERIFY = "gate-orders.json"  # SAT has to refute every shorter quiet branch again.


def text_of(path):
    return gzip.decompress(path.read_bytes()).decode() if path.suffix == ".gz" else path.read_text()


def test_every_json_key_and_exit_status_is_still_there(synth):
    shutil.copytree(OLD, ".", dirs_exist_ok=True)
    assert_runs_as_released(INTERFACE, synth, flags=())


@pytest.mark.parametrize("name", [*ROWS, *TREES, *GATES, *INFEASIBLE, SLOW_TO_VERIFY])
def test_a_result_opens_whole_and_its_seals_hold(name, tmp_path):
    old, again = OLD / name, tmp_path / Path(name).name
    result, stored = api.load_result(old), json.loads(text_of(old))
    assert stored["format"] == 3 and result.seals == stored["seals"] != {}
    api.save_result(result, again)
    assert text_of(again) == text_of(old)
    assert {claim.support for claim in api.audit(old, quick=True).claims} == {"sealed"}
    done = api.audit(old)
    assert done and not done.unchecked and done.result == result


@pytest.mark.parametrize("name", [*TREES, *GATES, SLOW_TO_VERIFY])
def test_both_judges_pass_a_stored_procedure(name):
    verdict = api.check_result(api.load_result(OLD / name))
    assert verdict and api.second_opinion(verdict).agrees


@pytest.mark.parametrize(
    "name",
    [
        *(*ROWS, *TREES, *GATES, *INFEASIBLE, "proof-easier"),
        pytest.param(SLOW_TO_VERIFY, marks=pytest.mark.thorough),
    ],
)
def test_a_stored_bound_verifies(name):
    assert api.verify(OLD / name).verified


def test_an_exported_program_opens_and_is_written_again(synth):
    program = api.load_program(OLD / "program.json")
    assert program == api.load_result(OLD / "discards.json").program
    assert synth("export --to program", OLD / "discards.json").out == text_of(OLD / "program.json")


def test_a_run_at_gate_level_resumes_from_its_results(synth):
    shutil.copytree(OLD / "run", "out")
    jobs = synth("run -o out --json", OLD / "jobs.toml").json["jobs"]
    assert [(job["status"], job["resumed"]) for job in jobs] == [("optimal", True)] * 2
    assert all(text_of(Path("out", old.name)) == text_of(old) for old in (OLD / "run").iterdir())
