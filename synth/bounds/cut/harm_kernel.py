"""When two fault sets with the same outcomes clash, judged on their union."""

from typing import NamedTuple

from synth.kernels.ball_kernel import Ball, find
from synth.kernels.jit import Bytes, Ints, inline, kernel

# The columns of an error, and of a start. FLOOR is a weight that the start has at least.
SYNDROME, CLASS, COST, FAULTS, FLOOR = range(5)
# Two special floors: the first always clashes, and the other by its syndrome.
OF_A_VALUE, OF_ANY_INPUT = 1 << 20, -1


class Harm(NamedTuple):
    size: int  # the bits of a syndrome
    starts: Ints  # inputs, with a logical value or not, by syndrome and then weight
    edges: Ints  # where the starts of each syndrome begin
    atoms: Ints  # the one-qubit errors
    letters: int
    flip_cost: int  # 0 under a block budget, where it depends on the row
    most: int  # faults in a union
    overflow: int
    ball: Ball
    any_input: bool  # under at least one fault
    distances: Ints  # of each syndrome from the code space
    allowed: Bytes  # for each row


@inline
def is_heavy(harm: Harm, floor: int, error: int, syndrome: int, internal: int) -> bool:
    """Once false, it stays so under further internal faults."""
    if floor > 2 * internal:
        return True
    if floor == OF_ANY_INPUT:
        return bool(harm.distances[syndrome] > internal)
    weight = harm.ball.table[find(harm.ball.table, error), 1]
    return bool(weight > internal or (weight < 0 and internal <= harm.ball.radius))


@kernel
def fill_clashes(harm: Harm, errors: Ints, clashes: Ints) -> None:
    """Sets bit t of clashes[0, s], and bit s of clashes[1, t], if K may not hold s while L holds t.

    `errors` are those that can strike at the cut, lightest first.
    """
    for start in range(len(harm.starts)):
        before, floor = harm.starts[start, SYNDROME], harm.starts[start, FLOOR]
        for at in range(len(errors)):
            internal = errors[at, FAULTS]
            if harm.starts[start, FAULTS] + internal > harm.most:
                break
            if (harm.starts[start, COST] + errors[at, COST] + internal) & harm.overflow:
                continue
            after = before ^ errors[at, SYNDROME]
            if is_heavy(
                harm, floor, harm.starts[start, CLASS] ^ errors[at, CLASS], after, internal
            ):
                clashes[0, before, after >> 6] |= 1 << (after & 63)
                clashes[1, after, before >> 6] |= 1 << (before & 63)
