"""The compiled loops of the cluster check. `clusters.py` has the argument."""

from typing import NamedTuple

from synth.algebra.ball_kernel import find
from synth.algebra.jit import Ints, inline, inner, kernel, popcount, wrapping_multiply
from synth.algebra.sums_kernel import Terms, Walker, begin, next_set

_ENDLESS = 1 << 62
GROUP, CLUSTER = 1, 2  # what a suspect is: a set whose group may fail, or a cluster that does


class WideBall(NamedTuple):
    classes: Ints  # a row of words for each class of weight up to `radius`, lightest first
    weights: Ints
    table: Ints  # from a hash to the row, which is then compared in full
    radius: int


class Faults(NamedTuple):
    terms: Terms
    classes: Ints
    errors: Ints  # the qubit, and the letter as two bits
    inputs: int  # these come first
    size: int  # of the sets that are corrected
    even: bool


class Workspace(NamedTuple):
    clusters: Walker
    groups: Walker
    cluster: Ints
    member: Ints  # one set of a group
    members: Ints  # the classes of a group
    radii: Ints
    scratch: Ints  # five classes
    suspects: Ints  # kind, size, faults
    found: Ints


_LEFT, _MOVED, _GUESS, _TRIAL, _NOTHING = range(5)


@inline
def _hashed(classes: Ints, row: int) -> int:
    hashed = 0
    for word in range(classes.shape[1]):
        hashed = wrapping_multiply(hashed ^ hashed >> 29 ^ classes[row, word], 0x2545F4914F6CDD1D)
    return hashed


@kernel
def hash_classes(classes: Ints, hashes: Ints) -> None:
    for row in range(len(classes)):
        hashes[row] = _hashed(classes, row)


@inline
def _add(target: Ints, row: int, first: Ints, one: int, second: Ints, other: int) -> None:
    for word in range(target.shape[1]):
        target[row, word] = first[one, word] ^ second[other, word]


@inline
def _weight(ball: WideBall, classes: Ints, row: int) -> int:
    """-1 outside the ball."""
    at = ball.table[find(ball.table, _hashed(classes, row)), 1]
    for word in range(classes.shape[1]):
        if at < 0 or ball.classes[at, word] != classes[row, word]:
            return -1
    weight: int = ball.weights[at]
    return weight


@inner
def _within(ball: WideBall, scratch: Ints, radius: int) -> bool:
    """Whether the class in `_LEFT` surely weighs at most `radius`."""
    weight = _weight(ball, scratch, _LEFT)
    if weight >= 0:
        return weight <= radius
    for index in range(len(ball.classes) if radius > ball.radius else 0):
        if ball.weights[index] > radius - ball.radius:
            break
        _add(scratch, _MOVED, scratch, _LEFT, ball.classes, index)
        if _weight(ball, scratch, _MOVED) >= 0:
            return True
    return False


@inner
def _is_light(faults: Faults, ball: WideBall, work: Workspace, mask: int, radius: int) -> bool:
    """Whether the errors of these faults of the cluster weigh at most `radius` together."""
    if popcount(mask) <= radius:
        return True
    cluster, errors, qubits, size = work.cluster, faults.errors, 0, 0
    while mask >> size:
        size += 1
    for one in range(size):
        letter, first = 0, mask >> one & 1
        for other in range(size if first else 0):
            if mask >> other & 1 and errors[cluster[other], 0] == errors[cluster[one], 0]:
                letter ^= errors[cluster[other], 1]
                first &= other >= one
        qubits += first and letter != 0
    if qubits <= radius:
        return True
    _add(work.scratch, _LEFT, work.scratch, _NOTHING, work.scratch, _NOTHING)
    for one in range(size):
        if mask >> one & 1:
            _add(work.scratch, _LEFT, work.scratch, _LEFT, faults.classes, cluster[one])
    return _within(ball, work.scratch, radius)


@inner
def _serves(ball: WideBall, work: Workspace, correction: int, count: int) -> bool:
    for index in range(count):
        _add(work.scratch, _LEFT, work.scratch, correction, work.members, index)
        if not _within(ball, work.scratch, work.radii[index]):
            return False
    return True


