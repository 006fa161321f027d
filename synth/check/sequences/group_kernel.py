"""Judges one group of the sieve, in compiled code.

A group is clear if its sets agree on their tag, which holds the logical value, and some correction
c has weight(c + error) <= internal faults for each of them. For concatenation a group is a coset of
outcomes, and falls into runs with the same outcomes. Each run needs a correction of its own, which
also takes the syndrome of each set of internal faults in the coset to within that many.
"""

from typing import NamedTuple

from synth.check.class_kernel import LEFT, NOTHING, WideBall, add, same, within
from synth.kernels.jit import ENDLESS, HALF_WORD, Ints, inline, inner
from synth.kernels.words_kernel import add_row, clear_row, copy_row

TRIAL, SYNDROME, GOOD_SYNDROME, SCRATCH_ROWS = range(NOTHING + 1, NOTHING + 5)
RADIUS, SIZE, RUN = FACTS = range(3)  # of a set
# What a search for a correction finds, apart from a place in the ball around the centre.
NO_CORRECTION, ITS_INPUTS, FAILS = -1, -2, -3
ITS_ERROR = 0  # the first place in that ball
_GAP_RATIO = 3  # of Shell's sort


class SieveFaults(NamedTuple):
    """A row for each fault, from 1. Row 0 is the fault that does nothing."""

    classes: Ints  # for concatenation, less the input that gives the same outcomes in the coset
    errors: Ints  # the classes as they are
    tags: Ints
    runs: Ints  # a hash of the outcomes within the coset
    inputs: int  # these come first


class Conditions(NamedTuple):
    size: int
    correction: bool
    strict: bool
    concatenation: bool
    spreads: bool  # whether an internal fault can leave more than one error
    for_table: bool  # for a decoder table: every group is judged, and its correction kept
    ball: WideBall
    syndromes: WideBall
    syndrome_mask: Ints


class GroupWorkspace(NamedTuple):
    sets: Ints  # the faults of each
    classes: Ints
    facts: Ints
    order: Ints  # of the sets, run by run
    internal_only: Ints  # the sets that also bind an arbitrary input
    scratch: Ints
    tags: Ints  # of the first set of a run, and of a later one
    found: Ints  # by the names below


CENTRE, CHOICE, INTERNAL_ONLY_COUNT, KNOWS_SYNDROME = FINDINGS = range(4)


@inner
def _serves_any_input(conditions: Conditions, group: GroupWorkspace) -> bool:
    scratch, internal_only, mask = group.scratch, group.internal_only, conditions.syndrome_mask
    for word in range(len(mask)):
        scratch[SYNDROME, word] = scratch[TRIAL, word] & mask[word]
    if group.found[KNOWS_SYNDROME] and same(scratch, SYNDROME, scratch, GOOD_SYNDROME):
        return True
    for at in range(group.found[INTERNAL_ONLY_COUNT]):
        add(scratch, LEFT, scratch, TRIAL, group.classes, internal_only[at])
        for word in range(len(mask)):
            scratch[LEFT, word] &= mask[word]
        if not within(conditions.syndromes, scratch, group.facts[internal_only[at], RADIUS]):
            internal_only[0], internal_only[at] = internal_only[at], internal_only[0]
            return False
    copy_row(scratch, GOOD_SYNDROME, scratch, SYNDROME)
    group.found[KNOWS_SYNDROME] = 1
    return True


@inline
def _serves(conditions: Conditions, group: GroupWorkspace, start: int, stop: int) -> bool:
    """Whether the correction in `TRIAL` does."""
    order = group.order
    for at in range(start, stop):
        member = order[at]
        if conditions.strict or group.facts[member, SIZE] <= conditions.size:
            add(group.scratch, LEFT, group.scratch, TRIAL, group.classes, member)
            if not within(conditions.ball, group.scratch, group.facts[member, RADIUS]):
                order[start], order[at] = member, order[start]  # it will likely refuse the next too
                return False
    return not conditions.concatenation or _serves_any_input(conditions, group)


@inline
def _detected(conditions: Conditions, group: GroupWorkspace, start: int, stop: int) -> bool:
    for one in range(start, stop):
        extra = group.order[one]
        if group.facts[extra, SIZE] <= conditions.size:
            continue
        for other in range(start, stop):
            member = group.order[other]
            radius = group.facts[extra, RADIUS] + group.facts[member, RADIUS]
            may_differ = radius <= 2 * conditions.size or conditions.spreads
            if group.facts[member, SIZE] <= conditions.size and may_differ:
                add(group.scratch, LEFT, group.classes, extra, group.classes, member)
                if not within(conditions.ball, group.scratch, radius):
                    return False
    return True


