"""The checker at gate level: against Stim, plain against compiled, and what it says."""

import os
import random
from dataclasses import replace

import pytest
from gate_helpers import (
    INPUTS,
    STEANE,
    found,
    near_misses,
    row_circuit,
    steane_program,
    stored_program,
)
from helpers import thorough_case

from synth import (
    Code,
    InputError,
    Pauli,
    Problem,
    Program,
    check,
    check_cat_states,
    check_program,
    check_result,
    construct,
    load_code,
    load_program,
    second_opinion,
)
from synth.check.programs.verdict import WholeCircuit, counterexample_for
from synth.check.sequences.sector_checker import SectorChecker
from synth.model.program import Node
from synth.model.sector import tree_sector

MISSES = int(os.environ.get("NEAR_MISSES", "14"))  # `make near-misses` asks for far more
# The quick run takes what the search once found, and the thorough one what it finds now.
SOURCES = pytest.mark.parametrize(("live", "misses"), [(False, 8), thorough_case(True, MISSES)])
TREES = {
    "steane": ("steane", {}),
    "not css": ("five-qubit", {}),
    "subsystem": ("bacon-shor:3", {}),
    "css weight": ("steane", {"weight": "css"}),
    "concatenation": ("five-qubit", {"concatenation": True}),
    "measure": ("five-qubit", {"measure": ("ZZZZZ",)}),
    "measure alone": ("repetition:3", {"errors": "x", "measure": ("ZII",), "correction": False}),
    "two operators": (
        "repetition:3+repetition:3",
        {"errors": "x", "measure": ("ZIIIII", "IIIZII")},
    ),
    "detection": ("steane", {"distance": 2}),
    "even": ("repetition:4", {"errors": "x"}),
    "even measure": ("repetition:4", {"errors": "x", "measure": ("ZIII",)}),
    "two faults": ("repetition:5", {"errors": "x"}),
}


def test_the_24_gate_program_passes_and_fails_without_a_flag():
    verdict = check_program(STEANE, steane_program())
    assert verdict and (verdict.costs.quiet_gates, verdict.costs.ancillas) == (24, 2)
    failure = check_program(
        STEANE, load_program(INPUTS / "steane-flag-missing.json")
    ).counterexample
    assert "after CZ 7 2 on line 4, in step 0 (circuit 0)" in str(failure)
    assert failure.reason == "correction" and len(failure.cases) == 2


@pytest.mark.parametrize("kind", TREES)
@SOURCES
def test_near_misses_of_a_tree_agree_with_stim_and_when_compiled(kind, live, misses):
    name, settings = TREES[kind]
    problem = Problem(load_code(name), **settings)
    program = found(name, **settings)[1].program if live else stored_program(kind)
    verdicts = [check_program(problem, program)]
    verdicts += near_misses(random.Random(kind), problem, program, misses)
    for verdict in verdicts:
        assert second_opinion(verdict).agrees, verdict.program
        compiled = counterexample_for(problem, verdict.gadgets, verdict.program.nodes, 0)
        assert compiled == verdict.counterexample
    assert {bool(verdict) for verdict in verdicts} == {True, False}


def rounds(rows, count, **gadget):
    return Program(("".join(row_circuit(row, **gadget) for row in rows) * count,))


def lone_circuits(live):
    steane = found("steane", 2, adaptive=False)[1].program if live else stored_program("no branch")
    ring = ["ZZIII", "IZZII", "IIZZI", "IIIZZ", "ZIIIZ"]
    repetition = load_code("repetition:5")
    pairs = Problem(Code(["XXXX", "ZZZZ"]))
    yield STEANE, Program(steane.circuits)
    yield Problem(repetition, errors="x"), rounds(ring, 2)
    yield Problem(repetition, errors="x", distance=3, concatenation=True), rounds(ring[:4], 2)
    yield Problem(repetition, errors="x", distance=4, strict=True), rounds(ring, 2)
    yield (
        Problem(repetition, errors="x", measure=["ZIIII"], distance=3),
        rounds(["ZIIII", "IZIII", "IIZII", "IIIZI", "IIIIZ"], 2),
    )
    yield pairs, rounds(["XXXX", "ZZZZ"], 1, flag=(1, 3))
    shor = [row.letters for row in load_code("surface:4").stabilizers]
    yield Problem(load_code("surface:4")), rounds(shor, 1, flag=(1, 2))


