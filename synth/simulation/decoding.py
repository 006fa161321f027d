"""Decoders on many shots at once: a procedure's own table, and a perfect last round."""

from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np

from synth.check.sequences.decoder import Decoding
from synth.circuits.stim_faults import StimReader
from synth.model.problem import Problem
from synth.model.sector import Sector, split
from synth.procedures.procedure import Procedure
from synth.simulation.graph import outcome_string
from synth.simulation.shots import PerShot, dtype_for, find_sorted, map_distinct

_MOST_PRODUCTS, _MOST_WIDE_PRODUCTS = 50_000_000, 2_000_000
_MOST_REMEMBERED = 1 << 20


def error_dtype(problem: Problem) -> type:
    """Return a type for an error's class, with room above it for a wrong logical value."""
    return dtype_for(StimReader(problem).class_bits + len(problem.measure) + 1)


class TableDecoder:
    """Outcomes outside the table get no correction, and the value that the first rows read.

    At an even distance, the entries that are there for concatenation alone count as outside.
    """

    def __init__(self, procedure: Procedure, decode: Callable[[str], Decoding | None]) -> None:
        reader, self._dtype = StimReader(procedure.problem), error_dtype(procedure.problem)
        decision = cache(reader.of_decision)

        @lru_cache(_MOST_REMEMBERED)
        def entry(history: int) -> int:
            """Pack the value, the correction, and in the lowest bit whether it is outside."""
            outcomes = outcome_string(history)
            if not procedure.rejects(outcomes) and (found := decode(outcomes)):
                return 2 * decision(*found)
            return 2 * decision(None, procedure.first_reading(outcomes)) + 1

        self._entry = entry

    def __call__(self, histories: PerShot) -> tuple[PerShot, PerShot]:
        """Return each correction's class with the value above it, and whether it is outside."""
        entries = map_distinct(self._entry, histories, self._dtype)
        return entries >> 1, (entries & 1).astype(bool)


class IdealDecoder:
    """A lightest error for each syndrome. Under CSS weight, for each type on its own.

    On a large code it knows only the lighter syndromes, those up to weight t at least.
    """

    def __init__(self, problem: Problem) -> None:
        self.dtype, self._t = error_dtype(problem), (problem.distance - 1) // 2
        self._mask = (1 << len(problem.code.independent_stabilizers)) - 1
        self._sectors = [self._lightest_errors(sector) for sector in split(problem)]

    def _lightest_errors(self, sector: Sector) -> tuple[int, PerShot, PerShot, PerShot]:
        """Return the sector's syndrome bits, its sorted syndromes, and their errors and weights."""
        class_of, mask = StimReader(sector.problem).class_of, self._mask
        singles: PerShot = np.array([*map(class_of, sector.single_qubit_errors)], self.dtype)
        by_weight: list[PerShot] = [np.zeros(1, self.dtype)]
        most = _MOST_WIDE_PRODUCTS if self.dtype is object else _MOST_PRODUCTS
        while len(by_weight) <= self._t or 0 < len(by_weight[-1]) * len(singles) <= most:
            reached = (by_weight[-1][:, None] ^ singles).reshape(-1)
            reached = reached[np.unique(reached & mask, return_index=True)[1]]
            _, seen = find_sorted(np.sort(np.concatenate(by_weight[-2:]) & mask), reached & mask)
            by_weight.append(reached[~seen])
        errors = np.concatenate(by_weight)
        weights = np.repeat(np.arange(len(by_weight)), [len(each) for each in by_weight])
        order, bits = np.argsort(errors & mask), int(np.bitwise_or.reduce(singles)) & mask
        return bits, errors[order] & mask, errors[order], weights[order]

    def __call__(self, errors: PerShot) -> tuple[PerShot, PerShot]:
        """Return each correction, and whether the syndrome is that of no error up to weight t."""
        corrections, beyond = np.zeros_like(errors), np.zeros(len(errors), bool)
        for bits, syndromes, lightest, weights in self._sectors:
            places, known = find_sorted(syndromes, errors & bits)
            corrections ^= np.where(known, lightest[places], 0)
            beyond |= ~known | (weights[places] > self._t)
        return corrections, beyond
