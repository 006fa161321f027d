"""What becomes of a circuit on a machine that lacks some connections."""

import json
import re
from pathlib import Path

import pytest
from gate_helpers import STEANE
from helpers import stored
from qiskit import qasm2, transpile
from qiskit.transpiler import CouplingMap

from synth import (
    InputError,
    Program,
    check_program,
    export,
    load_program,
    result_of,
    second_opinion,
)
from synth.model.program import ALL_TO_ALL
from synth.write.result_file import result_text

CIRCUIT = stored("gates/steane-no-branch-gates")
pytestmark = pytest.mark.filterwarnings("ignore:.*--barriers")


def compiled(coupling):
    circuit = qasm2.loads(export(CIRCUIT, "qasm"))
    layout = list(range(circuit.num_qubits))
    settings = {"initial_layout": layout, "optimization_level": 0, "seed_transpiler": 1}
    return qasm2.dumps(transpile(circuit, coupling_map=coupling, **settings))


def test_qiskits_routing_on_a_grid_breaks_the_circuit_and_check_shows_it(synth):
    Path("full.qasm").write_text(compiled(CouplingMap.from_full(16)))
    assert synth("check steane full.qasm --stim -o own.json").status == 0
    Path("grid.qasm").write_text(compiled(CouplingMap.from_grid(4, 4)))
    done = synth("check steane grid.qasm --stim")
    assert done.status == 1 and "after SWAP" in done.out and "Stim agrees" in done.out
    assert "the data ends on other qubits" in done.out


def test_a_swap_through_a_spare_qubit_can_keep_the_guarantee():
    [text] = CIRCUIT.program.circuits
    away = check_program(STEANE, Program(("SWAP 3 20\n" + re.sub(r"(?m) 3$", " 20", text),)))
    assert away and second_opinion(away).agrees
    with pytest.raises(InputError, match="swap it back"):
        result_of(away)
    with pytest.raises(InputError, match="swap it back"):
        check_program(STEANE, Program(away.program.circuits, CIRCUIT.program.nodes))
    there_and_back = check_program(STEANE, Program((f"SWAP 3 20\nSWAP 20 3\n{text}",)))
    assert result_of(there_and_back).length == CIRCUIT.length + 2
    assert not check_program(STEANE, Program((f"SWAP 3 4\nSWAP 4 3\n{text}",)))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("t q[0];", "line 3: cannot take 't q"),
        ("h q[9];", r"'q\[9\]' is not one qubit"),
        ("cx q[0];", "cx does not take 1"),
    ],
)
def test_qasm_that_cannot_be_taken_is_refused_with_its_line(tmp_path, line, message):
    (tmp_path / "own.qasm").write_text(f"OPENQASM 2.0;\nqreg q[9];\n{line}")
    with pytest.raises(InputError, match=message):
        load_program(tmp_path / "own.qasm")


def test_every_file_of_gates_says_that_routing_voids_the_guarantee():
    rows, tree = stored("light/steane"), stored("gates/five-qubit-fewest")
    texts = [export(CIRCUIT, to) for to in ("program", "text", "stim", "experiment", "qasm")]
    texts += [export(rows, to, gates=True) for to in ("stim-cat", "experiment", "qasm", "qasm3")]
    texts += [export(rows, to, basis="x") for to in ("experiment", "qasm", "qasm3")]
    texts += [export(tree, to) for to in ("program", "text", "qasm3")]
    assert all(ALL_TO_ALL in text for text in texts)
    assert json.loads(result_text(tree))["gates"]["note"] == ALL_TO_ALL
