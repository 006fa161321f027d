"""Logical error rates over repeated cycles."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from synth.circuits.cycles import Cycle, IdealDecoder
from synth.errors import InputError
from synth.model.problem import Problem

_Z = 1.96  # of a 95% interval
_LARGEST_BATCH = 1 << 16


class Point(NamedTuple):
    """Rates are for one cycle. `low` and `high` are a 95% Wilson interval."""

    name: str
    physical_rate: float
    cycles: int
    shots: int
    failures: int
    logical_rate: float
    low: float
    high: float
    outside_table: float  # the share of cycles whose outcomes had no entry


def require_correction_only(problem: Problem) -> None:
    if problem.measure or problem.distance < 3:
        raise InputError("simulate is for error correction alone, at distance 3 or more")


def wilson(failures: int, shots: int) -> tuple[float, float]:
    centre = failures + _Z**2 / 2
    spread = _Z * math.sqrt(failures * (shots - failures) / shots + _Z**2 / 4)
    return max(centre - spread, 0) / (shots + _Z**2) * bool(failures), min(
        (centre + spread) / (shots + _Z**2), 1
    )


def sample(
    name: str,
    rate: float,
    cycle: Cycle,
    ideal: IdealDecoder,
    *,
    cycles: int,
    most_shots: int,
    most_failures: int,
    progress: Callable[[int, int], None],
) -> Point:
    """A shot fails if, after the cycles, a perfect decoder would leave a logical error."""
    shots = failures = outside = 0
    while shots < most_shots and failures < most_failures:
        errors = np.zeros(min(max(shots, 4096), _LARGEST_BATCH, most_shots - shots), np.int64)
        for _ in range(cycles):
            errors, missing = cycle(errors)
            outside += missing
        shots += len(errors)
        failures += int(np.count_nonzero(errors ^ ideal.correction(errors)))
        progress(shots, failures)
    shares = (failures / shots, *wilson(failures, shots))
    middle, low, high = (1 - (1 - share) ** (1 / cycles) for share in shares)
    return Point(name, rate, cycles, shots, failures, middle, low, high, outside / shots / cycles)


def slope(points: Sequence[Point]) -> float | None:
    """On log-log axes, through the three lowest rates that saw ten failures or more."""
    usable = sorted({p.physical_rate: p for p in points if p.failures >= 10}.values())[:3]
    if len(usable) < 2:
        return None
    x, y = (np.log([getattr(p, key) for p in usable]) for key in ("physical_rate", "logical_rate"))
    return round(float(np.polyfit(x, y, 1)[0]), 2)
