"""Bounds that carry over from an easier problem."""

import json
import random
from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest
from helpers import random_css_code, random_logical, random_rows, solve_here, thorough

from synth import (
    InputError,
    Pauli,
    Problem,
    RejectedError,
    Result,
    audit,
    check,
    construct,
    load_code,
    prove,
    save_result,
    verify,
)
from synth.model.result import with_bound
from synth.model.seals import sealed
from synth.model.sector import split
from synth.search.bounds.arguments import best_arguments
from synth.search.bounds.easier import FIXED_VALUES, carried, easier_sector
from synth.search.referee import Referee
from synth.search.sector_state import SectorState
from synth.search.sequences.easier_cuts import EasierCuts

pytestmark = pytest.mark.usefixtures("no_workers")

RULES = [
    {"errors": "x"},
    {"errors": "z"},
    {"distance": 2},
    {"distance": 2, "strict": True},
    {"distance": 3},
    {"strict": False},
    {"concatenation": False},
    {"correction": False},
    {"rows": "any"},
    {"max_weight": None},
    {FIXED_VALUES: True},
    {FIXED_VALUES: True, "errors": "x"},
    {FIXED_VALUES: True, "errors": "z", "distance": 2},
]


def random_problem(rng):
    """Every combination of flags, on a small CSS code."""
    while True:
        code = load_code(rng.choice(["steane", "surface:3", "surface:2", "carbon", "bacon-shor:3"]))
        if rng.random() < 0.3:
            code = random_css_code(rng, 7, 4, 1)
        settings = {
            "errors": rng.choice(["all", "all", "x"]),
            "weight": rng.choice(["pauli", "pauli", "css"]),
            "distance": rng.randint(2, 4),
            "measure": [random_logical(rng, code, rng.choice(["Z", "XYZ"]))] * rng.randint(0, 1),
            "strict": rng.random() < 0.3,
            "concatenation": rng.random() < 0.2,
        }
        try:
            return Problem(code, **settings)
        except InputError:
            continue


def barely_passing(rng, problem):
    """Random rows that pass, and from which no row can be dropped."""
    rows = random_rows(rng, problem, 8)
    while not check(problem, rows):
        rows += random_rows(rng, problem, 4)
    for place in reversed(range(len(rows))):
        if check(problem, shorter := rows[:place] + rows[place + 1 :]):
            rows = shorter
    return rows


@pytest.mark.parametrize("count", [12, *thorough(100)])
def test_each_rule_turns_a_sequence_into_one_for_the_easier_problem(count):
    rng, used = random.Random(0), set()
    for _ in range(count):
        problem = random_problem(rng)
        rows = barely_passing(rng, problem)
        for sector, (number, changes) in product(split(problem), enumerate(RULES)):
            try:
                easier = easier_sector(sector, changes)
            except RejectedError:
                continue
            parts = {"X": lambda row: Pauli(row.n, z=row.z), "Z": lambda row: Pauli(row.n, x=row.x)}
            own = [parts.get(easier.letters, lambda row: row)(r) for r in rows if sector.owns(r)]
            assert check(easier.problem, own), (problem, changes)
            used.add(number)
    assert len(used) >= len(RULES) - 2 * (count < 100)


def least_length(problem, plain=True):
    [state] = solve_here(problem, "sat" if plain else "auto", plain=plain)
    assert state.settled
    return state.best.length


def test_no_easier_problem_needs_more_rows_by_exhaustive_search():
    steane, limited = load_code("steane"), {"errors": "x", "rows": "generators"}
    for problem in (
        Problem(load_code("surface:2"), measure=["ZZII"], distance=2, concatenation=True),
        Problem(steane, measure=["ZZZIIII"], errors="x"),
        Problem(load_code("surface:3"), **limited),
        Problem(load_code("repetition:4"), errors="x", strict=True, max_weight=2),
    ):
        [sector], least = split(problem), least_length(problem)
        for changes in RULES:
            try:
                easier = easier_sector(sector, changes)
            except RejectedError:
                continue
            assert least_length(easier.problem) <= least, changes


def test_correction_alone_is_no_bound_for_a_measurement_on_the_same_code():
    """A row that holds the operator also tells errors apart."""
    code = load_code("15-7-3")
    measuring = Problem(code, errors="x", measure=["ZZIZIIIZIIIIIIZ"])
    assert least_length(measuring, plain=False) == 6
    assert best_arguments(Problem(code, errors="x"))[0].bound == 7


@pytest.mark.parametrize(
    "changes",
    [
        {"distance": 5},
        {"distance": "2"},
        {"rows": "generators"},
        {"max_weight": 4},
        {"concatenation": True},
        {"strict": True},
        {"errors": "all"},
        {"weight": "css"},
        {"budget": "block"},
        {"code": None},
        {FIXED_VALUES: True},
    ],
)
def test_a_change_that_may_make_the_problem_harder_is_rejected(changes):
    [sector] = split(Problem(load_code("carbon")))
    with pytest.raises(RejectedError):
        easier_sector(sector, changes)


def test_the_engine_carries_a_cut_and_verify_repeats_it(synth):
    problem = Problem(load_code("17-1-5"))
    [sector] = split(problem)
    engine, state = EasierCuts(Referee(sector)), SectorState(asked_length=9)
    while not state.refuted:
        assert engine.share(state)
        for finding in engine.advance(state):
            state.learn(finding)
    assert state.evidence.reason.startswith("even against X errors alone, ")
    unknown = Result(problem=problem, rows=(), status="unknown", lower_bound=0, asked_length=9)
    refuted = sealed(with_bound(unknown, [state.evidence]))
    save_result(refuted, "result.json")
    assert json.loads(Path("result.json").read_text())["format"] == 3
    assert "second search" in synth("verify result.json").out
    assert not prove(refuted, "proof").warnings and verify("proof")
    for forged in (
        replace(state.evidence, bound=12),
        carried(state.evidence, sector, {"distance": 4}),
    ):
        assert verify(sealed(with_bound(unknown, [forged]))).verified is False


def test_the_audit_evaluates_a_carried_argument_again():
    result = construct("hamming", Problem(load_code("15-7-3")))
    [sector], changes = split(result.problem), {"errors": "x"}
    [argument] = best_arguments(easier_sector(sector, changes).problem)
    true, false = (carried(replace(argument, bound=b), sector, changes) for b in (7, 8))
    assert verify(with_bound(result, [true])).result.evidence == (true,)
    assert "does not give the stated bound" in audit(sealed(with_bound(result, [false]))).faults[0]
    assert audit(with_bound(result, [replace(true, data={"kind": "counting"})])).faults
