"""Clears most outcome strings in compiled code, and hands the rest to plain Python.

A fault set is a prefix (all its faults but the last) and a last fault. Keys are hashed linearly,
so the sets whose hash ends in given bits can be listed directly. Working through those parts one
by one keeps the table in cache. A hash collision only merges groups, which cannot clear one.
"""

import threading
from collections.abc import Iterator, Sequence

import numpy as np

from synth import machine
from synth.check import class_arrays
from synth.check.budget import Stage, count_sets
from synth.check.sequences import group_kernel
from synth.check.sequences import sieve_kernel as kernel
from synth.check.sequences.conditions import FaultTable, IndexSets
from synth.check.sequences.sieve_kernel import COST, FIRST, KEY, LAST
from synth.check.sequences.threads import in_order
from synth.errors import InputError
from synth.kernels import jit
from synth.kernels.jit import Ints
from synth.model.check_progress import report_progress

_SETS_PER_PART = 30_000
_SPARE_ENTRIES, _MOST_ENTRIES = 1024, 1 << 25
_SLOTS_A_WORD = 4  # of the filter of keys
_WORTH_THREADS = 1e7


class Sieve:
    """With `for_table` it keeps the correction of every group that it clears."""

    def __init__(self, table: FaultTable, for_table: bool = False) -> None:
        self._stage, weights, problem = table.stage, table.weights, table.faults.sector.problem
        keys, self._faults = _kernel_faults(table, for_table)
        every_group = (
            for_table or table.concatenates or bool(table.faults.patterns) or table.faults.spreads
        )
        self._sets_by_hash, self._stored_sets = _sets_by_hash(table, keys, every_group)
        self.parts = len(self._sets_by_hash.edges) - 1
        self._conditions = group_kernel.Conditions(
            size=self._stage.size,
            correction=problem.correction,
            strict=problem.strict,
            concatenation=table.concatenates,
            spreads=table.faults.spreads,
            for_table=for_table,
            ball=class_arrays.ball_of(weights),
            syndromes=class_arrays.ball_of(weights, syndromes=table.concatenates),
            syndrome_mask=class_arrays.class_rows(weights, [weights.syndrome_mask])[0],
        )
        self._own = threading.local()

    def _workspace(self, growth: int = 1) -> kernel.SieveWorkspace:
        """This thread's workspace, made anew if it is to grow."""
        known: kernel.SieveWorkspace | None = getattr(self._own, "work", None)
        if known is None or growth > 1:
            first = 2 * self._stored_sets // self.parts + _SPARE_ENTRIES
            capacity = len(known.entries) if known else first
            known = self._own.work = _workspace(growth * capacity, self._faults, self._stage)
        return known

    def _sift(self, part: int) -> int:
        return kernel.sift(
            part, self._sets_by_hash, self._faults, self._conditions, self._workspace()
        )

    def sift(self, part: int) -> tuple[Ints, Iterator[IndexSets]]:
        """The groups that were cleared, as `SieveWorkspace.cleared` has them, and the others."""
        while (found := self._sift(part)) == kernel.NO_ROOM:
            self._workspace(growth=2)
        work = self._workspace()
        suspects = (self._group(entry, work) for entry in work.suspects[:found].tolist())
        return work.cleared[: work.cleared_count[0]], suspects

    def _group(self, entry: int, work: kernel.SieveWorkspace) -> IndexSets:
        group = []
        while entry >= 0:
            prefix, last, entry = work.entries[entry].tolist()
            numbers = self._sets_by_hash.prefixes[prefix, FIRST:].tolist()
            numbers.append(int(self._sets_by_hash.lasts[last, LAST]))
            group.append(tuple(number - 1 for number in numbers if number))
        return group

    def suspect_groups(self) -> Iterator[IndexSets]:
        sets = count_sets(len(self._sets_by_hash.lasts), self._stage.largest)
        threads = machine.own_cores() if sets > _WORTH_THREADS else 1
        # Threads only say which parts to look at, so that the order does not depend on them.
        doubts = in_order(
            lambda part, _: threads == 1 or self._sift(part) != 0,
            self.parts,
            threads,
            lambda part: report_progress(self._stage.title, part / self.parts),
        )
        for part, doubtful in enumerate(doubts):
            yield from self.sift(part)[1] if doubtful else ()


def _kernel_faults(
    table: FaultTable, for_table: bool
) -> tuple[list[int], group_kernel.SieveFaults]:
    """What groups the sets, and what judges a group."""
    faults, weights = table.faults, table.weights
    keys = [effect.key for effect in faults.effects]
    errors = classes = [effect.signature for effect in faults.effects]
    tags = [effect.value for effect in faults.effects]
    runs = np.zeros(len(keys) + 1, np.int64)
    if for_table:  # a table may not merge groups
        tags = [tag << len(faults.rows) | key for tag, key in zip(tags, keys, strict=True)]
    if table.concatenates:
        runs[1:] = jit.linear_hash(keys)
        cosets = list(map(table.arbitrary_inputs.coset_and_class, keys))
        keys = [coset for coset, _ in cosets]
        classes = [error ^ shift for error, (_, shift) in zip(errors, cosets, strict=True)]
    return keys, group_kernel.SieveFaults(
        classes=class_arrays.class_rows(weights, [0, *classes]),
        errors=class_arrays.class_rows(weights, [0, *errors]),
        tags=class_arrays.fitted_rows([0, *tags]),
        runs=runs,
        inputs=faults.inputs,
    )


