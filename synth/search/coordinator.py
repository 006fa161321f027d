"""The parent's side of any search: it hears the workers, starts them again, and keeps the time."""

import time
from collections import Counter
from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import partial
from typing import Any

from synth.errors import InputError
from synth.kernels import compiling
from synth.model.progress import Interrupted, Progress, SolverError
from synth.model.result import Result, result_for
from synth.model.seals import sealed
from synth.search.engine import Role
from synth.search.pool import RESTARTS, InProcess, Pool
from synth.search.standing import Standing
from synth.search.worker import Failure, Idle

_TICK = 0.1


class _Finished(Exception):
    """Ends a search, also from inside the loops of a worker in this process."""


class Coordinator:
    def __init__(self, standing: Standing, progress: Callable[[Progress], None] | None) -> None:
        self._standing, self._progress = standing, progress
        self._started = self._last_look = time.monotonic()
        self._alive = set(range(standing.means.workers or 1))
        self._told = dict.fromkeys(self._alive, 0)
        self._idle: set[int] = set()
        self._deaths: Counter[int] = Counter()
        self._warnings: list[str] = []
        self._reported: object = None
        self._refusal = ""

    def solve(self, in_process: bool) -> Result:
        """Raises Interrupted on Ctrl-C, and SolverError if the workers die with no answer."""
        standing = self._standing
        roles = (Role(standing.task, standing.means, worker) for worker in sorted(self._alive))
        starts = [partial(standing.worker, role) for role in roles]
        try:
            with (
                suppress(_Finished),
                nullcontext(InProcess(starts[0](self._during_a_turn)))
                if in_process
                else Pool(starts, len(starts)) as self._pool,
            ):
                self._listen()
        except KeyboardInterrupt:
            raise Interrupted(self._result()) from None
        result = self._result()
        if result.status == "unknown" and self._refusal:
            raise InputError(self._refusal)
        all_stopped = not self._alive - self._idle
        if result.status == "unknown" and all_stopped and self._deaths.keys() - self._alive:
            raise SolverError(result)
        return result

    @property
    def _seconds(self) -> float:
        return time.monotonic() - self._started

    def _listen(self) -> None:
        limit = self._standing.means.time_limit
        while self._alive - self._idle:
            if message := self._pool.receive(min(_TICK, limit - self._seconds)):
                self._hear(*message)
            for order in self._standing.orders(self._seconds, not self._alive - self._idle):
                self._announce(None, order)
            self._look()

    def _during_a_turn(self) -> None:
        if time.monotonic() > self._last_look + _TICK:
            self._look()

    def _look(self) -> None:
        """Report, and raise _Finished if the search is to end."""
        standing, status, self._last_look = self._standing, self._standing.status, time.monotonic()
        if self._progress:
            progress, summary = standing.progress(self._seconds)
            is_news = summary != self._reported and status in ("optimal", "feasible")
            improved, self._reported = self._result() if is_news else None, summary
            self._progress(replace(progress, compiling=bool(compiling.since), improved=improved))
        if (
            self._seconds >= standing.means.time_limit
            or status == "infeasible"
            or (status == "unknown" and self._refusal)
            or standing.is_done(self._seconds)
        ):
            raise _Finished

    def _hear(self, worker: int, message: Any) -> None:
        if isinstance(message, Idle):
            if message.heard == self._told[worker]:
                self._idle.add(worker)
        elif not isinstance(message, Failure):
            self._announce(worker, message)
        elif worker in self._alive:
            self._lose(worker, message)

    def _lose(self, worker: int, failure: Failure) -> None:
        self._deaths[worker] += 1
        again = failure.kind == "death" and self._deaths[worker] <= RESTARTS
        then = ", and was started again" if again else ""
        self._warnings.append(f"worker {worker} died: {failure.message}{then}")
        if failure.kind == "refusal":
            self._refusal = failure.message
        if not again:
            self._alive.remove(worker)
            return
        assert isinstance(self._pool, Pool)  # A worker in this process cannot die alone.
        self._pool.restart(worker)
        self._told[worker] = 0
        self._idle.discard(worker)
        for finding in self._standing.findings():
            self._tell(worker, finding)

    def _announce(self, finder: int | None, finding: Any) -> None:
        self._standing.learn(finding)
        if self._standing.workers_share:
            for worker in self._alive - {finder}:
                self._tell(worker, finding)

    def _tell(self, worker: int, finding: Any) -> None:
        self._pool.send(worker, finding)
        self._told[worker] += 1
        self._idle.discard(worker)

    def _result(self) -> Result:
        """The best so far, sealed."""
        standing = self._standing
        result = standing.with_findings(result_for(standing.task, standing.status, standing.bound))
        seconds, warnings = round(self._seconds, 3), (*result.warnings, *self._warnings)
        return sealed(replace(result, seed=standing.means.seed, seconds=seconds, warnings=warnings))
