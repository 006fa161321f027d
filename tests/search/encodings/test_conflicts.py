"""The listed conflicts alone, with no help from the checker, decide one-fault sequences."""

import random
from itertools import chain

import pytest
from helpers import KINDS, random_problem, random_rows, sized, violates

from synth import Problem, check, load_code
from synth.check.sequences.sector_checker import SectorChecker
from synth.model.sector import split
from synth.search.encodings import one_fault
from synth.search.encodings.cnf import SatSolver
from synth.search.encodings.conflicts import ConflictModel
from synth.search.encodings.formula import Formula


def formula(problem, length, seed=0):
    model = ConflictModel(split(problem)[0])
    built = Formula(model, length, SatSolver(seed))
    correction = one_fault.correction_conflicts(model, length) if problem.correction else ()
    for conflict in chain(correction, one_fault.logical_conflicts(model, length)):
        built.forbid(conflict)
    return built


def models(built, count):
    while count and (answer := built.backend.solve()[0]) is not False:
        if answer:
            rows = built.rows(built.backend.value)
            yield [built.model.row(row) for row in rows]
            bits = chain(*built.coefficients)
            built.backend.clause([-v if built.backend.value(v) else v for v in bits])
            count -= 1


def exactness_cases():
    five, steane = load_code("five-qubit"), load_code("steane")
    yield Problem(five), 6
    yield Problem(steane, errors="x"), 5
    yield Problem(steane, errors="x", measure=["ZZZZZZZ"], correction=False), 5
    yield Problem(load_code("repetition:3"), errors="x", measure=["ZII"], correction=False), 3
    yield Problem(five, measure=["YYYYY"]), 8


def every_model_passes():
    return all(
        check(problem, rows)
        for problem, length in exactness_cases()
        for shorter in (0, 1)
        for rows in models(
            formula(problem, length - shorter), 60 if shorter == 0 or length < 8 else 0
        )
    )


def test_every_model_of_the_encoding_is_fault_tolerant():
    assert every_model_passes()


@pytest.mark.parametrize("dropped", one_fault.KINDS, ids=lambda kind: kind.__name__)
def test_dropping_a_kind_of_fault_is_noticed(dropped, monkeypatch):
    monkeypatch.setattr(one_fault, "KINDS", [kind for kind in one_fault.KINDS if kind != dropped])
    assert not every_model_passes()


@pytest.mark.parametrize(
    "kind", ["one type", "all Paulis", "measure Z", "measure any", "detection"]
)
@sized("count", 4, 20)
def test_listed_conflicts_match_the_checker(kind, count):
    rng = random.Random(kind)
    for _ in range(count):
        problem, length = random_problem(rng, kind)
        rows = random_rows(rng, problem, length)
        model = ConflictModel(split(problem)[0])
        coefficients = [model.coefficients(row) for row in rows]
        correction = one_fault.correction_conflicts(model, length) if problem.correction else ()
        conflicts = chain(correction, one_fault.logical_conflicts(model, length))
        assert any(violates(c, coefficients) for c in conflicts) != bool(check(problem, rows))


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "css weight"])
@sized("count", 30, 80)
def test_a_learned_conflict_excludes_its_sequence_and_no_good_one(kind, count):
    rng = random.Random(kind)
    problem, length = random_problem(rng, kind)
    [sector] = split(problem)
    model, judge = ConflictModel(sector), SectorChecker(sector)
    good, learned = [], []
    for _ in range(count):
        rows = random_rows(rng, problem, length)
        coefficients = [model.coefficients(row) for row in rows]
        conflicts = [model.conflict(f, coefficients) for f in judge.counterexamples(rows, 30)]
        assert all(violates(conflict, coefficients) for conflict in conflicts)
        learned += conflicts
        good += [coefficients] * (not conflicts)
    assert learned and good
    assert not any(violates(conflict, rows) for conflict in learned for rows in good)
