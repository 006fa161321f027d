"""What the two compiled filters share: classes as rows of words, and work on several threads."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from functools import partial
from typing import TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from synth.check.class_kernel import WideBall, hash_classes
from synth.check.error_classes import ErrorClasses
from synth.kernels import jit
from synth.kernels.ball_kernel import make_table
from synth.kernels.jit import Ints

_Done = TypeVar("_Done")
Pulse = Callable[[], None]  # called between slices of work, and raises if the work is to end

_SECONDS_BETWEEN_REPORTS = 0.2
_balls: WeakKeyDictionary[ErrorClasses, dict[bool, WideBall]] = WeakKeyDictionary()


def class_rows(weights: ErrorClasses, signatures: Sequence[int]) -> Ints:
    return jit.words(signatures, max(-(-weights.bits // 64), 1))


def fitted_rows(vectors: Sequence[int]) -> Ints:
    """With no more words than the vectors need, which may be none."""
    return jit.words(vectors, -(-max(vectors, default=0).bit_length() // 64))


def ball_of(weights: ErrorClasses, syndromes: bool = False) -> WideBall:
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


def in_order(
    work: Callable[[int, Pulse], _Done], count: int, threads: int, report: Callable[[int], None]
) -> Iterator[_Done]:
    """The work for each number up to `count`. `report` hears which one is awaited."""
    if threads == 1:
        for number in range(count):
            report(number)
            yield work(number, partial(report, number))
        return
    ended, pool = threading.Event(), ThreadPoolExecutor(threads)

    def pulse() -> None:
        if ended.is_set():
            raise CancelledError

    try:
        for number, future in enumerate([pool.submit(work, n, pulse) for n in range(count)]):
            report(number)
            while wait([future], _SECONDS_BETWEEN_REPORTS).not_done:
                report(number)
            yield future.result()
    finally:
        ended.set()
        pool.shutdown(wait=False, cancel_futures=True)
