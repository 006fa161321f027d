"""Codes in the forms that people have them in."""

import io
import json
import pickle
import random

import numpy as np
import pytest
import stim

from synth import Code, InputError, Problem, check, load_code, paulis_from_matrix
from synth.read.code_source import load_sequence

FIVE = ["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"]
H = np.array([[0, 0, 0, 1, 1, 1, 1], [0, 1, 1, 0, 0, 1, 1], [1, 0, 1, 0, 1, 0, 1]])
XZ = np.array([[c in "XY" for c in row] + [c in "YZ" for c in row] for row in FIVE], int)


def lines(rows):
    return "".join(f"{row}\n" for row in rows)


def sparse(row, joint, first=0):
    return joint.join(f"{letter}{q + first}" for q, letter in enumerate(row) if letter != "I")


def saved(save, *arrays, **named):
    stream = io.BytesIO()
    save(stream, *arrays, **named)
    return stream.getvalue()


def alist(matrix, pad):
    sides = [[(np.flatnonzero(row) + 1).tolist() for row in m] for m in (matrix, matrix.T)]
    most = [max(map(len, side)) for side in sides]
    listed = [
        row + [0] * (m - len(row)) * pad
        for side, m in zip(sides, most, strict=True)
        for row in side
    ]
    head = [matrix.shape, most, *([len(row) for row in side] for side in sides)]
    return lines(" ".join(map(str, numbers)) for numbers in head + listed)


def market(kind, shape, entries):
    head = f"%%MatrixMarket matrix coordinate {kind} general\n% Field: GF(2)\n"
    return head + f"{shape[0]} {shape[1]} {len(entries)}\n" + lines(entries)


def code_table(field):
    rows = (f"   [{' '.join(map(str, r[:5]))}|{' '.join(map(str, r[5:]))}]" for r in XZ)
    heading = f"<HTML><PRE>[1]: [[5, 1, 3]] quantum code over {field}\n stabilizer matrix:\n\n"
    return f"{heading}{lines(rows)}\nlast modified: never</PRE>"


PLAIN = lines(FIVE)
FIVE_QUBIT_FILES = {
    "plain": PLAIN,
    "lower case": PLAIN.lower(),
    "underscores and signs": lines("+" + row.replace("I", "_") for row in FIVE),
    "dots": PLAIN.replace("I", "."),
    "spaces": lines(" ".join(row) for row in FIVE),
    "tabs": lines("\t".join(row) for row in FIVE),
    "commas": lines(",".join(row) for row in FIVE),
    "tensor": lines(" \N{CIRCLED TIMES} ".join(row) for row in FIVE),
    "stars": lines(sparse(row, "*") for row in FIVE),
    "sparse with spaces": lines(sparse(row, " ") for row in FIVE),
    "fenced": f"```text\n{PLAIN}```\n",
    "one line": ", ".join(FIVE),
    "python": f"stabilizers = {FIVE}",
    "python on lines": "[\n" + lines(f'    "{row}",' for row in FIVE) + "]\n",
    "stim": repr([stim.PauliString(row) for row in FIVE]),
    "labels": lines(f"g{i} = {row}" for i, row in enumerate(FIVE)),
    "latex": "\\begin{array}{r c c c c c}\n"
    + lines("&" + "&".join(r) + r"\\[.1cm]" for r in FIVE)
    + "\\end{array}",
    "title and comments": "The five-qubit code\n# perfect\n\n"
    + PLAIN.replace("\n", "  # a row\n\n"),
    "mark and CRLF": b"\xef\xbb\xbf" + PLAIN.replace("\n", "\r\n").encode(),
    "UTF-16": PLAIN.encode("utf-16"),
    "UTF-16 with no mark": PLAIN.encode("utf-16-be"),
    "json list": json.dumps(FIVE),
    "json object": json.dumps({"stabilizers": FIVE}),
    "json text": json.dumps({"stabs": PLAIN.replace("I", "."), "n": 5}),
    "code table": code_table("GF(2^2)"),
    "complex market": market(
        "complex",
        (4, 5),
        [f"{r + 1} {c + 1} {XZ[r, c]} {XZ[r, c + 5]}" for r, c in np.ndindex(4, 5)],
    ),
}
ROWS, COLUMNS = np.nonzero(H)
HAMMING_FILES = {
    "npy": saved(np.save, H),
    "npy of floats": saved(np.save, np.asfortranarray(H, float)),
    "npz": saved(np.savez, H),
    "csr": saved(
        np.savez_compressed,
        format=b"csr",
        shape=H.shape,
        data=H[H > 0],
        indices=COLUMNS,
        indptr=[0, 4, 8, 12],
    ),
    "coo": saved(np.savez, format="coo", shape=H.shape, data=H[H > 0], row=ROWS, col=COLUMNS),
    "savetxt": saved(np.savetxt, H),
    "text": lines(" ".join(map(str, row)) for row in H),
    "packed with dots": lines("".join(map(str, row)).replace("0", ".") for row in H),
    "exponents": lines(",".join(f"{bit}E+00" for bit in row) for row in H),
    "printed": str(H),
    "nested lists": json.dumps(H.tolist()),
    "alist, checks first": alist(H, pad=False),
    "alist, qubits first": alist(H.T, pad=True),
    "market": market(
        "integer", H.shape, [f"{r + 1} {c + 1} 1" for r, c in zip(ROWS, COLUMNS, strict=True)]
    ),
    "market array": "%%MatrixMarket matrix array integer general\n3 7\n" + lines(H.T.reshape(-1)),
}


