"""The gates of OpenQASM, held against Qiskit's matrices."""

import itertools
import random
from math import pi

import pytest
import stim
from qiskit import QiskitError, QuantumCircuit, qasm2, qasm3, transpile
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Clifford, Operator, random_clifford

from synth import InputError
from synth.read.qasm.circuit import program_from_qasm
from synth.read.qasm.cliffords import as_one_gate
from synth.read.qasm.matrices import STANDARD

QISKIT = get_standard_gate_name_mapping()
SAME_AS = {"U": "u", "CX": "cx", "phase": "p", "cphase": "cp", "Rz": "rz", "U1q": "r", "RZZ": "rzz"}
SAME_AS |= {"iswapmax": "iswap", "yyphase": "ryy"}


def stim_of(text):
    return stim.Circuit(program_from_qasm(text).circuits[0])


def lines(body, qubits=3):
    text = program_from_qasm(f"OPENQASM 3; qubit[{qubits}] q; {body}").circuits[0]
    return ", ".join(text.split("\n"))


def is_same(circuit, reference):
    tableau = (stim.Circuit(f"I {reference.num_qubits - 1}") + circuit).to_tableau()
    matrix = tableau.to_unitary_matrix(endian="little")
    return Operator(matrix).equiv(Operator(reference), atol=1e-5)


def two_qubit_gates(circuit):
    pairs = (step for step in circuit if stim.gate_data(step.name).is_two_qubit_gate)
    return sum(len(step.target_groups()) for step in pairs)


@pytest.mark.parametrize("name", [name for name in STANDARD if SAME_AS.get(name, name) in QISKIT])
def test_a_standard_gate_is_one_gate_if_it_is_a_clifford_and_is_refused_if_not(name):
    gate = QISKIT[SAME_AS.get(name, name)]
    size, choices = gate.num_qubits, [0, pi / 4, pi / 2, pi, -pi / 2]
    every = list(itertools.product(choices, repeat=len(gate.params)))
    for angles in random.Random(0).sample(every, min(len(every), 25)):
        reference = QuantumCircuit(size)
        reference.append(gate.base_class(*angles), range(size)[::-1])
        operands = ", ".join(f"q[{qubit}]" for qubit in range(size)[::-1])
        text = f"qubit[{size}] q; {name}({', '.join(map(str, angles))}) {operands};"
        try:
            Clifford.from_operator(Operator(reference))
        except QiskitError:
            with pytest.raises(InputError, match="not a Clifford"):
                stim_of(text)
        else:
            assert is_same(stim_of(text), reference)
            assert two_qubit_gates(stim_of(text)) == size - 1


def test_each_of_the_24_cliffords_on_a_qubit_is_one_line():
    found = set()
    for turns in itertools.product(range(4), repeat=3):
        reference = QuantumCircuit(1)
        reference.u(*(turn * pi / 2 for turn in turns), 0)
        text = lines("u3({}*pi/2, pi*{}*0.5, {}*1.5707963268) q;".format(*turns), 1)
        assert "," not in text and is_same(stim.Circuit(text), reference)
        found.add(text)
    assert len(found) == 24


def test_any_clifford_on_two_qubits_takes_one_two_qubit_gate():
    for seed in range(150):
        clifford = random_clifford(2, seed)
        steps = as_one_gate(Operator(clifford).reverse_qargs().data)
        circuit = stim.Circuit("\n".join(f"{n} {' '.join(map(str, q))}" for n, q in steps))
        assert two_qubit_gates(circuit) == 1 and is_same(circuit, clifford)


@pytest.mark.parametrize("basis", ["rz sx x ecr", "rz sx cz", "u cx", "rx ry rxx", "r rz rzz"])
@pytest.mark.parametrize("dumps", [qasm2.dumps, qasm3.dumps], ids=["2", "3"])
def test_what_qiskit_transpiles_keeps_its_meaning_and_its_two_qubit_gates(basis, dumps):
    for seed in range(4):
        reference = random_clifford(4, seed).to_circuit()
        circuit = transpile(reference, basis_gates=basis.split(), optimization_level=1)
        ours = stim_of(dumps(circuit))
        assert is_same(ours, reference) and two_qubit_gates(ours) == circuit.num_nonlocal_gates()


