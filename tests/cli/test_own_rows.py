"""A user's own rows become a result, with their measurement model if they need one."""

import json
import shutil
from pathlib import Path

import pytest
import stim
from helpers import ROOT

from synth import Circuit, Problem, RejectedError, check, load_code, load_result, result_of
from synth.circuits.stim_faults import StimReader
from synth.model.sector import split

REPAIR = "repair steane steane-appendix-4.txt --errors x -o own.json --with"


@pytest.fixture(autouse=True)
def examples(synth):
    shutil.copytree(ROOT / "examples/paper", ".", dirs_exist_ok=True)


def test_checked_rows_are_saved_with_their_bound(synth):
    assert synth("check steane steane-7.txt -o own.json").status == 0
    assert load_result("own.json").status == "optimal"
    assert json.loads(Path("own.json").read_text())["format"] == 1
    for line in ("check", "export --to qasm", "simulate --rates 0.01 --shots 500", "verify"):
        assert synth(f"{line} own.json").status == 0


def test_rows_that_fail_are_not_saved(synth):
    assert synth("check steane steane-3.txt --errors x -o own.json").status == 1
    assert not Path("own.json").exists()
    assert "also an input" in synth("check steane steane-7.txt -o steane-7.txt").err
    with pytest.raises(RejectedError):
        result_of(check(Problem(load_code("steane")), []))


@pytest.mark.parametrize(
    "line",
    [
        f"{REPAIR} flags",
        f"{REPAIR} reordering",
        "check steane steane-appendix-4.txt --errors x --together 1,2 -o own.json",
    ],
)
def test_a_measurement_model_is_saved_exported_and_simulated(synth, line):
    assert synth(line).status == 0
    result = load_result("own.json")
    model = str(result.circuit)
    assert result.circuit and result.lower_bound == 0
    for shown in ("check own.json", "export own.json --to text", "table . --format text"):
        assert model in synth(shown).out
    assert "measurement model" in synth("export own.json --to qasm").err

    # Stim's faults in the exported circuit are the checker's.
    [sector], rows = split(result.problem), result.rows
    reader = StimReader(result.problem, [*rows, *rows[:1] * result.circuit.extra_bits])
    listed = result.circuit.faults(sector, rows)
    circuit = stim.Circuit(synth("export own.json --to stim --idle 0").out)
    assert {fault[:2] for fault in reader.faults(str(circuit))} == {
        (fault.outcomes, reader.class_of(fault.error)) for fault in listed
    }
    done = synth("simulate own.json --rates 0.002,0.008 --failures 200 --json")
    assert done.json["slopes"]["own"] == pytest.approx(2, abs=0.35)


def test_a_stored_model_cannot_be_dropped_or_given_a_bound(synth):
    synth(f"{REPAIR} flags")
    stored = json.loads(Path("own.json").read_text())
    assert stored["format"] == 3
    for change in (
        {"measurement_model": "", "format": 1},
        {"measurement_model": "--flags 6:0-2"},
        {"measurement_model": str(Circuit(flags=[(0, 0, 0)]))},
        {"status": "optimal", "lower_bound": 3},
    ):
        Path("edited.json").write_text(json.dumps(stored | change))
        assert synth("check edited.json").status in (1, 2), change
