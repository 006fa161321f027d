"""The second search, from a pair of spans down to whole sequences.

A node is a sequence whose rows from `low` up to `high` are settled. Those before and after stand
for their spans. A step takes a hyperplane of one span, and tries every row of the span beside it.
"""

from typing import NamedTuple

from synth.kernels.ball_kernel import look_up
from synth.kernels.jit import Bytes, Ints, inline, inner, trailing_zeros
from synth.kernels.words_kernel import copy, copy_row
from synth.verification.proofs.second_symmetry_kernel import (
    HIGH,
    LOW,
    Symmetries,
    is_least_node,
    sees,
)

# The columns of a fault, and of a set of them. OPEN_ROW is the syndrome at the open row, times
# two, plus its flip. A set also has the next fault to try, and a fault the one before with its key.
SYNDROME, CLASS, COST, KEY, OPEN_ROW, LINK = COLUMNS = range(6)
SIZE, KIND = KEY, OPEN_ROW  # of what arrives
_FLIP, NO_FAULT = 1, -1
INPUT, VALUE, ANY_INPUT = range(3)
# What `counts` counts. COMMON are the choices that every hyperplane leaves.
STACKED, LEAVES, CHOICES, COMMON = COUNTS = range(4)
_BEFORE, _AFTER = SPARE_ROWS = range(2)
_SILENT_KEY, _SILENT_SYNDROME = SILENT_COLUMNS = range(2)


class SectorArrays(NamedTuple):
    rank: int
    singles: Ints  # the one-qubit errors
    letters: int
    blocks: int
    arrivals: Ints  # inputs and logical values, sorted by syndrome
    first_arrival: Ints  # where those of each syndrome begin
    most: int  # faults in a union of two sets
    overflow: int  # as in FaultBudget
    weights: Ints  # a hash table of every class up to `radius`
    radius: int
    one_fault_on_any_input: bool
    syndrome_weights: Ints  # the least weight of an error with each syndrome
    allowed: Bytes  # whether each row is allowed


class RowBuffers(NamedTuple):
    stack: Ints  # nodes: the rows, then `low` and `high`
    node: Ints
    known: Ints  # the rows, of which the open one is 0
    spare: Ints  # one more row before the window, and one more after it
    columns: Ints
    faults: Ints
    ends: Ints  # how many faults can change each row
    with_key: Ints  # the last fault with these low bits in its key
    sets: Ints
    silent: Ints  # the key and the syndrome of each input that the rows before the window miss
    left: Ints  # syndromes that one correction must serve
    common: Ints  # the choices for the open row that any hyperplane leaves
    choices: Ints  # those that this one does
    leaves: Ints
    counts: Ints


@inline
def _outcomes(rows: Ints, start: int, stop: int, syndrome: int) -> int:
    outcomes = 0
    for row in range(start, stop):
        outcomes |= sees(rows[row], syndrome) << row - start
    return outcomes


@inline
def clashes(arrays: SectorArrays, arrival: int, error: int, syndrome: int, internal: int) -> bool:
    kind = arrays.arrivals[arrival, KIND]
    if kind != INPUT:
        return bool(kind == VALUE or arrays.syndrome_weights[syndrome] > internal)
    weight = look_up(arrays.weights, error)
    return bool((weight if weight >= 0 else arrays.radius + 1) > internal)


@inline
def _put_fault(faults: Ints, at: int, single: Ints, has_error: int, key: int, seen: int) -> int:
    """Write a fault on the block of that one-qubit error. Returns the new number of faults."""
    faults[at, SYNDROME] = single[SYNDROME] if has_error else 0
    faults[at, CLASS] = single[CLASS] if has_error else 0
    faults[at, COST], faults[at, KEY], faults[at, OPEN_ROW] = single[COST], key, seen
    return at + 1


