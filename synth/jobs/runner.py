"""Runs the jobs of a file, and saves each result as it is found."""

from collections.abc import Callable
from pathlib import Path

from synth import machine
from synth.jobs.cubes import decide_here
from synth.jobs.job_file import load_jobs
from synth.jobs.tasks import JobTask, Outcome, pending_tasks
from synth.model import seals
from synth.model.progress import Interrupted, Progress, SolverError
from synth.output_files import make_folder
from synth.read.files import PathLike


def run_jobs(
    jobs: PathLike,
    folder: PathLike,
    *,
    again: bool = False,
    scheduler: str | None = None,
    progress: Callable[[str, Progress], None] = lambda *_: None,
    report: Callable[[Outcome], None] = lambda _: None,
) -> list[Outcome]:
    """Run a job file here, or on the Dask cluster at `scheduler`. A second run resumes.

    With `again`, finished jobs are searched anew, and the better result stays. `progress` gets a
    job's name and how it stands, and `report` gets each outcome as it comes.

    >>> _ = Path("jobs.toml").write_text('[[job]]\\ncode = "steane"\\nmethod = "hamming"')
    >>> [(outcome.name, outcome.result.length) for outcome in run_jobs("jobs.toml", "out")]
    [('steane', 8)]
    """
    loaded, folder, outcomes = load_jobs(jobs), Path(folder), list[Outcome]()
    make_folder(folder)

    def finish(outcome: Outcome) -> None:
        outcomes.append(outcome)
        report(outcome)

    tasks = pending_tasks(loaded, folder, again, finish)
    if scheduler:
        from synth.jobs.cluster import run_on_cluster

        run_on_cluster(tasks, folder, scheduler, progress, finish)
        return outcomes
    for task in tasks:
        try:
            with machine.limited_to(task.job.effort.workers):
                outcome = _run(task, folder, progress)
        except Exception as error:  # one failed job must not stop the others
            outcome = task.failure(error)
        finish(outcome)
    return outcomes


def _run(task: JobTask, folder: Path, progress: Callable[[str, Progress], None]) -> Outcome:
    def report(now: Progress) -> None:
        if now.improved:
            task.keep(folder, task.labelled(now.improved))
        progress(task.name, now)

    if ledger := task.ledger(folder):
        decided = decide_here(
            ledger, task.job.effort, lambda news, now: progress(f"{task.name}, {news}", now)
        )
        return task.finish(folder, task.labelled(decided))
    try:
        for seed in task.seeds:
            result = task.attempt(seed, report)
            best = task.keep(folder, result)
            settled = task.is_best_possible(best) or best.status == "infeasible"
            if settled and all(seals.bound_name(each) in best.seals for each in best.evidence):
                break
    except (Interrupted, SolverError) as stop:
        task.keep(folder, task.labelled(stop.result))
        raise
    return task.finish(folder, result)
