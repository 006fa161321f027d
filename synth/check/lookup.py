"""Decodes one outcome string at a time, for a sequence whose whole table would be too large."""

from collections.abc import Sequence

from synth.algebra import gf2, sums
from synth.algebra.pauli import Pauli
from synth.check.decoder import Decoding
from synth.check.judge import Judge
from synth.model.problem import Problem
from synth.model.sector import Sector, shared_out


class _SectorLookup:
    def __init__(self, sector: Sector, positions: list[int], rows: Sequence[Pauli]) -> None:
        self.sector, self._positions = sector, positions
        self._table = Judge(sector).table([rows[j] for j in self._positions])
        self._terms = sums.make_terms(self._table.keys)

    def decode(self, outcomes: str) -> tuple[int, int] | None:
        """The correction and the logical value."""
        table, faults = self._table, self._table.faults
        key, value = faults.pattern_span.divide(
            gf2.pack(outcomes[j] == "1" for j in self._positions)
        )
        group = sorted(sums.sets_summing_to(self._terms, key, table.stage.largest), key=len)
        if not group or len(group[0]) > table.stage.size:
            return None
        correction, shift = table.decoding(key, group)
        return correction, value ^ shift


class Lookup:
    """For a sequence that passed under the total budget.

    It lists only the fault sets with no part that the rows miss. Such a part is light, since the
    sequence passed, so what serves the rest of the set serves it too.
    """

    def __init__(self, problem: Problem, rows: Sequence[Pauli]) -> None:
        self._problem = problem
        self._sectors = [_SectorLookup(*own, rows) for own in shared_out(problem, rows)]

    def get(self, outcomes: str) -> Decoding | None:
        vector = value = 0
        for each in self._sectors:
            if (found := each.decode(outcomes)) is None:
                return None
            vector ^= found[0]
            value ^= gf2.combine([1 << index for index in each.sector.measured], found[1])
        correction = Pauli.from_vector(self._problem.code.n, vector)
        return Decoding(correction, gf2.bit_string(value, len(self._problem.measure)))