@pytest.fixture
def file(tmp_path):
    def write(content):
        path = tmp_path / "code.dat"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return str(path)

    return write


@pytest.mark.parametrize("form", FIVE_QUBIT_FILES)
def test_paulis(form, file):
    assert load_code(file(FIVE_QUBIT_FILES[form])) == Code(FIVE)


@pytest.mark.parametrize("form", HAMMING_FILES)
def test_matrices(form, file):
    path = file(HAMMING_FILES[form])
    assert load_code(f"{path},{path}") == Code.from_checks(H, H)
    assert load_code(path, layout="self-dual") == load_code("steane")
    with pytest.raises(InputError, match="--layout"):
        load_code(path)


def test_x_checks_come_first(tmp_path):
    (tmp_path / "a").write_text("1111\n")
    (tmp_path / "b").write_text("1100\n")
    assert load_code("a,b", folder=tmp_path) == Code(["XXXX", "ZZII"])


def test_layouts_orders_and_signs(file):
    text = lines("".join(map(str, row)) for row in XZ)
    assert load_code(file(text), layout="xz") == Code(FIVE)
    assert load_code(file(text), layout="zx") == Code(
        row.translate(str.maketrans("XZ", "ZX")) for row in FIVE
    )
    assert load_code(file("1001\n"), layout="interleaved") == Code(["XZ"])
    assert load_code(file(lines(row[::-1] for row in FIVE)), qiskit_order=True) == Code(FIVE)
    assert load_code(file(lines(sparse(row, " ", 1) for row in FIVE)), one_based=True) == Code(FIVE)
    assert load_code(file("\N{MINUS SIGN}ZZI\n- Z1 Z2\n")) == Code(["-ZZI", "-IZZ"])
    assert load_code(file("Z0 Z1\n"), qubits=3) == Code(["ZZI"])
    assert load_code(file('{"n": 4, "checks": {"X": [[0,1,2,3]], "Z": [[0,1]]}}')) == Code(
        ["XXXX", "ZZII"]
    )


