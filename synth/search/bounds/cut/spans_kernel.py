"""Starts the systems of a wider window from the table of clashes, which ends most of them.

Move the cut past the new row. Its side's subspace grows by v, and the other shrinks to what the
window's rows and the new one miss. So the new row must see each vector of that smaller subspace
that clashes with the larger. The window's faults would give the same equations, but far later.
"""

from synth.kernels.jit import WORD_BITS, Ints, inline, inner, popcount, trailing_zeros, unsigned
from synth.kernels.words_kernel import bit_of, clear, copy, copy_row, parity, word_of
from synth.search.bounds.cut.clash_kernel import ClashRules
from synth.search.bounds.cut.window_kernel import (
    SHARED,
    WORK,
    Window,
    add_equation,
    dimension_of,
    free_bits,
    reset_shared_system,
)

_MOST_WORDS = 64  # A system that so many leave alive seldom ends by more.
_WORK_OF_A_WORD, _WORK_OF_AN_EQUATION = 2, 12


@inline
def _list_missed(rules: ClashRules, window: Window, side: int, start: int, stop: int) -> int:
    """Set the bit in `missed` of each vector of that side's subspace that the window misses.

    Returns how many words have one, and lists those in `words`.
    """
    basis, missed = window.keys, window.missed
    dimension = dimension_of(rules, window, side, start, stop)
    copy(basis, window.bases[side], dimension)
    for row in window.rows[start:stop]:
        seen = kept = 0
        for vector in basis[:dimension]:
            is_seen = parity(vector & row)
            if is_seen and not seen:
                seen = vector
            else:
                basis[kept], kept = vector ^ seen * is_seen, kept + 1
        dimension = kept
    clear(missed)
    vector, missed[0] = 0, 1
    for step in range(1, 1 << dimension):
        vector ^= basis[trailing_zeros(step)]
        missed[unsigned(word_of(vector))] |= bit_of(vector)
    count = 0
    for word in range(len(missed)):
        window.words[count] = word
        count += missed[word] != 0
    window.state[WORK] += len(missed) + (2 << dimension)
    return count


@inline
def _add_coset(
    rules: ClashRules, window: Window, clashes: Ints, basis: Ints, words: int, vector: int
) -> bool:
    """Add the equations of `vector` + the span of `basis`. False once they have no solution."""
    state, dead = window.state, unsigned(rules.rank)
    for word in window.words[:words]:
        waiting, member = window.missed[word], vector
        for step in range(1, (1 << len(basis)) + 1):
            found = clashes[unsigned(member), word] & waiting
            waiting ^= found
            state[WORK] += _WORK_OF_A_WORD + _WORK_OF_AN_EQUATION * popcount(found)
            while found:
                syndrome = word * WORD_BITS | trailing_zeros(found)
                add_equation(window, vector, syndrome | 1 << rules.rank)
                if window.systems[unsigned(vector), dead]:
                    state[WORK] -= _WORK_OF_AN_EQUATION * popcount(found)
                    return False
                found &= found - 1
            if step < 1 << len(basis):
                member ^= basis[trailing_zeros(step)]
    return True


@inner
def start_systems(rules: ClashRules, window: Window, side: int, start: int, stop: int) -> bool:
    """Start the system of each v at that end. Returns whether any has a solution."""
    systems, clashes = window.systems, window.clashes[side]
    basis = window.bases[side, : dimension_of(rules, window, side, start, stop)]
    words = min(_list_missed(rules, window, 1 - side, start, stop), _MOST_WORDS)
    reset_shared_system(window, basis)
    if not _add_coset(rules, window, clashes, basis, words, SHARED):
        return False
    vector = free = free_bits(rules, window, side, start, stop)
    alive = False
    while vector:
        copy_row(systems, vector, systems, SHARED)
        window.state[WORK] += rules.rank
        alive |= _add_coset(rules, window, clashes, basis, words, vector)
        vector = (vector - 1) & free  # the next subset of the free bits
    return alive
