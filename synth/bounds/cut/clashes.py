"""Lays out a sector for the cut. To leave a fault out only weakens a bound."""

import numpy as np

from synth.algebra.spans import spanned
from synth.bounds.cut.clash_kernel import (
    ANY_INPUT,
    CLASS,
    COST,
    FAULTS,
    LOGICAL_CHANGE,
    MIN_WEIGHT,
    SYNDROME,
    ClashRules,
    fill_clashes,
)
from synth.check.budget import FaultBudget
from synth.encodings.conflicts import ConflictModel
from synth.encodings.row_limits import RowLimits
from synth.kernels import jit
from synth.kernels.ball_kernel import make_ball
from synth.kernels.jit import Bytes, Ints

_MOST_PRODUCTS = 4_000_000


def clash_tables(limits: RowLimits) -> tuple[ClashRules, Ints]:
    """With the table of `fill_clashes`."""
    model, sector = limits.model, limits.model.sector
    blocks, each = sector.block_count, sector.problem.distance - 1
    budget = FaultBudget.of(blocks, each, 2 * sector.most_internal + each % 2)
    singles = np.zeros((len(model.errors), MIN_WEIGHT + 1), np.int64)
    singles[:, SYNDROME], singles[:, FAULTS] = model.syndromes, 1
    # A linear hash can only make a class seem lighter. Without correction, classes do not count.
    singles[:, CLASS] = jit.linear_hash(
        model.classes if sector.problem.correction else model.syndromes
    )
    singles[:, COST] = [budget.cost(b, False) for b in sector.block_of for _ in sector.letters]
    errors, radius = _light_errors(singles, each * blocks)
    inputs = _input_table(model, errors, budget, each * blocks)
    rules = ClashRules(
        rank=model.rank,
        inputs=inputs,
        first_input=np.searchsorted(inputs[:, SYNDROME], np.arange((1 << model.rank) + 1)),
        singles=singles,
        letters=len(sector.letters),
        flip_cost=budget.cost(0, True) * (blocks == 1),
        most_faults=each * blocks,
        overflow=budget.overflow,
        ball=make_ball(errors[:, CLASS].copy(), errors[:, FAULTS].copy(), radius),
        any_input=sector.problem.concatenation and sector.t > 0,
        distances=_distances(model),
        allowed=_allowed_rows(limits),
    )
    clashes = np.zeros((2, 1 << model.rank, max(1 << model.rank >> 6, 1)), np.int64)
    fill_clashes(rules, errors, clashes)
    return rules, clashes


def _light_errors(singles: Ints, wanted: int) -> tuple[Ints, int]:
    """One error of each class, lightest first, up to the weight that is also returned."""
    shells = [np.zeros((1, MIN_WEIGHT + 1), np.int64)]
    while len(shells) <= wanted and len(shells[-1]) * len(singles) <= _MOST_PRODUCTS:
        classes, first = np.unique(
            shells[-1][:, CLASS, None] ^ singles[:, CLASS], return_index=True
        )
        new = ~np.isin(classes, np.concatenate(shells[-2:])[:, CLASS])
        inner, added = shells[-1][first[new] // len(singles)], singles[first[new] % len(singles)]
        shells.append(np.hstack(((inner ^ added)[:, :COST], (inner + added)[:, COST:])))
    return np.concatenate(shells), len(shells) - 1


def _first_of_each_syndrome(inputs: Ints) -> Ints:
    inputs = inputs[np.argsort(inputs[:, FAULTS], kind="stable")]
    return inputs[np.unique(inputs[:, SYNDROME], return_index=True)[1]]


def _input_table(model: ConflictModel, errors: Ints, budget: FaultBudget, most: int) -> Ints:
    problem, light = model.sector.problem, errors.copy()
    light[:, COST] += budget.start
    light[:, MIN_WEIGHT] = light[:, FAULTS]
    light = light[light[:, COST] & budget.overflow == 0]
    # What is heavy whatever follows needs no class, so one for each syndrome will do.
    sure, parts = light[:0], []
    if problem.correction:
        is_sure = light[:, FAULTS] > 2 * (most - light[:, FAULTS])
        sure, parts = light[is_sure], [light[~is_sure][1:]]
    lightest = _first_of_each_syndrome(light)
    for value in model.value_syndromes:
        shifted = lightest.copy()
        shifted[:, SYNDROME] ^= value
        shifted[:, MIN_WEIGHT] = LOGICAL_CHANGE
        sure = _first_of_each_syndrome(np.concatenate((sure, shifted)))
    if problem.concatenation:
        arbitrary = np.zeros((1 << model.rank, MIN_WEIGHT + 1), np.int64)
        arbitrary[:, SYNDROME] = np.arange(len(arbitrary))
        arbitrary[:, COST:] = budget.start, most % 2, ANY_INPUT  # 2t internal faults remain
        parts.append(arbitrary)
    inputs = np.concatenate((_first_of_each_syndrome(sure), *parts))
    return inputs[np.lexsort((inputs[:, FAULTS], inputs[:, SYNDROME]))]


def _distances(model: ConflictModel) -> Ints:
    stabilizers = 1 << len(model.sector.stabilizers)
    every, distances = np.arange(stabilizers), np.full(stabilizers, 1 << 20)
    distances[0] = 0
    steps = {s % stabilizers for s in model.syndromes} if model.sector.problem.concatenation else ()
    for step in steps:  # an error needs no step twice, so one pass finds the least
        distances = np.minimum(distances, distances[every ^ step] + 1)
    return np.tile(distances, (1 << model.rank) // stabilizers)


def _allowed_rows(limits: RowLimits) -> Bytes:
    allowed = np.zeros(1 << limits.model.rank, np.uint8)
    allowed[0] = 1
    if limits.max_weight is not None:
        allowed[limits.listed] = 1
        return allowed
    for basis in limits.subspaces:
        allowed[spanned(basis)] = 1
    return allowed
