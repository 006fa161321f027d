"""A file is read as its author meant it, or is refused with the true reason."""

import json
from pathlib import Path

import numpy as np
import pytest
import yaml
from helpers import ROOT

from synth import Code, InputError, InputWarning, Pauli, Problem, distance, load_code, load_sequence
from synth import logical_operator as logical

pytestmark = pytest.mark.filterwarnings("error")

INPUTS = ROOT / "tests/data/inputs"
FIVE = "XZZXI\nIXZZX\nXIXZZ\nZXIXZ\n"
FOUR = {"stabilizers": ["XXXX", "ZZZZ"]}


@pytest.mark.parametrize(
    ("source", "flags", "parameters"),
    [
        ("subsystem.json", {}, (9, 1, 3)),
        ("labelled-logical.txt", {}, (5, 1, 3)),
        ("semicolon-rows.txt", {"layout": "self-dual"}, (7, 1, 3)),
        ("subsystem-gauge.txt", {"gauge": True}, (9, 1, 3)),
        ("c[[4,2,2]]_hx.txt,c[[4,2,2]]_hz.txt", {}, (4, 2, 2)),
        ("minus-one.mtx", {}, (4, 2, 2)),
        ("code.yaml", {"layout": "xz"}, (4, 2, 2)),
        ("nkd-header.txt", {"layout": "xz"}, (4, 2, 2)),
        ("data-frame.csv", {"layout": "self-dual"}, (7, 1, 3)),
        ("checks-S.json", {}, (4, 2, 2)),
        ("isotropic.json", {}, (4, 2, 2)),
        ("mpp.txt", {}, (4, 2, 2)),
        ("quoted-rows.txt", {}, (5, 1, 3)),
        ("numpy-repr.txt", {"layout": "xz"}, (5, 1, 3)),
        ("bb72-printed-hx.txt,bb72-printed-hz.txt", {}, (72, 12, 6)),
    ],
)
def test_the_samples(source, flags, parameters):
    code = load_code(source, folder=INPUTS, **flags)
    assert (code.n, code.k, distance(code).exact) == parameters


def test_the_samples_that_are_refused_say_why(synth):
    missing, gauge = (
        synth("info", INPUTS / f) for f in ("missing-generator.json", "subsystem-gauge.txt")
    )
    assert missing.status == 2 and "states k = 1, and its generators give k = 2" in missing.err
    assert gauge.status == 2 and "--gauge" in gauge.err


def test_two_products_on_a_line_are_two_operators(synth):
    assert load_code(INPUTS / "two-products.txt") == Code(["ZZII", "IIZZ", "XXXX"])
    assert "one operator or two" in synth("solve steane --measure 'Z0*Z1 Z2'").err


def test_logical_uses_the_files_own_basis_and_a_result_keeps_it(synth):
    done = synth("solve --logical Z0 -o r.json --json", INPUTS / "own-logicals.json")
    assert (done.json["problem"]["measure"], done.json["format"]) == (["+ZZII"], 1)
    assert "from the file\n  X0  +XIXI\n  Z0  +ZZII" in synth("info r.json").out
    Path("info.json").write_text(synth("info r.json --json").out)
    assert logical(load_code("steane+info.json"), "Z1").letters == "IIIIIIIZZII"


@pytest.mark.parametrize("name", ["steane", "bacon-shor:3", "five-qubit+steane", "repetition:3"])
def test_what_info_prints_reads_back(synth, name):
    Path("info.json").write_text(synth(f"info {name} --json").out)
    done = synth("info info.json")
    assert (done.status, done.err) == (0, "") and load_code("info.json") == load_code(name)


XS, ZS = ["XIXI", "XXII"], ["ZZII", "ZIZI"]


