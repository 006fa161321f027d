"""Widens the window of known rows by one, at either end.

The rows before the window miss K, and those after it miss L. The new row comes out of one of those
blocks, whose subspace grows by a vector v. Each clash with its faults in the wider window is a
linear equation on the new row, so every v has a system of them, and most have no solution.
"""

from typing import NamedTuple

from synth.kernels.jit import Ints, inline, inner, popcount, trailing_zeros, unsigned
from synth.kernels.words_kernel import CARRIED, REDUCED, clear_row, parity, reduced
from synth.search.bounds.cut.clash_kernel import (
    AFTER,
    BEFORE,
    CLASS,
    COST,
    FAULTS,
    MIN_WEIGHT,
    SYNDROME,
    ClashRules,
    is_heavy,
)
from synth.search.bounds.cut.subspace_kernel import Children, pivots_of, top_bit

ROW_SHIFT = 16  # a child is the new row, and v in the bits below
_BUCKET_BITS = 12
BUCKETS = 1 << _BUCKET_BITS
SHARED = 0  # the system of the equations that every v has
NO_FAULT = NO_ERROR = NO_ROOM = -1
_WHOLE_KEY = -1  # as a mask
_COSET, _LEFT = REDUCED, CARRIED  # the columns of a centre: its key modulo K, and its syndrome
_SERVED = -1  # in place of a coset
# More columns of a fault, and of a set. KEY has the outcomes of the window, and above them the
# syndrome modulo L. AT_ROW has the syndrome at the new row, and above it whether that is flipped.
KEY, AT_ROW, NEXT, STOP, COLUMNS = range(COST + 1, COST + 6)
LENGTH, COUNT, INDEXED, MASK, ALIVE, STAGE, WORK = range(7)
_SHALLOW_SETS, _DEEP_SETS, _DONE = range(3)  # the stages in which a system gets its equations
_SHALLOW = 2  # internal faults. Sets of so few are quick to list, and end most systems.
_FEW_SYSTEMS = 12  # are cheaper to finish one by one than together
_WORK_OF_A_BIT, _WORK_OF_A_FAULT, _WORK_OF_A_SET, _WORK_OF_A_CENTRE = 40, 8, 10, 30
_WORK_OF_A_MATCH, _WORK_OF_A_UNION, _WORK_OF_AN_EQUATION = 3, 20, 4


class Window(NamedTuple):
    bases: Ints  # of K and of L. Each vector is zero at the top bits of those before it.
    rows: Ints
    clashes: Ints  # the table
    missed: Ints  # scratch: a bit for each syndrome
    words: Ints  # scratch: the words of that which are in use
    centres: Ints  # scratch: for the basis of K, and then for each fault
    keys: Ints  # of each bit of a syndrome
    single_keys: Ints  # of each one-qubit error
    faults: Ints  # in order of time
    edges: Ints  # how many of them come no later than each row of the window
    buckets: Ints  # the latest fault with each hash of its key
    used: Ints  # the hash of each fault
    sets: Ints  # by their number of internal faults
    systems: Ints  # for each v, the equation that starts at each bit. The last one says 0 = 1.
    state: Ints


@inline
def _key(window: Window, syndrome: int) -> int:
    key = 0
    while syndrome:
        key ^= window.keys[trailing_zeros(syndrome)]
        syndrome &= syndrome - 1
    return key


@inline
def _add_fault(
    window: Window, rules: ClashRules, single: int, cost: int, key: int, at_row: int
) -> None:
    """List a fault with that one-qubit error, or for NO_ERROR a flip alone."""
    count, faults = window.state[COUNT], window.faults
    faults[count, SYNDROME] = rules.singles[single, SYNDROME] if single >= 0 else 0
    faults[count, CLASS] = rules.singles[single, CLASS] if single >= 0 else 0
    faults[count, COST], faults[count, KEY], faults[count, AT_ROW] = cost, key, at_row
    window.state[COUNT] = count + 1


@inline
def _add_errors(window: Window, rules: ClashRules, mask: int, seen: bool) -> None:
    for single in range(len(rules.singles)):
        at_row, cost = rules.singles[single, SYNDROME] * seen, rules.singles[single, COST] + 1
        _add_fault(window, rules, single, cost, window.single_keys[single] & mask, at_row)


