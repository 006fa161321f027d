"""The main loop of a worker process. Messages are pickles on standard input and output."""

import ctypes
import os
import pickle
import queue
import signal
import sys
import threading
from typing import Any, BinaryIO, Literal, NamedTuple

from synth import machine
from synth.errors import InputError
from synth.kernels import compiling
from synth.search.standing import Worker


class Failure(NamedTuple):
    """The worker cannot go on. A refusal lies in the problem, and a death in the process."""

    message: str
    kind: Literal["refusal", "exception", "death"]


class Compiling(NamedTuple):
    busy: bool


class Idle(NamedTuple):
    """The worker has nothing to do, after reading this many messages."""

    heard: int


def die_with_parent(parent: int) -> None:
    """On Linux this works even while a solver holds the interpreter lock."""
    if sys.platform == "linux":
        set_parent_death_signal = 1
        ctypes.CDLL(None).prctl(set_parent_death_signal, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)


def _listen(stream: BinaryIO, inbox: "queue.SimpleQueue[Any]") -> None:
    try:
        while True:
            inbox.put(pickle.load(stream))
    finally:
        os._exit(0)  # The parent is gone.


def main(parent: int) -> None:
    die_with_parent(parent)
    # A library that prints must not garble the messages.
    outbox = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(sys.stdin.buffer, inbox), daemon=True).start()

    def send(message: object) -> None:
        outbox.write(pickle.dumps(message))
        outbox.flush()

    compiling.listeners.append(lambda busy: send(Compiling(busy)))
    try:
        work, share = inbox.get()
        machine.share.set(share)
        worker, heard = work(), 0
        if not isinstance(worker, Worker):  # It is the answer of a plain call.
            send(worker)
            os._exit(0)
        while True:
            findings = worker.advance()
            for message in [Idle(heard)] if findings is None else findings:
                send(message)
            is_waiting = findings is None
            while is_waiting or not inbox.empty():
                worker.hear(inbox.get())
                heard, is_waiting = heard + 1, False
    except InputError as error:
        send(Failure(str(error), "refusal"))
    except Exception as error:
        send(Failure(f"{type(error).__name__}: {error}", "exception"))
    os._exit(1)
