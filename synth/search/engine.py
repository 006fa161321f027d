"""What every engine has in common. `search/portfolio.py` lists the engines and their shares."""

import random
from abc import ABC, abstractmethod
from typing import NamedTuple

from synth.model.effort import Means
from synth.model.task import Task
from synth.search.referee import Referee
from synth.search.sector_state import Finding, SectorState

NUMBA_LOADING = 0.3  # An engine that waits this many nominal seconds spares quick problems numba.


class Role(NamedTuple):
    """What is asked, how hard to try, and which of the workers this is."""

    task: Task
    means: Means = Means()
    worker: int = 0

    @property
    def proves(self) -> bool:
        """Whether this worker raises the lower bound. That is worker 1, or a lone worker."""
        return self.worker == min(1, (self.means.workers or 1) - 1)

    def runs(self, *engines: str) -> bool:
        """Whether a fixed sequence is wanted, with one of these values of `--engine`."""
        return not self.task.may_branch and self.means.engine in engines


class Engine(ABC):
    """Works on one sector in short turns.

    `spent` is its work so far in nominal seconds, which are counted and not timed, so that runs
    repeat. It starts once the worker's other engines have spent `delay`, or have nothing to do.
    """

    delay = 0.0

    def __init__(
        self, referee: Referee, seed: int = 0, role: Role | None = None, share: float = 1.0
    ) -> None:
        self._referee, self._seed, self._share = referee, seed, share
        self._role = role or Role(Task(referee.sector.problem))
        self._random = random.Random(seed)
        self.spent = 0.0
        self._prepare()

    def _prepare(self) -> None:  # noqa: B027
        """Set the engine's own fields. Slow work belongs in `advance`."""

    @staticmethod
    @abstractmethod
    def applies(referee: Referee, role: Role) -> bool:
        """Whether a worker in this role runs the engine on the referee's sector."""

    @abstractmethod
    def share(self, state: SectorState) -> float:
        """How much of the worker's time it deserves now, or zero if it has nothing to do."""

    @abstractmethod
    def advance(self, state: SectorState) -> list[Finding]:
        """Take one turn, and return what it found."""
