"""A compiled walk through the small sets of vectors that have a given sum.

What is still to be cancelled has some bit, and so must one of the vectors to come. So a set grows
only along the vectors of one bit, and few sets are ever touched. Every set with that sum is reached
once, unless a part of it sums to zero. Hashes only prune: each sum is compared in full.
"""

from typing import NamedTuple

from synth.kernels.ball_kernel import look_up
from synth.kernels.jit import WORD_BITS, Int32s, Ints, inline, kernel, trailing_zeros, unsigned
from synth.kernels.words_kernel import add_row, bit_of, clear_row, word_of


class Terms(NamedTuple):
    vectors: Ints  # a row of words each, with the rarest bits lowest
    hashes: Ints  # linear
    listed: Int32s  # the terms of each bit in rising order, then all of them by hash
    bits: Ints  # what each of those bits was in the given vectors
    edges: Ints  # where each bit starts in `listed`, and where the last one ends
    by_hash: Ints  # where each hash starts in `listed`
    singles: Ints  # a Bloom filter of the sums of up to one term
    pairs: Ints  # and of up to two


class Walker(NamedTuple):
    state: Ints  # by the names below
    chosen: Ints  # the term of each level
    levels: Ints  # by the names below
    sums: Ints  # what is still to be cancelled at each level


DEPTH, LIMIT, FLOOR, WORK = STATE = range(4)
AT, STOP, HASH, BIT = LEVEL_COLUMNS = range(4)
NO_FLOOR = -1
_FIRST_MARK, _SECOND_MARK = 52, 58  # where a hash names its two bits in a word of a Bloom filter
_WORK_OF_A_LEVEL = 8


@inline
def _marks(hashed: int) -> int:
    return bit_of(hashed >> _FIRST_MARK) | bit_of(hashed >> _SECOND_MARK)


@inline
def may_hold(bloom: Ints, hashed: int) -> bool:
    marks = _marks(hashed)
    return bool(bloom[unsigned(hashed & len(bloom) - 1)] & marks == marks)


@kernel
def fill_bloom(bloom: Ints, hashes: Ints, with_pairs: bool, added: int) -> None:
    """`hashes` starts with a zero, for the empty sum. Each sum has `added` too."""
    for first in range(len(hashes) if with_pairs else 1):
        for second in range(first, len(hashes)):
            hashed = added ^ hashes[first] ^ hashes[unsigned(second)]
            bloom[unsigned(hashed & len(bloom) - 1)] |= _marks(hashed)


@inline
def _open_level(terms: Terms, walker: Walker, depth: int) -> bool:
    """Lists the candidates of a level. False if nothing is left to cancel."""
    levels, word = walker.levels, 0
    while not walker.sums[depth, word]:
        word += 1
        if word == walker.sums.shape[1]:
            return False
    bit = WORD_BITS * word + trailing_zeros(walker.sums[depth, word])
    start = stop = 0
    if depth + 1 < walker.state[LIMIT]:
        start, stop = terms.edges[bit], terms.edges[bit + 1]
    elif depth < walker.state[LIMIT]:
        hashed = levels[depth, HASH]
        start = stop = look_up(terms.by_hash, hashed)
        while 0 <= stop < len(terms.listed) and terms.hashes[terms.listed[stop]] == hashed:
            stop += 1
    levels[depth, AT], levels[depth, STOP], levels[depth, BIT] = start, stop, bit
    walker.state[WORK] += stop - start + _WORK_OF_A_LEVEL
    return True


@kernel
def begin(terms: Terms, walker: Walker, members: Ints, count: int, limit: int, floor: int) -> bool:
    """Aims at the sum of the first `count` members, with up to `limit` terms above `floor`.

    False if that sum is zero. The empty set is then the only answer, and is not reported.
    """
    walker.levels[0, HASH] = 0
    clear_row(walker.sums, 0)
    for index in range(count):
        walker.levels[0, HASH] ^= terms.hashes[members[index]]
        add_row(walker.sums, 0, terms.vectors, members[index])
    return aim(terms, walker, limit, floor)


@kernel
def aim(terms: Terms, walker: Walker, limit: int, floor: int) -> bool:
    """The same, for the sum and its hash that stand at level 0."""
    walker.state[LIMIT], walker.state[FLOOR] = limit, floor
    opened = _open_level(terms, walker, 0)
    walker.state[DEPTH] = 0 if opened else -1
    return opened


@inline
def _was_tried(terms: Terms, walker: Walker, term: int, depth: int) -> bool:
    """Each level takes the lowest term of the set that has its bit."""
    if term <= walker.state[FLOOR]:
        return True
    for level in range(depth):
        bit = walker.levels[level, BIT]
        if term <= walker.chosen[level] and terms.vectors[term, word_of(bit)] & bit_of(bit):
            return True
    return False


@kernel
def next_set(terms: Terms, walker: Walker, most_work: int) -> int:
    """The size of the next set, which is in `chosen`. 0 at the end, and -1 past `most_work`."""
    levels, listed, hashes = walker.levels, terms.listed, terms.hashes
    depth: int = walker.state[DEPTH]
    while depth >= 0 and walker.state[WORK] <= most_work:
        at, stop, hashed = levels[depth, AT], levels[depth, STOP], levels[depth, HASH]
        left = walker.state[LIMIT] - depth - 1
        if left in (1, 2):
            bloom = terms.singles if left == 1 else terms.pairs
            while at < stop and not may_hold(
                bloom, hashed ^ hashes[unsigned(listed[unsigned(at)])]
            ):
                at += 1
        if at == stop:
            depth -= 1
            continue
        term = listed[at]
        levels[depth, AT] = at + 1
        if _was_tried(terms, walker, term, depth):
            continue
        walker.chosen[depth] = term
        levels[depth + 1, HASH] = hashed ^ hashes[term]
        for word in range(walker.sums.shape[1]):
            walker.sums[depth + 1, word] = walker.sums[depth, word] ^ terms.vectors[term, word]
        if not _open_level(terms, walker, depth + 1):
            walker.state[DEPTH] = depth
            return depth + 1
        depth += 1
    walker.state[DEPTH] = depth
    return 0 if depth < 0 else -1
