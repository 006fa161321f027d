"""What the checker makes of a circuit, against Stim, and the circuits that it refuses."""

import random

import pytest
import stim
from gate_helpers import STEANE, row_circuit

from synth import InputError, Pauli, Problem, Program, check_program, load_code
from synth.check.gadgets.from_gates import gadget_from_gates
from synth.circuits.noise import Noise
from synth.circuits.stim_faults import StimReader, internal_faults
from synth.procedures.program import timed_gadget

ROW = row_circuit("IIIZZZZ")
UNITARIES = [
    gate
    for gate in stim.gate_data().values()
    if gate.is_unitary and (gate.is_single_qubit_gate or gate.is_two_qubit_gate)
]


def assert_faults_are_stims(problem, text):
    gadget, class_of = gadget_from_gates(problem, text), StimReader(problem).class_of
    ours = {(fault.bits, class_of(fault.error)) for fault in gadget.faults} - {(0, 0)}
    theirs = internal_faults(problem, timed_gadget(problem.code.n, gadget), Noise(0.01))
    assert ours == {fault[:2] for fault in theirs}


@pytest.mark.parametrize("gate", UNITARIES, ids=lambda gate: gate.name)
def test_every_gate_carries_faults_as_in_stim(gate):
    """The gate and its inverse stand in the middle of a flagged row, on any of its qubits."""
    rng, lines = random.Random(gate.name), row_circuit("IIIXXXX", flag=(1, 3)).splitlines()
    qubits = " ".join(map(str, rng.sample([3, 4, 7, 8], 1 + gate.is_two_qubit_gate)))
    lines[5:5] = [f"{gate.name} {qubits}", "CX 7 8 7 8", f"{gate.inverse.name} {qubits}"]
    assert_faults_are_stims(STEANE, "\n".join(lines))


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("R 7\nCNOT 3 7 4 7 5 7 6 7\nMR 7\nDETECTOR rec[-1]", ["IIIZZZZ"]),
        (
            "R 7\nH 7\nCX 7 3 7 4 7 5 7 6  # hooks\nH 7\nTICK\nMZ 7\nDETECTOR(1, 2) rec[-1]",
            ["IIIXXXX"],
        ),
        (
            "RY 9\nCZ 9 3 9 4 9 5 9 6\nMRY 9\nMY 9\nDETECTOR rec[-2]\nDETECTOR rec[-1]",
            ["IIIZZZZ", "I" * 7],
        ),
        (f"REPEAT 2 {{\n{ROW}}}\nDETECTOR rec[-1] rec[-2]", ["IIIZZZZ", "IIIZZZZ", "I" * 7]),
        ("RX 7\nR 8\nCX 7 8\nCZ 7 3 7 4 8 5 8 6\nMX 7 8\nDETECTOR rec[-1] rec[-2]", ["IIIZZZZ"]),
    ],
)
def test_other_ways_to_write_a_row(text, rows):
    [gadget] = check_program(STEANE, Program((text,))).gadgets
    assert gadget.rows == tuple(map(Pauli.parse, rows))
    assert len(gadget.measured) == sum(row != "I" * 7 for row in rows)
    assert_faults_are_stims(STEANE, text)


def test_gauge_operators_may_be_read_on_the_way_to_a_stabilizer():
    problem = Problem(load_code("bacon-shor:3"))
    row = next(s for s in problem.code.stabilizers if s.z)
    pairs = [g for g in problem.code.gauge if g.z and not g.x and g.z & row.z == g.z]
    text = "".join(row_circuit(pair.letters).replace("DETECTOR rec[-1]\n", "") for pair in pairs)
    text += "DETECTOR rec[-1] rec[-2] rec[-3]"
    assert check_program(problem, Program((text,))).rows == (row,)
    assert_faults_are_stims(problem, text)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (ROW + "T 0", 8, "Stim cannot read"),
        (ROW + "MPP Z3*Z4*Z5*Z6", 8, "cannot take MPP"),
        (ROW + "OBSERVABLE_INCLUDE(0) rec[-1]", 8, "this is a whole memory"),
        (ROW + "CX rec[-1] 0", 2, "disturbs the code"),
        (ROW + "CX sweep[0] 0", 8, "classical control"),
        (ROW + "CX 0 rec[-1]", 8, "can only control a Pauli"),
        (ROW + "CX rec[-2] 0", 8, "past the first readout"),
        (ROW + "DETECTOR rec[-2]", 8, "past the first readout"),
        (ROW + "REPEAT 2 {\nH 0", 8, "never closed"),
        (ROW + "REPEAT 999999999999 {\nH 0 0\n}", 8, "more than 200,000 operations"),
        (ROW + "R 70000", 8, "must be below"),
        (ROW.replace("RX 7\n", ""), 6, "random, because of the assumed R 7 on line 1"),
        (row_circuit("IIIZZZI"), 6, "anticommutes with generator"),
        (row_circuit("ZZZIIII"), 6, "a logical operator"),
        (ROW.replace("MX", "M"), 7, "the detector is random"),
        (ROW.replace("MX 7", "MX !7"), 7, "is 1 on a clean state"),
        (ROW + "H 2", 8, "disturbs the code"),
        (ROW + "SWAP 0 1", 8, "disturbs the code"),
        (ROW + "X 2", 8, "changes the sign"),
        (ROW + "X 0 1 2", 8, "changes the sign"),  # a logical operator, which no stabilizer shows
        (ROW + "M 0", 8, "disturbs the code"),
        (ROW + "R 0", 8, "disturbs the code"),
        (ROW + "R 8\nCX 0 8 1 8 2 8", 8, "disturbs the code"),  # it leaves Z̄ in an ancilla
    ],
)
def test_a_bad_circuit_is_refused_with_its_line(text, line, cause):
    with pytest.raises(InputError, match=f"^line {line}: .*{cause}"):
        check_program(STEANE, Program((text,)))


def test_the_limits_on_rows_hold_for_detectors():
    with pytest.raises(InputError, match=r"line 7: .*not all-Z"):
        check_program(Problem(STEANE.code, errors="x"), Program((row_circuit("IIIXXXX"),)))
