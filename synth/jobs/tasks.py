"""What a job asks for, file by file, and whether that is already there."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from synth.codes.logical_classes import Orbit
from synth.errors import InputError
from synth.jobs import store
from synth.jobs.cubes import Ledger
from synth.jobs.job_file import Job
from synth.model import seals
from synth.model.problem import Problem
from synth.model.progress import Progress, SolverError
from synth.model.result import Result
from synth.procedures.round import flag_count
from synth.read.files import system_name
from synth.search.construct import construct
from synth.search.minimizer import solve
from synth.search.orbits import OperatorOrbits, file_stem
from synth.search.pool import WorkerError
from synth.search.schedule import schedule
from synth.verification.audit import Audit, audit
from synth.write.command import command_line
from synth.write.result_file import save_result


@dataclass(frozen=True)
class Outcome:
    """How one result of a job file came out. A job that failed has an `error` and no `result`.

    `unchecked` are the claims of a stored file that nothing vouches for.
    """

    name: str
    result: Result | None
    error: str = ""
    resumed: bool = False
    warnings: tuple[str, ...] = ()
    unchecked: tuple[str, ...] = ()


@dataclass(frozen=True)
class JobTask:
    """What gives one result file. A job has one, or one for each orbit."""

    job: Job
    name: str
    problem: Problem
    command: str
    label: dict[str, Any]
    carry: Callable[[Result], int] | None = None  # checks the rest of the orbit, and counts it
    file_warnings: tuple[str, ...] = ()  # about the stored file

    def path(self, folder: Path) -> Path:
        return folder / system_name(f"{self.name}.json")

    def labelled(self, result: Result) -> Result:
        effort = replace(self.job.effort, seed=result.seed)
        command = self.command if self.job.method else command_line(effort, start=self.command)
        return replace(result, command=command, job=self.label)

    def ledger(self, folder: Path) -> Ledger | None:
        if not self.job.cubes or self.job.effort.length is None:
            return None
        path, effort = self.path(folder / ".cubes"), self.job.effort
        return Ledger(self.problem, self.job.effort.length, path, cut=effort.engine == "cut")

    @property
    def seeds(self) -> range:
        first = self.job.effort.seed
        return range(first, first + (1 if self.job.method else self.job.seeds))

    @property
    def effort_stamp(self) -> str:
        """Tells a finished task from one that is asked for with another effort."""
        start = self.command if self.job.round else self.job.method or ""
        return command_line(self.job.effort, f"seeds={self.job.seeds}", start=start)

    def attempt(
        self, seed: int, progress: Callable[[Progress], None], workers: int | None = None
    ) -> Result:
        if self.job.method:
            return self.labelled(construct(self.job.method, self.problem))
        effort = replace(self.job.effort, seed=seed, workers=self.job.effort.workers or workers)
        if not self.job.round:
            return self.labelled(solve(self.problem, effort, progress=progress))
        found = schedule(
            self.problem,
            **asdict(self.job.round),
            insist=self.job.flags.distance is not None,
            engine=effort.engine,
            plain=effort.plain,
            time_limit=effort.time_limit,
            workers=effort.workers,
            seed=seed,
            progress=progress,
        )
        return self.labelled(found)

    def keep(self, folder: Path, result: Result) -> Result:
        return store.keep(self.path(folder), result, self.problem)

    def is_best_possible(self, result: Result) -> bool:
        """A round of the least period may still gain distance, or lose a flag."""
        if result.status != "optimal" or result.objective or self._shortfall(result):
            return False
        program, costs = result.program, result.gate_costs
        return not (result.repeated and program and costs and flag_count(program, costs))

    def _shortfall(self, kept: Result) -> tuple[str, ...]:
        reached, asked = kept.problem.distance, self.problem.distance
        text = f"the stored result is for distance {reached}, and not {asked}"
        return (text,) if reached < asked else ()

    def resume(self, folder: Path, old: Audit) -> Outcome:
        """The stored result, with today's labels."""
        result = replace(old.result, job=old.result.job | self.label)
        if result.job != old.result.job:
            save_result(result, self.path(folder))
        warnings, unchecked = self._shortfall(result), tuple(old.unchecked)
        return Outcome(self.name, result, resumed=True, warnings=warnings, unchecked=unchecked)

    def finish(self, folder: Path, result: Result) -> Outcome:
        best = store.merged(store.stored(self.path(folder), self.problem), result, self.problem)
        label = dict(self.label)
        if self.carry and best.found:
            label["checked"] = self.carry(best)
        if best.status == "optimal" or not result.warnings:
            label["finished"] = self.effort_stamp
        best = replace(best, job=label)
        best = seals.sealed(best, [*best.seals, seals.ORBIT])
        save_result(best, self.path(folder))
        unchecked = tuple(audit(best, quick=True).unchecked)
        warnings = self.file_warnings + result.warnings + self._shortfall(best)
        return Outcome(self.name, best, warnings=warnings, unchecked=unchecked)

    def failure(self, error: BaseException) -> Outcome:
        plain = isinstance(error, InputError | SolverError | WorkerError)
        text = str(error) if plain else f"{type(error).__name__}: {error}"
        return Outcome(self.name, None, text, warnings=self.file_warnings)


