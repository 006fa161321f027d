"""Lays out a sector and a sequence as the arrays of the compiled row search."""

import random
from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np

from synth.check.budget import FaultBudget, count_sets
from synth.kernels import jit
from synth.kernels.ball_kernel import Ball, make_ball
from synth.kernels.jit import Ints
from synth.search.encodings.conflicts import Conflict, ConflictModel
from synth.search.encodings.row_limits import RowLimits
from synth.search.sequences.rows import anneal_kernel, groups_kernel
from synth.search.sequences.rows.anneal_kernel import DEPTHS, PROGRESS, AnnealWorkspace, Learned
from synth.search.sequences.rows.choice_kernel import SCRATCH_ROWS, Candidates
from synth.search.sequences.rows.groups_kernel import SET_COLUMNS, SLOTS, Groups
from synth.search.sequences.rows.halves_kernel import GUARD, LEVEL_COLUMNS, DenseBall, Halves
from synth.search.sequences.rows.pairs_kernel import EXACT_TAGS, LEAST_SLOTS, NODE_COLUMNS, Join
from synth.search.sequences.rows.state_kernel import (
    MOST_EQUATIONS,
    Conflicts,
    FaultSources,
    RowArrays,
)

LARGEST_DIMENSION = 16
_MOST_NODES = 1 << 22
_MOST_CONFLICTS = 1 << 18
_MOST_BALL_PRODUCTS = 16_000_000
_MOST_GROUPED_SETS = 2.5e7
_SETS_A_HASH = 1 << 15
_MOST_DENSE_CLASSES = 1 << 24
_LARGEST_GROUP, _MOST_LINKS = 1 << 13, 1 << 19
_MOST_LISTED_VALUES = 4095  # further logical values are left to the checker
_LARGEST_TAIL, _LARGEST_HEAD, _LARGEST_STORED_HEAD = 2, 6, 3
_SAMPLED_DIMENSION, _SAMPLED_ROWS, _FEW_LIGHT_ROWS = 12, 2048, 8


def _width(model: ConflictModel) -> int:
    return max(jit.width_of(model.rank), 1)


def _union_size(model: ConflictModel) -> int:
    """The most faults that two sets have together."""
    return (model.sector.problem.distance - 1) * model.sector.block_count


def make_sources(model: ConflictModel) -> FaultSources:
    sector, values = model.sector, model.value_syndromes[:_MOST_LISTED_VALUES]
    blocks, allowance = sector.block_count, FaultBudget.of_unions(sector)
    costs = allowance.costs_of_errors(sector)
    costs += [0] * len(values) + [allowance.cost(block, False) for block in range(blocks)]
    classes = jit.linear_hash(model.classes)
    return FaultSources(
        syndromes=jit.words(model.syndromes + values + [0] * blocks, _width(model)),
        classes=np.concatenate((classes, np.zeros(len(values) + blocks, np.int64))),
        costs=np.array(costs, np.int64),
        paulis=len(sector.single_qubit_errors),
        values=len(values),
        letters=len(sector.letters),
        correction=sector.problem.correction,
        start=allowance.start,
        overflow=allowance.overflow,
        ball=_ball(classes, max(_union_size(model) - 1, 1) if sector.problem.correction else 0),
    )


def _ball(paulis: Ints, wanted: int) -> Ball:
    shells = [np.zeros(1, np.int64)]
    while len(shells) <= wanted and len(shells[-1]) * len(paulis) <= _MOST_BALL_PRODUCTS:
        reached = np.sort((shells[-1][:, None] ^ paulis).reshape(-1))
        reached = reached[np.append(reached[1:] != reached[:-1], True)] if len(reached) else reached
        shells.append(reached[~np.isin(reached, np.concatenate(shells[-2:]), assume_unique=True)])
    weights = np.repeat(np.arange(len(shells)), [len(shell) for shell in shells])
    return make_ball(np.concatenate(shells), weights, len(shells) - 1)


