"""Spreads jobs, seeds and cubes over Dask. Only the client writes files."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from synth.check.results import check_result
from synth.errors import InputError, shorten
from synth.jobs import store
from synth.jobs.cubes import Ledger
from synth.jobs.job_file import Job
from synth.jobs.runner import Outcome, Task, attempt, failure_text, pending_tasks, seeds_of
from synth.model.progress import Progress
from synth.model.result import Result

_CONNECT_SECONDS = 10
_RETRIES = 2  # of a piece whose solver died; Dask itself repeats those of a lost worker


@dataclass
class _Running:
    task: Task
    ledger: Ledger | None
    futures: dict[Any, int] = field(default_factory=dict)
    latest: Result | None = None
    errors: list[str] = field(default_factory=list)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs Dask: in a clone, run pip install ".[cluster]"'
        ) from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot reach a scheduler at {shorten(address)}: {shorten(str(error), 90)}"
        ) from None


def _call(work: Callable[[], Any]) -> Any:
    return work()


def _submit(client: Any, task: Task, folder: Path) -> _Running:
    running, effort = _Running(task, task.ledger(folder)), task.job.effort
    pieces: dict[int, Callable[[], Any]]
    if running.ledger:
        pieces = {
            index: running.ledger.work(index, effort.time_limit) for index in running.ledger.open
        }
    else:  # a Dask thread stands for one core
        portable, workers = task.portable(), effort.workers or 1
        pieces = {
            seed: partial(attempt, portable, seed, workers=workers) for seed in seeds_of(task)
        }
    for number, piece in pieces.items():
        running.futures[client.submit(_call, piece, pure=False, retries=_RETRIES)] = number
    return running


def _collect(running: _Running, folder: Path) -> None:
    for future in [future for future in running.futures if future.done()]:
        number = running.futures.pop(future)
        try:
            answer = future.result()
            if running.ledger:
                running.ledger.record(number, answer)
                continue
            if answer.found and not check_result(answer):
                raise InputError("a worker sent a sequence that fails the checker")
            store.keep(running.task.path(folder), answer)
            running.latest = answer
        except Exception as error:  # a piece that failed is never read as an answer
            running.errors.append(failure_text(error))
    if running.ledger and running.ledger.found:
        for future in running.futures:
            future.cancel()
        running.futures.clear()


def _outcome(running: _Running, folder: Path) -> Outcome:
    task = running.task
    try:
        result = task.labelled(running.ledger.result()) if running.ledger else running.latest
        if running.errors or result is None:
            raise InputError(running.errors[0])
        return Outcome(task.name, task.finish(folder, result))
    except Exception as error:
        return Outcome(task.name, None, failure_text(error))


def run_on_cluster(
    jobs: list[Job],
    folder: Path,
    again: bool,
    address: str,
    progress: Callable[[str, Progress], None],
) -> Iterator[Outcome]:
    started, active = time.monotonic(), []
    with _connect(address) as client:
        for task in pending_tasks(jobs, folder, again):
            if isinstance(task, Outcome):
                yield task
                continue
            try:
                active.append(_submit(client, task, folder))
            except InputError as error:
                yield Outcome(task.name, None, str(error))
        while active:
            if client.status != "running":
                raise InputError(
                    "the scheduler is gone. What was finished is saved: run again to resume"
                )
            for running in active.copy():
                _collect(running, folder)
                if not running.futures:
                    active.remove(running)
                    yield _outcome(running, folder)
            pieces = sum(len(running.futures) for running in active)
            progress(
                f"{pieces} pieces on the cluster", Progress(None, 0, time.monotonic() - started)
            )
            time.sleep(0.1)
