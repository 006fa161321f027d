"""One exhaustive search of a length, from one cut."""

import copy
import math
import random
from functools import cached_property
from typing import NamedTuple

import numpy as np

from synth.kernels.jit import Ints
from synth.search.bounds.cut import search_kernel as kernel
from synth.search.bounds.cut.clash_kernel import AFTER, BEFORE, SIDES
from synth.search.bounds.cut.clashes import ClashTable
from synth.search.bounds.cut.roots import Root, Symmetries, roots
from synth.search.bounds.cut.subspace_kernel import Subspaces
from synth.search.bounds.cut.window_kernel import BUCKETS, COLUMNS, NO_FAULT, WORK, Window

_MOST_CHILDREN = 1 << 21
_WORK_OF_A_ROOT = 30_000  # in Python
_LONGEST_PROBE = 30  # times its share of the work


class Cube(NamedTuple):
    """Part `number` of a search that is split into `of` parts."""

    number: int = 0
    of: int = 1


_WHOLE = Cube()


class CutSearch:
    """Lists every sequence with no clash of two fault sets, up to the symmetries in `group`."""

    def __init__(
        self, table: ClashTable, length: int, before: int, group: Symmetries, cube: Cube = _WHOLE
    ) -> None:
        self.length, self.before, self.group = length, before, group
        self._rules, self._cube = table.rules, cube
        dimensions = [table.rules.rank - before, table.rules.rank - (length - before)]
        self._first = int(dimensions[AFTER] < dimensions[BEFORE])
        self._dimensions = dimensions[self._first], dimensions[1 - self._first]
        self._clashes = table.clashes
        self._spaces, self._window, self._path = self._arrays()
        self._next_root, self._status = 0, kernel.FINISHED

    @cached_property
    def roots(self) -> list[Root]:
        return roots(self._clashes[self._first], *self._dimensions, self.group)

    @property
    def work(self) -> int:
        return int(self._window.state[WORK])

    @property
    def widest_window(self) -> int:
        """The most rows that were placed at once, or 0 if no pair of subspaces has survived."""
        return int(self._path.state[kernel.DEEPEST])

    @property
    def finished(self) -> bool:
        return self._status == kernel.FINISHED and self._next_root == len(self.roots)

    @property
    def gave_up(self) -> bool:
        return self._status == kernel.TOO_WIDE

    def advance(self, work: int) -> list[int] | None:
        """The next sequence for the checker to judge, if one comes within so much work."""
        most = self.work + work
        while not (self.finished or self.gave_up) and self.work < most:
            if self._status == kernel.FINISHED:
                self._enter(self.roots[self._next_root])
                self._next_root += 1
            self._status = kernel.descend(self._rules, self._spaces, self._window, self._path, most)
            if self._status == kernel.AT_A_LEAF:
                rows: list[int] = self._window.rows.tolist()
                return rows
        return None

    def estimate(self, work: int) -> float:
        """The work of the whole search, by Knuth's probes."""
        if not self.roots:
            return 0.0
        probe, generator = copy.copy(self), random.Random(0)
        probe._spaces, probe._window, probe._path = arrays = self._arrays()
        probe._path.state[kernel.PROBING], probe._cube = True, _WHOLE
        count, status = 0, kernel.FINISHED
        while probe.work < work and status == kernel.FINISHED:
            probe._enter(generator.choice(self.roots))
            status = kernel.descend(self._rules, *arrays, _LONGEST_PROBE * work)
            count += 1
        return math.inf if status == kernel.TOO_WIDE else float(probe._path.estimate[0]) / count

    def _enter(self, root: Root) -> None:
        level, path, first = len(root.vectors), self._path, self._dimensions[0]
        for vector, plan in zip(root.vectors, path.levels, strict=False):
            self._window.bases[plan[kernel.SIDE], plan[kernel.PLACE]] = vector
        self._spaces.marks[:], self._spaces.marked[:] = 0, 0
        self._spaces.marks[level] = root.allowed
        self._spaces.banned[min(level, first)] = root.banned
        path.state[[kernel.DEPTH, kernel.ROOT]] = level
        path.state[[kernel.CUBE, kernel.CUBES]] = self._cube
        path.cursors[level], path.widths[level] = kernel.UNOPENED, len(self.roots)
        self._window.state[WORK] += _WORK_OF_A_ROOT

    def _levels(self) -> Ints:
        """What each level chooses. The levels that place rows are filled in as the search goes."""
        sides = zip((self._first, 1 - self._first), self._dimensions, strict=True)
        levels = [(side, place, 0, 0) for side, count in sides for place in range(count)]
        return np.array(levels + [(0, 0, self.before, 0)] * self.length, np.int64)

    def _arrays(self) -> tuple[Subspaces, Window, kernel.SearchPath]:
        """The sizes are generous, since memory that no node reaches costs nothing."""
        rules, levels, vectors = self._rules, self._levels(), sum(self._dimensions)
        rank, faults = rules.rank, 2 * len(rules.singles) * (self.length + 2)
        words = self._clashes.shape[2]
        spaces = Subspaces(
            self._clashes[self._first],
            *self._dimensions,
            banned=np.zeros((self._dimensions[0] + 1, words), np.int64),
            marks=np.zeros((vectors + 1, 1 << rank), np.uint8),
            marked=np.zeros(vectors + 1, np.int64),
            counts=np.zeros(rank, np.int64),
        )
        window = Window(
            bases=np.zeros((len(SIDES), rank + 1), np.int64),
            rows=np.zeros(self.length, np.int64),
            clashes=self._clashes,
            missed=np.zeros(words, np.int64),
            words=np.zeros(words + 1, np.int64),
            centres=np.zeros((faults + rank, 2), np.int64),
            keys=np.zeros(rank, np.int64),
            single_keys=np.zeros(len(rules.singles), np.int64),
            faults=np.zeros((faults, COLUMNS), np.int64),
            edges=np.zeros(self.length + 1, np.int64),
            buckets=np.full(BUCKETS, NO_FAULT, np.int64),
            used=np.zeros(faults, np.int64),
            sets=np.zeros((rules.most_faults + 1, COLUMNS), np.int64),
            systems=np.empty((1 << rank, rank + 1), np.int64),
            state=np.zeros(WORK + 1, np.int64),
        )
        path = kernel.SearchPath(
            levels=levels,
            children=np.empty((len(levels) + 1, min(1 << 2 * rank, _MOST_CHILDREN)), np.uint32),
            cursors=np.zeros((len(levels) + 1, len(kernel.CURSOR_COLUMNS)), np.int64),
            widths=np.zeros(len(levels) + 1),
            estimate=np.zeros(1),
            state=np.zeros(kernel.PROBING + 1, np.int64),
            random=np.ones(1, np.int64),
        )
        return spaces, window, path
