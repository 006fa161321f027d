"""The symmetries of an error model. A set need start at only one fault of each orbit."""

from collections.abc import Iterable, Sequence

import numpy as np

from synth.algebra import gf2
from synth.check.lightest.effects import Effect, faults_by_detector, observables_of
from synth.codes.graph_symmetry import automorphisms

Symmetry = Sequence[int]  # the image of each fault


def symmetries(effects: Sequence[Effect]) -> list[Symmetry]:
    """Generators of a group that takes undetected sets to undetected sets."""
    count, by_detector = len(effects), list(faults_by_detector(effects).values())
    edges = [(fault, vertex) for vertex, own in enumerate(by_detector, count) for fault in own]
    colors = np.repeat([0, 1], [count, len(by_detector)])
    maps = [each[:count].tolist() for each in automorphisms(colors, np.array(edges))[0]]
    observables = faults_by_detector([observables_of(effect) for effect in effects])
    flippers = list(observables.values())
    known = gf2.Span(map(_mask, by_detector + flippers) if maps else ())
    # A map may turn an observable into a sum of observables and detectors, but into nothing else.
    return [m for m in maps if all(_mask([m[f] for f in own]) in known for own in flippers)]


def orbit_of(faults: Iterable[int], generators: Sequence[Symmetry]) -> list[tuple[int, ...]]:
    """The set and all its images."""
    orbit = [tuple(sorted(faults))]
    seen = set(orbit)
    for member in orbit:
        images = {tuple(sorted(each[fault] for fault in member)) for each in generators} - seen
        seen |= images
        orbit += sorted(images)
    return orbit


def fault_orbits(count: int, generators: Sequence[Symmetry]) -> list[list[int]]:
    if not generators:
        return [[fault] for fault in range(count)]
    orbits, seen = [], set[int]()
    for first in (fault for fault in range(count) if fault not in seen):
        orbits.append([fault for [fault] in orbit_of([first], generators)])
        seen.update(orbits[-1])
    return orbits


def _mask(faults: Sequence[int]) -> int:
    return sum(1 << fault for fault in faults)
