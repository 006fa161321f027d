"""The compiled loops that list one part of the sieve, and gather its sets into groups."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synth.check.sequences.group_kernel import (
    CENTRE,
    CHOICE,
    Conditions,
    GroupWorkspace,
    SieveFaults,
    is_clear,
)
from synth.kernels.ball_kernel import find
from synth.kernels.jit import Ints, inline, kernel, unsigned

# The columns that describe a fault or a prefix. The faults of a prefix follow from FIRST on.
KEY, COST, LAST, FIRST = range(4)


class SetsByHash(NamedTuple):
    prefixes: Ints
    lasts: Ints  # single faults, by the low bits of the key and then by falling number
    edges: Ints  # where each value of the low bits starts in `lasts`
    stored: Ints  # key, last fault and number of each prefix whose sets open a group
    streamed: Ints  # the same for the prefixes whose sets only join one
    compact_lasts: Ints  # key and number
    overflow: int


class SieveWorkspace(NamedTuple):
    entries: NDArray[np.int32]  # prefix, last fault, and the next entry of the same group
    slots: Ints  # key, and the newest entry of its group
    present: Ints  # a bit for each hash that some group has
    crowded: Ints  # the slots of the groups to judge
    suspects: Ints
    cleared: Ints  # for a table: the choice of correction, then the faults of the centre
    cleared_count: Ints
    group: GroupWorkspace


@inline
def _gather(part: int, sets_by_hash: SetsByHash, least: int, work: SieveWorkspace) -> int:
    """The number of groups with at least `least` sets, which is 1 or 2. -1 if they do not fit."""
    entries, slots, present, lasts = (
        work.entries,
        work.slots,
        work.present,
        sets_by_hash.compact_lasts,
    )
    for at in range(len(slots)):
        slots[at, 1] = -1
    for at in range(len(present)):
        present[at] = 0
    part_mask, word_mask = len(sets_by_hash.edges) - 2, len(present) - 1
    used = crowded = 0
    for opening in (True, False):
        scan = sets_by_hash.stored if opening else sets_by_hash.streamed
        for row in range(len(scan)):
            prefix_key, prefix_last, prefix = scan[row, 0], scan[row, 1], scan[row, 2]
            bucket = (part ^ prefix_key) & part_mask
            for last in range(sets_by_hash.edges[bucket], sets_by_hash.edges[bucket + 1]):
                if lasts[unsigned(last), 1] <= prefix_last:
                    break
                key = prefix_key ^ lasts[unsigned(last), 0]
                word, bit = unsigned((key >> 32) & word_mask), 1 << ((key >> 26) & 63)
                if not (opening or present[word] & bit):
                    continue
                if (
                    sets_by_hash.prefixes[prefix, COST] + sets_by_hash.lasts[last, COST]
                ) & sets_by_hash.overflow:
                    continue
                at = find(slots, key)
                newest = slots[at, 1]
                if newest < 0 and not opening:
                    continue
                if used == len(entries):
                    return -1
                is_second = newest >= 0 and entries[newest, 2] < 0
                if (least == 1 and newest < 0) or (least == 2 and is_second):
                    work.crowded[crowded] = at
                    crowded += 1
                present[word] |= bit
                entries[used, 0], entries[used, 1], entries[used, 2] = prefix, last, newest
                slots[at, 0], slots[at, 1] = key, used
                used += 1
    return crowded


@kernel
def sift(
    part: int,
    sets_by_hash: SetsByHash,
    faults: SieveFaults,
    conditions: Conditions,
    work: SieveWorkspace,
) -> int:
    """Fill `work.suspects` for one part. Returns their number, or -1 if the workspace is full."""
    crowded = _gather(part, sets_by_hash, 1 if conditions.for_table else 2, work)
    group, found, cleared = work.group, min(crowded, 0), 0
    sets, final = group.sets, group.sets.shape[1] - 1
    for index in range(crowded):
        entry = newest = work.slots[work.crowded[index], 1]
        count = 0
        while entry >= 0:
            for place in range(final):
                sets[count, place] = sets_by_hash.prefixes[work.entries[entry, 0], FIRST + place]
            sets[count, final] = sets_by_hash.compact_lasts[work.entries[entry, 1], 1]
            entry = work.entries[entry, 2]
            count += 1
        if count == 1 and conditions.correction:
            group.found[CENTRE] = group.found[CHOICE] = 0
        elif not is_clear(faults, conditions, group, count):
            work.suspects[found] = newest
            found += 1
            continue
        if conditions.for_table:
            work.cleared[cleared, 0] = group.found[CHOICE]
            for place in range(final + 1):
                work.cleared[cleared, 1 + place] = sets[group.found[CENTRE], place]
            cleared += 1
    work.cleared_count[0] = cleared
    return found