def test_a_rotation_is_carried_through_exactly_those_gates_with_which_it_commutes():
    chance, taken = random.Random(0), 0
    for _ in range(150):
        circuit, angle = QuantumCircuit(2), chance.choice([pi / 4, chance.uniform(-4, 4)])
        getattr(circuit, chance.choice(["rx", "ry", "rz"]))(angle, 0)
        getattr(circuit, chance.choice(["h", "s", "sx", "y"]))(0)
        pair = chance.sample([0, 1], 2)
        getattr(circuit, chance.choice(["cx", "cy", "cz", "swap", "iswap", "ecr", "dcx"]))(*pair)
        for turn, sign, qubit in itertools.product(["rx", "ry", "rz"], [1, -1], [0, 1]):
            whole = circuit.copy()
            getattr(whole, turn)(sign * angle, qubit)
            matrix = Operator(whole).reverse_qargs().data
            if as_one_gate(matrix) or chance.random() < 0.02:
                try:
                    assert is_same(stim_of(qasm2.dumps(whole)), whole)
                    taken += 1
                except InputError:
                    assert not as_one_gate(matrix)
    assert taken > 50


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("rz(-3*pi/2) q[0]; p(1.570796) q[1]; rx(-tau/4) q[2];", "S 0, S 1, SQRT_X_DAG 2"),
        (
            "rz(-2**2*π/8) q[0]; rz(2**3**0*pi/4) q[0]; rz(pi-pi/2-pi) q[0];",
            "S_DAG 0, S 0, S_DAG 0",
        ),
        ("rz(2*arccos(sqrt(.5))) q[0]; rz(pi/2/0.5) q[0]; gphase(0.3);", "S 0, Z 0"),
        ("ZZ q[0], q[1]; Rxxyyzz(pi/2, 0, 0) q[1], q[2];", "SQRT_ZZ 0 1, SQRT_XX 1 2"),
        ("rzz(pi) q[0], q[1];", "II 0 1, Z 0, Z 1"),
        (
            "inv @ s q[0]; pow(2) @ t q[1]; pow(-2) @ sx q[2];",
            "S_DAG 0, S 1" + ", SQRT_X_DAG 2" * 2,
        ),
        ("ctrl @ x q[1], q[0]; ctrl @ pow(2) @ s q[0], q[2];", "CX 1 0, CZ 0 2"),
        ("negctrl @ x q[0], q[1];", "CX 0 1, X 1"),
        ("t q[0]; cz q[0], q[1]; t q[0];", "I 0, CZ 0 1, S 0"),
        ("t q[0]; reset q[0];", "I 0, R 0"),
        # A file's own gates
        ("gate g a, b, c { cx a, b; barrier a; cx a, c; } g q[2], q[0], q[1];", "CX 2 0, CX 2 1"),
        ("gate g a, b { cz a, b; cz b, a; } g q[0], q[1];", "CZ 0 1, CZ 1 0"),
        ("gate g a, b { s a; cx a, b; } inv @ g q[0], q[1];", "CX 0 1, S_DAG 0"),
        ("gate f(x) a { rz(x/2) a; } gate g(x) a { f(2*x) a; h a; } g(pi) q[1];", "Z 1, H 1"),
        ("gate h a { x a; } h q[0];", "X 0"),
        ("gate ecr a, b { cx b, a; h a; } ecr q[0], q[1];", "CX 1 0, H 0"),
        ("gate rzz(t) a, b { cx a, b; rz(t) b; cx a, b; } rzz(pi/2) q[0], q[1];", "SQRT_ZZ 0 1"),
        ("gate g a, b { cs a, b; cs b, a; } g q[0], q[1];", "CZ 0 1"),
        ("gate unused a, b, c { ccx a, b, c; } opaque delay(t) a; delay(9) q[0]; x q[0];", "X 0"),
    ],
)
def test_what_a_statement_becomes(body, expected):
    assert lines(body) == expected


def test_a_turn_about_z_does_not_change_a_readout():
    circuit = stim_of("qubit q; bit c; U(pi/2, 0.3, 0) q; c = measure q;")
    assert circuit.has_flow(stim.Flow("-X -> rec[-1]"))


def test_the_ecr_of_earlier_qiskits_is_one_gate_though_its_steps_are_no_cliffords():
    circuit = stim_of("""OPENQASM 2.0; qreg q[2];
        gate rzx(t) a, b { h b; cx a, b; rz(t) b; cx a, b; h b; }
        gate ecr a, b { rzx(pi/4) a, b; x a; rzx(-pi/4) a, b; }
        ecr q[0], q[1];""")
    assert is_same(circuit, QISKIT["ecr"]) and two_qubit_gates(circuit) == 1


def test_the_tolerance_is_a_millionth():
    assert lines(f"rz({pi + 9e-7}) q[0];") == "Z 0"
    with pytest.raises(InputError, match="to within 1e-06"):
        lines(f"rz({pi + 2e-6}) q[0];")
