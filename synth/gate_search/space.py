"""The classes of a code's errors, each in one machine word, and the tables of the light ones.

The low bits of a class are its syndrome, and the others say which logical operators it flips.
"""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from synth.algebra import gf2
from synth.algebra.pauli import Pauli, anticommuting
from synth.gate_search.limits import class_operators
from synth.gate_search.tables_kernel import RISK_UNIT, UNKNOWN_WEIGHT, ClassTables
from synth.kernels.ball_kernel import make_table
from synth.kernels.jit import Ints
from synth.model.sector import Sector

LETTERS = "IXZY"  # a letter's number has its X part in bit 0 and its Z part in bit 1

# Of the sets of t+1 faults, about this share end in a logical error. It only guides the search.
_FAILING_SHARE = {1: 0.35, 2: 0.03}
_RISK_OF_HEAVY_ERROR = 0.15  # of weight t+1, where a perfect decoder would still succeed
_NEAR_LOGICAL_FACTOR = 3.0


class ErrorSpace:
    """`single[q, letter]` is the class of a one-qubit error, or of its part in the sector."""

    def __init__(self, sector: Sector) -> None:
        self.sector, self.n, self.t = sector, sector.n, sector.t
        self.rank = len(sector.stabilizers)
        self.syndrome_mask = (1 << self.rank) - 1
        operators = class_operators(sector)
        self.single = np.zeros((self.n, 4), np.int64)
        for number, letter in ((1, "X"), (2, "Z")):
            if letter in sector.letters:
                errors = [Pauli.on(self.n, letter, 1 << qubit) for qubit in range(self.n)]
                self.single[:, number] = anticommuting(errors, operators)
        self.single[:, 3] = self.single[:, 1] ^ self.single[:, 2]
        # For each weight up to t+1, the classes that it takes and how many errors give each.
        self.shells = _shells(self.single[:, 1:].reshape(-1), self.t + 1)

    @cached_property
    def _correctable(self) -> dict[int, int]:
        """The weight of each class up to t, as the problem counts it."""
        shells = self.shells[: self.t + 1]
        if self.sector.css_weight:
            x, z = (np.append(self.single[:, letter], 0) for letter in (1, 2))
            shells = _shells((x[:, None] ^ z).reshape(-1), self.t)
        return {int(c): weight for weight, (classes, _) in enumerate(shells) for c in classes}

    def tables(self, faults_per_cycle: float) -> ClassTables:
        """What the kernels look up. The more faults a cycle has, the more an error left risks."""
        classes = np.concatenate([shell for shell, _ in self.shells])
        counts = np.concatenate([count for _, count in self.shells])
        weights = np.repeat(np.arange(self.t + 2), [len(shell) for shell, _ in self.shells])
        order = np.lexsort((-counts, weights, classes & self.syndrome_mask))
        classes, weights = classes[order], weights[order]
        syndromes, leaders, sizes = np.unique(
            classes & self.syndrome_mask, return_index=True, return_counts=True
        )
        runners_up = np.where(sizes > 1, np.roll(weights, -1)[leaders], UNKNOWN_WEIGHT)
        risks = np.ones(len(classes))
        risks[leaders] = self._risks(faults_per_cycle)[weights[leaders]]
        if self.t > 1:
            risks[leaders[(weights[leaders] == self.t) & (sizes > 1)]] *= _NEAR_LOGICAL_FACTOR
        light = self._correctable
        return ClassTables(
            weights=make_table(np.array(list(light)), np.array(list(light.values()))),
            light_syndromes=self._light_syndromes(),
            risks=make_table(classes, (np.minimum(risks, 1) / RISK_UNIT).astype(np.int64)),
            by_syndrome=make_table(syndromes, np.arange(len(syndromes))),
            leaders=np.column_stack((classes[leaders], weights[leaders], runners_up)),
            neighbours=np.array([c for c, weight in light.items() if weight <= 1]),
            syndrome_mask=self.syndrome_mask,
            t=self.t,
        )

    def _light_syndromes(self) -> Ints:
        least = {
            c & self.syndrome_mask: weight for c, weight in reversed(self._correctable.items())
        }
        return make_table(np.array(list(least)), np.array(list(least.values())))

    def _risks(self, faults: float) -> NDArray[np.float64]:
        """By weight, the chance that an error left over ends in a logical error later."""
        share, risks = _FAILING_SHARE[self.t], [0.0]
        for missing in range(self.t, 0, -1):
            risks.append(share * faults**missing / math.factorial(missing))
        return np.array([*risks, _RISK_OF_HEAVY_ERROR])

    def error(self, error_class: int) -> Pauli:
        """An error of this class, and a lightest one if that weighs up to 2t."""
        light = self._light_errors
        if error_class in light:
            return Pauli.from_vector(self.n, light[error_class])
        for part, vector in light.items():
            if error_class ^ part in light:
                return Pauli.from_vector(self.n, vector ^ light[error_class ^ part])
        return Pauli.from_vector(self.n, self._span.divide(error_class)[1])

    @cached_property
    def _span(self) -> gf2.Span:
        return gf2.Span(self.single[:, 1].tolist() + self.single[:, 2].tolist())

    @cached_property
    def _light_errors(self) -> dict[int, int]:
        singles = [
            (int(self.single[error.support.bit_length() - 1, LETTERS.index(letter)]), error.vector)
            for error in self.sector.single_qubit_errors
            for letter in error.sparse[0]
        ]
        found = {0: 0}
        for _ in range(self.t):
            for error_class, vector in list(found.items()):
                for step, step_vector in singles:
                    found.setdefault(error_class ^ step, vector ^ step_vector)
        return found


def _shells(steps: Ints, radius: int) -> list[tuple[Ints, NDArray[np.float64]]]:
    shells = [(np.zeros(1, np.int64), np.ones(1))]
    for _ in range(radius):
        classes, counts = shells[-1]
        reached, places = np.unique((classes[:, None] ^ steps).reshape(-1), return_inverse=True)
        ways = np.bincount(places, np.repeat(counts, len(steps))).astype(np.float64)
        new = ~np.isin(reached, np.concatenate([shell for shell, _ in shells]))
        shells.append((reached[new], ways[new]))
    return shells
