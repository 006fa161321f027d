"""Logical error rates over repeated cycles."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from synth.circuits.symptoms import Symptoms
from synth.model.problem import Problem
from synth.simulation.cycles import Cycle
from synth.simulation.decoding import IdealDecoder
from synth.simulation.shots import Words

_Z = 1.96  # of a 95% interval
_FIRST_BATCH, _LARGEST_BATCH = 1 << 12, 1 << 17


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
    discard_rate: float = 0.0


def wilson(failures: int, shots: int) -> tuple[float, float]:
    centre = failures + _Z**2 / 2
    spread = _Z * math.sqrt(failures * (shots - failures) / shots + _Z**2 / 4)
    return max(centre - spread, 0) / (shots + _Z**2) * bool(failures), min(
        (centre + spread) / (shots + _Z**2), 1
    )


def sample(
    name: str,
    rate: float,
    problem: Problem,
    cycle: Cycle,
    ideal: IdealDecoder,
    *,
    cycles: int,
    most_shots: int,
    most_failures: int,
    progress: Callable[[int, int], None],
) -> Point:
    """A shot fails if a value was wrong, or if a perfect decoder would then leave a logical error.

    At an even distance it is discarded if a cycle, or that decoder, sees more than it can correct.
    """
    shots = kept = failures = outside = 0
    largest = _LARGEST_BATCH if ideal.kind is not object else _FIRST_BATCH
    cycles, value_from = 1 if problem.measure else cycles, Symptoms(problem, ()).class_bits
    while shots < most_shots and failures < most_failures:
        errors: Words = np.zeros(
            min(max(shots, _FIRST_BATCH), largest, most_shots - shots), ideal.kind
        )
        doubted = np.zeros(len(errors), bool)
        for _ in range(cycles):
            errors, missing = cycle(errors)
            outside, doubted = outside + int(missing.sum()), doubted | missing
        corrections, beyond = ideal(errors)
        left = errors ^ corrections if problem.correction else errors >> value_from
        doubted |= beyond & problem.correction
        accepted = left if problem.distance % 2 else left[~doubted]
        shots, kept = shots + len(errors), kept + len(accepted)
        failures += int(np.count_nonzero(accepted))
        progress(shots, failures)
    shares = (failures / kept, *wilson(failures, kept)) if kept else (0.0, 0.0, 1.0)
    middle, low, high, discarded = (
        1 - (1 - s) ** (1 / cycles) for s in (*shares, 1 - kept / shots)
    )
    return Point(
        name, rate, cycles, shots, failures, middle, low, high, outside / shots / cycles, discarded
    )


def slope(points: Sequence[Point]) -> float | None:
    """On log-log axes, through the three lowest rates that saw ten failures or more."""
    usable = sorted({p.physical_rate: p for p in points if p.failures >= 10}.values())[:3]
    if len(usable) < 2:
        return None
    x, y = (np.log([getattr(p, key) for p in usable]) for key in ("physical_rate", "logical_rate"))
    return round(float(np.polyfit(x, y, 1)[0]), 2)
