"""The decoder table that is listed in parts."""

import json
import random

import numpy as np
import pytest
import twin
from helpers import random_problem, random_rows

from synth import Pauli, Problem, check, load_code
from synth.check.sequences import decoder, sieve
from synth.kernels import jit
from synth.procedures.kinds import procedure_of
from synth.write.reports import decoder_json


@pytest.mark.parametrize("collide", [False, True])
@pytest.mark.parametrize("kind", ["two faults", "strict", "two faults measure", "blocks"])
def test_it_has_the_strings_of_the_plain_table_and_serves_their_faults(kind, collide, monkeypatch):
    rng = random.Random(kind)
    problem, length = random_problem(rng, kind)
    while not (verdict := check(problem, random_rows(rng, problem, length))):
        length += 1
    plain, hashed = verdict.decoder(), jit.linear_hash
    monkeypatch.setattr(decoder, "WORTH_COMPILING", 0)
    monkeypatch.setattr(sieve, "_SETS_PER_PART", 50)
    if collide:
        monkeypatch.setattr(jit, "linear_hash", lambda keys: hashed(keys) & np.int64(1023))
    assert not isinstance(decoder.table_or_parts(problem, verdict.rows, None), dict)
    procedure = procedure_of(verdict)
    text = "".join(decoder_json(procedure, procedure.table_or_parts()))
    table = json.loads(text)["table"]
    assert text.count("correction") == len(table)
    assert {k: e["logical"] for k, e in table.items()} == {k: e.logical for k, e in plain.items()}
    assert {k: e.correction.letters for k, e in verdict.decoder().items()} == {
        k: e["correction"] for k, e in table.items()
    }
    [(judge, _)] = twin.sectors(problem, verdict.rows)
    groups = judge.table(judge.faults([twin.vector(row) for row in verdict.rows]))
    for outcomes, cases in groups.items() if problem.correction else ():
        applied = table[f"{outcomes:0{length}b}"[::-1]]["correction"]
        coset = judge.reduce(twin.vector(applied))[0]
        assert all(coset ^ error in judge.ball(radius) for radius, error in cases)


def test_all_four_letters(monkeypatch):
    monkeypatch.setattr(decoder, "WORTH_COMPILING", 0)
    problem = Problem(load_code("17-1-5"))
    verdict = check(problem, problem.code.stabilizers * 4)
    table = verdict.decoder()
    error = Pauli.parse("Y" + "I" * 15 + "Z")
    shown = "".join(str(int(row.anticommutes(error))) for row in verdict.rows)
    assert table[shown].correction == error


def test_an_identity_row_is_flipped_once_under_css_weight():
    problem = Problem(load_code("steane"), weight="css")
    verdict = check(problem, [*problem.code.stabilizers * 2, "I" * 7])
    assert all(verdict.decode(shown) for shown in verdict.decoder())
