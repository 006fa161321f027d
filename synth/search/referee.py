"""The one door through which a sequence leaves an engine."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from synth.algebra.pauli import Pauli
from synth.check.sequences.sector_checker import WORTH_COMPILING_FOR_MANY, SectorChecker
from synth.check.trees.verdict import walk
from synth.codes.automorphisms import Automorphism
from synth.model.counterexample import Counterexample
from synth.model.rows import match_rows
from synth.model.schedule import Objective, cost
from synth.model.sector import Sector
from synth.model.tree_costs import expected_cost
from synth.search.encodings.conflicts import ConflictModel
from synth.search.encodings.row_limits import RowLimits
from synth.search.encodings.symmetry import find_symmetries
from synth.search.mirrors import with_mirror_images
from synth.search.sector_state import Found

_FAULTS_OF_A_PAULI = 8  # about how many places in a sequence it can strike at
_STEPS_A_UNIT = 1000  # A tree's cost is a mean, and a `Found` holds a whole number.


class Referee:
    """Holds what the engines of one sector share, and puts their candidates to the checker."""

    def __init__(
        self, sector: Sector, objective: Objective | None = None, *, for_proof: bool = False
    ) -> None:
        self._for_proof = for_proof
        self.sector, self.objective = sector, objective
        self.model = ConflictModel(sector)
        self.limits = RowLimits(self.model)

    @cached_property
    def checker(self) -> SectorChecker:
        return SectorChecker(self.sector, WORTH_COMPILING_FOR_MANY, for_proof=self._for_proof)

    @cached_property
    def symmetries(self) -> tuple[Automorphism, ...]:
        return find_symmetries(self.limits)

    @cached_property
    def random_length(self) -> int:
        """The length at which random rows leave about one conflict open."""
        sector = self.sector
        faults = (sector.problem.distance - 1) * sector.block_count
        early, paulis = (faults + 1) // 2, len(sector.single_qubit_errors) // sector.block_count
        later = math.comb(_FAULTS_OF_A_PAULI * paulis, faults - early)
        sets: int = paulis**early * later << len(sector.logicals)
        return sets.bit_length()

    def coefficients(self, rows: Iterable[Pauli]) -> list[int]:
        """Each row as the engines write it: one bit for each generator in its product."""
        return [self.model.coefficients(row) or 0 for row in rows]

    def submit(
        self, rows: Sequence[int], engine: str, failures: int = 1
    ) -> Found | list[Counterexample]:
        """Check rows given by coefficients. Returns a `Found`, or up to `failures` failures."""
        paulis = match_rows(self.sector.problem, map(self.model.row, rows))
        if found := self.checker.counterexamples(paulis, failures):
            return found
        kept = tuple(row for row in paulis if row.support)
        if len(kept) < len(paulis) and self.checker.counterexamples(kept):
            raise AssertionError("dropping identity rows cannot change the verdict")
        return Found(kept, cost(kept, self.objective), engine)

    def submit_tree(self, next_row: Callable[[str], Pauli | None], engine: str) -> Found | None:
        """The part of a procedure that faults can reach, if it passes."""
        done = walk(self.sector, with_mirror_images(self.model, next_row))
        if done.counterexample:
            return None
        expected = expected_cost(self.sector, done.tree, self.objective)
        return Found((), round(_STEPS_A_UNIT * expected), engine, done.tree)
