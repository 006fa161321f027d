"""Lists the subspaces K and L that do not clash, one after the other, each by its least vectors."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synth.kernels.jit import Bytes, Ints, inline, inner, popcount, trailing_zeros, unsigned
from synth.kernels.words_kernel import WORD_SHIFT, bit_of, copy_row, word_of

Children = NDArray[np.uint32]


class Subspaces(NamedTuple):
    """Level i adds a vector to the side that comes first while i < `first_dimension`."""

    clashes: Ints  # for a vector of the first side, those that the second may not have
    first_dimension: int
    second_dimension: int
    banned: Ints  # by level, a bit for each vector that the second side may not have
    marks: Bytes  # by level, the vectors whose whole coset is allowed
    marked: Ints  # by level, how many. They are listed among its children.
    counts: Ints  # scratch, by highest bit


@inline
def top_bit(vector: int) -> int:
    top = 0
    while vector >> top > 1:
        top += 1
    return top


@inline
def pivots_of(basis: Ints, dimension: int) -> int:
    pivots = 0
    for index in range(dimension):
        pivots |= 1 << top_bit(basis[index])
    return pivots


@inline
def _highest_start(counts: Ints, dimension: int) -> int:
    """The highest that the top bit of a subspace's least vector can be, or -1.

    A subspace has 1, 2, 4, ... vectors under its rising top bits.
    """
    wanted = 1 << dimension - 1
    for top in range(len(counts) - 1, -1, -1):
        if counts[top] >= wanted:
            wanted >>= 1
            if not wanted:
                return top
    return -1


@inner
def ban_partners(spaces: Subspaces, basis: Ints, level: int) -> bool:
    """Ban what clashes with the newest coset. False if that leaves the second side no room."""
    banned, vector = spaces.banned[level], basis[level - 1]
    copy_row(spaces.banned, level, spaces.banned, level - 1)
    for step in range(1, (1 << level - 1) + 1):
        clashes = spaces.clashes[vector]
        for word in range(len(banned)):
            banned[word] |= clashes[word]
        vector ^= basis[trailing_zeros(step)]
    bans_zero = banned[0] & 1
    if bans_zero or not spaces.second_dimension:
        return not bans_zero
    for top in range(len(spaces.counts)):
        least = 1 << top  # of the vectors with that top bit, and their number too
        count = popcount(~banned[0] >> least & (1 << least) - 1) if top < WORD_SHIFT else 0
        for word in range(word_of(least), 2 * word_of(least)):
            count += popcount(~banned[word])
        spaces.counts[top] = count
    return _highest_start(spaces.counts, spaces.second_dimension) >= 0


@inner
def list_vectors(spaces: Subspaces, basis: Ints, level: int, is_root: bool, lists: Children) -> int:
    """How many of `lists[level]` can be the next vector. At the root, `marks` is given."""
    marks, listed, count = spaces.marks[level], lists[level], 0
    dimension = level if level < spaces.first_dimension else level - spaces.first_dimension
    for index in range(0 if is_root else spaces.marked[level]):
        marks[listed[index]] = 0
    if is_root or level == spaces.first_dimension:
        pivots, banned = pivots_of(basis, dimension), spaces.banned[spaces.first_dimension]
        for vector in range(1, len(marks)):
            free = marks[vector] if is_root else ~banned[word_of(vector)] & bit_of(vector) != 0
            listed[unsigned(count)] = vector
            count += free & (vector & pivots == 0)
    else:
        added, known, earlier = basis[dimension - 1], spaces.marks[level - 1], lists[level - 1]
        pivot = 1 << top_bit(added)
        for index in range(spaces.marked[level - 1]):
            vector = earlier[index]
            listed[unsigned(count)] = vector
            count += known[unsigned(vector ^ added)] & (vector > pivot) & (vector & pivot == 0)
    spaces.marked[level], index = count, 0
    for top in range(len(spaces.counts)):
        start = index
        while index < count and listed[index] < 2 << top:
            marks[listed[index]] = 1
            index += 1
        spaces.counts[top] = index - start
    whole = spaces.first_dimension if level < spaces.first_dimension else spaces.second_dimension
    usable = 0
    for top in range(_highest_start(spaces.counts, whole - dimension) + 1):
        usable += spaces.counts[top]
    return usable