@pytest.mark.parametrize(
    "content",
    [
        FOUR | {"logicals": {"X": XS, "Z": ZS}},
        FOUR | {"logicals": [{"x": x, "z": z} for x, z in zip(XS, ZS, strict=True)]},
        FOUR | {"logical_operators": [list(pair) for pair in zip(XS, ZS, strict=True)]},
        FOUR | {"logical_ops": XS + ZS},
        FOUR | {"logicals": [XS, ZS]},
        FOUR | {"logicals": [{"X": x, "Z": z, "id": 7} for x, z in zip(XS, ZS, strict=True)]},
        FOUR | {"logicals": {"Z1": ZS[1], "Z0": ZS[0]}},
        {"g1": "XXXX", "g2": "ZZZZ", "ZL0": ZS[0], "ZL1": ZS[1]},
        "XXXX\nZZZZ\nZ0L = ZZII\nZ1L = ZIZI\n",
        "M_1 & X & X & X & X \\\\\nM_2 & Z & Z & Z & Z \\\\\n\\hline\n"
        "\\overline{Z}_0 & Z & Z & I & I \\\\\n\\overline{Z}_1 & Z & I & Z & I\n",
        FOUR | {"logops": "XIXI\nZZII\nXXII\nZIZI"},
        FOUR | {"z_logicals": ZS},
        FOUR | {"Lx": ["X0*X2", "X0*X1"]},
        {"n": 4, "checks": {"X": [[0, 1, 2, 3]], "Z": [[0, 1, 2, 3]]}, "lz": [[0, 1], [0, 2]]},
        {"hx": [[1] * 4], "hz": [[1] * 4], "lz": [[1, 1, 0, 0], [1, 0, 1, 0]]},
        "XXXX\nZZZZ\nZL1 = ZIZI\nZL0 = ZZII\n",
        "XXXX\nZZZZ\n\\bar{Z}_0 = ZZII\nZ\u03041: ZIZI\nlogical X0: XIXI\n",
        "Stabilizers\nXXXX\nZZZZ\n\nLogical operators\nX0 = XIXI\nZ0 = ZZII\nX1 = XXII\nZ1 = ZIZI",
        "Hx = [1 1 1 1];\nHz = [1 1 1 1];\nLz = [1 1 0 0; 1 0 1 0];\n",
        "name,operator\ng1,XXXX\ng2,ZZZZ\nLZ0,ZZII\nLZ1,ZIZI\n",
        "stabilizers:\n  - XXXX\n  - ZZZZ\nlogical_z:\n  - ZZII\n  - ZIZI\n",
    ],
    ids=lambda content: repr(content)[-40:],
)
def test_a_basis_in_any_form(read, content):
    code = read(content)
    meant = [Pauli.parse(text) for pair in zip(XS, ZS, strict=True) for text in pair]
    basis = [operator for pair in code.logicals for operator in pair]
    assert all(a.vector ^ b.vector in (0, 0x0F, 0xF0) for a, b in zip(basis, meant, strict=True))
    assert code.has_own_logicals and code == Code(**FOUR)


