"""How the engines of one worker take turns."""

from dataclasses import dataclass

from synth.engines.referee import Referee
from synth.engines.rows.row_search import RowSearch
from synth.engines.sector_state import Engine, Finding, SectorState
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


def new_states(problem: Problem, effort: Effort) -> list[SectorState]:
    """Two sectors share the asked length, so each is minimized until the sum decides it."""
    sectors = searched_sectors(problem, effort.adaptive)
    return [
        SectorState(
            effort.length if len(sectors) == 1 else None, effort.objective, light=effort.lightens
        )
        for _ in sectors
    ]


@dataclass
class _Slot:
    sector: int
    engine: Engine
    clock: float  # effort over share: the slot that is furthest behind goes next


class Portfolio:
    """The engines of one worker. Turns go by counted effort, so a lone worker repeats its path."""

    def __init__(self, assignment: Assignment) -> None:
        problem, effort = assignment.problem, assignment.effort
        self.states = new_states(problem, effort)
        self._slots = [
            _Slot(number, engine, delay)
            for number, sector in enumerate(searched_sectors(problem, effort.adaptive))
            for engine, delay in engines_for(
                Referee(sector, "weight" if effort.lightens else effort.objective),
                effort,
                assignment.index,
            )
        ]

    def _share(self, slot: _Slot) -> float:
        state = self.states[slot.sector]
        lightens = state.lightening and isinstance(slot.engine, RowSearch)
        return slot.engine.share(state) if lightens or not state.settled else 0.0

    def advance(self) -> list[tuple[int, Finding]] | None:
        """One turn, with the sector of each finding. None if no engine has anything to do."""
        shares = [self._share(slot) for slot in self._slots]
        ready = [(slot, share) for slot, share in zip(self._slots, shares, strict=True) if share]
        if not ready:
            return None
        slot, share = min(ready, key=lambda pair: pair[0].clock)
        for idle in self._slots:
            idle.clock = max(idle.clock, slot.clock)
        before = slot.engine.spent
        findings = slot.engine.advance(self.states[slot.sector])
        slot.clock += (slot.engine.spent - before) / share
        for finding in findings:
            self.states[slot.sector].learn(finding)
        return [(slot.sector, finding) for finding in findings]
