"""A code as each tool prints it. NumPy, pandas, Stim and PyYAML print it themselves.

A printer takes signed rows. Those of MATRICES print [X|Z], and so lose the signs.
"""

import json
import sys
import textwrap

import numpy as np
import pandas as pd
import stim
import yaml


def bits(rows):
    return [[int(c in kind) for kind in ("XY", "YZ") for c in row.letters] for row in rows]


def lines(items):
    return "".join(f"{item}\n" for item in items)


def spaced(row, gap=" ", names="01"):
    return gap.join(names[bit] for bit in row)


def numpy(show, kind, width=75):
    def printer(matrix):
        with np.printoptions(threshold=sys.maxsize, linewidth=width):
            return show(np.array(matrix, kind))

    return printer


def frame(matrix, **names):
    return pd.DataFrame(matrix, **names)


def halves(matrix):
    return [f"{letter}{q}" for letter in "XZ" for q in range(len(matrix[0]) // 2)]


def wrapped_frame(matrix):
    limits = ("display.max_columns", None, "display.max_rows", None, "display.width", 30)
    with pd.option_context(*limits):
        return repr(frame(matrix))


def matlab_columns(matrix, colon=""):
    text = "H =\n\n"
    for start in range(0, len(matrix[0]), 5):
        stop = min(start + 5, len(matrix[0]))
        span = f"Columns {start + 1} through {stop}" if stop > start + 1 else f"Column {stop}"
        text += f"  {span}{colon}\n\n"
        text += lines("     " + spaced(row[start:stop], "     ") for row in matrix) + "\n"
    return text


def gap(matrix):
    rows = (f"[ {spaced(row, ', ', ['0*Z(2)', 'Z(2)^0'])} ]" for row in matrix)
    return "[ " + ",\n  ".join("\n      ".join(textwrap.wrap(row, 60)) for row in rows) + " ]\n"


def julia(matrix, kind, zero):
    head = f"{len(matrix)}\N{MULTIPLICATION SIGN}{len(matrix[0])} {kind}:\n"
    return head + lines(" " + spaced(row, "  ", [zero, "1"]) for row in matrix)


def barred(row):
    return f"[{spaced(row[: len(row) // 2])}|{spaced(row[len(row) // 2 :])}]"


def counts(matrix):
    n = len(matrix[0]) // 2
    return f"n = {n}, k = {n - len(matrix)}\n"


MATRICES = {
    "packed": lambda m: lines(spaced(row, "") for row in m),
    "spaced": lambda m: lines(map(spaced, m)),
    "with parameters": lambda m: counts(m) + lines(map(spaced, m)),
    "numpy str": numpy(str, int),
    "numpy str, wrapped": numpy(str, int, 14),
    "numpy repr": numpy(repr, np.uint8, 30),
    "numpy floats": numpy(str, float, 24),
    "numpy truth values": numpy(repr, bool, 50),
    "galois": lambda m: numpy(repr, int)(m).replace("array", "GF")[:-1] + ", order=2)",
    "python": lambda m: f"H = np.array({m})\n",
    "sympy": lambda m: "Matrix([\n" + ",\n".join(map(str, m)) + "])",
    "pandas": lambda m: frame(m).to_string(),
    "pandas, wrapped": wrapped_frame,
    "pandas, named": lambda m: frame(m, index=[f"g{i}" for i in range(len(m))]).to_string(),
    "csv": lambda m: frame(m).to_csv(),
    "csv, no index": lambda m: frame(m).to_csv(index=False),
    "csv, X and Z titles": lambda m: frame(m, columns=halves(m)).to_csv(index=False, sep=";"),
    "csv, quoted": lambda m: frame(m).add_prefix("qubit ").to_csv(quoting=1),
    "tab-separated": lambda m: frame(m).add_prefix("q").to_csv(sep="\t", index_label="row"),
    "julia": lambda m: julia(m, "Matrix{Int64}", "0"),
    "julia, sparse": lambda m: julia(m, "SparseMatrixCSC{Bool, Int64} with 9 stored entries", "⋅"),
    "julia literal": lambda m: f"Bool[{'; '.join(map(spaced, m))}]\n",
    "matlab": lambda m: "H =\n\n" + lines("     " + spaced(row, "     ") for row in m),
    "matlab, in columns": matlab_columns,
    "octave, in columns": lambda m: matlab_columns(m, ":"),
    "matlab literal": lambda m: (
        "H = [" + "; ...\n     ".join(spaced(row, ",") for row in m) + "];\n"
    ),
    "matlab, on lines": lambda m: "H = [" + "\n     ".join(map(spaced, m)) + "];\n",
    "gap": gap,
    "gap display": lambda m: (
        "gap> Display(H);\n" + lines(" " + spaced(row, " ", ".1") for row in m)
    ),
    "gap literal": lambda m: f"H := {m} * Z(2);;\n",
    "sage": lambda m: lines(f"[{spaced(row)}]" for row in m),
    "sage, halves": lambda m: lines(map(barred, m)),
    "sage literal": lambda m: f"sage: H = matrix(GF(2), {m})\n",
    "latex on a line": lambda m: (
        r"\begin{pmatrix} " + r" \\ ".join(spaced(row, " & ") for row in m) + r" \end{pmatrix}"
    ),
    "json matrix": lambda m: json.dumps({"H": m}),
    "yaml matrix": lambda m: yaml.safe_dump({"h": m}, default_flow_style=None),
}


def factors(row, form, joint):
    return joint.join(form.format(c, q) for q, c in enumerate(row.letters) if c != "I")


def minus(row, sign="-"):
    return sign * row.negative


def pennylane(row):
    product = factors(row, "{}({})", " @ ")
    return f"-1 * ({product})" if row.negative else product


def cirq(row):
    product = factors(row, "cirq.{}(cirq.LineQubit({}))", "*")
    return f"(-{product})" if row.negative else f"((1+0j)*{product})"


def cirq_dense(row):
    return (
        f"cirq.DensePauliString('{row.letters}', coefficient=({'-1-' if row.negative else '1+'}0j))"
    )


def clifford(row):
    return str(row).replace("I", "_")


DENSE = {
    "plain": lines,
    "titled": lambda rows: f"The [[{rows[0].n},{rows[0].n - len(rows)}]] code\n" + lines(rows),
    "labelled": lambda rows: lines(f"S_{i} = {row}" for i, row in enumerate(rows, 1)),
    "numbered": lambda rows: "Stabilizers:\n" + lines(f"{i}. {r}" for i, r in enumerate(rows, 1)),
    "list": lambda rows: repr(list(map(str, rows))),
    "numpy strings": lambda rows: repr(np.array(list(map(str, rows)))),
    "stim": lambda rows: lines(stim.PauliString(str(row)) for row in rows),
    "stim repr": lambda rows: repr([stim.PauliString(str(row)) for row in rows]),
    "stim repr, on lines": lambda rows: lines(repr(stim.PauliString(str(row))) for row in rows),
    "quantumclifford": lambda rows: lines(f"{text[0]} {text[1:]}" for text in map(clifford, rows)),
    "quantumclifford literal": lambda rows: 'S"' + "\n  ".join(map(clifford, rows)) + '"\n',
    "cirq dense": lambda rows: f"[{', '.join(map(cirq_dense, rows))}]",
    "series": lambda rows: repr(pd.Series(list(map(str, rows)), name="mine")),
    "csv of Paulis": lambda rows: frame({"stabilizer": list(map(str, rows))}).to_csv(),
    "json": lambda rows: json.dumps({"n": rows[0].n, "stabilizers": list(map(str, rows))}),
    "yaml": lambda rows: yaml.safe_dump({"stabilizers": list(map(str, rows))}),
}
SPARSE = {
    "stars": lambda rows: lines(minus(row) + factors(row, "{}{}", "*") for row in rows),
    "spaces": lambda rows: lines(minus(row) + factors(row, "{}_{{{}}}", " ") for row in rows),
    "mpp": lambda rows: "MPP " + " ".join(minus(r, "!") + factors(r, "{}{}", "*") for r in rows),
    "stim circuit": lambda rows: repr(stim.Circuit(SPARSE["mpp"](rows))),
    "pennylane": lambda rows: lines(map(pennylane, rows)),
    "pennylane list": lambda rows: f"[{', '.join(map(pennylane, rows))}]",
    "pennylane, older": lambda rows: lines(
        minus(row, "-1.0 * ") + factors(row, "Pauli{}(wires=[{}])", " @ ") for row in rows
    ),
    "cirq": lambda rows: lines(minus(row) + factors(row, "{}(q({}))", "*") for row in rows),
    "cirq list": lambda rows: f"[{', '.join(map(cirq, rows))}]",
}
FORMS = [*MATRICES, *DENSE, *SPARSE]


def printed(form, rows):
    return MATRICES[form](bits(rows)) if form in MATRICES else (DENSE | SPARSE)[form](rows)
