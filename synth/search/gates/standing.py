"""How a search over gates stands. Each worker searches alone, and the best one wins."""

import math
from collections.abc import Callable
from dataclasses import replace

from synth import machine
from synth.model.effort import Means
from synth.model.program import FoundProgram
from synth.model.progress import Progress
from synth.model.result import Evidence, Result, at_least
from synth.model.task import Task
from synth.search.engine import Role
from synth.search.gates.limits import default_ancillas, require_searchable, worker_bytes
from synth.search.standing import Standing, Worker

_SECONDS_AFTER_A_PROOF = 5.0  # of the least quiet gates, for the rest of the tree


class _GateWorker(Worker):
    def __init__(self, role: Role, tick: Callable[[], None] = lambda: None) -> None:
        from synth.search.gates.search import GateSearch  # loads numba

        self._findings = GateSearch(role, tick).findings()

    def advance(self) -> list[FoundProgram | Evidence] | None:
        finding = next(self._findings, None)
        return None if finding is None else [finding]


class GateStanding(Standing):
    worker = _GateWorker

    def __init__(self, task: Task, means: Means) -> None:
        require_searchable(task.problem)
        room = min(machine.usable_memory(), machine.MOST_MEMORY) / worker_bytes(task.problem)
        workers = means.workers or max(int(min(machine.available_cores(), room)), 1)
        ancillas = task.ancillas or default_ancillas(task.problem)
        super().__init__(replace(task, ancillas=ancillas), means._replace(workers=workers))
        self._best: FoundProgram | None = None
        self._evidence: Evidence | None = None
        self._improvements, self._proven_at = 0, math.inf

    def learn(self, finding: FoundProgram | Evidence) -> None:
        if isinstance(finding, Evidence):
            if not self._evidence or at_least(finding.bound, self._evidence.bound):
                self._evidence = finding
        elif finding.beats(self._best, self.task):
            self._best, self._improvements = finding, self._improvements + 1
        if self._best and not at_least(self.length, self.bound):
            raise RuntimeError(f"a bound contradicts a checked program: {self._evidence}")

    @property
    def bound(self) -> int | None:
        return self._evidence.bound if self._evidence else 0

    @property
    def length(self) -> int | None:
        return self._best.costs.quiet_gates if self._best else None

    def is_done(self, seconds: float) -> bool:
        if self.status == "optimal" and self.task.objective == "gates":
            self._proven_at = min(self._proven_at, seconds)
        if seconds > self._proven_at + min(_SECONDS_AFTER_A_PROOF, self.means.time_limit / 10):
            return True
        return self.status != "unknown" and not (self.task.objective or self.means.polishes)

    def progress(self, seconds: float) -> tuple[Progress, object]:
        length = self.length if self.status in ("optimal", "feasible") else None
        rate = self._best.rate if self._best else None
        return Progress(length, self.bound or 0, seconds, best_rate=rate), self._improvements

    def with_findings(self, result: Result) -> Result:
        best = self._best if result.found else None
        return replace(
            result,
            program=best and best.program,
            gate_costs=best and best.costs,
            rate=best and best.rate,
            discards=best and best.discards,
            evidence=(self._evidence,) if self._evidence else (),
            engine="gate search",
            objective=self.task.objective or "rate",
        )
