"""Confirms that a procedure is fault tolerant, by decoding sets of Stim's faults with its table.

The faults of whole rows come first, and then the faults of gates that act like none of those.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.programs.verdict import ProgramVerdict
from synth.check.sequences.verdict import Verdict
from synth.check.trees.verdict import TreeVerdict
from synth.circuits.cats import cat_faults
from synth.circuits.experiments import memory_circuit
from synth.circuits.light_errors import LightErrors, sector_letters
from synth.circuits.noise import Noise, noise_letters
from synth.circuits.stim_faults import StimReader, internal_faults, syndrome_mask
from synth.circuits.timed import at_level
from synth.model.problem import Problem
from synth.procedures.procedure import Procedure, decode_function
from synth.verification.second_judge.fault_sets import FaultSets, FaultSum
from synth.verification.second_judge.leaves import LeafTest

# The most sets of one size that are listed, and how many are sampled where there are more.
_LIMITS, _LIMITS_WITH_NO_TABLE = (1_000_000, 250_000), (10_000, 10_000)
_RATE = 0.01  # Any rate gives the same list of faults.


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
        circuit = memory_circuit(problem, rows, Noise(), errors=errors)
        patterns.append(StimReader(problem, rows).run(circuit).outcomes)
    return patterns


def _internal(problem: Problem, rows: Sequence[Pauli], letters: str, gates: bool) -> list[FaultSum]:
    faults = internal_faults(
        problem, at_level(problem, rows, gates), Noise(_RATE, _RATE, letters=letters)
    )
    return [(*fault, 1) for fault in faults]


def confirm_sequence(verdict: Verdict) -> Opinion:
    """Decode each set of up to t faults, and at an even distance compare those of t+1."""
    problem, rows = verdict.problem, verdict.rows

    @cache
    def row_faults(letters: str) -> list[FaultSum]:
        circuit = memory_circuit(problem, rows, Noise(input=_RATE, letters=letters))
        inputs = [(*fault, 0) for fault in StimReader(problem, rows).faults(circuit)]
        # Under CSS weight, a flip of the other type's row belongs to the other sector.
        foreign = gf2.pack(bool({"X": row.x, "Z": row.z}.get(letters)) for row in rows)
        return inputs + [f for f in _internal(problem, rows, letters, False) if not f[0] & foreign]

    test = TableTest(verdict)
    for letters in sector_letters(problem):
        test.corrected.clear()
        if not test.holds(FaultSets(row_faults(letters)), 0, problem.distance // 2):
            return Opinion(False, test.count)
    row_sets, known = test.count, row_faults(noise_letters(problem))
    gate_faults = set(_internal(problem, rows, noise_letters(problem), True)).difference(known)
    new = sorted(gate_faults, key=lambda fault: (fault[2], fault))  # Equal checks stand together.
    agrees = not new or test.holds(FaultSets(new, known), 1, cat_faults(problem))
    return Opinion(agrees, row_sets, test.exhaustive, test.count - row_sets)


class TableTest:
    def __init__(self, verdict: Verdict | ProgramVerdict) -> None:
        self._problem = problem = verdict.problem
        self._light = LightErrors(problem, sector_letters(problem))
        self._patterns = gf2.elements(value_patterns(problem, verdict.rows))
        # At an even distance: the errors and internal counts of up to t faults, by their outcomes.
        self.corrected: dict[int, set[tuple[int, int]]] = {}
        self.count, self.exhaustive = 0, True
        decode, class_of = decode_function(verdict), cache(StimReader(problem).class_of)
        self._limits = _LIMITS_WITH_NO_TABLE if decode == verdict.decode else _LIMITS

        @cache
        def entry(outcomes: int) -> tuple[int, int] | None:
            found = decode(gf2.bit_string(outcomes, len(verdict.rows)))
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


def confirm_trees(verdict: TreeVerdict) -> Opinion:
    """Follow each set of faults down the branches, on each value, and decode it at its leaf."""
    problem, procedure, table = verdict.problem, Procedure(verdict), verdict.decoder()
    most, letters, leaves = problem.distance // 2, noise_letters(problem), LeafTest(problem)
    row_sets = gate_sets = 0

    @cache
    def events_in(row: Pauli) -> tuple[int, list[tuple[int, int, int]]]:
        """Return the row's mask, and the size, flip and error of each set that counts as one."""
        nonlocal gate_sets
        known = _internal(problem, [row], letters, False)
        sets = FaultSets(list(set(_internal(problem, [row], letters, True)).difference(known)))
        sizes = range(1, cat_faults(problem) + 1)
        by_gates = {(size, flip, error) for size in sizes for flip, error, _, _ in sets.every(size)}
        gate_sets += len(by_gates)
        by_rows = [(1, flip, error) for flip, error, _, _ in known]
        return syndrome_mask(problem, row), [*by_rows, *by_gates]

    pending = [("", leaves.starting_cases())]
    while pending:
        history, cases = pending.pop()
        if (row := procedure.next_row(history)) is None:
            row_sets += len(cases)
            if not leaves.serves(table.get(history), cases):
                return Opinion(False, row_sets)
            continue
        mask, events = events_in(row)
        newest = {(gf2.parity(case[0] & mask), *case) for case in cases}
        reached = set(newest)
        while newest:
            newest = {
                (outcome ^ flip, error ^ added, count + size, internal + size)
                for outcome, error, count, internal in newest
                if count < most
                for size, flip, added in events
                if count + size <= most
            }
            reached |= newest
        for outcome in {case[0] for case in reached}:
            pending.append((f"{history}{outcome}", {c[1:] for c in reached if c[0] == outcome}))
    return Opinion(True, row_sets, True, gate_sets)


def no_correction_serves(
    problem: Problem, cases: list[tuple[bool, int, int]], sectors: list[str]
) -> bool:
    """Each case says whether its input is arbitrary, what weight may remain, and its error."""
    light = LightErrors(problem, sectors)
    mask = (1 << len(problem.code.independent_stabilizers)) - 1
    demands = sorted(cases)
    # A correction must serve the tightest case, which leaves few to try on the others.
    _, weight, error = demands[0]
    corrections = [error ^ left for left in light.up_to(weight)]
    for any_input, weight, error in demands[1:]:
        if any_input:  # Such an input need only come near the code space.
            syndromes = {left & mask for left in light.up_to(weight)}
            corrections = [each for each in corrections if (each ^ error) & mask in syndromes]
        else:
            corrections = [each for each in corrections if light.within(each ^ error, weight)]
    return not corrections
