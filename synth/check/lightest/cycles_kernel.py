"""Where no fault fires over two detectors, a lightest set is a shortest cycle of a graph.

The faults are the edges. One that fires a single detector ends on an added vertex, the boundary.
"""

from typing import NamedTuple

from synth.check.lightest.sets_kernel import Faults
from synth.kernels.jit import Int32s, Ints, inline, kernel
from synth.kernels.words_kernel import add_row, clear_row, copy_row


class Tree(NamedTuple):
    vertices: Ints  # by the names below
    flipped: Ints  # the observables on the way from the root to each vertex
    queue: Ints
    cycle: Int32s


ROOT, DISTANCE, EDGE, IS_REMOVED = VERTEX_COLUMNS = range(4)
NO_ROOT = -1


@inline
def _other_end(faults: Faults, edge: int, vertex: int) -> int:
    return int(faults.fired[2 * edge] + faults.fired[2 * edge + 1] - vertex)


@inline
def _add_way_to_root(faults: Faults, tree: Tree, vertex: int, size: int) -> int:
    while tree.vertices[vertex, DISTANCE]:
        tree.cycle[size] = tree.vertices[vertex, EDGE]
        vertex, size = _other_end(faults, tree.cycle[size], vertex), size + 1
    return size


@inline
def _closes_with_a_flip(faults: Faults, tree: Tree, one: int, other: int, edge: int) -> bool:
    for word in range(tree.flipped.shape[1]):
        if tree.flipped[one, word] ^ tree.flipped[other, word] ^ faults.observables[edge, word]:
            return True
    return False


@kernel
def shorter_cycle(faults: Faults, tree: Tree, root: int, shortest: int) -> int:
    """Puts a closed walk through the root in `cycle`, if one is shorter and flips an observable.

    Returns the least length so far. The root is then removed, since its cycles are done.
    """
    vertices, flipped = tree.vertices, tree.flipped
    vertices[root, ROOT], vertices[root, DISTANCE], tree.queue[0] = root, 0, root
    clear_row(flipped, root)
    head, tail = 0, 1
    while head < tail and 2 * vertices[tree.queue[head], DISTANCE] + 1 < shortest:
        vertex, head = tree.queue[head], head + 1
        for at in range(faults.listed_from[vertex], faults.listed_from[vertex + 1]):
            edge = faults.listed[at]
            other = _other_end(faults, edge, vertex)
            if vertices[other, IS_REMOVED]:
                continue
            if vertices[other, ROOT] != root:
                vertices[other, ROOT], vertices[other, EDGE] = root, edge
                vertices[other, DISTANCE] = vertices[vertex, DISTANCE] + 1
                copy_row(flipped, other, flipped, vertex)
                add_row(flipped, other, faults.observables, edge)
                tree.queue[tail], tail = other, tail + 1
            elif _closes_with_a_flip(faults, tree, vertex, other, edge):
                length = vertices[vertex, DISTANCE] + vertices[other, DISTANCE] + 1
                if length < shortest:
                    tree.cycle[0], shortest = edge, length
                    _add_way_to_root(faults, tree, other, _add_way_to_root(faults, tree, vertex, 1))
    vertices[root, IS_REMOVED] = 1
    return shortest
