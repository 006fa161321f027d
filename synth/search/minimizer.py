"""Works down by search and up by proof, until the two meet or time runs out."""

import time
from collections.abc import Callable
from typing import Any

from synth.check.size import require_fit
from synth.engines.standing import Finding, Polish
from synth.errors import InputError
from synth.machine import available_cores
from synth.model.problem import Problem
from synth.model.progress import Interrupted, Progress
from synth.model.result import EngineName, Result, Status
from synth.model.schedule import Objective
from synth.model.sector import split
from synth.read.request import MOST_WORKERS, EffortFlags, require_effort
from synth.search.lanes import Assignment, new_standings
from synth.search.pool import Pool
from synth.search.worker import Failure, Idle

_TICK = 0.1


def solve(
    problem: Problem,
    *,
    length: int | None = None,
    minimize: Objective | None = None,
    adaptive: bool = False,
    engine: EngineName = "auto",
    plain: bool = False,
    time_limit: float = 60.0,
    workers: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Find the shortest sequence, or any of at most `length` rows. The checker has passed it.

    `minimize` adds a second objective, which gets the time that length does not need, and at
    least half. With `adaptive` the answer is a decision tree, and the length its worst case.
    `progress` is called several times a second.
    """
    require_effort(
        EffortFlags(length, minimize, adaptive, engine, plain, time_limit, workers, seed)
    )
    if adaptive:
        from synth.search.adaptive import solve_adaptive

        if minimize or engine != "auto":
            raise InputError("--adaptive has a search of its own: drop --engine and --minimize")
        return solve_adaptive(problem, length, plain, time_limit, seed, progress)
    for sector in split(problem):
        # Even a sparse sequence touches each qubit about `distance` times.
        require_fit(sector, sector.n * len(sector.letters) * problem.distance)
    count = workers or min(available_cores(), MOST_WORKERS)
    assignments = [
        Assignment(problem, engine, index, count, seed, plain, length, minimize)
        for index in range(count)
    ]
    board = _Board(assignments[0])
    try:
        with Pool(assignments) as pool:
            board.run(pool, time_limit, progress)
    except KeyboardInterrupt:
        raise Interrupted(board.result()) from None
    result = board.result()
    if result.status == "unknown" and board.refusal:
        raise InputError(board.refusal)
    return result


class _Board:
    """Collects what the workers find, and passes it on to the others."""

    def __init__(self, assignment: Assignment) -> None:
        self._task = assignment
        self._standings = new_standings(assignment.problem, assignment.length, assignment.objective)
        self._started = time.monotonic()
        self.alive = set(range(assignment.workers))
        self._told = dict.fromkeys(self.alive, 0)
        self._idle: set[int] = set()
        self._warnings: list[str] = []
        self.refusal = ""
        self._reported: tuple[int | None, int | None] = (None, None)

    @property
    def _seconds(self) -> float:
        return time.monotonic() - self._started

    def run(self, pool: Pool, limit: float, progress: Callable[[Progress], None] | None) -> None:
        while self.alive - self._idle and not self._finished and self._seconds < limit:
            if message := pool.receive(min(_TICK, limit - self._seconds)):
                self._hear(pool, *message)
            late = self._seconds > limit / 2 or not self.alive - self._idle
            if self._task.objective and late and not self._standings[0].told_to_polish:
                for sector in range(len(self._standings)):
                    self._announce(pool, None, sector, Polish())
            if progress:
                progress(self._progress())

    def _hear(self, pool: Pool, worker: int, message: Any) -> None:
        if isinstance(message, Idle):
            if message.heard == self._told[worker]:
                self._idle.add(worker)
        elif not isinstance(message, Failure):
            self._announce(pool, worker, *message)
        elif worker in self.alive:
            self.alive.remove(worker)
            self._warnings.append(f"worker {worker} died: {message.message}")
            self.refusal = message.message if message.refusal else self.refusal

    def _announce(self, pool: Pool, finder: int | None, sector: int, finding: Finding) -> None:
        standing = self._standings[sector]
        standing.learn(finding)
        if standing.best and (standing.impossible or standing.lower > len(standing.best.rows)):
            raise RuntimeError(f"a bound contradicts a checked sequence: {standing.evidence}")
        for worker in self.alive - {finder}:
            pool.send(worker, (sector, finding))
            self._told[worker] += 1
            self._idle.discard(worker)

    @property
    def _lower(self) -> int:
        return sum(standing.lower for standing in self._standings)

    @property
    def _length(self) -> int | None:
        found = [len(standing.best.rows) for standing in self._standings if standing.best]
        return sum(found) if len(found) == len(self._standings) else None

    @property
    def _status(self) -> Status:
        asked, length = self._task.length, self._length
        if any(s.impossible for s in self._standings) or (
            asked is not None and self._lower > asked
        ):
            return "infeasible"
        if length is None or (asked is not None and length > asked):
            return "unknown"
        return "optimal" if length == self._lower else "feasible"

    @property
    def _finished(self) -> bool:
        satisfied = self._task.length is not None and not self._task.objective
        return (
            self._status == "infeasible"
            or (self._status == "unknown" and bool(self.refusal))
            or (self._status != "unknown" and satisfied)
            or all(standing.settled for standing in self._standings)
        )

    def _progress(self) -> Progress:
        costs = [standing.best.cost for standing in self._standings if standing.best]
        searching = self._task.engine in ("auto", "search")
        compiling = searching and self._seconds > 4 and not self._standings[0].search_ready
        cost = sum(costs) if self._task.objective and costs else None
        state = (self._length, cost)
        news = state != self._reported and self._status in ("optimal", "feasible")
        self._reported = state
        improved = self.result() if news else None
        return Progress(self._length, self._lower, self._seconds, cost, compiling, improved)

    def _objective_bound(self) -> int | None:
        bounds = [standing.cost_bound for standing in self._standings]
        if len(bounds) == 1:
            return bounds[0] or None
        # With rows to spare, one sector could lend them to the other, and the bounds lapse.
        if self._status != "optimal" or self._task.length not in (None, self._length):
            return None
        return (sum(bounds) if self._task.objective == "weight" else max(bounds)) or None

    def result(self) -> Result:
        task, status = self._task, self._status
        found = [s.best for s in self._standings if s.best and status in ("optimal", "feasible")]
        impossible = any(standing.impossible for standing in self._standings)
        return Result(
            problem=task.problem,
            status=status,
            rows=tuple(row for part in found for row in part.rows),
            lower_bound=None if impossible else self._lower,
            evidence=tuple(standing.evidence for standing in self._standings if standing.evidence),
            engine="+".join(dict.fromkeys(part.engine for part in found)) or task.engine,
            seed=task.seed,
            seconds=round(self._seconds, 3),
            asked_length=task.length,
            objective=task.objective,
            objective_bound=self._objective_bound() if found else None,
            warnings=tuple(self._warnings),
        )
