"""Stim as a second judge. Every outcome and every error class here comes from Stim.

A pass is confirmed by decoding each set of up to t faults with the exported table. A failure is
confirmed by injecting the counterexample, and searching for a correction that serves it.
"""

import random
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain, combinations, product
from math import comb
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.tree import TreeVerdict
from synth.check.verdict import Verdict
from synth.circuits.stim_text import Injection, Noise, mpp_circuit
from synth.circuits.symptoms import Symptom, Symptoms
from synth.errors import InputError
from synth.model.counterexample import Case, Counterexample

_MOST_SETS = 1_000_000  # of one size; past this they are sampled


class Opinion(NamedTuple):
    agrees: bool
    fault_sets: int
    exhaustive: bool = True


def second_opinion(verdict: Verdict | TreeVerdict) -> Opinion:
    """Have Stim judge a verdict again, as `check --stim` does.

    The answer says whether it `agrees`, on how many `fault_sets`, and if those were `exhaustive`.

    >>> from synth import Problem, check, load_code
    >>> second_opinion(check(Problem(load_code("repetition:3"), errors="x"), ["ZZI", "IZZ"])).agrees
    True
    """
    if not isinstance(verdict, Verdict) or verdict.circuit or verdict.problem.budget != "total":
        raise InputError(
            "--stim is for fixed sequences, under the total budget and the plain model"
        )
    problem = verdict.problem
    kinds = ["X" if letter == "Z" else "Z" for letter in problem.row_letters] or ["XYZ"]
    if failure := verdict.counterexample:
        # Under CSS weight the dots stand at the other sector's rows.
        own = [row for row, bit in zip(verdict.rows, failure.outcomes, strict=True) if bit != "."]
        errors = [case.error for case in failure.cases]
        fitting = [k for k in kinds if not any({"X": p.x, "Z": p.z}.get(k) for p in own)]
        fitting = [k for k in fitting if not any({"X": e.z, "Z": e.x}.get(k) for e in errors)]
        return Opinion(any(_Judge(verdict, k).confirms(failure) for k in fitting), len(errors))
    opinions = [_Judge(verdict, letters).decodes() for letters in kinds]
    agreements, counts, complete = zip(*opinions, strict=True)
    return Opinion(all(agreements), sum(counts), all(complete))


class _Judge:
    def __init__(self, verdict: Verdict, letters: str) -> None:
        self._verdict, self._problem, self._rows = verdict, verdict.problem, verdict.rows
        self._symptoms = Symptoms(self._problem, self._rows)
        self._noise = Noise(letters=letters)
        self._inputs = self._single_faults(input=0.01)
        self._balls = [{0}]
        self._patterns = [self._run(Injection({-1: flip})).outcomes for flip in self._value_flips()]

    def _single_faults(self, **rates: float) -> list[Symptom]:
        noise = Noise(letters=self._noise.letters, **rates)
        symptoms = self._symptoms.of_single_faults(mpp_circuit(self._problem, self._rows, noise))
        # Under CSS weight, a flip of the other type's row belongs to the other problem.
        foreign = gf2.pack(bool({"X": r.x, "Z": r.z}.get(noise.letters)) for r in self._rows)
        return [symptom for symptom in symptoms if not symptom.outcomes & foreign]

    def _run(self, injection: Injection) -> Symptom:
        return self._symptoms.of_run(mpp_circuit(self._problem, self._rows, self._noise, injection))

    def _value_flips(self) -> list[Pauli]:
        """For each measured operator, a logical operator that changes its value alone."""
        problem = self._problem
        basis = [p for pair in problem.code.logicals for p in pair] * bool(problem.measure)
        effects = gf2.Span(gf2.pack(map(p.anticommutes, problem.measure)) for p in basis)
        mixes = (effects.divide(1 << index)[1] for index in range(len(problem.measure)))
        vectors = [operator.vector for operator in basis]
        return [Pauli.from_vector(problem.code.n, gf2.combine(vectors, mix)) for mix in mixes]

    def _ball(self, radius: int) -> set[int]:
        while len(self._balls) <= radius:
            last = self._balls[-1]
            self._balls.append(last | {error ^ one.error for error in last for one in self._inputs})
        return self._balls[radius]

    def decodes(self) -> Opinion:
        table, width = self._verdict.decoder(), len(self._rows)
        faults = [(symptom, 0) for symptom in self._inputs]
        faults += [(symptom, 1) for symptom in self._single_faults(row=0.01, idle=0.01)]
        class_of, count, exhaustive = cache(self._symptoms.of_error), 0, True
        measured = len(self._patterns)
        values = [
            (gf2.bit_string(v, measured), gf2.combine(self._patterns, v))
            for v in range(1 << measured)
        ]
        for size in range((self._problem.distance - 1) // 2 + 1):
            sets: Iterable[Sequence[tuple[Symptom, int]]] = combinations(faults, size)
            if comb(len(faults), size) * len(values) > _MOST_SETS:
                generator, exhaustive = random.Random(0), False
                sets = (
                    generator.sample(faults, size) for _ in range(_MOST_SETS // len(values) // 4)
                )
            for chosen, (value, pattern) in product(sets, values):
                outcomes, error, internal = pattern, 0, 0
                for symptom, is_internal in chosen:
                    outcomes ^= symptom.outcomes
                    error, internal = error ^ symptom.error, internal + is_internal
                count += 1
                entry = table.get(gf2.bit_string(outcomes, width))
                if entry is None or entry.logical != value:
                    return Opinion(False, count)
                if self._problem.correction and error ^ class_of(
                    entry.correction
                ) not in self._ball(internal):
                    return Opinion(False, count)
        return Opinion(True, count, exhaustive)

    def _inject(self, case: Case) -> Symptom:
        errors: dict[int, Pauli] = {}
        flips: set[int] = set()
        for fault in case.faults:
            row = -1 if fault.row is None else fault.row
            earlier = errors.get(row, Pauli(fault.error.n))
            errors[row] = replace(earlier, x=earlier.x ^ fault.error.x, z=earlier.z ^ fault.error.z)
            flips ^= {row} if fault.kind.startswith("flip") else set()
        outcomes, error, _ = self._run(Injection(errors, frozenset(flips)))
        value = gf2.from_bit_string(case.logical.replace(".", "0"))
        return Symptom(outcomes ^ gf2.combine(self._patterns, value), error)

    def confirms(self, failure: Counterexample) -> bool:
        symptoms = [self._inject(case) for case in failure.cases]
        shown = failure.outcomes.replace(".", "0")
        if any(gf2.bit_string(symptom.outcomes, len(shown)) != shown for symptom in symptoms):
            return False
        if failure.reason == "logical":
            return len({case.logical for case in failure.cases}) > 1
        stabilizers = (1 << len(self._problem.code.independent_stabilizers)) - 1
        demands = sorted(
            (case.any_input, case.allowed_weight, symptom.error)
            for case, symptom in zip(failure.cases, symptoms, strict=True)
        )
        near = {r: {e & stabilizers for e in self._ball(r)} for loose, r, _ in demands if loose}
        _, radius, centre = demands[0]
        return not any(
            all(
                (candidate ^ error) & stabilizers in near[r]
                if loose
                else candidate ^ error in self._ball(r)
                for loose, r, error in chain(demands[1:], demands[:1])
            )
            for candidate in (centre ^ light for light in self._ball(radius))
        )
