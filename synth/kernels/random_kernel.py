"""Random numbers for the compiled kernels."""

from synth.kernels.jit import Ints, inline, wrapping_add, wrapping_multiply


@inline
def random_word(state: Ints) -> int:
    """Xorshift-multiply on a Weyl sequence."""
    word = state[0] = wrapping_add(state[0], -0x61C8864680B583EB)
    word = wrapping_multiply(word ^ (word >> 30 & 0x3FFFFFFFF), -0x40A7B892E31B1A47)
    word = wrapping_multiply(word ^ (word >> 27 & 0x1FFFFFFFFF), -0x6B2FB644ECCEEE15)
    return word ^ (word >> 31 & 0x1FFFFFFFF)


@inline
def random_below(state: Ints, limit: int) -> int:
    return (random_word(state) & 0x7FFFFFFF) * limit >> 31


@inline
def random_fraction(state: Ints) -> float:
    return (random_word(state) & 0xFFFFFFFFFFFF) / 2.0**48
