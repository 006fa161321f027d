"""Finds a lightest set among faults that each fire one or two detectors."""

from collections.abc import Iterator, Sequence

import numpy as np

from synth.check.lightest.cycles_kernel import NO_ROOT, ROOT, VERTEX_COLUMNS, Tree, shorter_cycle
from synth.check.lightest.effects import Effect, detectors_of, total
from synth.check.lightest.layout import laid_out
from synth.kernels.jit import ENDLESS


def edges_among(effects: Sequence[Effect]) -> list[int]:
    return [fault for fault, effect in enumerate(effects) if 0 < len(detectors_of(effect)) <= 2]


def ever_shorter_cycles(effects: Sequence[Effect]) -> Iterator[tuple[Sequence[int], float]]:
    """The shortest so far, which is empty if there is none, and the share of the work done."""
    boundary = max(effect[-1] for effect in effects) + 1
    edges = [each if len(detectors_of(each)) == 2 else (*each, boundary) for each in effects]
    faults = laid_out(edges, ())
    count = len(faults.listed_from) - 2
    tree = Tree(
        vertices=np.zeros((count, len(VERTEX_COLUMNS)), np.int64),
        flipped=np.zeros((count, faults.observables.shape[1]), np.int64),
        queue=np.zeros(count, np.int64),
        cycle=np.zeros(2 * count + 1, np.int32),
    )
    tree.vertices[:, ROOT] = NO_ROOT
    # Such a cycle has an edge that flips an observable. The boundary ends many, so it comes first.
    roots = np.unique(faults.fired[1::2][faults.observables.any(axis=1)])[::-1].tolist()
    shortest = ENDLESS
    for done, root in enumerate(roots):
        shortest = shorter_cycle(faults, tree, root, shortest)
        walk = tree.cycle[:shortest].tolist() if shortest < ENDLESS else []
        yield total([edge] for edge in walk), done / len(roots)
