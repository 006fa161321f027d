"""Repeating a basis of the allowed rows either passes, or shows that no length will do."""

from collections.abc import Callable

from synth.errors import InputError
from synth.model.counterexample import Counterexample
from synth.model.result import Evidence
from synth.search.encodings.row_limits import RowLimits

FAILURES_PER_TRY = 20


def span_argument(
    limits: RowLimits, failures_of: Callable[[list[int]], list[Counterexample]]
) -> Evidence | None:
    """Give ever more rounds of a basis to `failures_of`, which returns their counterexamples.

    One with no internal fault defeats every length, and becomes the evidence. Otherwise None.
    """
    basis, sector = limits.spanning, limits.model.sector
    for rounds in range((sector.t * sector.block_count + 2) ** 2 + 1):
        try:
            failures = failures_of(basis * rounds)
        except InputError:  # The sequence is too long to check.
            return None
        if not failures:
            return None
        of_inputs = [f for f in failures if not any(case.allowed_weight for case in f.cases)]
        if of_inputs and (rounds or not basis):
            return _evidence(limits, of_inputs[0]) if limits.spanning_is_complete else None
    return None


def _evidence(limits: RowLimits, failure: Counterexample) -> Evidence:
    cases = " from ".join(
        f"logical value {case.logical} with {case}" if case.logical else str(case)
        for case in failure.cases[:2]
    )
    return Evidence(limits.model.sector.letters, None, "span", f"no allowed row tells {cases}")
