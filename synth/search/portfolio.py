"""Which engines a worker runs, and how they take turns."""

from dataclasses import dataclass
from typing import NamedTuple

from synth.model.effort import Effort
from synth.model.problem import Problem
from synth.model.sector import searched_sectors
from synth.search.engine import Engine, Role
from synth.search.referee import Referee
from synth.search.sector_state import Finding, SectorState
from synth.search.sequences.appender import RowAppender
from synth.search.sequences.cosets import CosetSearch
from synth.search.sequences.cuts import CutEngine
from synth.search.sequences.easier_cuts import EasierCuts
from synth.search.sequences.rows.row_search import RowSearch
from synth.search.sequences.small_search import SmallSearch
from synth.search.sequences.solvers import CpSatEngine, SatEngine
from synth.search.starters import Bounds, Constructions
from synth.search.trees.grown_trees import GrownTreeEngine
from synth.search.trees.one_fault_trees import OneFaultTreeEngine

# Each engine's usual share of its worker's time. Engines that are due together go in this order.
SHARES: dict[type[Engine], float] = {
    Bounds: 1.0,
    Constructions: 1.0,
    OneFaultTreeEngine: 1.0,
    GrownTreeEngine: 1.0,
    CosetSearch: 4.0,  # It finds lengths that the row search misses.
    RowAppender: 1.0,
    SatEngine: 1.0,
    CutEngine: 4.0,  # With two workers, the row search has the other one to itself.
    EasierCuts: 4.0,
    CpSatEngine: 0.1,  # CaDiCaL is the faster on parities.
    SmallSearch: 1.0,
    RowSearch: 1.0,
}
_SEEDS_APART = 1009  # This is more than there can be workers.


class Assignment(NamedTuple):
    """What the worker with this number is to do."""

    problem: Problem
    effort: Effort
    worker: int = 0


def new_states(problem: Problem, effort: Effort) -> list[SectorState]:
    """Two sectors share the asked length, so each is minimized until the sum decides it."""
    sectors = searched_sectors(problem, effort.adaptive)
    length = effort.length if len(sectors) == 1 else None
    return [SectorState(length, effort.objective, light=effort.lightens) for _ in sectors]


@dataclass
class _Slot:
    sector: int
    engine: Engine
    clock: float  # This is its work over its share. The slot that is furthest behind goes next.


class Portfolio:
    """The engines of one worker. Turns go by counted work, so a lone worker repeats its path."""

    def __init__(self, assignment: Assignment) -> None:
        problem, effort, worker = assignment
        self.states = new_states(problem, effort)
        role, seed = Role(effort, worker), effort.seed * _SEEDS_APART + worker
        objective = "weight" if effort.lightens else effort.objective
        referees = [Referee(each, objective) for each in searched_sectors(problem, effort.adaptive)]
        self.heard, self._slots = 0, []
        for kind, share in SHARES.items():
            for sector, referee in enumerate(referees):
                if kind.applies(referee, role):
                    engine = kind(referee, seed, role, share)
                    self._slots.append(_Slot(sector, engine, engine.delay))

    def hear(self, sector: int, finding: Finding) -> None:
        """Learn what another worker found. The count tells the parent when idle means done."""
        self.states[sector].learn(finding)
        self.heard += 1

    def _share(self, slot: _Slot) -> float:
        state = self.states[slot.sector]
        if state.settled and not (state.lightening and isinstance(slot.engine, RowSearch)):
            return 0.0
        return slot.engine.share(state)

    def advance(self) -> list[tuple[int, Finding]] | None:
        """Take one turn. Returns each finding with its sector, or None if no engine has work."""
        shares = [(slot, self._share(slot)) for slot in self._slots]
        ready = [(slot, share) for slot, share in shares if share]
        if not ready:
            return None
        slot, share = min(ready, key=lambda pair: pair[0].clock)
        for other in self._slots:  # An engine cannot save up turns while it is idle.
            other.clock = max(other.clock, slot.clock)
        before = slot.engine.spent
        findings = slot.engine.advance(self.states[slot.sector])
        slot.clock += (slot.engine.spent - before) / share
        for finding in findings:
            self.states[slot.sector].learn(finding)
        return [(slot.sector, finding) for finding in findings]
