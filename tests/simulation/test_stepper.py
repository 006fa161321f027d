"""A program, stepped through on Stim's simulator."""

import pytest
import stim
from gate_helpers import INPUTS, STEANE, steane_program, stored_program
from helpers import stored

from synth import (
    InputError,
    Pauli,
    Problem,
    Program,
    Stepper,
    check_program,
    export,
    load_code,
    result_of,
)
from synth.model.program import Node


def cycle(stepper, problem, error):
    """The last step, and whether the state is then the one that it was before the error."""
    simulator, n = stim.TableauSimulator(seed=0), problem.code.n
    fixed = [stim.PauliString(str(p)) for p in (*problem.group, *problem.unmeasured_logicals[::2])]
    simulator.set_state_from_stabilizers(fixed, allow_underconstrained=True)
    simulator.do(stim.PauliString(error.letters))
    step = stepper.start()
    while step.circuit is not None:
        assert step.circuit == stepper.circuits[step.number]
        circuit, bits = stim.Circuit(step.circuit), []
        for instruction in circuit:
            simulator.do(instruction)
            if instruction.name == "DETECTOR":
                record = simulator.current_measurement_record()
                bits.append(sum(record[t.value] for t in instruction.targets_copy()) % 2)
        step = stepper.advance(bits)
    simulator.do(stim.PauliString((step.correction or Pauli(n)).letters))
    return step, all(simulator.peek_observable_expectation(each) == 1 for each in fixed)


@pytest.mark.thorough
def test_a_two_fault_tree_from_its_exported_file_undoes_two_errors(tmp_path):
    result = stored("gates-two-faults/19-1-5")
    export(result, "program", tmp_path / "program.json")
    stepper, n = Stepper(tmp_path / "program.json"), result.problem.code.n
    for qubit in range(n):
        assert cycle(stepper, result.problem, Pauli(n, 1 << qubit, 1 << (3 * qubit % n)))[1]


def test_a_small_two_fault_tree_undoes_two_errors():
    problem = Problem(load_code("repetition:5"), errors="x")
    stepper = Stepper(stored_program("two faults"))
    assert all(cycle(stepper, problem, Pauli(5, 0b11 << qubit, 0))[1] for qubit in range(4))


def test_a_lone_circuit_takes_the_checkers_table():
    result = stored("gates/steane-no-branch-gates")
    lone = result_of(check_program(STEANE, Program(result.program.circuits)))
    stepper = Stepper(lone)
    assert all(cycle(stepper, STEANE, Pauli.on(7, "Y", 1 << qubit))[1] for qubit in range(7))
    with pytest.raises(InputError, match="check -o"):
        Stepper(lone.program)


def test_a_value_and_a_rejection_come_out():
    problem = Problem(load_code("five-qubit"), measure=("ZZZZZ",))
    stepper = Stepper(stored_program("measure"))
    steps = [cycle(stepper, problem, Pauli.parse(error))[0] for error in ("IIYII", "XXXXZ")]
    assert [step.logical for step in steps] == ["0", "1"]
    detection = Stepper(stored_program("detection"))
    assert cycle(detection, STEANE, Pauli.parse("IXIIIII"))[0].reject


@pytest.mark.parametrize("bits", ["0", "02", [0, 2], None, [0, 0, 0]])
def test_bits_that_do_not_fit_are_refused(bits):
    stepper = Stepper(INPUTS / "steane-24-gates.json")
    with pytest.raises(InputError, match=r"call start\(\)"):
        stepper.advance("00")
    stepper.start()
    with pytest.raises(InputError, match="bits"):
        stepper.advance(bits)


def test_a_broken_program_and_a_result_of_rows_are_refused():
    with pytest.raises(InputError, match="leads to node 7"):
        Stepper(Program(steane_program().circuits, (Node(0, {"00": 7}),)))
    with pytest.raises(InputError, match="solve with --gates"):
        Stepper(stored("light/steane"))
