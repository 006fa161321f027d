"""Worker processes that the parent can always end, whatever their solvers are doing."""

import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from types import TracebackType
from typing import Any, TypeVar

from synth.search.lanes import Assignment
from synth.search.worker import Failure, Returned

# A fresh interpreter, not multiprocessing: the caller's script then needs no main guard.
_START = (
    "import os, sys; sys.path[:] = sys.argv[2].split(os.pathsep); "
    "from synth.search.worker import main; main(int(sys.argv[1]))"
)
_Value = TypeVar("_Value")
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


class Pool:
    """Starts a process for each assignment. Threads carry the messages, so nothing here blocks."""

    def __init__(self, assignments: Sequence[Assignment | Callable[[], object]]) -> None:
        self._assignments = assignments
        self._processes: list[subprocess.Popen[bytes]] = []
        self._outboxes: list[queue.SimpleQueue[object]] = []
        self._inbox: queue.SimpleQueue[tuple[int, Any]] = queue.SimpleQueue()

    def __enter__(self) -> "Pool":
        try:
            for assignment in self._assignments:
                self._start(assignment)
        except BaseException:
            self._stop()
            raise
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        self._stop()

    def _start(self, assignment: object) -> None:
        path = os.pathsep.join(entry for entry in sys.path if entry)
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, str(os.getpid()), path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD,
            start_new_session=True,  # Ctrl-C is for the parent, which then ends the workers
        )
        index = len(self._processes)
        self._processes.append(process)
        self._outboxes.append(queue.SimpleQueue())
        self.send(index, assignment)
        for carry in (self._write, self._read):
            threading.Thread(target=carry, args=(index,), daemon=True).start()

    def _write(self, index: int) -> None:
        stream = self._processes[index].stdin
        assert stream is not None
        with suppress(OSError), stream:
            while (message := self._outboxes[index].get()) is not None:
                stream.write(pickle.dumps(message))
                stream.flush()

    def _read(self, index: int) -> None:
        process = self._processes[index]
        assert process.stdout is not None
        with suppress(EOFError, OSError, pickle.UnpicklingError), process.stdout:
            while True:
                self._inbox.put((index, pickle.load(process.stdout)))
        status = process.wait()
        cause = f"killed by signal {-status}" if status < 0 else f"exit status {status}"
        self._inbox.put((index, Failure(cause)))

    def send(self, index: int, message: object) -> None:
        self._outboxes[index].put(message)

    def receive(self, timeout: float) -> tuple[int, Any] | None:
        try:
            return self._inbox.get(timeout=max(timeout, 0))
        except queue.Empty:
            return None

    def _stop(self) -> None:
        for process in self._processes:
            process.kill()
        for outbox in self._outboxes:
            outbox.put(None)
        for process in self._processes:
            process.wait()


def run_isolated(call: Callable[[], _Value], seconds: float, tick: Callable[[], None]) -> _Value:
    """Make a call in a worker. Raises TimeoutError, or RuntimeError if the worker dies."""
    deadline = time.monotonic() + seconds
    with Pool([call]) as pool:
        while (left := deadline - time.monotonic()) > 0:
            if message := pool.receive(min(left, 0.1)):
                if not isinstance(message[1], Returned):
                    raise RuntimeError(f"the worker died: {message[1].message}")
                value: _Value = message[1].value
                return value
            tick()
    raise TimeoutError("out of time")
