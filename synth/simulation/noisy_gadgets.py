"""One noisy gadget on many shots at once. Stim says what its faults do, and how likely they are.

Errors add linearly. So the faults are drawn for a clean state, and the error that a shot carries
in is added to what they show, which lets corrections feed forward.
"""

from collections.abc import Callable
from functools import reduce
from operator import or_

import numpy as np

from synth.circuits.bare import GadgetCircuit
from synth.circuits.noise import Noise
from synth.circuits.stim_faults import StimFault, StimReader, input_faults, internal_faults
from synth.errors import InputError
from synth.model.problem import Problem
from synth.model.rows import syndrome_mask
from synth.simulation.shots import PerShot, dtype_for, parities

_FAULTS_AT_ONCE = 1 << 21
_MOST_FIRINGS = 5  # If more checks are expected to fire, a cat state is hardly ever accepted.

# It takes the class of each shot's error, and returns its outcomes and that class afterwards.
Run = Callable[[PerShot], tuple[PerShot, PerShot]]


class FaultSampler:
    """Draws independent faults. A cat state is prepared again until its checks accept it."""

    def __init__(
        self,
        chances: dict[StimFault, float],
        bits: int,
        rng: np.random.Generator,
        outcomes: int = 1,
    ) -> None:
        # From the lowest bit up, a packed fault has its flips, its error and its checks.
        self._rng, self._outcomes, self._checks_from = rng, outcomes, bits + outcomes
        packed = [f.outcomes | (((f.checks << bits) | f.error) << outcomes) for f in chances]
        width = max([self._checks_from, *map(int.bit_length, packed)])
        self._packed: PerShot = np.array(packed, dtype_for(width))
        # A Poisson number with this mean is odd with the fault's probability.
        means = -np.log1p(-2 * np.minimum(list(chances.values()), 0.4999)) / 2
        self._ends, self._mean = np.cumsum(means), float(means.sum())
        if means[[fault.checks != 0 for fault in chances]].sum() > _MOST_FIRINGS:
            raise InputError("at this rate a cat state is hardly ever accepted: lower --rates")

    def _draw(self, shots: int) -> PerShot:
        drawn = np.zeros(shots, self._packed.dtype)
        for left in range(self._rng.poisson(self._mean * shots), 0, -_FAULTS_AT_ONCE):
            count = min(left, _FAULTS_AT_ONCE)
            which = np.searchsorted(self._ends, self._rng.random(count) * self._mean)
            np.bitwise_xor.at(drawn, self._rng.integers(shots, size=count), self._packed[which])
        return drawn

    def add_faults(self, errors: PerShot) -> tuple[PerShot, PerShot]:
        """Return which outcomes of each shot are flipped, and its error afterwards."""
        drawn = self._draw(len(errors))
        again = np.flatnonzero(drawn >> self._checks_from)
        while len(again):
            drawn[again] = self._draw(len(again))
            again = again[np.flatnonzero(drawn[again] >> self._checks_from)]
        flips: PerShot = (drawn % (1 << self._outcomes)).astype(dtype_for(self._outcomes + 1))
        return flips, errors ^ (drawn >> self._outcomes).astype(errors.dtype)


def _by_cat_state(faults: dict[StimFault, float]) -> list[dict[StimFault, float]]:
    """Part the faults so that no two parts share a check. Each can then be drawn again alone."""
    groups: list[int] = []
    for checks in {fault.checks for fault in faults} - {0}:
        touched = [group for group in groups if group & checks]
        groups = [group for group in groups if not group & checks]
        groups.append(reduce(or_, touched, checks))
    parts = [{f: chance for f, chance in faults.items() if f.checks & group} for group in groups]
    return [{f: chance for f, chance in faults.items() if not f.checks}, *parts]


class NoisyGadgets:
    """Runs any gadget of a problem under this noise. With `gates`, rows get their cat states."""

    def __init__(
        self, problem: Problem, noise: Noise, seed: int, gates: bool, ancillas: int | None = None
    ) -> None:
        self._problem, self._noise, self._gates, self.ancillas = problem, noise, gates, ancillas
        self.rng, self._bits = np.random.default_rng(seed), StimReader(problem).class_bits
        self.inputs = FaultSampler(input_faults(problem, noise), self._bits, self.rng)
        self.counts_layers = noise.model is not None  # so it matters how rows overlap

    def runner(self, gadget: GadgetCircuit, overlaps: bool = True) -> Run:
        """Its cat states overlap as far as the ancillas allow, if it `overlaps`."""
        problem, width = self._problem, len(gadget.rows)
        circuit = gadget.at_level(problem, self._gates, self.ancillas if overlaps else None)
        faults = internal_faults(problem, circuit, self._noise)
        parts = _by_cat_state(faults) if width > 1 else [faults]
        samplers = [FaultSampler(own, self._bits, self.rng, width) for own in parts]
        masks = [syndrome_mask(problem, row) for row in gadget.rows]

        def run(errors: PerShot) -> tuple[PerShot, PerShot]:
            outcomes, later = samplers[0].add_faults(errors)
            for sampler in samplers[1:]:
                flips, later = sampler.add_faults(later)
                outcomes ^= flips
            for bit, mask in enumerate(masks):
                outcomes ^= parities(errors, mask).astype(outcomes.dtype) << bit
            return outcomes, later

        return run
