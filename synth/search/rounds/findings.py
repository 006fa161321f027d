"""What the search for a round knows so far. The parent and every worker keep a copy."""

from typing import NamedTuple

from synth.model.program import GateCosts, Program
from synth.model.task import Task
from synth.search.encodings.rounds import round_layers


class Goal(NamedTuple):
    distance: int
    period: int
    flags: int = 0  # at most

    def is_as_hard_as(self, other: "Goal") -> bool:
        is_tighter = self.period <= other.period and self.flags <= other.flags
        return is_tighter and self.distance >= other.distance


class FoundRound(NamedTuple):
    """A round that the checker has passed, with its exact circuit distance."""

    program: Program
    costs: GateCosts
    reaches: Goal


class Refuted(NamedTuple):
    """No round of the formula meets this goal."""

    goal: Goal


class Findings:
    def __init__(self, task: Task) -> None:
        self._task, self.refuted = task, list[Goal]()
        self.best: FoundRound | None = None

    def learn(self, finding: FoundRound | Refuted) -> None:
        if isinstance(finding, Refuted):
            self.refuted.append(finding.goal)
        elif self.would_improve(finding.reaches):
            self.best = finding
        if self.best:
            self.refuted = [_beside(self.best, goal) for goal in self.refuted]

    @property
    def distance(self) -> int:
        """That of the best round, up to the problem's."""
        return min(self.best.reaches.distance, self._task.problem.distance) if self.best else 0

    def would_improve(self, goal: Goal) -> bool:
        """The distance comes first, then the flags, and then the period."""
        distance = min(goal.distance, self._task.problem.distance)
        if self.best is None or distance != self.distance:
            return distance > self.distance
        return (goal.flags, goal.period) < (self.best.reaches.flags, self.best.reaches.period)

    def rules_out(self, goal: Goal) -> bool:
        return any(goal.is_as_hard_as(each) for each in self.refuted)


def _beside(best: FoundRound, refuted: Goal) -> Goal:
    """A round that is staggered further than a formula allows can have a period that it refutes."""
    if not best.reaches.is_as_hard_as(refuted):
        return refuted
    if best.costs.quiet_depth <= round_layers(refuted.period):
        raise RuntimeError(f"a refutation contradicts a checked round: {best.reaches}")
    return refuted._replace(period=best.reaches.period - 1)
