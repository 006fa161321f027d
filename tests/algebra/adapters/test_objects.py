"""Other libraries' objects. Stim, NumPy and pandas are real, and the rest are stand-ins.

Each stand-in has the module, the class name and the attributes of the real thing.
"""

import json

import numpy as np
import pandas as pd
import pytest
import stim

from synth import (
    Code,
    Effort,
    InputError,
    InputWarning,
    Problem,
    check,
    construct,
    load_code,
    paulis_from_matrix,
    solve,
)
from synth.write.result_file import result_to_json

H = np.array([[0, 0, 0, 1, 1, 1, 1], [0, 1, 1, 0, 0, 1, 1], [1, 0, 1, 0, 1, 0, 1]])


def stand_in(module, name, base=object, /, *arguments, **members):
    return type(name, (base,), {"__module__": module, **members})(*arguments)


def field(order, matrix):
    kind = type("FieldArray", (np.ndarray,), {"__module__": "galois._fields", "order": order})
    return np.asarray(matrix).view(kind)


def qiskit(label, phase=0):
    x, z = ([letter in kind for letter in reversed(label)] for kind in ("XY", "YZ"))
    return stand_in("qiskit.quantum_info", "Pauli", x=x, z=z, phase=phase)


def cirq(coefficient, *factors, qubit="LineQubit"):
    qubits = {stand_in("cirq.devices", qubit, x=number): letter for letter, number in factors}
    return stand_in("cirq.ops", "PauliString", dict, qubits, coefficient=coefficient)


def pennylane(coefficient, word):
    term = {tuple(word.items()): coefficient}
    return stand_in("pennylane.ops", "Prod", pauli_rep=term, wires=list(word))


def qldpc(matrix, logicals, subsystem=False, order=2):
    members = {"dimension": len(logicals) // 2, "is_subsystem_code": subsystem}
    members |= {"matrix": field(order, matrix), "get_logical_ops": lambda _: field(order, logicals)}
    return stand_in("qldpc.codes.common", "QuditCode", **members)


@pytest.mark.parametrize(
    "rows",
    [
        ["-X0*Y1", "Z2"],
        [qiskit("IYX", phase=2), qiskit("ZII")],
        [cirq(-1 + 0j, ("X", 0), ("Y", 1)), cirq(1, ("Z", 2))],
        [stand_in("cirq.ops", "BaseDensePauliString", pauli_mask=[1, 2, 0], coefficient=-1), "IIZ"],
        [pennylane(-1.0, {0: "X", 1: "Y"}), pennylane(1, {2: "Z"})],
        pd.Series(["-XYI", "IIZ"]),
    ],
)
def test_paulis_keep_their_signs_and_their_own_qubit_order(rows):
    assert Code(rows) == Code(["-XYI", "IIZ"])


def test_codes_of_other_libraries():
    basis = [
        [1, 0, 1, 0, 0, 0, 0, 0],
        [1, 1, 0, 0, 0, 0, 0, 0],
        [0] * 4 + [1, 1, 0, 0],
        [0] * 4 + [1, 0, 1, 0],
    ]
    four = Code(qldpc([[1] * 4 + [0] * 4, [0] * 4 + [1] * 4], basis))
    assert four == Code(["XXXX", "ZZZZ"]) and four.logicals[0].z.letters == "ZZII"
    gauge = [basis[1], [0, 0, 1, 1] + [0] * 4, basis[3], [0] * 4 + [0, 1, 0, 1]]
    assert Code(qldpc(gauge, basis[::2], subsystem=True)).gauge_qubits == 1
    steane = Code.from_checks(field(2, H), pd.DataFrame(H))
    assert Code(stand_in("anything", "css_code", hx=H, hz=H)) == steane


def test_lx_and_lz_are_the_basis_only_if_they_pair_up():
    checks, lx = {"hx": [[1] * 4], "hz": [[1] * 4]}, [[1, 0, 1, 0], [1, 1, 0, 0]]
    paired = Code(stand_in("anything", "css_code", **checks, lx=lx, lz=lx[::-1]))
    assert [qubit.z.letters for qubit in paired.logicals] == ["ZZII", "ZIZI"]
    with pytest.warns(InputWarning, match="do not pair up"):
        assert not Code(stand_in("anything", "css_code", **checks, lx=lx, lz=lx)).has_own_logicals


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Code(["XXXX\nZZZZ"]), "several lines"),
        (lambda: Code.from_checks(field(3, H), field(3, H)), r"GF\(3\)"),
        (lambda: paulis_from_matrix(field(4, H), "classical"), r"GF\(4\)"),
        (lambda: Code(qldpc([[1, 0]], [], order=3)), r"GF\(3\)"),
        (lambda: Code(stim.Tableau(3)), r"pass \[tableau.z_output"),
        (lambda: Code([qiskit("XZ", phase=1)]), "imaginary"),
        (lambda: Code([pennylane(0.5, {0: "X"})]), "coefficient is 0.5"),
        (lambda: Code([pennylane(1, {"a": "X"})]), "map_wires"),
        (lambda: Code([cirq(1, ("X", 0), qubit="GridQubit")]), "LineQubit"),
        (lambda: Code(["Z1*Z2"]), "qubits="),
        (lambda: Code(stim.PauliString("XZ")), "takes a list of Pauli strings"),
        (lambda: Code({"stabilizers": ["ZZ"]}), "takes a list of Pauli strings"),
        (lambda: Code(7), "takes a list of Pauli strings"),
        (lambda: Code([None]), "generator 1 must be a Pauli string"),
        (lambda: Code(["ZZ"], logicals=["XX", "ZI"]), r"an \(X, Z\) pair"),
        (lambda: Code(["ZZ"], blocks=2), "block sizes"),
        (lambda: load_code(["ZZ"]), r"Code\(...\) takes generators"),
        (lambda: Problem(["ZZ"]), "takes a Code"),
        (lambda: Problem(load_code("steane"), measure=3), "measure takes a list"),
        (lambda: Problem(load_code("steane"), distance=3.0), "whole number"),
        (lambda: check(Problem(load_code("steane")), None), "a sequence takes a list"),
        (lambda: check(load_code("steane"), []), r"Problem\(code\)"),
        (lambda: solve("steane"), r"Problem\(code\)"),
        (lambda: construct("css", load_code("steane")), r"Problem\(code\)"),
    ],
)
def test_anything_else_is_told_what_to_pass(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_numpy_numbers_and_named_qubits_serve_everywhere():
    three = np.int64(3)
    code = Code(["Z1*Z2", "Z0*Z1"], qubits=three, blocks=[three])
    problem = Problem(
        code, errors="x", distance=three, max_weight=three, measure="Z0*Z1*Z2", strict=np.False_
    )
    effort = Effort(length=three, seed=three, time_limit=np.float32(60), engine="sat")
    stored = json.loads(json.dumps(result_to_json(solve(problem, effort, in_process=True))))
    assert (stored["problem"]["measure"], stored["asked_length"]) == (["+ZZZ"], 3)
    assert check(problem, ["Z0", "Z1", "Z2"])
