"""Finds undetected sets by elimination, which are light by luck alone: an upper bound."""

import heapq
import random
from collections.abc import Iterator, Sequence

from synth.algebra import gf2
from synth.check.lightest.effects import Effect, detectors_of, faults_by_detector

_STEPS_OF_A_SUM, _STEPS_OF_A_FAULT = 50, 1_000  # in Python, against a step of the kernel
_FAULTS_IN_A_SLICE = 2_000


def sampled_sets(
    effects: Sequence[Effect], generator: random.Random
) -> Iterator[tuple[int, list[int]]]:
    """One try, as slices of its steps and the lightest set so far. It finds one if any exists."""
    bit_of: dict[int, int] = {}
    rows: dict[int, tuple[int, int, int]] = {}  # detectors, observables and members, by their pivot
    basis, best = list[int](), list[int]()
    steps, stop = _STEPS_OF_A_FAULT * len(effects), len(effects)
    for done, fault in enumerate(_outwards(effects, generator), 1):
        fired = flipped = members = 0
        for each in effects[fault]:
            if each < 0:
                flipped |= 1 << ~each
            else:
                fired |= 1 << bit_of.setdefault(each, len(bit_of))
        while row := rows.get(fired.bit_length()):
            fired, flipped, members = fired ^ row[0], flipped ^ row[1], members ^ row[2]
            steps += _STEPS_OF_A_SUM
        steps += _STEPS_OF_A_FAULT
        if fired:
            rows[fired.bit_length()] = fired, flipped, members | 1 << len(basis)
            basis.append(fault)
        elif flipped and (not best or members.bit_count() + 1 < len(best)):
            best = [fault, *(basis[place] for place in gf2.ones(members))]
            stop = min(stop, 2 * done + _FAULTS_IN_A_SLICE)  # The far faults seldom help.
        if done == stop or done % _FAULTS_IN_A_SLICE == 0:
            yield steps, best
            steps = 0
        if done == stop:
            return


def _outwards(effects: Sequence[Effect], generator: random.Random) -> Iterator[int]:
    """The faults by a random distance from one that flips an observable, so that sets are local."""
    waiting = faults_by_detector(effects)
    order = sorted(range(len(effects)), key=lambda f: (effects[f][0] >= 0, generator.random()))
    seen: set[int] = set()
    for first in order:
        queue = [(0.0, first)]
        while queue:
            distance, fault = heapq.heappop(queue)
            if fault in seen:
                continue
            seen.add(fault)
            yield fault
            for detector in detectors_of(effects[fault]):
                for other in waiting.pop(detector, ()):
                    further = generator.expovariate(1) * len(effects[other]) ** 2
                    heapq.heappush(queue, (distance + further, other))
