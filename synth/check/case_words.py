"""An error and a logical value together, as one integer that is linear in both.

The low machine words hold the error's signature. With measured operators, one more word holds what
each of them reads, which is its value and the error's flip together, and above that the values.
"""

from collections.abc import Sequence

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.error_weights import ErrorWeights
from synth.model.sector import Sector

_WORD_BITS = 64
VALUE_SHIFT = 32  # within that last word


class CaseWords:
    def __init__(self, sector: Sector) -> None:
        self.sector, self.weights = sector, ErrorWeights(sector)
        self._span = gf2.Span(generator.vector for generator in sector.basis)
        self._readings = _WORD_BITS * max((self.weights.bits + _WORD_BITS - 1) // _WORD_BITS, 1)
        self.width = self._readings // _WORD_BITS + bool(sector.logicals)  # in machine words
        self.singles = list(self.weights.signatures)
        if sector.logicals:
            self.singles = [self.of_error(error) for error in self.weights.errors]
        self.values = [self.of_value(value) for value in range(1 << len(sector.logicals))]

    def of_error(self, error: Pauli) -> int:
        flips = gf2.pack(map(error.anticommutes, self.sector.logicals))
        return self.weights.signature_of(error) | (flips << self._readings)

    def of_value(self, value: int) -> int:
        return (value | (value << VALUE_SHIFT)) << self._readings

    def mask_of(self, row: Pauli) -> int:
        """The row's outcome is the parity of these bits of a word."""
        logical, stabilizer = divmod(
            self._span.divide(row.vector)[1], 1 << len(self.sector.stabilizers)
        )
        return stabilizer | (logical << self._readings)

    def signature(self, word: int) -> int:
        """Of the error, as far as it has to be corrected."""
        return word & ((1 << self._readings) - 1) if self.sector.problem.correction else 0

    def value(self, word: int) -> int:
        return word >> (self._readings + VALUE_SHIFT)

    def logical(self, word: int) -> str:
        return gf2.bit_string(self.value(word), len(self.sector.logicals))


def shown(masks: Sequence[int], word: int) -> int:
    """The bits that rows with these masks read."""
    bits = 0
    for place, mask in enumerate(masks):
        bits |= ((mask & word).bit_count() & 1) << place
    return bits
