"""Has the second search repeat a stored bound from a cut."""

import time
from functools import partial

from synth.errors import RejectedError
from synth.model.result import CUT, Evidence
from synth.model.sector import Sector
from synth.search.pool import WorkerError, run_isolated
from synth.search.sequences.cuts import why_no_cut
from synth.verification.proofs.drat import NoVerdictError


def _has_sequence(sector: Sector, length: int, before: int) -> bool | None:
    from synth.verification.proofs.second_search import has_sequence  # loads numba

    return has_sequence(sector, length, before)


def repeat_cut(sector: Sector, stated: Evidence, deadline: float) -> Evidence:
    """The evidence, once the second search agrees. Raises RejectedError or NoVerdictError."""
    rank, before, length = len(sector.basis), stated.data.get("before"), (stated.bound or 0) - 1
    places = range(max(length - rank, 0), min(rank - 1, length) + 1)
    if type(before) is not int or before not in places or why_no_cut(sector):
        raise RejectedError("no search starts from the stated cut")
    search = f"the second search of {length} rows"
    try:
        work = partial(_has_sequence, sector, length, before)
        found = run_isolated(work, deadline - time.monotonic())
    except (TimeoutError, WorkerError) as error:
        raise NoVerdictError(f"{search} did not finish: {error}") from None
    if found is None:
        raise NoVerdictError(f"{search} has too many to keep in memory")
    if found:
        raise RejectedError(f"the second search finds {length} rows that pass the checker")
    reason = f"by a second search, from a cut after {before} of {length} rows"
    return Evidence(sector.letters, length + 1, CUT, reason, {"before": before})
