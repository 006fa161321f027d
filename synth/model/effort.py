"""How hard to search, and with what."""

from dataclasses import dataclass
from typing import Literal, get_args

from synth.errors import InputError, require_choice, require_whole, shorten
from synth.model.schedule import Objective

EngineName = Literal["auto", "sat", "cpsat", "search"]

MOST_WORKERS = 256


@dataclass(frozen=True, kw_only=True)
class Effort:
    """The effort flags as one value.

    With `length` a search stops at any sequence that short. `minimize` adds a second objective,
    which gets the time that length does not need, and at least half. With `adaptive` the answer
    is a decision tree, and the length its worst case.

    >>> Effort(minimize="weight", time_limit=10).engine
    'auto'
    """

    length: int | None = None
    minimize: Objective | None = None
    adaptive: bool = False
    engine: EngineName = "auto"
    plain: bool = False
    time_limit: float = 60.0
    workers: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        require_whole("length", self.length, 0)
        require_whole("workers", self.workers, 1)
        require_whole("seed", self.seed, 0)
        require_choice("engine", self.engine, get_args(EngineName))
        if self.minimize is not None:
            require_choice("minimize", self.minimize, get_args(Objective))
        require_seconds(self.time_limit)
        if (self.workers or 1) > MOST_WORKERS:
            raise InputError(f"workers must be at most {MOST_WORKERS}, not {self.workers}")


def require_seconds(seconds: object) -> None:
    if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not seconds > 0:
        raise InputError(f"time-limit must be a positive number, not {shorten(repr(seconds))}")
