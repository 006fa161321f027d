"""Chooses the cycles of the row search once it counts groups, and still finds nothing.

Rows soon freeze there, and how few failures they can reach depends on how they began. So the search
makes many short beginnings, and spends the rest of its time on the best of them.
"""

import math
import random
from dataclasses import dataclass, field
from typing import NamedTuple

_SHARE_OF_BEGINNINGS, _SHARE_OF_COPIED_PRICES = 0.4, 0.5
_FIRST_WARMTH, _LATER_WARMTHS = 2.0, (1.0, 2.4)  # of the cycles that count groups
# A lineage ranks by the logarithm of its failures and so many more, plus its staleness and luck.
_FAILURES_OF_ANY, _RANK_OF_A_STALE_CYCLE, _LUCK = 4, 0.05, 0.1
_PRICES = (0.0, 0.5, 2.0, 3.0)
_STEPS_A_ROW_BY_PAIRS, _STEPS_A_ROW_BY_GROUPS = 50, 20
_PLATEAU = 2  # Rows with so few more failures than the best of their lineage are followed too.


class Cycle(NamedTuple):
    rows: list[int] | None  # None for random ones
    steps_a_row: int
    counts_groups: bool
    qubit_price: float  # Lighter rows have fewer faults, and so smaller groups.
    warmth: float  # a factor on the temperature


@dataclass
class _Lineage:
    qubit_price: float
    rows: list[int] = field(default_factory=list)
    fewest: float = math.inf
    stale_cycles: int = 0


class Population:
    def __init__(self, rows: list[int], failures: float, generator: random.Random) -> None:
        self._rng = generator
        self._lineages = [_Lineage(0.0, rows)]
        self._current = self._lineages[0]
        self._seen = failures, rows
        self.cycle = self._continued()

    def observe(self, failures: float, rows: list[int]) -> None:
        """Note where the cold half of a cycle has got to."""
        if failures <= self._seen[0]:
            self._seen = failures, rows

    def next_cycle(self) -> Cycle:
        (failures, rows), lineage = self._seen, self._current
        self._seen = math.inf, rows
        if not self.cycle.counts_groups:
            price = lineage.qubit_price
            self.cycle = Cycle(rows, _STEPS_A_ROW_BY_GROUPS, True, price, _FIRST_WARMTH)
            return self.cycle
        lineage.stale_cycles = 0 if failures < lineage.fewest else lineage.stale_cycles + 1
        if failures <= lineage.fewest + _PLATEAU:
            lineage.rows, lineage.fewest = rows, min(failures, lineage.fewest)
        self._current = min(self._lineages, key=self._drawn_rank)
        is_new = self._rng.random() < _SHARE_OF_BEGINNINGS
        self.cycle = self._begun() if is_new else self._continued()
        return self.cycle

    def _drawn_rank(self, lineage: _Lineage) -> float:
        staleness = _RANK_OF_A_STALE_CYCLE * lineage.stale_cycles
        return math.log(lineage.fewest + _FAILURES_OF_ANY) + staleness + self._rng.gauss(0, _LUCK)

    def _begun(self) -> Cycle:
        """The right price depends on the code, so half of the beginnings copy a good lineage's."""
        price = _PRICES[-len(self._lineages) % len(_PRICES)]
        if self._rng.random() < _SHARE_OF_COPIED_PRICES and len(self._lineages) > len(_PRICES):
            price = self._current.qubit_price
        self._current = _Lineage(price)
        self._lineages.append(self._current)
        return Cycle(None, _STEPS_A_ROW_BY_PAIRS, False, price, 1.0)

    def _continued(self) -> Cycle:
        price = self._rng.choice((0.0, self._current.qubit_price))
        warmth = self._rng.uniform(*_LATER_WARMTHS)
        return Cycle(self._current.rows, _STEPS_A_ROW_BY_GROUPS, True, price, warmth)
