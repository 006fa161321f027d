"""The corrections that the checker chooses for a user's program."""

import random
from dataclasses import replace

import pytest
from gate_helpers import INPUTS
from helpers import sized
from stim_oracle import can_be_corrected

from synth import (
    InputError,
    Pauli,
    Problem,
    Program,
    check_program,
    load_code,
    load_program,
    second_opinion,
)
from synth.check.programs import corrections
from synth.model.program import Node, node_at

FIVE_QUBIT = Problem(load_code("five-qubit"))
NO_TABLE = load_program(INPUTS / "circuits/no-table.json")


def test_a_program_that_corrects_nothing_is_told_of_the_flag(synth):
    path = INPUTS / "circuits/no-table.json"
    done = synth("check five-qubit", path)
    assert done.status == 1 and "--find-corrections" in done.out
    assert (
        "--find-corrections" not in synth("check steane", INPUTS / "steane-flag-missing.json").out
    )


def test_the_chosen_program_runs_the_same_circuits_on_any_bits():
    chosen, rng = (
        check_program(FIVE_QUBIT, NO_TABLE, find_corrections=True).program,
        random.Random(0),
    )
    for bits in ["0" * 8, *(f"{rng.getrandbits(8):08b}" for _ in range(200))]:
        ours, theirs = (node_at(p.nodes, p.nodes[0].after(bits)) for p in (chosen, NO_TABLE))
        assert ours.circuit == theirs.circuit


def test_with_no_flags_the_clash_is_shown():
    program = replace(
        NO_TABLE, circuits=(NO_TABLE.circuits[0].replace("CZ 5 6\n", ""), NO_TABLE.circuits[1])
    )
    verdict = check_program(FIVE_QUBIT, program, find_corrections=True)
    assert verdict.counterexample.reason == "correction" and second_opinion(verdict).agrees
    assert not can_be_corrected(FIVE_QUBIT, program.circuits, program.nodes)


def test_a_circuit_with_no_detector_gives_its_readouts_to_the_corrections():
    first, second = NO_TABLE.circuits
    program = replace(NO_TABLE, circuits=(first, second.replace("DETECTOR rec[-1]", "")))
    assert check_program(FIVE_QUBIT, program, find_corrections=True)


@sized("count", 20, 500)
@pytest.mark.parametrize("n", [3, 5])
def test_corrections_are_found_exactly_when_brute_force_finds_them(n, count):
    problem, rng = Problem(load_code(f"repetition:{n}"), errors="x"), random.Random(n)
    row, answers = f"R {n}\nCX {{}} {n} {{}} {n}\nM {n}\nDETECTOR rec[-1]\n".format, set()
    for _ in range(count):
        circuits, nodes, last = [], [], n // 2 + 1
        for step in range(last):
            rows = [(q, (q + 1) % n) for q in rng.sample(range(n), n - rng.choice([0, 1, 1, 2]))]
            circuits.append("".join(row(*pair) for pair in rows))
            quiet = {"0" * len(rows): last} if rng.random() < 0.6 else {}
            nodes.append(Node(step, quiet | {"*": step + 1}))
        program = Program(tuple(circuits), (*nodes, Node(correction=Pauli(n))))
        verdict = check_program(problem, program, find_corrections=True)
        assert verdict.fault_tolerant == can_be_corrected(problem, circuits, program.nodes)
        assert verdict or verdict.counterexample.reason == "correction"
        answers.add(verdict.fault_tolerant)
    assert answers == {True, False}


def test_too_many_cases_are_refused(monkeypatch):
    monkeypatch.setattr(corrections, "_MOST_CASES", 30)
    with pytest.raises(InputError, match="too large for --find-corrections"):
        check_program(FIVE_QUBIT, NO_TABLE, find_corrections=True)
