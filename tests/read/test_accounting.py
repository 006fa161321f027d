"""No part of a file that could be a row is dropped, or read as something else, without a word."""

import json
from pathlib import Path

import pandas as pd
import pytest
from helpers import ROOT

from synth import Code, InputError, InputWarning, Problem, distance, load_code, load_sequence
from synth import logical_operator as logical
from synth.jobs.job_file import load_jobs

pytestmark = pytest.mark.filterwarnings("error")

INPUTS = ROOT / "tests/data/inputs"
FOUR = {"stabilizers": ["XXXX", "ZZZZ"]}
NO_BREAK = "\N{NO-BREAK SPACE}"


@pytest.mark.parametrize(
    ("source", "parameters"),
    [
        ("lower-case.csv", (26, 13)),
        ("merge-key.yaml#bs", (4, 1, 2)),
        ("octave-logical.txt", (5, 1, 3)),
        ("octave-sparse.txt", (5, 1, 3)),
        ("gap-wrapped.txt", (23, 1, 7)),
        ("latex-full-stop.tex", (4, 2, 2)),
        ("keyword-rows.txt", (4, 2, 2)),
        ("two-codes.txt#4,2,2", (4, 2, 2)),
    ],
)
def test_the_samples(source, parameters):
    code = load_code(source, folder=INPUTS, layout="xz")
    assert (code.n, code.k, distance(code).exact)[: len(parameters)] == parameters


@pytest.mark.parametrize("path", sorted((INPUTS / "printouts").iterdir()), ids=lambda p: p.name)
def test_what_gap_and_octave_print(path):
    """These are the outputs of GAP 4.12 and Octave 7.3 for one code."""
    assert load_code(path, layout="xz") == Code(["X" * 22, "Z" * 22, "IZZ" + "I" * 17 + "ZZ"])


def test_paulis_under_x_and_z_beside_the_generators_are_the_basis(read):
    assert logical(load_code(INPUTS / "basis-under-x-z.yaml"), "Z0").letters == "ZZII"
    assert not read(FOUR | {"x": ["XXXX"], "z": ["ZZZZ"]}).has_own_logicals


@pytest.mark.parametrize(
    "first",
    [
        "the first check is true true true true",
        "the first of the checks: 1111",
        "true,true,unknown,true",
        "the first generator is 11l1",
        "weight = 1211",
        "11l1 comes first of all the rows",
    ],
)
@pytest.mark.parametrize("last", ["[1 1 0 0; 0 0 1 1; 1 1 1 1]", "1100\n0011"])
def test_a_line_that_could_be_a_row_is_never_a_title(read, first, last):
    with pytest.raises(InputError, match="line 1"):
        read(f"{first}\n{last}\n", layout="classical")


@pytest.mark.parametrize("width", [12, 50])
@pytest.mark.parametrize("letters", ["IZ", "XZ", ".Z", "01", ".1"])
def test_strings_that_pandas_cut_short(read, letters, width):
    rows = pd.Series([letters * 32, letters[::-1] * 32, letters[1] * 64])
    with pd.option_context("display.max_colwidth", width):
        text = repr(rows)
    with pytest.raises(InputError, match="leaves entries out"):
        read(text, layout="classical")


