"""What was written against, or by, release ae8a41e keeps working.

tests/data/format-1 holds files that it wrote, and interface.json is a record of its interface.
"""

import ast
import json
import runpy
import shutil
from pathlib import Path

import pytest
from helpers import ROOT
from released_interface import assert_has_the_flags, assert_runs_as_released

from synth import audit, load_result
from synth.jobs.job_file import load_jobs
from synth.write.result_file import result_to_json

pytestmark = pytest.mark.usefixtures("no_workers")

OLD = ROOT / "tests/data/format-1"
PROGRAM = ROOT / "tests/released_program.py"
INTERFACE = json.loads((OLD / "interface.json").read_text())
RESULTS = ["sequence", "tree", "solver", "impossible", "two-trees", "two-trees-refuted", "run/easy"]


def test_the_released_program_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert runpy.run_path(str(PROGRAM))["result"].status == "optimal"


@pytest.mark.parametrize("name", INTERFACE["python"])
def test_the_program_uses_every_name_and_keyword(name):
    nodes = list(ast.walk(ast.parse(PROGRAM.read_text())))

    def word(node):
        return getattr(node, "id", getattr(node, "attr", None))

    calls = [node for node in nodes if isinstance(node, ast.Call) and word(node.func) == name]
    keywords = {keyword.arg for call in calls for keyword in call.keywords}
    assert set(INTERFACE["python"][name]["parameters"]) <= keywords
    assert {name, *INTERFACE["python"][name]["members"]} <= set(map(word, nodes))


def test_every_flag_is_still_there():
    assert_has_the_flags(INTERFACE)


def test_every_json_key_and_exit_status_is_still_there(synth):
    Path("bad.txt").write_text("ZZI\nIZZ\n")
    Path("jobs.toml").write_text('[[job]]\ncode = "steane"\nmethod = "hamming"\n')
    assert_runs_as_released(INTERFACE, synth)


def test_format_1_files_open(synth):
    assert synth("check", OLD / "sequence.json", OLD / "tree.json").status == 0
    assert synth("verify", OLD / "proof").status == 0
    assert [job.name for job in load_jobs(OLD / "jobs.toml")][-1] == "steane-rows-xyz"


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_opens_whole_and_has_no_false_claim(name):
    path = OLD / f"{name}.json"
    stored, again = json.loads(path.read_text()), result_to_json(load_result(path))
    if name == "tree":  # an estimate, which is worked out anew
        stored["adaptive"]["expected"] = pytest.approx(stored["adaptive"]["expected"], abs=1e-3)
    assert again == stored | {"seals": {}}
    assert audit(path).faults == ()


def test_a_proof_with_learned_conflicts_verifies(synth):
    assert json.loads((OLD / "proof-learned/manifest.json").read_text())["claims"][0]["candidates"]
    assert synth("verify", OLD / "proof-learned").status == 0


def test_a_solvers_bound_with_no_seal_is_called_unchecked_until_it_is_proven(synth):
    from synth import prove, verify

    Path("old").mkdir()
    shutil.copy(OLD / "solver.json", "old")
    assert "| optimal (unchecked) | weight 15, least (unchecked)" in synth("table old").out
    assert "unchecked: X errors: at least 5 rows" in synth("check old").out
    assert synth("verify old/solver.json").status == 3
    assert audit(prove(load_result("old/solver.json"), "proof")).trusts("bound")
    assert verify("proof").unverified == ("weight of at least 15 at this length, by a solver",)


def test_two_trees_open_and_their_bound_says_what_it_covers(synth):
    Path("old").mkdir()
    for name in ("two-trees", "two-trees-refuted"):
        shutil.copy(OLD / f"{name}.json", "old")
    scope = "lower bound 10 covers only procedures of two trees"
    checked, table = synth("check old"), synth("table old").out
    assert checked.status == 0 and checked.out.count(scope) == table.count(scope) == 2
    assert "| 10 | 5 | feasible |" in table and "|  | 5 | unknown |" in table
    assert not any(word in checked.out + table for word in ("optimal", "infeasible"))
    assert synth("export old/two-trees.json --to decoder").status == 0


def test_a_run_resumes_from_its_results_and_its_ledger(synth):
    shutil.copytree(OLD / "run", "out")
    easy = Path("out/easy.json").read_bytes()
    assert len(json.loads(Path("out/.cubes/hard.json").read_text())["refuted"]) == 29
    hard, done = synth("run -o out --json", OLD / "cubes.toml").json["jobs"]
    assert (hard["status"], hard["lower_bound"]) == ("infeasible", 5) and hard["unchecked"]
    assert json.loads(Path("out/.cubes/hard.json").read_text())["refuted"] == list(range(32))
    assert done["resumed"] and Path("out/easy.json").read_bytes() == easy
