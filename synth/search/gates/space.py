"""The classes of a code's errors, each in one machine word, and the tables of the light ones.

From the lowest bit up, a class has its syndrome, what each measured operator reads, the other
logical operators that it flips, and the true values of the measured ones. So a logical value is
just one more input, and a wrong value is one more logical error.
"""

import math
from functools import cached_property

import numpy as np

from synth.algebra import gf2
from synth.algebra.pauli import Pauli, anticommuting
from synth.kernels.ball_kernel import make_table
from synth.kernels.jit import Doubles, Ints
from synth.model.noise_model import NoiseModel
from synth.model.sector import Sector
from synth.search.gates.faults_kernel import X, Y, Z
from synth.search.gates.limits import class_operators
from synth.search.gates.noise import search_noise
from synth.search.gates.tables_kernel import RISK_UNIT, UNKNOWN_WEIGHT, ClassTables

LETTERS = "IXZY"  # a letter's number has its X part in bit 0 and its Z part in bit 1

# These only guide the search. Of the smallest sets that can fail, about this share does.
_FAILING_SHARE = {1: 0.35, 2: 0.03}
_RISK_OF_HEAVY_ERROR = 0.15  # of weight t+1, where a perfect decoder would still succeed
_RISK_OF_DETECTED_ERROR = 0.003
USUAL_DISCARD_PRICE = 5e-4  # in logical errors
_NEAR_LOGICAL_FACTOR = 3.0
_SHARE_THAT_IS_UNDETECTED = 0.25  # of the risk of t errors, at an even distance
_SHARE_AFTER_A_MEASUREMENT = 0.3  # What it leaves counts for less than its own failures.