def test_a_basis_that_is_not_of_pure_types_still_has_its_orbits(synth):
    Path("c.json").write_text(
        json.dumps(FOUR | {"logical_xs": ["ZZII", "XXII"], "logical_zs": ["XIXI", "ZIZI"]})
    )
    found = synth("orbits c.json --errors x --json").json["operators"]
    assert sorted(each["logical"][0] for each in found) == ["X0", "X0*Z1", "Z1"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (FOUR | {"lz": ["ZZII", "IIZZ"]}, "Z1 .* is a product of stabilizers and those before"),
        (FOUR | {"lz": ["ZZII", "ZIII"]}, r"Z1 \(ZIII\) anticommutes with generator 1"),
        (FOUR | {"lz": ["ZZII"]}, "basis has k = 1, and the generators give k = 2"),
        ("XXXX\nZZZZ\nZL0 = ZZII\nZL0 = ZIZI\n", "Z0 is given twice"),
        (FIVE + "YL = YYYYY\n", "the label 'YL' is not known"),
        ({"gauge": ["XXII", "IIXX", "ZIZI", "IZIZ"], "lz": ["ZIZI"]}, "so it is not bare"),
        (FOUR | {"n": 5}, "states n = 5, and its generators give n = 4"),
        (FOUR | {"k": 1}, "states k = 1, and its generators give k = 2"),
        (FOUR | {"d": 3}, "states d = 3, and its generators give d = 2"),
        (FOUR | {"distance": {"d": 1}}, "states d = 1, and its generators give d = 2"),
        (FOUR | {"dx": 2, "dz": 3}, "states dz = 3"),
        (FOUR | {"name": "[[4,1,2]] code"}, "states k = 1"),
        ({"k": 3, "code": FOUR}, "states k = 3"),
        (FOUR | {"hx": [[1] * 4], "hz": [[1, 1, 0, 0]]}, "give different generators"),
        ("[[5,1,3]]\n" + FIVE[6:], "states k = 1"),
        ("# the [[5,1,5]] code\n" + FIVE, "states d = 5, and its generators give d = 3"),
        ("n = 6\n" + FIVE, "states n = 6"),
        ("5 2 3\n" + FIVE, "states k = 2"),
        ("[[5,1,2,3]]\n" + FIVE, "2 or 3 gauge qubits, and its generators give 0"),
        ("3\u00d74 Matrix{Int64}:\n1 1 0 0\n0 1 1 0\n", "states a 3 by 4 matrix, and has 2 by 4"),
        (str(np.zeros((40, 40), int)), "leaves entries out"),
        ("   0  1  2  ...  9\n0  1  0  0  ...  1\n", "leaves entries out"),
        ("1 0 1 \u2026 1\n\u22ee\n", "leaves entries out"),
        ("GF([[1, 0], [0, 1]], order=3)", r"over GF\(3\)"),
        ("GF([[1, 0], [0, 1]], order=2^2)", r"over GF\(4\)"),
        ("matrix(GF(5), [[1, 0]])", r"over GF\(5\)"),
        ("[ [ Z(3)^0, 0*Z(3) ] ]", r"over GF\(3\)"),
        ("[[1, 0] [0, 1]; [1, 1] [0, 1]]", "side by side"),
        ("H = [1 0; 0 1]'", "never closed"),
        ("[[1, 0],\n [0, 1]", "line 1, column 1: '.' is never closed"),
        ("[1010, 0110]", "one row or several"),
        (str(np.ones(74, int)), "one row that NumPy wrapped, or a matrix"),
        ("q0,q1,q2,sign\n1,1,0,1\n", "the column 'sign' is no qubit's"),
        ("q2,q1,q0\n1,1,0\n", "not in the order"),
        ("1,,1\n0,,1\n", "a cell is empty"),
        ("X0*X1 X2\n", "one operator or two"),
        ("X0*X1*\n", "stops short"),
        ("0.5 * X(0) @ X(1)\n", "line 1"),
        ("X(q(0, 1))*X(q(0, 2))\n", "line 1"),
        ("stim.Tableau.from_conjugated_generators(xs=[], zs=[])", "to_stabilizers"),
        ("Hx = [1 1 1 1]\n1 1 1 1\n", "some are not"),
        ("Hx = [[1, 1, 1, 1]]\nHz = [[1, 1, 1, 1]]\nHx = [[1, 1, 0, 0]]", "Hx is given twice"),
        ("stabilizer,logical\nXXXX,XXII\nZZZZ,ZIZI\n", "operators of several kinds"),
        (f"['{'Z' * 50}...', '{'X' * 50}...']", "cut the printout short"),
        ("Z,Z,\n,Z,Z\n", "line 2: a cell is empty"),
        ("Z\t\tZ\t\n\tZ\t\tZ\n", "a cell is empty"),
        ("H = [1, 1, 0, 0,\n     0, 0, 1, 1]", "one row, or a matrix"),
        ("n: 4\ntags:\n- small\nstabs:\n  Z0 Z1\n  Z2 Z3\n", "line 5: YAML joins these lines"),
        ("tags:\n- small\nstabs: >\n  Z0 Z1\n  Z2 Z3\n", "YAML joins these lines"),
        (FOUR | {"qubits": 5}, "states n = 5"),
        (FOUR | {"params": [4, 2, 3]}, "states d = 3"),
        (FOUR | {"q": 3}, r"over GF\(3\)"),
        ({"stabilizers": {"a": "XXXX", "#b": "ZZZZ"}}, "must be a plain name"),
        ({"hx": [[0, 1, 2, 3]], "hz": [[0, 1, 2, 3]]}, "Lists of qubits go under checks"),
        ("code distance: 5\n" + FIVE, "states d = 5"),
        ("# n = 6\n" + FIVE, "states n = 6"),
        ("5 2\n" + FIVE, "states k = 2"),
        ("q = 3\n" + FIVE, r"over GF\(3\)"),
    ],
    ids=lambda value: repr(value)[-30:],
)
def test_refusals(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (FOUR | {"extra": ["ZZII"]}, "the key 'extra' is not known"),
        (FOUR | {"signs": [1, -1]}, "the key 'signs'"),
        (FOUR | {"subsystem": True}, "the key 'subsystem'"),
        (FOUR | {"logical_ops": ["XXII", "XIXI"]}, "do not pair up"),
        (FOUR | {"lx": XS, "lz": ZS[::-1]}, "no basis: X0 .* commutes with Z0"),
        ("g1 = XXXX\nW = ZZZZ\n", "line 2: the label 'W' does not say"),
        ("g1 = XXXX\nZ1 = ZZZZ\n", "the label 'Z1' does not say"),
        ("XXXX\n# logical Z\nZZZZ\n", "line 2: a comment labels nothing"),
        ("Like the [[4,1,2]] code\nXXXX\nZZZZ\n", "mentions k = 1"),
        ("XXXX\nZZZZ\nZL1 = ZZII\nZL2 = ZIZI\n", "its Z1 is --logical Z0"),
        ("PauliList(['XXXX', 'ZZZZ'])", "--qiskit-order"),
        ("[Pauli('XXXX'), Pauli('ZZZZ')]", "--qiskit-order"),
        ("XXXX\n# Zbar\nZZZZ\n", "line 2: a comment labels nothing"),
        ("# observable\nXXXX\n# checks\nZZZZ\n", "line 1: a comment labels nothing"),
        ("Stabilizers:\n- XXXX\n- ZZZZ\n", "not as minus signs"),
        ("x = [[1, 1, 1, 1]]\nz = [[1, 1, 1, 1]]", "not as the halves"),
        ({"x": [[1] * 4], "z": [[1] * 4]}, "not as the halves"),
        ("name,operator\ng1,XXXX\nW,ZZZZ\n", "the label 'W'"),
        ("A small code with n = 4 and k = 1\nXXXX\nZZZZ\n", "mentions k = 1"),
        ("# [[4,1,2]] comes from this by gauge fixing\nXXXX\nZZZZ\n", "mentions k = 1"),
        (FOUR | {"notes_on": {"more": ["ZZII"]}}, "the key 'notes_on'"),
    ],
    ids=lambda value: repr(value)[-30:],
)
def test_doubts_are_warnings(read, content, message):
    with pytest.warns(InputWarning, match=message):
        assert read(content) == Code(**FOUR)


