"""The proof checker against its twin, and evidence against tampering."""

import json
import random
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT

from synth import InputError
from synth.errors import RejectedError
from synth.search.pool import WorkerError
from synth.verification.proofs import refutation
from synth.verification.proofs.drat import _check_by_propagation
from synth.verification.proofs.refutation import digest


def follows(clauses, lemma):
    """Unit propagation, slowly."""
    true = {-literal for literal in lemma}
    while not any(-literal in true for literal in true):
        open_literals = [{v for v in c if -v not in true} for c in clauses if not true & set(c)]
        units = [literals for literals in open_literals if len(literals) < 2]
        if not units or not all(units):
            return bool(units)
        true |= units[0]
    return True


def test_proof_checker_agrees_with_its_twin():
    rng, seen = random.Random(0), set()

    def clause(size):
        return [rng.choice((1, -1)) * rng.randint(1, 5) for _ in range(size)]

    def flat(clauses):
        return np.array([number for each in clauses for number in (*each, 0)], np.int64)

    for _ in range(600):
        known = [[5, -5], *(clause(rng.randint(2, 3)) for _ in range(18))]
        given, lemmas = flat(known), [clause(rng.randint(1, 2)) for _ in range(3)] + [[]]
        steps = (follows(known + lemmas[:i], lemma) for i, lemma in enumerate(lemmas))
        valid = all(steps)
        try:
            _check_by_propagation(given, flat(lemmas))
        except RejectedError:
            assert not valid
        else:
            assert valid
        seen.add(valid)
    assert seen == {True, False}


@pytest.mark.parametrize(
    "problem",
    [
        "five-qubit",
        "five-qubit --plain --engine sat",
        "steane --weight css",
        "16-6-4 --errors x",
        "steane --max-weight 3",
    ],
)
@pytest.mark.usefixtures("no_workers")
def test_a_written_proof_verifies(synth, problem):
    assert synth(f"solve {problem} --proof p").status in (0, 1)
    report = synth("verify p --json").json
    assert report["verified"] and report["trusted"]
    assert "max-weight" in problem or "DRAT" in report["steps"][-1]


def test_tampering_is_rejected(synth):
    assert synth("solve five-qubit --length 5 --proof p").status == 1
    manifest, formula, proof = (Path("p", n) for n in ("manifest.json", "xyz-5.cnf", "xyz-5.drat"))
    originals = {path: path.read_text() for path in (manifest, formula, proof)}
    lines = originals[proof].splitlines(keepends=True)

    def verdict(change=None, **files):
        for path, text in originals.items():
            path.write_text(files.get(path.suffix[1:], text))
        data = json.loads(originals[manifest])
        if change:
            data["claims"][0]["proof_sha256"] = digest(proof)
            change(data)
        manifest.write_text(json.dumps(data))
        done = synth("verify p")
        assert (done.status == 1) == done.out.startswith("REJECTED")
        return done.out

    assert verdict().startswith("verified")
    assert "changed or cut" in verdict(drat="".join(lines[:-9]))
    assert "ends before" in verdict(len, drat="".join(lines[:20]))
    assert "does not follow" in verdict(len, drat="0\n")
    assert "not the formula" in verdict(cnf=originals[formula] + "1 0\n")
    assert "not the formula" in verdict(lambda data: data["claims"][0].update(length=6, bound=7))
    assert "claims more" in verdict(lambda data: data["result"].update(lower_bound=7))
    assert "does not rule out" in verdict(lambda data: data["result"].update(asked_length=6))
    swap = [3, 4, 5, 0, 1, 2, *range(6, 15)]
    assert "symmetry" in verdict(lambda data: data["claims"][0]["symmetries"].append(swap))


@pytest.mark.usefixtures("no_workers")
def test_an_argument_is_checked_from_the_result_alone(synth):
    assert synth("solve 16-9-3 -o r.json").status == synth("verify r.json").status == 0
    data = json.loads(Path("r.json").read_text())
    data["evidence"][0]["data"]["rank"] += 1
    Path("r.json").write_text(json.dumps(data))
    assert synth("verify r.json").status == 1


@pytest.mark.parametrize(
    ("script", "status", "words"),
    [
        (r"printf '\rs VERIFIED\n'", 0, "drat-trim accepts"),
        (r"printf '\rc trivial UNSAT\ns VERIFIED\n'; exit 1", 0, "drat-trim accepts"),
        ("echo s NOT VERIFIED; exit 1", 1, "REJECTED"),
        ("echo s TIMEOUT", 3, "no verdict: drat-trim ended with status 0, after 's TIMEOUT'"),
        ("echo c MEMOUT; exit 1", 3, "after 'c MEMOUT'"),
        ("echo s VERIFIED; kill -9 $$", 3, "no verdict: drat-trim was killed by signal 9"),
    ],
)
def test_only_a_verdict_of_drat_trim_counts(synth, tmp_path, monkeypatch, script, status, words):
    Path("drat-trim").write_text(f"#!/bin/sh\n{script}\n")
    Path("drat-trim").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    done = synth("verify", ROOT / "tests/data/format-1/proof")
    assert done.status == status and words in done.out


@pytest.mark.usefixtures("no_workers")
def test_a_proof_that_the_solver_could_not_write_whole_is_not_kept(synth, monkeypatch):
    whole = refutation.text_of_binary
    monkeypatch.setattr(refutation, "text_of_binary", lambda data: whole(data[:40] + b"\0a\0"))

    def here(work, *_):
        try:
            return work()
        except InputError as error:
            raise WorkerError(str(error)) from None

    monkeypatch.setattr("synth.write.prove.run_isolated", here)
    done = synth("solve five-qubit --proof p")
    assert done.status == 0 and "no DRAT proof" in done.err and "folder full" in done.err
    assert [path.name for path in Path("p").iterdir()] == ["manifest.json"]
    assert "DRAT" not in synth("verify p").out


@pytest.mark.usefixtures("no_workers")
def test_a_solvers_bound_with_no_proof_gets_no_verdict(synth):
    synth("solve repetition:4 --errors x --engine sat -o r.json")
    done = synth("verify r.json --json")
    assert (done.status, done.json["verified"]) == (3, None) and "--proof" in done.json["reason"]
