"""Worker processes that the parent can always end, whatever their solvers are doing."""

import json
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Self, TypeVar, cast

from synth import machine
from synth.kernels import compiling
from synth.search.standing import Worker
from synth.search.worker import Compiling, Failure, Idle

RESTARTS = 2  # of a worker that was killed or crashed; an exception would only come again

# A fresh interpreter, not multiprocessing: the caller's script then needs no main guard. It loads
# the very package that the parent runs, which the path may no longer lead to.
_START = """
import importlib.machinery, importlib.util, json, sys
parent, home, sys.path[:] = json.loads(sys.argv[1])
spec = importlib.machinery.PathFinder.find_spec("synth", [home])
sys.modules["synth"] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules["synth"])
from synth.search.worker import main
main(parent)
"""
_HOME = str(Path(__file__).absolute().parents[2])
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
_Value = TypeVar("_Value")


class WorkerError(RuntimeError):
    """A worker ended without an answer."""


class _Process:
    """Threads carry its messages, so nothing here blocks."""

    def __init__(self, deliver: Callable[[Any], None]) -> None:
        path = [entry for entry in sys.path if isinstance(entry, str)]  # as `import` reads it
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, json.dumps([os.getpid(), _HOME, path])],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD,
            start_new_session=True,  # Ctrl-C is for the parent, which then ends the workers
        )
        self._deliver = deliver
        self.outbox: queue.SimpleQueue[object] = queue.SimpleQueue()
        for carry in (self._write, self._read):
            threading.Thread(target=carry, daemon=True).start()

    def _write(self) -> None:
        stream = self._process.stdin
        assert stream is not None
        with suppress(OSError), stream:
            while (message := self.outbox.get()) is not None:
                stream.write(pickle.dumps(message))
                stream.flush()

    def _read(self) -> None:
        stream = self._process.stdout
        assert stream is not None
        with suppress(EOFError, OSError, pickle.UnpicklingError), stream:
            while True:
                message = pickle.load(stream)
                if isinstance(message, Compiling):
                    compiling.note(self._process.pid, message.busy)
                else:
                    self._deliver(message)
        compiling.note(self._process.pid, False)
        status = self._process.wait()
        cause = f"killed by signal {-status}" if status < 0 else f"exit status {status}"
        self._deliver(Failure(cause, "death"))

    def end(self) -> None:
        self._process.kill()
        self.outbox.put(None)
        self._process.wait()
        compiling.note(self._process.pid, False)


class Pool:
    """Starts a process for each call, which may give a `Worker`. `sharers` divide the machine."""

    def __init__(self, calls: Sequence[Callable[[], object]], sharers: int) -> None:
        self._calls, self._share = calls, machine.share.get()._replace(processes=sharers)
        self._processes: dict[int, _Process] = {}
        self._inbox: queue.SimpleQueue[tuple[int, Any]] = queue.SimpleQueue()

    def __enter__(self) -> Self:
        try:
            for index in range(len(self._calls)):
                self.restart(index)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._processes.values():
            process.end()

    def restart(self, index: int) -> None:
        if index in self._processes:
            self._processes[index].end()
        self._processes[index] = _Process(lambda message: self._inbox.put((index, message)))
        self.send(index, (self._calls[index], self._share))

    def send(self, index: int, message: object) -> None:
        self._processes[index].outbox.put(message)

    def receive(self, timeout: float) -> tuple[int, Any] | None:
        try:
            return self._inbox.get(timeout=max(timeout, 0))
        except queue.Empty:
            return None


class InProcess:
    """Stands in for a pool, with one worker that takes a turn whenever the parent waits for it."""

    def __init__(self, worker: Worker) -> None:
        self._worker, self._heard = worker, 0
        self._inbox: deque[object] = deque()

    def send(self, index: int, message: Any) -> None:
        self._worker.hear(message)
        self._heard += 1

    def receive(self, timeout: float) -> tuple[int, Any] | None:
        if not self._inbox:
            findings = self._worker.advance()
            self._inbox += [Idle(self._heard)] if findings is None else findings
        return (0, self._inbox.popleft()) if self._inbox else None


def run_isolated(
    work: Callable[[], _Value],
    seconds: float,
    tick: Callable[[], None] = lambda: None,
    sharers: int = 1,
) -> _Value:
    """Return what `work` returns in a worker process, which is one of `sharers` at a time.

    `tick` is called while it waits. Raises TimeoutError after `seconds`, or WorkerError.
    """
    deadline, deaths = time.monotonic() + seconds, 0
    with Pool([work], sharers) as pool:
        while (left := deadline - time.monotonic()) > 0:
            received = pool.receive(min(left, 0.1))
            if received is None:
                tick()
            elif not isinstance(answer := received[1], Failure):
                return cast(_Value, answer)
            elif answer.kind != "death":
                raise WorkerError(answer.message)
            elif deaths == RESTARTS:
                raise WorkerError(f"the solver died {deaths + 1} times: {answer.message}")
            else:
                deaths += 1
                pool.restart(0)
    raise TimeoutError("out of time")
