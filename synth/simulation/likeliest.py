"""The correction likeliest to work under a given noise, among those that are fault tolerant."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.safe_corrections import safe_correction_test
from synth.check.sequences.decoder import Decoding
from synth.circuits.light_errors import LightErrors, sector_letters
from synth.circuits.noise import Noise, noise_letters
from synth.circuits.stim_faults import StimFault, StimReader, input_faults, internal_faults
from synth.errors import InputError
from synth.model.problem import Problem
from synth.model.rows import syndrome_mask
from synth.model.sector import tree_sector
from synth.procedures.procedure import Procedure
from synth.simulation.decoding import IdealDecoder
from synth.simulation.graph import Graph, outcome_string, with_outcomes
from synth.simulation.shots import PerShot, find_sorted, parities

_MOST_CASES = 20_000_000
_MOST_BITS = 60
_CANDIDATES = 12
_HARMFUL_SHARE = 0.3  # About this share of the next cycle's faults adds to an error that is left.


class _Cases(NamedTuple):
    """Pairs of a history and an error's class, with the fewest faults, the odds and the node."""

    histories: PerShot
    errors: PerShot
    faults: PerShot
    odds: PerShot
    nodes: PerShot

    def select(self, which: PerShot | slice) -> "_Cases":
        return _Cases(*(column[which] for column in self))


