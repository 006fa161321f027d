"""Runs the compiled walk through the sets of one size, in slices and on every core."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from synth import machine
from synth.check.lightest import sets_kernel as kernel
from synth.check.lightest.effects import Effect, detectors_of
from synth.check.lightest.layout import laid_out, with_filter
from synth.check.lightest.symmetry import Symmetry, fault_orbits

_Map = Callable[..., Iterator[list[list[int]]]]

_LANES = 8  # It is fixed, so that every machine finds the same set.
_SLICE = 2_000_000  # steps of one lane, about 10 ms
_STEPS_OF_A_SUM = 2  # for a Bloom filter
_MOST_SUMS = 300_000_000
_STEPS_OF_A_CALL = 2_000


class Slice(NamedTuple):
    steps: int
    share_done: float
    sets: Sequence[Sequence[int]]
    counted: int  # all the sets so far


class Walk:
    """Given `starts`, it lists the sets with a fault in one of these orbits, on a single core."""

    def __init__(
        self,
        effects: Sequence[Effect],
        symmetries: Sequence[Symmetry] = (),
        starts: Sequence[Sequence[int]] | None = None,
    ) -> None:
        self.symmetries, self._has_lanes = symmetries, starts is None
        if starts is None:
            flippers = {fault for fault, effect in enumerate(effects) if effect[0] < 0}
            orbits = fault_orbits(len(effects), symmetries)
            starts = [orbit for orbit in orbits if not flippers.isdisjoint(orbit)]
        # Wide faults go first, since the later sets then have less room to close their detectors.
        widths = [len(detectors_of(effect)) for effect in effects]
        starts = sorted(starts, key=lambda orbit: -widths[orbit[0]])
        self._order = [fault for orbit in starts for fault in orbit]
        others = sorted(set(range(len(effects))).difference(self._order))
        self._order += sorted(others, key=widths.__getitem__, reverse=True)
        firsts = np.cumsum([0, *map(len, starts)])[:-1]
        self._faults = laid_out([effects[fault] for fault in self._order], firsts.tolist())
        self._steps, self._filters = 0, 1

    def sets(self, size: int, at_once: int = 1) -> Iterator[Slice]:
        """The undetected sets of this size, up to symmetry, given that no smaller one exists.

        A lane pauses once it has so many. With none at once, they are only counted.
        """
        # At first, threads would cost more than they save.
        if self._has_lanes and size > 1 and self._steps > _SLICE:
            walkers = [self._walker(size, at_once, lane, _LANES) for lane in range(_LANES)]
            with ThreadPoolExecutor(machine.own_cores()) as threads:
                yield from self._slices(walkers, threads.map)
        else:
            yield from self._slices([self._walker(size, at_once, 0, 1)], map)

    def _slices(self, walkers: list[kernel.Walker], each: _Map) -> Iterator[Slice]:
        while running := [walker for walker in walkers if walker.state[kernel.DEPTH] >= 0]:
            self._buy_filter()
            found = [own for sets in each(self._advance, running) for own in sets]
            steps = sum(int(walker.state[kernel.WORK]) for walker in running) + _STEPS_OF_A_CALL
            self._steps += steps
            count = sum(int(walker.state[kernel.COUNT]) for walker in walkers)
            yield Slice(steps, sum(map(self._share_done, walkers)) / len(walkers), found, count)

    def _advance(self, walker: kernel.Walker) -> list[list[int]]:
        walker.state[kernel.WORK] = walker.state[kernel.LISTED] = 0
        kernel.walk_on(self._faults, walker, _SLICE)
        rows = walker.found[: walker.state[kernel.LISTED]].tolist()
        return [[self._order[fault] for fault in row if fault != kernel.NO_FAULT] for row in rows]

    def _buy_filter(self) -> None:
        """Once the walk has cost as much as the next filter will."""
        terms = self._filters + 1
        sums = math.comb(len(self._order), terms)
        if terms <= 3 and sums <= _MOST_SUMS and self._steps > _STEPS_OF_A_SUM * sums:
            self._faults, self._filters = with_filter(self._faults, terms), terms

    def _walker(self, size: int, at_once: int, lane: int, lanes: int) -> kernel.Walker:
        faults = self._faults
        walker = kernel.Walker(
            state=np.zeros(len(kernel.STATE), np.int64),
            levels=np.zeros((size, len(kernel.LEVEL_COLUMNS)), np.int64),
            opened=np.zeros((size, size * faults.widest_from[0] + 1), np.int32),
            detectors=np.zeros((len(faults.listed_from), len(kernel.DETECTOR_COLUMNS)), np.int32),
            found=np.zeros((at_once, size), np.int32),
        )
        walker.state[[kernel.LIMIT, kernel.LANE, kernel.LANES]] = size, lane, lanes
        walker.levels[0, [kernel.AT, kernel.STOP]] = faults.listed_from[-2:]
        return walker

    def _share_done(self, walker: kernel.Walker) -> float:
        start, stop = self._faults.listed_from[-2:].tolist()
        if walker.state[kernel.DEPTH] < 0:
            return 1.0
        done = walker.levels[0, kernel.AT] - 1 - start
        if walker.state[kernel.DEPTH]:
            at, last, branch = walker.levels[1, [kernel.AT, kernel.STOP, kernel.BRANCH]]
            done += 1 - (last - at + 1) / (last - self._faults.listed_from[branch] + 1)
        return max(float(done / (stop - start)), 0.0)
