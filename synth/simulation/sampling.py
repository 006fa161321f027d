"""Logical error rates over repeated cycles."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from synth.circuits.stim_faults import StimReader
from synth.model.problem import Problem
from synth.simulation.cycles import Cycle
from synth.simulation.decoding import IdealDecoder
from synth.simulation.shots import PerShot

_Z = 1.96  # A 95% interval is this many standard deviations to each side.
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
    outside_table: float  # The share of cycles whose outcomes had no entry.
    discard_rate: float = 0.0
    errors: str = "all"


class Tally(NamedTuple):
    """`kept` counts the shots that were not discarded, and `outside` the cycles with no entry."""

    shots: int
    kept: int
    failures: int
    outside: int

    def point(self, name: str, rate: float, cycles: int, errors: str) -> Point:
        shots, kept, failures, outside = self
        logical = (failures / kept, *wilson(failures, kept)) if kept else (0.0, 0.0, 1.0)
        in_a_cycle = (1 - (1 - p) ** (1 / cycles) for p in (*logical, 1 - kept / shots))
        mean, low, high, discards = in_a_cycle
        rates = (mean, low, high, outside / shots / cycles, discards)
        return Point(name, rate, cycles, shots, failures, *rates, errors)


def wilson(failures: int, shots: int) -> tuple[float, float]:
    centre = failures + _Z**2 / 2
    spread = _Z * math.sqrt(failures * (shots - failures) / shots + _Z**2 / 4)
    low, high = (centre - spread) / (shots + _Z**2), (centre + spread) / (shots + _Z**2)
    return low if failures else 0.0, min(high, 1)


def sample(
    problem: Problem,
    cycle: Cycle,
    ideal: IdealDecoder,
    limits: tuple[int, int, int],
    progress: Callable[[int, int], None],
) -> Tally:
    """`limits` are the cycles in a shot, the most shots and the most failures.

    A shot fails if a value was wrong, or if a perfect decoder would then leave a logical error.
    At an even distance it is discarded if a cycle, or that decoder, sees more than it can correct.
    """
    cycles, most_shots, most_failures = limits
    shots = kept = failures = outside = 0
    largest = _FIRST_BATCH if ideal.dtype is object else _LARGEST_BATCH
    class_bits = StimReader(problem).class_bits
    while shots < most_shots and failures < most_failures:
        batch = min(max(shots, _FIRST_BATCH), largest, most_shots - shots)
        errors: PerShot = np.zeros(batch, ideal.dtype)
        rejected = np.zeros(batch, bool)
        for _ in range(cycles):
            errors, is_outside = cycle(errors)
            outside += int(is_outside.sum())
            rejected |= is_outside
        corrections, beyond = ideal(errors)
        wrong = errors ^ corrections if problem.correction else errors >> class_bits
        if problem.distance % 2 == 0:
            wrong = wrong[~(rejected | beyond)] if problem.correction else wrong[~rejected]
        shots, kept = shots + batch, kept + len(wrong)
        failures += int(np.count_nonzero(wrong))
        progress(shots, failures)
    return Tally(shots, kept, failures, outside)


def slope(points: Sequence[Point]) -> float | None:
    """Return the log-log slope through the three lowest rates with ten failures, if two have."""
    usable = sorted({p.physical_rate: p.logical_rate for p in points if p.failures >= 10}.items())
    if len(usable) < 2:
        return None
    physical, logical = np.log(usable[:3]).T
    return round(float(np.polyfit(physical, logical, 1)[0]), 2)
