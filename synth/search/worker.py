"""The main loop of a worker process. Messages are pickles on standard input and output."""

import ctypes
import os
import pickle
import queue
import signal
import sys
import threading
from collections.abc import Callable
from typing import Any, BinaryIO, NamedTuple

from synth.engines.standing import Finding
from synth.errors import InputError
from synth.search.lanes import Assignment, Lane


class Failure(NamedTuple):
    """The worker cannot go on. With `refusal`, the reason lies in the problem."""

    message: str
    refusal: bool = False


class Idle(NamedTuple):
    """The worker has nothing to do, after reading this many messages."""

    heard: int


class Returned(NamedTuple):
    """The value of a call that ran in place of an assignment."""

    value: Any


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
        os._exit(0)  # the parent is gone


def main(parent: int) -> None:
    die_with_parent(parent)
    # A library that prints must not garble the messages.
    outbox = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(sys.stdin.buffer, inbox), daemon=True).start()

    def send(message: tuple[int, Finding] | Failure | Idle | Returned) -> None:
        outbox.write(pickle.dumps(message))
        outbox.flush()

    try:
        assignment: Assignment | Callable[[], object] = inbox.get()
        if not isinstance(assignment, Assignment):
            send(Returned(assignment()))
            os._exit(0)
        lane, heard = Lane(assignment), 0
        while True:
            findings = lane.advance()
            for finding in findings or ():
                send(finding)
            if findings is None:
                send(Idle(heard))
            while findings is None or not inbox.empty():
                sector, news = inbox.get()
                lane.standings[sector].learn(news)
                findings, heard = [], heard + 1
    except InputError as error:
        send(Failure(str(error), refusal=True))
    except Exception as error:
        send(Failure(f"{type(error).__name__}: {error}"))
    os._exit(1)
