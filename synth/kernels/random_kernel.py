"""Random numbers for the compiled kernels."""

from synth.kernels.jit import GOLDEN, WORD_BITS, Ints, inline, wrapping_add, wrapping_multiply

_FIRST_MIXER, _SECOND_MIXER = -0x40A7B892E31B1A47, -0x6B2FB644ECCEEE15
_INDEX_BITS, _FRACTION_BITS = 31, 48


@inline
def _xorshift(word: int, shift: int) -> int:
    """The mask drops the copies of the sign."""
    return word ^ (word >> shift & (1 << WORD_BITS - shift) - 1)


@inline
def random_word(state: Ints) -> int:
    """SplitMix64."""
    word = state[0] = wrapping_add(state[0], GOLDEN)
    word = wrapping_multiply(_xorshift(word, 30), _FIRST_MIXER)
    word = wrapping_multiply(_xorshift(word, 27), _SECOND_MIXER)
    return _xorshift(word, 31)


@inline
def random_below(state: Ints, limit: int) -> int:
    return (random_word(state) & (1 << _INDEX_BITS) - 1) * limit >> _INDEX_BITS


@inline
def random_fraction(state: Ints) -> float:
    return (random_word(state) & (1 << _FRACTION_BITS) - 1) / (1 << _FRACTION_BITS)
