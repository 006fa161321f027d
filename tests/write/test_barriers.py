"""OpenQASM 2 through Qiskit's compiler."""

import warnings

import pytest
from helpers import stored
from qiskit import qasm2, transpile

from synth import InputError, InputWarning, export


def gates_before_and_after(text):
    circuit = qasm2.loads(text)
    return [
        sum(len(each.qubits) == 2 and each.name != "barrier" for each in own.data)
        for own in (circuit, transpile(circuit, optimization_level=3))
    ]


@pytest.mark.parametrize("basis", [None, "z"])
def test_barriers_keep_the_flags_and_a_circuit_without_them_gets_a_warning(basis):
    result = stored("gates/steane-no-branch-rate")
    assert gates_before_and_after(export(result, "qasm", basis=basis, barriers=True)) == [50, 50]
    with pytest.warns(InputWarning, match="give --barriers"):
        assert gates_before_and_after(export(result, "qasm", basis=basis)) == [50, 32]


@pytest.mark.parametrize("barriers", [False, True])
def test_cat_states_have_nothing_to_cancel(barriers):
    with warnings.catch_warnings():
        warnings.simplefilter("error", InputWarning)
        text = export(stored("light/steane"), "qasm", barriers=barriers)
    before, after = gates_before_and_after(text)
    assert before == after and ("barrier" in text) == barriers


def test_the_flag_is_for_qasm_and_check_reads_its_output(synth, tmp_path):
    result = stored("gates/steane-no-branch-rate")
    export(result, "qasm", tmp_path / "c.qasm", barriers=True)
    assert synth("check steane c.qasm").status == 0
    with pytest.raises(InputError, match="--barriers does not apply to --to stim"):
        export(result, "stim", barriers=True)
