"""Anneals the rows that follow one node of a decision tree, as a fixed sequence.

A *case* is what some faults so far have left: a syndrome, a class, how many they were, and how many
of them were internal. A group of equal outcomes *fails* if no one correction serves its cases.
"""

import math
from typing import NamedTuple

from synth.kernels.ball_kernel import SLOT_KEY, SLOT_VALUE, Ball, clear_table, find, within
from synth.kernels.jit import Ints, inline, inner, kernel
from synth.kernels.random_kernel import random_below, random_fraction
from synth.kernels.words_kernel import copy, parity

SYNDROME, CLASS, FAULTS, INTERNAL, LINK, LATER = SET_COLUMNS = range(6)
CASE_COLUMNS = INTERNAL + 1
KEY = SYNDROME  # of a set: its outcomes
_SLOT = LATER  # once the sets are listed, and no later fault will be added
ROW, WEIGHT = range(2)
_DISCOUNT = 0.85  # a later row is needed less often
_FAILURE = 12.0  # against the weight of one row
_MENDING_HEAT, _LIGHTENING_HEAT = 0.3 * _FAILURE, 0.05
_SWAP, _SWAP_OR_DROP = 0.2, 0.35  # shares of the moves. The others draw a row again.
_LEAN_TO_LIGHT_ROWS = 3  # a power of the random place in the pool, once nothing fails
_UNLISTED, _LEAST_SLOTS = -1, 4


class Branch(NamedTuple):
    paulis: Ints  # syndrome and class
    letters: int
    most: int  # faults
    accepted: int  # A leaf may reject the cases that have more faults than this.
    has_values: bool  # whether a class also holds a logical value
    ball: Ball
    pool: Ints  # rows with their weights, lightest first. The first is the identity.
    faults: Ints
    sets: Ints
    table: Ints
    trial: Ints
    random: Ints


@inline
def _outcomes(pool: Ints, rows: Ints, syndrome: int) -> int:
    outcomes = 0
    for place in range(len(rows)):
        outcomes |= parity(pool[rows[place], ROW] & syndrome) << place
    return outcomes