@inner
def _group_is_clear(faults: Faults, ball: WideBall, work: Workspace, size: int) -> bool:
    """Whether one correction serves all the sets with the outcomes of `work.member`."""
    scratch, count, centre = work.scratch, 0, 0
    if not begin(faults.terms, work.groups, work.member, size, faults.size, -1):
        return True
    while True:
        taken = next_set(faults.terms, work.groups, _ENDLESS)
        if not taken:
            break
        if count == len(work.members):
            return False
        _add(work.members, count, scratch, _NOTHING, scratch, _NOTHING)
        _add(scratch, _TRIAL, scratch, _NOTHING, scratch, _NOTHING)
        work.radii[count] = 0
        for index in range(taken):
            fault = work.groups.chosen[index]
            _add(work.members, count, work.members, count, faults.classes, fault)
            if fault < faults.inputs:
                _add(scratch, _TRIAL, scratch, _TRIAL, faults.classes, fault)
            else:
                work.radii[count] += 1
        if not count or work.radii[count] < work.radii[centre]:
            centre = count
            _add(scratch, _GUESS, scratch, _TRIAL, scratch, _NOTHING)
        count += 1
    if _serves(ball, work, _GUESS, count) or _serves(ball, work, _NOTHING, count):
        return True
    for index in range(len(ball.classes)):
        if ball.weights[index] > work.radii[centre]:
            break
        _add(scratch, _TRIAL, work.members, centre, ball.classes, index)
        if _serves(ball, work, _TRIAL, count):
            return True
    return False


@inline
def _report(work: Workspace, kind: int, members: Ints, size: int) -> None:
    row = work.found[0]
    if row < len(work.suspects):
        work.suspects[row, 0], work.suspects[row, 1] = kind, size
        for index in range(size):
            work.suspects[row, 2 + index] = members[index]
        work.found[0] += 1


@inner
def _clear_groups(faults: Faults, ball: WideBall, work: Workspace, base: int) -> None:
    """Those of the first `base` faults of `work.member`, with any others that fit beside them."""
    member, size, count = work.member, base, len(faults.classes)
    while work.found[0] < len(work.suspects):
        if not _group_is_clear(faults, ball, work, size):
            _report(work, GROUP, member, size)
        if size < faults.size:
            member[size] = member[size - 1] if size > base else -1
            size += 1
        while size > base and member[size - 1] + 1 == count:
            size -= 1
        if size == base:
            return
        member[size - 1] += 1


@inner
def _examine(faults: Faults, ball: WideBall, work: Workspace, size: int) -> None:
    cluster, whole, inputs, last = work.cluster, (1 << size) - 1, 0, 0
    for index in range(size):
        inputs |= (cluster[index] < faults.inputs) << index
        last = index if cluster[index] > cluster[last] else last
    internal = size - popcount(inputs)
    if not _is_light(faults, ball, work, whole, internal):
        _report(work, CLUSTER, cluster, size)
    for side in range(0 if faults.even else whole + 1):
        taken, own = popcount(side), popcount(side & ~inputs)
        # `side` is the later of the two in the order of size, internal faults and last fault.
        later = (2 * taken - size) * 1024 + (2 * own - internal) * 2 + (side >> last & 1) > 0
        if later and taken <= faults.size and not _is_light(faults, ball, work, side | inputs, own):
            count = 0
            for index in range(size):
                work.member[count] = cluster[index]
                count += side >> index & 1
            _clear_groups(faults, ball, work, taken)


@kernel
def sift(seed: int, faults: Faults, ball: WideBall, work: Workspace) -> int:
    """Fills `work.suspects`, as far as it goes, from the clusters whose first fault is `seed`."""
    work.found[0], work.cluster[0] = 0, seed
    limit = 2 * faults.size + faults.even - 1
    if not begin(faults.terms, work.clusters, work.cluster, 1, limit, seed):
        _examine(faults, ball, work, 1)
    while work.found[0] < len(work.suspects):
        size = next_set(faults.terms, work.clusters, _ENDLESS)
        if not size:
            break
        for index in range(size):
            work.cluster[index + 1] = work.clusters.chosen[index]
        _examine(faults, ball, work, size + 1)
    found: int = work.found[0]
    return found
