"""Knows when kernels compile, in this process or in its workers. It does not import numba."""

import time
from collections.abc import Callable

listeners: list[Callable[[bool], None]] = []  # Each hears when a compilation starts and ends.
since: dict[int, float] = {}  # when each process that is compiling now began
_spans: list[tuple[float, float]] = []


def note(process: int, busy: bool) -> None:
    """Record that the process with this id has started compiling, or has stopped."""
    if busy:
        since[process] = time.monotonic()
    elif start := since.pop(process, None):
        _spans.append((start, time.monotonic()))
    for listener in listeners:
        listener(busy)


def take_seconds() -> float:
    """For how long any process has been compiling since the last call."""
    seconds = reached = 0.0
    for start, stop in sorted(_spans):
        seconds += max(stop - max(start, reached), 0)
        reached = max(reached, stop)
    _spans.clear()
    return seconds
