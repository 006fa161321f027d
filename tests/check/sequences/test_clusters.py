"""The compiled filters, against the twin, each other, and plain Python."""

import math
import random
from itertools import combinations

import numpy as np
import pytest
import twin
from helpers import random_problem, random_rows, sized, thorough_case

from synth import Code, InputError, Pauli, Problem, check, load_code, solve
from synth.algebra import gf2
from synth.check import error_weights
from synth.check.sequences import clusters, sieve, size
from synth.check.sequences.sector_checker import SectorChecker
from synth.kernels import sums
from synth.model.sector import split


def by_clusters(problem):
    return SectorChecker(split(problem)[0], compile_from=0, clusters_from=0)


def near_misses(rng, problem, count):
    """A sequence that passes, and then such ones with one row dropped or changed."""
    judge, good = by_clusters(problem), []
    while judge.counterexamples(good):
        good += random_rows(rng, problem, 1)
    yield good, True
    for _ in range(count):
        at = rng.randrange(len(good))
        rows = good[:at] + random_rows(rng, problem, rng.random() < 0.5) + good[at + 1 :]
        passes = not judge.counterexamples(rows)
        yield rows, passes
        good = rows if passes else good


def by_sieve(problem, compile_from=20_000):
    return SectorChecker(split(problem)[0], compile_from, clusters_from=math.inf)


@pytest.fixture
def cramped(monkeypatch):
    """Classes across three words, parts of a few sets, and slices of a few steps."""
    narrow = error_weights._signatures

    def wide(sector):
        return [each | each << 59 | each << 123 for each in narrow(sector)]

    monkeypatch.setattr(error_weights, "_signatures", wide)
    monkeypatch.setattr(sieve, "_SETS_PER_PART", 4)
    monkeypatch.setattr(clusters, "_STEPS_IN_A_SLICE", 300)


PROBLEMS = dict.fromkeys(["two faults", "even", "strict", "even measure", "concatenation"], 13)
PROBLEMS |= {"two faults measure": 3, "blocks": 3}


@pytest.mark.parametrize(
    ("kind", "problems"),
    [
        *((kind, math.ceil(count / 7)) for kind, count in PROBLEMS.items()),
        *(thorough_case(kind, count) for kind, count in PROBLEMS.items()),
    ],
)
def test_both_filters_agree_with_the_twin(kind, problems, cramped):
    rng, seen = random.Random(kind), set()
    for _ in range(problems):
        problem, _ = random_problem(rng, kind)
        other = by_sieve(problem, 0)
        assert other.weights.bits > 123
        for rows, passes in near_misses(rng, problem, 30):
            assert passes == twin.fault_tolerant(problem, rows), (problem, rows)
            assert passes == (not other.counterexamples(rows)), (problem, rows)
            seen.add(passes)
    assert seen == {True, False}


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("repetition:5", {"concatenation": True}),
        ("repetition:6", {"concatenation": True, "strict": True}),
        ("repetition:6", {"strict": True}),
        ("17-1-5", {"concatenation": True}),
        ("17-1-5", {"measure": ["Z" * 17]}),
        ("17-1-5", {"measure": ["Z" * 17], "correction": False}),
    ],
)
def test_threads_agree_with_plain_python(name, settings, monkeypatch):
    monkeypatch.setattr(sieve, "_SETS_PER_PART", 500)
    monkeypatch.setattr(sieve, "_WORTH_THREADS", 0)
    monkeypatch.setattr(clusters, "_WORTH_THREADS", 0)
    problem = Problem(load_code(name), errors="x", **settings)
    plain, seen = SectorChecker(split(problem)[0], math.inf), set()
    for rows, passes in near_misses(random.Random(name), problem, 8 if "17" in name else 25):
        assert passes == (not plain.counterexamples(rows)), rows
        seen.add(passes)
    assert seen == {True, False}


@pytest.mark.parametrize(
    ("name", "errors"),
    [
        *((f"repetition:{n}", "x") for n in (6, 7)),
        *((name, "x") for name in ("surface:5", "17-1-5", "bacon-shor:5")),
        ("carbon", "all"),
        *(thorough_case(name, "all") for name in ("surface:4", "17-1-5")),
    ],
)
def test_agrees_with_the_sieve(name, errors):
    problem, seen = Problem(load_code(name), errors=errors), set()
    judge = by_sieve(problem)
    for rows, passes in near_misses(random.Random(name), problem, 20):
        assert passes == (not judge.counterexamples(rows)), rows
        seen.add(passes)
    assert seen == {True, False}


