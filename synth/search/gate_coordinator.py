"""The parent's side of a search over gates. Each worker searches alone, and the best one wins."""

import math
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from synth.errors import InputError
from synth.kernels import compiling
from synth.model.effort import Effort
from synth.model.problem import Problem
from synth.model.program import FoundProgram
from synth.model.progress import Interrupted, Progress, SolverError
from synth.model.result import Evidence, Result, at_least, status_of
from synth.model.seals import sealed
from synth.search.pool import RESTARTS, Pool
from synth.search.worker import Failure, Idle

_TICK = 0.1
_SECONDS_AFTER_A_PROOF = 5.0  # of the least quiet gates, for the rest of the tree


def _findings(
    problem: Problem, effort: Effort, index: int, tick: Callable[[], None] = lambda: None
) -> Iterator[FoundProgram | Evidence]:
    from synth.search.gates.search import GateSearch  # loads numba

    return GateSearch(problem, effort, index, tick).findings()


class _Finished(Exception):
    """Ends a search in this process from inside its loops."""


class GateCoordinator:
    def __init__(
        self, problem: Problem, effort: Effort, progress: Callable[[Progress], None] | None
    ) -> None:
        """The effort has its workers and its ancillas."""
        self._problem, self._effort, self._progress = problem, effort, progress
        self._started = self._last_report = time.monotonic()
        self._best: FoundProgram | None = None
        self._evidence: Evidence | None = None
        self._warnings: list[str] = []
        self._improved = False
        self._proven_at = math.inf

    def solve(self, in_process: bool) -> Result:
        """Raises Interrupted on Ctrl-C, and SolverError if the workers die with no answer."""
        try:
            (self._run_here if in_process else self._run_workers)()
        except _Finished:
            pass
        except KeyboardInterrupt:
            raise Interrupted(self._result()) from None
        return self._result()

    def _run_here(self) -> None:
        for finding in _findings(self._problem, self._effort, 0, self._tick):
            self._learn(finding)
            self._tick()

    def _run_workers(self) -> None:
        working, deaths = set(range(self._effort.workers or 1)), Counter[int]()
        tasks = [
            partial(_findings, self._problem, self._effort, index) for index in sorted(working)
        ]
        with Pool(tasks, len(tasks)) as pool:
            while working:
                self._tick()
                received = pool.receive(_TICK)
                if received is None or received[0] not in working:
                    continue
                worker, message = received
                if isinstance(message, Idle):
                    working.remove(worker)
                elif not isinstance(message, Failure):
                    self._learn(message)
                elif message.kind == "refusal" and not self._best:
                    raise InputError(message.message)
                else:
                    deaths[worker] += 1
                    self._warnings.append(f"worker {worker} died: {message.message}")
                    if message.kind == "death" and deaths[worker] <= RESTARTS:
                        pool.restart(worker)
                    else:
                        working.remove(worker)
        if deaths and self._result().status == "unknown":
            raise SolverError(self._result())

    def _learn(self, finding: FoundProgram | Evidence) -> None:
        if isinstance(finding, Evidence):
            if not self._evidence or at_least(finding.bound, self._evidence.bound):
                self._evidence = finding
        elif finding.beats(self._best, self._effort):
            self._best, self._improved = finding, True
        if self._best and not at_least(self._best.costs.quiet_gates, self._bound):
            raise RuntimeError(f"a bound contradicts a checked program: {self._evidence}")

    @property
    def _bound(self) -> int | None:
        return self._evidence.bound if self._evidence else 0

    @property
    def _length(self) -> int | None:
        """The quiet gates of the best program, if they are few enough."""
        if self._best is None:
            return None
        gates, asked = self._best.costs.quiet_gates, self._effort.length
        return gates if asked is None or gates <= asked else None

    def _tick(self) -> None:
        """Reports, and raises _Finished when the search is to end."""
        now, effort = time.monotonic(), self._effort
        if not self._improved and now < self._last_report + _TICK and self._bound is not None:
            return
        self._last_report, status = now, status_of(self._length, self._bound, effort.length)
        if self._progress:
            improved = self._result() if self._improved and self._length is not None else None
            news = Progress(self._length, self._bound or 0, now - self._started, improved=improved)
            rate = self._best.rate if self._best else None
            self._progress(replace(news, compiling=bool(compiling.since), best_rate=rate))
        self._improved = False
        if status == "optimal" and effort.minimize == "gates":
            self._proven_at = min(self._proven_at, now)
        any_will_do = effort.minimize == "none" or (
            effort.length is not None and not effort.minimize
        )
        if (
            now > self._started + effort.time_limit
            or status == "infeasible"
            or now > self._proven_at + min(_SECONDS_AFTER_A_PROOF, effort.time_limit / 10)
            or (status != "unknown" and any_will_do)
        ):
            raise _Finished

    def _result(self) -> Result:
        effort, best = self._effort, self._best if self._length is not None else None
        result = Result(
            problem=self._problem,
            status=status_of(self._length, self._bound, effort.length),
            rows=(),
            lower_bound=self._bound,
            adaptive=effort.adaptive,
            gates=True,
            ancillas=effort.ancillas,
            program=best and best.program,
            gate_costs=best and best.costs,
            noise_model=effort.noise_model,
            rate=best and best.rate,
            discards=best and best.discards,
            evidence=(self._evidence,) if self._evidence else (),
            engine="gate search",
            seed=effort.seed,
            seconds=round(time.monotonic() - self._started, 3),
            asked_length=effort.length,
            objective="gates" if effort.minimize == "gates" else "rate",
            warnings=tuple(self._warnings),
        )
        return sealed(result)
