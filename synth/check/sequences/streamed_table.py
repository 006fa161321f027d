"""Lists a large decoder table part by part, from the sieve, as arrays of characters."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from synth.algebra import gf2
from synth.check.sequences.conditions import FaultTable
from synth.check.sequences.group_kernel import ITS_ERROR, NO_CORRECTION
from synth.check.sequences.sieve import Sieve
from synth.check.sequences.sieve_kernel import CENTRE_FAULTS, CORRECTION
from synth.kernels import jit
from synth.kernels.jit import Bytes, Ints


class TablePart(NamedTuple):
    """A row of ASCII for each entry."""

    outcomes: Bytes
    corrections: Bytes
    logicals: Bytes


def table_parts(table: FaultTable) -> Iterator[TablePart]:
    """The decoder table of a sequence that passed, and that is the whole of its problem."""
    faults, sieve = table.faults, Sieve(table, for_table=True)
    length, n, count = len(faults.rows), faults.sector.n, len(faults.patterns)

    def packed(key: int, value: int, correction: int) -> int:
        """The outcomes that these faults show on logical value zero, then the correction."""
        return (key ^ gf2.combine(faults.patterns, value)) | (correction << length)

    width = (length + 2 * n) // jit.WORD_BITS + 1
    shown = jit.words([0, *(packed(e.key, e.value, 0) for e in faults.effects)], width)
    errors = jit.words([0, *(packed(0, 0, e.error.vector) for e in faults.effects)], width)
    ball = jit.words([packed(0, 0, vector) for _, vector in table.weights.ball.values()], width)
    for part in range(sieve.parts):
        cleared, suspects = sieve.sift(part)
        choices = cleared[:, CORRECTION]
        words = ball[np.maximum(choices, ITS_ERROR)]
        for members in cleared[:, CENTRE_FAULTS:].T:
            words ^= shown[members] ^ errors[members * (choices != NO_CORRECTION)]
        judged = [
            packed(key, *reversed(table.decoding(key, group)))
            for sets in suspects
            for key, group in table.regrouped(sets).items()
        ]
        bits = _bits(np.concatenate((words, jit.words(judged, width))))
        x, z = bits[:, length : length + n], bits[:, length + n : length + 2 * n]
        # The codes of I, X, Z and Y are 73, 88, 90 and 89.
        letters = 73 + 15 * x + 17 * z - 16 * (x & z)
        for value in range(1 << count):
            clean = _characters(gf2.combine(faults.patterns, value), length)
            logical = np.broadcast_to(_characters(value, count), (len(bits), count))
            yield TablePart(bits[:, :length] ^ clean, letters, logical)


def _bits(words: Ints) -> Bytes:
    return np.unpackbits(words.view(np.uint8), axis=1, bitorder="little")


def _characters(vector: int, width: int) -> Bytes:
    return np.frombuffer(gf2.bit_string(vector, width).encode(), np.uint8)
