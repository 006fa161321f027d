"""When two fault sets with the same outcomes clash, judged on their union."""

from typing import NamedTuple

from synth.kernels.ball_kernel import Ball, look_up
from synth.kernels.jit import Bytes, Ints, inline, kernel
from synth.kernels.words_kernel import bit_of, word_of

# The columns of an error, and of an input. The input weighs at least MIN_WEIGHT.
SYNDROME, CLASS, COST, FAULTS, MIN_WEIGHT = ERROR_COLUMNS = range(5)
# Two special values of MIN_WEIGHT. The first always clashes, and the second by its syndrome.
LOGICAL_CHANGE, ANY_INPUT = 1 << 20, -1
BEFORE, AFTER = SIDES = range(2)  # of the cut. Their subspaces are K and L.


class ClashRules(NamedTuple):
    rank: int  # the bits of a syndrome
    inputs: Ints  # inputs, with a logical value or not, by syndrome and then weight
    first_input: Ints  # where the inputs of each syndrome begin
    singles: Ints  # the one-qubit errors
    letters: int
    flip_cost: int  # 0 under a block budget, where it depends on the row
    most_faults: int  # in a union
    overflow: int  # as in FaultBudget
    ball: Ball  # the weights of the light classes
    any_input: bool  # whether arbitrary inputs must be corrected under at least one fault
    distances: Ints  # of each syndrome from the code space
    allowed: Bytes  # whether each row is allowed


@inline
def is_heavy(rules: ClashRules, min_weight: int, error: int, syndrome: int, internal: int) -> bool:
    """Whether a union clashes if no row sees it. Further internal faults never make it so."""
    if min_weight > 2 * internal:
        return True
    if min_weight == ANY_INPUT:
        return bool(rules.distances[syndrome] > internal)
    weight = look_up(rules.ball.table, error)
    return bool(weight > internal or (weight < 0 and internal <= rules.ball.radius))


@kernel
def fill_clashes(rules: ClashRules, errors: Ints, clashes: Ints) -> None:
    """Sets bit t of clashes[BEFORE, s], and bit s of clashes[AFTER, t], if s in K rules out t in L.

    `errors` are those that can strike at the cut, lightest first.
    """
    for arriving in rules.inputs:
        faults, cost, min_weight = arriving[FAULTS], arriving[COST], arriving[MIN_WEIGHT]
        before, arrived = arriving[SYNDROME], arriving[CLASS]
        for at in range(len(errors)):
            internal, after = errors[at, FAULTS], before ^ errors[at, SYNDROME]
            if faults + internal > rules.most_faults:
                break
            if (cost + errors[at, COST] + internal) & rules.overflow:
                continue
            if is_heavy(rules, min_weight, arrived ^ errors[at, CLASS], after, internal):
                clashes[BEFORE, before, word_of(after)] |= bit_of(after)
                clashes[AFTER, after, word_of(before)] |= bit_of(before)
