"""Finds every group of fault sets that has no common correction without the free row, the gap.

A group is all the sets of up to t faults with the same outcomes. Only one that holds a set with an
input can need a correction. A set is a first fault and a *rest*, and the keys are linear, so the
sets can be listed for one value of a hash at a time, in a table that stays in the cache.
"""

from typing import NamedTuple

from synth.kernels.jit import HALF_WORD, WORD_BITS, Int32s, Ints, inline, inner, unsigned
from synth.kernels.words_kernel import clear, clear_row, copy_row
from synth.search.sequences.rows.halves_kernel import (
    CLASS,
    CONSTANT,
    GUARD,
    OUTCOME,
    RADIUS,
    SIDE,
    SYNDROME_SHIFT,
    DenseBall,
    Halves,
    first_unserved,
    open_halves,
)
from synth.search.sequences.rows.pairs_kernel import (
    FLIPS_GAP,
    GUARDED,
    INTERNAL,
    SEEN_AT_GAP,
    SOURCE_SHIFT,
    Join,
    other_letter,
)
from synth.search.sequences.rows.state_kernel import Conflicts, FaultSources

# More columns of a set. _INPUTS is the class of its inputs alone.
_INPUTS, _KEY, _FIRST, _SIZE, SET_COLUMNS = range(GUARD + 1, GUARD + 6)
_FAULT, _REST, _NEXT = LINK_COLUMNS = range(3)
NO_LINK = -1
_SLOT_SHIFT = 48
SLOTS = 1 << WORD_BITS - _SLOT_SHIFT
_WORK_OF_A_REST, _WORK_OF_A_FAULT, _WORK_OF_A_LINK, _COMPARISONS_A_UNIT = 10, 4, 4, 4


class Groups(NamedTuple):
    most_faults: int
    ball: DenseBall
    singles: Ints  # each fault as a set, and then the empty set
    rests: Ints  # the sets of fewer than `most_faults`, with the latest first fault first
    growing: Ints  # the rests that can take another fault
    starts: Ints  # where each value of the hash begins, in `by_hash`
    by_hash: Ints  # the rests in that order
    keys: Ints  # theirs again, side by side for the inner loop
    firsts: Ints
    heads: Int32s  # for each slot of a second hash, its latest link or NO_LINK
    slots: Ints  # those in use
    links: Int32s
    members: Ints  # the sets of one group
    halves: Halves


@inline
def _join_sets(target: Ints, index: int, singles: Ints, fault: int, rests: Ints, rest: int) -> None:
    for column in (CLASS, SIDE, GUARD, _INPUTS):
        target[index, column] = singles[fault, column] ^ rests[rest, column]
    target[index, RADIUS] = singles[fault, RADIUS] + rests[rest, RADIUS]


@inline
def _hash(groups: Groups, key: int) -> int:
    return key >> HALF_WORD & len(groups.starts) - 2


@inner
def _list_singles(sources: FaultSources, join: Join, groups: Groups, count: int) -> None:
    singles = groups.singles
    for index in range(count + 1):
        clear_row(singles, index)
    for index in range(count):
        fault, single = join.faults[index], singles[index]
        source = fault >> SOURCE_SHIFT
        single[_KEY], single[CLASS] = join.keys[index], groups.ball.singles[source]
        single[RADIUS] = fault & INTERNAL
        if not fault & INTERNAL:
            single[_INPUTS] = single[CLASS]
        if fault & SEEN_AT_GAP:
            single[SIDE] = sources.syndromes[source, 0] << SYNDROME_SHIFT
        if fault & FLIPS_GAP:
            single[SIDE] ^= CONSTANT
        # Two guards add up to nonsense, but then the flips cancel and the set exists regardless.
        if fault & GUARDED:
            single[GUARD] = sources.syndromes[other_letter(source), 0] << SYNDROME_SHIFT | CONSTANT


@inner
def _list_rests(groups: Groups, faults: int) -> int:
    rests, singles, starts = groups.rests, groups.singles, groups.starts
    clear_row(rests, 0)
    rests[0, _FIRST], groups.growing[0] = faults + 1, 0
    count = growing = 1
    for fault in range(faults - 1, -1, -1):
        for rest in groups.growing[:growing]:
            _join_sets(rests, count, singles, fault, rests, rest)
            rests[count, _KEY] = singles[fault, _KEY] ^ rests[rest, _KEY]
            rests[count, _FIRST], rests[count, _SIZE] = fault, rests[rest, _SIZE] + 1
            groups.growing[growing] = count
            growing += rests[count, _SIZE] + 1 < groups.most_faults
            count += 1
    clear(starts)
    for rest in range(count):
        starts[_hash(groups, rests[rest, _KEY])] += 1
    for value in range(1, len(starts)):
        starts[value] += starts[value - 1]
    for rest in range(count - 1, -1, -1):
        value = _hash(groups, rests[rest, _KEY])
        at = starts[value] = starts[value] - 1
        copy_row(groups.by_hash, at, rests, rest)
        groups.keys[at], groups.firsts[at] = rests[rest, _KEY], rests[rest, _FIRST]
    return count


