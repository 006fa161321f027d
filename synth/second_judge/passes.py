"""Confirms a pass with Stim's faults. A gate fault that acts as a row's needs no second look."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.tree import TreeVerdict
from synth.check.verdict import Verdict
from synth.circuits.light_errors import LightErrors
from synth.circuits.stim_text import cat_circuit, mpp_circuit
from synth.circuits.symptoms import Symptoms, input_faults, row_faults, syndrome_mask
from synth.circuits.writer import Injection, Noise, cat_faults, noise_letters
from synth.model.problem import Problem
from synth.second_judge.fault_sets import FaultSets, Single, Total
from synth.simulation.decoding import own_decoder
from synth.simulation.procedures import Procedure

_MOST_SETS = 1_000_000  # of one size; past this they are sampled
_SAMPLED = 250_000
_SAMPLED_WITH_NO_TABLE = 10_000
_RATE = 0.01  # any will do


class Opinion(NamedTuple):
    agrees: bool
    fault_sets: int
    exhaustive: bool = True
    gate_sets: int = 0


def value_patterns(problem: Problem, rows: Sequence[Pauli]) -> list[int]:
    """For each measured operator, the outcomes under a logical operator that changes it alone."""
    basis = [p for pair in problem.code.logicals for p in pair] if problem.measure else []
    effects = gf2.Span(gf2.pack(map(p.anticommutes, problem.measure)) for p in basis)
    mixes = (effects.divide(1 << index)[1] for index in range(len(problem.measure)))
    flips = (
        Pauli.from_vector(problem.code.n, gf2.combine([p.vector for p in basis], m)) for m in mixes
    )
    circuits = (mpp_circuit(problem, rows, Noise(), Injection({-1: flip})) for flip in flips)
    return [Symptoms(problem, rows).of_run(circuit).outcomes for circuit in circuits]


def on_sequence(verdict: Verdict, kinds: list[str]) -> Opinion:
    judge, problem = _SequenceJudge(verdict, kinds), verdict.problem
    faults_of = cache(judge.row_faults)
    for letters in kinds:
        if not judge.holds(FaultSets(faults_of(letters)), problem.distance // 2):
            return Opinion(False, judge.count)
    count, letters = judge.count, noise_letters(problem)
    known = faults_of(letters)
    by_gates = judge.internal(cat_circuit(problem, verdict.rows, Noise(_RATE, _RATE, 0, letters)))
    new = set(by_gates).difference(known)
    agrees = not new or judge.holds(
        FaultSets(sorted(new, key=_by_row), known), cat_faults(problem), 1
    )
    return Opinion(agrees, count, judge.exhaustive, judge.count - count)


def _by_row(fault: Single) -> tuple[int, int, int]:
    return fault[0].checks, fault[0].outcomes, fault[0].error


class _SequenceJudge:
    def __init__(self, verdict: Verdict, kinds: list[str]) -> None:
        self._problem, self._rows = problem, rows = verdict.problem, verdict.rows
        self._symptoms, self._light = Symptoms(problem, rows), LightErrors(problem, kinds)
        self._patterns = gf2.elements(value_patterns(problem, rows))
        self._corrected: dict[int, set[tuple[int, int]]] = {}  # by outcomes, for even distances
        self.count, self.exhaustive = 0, True
        decode, class_of = own_decoder(verdict), cache(self._symptoms.of_error)
        self._listed = decode != verdict.decode

        @cache
        def entry(outcomes: int) -> tuple[int, int] | None:
            found = decode(gf2.bit_string(outcomes, len(rows)))
            return found and (class_of(found.correction), gf2.from_bit_string(found.logical))

        self._entry = entry

    def internal(self, circuit: str) -> list[Single]:
        return [(symptom, 1) for symptom in self._symptoms.of_single_faults(circuit)]

    def row_faults(self, letters: str) -> list[Single]:
        problem, rows = self._problem, self._rows
        inputs = self.internal(mpp_circuit(problem, rows, Noise(0, 0, _RATE, letters)))
        faults = self.internal(mpp_circuit(problem, rows, Noise(_RATE, _RATE, 0, letters)))
        # Under CSS weight, a flip of the other type's row belongs to the other problem.
        foreign = gf2.pack(bool({"X": r.x, "Z": r.z}.get(letters)) for r in rows)
        return [(symptom, 0) for symptom, _ in inputs] + [
            f for f in faults if not f[0].outcomes & foreign
        ]

    def holds(self, sets: FaultSets, largest: int, smallest: int = 0) -> bool:
        t, values = (self._problem.distance - 1) // 2, len(self._patterns)
        if not smallest:
            self._corrected.clear()
        for size in range(smallest, largest + 1):
            most = _MOST_SETS if self._listed or size > t else _SAMPLED_WITH_NO_TABLE
            whole = sets.count(size) * values <= most or size < 2
            sampled = (_SAMPLED if most == _MOST_SETS else _SAMPLED_WITH_NO_TABLE) // values
            self.exhaustive &= whole
            for total in sets.every(size) if whole else sets.sample(size, sampled):
                self.count += values
                if not (self._is_corrected(total) if size <= t else self._is_detected(total)):
                    return False
        return True

    def _is_corrected(self, total: Total) -> bool:
        outcomes, error, internal = total
        if self._problem.distance % 2 == 0:
            self._corrected.setdefault(outcomes, set()).add((error, internal))
        return all(self._is_served(total, value) for value in range(len(self._patterns)))

    def _is_served(self, total: Total, value: int) -> bool:
        outcomes, error, internal = total
        entry = self._entry(outcomes ^ self._patterns[value])
        if entry is None or entry[1] != value:
            return False
        return not self._problem.correction or self._light.within(error ^ entry[0], internal)

    def _is_detected(self, total: Total) -> bool:
        """One fault more may look like fewer only with their value, and near their error."""
        outcomes, error, internal = total
        if any(outcomes ^ pattern in self._corrected for pattern in self._patterns[1:]):
            return False
        alike = self._corrected.get(outcomes, ()) if self._problem.correction else ()
        if alike and self._problem.strict:
            return self._is_served(total, 0)
        return all(self._light.within(error ^ other, internal + own) for other, own in alike)


def on_trees(verdict: TreeVerdict, kinds: list[str]) -> Opinion:
    """Down every branch. A case is a class, its number of faults, and how many were internal."""
    problem, procedure, table = verdict.problem, Procedure(verdict), verdict.decoder()
    t, light = (problem.distance - 1) // 2, LightErrors(problem, kinds)
    noise = Noise(_RATE, _RATE, _RATE, noise_letters(problem))
    class_of, counts = cache(Symptoms(problem, ()).of_error), [0, 0]

    @cache
    def steps(row: Pauli) -> tuple[int, list[tuple[int, int, int]]]:
        """Its mask, then the faults, flip and error of what can happen in it at once."""
        known = [(symptom, 1) for symptom in row_faults(problem, row, noise, gates=False)]
        by_gates = {(symptom, 1) for symptom in row_faults(problem, row, noise, gates=True)}
        sets, sizes = FaultSets(list(by_gates.difference(known))), range(1, cat_faults(problem) + 1)
        further = {(size, flip, error) for size in sizes for flip, error, _ in sets.every(size)}
        counts[1] += len(further)
        return syndrome_mask(problem, row), [(1, s.outcomes, s.error) for s, _ in known] + list(
            further
        )

    cases = {(0, 0, 0)}
    inputs = [symptom.error for symptom in input_faults(problem, noise)]
    for count in range(t):
        cases |= {
            (error ^ one, count + 1, 0)
            for error, used, _ in cases
            if used == count
            for one in inputs
        }
    pending = [("", cases)]
    while pending:
        history, cases = pending.pop()
        if (row := procedure.next_row(history)) is None:
            counts[0] += len(cases)
            entry = table.get(history)
            if not entry or not all(
                light.within(e ^ class_of(entry.correction), b) for e, _, b in cases
            ):
                return Opinion(False, counts[0])
            continue
        mask, possible = steps(row)
        newest = reached = {(gf2.parity(case[0] & mask), *case) for case in cases}
        while newest := {
            (outcome ^ flip, error ^ added, used + size, internal + size)
            for outcome, error, used, internal in newest
            if used < t
            for size, flip, added in possible
            if used + size <= t
        }:
            reached = reached | newest
        sides = [
            (history + str(bit), {case[1:] for case in reached if case[0] == bit}) for bit in (0, 1)
        ]
        pending += [side for side in sides if side[1]]
    return Opinion(True, counts[0], True, counts[1])
