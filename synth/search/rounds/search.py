"""One worker of the search for a round. It shares its time among a few goals and methods."""

import random
from collections.abc import Callable, Iterator
from enum import Enum
from functools import cache
from itertools import islice

from synth.check.histories.round_verdict import check_round
from synth.model.round_plan import RoundPlan
from synth.search.encodings.cnf import SatSolver
from synth.search.engine import Role
from synth.search.rounds.attempts import Attempt, Candidate
from synth.search.rounds.checks import checks_of, most_flags, plan_for
from synth.search.rounds.climb import Climbing
from synth.search.rounds.faults import RoundFaults
from synth.search.rounds.findings import Findings, FoundRound, Goal, Refuted
from synth.search.rounds.learning import Learning, Lesson
from synth.search.rounds.symmetry import gate_symmetries, random_orbits
from synth.search.rounds.text import round_program

_PERIODS_AT_ONCE, _MOST_SPARE_LAYERS = 3, 8
_SECONDS_A_TURN = 0.05  # nominal
_DELAY_OF_A_GATE = 0.01  # nominal seconds, for which the other methods wait for a symmetry
_GROUPS_DRAWN = 4
_FAVOUR = 8  # Where a symmetry is not refuted at once, it is the likeliest way to an answer.


class _Method(Enum):
    CLAUSES, SYMMETRIC, CLIMB = range(3)


class _Line:
    """The attempts of one method at one goal, one after another."""

    def __init__(self, spent: float) -> None:
        self.attempt: Attempt | None = None
        self.spent, self.wait = spent, _SECONDS_A_TURN