def test_the_papers_rows_take_their_letter_from_the_problem(file):
    problem = Problem(load_code("steane"), errors="z")
    rows = load_sequence(file("&.&.&.&1&1&1&1\\\\\n\\cdot&1&1&0&0&1&1\n"), problem)
    assert list(map(str, rows)) == ["+IIIXXXX", "+IXXIIXX"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("XZZXI\nIXZZ\n", "line 2 has 4 qubits, and line 1 has 5"),
        ("XZZXI\n\nIXQZX\n", "line 3, column 3: 'Q'"),
        ("XZZX1\nIXZZX\n", "line 1, column 5: '1'"),
        ("qwert\nixzzx\n", "line 1, column 1: 'q'"),
        ("QWERT\nIXZZX\n", "line 1, column 1: 'Q'"),
        ("first generator XZZXO\nIXZZX\n", "line 1"),
        ("XZZXI\nSecond half\nIXZZX\n", "line 2"),
        ('["XZZXI", IXZQX]', "line 1, column 14: 'Q'"),
        ("#N/A,0,1\n1,1,0\n", "line 1, column 1"),
        ("X,Z,Z,X,I,the first generator\nI,X,Z,Z,X\n", "line 1"),
        ('// mine\n{"stabs": "ZZ"}', "not valid JSON"),
        ("X,Z,,X,I\n", "a cell is empty"),
        ("XZZXI IXZZX\n", "one Pauli or several"),
        ("+iXZ\n", "factor i"),
        ("X0*Z0\n", "each qubit once"),
        ("Z1 Z2\nZ2 Z3\n", "--one-based"),
        ("10|01\n", "--layout"),
        ("1 2 0\n", "only qubit codes"),
        (code_table("GF(3^2)"), r"GF\(9\)"),
        (market("integer", (1, 2), ["1 1 1"]).replace("GF(2)", "GF(5)"), r"GF\(5\)"),
        (market("integer", (1, 10**9), []), "limit"),
        ("Z99999999\n", "limit"),
        ('{"stabs": "ZZ", "q": 3}', r"GF\(3\)"),
        ('{"stabs": "ZZ", "n": 3}', "states n = 3"),
        (saved(np.save, np.array([{}], object)), "never loaded"),
        (pickle.dumps(FIVE), "never loaded"),
        (saved(np.save, H)[:-9], "damaged|cut short"),
        ("# nothing\n", "at least one generator"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_refusals(content, message, file):
    with pytest.raises(InputError, match=message):
        load_code(file(content))


def test_a_mistyped_first_generator_is_never_a_title(file):
    for place in range(5):
        for slip in "AQSaqs01289!?*'":
            with pytest.raises(InputError):
                load_code(file(PLAIN[:place] + slip + PLAIN[place + 1 :]))


@pytest.mark.parametrize("form", [*FIVE_QUBIT_FILES, *HAMMING_FILES])
@pytest.mark.filterwarnings("ignore::synth.InputWarning")
def test_fuzzed_files_raise_only_input_errors(form, file):
    rng, content = random.Random(form), (FIVE_QUBIT_FILES | HAMMING_FILES)[form]
    outcomes = set()
    for _ in range(150):
        data = bytearray(content if isinstance(content, bytes) else content.encode())
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data) + 1)
            new = rng.choice(
                [
                    b"",
                    rng.randbytes(1),
                    bytes(rng.choices(b'019-[]{}",|.XI \n', k=2)),
                    data[:at][-9:],
                ]
            )
            data[at : at + rng.choice((0, 1, 1, 7, 10**6))] = new
        try:
            outcomes.add(
                type(
                    load_code(
                        file(bytes(data)), layout="self-dual" if form in HAMMING_FILES else None
                    )
                )
            )
        except InputError:
            outcomes.add(InputError)
    assert InputError in outcomes


def test_the_api_takes_stim_and_numpy():
    code = Code(stim.PauliString(row) for row in FIVE)
    assert code == Code(paulis_from_matrix(XZ, "xz")) == Code(np.array(FIVE))
    problem = Problem(code, measure=stim.PauliString("-ZZZZZ"))
    assert str(check(problem, [stim.PauliString("ZZZZZ")]).rows[0]) == "-ZZZZZ"
    with pytest.raises(InputError, match="imaginary"):
        Code([stim.PauliString("iX")])
    with pytest.raises(InputError, match="paulis_from_matrix"):
        Code(XZ)
