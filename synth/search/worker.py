"""The main loop of a worker process. Messages are pickles on standard input and output."""

import ctypes
import os
import pickle
import queue
import signal
import sys
import threading
from collections.abc import Generator
from itertools import chain
from typing import Any, BinaryIO, Literal, NamedTuple

from synth import machine
from synth.errors import InputError
from synth.kernels import compiling
from synth.search.portfolio import Assignment, Portfolio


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
        task, share = inbox.get()
        machine.share.set(share)
        if not isinstance(task, Assignment):
            answer = task()
            # A generator's items are sent as they come, and then that there are no more.
            for message in chain(answer, [Idle(0)]) if isinstance(answer, Generator) else [answer]:
                send(message)
            os._exit(0)
        portfolio = Portfolio(task)
        while True:
            findings = portfolio.advance()
            if findings is None:
                send(Idle(portfolio.heard))
                portfolio.hear(*inbox.get())
            for finding in findings or ():
                send(finding)
            while not inbox.empty():
                portfolio.hear(*inbox.get())
    except InputError as error:
        send(Failure(str(error), "refusal"))
    except Exception as error:
        send(Failure(f"{type(error).__name__}: {error}", "exception"))
    os._exit(1)
