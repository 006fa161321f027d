"""Finds the choices of the free row that leave some sets of a group with no common correction.

The sets of a group agree on all the other rows, so the free row parts them into two halves. A
decision tree asks which sets lie in one half, until those have no common correction or cannot lose
it. Its failing paths exclude one another, so as conflicts they count the failing halves exactly.
"""

from typing import NamedTuple

from synth.kernels.jit import Bytes, Ints, inline, inner, unsigned
from synth.kernels.words_kernel import copy
from synth.search.sequences.rows.state_kernel import (
    Conflicts,
    close_conflict,
    has_room,
    next_equation,
)

# A set lies in the half if both of its affine forms are zero: SIDE, and GUARD for a fault that only
# some rows have. A form has a bit for the half's outcome, then a syndrome, then a constant.
CLASS, RADIUS, SIDE, GUARD = range(4)
OUTCOME, SYNDROME_SHIFT, CONSTANT = 1, 1, 1 << 32
# Of a level: its undecided sets, its corrections, its question, and the answers tried so far.
_SETS, _CORRECTIONS, _QUESTION, _TRIED = LEVEL_COLUMNS = range(4)
_ANY_CORRECTION = -1  # while no set of the half needs one
_FAILS, _SERVED = -1, 0  # in place of a question
_ANSWERS = 2
_WORK_OF_A_LEVEL, _WORK_OF_A_SET, _WORK_OF_A_CORRECTION = 50, 4, 2


class DenseBall(NamedTuple):
    """Few classes can be plain numbers, and a lookup is then far faster than one in a `Ball`."""

    singles: Ints  # the class of each source of faults
    weights: Bytes  # of every class, or more than t
    classes: Ints  # the light ones, lightest first
    ends: Ints  # where those of each weight below t end


class Halves(NamedTuple):
    """Each has a row for each level of the tree."""

    sets: Ints
    corrections: Ints  # those that serve the sets known to lie in the half
    levels: Ints


@inline
def serves(ball: DenseBall, correction: int, sets: Ints, index: int) -> bool:
    return bool(ball.weights[unsigned(correction ^ sets[index, CLASS])] <= sets[index, RADIUS])


@inline
def _question(sets: Ints, index: int) -> int:
    return int(sets[index, SIDE] if sets[index, SIDE] else sets[index, GUARD])


@inline
def _is_outside(sets: Ints, index: int) -> bool:
    return bool((sets[index, SIDE] == CONSTANT) | (sets[index, GUARD] == CONSTANT))


@inline
def first_unserved(ball: DenseBall, correction: int, sets: Ints, count: int) -> int:
    index = 0
    while index < count and serves(ball, correction, sets, index):
        index += 1
    return index


@inner
def _settle(ball: DenseBall, halves: Halves, level: int) -> int:
    """Take in the sets that are now known to lie in the half. Returns what to ask next."""
    sets, corrections, state = halves.sets[level], halves.corrections[level], halves.levels[level]
    count, left = 0, state[_CORRECTIONS]
    if left == _ANY_CORRECTION:
        needy = 0
        while needy < state[_SETS] and (_is_outside(sets, needy) or serves(ball, 0, sets, needy)):
            needy += 1
        if needy == state[_SETS]:
            return _SERVED
        if _question(sets, needy):
            return _question(sets, needy)
        left = ball.ends[sets[needy, RADIUS]]
        for at in range(left):
            corrections[at] = sets[needy, CLASS] ^ ball.classes[at]
    for index in range(state[_SETS]):
        if not _question(sets, index):
            kept = 0
            for at in range(left):
                corrections[unsigned(kept)] = corrections[at]
                kept += serves(ball, corrections[at], sets, index)
            left = kept
        elif not _is_outside(sets, index):
            for column in range(GUARD + 1):
                sets[count, column] = sets[index, column]
            count += 1
    state[_SETS], state[_CORRECTIONS] = count, left
    furthest = 0
    for at in range(left):
        furthest = max(furthest, first_unserved(ball, corrections[at], sets, count))
        if furthest == count:
            return _SERVED
    return _question(sets, furthest) if left else _FAILS


@inline
def _assume_zero(halves: Halves, level: int, form: int) -> None:
    """Fill the next level, with the form's lowest bit eliminated."""
    state, sets, below = halves.levels[level], halves.sets[level], halves.sets[level + 1]
    pivot = form & -form
    for index in range(state[_SETS]):
        below[index, CLASS], below[index, RADIUS] = sets[index, CLASS], sets[index, RADIUS]
        for column in (SIDE, GUARD):
            own = sets[index, column]
            below[index, column] = own ^ (form if own & pivot else 0)
    copy(halves.corrections[level + 1], halves.corrections[level], state[_CORRECTIONS])
    for column in (_SETS, _CORRECTIONS):
        halves.levels[level + 1, column] = state[column]
    state[_QUESTION] = form


@inline
def _record(halves: Halves, depth: int, conflicts: Conflicts) -> None:
    """The first answer only says which half is meant, so it asks nothing of the row."""
    at = next_equation(conflicts)
    for level in range(1, depth):
        form = halves.levels[level, _QUESTION]
        conflicts.syndromes[at, 0] = (form & CONSTANT - 1) >> SYNDROME_SHIFT
        conflicts.bits[at] = form >= CONSTANT
        at += 1
    close_conflict(conflicts, at, 1.0)


@inner
def open_halves(ball: DenseBall, halves: Halves, count: int, conflicts: Conflicts) -> int:
    """Append the conflicts of the `count` sets of level 0, least radius first. Returns the work."""
    levels, level, work = halves.levels, 0, 0
    levels[0, _SETS], levels[0, _CORRECTIONS], levels[0, _TRIED] = count, _ANY_CORRECTION, 0
    while level >= 0 and has_room(conflicts, len(levels)):
        tried, form = levels[level, _TRIED], levels[level, _QUESTION] ^ CONSTANT
        if not tried:
            work += _WORK_OF_A_LEVEL + _WORK_OF_A_SET * levels[level, _SETS]
            work += _WORK_OF_A_CORRECTION * levels[level, _CORRECTIONS]
            form = _settle(ball, halves, level)
            if form == _FAILS:
                _record(halves, level, conflicts)
                work += 1 << level - 1  # to score it
        if tried == _ANSWERS or (not tried and form in (_FAILS, _SERVED)):
            level -= 1
            continue
        _assume_zero(halves, level, form)
        levels[level, _TRIED], levels[level + 1, _TRIED] = tried + 1, 0
        level += 1
    return work
