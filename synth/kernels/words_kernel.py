"""Vectors over GF(2) in compiled code: each is one machine word, or a row of an array of them."""

from typing import Any

from numpy.typing import NDArray

from synth.kernels.jit import WORD_BITS, Ints, inline, popcount

WORD_SHIFT = 6
REDUCED, CARRIED = range(2)  # the columns of a basis, for `reduced`


@inline
def parity(word: int) -> int:
    return popcount(word) & 1


@inline
def word_of(index: int) -> int:
    """The word of a set of bits that holds this index, at the place that `bit_of` masks."""
    return index >> WORD_SHIFT


@inline
def bit_of(index: int) -> int:
    return 1 << (index & WORD_BITS - 1)


@inline
def reduced(basis: Ints, rank: int, vector: int, carried: int) -> tuple[int, int]:
    """The vector modulo the first rows of a basis, and `carried` plus what those rows carry."""
    for row in range(rank):
        if vector ^ basis[row, REDUCED] < vector:
            vector, carried = vector ^ basis[row, REDUCED], carried ^ basis[row, CARRIED]
    return vector, carried


@inline
def clear(array: NDArray[Any]) -> None:
    for at in range(len(array)):
        array[at] = 0


@inline
def copy(target: NDArray[Any], source: NDArray[Any], count: int) -> None:
    for at in range(count):
        target[at] = source[at]


@inline
def dot(first: Ints, i: int, second: Ints, j: int) -> int:
    """The parity of row i of one array with row j of another."""
    total = first[i, 0] & second[j, 0]
    for word in range(1, first.shape[1]):
        total ^= first[i, word] & second[j, word]
    return parity(total)


@inline
def copy_row(target: Ints, i: int, source: Ints, j: int) -> None:
    for word in range(target.shape[1]):
        target[i, word] = source[j, word]


@inline
def clear_row(target: Ints, i: int) -> None:
    for word in range(target.shape[1]):
        target[i, word] = 0


@inline
def add_row(target: Ints, i: int, source: Ints, j: int) -> None:
    for word in range(target.shape[1]):
        target[i, word] ^= source[j, word]


@inline
def swap_rows(array: NDArray[Any], i: int, j: int) -> None:
    first, second = array[i], array[j]
    for at in range(len(first)):
        first[at], second[at] = second[at], first[at]
