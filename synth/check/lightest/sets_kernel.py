"""A compiled walk through the small sets of faults that fire no detector.

A set grows from its first fault. Some detector is then open, and one of the faults to come must
fire it, so only those are tried. Each set is reached once, unless a part of it fires no detector
either. The hashes only prune.
"""

from typing import NamedTuple

from synth.kernels.jit import ENDLESS, Int32s, Ints, inline, kernel, unsigned
from synth.kernels.sums_kernel import may_hold


class Faults(NamedTuple):
    fired: Int32s  # the detectors of each fault in turn
    fired_from: Ints  # where each fault starts in `fired`, and where the last one ends
    observables: Ints  # a row of words for each fault
    listed: Int32s  # the faults of each detector in rising order, and then the first faults
    listed_from: Ints  # where each of those lists starts, and where the last one ends
    hashes: Ints  # a linear hash of the detectors, for each place in `listed`
    widest_from: Ints  # the most detectors that this fault or a later one fires
    singles: Ints  # a Bloom filter of the sums of up to one fault
    pairs: Ints  # of up to two
    triples: Ints  # and of up to three


class Walker(NamedTuple):
    state: Ints  # by the names below
    levels: Ints  # likewise
    opened: Int32s  # the open detectors at each level
    detectors: Int32s  # by the names below
    found: Int32s  # a set in each row, with NO_FAULT after it. With no row, sets are only counted.


# Each of so many lanes takes its share of the pairs that a set can start with.
DEPTH, LIMIT, WORK, LISTED, COUNT, LANE, LANES, PAIRS_SEEN, FLOOR = STATE = range(9)
AT, STOP, HASH, OPEN_COUNT, BRANCH, TRIED_BEFORE, CHOSEN = LEVEL_COLUMNS = range(7)
# No fault of a detector below TRIED may join, and the first SKIPPED of them are below the floor.
IS_OPEN, TRIED, SKIPPED = DETECTOR_COLUMNS = range(3)
NO_FAULT = _NOT_ALLOWED = -1
_WORK_OF_A_TRY, _WORK_OF_A_LEVEL = 3, 20


@inline
def _open_after(faults: Faults, walker: Walker, fault: int, open_count: int) -> int:
    """How many detectors are open once this fault joins, unless an earlier branch had it."""
    for at in range(faults.fired_from[fault], faults.fired_from[fault + 1]):
        detector = unsigned(faults.fired[unsigned(at)])
        if fault < walker.detectors[detector, TRIED]:
            return _NOT_ALLOWED
        open_count += 1 - 2 * walker.detectors[detector, IS_OPEN]
    return open_count


@inline
def _toggle(faults: Faults, walker: Walker, fault: int) -> None:
    for at in range(faults.fired_from[fault], faults.fired_from[fault + 1]):
        walker.detectors[unsigned(faults.fired[unsigned(at)]), IS_OPEN] ^= 1


@inline
def _raise_floor(faults: Faults, walker: Walker, first: int) -> None:
    """The other faults of a set come after its first."""
    for at in range(faults.fired_from[walker.state[FLOOR]], faults.fired_from[first + 1]):
        walker.detectors[faults.fired[at], SKIPPED] += 1
    walker.state[FLOOR] = first + 1


@inline
def _descend(faults: Faults, walker: Walker, depth: int) -> None:
    """Takes the chosen fault, and lists those of the open detector that has the fewest."""
    levels, opened, detectors = walker.levels, walker.opened, walker.detectors
    fault, count = levels[depth, CHOSEN], 0
    _toggle(faults, walker, fault)
    for at in range(levels[depth, OPEN_COUNT]):
        opened[depth + 1, count] = opened[depth, at]
        count += detectors[unsigned(opened[depth, at]), IS_OPEN]
    for at in range(faults.fired_from[fault], faults.fired_from[fault + 1]):
        opened[depth + 1, count] = faults.fired[at]
        count += detectors[unsigned(faults.fired[at]), IS_OPEN]
    branch, fewest = 0, ENDLESS
    for at in range(count):
        detector = opened[depth + 1, at]
        choices = faults.listed_from[detector + 1] - faults.listed_from[detector]
        if choices - detectors[detector, SKIPPED] < fewest:
            branch, fewest = detector, choices - detectors[detector, SKIPPED]
    if depth:
        detectors[levels[depth, BRANCH], TRIED] = fault + 1
    below = depth + 1
    levels[below, STOP] = faults.listed_from[branch + 1]
    levels[below, AT] = levels[below, STOP] - fewest
    levels[below, OPEN_COUNT], levels[below, BRANCH] = count, branch
    levels[below, TRIED_BEFORE] = detectors[branch, TRIED]
    walker.state[WORK] += fewest + _WORK_OF_A_LEVEL


@inline
def _flips_an_observable(faults: Faults, walker: Walker, size: int) -> bool:
    for word in range(faults.observables.shape[1]):
        flipped = 0
        for depth in range(size):
            flipped ^= faults.observables[walker.levels[depth, CHOSEN], word]
        if flipped:
            return True
    return False


@kernel
def walk_on(faults: Faults, walker: Walker, most_work: int) -> None:
    """Until the work is spent or `found` is full. At the end, DEPTH is negative."""
    levels, state = walker.levels, walker.state
    depth: int = state[DEPTH]
    while depth >= 0 and state[WORK] < most_work:
        at, stop, hashed = levels[depth, AT], levels[depth, STOP], levels[depth, HASH]
        left = state[LIMIT] - depth - 1
        if left == 0:
            while at < stop and faults.hashes[unsigned(at)] != hashed:
                at += 1
        elif left <= 3 and depth > 1:
            bloom = faults.singles if left == 1 else faults.pairs if left == 2 else faults.triples
            while at < stop and not may_hold(bloom, hashed ^ faults.hashes[unsigned(at)]):
                at += 1
        if at == stop:
            if depth:
                walker.detectors[levels[depth, BRANCH], TRIED] = levels[depth, TRIED_BEFORE]
                _toggle(faults, walker, levels[depth - 1, CHOSEN])
            depth -= 1
            continue
        fault = levels[depth, CHOSEN] = faults.listed[at]
        levels[depth, AT] = at + 1
        state[WORK] += _WORK_OF_A_TRY
        if depth == 0:
            _raise_floor(faults, walker, fault)
        elif depth == 1:
            state[PAIRS_SEEN] += 1
            if state[PAIRS_SEEN] % state[LANES] != state[LANE]:
                continue
        open_count = _open_after(faults, walker, fault, levels[depth, OPEN_COUNT])
        if 0 < open_count <= left * faults.widest_from[state[FLOOR]]:
            _descend(faults, walker, depth)
            depth += 1
            levels[depth, HASH] = hashed ^ faults.hashes[at]
        elif open_count == 0 and _flips_an_observable(faults, walker, depth + 1):
            state[COUNT] += 1
            if len(walker.found):
                for level in range(state[LIMIT]):
                    member = levels[level, CHOSEN] if level <= depth else NO_FAULT
                    walker.found[state[LISTED], level] = member
                state[LISTED] += 1
                if state[LISTED] == len(walker.found):
                    break
    state[DEPTH] = depth
