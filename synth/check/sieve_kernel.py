"""The compiled loops of the sieve.

A group is clear if its sets agree on the logical value and some correction c has
weight(c + error) <= internal faults for each of them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synth.algebra.ball_kernel import Ball, find, within
from synth.algebra.jit import Ints, inline, inner, kernel, unsigned

# The columns that describe a fault or a prefix. INPUT is the class of its input faults alone.
KEY, CLASS, VALUE, INPUT, COST, INTERNAL, SIZE, LAST, PARENT = range(9)
COLUMNS = 9


class Listing(NamedTuple):
    prefixes: Ints
    lasts: Ints  # single faults, by the low bits of the key and then by falling number
    edges: Ints  # where each value of the low bits starts in `lasts`
    stored: Ints  # key, last fault and number of each prefix whose sets open a group
    streamed: Ints  # the same for the prefixes whose sets only join one
    compact_lasts: Ints  # key and number


class Rules(NamedTuple):
    overflow: int
    size: int
    correction: bool
    strict: bool


class Workspace(NamedTuple):
    entries: NDArray[np.int32]  # prefix, last fault, and the next entry of the same group
    slots: Ints  # key, and the newest entry of its group
    present: Ints  # a bit for each hash that some group has
    crowded: Ints  # the slots of groups with several sets
    suspects: Ints
    members: Ints  # class, radius, and whether the set is only to be detected


@inline
def _serves(correction: int, members: Ints, count: int, rules: Rules, ball: Ball) -> bool:
    for i in range(count):
        if members[i, 2] and not rules.strict:
            continue
        if not within(ball, correction ^ members[i, 0], members[i, 1]):
            for column in range(3):  # it will likely refuse the next candidate too
                members[0, column], members[i, column] = members[i, column], members[0, column]
            return False
    return True


@inline
def _detected(members: Ints, count: int, rules: Rules, ball: Ball) -> bool:
    for i in range(count):
        for j in range(count if members[i, 2] else 0):
            radius = members[i, 1] + members[j, 1]
            if members[j, 2] or radius > 2 * rules.size:  # all internal, so light enough
                continue
            if not within(ball, members[i, 0] ^ members[j, 0], radius):
                return False
    return True


@inner
def _is_clear(entry: int, listing: Listing, rules: Rules, ball: Ball, work: Workspace) -> bool:
    members, count, value = work.members, 0, 0
    centre, centre_radius, guess = 0, 1 << 30, 0
    while entry >= 0:
        prefix, last = (
            listing.prefixes[work.entries[entry, 0]],
            listing.lasts[work.entries[entry, 1]],
        )
        entry = work.entries[entry, 2]
        if count and value != prefix[VALUE] ^ last[VALUE]:
            return False
        value = prefix[VALUE] ^ last[VALUE]
        error, radius = prefix[CLASS] ^ last[CLASS], prefix[INTERNAL] + last[INTERNAL]
        extra = prefix[SIZE] + last[SIZE] > rules.size
        members[count, 0], members[count, 1], members[count, 2] = error, radius, extra
        count += 1
        if radius < centre_radius and not extra:
            centre, centre_radius, guess = error, radius, prefix[INPUT] ^ last[INPUT]
    if not rules.correction:
        return True
    if not _detected(members, count, rules, ball):
        return False
    if _serves(guess, members, count, rules, ball) or _serves(0, members, count, rules, ball):
        return True
    for index in range(len(ball.classes)):
        if ball.weights[index] > centre_radius:
            break
        if _serves(centre ^ ball.classes[index], members, count, rules, ball):
            return True
    return False


@kernel
def sift(part: int, listing: Listing, rules: Rules, ball: Ball, work: Workspace) -> int:
    """Fill `work.suspects` for one part. Returns their number, or -1 if the workspace is full."""
    entries, slots, present, lasts = work.entries, work.slots, work.present, listing.compact_lasts
    for at in range(len(slots)):
        slots[at, 1] = -1
    for at in range(len(present)):
        present[at] = 0
    part_mask, word_mask = len(listing.edges) - 2, len(present) - 1
    used = crowded = 0
    for opening in (True, False):
        scan = listing.stored if opening else listing.streamed
        for row in range(len(scan)):
            prefix_key, prefix_last, prefix = scan[row, 0], scan[row, 1], scan[row, 2]
            bucket = (part ^ prefix_key) & part_mask
            for last in range(listing.edges[bucket], listing.edges[bucket + 1]):
                if lasts[unsigned(last), 1] <= prefix_last:
                    break
                key = prefix_key ^ lasts[unsigned(last), 0]
                word, bit = unsigned(key >> 32 & word_mask), 1 << (key >> 26 & 63)
                if not (opening or present[word] & bit):
                    continue
                if (listing.prefixes[prefix, COST] + listing.lasts[last, COST]) & rules.overflow:
                    continue
                at = find(slots, key)
                newest = slots[at, 1]
                if newest < 0 and not opening:
                    continue
                if used == len(entries):
                    return -1
                if newest >= 0 and entries[newest, 2] < 0:
                    work.crowded[crowded] = at
                    crowded += 1
                present[word] |= bit
                entries[used, 0], entries[used, 1], entries[used, 2] = prefix, last, newest
                slots[at, 0], slots[at, 1] = key, used
                used += 1
    found = 0
    for index in range(crowded):
        entry = slots[work.crowded[index], 1]
        if not _is_clear(entry, listing, rules, ball, work):
            work.suspects[found] = entry
            found += 1
    return found