@pytest.mark.parametrize(
    "content",
    [
        FOUR | {"type": "css", "code": "four", "m": 2, "rate": 0.5, "tags": ["small"], "d": None},
        FOUR | {"hx": [[1] * 4], "hz": [[1] * 4], "destabilizers": ["ZIII", "XIII"]},
        "From the [[8,3,3]] code\nmine = ['XXXX', 'ZZZZ']\n",
        "X checks\n1111\nZ checks\n1111\n",
        "XXXX; ZZZZ",
        FOUR | {"K": 4, "dimension": 2, "design": "small", "is_css": True},
        {"stabilizers": {"0": "XXXX", "1": "ZZZZ"}},
        {"stabilizers": [{"g1": "XXXX"}, {"g2": "ZZZZ"}]},
        {"x_stabilizers": {"a": "XXXX"}, "z_stabilizers": {"b": "ZZZZ"}},
        {"stabilizers": [["XXXX", "ZZZZ"]]},
        {"stabilizers": [list("XXXX"), list("ZZZZ")]},
        "subsystem: False\nstabilizers:\n- XXXX\n- ZZZZ\n",
        "4 2\nXXXX\nZZZZ\n",
        "Date: 2024-05-01\nL = 2, q = 2\nXXXX\nZZZZ\n",
        "      0\n0  XXXX\n1  ZZZZ\n",
        "(1) XXXX\n(2) ZZZZ\n",
        "1) XXXX\n2) ZZZZ\n",
        "S = <XXXX, ZZZZ>",
        "\u27e8XXXX, ZZZZ\u27e9",
        f"Hx = {[list(np.ones(4, int))]}\nHz = {[list(np.ones(4, bool))]}",
        'S"XXXX ZZZZ"',
        "n = 4\nXXXX ZZZZ",
        "{'hx': [[1, 1, 1, 1]], 'hz': [[1, 1, 1, 1]]}",
        "X\u2080X\u2081X\u2082X\u2083\nZ\u2080Z\u2081Z\u2082Z\u2083\n",
    ],
    ids=lambda content: repr(content)[-30:],
)
def test_what_is_plain_gets_no_warning(read, content):
    assert read(content) == Code(**FOUR)