class ErrorSpace:
    """`single[q, letter]` is the class of a one-qubit error, or of its part in the sector."""

    def __init__(self, sector: Sector, model: NoiseModel | None = None) -> None:
        self.noise = search_noise(model, sector.n)
        self.sector, self.n, self.t, self.most = sector, sector.n, sector.t, sector.most_faults
        self.rank = len(sector.basis)
        self.syndrome_mask = (1 << self.rank) - 1  # all that rows can read
        operators, stabilizers = class_operators(sector), len(sector.stabilizers)
        self._code_mask, self._value_shift = (1 << stabilizers) - 1, len(operators)
        self.values = [
            (1 << (stabilizers + index)) | (1 << (self._value_shift + index))
            for index in range(len(sector.logicals))
        ]
        self.single = np.zeros((self.n, len(LETTERS)), np.int64)
        for number, letter in ((X, "X"), (Z, "Z")):
            if letter in sector.letters:
                errors = [Pauli.on(self.n, letter, 1 << qubit) for qubit in range(self.n)]
                self.single[:, number] = anticommuting(errors, operators)
        self.single[:, Y] = self.single[:, X] ^ self.single[:, Z]
        # For each weight up to one past the most faults: its classes, and the ways to each.
        self.shells = _shells(self.single[:, X:].reshape(-1), self.most + 1)

    @cached_property
    def light_classes(self) -> list[Ints]:
        """The classes of each weight up to the most faults, as the problem counts weight."""
        shells = self.shells[: self.most + 1]
        if self.sector.css_weight:
            x, z = (np.append(self.single[:, letter], 0) for letter in (X, Z))
            shells = _shells((x[:, None] ^ z).reshape(-1), self.most)
        return [classes for classes, _ in shells]

    def _by_syndrome(self, mask: int) -> tuple[Ints, Ints, Ints, Ints]:
        """The light classes and their weights, the likeliest first for each masked syndrome.

        Then come the place where each syndrome starts, and the weight of its second class.
        """
        classes = np.concatenate([shell for shell, _ in self.shells])
        ways = np.concatenate([count for _, count in self.shells])
        weights = np.repeat(np.arange(len(self.shells)), [len(shell) for shell, _ in self.shells])
        order = np.lexsort((-ways, weights, classes & mask))
        classes, weights = classes[order], weights[order]
        _, leaders, sizes = np.unique(classes & mask, return_index=True, return_counts=True)
        runners_up = np.where(sizes > 1, np.roll(weights, -1)[leaders], UNKNOWN_WEIGHT)
        return classes, weights, leaders, runners_up

    def _with_leaders(self, tables: ClassTables, mask: int) -> ClassTables:
        classes, weights, leaders, runners_up = self._by_syndrome(mask)
        return tables._replace(
            by_syndrome=make_table(classes[leaders] & mask, np.arange(len(leaders))),
            leaders=np.column_stack((classes[leaders], weights[leaders], runners_up)),
            syndrome_mask=mask,
        )

    def tables(self, faults_per_cycle: float) -> ClassTables:
        """What the kernels look up. The more faults a cycle has, the more an error left risks."""
        classes, weights, leaders, runners_up = self._by_syndrome(self._code_mask)
        by_weight, rejects = self._risks(faults_per_cycle), self.t < self.most
        risks = np.ones(len(classes))
        risks[leaders] = by_weight[weights[leaders]]
        if self.t > 1:
            is_near = (weights[leaders] == self.t) & (runners_up < UNKNOWN_WEIGHT)
            risks[leaders[is_near]] *= _NEAR_LOGICAL_FACTOR
        decoded = classes[leaders[weights[leaders] <= self.t] if rejects else leaders]
        known = np.isin(classes & self._code_mask, decoded & self._code_mask)
        light = {int(c): weight for weight, own in enumerate(self.light_classes) for c in own}
        least = {c & self.syndrome_mask: weight for c, weight in reversed(light.items())}
        nothing = np.zeros((1, 2), np.int64)
        tables = ClassTables(
            weights=make_table(np.array(list(light)), np.array(list(light.values()))),
            light_syndromes=make_table(np.array(list(least)), np.array(list(least.values()))),
            risks=make_table(
                classes[known], (np.minimum(risks[known], 1) / RISK_UNIT).astype(np.int64)
            ),
            decoder=make_table(decoded & self._code_mask, decoded),
            by_syndrome=nothing,
            leaders=nothing,
            neighbours=np.array([c for c, weight in light.items() if weight <= 1]),
            syndrome_mask=self.syndrome_mask,
            code_mask=self._code_mask,
            counted=-1 if self.sector.problem.correction else -1 << self._value_shift,
            t=self.t,
            most=self.most,
            risk_of_discard=USUAL_DISCARD_PRICE,
            risk_if_detected=by_weight[-1],
        )
        return self._with_leaders(tables, self.syndrome_mask)

    def without_values(self, tables: ClassTables) -> ClassTables:
        """The tables in which a measured operator is a logical one like any other."""
        return self._with_leaders(tables, self._code_mask) if self.values else tables

    def _risks(self, faults: float) -> Doubles:
        """By weight, the chance that an error left over ends in a logical error later."""
        share, risks = _FAILING_SHARE[self.most], [0.0]
        for missing in range(self.most, 0, -1):
            risks.append(share * faults**missing / math.factorial(missing))
        risks.append(_RISK_OF_HEAVY_ERROR)
        if self.t < self.most:  # An error past t is detected later, and its shot is discarded.
            risks[self.t + 1 :] = [USUAL_DISCARD_PRICE + _RISK_OF_DETECTED_ERROR] * 2
            undetected = risks[self.t] * _SHARE_THAT_IS_UNDETECTED
            risks[self.t] = undetected + USUAL_DISCARD_PRICE * faults if self.t else 0.0
        share = _SHARE_AFTER_A_MEASUREMENT if self.values else 1
        return np.array([share * risk for risk in risks])

    def decision(self, leaf: int) -> tuple[Pauli, str]:
        """The correction and the logical value that a leaf's class stands for."""
        value = leaf >> self._value_shift
        error = leaf ^ gf2.combine(self.values, value) if self.sector.problem.correction else 0
        return self.error(error), gf2.bit_string(value, len(self.values))

    def error(self, error_class: int) -> Pauli:
        """An error of this class, and a lightest one if that weighs up to twice the most faults."""
        light = self._light_errors
        if error_class in light:
            return Pauli.from_vector(self.n, light[error_class])
        for part, vector in light.items():
            if error_class ^ part in light:
                return Pauli.from_vector(self.n, vector ^ light[error_class ^ part])
        return Pauli.from_vector(self.n, self._span.divide(error_class)[1])

    @cached_property
    def _span(self) -> gf2.Span:
        return gf2.Span(self.single[:, X].tolist() + self.single[:, Z].tolist())

    @cached_property
    def _light_errors(self) -> dict[int, int]:
        classes = self.single[:, list(map(LETTERS.index, self.sector.letters))].reshape(-1)
        vectors = (error.vector for error in self.sector.single_qubit_errors)
        singles = list(zip(classes.tolist(), vectors, strict=True))
        found = {0: 0}
        for _ in range(self.most):
            for error_class, vector in list(found.items()):
                for step, step_vector in singles:
                    found.setdefault(error_class ^ step, vector ^ step_vector)
        return found


def _shells(steps: Ints, radius: int) -> list[tuple[Ints, Doubles]]:
    shells = [(np.zeros(1, np.int64), np.ones(1))]
    for _ in range(radius):
        classes, counts = shells[-1]
        reached, places = np.unique((classes[:, None] ^ steps).reshape(-1), return_inverse=True)
        ways = np.bincount(places, np.repeat(counts, len(steps))).astype(np.float64)
        new = ~np.isin(reached, np.concatenate([shell for shell, _ in shells]))
        shells.append((reached[new], ways[new]))
    return shells