class RoundSearch:
    def __init__(self, role: Role, tick: Callable[[], None] = lambda: None) -> None:
        self._task, self._means, self._tick = role.task, role.means, tick
        self._problem, self.findings = role.task.problem, Findings(role.task)
        self._random = random.Random(f"{role.means.seed} {role.worker}")
        checks, ancillas = checks_of(role.task), role.task.ancillas

        @cache
        def faults(has_flags: bool) -> RoundFaults:
            return RoundFaults(self._problem, plan_for(checks, ancillas, has_flags))

        self._faults = faults
        self._symmetries = cache(lambda has_flags: gate_symmetries(faults(has_flags).plan))
        self._most_flags = most_flags(checks, ancillas)
        self._shortest = faults(False).plan.shortest_period
        self._methods = self._own_methods(role)
        self._lines: dict[tuple[Goal, _Method], _Line] = {}
        self._given_up: set[tuple[Goal, _Method]] = set()
        self._lessons: dict[bool, list[Lesson]] = {False: [], True: []}  # by has_flags

    def _own_methods(self, role: Role) -> list[_Method]:
        plan = self._faults(False).plan
        if self._means.plain or self._means.engine in ("sat", "cpsat"):
            return [_Method.CLAUSES]
        has_symmetry = len(plan.chains) == len(plan.checks) and bool(self._orbits(False))
        searching = [_Method.CLIMB, *[_Method.SYMMETRIC] * has_symmetry]
        if self._means.engine == "search":
            return searching
        if self._means.workers == 1:
            return [_Method.CLAUSES, *searching]
        return [_Method.CLAUSES, *searching[1:]] if role.proves else searching

    def _orbits(self, has_flags: bool) -> list[int]:
        plan = self._faults(has_flags).plan
        return random_orbits(plan, self._symmetries(has_flags), self._random, _GROUPS_DRAWN)

    def _open(self, distance: int, flags: int, first: int, last: int) -> Iterator[Goal]:
        """The goals with the shortest of these periods that are not refuted, or the asked one."""
        periods = range(first, last + 1)
        if (asked := self._task.length) is not None:
            periods = range(max(asked, self._shortest), asked + 1)
        goals = (Goal(distance, period, flags) for period in periods)
        return islice((g for g in goals if not self.findings.rules_out(g)), _PERIODS_AT_ONCE)

    def _goals(self) -> list[Goal]:
        best, wanted = self.findings.best, self._problem.distance
        shortest, longest = self._shortest, self._shortest + _MOST_SPARE_LAYERS
        goals: list[Goal] = []
        if falls_short := self.findings.distance < wanted:
            goals += self._open(wanted, 0, shortest, longest)
            if self._most_flags:
                roomy = self._faults(True).plan.shortest_period
                goals += self._open(wanted, self._most_flags, roomy, max(roomy, longest))
        if best is None or (falls_short and self._task.insists):
            return goals
        distance, (_, period, flags) = self.findings.distance, best.reaches
        if flags:
            first, last = max(period - 1, shortest), max(period, longest)
            goals += self._open(distance, flags - 1, first, last)
        if self._task.length is None:
            first = max(period - _PERIODS_AT_ONCE, shortest)
            goals += self._open(distance, flags, first, period - 1)
        return goals

    def advance(self) -> list[FoundRound | Refuted] | None:
        keys = [(goal, method) for goal in self._goals() for method in self._methods]
        if not (keys := [key for key in keys if key not in self._given_up]):
            return None
        least = min((line.spent for line in self._lines.values()), default=0.0)
        self._lines = {
            (goal, method): self._lines.get((goal, method)) or _Line(least + self._delay(method))
            for goal, method in keys
        }
        goal, method = min(keys, key=lambda key: self._lines[key].spent)
        line = self._lines[goal, method]
        attempt = line.attempt = line.attempt or self._start(goal, method)
        before, found = attempt.spent, list[FoundRound | Refuted]()
        while attempt.spent < before + _SECONDS_A_TURN:
            self._tick()
            if candidate := attempt.advance():
                found += self._checked(attempt.plan, candidate)
            if found or attempt.is_refuted or attempt.gives_up:
                break
        line.spent += (attempt.spent - before) / (_FAVOUR if method is _Method.SYMMETRIC else 1)
        if attempt.gives_up:
            self._given_up.add((goal, method))
        elif method is _Method.SYMMETRIC and attempt.is_refuted:
            # That proves nothing, and another group may do better.
            line.attempt, line.spent, line.wait = None, line.spent + line.wait, 2 * line.wait
        elif attempt.is_refuted:
            found.append(Refuted(goal))
        for finding in found:
            self.findings.learn(finding)
        return found

    def _delay(self, method: _Method) -> float:
        """On a large code, one turn with no symmetry can take minutes."""
        waits = _Method.SYMMETRIC in self._methods and method is not _Method.SYMMETRIC
        return waits * _DELAY_OF_A_GATE * len(self._faults(False).plan.gates)

    def _start(self, goal: Goal, method: _Method) -> Attempt:
        has_flags, seed = goal.flags > 0, self._random.randrange(1, 1 << 30)
        faults = self._faults(has_flags)
        if method is _Method.CLIMB:
            return Climbing(faults, goal, seed)
        if method is _Method.SYMMETRIC:
            return Learning(faults, goal, SatSolver(seed), self._orbits(has_flags), [])
        if self._means.engine == "cpsat":
            from synth.search.encodings.cpsat import CpSatSolver  # loads OR-Tools

            return Learning(faults, goal, CpSatSolver(seed), (), self._lessons[has_flags])
        return Learning(faults, goal, SatSolver(seed), (), self._lessons[has_flags])

    def _checked(self, plan: RoundPlan, candidate: Candidate) -> list[FoundRound]:
        timing, distance = candidate
        claimed = Goal(distance, plan.period_of(timing), len(plan.used_flags(timing)))
        if not self.findings.would_improve(claimed):
            return []
        verdict = check_round(self._problem, round_program(plan, timing), claimed.period)
        if verdict.circuit_distance < distance:
            raise RuntimeError(f"the checker does not pass the search's distance {distance}")
        reaches = claimed._replace(distance=verdict.circuit_distance)
        return [FoundRound(verdict.program, verdict.costs, reaches)]
