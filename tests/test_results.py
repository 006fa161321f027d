"""Everything under results/ is checked again, and stored files keep opening."""

import pytest
from helpers import ROOT

from synth import check_result, load_result
from synth.jobs.job_file import load_jobs
from synth.read.files import result_files
from synth.read.result_file import CONTRADICTION
from synth.write.tables import load_tables, render

FOLDERS = sorted(path for path in (ROOT / "results").iterdir() if path.is_dir())
OLD = ROOT / "tests/data/format-1"


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_results_pass_and_their_table_is_current(folder):
    for path in result_files(folder):
        result = load_result(path)
        assert result.command.startswith("synth "), path
        assert not any(warning.startswith(CONTRADICTION) for warning in result.warnings), path
        assert not result.found or check_result(result), path
    assert (folder / "README.md").read_text() == render(load_tables(folder), "markdown")


def test_format_1_files_open(synth):
    assert synth("check", OLD / "sequence.json", OLD / "tree.json").status == 0
    assert synth("verify", OLD / "proof").status == 0
    assert [job.name for job in load_jobs(OLD / "jobs.toml")][-1] == "steane-rows-xyz"
