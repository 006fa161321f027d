"""A compiled hash table, and the set of light error classes that is kept in one."""

from typing import NamedTuple

import numpy as np

from synth.kernels.jit import GOLDEN, HALF_WORD, Ints, inline, kernel, unsigned, wrapping_multiply

SLOT_KEY, SLOT_VALUE = range(2)
FREE = -1  # the value of a slot that has no key


class Ball(NamedTuple):
    classes: Ints  # all of weight up to `radius`, lightest first
    weights: Ints
    table: Ints
    radius: int


@inline
def first_slot(key: int, slots: int) -> int:
    """Where the search for a key starts, among a power of two of slots."""
    return wrapping_multiply(key, GOLDEN) >> HALF_WORD & slots - 1


@inline
def find(table: Ints, key: int) -> int:
    """The slot of a key, or the free one where it goes."""
    at, mask = first_slot(key, len(table)), len(table) - 1
    while table[unsigned(at), SLOT_VALUE] >= 0 and table[unsigned(at), SLOT_KEY] != key:
        at = (at + 1) & mask
    return at


@inline
def look_up(table: Ints, key: int) -> int:
    """The value of a key, or FREE."""
    return int(table[find(table, key), SLOT_VALUE])


@inline
def put(table: Ints, key: int, value: int) -> int:
    """Returns the value that the key had, or FREE."""
    at = find(table, key)
    earlier: int = table[at, SLOT_VALUE]
    table[at, SLOT_KEY], table[at, SLOT_VALUE] = key, value
    return earlier


@inline
def clear_table(table: Ints) -> None:
    for at in range(len(table)):
        table[at, SLOT_VALUE] = FREE


@kernel
def _fill(table: Ints, keys: Ints, values: Ints) -> None:
    for index in range(len(keys)):
        put(table, keys[index], values[index])


def empty_table(keys: int) -> Ints:
    """A table that so many keys fill less than half."""
    return np.full((2 << keys.bit_length(), 2), FREE, np.int64)


def make_table(keys: Ints, values: Ints) -> Ints:
    """A table for `find`, from distinct keys and values that are not negative."""
    table = empty_table(len(keys))
    _fill(table, keys, values)
    return table


def make_ball(classes: Ints, weights: Ints, radius: int) -> Ball:
    """The set for `within`, from hashed classes and their weights, lightest first."""
    return Ball(classes, weights, make_table(classes, weights), radius)


@inline
def within(ball: Ball, error: int, radius: int) -> bool:
    """Whether a class weighs at most `radius`, which may be up to twice the ball's."""
    weight = look_up(ball.table, error)
    if weight >= 0:
        return weight <= radius
    if radius <= ball.radius:
        return False
    for index in range(len(ball.classes)):
        if ball.weights[index] > radius - ball.radius:
            break
        if look_up(ball.table, error ^ ball.classes[index]) >= 0:
            return True
    return False
