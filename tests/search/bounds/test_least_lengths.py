"""The status and the length from `solve`, against trying every sequence on the twin.

The codes are tiny, and every flag is drawn, with distance 2 among the distances.
"""

import random
from itertools import product

import pytest
import twin
from helpers import random_logical, random_stabilizer_code

from synth import Code, InputError, Pauli, Problem, audit, load_code, prove, solve, verify
from synth.algebra import gf2
from synth.codes.families import css
from synth.model.sector import split
from synth.verification.proofs.second_search import has_sequence

pytestmark = pytest.mark.usefixtures("no_workers")

FOUR_QUBITS = Code(["ZZII", "IIZZ", "XXXX"])
FIXED_CODES = [
    FOUR_QUBITS,
    Code(["XXXX", "ZZZZ"]),
    Code(gauge=["XXII", "IIXX", "ZIZI", "IZIZ"]),
    Code(["ZZIII", "IZZII"], gauge=["IIIXX", "IIIIZ"]),
    Code(["ZZII", "IZZI", "ZIZI"], gauge=["IIIX", "IIIZ"]),
    load_code("repetition:3"),
    load_code("repetition:4"),
    load_code("repetition:2+repetition:2"),
    load_code("repetition:3") + Code(["Z"]),
]


def random_code(rng):
    kind, n = rng.randrange(4), rng.randint(2, 5)
    if kind == 0:
        return random_stabilizer_code(rng, n, rng.randint(1, min(n, 3)), distance=1)
    if kind == 1:
        z_checks = [rng.randrange(1, 1 << n) for _ in range(rng.randint(1, 3))]
        return css(n, z_checks, gf2.orthogonal(z_checks, n)[: rng.randint(0, 2)])
    return rng.choice(FIXED_CODES)


def random_tiny_problem(rng):
    while True:
        code, errors = random_code(rng), rng.choice(["all", "all", "x", "x", "z"])
        letters = {"all": rng.choice(["XYZ", "X", "Z"]), "x": "Z", "z": "X"}[errors]
        count = min(rng.choice([0, 0, 1, 1, 2]), code.k)
        try:
            problem = Problem(
                code,
                errors=errors,
                distance=rng.choice([2, 2, 3, 3, 3, 4, 4, 5]),
                weight=rng.choice(["pauli", "pauli", "css"]),
                rows=rng.choice(["any", "any", "xz", "xyz", "generators"]),
                max_weight=rng.choice([None, None, 1, 2, 3]),
                measure=[random_logical(rng, code, letters) for _ in range(count)],
                correction=rng.random() < 0.8,
                strict=rng.random() < 0.4,
                concatenation=rng.random() < 0.6,
                budget=rng.choice(["total", "inputs", "block"]),
            )
        except InputError:  # the flags exclude each other, or the code lacks the distance
            continue
        if all(len(sector.basis) <= 3 for sector in split(problem)):
            return problem


def allowed_rows(problem, letters):
    """The rows of one sector, from the definitions alone."""
    given = [twin.vector(row) for row in (*problem.code.stabilizers, *problem.measure)]
    group = {0}
    for generator in given:
        group |= {row ^ generator for row in group}
    for row in sorted(group - {0}):
        text = Pauli.from_vector(problem.code.n, row).letters
        used = set(text) - {"I"}
        in_sector = letters == "XYZ" or used == {"Z" if letters == "X" else "X"}
        of_its_kind = {
            "any": True,
            "xz": used in ({"X"}, {"Z"}),
            "xyz": len(used) == 1,
            "generators": row in given,
        }[problem.rows]
        light = len(text) - text.count("I") <= (problem.max_weight or len(text))
        if in_sector and of_its_kind and light:
            yield row


def none_passes(judge, rows, length, most_tried, rng):
    """Every sequence of that length is tried if they are few enough, and otherwise a sample."""
    if len(rows) ** length <= most_tried:
        sequences = product(rows, repeat=length)
    else:
        sequences = (rng.choices(rows, k=length) for _ in range(most_tried))
    return not any(judge.holds(list(sequence)) for sequence in sequences)


def hold_against_the_twin(problem, engine, most_tried, rng):
    result = solve(problem, engine=engine, minimize="none", in_process=True, time_limit=100)
    assert result.status in ("optimal", "infeasible") and audit(result), problem
    judges = twin.sectors(problem, result.rows)
    if result.status == "infeasible":
        rounds = problem.distance + 1
        assert not all(
            judge.holds([*allowed_rows(problem, judge.letters)] * rounds) for judge, _ in judges
        ), problem
        return result
    assert twin.fault_tolerant(problem, result.rows), problem
    for judge, places in judges:
        rows = [*allowed_rows(problem, judge.letters)]
        assert {twin.vector(result.rows[place]) for place in places} <= set(rows), problem
        assert not places or none_passes(judge, rows, len(places) - 1, most_tried, rng), problem
    return result


@pytest.mark.parametrize("seed", range(3))
def test_solve_agrees_with_trying_every_sequence(seed):
    rng, seen = random.Random(seed), set()
    for _ in range(40):
        problem = random_tiny_problem(rng)
        if problem.distance < 5:  # past one fault, the twin is too slow for every run
            result = hold_against_the_twin(problem, "auto", 130, rng)
            seen.add((result.status, problem.concatenation, problem.distance == 2))
    assert {("optimal", True, True), ("infeasible", True, True), ("optimal", True, False)} <= seen


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize("engine", ["auto", "search", "sat", "cpsat", "cut"])
def test_concatenation_is_infeasible_on_rows_that_do_not_span_the_group(engine, strict):
    for code, limit in (
        (FOUR_QUBITS, {"max_weight": 2}),
        (Code(["ZZZZ", "XXXX", "XYZI"]), {"rows": "xyz"}),
    ):
        problem = Problem(code, distance=2, concatenation=True, strict=strict, **limit)
        result = solve(problem, engine=engine, in_process=True)
        assert (result.status, result.evidence[0].kind) == ("infeasible", "span")
        assert verify(result)


def test_concatenation_at_distance_two_takes_the_whole_rank(tmp_path):
    plain, problem = Problem(FOUR_QUBITS), Problem(FOUR_QUBITS, concatenation=True)
    assert solve(plain, in_process=True).length == 2
    result = solve(problem, in_process=True)
    assert (result.status, result.length) == ("optimal", 3)
    assert has_sequence(split(problem)[0], 2, 1) is False
    assert prove(result, tmp_path).warnings == () and verify(tmp_path)
