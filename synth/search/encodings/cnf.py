"""The CNF back end, and CaDiCaL behind it."""

import random
from collections.abc import Callable, Sequence

from pysat.card import CardEnc, EncType
from pysat.solvers import Solver

_CONFLICTS_A_TURN = 10_000
_MOST_SHUFFLED = 1000  # variables, whose first phases the seed sets
_SECONDS_A_PROPAGATION, _SECONDS_A_VARIABLE = 1.5e-7, 1e-7


class Cnf:
    """Hands each clause to `clause` as it is made, so no copy is kept."""

    def __init__(self, clause: Callable[[list[int]], None]) -> None:
        self.variables = 0
        self.clause = clause

    def variable(self) -> int:
        self.variables += 1
        return self.variables

    def xor(self, first: int, second: int) -> int:
        gate = self.variable()
        for a, b in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
            self.clause([a * first, b * second, -a * b * gate])
        return gate

    def at_most(self, literals: Sequence[int], count: int) -> None:
        if count >= len(literals):
            return
        # The encoders want distinct literals, and two qubits can share one.
        copies = [self.variable() for _ in literals]
        for literal, copy in zip(literals, copies, strict=True):
            self.clause([-literal, copy])
        encoded = CardEnc.atmost(copies, count, self.variables, encoding=EncType.kmtotalizer)
        self.variables = max(self.variables, encoded.nv)
        for clause in encoded.clauses:
            self.clause(clause)


class SatSolver(Cnf):
    """CaDiCaL, which keeps what it has learned from one call to the next."""

    name = "sat"
    most_conflicts = 6_000_000

    def __init__(self, seed: int) -> None:
        self._solver = Solver(name="cadical195")
        self._solver.configure({"seed": random.Random(seed).randrange(10**9)})
        self._unshuffled = bool(seed)
        self._seed = seed
        self._model: list[int] = []
        super().__init__(self._solver.solver.add_clause)

    def solve(self, assumptions: Sequence[int] = ()) -> tuple[bool | None, float]:
        """Work for a while. Returns the answer, if there is one, and the nominal seconds spent."""
        if self._unshuffled:
            coin = random.Random(self._seed)
            first = range(1, min(self.variables, _MOST_SHUFFLED) + 1)
            self._solver.set_phases([variable * coin.choice((1, -1)) for variable in first])
            self._unshuffled = False
        before = self._solver.accum_stats()["propagations"]
        self._solver.conf_budget(_CONFLICTS_A_TURN)
        answer: bool | None = self._solver.solve_limited(assumptions)
        self._model = self._solver.get_model() if answer else []
        propagations = self._solver.accum_stats()["propagations"] - before
        return answer, propagations * _SECONDS_A_PROPAGATION + self.variables * _SECONDS_A_VARIABLE

    def prefer(self, literals: Sequence[int]) -> None:
        self._solver.set_phases(literals)

    def value(self, variable: int) -> bool:
        return variable <= len(self._model) and self._model[variable - 1] > 0
