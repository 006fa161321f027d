"""Builds the table of a sector's clashes. To leave a fault out only weakens a bound."""

import numpy as np

from synth.check.budget import FaultBudget
from synth.kernels.ball_kernel import make_ball
from synth.kernels.jit import Ints, linear_hash, width_of
from synth.search.bounds.cut import clash_kernel as kernel
from synth.search.bounds.cut.clash_kernel import CLASS, COST, FAULTS, MIN_WEIGHT, SYNDROME
from synth.search.encodings.conflicts import ConflictModel
from synth.search.encodings.row_limits import RowLimits

_MOST_PRODUCTS = 4_000_000
_UNREACHED = 1 << 20  # in place of a distance


class ClashTable:
    """What all the searches of a sector share. `fill_clashes` describes `clashes`."""

    def __init__(self, limits: RowLimits) -> None:
        model, sector, problem = limits.model, limits.model.sector, limits.model.sector.problem
        budget, most = FaultBudget.of_unions(sector), (problem.distance - 1) * sector.block_count
        singles = np.zeros((len(model.errors), len(kernel.ERROR_COLUMNS)), np.int64)
        singles[:, SYNDROME], singles[:, FAULTS] = model.syndromes, 1
        # A linear hash can only make a class seem lighter. Only correction looks at classes.
        singles[:, CLASS] = linear_hash(model.classes if problem.correction else model.syndromes)
        singles[:, COST] = budget.costs_of_errors(sector)
        errors, radius = _light_errors(singles, most)
        inputs = _input_table(model, errors, budget, most)
        self.rules = kernel.ClashRules(
            rank=model.rank,
            inputs=inputs,
            first_input=np.searchsorted(inputs[:, SYNDROME], np.arange((1 << model.rank) + 1)),
            singles=singles,
            letters=len(sector.letters),
            flip_cost=budget.cost(0, True) if sector.block_count == 1 else 0,
            most_faults=most,
            overflow=budget.overflow,
            ball=make_ball(errors[:, CLASS].copy(), errors[:, FAULTS].copy(), radius),
            any_input=problem.concatenation and sector.t > 0,
            distances=_distances(model),
            allowed=np.isin(np.arange(1 << model.rank), limits.every_row).astype(np.uint8),
        )
        syndromes = 1 << model.rank
        self.clashes = np.zeros((len(kernel.SIDES), syndromes, width_of(syndromes)), np.int64)
        kernel.fill_clashes(self.rules, errors, self.clashes)

    def places(self, length: int) -> range:
        """The numbers of rows that can come before the cut, in a sequence of that length."""
        return range(max(length - self.rules.rank, 0), min(self.rules.rank - 1, length) + 1)


def _light_errors(singles: Ints, wanted: int) -> tuple[Ints, int]:
    """One error of each class, lightest first, up to the weight that is also returned."""
    shells = [np.zeros((1, len(kernel.ERROR_COLUMNS)), np.int64)]
    while len(shells) <= wanted and len(shells[-1]) * len(singles) <= _MOST_PRODUCTS:
        products = shells[-1][:, CLASS, None] ^ singles[:, CLASS]
        classes, first = np.unique(products, return_index=True)
        new = ~np.isin(classes, np.concatenate(shells[-2:])[:, CLASS])
        inner, added = shells[-1][first[new] // len(singles)], singles[first[new] % len(singles)]
        shells.append(np.hstack(((inner ^ added)[:, :COST], (inner + added)[:, COST:])))
    return np.concatenate(shells), len(shells) - 1


def _first_of_each_syndrome(inputs: Ints) -> Ints:
    inputs = inputs[np.argsort(inputs[:, FAULTS], kind="stable")]
    return inputs[np.unique(inputs[:, SYNDROME], return_index=True)[1]]


def _input_table(model: ConflictModel, errors: Ints, budget: FaultBudget, most: int) -> Ints:
    """All that can arrive with up to `most` faults, sorted by syndrome and then by weight."""
    problem, light = model.sector.problem, errors.copy()
    light[:, COST] += budget.start
    light[:, MIN_WEIGHT] = light[:, FAULTS]
    light = light[light[:, COST] & budget.overflow == 0]
    # What is heavy whatever follows needs no class, so one for each syndrome will do.
    heavy, parts = light[:0], []
    if problem.correction:
        is_heavy = light[:, FAULTS] > 2 * (most - light[:, FAULTS])
        heavy, parts = light[is_heavy], [light[~is_heavy][1:]]
    lightest = _first_of_each_syndrome(light)
    for value in model.value_syndromes:
        shifted = lightest.copy()
        shifted[:, SYNDROME] ^= value
        shifted[:, MIN_WEIGHT] = kernel.LOGICAL_CHANGE
        heavy = _first_of_each_syndrome(np.concatenate((heavy, shifted)))
    if problem.concatenation:
        arbitrary = np.zeros((1 << model.rank, len(kernel.ERROR_COLUMNS)), np.int64)
        arbitrary[:, SYNDROME] = np.arange(len(arbitrary))
        arbitrary[:, COST:] = budget.start, most % 2, kernel.ANY_INPUT  # 2t internal faults remain
        parts.append(arbitrary)
    inputs = np.concatenate((_first_of_each_syndrome(heavy), *parts))
    return inputs[np.lexsort((inputs[:, FAULTS], inputs[:, SYNDROME]))]


def _distances(model: ConflictModel) -> Ints:
    """The least weight of an error with each syndrome. Only concatenation needs it."""
    stabilizers = 1 << len(model.sector.stabilizers)
    every, distances = np.arange(stabilizers), np.full(stabilizers, _UNREACHED)
    distances[0] = 0
    steps = {s % stabilizers for s in model.syndromes} if model.sector.problem.concatenation else ()
    for step in steps:  # an error needs no step twice, so one pass finds the least
        distances = np.minimum(distances, distances[every ^ step] + 1)
    return np.tile(distances, (1 << model.rank) // stabilizers)
