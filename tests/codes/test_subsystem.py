"""Subsystem codes against the twin, brute force and Stim."""

import json
import random
from itertools import permutations, product
from pathlib import Path

import pytest
import stim
import twin
from helpers import random_logical, random_rows, solve_here

from synth import (
    Code,
    InputError,
    InputWarning,
    Pauli,
    Problem,
    check,
    distance,
    export,
    load_code,
    load_result,
    second_opinion,
    solve,
)
from synth.algebra import gf2
from synth.check.sequences.sector_checker import SectorChecker
from synth.codes.automorphisms import code_automorphisms
from synth.model.sector import split
from synth.search.bounds.arguments import lower_bounds
from synth.search.encodings.symmetry import find_symmetries
from synth.search.referee import Referee


def random_subsystem_code(rng, n, rank, css):
    """A random stabilizer code, with some of its logical qubits given up as gauge qubits."""
    while True:
        generators, span = [], gf2.Span()
        for _ in range(200):
            x, z = rng.getrandbits(n), rng.getrandbits(n)
            pauli = Pauli(n, 0, z) if css else Pauli(n, x, z, rng.random() < 0.5)
            commutes = not any(map(pauli.anticommutes, generators))
            if len(generators) < rank and commutes and span.add(pauli.vector):
                generators.append(pauli)
        pairs = Code(generators).logicals
        if len(pairs) < 2:
            continue
        # The lightest, since only a light gauge operator changes what counts as one fault.
        lightest = sorted(pairs, key=lambda pair: pair.x.weight)
        gauge = [
            operator for pair in lightest[: rng.randint(1, len(pairs) - 1)] for operator in pair
        ]
        return Code(generators, gauge=gauge)


def random_problem(rng, kind):
    while True:
        css = kind != "all Paulis"
        rank = {"all Paulis": 4, "two faults": 5, "even": 4}.get(kind, 3)
        code = random_subsystem_code(rng, rank + rng.randint(2, 4), rank, css)
        d = {"two faults": 5, "even": 4, "all Paulis": rng.choice((2, 3))}.get(kind, 3)
        measure = [random_logical(rng, code, "Z")] * (kind == "measure")
        settings = {"distance": d, "measure": measure, "concatenation": kind == "concatenation"}
        try:
            return Problem(code, errors="x" if css else "all", **settings)
        except InputError:
            continue


@pytest.mark.parametrize(
    "kind", ["one type", "all Paulis", "measure", "even", "two faults", "concatenation"]
)
def test_the_checker_agrees_with_its_twin_and_stim_near_the_shortest_sequences(kind):
    rng, seen = random.Random(kind), set()
    for seed in range(6):
        problem = random_problem(rng, kind)
        [standing] = solve_here(problem, "search", plain=True, turns=40, seed=seed)
        compiled = SectorChecker(split(problem)[0], compile_from=0)
        for changes in (0, 1, 1, 1, 1, 2):
            rows = list(standing.best.rows)
            for _ in range(changes):
                [rows[rng.randrange(len(rows))]] = random_rows(rng, problem, 1)
            verdict = check(problem, rows)
            assert bool(verdict) == twin.fault_tolerant(problem, rows), (problem, rows)
            assert bool(verdict) != bool(compiled.counterexamples(rows))
            assert second_opinion(verdict).agrees
            seen.add(bool(verdict))
    assert seen == {True, False}


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.thorough
def test_every_engine_and_bound_agrees_with_enumeration(seed):
    problem = random_problem(random.Random(seed), "measure" if seed % 4 == 3 else "one type")
    referee, [(judge, _)] = Referee(split(problem)[0]), twin.sectors(problem, [])
    rows = [twin.vector(referee.model.row(a)) for a in range(1, 1 << referee.model.rank)]
    least = next(m for m in range(8) if any(map(judge.holds, product(rows, repeat=m))))
    for engine, plain in (("sat", True), ("sat", False), ("cpsat", False), ("auto", False)):
        [standing] = solve_here(problem, engine, plain=plain)
        assert standing.lower == standing.best.length == least
    assert solve_here(problem, "search", plain=True, turns=100)[0].best.length == least
    assert max(evidence.bound for evidence in lower_bounds(referee.model)) <= least