@inline
def _tags_agree(faults: SieveFaults, group: GroupWorkspace, start: int, stop: int) -> bool:
    if not faults.tags.shape[1]:
        return True
    for at in range(start, stop):
        row = min(at - start, 1)
        clear_row(group.tags, row)
        for place in range(group.sets.shape[1]):
            add_row(group.tags, row, faults.tags, group.sets[group.order[at], place])
        if not same(group.tags, 0, group.tags, row):
            return False
    return True


@inner
def _correction(
    faults: SieveFaults, conditions: Conditions, group: GroupWorkspace, start: int, stop: int
) -> int:
    centre, scratch = group.found[CENTRE], group.scratch
    # A table prefers the centre's own error. A check tries the usual answer first.
    choice = ITS_ERROR if conditions.for_table else ITS_INPUTS
    while choice < len(conditions.ball.classes):
        if conditions.ball.weights[max(choice, 0)] > group.facts[centre, RADIUS]:
            break
        add(scratch, TRIAL, group.classes, centre, conditions.ball.classes, max(choice, 0))
        for place in range(group.sets.shape[1] if choice < 0 else 0):
            fault = group.sets[centre, place]
            if choice == NO_CORRECTION or fault > faults.inputs:
                add_row(scratch, TRIAL, faults.errors, fault)
        if _serves(conditions, group, start, stop):
            return choice
        if conditions.for_table and choice <= ITS_ERROR:
            choice = NO_CORRECTION if choice == ITS_ERROR else ITS_ERROR + 1
        else:
            choice += 1
    return FAILS


@inner
def _run_is_clear(
    faults: SieveFaults, conditions: Conditions, group: GroupWorkspace, start: int, stop: int
) -> bool:
    centre, tightest = -1, ENDLESS
    for at in range(start, stop):
        member = group.order[at]
        rank = (group.facts[member, RADIUS] << HALF_WORD) | group.facts[member, SIZE]
        if group.facts[member, SIZE] <= conditions.size and rank < tightest:
            centre, tightest = member, rank
    if centre < 0:
        return True
    if not _tags_agree(faults, group, start, stop):
        return False
    group.found[CENTRE], group.found[CHOICE] = centre, NO_CORRECTION
    if conditions.correction:
        group.found[CHOICE] = _correction(faults, conditions, group, start, stop)
    return group.found[CHOICE] != FAILS and (
        not conditions.correction or _detected(conditions, group, start, stop)
    )


@inline
def _sort_into_runs(group: GroupWorkspace, count: int) -> None:
    order, gap = group.order, 1
    while _GAP_RATIO * gap < count:
        gap = _GAP_RATIO * gap + 1
    while gap:  # Shell's sort needs no room
        for last in range(gap, count):
            member, at = order[last], last
            while at >= gap and group.facts[order[at - gap], RUN] > group.facts[member, RUN]:
                order[at] = order[at - gap]
                at -= gap
            order[at] = member
        gap //= _GAP_RATIO


@inner
def is_clear(
    faults: SieveFaults, conditions: Conditions, group: GroupWorkspace, count: int
) -> bool:
    """For the first `count` of `group.sets`."""
    facts, internal_only = group.facts, 0
    for member in range(count):
        radius = size = run = 0
        clear_row(group.classes, member)
        for place in range(group.sets.shape[1]):
            fault = group.sets[member, place]
            add_row(group.classes, member, faults.classes, fault)
            radius += fault > faults.inputs
            size += fault > 0
            run ^= faults.runs[fault]
        group.order[member] = group.internal_only[internal_only] = member
        facts[member, RADIUS], facts[member, SIZE], facts[member, RUN] = radius, size, run
        internal_only += radius == size <= conditions.size
    group.found[INTERNAL_ONLY_COUNT], group.found[KNOWS_SYNDROME] = internal_only, 0
    if conditions.concatenation:
        _sort_into_runs(group, count)
    start = 0
    for stop in range(1, count + 1):
        if stop == count or facts[group.order[stop], RUN] != facts[group.order[start], RUN]:
            if not _run_is_clear(faults, conditions, group, start, stop):
                return False
            start = stop
    return True
