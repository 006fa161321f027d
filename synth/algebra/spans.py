"""Whole subspaces as arrays. It does not import numba."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray


def spanned(basis: Iterable[int]) -> NDArray[np.int64]:
    """Entry i is the sum of the vectors that the bits of i pick."""
    sums = np.zeros(1, np.int64)
    for vector in basis:
        sums = np.concatenate((sums, sums ^ vector))
    return sums
