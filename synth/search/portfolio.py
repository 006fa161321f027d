"""Which engines a worker runs, and how they take turns."""

from collections.abc import Callable
from dataclasses import dataclass

from synth.model.effort import Means
from synth.model.task import Task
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
from synth.search.standing import Worker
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


def new_states(task: Task, means: Means) -> list[SectorState]:
    """Two sectors share the asked length, so each is minimized until the sum decides it."""
    length = task.length if len(task.sectors) == 1 else None
    return [SectorState(length, task.objective, light=means.lightens) for _ in task.sectors]


@dataclass
class _Slot:
    sector: int
    engine: Engine
    clock: float  # This is its work over its share. The slot that is furthest behind goes next.


class Portfolio(Worker):
    """The engines of one worker. Turns go by counted work, so a lone worker repeats its path."""

    def __init__(self, role: Role, tick: Callable[[], None] = lambda: None) -> None:
        task, means, worker = role
        self.states, seed = new_states(task, means), means.seed * _SEEDS_APART + worker
        objective = "weight" if means.lightens else task.objective
        referees = [Referee(each, objective) for each in task.sectors]
        self._slots = []
        for kind, share in SHARES.items():
            for sector, referee in enumerate(referees):
                if kind.applies(referee, role):
                    engine = kind(referee, seed, role, share)
                    self._slots.append(_Slot(sector, engine, engine.delay))

    def hear(self, finding: tuple[int, Finding]) -> None:
        self.states[finding[0]].learn(finding[1])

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
