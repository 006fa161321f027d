"""The proof of docs/surface-rounds.md, held against the checker and against every set of faults."""

import random
from collections import defaultdict
from itertools import combinations

import pytest
from helpers import thorough
from two_rounds import Counts, proof

from synth import Code, InputError, Pauli, Problem, check
from synth.algebra import gf2


def repetition(n):
    checks = [3 << qubit for qubit in range(n - 1)]
    return n, checks[::2], checks[1::2]


def random_two_rounds(rng, distance):
    """Each qubit joins a check of either round, or of both."""
    while True:
        n = rng.randint(distance + 2, 3 * distance)
        rounds = [[0] * rng.randint(n // 3, n // 2) for _ in "AB"]
        for qubit in range(n):
            for checks in rng.choice([rounds] * 6 + [rounds[:1], rounds[1:]]):
                checks[rng.randrange(len(checks))] |= 1 << qubit
        code = n, *([support for support in checks if support] for checks in rounds)
        try:
            problem_of(code, distance)
        except InputError:
            continue
        return code


def problem_of(code, distance):
    n, first, second = code
    return Problem(Code([Pauli(n, z=s) for s in first + second]), errors="x", distance=distance)


def passes(code, distance, rounds):
    n, *checks = code
    rows = [Pauli(n, z=support) for time in range(rounds) for support in checks[time % 2]]
    return check(problem_of(code, distance), rows).fault_tolerant


@pytest.mark.parametrize("t", [1, 2, 3, 4, 5, *thorough(6)])
def test_the_argument_reaches_d_rounds_and_no_fewer(t):
    assert proof(t, 2 * t) and not proof(t, 2 * t - 1)


@pytest.mark.parametrize("distance", [3, 5, 7, *thorough(9, 11)])
def test_the_checker_agrees_on_the_repetition_code(distance):
    assert passes(repetition(distance), distance, distance)
    assert not passes(repetition(distance), distance, distance - 2)


@pytest.mark.parametrize("distance", [3, 5, *thorough(7)])
def test_the_checker_agrees_on_random_codes(distance):
    rng = random.Random(distance)
    assert all(passes(random_two_rounds(rng, distance), distance, distance) for _ in range(12))


def sets_by_outcomes(code, t):
    """For each string of outcomes, the counts, the inputs and the final error of each set."""
    n, *checks = code
    rows = [(time, support) for time in range(2 * t + 1) for support in checks[time % 2]]

    def shown(qubit, start):
        return gf2.pack(time >= start and gf2.bit(support, qubit) for time, support in rows)

    faults = [(0, shown(q, 0), 1 << q) for q in range(n)]
    faults += [(1, 1 << row, 0) for row in range(len(rows))]
    faults += [(2, shown(q, start), 1 << q) for q in range(n) for start in range(1, 2 * t + 2)]
    found = defaultdict(list)
    for members in (each for size in range(t + 1) for each in combinations(faults, size)):
        counts, outcomes, inputs, final = [0, 0, 0], 0, 0, 0
        for kind, bits, error in members:
            counts[kind] += 1
            outcomes, final, inputs = outcomes ^ bits, final ^ error, inputs ^ error * (kind == 0)
        found[outcomes].append((Counts(*counts), inputs, final))
    return found


@pytest.mark.parametrize(
    ("code", "t"),
    [(random_two_rounds(random.Random(0), 5), 2), (repetition(7), 3)],
)
def test_the_correction_of_the_first_step_that_applies_serves_every_set(code, t):
    steps, partial = proof(t, 2 * t), 0
    for sets in sets_by_outcomes(code, t).values():
        least = {
            final: counts.size for counts, _, final in sorted(sets, key=lambda s: s[0].size)[::-1]
        }
        lean = [each for each in sets if each[0].size == least[each[2]]]
        choices = (
            list(gf2.ones(inputs))[: step.corrected]
            for step in steps
            for counts, inputs, final in lean
            if counts == step.counts and (not step.needy or final.bit_count() > counts.size[0])
        )
        correction = sum(1 << qubit for qubit in next(choices, []))
        assert all((correction ^ final).bit_count() <= c.size[0] for c, _, final in sets)
        partial += any(inputs & ~correction and inputs & correction for _, inputs, _ in lean)
    assert partial or t < 3
