"""Finds the outcome strings that can fail, from the few sets of faults that no row sees.

A *cluster* is a set of faults whose outcomes cancel, with no part that does. Two sets with the
same outcomes differ by clusters. Order the sets by size, then by internal faults, then by their
last fault, and correct the inputs of the first set of each group. That set holds the earlier side
of every cluster by which it differs from another, or a swap would give an earlier set. So the
correction serves the whole group if, for each such cluster, its inputs and the errors of its later
side weigh no more than that side has internal faults. A cluster with no input always passes.

Where a side fails that test, and the other side can lie in a first set, every group that it can
lie in is searched for any correction at all. Detection at an even distance only asks each cluster
to weigh no more than its internal faults, and measurement asks it to leave the logical value alone.
"""

from collections.abc import Iterator
from functools import partial, reduce
from operator import xor

import numpy as np

from synth import machine
from synth.check import class_arrays
from synth.check.sequences import cluster_kernel as kernel
from synth.check.sequences import size
from synth.check.sequences.conditions import FaultTable, IndexSets
from synth.check.sequences.threads import Heartbeat, in_order
from synth.kernels import sums
from synth.kernels.sums_kernel import Terms
from synth.model.check_progress import report_progress

_FIRST_SUSPECTS = 16  # a failing sequence has many, and few are wanted
_GROWTH_OF_SUSPECTS = 8
_BITS_OF_A_NAME = 62
_LARGEST_GROUP = 4096  # plain Python takes a larger one
_MOST_REMEMBERED = 1 << 20
_WORTH_THREADS = 3e6
_STEPS_IN_A_SLICE = 20_000_000


def _seeds(table: FaultTable) -> int:
    """A cluster that can fail starts with one of so many faults."""
    return len(table.keys) if table.faults.patterns else table.faults.inputs


def _plan(table: FaultTable, terms: Terms) -> tuple[float, bool]:
    """The steps, and whether those count on a filter of pairs."""
    most, pairs = table.stage.size + table.stage.largest, len(table.keys) ** 2 / 2
    steps = sums.estimated_steps(terms, _seeds(table), most - 2)
    if most > 3 and steps > pairs:
        return sums.estimated_steps(terms, _seeds(table), most - 3) + pairs, True
    return steps, False


def estimated_steps(table: FaultTable) -> float:
    return _plan(table, sums.make_terms(table.keys))[0]


def suspect_groups(table: FaultTable) -> Iterator[IndexSets]:
    """Sets with the same outcomes. If the stages before passed and these all do, this one does."""
    terms, seeds = sums.make_terms(table.keys), _seeds(table)
    steps, with_pairs = _plan(table, terms)
    size.require_few_steps(steps, table.stage)
    terms = sums.with_pairs(terms) if with_pairs else terms
    ball, faults = class_arrays.ball_of(table.weights), _kernel_faults(table, terms)

    def sift(seed: int, heartbeat: Heartbeat, room: int = _FIRST_SUSPECTS) -> list[list[int]]:
        work, start = _workspace(faults, room), 0
        while not kernel.sift(seed, faults, ball, work, start, start + _STEPS_IN_A_SLICE):
            start += _STEPS_IN_A_SLICE
            heartbeat()
        suspects: list[list[int]] = work.suspects[: work.found[0]].tolist()
        return suspects

    def report(seed: int) -> None:
        # Later seeds have fewer clusters.
        report_progress(table.stage.title, 1 - (1 - seed / seeds) ** 2)

    threads = machine.own_cores() if steps > _WORTH_THREADS else 1
    for seed, found in enumerate(in_order(sift, seeds, threads, report)):
        done, room = 0, _FIRST_SUSPECTS
        while done < len(found):
            yield from (_group(suspect, table, terms) for suspect in found[done:])
            done = len(found)
            if done == room:  # there may be more, so sift again with more room
                room *= _GROWTH_OF_SUSPECTS
                found = sift(seed, partial(report, seed), room)


def _group(suspect: list[int], table: FaultTable, terms: Terms) -> IndexSets:
    kind, count, *members = suspect
    if kind == kernel.GROUP:
        key = reduce(xor, (table.keys[index] for index in members[:count]), 0)
        return list(sums.sets_summing_to(terms, key, table.served))
    cluster = tuple(sorted(members[:count]))
    return [cluster[: count // 2], cluster[count // 2 :]]


def _kernel_faults(table: FaultTable, terms: Terms) -> kernel.ClusterFaults:
    effects = table.faults.effects
    errors = (effect.error for effect in effects)
    return kernel.ClusterFaults(
        terms=terms,
        classes=class_arrays.class_rows(table.weights, [effect.signature for effect in effects]),
        values=class_arrays.fitted_rows([effect.value for effect in effects]),
        errors=np.array([(e.support.bit_length(), bool(e.x) + 2 * bool(e.z)) for e in errors]),
        inputs=table.faults.inputs,
        size=table.stage.size,
        largest=table.stage.largest,
        served=table.served,
        correction=table.faults.sector.problem.correction,
        cleared=np.zeros(min(1 << 2 * len(effects).bit_length(), _MOST_REMEMBERED), np.int64),
        most_named=_BITS_OF_A_NAME // (len(effects) + 1).bit_length(),
    )


def _workspace(faults: kernel.ClusterFaults, room: int) -> kernel.ClusterWorkspace:
    most, width = 2 * faults.size + 2, faults.classes.shape[1]
    return kernel.ClusterWorkspace(
        clusters=sums.make_walker(faults.terms, most),
        groups=sums.make_walker(faults.terms, most),
        cluster=np.empty(most, np.int64),
        parts=np.zeros(1 << most - 1, np.int64),
        member=np.empty(most, np.int64),
        members=np.empty((_LARGEST_GROUP, width), np.int64),
        radii=np.empty(_LARGEST_GROUP, np.int64),
        scratch=np.zeros((kernel.SCRATCH_ROWS, width), np.int64),
        suspects=np.zeros((room, kernel.MEMBERS + most), np.int64),
        found=np.zeros(1, np.int64),
    )
