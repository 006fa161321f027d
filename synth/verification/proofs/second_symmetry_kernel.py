"""The second search breaks symmetry by keeping only what no symmetry lowers.

A lower image is searched in its place, or has a lower image still. So the symmetries need not be
a whole group, as long as each keeps what was chosen before.
"""

from typing import NamedTuple

from synth.kernels.jit import Ints, inline, inner, kernel, popcount, trailing_zeros

LOW, HIGH, WINDOW_COLUMNS = range(3)  # of a node, after its rows


class Symmetries(NamedTuple):
    group: Ints  # each by the images of the bits of a syndrome. The first is the identity.
    keeping: Ints  # the numbers of those that keep the subspace that was chosen first
    keeping_nodes: Ints  # the same again, with those that keep the widest node in front
    counts: Ints  # by the width of a node on the current path, how many keep it
    own: Ints  # scratch
    image: Ints


@inline
def sees(row: int, syndrome: int) -> int:
    return popcount(row & syndrome) & 1


@inner
def _to_least_basis(vectors: Ints) -> None:
    """Replace them by the least basis of their span, rising."""
    for index in range(len(vectors)):
        vector = vectors[index]
        for earlier in range(index):
            vector = min(vector, vector ^ vectors[earlier])
        for earlier in range(index):
            vectors[earlier] = min(vectors[earlier], vectors[earlier] ^ vector)
        place = index
        while place and vectors[place - 1] > vector:
            vectors[place] = vectors[place - 1]
            place -= 1
        vectors[place] = vector


@inline
def _compare(image: Ints, own: Ints, count: int) -> int:
    for index in range(count):
        if image[index] != own[index]:
            return 1 if image[index] > own[index] else -1
    return 0


@inner
def compare_subspace(symmetries: Symmetries, number: int, basis: Ints, count: int) -> int:
    """1, 0 or -1, as the least basis of the subspace's image is above, at or below this one."""
    symmetry, image = symmetries.group[number], symmetries.image
    for index in range(count):
        vector, rest = 0, basis[index]
        while rest:
            vector, rest = vector ^ symmetry[trailing_zeros(rest)], rest & rest - 1
        image[index] = vector
    _to_least_basis(image[:count])
    return _compare(image, basis, count)


@kernel
def is_least_subspace(symmetries: Symmetries, basis: Ints, count: int) -> bool:
    number, total = 0, len(symmetries.group)
    while number < total and compare_subspace(symmetries, number, basis, count) >= 0:
        number += 1
    return number == total


@inner
def _image_of_node(symmetry: Ints, node: Ints, image: Ints) -> None:
    """Each row after the symmetry, with the least basis for the span on either side."""
    length = len(node) - WINDOW_COLUMNS
    for at in range(length):
        row = 0
        for bit in range(len(symmetry)):
            row |= sees(node[at], symmetry[bit]) << bit
        image[at] = row
    _to_least_basis(image[: node[length + LOW]])
    _to_least_basis(image[node[length + HIGH] : length])


@inner
def is_least_node(symmetries: Symmetries, node: Ints) -> bool:
    """Under the symmetries that keep its parent, which is the last node that was a row narrower."""
    length = len(node) - WINDOW_COLUMNS
    numbers, counts = symmetries.keeping_nodes, symmetries.counts
    width, kept = node[length + HIGH] - node[length + LOW], 0
    if counts[width - 1] <= 1:  # the identity
        counts[width] = counts[width - 1]
        return True
    _image_of_node(symmetries.group[0], node, symmetries.own)
    for at in range(counts[width - 1]):
        _image_of_node(symmetries.group[numbers[at]], node, symmetries.image)
        order = _compare(symmetries.image, symmetries.own, length)
        if order < 0:
            return False
        if order == 0:
            numbers[at], numbers[kept] = numbers[kept], numbers[at]
            kept += 1
    counts[width] = kept
    return True
