"""Classes of errors in compiled code, each a row of words, and whether one is light."""

from typing import NamedTuple

from synth.kernels.ball_kernel import look_up
from synth.kernels.jit import HASH_MULTIPLIER, Ints, inline, inner, kernel, wrapping_multiply

# The first rows of a scratch array. `within` reads LEFT and overwrites MOVED, and NOTHING stays 0.
LEFT, MOVED, NOTHING = range(3)
_MIXING_SHIFT = 29


class WideBall(NamedTuple):
    classes: Ints  # each of weight up to `radius`, lightest first
    weights: Ints
    table: Ints  # from a hash to the row, which is then compared in full
    radius: int


@inline
def _hashed(classes: Ints, row: int) -> int:
    hashed = 0
    for word in range(classes.shape[1]):
        hashed ^= hashed >> _MIXING_SHIFT
        hashed = wrapping_multiply(hashed ^ classes[row, word], HASH_MULTIPLIER)
    return hashed


@kernel
def hash_classes(classes: Ints, hashes: Ints) -> None:
    for row in range(len(classes)):
        hashes[row] = _hashed(classes, row)


@inline
def add(target: Ints, row: int, first: Ints, one: int, second: Ints, other: int) -> None:
    for word in range(target.shape[1]):
        target[row, word] = first[one, word] ^ second[other, word]


@inline
def same(first: Ints, one: int, second: Ints, other: int) -> bool:
    difference = 0
    for word in range(first.shape[1]):
        difference |= first[one, word] ^ second[other, word]
    return not difference


@inline
def _weight(ball: WideBall, classes: Ints, row: int) -> int:
    """-1 outside the ball."""
    at = look_up(ball.table, _hashed(classes, row))
    weight: int = ball.weights[at] if at >= 0 and same(ball.classes, at, classes, row) else -1
    return weight


@inner
def _within_two_steps(ball: WideBall, scratch: Ints, radius: int) -> bool:
    for index in range(len(ball.classes)):
        if ball.weights[index] > radius - ball.radius:
            break
        add(scratch, MOVED, scratch, LEFT, ball.classes, index)
        if _weight(ball, scratch, MOVED) >= 0:
            return True
    return False


@inline
def within(ball: WideBall, scratch: Ints, radius: int) -> bool:
    """Whether the class in `LEFT` surely weighs at most `radius`."""
    weight = _weight(ball, scratch, LEFT)
    if weight >= 0:
        return weight <= radius
    return radius > ball.radius and _within_two_steps(ball, scratch, radius)
