"""Decodes one outcome string at a time, for a sequence whose whole table would be too large."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check import class_arrays
from synth.check.class_kernel import NOTHING
from synth.check.sequences.decoder import Decoding, judged_rows
from synth.check.sequences.faults import FaultModel
from synth.check.sequences.lookup_kernel import next_unserved
from synth.check.sequences.sector_checker import SectorChecker
from synth.kernels import sums
from synth.model.problem import Problem
from synth.model.sector import Sector

_FIRST_SETS = 20


class _SectorLookup:
    def __init__(
        self,
        sector: Sector,
        positions: list[int],
        rows: Sequence[Pauli],
        circuit: FaultModel | None,
    ) -> None:
        self.sector, self._positions = sector, positions
        self._table = SectorChecker(sector).table([rows[j] for j in self._positions], circuit)
        self._terms = sums.make_terms(self._table.keys)
        signatures = [effect.signature for effect in self._table.faults.effects]
        self._classes = class_arrays.class_rows(self._table.weights, [*signatures, 0])
        self._scratch = np.zeros((NOTHING + 1, self._classes.shape[1]), np.int64)

    def decode(self, outcomes: str) -> tuple[int, int] | None:
        """The correction and the logical value. A group can be huge, and few of its sets matter."""
        table, shown = self._table, gf2.pack(outcomes[j] == "1" for j in self._positions)
        key, value = table.faults.pattern_span.divide(shown)
        for size in range(table.stage.size + 1):
            group = list(islice(sums.sets_summing_to(self._terms, key, size), _FIRST_SETS))
            if group:
                break
        else:
            return None
        while True:
            correction, shift = table.decoding(key, group)
            unserved = self._unserved(key, correction) if self.sector.problem.correction else []
            if set(unserved) <= set(group):
                return correction, value ^ shift
            group += unserved

    def _unserved(self, key: int, correction: int) -> list[tuple[int, ...]]:
        table, weights = self._table, self._table.weights
        signature = weights.signature_of(Pauli.from_vector(self.sector.n, correction))
        self._classes[-1] = class_arrays.class_rows(weights, [signature])[0]
        walker, found = sums.aimed_walker(self._terms, key, table.served), list[tuple[int, ...]]()
        known = self._classes, table.faults.inputs, class_arrays.ball_of(weights), self._scratch
        while len(found) < _FIRST_SETS and (size := next_unserved(self._terms, walker, *known)):
            found.append(tuple(sorted(walker.chosen[:size].tolist())))
        return found


class Lookup:
    """For a sequence that passed under the total budget.

    It lists only the fault sets with no part that the rows miss. Such a part is light, since the
    sequence passed, so what serves the rest of the set serves it too.
    """

    def __init__(
        self, problem: Problem, rows: Sequence[Pauli], circuit: FaultModel | None = None
    ) -> None:
        self._problem = problem
        self._sectors = [
            _SectorLookup(*own, rows, circuit) for own in judged_rows(problem, rows, circuit)
        ]

    def get(self, outcomes: str) -> Decoding | None:
        vector = value = 0
        for each in self._sectors:
            if (found := each.decode(outcomes)) is None:
                return None
            vector ^= found[0]
            value ^= gf2.combine([1 << index for index in each.sector.measured], found[1])
        correction = Pauli.from_vector(self._problem.code.n, vector)
        return Decoding(correction, gf2.bit_string(value, len(self._problem.measure)))
