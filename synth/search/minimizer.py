"""Works down by search and up by proof, until the two meet or time runs out."""

from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

from synth import machine
from synth.check.sequences import size
from synth.check.sequences.sector_checker import SectorChecker
from synth.check.trees.verdict import require_adaptive
from synth.errors import InputError
from synth.model.effort import MOST_WORKERS, Effort, EngineName, Minimize
from synth.model.noise_model import NoiseModel
from synth.model.problem import Problem, require_problem
from synth.model.progress import Interrupted, Progress, SolverError
from synth.model.result import Result
from synth.model.sector import split, tree_sector
from synth.read.files import PathLike
from synth.read.noise_file import load_noise_model
from synth.search.coordinator import Coordinator
from synth.search.gate_coordinator import GateCoordinator
from synth.search.gates.limits import default_ancillas, require_searchable, worker_bytes
from synth.search.pool import InProcess, Pool
from synth.search.portfolio import Assignment
from synth.search.sequences.cuts import require_cut
from synth.search.trees.grown_trees import require_small_tree

_IDLE_WORKER_BYTES = 2e8  # the interpreter, numba and a solver


def solve(
    problem: Problem,
    effort: Effort | None = None,
    *,
    length: int | None = None,
    minimize: Minimize | None = None,
    adaptive: bool = False,
    gates: bool = False,
    ancillas: int | None = None,
    noise_model: NoiseModel | PathLike | None = None,
    engine: EngineName = "auto",
    plain: bool = False,
    time_limit: float = 60.0,
    workers: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    in_process: bool = False,
) -> Result:
    """Find the shortest sequence, or with `gates` the best circuit. The checker has passed it.

    Give an `Effort`, or its fields as keywords. `progress` is called several times a second.
    The search starts worker processes of its own, so a script needs no `__main__` guard. With
    `in_process` one worker runs in this process instead, which suits a profiler or many small
    problems. The time limit and Ctrl-C then wait for the end of an engine's turn.

    >>> from synth import load_code
    >>> result = solve(Problem(load_code("steane"), errors="x"), time_limit=30)
    >>> result.status, result.length
    ('optimal', 5)
    """
    require_problem(problem)
    by_keyword = Effort(
        length=length,
        minimize=minimize,
        adaptive=adaptive,
        gates=gates,
        ancillas=ancillas,
        noise_model=None if noise_model is None else load_noise_model(noise_model),
        engine=engine,
        plain=plain,
        time_limit=time_limit,
        workers=workers,
        seed=seed,
    )
    if effort is not None and (not isinstance(effort, Effort) or by_keyword != Effort()):
        raise InputError("solve takes either an Effort, or its fields as keywords")
    effort = effort or by_keyword
    cores = 1 if in_process else effort.workers
    effort = _with_workers(problem, effort, in_process)
    if effort.gates:
        with machine.limited_to(cores):
            return GateCoordinator(problem, effort, progress).solve(in_process)
    tasks = [Assignment(problem, effort, index) for index in range(effort.workers or 1)]
    coordinator = Coordinator(problem, effort)
    try:
        with (
            machine.limited_to(cores),
            nullcontext(InProcess(tasks[0])) if in_process else Pool(tasks, len(tasks)) as pool,
        ):
            coordinator.run(pool, progress)
    except KeyboardInterrupt:
        raise Interrupted(coordinator.result()) from None
    result = coordinator.result()
    if result.status == "unknown" and coordinator.refusal:
        raise InputError(coordinator.refusal)
    if result.status == "unknown" and coordinator.broke_down:
        raise SolverError(result)
    return result


def tradeoff(problem: Problem, effort: Effort | None = None, **keywords: Any) -> Iterator[Result]:
    """Solve under ever lower weight limits, until nothing is found.

    Each limit is one below the heaviest row of the sequence before, so no weight is skipped. The
    arguments are those of `solve`.

    >>> from synth import load_code
    >>> results = tradeoff(Problem(load_code("steane"), errors="x"), in_process=True)
    >>> [(result.problem.max_weight, result.status) for result in results]
    [(None, 'optimal'), (3, 'infeasible')]
    """
    while True:
        result = solve(problem, effort, **keywords)
        yield result
        if not result.found or result.heaviest_row <= 1:
            return
        problem = replace(problem, max_weight=result.heaviest_row - 1)


def _with_workers(problem: Problem, effort: Effort, in_process: bool) -> Effort:
    """The effort with its number of workers, if it suits the problem and the machine."""
    if in_process and effort.workers not in (None, 1):
        raise InputError("in_process runs one worker: drop workers")
    if effort.gates:
        require_searchable(problem)
        room = min(machine.usable_memory(), machine.MOST_MEMORY) / worker_bytes(problem)
        most = 1 if in_process else max(int(min(machine.available_cores(), room)), 1)
        ancillas = effort.ancillas or default_ancillas(problem)
        return replace(effort, workers=effort.workers or most, ancillas=ancillas)
    if effort.adaptive:
        require_adaptive(problem)
        if effort.engine != "auto":
            raise InputError("--adaptive has a search of its own: drop --engine")
        if problem.distance > 3 or problem.measure or effort.objective:
            require_small_tree(tree_sector(problem))
    workers = 1 if in_process else effort.workers or default_workers(problem)
    for sector in split(problem):
        if effort.engine == "cut":
            require_cut(sector)
        # Even a sparse sequence touches each qubit about `distance` times.
        size.require_fit(sector, sector.n * len(sector.letters) * problem.distance, workers=workers)
        if sector.t > 1 and not size.surely_quick(sector):
            SectorChecker(sector).require_checkable(sector.basis * (sector.t + 1))
    return replace(effort, workers=workers)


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
