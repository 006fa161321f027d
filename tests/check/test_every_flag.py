"""The checker against its twin under every combination of flags, from distance 1 up."""

import itertools
import random

import pytest
import twin
from helpers import random_logical, random_rows, thorough_case

from synth import Code, InputError, Problem, Result, audit, check, load_code
from synth.model.seals import sealed

REPETITION = load_code("repetition:3")
# Each code, with the errors against which it has some distance.
CODES = {
    "distance 1": (Code(["ZZI", "XXI"]), "all x z"),
    "4-1-2": (Code(["ZZII", "IIZZ", "XXXX"]), "all x z"),
    "not css": (Code(["XXZZ", "ZZXX"]), "all"),
    "subsystem": (load_code("bacon-shor:2"), "all x z"),
    "five-qubit": (load_code("five-qubit"), "all"),
    "repetition": (load_code("repetition:5"), "x"),
    "blocks": (REPETITION + REPETITION, "x"),
}
FLAGS = {
    "weight": ("pauli", "css"),
    "measure": (False, True),
    "correction": (True, False),
    "strict": (False, True),
    "concatenation": (False, True),
    "budget": ("total", "inputs", "block"),
}


def problems(rng, name, distance):
    """One for each combination of flags that `Problem` accepts."""
    code, error_types = CODES[name]
    for errors, *values in itertools.product(error_types.split(), *FLAGS.values()):
        flags = dict(zip(FLAGS, values, strict=True))
        letters = {"x": "Z", "z": "X"}.get(errors, rng.choice("XZ"))
        flags["measure"] = [random_logical(rng, code, letters)] if flags["measure"] else []
        try:
            yield Problem(code, errors=errors, distance=distance, **flags)
        except InputError:
            continue


def near_misses(rng, problem):
    """Rows that pass, and then each try at dropping one, which ends among sequences at the edge."""
    rows = []
    while not check(problem, rows):
        rows += random_rows(rng, problem, 2)
    for place in reversed(range(len(rows))):
        fewer = rows[:place] + rows[place + 1 :]
        if check(problem, fewer):
            rows = fewer
    yield rows
    for place in rng.sample(range(len(rows)), min(len(rows), 2)):
        yield rows[:place] + rows[place + 1 :]
        yield rows[:place] + random_rows(rng, problem, 1) + rows[place + 1 :]


@pytest.mark.parametrize(
    ("name", "distance"),
    [
        *((name, 2) for name in CODES if name != "distance 1"),
        *(("five-qubit", 3), ("blocks", 3), ("repetition", 3), ("repetition", 4)),
        thorough_case("repetition", 5),
    ],
)
def test_agrees_with_twin(name, distance):
    rng, verdicts = random.Random(f"{name} {distance}"), set()
    for problem in problems(rng, name, distance):
        for rows in near_misses(rng, problem):
            verdict = check(problem, rows).fault_tolerant
            assert verdict == twin.fault_tolerant(problem, rows), (problem, rows)
            verdicts.add(verdict)
    assert verdicts == {True, False}


@pytest.mark.parametrize("name", CODES)
def test_distance_1_is_refused_under_every_flag(name):
    assert not list(problems(random.Random(0), name, 1))


@pytest.mark.parametrize("distance", [None, 2, 3])
def test_a_code_of_distance_1_is_refused_under_every_flag(distance):
    assert not list(problems(random.Random(0), "distance 1", distance))


def test_concatenation_at_distance_2_sees_every_input():
    problem = Problem(CODES["4-1-2"][0], concatenation=True)
    failure = check(problem, ["ZZZZ", "XXXX"]).counterexample
    assert failure.cases[1].any_input and failure.cases[1].error.weight == 2
    assert check(problem, ["ZZII", "IIZZ", "XXXX"])


def test_an_old_seal_does_not_vouch_for_such_rows():
    problem = Problem(CODES["4-1-2"][0], concatenation=True)
    rows = check(problem, ["ZZZZ", "XXXX"]).rows
    stored = sealed(Result(problem=problem, status="feasible", rows=rows, lower_bound=0))
    assert audit(stored, quick=True).faults == ("the sequence is not fault tolerant",)


def test_concatenation_says_which_entries_to_reject():
    problem = Problem(load_code("repetition:4"), errors="x", strict=True, concatenation=True)
    verdict = check(problem, ["ZZII", "IZZI", "IIZZ", "ZIIZ"] * 3)

    def outcomes(error):
        [error] = Code([error]).stabilizers
        return "".join(str(int(row.anticommutes(error))) for row in verdict.rows)

    assert outcomes("XXII") in verdict.decoder() and verdict.rejects(outcomes("XXII"))
    [(judge, _)] = twin.sectors(problem, verdict.rows)
    few_faults = judge.table(judge.faults([twin.vector(row) for row in verdict.rows]))
    kept = {key for key in verdict.decoder() if not verdict.rejects(key)}
    assert kept == {format(bits, "012b")[::-1] for bits in few_faults}
