"""The second search, from a pair of spans down to whole sequences.

A node is a sequence whose rows from `low` up to `high` are settled. Those before and after stand
for their spans. A step takes a hyperplane of one span, and tries every row of the span beside it.
"""

from typing import NamedTuple

from synth.kernels.ball_kernel import find
from synth.kernels.jit import Bytes, Ints, inline, inner, popcount, trailing_zeros

# The columns of a fault, and of a set of them. OPEN_ROW is the syndrome at the open row, times
# two, plus its flip. A set also has the next fault to try, and a fault the one before with its key.
SYNDROME, CLASS, COST, KEY, OPEN_ROW, LINK = range(6)
SIZE, KIND = KEY, OPEN_ROW  # of what arrives
INPUT, VALUE, ANY_INPUT = range(3)


class SectorArrays(NamedTuple):
    rank: int
    singles: Ints
    letters: int
    blocks: int
    arrivals: Ints  # by syndrome
    first_arrival: Ints
    most: int
    overflow: int
    weights: Ints  # a hash table of every class up to `radius`
    radius: int
    one_fault_on_any_input: bool
    syndrome_weights: Ints
    allowed: Bytes


class RowBuffers(NamedTuple):
    stack: Ints  # nodes: the rows, then `low` and `high`
    node: Ints
    known: Ints  # the rows, of which the open one is 0
    spare: Ints  # one more row before the window, and one more after it
    columns: Ints
    faults: Ints
    ends: Ints  # how many faults can change each row
    with_key: Ints  # the last fault with these low bits in its key, or -1
    sets: Ints
    silent: Ints  # the key and the syndrome of each input that the rows before the window miss
    left: Ints  # syndromes that one correction must serve
    choices: (
        Ints  # for the open row: those that any hyperplane leaves, and those that this one does
    )
    leaves: Ints
    counts: Ints  # of the stack, of the leaves, and of the two kinds of choices, the second first


@inline
def _sees(row: int, syndrome: int) -> int:
    return popcount(row & syndrome) & 1


@inline
def _outcomes(rows: Ints, start: int, stop: int, syndrome: int) -> int:
    outcomes = 0
    for row in range(start, stop):
        outcomes |= _sees(rows[row], syndrome) << row - start
    return outcomes


@inline
def clashes(arrays: SectorArrays, arrival: int, error: int, syndrome: int, internal: int) -> bool:
    kind = arrays.arrivals[arrival, KIND]
    if kind != INPUT:
        return bool(kind == VALUE or arrays.syndrome_weights[syndrome] > internal)
    weight = arrays.weights[find(arrays.weights, error), 1]
    return bool((weight if weight >= 0 else arrays.radius + 1) > internal)


@inline
def _put_fault(
    faults: Ints, at: int, arrays: SectorArrays, single: int, error: int, key: int, seen: int
) -> int:
    """A fault on the block of that atom, with its error or not."""
    faults[at, SYNDROME] = arrays.singles[single, SYNDROME] * error
    faults[at, CLASS], faults[at, COST] = (
        arrays.singles[single, CLASS] * error,
        arrays.singles[single, COST],
    )
    faults[at, KEY], faults[at, OPEN_ROW] = key, seen
    return at + 1


