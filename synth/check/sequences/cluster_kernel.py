"""The compiled loops of the cluster check. `clusters.py` has the argument."""

from typing import NamedTuple

from synth.check.class_kernel import LEFT, NOTHING, WideBall, add, within
from synth.kernels import jit
from synth.kernels.jit import Ints, inline, inner, kernel, popcount, trailing_zeros, unsigned
from synth.kernels.sums_kernel import NO_FLOOR, Terms, Walker, begin, next_set
from synth.kernels.words_kernel import add_row, clear_row, copy, copy_row

QUBIT, LETTER = range(2)  # the columns of an error. A letter is two bits.
KIND, SIZE, MEMBERS = range(3)  # the columns of a suspect, whose faults follow from MEMBERS on
GROUP, CLUSTER = 1, 2  # the kinds: a set whose group may fail, or a cluster that does
_GUESS, _TRIAL, SCRATCH_ROWS = range(NOTHING + 1, NOTHING + 4)
_LOW_BIT_OF_EACH_LETTER = 0x5555555555555555
_BY_SIZE, _BY_INTERNAL = 1024, 2  # in the order of sets, each outweighs all that follows it


class ClusterFaults(NamedTuple):
    terms: Terms
    classes: Ints
    values: Ints
    errors: Ints
    inputs: int  # these come first
    size: int  # of the sets that open a group
    largest: int  # of those that are detected
    served: int  # of those that are corrected
    correction: bool
    cleared: Ints  # the names of some sets that lie in no failing group, shared by the threads
    most_named: int


class ClusterWorkspace(NamedTuple):
    clusters: Walker
    groups: Walker
    cluster: Ints
    parts: Ints
    member: Ints  # one set of a group
    members: Ints  # the classes of a group
    radii: Ints
    scratch: Ints
    suspects: Ints
    found: Ints  # one number: how many suspects there are


@inline
def _letters_of_parts(faults: ClusterFaults, work: ClusterWorkspace, size: int) -> None:
    """The error of each part of the cluster, in two bits at the first place of each qubit."""
    cluster, errors, parts = work.cluster, faults.errors, work.parts
    for one in range(size):
        place = 0
        while errors[cluster[place], QUBIT] != errors[cluster[one], QUBIT]:
            place += 1
        letter = errors[cluster[one], LETTER] << 2 * place
        for part in range(1 << one):
            parts[unsigned(part + (1 << one))] = parts[unsigned(part)] ^ letter


@inline
def _is_light(
    faults: ClusterFaults, ball: WideBall, work: ClusterWorkspace, part: int, radius: int
) -> bool:
    """Whether the errors of this part of the cluster weigh at most `radius` together."""
    letters = work.parts[unsigned(part)]
    if popcount((letters | letters >> 1) & _LOW_BIT_OF_EACH_LETTER) <= radius:
        return True
    clear_row(work.scratch, LEFT)
    while part:
        add_row(work.scratch, LEFT, faults.classes, work.cluster[trailing_zeros(part)])
        part &= part - 1
    return within(ball, work.scratch, radius)


@inner
def _serves(ball: WideBall, work: ClusterWorkspace, correction: int, count: int) -> bool:
    for index in range(count):
        add(work.scratch, LEFT, work.scratch, correction, work.members, index)
        if not within(ball, work.scratch, work.radii[index]):
            return False
    return True


@inner
def _group_is_clear(
    faults: ClusterFaults, ball: WideBall, work: ClusterWorkspace, size: int
) -> bool:
    """Whether one correction serves all the sets with the outcomes of `work.member`."""
    scratch, count, centre, opened = work.scratch, 0, 0, False
    if not begin(faults.terms, work.groups, work.member, size, faults.served, NO_FLOOR):
        return True
    while True:
        taken = next_set(faults.terms, work.groups, jit.ENDLESS)
        if not taken:
            break
        if count == len(work.members):
            return False
        clear_row(work.members, count)
        clear_row(scratch, _TRIAL)
        work.radii[count] = 0
        for index in range(taken):
            fault = work.groups.chosen[index]
            add_row(work.members, count, faults.classes, fault)
            if fault < faults.inputs:
                add_row(scratch, _TRIAL, faults.classes, fault)
            else:
                work.radii[count] += 1
        if not count or work.radii[count] < work.radii[centre]:
            centre = count
            copy_row(scratch, _GUESS, scratch, _TRIAL)
        count += 1
        opened |= taken <= faults.size
    if not opened or _serves(ball, work, _GUESS, count) or _serves(ball, work, NOTHING, count):
        return True
    for index in range(len(ball.classes)):
        if ball.weights[index] > work.radii[centre]:
            break
        add(scratch, _TRIAL, work.members, centre, ball.classes, index)
        if _serves(ball, work, _TRIAL, count):
            return True
    return False


