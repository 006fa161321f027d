"""Works down by search and up by proof, until the two meet or time runs out."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from synth import machine
from synth.errors import InputError
from synth.model.effort import Effort, EngineName, Means, Minimize, task_and_means
from synth.model.noise_model import NoiseModel
from synth.model.problem import Problem, require_problem
from synth.model.progress import Progress
from synth.model.result import Result
from synth.model.task import KindName, Task
from synth.read.files import PathLike
from synth.read.noise_file import load_noise_model
from synth.search.coordinator import Coordinator
from synth.search.gates.standing import GateStanding
from synth.search.rounds.standing import RoundStanding
from synth.search.row_standing import SequenceStanding, TreeStanding
from synth.search.standing import Standing

SEARCHES: dict[KindName, type[Standing]] = {
    "sequence": SequenceStanding,
    "tree": TreeStanding,
    "program": GateStanding,
    "round": RoundStanding,
}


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
    return search_for(*task_and_means(problem, effort), progress, in_process)


def search_for(
    task: Task, means: Means, progress: Callable[[Progress], None] | None, in_process: bool
) -> Result:
    if in_process and means.workers not in (None, 1):
        raise InputError("in_process runs one worker: drop workers")
    means = means._replace(workers=1) if in_process else means
    standing = SEARCHES[task.kind](task, means)
    with machine.limited_to(means.workers):
        return Coordinator(standing, progress).solve(in_process)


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
