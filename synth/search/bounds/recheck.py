"""Evaluates a stored argument again."""

from contextlib import suppress

from synth.check.sequences.sector_checker import SectorChecker
from synth.errors import InputError, RejectedError
from synth.model.result import Evidence, at_least
from synth.model.sector import Sector
from synth.search.bounds.arguments import argument, counting_bound
from synth.search.bounds.span import FAILURES_PER_TRY, span_argument
from synth.search.encodings.conflicts import ConflictModel
from synth.search.encodings.row_limits import RowLimits


def _evaluate(kind: str, sector: Sector, adaptive: bool) -> Evidence | None:
    if adaptive:
        return counting_bound(sector) if kind == "counting" else None
    model = ConflictModel(sector)
    if kind != "span":
        return argument(kind, model)
    # The argument looks at the first few failures, so try both orders that it may have had.
    with suppress(InputError):
        if found := _span(model, SectorChecker(sector, for_proof=True)):
            return found
    return _span(model, SectorChecker(sector))


def _span(model: ConflictModel, judge: SectorChecker) -> Evidence | None:
    return span_argument(
        RowLimits(model),
        lambda rows: judge.counterexamples(list(map(model.row, rows)), FAILURES_PER_TRY),
    )


def recheck(stated: Evidence, sector: Sector, adaptive: bool) -> Evidence:
    """The argument in today's words, which may show more than was stated. Raises RejectedError."""
    again = _evaluate(stated.kind, sector, adaptive)
    if again is None or not at_least(again.bound, stated.bound):
        raise RejectedError(f"the {stated.kind} argument does not give the stated bound")
    if again.bound == stated.bound and any(stated.data.get(k) != v for k, v in again.data.items()):
        raise RejectedError(f"the {stated.kind} argument does not give the stated numbers")
    return again
