"""Finds every pairwise conflict that the rows other than one, the gap, leave open.

Two fault sets look alike if together they leave all outcomes zero. Such a union is a conflict if
it hides a logical value, or leaves an error heavier than its internal faults. In order of time it
splits into a head and a tail with equal outcomes, which a hash join finds. Heads are few: each
fault must come no later than the first row that would expose the faults before it, and an error
that has become light enough stays so.
"""

from typing import NamedTuple

from synth.kernels.ball_kernel import clear_table, look_up, put, within
from synth.kernels.jit import ENDLESS, HALF_WORD, Ints, inline, inner, trailing_zeros, unsigned
from synth.kernels.words_kernel import add_row, bit_of, clear, clear_row, copy_row, word_of
from synth.search.sequences.rows.state_kernel import (
    Conflicts,
    FaultSources,
    RowArrays,
    close_conflict,
    has_room,
    next_equation,
)

EXACT_TAGS = 32  # the lowest set bit of a key names its first row, among this many
LEAST_SLOTS = 64
_LETTERS = 3  # where there is more than one
_FAIR_SAMPLE = 2000  # conflicts
_MOST_TRIES_A_CONFLICT = 64  # for each that there is room for
_NEARLY = 2  # A union is near if it would be harmful with so many fewer internal faults.
_WORK_OF_A_FAULT, _WORK_OF_A_NODE = 2, 16

# A single fault has these flags, and above them its source.
INTERNAL, SEEN_AT_GAP, FLIPS_GAP, GUARDED = 1, 2, 4, 8
SOURCE_SHIFT, _NO_FAULT = 4, -1
# A node is a set of faults, which extends with those from _LAST + 1 up to _LIMIT.
_KEY, _LAST, _LIMIT, _FIRST, _PARENT, _SIZE, _CLASS, _COST, _INTERNALS, _VALUE, _NEXT = range(11)
NODE_COLUMNS = 11


class Join(NamedTuple):
    head_size: int
    tail_size: int
    store_heads: bool
    keys: Ints  # of the single faults, in order of time
    faults: Ints
    edges: Ints  # the faults before edges[j + 1] strike no later than row j; the inputs end at [0]
    whole: Ints  # scratch: for each source, its key from the first row on
    ahead: Ints  # scratch: the same from the current row on
    stored: Ints
    streamed: Ints
    table: Ints
    present: Ints  # a bit for each stored key, chosen by its high half, to skip most lookups