def _sets_by_hash(
    table: FaultTable, keys: Sequence[int], every_group: bool
) -> tuple[kernel.SetsByHash, int]:
    """The sets by their hash, and how many of them open a group. The others only join one."""
    stage = table.stage
    # Row 0 is the fault that does nothing, so that the empty set is listed too.
    singles = np.zeros((len(keys) + 1, FIRST), np.int64)
    singles[1:, KEY], singles[1:, COST] = jit.linear_hash(keys), table.costs
    singles[:, LAST] = np.arange(len(singles))
    prefixes = _prefixes(singles, stage)
    if stage.even or every_group:
        stored = np.count_nonzero(prefixes[:, FIRST:], axis=1) < stage.size
    else:  # inputs come first in a set, and doing nothing serves a group that has none
        stored = prefixes[:, FIRST] <= table.faults.inputs
    stored_sets = int((len(singles) - prefixes[stored, LAST]).sum())
    most_parts = count_sets(len(singles), stage.largest) // len(prefixes) // 2
    wanted_parts = max(min(stored_sets // _SETS_PER_PART, most_parts), 1)
    parts = 1 << (wanted_parts.bit_length() - 1)
    lasts = singles[np.lexsort((-singles[:, LAST], singles[:, KEY] & (parts - 1)))]
    # Compact copies for the inner loop, sorted so that its trip counts are predictable.
    numbers = np.lexsort((prefixes[:, LAST], prefixes[:, KEY] & (parts - 1)))
    scan = np.column_stack((prefixes[numbers, KEY], prefixes[numbers, LAST], numbers))
    sets_by_hash = kernel.SetsByHash(
        prefixes=prefixes,
        lasts=lasts,
        edges=np.searchsorted(lasts[:, KEY] & (parts - 1), np.arange(parts + 1)),
        stored=scan[stored[numbers]],
        streamed=scan[~stored[numbers]],
        compact_lasts=np.ascontiguousarray(lasts[:, [KEY, LAST]]),
        overflow=stage.budget.overflow,
    )
    return sets_by_hash, stored_sets


def _prefixes(singles: Ints, stage: Stage) -> Ints:
    level = np.zeros((1, FIRST + stage.largest - 1), np.int64)
    level[0, [COST, LAST]] = stage.budget.start, -1
    levels = [level]
    for place in range(stage.largest - 1):
        first = np.maximum(level[:, LAST], 0) + 1
        counts = len(singles) - first
        parents = np.repeat(np.arange(len(level)), counts)
        added = np.arange(len(parents)) - (np.cumsum(counts) - counts - first)[parents]
        allowed = (level[parents, COST] + singles[added, COST]) & stage.budget.overflow == 0
        level, added = level[parents[allowed]], added[allowed]
        level[:, KEY] ^= singles[added, KEY]
        level[:, COST] += singles[added, COST]
        level[:, LAST] = level[:, FIRST + place] = added
        levels.append(level)
    return np.concatenate(levels)


def _workspace(
    capacity: int, faults: group_kernel.SieveFaults, stage: Stage
) -> kernel.SieveWorkspace:
    """Pages that no group reaches cost nothing."""
    if capacity > _MOST_ENTRIES:
        raise InputError(
            "the problem is too large: too many fault sets share their outcomes to fit in memory. "
            "Try a lower --distance"
        )
    slots, width = 1 << capacity.bit_length(), faults.classes.shape[1]
    return kernel.SieveWorkspace(
        entries=np.empty((capacity, len(kernel.ENTRY_COLUMNS)), np.int32),
        slots=np.empty((slots, 2), np.int64),
        present=np.empty(slots // _SLOTS_A_WORD, np.int64),
        crowded=np.empty(capacity, np.int64),
        suspects=np.empty(capacity, np.int64),
        cleared=np.empty((capacity, kernel.CENTRE_FAULTS + stage.largest), np.int64),
        cleared_count=np.zeros(1, np.int64),
        group=group_kernel.GroupWorkspace(
            sets=np.empty((capacity, stage.largest), np.int64),
            classes=np.empty((capacity, width), np.int64),
            facts=np.empty((capacity, len(group_kernel.FACTS)), np.int64),
            order=np.empty(capacity, np.int64),
            internal_only=np.empty(capacity, np.int64),
            scratch=np.zeros((group_kernel.SCRATCH_ROWS, width), np.int64),
            tags=np.zeros((2, faults.tags.shape[1]), np.int64),
            found=np.zeros(len(group_kernel.FINDINGS), np.int64),
        ),
    )