def likeliest_table(procedure: Procedure, noise: Noise, gates: bool) -> dict[str, Decoding]:
    """Return the decoder table for this noise. At an odd distance it also covers t+1 faults."""
    procedure.require("likeliest")
    problem, verdict, graph = procedure.problem, procedure.verdict, Graph(*procedure.in_steps())
    reader = StimReader(problem)
    if max(graph.longest, reader.class_bits + len(problem.measure)) > _MOST_BITS:
        raise InputError(f"--likeliest takes up to {_MOST_BITS} rows, and n + k up to {_MOST_BITS}")
    if not (noise.model.nominal_rate if noise.model else noise.row):
        raise InputError("--likeliest needs a --noise above 0")
    is_safe, table = safe_correction_test(verdict), procedure.table()
    if not problem.measure:  # What one cycle leaves uncorrected is input to the next.
        left = _chance_of_leaving(problem, graph, table, replace(noise, input=0), gates)
        noise = replace(noise, input=min(noise.input + left / problem.code.n, 0.5))
    cases = _list_cases(problem, graph, noise, gates, (problem.distance + 1) // 2)
    error_in = _representatives(problem)

    def decoding(word: int) -> Decoding:
        value = word >> reader.class_bits
        error = word ^ reader.of_value(value) if problem.correction else 0
        return Decoding(error_in(error), gf2.bit_string(value, len(problem.measure)))

    for history, candidates in _rank_corrections(problem, cases):
        outcomes = outcome_string(history)
        known = table.get(outcomes)
        if known is None and problem.distance % 2 == 0:
            continue  # An even distance rejects it.
        for choice in map(decoding, candidates):
            keeps_value = known is None or choice.logical == known.logical
            if keeps_value and (not problem.correction or is_safe(outcomes, choice.correction)):
                table[outcomes] = choice
                break
    return dict(sorted(table.items()))


def _chance_of_leaving(
    problem: Problem, graph: Graph, table: dict[str, Decoding], noise: Noise, gates: bool
) -> float:
    """Return the chance that one fault leaves an error after the table's correction."""
    singles, left = _list_cases(problem, graph, noise, gates, 1), 0.0
    class_of = cache(StimReader(problem).class_of)
    for history, error, _, odds, _ in zip(*(column.tolist() for column in singles), strict=True):
        entry = table.get(outcome_string(history))
        if entry and error != class_of(entry.correction):
            left += odds
    return left


def _rank_corrections(problem: Problem, cases: _Cases) -> Iterator[tuple[int, list[int]]]:
    """For each history, sort its likeliest errors and the identity by the risk that each leaves.

    An error of weight w ≤ t that is left takes t+1-w further faults to fail. A heavier one is a
    failure, unless it is the lightest with its syndrome.
    """
    t, light = (problem.distance - 1) // 2, LightErrors(problem, sector_letters(problem))
    further = min(cases.odds[cases.faults == 1].sum() * _HARMFUL_SHARE, 0.5)
    risks = {e: further ** (t + 1 - w) for w in range(t, -1, -1) for e in light.up_to(w)}
    light_classes, light_risks = map(np.array, zip(*sorted(risks.items()), strict=True))
    cases = cases.select(np.lexsort((-cases.odds, cases.histories)))
    histories, starts, counts = np.unique(cases.histories, return_index=True, return_counts=True)
    likeliest = starts[:, None] + np.minimum(np.arange(_CANDIDATES), counts[:, None] - 1)
    candidates = np.column_stack((cases.errors[likeliest], np.zeros_like(starts)))
    totals, ideal = np.zeros(candidates.shape), IdealDecoder(problem)
    counted = -1 if problem.correction else -1 << StimReader(problem).class_bits
    for column, corrections in enumerate(candidates.T):
        left = (cases.errors ^ np.repeat(corrections, counts)) & counted
        places, is_light = find_sorted(light_classes, left)
        heavy_risk = np.where(ideal(left)[0] == left, math.sqrt(further), 1)
        risk = np.where(is_light, light_risks[places], heavy_risk)
        totals[:, column] = np.add.reduceat(cases.odds * risk, starts)
    best_first = np.take_along_axis(candidates, np.argsort(totals, axis=1, kind="stable"), axis=1)
    return zip(histories.tolist(), best_first.tolist(), strict=True)


def _list_cases(problem: Problem, graph: Graph, noise: Noise, gates: bool, most: int) -> _Cases:
    """List what up to `most` faults can do in one cycle."""
    values = np.array([*map(StimReader(problem).of_value, range(1 << len(problem.measure)))])
    ones = np.ones(len(values), np.int64)
    clean = _Cases(ones, values, ones - 1, ones / len(values), ones - 1)
    cases = _add_faults(clean, input_faults(problem, noise), 0, most)
    faults_of = cache(
        lambda at: internal_faults(problem, graph.gadgets[at].at_level(problem, gates), noise)
    )
    for length in range(graph.longest):
        goes_on = graph.goes_on(cases.nodes)
        parts = [cases.select(~goes_on)]
        for number, places in graph.by_gadget(cases.nodes, np.flatnonzero(goes_on)):
            own, [row] = cases.select(places), graph.gadgets[number].rows
            outcomes = parities(own.errors, syndrome_mask(problem, row))
            own = own._replace(histories=with_outcomes(own.histories, length, outcomes))
            own = _add_faults(own, faults_of(number), length, most)
            outcomes = (own.histories >> length) & 1
            parts.append(own._replace(nodes=graph.after(number, own.nodes, outcomes)))
        cases = _merge(parts)
    return cases


def _add_faults(cases: _Cases, chances: dict[StimFault, float], row: int, most: int) -> _Cases:
    accepted = [fault for fault in chances if not fault.checks]
    flips = np.array([fault.outcomes << row for fault in accepted], np.int64)
    errors = np.array([fault.error for fault in accepted], np.int64)
    odds, parts = np.array([chances[fault] for fault in accepted]), [cases]
    for count in range(1, most + 1):
        last = parts[-1].select(parts[-1].faults < most)
        if len(last.odds) * len(accepted) > _MOST_CASES:
            raise InputError(
                f"the table is too large for --likeliest: the limit is {_MOST_CASES:,} cases of up "
                f"to {most} faults"
            )
        longer = _Cases(
            (last.histories[:, None] ^ flips).ravel(),
            (last.errors[:, None] ^ errors).ravel(),
            np.repeat(last.faults + 1, len(accepted)),
            np.outer(last.odds, odds / count).ravel(),  # Each set comes in every order.
            np.repeat(last.nodes, len(accepted)),
        )
        parts.append(_merge([longer]))
    return _merge(parts)


def _merge(parts: list[_Cases]) -> _Cases:
    """Join the parts, and add up the odds of equal cases."""
    cases = _Cases(*map(np.concatenate, zip(*parts, strict=True)))
    cases = cases.select(np.lexsort((cases.faults, cases.errors, cases.histories)))
    starts = np.flatnonzero(np.diff(cases.histories, prepend=0) | np.diff(cases.errors, prepend=0))
    return cases.select(starts)._replace(odds=np.add.reduceat(cases.odds, starts))


def _representatives(problem: Problem) -> Callable[[int], Pauli]:
    """Return a map from a class to an error in it, which is a lightest one up to weight t+1."""
    class_of, sector = StimReader(problem).class_of, tree_sector(problem)
    singles = {0: 0} | {class_of(error): error.vector for error in sector.single_qubit_errors}
    span, light = gf2.Span(singles), LightErrors(problem, [noise_letters(problem)])

    @cache
    def error_in(error: int) -> Pauli:
        vector = 0
        for weight in range(sector.t, -1, -1):  # Take off one qubit's error at a time.
            lighter = light.up_to(weight)
            single = next((single for single in singles if error ^ single in lighter), None)
            if single is None:
                vector = gf2.combine(list(singles.values()), span.divide(error)[1])
                break
            error, vector = error ^ single, vector ^ singles[single]
        return Pauli.from_vector(problem.code.n, vector)

    return error_in
