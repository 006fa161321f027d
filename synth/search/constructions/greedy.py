"""The paper's greedy procedure, with the checker to name the bad pairs."""

from collections import Counter

import numpy as np

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.sequences.sector_checker import SectorChecker
from synth.model.sector import Sector
from synth.search.constructions.structure import require
from synth.search.encodings.conflicts import ConflictModel
from synth.search.encodings.row_limits import RowLimits

_MOST_PAIRS = 5_000
_LARGEST_LISTED_DIMENSION = 12
_MOST_FACTORS = 100  # of the products of two that stand for a larger subspace
_MOST_ROUNDS = 20  # for each unit of distance


def greedy(sector: Sector) -> list[Pauli]:
    """The generators, then again and again the row that splits the most bad pairs."""
    model, checker = ConflictModel(sector), SectorChecker(sector)
    limits = RowLimits(model)
    rows = list(limits.spanning) if sector.problem.correction or sector.logicals else []
    candidates = _candidates(limits)
    while failures := checker.counterexamples([model.row(row) for row in rows], _MOST_PAIRS):
        # What a further row would see of each pair: the difference of their errors and values.
        pairs = Counter(
            model.syndrome(failure.residual)
            ^ model.value_syndrome(failure.cases[0].logical)
            ^ model.value_syndrome(failure.cases[-1].logical)
            for failure in failures
        )
        width = model.rank
        bits = np.array([[s >> i & 1 for i in range(width)] for s in pairs], np.float32)
        choices = np.array([[c >> i & 1 for i in range(width)] for c in candidates], np.float32)
        split = (choices.reshape(len(candidates), width) @ bits.T % 2) @ np.array([*pairs.values()])
        require(
            split.any() and len(rows) < _MOST_ROUNDS * width * sector.problem.distance,
            "no row that is allowed splits the bad pairs that are left",
        )
        rows.append(candidates[int(split.argmax())])
    return [model.row(row) for row in rows]


def _candidates(limits: RowLimits) -> list[int]:
    if limits.max_weight is not None:
        return limits.listed[: 1 << _LARGEST_LISTED_DIMENSION] + limits.spanning
    rows = list(limits.listed)
    for basis in limits.subspaces:
        if len(basis) <= _LARGEST_LISTED_DIMENSION:
            rows += gf2.elements(basis)[1:]
        else:
            rows += [a ^ b for index, a in enumerate(basis[:_MOST_FACTORS]) for b in basis[:index]]
    return rows
