"""2r+1 rows for a self-dual CSS code with r checks of each type. docs/hamming.md has the proof."""

from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli, product
from synth.model.sector import Sector
from synth.search.constructions.structure import require, require_correction, self_dual_supports


class Matrices(NamedTuple):
    """T, X and Z of the proof, each as its columns. Bit i of a column is its entry in row i."""

    t: list[int]
    x: list[int]
    z: list[int]


def _matrices(*texts: str) -> Matrices:
    columns = (zip(*text.split(), strict=True) for text in texts)
    return Matrices(*([gf2.from_bit_string("".join(bits)) for bits in each] for each in columns))


# Row by row. The tests find them again by search.
SQUARE_BLOCK = _matrices("0100 1101 1000 1010", "1111 0101 0011 0001", "0111 1000 0100 0010")
LAST_BLOCKS = {
    2: _matrices("11 10", "1 1", "0 1"),
    3: _matrices("011 110 100", "11 01 00", "01 10 00"),
    4: _matrices("0100 1101 1000 1010", "111 010 001 000", "011 100 010 001"),
    5: _matrices(
        "01100 11110 11001 11101 10011", "1100 1010 1001 1101 1011", "0000 1100 0001 1000 0010"
    ),
}


def matrices(r: int) -> Matrices:
    """Square blocks down the diagonal and then a last one, with a 1 in X where two meet."""
    whole = Matrices([], [], [])
    for block in [SQUARE_BLOCK] * ((r - 2) // 4) + [LAST_BLOCKS[(r - 2) % 4 + 2]]:
        corner = len(whole.t)
        if corner:
            whole.x[-1] |= 1 << corner
        for columns, added in zip(whole, block, strict=True):
            columns += [column << corner for column in added]
    return whole


def self_dual(sector: Sector) -> list[Pauli]:
    """The first r rows read x + Tz. The others miss exactly the syndromes (Xw, Zw)."""
    supports = self_dual_supports(sector)
    require_correction(sector, 3)
    r = len(supports)
    require(r >= 2, "it needs at least two checks of each type")
    t, x, z = matrices(r)
    first = [1 << j | row << r for j, row in enumerate(gf2.transpose(t, r))]
    missed = [low | high << r for low, high in zip(x, z, strict=True)]
    checks = [Pauli.on(sector.n, letter, support) for letter in "ZX" for support in supports]
    return [product(sector.n, checks, row) for row in first + gf2.orthogonal(missed, 2 * r)]
