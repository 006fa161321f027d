"""Confirms that a procedure is fault tolerant, by decoding sets of Stim's faults with its table.

The faults of whole rows come first, and then the faults of gates that act like none of those.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.circuits.cats import cat_faults
from synth.circuits.light_errors import LightErrors, sector_letters
from synth.circuits.noise import ANY_RATE, Noise, noise_letters
from synth.circuits.rows import IdealRows
from synth.circuits.stim_faults import StimReader, cycle_text, faults_in
from synth.model.problem import Problem
from synth.procedures.procedure import Procedure
from synth.verification.second_judge.fault_sets import FaultSets, FaultSum, internal_sums
from synth.verification.second_judge.walk import Walk

# The most sets of one size that are listed, and how many are sampled where there are more.
_LIMITS, _LIMITS_WITH_NO_TABLE = (1_000_000, 250_000), (10_000, 10_000)


class Opinion(NamedTuple):
    agrees: bool
    fault_sets: int
    exhaustive: bool = True
    gate_sets: int = 0


def value_patterns(problem: Problem, rows: Sequence[Pauli]) -> list[int]:
    """For each measured operator, return the outcomes that flip when its value alone does."""
    basis = [p for pair in problem.code.logicals for p in pair] if problem.measure else []
    changes = gf2.Span(gf2.pack(map(p.anticommutes, problem.measure)) for p in basis)
    patterns = []
    for index in range(len(problem.measure)):
        vector = gf2.combine([p.vector for p in basis], changes.divide(1 << index)[1])
        errors = {-1: Pauli.from_vector(problem.code.n, vector)}
        circuit = cycle_text(problem, IdealRows(tuple(rows), errors), Noise())
        patterns.append(StimReader(problem, rows).run(circuit).outcomes)
    return patterns


def confirm_circuit(procedure: Procedure) -> Opinion:
    """Decode each set of up to t faults, and at an even distance compare those of t+1."""
    walk, test = Walk(procedure), TableTest(procedure)
    inputs = [(walk.shown(0, error), error, 0, 0) for error in walk.inputs]
    internal = [(bits, error, bits & procedure.discarding, 1) for _, bits, error in walk.events(0)]
    agrees = test.holds(FaultSets(inputs + internal), 0, procedure.problem.distance // 2)
    return Opinion(agrees, test.count, test.exhaustive)


def confirm_rows(procedure: Procedure) -> Opinion:
    """The same, sector by sector, and then with the faults of the cat states."""
    problem, gadget = procedure.problem, procedure.first_gadget

    @cache
    def row_faults(letters: str) -> list[FaultSum]:
        inputs = faults_in(problem, gadget, Noise(input=ANY_RATE, letters=letters))
        # Under CSS weight, a flip of the other type's row belongs to the other sector.
        foreign = gf2.pack(bool({"X": row.x, "Z": row.z}.get(letters)) for row in gadget.rows)
        internal = [f for f in internal_sums(problem, gadget, letters) if not f[0] & foreign]
        return [(*fault, 0) for fault in inputs] + internal

    test = TableTest(procedure)
    for letters in sector_letters(problem):
        test.corrected.clear()
        if not test.holds(FaultSets(row_faults(letters)), 0, problem.distance // 2):
            return Opinion(False, test.count)
    row_sets, known = test.count, row_faults(noise_letters(problem))
    by_cats = internal_sums(problem, gadget.in_gates(problem), noise_letters(problem))
    gate_faults = set(by_cats).difference(known)
    new = sorted(gate_faults, key=lambda fault: (fault[2], fault))  # Equal checks stand together.
    agrees = not new or test.holds(FaultSets(new, known), 1, cat_faults(problem))
    return Opinion(agrees, row_sets, test.exhaustive, test.count - row_sets)


class TableTest:
    def __init__(self, procedure: Procedure) -> None:
        self._problem = problem = procedure.problem
        rows = procedure.first_gadget.rows
        self._light = LightErrors(problem, sector_letters(problem))
        self._patterns = gf2.elements(value_patterns(problem, rows))
        # At an even distance: the errors and internal counts of up to t faults, by their outcomes.
        self.corrected: dict[int, set[tuple[int, int]]] = {}
        self.count, self.exhaustive = 0, True
        class_of = cache(StimReader(problem).class_of)
        self._limits = _LIMITS if procedure.is_listed else _LIMITS_WITH_NO_TABLE

        @cache
        def entry(outcomes: int) -> tuple[int, int] | None:
            found = procedure.decode(gf2.bit_string(outcomes, len(rows)))
            return found and (class_of(found.correction), gf2.from_bit_string(found.logical))

        self._entry = entry

    def holds(self, sets: FaultSets, smallest: int, largest: int) -> bool:
        t, values = (self._problem.distance - 1) // 2, len(self._patterns)
        for size in range(smallest, largest + 1):
            most, sampled = self._limits if size <= t else _LIMITS
            is_listed = size < 2 or sets.count(size) * values <= most
            self.exhaustive &= is_listed
            is_handled = self._is_corrected if size <= t else self._is_detected
            chosen = sets.every(size) if is_listed else sets.sample(size, sampled // values)
            for outcomes, error, _, internal in chosen:
                self.count += values
                if not is_handled(outcomes, error, internal):
                    return False
        return True

    def _is_corrected(self, outcomes: int, error: int, internal: int) -> bool:
        if self._problem.distance % 2 == 0:
            self.corrected.setdefault(outcomes, set()).add((error, internal))
        values = range(len(self._patterns))
        return all(self._is_served(outcomes, error, internal, value) for value in values)

    def _is_served(self, outcomes: int, error: int, internal: int, value: int) -> bool:
        entry = self._entry(outcomes ^ self._patterns[value])
        if entry is None or entry[1] != value:
            return False
        return not self._problem.correction or self._light.within(error ^ entry[0], internal)

    def _is_detected(self, outcomes: int, error: int, internal: int) -> bool:
        """One fault more may look like fewer only with their value, and near their error."""
        if any(outcomes ^ pattern in self.corrected for pattern in self._patterns[1:]):
            return False
        alike = self.corrected.get(outcomes, ()) if self._problem.correction else ()
        if alike and self._problem.strict:
            return self._is_served(outcomes, error, internal, 0)
        return all(self._light.within(error ^ other, internal + own) for other, own in alike)
