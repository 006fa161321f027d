"""Which engines each worker runs, with what delay and what share of its time."""

from collections.abc import Callable

from synth.encodings import one_fault
from synth.engines import starters
from synth.engines.appender import RowAppender, suits_appender
from synth.engines.cosets import CosetSearch, suits_coset_search
from synth.engines.cuts import CutEngine, why_no_cut
from synth.engines.grown_trees import GrownTreeEngine
from synth.engines.referee import Referee
from synth.engines.rows.row_search import RowSearch
from synth.engines.sector_state import Engine, SectorState
from synth.engines.solvers import SolverEngine
from synth.engines.trees import OneFaultTreeEngine
from synth.model.effort import Effort

# Delays, in nominal seconds of the worker's other work. The tiny ones only set an order.
_STARTERS = 0.0  # a bound and a construction often settle the problem alone
_LEADER = 1e-6  # the engine that the worker is for
_RUNNER_UP = 2e-6  # a lone worker gives the solver one turn before it loads numba
_AFTER_QUICK_PROOFS = 0.3  # loading numba takes about this long, which quick problems can skip
_AFTER_QUICK_SEARCHES = 1.0  # OR-Tools loads slowly, and is only a second opinion
_CUT_PAST_ONE_FAULT = 0.02  # the solver settles only the very smallest of those
_CUT_AT_ONE_FAULT = 0.2  # and most of these, at a share of 6, before numba would have loaded

# A prover's share of the time, beside a row search of share 1.
_NEAR_AT_ONE_FAULT = 6.0  # the proof is likely to finish, and then ends the run
_FAR_AT_ONE_FAULT = 0.5
_NEAR_PAST_ONE_FAULT = 1.0  # most conflicts come one by one from the checker, so it is slower
_FAR_PAST_ONE_FAULT = 0.15  # it only raises a bound that stays far below the length
_POLISHING_AT_ONE_FAULT = 1.0  # only a solver can prove the second objective
_POLISHING_PAST_ONE_FAULT = 0.2  # and past one fault it seldom does

# A proof is near if the formula has at most so many unknowns: generators times rows.
_NEAR_UNKNOWNS_AT_ONE_FAULT = 80
_NEAR_UNKNOWNS_PAST_ONE_FAULT = 40
_MOST_CONFLICTS_WORTH_PROVING = 1_000_000  # listing more takes longer than the search does

# CP-SAT's share against CaDiCaL's, which is the faster on parities.
_CPSAT_BESIDE_SAT = 0.1
_CPSAT_ON_ITS_OWN_WORKER = 0.5

_COSET_SHARE = 4.0  # where it applies, it finds lengths that the row search misses
_SEEDS_APART = 1009  # more than there can be workers

Seating = list[tuple[Engine, float]]


def engines_for(referee: Referee, effort: Effort, index: int) -> Seating:
    """Each engine of worker `index`, with its delay."""
    workers, plain = effort.workers or 1, effort.plain
    seed, upward = effort.seed * _SEEDS_APART + index, index % 2 == 1
    leads_proof = index == min(1, workers - 1)
    seating: Seating = []
    if leads_proof and not plain:
        opening = starters.for_trees if effort.adaptive else starters.for_sequences
        seating += [(engine, _STARTERS) for engine in opening(referee)]
    if effort.adaptive and referee.sector.t > 1:
        return [*seating, (GrownTreeEngine(referee, seed), _LEADER)]
    if effort.adaptive:
        seating += [(GrownTreeEngine(referee, seed), _RUNNER_UP)] if effort.objective else []
        return [
            *seating,
            (OneFaultTreeEngine(referee, seed, upward=index == 1, plain=plain), _LEADER),
        ]
    if effort.engine == "cut":
        return [*seating, (CutEngine(referee, plain), _LEADER)] * leads_proof
    if effort.engine in ("auto", "search") and suits_coset_search(referee):
        seating.append((CosetSearch(referee, seed, _COSET_SHARE), _AFTER_QUICK_PROOFS))
    mends = effort.engine in ("auto", "search") and leads_proof and suits_appender(referee)
    if mends:
        appender = RowAppender(referee, seed)
        seating.append((appender, _LEADER))
        if index:  # one step of the row search can take minutes there, and worker 0 has it
            late = RowSearch(referee, seed, lambda state: float(appender.stalled))
            return [*seating, (late, _RUNNER_UP)]
    if effort.engine == "search":
        return [*seating, (RowSearch(referee, seed), _LEADER)]
    if effort.engine != "auto":
        solver = SolverEngine(referee, effort.engine, seed, upward=upward, plain=plain)
        return [*seating, (solver, _LEADER)]

    def prover(name: str, scale: float) -> Engine:
        share = _proof_share(referee, scale)
        return SolverEngine(referee, name, seed, upward=True, plain=plain, share=share)

    if leads_proof:
        seating.append((prover("sat", 1.0), _LEADER))
        if not plain and not why_no_cut(referee.sector):
            delay = _CUT_PAST_ONE_FAULT if referee.sector.t > 1 else _CUT_AT_ONE_FAULT
            seating.append((CutEngine(referee, time_limit=effort.time_limit), delay))
        if workers <= 2:
            seating.append((prover("cpsat", _CPSAT_BESIDE_SAT), _AFTER_QUICK_SEARCHES))
    elif index == 2:
        seating.append((prover("cpsat", _CPSAT_ON_ITS_OWN_WORKER), _LEADER))
    # Only worker 0 compiles, so that a first run does not hold up the proofs.
    search = RowSearch(referee, seed, lambda state: float(index == 0 or state.row_search_loaded))
    return [*seating, (search, _RUNNER_UP if index == 0 else _AFTER_QUICK_PROOFS)]


def _proof_share(referee: Referee, scale: float) -> Callable[[SectorState], float]:
    def share(state: SectorState) -> float:
        length = state.asked_length or state.lower
        if state.lowering_cost:
            length = state.length_allowed
        if (
            one_fault.conflict_counts(referee.model, length)[0]
            > _MOST_CONFLICTS_WORTH_PROVING * scale**0.5
        ):
            return 0.0
        if state.lowering_cost:
            return _POLISHING_AT_ONE_FAULT if referee.sector.t == 1 else _POLISHING_PAST_ONE_FAULT
        unknowns = referee.model.rank * length
        if referee.sector.t > 1:
            near = unknowns <= _NEAR_UNKNOWNS_PAST_ONE_FAULT
            return scale * (_NEAR_PAST_ONE_FAULT if near else _FAR_PAST_ONE_FAULT)
        near = unknowns <= _NEAR_UNKNOWNS_AT_ONE_FAULT
        return scale * (_NEAR_AT_ONE_FAULT if near else _FAR_AT_ONE_FAULT)

    return share