@inline
def _list_faults(branch: Branch, rows: Ints) -> int:
    """Each turns the outcome of one row: by a flip, or with an error on one of its qubits."""
    faults, count = branch.faults, 0
    for place in range(len(rows)):
        faults[count, KEY], faults[count, CLASS] = 1 << place, 0
        count += rows[place] > 0
    for pauli in range(len(branch.paulis)):
        first = pauli - pauli % branch.letters
        column = _outcomes(branch.pool, rows, branch.paulis[pauli, SYNDROME])
        touched = column
        for other in range(first, first + branch.letters // 2 * 2):
            touched |= _outcomes(branch.pool, rows, branch.paulis[other, SYNDROME])
        while touched:
            row = touched & -touched  # This is the lowest bit, and -row has all from it up.
            faults[count, KEY] = column & -row | row
            faults[count, CLASS] = branch.paulis[pauli, CLASS]
            count, touched = count + 1, touched ^ row
    return count


@inline
def _is_served(branch: Branch, newest: int) -> bool:
    sets, ball, centre, at, inputs = branch.sets, branch.ball, newest, newest, branch.has_values
    fewest = branch.most
    while at >= 0:
        fewest = min(fewest, sets[at, FAULTS])
        inputs |= sets[at, INTERNAL] < sets[at, FAULTS]
        centre = at if sets[at, INTERNAL] < sets[centre, INTERNAL] else centre
        at = sets[at, LINK]
    # Doing nothing serves a group whose faults are all internal.
    if not inputs or fewest > branch.accepted:
        return True
    for index in range(len(ball.classes)):
        if ball.weights[index] > sets[centre, INTERNAL]:
            return False
        correction, at = sets[centre, CLASS] ^ ball.classes[index], newest
        while at >= 0 and within(ball, correction ^ sets[at, CLASS], sets[at, INTERNAL]):
            at = sets[at, LINK]
        if at < 0:
            return True
    return False


@kernel
def failures(branch: Branch, cases: Ints, rows: Ints, ceiling: float) -> int:
    """It stops counting past `ceiling`. The sets that do not fit are left out."""
    sets, faults, count = branch.sets, branch.faults, min(len(cases), len(branch.sets))
    for case in range(count):
        for column in (CLASS, FAULTS, INTERNAL):
            sets[case, column] = cases[case, column]
        sets[case, KEY], sets[case, LATER] = _outcomes(branch.pool, rows, cases[case, SYNDROME]), 0
    at, listed = 0, _UNLISTED
    while at < count:
        if sets[at, FAULTS] < branch.most:
            listed = _list_faults(branch, rows) if listed == _UNLISTED else listed
            for fault in range(sets[at, LATER], min(listed, sets[at, LATER] + len(sets) - count)):
                sets[count, KEY] = sets[at, KEY] ^ faults[fault, KEY]
                sets[count, CLASS] = sets[at, CLASS] ^ faults[fault, CLASS]
                sets[count, FAULTS] = sets[at, FAULTS] + 1
                sets[count, INTERNAL] = sets[at, INTERNAL] + 1
                sets[count, LATER] = fault + 1
                count += 1
        at += 1
    slots = _LEAST_SLOTS
    while slots < 2 * count:
        slots *= 2
    table, failed = branch.table[:slots], 0
    clear_table(table)
    for at in range(count):
        slot = find(table, sets[at, KEY])
        sets[at, LINK], sets[at, _SLOT] = table[slot, SLOT_VALUE], slot
        table[slot, SLOT_KEY], table[slot, SLOT_VALUE] = sets[at, KEY], at
    for at in range(count):
        if sets[at, LINK] >= 0 and table[sets[at, _SLOT], SLOT_VALUE] == at and failed <= ceiling:
            failed += not _is_served(branch, at)
    return failed


@inner
def _cost(branch: Branch, rows: Ints) -> float:
    cost, share = 0.0, 1.0 / (branch.pool[len(branch.pool) // 2, WEIGHT] + 1)
    for row in rows:
        if row:
            cost, share = cost + share * (branch.pool[row, WEIGHT] + 1), share * _DISCOUNT
    return cost


@kernel
def anneal(branch: Branch, cases: Ints, rows: Ints, lightening: int, mending: int) -> int:
    """Leave the best in `rows`, and return its failures. It mends, and once none fail, lightens."""
    trial, random, pool = branch.trial[: len(rows)], branch.random, len(branch.pool)
    copy(trial, rows, len(rows))
    failed = fewest = failures(branch, cases, trial, math.inf)
    cost = least = _cost(branch, trial)
    while mending if fewest else lightening:
        if fewest:
            mending -= 1
        else:
            lightening -= 1
        place, other = random_below(random, len(rows)), random_below(random, len(rows))
        old, kept, move = trial[place], trial[other], random_fraction(random)
        if move < _SWAP:
            trial[place], trial[other] = kept, old
        else:
            lean = random_fraction(random) ** (1 if failed else _LEAN_TO_LIGHT_ROWS)
            trial[place] = 0 if move < _SWAP_OR_DROP and not failed else 1 + int(lean * (pool - 1))
        heat = _MENDING_HEAT if failed else _LIGHTENING_HEAT
        heat *= -math.log(1 - random_fraction(random))
        new_cost = _cost(branch, trial)
        ceiling = failed + (cost - new_cost + heat) / _FAILURE
        new_failed = failures(branch, cases, trial, ceiling) if ceiling >= 0 else 1
        if new_failed > ceiling:
            trial[place], trial[other] = old, kept
            continue
        failed, cost = new_failed, new_cost
        if failed < fewest or (failed == fewest and cost < least):
            fewest, least = failed, cost
            copy(rows, trial, len(rows))
    return fewest