@pytest.mark.parametrize("seed", range(12))
def test_the_dressed_distance_the_centre_and_the_symmetries_by_brute_force(seed):
    code = random_subsystem_code(random.Random(seed), 5, 2 + seed % 2, css=seed % 3 == 0)
    group = gf2.Span(each.vector for each in code.stabilizers + code.gauge)
    everything = [Pauli.from_vector(5, vector) for vector in range(1, 4**5)]
    unseen = [p for p in everything if not any(map(p.anticommutes, code.stabilizers))]
    assert distance(code).exact == min(p.weight for p in unseen if p.vector not in group)
    mixed = [Pauli.from_vector(5, code.gauge[0].vector ^ s.vector) for s in code.stabilizers]
    centre = Code(gauge=[*code.gauge, *mixed]).stabilizers
    central = {
        p.vector for p in unseen if p.vector in group and not any(map(p.anticommutes, code.gauge))
    }
    assert set(gf2.elements([s.vector for s in centre])) - {0} == central
    kept = sum(
        all(
            Pauli.parse("".join(each.letters[q] for q in order)).vector in group
            for each in code.stabilizers + code.gauge
        )
        for order in permutations(range(5))
    )
    assert code_automorphisms(code).order == kept


def test_a_symmetry_of_the_stabilizers_alone_is_not_used():
    code = Code(["XXXX", "ZZZZ"], gauge=["XXII", "ZIZI"])
    moves = find_symmetries(Referee(split(Problem(code))[0]).limits)
    assert moves and all(move.keeps(code.stabilizers + code.gauge) for move in moves)


@pytest.mark.parametrize("d", [2, 3, 4, 5])
def test_bacon_shor(d):
    code = load_code(f"bacon-shor:{d}")
    assert (code.n, code.k, code.gauge_qubits, distance(code).exact) == (d * d, 1, (d - 1) ** 2, d)
    assert code.css and sorted(s.weight for s in Code(gauge=code.gauge).stabilizers) == [2 * d] * (
        2 * d - 2
    )
    assert not any(p.anticommutes(g) for p in code.logicals[0] for g in code.gauge)


def test_bacon_shor_against_x_errors_is_the_repetition_code():
    for d in (3, 5):
        lengths = [
            solve_here(Problem(load_code(f"{name}:{d}"), errors="x"), "sat")[0].best.length
            for name in ("bacon-shor", "repetition")
        ]
        assert lengths[0] == lengths[1]


def test_a_result_keeps_the_gauge_group_for_every_command(synth):
    done = synth("solve bacon-shor:3 --proof p -o r.json --json")
    assert (done.json["format"], len(done.json["code"]["gauge"])) == (2, 12)
    assert load_result("r.json").problem.code == load_code("r.json") == load_code("bacon-shor:3")
    for line in ("check r.json --stim", "verify p", "simulate r.json --shor --shots 99"):
        assert synth(line).status == 0
    for target in ("stim", "stim-cat"):
        circuit = stim.Circuit(export("r.json", target))
        assert circuit.num_observables == 2 and circuit.detector_error_model().num_errors
    data = done.json
    del data["code"]["gauge"]
    Path("r.json").write_text(json.dumps(data))
    assert synth("check r.json").status == 2


def test_blocks_trees_and_measurements_keep_the_gauge_group():
    code = load_code("bacon-shor:3+steane")
    assert (code.k, code.gauge_qubits) == (2, 4)
    problem = Problem(code, errors="x", measure=[code.logicals[0].z * code.logicals[1].z])
    result = solve(problem, length=9, in_process=True)
    assert (
        twin.fault_tolerant(problem, result.rows)
        and second_opinion(check(problem, result.rows)).agrees
    )
    tree = solve(Problem(load_code("bacon-shor:3"), errors="x"), adaptive=True, in_process=True)
    assert (tree.status, tree.length) == ("optimal", 3)


def test_gauge_operators_are_not_measured():
    code = load_code("bacon-shor:3")
    for call in (
        lambda: Problem(code, measure="Z0*Z1"),
        lambda: Problem(code, measure="Z0*Z4*Z6"),
        lambda: check(Problem(code), ["Z0*Z1"]),
    ):
        with pytest.raises(InputError, match="out of scope"):
            call()


def test_the_stabilizers_are_held_against_the_gauge_group():
    whole = load_code("bacon-shor:3")
    with pytest.warns(InputWarning, match="rank 3, and the gauge group's centre 4"):
        assert Code(whole.stabilizers[1:], gauge=whole.gauge).k == 1
    with pytest.raises(InputError, match=r"stabilizer 1 .* anticommutes with gauge generator"):
        Code(["ZZIIIIIII"], gauge=whole.gauge)
    with pytest.raises(InputError, match="no centre"):
        Code(gauge=["XI", "ZI"])
    assert Code(gauge=["-ZZI", "IZZ"]) == Code(["-ZZI", "IZZ"])
