"""Runs a program under every set of faults, depth first. `runs.py` does the same in plain Python.

The inputs are the faults of one more circuit, which has no rows and leads to the program's start.
"""

from typing import NamedTuple

from synth.check.class_kernel import LEFT, WideBall, add, within
from synth.kernels.jit import Ints, inline, kernel
from synth.kernels.words_kernel import copy_row, dot

CIRCUIT, FIRST_EDGE, LAST_EDGE, OTHERWISE = range(4)  # the columns of a node
LEAF, REJECT, NO_VALUE = -1, -2, -3  # in place of a circuit
FIRST_ROW, FIRST_FAULT = range(2)  # the columns of a circuit, which ends where the next starts
EDGE_BITS, EDGE_NODE = range(2)
NODE, STEP, BITS, NEXT_FAULT, INTERNAL = LEVEL_COLUMNS = range(5)
INPUT_STEP = -1
PASSED, FAILED, PAUSED = range(3)


class ProgramArrays(NamedTuple):
    nodes: Ints
    edges: Ints  # those of each node by their bits
    corrections: Ints  # a class for each node
    circuits: Ints
    masks: Ints  # of each row, on a class
    fault_bits: Ints
    fault_classes: Ints


class RunLimits(NamedTuple):
    size: int
    t: int
    ball: WideBall  # of classes, or for an arbitrary input of syndromes
    kept: Ints  # the bits of a signature that count
    value_shift: int  # in the word that follows a signature


class RunStack(NamedTuple):
    """Level k is the run with the first k faults of the set."""

    levels: Ints
    classes: Ints
    top: Ints  # one number
    scratch: Ints


@inline
def _after(layout: ProgramArrays, node: int, bits: int) -> int:
    low, high = layout.nodes[node, FIRST_EDGE], layout.nodes[node, LAST_EDGE]
    while low < high:
        middle = (low + high) >> 1
        if layout.edges[middle, EDGE_BITS] == bits:
            return int(layout.edges[middle, EDGE_NODE])
        if layout.edges[middle, EDGE_BITS] < bits:
            low = middle + 1
        else:
            high = middle
    return int(layout.nodes[node, OTHERWISE])


@inline
def _shown(layout: ProgramArrays, circuit: int, classes: Ints, level: int) -> int:
    first, bits = layout.circuits[circuit, FIRST_ROW], 0
    for row in range(first, layout.circuits[circuit + 1, FIRST_ROW]):
        bits |= dot(layout.masks, row, classes, level) << (row - first)
    return bits


@inline
def _serves(
    layout: ProgramArrays, limits: RunLimits, stack: RunStack, leaf: int, level: int
) -> bool:
    if layout.nodes[leaf, CIRCUIT] == REJECT:
        return level > limits.t
    if layout.nodes[leaf, CIRCUIT] == NO_VALUE:
        return False
    for word in range(len(limits.kept)):
        left = stack.classes[level, word] ^ layout.corrections[leaf, word]
        stack.scratch[LEFT, word] = left & limits.kept[word]
    for word in range(len(limits.kept), stack.classes.shape[1]):
        if (stack.classes[level, word] ^ layout.corrections[leaf, word]) >> limits.value_shift:
            return False
    return within(limits.ball, stack.scratch, stack.levels[level, INTERNAL])


@kernel
def run_sets(layout: ProgramArrays, limits: RunLimits, stack: RunStack, steps: int) -> int:
    """Goes on from the stack as it is. On a failure, the stack holds the set."""
    levels, classes, top = stack.levels, stack.classes, stack.top[0]
    for _ in range(steps):
        node, fault = levels[top, NODE], levels[top, NEXT_FAULT]
        if (
            top < limits.size
            and fault < layout.circuits[layout.nodes[node, CIRCUIT] + 1, FIRST_FAULT]
        ):
            levels[top, NEXT_FAULT] += 1
            copy_row(levels, top + 1, levels, top)
            levels[top + 1, BITS] ^= layout.fault_bits[fault]
            levels[top + 1, INTERNAL] += levels[top, STEP] > INPUT_STEP
            add(classes, top + 1, classes, top, layout.fault_classes, fault)
            top += 1
            continue
        node = _after(layout, node, levels[top, BITS])
        circuit = layout.nodes[node, CIRCUIT]
        if circuit >= 0:
            levels[top, NODE], levels[top, STEP] = node, levels[top, STEP] + 1
            levels[top, BITS] = _shown(layout, circuit, classes, top)
            levels[top, NEXT_FAULT] = layout.circuits[circuit, FIRST_FAULT]
        elif top == limits.size and not _serves(layout, limits, stack, node, top):
            return FAILED
        elif top == 0:
            return PASSED
        else:
            top -= 1
    stack.top[0] = top
    return PAUSED
