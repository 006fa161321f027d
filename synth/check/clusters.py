"""Finds the outcome strings that can fail, from the few sets of faults that no row sees.

A *cluster* is a set of faults whose outcomes cancel, with no part that does. Two sets with the
same outcomes differ by clusters. Order the sets by size, then by internal faults, then by their
last fault, and correct the inputs of the first set of each group. That set holds the earlier side
of every cluster by which it differs from another, or a swap would give an earlier set. So the
correction serves the whole group if, for each such cluster, its inputs and the errors of its later
side weigh no more than that side has internal faults. A cluster with no input always passes.

Where a side fails that test, every group that it can lie in is searched for any correction at all.
Detection at an even distance only asks each cluster to weigh no more than its internal faults.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import reduce
from operator import xor
from weakref import WeakKeyDictionary

import numpy as np

from synth import machine
from synth.algebra import jit, sums
from synth.algebra.ball_kernel import make_table
from synth.algebra.sums_kernel import Terms
from synth.check import cluster_kernel as kernel
from synth.check import size
from synth.check.budget import Stage
from synth.check.faults import FaultList
from synth.check.weights import Weights
from synth.model.watch import tell

_FIRST_SUSPECTS = 16  # a failing sequence has many, and few are wanted
_LARGEST_GROUP = 4096  # the judge takes a larger one
_WORTH_THREADS = 3e6
_balls: WeakKeyDictionary[Weights, kernel.WideBall] = WeakKeyDictionary()

Group = list[tuple[int, ...]]


def suspect_groups(faults: FaultList, weights: Weights, stage: Stage) -> Iterator[Group]:
    """Sets with the same outcomes. If the stages before passed and these all do, this one does."""
    keys = [effect.key for effect in faults.effects]
    terms = sums.make_terms(keys)
    most, pairs = stage.size + stage.largest, len(faults.effects) ** 2 / 2
    steps = sums.estimated_steps(terms, faults.inputs, most - 2)
    if most > 3 and steps > pairs:
        steps = sums.estimated_steps(terms, faults.inputs, most - 3) + pairs
        size.require_few_steps(steps, stage)
        terms = sums.with_pairs(terms)
    size.require_few_steps(steps, stage)
    if weights not in _balls:
        _balls[weights] = _ball(weights)
    ball, laid_out = _balls[weights], _laid_out(faults, weights, terms, stage)

    def sift(seed: int, room: int = _FIRST_SUSPECTS) -> list[list[int]]:
        work = _workspace(laid_out, room)
        suspects: list[list[int]] = work.suspects[
            : kernel.sift(seed, laid_out, ball, work)
        ].tolist()
        return suspects

    threads = machine.own_cores() if steps > _WORTH_THREADS else 1
    pool = ThreadPoolExecutor(threads)
    try:
        seeds = range(faults.inputs)
        for seed, found in zip(seeds, (pool.map if threads > 1 else map)(sift, seeds), strict=True):
            tell(stage.title, 1 - (1 - seed / len(seeds)) ** 2)  # later seeds have fewer clusters
            done, room = 0, _FIRST_SUSPECTS
            while done < len(found):
                yield from (_group(suspect, keys, terms, stage) for suspect in found[done:])
                if (done := len(found)) == room:
                    found = sift(seed, room := 8 * room)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _group(suspect: list[int], keys: list[int], terms: Terms, stage: Stage) -> Group:
    kind, count, *members = suspect
    if kind == kernel.GROUP:
        return list(
            sums.sets_summing_to(
                terms, reduce(xor, (keys[i] for i in members[:count]), 0), stage.size
            )
        )
    cluster = tuple(sorted(members[:count]))
    return [cluster[: count // 2], cluster[count // 2 :]]


def _ball(weights: Weights) -> kernel.WideBall:
    classes = jit.words(list(weights.ball), weights.bits // 64 + 1)
    hashes = np.empty(len(classes), np.int64)
    kernel.hash_classes(classes, hashes)
    sizes = np.array([weight for weight, _ in weights.ball.values()], np.int64)
    return kernel.WideBall(
        classes, sizes, make_table(hashes, np.arange(len(sizes))), weights.radius
    )


def _laid_out(faults: FaultList, weights: Weights, terms: Terms, stage: Stage) -> kernel.Faults:
    errors = (effect.error for effect in faults.effects)
    return kernel.Faults(
        terms=terms,
        classes=jit.words([effect.signature for effect in faults.effects], weights.bits // 64 + 1),
        errors=np.array([(e.support.bit_length(), bool(e.x) + 2 * bool(e.z)) for e in errors]),
        inputs=faults.inputs,
        size=stage.size,
        even=stage.even,
    )


def _workspace(faults: kernel.Faults, room: int) -> kernel.Workspace:
    most, width = 2 * faults.size + 2, faults.classes.shape[1]
    return kernel.Workspace(
        clusters=sums.make_walker(faults.terms, most),
        groups=sums.make_walker(faults.terms, most),
        cluster=np.empty(most, np.int64),
        member=np.empty(most, np.int64),
        members=np.empty((_LARGEST_GROUP, width), np.int64),
        radii=np.empty(_LARGEST_GROUP, np.int64),
        scratch=np.zeros((5, width), np.int64),
        suspects=np.zeros((room, 2 + most), np.int64),
        found=np.zeros(1, np.int64),
    )