@sized("count", 40, 80)
def test_it_finds_the_outcomes_that_fail_although_all_pairs_agree(count):
    problem, found = Problem(load_code("repetition:7"), errors="x"), 0
    for rows, passes in near_misses(random.Random(1), problem, count):
        failures = [] if passes else by_clusters(problem).counterexamples(rows, 50)
        if failures and all(len(failure.cases) > 2 for failure in failures):
            every = by_sieve(problem).counterexamples(rows, 50)
            assert {each.outcomes for each in every} == {each.outcomes for each in failures}
            found += 1
    assert found > 1


@pytest.mark.parametrize("weakness", ["none", "colliding hashes", "no room"])
@pytest.mark.thorough
def test_wide_classes_and_wide_outcomes(weakness, monkeypatch):
    """70 idle qubits, each with a check of its own, push the code's bits past the first word."""
    if weakness == "colliding hashes":
        monkeypatch.setattr(sums, "bit_hashes", lambda count: np.arange(count) % 5)
    elif weakness == "no room":
        monkeypatch.setattr(clusters, "_LARGEST_GROUP", 1)
        monkeypatch.setattr(clusters, "_FIRST_SUSPECTS", 1)
        monkeypatch.setattr(clusters, "_WORTH_THREADS", 0)
    small, idle = Problem(load_code("repetition:5"), errors="x"), 70

    def widened(rows):
        return [Pauli(idle + 5, 0, row.z << idle) for row in rows]

    own = [Pauli(idle + 5, 0, 1 << qubit) for qubit in range(idle)]
    wide = Problem(Code(own + widened(small.code.stabilizers)), errors="x", distance=5)
    judge, plain = by_clusters(wide), SectorChecker(split(wide)[0], compile_from=10**9)
    assert judge.weights.bits > 64
    seen = set()
    for rows, _ in near_misses(random.Random(weakness), small, 8):
        padded = own * 3 + widened(rows)
        seen.add(passes := not plain.counterexamples(padded))
        assert passes == (not judge.counterexamples(padded))
    assert seen == {True, False}


@pytest.mark.parametrize("seed", range(10))
def test_the_walk_reaches_each_set_with_a_sum_once(seed):
    rng = random.Random(seed)
    vectors = [rng.randrange(1, 64) * (1 | 1 << 70) for _ in range(14)]
    terms = sums.make_terms(vectors)

    def total(members):
        return gf2.combine(vectors, sum(1 << index for index in members))

    found = list(sums.sets_summing_to(sums.with_pairs(terms) if seed % 2 else terms, vectors[0], 4))
    sets = [each for count in range(1, 5) for each in combinations(range(14), count)]
    meant = {
        s for s in sets if total(s) == vectors[0] and not gf2.Span(vectors[i] for i in s).relations
    }
    assert len(set(found)) == len(found) and meant <= set(found)
    assert all(total(each) == vectors[0] for each in found)


def test_repeated_rounds_on_a_code_too_wide_for_a_word():
    problem = Problem(load_code("72-12-6"), distance=5)
    assert check(problem, problem.code.stabilizers * 3)
    assert not check(problem, problem.code.stabilizers)


def test_too_many_steps_are_refused(monkeypatch):
    monkeypatch.setattr(size, "_CLUSTER_STEPS", 10)
    problem = Problem(load_code("repetition:5"), errors="x")
    with pytest.raises(InputError, match=r"too large.*--distance 4"):
        by_clusters(problem).counterexamples(problem.code.stabilizers * 5)


@pytest.mark.parametrize(
    ("name", "settings"), [("repetition:19", {"errors": "x"}), ("gross", {"distance": 7})]
)
def test_what_cannot_fit_is_refused_before_the_search(name, settings, monkeypatch):
    monkeypatch.setattr("synth.search.minimizer.Coordinator", None)
    with pytest.raises(InputError, match=r"too large.*--distance"):
        solve(Problem(load_code(name), **settings))


def test_rounds_that_take_too_many_steps_are_refused_before_the_search(monkeypatch):
    monkeypatch.setattr("synth.search.minimizer.Coordinator", None)
    monkeypatch.setattr(size, "_CLUSTER_STEPS", 1e5)
    with pytest.raises(InputError, match="steps"):
        solve(Problem(load_code("72-12-6")))
