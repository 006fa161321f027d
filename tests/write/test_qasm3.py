"""Whole procedures in OpenQASM 3, held against Qiskit Aer."""

import re
from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from aer import Machine
from gate_helpers import STEANE, steane_program, stored_program
from helpers import stored, thorough, thorough_case
from qiskit import qasm3, transpile
from record_paths import record_path

from synth import (
    InputError,
    NoiseModel,
    Pauli,
    Problem,
    Program,
    check,
    check_program,
    construct,
    export,
    load_code,
    result_of,
    simulate,
)
from synth.circuits.stim_faults import StimReader
from synth.simulation.decoding import IdealDecoder

REPETITION_4 = Problem(load_code("repetition:4"), errors="x")
MODEL = NoiseModel(clifford_2q_error=0.012, reset_error=0.005, readout_error=0.02)


def program_result(kind, name, **settings):
    return result_of(check_program(Problem(load_code(name), **settings), stored_program(kind)))


def compared_readouts():
    """A user's circuit whose detectors each compare two readouts, one of them of a used qubit."""
    lines = []
    for number, qubits in enumerate(("0 3 1", "1 3 2", "0 3 1")):
        lines += ["RX 3", f"CZ 3 {qubits}", "MX 3"]
        lines.append("DETECTOR rec[-1]" + " rec[-2]" * (number > 0))
    lines += ["MX 3", "DETECTOR rec[-1] rec[-2]"]
    problem = Problem(load_code("repetition:3"), errors="x")
    return result_of(check_program(problem, Program(("\n".join(lines),))))


PROCEDURES = {
    "tree": lambda: result_of(check_program(STEANE, steane_program())),
    "measurement": lambda: program_result("measure", "five-qubit", measure=("ZZZZZ",)),
    "cat states": lambda: stored("light/steane"),
    "tree of rows": lambda: stored("trees/steane"),
    "two trees": lambda: construct("adaptive-css", Problem(load_code("steane"), weight="css")),
    "measuring rows": lambda: construct("measure", Problem(STEANE.code, measure=["YYYIIII"])),
    "no branch": lambda: stored("gates/steane-no-branch-gates"),
    "measuring tree of rows": lambda: stored("rejecting/five-qubit-z-rows"),
    "detection": lambda: program_result("detection", "steane", distance=2),
    "distance 4": lambda: result_of(check(REPETITION_4, REPETITION_4.group * 3)),
    "compared readouts": compared_readouts,
    "small measurement": lambda: program_result(
        "even measure", "repetition:4", errors="x", measure=("ZIII",)
    ),
}
SLOW = ["measurement", *list(PROCEDURES)[3:8]]


@cache
def loaded(name):
    result = PROCEDURES[name]()
    return result, Machine(result.problem, export(result, "qasm3"))


@pytest.mark.parametrize("name", [*(p for p in PROCEDURES if p not in SLOW), *thorough(*SLOW)])
def test_aer_undoes_each_injected_error_and_gives_the_value(name):
    result, machine = loaded(name)
    problem, n, t = result.problem, result.problem.code.n, (result.problem.distance - 1) // 2
    letters = "XYZ" if problem.errors == "all" else problem.errors.upper()
    singles = [Pauli.on(n, letter, 1 << qubit) for qubit in range(n) for letter in letters]
    errors, turn = [Pauli(n), *singles], Pauli(n)
    if problem.distance == 4:
        errors += [Pauli.from_vector(n, a.vector ^ b.vector) for a, b in combinations(singles, 2)]
    if problem.measure:
        turn = next(p for p in problem.code.logicals[0] if p.anticommutes(problem.measure[0]))
    cases = [(error, value) for error in errors for value in range(1 + len(problem.measure))]
    injected = [Pauli.from_vector(n, e.vector ^ turn.vector * v).letters for e, v in cases]
    all_shots = machine.run(injected)
    for (error, value), shots in zip(cases, all_shots, strict=True):
        assert {shot.rejected for shot in shots} == {error.weight > t}
        left = StimReader(problem).class_of(turn) * value
        assert error.weight > t or {shot[:2] for shot in shots} == {(left, value)}


