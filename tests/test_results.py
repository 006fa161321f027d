"""Everything under results/ is checked again."""

import pytest
from helpers import ROOT

from synth import audit, load_result
from synth.model.seals import intact
from synth.read.files import result_files
from synth.write.tables import load_tables, render

FOLDERS = sorted(path for path in (ROOT / "results").iterdir() if path.is_dir())


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_results_pass_and_their_table_is_current(folder):
    for path in result_files(folder):
        result = load_result(path)
        assert result.command.startswith("synth "), path
        assert not result.contradictions, path
        done = audit(result)
        assert not result.found or done.verdict, path
        assert (done.faults, done.unchecked, done.notes) == ((), [], ()), path
        assert intact(result) >= set(done.result.seals), path  # which keeps the tables quick
    assert (folder / "README.md").read_text() == render(load_tables(folder), "markdown")