def make_candidates(limits: RowLimits, generator: random.Random) -> Candidates:
    width, subspaces = _width(limits.model), limits.subspaces
    pool: list[int] = []
    if limits.model.sector.problem.rows == "generators" or _light_rows_are_rare(limits):
        pool = [0, *limits.listed]
        generator.shuffle(pool)
    return Candidates(
        bases=jit.words([row for basis in subspaces for row in basis], width),
        edges=np.cumsum([0, *map(len, subspaces)]),
        max_weight=limits.max_weight or 0,
        pool=jit.words(pool, width),
        basis=np.zeros((max(map(len, subspaces)), width), np.int64),
        scratch=np.zeros((len(SCRATCH_ROWS), width), np.int64),
        scores=np.zeros((1 << LARGEST_DIMENSION) + 1, np.float32),
        weights=np.zeros(1 << LARGEST_DIMENSION, np.float32),
        projected=np.zeros(max(MOST_EQUATIONS, LARGEST_DIMENSION), np.int64),
    )


def _light_rows_are_rare(limits: RowLimits) -> bool:
    """Whether a random subspace would hold too few allowed rows to choose among."""
    if limits.max_weight is None or max(map(len, limits.subspaces)) <= _SAMPLED_DIMENSION:
        return False
    rows = limits.random_rows(random.Random(0), _SAMPLED_ROWS)
    return sum(limits.weight(row) <= limits.max_weight for row in rows) < _FEW_LIGHT_ROWS


