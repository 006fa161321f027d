"""A file whose logical operators do not pair up is a code, in which Z0 names nothing."""

import json
import shutil
from pathlib import Path

import pytest
from helpers import ROOT

from synth import Code, InputError, InputWarning, load_code, load_result, logical_operator


@pytest.fixture(autouse=True)
def unpaired(synth):
    shutil.copy(ROOT / "tests/data/inputs/unpaired.json", ".")


def test_the_code_is_read_with_a_warning(synth):
    done = synth("info unpaired.json")
    assert done.status == 0 and "[[4,2,2]]" in done.out and "from the file" not in done.out
    assert "warning" in done.err and "X0 (XXII) commutes with Z0 (ZZII)" in done.err


@pytest.mark.parametrize(
    "line",
    [
        "solve unpaired.json --logical Z0",
        "solve steane+unpaired.json --logical Z1",
        "orbits unpaired.json",
    ],
)
def test_a_name_for_a_logical_operator_is_refused(synth, line):
    done = synth(line)
    assert done.status == 2 and "do not pair up" in done.err


def test_an_operator_that_is_written_out_is_taken_and_a_stored_result_keeps_the_doubt(synth):
    Path("rows.txt").write_text("ZZII\nIIZZ\n")
    flags = "--measure ZZII --errors x --no-correction"
    assert synth(f"check unpaired.json rows.txt {flags} -o own.json").status == 0
    data = json.loads(Path("own.json").read_text())
    assert "logicals" not in data["code"]
    assert data["code"]["unpaired"] is True
    Path("own.json").write_text(json.dumps(data))
    for code in (load_code("own.json"), load_result("own.json").problem.code):
        with pytest.raises(InputError, match="do not pair up"):
            logical_operator(code, "Z0")


def test_operators_that_depend_on_each_other_are_still_refused(read):
    four = {"stabilizers": ["XXXX", "ZZZZ"]}
    with pytest.warns(InputWarning, match="no basis"):
        read(four | {"x": ["XIXI", "XXII"], "z": ["ZIZI", "ZZII"]})
    with pytest.raises(InputError, match="a product of stabilizers"):
        read(four | {"lx": ["XXII", "XIXI"], "lz": ["ZZII", "IIZZ"]})
    with pytest.raises(InputError, match="no basis"):
        Code(**four, logicals=[("XXII", "ZZII"), ("XIXI", "ZIZI")])
