"""The loop of the row search: free one row, gather what is open, draw the row again."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synth.engines.rows.choice_kernel import (
    CHOSEN,
    CURRENT,
    MOST_EQUATIONS,
    Candidates,
    choose_row,
    score,
)
from synth.engines.rows.pairs_kernel import Join, open_conflicts
from synth.engines.rows.state_kernel import (
    Conflicts,
    Sequence,
    Sources,
    close_conflict,
    copy_row,
    dot,
    has_room,
)
from synth.kernels.jit import Ints, inline, inner, kernel
from synth.kernels.random_kernel import random_below, random_fraction

NO_OBJECTIVE, WEIGHT, ROUNDS = range(3)
# The entries of `Walk.progress`.
ENERGY, WORK, STEPS = range(3)
WORK_PER_TURN = 5e7  # a unit of work takes about two nanoseconds


class Lessons(NamedTuple):
    """Conflicts from the checker. Lesson i has the parities from ends[i] up to ends[i + 1]."""

    spans: Ints  # start, stop, bit
    syndromes: Ints
    ends: Ints


class Settings(NamedTuple):
    dimension: int
    temperature: float
    relative_temperature: float  # added for each unit of the current energy
    moving: float  # how often the row goes to another place
    near: float  # the weight of a set that is almost a conflict
    lesson_weight: float
    objective: int
    cost: int
    pressure: float  # what touching a qubit costs, under an objective


class Walk(NamedTuple):
    sequence: Sequence
    join: Join
    conflicts: Conflicts
    candidates: Candidates
    depths: Ints  # scratch: two numbers a qubit
    progress: NDArray[np.float64]


@kernel
def refresh(sources: Sources, sequence: Sequence, row: int) -> None:
    for source in range(sequence.seen.shape[1]):
        sequence.seen[row, source] = dot(sequence.rows, row, sources.syndromes, source)


@inner
def _move(sequence: Sequence, origin: int, target: int) -> None:
    step = 1 if target > origin else -1
    for row in range(origin, target, step):
        for word in range(sequence.rows.shape[1]):
            kept = sequence.rows[row, word]
            sequence.rows[row, word], sequence.rows[row + step, word] = (
                sequence.rows[row + step, word],
                kept,
            )
        this, that = sequence.seen[row], sequence.seen[row + step]
        for source in range(len(this)):
            this[source], that[source] = that[source], this[source]


@inner
def _open_lessons(
    lessons: Lessons, rows: Ints, gap: int, weight: float, conflicts: Conflicts
) -> None:
    for lesson in range(len(lessons.ends) - 1):
        if not has_room(conflicts, MOST_EQUATIONS):
            return
        first = end = conflicts.ends[conflicts.used[0]]
        holds = True
        for span in range(lessons.ends[lesson], lessons.ends[lesson + 1]):
            bit = lessons.spans[span, 2]
            for row in range(lessons.spans[span, 0], lessons.spans[span, 1]):
                if row != gap:
                    holds = dot(rows, row, lessons.syndromes, span) == bit
                    if not holds:
                        break
                elif end - first < MOST_EQUATIONS:
                    copy_row(conflicts.syndromes, end, lessons.syndromes, span)
                    conflicts.bits[end] = bit
                    end += 1
            if not holds:
                break
        if holds:
            close_conflict(conflicts, end, weight)


@inline
def _touches(sources: Sources, sequence: Sequence, row: int, qubit: int) -> int:
    atom = qubit * sources.letters
    touched: int = sequence.seen[row, atom] | sequence.seen[row, atom + sources.letters // 2]
    return touched


@inner
def _depths(
    sources: Sources, sequence: Sequence, start: int, stop: int, step: int, depth: Ints
) -> int:
    """How many rounds each qubit needs for these rows. Returns the most."""
    deepest = 0
    for qubit in range(len(depth)):
        depth[qubit] = 0
    for row in range(start, stop, step):
        level = 0
        for qubit in range(len(depth)):
            level = max(level, (depth[qubit] + 1) * _touches(sources, sequence, row, qubit))
        for qubit in range(len(depth)):
            if _touches(sources, sequence, row, qubit):
                depth[qubit] = level
        deepest = max(deepest, level)
    return deepest


@inner
def _press(
    sources: Sources,
    sequence: Sequence,
    gap: int,
    settings: Settings,
    depths: Ints,
    conflicts: Conflicts,
) -> None:
    """Charge for each qubit touched, and more for one that the row's round does not have free."""
    before, after, own = depths[0], depths[1], 1
    if settings.objective == ROUNDS:
        _depths(sources, sequence, 0, gap, 1, before)
        _depths(sources, sequence, len(sequence.rows) - 1, gap, -1, after)
        own = 1 + gap * settings.cost // len(sequence.rows)
    for atom in range(sources.atoms):
        qubit, weight = atom // sources.letters, settings.pressure
        if settings.objective == ROUNDS:
            weight = weight if before[qubit] >= own or after[qubit] > settings.cost - own else 0.0
        if weight and has_room(conflicts, 1):
            at = conflicts.ends[conflicts.used[0]]
            copy_row(conflicts.syndromes, at, sources.syndromes, atom)
            conflicts.bits[at] = 1
            close_conflict(conflicts, at + 1, weight * 2 / (sources.letters + 1))


