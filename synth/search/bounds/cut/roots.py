"""The first vectors of K and L, up to symmetry.

A subspace either meets an orbit, and then may as well hold its least vector, or avoids all of it.
The symmetries that keep what is chosen go on to the next vector. Any subgroup of them will do.
"""

import random
from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synth.algebra import gf2
from synth.algebra.spans import spanned
from synth.codes.automorphisms import Automorphism
from synth.kernels.jit import Ints
from synth.search.encodings.row_limits import RowLimits
from synth.search.encodings.symmetry import row_images

Mask = NDArray[np.bool_]
SyndromeMap = tuple[int, ...]  # linear, by the image of each bit
Symmetries = list[SyndromeMap]

_MOST_ROOTS = 1500
_STABILIZER_SAMPLES = 8
_WORD_LENGTH, _BITS_OF_EXTRA_LENGTH = 15, 2  # of a random product of the generators


class Root(NamedTuple):
    """A node where the compiled search starts. A vector is 0 at the top bits of earlier ones."""

    vectors: tuple[int, ...]  # of the first side, then of the second
    allowed: Mask  # for the next vector, with its whole coset
    banned: Ints  # for the second side, as bits
    group: Symmetries


def syndrome_maps(limits: RowLimits, symmetries: Sequence[Automorphism]) -> Symmetries:
    """How the symmetries of a problem act on its syndromes."""
    on_rows, rank = row_images(limits, symmetries), limits.model.rank
    return _without_identity(tuple(gf2.transpose(images, rank)) for images in on_rows)


def _without_identity(maps: Iterator[SyndromeMap]) -> Symmetries:
    return [m for m in dict.fromkeys(maps) if any(v != 1 << bit for bit, v in enumerate(m))]


def roots(clashes: Ints, first: int, second: int, group: Symmetries) -> list[Root]:
    """`clashes` is for the side that comes first, and the numbers are the two dimensions."""
    start = np.ones(len(clashes), bool) if first else _unbanned(clashes[0], len(clashes))
    waiting, done = deque([Root((), start, clashes[0], group)]), list[Root]()
    generator = random.Random(0)
    while waiting:
        root = waiting.popleft()
        incomplete = len(root.vectors) < first + second
        if root.group and incomplete and len(waiting) + len(done) < _MOST_ROOTS:
            waiting += _children(root, clashes, first, second, generator)
        else:
            done.append(root)
    return done


def _unbanned(banned: Ints, count: int) -> Mask:
    return np.asarray(np.unpackbits(banned.view(np.uint8), bitorder="little")[:count] == 0)


def _children(
    root: Root, clashes: Ints, first: int, second: int, generator: random.Random
) -> Iterator[Root]:
    level, every = len(root.vectors), np.arange(len(clashes))
    basis = list(root.vectors if level < first else root.vectors[first:])
    least = every
    for vector in basis:
        least = np.minimum(least, least ^ vector)
    tables = [spanned(list(images)) for images in root.group]
    orbits, back = _orbits([least[table].tolist() for table in tables], np.unique(least)[1:])
    inverses, allowed = [np.argsort(table) for table in tables], root.allowed.copy()

    def fixing(vector: int) -> SyndromeMap:
        """A random symmetry that keeps the coset of the first vector of an orbit."""
        images = np.array([vector, *(1 << bit for bit in range(len(every).bit_length() - 1))])
        length = _WORD_LENGTH + generator.getrandbits(_BITS_OF_EXTRA_LENGTH)
        for table in generator.choices(tables, k=length):
            images = table[images]
        while (move := back[int(least[images[0]])]) >= 0:
            images = inverses[move][images]
        return tuple(images[1:].tolist())

    for orbit in sorted(orbits, key=len):
        vector = orbit[0]
        if np.count_nonzero(allowed) < 1 << (first if level < first else second):
            return
        banned, narrower = root.banned, allowed & allowed[every ^ vector]
        if level < first:
            banned = banned | np.bitwise_or.reduce(clashes[spanned(basis) ^ vector])
        partners = _unbanned(banned, len(every))
        if allowed[vector] and partners[0] and np.count_nonzero(partners) >= 1 << second:
            group = _without_identity(fixing(vector) for _ in range(_STABILIZER_SAMPLES))
            next_allowed = partners if level + 1 == first else narrower
            yield Root((*root.vectors, vector), next_allowed, banned, group)
        allowed[np.array(orbit)[:, None] ^ spanned(basis)] = False


def _orbits(symmetries: list[list[int]], points: Ints) -> tuple[list[list[int]], dict[int, int]]:
    """The orbits, and for each point the move that first reached it, or -1 if it came first."""
    orbits = []
    back: dict[int, int] = {}
    for start in points.tolist():
        if start not in back:
            back[start], orbit = -1, [start]
            for point in orbit:
                for number, symmetry in enumerate(symmetries):
                    if symmetry[point] not in back:
                        back[symmetry[point]] = number
                        orbit.append(symmetry[point])
            orbits.append(orbit)
    return orbits, back