@SOURCES
def test_near_misses_of_a_lone_circuit_agree_with_stim_and_when_compiled(live, misses):
    seen = set()
    for problem, program in lone_circuits(live):
        changed = near_misses(random.Random(0), problem, program, misses // 2)
        for verdict in (check_program(problem, program), *changed):
            assert second_opinion(verdict).agrees, verdict.program
            [gadget], compiled = (
                verdict.gadgets,
                SectorChecker(tree_sector(problem), compile_from=0),
            )
            assert bool(compiled.counterexamples(gadget.rows, 1, WholeCircuit(gadget))) != bool(
                verdict
            )
            if verdict and (problem.distance % 2 or problem.strict):
                assert check_program(problem, verdict.with_table())
            seen.add(bool(verdict))
    assert seen == {True, False}


def test_a_wrong_correction_is_named():
    program = steane_program()
    nodes = list(program.nodes)
    at = next(j for j, node in enumerate(nodes) if node.correction == Pauli.parse("IIXIIII"))
    nodes[at] = Node(correction=Pauli.parse("IIIXIII"))
    failure = check_program(STEANE, replace(program, nodes=tuple(nodes))).counterexample
    assert failure.reason == "leaf" and "The program corrects X3, which leaves" in str(failure)


def test_at_an_even_distance_one_more_fault_is_rejected_or_served():
    problem, (circuit,) = (
        Problem(Code(["XXXX", "ZZZZ"])),
        rounds(["XXXX", "ZZZZ"], 1, flag=(1, 3)).circuits,
    )
    keep, reject = Node(correction=Pauli(4)), Node(reject=True)
    for after, reason in (
        ({"0000": 1, "*": 2}, None),
        ({"0000": 1}, "leaf"),
        ({"*": 2}, "rejection"),
    ):
        verdict = check_program(problem, Program((circuit,), (Node(0, after), keep, reject)))
        assert (verdict.counterexample and verdict.counterexample.reason) == reason
        assert second_opinion(verdict).agrees


def test_wide_classes_take_the_same_compiled_path():
    problem = Problem(load_code("repetition:70"), errors="x", distance=3)
    rows = ["I" * q + "ZZ" + "I" * (68 - q) for q in range(69)]
    nodes = [Node(q, {"0": q + 1}) for q in range(69)] + [Node(correction=Pauli(70))]
    verdict = check_program(problem, Program(tuple(map(row_circuit, rows)), tuple(nodes)))
    assert (
        not verdict
        and counterexample_for(problem, verdict.gadgets, nodes, 0) == verdict.counterexample
    )


@pytest.mark.parametrize(
    ("node", "message"),
    [
        (Node(1), "runs circuit 1, which does not exist"),
        (Node(0, {"1": 5}), "leads to node 5"),
        (Node(0, {"1": -1}), "leads to node -1"),
        (Node(0, {"1": 0}), "no loops"),
        (Node(0, {"10": 0}), "its circuit gives 1 bits"),
        (Node(0, {}, Pauli(7)), "only one of"),
        (Node(correction=Pauli(6)), "on 6 qubits"),
        (Node(correction=Pauli(7), logical="1"), "measures none"),
    ],
)
def test_a_bad_node_is_named(node, message):
    with pytest.raises(InputError, match=f"node 0 .*{message}"):
        check_program(STEANE, Program((row_circuit("IIIZZZZ"),), (node,)))


@pytest.mark.parametrize(
    ("method", "name", "settings"),
    [
        ("hamming", "steane", {}),
        ("shor", "five-qubit", {}),
        ("surface", "surface:5", {"errors": "x"}),
    ],
)
def test_cat_states_pass_from_their_gates(method, name, settings):
    assert check_cat_states(check_result(construct(method, Problem(load_code(name), **settings))))


def test_a_cat_state_with_no_check_fails(monkeypatch):
    monkeypatch.setattr("synth.circuits.cats.MOST_FAULTS", 0)
    failure = check_cat_states(check(STEANE, construct("hamming", STEANE).rows)).counterexample
    assert " after CX " in str(failure)


@pytest.mark.parametrize("kind", TREES)
def test_the_checker_finds_corrections_again_for_each_kind_of_tree(kind):
    name, settings = TREES[kind]
    problem, program = Problem(load_code(name), **settings), stored_program(kind)
    nodes = tuple(Node() if node.circuit is None else node for node in program.nodes)
    verdict = check_program(problem, Program(program.circuits, nodes), find_corrections=True)
    assert verdict and check_program(problem, verdict.program)