def _make_join(model: ConflictModel, sources: FaultSources, length: int) -> Join:
    faults = (len(sources.costs) - sources.values) * (length + 2)
    union = _union_size(model)
    tail_size = min(union // 2, _LARGEST_TAIL)
    head_size = min(union - tail_size, _LARGEST_HEAD)
    store_heads = head_size <= _LARGEST_STORED_HEAD

    def nodes(heads: bool, size: int) -> Ints:
        count = count_sets(faults, max(size, 0)) * (sources.values + 1 if heads else 1)
        return np.empty((min(count, _MOST_NODES), NODE_COLUMNS), np.int64)

    stored = nodes(store_heads, head_size if store_heads else tail_size)
    slots = max(2 << len(stored).bit_length(), LEAST_SLOTS)
    return Join(
        head_size,
        tail_size,
        store_heads,
        keys=np.empty(faults + 1, np.int64),
        faults=np.empty(faults + 1, np.int64),
        edges=np.empty(length + 1, np.int64),
        whole=np.empty(len(sources.costs), np.int64),
        ahead=np.empty(len(sources.costs), np.int64),
        stored=stored,
        streamed=nodes(not store_heads, (tail_size if store_heads else head_size) - 1),
        table=np.empty((slots, 2), np.int64),
        present=np.empty(slots // 2, np.int64),
    )


def can_count_groups(model: ConflictModel, length: int) -> bool:
    """Whether `groups_kernel.py` takes the problem, at well under a second a step."""
    sector = model.sector
    if not sector.problem.correction or sector.t < 2 or sector.block_count > 1:
        return False
    if model.rank > LARGEST_DIMENSION or max(model.classes) >= _MOST_DENSE_CLASSES:
        return False
    return _usual_sets(model, length) <= _MOST_GROUPED_SETS


def _usual_sets(model: ConflictModel, length: int) -> int:
    """How many sets of up to t faults there are, if a row sees half of the errors."""
    return count_sets((len(model.errors) + 1) * (length + 2) // 2, model.sector.t)


def _dense_ball(singles: Sequence[int], radius: int) -> DenseBall:
    classes = np.array([*singles, 0], np.int64)
    ball = _ball(classes, radius)
    weights = np.full(1 << int(classes.max()).bit_length(), radius + 1, np.uint8)
    weights[ball.classes] = ball.weights
    ends = np.searchsorted(ball.weights, np.arange(radius), "right")
    return DenseBall(classes, weights, ball.classes, ends)


def with_groups(
    space: AnnealWorkspace, model: ConflictModel, sources: FaultSources
) -> AnnealWorkspace:
    """The same workspace with room to count groups, which most searches never need."""
    length = len(space.sequence.rows)
    ball = _dense_ball([*model.classes, *[0] * sources.values], model.sector.t)
    faults = (len(model.classes) + 1) * (length + 3)
    hashes = 1 << (_usual_sets(model, length) // _SETS_A_HASH).bit_length()
    return space._replace(groups=_make_groups(ball, faults, hashes, model.rank + 2))


def _make_groups(ball: DenseBall, faults: int, hashes: int, levels: int) -> Groups:
    """The sizes are generous, since memory that no step reaches costs nothing."""
    most = len(ball.ends)
    rests = count_sets(faults, max(most - 1, 0))
    return Groups(
        most_faults=most,
        ball=ball,
        singles=np.empty((faults + 1, SET_COLUMNS), np.int64),
        rests=np.empty((rests, SET_COLUMNS), np.int64),
        growing=np.empty(rests + 1, np.int64),
        starts=np.empty(hashes + 1, np.int64),
        by_hash=np.empty((rests, SET_COLUMNS), np.int64),
        keys=np.empty(rests, np.int64),
        firsts=np.empty(rests, np.int64),
        heads=np.full(SLOTS, groups_kernel.NO_LINK, np.int32),
        slots=np.empty(SLOTS + 1, np.int64),
        links=np.empty((_MOST_LINKS, len(groups_kernel.LINK_COLUMNS)), np.int32),
        members=np.empty((_LARGEST_GROUP, SET_COLUMNS), np.int64),
        halves=Halves(
            sets=np.empty((levels, _LARGEST_GROUP, GUARD + 1), np.int64),
            corrections=np.empty((levels, max(ball.ends, default=0)), np.int64),
            levels=np.zeros((levels, len(LEVEL_COLUMNS)), np.int64),
        ),
    )


@cache
def _no_groups() -> Groups:
    return _make_groups(_dense_ball([], 0), faults=0, hashes=1, levels=0)


def _make_sequence(
    sources: FaultSources, rows: Sequence[int], generator: random.Random
) -> RowArrays:
    tags = [
        generator.getrandbits(jit.HALF_WORD) << jit.HALF_WORD
        | (1 << row if row < EXACT_TAGS else 0)
        for row in range(len(rows))
    ]
    sequence = RowArrays(
        rows=jit.words(rows, sources.syndromes.shape[1]),
        seen=np.empty((len(rows), sources.paulis + sources.values), np.uint8),
        tags=jit.words(tags).reshape(-1),
        random=jit.random_state(generator),
    )
    for row in range(len(rows)):
        anneal_kernel.refresh(sources, sequence, row)
    return sequence


def make_workspace(
    model: ConflictModel,
    sources: FaultSources,
    candidates: Candidates,
    rows: Sequence[int],
    generator: random.Random,
) -> AnnealWorkspace:
    sequence = _make_sequence(sources, rows, generator)
    conflicts = Conflicts(
        syndromes=np.empty((2 * _MOST_CONFLICTS, _width(model)), np.int64),
        bits=np.empty(2 * _MOST_CONFLICTS, np.uint8),
        ends=np.zeros(_MOST_CONFLICTS + 1, np.int64),
        weights=np.empty(_MOST_CONFLICTS, np.float32),
        used=np.zeros(1, np.int64),
    )
    join, progress = _make_join(model, sources, len(rows)), np.zeros(len(PROGRESS))
    depths = np.zeros((len(DEPTHS), model.sector.n), np.int64)
    return AnnealWorkspace(sequence, join, _no_groups(), conflicts, candidates, depths, progress)


def with_rows(
    space: AnnealWorkspace, sources: FaultSources, rows: Sequence[int], generator: random.Random
) -> AnnealWorkspace:
    """The same workspace with as many other rows, and no progress."""
    sequence = _make_sequence(sources, rows, generator)
    return space._replace(sequence=sequence, progress=np.zeros(len(PROGRESS)))


def rows_of(space: AnnealWorkspace) -> list[int]:
    return [jit.from_words(row) for row in space.sequence.rows]


def with_learned(
    model: ConflictModel, known: Learned | None, conflicts: Iterable[Conflict], most: int
) -> Learned:
    """Add conflicts to those that are known, and keep the newest `most`."""
    listed = list(conflicts)
    parities = [parity for conflict in listed for parity in conflict]
    spans = np.array([(p.start, p.stop, p.bit) for p in parities], np.int64).reshape(-1, 3)
    syndromes = jit.words([parity.syndrome for parity in parities], _width(model))
    ends = np.cumsum([0, *map(len, listed)])
    if known is not None:
        spans = np.concatenate((known.spans, spans))
        syndromes = np.concatenate((known.syndromes, syndromes))
        ends = np.concatenate((known.ends, ends[1:] + known.ends[-1]))
    ends = ends[-most - 1 :]
    return Learned(spans[ends[0] :], syndromes[ends[0] :], ends - ends[0])
