"""One noisy row on many shots at once. Stim says what its faults do, and how likely they are.

Errors add linearly. So the faults are drawn for a clean state, and the error that a shot carries
in is added to what they show, which lets corrections feed forward.
"""

import numpy as np
from numpy.typing import NDArray

from synth.algebra.pauli import Pauli
from synth.circuits.symptoms import Symptom, Symptoms, input_faults, row_faults, syndrome_mask
from synth.circuits.writer import Noise
from synth.errors import InputError
from synth.model.problem import Problem
from synth.simulation.shots import Words, parities, word_type

_FAULTS_AT_ONCE = 1 << 21
_MOST_FIRINGS = 5  # expected in one try. At more, hardly a cat state is ever accepted.


class Faults:
    """Draws independent faults. A cat state is prepared again until its checks accept it."""

    def __init__(
        self, chances: dict[Symptom, float], class_bits: int, generator: np.random.Generator
    ) -> None:
        self._generator, self._checks_from = generator, class_bits + 1
        packed = [(s.checks << class_bits | s.error) << 1 | s.outcomes for s in chances]
        self._effects: Words = np.array(
            packed, word_type(max([class_bits + 1, *map(int.bit_length, packed)]))
        )
        # A Poisson number of strikes with this mean is odd with the fault's chance.
        means = -np.log1p(-2 * np.minimum(list(chances.values()), 0.4999)) / 2
        self._ends, self._mean = np.cumsum(means), float(means.sum())
        if means[[symptom.rejected for symptom in chances]].sum() > _MOST_FIRINGS:
            raise InputError("at this rate a cat state is hardly ever accepted: lower --rates")

    def _draw(self, shots: int) -> Words:
        effects, generator = np.zeros(shots, self._effects.dtype), self._generator
        left = int(generator.poisson(self._mean * shots))
        while count := min(left, _FAULTS_AT_ONCE):
            which = np.searchsorted(self._ends, generator.random(count) * self._mean)
            np.bitwise_xor.at(effects, generator.integers(shots, size=count), self._effects[which])
            left -= count
        return effects

    def strike(self, errors: Words) -> tuple[NDArray[np.uint8], Words]:
        """Whether each outcome is flipped, and the errors afterwards."""
        effects = self._draw(len(errors))
        again = np.flatnonzero(effects >> self._checks_from)
        while len(again):
            effects[again] = self._draw(len(again))
            again = again[np.flatnonzero(effects[again] >> self._checks_from)]
        return (effects & 1).astype(np.uint8), errors ^ (effects >> 1).astype(errors.dtype)


class NoisyRows:
    """Measures any row of a problem on shots that carry errors."""

    def __init__(self, problem: Problem, noise: Noise, seed: int, gates: bool) -> None:
        self._problem, self._noise, self._gates = problem, noise, gates
        self._generator, self._bits = np.random.default_rng(seed), Symptoms(problem, ()).class_bits
        self.inputs = Faults(input_faults(problem, noise), self._bits, self._generator)
        self._rows: dict[Pauli, tuple[Faults, int]] = {}

    def measure(self, row: Pauli, errors: Words) -> tuple[NDArray[np.uint8], Words]:
        if row not in self._rows:
            chances = row_faults(self._problem, row, self._noise, self._gates)
            faults = Faults(chances, self._bits, self._generator)
            self._rows[row] = faults, syndrome_mask(self._problem, row)
        faults, mask = self._rows[row]
        flips, later = faults.strike(errors)
        return flips ^ parities(errors, mask), later
