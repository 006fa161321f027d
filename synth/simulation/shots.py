"""One bit string for each shot: machine words where they fit, and else Python integers."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Words = NDArray[Any]
Flags = NDArray[np.bool_]
Places = NDArray[np.intp]

_bit_counts = np.frompyfunc(int.bit_count, 1, 1)


def word_type(bits: int) -> type:
    return np.int64 if bits <= 62 else object


def parities(words: Words, mask: int) -> NDArray[np.uint8]:
    count = _bit_counts if words.dtype == object else np.bitwise_count
    return np.asarray(count(words & mask) & 1, np.uint8)


def mapped(function: Callable[[int], int], words: Words, kind: type) -> Words:
    """The function is called once for each distinct word."""
    distinct, back = np.unique(words, return_inverse=True)
    images: Words = np.array([function(word) for word in distinct.tolist()], kind)[back]
    return images


def grouped(labels: Words) -> Iterator[tuple[int, Places]]:
    """Each label, with the places that have it."""
    order = np.argsort(labels, kind="stable")
    distinct, starts = np.unique(labels[order], return_index=True)
    return zip(distinct.tolist(), np.split(order, starts[1:]), strict=False)


def from_packed(packed: NDArray[np.uint8], start: int, count: int, kind: type) -> Words:
    """Bits `start` to `start + count` of each shot, as Stim packs them."""
    bits = np.unpackbits(packed[:, start // 8 :][:, : count // 8 + 2], axis=1, bitorder="little")
    powers: Words = np.array([1 << place for place in range(count)], kind)
    words: Words = bits[:, start % 8 :][:, :count].astype(kind) @ powers
    return words


def to_packed(words: Words, count: int) -> NDArray[np.uint8]:
    packed = np.zeros((len(words), -(-count // 8)), np.uint8)
    for byte in range(packed.shape[1]):
        packed[:, byte] = (words & (1 << count) - 1) >> 8 * byte & 255
    return packed
