"""Everything under results/ is audited again."""

from collections import Counter

import pytest
from helpers import ROOT, thorough

from synth import audit, load_result
from synth.model.seals import intact
from synth.read.files import result_files
from synth.write.tables import load_tables, render

FOLDERS = sorted(path for path in (ROOT / "results").iterdir() if path.is_dir())
SLOW = {"open-10-k-fold", "open-4-surface-rounds", "reach", "trees"}
QUICK = [folder.name for folder in FOLDERS if folder.name not in SLOW]


@pytest.mark.parametrize("name", [*QUICK, *thorough(*sorted(SLOW))])
def test_results_pass_and_their_table_is_current(name):
    folder = ROOT / "results" / name
    alike = Counter()
    for path in result_files(folder):
        result = load_result(path)
        code = result.problem.code
        alike[code.name] += 1
        # All the results for one code can take minutes. The seals vouch for the later ones.
        large = result.problem.distance > 3 and code.n > 30
        quick = alike[code.name] > (3 - 2 * bool(result.problem.measure) if large else 30)
        assert result.command.startswith("synth "), path
        assert not result.contradictions, path
        done = audit(result, quick=quick)
        assert quick or not result.found or done.verdict, path
        assert (done.faults, done.unchecked, done.notes) == ((), [], ()), path
        assert intact(result) >= set(done.result.seals), path  # which keeps the tables quick
    assert (folder / "README.md").read_text() == render(load_tables(folder), "markdown")
