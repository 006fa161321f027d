"""Automorphisms of a colored graph, by individualization and refinement."""

import numpy as np
from numpy.typing import NDArray

Vertices = NDArray[np.intp]
Colors = NDArray[np.uint64]

_WORK = 400_000_000  # edge visits, about two seconds
_WORK_PER_PASS = 8_000


class _OutOfWork(Exception):
    pass


def _mix(values: Colors) -> Colors:
    values = (values ^ values >> np.uint64(31)) * np.uint64(0x9E3779B97F4A7C15)
    return (values ^ values >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9) + np.uint64(1)


def automorphisms(colors: Vertices, edges: Vertices) -> tuple[list[Vertices], int | None]:
    """Generators and the order of the group. Each row of `edges` is an edge. No vertex is alone.

    If the work runs out, the order is None and the generators may make only a subgroup.
    """
    return _AutomorphismSearch(colors, edges).run()


class _AutomorphismSearch:
    def __init__(self, colors: Vertices, edges: Vertices) -> None:
        self._colors, self._work = colors, _WORK
        both = np.concatenate((edges, edges[:, ::-1]))
        both = both[np.lexsort((both[:, 1], both[:, 0]))]
        self._tails, self._heads = both[:, 0], both[:, 1]
        self._starts = np.searchsorted(self._tails, np.arange(len(colors)))
        self._path: list[Colors] = []  # the colorings down the first branch
        self._base: list[int] = []

    def _refine(self, colors: Colors, vertex: int | None = None) -> Colors:
        """Single out a vertex, then hash in the neighbors' colors until no class splits."""
        if vertex is not None:
            colors = colors.copy()
            colors[vertex] = ~colors[vertex]
        before = 0
        while (classes := len(np.unique(colors))) > before:
            before = classes
            self._work -= len(self._heads) + 20 * len(colors) + _WORK_PER_PASS
            if self._work < 0:
                raise _OutOfWork
            around = np.add.reduceat(_mix(colors)[self._heads], self._starts)
            colors = _mix(colors * np.uint64(3) + around)
        return colors

    def run(self) -> tuple[list[Vertices], int | None]:
        generators: list[Vertices] = []
        order = 1
        try:
            self._descend()
            for level in reversed(range(len(self._base))):
                order *= self._complete_orbit(level, generators)
        except (_OutOfWork, RecursionError):
            return generators, None
        return generators, order

    def _descend(self) -> None:
        colors = self._refine(_mix(self._colors.astype(np.uint64)))
        while True:
            self._path.append(colors)
            _, inverse, counts = np.unique(colors, return_inverse=True, return_counts=True)
            if len(counts) == len(colors):
                return
            self._base.append(int(np.argmax(counts[inverse] > 1)))
            colors = self._refine(colors, self._base[-1])

    def _complete_orbit(self, level: int, generators: list[Vertices]) -> int:
        """The size of a base vertex's orbit under the maps that fix the base before it."""
        vertex, colors = self._base[level], self._path[level]
        reached = _orbit(vertex, generators)
        missed: set[int] = set()
        for image in np.flatnonzero(colors == colors[vertex]).tolist():
            if image in reached or image in missed:
                continue
            found = self._extend(level + 1, self._refine(colors, image))
            if found is None:
                missed |= _orbit(image, generators)
            else:
                generators.append(found)
                reached = _orbit(vertex, generators)
        return len(reached)

    def _extend(self, level: int, colors: Colors) -> Vertices | None:
        wanted = self._path[level]
        if colors.sum() != wanted.sum():
            return None
        if level == len(self._base):
            mapping = np.empty(len(colors), np.intp)
            mapping[np.argsort(wanted)] = np.argsort(colors)
            return mapping if self._preserves(mapping) else None
        for image in np.flatnonzero(colors == wanted[self._base[level]]).tolist():
            if (found := self._extend(level + 1, self._refine(colors, image))) is not None:
                return found
        return None

    def _preserves(self, mapping: Vertices) -> bool:
        size = len(mapping)
        moved = np.sort(mapping[self._tails] * size + mapping[self._heads])
        same_edges = np.array_equal(moved, self._tails * size + self._heads)
        return same_edges and np.array_equal(self._colors[mapping], self._colors)


def _orbit(vertex: int, generators: list[Vertices]) -> set[int]:
    reached, frontier = {vertex}, {vertex}
    while frontier:
        frontier = {int(g[v]) for g in generators for v in frontier} - reached
        reached |= frontier
    return reached
