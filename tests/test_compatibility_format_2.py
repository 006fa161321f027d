"""What was written against, or by, release 6ad2bf3 keeps working.

That release wrote every file in tests/data/format-2. The ledger in run/ lacks three cubes.
cut-cubes.json has a digest of the sequences in each cube of two small searches.
"""

import hashlib
import json
import shutil
from pathlib import Path

import pytest
from helpers import ROOT
from released_interface import assert_runs_as_released

import synth as api
from synth.model.sector import split
from synth.search.bounds.cut.clashes import ClashTable
from synth.search.bounds.cut.search import Cube, CutSearch
from synth.search.encodings.conflicts import ConflictModel
from synth.search.encodings.row_limits import RowLimits
from synth.write.result_file import result_to_json

pytestmark = pytest.mark.usefixtures("no_workers")

OLD = ROOT / "tests/data/format-2"
INTERFACE = json.loads((OLD / "interface.json").read_text())


def test_every_json_key_and_exit_status_is_still_there(synth):
    shutil.copytree(OLD, ".", dirs_exist_ok=True)
    Path("bad.txt").write_text("ZZI\nIZZ\n")
    Path("quick.toml").write_text('[[job]]\ncode = "steane"\nmethod = "hamming"\n')
    assert_runs_as_released(INTERFACE, synth)


@pytest.mark.parametrize("name", ["subsystem", "tree", "cut", "run/easy"])
def test_a_result_opens_whole_and_its_seals_hold(name):
    path = OLD / f"{name}.json"
    assert result_to_json(api.load_result(path)) == json.loads(path.read_text())
    done = api.audit(path)
    assert done and not done.unchecked and done.result.status == "optimal"


@pytest.mark.parametrize(
    ("folder", "step"), [("proof-cut", "DRAT proof"), ("proof-cut-alone", "second search")]
)
def test_a_stored_proof_of_a_cut_verifies(folder, step):
    done = api.verify(OLD / folder)
    assert done.verified and any(step in each for each in done.steps)


def test_a_ledger_of_cut_cubes_resumes_with_its_open_cubes_alone(synth, monkeypatch):
    searched = []

    def run_here(cube, *_, **__):
        searched.append(cube)
        return cube()

    monkeypatch.setattr("synth.jobs.cubes.run_isolated", run_here)
    shutil.copytree(OLD / "run", "out")
    easy = Path("out/easy.json").read_bytes()
    hard, done = synth("run -o out --json", OLD / "jobs.toml").json["jobs"]
    assert (hard["status"], hard["lower_bound"], len(searched)) == ("infeasible", 9, 3)
    assert not hard.get("unchecked")
    assert json.loads(Path("out/.cubes/hard.json").read_text())["refuted"] == list(range(32))
    assert done["resumed"] and Path("out/easy.json").read_bytes() == easy


@pytest.mark.parametrize("old", json.loads((OLD / "cut-cubes.json").read_text()))
def test_each_cube_of_a_cut_holds_the_sequences_that_it_held(old):
    """A ledger names cubes by number, so its refutations hold only while this does."""
    [sector] = split(api.Problem(api.load_code(old["code"]), errors="x"))
    table, group = ClashTable(RowLimits(ConflictModel(sector))), [*map(tuple, old["group"])]
    for number, digest in enumerate(old["cubes"]):
        cube, sequences = Cube(number, len(old["cubes"])), []
        search = CutSearch(table, old["length"], old["before"], group, cube)
        while not search.finished:
            if (rows := search.advance(10**9)) is not None:
                sequences.append(rows)
        assert hashlib.sha256(json.dumps(sequences).encode()).hexdigest().startswith(digest)