def test_dots_that_are_qubits(read):
    assert read("n = 5\nZZ...\nXX...\n").n == 5
    assert read("XXXX...\nZZZZ...\n..ZZZZZ\n").n == 7
    assert read("...11.\n....11\n", layout="xz") == Code(["ZZI", "IZZ"])
    Path("rows.txt").write_text("1111...\n")
    assert len(load_sequence("rows.txt", Problem(load_code("steane"), errors="x"))) == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ((INPUTS / "pandas-cut.txt").read_text(), "line 1: this leaves entries out"),
        ("XX...XX\nZZ...ZZ\n", "leaves entries out"),
        ({"stabilizers": ["XX...XX", "ZZ...ZZ"]}, "leaves entries out"),
        ("The code\nq|ert\nixzzx\n", "line 2"),
        ("X" * 29 + "\\\n" + "Z" * 30 + "\n", "line 1, column 30"),
        ("XXXX\0\nZZZZ\n\n", "not a text file"),
        ("XX,the first check\nZZ\n", "line 1"),
        ("X,X,X,X,first check\nZ,Z,Z,Z,second\n", "line 1, .*'first check' .* column of remarks"),
        ("1;1;1;1;\n1;1;0;0;boundary\n", "line 2, .*'boundary' .* column of remarks"),
        ("stabilizer,note\nXXXX,all qubits\nZZZZ,the same\n", "line 2, .* column of remarks"),
        ("X" * 30 + "\\\n" + "Z" * 30 + "\n", "line 1, column 31"),
        ("1 " * 20 + "\\\n1 1\n1 2\n", "line 3"),
        ({"stabs": "XXXX\nZZZZ\nZL = ZZII"}, "give 'ZL' a key of its own"),
        ('{"stabilizers": ["XXXX", "ZZZZ",]}', "line 1, .*trailing comma"),
        ('{"stabilizers": ["XXXX", "ZZZZ"],\n}', "trailing comma"),
        ('{\n// mine\n"stabilizers": ["XXXX"]}', "line 2, .*no comments"),
        ("[1 1|0 0]\nstabilizer matrix:\n[0 0|1 1]\n", "line 1 is a row outside"),
        ("Compressed Column Sparse (rows = 1, cols = 2, nnz = 2)\n(1, 1) -> 1", "states 2 entries"),
        ("Compressed Column Sparse (rows = 1, cols = 2, nnz = 1)\n(1, 3) -> 1", "lies outside"),
        ("Compressed Column Sparse (rows = 1, cols = 2, nnz = 1)\n(1, 1) -> 2", "not 0 or 1"),
    ],
    ids=lambda value: repr(value)[-30:],
)
def test_refusals(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    "value",
    [
        ["Z_0 Z_1"],
        ["Z(0) @ Z(1)"],
        ["zzii"],
        ["Z,Z,I,I"],
        ["00001100"],
        [[False, True, True]],
        ["first", "ZZII"],
        [[], [0, 1]],
        [{"about": "one"}, {"value": "ZZII"}],
    ],
    ids=repr,
)
def test_a_key_that_could_hold_rows_is_named(read, value):
    with pytest.warns(InputWarning, match="the key 'extra'"):
        read(FOUR | {"extra": value})
    with pytest.warns(InputWarning, match="the key 'extra"):
        read({"extra": value, "a": FOUR, "b": FOUR}, pick="#a")
    with pytest.warns(InputWarning, match="the key 'entry 2'"):
        read([FOUR, value])


def test_rows_under_a_key_that_is_often_harmless_are_named(read):
    with pytest.warns(InputWarning, match="the key 'z_type'"):
        read(FOUR | {"z_type": ["ZZII"]})


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("c.yaml", f"stabilizers:\n{NO_BREAK * 2}-{NO_BREAK}XXXX\n  - ZZZZ\n"),
        ("c.json", f'{{"stabilizers":{NO_BREAK}["XXXX", "ZZZZ"]}}'),
        ("c.yaml", "code:\n  <<: {n: 5, k: 2}\n  n: 4\n  stabilizers: [XXXX, ZZZZ]\n"),
        ("c.tex", "\\[\\left(\\begin{array}{cc} X&X&X&X \\\\ Z&Z&Z&Z \\end{array}\\right)\\,.\\]"),
        ("c.tex", "$\\left.\\begin{matrix} X&X&X&X \\\\ Z&Z&Z&Z \\end{matrix}\\right.$"),
        ("c.txt", "Hx = [1 1|1 1]\nHz = [1|1 1|1]\n"),
        ("c.txt", "X checks\n[1 1 1 1|0 0 0 0]\nZ checks\n[0 0 0 0|1 1 1 1]\n"),
    ],
    ids=lambda value: repr(value)[-30:],
)
def test_forms_of_one_code(read, name, content):
    assert read(content, name) == Code(**FOUR)


def test_the_blocks_of_a_check_matrix_are_not_x_and_z(read):
    Path("hx.txt").write_text("[1 1|1 1]\n")
    Path("hz.txt").write_text("[1 1 0|0]\n[-----+-]\n[0 0 1|1]\n")
    assert load_code("hx.txt,hz.txt") == Code(["XXXX", "ZZII", "IIZZ"])
    with pytest.raises(InputError, match="equal halves"):
        load_code("hz.txt", layout="xz")


def test_a_no_break_space_in_a_job_file_is_a_space_outside_quotes(tmp_path):
    path = tmp_path / "jobs.toml"
    path.write_text(f'[[job]]\n{NO_BREAK}code{NO_BREAK}={NO_BREAK}"steane"\n', "utf-8")
    assert len(load_jobs(path)) == 1


def test_a_sequence_has_no_basis_so_paulis_under_z_are_named(tmp_path):
    (tmp_path / "rows.json").write_text(json.dumps({"rows": ["XXXX"], "z": ["ZZZZ"]}))
    with pytest.warns(InputWarning, match="the key 'z'"):
        assert len(load_sequence(tmp_path / "rows.json", Problem(Code(**FOUR)))) == 1
