"""How a search for a round stands, and what its lower bound covers."""

from collections.abc import Callable
from dataclasses import replace

from synth import machine
from synth.errors import InputError
from synth.limits import past_limit
from synth.model.effort import Means
from synth.model.problem import require_memory
from synth.model.progress import Progress
from synth.model.result import ROUND_SAT, Evidence, Result
from synth.model.sector import tree_sector
from synth.model.task import Task
from synth.model.words import counted
from synth.search.bounds.round_layers import SCOPE, layer_bound
from synth.search.encodings.rounds import round_layers
from synth.search.engine import Role
from synth.search.rounds.checks import checks_of, most_flags, plan_for
from synth.search.rounds.findings import Findings, FoundRound, Goal, Refuted
from synth.search.standing import Standing, Worker

_MOST_CLAUSES = 20_000_000  # of one formula, roughly


class _RoundWorker(Worker):
    def __init__(self, role: Role, tick: Callable[[], None] = lambda: None) -> None:
        from synth.search.rounds.search import RoundSearch  # loads numba

        self._search = RoundSearch(role, tick)

    def advance(self) -> list[FoundRound | Refuted] | None:
        return self._search.advance()

    def hear(self, finding: FoundRound | Refuted) -> None:
        self._search.findings.learn(finding)


class RoundStanding(Standing):
    worker, workers_share = _RoundWorker, True

    def __init__(self, task: Task, means: Means) -> None:
        require_memory(task.problem)
        if means.engine == "cut":
            raise InputError("--engine cut is for rows: a round takes auto, sat, cpsat or search")
        super().__init__(task, means._replace(workers=means.workers or machine.available_cores()))
        self._checks, self._findings = checks_of(task), Findings(task)
        self._letters = tree_sector(task.problem).letters
        plan = plan_for(self._checks, task.ancillas)
        pairs = sum(len(own) ** 2 for own in plan.of_check + plan.of_qubit)
        if 3 * pairs * max(plan.shortest_period, task.length or 0) > _MOST_CLAUSES:
            raise past_limit(f"the round's formula would have more than {_MOST_CLAUSES:,} clauses")
        self._counted = layer_bound(self._checks, task.ancillas, self._letters)
        self._flags = most_flags(self._checks, task.ancillas)
        self._shares_ancillas = len(plan.chains) < len(self._checks)

    def learn(self, finding: FoundRound | Refuted) -> None:
        self._findings.learn(finding)

    def findings(self) -> list[FoundRound | Refuted]:
        best = self._findings.best
        return [*map(Refuted, self._findings.refuted), *([best] if best else [])]

    @property
    def _answer(self) -> FoundRound | None:
        """A round of distance 1 protects nothing."""
        least = self.task.problem.distance if self.task.insists else 2
        return self._findings.best if self._findings.distance >= least else None

    @property
    def _evidence(self) -> Evidence:
        """For the distance and the flags of the answer, or else for any round that would do."""
        wanted = Goal(self.task.problem.distance if self.task.insists else 2, 0, self._flags)
        if answer := self._answer:
            wanted = Goal(self._findings.distance, 0, answer.reaches.flags)
        # The formula fixes which checks share an ancilla, so it then covers too few rounds.
        refuted = [] if self._shares_ancillas else self._findings.refuted
        period = max((each.period for each in refuted if wanted.is_as_hard_as(each)), default=0)
        if period < (self._counted.bound or 0):
            return self._counted
        flags = f"up to {counted(wanted.flags, 'flag')} of the kind in docs/rounds.md"
        flags = flags if wanted.flags else "no flag"
        reason = (
            f"the SAT solver refutes period {period} at distance {wanted.distance} with {flags}. "
            f"{SCOPE}, where each check has an ancilla of its own, there is no other gate, and a "
            f"repeat spans at most {round_layers(period)} layers"
        )
        data = {**self._counted.data, "distance": wanted.distance, "flags": wanted.flags}
        return Evidence(self._letters, period + 1, ROUND_SAT, reason, data)

    @property
    def bound(self) -> int | None:
        return self._evidence.bound

    @property
    def length(self) -> int | None:
        return self._answer.reaches.period if self._answer else None

    def is_done(self, seconds: float) -> bool:
        answer = self._answer
        if (
            not answer
            or answer.reaches.flags
            or self._findings.distance < self.task.problem.distance
        ):
            return False
        return self.status == "optimal" or self.task.length is not None

    def progress(self, seconds: float) -> tuple[Progress, object]:
        best = self._findings.best
        distance = best.reaches.distance if best else None
        progress = Progress(self.length, self.bound or 0, seconds, best_distance=distance)
        return progress, best and best.reaches

    def with_findings(self, result: Result) -> Result:
        result = replace(result, evidence=(self._evidence,), engine="round search")
        reached, wanted = self._findings.distance, self.task.problem.distance
        if 0 < reached < wanted:
            more = "" if self._flags else "more --ancillas for flags, or "
            shortfall = f"the best round has circuit distance {reached}, and not {wanted}"
            result = replace(result, warnings=(f"{shortfall}: try {more}a longer --time-limit",))
        if not (answer := self._answer):
            return result
        return replace(
            result,
            problem=replace(self.task.problem, distance=reached),
            program=answer.program,
            gate_costs=answer.costs,
            period=answer.reaches.period,
            circuit_distance=answer.reaches.distance,
        )
