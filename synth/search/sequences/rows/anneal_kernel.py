"""The loop of the row search: free one row (the gap), list its conflicts, and draw it again."""

import math
from typing import NamedTuple

from synth.kernels.jit import Doubles, Ints, inline, inner, kernel
from synth.kernels.random_kernel import random_below, random_fraction
from synth.kernels.words_kernel import clear, clear_row, copy_row, dot, swap_rows
from synth.search.sequences.rows.choice_kernel import CHOSEN, CURRENT, Candidates, choose_row, score
from synth.search.sequences.rows.groups_kernel import Groups, open_groups
from synth.search.sequences.rows.pairs_kernel import Join, open_conflicts
from synth.search.sequences.rows.state_kernel import (
    MOST_EQUATIONS,
    Conflicts,
    FaultSources,
    RowArrays,
    close_conflict,
    has_room,
    next_equation,
)

NO_OBJECTIVE, WEIGHT, ROUNDS = range(3)
OBJECTIVES = {None: NO_OBJECTIVE, "weight": WEIGHT, "rounds": ROUNDS}
ENERGY, WORK, STEPS, STEPS_WITH_NO_PAIR = PROGRESS = range(4)
START, STOP, BIT = range(3)  # the columns of a span
_BEFORE_GAP, _AFTER_GAP = DEPTHS = range(2)
WORK_PER_TURN = 5e7  # a unit of work takes about two nanoseconds
_WORK_OF_A_STEP, _WORK_OF_A_LEARNED_CONFLICT = 1000, 10
_TOLERANCE_OF_A_MOVE, _TOLERANCE_OF_A_SHIFT = 3, 1  # times the temperature
_SHIFTS = (-2, -1, -1, 1, 1, 2)
_END_ROWS = 2  # on each side. The best sequences have their heavy rows there.


class Learned(NamedTuple):
    """Conflicts from the checker. Conflict i has the parities from ends[i] up to ends[i + 1]."""

    spans: Ints
    syndromes: Ints
    ends: Ints


class Settings(NamedTuple):
    dimension: int
    temperature: float
    relative_temperature: float  # added for each unit of the current energy
    moving: float  # how often the row goes to any other place
    near: float  # the weight of a set that is almost a conflict
    counts_groups: bool
    learned_weight: float
    objective: int
    cost: int
    qubit_price: float  # what touching a qubit costs. With no objective, the end rows pay nothing.
    shifting: float = 0.0  # how often the row goes past one or two of its neighbours


class AnnealWorkspace(NamedTuple):
    sequence: RowArrays
    join: Join
    groups: Groups
    conflicts: Conflicts
    candidates: Candidates
    depths: Ints  # scratch: the rounds that each qubit needs
    progress: Doubles


@kernel
def refresh(sources: FaultSources, sequence: RowArrays, row: int) -> None:
    for source in range(sequence.seen.shape[1]):
        sequence.seen[row, source] = dot(sequence.rows, row, sources.syndromes, source)


@inner
def _move(sequence: RowArrays, origin: int, target: int) -> None:
    step = 1 if target > origin else -1
    for row in range(origin, target, step):
        swap_rows(sequence.rows, row, row + step)
        swap_rows(sequence.seen, row, row + step)


@inner
def _open_learned(
    learned: Learned, rows: Ints, gap: int, weight: float, conflicts: Conflicts
) -> None:
    for conflict in range(len(learned.ends) - 1):
        if not has_room(conflicts, MOST_EQUATIONS):
            return
        first = end = next_equation(conflicts)
        holds = True
        for span in range(learned.ends[conflict], learned.ends[conflict + 1]):
            bit = learned.spans[span, BIT]
            for row in range(learned.spans[span, START], learned.spans[span, STOP]):
                if row != gap:
                    holds = dot(rows, row, learned.syndromes, span) == bit
                    if not holds:
                        break
                elif end - first < MOST_EQUATIONS:
                    copy_row(conflicts.syndromes, end, learned.syndromes, span)
                    conflicts.bits[end] = bit
                    end += 1
            if not holds:
                break
        if holds:
            close_conflict(conflicts, end, weight)