def tasks_of(job: Job) -> list[JobTask]:
    label = {key: getattr(job, key) for key in ("name", "table", "paper", "note")}
    source = system_name(job.code)
    if job.round:
        command = command_line("schedule", job.code, job.flags, job.round)
        return [JobTask(job, job.name, job.flags.problem(source, job.folder), command, label)]
    if not job.orbits:
        words = ("construct", job.method, job.code) if job.method else ("solve", job.code)
        problem = job.flags.problem(source, job.folder)
        return [JobTask(job, job.name, problem, command_line(*words, job.flags), label)]
    base = replace(job.flags, no_correction=False).problem(source, job.folder)
    family = OperatorOrbits(base, job.orbits, job.count, not job.flags.no_correction)

    def carry(orbit: Orbit, result: Result) -> int:
        return 1 + sum(1 for _ in family.carried_procedures(orbit, result))

    tasks = []
    for orbit in family.orbits:
        operators, weight = family.name(orbit.representative), family.weight(orbit)
        name = f"{job.name}-{file_stem(operators)}"
        command = command_line("solve", job.code, replace(job.flags, logical=operators))
        size = f"orbit of {orbit.size}" + ("" if weight is None else f", weight {weight}")
        note = "; ".join(filter(None, [job.note, size]))
        own = label | {"name": name, "note": note, "orbit": orbit.size}
        problem = family.problem_for(orbit.representative)
        carry_over = partial(carry, orbit) if job.carry else None
        tasks.append(JobTask(job, name, problem, command, own, carry_over))
    return tasks


def pending_tasks(
    jobs: list[Job], folder: Path, again: bool, report: Callable[[Outcome], None]
) -> Iterator[JobTask]:
    """Each task that has work to do. `report` gets the outcome of each that has none."""
    for job in jobs:
        try:
            tasks = tasks_of(job)
        except InputError as error:
            report(Outcome(job.name, None, str(error)))
            continue
        for task in tasks:
            try:
                pending = _pending(task, folder, again)
            except InputError as error:
                pending = task.failure(error)
            if isinstance(pending, Outcome):
                report(pending)
            else:
                yield pending


def _pending(task: JobTask, folder: Path, again: bool) -> JobTask | Outcome:
    old = store.stored(task.path(folder), task.problem)
    if old is None:
        return task
    file_warnings = tuple(f"{task.path(folder)}: {text}" for text in (*old.faults, *old.notes))
    if again or file_warnings or old.result.job.get("finished") != task.effort_stamp:
        return replace(task, file_warnings=file_warnings)
    return task.resume(folder, old)
