"""The CP-SAT back end."""

from collections.abc import Sequence

from ortools.sat.python import cp_model

_FIRST_BUDGET = 0.5  # in units of CP-SAT's deterministic time
_SECONDS_A_UNIT, _SECONDS_A_VARIABLE = 2, 2e-5


class CpSatSolver:
    """CP-SAT starts afresh at each call, so a call that runs out doubles the next one's budget."""

    name = "cpsat"
    most_conflicts = 1_500_000

    def __init__(self, seed: int) -> None:
        self._model = cp_model.CpModel()
        self._solver = cp_model.CpSolver()
        self._variables: list[cp_model.IntVar] = []
        self._budget = _FIRST_BUDGET
        parameters = self._solver.parameters
        parameters.num_workers = 1
        parameters.random_seed = seed % 2**31
        parameters.catch_sigint_signal = False
        # Relaxations and probing cost far more than they give on parity constraints.
        parameters.linearization_level = 0
        parameters.cp_model_probing_level = 0
        parameters.max_presolve_iterations = 1
        parameters.symmetry_level = 0

    def _literal(self, literal: int) -> cp_model.LiteralT:
        variable = self._variables[abs(literal) - 1]
        return variable if literal > 0 else ~variable

    def variable(self) -> int:
        self._variables.append(self._model.new_bool_var(""))
        return len(self._variables)

    def clause(self, literals: list[int]) -> None:
        self._model.add_bool_or([self._literal(literal) for literal in literals])

    def xor(self, first: int, second: int) -> int:
        gate = self.variable()
        self._model.add_bool_xor([self._literal(literal) for literal in (first, second, -gate)])
        return gate

    def at_most(self, literals: Sequence[int], count: int) -> None:
        terms = [self._variables[v - 1] if v > 0 else 1 - self._variables[-v - 1] for v in literals]
        self._model.add(cp_model.LinearExpr.sum(terms) <= count)

    def solve(self) -> tuple[bool | None, float]:
        """Work for a while. Returns the answer, if there is one, and the nominal seconds spent."""
        self._solver.parameters.max_deterministic_time = self._budget
        status = self._solver.solve(self._model)
        seconds = _SECONDS_A_UNIT * self._solver.deterministic_time
        seconds += _SECONDS_A_VARIABLE * len(self._variables)
        if status == cp_model.UNKNOWN:
            self._budget *= 2
            return None, seconds
        if status == cp_model.MODEL_INVALID:
            raise RuntimeError(f"CP-SAT refused the model: {self._model.validate()}")
        return status != cp_model.INFEASIBLE, seconds

    def value(self, variable: int) -> bool:
        return self._solver.boolean_value(self._variables[variable - 1])
