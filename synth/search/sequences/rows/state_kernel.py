"""The arrays that the row search works on."""

from typing import NamedTuple

from synth.kernels.ball_kernel import Ball
from synth.kernels.jit import Bytes, Floats, Ints, inline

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
def next_equation(conflicts: Conflicts) -> int:
    """Where the equations of a new conflict start."""
    return int(conflicts.ends[conflicts.used[0]])


@inline
def has_room(conflicts: Conflicts, equations: int) -> bool:
    room = next_equation(conflicts) + equations <= len(conflicts.bits)
    return room and bool(conflicts.used[0] < len(conflicts.weights))


@inline
def close_conflict(conflicts: Conflicts, end: int, weight: float) -> None:
    count = conflicts.used[0]
    conflicts.weights[count], conflicts.ends[count + 1] = weight, end
    conflicts.used[0] = count + 1
