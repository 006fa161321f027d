"""The compiled row search against slow, obvious twins."""

import random

import numpy as np
import pytest
from helpers import random_problem, random_rows, sized, violates
from twin import Twin, vector

from synth import Problem, check, load_code
from synth.algebra import gf2
from synth.check.sequences.sector_checker import SectorChecker
from synth.kernels import jit
from synth.model.sector import split
from synth.search.referee import Referee
from synth.search.sequences.rows import anneal_kernel
from synth.search.sequences.rows.choice_kernel import walsh_hadamard
from synth.search.sequences.rows.layout import (
    make_candidates,
    make_sources,
    make_workspace,
    rows_of,
    with_groups,
    with_learned,
)


def workspace_for(problem, rows):
    referee, rng = Referee(split(problem)[0]), random.Random(0)
    sources = make_sources(referee.model)
    coefficients = [referee.model.coefficients(row) for row in rows]
    candidates = make_candidates(referee.limits, rng)
    return referee, sources, make_workspace(referee.model, sources, candidates, coefficients, rng)


def open_conflicts(space, first=0):
    found = space.conflicts
    for c in range(first, found.used[0]):
        equations = range(found.ends[c], found.ends[c + 1])
        yield [(0, 1, jit.from_words(found.syndromes[e]), found.bits[e]) for e in equations]


@pytest.mark.parametrize("bits", [0, 1, 2, 3, 6])
def test_walsh_hadamard(bits):
    values = np.random.default_rng(bits).integers(-5, 5, 1 << bits).astype(np.float32)
    expected = [
        sum(v * (-1) ** gf2.parity(a & s) for s, v in enumerate(values)) for a in range(1 << bits)
    ]
    walsh_hadamard(values, 1 << bits)
    assert values.tolist() == expected


@pytest.mark.parametrize(
    "kind",
    [
        "one type",
        "all Paulis",
        "measure Z",
        "measure any",
        "detection",
        "even",
        "two faults measure",
    ],
)
@sized("count", 4, 8)
def test_open_conflicts_predict_the_checker_for_every_candidate(kind, count):
    rng, seen = random.Random(kind), set()
    for _ in range(count):
        problem, length = random_problem(rng, kind)
        rows = random_rows(rng, problem, length)
        referee, sources, space = workspace_for(problem, rows)
        gap, judge = rng.randrange(length), SectorChecker(referee.sector)
        anneal_kernel.failures_without(sources, space, gap, False)
        conflicts = list(open_conflicts(space))
        for candidate in rng.choices(range(1 << referee.model.rank), k=10):
            rows[gap] = referee.model.row(candidate)
            clashing_pair = any(len(f.cases) == 2 for f in judge.counterexamples(rows, 10**6))
            predicted = any(violates(conflict, [candidate]) for conflict in conflicts)
            assert predicted == clashing_pair, (problem, rows)
            seen.add(predicted)
    assert seen == {True, False}


def strings_with_no_correction(problem, letters, rows):
    twin = Twin(problem, letters)
    table = twin.table(twin.faults([vector(row) for row in rows]))
    return sum(not twin.correctable(cases, ()) for cases in table.values())


@pytest.mark.parametrize(
    ("code", "flags", "length"),
    [
        ("17-1-5", {"errors": "x"}, 12),
        ("repetition:7", {"errors": "x"}, 10),
        ("surface:5", {"errors": "z", "measure": ["X0*X5*X10*X15*X20"]}, 11),
        ("cyclic:ZIXXIZIIIIIII", {}, 10),
    ],
)
def test_groups_count_the_outcome_strings_that_have_no_correction(code, flags, length):
    problem, rng, counts = Problem(load_code(code), **flags), random.Random(code), set()
    for gap in (0, rng.randrange(1, length - 1), length - 1):
        rows = random_rows(rng, problem, length)
        referee, sources, space = workspace_for(problem, rows)
        space = with_groups(space, referee.model, sources)
        anneal_kernel.failures_without(sources, space, gap, False)
        pairs = space.conflicts.used[0]
        anneal_kernel.failures_without(sources, space, gap, True)
        conflicts = list(open_conflicts(space, pairs))
        for candidate in (0, *rng.choices(range(1 << referee.model.rank), k=2)):
            rows[gap] = referee.model.row(candidate)
            count = sum(violates(conflict, [candidate]) for conflict in conflicts)
            assert count == strings_with_no_correction(problem, referee.sector.letters, rows)
            counts.add(count)
    assert len(counts) > 3


def test_scores_are_the_failures_of_each_candidate():
    problem = Problem(load_code("steane"))
    referee, sources, space = workspace_for(problem, random_rows(random.Random(3), problem, 6))
    settings = anneal_kernel.Settings(8, 0.5, 0.0, 0.0, 0.0, False, 1.0, 0, 0, 0.0)
    anneal_kernel.run(sources, space, with_learned(referee.model, None, [], 0), settings, 1)
    conflicts = list(open_conflicts(space))
    expected = [sum(violates(conflict, [row]) for conflict in conflicts) for row in range(64)]
    assert max(expected) > 0 and space.candidates.scores[:64].tolist() == expected


def test_a_group_wider_than_a_word():
    problem = Problem(load_code("surface:9"), distance=3)
    referee, sources, space = workspace_for(problem, random_rows(random.Random(0), problem, 13))
    assert referee.model.rank > 64
    settings = anneal_kernel.Settings(10, 0.5, 0.0, 0.0, 0.0, False, 1.0, 0, 0, 0.0)
    learned = with_learned(referee.model, None, [], 0)
    assert any(anneal_kernel.run(sources, space, learned, settings, 100) for _ in range(100))
    assert check(problem, [referee.model.row(row) for row in rows_of(space)])
