"""A procedure's graph as arrays, to take many shots through it at once.

A history is a string of outcomes as an integer. Bit j is outcome j, and a 1 above marks the end.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from synth.algebra import gf2
from synth.circuits.bare import GadgetCircuit
from synth.model.program import OTHERWISE, Node, most_along
from synth.simulation.shots import PerShot, dtype_for, find_sorted

_LEAF = -1  # in place of a gadget


def outcome_string(history: int) -> str:
    return f"{history:b}"[:0:-1]


def with_outcomes(histories: PerShot, length: int, outcomes: PerShot, width: int = 1) -> PerShot:
    """Put so many outcomes in place of each history's end mark, and move that mark up."""
    marked = outcomes.astype(histories.dtype) + (1 << width)
    return np.asarray(histories ^ ((marked ^ 1) << length))


class Graph:
    """One more node stands for a stop with no correction. `longest` is the most bits of a run."""

    def __init__(self, gadgets: Sequence[GadgetCircuit], nodes: Sequence[Node]) -> None:
        self.gadgets, self._nodes, self._stop = gadgets, nodes, len(nodes)
        self.longest = most_along(nodes, [len(gadget.rows) for gadget in gadgets])
        numbers = [_LEAF if node.circuit is None else node.circuit for node in nodes]
        self._gadget_at = np.array([*numbers, _LEAF])
        self._otherwise = np.array([node.next.get(OTHERWISE, self._stop) for node in nodes])
        self._nodes_of = defaultdict(list)
        for index, number in enumerate(numbers):
            self._nodes_of[number].append(index)
        self._edges = cache(self._sorted_edges)
        # The gadgets that every shot runs before any bit matters, and the node that follows.
        self.straight, self.first_fork = list[int](), 0
        while (number := self._gadget_at[self.first_fork]) != _LEAF:
            if nodes[self.first_fork].next.keys() - {OTHERWISE}:
                break
            self.straight.append(int(number))
            self.first_fork = self._otherwise[self.first_fork]

    def goes_on(self, at: PerShot) -> PerShot:
        return np.asarray(self._gadget_at[at] != _LEAF)

    def by_gadget(self, at: PerShot, shots: PerShot) -> Iterator[tuple[int, PerShot]]:
        """Part these shots by the gadget that their nodes run."""
        numbers = self._gadget_at[at[shots]]
        order = np.argsort(numbers, kind="stable")
        starts = np.flatnonzero(np.diff(numbers[order], prepend=_LEAF))
        groups = np.split(shots[order], starts[1:])
        return zip(numbers[order[starts]].tolist(), groups, strict=False)

    def after(self, gadget: int, at: PerShot, bits: PerShot) -> PerShot:
        """The node that follows each of these, which all run this gadget."""
        keys, targets = self._edges(gadget)
        if not len(keys):
            return np.asarray(self._otherwise[at])
        wanted: PerShot = bits.astype(keys.dtype) * self._stop + at.astype(keys.dtype)
        places, has_key = find_sorted(keys, wanted)
        return np.where(has_key, targets[places], self._otherwise[at])

    def _sorted_edges(self, gadget: int) -> tuple[PerShot, PerShot]:
        """Each node and its bits, packed as one number, and the node that follows."""
        edges = sorted(
            (gf2.from_bit_string(bits) * self._stop + index, to)
            for index in self._nodes_of[gadget]
            for bits, to in self._nodes[index].next.items()
            if bits != OTHERWISE
        )
        kind = dtype_for(len(self.gadgets[gadget].rows) + self._stop.bit_length())
        return np.array([key for key, _ in edges], kind), np.array([to for _, to in edges])
