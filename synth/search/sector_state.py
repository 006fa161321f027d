"""What is known about one sector so far, and the findings that change it."""

from dataclasses import dataclass
from typing import NamedTuple

from synth.algebra.pauli import Pauli
from synth.model.result import Evidence, Tree, depth
from synth.model.schedule import Objective


class Goal(NamedTuple):
    """Is there a sequence of at most `length` rows, whose objective is at most `cost`?"""

    length: int
    cost: int | None = None


class Found(NamedTuple):
    """A sequence, or a tree, that the checker has passed. Only the referee makes one."""

    rows: tuple[Pauli, ...]
    cost: int
    engine: str
    tree: Tree | None = None

    @property
    def length(self) -> int:
        return len(self.rows) if self.tree is None else depth(self.tree)


class CostBound(NamedTuple):
    """Every sequence of at most `length` rows has an objective of at least `cost`."""

    length: int
    cost: int


class TurnToCost(NamedTuple):
    """The time for length is over: turn to the second objective."""


class RowSearchLoaded(NamedTuple):
    """The row search is compiled, so another worker can load it without a long wait."""


Finding = Found | Evidence | CostBound | TurnToCost | RowSearchLoaded


@dataclass
class SectorState:
    """The best sequence and the best bounds. The cost is the value of the second objective."""

    asked_length: int | None = None
    objective: Objective | None = None
    best: Found | None = None
    evidence: Evidence | None = None
    cost_bound: int = 0
    turned_to_cost: bool = False
    row_search_loaded: bool = False
    light: bool = False  # whether the search ends with a try for a lower weight
    appender_stalled: bool = False  # Only the appender's own worker knows this.

    def learn(self, finding: Finding) -> None:
        if isinstance(finding, Found):
            if self.best is None or self._rank(finding) < self._rank(self.best):
                self.best = finding
        elif isinstance(finding, Evidence):
            if not self.impossible and (finding.bound is None or finding.bound > self.lower):
                self.evidence = finding
        elif isinstance(finding, CostBound):
            if self.best and finding.length >= self.length_allowed:
                self.cost_bound = max(self.cost_bound, finding.cost)
        elif isinstance(finding, TurnToCost):
            self.turned_to_cost = True
        else:
            self.row_search_loaded = True

    def _rank(self, found: Found) -> tuple[int, int, int]:
        return max(found.length, self.asked_length or 0), found.cost, found.length

    def findings(self) -> list[Finding]:
        """What a new state has to learn to become this one."""
        known: list[Finding] = [each for each in (self.best, self.evidence) if each is not None]
        if self.cost_bound:
            known.append(CostBound(self.length_allowed, self.cost_bound))
        if self.turned_to_cost:
            known.append(TurnToCost())
        if self.row_search_loaded:
            known.append(RowSearchLoaded())
        return known

    @property
    def contradictory(self) -> bool:
        """Whether a bound rules out the best, which only a fault in synth can cause."""
        return self.best is not None and (
            self.impossible or self.lower > self.best.length or self.cost_bound > self.best.cost
        )

    @property
    def lower(self) -> int:
        return (self.evidence.bound or 0) if self.evidence else 0

    @property
    def impossible(self) -> bool:
        """Whether no length at all will do."""
        return self.evidence is not None and self.evidence.bound is None

    @property
    def refuted(self) -> bool:
        return self.impossible or self.lower > self.target_length

    @property
    def target_length(self) -> int:
        """The length that was asked, or else the least that is still open."""
        return self.lower if self.asked_length is None else self.asked_length

    @property
    def short_enough(self) -> bool:
        return self.best is not None and self.best.length <= self.target_length

    @property
    def length_allowed(self) -> int:
        """The length at which the second objective is minimized."""
        if self.best is None or not self.best.rows:
            return self.asked_length or 0
        # A row weighs at least one, and a round has no more rows than qubits.
        useful = self.best.cost * (self.best.rows[0].n if self.objective == "rounds" else 1)
        return max(len(self.best.rows), min(self.asked_length or 0, useful))

    @property
    def lowering_cost(self) -> bool:
        late = self.turned_to_cost and self.asked_length is None and self.best is not None
        return self.objective is not None and (self.short_enough or late)

    @property
    def lightening(self) -> bool:
        due = self.short_enough or self.turned_to_cost
        return self.light and due and self.best is not None and bool(self.best.rows)

    @property
    def settled(self) -> bool:
        if self.refuted:
            return True
        if self.objective is None or self.best is None:
            return self.short_enough
        return self.short_enough and self.best.cost <= self.cost_bound

    def improvement(self) -> Goal | None:
        """The next step down from the best, or None while there is no best to improve on."""
        if self.best and self.lowering_cost and self.best.cost > self.cost_bound:
            return Goal(self.length_allowed, self.best.cost - 1)
        if self.asked_length is not None:
            return Goal(self.asked_length)
        return Goal(self.best.length - 1) if self.best else None

    def next_goal(self) -> Goal | None:
        """The same for a search, which also tries for lighter rows at the end."""
        if self.best and self.lightening:
            return Goal(self.best.length, self.best.cost - 1)
        return self.improvement()
