"""How a search for a sequence or a tree of rows stands, sector by sector."""

from dataclasses import replace

from synth import machine
from synth.check.sequences import size
from synth.check.sequences.sector_checker import SectorChecker
from synth.check.trees.verdict import require_adaptive
from synth.errors import InputError
from synth.kernels import compiling
from synth.model.effort import MOST_WORKERS, Means
from synth.model.problem import Problem
from synth.model.progress import Progress
from synth.model.result import Result
from synth.model.sector import split, tree_sector
from synth.model.task import Task
from synth.search.portfolio import Portfolio, new_states
from synth.search.sector_state import Finding, TurnToCost
from synth.search.sequences.cuts import require_cut
from synth.search.standing import Standing
from synth.search.trees.grown_trees import require_small_tree

_IDLE_WORKER_BYTES = 2e8  # the interpreter, numba and a solver
_LIGHTENING_SHARE = 0.15  # of the time limit, or of the time that settled the length
_LEAST_LIGHTENING_SECONDS = 3.0  # with the time that numba takes to load


class SequenceStanding(Standing):
    """A finding comes with the number of its sector."""

    worker, workers_share = Portfolio, True

    def __init__(self, task: Task, means: Means) -> None:
        problem, workers = task.problem, means.workers or default_workers(task.problem)
        for sector in split(problem):
            if means.engine == "cut":
                require_cut(sector)
            # Even a sparse sequence touches each qubit about `distance` times.
            faults = sector.n * len(sector.letters) * problem.distance
            size.require_fit(sector, faults, workers=workers)
            if sector.t > 1 and not size.surely_quick(sector):
                SectorChecker(sector).require_checkable(sector.basis * (sector.t + 1))
        super().__init__(task, means._replace(workers=workers))
        self._states = new_states(task, means)
        self._last_busy = 0.0  # when the length was last open, or a kernel compiling

    def learn(self, finding: tuple[int, Finding]) -> None:
        state = self._states[finding[0]]
        state.learn(finding[1])
        if state.contradictory:
            raise RuntimeError(f"a bound contradicts a checked sequence: {state}")

    def findings(self) -> list[tuple[int, Finding]]:
        return [(at, each) for at, state in enumerate(self._states) for each in state.findings()]

    def orders(self, seconds: float, all_idle: bool) -> list[tuple[int, Finding]]:
        used = seconds / self.means.time_limit
        is_time = (used > 0.5 or all_idle) if self.task.objective else self._is_time_to_polish(used)
        if self._states[0].turned_to_cost or not is_time:
            return []
        return [(sector, TurnToCost()) for sector in range(len(self._states))]

    def _is_time_to_polish(self, used: float) -> bool:
        return self.means.lightens and used > 1 - _LIGHTENING_SHARE

    @property
    def _lower(self) -> int:
        return sum(state.lower for state in self._states)

    @property
    def bound(self) -> int | None:
        return None if any(state.impossible for state in self._states) else self._lower

    @property
    def length(self) -> int | None:
        found = [state.best.length for state in self._states if state.best]
        return sum(found) if len(found) == len(self._states) else None

    def is_done(self, seconds: float) -> bool:
        settled = all(state.settled for state in self._states)
        if compiling.since or not settled:
            self._last_busy = seconds
        spare = max(_LEAST_LIGHTENING_SECONDS, _LIGHTENING_SHARE * self._last_busy)
        lightening = self.means.lightens and seconds < self._last_busy + spare
        satisfied = self.task.length is not None and not self.task.objective
        return (self.status != "unknown" and satisfied) or (settled and not lightening)

    def progress(self, seconds: float) -> tuple[Progress, object]:
        costs = [state.best.cost for state in self._states if state.best]
        cost = sum(costs) if self.task.objective and costs else None
        return Progress(self.length, self._lower, seconds, cost), (self.length, cost, self._lower)

    def _objective_bound(self) -> int | None:
        bounds = [state.cost_bound for state in self._states]
        if len(bounds) == 1:
            return bounds[0] or None
        # With rows to spare, one sector could lend them to the other, and the bounds lapse.
        if self.status != "optimal" or self.task.length not in (None, self.length):
            return None
        return (sum(bounds) if self.task.objective == "weight" else max(bounds)) or None

    def with_findings(self, result: Result) -> Result:
        found = [state.best for state in self._states if state.best and result.found]
        tried = "tree search" if self.task.may_branch else self.means.engine
        return replace(
            result,
            rows=tuple(row for part in found for row in part.rows),
            trees=tuple(part.tree for part in found if part.tree is not None),
            evidence=tuple(state.evidence for state in self._states if state.evidence),
            engine="+".join(dict.fromkeys(part.engine for part in found)) or tried,
            objective_bound=self._objective_bound() if found else None,
        )


class TreeStanding(SequenceStanding):
    def __init__(self, task: Task, means: Means) -> None:
        require_adaptive(task.problem)
        if means.engine != "auto":
            raise InputError("--adaptive has a search of its own: drop --engine")
        if task.problem.distance > 3 or task.problem.measure or task.objective:
            require_small_tree(tree_sector(task.problem))
        super().__init__(task, means)

    def _is_time_to_polish(self, used: float) -> bool:
        return self.task.problem.distance > 3 and self.means.polishes and used > 0.5

    def progress(self, seconds: float) -> tuple[Progress, object]:
        """The cost of a tree is an estimate in units of its own, so it is not shown."""
        [best] = (state.best for state in self._states)
        summary = (self.length, best and best.cost, self._lower)
        return Progress(self.length, self._lower, seconds), summary


def default_workers(problem: Problem) -> int:
    """One for each core, as far as the memory holds a check of dense rows in each."""
    dense = max(
        size.memory(
            sector, len(sector.single_qubit_errors) * max(len(sector.basis), problem.distance)
        )
        for sector in split(problem)
    )
    each = _IDLE_WORKER_BYTES + min(dense, machine.MOST_MEMORY)
    return max(int(min(machine.available_cores(), machine.usable_memory() / each, MOST_WORKERS)), 1)
