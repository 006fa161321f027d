"""The correction likeliest to work under a given noise, among those that are fault tolerant."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.decoder import Decoding
from synth.check.safe_corrections import safe_correction_test
from synth.check.tree import TreeVerdict
from synth.check.verdict import Verdict
from synth.circuits.light_errors import LightErrors, error_kinds
from synth.circuits.symptoms import Symptom, Symptoms, input_faults, row_faults, syndrome_mask
from synth.circuits.writer import Noise
from synth.errors import InputError
from synth.model.problem import Problem
from synth.model.sector import tree_sector
from synth.simulation.decoding import IdealDecoder
from synth.simulation.procedures import Procedure, extended, text_of
from synth.simulation.shots import Words, parities

_MOST_CASES = 20_000_000
_MOST_BITS = 60
_CANDIDATES = 12
_HARMFUL_SHARE = 0.3  # about so many of the next cycle's faults add to an error that is left


class _Cases(NamedTuple):
    histories: Words
    errors: Words
    faults: Words  # the fewest that give the case
    odds: NDArray[np.float64]


def likeliest_table(
    verdict: Verdict | TreeVerdict, noise: Noise, gates: bool
) -> dict[str, Decoding]:
    """At an odd distance it also has the outcomes of one fault more, which a plain table lacks."""
    problem, procedure = verdict.problem, Procedure(verdict)
    if problem.measure:
        raise InputError("--likeliest is for error correction alone")
    if max(procedure.longest, Symptoms(problem, ()).class_bits) > _MOST_BITS:
        raise InputError(f"--likeliest takes up to {_MOST_BITS} rows, and n + k up to {_MOST_BITS}")
    if not noise.row:
        raise InputError("--likeliest needs a --noise above 0")
    allows, table, error_of = safe_correction_test(verdict), verdict.decoder(), _lifter(problem)
    # A cycle's input is also what the one before left.
    singles = _cases(problem, procedure, replace(noise, input=0), gates, 1)
    class_of = cache(Symptoms(problem, ()).of_error)
    left = sum(
        odds
        for history, error, _, odds in zip(*(column.tolist() for column in singles), strict=True)
        if (entry := table.get(text_of(history))) and error != class_of(entry.correction)
    )
    noise = replace(noise, input=min(noise.input + left / problem.code.n, 0.5))
    cases = _cases(problem, procedure, noise, gates, (problem.distance + 1) // 2)
    for history, candidates in _ranked(problem, cases):
        outcomes = text_of(history)
        if outcomes in table or problem.distance % 2:  # an even distance rejects the others
            errors = map(error_of, candidates)
            if chosen := next((error for error in errors if allows(outcomes, error)), None):
                table[outcomes] = Decoding(chosen, "")
    return dict(sorted(table.items()))


def _ranked(problem: Problem, cases: _Cases) -> Iterator[tuple[int, list[int]]]:
    """For each history, no correction and the likeliest errors, by the risk that each leaves.

    An error that is left takes a further fault to fail for each unit that it weighs less than t+1.
    A heavier one is lost, unless it is the lightest with its syndrome.
    """
    t, light = (problem.distance - 1) // 2, LightErrors(problem, error_kinds(problem))
    further = min(cases.odds[cases.faults == 1].sum() * _HARMFUL_SHARE, 0.5)
    risks = {e: further ** (t + 1 - w) for w in range(t, -1, -1) for e in light.around(w)}
    classes, of_class = np.array(sorted(risks)), np.array([risks[e] for e in sorted(risks)])
    order = np.lexsort((-cases.odds, cases.histories))
    errors, odds = cases.errors[order], cases.odds[order]
    histories, starts, counts = np.unique(
        cases.histories[order], return_index=True, return_counts=True
    )
    candidates = np.zeros((len(starts), _CANDIDATES + 1), np.int64)
    candidates[:, :-1] = errors[
        starts[:, None] + np.minimum(np.arange(_CANDIDATES), counts[:, None] - 1)
    ]
    totals, ideal = np.zeros(candidates.shape), IdealDecoder(problem)
    for column, corrections in enumerate(candidates.T):
        left = errors ^ np.repeat(corrections, counts)
        at = np.searchsorted(classes, left) % len(classes)
        heavy = np.where(ideal(left)[0] == left, math.sqrt(further), 1)
        risk = np.where(classes[at] == left, of_class[at], heavy)
        totals[:, column] = np.add.reduceat(odds * risk, starts)
    best_first = np.take_along_axis(candidates, np.argsort(totals, axis=1, kind="stable"), axis=1)
    return zip(histories.tolist(), best_first.tolist(), strict=True)


def _cases(problem: Problem, procedure: Procedure, noise: Noise, gates: bool, most: int) -> _Cases:
    """What up to so many faults can do."""
    one = np.ones(1, np.int64)
    cases = _struck(
        _Cases(one, one - 1, one - 1, np.ones(1)), input_faults(problem, noise), 0, most
    )
    faults_of = cache(lambda row: row_faults(problem, row, noise, gates))
    for level in range(procedure.longest):
        stopped, parts = np.ones(len(cases.odds), bool), []
        for row, places in procedure.at_level(level, cases.histories):
            stopped[places], own = False, _Cases(*(column[places] for column in cases))
            outcomes = parities(own.errors, syndrome_mask(problem, row))
            own = own._replace(histories=extended(own.histories, level, outcomes))
            parts.append(_struck(own, faults_of(row), level, most))
        cases = _merged([_Cases(*(column[stopped] for column in cases)), *parts])
    return cases


def _struck(cases: _Cases, chances: dict[Symptom, float], level: int, most: int) -> _Cases:
    accepted = [symptom for symptom in chances if not symptom.rejected]
    flips = np.array([symptom.outcomes << level for symptom in accepted], np.int64)
    errors = np.array([symptom.error for symptom in accepted], np.int64)
    odds, parts = np.array([chances[symptom] for symptom in accepted]), [cases]
    for count in range(1, most + 1):
        last = _Cases(*(column[parts[-1].faults < most] for column in parts[-1]))
        if len(last.odds) * len(accepted) > _MOST_CASES:
            raise InputError(
                f"the table is too large for --likeliest: the limit is {_MOST_CASES:,} cases of up "
                f"to {most} faults"
            )
        longer = _Cases(
            (last.histories[:, None] ^ flips).ravel(),
            (last.errors[:, None] ^ errors).ravel(),
            np.repeat(last.faults + 1, len(accepted)),
            np.outer(last.odds, odds / count).ravel(),  # each set comes in every order
        )
        parts.append(_merged([longer]))
    return _merged(parts)


def _merged(parts: list[_Cases]) -> _Cases:
    whole = _Cases(*map(np.concatenate, zip(*parts, strict=True)))
    order = np.lexsort((whole.faults, whole.errors, whole.histories))
    histories, errors, faults, odds = (column[order] for column in whole)
    starts = np.flatnonzero(
        (np.diff(histories, prepend=0) != 0) | (np.diff(errors, prepend=0) != 0)
    )
    total = np.add.reduceat(odds, starts) if len(starts) else odds
    return _Cases(histories[starts], errors[starts], faults[starts], total)


def _lifter(problem: Problem) -> Callable[[int], Pauli]:
    """From a class to an error in it, and to a lightest one up to weight t+1."""
    symptoms, atoms = Symptoms(problem, ()), tree_sector(problem).single_qubit_errors
    singles = {symptoms.of_error(atom): atom.vector for atom in atoms}
    span, light = gf2.Span(singles), {0: 0}
    for _ in range((problem.distance - 1) // 2):
        light = {a ^ b: u ^ v for a, u in light.items() for b, v in singles.items()} | light

    @cache
    def lifted(error: int) -> Pauli:
        near = (light[error ^ a] ^ v for a, v in [(0, 0), *singles.items()] if error ^ a in light)
        vector = next(near, gf2.combine(list(singles.values()), span.divide(error)[1]))
        return Pauli.from_vector(problem.code.n, vector)

    return lifted
