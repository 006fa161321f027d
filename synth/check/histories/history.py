"""Searches a history of faults, or ever longer windows on one, and gives the verdict."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from synth.check.histories.verdict import CircuitFault, DistanceVerdict
from synth.check.lightest.effects import Effect
from synth.check.lightest.search import LightestSearch
from synth.errors import InputError
from synth.model.check_progress import Listener, monitor_check
from synth.model.effort import require_seconds

_SECONDS_FOR_A_FIRST_SET = 5  # past the time limit
_MOST_COVERED = 100  # faults, past which a window grows no further


class History(ABC):
    """The faults of a circuit or of an error model.

    A window on a longer history holds a copy of each of its sets of up to `covered` faults.
    """

    effects: Sequence[Effect]
    covered: float = math.inf
    has_false_sets = False  # whether a larger set of the window may be none of the whole
    assumptions: Sequence[str] = ()

    @abstractmethod
    def confirmed(self, faults: Sequence[int]) -> list[CircuitFault]:
        """Names them, once Stim has seen them flip an observable and no detector."""


class Limits(NamedTuple):
    time_limit: float | None = None
    progress: Listener | None = None
    most_faults: float = math.inf
    most_steps: float = math.inf


def judged(
    window_for: Callable[[int], History], asked: int | None, limits: Limits, count: bool = False
) -> DistanceVerdict:
    """`window_for` gives a history that covers so many faults."""
    deadline, longest = math.inf, None
    if limits.time_limit is not None:
        require_seconds(limits.time_limit)
        deadline = time.monotonic() + limits.time_limit
        longest = limits.time_limit + _SECONDS_FOR_A_FIRST_SET
    lower: float = 1
    history, lightest, total = None, list[int](), None
    with suppress(TimeoutError), monitor_check(longest, limits.progress):
        window = window_for(max((asked or 0) - 1, 1))
        while True:
            search = LightestSearch(window.effects)
            with suppress(TimeoutError):
                search.run(min(limits.most_faults, window.covered + 1), limits.most_steps, deadline)
            lower = max(lower, min(search.lower, window.covered + 1))
            is_true = search.upper <= window.covered or not window.has_false_sets
            history, lightest = window, search.lightest if is_true else []
            is_done = lower >= min(len(lightest) or math.inf, limits.most_faults + 1)
            if is_done or lower <= window.covered or time.monotonic() > deadline:
                break
            if lower > _MOST_COVERED:
                break
            try:
                window = window_for(int(min(search.upper, 2 * lower)))
            except InputError:  # It is too large, and the bounds so far still hold.
                break
        if count and lower == len(lightest):
            total = search.count(deadline)
    return DistanceVerdict(
        None if lower == math.inf else int(lower),
        tuple(history.confirmed(lightest)) if history and lightest else (),
        asked,
        total,
        tuple(history.assumptions) if history else (),
    )
