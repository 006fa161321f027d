"""Whole subspaces as arrays. It does not import numba."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray


def spanned(basis: Iterable[int], kind: type = np.int64) -> NDArray[Any]:
    """Entry i is the sum of the vectors that the bits of i pick."""
    sums: NDArray[Any] = np.zeros(1, kind)
    for vector in basis:
        sums = np.concatenate((sums, sums ^ vector))
    return sums