@inner
def _list_faults(sources: FaultSources, sequence: RowArrays, gap: int, join: Join) -> None:
    seen, keys, faults, paulis = sequence.seen, join.keys, join.faults, sources.paulis
    whole, ahead = join.whole, join.ahead
    flips = paulis + sources.values
    clear(whole)
    for row in range(len(seen)):
        tag = 0 if row == gap else sequence.tags[row]
        for source in range(flips):
            whole[source] ^= tag * seen[row, source]
    for pauli in range(paulis):
        keys[pauli] = ahead[pauli] = whole[pauli]
        faults[pauli] = pauli << SOURCE_SHIFT | SEEN_AT_GAP
    count = join.edges[0] = paulis
    for row in range(len(seen)):
        tag, sees = sequence.tags[row], seen[row]
        flags = INTERNAL | (SEEN_AT_GAP if row <= gap else 0)
        late = row > gap  # before the gap, a fault that no row has passed is an input
        if row == gap:
            for pauli in range(paulis):
                if ahead[pauli] != whole[pauli]:
                    keys[count], faults[count] = ahead[pauli], pauli << SOURCE_SHIFT | flags
                    count += 1
                if sources.letters > 1:
                    keys[count] = ahead[pauli]
                    faults[count] = pauli << SOURCE_SHIFT | INTERNAL | FLIPS_GAP | GUARDED
                    count += 1
        elif sources.letters == 1:
            # Each fault is written, and counted only if it is new, so the loop has no branch.
            for pauli in range(paulis):
                key = ahead[pauli]
                keys[unsigned(count)], faults[unsigned(count)] = key, pauli << SOURCE_SHIFT | flags
                count += sees[pauli] & (late | (key != whole[pauli]))
                ahead[pauli] = key ^ tag * sees[pauli]
        else:
            for qubit in range(paulis // _LETTERS):
                first = unsigned(_LETTERS * qubit)
                touched = sees[first] | sees[unsigned(first + 1)]
                for letter in range(_LETTERS):  # each reads 1 here: on its own, or with a flip
                    pauli = unsigned(_LETTERS * qubit + letter)
                    ahead[pauli] ^= tag * sees[pauli]
                    key = ahead[pauli] ^ tag
                    keys[unsigned(count)] = key
                    faults[unsigned(count)] = (_LETTERS * qubit + letter) << SOURCE_SHIFT | flags
                    count += touched & (late | (key != whole[pauli]))
        for flip in range(flips, len(sources.costs)):
            if len(sources.costs) == flips + 1 or _touches_block(sources, sees, flip):
                keys[count] = 0 if row == gap else tag
                faults[count] = flip << SOURCE_SHIFT | INTERNAL | (FLIPS_GAP if row == gap else 0)
                count += 1
        join.edges[row + 1] = count


@inline
def _touches_block(sources: FaultSources, sees: Ints, flip: int) -> bool:
    for pauli in range(sources.paulis):
        if sees[pauli] and sources.costs[pauli] == sources.costs[flip]:
            return True
    return False


@inline
def _limit(key: int, edges: Ints, length: int) -> int:
    first = trailing_zeros(key)
    limit: int = edges[first + 1 if first < EXACT_TAGS else length]
    return limit


@inner
def _list_sets(
    sources: FaultSources, length: int, join: Join, nodes: Ints, heads: bool, size: int, slack: int
) -> int:
    """Every head, or every tail, of up to `size` faults, as far as `nodes` has room."""
    count = 0
    first_value = 1 if heads and not sources.correction else 0
    last_value = sources.values if heads else 0  # Only a head carries a logical value.
    for value in range(first_value, last_value + 1):
        clear_row(nodes, count)
        nodes[count, _LAST], nodes[count, _FIRST] = _NO_FAULT, ENDLESS
        nodes[count, _COST] = sources.start
        nodes[count, _LIMIT] = join.edges[0 if heads else length]
        if value:
            key = join.whole[sources.paulis + value - 1]
            nodes[count, _KEY], nodes[count, _VALUE] = key, value
            nodes[count, _LIMIT] = _limit(key, join.edges, length)
        count += 1
    parent = 0
    while parent < count and nodes[parent, _SIZE] < size:
        node = nodes[parent]
        for index in range(node[_LAST] + 1, node[_LIMIT]):
            source, internal = join.faults[index] >> SOURCE_SHIFT, join.faults[index] & INTERNAL
            error, internals = node[_CLASS] ^ sources.classes[source], node[_INTERNALS] + internal
            cost = node[_COST] + sources.costs[source] + internal
            if cost & sources.overflow or count == len(nodes):
                continue
            if heads and node[_SIZE] and not node[_VALUE]:
                harmless = max(internals - slack, 0) if internals else node[_SIZE]
                if within(sources.ball, error, harmless):
                    continue
            child, key = nodes[count], node[_KEY] ^ join.keys[index]
            child[_KEY], child[_LAST], child[_FIRST] = key, index, min(node[_FIRST], index)
            child[_LIMIT] = _limit(key, join.edges, length) if heads else node[_LIMIT]
            child[_PARENT], child[_SIZE], child[_VALUE] = parent, node[_SIZE] + 1, node[_VALUE]
            child[_CLASS], child[_COST], child[_INTERNALS] = error, cost, internals
            count += 1
        parent += 1
    return count


@inline
def other_letter(pauli: int) -> int:
    """A guarded fault is needed only where the row has its letter, and so sees this other one."""
    return pauli + 1 if (pauli + 1) % _LETTERS else pauli + 1 - _LETTERS


@inline
def _add_fault(sources: FaultSources, fault: int, conflicts: Conflicts, at: int) -> int:
    """Add a fault's effect at the gap to equation `at`. Returns 1 if the fault needs a guard."""
    source = fault >> SOURCE_SHIFT
    if fault & SEEN_AT_GAP:
        add_row(conflicts.syndromes, at, sources.syndromes, source)
    if fault & FLIPS_GAP:
        conflicts.bits[at] ^= 1
    if not fault & GUARDED:
        return 0
    copy_row(conflicts.syndromes, at + 1, sources.syndromes, other_letter(source))
    conflicts.bits[at + 1] = 1
    return 1


@inline
def _record(
    sources: FaultSources, join: Join, stored: int, streamed: int, last: int, near: float,
    conflicts: Conflicts,
) -> None:  # fmt: skip
    """The union of two nodes and the fault `last`, if any, is silent. Record it if harmful."""
    one, other = join.stored[stored], join.streamed[streamed]
    fault = join.faults[last] if last >= 0 else 0
    value = one[_VALUE] | other[_VALUE]
    error, internals = one[_CLASS] ^ other[_CLASS], one[_INTERNALS] + other[_INTERNALS]
    cost = one[_COST] + other[_COST] - sources.start
    if last >= 0:
        error ^= sources.classes[fault >> SOURCE_SHIFT]
        internals += fault & INTERNAL
        cost += sources.costs[fault >> SOURCE_SHIFT] + (fault & INTERNAL)
    if cost & sources.overflow:
        return
    weight = 1.0
    if not value and within(sources.ball, error, internals):
        full = one[_SIZE] + other[_SIZE] + (last >= 0) == join.head_size + join.tail_size
        if near == 0 or not full or within(sources.ball, error, max(internals - _NEARLY, 0)):
            return
        weight = near / 2 if within(sources.ball, error, internals - 1) else near
    at = next_equation(conflicts)
    clear_row(conflicts.syndromes, at)
    conflicts.bits[at] = 0
    if value:
        add_row(conflicts.syndromes, at, sources.syndromes, sources.paulis + value - 1)
    guards = _add_fault(sources, fault, conflicts, at)
    while join.stored[stored, _SIZE]:
        guards += _add_fault(sources, join.faults[join.stored[stored, _LAST]], conflicts, at)
        stored = join.stored[stored, _PARENT]
    while join.streamed[streamed, _SIZE]:
        guards += _add_fault(sources, join.faults[join.streamed[streamed, _LAST]], conflicts, at)
        streamed = join.streamed[streamed, _PARENT]
    if guards < 2:  # two flips of one row cancel, and that set is listed without them
        close_conflict(conflicts, at + 1 + guards, weight)


@inner
def _match(
    sources: FaultSources, join: Join, table: Ints, streamed: int, last: int, near: float,
    conflicts: Conflicts,
) -> int:  # fmt: skip
    """Pair a streamed set with each stored one of the same key. Returns how many were tried."""
    node = join.streamed[streamed]
    size = node[_SIZE] + (last >= 0)
    first = min(node[_FIRST], last) if last >= 0 else node[_FIRST]
    stored = look_up(table, node[_KEY] ^ (join.keys[last] if last >= 0 else 0))
    tried = 0
    while stored >= 0 and has_room(conflicts, 2):
        partner = join.stored[stored]
        # Each union once: the head is its earliest faults, and is full unless there is no tail.
        if join.store_heads:
            proper = partner[_LAST] < first and (partner[_SIZE] == join.head_size or not size)
        else:
            proper = last < partner[_FIRST] and (size == join.head_size or not partner[_SIZE])
        if proper:
            _record(sources, join, stored, streamed, last, near, conflicts)
        stored = partner[_NEXT]
        tried += 1
    return tried


@inner
def open_conflicts(
    sources: FaultSources,
    sequence: RowArrays,
    gap: int,
    join: Join,
    near: float,
    conflicts: Conflicts,
) -> int:
    """Append the open conflicts, and return the work done.

    A table fails where sets that only just agree in pairs meet. So with `near`, a union within
    one of being harmful is a preference of that weight, and one within two of half of it.
    """
    length, slack, heads = len(sequence.rows), _NEARLY * int(near > 0), join.store_heads
    _list_faults(sources, sequence, gap, join)
    kept, passing = (join.head_size, join.tail_size) if heads else (join.tail_size, join.head_size)
    stored = _list_sets(sources, length, join, join.stored, heads, kept, slack)
    streamed = _list_sets(sources, length, join, join.streamed, not heads, passing - 1, slack)
    slots = LEAST_SLOTS
    while slots < 2 * stored:
        slots *= 2
    table, present, keys, mask = join.table[:slots], join.present, join.keys, slots // 2 - 1
    clear_table(table)
    clear(present[: slots // 2])
    for node in range(stored):
        key = join.stored[node, _KEY]
        join.stored[node, _NEXT], mark = put(table, key, node), key >> HALF_WORD
        present[unsigned(word_of(mark) & mask)] |= bit_of(mark)
    probes = tried = 0
    for node in range(streamed):
        if not join.streamed[node, _SIZE]:
            tried += _match(sources, join, table, node, join.streamed[node, _LAST], near, conflicts)
        if not passing:
            continue
        prefix = join.streamed[node, _KEY]
        begin, end = join.streamed[node, _LAST] + 1, join.streamed[node, _LIMIT]
        for last in range(begin, end):
            mark = (prefix ^ keys[unsigned(last)]) >> HALF_WORD
            if present[unsigned(word_of(mark) & mask)] & bit_of(mark):
                tried += 1 + _match(sources, join, table, node, last, near, conflicts)
        probes += max(end - begin, 0)
        is_slow = tried > _MOST_TRIES_A_CONFLICT * len(conflicts.weights)
        if (is_slow and conflicts.used[0] > _FAIR_SAMPLE) or not has_room(conflicts, 2):
            break  # far from any answer, and a sample steers as well
    listing = _WORK_OF_A_FAULT * sources.paulis * length
    return listing + _WORK_OF_A_NODE * (stored + streamed + tried) + probes
