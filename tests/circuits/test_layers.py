"""Layers and ancillas change when a gate runs, and nothing else."""

from collections import Counter

import pytest
import stim
from helpers import stored

from synth import InputError, NoiseModel, Problem, Program, check_program, export, load_code
from synth.circuits.bare import BareCircuit
from synth.circuits.layers import ACCEPT, in_layers, overlapped, qubits_of, takes_time
from synth.circuits.noise import Noise, with_noise
from synth.circuits.stim_faults import internal_faults
from synth.circuits.stim_lines import operations
from synth.circuits.timed import timed_cats
from synth.procedures.program import timed_gadget

TWO_ROWS = operations("RX 4\nCZ 4 0 4 1\nMX 4\nRX 4\nCZ 4 2 4 3\nMX 4")


def test_rows_overlap_only_on_ancillas_that_help():
    assert in_layers(TWO_ROWS, 4).depth == overlapped(TWO_ROWS, 4, None).depth == 8
    roomy = overlapped(TWO_ROWS, 4, 9)
    assert roomy.depth == 4 and {q for step in roomy.operations for q in step.targets} == {
        *range(6)
    }


def test_an_ancilla_is_reset_just_before_it_is_needed():
    layered = in_layers(operations("RX 2 3\nCZ 2 0 2 1 3 1\nMX 2 3"), 2)
    assert layered.layers == (0, 2, 1, 2, 3, 3, 4)


@pytest.mark.parametrize("ancillas", [None, 12, 40])
def test_cat_states_keep_each_qubits_order_and_their_faults(ancillas):
    result = stored("light/steane")
    circuit = timed_cats(result.problem, result.rows, ancillas)
    free_from = Counter()
    for step, layer in zip(circuit.operations, circuit.layered.layers, strict=True):
        assert all(free_from[qubit] <= layer for qubit in qubits_of(step))
        free_from.update({q: layer + takes_time(step) - free_from[q] for q in qubits_of(step)})
    assert max(free_from.values()) == circuit.layered.depth
    assert len(circuit.ancillas) <= (ancillas or 7) and ACCEPT in {
        s.name for s in circuit.operations
    }
    in_turn = timed_cats(result.problem, result.rows)
    assert (circuit.layered.depth < in_turn.layered.depth) == bool(ancillas)
    ours, plain = (
        internal_faults(result.problem, c, Noise(0.01, 0.002)) for c in (circuit, in_turn)
    )
    assert ours == pytest.approx(plain)


def test_too_few_ancillas_are_refused():
    with pytest.raises(InputError, match="--ancillas 6 is too few: the circuit takes 7"):
        export(stored("light/steane"), "qasm", ancillas=6)


def test_the_text_in_layers_is_the_same_circuit():
    result = stored("gates/steane-no-branch-gates")
    text = export(result, "text")
    assert stim.Circuit(text).num_ticks == result.gate_costs.quiet_depth
    again = check_program(result.problem, Program((text,)))
    assert again and again.costs == result.gate_costs


def test_a_models_noise_is_where_its_keys_say():
    problem = Problem(load_code("repetition:3"), errors="x")
    text = "RX 3\nCZ 3 0\nH 2\nH 2\nCZ 3 1\nMX 3\nDETECTOR rec[-1]"
    [gadget] = check_program(problem, Program((text,))).gadgets
    rates = dict(zip(NoiseModel().rates, (0.1, 0.2, 0.3, 0.4, 0.01, 0.02), strict=True))
    circuit = BareCircuit(problem, noiseless_rounds=False)
    timed_gadget(3, gadget).add_to(circuit)
    assert [
        layer.strip().split("\n")
        for layer in with_noise(circuit, Noise(model=NoiseModel(**rates))).split("TICK")[:-1]
    ] == [
        [
            *("H 2", "DEPOLARIZE1(0.2) 2", "RX 3", "Z_ERROR(0.3) 3"),
            *("DEPOLARIZE1(0.01) 0 1", "DEPOLARIZE1(0.02) 0 1 2"),
        ],
        ["CZ 3 0", "DEPOLARIZE2(0.1) 3 0", "H 2", "DEPOLARIZE1(0.2) 2", "DEPOLARIZE1(0.01) 1"],
        ["CZ 3 1", "DEPOLARIZE2(0.1) 3 1", "DEPOLARIZE1(0.01) 0 2"],
        ["MX(0.4) 3", "DEPOLARIZE1(0.01) 0 1 2", "DEPOLARIZE1(0.02) 0 1 2"],
    ]
