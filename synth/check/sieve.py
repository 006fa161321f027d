"""Clears most outcome strings in compiled code, and hands the rest to the judge.

A fault set is a prefix (all its faults but the last) and a last fault. Keys are hashed linearly,
so the sets whose hash ends in given bits can be listed directly. Working through those parts one
by one keeps the table in cache. A hash collision only merges groups, which cannot clear one.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from synth.algebra import jit
from synth.algebra.ball_kernel import make_ball
from synth.algebra.jit import Ints
from synth.check import sieve_kernel as kernel
from synth.check.budget import Stage, count_sets
from synth.check.faults import FaultList
from synth.check.sieve_kernel import COLUMNS, COST, INPUT, INTERNAL, KEY, LAST, PARENT, SIZE
from synth.check.weights import Weights
from synth.errors import InputError
from synth.model.watch import tell

_SETS_PER_PART = 30_000
_MOST_ENTRIES = 1 << 25


def suspect_groups(
    faults: FaultList, weights: Weights, stage: Stage, costs: Sequence[int]
) -> Iterator[list[tuple[int, ...]]]:
    """The fault sets of each group that the kernel cannot clear."""
    singles = _singles(faults, costs)
    prefixes = _prefixes(singles, stage)
    stored = _is_stored(prefixes, faults, stage)
    stored_count = int((len(singles) - prefixes[stored, LAST]).sum())
    sets = count_sets(len(singles), stage.largest)
    parts = (
        1
        << max(min(stored_count // _SETS_PER_PART, sets // len(prefixes) // 2), 1).bit_length() - 1
    )
    order = np.lexsort((-singles[:, LAST], singles[:, KEY] & parts - 1))
    lasts = singles[order]
    edges = np.searchsorted(lasts[:, KEY] & parts - 1, np.arange(parts + 1))
    problem = faults.sector.problem
    rules = kernel.Rules(stage.allowance.overflow, stage.size, problem.correction, problem.strict)
    listing = kernel.Listing(prefixes, lasts, edges, *_scan_orders(prefixes, lasts, stored, parts))
    classes = jit.words(list(weights.ball))[:, 0].copy()
    sizes = np.array([weight for weight, _ in weights.ball.values()], np.int64)
    ball = make_ball(classes, sizes, weights.radius)
    work = _workspace(2 * stored_count // parts + 1024)
    for part in range(parts):
        tell(stage.title, part / parts)
        while (found := kernel.sift(part, listing, rules, ball, work)) < 0:
            work = _workspace(2 * len(work.entries))
        for entry in work.suspects[:found].tolist():
            yield _group(entry, work.entries, prefixes, lasts)


def _singles(faults: FaultList, costs: Sequence[int]) -> Ints:
    """Row 0 is the fault that does nothing, so that the empty set is listed too."""
    effects = faults.effects
    singles = np.zeros((len(effects) + 1, COLUMNS), np.int64)
    real = singles[1:]
    real[:, KEY] = jit.linear_hash([effect.key for effect in effects])
    real[:, kernel.CLASS] = jit.words([effect.signature for effect in effects])[:, 0]
    real[:, kernel.VALUE] = jit.words([effect.value for effect in effects])[:, 0]
    real[:, INTERNAL] = [effect.row is not None for effect in effects]
    real[:, INPUT] = real[:, kernel.CLASS] * (1 - real[:, INTERNAL])
    real[:, COST], real[:, SIZE] = costs, 1
    singles[:, LAST] = np.arange(len(singles))
    return singles


def _prefixes(singles: Ints, stage: Stage) -> Ints:
    level = np.zeros((1, COLUMNS), np.int64)
    level[0, [COST, LAST, PARENT]] = stage.allowance.start, -1, -1
    levels, offset = [level], 0
    for _ in range(stage.largest - 1):
        first = np.maximum(level[:, LAST], 0) + 1
        counts = len(singles) - first
        parents = np.repeat(np.arange(len(level)), counts)
        added = np.arange(len(parents)) - (np.cumsum(counts) - counts - first)[parents]
        allowed = (level[parents, COST] + singles[added, COST]) & stage.allowance.overflow == 0
        parents, added = parents[allowed], added[allowed]
        longer = level[parents]
        for column in (KEY, kernel.CLASS, kernel.VALUE, INPUT):
            longer[:, column] ^= singles[added, column]
        for column in (COST, INTERNAL, SIZE):
            longer[:, column] += singles[added, column]
        longer[:, LAST], longer[:, PARENT] = added, parents + offset
        offset += len(level)
        levels.append(level := longer)
    return np.concatenate(levels)


def _is_stored(prefixes: Ints, faults: FaultList, stage: Stage) -> np.ndarray:
    """Which prefixes start sets that open a group. The other sets only join one."""
    if stage.even or faults.patterns:
        return np.asarray(prefixes[:, SIZE] < stage.size)
    # Inputs come first in a set, and doing nothing serves a group that has none.
    return np.asarray((prefixes[:, INTERNAL] < prefixes[:, SIZE]) | (prefixes[:, SIZE] == 0))


def _scan_orders(
    prefixes: Ints, lasts: Ints, stored: np.ndarray, parts: int
) -> tuple[Ints, Ints, Ints]:
    """Compact copies for the inner loop, sorted so that its trip counts are predictable."""
    numbers = np.lexsort((prefixes[:, LAST], prefixes[:, KEY] & parts - 1))
    scan = np.column_stack((prefixes[:, KEY], prefixes[:, LAST], np.arange(len(prefixes))))[numbers]
    compact = np.ascontiguousarray(lasts[:, [KEY, LAST]])
    return scan[stored[numbers]], scan[~stored[numbers]], compact


def _workspace(capacity: int) -> kernel.Workspace:
    if capacity > _MOST_ENTRIES:
        raise InputError(
            "the problem is too large: too many fault sets share their outcomes to fit in memory. "
            "Try a lower --distance"
        )
    slots = 1 << capacity.bit_length()
    return kernel.Workspace(
        entries=np.empty((capacity, 3), np.int32),
        slots=np.empty((slots, 2), np.int64),
        present=np.empty(slots // 4, np.int64),
        crowded=np.empty(capacity, np.int64),
        suspects=np.empty(capacity, np.int64),
        members=np.empty((capacity, 3), np.int64),
    )


def _group(entry: int, entries: np.ndarray, prefixes: Ints, lasts: Ints) -> list[tuple[int, ...]]:
    group = []
    while entry >= 0:
        prefix, last, entry = entries[entry].tolist()
        numbers = [int(lasts[last, LAST])]
        while prefix > 0:
            numbers.append(int(prefixes[prefix, LAST]))
            prefix = prefixes[prefix, PARENT]
        group.append(tuple(number - 1 for number in reversed(numbers) if number))
    return group
