"""The arrays that the row search works on."""

from typing import NamedTuple

from synth.kernels.ball_kernel import Ball
from synth.kernels.jit import Bytes, Floats, Ints, inline, popcount

MOST_EQUATIONS = 8  # in one conflict


class FaultSources(NamedTuple):
    """What can change outcomes: one-qubit Paulis, then logical values, then a flip per block."""

    syndromes: Ints
    classes: Ints
    costs: Ints  # what it adds to the packed counters of the fault budget
    paulis: int  # how many of the sources are one-qubit Paulis
    values: int  # how many are logical values
    letters: int
    correction: bool
    start: int  # the counters of an empty set
    overflow: int
    ball: Ball


class RowArrays(NamedTuple):
    rows: Ints
    seen: Bytes  # for each row, its parity with each pauli and each logical value
    tags: Ints  # outcomes are kept as the XOR of the tags of the rows that read 1
    random: Ints


class Conflicts(NamedTuple):
    """What the other rows leave open, as equations on one row. To satisfy all of one is to fail."""

    syndromes: Ints
    bits: Bytes
    ends: Ints  # conflict c has the equations from ends[c] up to ends[c + 1]
    weights: Floats  # below 1, a preference and not a failure
    used: Ints  # one entry: how many conflicts there are


@inline
def dot(first: Ints, i: int, second: Ints, j: int) -> int:
    """The parity of row i of one array with row j of another."""
    total = first[i, 0] & second[j, 0]
    for word in range(1, first.shape[1]):
        total ^= first[i, word] & second[j, word]
    return popcount(total) & 1


@inline
def copy_row(target: Ints, i: int, source: Ints, j: int) -> None:
    for word in range(target.shape[1]):
        target[i, word] = source[j, word]


@inline
def clear_row(target: Ints, i: int) -> None:
    for word in range(target.shape[1]):
        target[i, word] = 0


@inline
def add_row(target: Ints, i: int, source: Ints, j: int) -> None:
    for word in range(target.shape[1]):
        target[i, word] ^= source[j, word]


@inline
def has_room(conflicts: Conflicts, equations: int) -> bool:
    count = conflicts.used[0]
    room: bool = conflicts.ends[count] + equations <= len(conflicts.bits)
    return room and count < len(conflicts.weights)


@inline
def close_conflict(conflicts: Conflicts, end: int, weight: float) -> None:
    count = conflicts.used[0]
    conflicts.weights[count], conflicts.ends[count + 1] = weight, end
    conflicts.used[0] = count + 1