@pytest.mark.parametrize("name", ["tree", *thorough(*list(PROCEDURES)[1:7])])
def test_aer_samples_the_rate_that_simulate_gives(name):
    (result, machine), shots = loaded(name), 700
    problem, model = result.problem, MODEL.scaled(1 if "states" in name else 2)
    [point] = simulate(result, noise_model=model, cycles=1, failures=5000).points
    input_rate = model.nominal_rate
    [own] = machine.run([""], shots, model=model, input_rate=input_rate * len(problem.measure))
    errors = np.array([shot.error for shot in own])
    wrong = (errors ^ IdealDecoder(problem)(errors)[0] != 0) | [s.logical != 0 for s in own]
    expected = point.logical_rate * shots
    assert expected > 50 and abs(wrong.sum() - expected) < 3.5 * expected**0.5


@pytest.mark.parametrize("distance", [3, 5])
def test_a_cat_state_is_prepared_again_while_a_check_fires(distance):
    """Its noise has no wrong readout, under which a loop would never end in Aer."""
    problem = Problem(load_code("repetition:6"), errors="x", distance=distance)
    text = export(result_of(check(problem, ["ZZZZZZ", *problem.group * 4])), "qasm3")
    preparation = re.sub(r"\bbits\b", "unused", text[: text.index("cz ")])
    preparation = preparation.replace(f"checks{distance // 2}", "bits")
    machine = Machine(problem, preparation.replace("gave_up", "rejected"))
    [shots] = machine.run(shots=400, model=NoiseModel(clifford_2q_error=0.15))
    assert all(shot.rejected == bool(shot.bits) for shot in shots)
    assert 0 < sum(shot.rejected for shot in shots) < 50  # One try fails in over a third.


@pytest.mark.thorough
def test_a_second_cycle_forgets_the_first():
    result = PROCEDURES["measuring tree of rows"]()
    machine = Machine(result.problem, export(result, "qasm3"))
    turned, kept = machine.run(["XYXXX", "IZIII"], cycles=2)
    assert {shot.logical for shot in turned} == {1} and {shot[:2] for shot in kept} == {(0, 0)}


def test_a_circuit_with_no_branch_has_no_nesting_and_survives_the_compiler():
    result = PROCEDURES["no branch"]()
    text = export(result, "qasm3")
    assert "else" not in text and "\n    " not in text and "\n  bits" not in text
    gates = text[: text.index("if (")]
    counts = transpile(qasm3.loads(gates), optimization_level=3).count_ops()
    assert sum(counts.get(gate, 0) for gate in ("cx", "cy", "cz", "unitary")) == result.length


@pytest.mark.parametrize(
    ("name", "way_out", "limit"),
    [
        thorough_case("gates-two-faults/19-1-5", "Stepper", None),
        ("gates/steane", "Stepper", 2000),
        ("trees/17-1-5", "--to decoder", 2000),
    ],
)
def test_a_large_procedure_is_refused_with_a_way_out(name, way_out, limit, monkeypatch):
    if limit:
        monkeypatch.setattr("synth.write.qasm3.MOST_STATEMENTS", limit)
    with pytest.raises(InputError, match=rf"statements.*{way_out}") as refusal:
        export(record_path(name), "qasm3")
    assert "--to program" in str(refusal.value)


def test_blocks_that_qiskit_could_not_import_are_refused():
    program = steane_program()
    idle = "R 7\nM 7\nDETECTOR rec[-1]"
    nodes = [replace(n, next={k: to + 45 for k, to in n.next.items()}) for n in program.nodes]
    chain = [replace(nodes[0], circuit=len(program.circuits), next={"0": j + 1}) for j in range(45)]
    long = Program((*program.circuits, idle), (*chain, *nodes))
    with pytest.raises(InputError, match="nest more than 40 deep"):
        export(result_of(check_program(STEANE, long)), "qasm3")
