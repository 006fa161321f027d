"""The 2r+1 rows of docs/hamming.md: its blocks, its conditions, and the checker's verdict."""

import random
import re

import pytest
from helpers import ROOT

from synth import Problem, construct, load_code
from synth.algebra import gf2
from synth.search.constructions.self_dual import LAST_BLOCKS, SQUARE_BLOCK, Matrices, matrices


def leading_minors_are_one(columns):
    """Elimination with no exchange meets a 1 at each place of the diagonal."""
    reduced = []
    for place, column in enumerate(columns):
        for earlier, other in enumerate(reduced):
            column ^= other * (column >> earlier & 1)
        if not column >> place & 1:
            return False
        reduced.append(column)
    return True


def meets_the_conditions(t, x, z):
    r = len(t)
    one_plus_t = [column ^ 1 << place for place, column in enumerate(t)]
    both = [a ^ b for a, b in zip(x, z, strict=True)]

    def times(left, right):
        return [gf2.combine(left, column) for column in right]

    read = [a ^ b for a, b in zip(x, times(t, z), strict=True)]
    factors = x, times(t, z), times(one_plus_t, x), times(t, both), times(one_plus_t, z), both
    return (
        gf2.Span(t).rank == gf2.Span(one_plus_t).rank == r
        and all(column >> place + 1 == (place + 1 < r) for place, column in enumerate(read))
        and all(map(leading_minors_are_one, factors))
    )


def search(size, width, seed=0):
    """A random T, then the columns of X and Z one by one."""
    rng = random.Random(seed)

    def extend(t, x, z):
        if len(x) == width:
            return Matrices(t, x, z)
        below = 1 << len(x) + 1 if len(x) + 1 < size else 0
        for column in range(1 << size):
            for read in range(below, below + (2 << len(x))):
                longer = [*x, read ^ gf2.combine(t, column)], [*z, column]
                if meets_the_conditions(t, *longer) and (found := extend(t, *longer)):
                    return found
        return None

    while True:
        t = [rng.getrandbits(size) for _ in range(size)]
        if meets_the_conditions(t, [], []) and (found := extend(t, [], [])):
            return found


def test_a_search_finds_the_blocks():
    assert search(4, 4) == SQUARE_BLOCK
    assert {size: search(size, size - 1) for size in range(2, 6)} == LAST_BLOCKS


def test_the_conditions_hold_up_to_r_200():
    for r in range(2, 201):
        t, x, z = matrices(r)
        assert (len(t), len(x), len(z)) == (r, r - 1, r - 1) and meets_the_conditions(t, x, z), r


def test_the_conditions_can_fail():
    t, x, z = matrices(9)
    x[3] ^= 1 << 4  # where the blocks meet
    assert not meets_the_conditions(t, x, z)


def test_the_page_prints_these_blocks():
    table = re.findall(r"`([01 ]+)`", (ROOT / "docs/hamming.md").read_text())
    printed = [[gf2.from_bit_string(row) for row in text.split()] for text in table]
    blocks = [SQUARE_BLOCK, *LAST_BLOCKS.values()]
    assert printed == [gf2.transpose(part, len(block.t)) for block in blocks for part in block]


@pytest.mark.parametrize("r", range(3, 12))
def test_it_is_optimal_for_a_hamming_code(r):
    result = construct("self-dual", Problem(load_code(f"hamming:{r}")))
    assert (result.status, result.length) == ("optimal", 2 * r + 1)


@pytest.mark.parametrize(
    "name", ["16-4-3", "16-6-4", "17-1-5", "20-2-6", "golay", "bch", "color:7", "color:11"]
)
def test_it_passes_on_other_self_dual_codes(name):
    code = load_code(name)
    assert construct("self-dual", Problem(code, distance=3)).length == code.n - code.k + 1