def test_a_warning_is_one_line_on_standard_error(synth):
    Path("c.json").write_text(json.dumps(FOUR | {"extra": ["ZZII"]}))
    done = synth("info c.json --json")
    assert done.err == "warning: c.json: the key 'extra' is not known, and is not read\n"


def test_yaml_rows_stay_as_they_were_typed(read):
    assert read("hx: [0110, 1111]\nhz: [1111]\n", "c.yml") == Code(["IXXI", "XXXX", "ZZZZ"])
    assert read("hx: &h [[1, 1, 1, 1]]\nhz: *h\n", "c.yaml") == Code(**FOUR)
    for text, message in (
        ("n: 4\nn: 5", "twice"),
        ("a: !!python/name:os.getcwd", "not valid YAML"),
    ):
        with pytest.raises(InputError, match=message):
            read(text, "c.yaml")


def test_an_archive_names_its_arrays_as_json_does(tmp_path):
    ones = np.ones((1, 4), int)
    np.savez(tmp_path / "c.npz", Hx=ones, Hz=ones, lz=[[1, 1, 0, 0], [1, 0, 1, 0]], k=2)
    assert load_code(tmp_path / "c.npz").logicals[0].z.letters == "ZZII"
    np.savez(tmp_path / "c.npz", ones, ones)
    assert load_code("c.npz#arr_0,c.npz#arr_1", folder=tmp_path) == Code(**FOUR)


BITS = {"stabilizers": ["ZZI", "IZZ"]}


@pytest.mark.parametrize(
    ("content", "listed", "pick"),
    [
        ({"bits": BITS, "four": FOUR}, r"1 \(bits\), 2 \(four\)", "four"),
        ({"0": BITS, "1": FOUR}, "0, 1", "1"),
        ({"version": 1, "codes": [BITS, FOUR | {"name": "a"}]}, r"1, 2 \(a\)", "2"),
        ({"bits": BITS["stabilizers"], "four": FOUR["stabilizers"]}, "bits", "four"),
        (f"{json.dumps(BITS)}\n{json.dumps(FOUR)}\n", "1, 2", "2"),
        (yaml.safe_dump_all([BITS, FOUR]), "1, 2", "2"),
        ("Three bits\nZZI\nIZZ\n\nFour qubits\nXXXX\nZZZZ\n", r"1 \(Three bits\)", "Four qubits"),
        ("[[3,1]]\nZZI\nIZZ\n[[4,2,2]]\nXXXX\nZZZZ\n", r"\[\[3,1", "[[4,2,2]]"),
        ("3,1,3\nZZI\nIZZ\n4,2,2\nXXXX\nZZZZ\n", "3,1,3", "2"),
        ("Code 1:\nZZI\nIZZ\nCode 2:\nXXXX\nZZZZ\n", "Code 1", "2"),
        ("code1 = ['ZZZZ']\ncode2 = ['XXXX', 'ZZZZ']\n", "code1", "code2"),
        ("S = ['ZZII', 'IIZZ']\nS = ['XXXX', 'ZZZZ']\n", r"1 \(S\)", "2"),
        ("bits = ['ZZI', 'IZZ']\nfour = ['XXXX', 'ZZZZ']\n", "bits", "four"),
    ],
    ids=lambda value: repr(value)[-20:],
)
def test_several_codes_are_listed_and_one_is_picked(read, content, listed, pick):
    with pytest.raises(InputError, match=f"holds 2 codes.*{listed}.* as in code.txt#"):
        read(content)
    assert read(content, pick=f"#{pick}") == Code(**FOUR)
    with pytest.raises(InputError, match="no one code is called 'other'"):
        read(content, pick="#other")


