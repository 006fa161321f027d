"""Runs jobs one after another on this machine, and saves each result as it is found."""

import re
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from synth.errors import InputError
from synth.jobs import store
from synth.jobs.cubes import Ledger, decide_here
from synth.jobs.job_file import Job
from synth.model.problem import Problem
from synth.model.progress import Interrupted, Progress
from synth.model.result import Result
from synth.search.construct import construct
from synth.search.minimizer import solve
from synth.search.orbits import OperatorOrbits
from synth.write.command import command_line


@dataclass(frozen=True)
class Task:
    """What gives one result file. A job has one, or one for each orbit."""

    job: Job
    name: str
    problem: Problem
    command: str
    label: dict[str, Any]
    carry: Callable[[Result], int] | None = None  # checks the rest of the orbit, and counts it

    def path(self, folder: Path) -> Path:
        return folder / f"{self.name}.json"

    def labelled(self, result: Result) -> Result:
        effort = replace(self.job.effort, seed=result.seed)
        command = self.command if self.job.method else command_line(effort, start=self.command)
        return replace(result, command=command, job=self.label)

    def portable(self) -> "Task":
        """The part that another machine needs."""
        return replace(self, carry=None)

    def ledger(self, folder: Path) -> Ledger | None:
        if not self.job.cubes or self.job.effort.length is None:
            return None
        return Ledger(self.problem, self.job.effort.length, folder / ".cubes" / f"{self.name}.json")

    @property
    def stamp(self) -> str:
        """Tells a finished task from one that is asked for with another effort."""
        return command_line(self.job.effort, f"seeds={self.job.seeds}", start=self.job.method or "")

    def finished(self, folder: Path) -> Result | None:
        """The stored result, with today's labels, if this effort has been spent on it."""
        old = store.stored(self.path(folder), self.problem)
        if old is None or old.job.get("finished") != self.stamp:
            return None
        if old.job == old.job | self.label:
            return old
        return store.keep(self.path(folder), replace(old, job=old.job | self.label))

    def finish(self, folder: Path, result: Result) -> Result:
        best = store.keep(self.path(folder), result)
        checked = {"checked": self.carry(best)} if self.carry and best.found else {}
        complete = (
            {} if result.warnings and result.status != "optimal" else {"finished": self.stamp}
        )
        return store.keep(self.path(folder), replace(best, job=self.label | checked | complete))


@dataclass(frozen=True)
class Outcome:
    name: str
    result: Result | None
    error: str = ""
    resumed: bool = False


def tasks_of(job: Job) -> list[Task]:
    label: dict[str, Any] = {
        "name": job.name,
        "table": job.table,
        "paper": job.paper,
        "note": job.note,
    }
    if not job.orbits:
        words = ("construct", job.method, job.code) if job.method else ("solve", job.code)
        problem = job.flags.problem(job.code, job.folder)
        return [Task(job, job.name, problem, command_line(*words, job.flags), label)]
    base = replace(job.flags, no_correction=False).problem(job.code, job.folder)
    family = OperatorOrbits.of(base, job.orbits, job.count, not job.flags.no_correction)
    tasks = []
    for orbit in family.orbits:
        operators = family.name(orbit.representative)
        name = f"{job.name}-{re.sub('[*]', '', '_'.join(operators))}"
        command = command_line("solve", job.code, replace(job.flags, logical=operators))
        weights = family.classes.weights
        weight = (
            f", weight {weights[orbit.representative[0]]}" if weights and job.count == 1 else ""
        )
        note = "; ".join(filter(None, [job.note, f"orbit of {orbit.size}{weight}"]))

        def carry(result: Result, orbit: Any = orbit) -> int:
            return 1 + sum(1 for _ in family.carry(orbit, result))

        own = label | {"name": name, "note": note, "orbit": orbit.size}
        problem = family.problem_for(orbit.representative)
        tasks.append(Task(job, name, problem, command, own, carry if job.carry else None))
    return tasks


def attempt(
    task: Task, seed: int, progress: Callable[[Progress], None] | None = None, **more: Any
) -> Result:
    if task.job.method:
        return task.labelled(construct(task.job.method, task.problem))
    settings = asdict(task.job.effort) | {"seed": seed} | more
    return task.labelled(solve(task.problem, **settings, progress=progress))


def seeds_of(task: Task) -> range:
    first = task.job.effort.seed
    return range(first, first + (1 if task.job.method else task.job.seeds))


def _run(task: Task, folder: Path, progress: Callable[[str, Progress], None]) -> Result:
    def report(now: Progress) -> None:
        if now.improved:
            store.keep(task.path(folder), task.labelled(now.improved))
        progress(task.name, now)

    if ledger := task.ledger(folder):
        decided = decide_here(
            ledger, task.job.effort, lambda news, now: progress(f"{task.name}, {news}", now)
        )
        return task.finish(folder, task.labelled(decided))
    try:
        for seed in seeds_of(task):
            result = attempt(task, seed, report)
            best = store.keep(task.path(folder), result)
            if best.status == "infeasible" or (best.status == "optimal" and not best.objective):
                break
    except Interrupted as interruption:
        store.keep(task.path(folder), task.labelled(interruption.result))
        raise
    return task.finish(folder, result)


def pending_tasks(jobs: list[Job], folder: Path, again: bool) -> Iterator[Task | Outcome]:
    """Each task that has work to do, and the outcome of each that has none."""
    for job in jobs:
        try:
            tasks = tasks_of(job)
        except InputError as error:
            yield Outcome(job.name, None, str(error))
            continue
        for task in tasks:
            try:
                old = task.finished(folder)
            except InputError as error:
                yield Outcome(task.name, None, str(error))
            else:
                yield Outcome(task.name, old, resumed=True) if old and not again else task


def run_jobs(
    jobs: list[Job], folder: Path, again: bool, progress: Callable[[str, Progress], None]
) -> Iterator[Outcome]:
    for task in pending_tasks(jobs, folder, again):
        if isinstance(task, Outcome):
            yield task
            continue
        try:
            yield Outcome(task.name, _run(task, folder, progress))
        except Exception as error:  # one failed job must not stop the others
            yield Outcome(task.name, None, failure_text(error))


def failure_text(error: BaseException) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
