"""Lets a caller follow a long check, and end it. The loops report between units of work."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from synth.model.effort import require_seconds

Listener = Callable[[str, float], None]  # what is being done, and the fraction of it that is

_Item = TypeVar("_Item")
_listeners: ContextVar[tuple[Listener, ...]] = ContextVar("listeners", default=())
_ITEMS_BETWEEN_CALLS = 1 << 14
_SECONDS_BETWEEN_CALLS = 0.1


@contextmanager
def monitor_check(time_limit: float | None, progress: Listener | None) -> Iterator[None]:
    """Inside it, a check that passes the limit raises TimeoutError."""
    started = time.monotonic()
    if time_limit is not None:
        require_seconds(time_limit)

    def listener(doing: str, fraction: float) -> None:
        if time_limit is not None and time.monotonic() > started + time_limit:
            raise TimeoutError(f"no verdict in {time_limit:g} s, at {fraction:.0%} of {doing}")
        if progress:
            progress(doing, fraction)

    token = _listeners.set((*_listeners.get(), listener))
    try:
        yield
    finally:
        _listeners.reset(token)


def report_progress(doing: str, fraction: float) -> None:
    for listener in _listeners.get():
        listener(doing, min(fraction, 1.0))


def with_progress(items: Iterable[_Item], doing: str, total: int) -> Iterable[_Item]:
    def telling() -> Iterator[_Item]:
        for count, item in enumerate(items, 1):
            if not count % _ITEMS_BETWEEN_CALLS:
                report_progress(doing, count / total)
            yield item

    return telling() if total >= _ITEMS_BETWEEN_CALLS and _listeners.get() else items


def paced(items: Sequence[_Item], doing: str) -> Iterator[_Item]:
    """The same by the clock, for the parts of a user's file, of which any one may take long."""
    reported = time.monotonic()
    for count, item in enumerate(items):
        if time.monotonic() > reported + _SECONDS_BETWEEN_CALLS:
            report_progress(doing, count / len(items))
            reported = time.monotonic()
        yield item
