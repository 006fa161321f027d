"""Runs the compiled filters on several threads, with the results in a fixed order."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from functools import partial
from typing import TypeVar

_Done = TypeVar("_Done")
Heartbeat = Callable[[], None]  # called between slices of work, and raises if the work is to end

_SECONDS_BETWEEN_REPORTS = 0.2


def in_order(
    work: Callable[[int, Heartbeat], _Done], count: int, threads: int, report: Callable[[int], None]
) -> Iterator[_Done]:
    """The work for each number up to `count`. `report` hears which one is awaited."""
    if threads == 1:
        for number in range(count):
            report(number)
            yield work(number, partial(report, number))
        return
    ended, pool = threading.Event(), ThreadPoolExecutor(threads)

    def heartbeat() -> None:
        if ended.is_set():
            raise CancelledError

    try:
        for number, future in enumerate([pool.submit(work, n, heartbeat) for n in range(count)]):
            report(number)
            while wait([future], _SECONDS_BETWEEN_REPORTS).not_done:
                report(number)
            yield future.result()
    finally:
        ended.set()
        pool.shutdown(wait=False, cancel_futures=True)
