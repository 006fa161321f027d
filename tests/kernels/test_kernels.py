"""What the compiled kernels share."""

import numba
import numpy as np

from synth.kernels.random_kernel import random_word


def test_random_words_survive_vectorization():
    """With numba's own signed arithmetic, the overflow let LLVM make them all equal."""

    @numba.njit
    def fill(state, words):
        for index in range(len(words)):
            words[index] = random_word(state)

    words = np.zeros(64, np.int64)
    fill(np.zeros(1, np.int64), words)
    assert len(set(words.tolist())) == 64
    assert int(words[0]) % 2**64 == 0xE220A8397B1DCDAF  # SplitMix64's first word from seed 0