def test_two_printed_matrices_are_not_joined(read):
    text = f"{np.array([[1, 1, 1, 1], [1, 1, 0, 0]])}\n{np.array([[1, 1, 1, 1], [0, 0, 1, 1]])}\n"
    with pytest.raises(InputError, match="holds 2 codes or matrices"):
        read(text, layout="self-dual")
    assert load_code("code.txt#1,code.txt#2") == Code(["XXXX", "XXII", "ZZZZ", "IIZZ"])


def test_a_lone_matrix_with_a_letter_is_what_the_layout_says(read):
    assert read("Hz = [1 1 1 1]", layout="self-dual").k == 2
    for content in ("Hz = [1 1 1 1]", {"hz": [[1] * 4]}):
        with pytest.warns(InputWarning, match="Z checks, and none of the other type"):
            assert read(content) == Code(["ZZZZ"])


def test_the_first_column_is_kept_unless_it_names_or_counts_the_rows(read):
    assert read("stabilizer,other\nXXXX,ZZZZ\nZZZZ,XXXX\n").k == 2
    assert read("   0  1  2\n0  1  1  0\n1  0  1  1\n", layout="classical") == Code(**BITS)
    assert read("0,1,1,0\n1,0,1,1\n2,1,0,1\n3,1,1,0\n", layout="classical").n == 3


def test_marks_that_may_be_prose(read):
    assert read("Stabilizers:\n- XXXX\nZZZZ\n") == Code(["-XXXX", "ZZZZ"])
    with pytest.warns(InputWarning, match="one more qubit"):
        assert read("XXXX.\nZZZZ.\n").n == 5


def test_a_sequence_may_come_in_rounds(tmp_path):
    problem, file = Problem(Code(**FOUR)), tmp_path / "rows.txt"
    file.write_text("Round 1:\nXXXX\nZZZZ\nRound 2:\nXXXX\n")
    assert len(load_sequence(file, problem)) == 3
    file.write_text("Repeat three times\nXXXX\nZZZZ\n")
    with pytest.warns(InputWarning, match="no row is repeated"):
        assert len(load_sequence(file, problem)) == 2


def test_names_with_commas_and_plus_signs(synth):
    for name in ("a+b,x", "a+b,z", "c#1+"):
        Path(name).write_text("1111\n" if "," in name else FIVE)
    assert load_code("a+b,x,a+b,z+steane+c#1+").blocks == (4, 7, 5)
    assert "also an input" in synth("solve a+b,x,a+b,z -o a+b,z").err
    for name in ("p", "q", "p+q"):
        Path(name).write_text(FIVE)
    assert load_code("p+q").n == 5
    with pytest.raises(InputError, match="two ways"):
        load_code("p+q+steane")


def test_a_sequence_keeps_its_labelled_rows(tmp_path):
    problem = Problem(load_code("five-qubit"), measure="ZZZZZ")
    (tmp_path / "rows.txt").write_text("ZL = ZZZZZ\ng1 = XZZXI\nZL = ZZZZZ\n")
    assert [row.weight for row in load_sequence(tmp_path / "rows.txt", problem)] == [5, 4, 5]
