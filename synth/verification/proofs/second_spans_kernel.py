"""The second search lists subspaces in echelon form, and keeps those that no symmetry lowers."""

from typing import NamedTuple

from synth.kernels.jit import Bytes, Ints, inline, inner, kernel
from synth.verification.proofs.second_rows_kernel import (
    CLASS,
    COST,
    SIZE,
    SYNDROME,
    RowBuffers,
    SectorArrays,
    clashes,
    place_rows,
)
from synth.verification.proofs.second_symmetry_kernel import HIGH, LOW, Symmetries, compare_subspace

BYTE_BITS, _BYTE_SHIFT = 8, 3


class SubspacePair(NamedTuple):
    first: Ints  # its basis, rising
    second: Ints
    first_is_before: bool
    symmetries: Symmetries
    fits: Bytes  # by the number of vectors in `second`, those that can join them


@kernel
def mark_clashes(arrays: SectorArrays, errors: Ints, table: Bytes, first_is_before: bool) -> None:
    """Set bit u of table[s] if a clash has the syndrome s on the first side, and u opposite."""
    for arrival in range(len(arrays.arrivals)):
        came = arrays.arrivals[arrival]
        for struck in errors:
            if came[SIZE] + struck[SIZE] > arrays.most:
                break
            if not (came[COST] + struck[COST] + struck[SIZE]) & arrays.overflow:
                after, error = came[SYNDROME] ^ struck[SYNDROME], came[CLASS] ^ struck[CLASS]
                if clashes(arrays, arrival, error, after, struck[SIZE]):
                    s, u = (came[SYNDROME], after) if first_is_before else (after, came[SYNDROME])
                    table[s, u >> _BYTE_SHIFT] |= 1 << (u & BYTE_BITS - 1)


@inline
def _top(vector: int) -> int:
    """Its highest bit, as a mask."""
    while vector & vector - 1:
        vector &= vector - 1
    return vector


@inline
def _rows_missing(basis: Ints, rank: int, rows: Ints, place: int) -> None:
    """Writes a basis of the rows that miss the subspace."""
    tops = 0
    for vector in basis:
        tops |= _top(vector)
    for bit in range(rank):
        if not tops >> bit & 1:
            rows[place] = 1 << bit
            for vector in basis:
                rows[place] |= _top(vector) * (vector >> bit & 1)
            place += 1


@inner
def _search_pair(arrays: SectorArrays, pair: SubspacePair, scratch: RowBuffers, kept: int) -> bool:
    """So many symmetries keep the first subspace."""
    symmetries, count = pair.symmetries, 0
    for number in symmetries.keeping[:kept]:
        symmetries.keeping_nodes[count] = number
        count += not compare_subspace(symmetries, number, pair.second, len(pair.second))
    symmetries.counts[0] = count
    before = pair.first if pair.first_is_before else pair.second
    after = pair.second if pair.first_is_before else pair.first
    node, cut = scratch.node, arrays.rank - len(before)
    _rows_missing(before, arrays.rank, node, 0)
    _rows_missing(after, arrays.rank, node, cut)
    node[len(scratch.known) + LOW] = node[len(scratch.known) + HIGH] = cut
    return place_rows(arrays, symmetries, scratch)


@kernel
def search_partners(arrays: SectorArrays, pair: SubspacePair, scratch: RowBuffers) -> bool:
    """Search each partner of the first subspace, from the vectors `fits[0]`. False if full."""
    kept, basis, fits, size = 0, pair.second, pair.fits, 1 << arrays.rank
    symmetries = pair.symmetries
    for number in range(len(symmetries.group)):
        symmetries.keeping[kept] = number
        kept += not compare_subspace(symmetries, number, pair.first, len(pair.first))
    if not len(basis):
        return _search_pair(arrays, pair, scratch, kept)
    level = basis[0] = 0
    while level >= 0:
        tops, limit = 0, size >> len(basis) - level - 1
        for earlier in range(level):
            tops |= _top(basis[earlier])
        vector = basis[level] + 1
        while vector < limit and (vector & tops or not fits[level, vector]):
            vector += 1
        basis[level], least = vector, vector < limit
        for number in symmetries.keeping[:kept]:
            least = least and compare_subspace(symmetries, number, basis, level + 1) >= 0
        if vector >= limit:
            level -= 1
        elif least and level + 1 == len(basis):
            if not _search_pair(arrays, pair, scratch, kept):
                return False
        elif least:
            room, beyond = 0, 2 * _top(vector)
            for other in range(beyond, size):
                fits[level + 1, other] = fits[level, other] & fits[level, other ^ vector]
                room += fits[level + 1, other]
            if room >= (1 << len(basis)) - (2 << level):
                level += 1
                basis[level] = beyond - 1
    return True
