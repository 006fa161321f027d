"""Spreads jobs, seeds and cubes over Dask. Only the client writes files."""

import json
import queue
import secrets
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from synth import machine
from synth.errors import InputError, shorten
from synth.jobs import store
from synth.jobs.cubes import Ledger
from synth.jobs.tasks import JobTask, Outcome
from synth.model.progress import Progress
from synth.model.result import Result
from synth.read.result_file import result_from_json
from synth.verification.audit import audit
from synth.write.result_file import result_to_json

_CONNECT_SECONDS = 10
_RETRIES = 1  # of a piece that broke down, perhaps on another machine; Dask repeats lost ones


@dataclass
class _SubmittedTask:
    task: JobTask
    ledger: Ledger | None
    futures: dict[Any, int] = field(default_factory=dict)
    improvements: "queue.SimpleQueue[str]" = field(default_factory=queue.SimpleQueue)
    latest: Result | None = None
    errors: list[Exception] = field(default_factory=list)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        hint = 'in a clone, run pip install ".[cluster]"'
        raise InputError(f"--scheduler needs Dask: {hint}") from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        reason = shorten(str(error), 90)
        raise InputError(f"cannot reach a scheduler at {shorten(address)}: {reason}") from None


def _call(work: Callable[[], Any]) -> Any:
    """Runs on the cluster, where a Dask thread stands for one core and its part of the memory."""
    from distributed import get_worker

    worker = get_worker()
    memory = worker.memory_manager.memory_limit or machine.usable_memory()
    with machine.limited_to(1, memory / worker.state.nthreads):
        return work()


def _search(task: JobTask, seed: int, topic: str) -> Result:
    from distributed import get_worker

    worker = get_worker()

    def report(now: Progress) -> None:
        if now.improved:
            text = json.dumps(result_to_json(task.labelled(now.improved)))
            worker.log_event(topic, [task.name, text])

    return task.attempt(seed, report, workers=1)


def _submit(client: Any, running: _SubmittedTask, topic: str) -> None:
    task, ledger = running.task, running.ledger
    pieces: dict[int, Callable[[], Any]]
    if ledger:
        pieces = {index: ledger.work(index, task.job.effort.time_limit) for index in ledger.open}
    else:
        portable = replace(task, carry=None)  # That function cannot go to another machine.
        pieces = {seed: partial(_search, portable, seed, topic) for seed in task.seeds}
    for number, piece in pieces.items():
        running.futures[client.submit(_call, piece, pure=False, retries=_RETRIES)] = number


def _keep(running: _SubmittedTask, folder: Path, answer: Result) -> None:
    if not store.is_for(answer, running.task.problem) or not audit(answer):
        raise InputError("a worker sent a result that does not hold")
    running.task.keep(folder, answer)


def _collect(running: _SubmittedTask, folder: Path) -> None:
    """Take in what has come back. A piece that failed is never read as an answer."""
    while not running.improvements.empty():
        try:
            _keep(running, folder, result_from_json(json.loads(running.improvements.get())))
        except Exception as error:
            running.errors.append(error)
    for future in [future for future in running.futures if future.done()]:
        number = running.futures.pop(future)
        try:
            answer = future.result()
            if running.ledger:
                running.ledger.record(number, answer)
            else:
                _keep(running, folder, answer)
                running.latest = answer
        except Exception as error:
            running.errors.append(error)
    if running.ledger and running.ledger.found:
        for future in running.futures:
            future.cancel()
        running.futures.clear()


def _outcome(running: _SubmittedTask, folder: Path) -> Outcome:
    task = running.task
    try:
        result = task.labelled(running.ledger.result()) if running.ledger else running.latest
        if running.errors or result is None:
            raise running.errors[0]
        return task.finish(folder, result)
    except Exception as error:
        return task.failure(error)


def run_on_cluster(
    tasks: Iterable[JobTask],
    folder: Path,
    address: str,
    progress: Callable[[str, Progress], None],
    report: Callable[[Outcome], None],
) -> None:
    started, topic = time.monotonic(), f"synth-{secrets.token_hex(8)}"
    active: dict[str, _SubmittedTask] = {}

    def hear(event: tuple[float, list[str]]) -> None:  # in a thread of the client's
        name, text = event[1]
        if running := active.get(name):
            running.improvements.put(text)

    with _connect(address) as client:
        client.subscribe_topic(topic, hear)
        for task in tasks:
            try:
                active[task.name] = _SubmittedTask(task, task.ledger(folder))
            except InputError as error:
                report(task.failure(error))
            else:
                _submit(client, active[task.name], topic)
        while active:
            if client.status != "running":
                raise InputError(
                    "the scheduler is gone. What was found is saved: run again to resume"
                )
            for name, running in list(active.items()):
                _collect(running, folder)
                if not running.futures:
                    del active[name]
                    report(_outcome(running, folder))
            pieces = sum(len(running.futures) for running in active.values())
            seconds = time.monotonic() - started
            progress(f"{pieces} pieces on the cluster", Progress(None, 0, seconds))
            time.sleep(0.1)
