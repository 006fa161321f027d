"""Lays out a sector for the cut. To leave a fault out only weakens a bound."""

import numpy as np

from synth.algebra.spans import spanned
from synth.bounds.cut.harm_kernel import (
    CLASS,
    COST,
    FAULTS,
    FLOOR,
    OF_A_VALUE,
    OF_ANY_INPUT,
    SYNDROME,
    Harm,
    fill_clashes,
)
from synth.check.budget import FaultBudget
from synth.encodings.conflicts import ConflictModel
from synth.encodings.row_limits import RowLimits
from synth.kernels import jit
from synth.kernels.ball_kernel import make_ball
from synth.kernels.jit import Bytes, Ints

_MOST_PRODUCTS = 4_000_000


def lay_out(limits: RowLimits) -> tuple[Harm, Ints]:
    """With the table of `fill_clashes`."""
    model, sector = limits.model, limits.model.sector
    blocks, each = sector.block_count, sector.problem.distance - 1
    allowance = FaultBudget.of(blocks, each, 2 * sector.most_internal + each % 2)
    atoms = np.zeros((len(model.atoms), FLOOR + 1), np.int64)
    atoms[:, SYNDROME], atoms[:, FAULTS] = model.syndromes, 1
    # A linear hash can only make a class seem lighter. Without correction, classes do not count.
    atoms[:, CLASS] = jit.linear_hash(
        model.classes if sector.problem.correction else model.syndromes
    )
    atoms[:, COST] = [allowance.cost(b, False) for b in sector.block_of for _ in sector.letters]
    errors, radius = _light_errors(atoms, each * blocks)
    starts = _starts(model, errors, allowance, each * blocks)
    harm = Harm(
        size=model.size,
        starts=starts,
        edges=np.searchsorted(starts[:, SYNDROME], np.arange((1 << model.size) + 1)),
        atoms=atoms,
        letters=len(sector.letters),
        flip_cost=allowance.cost(0, True) * (blocks == 1),
        most=each * blocks,
        overflow=allowance.overflow,
        ball=make_ball(errors[:, CLASS].copy(), errors[:, FAULTS].copy(), radius),
        any_input=sector.problem.concatenation and sector.t > 0,
        distances=_distances(model),
        allowed=_allowed_rows(limits),
    )
    clashes = np.zeros((2, 1 << model.size, max(1 << model.size >> 6, 1)), np.int64)
    fill_clashes(harm, errors, clashes)
    return harm, clashes


def _light_errors(atoms: Ints, wanted: int) -> tuple[Ints, int]:
    """One error of each class, lightest first, up to the weight that is also returned."""
    shells = [np.zeros((1, FLOOR + 1), np.int64)]
    while len(shells) <= wanted and len(shells[-1]) * len(atoms) <= _MOST_PRODUCTS:
        classes, first = np.unique(shells[-1][:, CLASS, None] ^ atoms[:, CLASS], return_index=True)
        new = ~np.isin(classes, np.concatenate(shells[-2:])[:, CLASS])
        inner, added = shells[-1][first[new] // len(atoms)], atoms[first[new] % len(atoms)]
        shells.append(np.hstack(((inner ^ added)[:, :COST], (inner + added)[:, COST:])))
    return np.concatenate(shells), len(shells) - 1


def _first_of_each_syndrome(starts: Ints) -> Ints:
    starts = starts[np.argsort(starts[:, FAULTS], kind="stable")]
    return starts[np.unique(starts[:, SYNDROME], return_index=True)[1]]


def _starts(model: ConflictModel, errors: Ints, allowance: FaultBudget, most: int) -> Ints:
    problem, inputs = model.sector.problem, errors.copy()
    inputs[:, COST] += allowance.start
    inputs[:, FLOOR] = inputs[:, FAULTS]
    inputs = inputs[inputs[:, COST] & allowance.overflow == 0]
    # What is heavy whatever follows needs no class, so one for each syndrome will do.
    sure, parts = inputs[:0], []
    if problem.correction:
        is_sure = inputs[:, FAULTS] > 2 * (most - inputs[:, FAULTS])
        sure, parts = inputs[is_sure], [inputs[~is_sure][1:]]
    lightest = _first_of_each_syndrome(inputs)
    for value in model.values:
        shifted = lightest.copy()
        shifted[:, SYNDROME] ^= value
        shifted[:, FLOOR] = OF_A_VALUE
        sure = _first_of_each_syndrome(np.concatenate((sure, shifted)))
    if problem.concatenation:
        arbitrary = np.zeros((1 << model.size, FLOOR + 1), np.int64)
        arbitrary[:, SYNDROME] = np.arange(len(arbitrary))
        arbitrary[:, COST:] = allowance.start, most % 2, OF_ANY_INPUT  # 2t internal faults remain
        parts.append(arbitrary)
    starts = np.concatenate((_first_of_each_syndrome(sure), *parts))
    return starts[np.lexsort((starts[:, FAULTS], starts[:, SYNDROME]))]


def _distances(model: ConflictModel) -> Ints:
    stabilizers = 1 << len(model.sector.stabilizers)
    every, distances = np.arange(stabilizers), np.full(stabilizers, 1 << 20)
    distances[0] = 0
    steps = {s % stabilizers for s in model.syndromes} if model.sector.problem.concatenation else ()
    for step in steps:  # an error needs no step twice, so one pass finds the least
        distances = np.minimum(distances, distances[every ^ step] + 1)
    return np.tile(distances, (1 << model.size) // stabilizers)


def _allowed_rows(limits: RowLimits) -> Bytes:
    allowed = np.zeros(1 << limits.model.size, np.uint8)
    allowed[0] = 1
    if limits.max_weight is not None:
        allowed[limits.listed] = 1
        return allowed
    for basis in limits.subspaces:
        allowed[spanned(basis)] = 1
    return allowed
