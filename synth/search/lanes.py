"""How the engines of one worker take turns."""

from dataclasses import dataclass

from synth.engines.referee import Referee
from synth.engines.rows.row_search import RowSearch
from synth.engines.standing import Engine, Finding, Standing
from synth.model.effort import Effort
from synth.model.problem import Problem
from synth.model.sector import searched_sectors
from synth.search.seating import engines_for


@dataclass(frozen=True)
class Assignment:
    """What worker `index` is to do."""

    problem: Problem
    effort: Effort
    index: int = 0


def new_standings(problem: Problem, effort: Effort) -> list[Standing]:
    """Two sectors share the asked length, so each is minimized until the sum decides it."""
    sectors = searched_sectors(problem, effort.adaptive)
    return [
        Standing(
            effort.length if len(sectors) == 1 else None, effort.objective, light=effort.lightens
        )
        for _ in sectors
    ]


@dataclass
class _Seat:
    sector: int
    engine: Engine
    clock: float  # effort over share: the seat that is furthest behind goes next


class Lane:
    """The engines of one worker. Turns go by counted effort, so a lone worker repeats its path."""

    def __init__(self, assignment: Assignment) -> None:
        problem, effort = assignment.problem, assignment.effort
        self.standings = new_standings(problem, effort)
        self._seats = [
            _Seat(number, engine, delay)
            for number, sector in enumerate(searched_sectors(problem, effort.adaptive))
            for engine, delay in engines_for(
                Referee(sector, "weight" if effort.lightens else effort.objective),
                effort,
                assignment.index,
            )
        ]

    def _share(self, seat: _Seat) -> float:
        standing = self.standings[seat.sector]
        lightens = standing.lightening and isinstance(seat.engine, RowSearch)
        return seat.engine.share(standing) if lightens or not standing.settled else 0.0

    def advance(self) -> list[tuple[int, Finding]] | None:
        """One turn, with the sector of each finding. None if no engine has anything to do."""
        shares = [self._share(seat) for seat in self._seats]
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
