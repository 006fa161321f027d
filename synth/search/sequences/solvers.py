"""The SAT and CP-SAT engines: one loop over either solver."""

from itertools import islice
from typing import Protocol

from synth.model.result import REFUTERS, Evidence
from synth.search.encodings import implied, one_fault
from synth.search.encodings.formula import Backend, Formula
from synth.search.encodings.symmetry import FirstRows, first_rows_by_orbit
from synth.search.engine import Engine, Role
from synth.search.referee import Referee
from synth.search.sector_state import CostBound, Finding, Found, Goal, SectorState
from synth.search.sequences.appender import only_appends

_CONFLICTS_PER_TURN = 50_000
FAILURES_PER_CANDIDATE = 300
_MOST_CONFLICTS = 1_000_000  # At a share of 1, listing more takes longer than the search does.
_SECONDS_A_CONFLICT, _SECONDS_A_CHECK, _SECONDS_A_FAILURE = 4e-6, 2e-3, 2e-4
_SHARE_FOR_A_COST_PAST_ONE_FAULT = 0.2
# Up to so many unknowns it gets the first factor on its share, and past them the second.
_AT_ONE_FAULT, _PAST_ONE_FAULT = (80, 6.0, 0.5), (40, 1.0, 0.15)
_HEADROOM = 1.5  # times the lower bound, for a first sequence
_ON_ITS_OWN_WORKER = 5  # times CP-SAT's usual share


class Solver(Backend, Protocol):
    name: str
    most_conflicts: int  # what fits in memory

    def solve(self) -> tuple[bool | None, float]: ...

    def value(self, variable: int) -> bool: ...


def new_solver(name: str, seed: int) -> Solver:
    """CaDiCaL for the name `sat`, and else CP-SAT. Only now is its library loaded."""
    if name == "sat":
        from synth.search.encodings.cnf import SatSolver

        return SatSolver(seed)
    from synth.search.encodings.cpsat import CpSatSolver

    return CpSatSolver(seed)


class Attempt:
    """One goal as a formula. What is too large to list comes from the checker, as it is needed."""

    def __init__(
        self,
        referee: Referee,
        goal: Goal,
        solver: Solver,
        plain: bool,
        cubes: FirstRows | None = None,
    ) -> None:
        """`cubes` narrows the question to those first rows."""
        self.candidates: list[list[int]] = []  # those that the checker refused
        self.goal, self._referee, self._solver = goal, referee, solver
        self.spent = 0.0
        self.formula = Formula(referee.model, goal.length, solver)
        self.formula.limit_rows(referee.limits)
        if goal.cost is None:
            if not plain and referee.limits.spanning:  # padding takes a row that is allowed
                self.formula.forbid_identity_rows()
        elif referee.objective == "weight":
            self.formula.limit_total_weight(goal.cost)
        else:
            self.formula.limit_rounds(goal.cost)
        if not plain:
            depth = goal.length if referee.symmetries else 0
            cubes = cubes or first_rows_by_orbit(referee.limits, referee.symmetries, depth)
            cubes = implied.without_crowded_prefixes(referee.model, cubes, goal.length)
            for conflict in implied.suffix_conflicts(referee.model, goal.length):
                self.formula.forbid(conflict)
        if cubes:
            cubes.require_one(self.formula)
        self._unlisted = one_fault.listed_conflicts(
            referee.model, goal.length, solver.most_conflicts
        )

    def advance(self) -> Found | bool:
        """A sequence; True if there is none; False if it is too early to say."""
        if batch := list(islice(self._unlisted, _CONFLICTS_PER_TURN)):
            for conflict in batch:
                self.formula.forbid(conflict)
            self.spent += len(batch) * _SECONDS_A_CONFLICT
            return False
        satisfiable, effort = self._solver.solve()
        self.spent += effort
        if not satisfiable:
            return satisfiable is not None
        rows = self.formula.rows(self._solver.value)
        answer = self._referee.submit(rows, self._solver.name, FAILURES_PER_CANDIDATE)
        if isinstance(answer, Found):
            return answer
        self.candidates.append(rows)
        for failure in answer:
            self.formula.forbid(self._referee.model.conflict(failure, rows))
        self.spent += _SECONDS_A_CHECK + len(answer) * _SECONDS_A_FAILURE
        return False