@inner
def _cost(sources: Sources, sequence: Sequence, objective: int, depths: Ints) -> int:
    length, total = len(sequence.rows), 0
    if objective == ROUNDS:
        return _depths(sources, sequence, 0, length, 1, depths[0])
    for row in range(length if objective == WEIGHT else 0):
        for qubit in range(sources.atoms // sources.letters):
            total += _touches(sources, sequence, row, qubit)
    return total


@kernel
def failures_without(sources: Sources, walk: Walk, gap: int) -> float:
    """The weight of what fails if a row is dropped."""
    walk.conflicts.used[0] = 0
    walk.progress[WORK] += open_conflicts(
        sources, walk.sequence, gap, walk.join, 0.0, walk.conflicts
    )
    for word in range(walk.candidates.scratch.shape[1]):
        walk.candidates.scratch[CHOSEN, word] = 0
    return score(walk.conflicts, walk.candidates.scratch, CHOSEN)[0]


@kernel
def run(sources: Sources, walk: Walk, lessons: Lessons, settings: Settings, steps: int) -> bool:
    """Take up to `steps` steps. Returns True as soon as nothing known fails."""
    sequence, conflicts, progress = walk.sequence, walk.conflicts, walk.progress
    length, random, scratch = len(sequence.rows), sequence.random, walk.candidates.scratch
    stop, origin = progress[WORK] + WORK_PER_TURN, random_below(random, length)
    for _ in range(steps):
        if progress[WORK] > stop:
            break
        gap = origin = (origin + 1 + random_below(random, length - 1)) % length
        if random_fraction(random) < settings.moving:
            gap = random_below(random, length)
            _move(sequence, origin, gap)
        conflicts.used[0] = 0
        _open_lessons(lessons, sequence.rows, gap, settings.lesson_weight, conflicts)
        work = open_conflicts(sources, sequence, gap, walk.join, settings.near, conflicts)
        copy_row(scratch, CURRENT, sequence.rows, gap)
        unpressed = conflicts.used[0]
        if settings.objective:
            _press(sources, sequence, gap, settings, walk.depths, conflicts)
        heat = settings.temperature + settings.relative_temperature * progress[ENERGY]
        work += choose_row(walk.candidates, sources, conflicts, settings.dimension, heat, random)
        conflicts.used[0] = unpressed
        energy, failures = score(conflicts, scratch, CHOSEN)
        progress[WORK] += work + 10 * len(lessons.ends) + 1000
        progress[STEPS] += 1
        # In its own place the old row competed with the others. Elsewhere it could not.
        tolerated = -3 * heat * math.log(1 - random_fraction(random))
        if gap != origin and energy > progress[ENERGY] + tolerated:
            _move(sequence, gap, origin)
            continue
        copy_row(sequence.rows, gap, scratch, CHOSEN)
        refresh(sources, sequence, gap)
        progress[ENERGY] = energy
        if (
            not failures
            and _cost(sources, sequence, settings.objective, walk.depths) <= settings.cost
        ):
            return True
    return False
