"""The entry point of the search for a round."""

from collections.abc import Callable

from synth.errors import require_whole
from synth.model.effort import Effort, EngineName, task_and_means
from synth.model.problem import Problem, require_problem
from synth.model.progress import Progress
from synth.model.result import Result
from synth.model.task import Task
from synth.search.minimizer import search_for


def schedule(
    problem: Problem,
    *,
    period: int | None = None,
    ancillas: int | None = None,
    insist: bool = False,
    engine: EngineName = "auto",
    plain: bool = False,
    time_limit: float = 60.0,
    workers: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    in_process: bool = False,
) -> Result:
    """Find a round to repeat, with the greatest circuit distance and then the least period.

    If it falls short of the distance of `problem`, the result is for the distance that it reached,
    and has a warning. With `insist`, such a round is no answer. With `period`, any round within so
    many layers will do. `ancillas` beyond one for each check may serve as flags, and fewer are
    reused. The other arguments are as for `solve`.

    >>> from synth import load_code
    >>> result = schedule(Problem(load_code("steane")), in_process=True)
    >>> result.status, result.circuit_distance, result.period
    ('optimal', 3, 6)
    """
    require_problem(problem)
    effort = Effort(engine=engine, plain=plain, time_limit=time_limit, workers=workers, seed=seed)
    task = Task(
        problem,
        "round",
        "circuit distance",
        length=require_whole("period", period, 1),
        ancillas=require_whole("ancillas", ancillas, 1),
        insists=bool(insist),
    )
    return search_for(task, task_and_means(problem, effort)[1], progress, in_process)
