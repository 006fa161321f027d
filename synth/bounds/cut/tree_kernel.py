"""Walks the tree: the vectors of K and L, then the rows from the cut outward. It can pause."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synth.algebra.jit import Ints, inline, kernel
from synth.algebra.random_kernel import random_below
from synth.bounds.cut.harm_kernel import Harm
from synth.bounds.cut.subspace_kernel import Children, Subspaces, ban_partners, list_vectors
from synth.bounds.cut.window_kernel import BEFORE, ROW_SHIFT, WORK, Window, widen

PAUSED, FINISHED, AT_A_LEAF, TOO_WIDE = range(4)
# Of a level: whose vector it sets, which one, where its window starts, and the row that it sets.
SIDE, PLACE, START, ROW = range(4)
AT, END = range(2)
DEPTH, ROOT, DEEPEST, PASSED, CUBE, CUBES, PROBING = range(7)
UNOPENED = -1
_NODES_TO_SHARE = 4000  # cubes take turns at the first level that seems to have so many
_TOO_MANY = 1 << 40
_FEW_ENOUGH = 2  # children, to spare a look at the other end
_PROBE_WIDTH = 2
_WORK_OF_A_LEAF = 1e6


class Tree(NamedTuple):
    levels: Ints
    children: Children
    cursors: Ints
    widths: NDArray[np.float64]  # for each level, how many nodes one of them stands for
    estimate: NDArray[np.float64]  # of the work, by a probe
    state: Ints
    random: Ints


@inline
def _open_window(harm: Harm, window: Window, tree: Tree, level: int, width: int) -> int:
    """Widens it at the end that has fewer children."""
    plan, last, length = tree.levels[level], tree.levels[level - 1], len(window.rows)
    side, start = BEFORE, plan[START]
    if width:
        side, start = last[SIDE], last[START] - (last[SIDE] == BEFORE)
    tree.state[DEEPEST] = max(tree.state[DEEPEST], width + 1)
    fewest, children, spare = _TOO_MANY, tree.children[level], tree.children[len(tree.levels)]
    for end in (side, 1 - side):
        if fewest <= _FEW_ENOUGH or (start == 0 if end == BEFORE else start + width == length):
            continue
        count = widen(harm, window, end, start, start + width, spare)
        if 0 <= count < fewest:
            fewest, plan[SIDE], plan[START] = count, end, start
            for index in range(count):
                children[index] = spare[index]
    plan[PLACE] = harm.size - (start if plan[SIDE] == BEFORE else length - start - width)
    plan[ROW] = start - 1 if plan[SIDE] == BEFORE else start + width
    return fewest if fewest < _TOO_MANY else -1


@inline
def _open(harm: Harm, spaces: Subspaces, window: Window, tree: Tree, level: int) -> int:
    plan, root, first = tree.levels[level], tree.state[ROOT], spaces.first_dimension
    if root < level <= first:
        window.state[WORK] += (spaces.banned.shape[1] << level) // 8 + 40
        if not ban_partners(spaces, window.bases[tree.levels[0, SIDE]], level):
            return 0
    if level >= first + spaces.second_dimension:
        return _open_window(harm, window, tree, level, level - first - spaces.second_dimension)
    window.state[WORK] += 40 + (
        1 << harm.size if level in (root, first) else spaces.marked[level - 1]
    )
    return list_vectors(spaces, window.bases[plan[SIDE]], level, level == root, tree.children)


@kernel
def walk(harm: Harm, spaces: Subspaces, window: Window, tree: Tree, most_work: int) -> int:
    """A probe takes few children of each node, and only adds to the estimate."""
    state, cursors, widths = tree.state, tree.cursors, tree.widths
    while window.state[WORK] < most_work:
        level = state[DEPTH]
        if level < state[ROOT]:
            return FINISHED
        if level == len(tree.levels):
            state[DEPTH] -= 1
            if not state[PROBING]:
                return AT_A_LEAF
            tree.estimate[0] += widths[level] * _WORK_OF_A_LEAF
            continue
        if cursors[level, AT] == UNOPENED:
            before = window.state[WORK]
            count = _open(harm, spaces, window, tree, level)
            if count < 0:
                return TOO_WIDE
            tree.estimate[0] += widths[level] * (window.state[WORK] - before)
            cursors[level, AT], cursors[level, END] = 0, count
            widths[level + 1] = widths[level] * count
            if state[PROBING]:
                taken = min(count, _PROBE_WIDTH)
                cursors[level, AT] = random_below(tree.random, count - taken + 1)
                cursors[level, END] = cursors[level, AT] + taken
                widths[level + 1] /= max(taken, 1)
        if cursors[level, AT] == cursors[level, END]:
            state[DEPTH] -= 1
            continue
        child, plan = tree.children[level, cursors[level, AT]], tree.levels[level]
        cursors[level, AT] += 1
        if widths[level + 1] >= _NODES_TO_SHARE and (
            level == state[ROOT] or widths[level] < _NODES_TO_SHARE
        ):
            state[PASSED] += 1
            if state[PASSED] % state[CUBES] != state[CUBE]:
                continue
        window.bases[plan[SIDE], plan[PLACE]] = child & (1 << ROW_SHIFT) - 1
        if level >= spaces.first_dimension + spaces.second_dimension:
            window.rows[plan[ROW]] = child >> ROW_SHIFT
        state[DEPTH], cursors[level + 1, AT] = level + 1, UNOPENED
    return PAUSED
