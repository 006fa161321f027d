"""A companion to the row search for one-fault concatenation, whose conflicts are mostly triples."""

from synth.search.engine import NUMBA_LOADING, Engine, Role
from synth.search.referee import Referee
from synth.search.sector_state import Finding, Found, SectorState

_LARGEST_GROUP = 8
_MOST_ROWS = 24
_STEPS = 60_000
_SECONDS_A_FAULT = 2e-8  # in one step


class CosetSearch(Engine):
    delay = NUMBA_LOADING

    @staticmethod
    def applies(referee: Referee, role: Role) -> bool:
        problem = referee.sector.problem
        suits = problem.concatenation and problem.distance == 3 and not problem.measure
        return role.runs("auto", "search") and suits and 0 < referee.model.rank <= _LARGEST_GROUP

    def share(self, state: SectorState) -> float:
        goal = state.improvement()
        fits = goal and goal.cost is None and self._referee.model.rank <= goal.length <= _MOST_ROWS
        return self._share if fits and state.row_search_loaded else 0.0

    def advance(self, state: SectorState) -> list[Finding]:
        import numpy as np

        from synth.kernels.jit import random_state  # loads numba
        from synth.search.sequences import coset_kernel as kernel

        model, goal = self._referee.model, state.improvement()
        assert goal
        faults_a_row = len(model.syndromes) + 1
        light, faults = {0, *model.class_syndromes}, faults_a_row * goal.length
        apart = np.zeros((faults_a_row, 1 << model.rank), np.uint8)
        for pauli, error in enumerate(model.classes):
            for other, syndrome in model.class_syndromes.items():
                apart[pauli, syndrome] |= other ^ error not in light
        cosets = kernel.Cosets(
            syndromes=np.array([*model.syndromes, 0], np.int64),
            near=np.array(sorted({0, *model.syndromes}), np.int64),
            apart=apart,
            letters=len(model.sector.letters),
            allowed=np.array(self._referee.limits.every_row, np.int64),
            basis=np.zeros((model.rank, kernel.BASIS_COLUMNS), np.int64),
            outcomes=np.zeros((faults, len(kernel.RECORD_COLUMNS)), np.int64),
            faults=np.zeros((faults, 2), np.int64),
            table=np.zeros((1 << faults.bit_length(), 2), np.int64),
            votes=np.zeros(1 << model.rank, np.int64),
            voted=np.zeros(1 << model.rank, np.int64),
            random=random_state(self._random),
        )
        rows = np.zeros(goal.length, np.int64)
        self.spent += _STEPS * faults * _SECONDS_A_FAULT
        is_clean = kernel.anneal(cosets, rows, _STEPS)
        answer = is_clean and self._referee.submit(rows.tolist(), "search")
        return [answer] if isinstance(answer, Found) else []