@inner
def _link_sets(groups: Groups, inputs: int, faults: int, value: int) -> tuple[int, int]:
    """Chain the sets with that hash by slots, which inputs open. Returns how many, and the work."""
    heads, links, slots = groups.heads, groups.links, groups.slots
    keys, firsts = groups.keys, groups.firsts
    opened = linked = listed = 0
    for fault in range(faults + 1):
        own = groups.singles[fault, _KEY]
        other = value ^ _hash(groups, own)
        at, stop = groups.starts[other], groups.starts[other + 1]
        if linked + stop - at > len(links):
            break
        # Each link is written, and counted only if it is wanted, so the loop has no branch.
        while at < stop and firsts[unsigned(at)] > fault:
            slot = (own ^ keys[unsigned(at)]) >> _SLOT_SHIFT & SLOTS - 1
            head, link = heads[unsigned(slot)], unsigned(linked)
            links[link, _FAULT], links[link, _REST], links[link, _NEXT] = fault, at, head
            wanted = (head >= 0) | (fault < inputs)
            heads[unsigned(slot)], slots[unsigned(opened)] = (linked + 1) * wanted - 1, slot
            opened += wanted & (head < 0)
            linked, at = linked + wanted, at + 1
        listed += at - groups.starts[other] + _WORK_OF_A_FAULT
    return opened, listed + _WORK_OF_A_LINK * linked


@inline
def _crowded_chains(groups: Groups, opened: int) -> int:
    """Empty the slots, and list the heads of the chains of several sets in their place."""
    count = 0
    for slot in groups.slots[:opened]:
        head = groups.slots[unsigned(count)] = groups.heads[unsigned(slot)]
        groups.heads[unsigned(slot)] = NO_LINK
        count += groups.links[unsigned(head), _NEXT] >= 0
    return count


@inline
def _take_group(groups: Groups, link: int) -> tuple[int, int]:
    """Make members of the sets with the first key. Returns how many, and a chain of the others."""
    links, singles, members = groups.links, groups.singles, groups.members
    key = singles[links[link, _FAULT], _KEY] ^ groups.keys[links[link, _REST]]
    count, others = 0, NO_LINK
    while link >= 0 and count < len(members):
        at, link = link, links[unsigned(link), _NEXT]
        fault, rest = unsigned(links[unsigned(at), _FAULT]), unsigned(links[unsigned(at), _REST])
        if singles[fault, _KEY] ^ groups.keys[rest] == key:
            _join_sets(members, unsigned(count), singles, fault, groups.by_hash, rest)
            count += 1
        else:
            links[at, _NEXT], others = others, at
    return count, others


@inline
def _has_a_correction(ball: DenseBall, members: Ints, count: int) -> bool:
    centre = 0
    for index in range(count):
        if members[index, RADIUS] < members[centre, RADIUS]:
            centre = index
    for guess in (members[centre, _INPUTS], 0):
        if first_unserved(ball, guess, members, count) == count:
            return True
    for light in ball.classes[: ball.ends[members[centre, RADIUS]]]:
        if first_unserved(ball, members[centre, CLASS] ^ light, members, count) == count:
            return True
    return False


@inner
def _distinct_demands(groups: Groups, count: int) -> int:
    """Copy the members to the root of the tree, least radius first. Returns how many differ."""
    members, sets, kept = groups.members, groups.halves.sets[0], 0
    for radius in range(groups.most_faults + 1):
        for index in range(count):
            if members[index, RADIUS] != radius:
                continue
            copy_row(sets, kept, members, index)
            sets[kept, SIDE] |= OUTCOME
            same = 0
            while (
                sets[same, CLASS] != sets[kept, CLASS]
                or sets[same, SIDE] != sets[kept, SIDE]
                or sets[same, GUARD] != sets[kept, GUARD]
            ):
                same += 1
            kept += same == kept
    return kept


@inner
def open_groups(
    sources: FaultSources, join: Join, length: int, groups: Groups, conflicts: Conflicts
) -> int:
    """Append a conflict for each outcome string that would have no correction. Returns the work.

    The single faults are those that `open_conflicts` has just listed.
    """
    faults = join.edges[length]
    _list_singles(sources, join, groups, faults)
    work = _WORK_OF_A_REST * _list_rests(groups, faults)
    for value in range(len(groups.starts) - 1):
        opened, linking = _link_sets(groups, join.edges[0], faults, value)
        work += linking
        for chain in range(_crowded_chains(groups, opened)):
            link = groups.slots[chain]
            while link >= 0:
                count, link = _take_group(groups, link)
                if not _has_a_correction(groups.ball, groups.members, count):
                    distinct = _distinct_demands(groups, count)
                    work += count * distinct // _COMPARISONS_A_UNIT
                    work += open_halves(groups.ball, groups.halves, distinct, conflicts)
    return work
