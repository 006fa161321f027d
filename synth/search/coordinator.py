"""The parent's side of a search: what the workers have found, and what that amounts to."""

import time
from collections import Counter
from collections.abc import Callable
from typing import Any

from synth.kernels import compiling
from synth.model.effort import Effort
from synth.model.problem import Problem
from synth.model.progress import Progress
from synth.model.result import Result, Status, status_of
from synth.model.seals import sealed
from synth.search.pool import RESTARTS, InProcess, Pool
from synth.search.portfolio import new_states
from synth.search.sector_state import Finding, TurnToCost
from synth.search.worker import Failure, Idle

_TICK = 0.1
_LIGHTENING_SHARE = 0.15  # of the time limit, or of the time that settled the length
_LEAST_LIGHTENING_SECONDS = 3.0  # with the time that numba takes to load


class Coordinator:
    """Collects what the workers find, and passes it on to the others."""

    def __init__(self, problem: Problem, effort: Effort) -> None:
        self._problem, self._effort = problem, effort
        self._states = new_states(problem, effort)
        self._started = time.monotonic()
        self._alive = set(range(effort.workers or 1))
        self._told = dict.fromkeys(self._alive, 0)
        self._idle: set[int] = set()
        self._deaths: Counter[int] = Counter()
        self._warnings: list[str] = []
        self._reported: object = None
        self._last_busy = 0.0  # when the length was last open, or a kernel compiling
        self.refusal = ""

    @property
    def _seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def broke_down(self) -> bool:
        """Whether the search ended for want of workers, and not of time."""
        return bool(self._deaths.keys() - self._alive) and not self._alive - self._idle

    def run(self, pool: Pool | InProcess, progress: Callable[[Progress], None] | None) -> None:
        """Listen to the workers until the problem is settled, or they or the time run out."""
        self._pool, limit = pool, self._effort.time_limit
        while self._alive - self._idle and not self._finished and self._seconds < limit:
            if message := pool.receive(min(_TICK, limit - self._seconds)):
                self._hear(*message)
            if compiling.since or not self._settled:
                self._last_busy = self._seconds
            if self._time_for_cost and not self._states[0].turned_to_cost:
                for sector in range(len(self._states)):
                    self._announce(None, sector, TurnToCost())
            if progress:
                progress(self._progress())

    @property
    def _time_for_cost(self) -> bool:
        used = self._seconds / self._effort.time_limit
        if self._effort.objective:
            return used > 0.5 or not self._alive - self._idle
        if self._effort.adaptive and self._problem.distance > 3:
            return used > 0.5 and self._effort.minimize is None and self._effort.length is None
        return self._effort.lightens and used > 1 - _LIGHTENING_SHARE

    def _hear(self, worker: int, message: Any) -> None:
        if isinstance(message, Idle):
            if message.heard == self._told[worker]:
                self._idle.add(worker)
        elif not isinstance(message, Failure):
            self._announce(worker, *message)
        elif worker in self._alive:
            self._lose(worker, message)

    def _lose(self, worker: int, failure: Failure) -> None:
        self._deaths[worker] += 1
        again = failure.kind == "death" and self._deaths[worker] <= RESTARTS
        then = ", and was started again" if again else ""
        self._warnings.append(f"worker {worker} died: {failure.message}{then}")
        if failure.kind == "refusal":
            self.refusal = failure.message
        if not again:
            self._alive.remove(worker)
            return
        assert isinstance(self._pool, Pool)  # A worker in this process cannot die alone.
        self._pool.restart(worker)
        self._told[worker] = 0
        self._idle.discard(worker)
        for sector, state in enumerate(self._states):
            for finding in state.findings():
                self._tell(worker, sector, finding)

    def _announce(self, finder: int | None, sector: int, finding: Finding) -> None:
        state = self._states[sector]
        state.learn(finding)
        if state.contradictory:
            raise RuntimeError(f"a bound contradicts a checked sequence: {state}")
        for worker in self._alive - {finder}:
            self._tell(worker, sector, finding)

    def _tell(self, worker: int, sector: int, finding: Finding) -> None:
        self._pool.send(worker, (sector, finding))
        self._told[worker] += 1
        self._idle.discard(worker)

    @property
    def _lower(self) -> int:
        return sum(state.lower for state in self._states)

    @property
    def _bound(self) -> int | None:
        return None if any(state.impossible for state in self._states) else self._lower

    @property
    def _length(self) -> int | None:
        found = [state.best.length for state in self._states if state.best]
        return sum(found) if len(found) == len(self._states) else None

    @property
    def _status(self) -> Status:
        asked, length = self._effort.length, self._length
        too_long = length is not None and asked is not None and length > asked
        return status_of(None if too_long else length, self._bound, asked)

    @property
    def _settled(self) -> bool:
        return all(state.settled for state in self._states)

    @property
    def _finished(self) -> bool:
        spare = max(_LEAST_LIGHTENING_SECONDS, _LIGHTENING_SHARE * self._last_busy)
        lightening = self._effort.lightens and self._seconds < self._last_busy + spare
        satisfied = self._effort.length is not None and not self._effort.objective
        return (
            self._status == "infeasible"
            or (self._status == "unknown" and bool(self.refusal))
            or (self._status != "unknown" and satisfied)
            or (self._settled and not lightening)
        )

    def _progress(self) -> Progress:
        costs = [state.best.cost for state in self._states if state.best]
        shown = self._effort.objective and not self._effort.adaptive
        cost = sum(costs) if shown and costs else None
        summary = (self._length, sum(costs) if self._effort.adaptive else cost, self._lower)
        news = summary != self._reported and self._status in ("optimal", "feasible")
        self._reported = summary
        improved = self.result() if news else None
        busy = bool(compiling.since)
        return Progress(self._length, self._lower, self._seconds, cost, busy, improved)

    def _objective_bound(self) -> int | None:
        bounds = [state.cost_bound for state in self._states]
        if len(bounds) == 1:
            return bounds[0] or None
        # With rows to spare, one sector could lend them to the other, and the bounds lapse.
        if self._status != "optimal" or self._effort.length not in (None, self._length):
            return None
        return (sum(bounds) if self._effort.objective == "weight" else max(bounds)) or None

    def result(self) -> Result:
        """The best so far, sealed."""
        effort, status = self._effort, self._status
        found = [s.best for s in self._states if s.best and status in ("optimal", "feasible")]
        tried = "tree search" if effort.adaptive else effort.engine
        result = Result(
            problem=self._problem,
            status=status,
            rows=tuple(row for part in found for row in part.rows),
            lower_bound=self._bound,
            adaptive=effort.adaptive,
            trees=tuple(part.tree for part in found if part.tree is not None),
            evidence=tuple(state.evidence for state in self._states if state.evidence),
            engine="+".join(dict.fromkeys(part.engine for part in found)) or tried,
            seed=effort.seed,
            seconds=round(self._seconds, 3),
            asked_length=effort.length,
            objective=effort.objective,
            objective_bound=self._objective_bound() if found else None,
            warnings=tuple(self._warnings),
        )
        return sealed(result)
