"""Minimizes the worst case of an adaptive procedure."""

import time
from collections.abc import Callable
from dataclasses import replace

from synth.algebra.pauli import Pauli
from synth.bounds.arguments import counting_bound
from synth.check.tree import Tree, require_adaptive, walk
from synth.constructions import adaptive
from synth.constructions.structure import NotApplicableError
from synth.engines.tree_search import TreeSearch
from synth.errors import InputError
from synth.model.problem import Problem
from synth.model.progress import Interrupted, Progress
from synth.model.result import Evidence, Result, Status, depth
from synth.model.sector import Sector, split
from synth.search.tree_result import adaptive_result


class _OutOfTime(Exception):
    pass


def solve_adaptive(
    problem: Problem,
    length: int | None,
    plain: bool,
    time_limit: float,
    seed: int,
    progress: Callable[[Progress], None] | None,
) -> Result:
    require_adaptive(problem)
    if problem.distance != 3:
        raise InputError("--adaptive searches for one-fault trees: add --distance 3")
    run = _Run(problem, length, time_limit, seed, progress)
    try:
        run.minimize(plain)
    except _OutOfTime:
        pass
    except KeyboardInterrupt:
        raise Interrupted(run.result()) from None
    return run.result()


class _Run:
    def __init__(
        self,
        problem: Problem,
        length: int | None,
        limit: float,
        seed: int,
        progress: Callable[[Progress], None] | None,
    ) -> None:
        self._problem, self._asked, self._limit, self._seed = problem, length, limit, seed
        self._progress, self._started, self._shown = progress, time.monotonic(), 0.0
        self._sectors = split(problem)
        self._trees: list[Tree | None] = [None] * len(self._sectors)
        self._evidence = [counting_bound(sector) for sector in self._sectors]
        self._engine = "construction"

    @property
    def _length(self) -> int | None:
        found = [tree for tree in self._trees if tree is not None]
        return sum(map(depth, found)) if len(found) == len(self._trees) else None

    @property
    def _lower(self) -> int:
        return sum(evidence.bound or 0 for evidence in self._evidence)

    def _tick(self) -> None:
        seconds = time.monotonic() - self._started
        if seconds > self._limit:
            raise _OutOfTime
        if self._progress and seconds > self._shown + 0.1:
            self._shown = seconds
            self._progress(Progress(self._length, self._lower, seconds))

    def _start(self, sector: Sector) -> Tree | None:
        try:
            procedure = (adaptive.css if len(sector.letters) == 1 else adaptive.stabilizer)(sector)
        except NotApplicableError:
            return None

        def timed(history: str) -> Pauli | None:
            self._tick()
            return procedure(history)

        done = walk(sector, timed)
        return None if done.counterexample else done.tree

    def minimize(self, plain: bool) -> None:
        if not plain:
            self._trees = [self._start(sector) for sector in self._sectors]
        for index, sector in enumerate(self._sectors):
            search = TreeSearch(sector, self._seed, plain, self._tick)
            while not self._decided():
                tree = self._trees[index]
                # Twice the generators always suffice, if the rows allowed suffice at all.
                goal = 2 * len(sector.stabilizers) if tree is None else depth(tree) - 1
                if goal < (self._evidence[index].bound or 0) and tree is not None:
                    break
                if (better := search.tree(goal)) is not None:
                    self._trees[index], self._engine = better, "tree search"
                    continue
                if search.complete:
                    reason = f"an exhaustive search found no tree of depth {goal}"
                    bound = None if tree is None else goal + 1
                    self._evidence[index] = Evidence(sector.letters, bound, "tree-search", reason)
                break

    def _decided(self) -> bool:
        if self._asked is None:
            return False
        return self._lower > self._asked or (
            self._length is not None and self._length <= self._asked
        )

    def result(self) -> Result:
        impossible = any(evidence.bound is None for evidence in self._evidence)
        length, asked = self._length, self._asked
        if length is not None and (asked is None or length <= asked):
            trees = [tree for tree in self._trees if tree is not None]
            result = adaptive_result(self._problem, trees, self._evidence, self._engine)
        else:
            refuted = impossible or (asked is not None and self._lower > asked)
            status: Status = "infeasible" if refuted else "unknown"
            result = Result(
                problem=self._problem,
                status=status,
                rows=(),
                adaptive=True,
                lower_bound=None if impossible else self._lower,
                evidence=tuple(self._evidence),
                engine="tree search",
            )
        seconds = round(time.monotonic() - self._started, 3)
        return replace(result, seed=self._seed, seconds=seconds, asked_length=asked)