@inner
def _list_faults(arrays: SectorArrays, scratch: RowBuffers, low: int, high: int, open_: int) -> int:
    """Those from before row `low` to after row `high` - 1."""
    faults, columns, known, count = scratch.faults, scratch.columns, scratch.known, 0
    for single in range(len(arrays.singles)):
        syndrome = arrays.singles[single, SYNDROME]
        columns[single] = _key(scratch, low, syndrome)
        count = _put_fault(faults, count, arrays, single, 1, columns[single], 2 * syndrome)
    for row in range(low, high):
        bit, last_cost = 1 << row - low, 0
        if row == open_ and arrays.blocks == 1:
            count = _put_fault(faults, count, arrays, 0, 0, 0, 1)
        for single in range(len(arrays.singles)):
            syndrome, touched = arrays.singles[single, SYNDROME], 0
            for other in range(arrays.letters):
                touched |= columns[single // arrays.letters * arrays.letters + other] & bit
            if touched and arrays.singles[single, COST] != last_cost:
                count, last_cost = (
                    _put_fault(faults, count, arrays, single, 0, bit, 0),
                    arrays.singles[single, COST],
                )
            if touched and not _sees(known[row], syndrome):
                key = columns[single] & -2 * bit | bit
                count = _put_fault(
                    faults, count, arrays, single, 1, key, 2 * syndrome * (row < open_)
                )
        scratch.ends[row - low] = count
        for single in range(len(arrays.singles)):
            if row == open_ or columns[single] & bit:
                seen = 2 * arrays.singles[single, SYNDROME] * (row < open_)
                count = _put_fault(
                    faults, count, arrays, single, 1, columns[single] & -2 * bit, seen
                )
    return count


@inline
def _key(scratch: RowBuffers, low: int, syndrome: int) -> int:
    """The outcomes from row `low` on. A spare row after the window counts as one more."""
    key = _outcomes(scratch.known, low, len(scratch.known), syndrome)
    return key | _sees(scratch.spare[1], syndrome) << len(scratch.known) - low


@inline
def _drop_choices(scratch: RowBuffers, seen: int) -> None:
    """Drops the choices under which a clash stays silent."""
    choices, kept = scratch.choices[1], 0
    for at in range(scratch.counts[2]):
        choices[kept] = choices[at]
        kept += _sees(choices[at], seen >> 1) != seen & 1
    scratch.counts[2] = kept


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
    while depth >= 0 and most and scratch.counts[2]:
        key, fault = sets[depth, KEY], sets[depth, LINK]
        if fault == floor:  # on first coming to this set, try to end it with one fault
            last = scratch.with_key[key & len(scratch.with_key) - 1]
            while last >= floor:
                error = sets[depth, CLASS] ^ faults[last, CLASS]
                syndrome = sets[depth, SYNDROME] ^ faults[last, SYNDROME]
                allowed = not (sets[depth, COST] + faults[last, COST]) & arrays.overflow
                if (
                    allowed
                    and faults[last, KEY] == key
                    and clashes(arrays, arrival, error, syndrome, depth + 1)
                ):
                    _drop_choices(scratch, sets[depth, OPEN_ROW] ^ faults[last, OPEN_ROW])
                last = faults[last, LINK]
            floor = -1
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
    """One for the outcomes of this fault, under any input and any one fault that give them too."""
    faults, left, count = scratch.faults, scratch.left, 0
    for index in range(inputs):
        key = faults[fault, KEY] ^ scratch.silent[index, 0]
        other = scratch.with_key[key & len(scratch.with_key) - 1]
        while other >= 0 and count < len(left):
            left[count] = faults[other, SYNDROME] ^ scratch.silent[index, 1]
            count += faults[other, KEY] == key and not faults[other, OPEN_ROW] & 1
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
        columns[bit] = 2 * _outcomes(scratch.known, 0, low, 1 << bit) + _sees(
            scratch.spare[0], 1 << bit
        )
    syndrome = earlier = 0
    silent = 1  # the first is no input at all
    for step in range(1, 1 << arrays.rank):
        syndrome, earlier = syndrome ^ step & -step, earlier ^ columns[trailing_zeros(step)]
        if not earlier and scratch.counts[2]:
            key = _key(scratch, low, syndrome)
            for arrival in range(
                arrays.first_arrival[syndrome], arrays.first_arrival[syndrome + 1]
            ):
                _follow_arrival(arrays, scratch, arrival, key, count, high - low)
            scratch.silent[silent, 0], scratch.silent[silent, 1] = key, syndrome
            silent += 1
    if arrays.one_fault_on_any_input and scratch.spare[0] | scratch.spare[1] and scratch.counts[2]:
        for fault in range(count):
            if not faults[fault, OPEN_ROW] & 1 and not _has_correction(
                arrays, scratch, fault, silent
            ):
                scratch.counts[2] = 0
                break
    for fault in range(count):
        with_key[faults[fault, KEY] & len(with_key) - 1] = -1


@inner
def _branch(arrays: SectorArrays, scratch: RowBuffers, later: bool) -> None:
    """Pushes the children of `scratch.node`, at one end of its window."""
    node, known, counts, length = scratch.node, scratch.known, scratch.counts, len(scratch.known)
    low, high = node[length], node[length + 1]
    start, count = (high, length - high) if later else (0, low)
    open_ = high if later else low - 1
    low, high = min(low, open_), max(high, open_ + 1)
    row = counts[2] = 0
    for step in range(1, (1 << count) + 1):
        scratch.choices[1, counts[2]] = row
        counts[2] += arrays.allowed[row]
        row ^= node[start + min(trailing_zeros(step), count - 1)]
    for plane in range(1 << count):
        # Plane 0 is the whole span, whose clashes hold for every hyperplane.
        pivot, place = trailing_zeros(plane | 1 << count - 1), start + later
        for at in range(length):
            known[at] = node[at]
        for at in range(count):
            if at != pivot:
                known[place] = node[start + at] ^ node[start + pivot] * (plane >> at & 1)
                place += 1
        known[open_] = scratch.spare[0] = scratch.spare[1] = 0
        scratch.spare[int(later)] = node[start + pivot] * (plane == 0)
        for at in range(counts[3] if plane else 0):
            scratch.choices[1, at] = scratch.choices[0, at]
        counts[2] = counts[3] if plane else counts[2]
        _narrow(arrays, scratch, low, high, open_)
        for at in range(counts[2]):
            if not plane:
                scratch.choices[0, at] = scratch.choices[1, at]
            elif counts[0] < len(scratch.stack):
                child = scratch.stack[counts[0]]
                for each in range(length):
                    child[each] = known[each]
                child[open_], child[length], child[length + 1] = scratch.choices[1, at], low, high
            counts[0] += plane > 0
        counts[3] = counts[3] if plane else counts[2]
        if not counts[3]:
            return


@inner
def _branch_at_the_better_end(arrays: SectorArrays, scratch: RowBuffers) -> None:
    node, counts, stack, length = scratch.node, scratch.counts, scratch.stack, len(scratch.known)
    base, both = counts[0], node[length] > 0 and node[length + 1] < length
    _branch(arrays, scratch, bool(node[length] == 0))
    first = counts[0] - base
    if both and first > 1:
        start = counts[0] = counts[0] if counts[0] <= len(stack) // 2 else base
        _branch(arrays, scratch, bool(both))
        second = counts[0] - start
        if start > base and first <= second:
            counts[0] = start
        elif counts[0] <= len(stack):
            for index in range(second):
                for at in range(length + 2):
                    stack[base + index, at] = stack[start + index, at]
            counts[0] = base + second


@inner
def place_rows(arrays: SectorArrays, scratch: RowBuffers) -> bool:
    """Adds to the leaves all that grow from `scratch.node`. False if something had no room."""
    node, counts, length = scratch.node, scratch.counts, len(scratch.known)
    while True:
        if node[length + 1] - node[length] < length:
            _branch_at_the_better_end(arrays, scratch)
        elif counts[1] < len(scratch.leaves):
            for at in range(length):
                scratch.leaves[counts[1], at] = node[at]
            counts[1] += 1
        else:
            return False
        if not 0 < counts[0] <= len(scratch.stack):
            return not counts[0]
        counts[0] -= 1
        for at in range(len(node)):
            node[at] = scratch.stack[counts[0], at]
