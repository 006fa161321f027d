"""Cat states, against Stim and against the published counts."""

from itertools import combinations

import pytest
import stim

from synth import InputError
from synth.circuits.cats import cat_state, tolerates

# Check qubits in the circuits of SpiderCat (arXiv:2603.05391), from each weight on, up to 20.
PUBLISHED = {2: {4: 1, 6: 2, 7: 3, 13: 4, 19: 5}, 3: {8: 4, 10: 5, 13: 6, 16: 7, 19: 8}}


@pytest.mark.parametrize("faults", [2, 3])
def test_it_has_the_published_number_of_checks_and_gates(faults):
    counts = PUBLISHED[faults]
    for weight in range(min(counts), 21):
        cat = cat_state(weight, faults)
        assert cat.checks == counts[max(start for start in counts if start <= weight)]
        assert len(cat.gates) == weight - 1 + 2 * cat.checks


def stim_effects(cat):
    """For each way that one fault shows: the checks that fire, and the X error up to the whole."""
    every, checks = range(cat.weight + cat.checks), range(cat.weight, cat.weight + cat.checks)
    circuit = stim.Circuit("H 0")
    circuit.append("DEPOLARIZE1", every, 0.01)
    for gate in cat.gates:
        circuit.append("CX", gate)
        circuit.append("DEPOLARIZE2", gate, 0.01)
    circuit.append("M", checks, 0.01)
    circuit.append("M", range(cat.weight))
    for back in range(1, len(every) + 1):
        records = [-back, -1] if back <= cat.weight else [-back]
        circuit.append("DETECTOR", map(stim.target_rec, records))
    errors = (each for each in circuit.detector_error_model() if each.type == "error")
    return [sum(1 << target.val for target in error.targets_copy()) for error in errors]


@pytest.mark.parametrize("faults", [1, 2, 3])
def test_stim_finds_no_accepted_set_that_spreads(faults):
    for weight in range(2, 34):
        cat = cat_state(weight, faults)
        circuit = stim.Circuit("H 0")
        circuit.append("CX", [qubit for gate in cat.gates for qubit in gate])
        simulator = stim.TableauSimulator()
        simulator.do(circuit)
        assert simulator.peek_observable_expectation(stim.PauliString("X" * weight)) == 1
        effects = [0, *stim_effects(cat)]
        for count in range(1, faults + 1):
            for chosen in combinations(effects, count):
                total = chosen[0] ^ chosen[-1] * (count > 1) ^ (chosen[1] if count > 2 else 0)
                assert total >> weight or not count < total.bit_count() < weight - count


def test_the_injection_notices_a_state_that_tolerates_less():
    assert not tolerates(cat_state(6, 1), 2) and not tolerates(cat_state(12, 2), 3)
    whole = cat_state(12, 3)
    for check in range(12, 12 + whole.checks):
        assert not tolerates(whole._replace(gates=[g for g in whole.gates if g[1] != check]), 3)


def test_a_row_that_is_too_heavy_is_refused():
    assert cat_state(128, 3).checks == 44 and cat_state(500, 1).checks == 1
    with pytest.raises(InputError, match=r"weight 129 .* limit is 128"):
        cat_state(129, 2)