@inner
def _list_faults(rules: ClashRules, window: Window, side: int, start: int, stop: int) -> None:
    rank, length, basis = rules.rank, stop - start, window.bases[AFTER]
    for bit in range(rank):
        window.keys[bit] = 1 << bit
    for index in range(rank - len(window.rows) + stop):
        top = top_bit(basis[index])
        for bit in range(rank):
            window.keys[bit] ^= basis[index] * (window.keys[bit] >> top & 1)
    for bit in range(rank):
        window.keys[bit] <<= length
        for row in range(length):
            window.keys[bit] |= (window.rows[start + row] >> bit & 1) << row
    for single in range(len(rules.singles)):
        window.single_keys[single] = _key(window, rules.singles[single, SYNDROME])
    window.state[LENGTH], window.state[COUNT] = length, 0
    if rules.flip_cost:
        _add_fault(window, rules, NO_ERROR, rules.flip_cost, 0, 1 << rank)
    if side == BEFORE:
        _add_errors(window, rules, _WHOLE_KEY, True)
    # An error that a row does not see may as well come later. So each stands just before a row that
    # sees it, or at the end. With a flip, the same holds for the letter that the row has there.
    for row in range(length):
        flipped = 0
        for single in range(len(rules.singles)):
            first, key = single - single % rules.letters, window.single_keys[single]
            touched = window.single_keys[first] | window.single_keys[first + rules.letters // 2]
            if touched >> row & 1:
                cost = rules.singles[single, COST] + 1
                at_row = rules.singles[single, SYNDROME] if side == AFTER else 0
                _add_fault(window, rules, single, cost, key >> row << row | 1 << row, at_row)
                if cost != flipped:  # a flip alone, once for each block that the row touches
                    _add_fault(window, rules, NO_ERROR, cost, 1 << row, 0)
                flipped = cost
        window.edges[row] = window.state[COUNT]
    if side == AFTER:
        _add_errors(window, rules, _WHOLE_KEY << length, True)
    _add_errors(window, rules, _WHOLE_KEY << length, False)
    window.state[WORK] += _WORK_OF_A_BIT * rank + _WORK_OF_A_FAULT * window.state[COUNT]


@inline
def _bucket(key: int) -> int:
    """Linear, so that the hash of a set is that of its faults."""
    return (key ^ key >> _BUCKET_BITS ^ key >> 2 * _BUCKET_BITS) & BUCKETS - 1


@inner
def _index_faults(window: Window, mask: int) -> None:
    """From here on, a set is silent if its key has no bit of `mask`."""
    window.state[MASK] = mask
    for index in range(window.state[INDEXED]):
        window.buckets[window.used[index]] = NO_FAULT
    window.state[INDEXED] = window.state[COUNT]
    for fault in range(window.state[COUNT]):
        at = window.used[fault] = _bucket(window.faults[fault, KEY] & mask)
        window.faults[fault, NEXT], window.buckets[at] = window.buckets[at], fault


@inline
def add_equation(window: Window, vector: int, equation: int) -> None:
    systems, last = window.systems, window.systems.shape[1] - 1
    while equation:
        bit = trailing_zeros(equation)
        if not systems[vector, bit]:
            systems[vector, bit] = equation
            window.state[ALIVE] -= bit == last
            return
        equation ^= systems[vector, bit]


@inline
def reset_shared_system(window: Window, basis: Ints) -> None:
    """Leave in it only that the new row misses the subspace of its side."""
    clear_row(window.systems, SHARED)
    for vector in basis:
        add_equation(window, SHARED, vector)


@inline
def _add_last_fault(
    rules: ClashRules, window: Window, min_weight: int, depth: int, after: int, vector: int
) -> None:
    """Records each clash of the set at `depth` with one more fault, which comes after `after`."""
    sets, faults, mask = window.sets, window.faults, window.state[MASK]
    fault = window.buckets[_bucket(sets[depth, KEY] & mask)]
    while fault > after:
        other = faults[unsigned(fault)]
        key, fault = sets[depth, KEY] ^ other[KEY], other[NEXT]
        window.state[WORK] += _WORK_OF_A_MATCH
        target = vector | key >> window.state[LENGTH]
        if key & mask or window.systems[unsigned(target), unsigned(rules.rank)]:
            continue
        error, syndrome = sets[depth, CLASS] ^ other[CLASS], sets[depth, SYNDROME] ^ other[SYNDROME]
        window.state[WORK] += _WORK_OF_A_UNION
        allowed = not (sets[depth, COST] + other[COST]) & rules.overflow
        if allowed and is_heavy(rules, min_weight, error, syndrome, depth + 1):
            add_equation(window, target, sets[depth, AT_ROW] ^ other[AT_ROW])


@inner
def _add_equations(rules: ClashRules, window: Window, arriving: int, key: int, vector: int) -> None:
    """Add the equations of every clash with one input, or until no system has a solution."""
    sets, faults, state = window.sets, window.faults, window.state
    buckets, used = window.buckets, window.used
    min_weight = rules.inputs[arriving, MIN_WEIGHT]
    most = rules.most_faults - rules.inputs[arriving, FAULTS]
    if state[STAGE] == _SHALLOW_SETS:
        most = min(most, _SHALLOW)
    elif most <= _SHALLOW:
        return
    for column in (SYNDROME, CLASS, COST):
        sets[0, column] = rules.inputs[arriving, column]
    # The new row must differ from what keeps the set silent.
    sets[0, KEY], sets[0, AT_ROW] = key, sets[0, SYNDROME] | 1 << rules.rank
    depth, fault, outcomes = 0, NO_FAULT, (1 << state[LENGTH]) - 1
    while state[ALIVE]:
        state[WORK] += _WORK_OF_A_SET
        key, grows = sets[depth, KEY], False
        if not sets[depth, COST] & rules.overflow and is_heavy(
            rules, min_weight, sets[depth, CLASS], sets[depth, SYNDROME], depth
        ):
            if not depth and not key & state[MASK]:
                add_equation(window, vector | key >> state[LENGTH], sets[0, AT_ROW])
            if depth < most:
                _add_last_fault(rules, window, min_weight, depth, fault, vector)
            grows = depth + 1 < most
        if grows:  # the next fault must come before a row shows the set
            stop = window.edges[trailing_zeros(key)] if key & outcomes else state[COUNT]
            sets[depth, NEXT], sets[depth, STOP] = fault + 1, stop
        else:
            depth -= 1
        while depth >= 0:
            fault, stop = sets[depth, NEXT], sets[depth, STOP]
            if depth + 2 == most:  # pass over those that no last fault can follow
                at = _bucket(sets[depth, KEY] & state[MASK])
                while fault < stop and buckets[unsigned(at ^ used[unsigned(fault)])] <= fault:
                    fault += 1
                state[WORK] += fault - sets[depth, NEXT]
            if fault < stop:
                break
            depth -= 1
        if depth < 0:
            return
        sets[depth, NEXT] = fault + 1
        for column in (SYNDROME, CLASS, KEY, AT_ROW):
            sets[depth + 1, column] = sets[depth, column] ^ faults[fault, column]
        sets[depth + 1, COST] = sets[depth, COST] + faults[fault, COST]
        depth += 1


@inner
def _add_coset_equations(
    rules: ClashRules, window: Window, dimension: int, side: int, vector: int, stage: int
) -> None:
    """Add the equations of each input in K, with that side's subspace shifted by `vector`."""
    syndrome, basis = vector if side == BEFORE else 0, window.bases[BEFORE]
    shift, window.state[STAGE] = 0 if side == BEFORE else vector << window.state[LENGTH], stage
    for step in range(1, (1 << dimension) + 1):
        key = _key(window, syndrome) ^ shift
        for arriving in range(rules.first_input[syndrome], rules.first_input[syndrome + 1]):
            _add_equations(rules, window, arriving, key, vector)
        if not window.state[ALIVE]:
            return
        syndrome ^= basis[trailing_zeros(step)]  # A Gray code walks through the coset.


@inline
def _finish_system(
    rules: ClashRules, window: Window, dimension: int, side: int, vector: int, stage: int
) -> bool:
    """Add one system's equations, from that stage on. True if it survives."""
    window.state[ALIVE] = not window.systems[vector, rules.rank]
    while window.state[ALIVE] and stage < _DONE:
        _add_coset_equations(rules, window, dimension, side, vector, stage)
        stage += 1
    return bool(window.state[ALIVE])


@inner
def _cosets_are_correctable(rules: ClashRules, window: Window, dimension: int) -> bool:
    """For concatenation, where most clashes are of three or more faults.

    Single faults whose outcomes differ by those of an input share a correction. It must bring
    each, with that input, to within one error of the code space.
    """
    found, count = window.centres, dimension + window.state[COUNT] - 1  # not the new row's flip
    for at in range(count):
        if at < dimension:
            syndrome = window.bases[BEFORE, at]
            key = _key(window, syndrome)
        else:
            fault = window.faults[at - dimension + 1]
            key, syndrome = fault[KEY], fault[SYNDROME]
        found[at, _COSET], found[at, _LEFT] = reduced(found, min(at, dimension), key, syndrome)
    window.state[WORK] += _WORK_OF_A_CENTRE * count
    for leader in range(dimension, count):
        coset, served = found[leader, _COSET], False
        if coset == _SERVED:
            continue
        for single in range(NO_ERROR, len(rules.singles)):
            centre = found[leader, _LEFT] ^ (rules.singles[single, SYNDROME] if single >= 0 else 0)
            at = leader
            while not served and (
                found[at, _COSET] != coset or rules.distances[centre ^ found[at, _LEFT]] <= 1
            ):
                at += 1
                served = at == count
        if not served:
            return False
        for at in range(leader, count):
            found[at, _COSET] = _SERVED if found[at, _COSET] == coset else found[at, _COSET]
    return True


@inline
def _solutions(
    rules: ClashRules, window: Window, vector: int, children: Children, count: int
) -> int:
    """Append the allowed rows that solve a system. Returns the new count, or NO_ROOM."""
    system, free, chosen = window.systems[vector], 0, 0
    for bit in range(rules.rank):
        free |= (system[bit] == 0) << bit
    if count + (1 << popcount(free)) > len(children):
        return NO_ROOM
    while True:
        row = chosen | 1 << rules.rank
        for bit in range(rules.rank - 1, -1, -1):
            row |= parity(system[bit] & row) << bit
        row ^= 1 << rules.rank
        children[count] = row << ROW_SHIFT | vector
        count += int(rules.allowed[row])
        window.state[WORK] += rules.rank
        chosen = (chosen - free) & free  # the next subset of the free bits
        if not chosen:
            return count


@inline
def dimension_of(rules: ClashRules, window: Window, side: int, start: int, stop: int) -> int:
    return rules.rank - (start if side == BEFORE else len(window.rows) - stop)


@inline
def free_bits(rules: ClashRules, window: Window, side: int, start: int, stop: int) -> int:
    """Every v at that end is a subset of these."""
    dimension = dimension_of(rules, window, side, start, stop)
    return (1 << rules.rank) - 1 & ~pivots_of(window.bases[side], dimension)


@inner
def can_widen(rules: ClashRules, window: Window, side: int, start: int, stop: int) -> bool:
    """Whether a row meets the equations that every v has. They stay in SHARED, for `widen`."""
    _list_faults(rules, window, side, start, stop)
    if rules.any_input and not _cosets_are_correctable(rules, window, rules.rank - start):
        return False
    _index_faults(window, _WHOLE_KEY)
    dimension = dimension_of(rules, window, side, start, stop)
    reset_shared_system(window, window.bases[side, :dimension])
    return _finish_system(rules, window, rules.rank - start, side, SHARED, _SHALLOW_SETS)


@inner
def widen(
    rules: ClashRules, window: Window, side: int, start: int, stop: int, children: Children
) -> int:
    """How many children the window has at that end, or NO_ROOM.

    It comes after `start_systems` and `can_widen`.
    """
    rank, systems, state = rules.rank, window.systems, window.state
    vector = free = free_bits(rules, window, side, start, stop)
    alive, stage = 0, _SHALLOW_SETS
    while vector:
        for bit in range(0 if systems[vector, rank] else rank):
            add_equation(window, vector, systems[SHARED, bit])
            state[WORK] += _WORK_OF_AN_EQUATION
        alive += not systems[vector, rank]
        vector = (vector - 1) & free  # the next subset of the free bits
    if side == AFTER and alive > _FEW_SYSTEMS:
        # One pass serves all, since a set's key says which v it ends in.
        _index_faults(window, (1 << stop - start) - 1)
        state[ALIVE], systems[SHARED, rank] = alive, 1 << rank
        while state[ALIVE] > _FEW_SYSTEMS and stage < _DONE:
            _add_coset_equations(rules, window, rank - start, AFTER, SHARED, stage)
            stage += 1
        _index_faults(window, _WHOLE_KEY)
    vector, count = free, 0
    while vector and count != NO_ROOM:
        if _finish_system(rules, window, rank - start, side, vector, stage):
            count = _solutions(rules, window, vector, children, count)
        vector = (vector - 1) & free
    return count
