"""Which other corrections keep a table fault tolerant."""

from collections.abc import Callable
from functools import cache

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.budget import count_sets
from synth.check.case_words import CaseWords
from synth.check.criteria import AnyVerdict
from synth.check.error_weights import Demand, ErrorWeights
from synth.check.sequences.sector_checker import SectorChecker
from synth.check.sequences.verdict import Verdict
from synth.check.trees.verdict import TreeVerdict, demands_of
from synth.errors import InputError
from synth.model.sector import Sector, rows_by_sector, tree_sector

_MOST_SETS = 1_000_000

_Part = tuple[ErrorWeights, Callable[[str], list[Demand]]]


def safe_correction_test(verdict: AnyVerdict) -> Callable[[str, Pauli], bool]:
    """For a pass, a function that tells whether a correction is safe on an outcome string."""
    if isinstance(verdict, Verdict):
        sectors = rows_by_sector(verdict.problem, verdict.rows)
        parts = [_of_rows(sector, places, verdict.rows) for sector, places in sectors]
    elif isinstance(verdict, TreeVerdict) and len(verdict.walks) == 1:
        leaves, own = verdict.walks[0].leaves, CaseWords(tree_sector(verdict.problem))
        parts = [(own.weights, lambda outcomes: demands_of(leaves.get(outcomes, ()), own))]
    else:
        raise InputError("--likeliest takes one decision tree, and this procedure has two")
    return lambda outcomes, correction: all(
        weights.serves_all(correction, demands(outcomes)) for weights, demands in parts
    )


def _of_rows(sector: Sector, places: list[int], rows: tuple[Pauli, ...]) -> _Part:
    table = SectorChecker(sector).table([rows[place] for place in places])
    if (sets := count_sets(len(table.keys), table.stage.largest)) > _MOST_SETS:
        raise InputError(
            f"the table is too large for --likeliest: it has {sets:,} sets of faults, and the "
            f"limit is {_MOST_SETS:,}"
        )
    groups = cache(table.groups)

    @cache
    def demands(outcomes: str) -> list[Demand]:
        shown = gf2.pack(outcomes[place] == "1" for place in places)
        key = table.faults.pattern_span.reduce(shown)
        return table.demands(key, groups().get(key, []), table.concatenation)

    return table.weights, demands
