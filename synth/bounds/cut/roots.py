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
from synth.encodings.row_limits import RowLimits
from synth.encodings.symmetry import is_symmetry
from synth.kernels.jit import Ints

Mask = NDArray[np.bool_]
SyndromeMap = tuple[int, ...]  # linear, by the image of each bit

_MOST_ROOTS = 1500
_STABILIZER_SAMPLES = 8
_WORD_LENGTH = 15


class Root(NamedTuple):
    """Each vector is zero at the top bits of the earlier ones of its side."""

    vectors: tuple[int, ...]  # of the first side, then of the second
    allowed: Mask  # for the next vector, with its whole coset
    banned: Ints  # for the second side, as bits
    group: list[SyndromeMap]


def syndrome_maps(limits: RowLimits, symmetries: Sequence[Automorphism]) -> list[SyndromeMap]:
    model = limits.model
    if not all(is_symmetry(limits, symmetry) for symmetry in symmetries):
        raise AssertionError("a map that does not keep the problem cannot break its symmetry")
    on_rows = (
        [model.coefficients(symmetry(row)) or 0 for row in model.sector.basis]
        for symmetry in symmetries
    )
    return _without_identity(tuple(gf2.transpose(images, model.rank)) for images in on_rows)


def _without_identity(maps: Iterator[SyndromeMap]) -> list[SyndromeMap]:
    return [m for m in dict.fromkeys(maps) if any(v != 1 << bit for bit, v in enumerate(m))]


def roots(clashes: Ints, first: int, second: int, group: list[SyndromeMap]) -> list[Root]:
    """`clashes` is for the side that comes first, and the numbers are the two dimensions."""
    start = np.ones(len(clashes), bool) if first else _unbanned(clashes[0], len(clashes))
    waiting, done = deque([Root((), start, clashes[0], group)]), list[Root]()
    generator = random.Random(0)
    while waiting:
        root = waiting.popleft()
        if (
            root.group
            and len(root.vectors) < first + second
            and len(waiting) + len(done) < _MOST_ROOTS
        ):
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
    for orbit in sorted(orbits, key=len):
        vector = orbit[0]
        if np.count_nonzero(allowed) < 1 << (first if level < first else second):
            return
        banned, narrower = root.banned, allowed & allowed[every ^ vector]
        if level < first:
            banned = banned | np.bitwise_or.reduce(clashes[spanned(basis) ^ vector])
        partners = _unbanned(banned, len(every))
        if allowed[vector] and partners[0] and np.count_nonzero(partners) >= 1 << second:
            keeping = (
                _random_stabilizer(vector, tables, inverses, least, back, generator)
                for _ in range(_STABILIZER_SAMPLES)
            )
            next_allowed = partners if level + 1 == first else narrower
            yield Root((*root.vectors, vector), next_allowed, banned, _without_identity(keeping))
        allowed[np.array(orbit)[:, None] ^ spanned(basis)] = False


def _orbits(symmetries: list[list[int]], points: Ints) -> tuple[list[list[int]], dict[int, int]]:
    """And for each point, the move that first reached it, or -1 for the start of its orbit."""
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


def _random_stabilizer(
    vector: int,
    tables: list[Ints],
    inverses: list[Ints],
    least: Ints,
    back: dict[int, int],
    generator: random.Random,
) -> SyndromeMap:
    """A random map that keeps the coset of the start of an orbit."""
    images = np.array([vector, *(1 << bit for bit in range(len(least).bit_length() - 1))])
    for table in generator.choices(tables, k=_WORD_LENGTH + generator.getrandbits(2)):
        images = table[images]
    while (symmetry := back[int(least[images[0]])]) >= 0:
        images = inverses[symmetry][images]
    return tuple(images[1:].tolist())
