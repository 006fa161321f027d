"""Classes of errors as rows of words, which is how the compiled filters take them."""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np

from synth.check.class_kernel import WideBall, hash_classes
from synth.check.error_weights import ErrorWeights
from synth.kernels import jit
from synth.kernels.ball_kernel import make_table
from synth.kernels.jit import Ints

_balls: WeakKeyDictionary[ErrorWeights, dict[bool, WideBall]] = WeakKeyDictionary()


def class_rows(weights: ErrorWeights, signatures: Sequence[int]) -> Ints:
    return jit.words(signatures, max(jit.width_of(weights.bits), 1))


def fitted_rows(vectors: Sequence[int]) -> Ints:
    """With no more words than the vectors need, which may be none."""
    return jit.words(vectors, jit.width_of(max(vectors, default=0).bit_length()))


def ball_of(weights: ErrorWeights, syndromes: bool = False) -> WideBall:
    """The light classes, or their syndromes."""
    known = _balls.setdefault(weights, {})
    if syndromes not in known:
        if syndromes:
            listed, sizes = list(weights.light_syndromes), list(weights.light_syndromes.values())
        else:
            listed, sizes = list(weights.ball), [weight for weight, _ in weights.ball.values()]
        classes, hashes = class_rows(weights, listed), np.empty(len(listed), np.int64)
        hash_classes(classes, hashes)
        table = make_table(hashes, np.arange(len(listed)))
        known[syndromes] = WideBall(classes, np.array(sizes, np.int64), table, weights.radius)
    return known[syndromes]
