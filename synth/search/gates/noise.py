"""The noise that the search lowers its rate under."""

from itertools import accumulate
from typing import NamedTuple

import numpy as np

from synth.circuits.layers import LayeredCircuit, is_slow, qubits_of
from synth.kernels.jit import Doubles
from synth.model.noise_model import NoiseModel

USUAL_RATE = 1e-3
_GATES_OF_A_ROW = 5


class SearchNoise(NamedTuple):
    """The default is that of `simulate --gates`. The true rates are `scale` times these."""

    gate: float = USUAL_RATE
    # Two of the three errors after a reset flip the readout, and so does its own fault.
    ancilla: float = USUAL_RATE * (2 / 3 + 1)
    idle_for_a_row: float = USUAL_RATE / 10
    idle_for_a_layer: float = 0.0
    waiting_for_readouts: float = 0.0
    input: float = USUAL_RATE  # on each qubit before a measurement
    scale: float = 1.0

    @property
    def counts_layers(self) -> bool:
        return self.idle_for_a_layer > 0 or self.waiting_for_readouts > 0

    def idling_in_a_row(self, n: int) -> float:
        """About how many faults the idle data have during a row that runs alone."""
        by_layer = _GATES_OF_A_ROW * self.idle_for_a_layer + 2 * self.waiting_for_readouts
        return n * (self.idle_for_a_row + by_layer)

    def waits(self, circuit: LayeredCircuit, n: int) -> tuple[Doubles, Doubles]:
        """The chance of an idle error on the two qubits of each gate, until their next operations.

        Then the same for each data qubit before its first gate.
        """
        steps = circuit.operations
        slow_layers = (any(is_slow(steps[at]) for at in places) for places in circuit.by_layer)
        slow_before = [0, *accumulate(slow_layers)]
        next_layer, after_gates = dict.fromkeys(range(n), circuit.depth), []

        def chance(first: int, first_idle: int, qubit: int) -> float:
            slow = slow_before[next_layer[qubit]] - slow_before[first]
            idle = next_layer[qubit] - first_idle
            return idle * self.idle_for_a_layer + slow * self.waiting_for_readouts

        for step, layer in zip(reversed(steps), reversed(circuit.layers), strict=True):
            if len(qubits := qubits_of(step)) == 2:
                after_gates.append([chance(layer, layer + 1, qubit) for qubit in qubits])
            next_layer.update(dict.fromkeys(qubits, layer))
        return np.array(after_gates[::-1]), np.array([chance(0, 0, qubit) for qubit in range(n)])


def search_noise(model: NoiseModel | None, n: int) -> SearchNoise:
    """A model is scaled until a row has as many faults as usual, since the prices are set for that.

    At leading order, the scale does not change which circuit is best.
    """
    usual = SearchNoise()
    if model is None:
        return usual
    true = SearchNoise(
        model.clifford_2q_error,
        model.reset_error + model.readout_error,
        0.0,
        model.idle_error,
        model.additional_error_waiting_for_m_or_r,
        model.nominal_rate,
    )
    own, usual_faults = (
        _GATES_OF_A_ROW * noise.gate + noise.ancilla + noise.idling_in_a_row(n)
        for noise in (true, usual)
    )
    scale = own / usual_faults
    return SearchNoise(*(rate / scale for rate in true[:-1]))._replace(scale=scale)
