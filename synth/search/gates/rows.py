"""The light rows that a problem allows."""

import heapq
from collections import Counter

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.model.rows import RowMatcher
from synth.model.sector import Sector

_MOST_LISTED_RANK = 12
_STEPS_FOR_A_ROW = 6


def light_rows(sector: Sector, most: int) -> list[Pauli]:
    """About `most` of the lightest, lightest first, and then any that their span still lacks."""
    problem = sector.problem
    given = [row for row in problem.code.stabilizers + problem.measure if sector.owns(row)]
    starts = {row.vector for row in (*given, *sector.basis)}
    if problem.code.css:
        pure = (*problem.code.pure_stabilizers("X"), *problem.code.pure_stabilizers("Z"))
        starts |= {row.vector for row in pure if sector.owns(row)}
    if len(sector.basis) <= _MOST_LISTED_RANK:
        vectors = set(gf2.elements([row.vector for row in sector.basis]))
    else:
        vectors = _light_products(sector.n, starts, _STEPS_FOR_A_ROW * most)
    paulis = (Pauli.from_vector(sector.n, vector) for vector in vectors - {0})
    rows = sorted(
        filter(RowMatcher(problem).keeps_limits, paulis), key=lambda row: (row.weight, row.vector)
    )
    span, stabilizers = gf2.Span(), gf2.Span(row.vector for row in sector.stabilizers)
    kept, counts = [], Counter[bool]()
    for row in rows:  # The rows that read a logical value may be the heavier, so they count apart.
        reads_value = row.vector not in stabilizers
        counts[reads_value] += 1
        if span.add(row.vector) or counts[reads_value] <= (most // 2 if sector.logicals else most):
            kept.append(row)
    return kept


def _light_products(n: int, starts: set[int], steps: int) -> set[int]:
    """Best first: the lightest product so far is multiplied by each of the lightest generators."""

    def weight(vector: int) -> int:
        return Pauli.from_vector(n, vector).weight

    found = set(starts)
    for _ in range(2):  # the second round multiplies by the light generators that the first found
        factors = gf2.independent(sorted(found, key=lambda vector: (weight(vector), vector)))
        seen, pending = set(factors), sorted((weight(vector), vector) for vector in factors)
        for _ in range(steps):
            if not pending:
                break
            _, vector = heapq.heappop(pending)
            found.add(vector)
            for product in {vector ^ factor for factor in factors} - seen:
                seen.add(product)
                heapq.heappush(pending, (weight(product), product))
    return found
