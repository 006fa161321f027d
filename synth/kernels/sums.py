"""Lays out vectors for the compiled search through their sums."""

import math
import random
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from synth.kernels import jit, sums_kernel
from synth.kernels.ball_kernel import make_table
from synth.kernels.jit import ENDLESS, WORD_BITS, Ints
from synth.kernels.sums_kernel import Terms, Walker

_SUMS_A_BLOOM_WORD = 6  # at most, and at least half as many
_ROOM_FOR_SINGLES = 4  # times the usual, since their filter is small
_LARGEST_BLOOM = 1 << 25  # words. One that is too full only prunes less.
_PROBES = 200
_WORK_OF_A_SET = 1000  # in Python, against a step of the kernel


def make_terms(vectors: Sequence[int]) -> Terms:
    """Index the vectors by bit and by hash. The filter of pairs passes all until `with_pairs`."""
    given = jit.words(vectors, max(vectors, default=0).bit_length() // WORD_BITS + 1)
    lists = [
        np.flatnonzero(column >> bit & 1).astype(np.int32)
        for column in map(np.ascontiguousarray, given.T)
        for bit in range(WORD_BITS)
    ]
    bits = np.argsort([len(having) for having in lists], kind="stable")
    lists = [lists[bit] for bit in bits]
    hashes, ordered = np.zeros(len(vectors), np.int64), np.zeros_like(given)
    for bit, (having, image) in enumerate(zip(lists, bit_hashes(len(lists)), strict=True)):
        hashes[having] ^= image
        ordered[having, bit // WORD_BITS] |= np.int64(1) << bit % WORD_BITS
    edges = np.cumsum([0, *map(len, lists)])
    order = np.argsort(hashes, kind="stable").astype(np.int32)
    distinct, starts = np.unique(hashes[order], return_index=True)
    return Terms(
        vectors=ordered,
        hashes=hashes,
        listed=np.concatenate((*lists, order)),
        bits=bits,
        edges=edges,
        by_hash=make_table(distinct, starts + edges[-1]),
        singles=bloom_of_sums(hashes, 1),
        pairs=np.full(1, -1, np.int64),
    )


@cache
def bit_hashes(count: int) -> Ints:
    generator = random.Random(0)
    return jit.words([generator.getrandbits(WORD_BITS) for _ in range(count)]).reshape(-1)


def with_pairs(terms: Terms) -> Terms:
    """The same terms with a Bloom filter of their sums of two, which ends branches earlier."""
    return terms._replace(pairs=bloom_of_sums(terms.hashes, 2))


def bloom_of_sums(hashes: Ints, terms: int) -> Ints:
    """A Bloom filter of the sums of up to one, two or three of these."""
    sums = len(hashes) ** terms // math.factorial(terms)
    room = sums * _ROOM_FOR_SINGLES if terms == 1 else sums
    bloom = np.zeros(min(1 << (room // _SUMS_A_BLOOM_WORD).bit_length(), _LARGEST_BLOOM), np.int64)
    sums_kernel.fill_bloom(bloom, np.append(np.int64(0), hashes), terms > 1, 0)
    for first in range(len(hashes) if terms == 3 else 0):
        sums_kernel.fill_bloom(bloom, hashes[first:], True, hashes[first])
    return bloom


def make_walker(terms: Terms, limit: int) -> Walker:
    """The scratch space for one walk through the sets of up to `limit` terms."""
    return Walker(
        state=np.zeros(len(sums_kernel.STATE), np.int64),
        chosen=np.zeros(limit + 1, np.int64),
        levels=np.zeros((limit + 2, len(sums_kernel.LEVEL_COLUMNS)), np.int64),
        sums=np.zeros((limit + 2, terms.vectors.shape[1]), np.int64),
    )


def aimed_walker(terms: Terms, target: int, limit: int) -> Walker:
    """A walker that will list the sets with sum `target`, which has no bit that all terms lack."""
    walker = make_walker(terms, limit)
    given = jit.words([target], terms.vectors.shape[1]).view(np.uint8)
    bits = np.unpackbits(given, bitorder="little")[terms.bits]
    walker.sums[0] = np.packbits(bits, bitorder="little").view(np.int64)
    walker.levels[0, sums_kernel.HASH] = np.bitwise_xor.reduce(bit_hashes(len(bits))[bits > 0])
    sums_kernel.aim(terms, walker, limit, sums_kernel.NO_FLOOR)
    return walker


def sets_summing_to(terms: Terms, target: int, limit: int) -> Iterator[tuple[int, ...]]:
    """Every set of up to `limit` terms with that sum, and with no part that sums to zero."""
    if target >> len(terms.bits):
        return
    walker = aimed_walker(terms, target, limit)
    if not target:
        yield ()
    while size := sums_kernel.next_set(terms, walker, ENDLESS):
        yield tuple(sorted(walker.chosen[:size].tolist()))


def zero_sums(terms: Terms, walker: Walker, limit: int, most_work: int) -> Iterator[list[int]]:
    """The sets of 2 to `limit` terms that sum to zero, and have no part that does, among others.

    It stops early once the walker has counted more than `most_work`.
    """
    for seed in range(len(terms.hashes)):
        sums_kernel.begin(terms, walker, np.array([seed]), 1, limit - 1, seed)
        while (size := sums_kernel.next_set(terms, walker, most_work)) > 0:
            walker.state[sums_kernel.WORK] += _WORK_OF_A_SET
            yield [seed, *walker.chosen[:size].tolist()]
        if size < 0:
            return


def estimated_steps(terms: Terms, seeds: int, levels: int) -> float:
    """About how many ways one of the first terms can grow by so many, by Knuth's probes."""
    generator, total = random.Random(0), 0.0
    for _ in range(_PROBES if seeds else 0):
        left, ways = jit.from_words(terms.vectors[generator.randrange(seeds)]), 1.0
        for _ in range(levels):
            if not left:
                break
            bit = (left & -left).bit_length() - 1
            having = terms.listed[terms.edges[bit] : terms.edges[bit + 1]]
            ways *= len(having)
            left ^= jit.from_words(terms.vectors[having[generator.randrange(len(having))]])
        total += ways
    # Each set is reached in one order, of about this many that the probes allow.
    return total * seeds / _PROBES / math.sqrt(math.factorial(max(levels, 0)))
