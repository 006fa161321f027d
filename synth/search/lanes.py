"""Which engines each worker runs, and how they take turns."""

from collections.abc import Callable
from dataclasses import dataclass

from synth.encodings import one_fault
from synth.engines import starters
from synth.engines.cosets import CosetSearch, suits_coset_search
from synth.engines.referee import Referee
from synth.engines.rows.row_search import RowSearch
from synth.engines.solvers import SolverEngine
from synth.engines.standing import Engine, Finding, Standing
from synth.model.problem import Problem
from synth.model.result import EngineName
from synth.model.schedule import Objective
from synth.model.sector import split

_MOST_CONFLICTS_WORTH_PROVING = 1_000_000


@dataclass(frozen=True)
class Assignment:
    """What worker `index` of `workers` is to do."""

    problem: Problem
    engine: EngineName
    index: int
    workers: int
    seed: int
    plain: bool
    length: int | None
    objective: Objective | None


def new_standings(
    problem: Problem, length: int | None, objective: Objective | None
) -> list[Standing]:
    """Two sectors share the asked length, so each is minimized until the sum decides it."""
    sectors = split(problem)
    return [Standing(length if len(sectors) == 1 else None, objective) for _ in sectors]


@dataclass
class _Seat:
    sector: int
    engine: Engine
    clock: float  # effort over share: the seat that is furthest behind goes next


class Lane:
    """The engines of one worker. Turns go by counted effort, so a lone worker repeats its path."""

    def __init__(self, assignment: Assignment) -> None:
        self.standings = new_standings(assignment.problem, assignment.length, assignment.objective)
        self._seats = [
            _Seat(index, engine, delay)
            for index, sector in enumerate(split(assignment.problem))
            for engine, delay in _engines(assignment, Referee(sector, assignment.objective))
        ]

    def advance(self) -> list[tuple[int, Finding]] | None:
        """One turn, with the sector of each finding. None if no engine has anything to do."""
        shares = [
            0.0
            if (standing := self.standings[seat.sector]).settled
            else seat.engine.share(standing)
            for seat in self._seats
        ]
        ready = [(seat, share) for seat, share in zip(self._seats, shares, strict=True) if share]
        if not ready:
            return None
        seat, share = min(ready, key=lambda pair: pair[0].clock)
        for idle in self._seats:
            idle.clock = max(idle.clock, seat.clock)
        before = seat.engine.effort
        findings = seat.engine.advance(self.standings[seat.sector])
        seat.clock += (seat.engine.effort - before) / share
        for finding in findings:
            self.standings[seat.sector].learn(finding)
        return [(seat.sector, finding) for finding in findings]


def _engines(assignment: Assignment, referee: Referee) -> list[tuple[Engine, float]]:
    """Each engine with its delay, which keeps quick problems from loading it at all."""
    index, workers, plain = assignment.index, assignment.workers, assignment.plain
    seed = assignment.seed * 1009 + index
    engines: list[tuple[Engine, float]] = []
    leads_proof = index == min(1, workers - 1)
    if leads_proof and not plain:
        engines += [(starters.bounds(referee), 0.0), (starters.construction(referee), 0.0)]
    if assignment.engine in ("auto", "search") and suits_coset_search(referee):
        engines.append((CosetSearch(referee, seed), 0.3))
    if assignment.engine == "search":
        return [*engines, (RowSearch(referee, seed), 1e-6)]
    if assignment.engine != "auto":
        solver = SolverEngine(referee, assignment.engine, seed, upward=index % 2 == 1, plain=plain)
        return [*engines, (solver, 1e-6)]

    def prover(name: str, scale: float) -> Engine:
        share = _proof_share(referee, scale)
        return SolverEngine(referee, name, seed, upward=True, plain=plain, share=share)

    if leads_proof:
        engines.append((prover("sat", 1.0), 1e-6))
        if workers <= 2:
            engines.append((prover("cpsat", 0.1), 1.0))
    elif index == 2:
        engines.append((prover("cpsat", 0.5), 1e-6))
    # Only worker 0 compiles, so that a first run does not hold up the proofs.
    search = RowSearch(referee, seed, lambda standing: float(index == 0 or standing.search_ready))
    return [*engines, (search, 2e-6 if index == 0 else 0.3)]


def _proof_share(referee: Referee, scale: float) -> Callable[[Standing], float]:
    """Beside a row search of share 1: much where a proof is near, little where it is far off."""

    def share(standing: Standing) -> float:
        length = standing.asked_length or standing.lower
        if standing.polishing:
            length = standing.length_allowed
        if one_fault.sizes(referee.model, length)[0] > _MOST_CONFLICTS_WORTH_PROVING * scale**0.5:
            return 0.0
        if standing.polishing:
            return 1.0 if referee.sector.t == 1 else 0.2
        unknowns = referee.model.size * length
        if referee.sector.t > 1:
            return scale * (1.0 if unknowns <= 40 else 0.15)
        return scale * (6.0 if unknowns <= 80 else 0.5)

    return share