@inner
def _list_faults(arrays: SectorArrays, scratch: RowBuffers, low: int, high: int, open_: int) -> int:
    """List the faults from before row `low` to after row `high` - 1, and return how many."""
    faults, columns, singles, count = scratch.faults, scratch.columns, arrays.singles, 0
    for at in range(len(singles)):
        columns[at] = _key(scratch, low, singles[at, SYNDROME])
        count = _put_fault(faults, count, singles[at], 1, columns[at], 2 * singles[at, SYNDROME])
    for row in range(low, high):
        bit, last_cost = 1 << row - low, 0
        later_rows = -2 * bit  # the mask of the bits above
        if row == open_ and arrays.blocks == 1:
            count = _put_fault(faults, count, singles[0], 0, 0, _FLIP)
        for at in range(len(singles)):
            syndrome, touched = singles[at, SYNDROME], 0
            for other in range(arrays.letters):
                touched |= columns[at // arrays.letters * arrays.letters + other] & bit
            if touched and singles[at, COST] != last_cost:
                count = _put_fault(faults, count, singles[at], 0, bit, 0)
                last_cost = singles[at, COST]
            if touched and not sees(scratch.known[row], syndrome):
                key, seen = columns[at] & later_rows | bit, 2 * syndrome if row < open_ else 0
                count = _put_fault(faults, count, singles[at], 1, key, seen)
        scratch.ends[row - low] = count
        for at in range(len(singles)):
            if row == open_ or columns[at] & bit:
                seen = 2 * singles[at, SYNDROME] if row < open_ else 0
                count = _put_fault(faults, count, singles[at], 1, columns[at] & later_rows, seen)
    return count


@inline
def _key(scratch: RowBuffers, low: int, syndrome: int) -> int:
    """The outcomes from row `low` on. A spare row after the window counts as one more."""
    key = _outcomes(scratch.known, low, len(scratch.known), syndrome)
    return key | sees(scratch.spare[_AFTER], syndrome) << len(scratch.known) - low


@inline
def _drop_choices(scratch: RowBuffers, seen: int) -> None:
    """Drops the choices under which a clash stays silent."""
    choices, kept = scratch.choices, 0
    for at in range(scratch.counts[CHOICES]):
        choices[kept] = choices[at]
        kept += sees(choices[at], seen >> 1) != seen & _FLIP
    scratch.counts[CHOICES] = kept


@inner
def _follow_arrival(
    arrays: SectorArrays, scratch: RowBuffers, arrival: int, key: int, count: int, width: int
) -> None:
    sets, faults, depth = scratch.sets, scratch.faults, 0
    most = arrays.most - arrays.arrivals[arrival, SIZE]
    for column in (SYNDROME, CLASS, COST):
        sets[0, column] = arrays.arrivals[arrival, column]
    sets[0, KEY], sets[0, OPEN_ROW], sets[0, LINK] = key, 2 * sets[0, SYNDROME], 0
    if not clashes(arrays, arrival, sets[0, CLASS], sets[0, SYNDROME], 0):
        return
    if not key:
        _drop_choices(scratch, sets[0, OPEN_ROW])
    floor = 0
    while depth >= 0 and most and scratch.counts[CHOICES]:
        key, fault = sets[depth, KEY], sets[depth, LINK]
        if fault == floor:  # on first coming to this set, try to end it with one fault
            last = scratch.with_key[key & len(scratch.with_key) - 1]
            while last >= floor:
                error = sets[depth, CLASS] ^ faults[last, CLASS]
                syndrome = sets[depth, SYNDROME] ^ faults[last, SYNDROME]
                allowed = not (sets[depth, COST] + faults[last, COST]) & arrays.overflow
                silent = allowed and faults[last, KEY] == key
                if silent and clashes(arrays, arrival, error, syndrome, depth + 1):
                    _drop_choices(scratch, sets[depth, OPEN_ROW] ^ faults[last, OPEN_ROW])
                last = faults[last, LINK]
            floor = NO_FAULT
        shown = trailing_zeros(key)
        if depth + 2 > most or fault >= (scratch.ends[shown] if shown < width else count):
            depth -= 1
            continue
        sets[depth, LINK] = sets[depth + 1, LINK] = fault + 1
        for column in (SYNDROME, CLASS, KEY, OPEN_ROW):
            sets[depth + 1, column] = sets[depth, column] ^ faults[fault, column]
        sets[depth + 1, COST] = sets[depth, COST] + faults[fault, COST]
        if not sets[depth + 1, COST] & arrays.overflow and clashes(
            arrays, arrival, sets[depth + 1, CLASS], sets[depth + 1, SYNDROME], depth + 1
        ):
            depth, floor = depth + 1, fault + 1


@inner
def _has_correction(arrays: SectorArrays, scratch: RowBuffers, fault: int, inputs: int) -> bool:
    """Whether one correction serves this fault's outcomes, under any input and any one fault."""
    faults, left, count = scratch.faults, scratch.left, 0
    for index in range(inputs):
        key = faults[fault, KEY] ^ scratch.silent[index, _SILENT_KEY]
        other = scratch.with_key[key & len(scratch.with_key) - 1]
        while other >= 0 and count < len(left):
            left[count] = faults[other, SYNDROME] ^ scratch.silent[index, _SILENT_SYNDROME]
            count += faults[other, KEY] == key and not faults[other, OPEN_ROW] & _FLIP
            other = faults[other, LINK]
    for correction in range(1 << arrays.rank):
        served = 0
        while served < count and arrays.syndrome_weights[correction ^ left[served]] <= 1:
            served += 1
        if served == count:
            return True
    return False


@inner
def _narrow(arrays: SectorArrays, scratch: RowBuffers, low: int, high: int, open_: int) -> None:
    """Cuts down the choices for the open row, which is the first or the last of the window."""
    count = _list_faults(arrays, scratch, low, high, open_)
    faults, with_key, columns = scratch.faults, scratch.with_key, scratch.columns
    for fault in range(count):
        at = faults[fault, KEY] & len(with_key) - 1
        faults[fault, LINK], with_key[at] = with_key[at], fault
    for bit in range(arrays.rank):
        at_spare_row = sees(scratch.spare[_BEFORE], 1 << bit)
        columns[bit] = 2 * _outcomes(scratch.known, 0, low, 1 << bit) + at_spare_row
    first_arrival, syndrome, earlier = arrays.first_arrival, 0, 0
    silent = 1  # the first is no input at all
    for step in range(1, 1 << arrays.rank):
        syndrome, earlier = syndrome ^ step & -step, earlier ^ columns[trailing_zeros(step)]
        if not earlier and scratch.counts[CHOICES]:
            key = _key(scratch, low, syndrome)
            for arrival in range(first_arrival[syndrome], first_arrival[syndrome + 1]):
                _follow_arrival(arrays, scratch, arrival, key, count, high - low)
            scratch.silent[silent, _SILENT_KEY] = key
            scratch.silent[silent, _SILENT_SYNDROME] = syndrome
            silent += 1
    has_spare_row = scratch.spare[_BEFORE] | scratch.spare[_AFTER]
    if arrays.one_fault_on_any_input and has_spare_row and scratch.counts[CHOICES]:
        for fault in range(count):
            flips_open_row = faults[fault, OPEN_ROW] & _FLIP
            if not flips_open_row and not _has_correction(arrays, scratch, fault, silent):
                scratch.counts[CHOICES] = 0
                break
    for fault in range(count):
        with_key[faults[fault, KEY] & len(with_key) - 1] = NO_FAULT


@inner
def _branch(arrays: SectorArrays, scratch: RowBuffers, later: bool) -> None:
    """Pushes the children of `scratch.node`, at one end of its window."""
    node, known, counts, length = scratch.node, scratch.known, scratch.counts, len(scratch.known)
    low, high = node[length + LOW], node[length + HIGH]
    start, count = (high, length - high) if later else (0, low)
    open_ = high if later else low - 1
    low, high = min(low, open_), max(high, open_ + 1)
    row = counts[CHOICES] = 0
    for step in range(1, (1 << count) + 1):
        scratch.choices[counts[CHOICES]] = row
        counts[CHOICES] += arrays.allowed[row]
        row ^= node[start + min(trailing_zeros(step), count - 1)]
    for plane in range(1 << count):
        # Plane 0 is the whole span, whose clashes hold for every hyperplane.
        pivot, place = trailing_zeros(plane | 1 << count - 1), start + later
        copy(known, node, length)
        for at in range(count):
            if at != pivot:
                known[place] = node[start + at] ^ node[start + pivot] * (plane >> at & 1)
                place += 1
        known[open_] = scratch.spare[_BEFORE] = scratch.spare[_AFTER] = 0
        scratch.spare[_AFTER if later else _BEFORE] = 0 if plane else node[start + pivot]
        if plane:
            counts[CHOICES] = counts[COMMON]
            copy(scratch.choices, scratch.common, counts[COMMON])
        _narrow(arrays, scratch, low, high, open_)
        for at in range(counts[CHOICES]):
            if not plane:
                scratch.common[at] = scratch.choices[at]
            elif counts[STACKED] < len(scratch.stack):
                child = scratch.stack[counts[STACKED]]
                copy(child, known, length)
                child[open_] = scratch.choices[at]
                child[length + LOW], child[length + HIGH] = low, high
            counts[STACKED] += plane > 0
        counts[COMMON] = counts[COMMON] if plane else counts[CHOICES]
        if not counts[COMMON]:
            return


@inner
def _branch_at_the_better_end(arrays: SectorArrays, scratch: RowBuffers) -> None:
    node, counts, stack, length = scratch.node, scratch.counts, scratch.stack, len(scratch.known)
    base, both = counts[STACKED], node[length + LOW] > 0 and node[length + HIGH] < length
    _branch(arrays, scratch, bool(node[length + LOW] == 0))
    first = counts[STACKED] - base
    if both and first > 1:
        start = counts[STACKED] = counts[STACKED] if counts[STACKED] <= len(stack) // 2 else base
        _branch(arrays, scratch, bool(both))
        second = counts[STACKED] - start
        if start > base and first <= second:
            counts[STACKED] = start
        elif counts[STACKED] <= len(stack):
            for index in range(second):
                copy_row(stack, base + index, stack, start + index)
            counts[STACKED] = base + second


@inner
def place_rows(arrays: SectorArrays, symmetries: Symmetries, scratch: RowBuffers) -> bool:
    """Adds to the leaves all that grow from `scratch.node`. False if something had no room."""
    node, counts, length = scratch.node, scratch.counts, len(scratch.known)
    while True:
        width = node[length + HIGH] - node[length + LOW]
        if not width or is_least_node(symmetries, node):
            if width < length:
                _branch_at_the_better_end(arrays, scratch)
            elif counts[LEAVES] < len(scratch.leaves):
                copy(scratch.leaves[counts[LEAVES]], node, length)
                counts[LEAVES] += 1
            else:
                return False
        if not 0 < counts[STACKED] <= len(scratch.stack):
            return not counts[STACKED]
        counts[STACKED] -= 1
        copy(node, scratch.stack[counts[STACKED]], len(node))