@inline
def _touches(sources: FaultSources, sequence: RowArrays, row: int, qubit: int) -> int:
    pauli = qubit * sources.letters
    touched: int = sequence.seen[row, pauli] | sequence.seen[row, pauli + sources.letters // 2]
    return touched


@inner
def _depths(
    sources: FaultSources, sequence: RowArrays, start: int, stop: int, step: int, depth: Ints
) -> int:
    """How many rounds each qubit needs for these rows. Returns the most."""
    deepest = 0
    clear(depth)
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
def _charge_qubits(
    sources: FaultSources, space: AnnealWorkspace, gap: int, settings: Settings
) -> None:
    """Charge for each qubit touched, and more for one that the row's round does not have free."""
    sequence, conflicts = space.sequence, space.conflicts
    before, after, own = space.depths[_BEFORE_GAP], space.depths[_AFTER_GAP], 1
    if settings.objective == ROUNDS:
        _depths(sources, sequence, 0, gap, 1, before)
        _depths(sources, sequence, len(sequence.rows) - 1, gap, -1, after)
        own = 1 + gap * settings.cost // len(sequence.rows)
    for pauli in range(sources.paulis):
        qubit, weight = pauli // sources.letters, settings.qubit_price
        if settings.objective == ROUNDS:
            weight = weight if before[qubit] >= own or after[qubit] > settings.cost - own else 0.0
        if weight and has_room(conflicts, 1):
            at = next_equation(conflicts)
            copy_row(conflicts.syndromes, at, sources.syndromes, pauli)
            conflicts.bits[at] = 1
            close_conflict(conflicts, at + 1, weight * 2 / (sources.letters + 1))


@inner
def _cost(sources: FaultSources, space: AnnealWorkspace, objective: int) -> int:
    length, total = len(space.sequence.rows), 0
    if objective == ROUNDS:
        return _depths(sources, space.sequence, 0, length, 1, space.depths[_BEFORE_GAP])
    if objective == WEIGHT:
        for row in range(length):
            for qubit in range(sources.paulis // sources.letters):
                total += _touches(sources, space.sequence, row, qubit)
    return total


@kernel
def failures_without(
    sources: FaultSources, space: AnnealWorkspace, gap: int, counts_groups: bool
) -> float:
    """The weight of what fails if a row is dropped."""
    conflicts, scratch = space.conflicts, space.candidates.scratch
    conflicts.used[0] = 0
    space.progress[WORK] += open_conflicts(sources, space.sequence, gap, space.join, 0.0, conflicts)
    if counts_groups:
        length = len(space.sequence.rows)
        space.progress[WORK] += open_groups(sources, space.join, length, space.groups, conflicts)
    clear_row(scratch, CHOSEN)
    weight, _ = score(conflicts, scratch, CHOSEN)
    return weight


@kernel
def run(
    sources: FaultSources, space: AnnealWorkspace, learned: Learned, settings: Settings, steps: int
) -> bool:
    """Take up to `steps` steps. Returns True as soon as nothing known fails."""
    sequence, conflicts, progress = space.sequence, space.conflicts, space.progress
    length, random, scratch = len(sequence.rows), sequence.random, space.candidates.scratch
    stop, origin = progress[WORK] + WORK_PER_TURN, random_below(random, length)
    for _ in range(steps):
        if progress[WORK] > stop:
            break
        gap = origin = (origin + 1 + random_below(random, length - 1)) % length
        chance, tolerance = random_fraction(random), _TOLERANCE_OF_A_MOVE
        if chance < settings.moving:
            gap = random_below(random, length)
        elif chance < settings.moving + settings.shifting:
            shifted = origin + _SHIFTS[random_below(random, len(_SHIFTS))]
            tolerance = _TOLERANCE_OF_A_SHIFT
            gap = shifted if 0 <= shifted < length else origin
        _move(sequence, origin, gap)
        conflicts.used[0] = 0
        _open_learned(learned, sequence.rows, gap, settings.learned_weight, conflicts)
        work = open_conflicts(sources, sequence, gap, space.join, settings.near, conflicts)
        copy_row(scratch, CURRENT, sequence.rows, gap)
        if settings.counts_groups:
            _, failing_pairs = score(conflicts, scratch, CURRENT)
            progress[STEPS_WITH_NO_PAIR] += not failing_pairs
            work += open_groups(sources, space.join, length, space.groups, conflicts)
        uncharged = conflicts.used[0]
        if settings.objective or (settings.qubit_price and _END_ROWS <= gap < length - _END_ROWS):
            _charge_qubits(sources, space, gap, settings)
        heat = settings.temperature + settings.relative_temperature * progress[ENERGY]
        work += choose_row(space.candidates, sources, conflicts, settings.dimension, heat, random)
        conflicts.used[0] = uncharged
        energy, failures = score(conflicts, scratch, CHOSEN)
        progress[WORK] += work + _WORK_OF_A_LEARNED_CONFLICT * len(learned.ends) + _WORK_OF_A_STEP
        progress[STEPS] += 1
        # In its own place the old row competed with the others. Elsewhere it could not.
        tolerated = -tolerance * heat * math.log(1 - random_fraction(random))
        if gap != origin and energy > progress[ENERGY] + tolerated:
            _move(sequence, gap, origin)
            continue
        copy_row(sequence.rows, gap, scratch, CHOSEN)
        refresh(sources, sequence, gap)
        progress[ENERGY] = energy
        if not failures and _cost(sources, space, settings.objective) <= settings.cost:
            return True
    return False
