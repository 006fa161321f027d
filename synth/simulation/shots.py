"""One bit string for each shot: machine integers where they fit, and else Python integers."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

PerShot = NDArray[Any]

_bit_counts = np.frompyfunc(int.bit_count, 1, 1)


def dtype_for(bits: int) -> type:
    return np.int64 if bits <= 62 else object


def parities(strings: PerShot, mask: int) -> PerShot:
    count = _bit_counts if strings.dtype == object else np.bitwise_count
    return np.asarray(count(strings & mask) & 1, np.uint8)


def map_distinct(function: Callable[[int], int], strings: PerShot, dtype: type) -> PerShot:
    """Apply the function to each string, with one call for each distinct string."""
    distinct, back = np.unique(strings, return_inverse=True)
    return np.asarray([function(string) for string in distinct.tolist()], dtype)[back]


def find_sorted(known: PerShot, wanted: PerShot) -> tuple[PerShot, PerShot]:
    """Return where each wanted string stands in a sorted array, and whether it is there at all."""
    places = np.searchsorted(known, wanted) % len(known)
    return places, known[places] == wanted


def from_packed(packed: PerShot, start: int, count: int, dtype: type) -> PerShot:
    """Return `count` bits of each shot from bit `start` on, out of bytes as Stim packs them."""
    bits = np.unpackbits(packed[:, start // 8 :][:, : count // 8 + 2], axis=1, bitorder="little")
    powers: PerShot = np.array([1 << place for place in range(count)], dtype)
    return np.asarray(bits[:, start % 8 :][:, :count].astype(dtype) @ powers)


def to_packed(strings: PerShot, count: int) -> PerShot:
    """Return the lowest `count` bits of each string, in bytes as Stim packs them."""
    packed, lowest = np.zeros((len(strings), (count + 7) // 8), np.uint8), strings % (1 << count)
    for byte in range(packed.shape[1]):
        packed[:, byte] = (lowest >> (8 * byte)) & 255
    return packed