@inline
def _report(work: ClusterWorkspace, kind: int, members: Ints, size: int) -> None:
    row = work.found[0]
    if row < len(work.suspects):
        work.suspects[row, KIND], work.suspects[row, SIZE] = kind, size
        copy(work.suspects[row, MEMBERS:], members, size)
        work.found[0] += 1


@inline
def _name(faults: ClusterFaults, members: Ints, size: int) -> int:
    """One word for a set, or 0 if it does not fit."""
    name, count = 0, len(faults.classes) + 1
    if size > faults.most_named:
        return 0
    for one in range(size):
        digit = members[one] + 1
        for other in range(size):
            if members[other] < members[one]:
                digit *= count
        name += digit
    return name


@inner
def _comes_first(
    faults: ClusterFaults, work: ClusterWorkspace, base: int, size: int, internal: int
) -> bool:
    """Whether no set with the outcomes of `work.member` precedes one of that size and kind."""
    walker = work.groups
    begin(faults.terms, walker, work.member, base, size, NO_FLOOR)
    while True:
        taken, own = next_set(faults.terms, walker, jit.ENDLESS), 0
        if not taken:
            return True
        for index in range(taken):
            own += walker.chosen[index] >= faults.inputs
        if taken < size or own < internal:
            return False


@inner
def _clear_groups(faults: ClusterFaults, ball: WideBall, work: ClusterWorkspace, base: int) -> None:
    """Those of the first `base` faults of `work.member`, with any others that fit beside them."""
    member, size, count, found = work.member, base, len(faults.classes), work.found[0]
    name = _name(faults, member, base)
    hashed = jit.wrapping_multiply(name, jit.HASH_MULTIPLIER) >> jit.HALF_WORD
    slot = hashed & (len(faults.cleared) - 1)
    if name and faults.cleared[slot] == name:
        return
    while work.found[0] < len(work.suspects):
        if not _group_is_clear(faults, ball, work, size):
            _report(work, GROUP, member, size)
        if size < faults.served:
            member[size] = member[size - 1] if size > base else -1
            size += 1
        while size > base and member[size - 1] + 1 == count:
            size -= 1
        if size == base:
            if work.found[0] == found:
                faults.cleared[slot] = name
            return
        member[size - 1] += 1


@inner
def _examine(faults: ClusterFaults, ball: WideBall, work: ClusterWorkspace, size: int) -> None:
    cluster, whole, inputs, last = work.cluster, (1 << size) - 1, 0, 0
    for index in range(size):
        inputs |= (cluster[index] < faults.inputs) << index
        if cluster[index] > cluster[last]:
            last = index
    internal, changed = size - popcount(inputs), 0
    for word in range(faults.values.shape[1]):
        value = 0
        for index in range(size):
            value ^= faults.values[cluster[index], word]
        changed |= value
    if changed:
        _report(work, CLUSTER, cluster, size)
    if changed or not inputs or not faults.correction:
        return
    _letters_of_parts(faults, work, size)
    if not _is_light(faults, ball, work, whole, internal):
        _report(work, CLUSTER, cluster, size)
    if faults.served < faults.largest:
        return
    for side in range(whole + 1):
        taken, own = popcount(side), popcount(side & ~inputs)
        # `side` must be the later of the two, by size, then internal faults, then last fault.
        lead = (2 * taken - size) * _BY_SIZE + (2 * own - internal) * _BY_INTERNAL
        lead += (side >> last) & 1
        if lead <= 0 or taken > faults.served:
            continue
        if not _is_light(faults, ball, work, side | inputs, own):
            count = 0
            for index in range(size):
                work.member[count] = cluster[index]
                count += side >> index & 1
            if taken == faults.served or _comes_first(
                faults, work, taken, size - taken, internal - own
            ):
                _clear_groups(faults, ball, work, taken)


@kernel
def sift(
    seed: int, faults: ClusterFaults, ball: WideBall, work: ClusterWorkspace, start: int, stop: int
) -> bool:
    """Fills `work.suspects`, as far as it goes, from the clusters whose first fault is `seed`.

    It takes the steps from `start` to `stop`, and says whether that was the end.
    """
    work.cluster[0], limit = seed, faults.size + faults.largest - 1
    if not start and not begin(faults.terms, work.clusters, work.cluster, 1, limit, seed):
        _examine(faults, ball, work, 1)
    while work.found[0] < len(work.suspects):
        size = next_set(faults.terms, work.clusters, stop)
        if size <= 0:
            return not size
        copy(work.cluster[1:], work.clusters.chosen, size)
        _examine(faults, ball, work, size + 1)
    return True
