"""A sequence or its trees: the row that follows each string of outcomes, and the decoding.

A history is a string of outcomes as an integer. Bit j is outcome j, and a 1 above marks the end.
"""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from synth.algebra.pauli import Pauli
from synth.check.criteria import AnyVerdict
from synth.check.programs.verdict import ProgramVerdict
from synth.check.sequences.decoder import Decoding
from synth.check.sequences.verdict import Verdict
from synth.check.trees.verdict import TreeVerdict
from synth.errors import InputError
from synth.model.result import depth
from synth.simulation.shots import PerShot, map_distinct

Decode = Callable[[str], Decoding | None]


def outcome_string(history: int) -> str:
    return f"{history:b}"[:0:-1]


def append_outcomes(histories: PerShot, length: int, outcomes: PerShot) -> PerShot:
    """Put each outcome in place of its history's end mark, and move that mark up."""
    return np.asarray(histories + ((outcomes.astype(histories.dtype) + 1) << length))


def decode_function(verdict: AnyVerdict) -> Decode:
    """Return a look-up in the table, or a search for each string if the table is too large."""
    if isinstance(verdict, ProgramVerdict):
        return verdict.decode
    try:
        return verdict.decoder().get
    except InputError:
        if isinstance(verdict, TreeVerdict):
            raise
        return verdict.decode


class Procedure:
    """The rows of a verdict that passed. `longest` is the most that one cycle measures."""

    def __init__(self, verdict: Verdict | TreeVerdict) -> None:
        self._fixed = verdict.rows if isinstance(verdict, Verdict) else ()
        self._trees = [] if isinstance(verdict, Verdict) else [done.tree for done in verdict.walks]
        self.longest = len(self._fixed) + sum(map(depth, self._trees))
        self._rows = [None, *dict.fromkeys(row for tree in self._trees for row in tree.values())]
        numbers = {row: number for number, row in enumerate(self._rows)}
        self._row_number = cache(lambda history: numbers[self.next_row(outcome_string(history))])

    def next_row(self, outcomes: str) -> Pauli | None:
        """Return the row that trees measure next, or None at the end. Two trees run in turn."""
        for tree in self._trees:
            end = next((j for j in range(len(outcomes) + 1) if outcomes[:j] not in tree), None)
            if end is None:
                return tree[outcomes]
            outcomes = outcomes[end:]
        return None

    def next_rows(self, length: int, histories: PerShot) -> Iterator[tuple[Pauli, PerShot | slice]]:
        """Yield each row that follows a history of this length, with the shots that measure it."""
        if not self._trees:
            yield self._fixed[length], slice(None)
            return
        running = np.flatnonzero(histories >> length)
        numbers = map_distinct(self._row_number, histories[running], np.int32)
        order = np.argsort(numbers, kind="stable")
        distinct, starts = np.unique(numbers[order], return_index=True)
        for number, shots in zip(distinct, np.split(running[order], starts[1:]), strict=False):
            if row := self._rows[number]:
                yield row, shots
