"""The compiled loops that list one part of the sieve, and gather its sets into groups."""

from typing import NamedTuple

from synth.check.sequences.group_kernel import (
    CENTRE,
    CHOICE,
    ITS_ERROR,
    Conditions,
    GroupWorkspace,
    SieveFaults,
    is_clear,
)
from synth.kernels.ball_kernel import SLOT_KEY, SLOT_VALUE, clear_table, find
from synth.kernels.jit import Int32s, Ints, inline, kernel, unsigned
from synth.kernels.words_kernel import bit_of, clear, copy, word_of

# The columns that describe a fault or a prefix. The faults of a prefix follow from FIRST on.
KEY, LAST, COST, FIRST = range(4)
_NUMBER = LAST + 1  # A compact copy has the columns up to LAST, and then a prefix's number.
_PREFIX, _PLACE_OF_LAST, _NEXT = ENTRY_COLUMNS = range(3)
CORRECTION, CENTRE_FAULTS = range(2)  # the columns of a cleared group
NO_ROOM = -1
_PRESENT_SHIFT = 26  # The low bits of a key are the same throughout a part.


class SetsByHash(NamedTuple):
    prefixes: Ints
    lasts: Ints  # single faults, by the low bits of the key and then by falling number
    edges: Ints  # where each value of the low bits starts in `lasts`
    stored: Ints  # a compact copy of each prefix whose sets open a group
    streamed: Ints  # the same for the prefixes whose sets only join one
    compact_lasts: Ints
    overflow: int


class SieveWorkspace(NamedTuple):
    entries: Int32s  # a set each, chained to the next of its group
    slots: Ints  # key, and the newest entry of its group
    present: Ints  # a bit for each hash that some group has
    crowded: Ints  # the slots of the groups to judge
    suspects: Ints
    cleared: Ints  # for a table
    cleared_count: Ints
    group: GroupWorkspace


@inline
def _gather(part: int, sets_by_hash: SetsByHash, least: int, work: SieveWorkspace) -> int:
    """The number of groups with at least `least` sets, which is 1 or 2, or NO_ROOM."""
    entries, slots, present = work.entries, work.slots, work.present
    lasts = sets_by_hash.compact_lasts
    clear_table(slots)
    clear(present)
    part_mask, word_mask = len(sets_by_hash.edges) - 2, len(present) - 1
    used = crowded = 0
    for opening in (True, False):
        scan = sets_by_hash.stored if opening else sets_by_hash.streamed
        for row in range(len(scan)):
            prefix_key, prefix_last, prefix = scan[row, KEY], scan[row, LAST], scan[row, _NUMBER]
            bucket = (part ^ prefix_key) & part_mask
            for last in range(sets_by_hash.edges[bucket], sets_by_hash.edges[bucket + 1]):
                if lasts[unsigned(last), LAST] <= prefix_last:
                    break
                key = prefix_key ^ lasts[unsigned(last), KEY]
                mark = key >> _PRESENT_SHIFT
                word, bit = unsigned(word_of(mark) & word_mask), bit_of(mark)
                if not (opening or present[word] & bit):
                    continue
                cost = sets_by_hash.prefixes[prefix, COST] + sets_by_hash.lasts[last, COST]
                if cost & sets_by_hash.overflow:
                    continue
                at = find(slots, key)
                newest = slots[at, SLOT_VALUE]
                if newest < 0 and not opening:
                    continue
                if used == len(entries):
                    return NO_ROOM
                is_second = newest >= 0 and entries[newest, _NEXT] < 0
                if (least == 1 and newest < 0) or (least == 2 and is_second):
                    work.crowded[crowded] = at
                    crowded += 1
                present[word] |= bit
                entries[used, _PREFIX], entries[used, _PLACE_OF_LAST] = prefix, last
                entries[used, _NEXT] = newest
                slots[at, SLOT_KEY], slots[at, SLOT_VALUE] = key, used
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
    """Fill `work.suspects` for one part. Returns their number, or NO_ROOM."""
    crowded = _gather(part, sets_by_hash, 1 if conditions.for_table else 2, work)
    group, found, cleared = work.group, min(crowded, 0), 0
    sets, final = group.sets, group.sets.shape[1] - 1
    for index in range(crowded):
        entry = newest = work.slots[work.crowded[index], SLOT_VALUE]
        count = 0
        while entry >= 0:
            prefix, last = work.entries[entry, _PREFIX], work.entries[entry, _PLACE_OF_LAST]
            for place in range(final):
                sets[count, place] = sets_by_hash.prefixes[prefix, FIRST + place]
            sets[count, final] = sets_by_hash.compact_lasts[last, LAST]
            entry = work.entries[entry, _NEXT]
            count += 1
        if count == 1 and conditions.correction:
            group.found[CENTRE], group.found[CHOICE] = 0, ITS_ERROR
        elif not is_clear(faults, conditions, group, count):
            work.suspects[found] = newest
            found += 1
            continue
        if conditions.for_table:
            work.cleared[cleared, CORRECTION] = group.found[CHOICE]
            copy(work.cleared[cleared, CENTRE_FAULTS:], sets[group.found[CENTRE]], final + 1)
            cleared += 1
    work.cleared_count[0] = cleared
    return found
