"""A sequence or its trees, as the row that follows each string of outcomes."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from synth.algebra.pauli import Pauli
from synth.check.tree import TreeVerdict
from synth.check.verdict import Verdict
from synth.model.result import depth
from synth.simulation.shots import Places, Words, grouped, mapped


def text_of(history: int) -> str:
    """Bit j of a history is outcome j, and a 1 above them marks the end."""
    return f"{history:b}"[:0:-1]


class Procedure:
    def __init__(self, verdict: Verdict | TreeVerdict) -> None:
        self._fixed = verdict.rows if isinstance(verdict, Verdict) else ()
        self._trees = [] if isinstance(verdict, Verdict) else [done.tree for done in verdict.walks]
        self.longest = len(self._fixed) + sum(map(depth, self._trees))
        self._rows = list(dict.fromkeys(row for tree in self._trees for row in tree.values()))
        numbers = {row: number for number, row in enumerate(self._rows)}
        self._number = cache(
            lambda history: numbers.get(self.next_row(text_of(history)) or Pauli(0), -1)
        )

    def next_row(self, outcomes: str) -> Pauli | None:
        """Two trees run in turn."""
        if not self._trees:
            return self._fixed[len(outcomes)] if len(outcomes) < len(self._fixed) else None
        for tree in self._trees:
            end = next((j for j in range(len(outcomes) + 1) if outcomes[:j] not in tree), None)
            if end is None:
                return tree[outcomes]
            outcomes = outcomes[end:]
        return None

    def at_level(self, level: int, histories: Words) -> Iterator[tuple[Pauli, Places | slice]]:
        """Each row that comes next, and after which of the histories."""
        if not self._trees:
            yield self._fixed[level], slice(None)
            return
        going = np.flatnonzero(histories >> level)
        for number, places in grouped(mapped(self._number, histories[going], np.int32)):
            if number >= 0:
                yield self._rows[number], going[places]


def extended(histories: Words, level: int, outcomes: Words) -> Words:
    """The end mark moves up, and the outcome takes its place."""
    longer: Words = histories + (outcomes.astype(histories.dtype) + 1 << level)
    return longer
