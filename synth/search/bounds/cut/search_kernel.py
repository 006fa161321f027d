"""The depth-first search: the vectors of K and L, then the rows from the cut outward."""

from typing import NamedTuple

from synth.kernels.jit import Doubles, Ints, inline, kernel
from synth.kernels.random_kernel import random_below
from synth.kernels.words_kernel import copy
from synth.search.bounds.cut.clash_kernel import AFTER, BEFORE, ClashRules
from synth.search.bounds.cut.spans_kernel import start_systems
from synth.search.bounds.cut.subspace_kernel import Children, Subspaces, ban_partners, list_vectors
from synth.search.bounds.cut.window_kernel import NO_ROOM, ROW_SHIFT, WORK, Window, can_widen, widen

PAUSED, FINISHED, AT_A_LEAF, TOO_WIDE = range(4)
# Of a level: whose vector it sets, which one, where its window starts, and the row that it sets.
SIDE, PLACE, START, ROW = range(4)
AT, END = CURSOR_COLUMNS = range(2)
DEPTH, ROOT, DEEPEST, PASSED, CUBE, CUBES, PROBING = range(7)
UNOPENED = -1
_NODES_A_CUBE = 30  # cubes take turns at the first level that seems to have so many for each
_TOO_MANY = 1 << 40
_FEW_ENOUGH = 2  # children, to spare a look at the other end
_PROBE_WIDTH = 2
_WORK_OF_A_LEAF, _WORK_OF_A_CALL = 1e6, 40
_WORDS_A_UNIT_OF_WORK = 8


class SearchPath(NamedTuple):
    levels: Ints  # what each level chooses
    children: Children  # for each level, those of the node on the path
    cursors: Ints  # for each level, the next child and the end of the children
    widths: Doubles  # for each level, how many nodes one of them stands for
    estimate: Doubles  # of the work, by a probe
    state: Ints
    random: Ints


@inline
def _open_window(
    rules: ClashRules, window: Window, path: SearchPath, level: int, width: int
) -> int:
    """List the children at the end that has fewer. Returns how many, or NO_ROOM."""
    plan, last, length = path.levels[level], path.levels[level - 1], len(window.rows)
    start = last[START] - (last[SIDE] == BEFORE) if width else plan[START]
    stop, path.state[DEEPEST] = start + width, max(path.state[DEEPEST], width + 1)
    # The end that was better last time goes first, but not among the nodes that all cubes share.
    own = level > path.state[ROOT] and path.widths[level] >= _NODES_A_CUBE * path.state[CUBES]
    side = plan[SIDE] if own else AFTER
    side = AFTER if start == 0 else BEFORE if stop == length else side
    both = start > 0 and stop < length
    fewest, children, spare = _TOO_MANY, path.children[level], path.children[len(path.levels)]
    if both and not can_widen(rules, window, 1 - side, start, stop):
        return 0
    for end in (side, 1 - side):
        if end != side and (not both or fewest <= _FEW_ENOUGH):
            break
        count = 0
        if start_systems(rules, window, end, start, stop):
            if not can_widen(rules, window, end, start, stop):
                return 0
            count = widen(rules, window, end, start, stop, spare)
        if 0 <= count < fewest:
            fewest, plan[SIDE], plan[START] = count, end, start
            copy(children, spare, count)
    plan[PLACE] = rules.rank - (start if plan[SIDE] == BEFORE else length - stop)
    plan[ROW] = start - 1 if plan[SIDE] == BEFORE else stop
    return fewest if fewest < _TOO_MANY else NO_ROOM


@inline
def _open(
    rules: ClashRules, spaces: Subspaces, window: Window, path: SearchPath, level: int
) -> int:
    plan, root, first = path.levels[level], path.state[ROOT], spaces.first_dimension
    if root < level <= first:
        window.state[WORK] += (spaces.banned.shape[1] << level) // _WORDS_A_UNIT_OF_WORK
        window.state[WORK] += _WORK_OF_A_CALL
        if not ban_partners(spaces, window.bases[path.levels[0, SIDE]], level):
            return 0
    if level >= first + spaces.second_dimension:
        return _open_window(rules, window, path, level, level - first - spaces.second_dimension)
    scanned = 1 << rules.rank if level in (root, first) else spaces.marked[level - 1]
    window.state[WORK] += _WORK_OF_A_CALL + scanned
    return list_vectors(spaces, window.bases[plan[SIDE]], level, level == root, path.children)


@kernel
def descend(
    rules: ClashRules, spaces: Subspaces, window: Window, path: SearchPath, most_work: int
) -> int:
    """Search on, and return why it stopped. A probe takes few children, and only estimates."""
    state, cursors, widths = path.state, path.cursors, path.widths
    shared = _NODES_A_CUBE * state[CUBES]
    while window.state[WORK] < most_work:
        level = state[DEPTH]
        if level < state[ROOT]:
            return FINISHED
        if level == len(path.levels):
            state[DEPTH] -= 1
            if not state[PROBING]:
                return AT_A_LEAF
            path.estimate[0] += widths[level] * _WORK_OF_A_LEAF
            continue
        if cursors[level, AT] == UNOPENED:
            before = window.state[WORK]
            count = _open(rules, spaces, window, path, level)
            if count == NO_ROOM:
                return TOO_WIDE
            path.estimate[0] += widths[level] * (window.state[WORK] - before)
            cursors[level, AT], cursors[level, END] = 0, count
            widths[level + 1] = widths[level] * count
            if state[PROBING]:
                taken = min(count, _PROBE_WIDTH)
                cursors[level, AT] = random_below(path.random, count - taken + 1)
                cursors[level, END] = cursors[level, AT] + taken
                widths[level + 1] /= max(taken, 1)
        if cursors[level, AT] == cursors[level, END]:
            state[DEPTH] -= 1
            continue
        child, plan = path.children[level, cursors[level, AT]], path.levels[level]
        cursors[level, AT] += 1
        # The cubes take turns at the children of the first level that is wide enough.
        if widths[level + 1] >= shared and (level == state[ROOT] or widths[level] < shared):
            state[PASSED] += 1
            if state[PASSED] % state[CUBES] != state[CUBE]:
                continue
        window.bases[plan[SIDE], plan[PLACE]] = child & (1 << ROW_SHIFT) - 1
        if level >= spaces.first_dimension + spaces.second_dimension:
            window.rows[plan[ROW]] = child >> ROW_SHIFT
        state[DEPTH], cursors[level + 1, AT] = level + 1, UNOPENED
    return PAUSED
