"""A compiled hash table, and the set of light error classes that is kept in one."""

from typing import NamedTuple

import numpy as np

from synth.kernels.jit import Ints, inline, kernel, unsigned, wrapping_multiply

_GOLDEN = -0x61C8864680B583EB  # 2^64 divided by the golden ratio, as a signed word


class Ball(NamedTuple):
    classes: Ints  # all of weight up to `radius`, lightest first
    weights: Ints
    table: Ints
    radius: int


@inline
def find(table: Ints, key: int) -> int:
    """The slot of a key, or the free one where it goes. A slot is (key, value), -1 if free."""
    mask = len(table) - 1
    at = wrapping_multiply(key, _GOLDEN) >> 32 & mask
    while table[unsigned(at), 1] >= 0 and table[unsigned(at), 0] != key:
        at = (at + 1) & mask
    return at


@kernel
def _fill(table: Ints, keys: Ints, values: Ints) -> None:
    for index in range(len(keys)):
        at = find(table, keys[index])
        table[at, 0], table[at, 1] = keys[index], values[index]


def make_table(keys: Ints, values: Ints) -> Ints:
    """A table for `find`, from distinct keys and values that are not negative."""
    table = np.full((2 << len(keys).bit_length(), 2), -1, np.int64)
    _fill(table, keys, values)
    return table


def make_ball(classes: Ints, weights: Ints, radius: int) -> Ball:
    """The set for `within`, from hashed classes and their weights, lightest first."""
    return Ball(classes, weights, make_table(classes, weights), radius)


@inline
def within(ball: Ball, error: int, radius: int) -> bool:
    """Whether a class weighs at most `radius`, which may be up to twice the ball's."""
    weight: int = ball.table[find(ball.table, error), 1]
    if weight >= 0:
        return weight <= radius
    if radius <= ball.radius:
        return False
    for index in range(len(ball.classes)):
        if ball.weights[index] > radius - ball.radius:
            break
        if ball.table[find(ball.table, error ^ ball.classes[index]), 1] >= 0:
            return True
    return False
