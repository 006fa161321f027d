"""What the search looks up about a class of errors."""

from typing import NamedTuple

from synth.kernels.ball_kernel import look_up
from synth.kernels.jit import Ints, inline

RISK_UNIT = 2.0**-40
UNKNOWN_WEIGHT = 99
_RISK_PAST_THE_TABLE = 0.9
LEADER, LEADER_WEIGHT, RUNNER_UP_WEIGHT = range(3)


class ClassTables(NamedTuple):
    weights: Ints  # a hash table of the classes up to weight `most`
    light_syndromes: Ints  # the same for their syndromes
    risks: Ints  # a hash table of the light classes whose syndromes a perfect decoder corrects
    decoder: Ints  # a hash table of that decoder's corrections
    by_syndrome: Ints  # a hash table of places in `leaders`
    leaders: Ints  # the likeliest class of a syndrome, its weight, and that of the next class
    neighbours: Ints  # the classes up to weight 1
    syndrome_mask: int  # of what rows can read
    code_mask: int  # of what stabilizers can
    counted: int  # the bits of a class that have to be right
    t: int
    most: int  # faults, which is t+1 at an even distance
    risk_of_discard: float
    risk_if_detected: float


@inline
def weight_in(table: Ints, key: int) -> int:
    value = look_up(table, key)
    return value if value >= 0 else UNKNOWN_WEIGHT


@inline
def weight_of(tables: ClassTables, error: int) -> int:
    return weight_in(tables.weights, error & tables.counted)


@inline
def decoded(tables: ClassTables, error: int) -> int:
    """What a perfect decoder takes the error for, or FREE if it does not correct that syndrome."""
    return look_up(tables.decoder, error & tables.code_mask)


@inline
def risk(tables: ClassTables, error: int) -> float:
    """About the chance of a logical error later, if a cycle leaves this class."""
    units = look_up(tables.risks, error & tables.counted)
    if units >= 0:
        return units * RISK_UNIT
    if tables.t < tables.most and decoded(tables, error & tables.counted) < 0:
        return tables.risk_if_detected
    return _RISK_PAST_THE_TABLE


@inline
def distance_to_logical(tables: ClassTables, error: int) -> int:
    """The fewest one-qubit errors that make a logical operator of this one, if that is light."""
    at = look_up(tables.by_syndrome, error & tables.syndrome_mask)
    if at < 0:
        return UNKNOWN_WEIGHT
    is_leader = tables.leaders[at, LEADER] == error
    weight: int = tables.leaders[at, RUNNER_UP_WEIGHT if is_leader else LEADER_WEIGHT]
    return weight
