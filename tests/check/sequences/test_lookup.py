"""Decoding one outcome string, and following or ending a long check."""

import random
from pathlib import Path

import pytest
import twin
from helpers import KINDS, random_problem, random_rows

from synth import InputError, Pauli, Problem, check, load_code


@pytest.mark.parametrize("kind", KINDS)
def test_decode_knows_the_strings_of_the_table_and_serves_their_faults(kind):
    rng = random.Random(kind)
    problem, length = random_problem(rng, kind)
    while not (verdict := check(problem, random_rows(rng, problem, length))):
        length += 1
    table = verdict.decoder()
    strings = rng.sample(sorted(table), min(len(table), 150))
    for text in strings + [f"{rng.getrandbits(length):0{length}b}" for _ in range(50)]:
        found, listed = verdict.decode(text), table.get(text)
        assert (found and found.logical) == (listed and listed.logical)
    if kind != "css weight" and problem.correction:
        [(judge, _)] = twin.sectors(problem, verdict.rows)
        groups = judge.table(judge.faults([twin.vector(row) for row in verdict.rows]))
        for outcomes, cases in rng.sample(sorted(groups.items()), min(len(groups), 150)):
            found = verdict.decode(f"{outcomes:0{length}b}"[::-1])
            coset = judge.reduce(twin.vector(found.correction))[0]
            assert all(coset ^ error in judge.ball(radius) for radius, error in cases)


def test_decode_where_the_table_is_too_large():
    problem = Problem(load_code("72-12-6"), distance=5)
    verdict, error = check(problem, problem.code.stabilizers * 4), Pauli(72, 1, 1 << 50)
    outcomes = "".join(str(int(row.anticommutes(error))) for row in verdict.rows)
    assert verdict.decode(outcomes).correction == error
    with pytest.raises(InputError, match="too large"):
        verdict.decoder()
    with pytest.raises(InputError, match="288 0s and 1s"):
        verdict.decode("012")


def test_out_of_time_is_no_verdict(synth):
    problem, told = Problem(load_code("golay"), errors="x"), []
    rows = problem.code.stabilizers[:11] * 6
    check(problem, rows, progress=lambda *news: told.append(news))
    assert told[-1][0] == "the sets of up to 3 faults" and 0.5 < told[-1][1] <= 1
    with pytest.raises(TimeoutError):
        check(problem, rows, time_limit=1e-9)
    Path("rows.txt").write_text("\n".join(map(str, rows)))
    done = synth("check golay rows.txt --errors x --time-limit 1e-9 --json")
    assert (done.status, done.json["fault_tolerant"]) == (3, None)