class SatEngine(Engine):
    """Works up from the lower bound. Under `--engine sat`, even workers work down instead."""

    _name = "sat"

    @staticmethod
    def applies(referee: Referee, role: Role) -> bool:
        proves = role.runs("auto") and role.proves and not only_appends(referee, role)
        return proves or role.runs("sat")

    def _prepare(self) -> None:
        self._upward = self._role.runs("auto") or self._role.worker % 2 == 1
        self._attempt: Attempt | None = None
        self._ample = self._referee.model.rank * (self._referee.sector.t + 2) ** 2

    def share(self, state: SectorState) -> float:
        """Beside other engines, it gets more time where its proof is likely to finish."""
        if not self._role.runs("auto"):
            return self._share
        model, t = self._referee.model, self._referee.sector.t
        length = state.length_allowed if state.lowering_cost else state.asked_length or state.lower
        if one_fault.conflict_counts(model, length)[0] > _MOST_CONFLICTS * self._share**0.5:
            return 0.0
        if state.lowering_cost:  # Only a solver can prove a cost, and seldom past one fault.
            return 1.0 if t == 1 else _SHARE_FOR_A_COST_PAST_ONE_FAULT
        # Past one fault, most conflicts come one by one from the checker, which is slower.
        few, if_few, if_many = _AT_ONE_FAULT if t <= 1 else _PAST_ONE_FAULT
        return self._share * (if_few if model.rank * length <= few else if_many)

    def _goal(self, state: SectorState) -> Goal:
        down = state.improvement()
        if self._upward and state.asked_length is None and not (down and down.cost is not None):
            return Goal(state.lower)
        rounds = self._referee.sector.t + 1
        return down or Goal(max(self._referee.model.rank * rounds, int(state.lower * _HEADROOM)))

    def advance(self, state: SectorState) -> list[Finding]:
        goal = self._goal(state)
        if goal.cost is None and goal.length > self._ample and state.lower <= self._ample:
            goal = Goal(self._ample)  # a generous --length must not mean a huge formula
        if self._attempt is None or self._attempt.goal != goal:
            self._attempt = None  # frees the old solver before the new one grows
            solver = new_solver(self._name, self._seed)
            self._attempt = Attempt(self._referee, goal, solver, self._role.means.plain)
        before = self._attempt.spent
        answer = self._attempt.advance()
        self.spent += self._attempt.spent - before
        if isinstance(answer, Found):
            return [answer]
        if not answer:
            return []
        if goal.cost is not None:
            return [CostBound(goal.length, goal.cost + 1)]
        reason = f"{REFUTERS[self._name]} refuted {goal.length} rows"
        if not self._role.means.plain and self._referee.symmetries:
            reason += ", up to symmetry"
        return [Evidence(self._referee.sector.letters, goal.length + 1, self._name, reason)]


class CpSatEngine(SatEngine):
    """A second opinion. It has worker 2 if there is one, and else runs beside the SAT solver."""

    _name = "cpsat"

    @staticmethod
    def applies(referee: Referee, role: Role) -> bool:
        if (role.means.workers or 1) > 2 and role.runs("auto"):
            return role.worker == 2
        return role.runs("cpsat") or (role.runs("auto") and SatEngine.applies(referee, role))

    def _prepare(self) -> None:
        super()._prepare()
        if self._role.worker == 2:
            self._share *= _ON_ITS_OWN_WORKER
        elif self._role.runs("auto"):
            self.delay = 1.0  # OR-Tools loads slowly.
