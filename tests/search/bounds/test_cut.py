"""The search from a cut, against enumeration, the solver, and the second search."""

import random
from dataclasses import replace
from itertools import product

import pytest
import twin
from helpers import (
    KINDS,
    disguise,
    random_classical_code,
    random_logical,
    random_problem,
    random_stabilizer_code,
    sized,
    solve_here,
    thorough,
    thorough_case,
)

from synth import Code, InputError, Pauli, Problem, load_code, solve, verify
from synth.algebra import gf2
from synth.codes.families import css
from synth.model.result import with_bound
from synth.model.seals import sealed
from synth.model.sector import split
from synth.search.bounds.cut import search as cut_search
from synth.search.bounds.cut import search_kernel
from synth.search.bounds.cut.roots import Root
from synth.search.bounds.cut.search import Cube, CutSearch
from synth.search.referee import Referee
from synth.search.sector_state import SectorState
from synth.search.sequences.cuts import CutEngine, cut_evidence
from synth.verification.proofs import second_search
from synth.verification.proofs.second_search import has_sequence

# Bits and checks, for each distance.
_SIZES = {4: [(4, 3), (5, 4), (6, 4), (7, 4), (7, 5)], 5: [(5, 4), (6, 5), (8, 6)]}
_SIZES |= {6: [(6, 5)], 7: [(7, 6)]}


def x_problem(name, **flags):
    return Problem(load_code(name), errors="x", **flags)


def engine_of(problem):
    return CutEngine(Referee(split(problem)[0]))


def survivors(search):
    while not search.finished:
        assert not search.gave_up
        if (rows := search.advance(10**9)) is not None:
            yield tuple(rows)


def climb(problem, turns=60, stop=99):
    engine, standing = engine_of(problem), SectorState()
    while engine.share(standing) and standing.lower < stop and (turns := turns - 1):
        for finding in engine.advance(standing):
            standing.learn(finding)
    return standing


def small_problem(rng):
    """At two or three faults, or an even distance, with any flags."""
    while True:
        distance = rng.choice([4, 4, 5, 5, 5, 5, 6, 7])
        n, rank = rng.choice(_SIZES[distance])
        code = random_classical_code(rng, n, rank, distance)
        measure = [random_logical(rng, code, "Z")] * (rng.random() < 0.3 and n < 7)
        flags = {
            "measure": measure,
            "correction": not measure or rng.random() < 0.5,
            "strict": distance % 2 == 0 and rng.random() < 0.3,
            "concatenation": rng.random() < 0.2,
            "rows": rng.choice(["any", "any", "any", "generators"]),
            "max_weight": rng.choice([None, None, 2, 4]),
        }
        try:
            return Problem(code, errors="x", distance=distance, **flags)
        except InputError:
            continue


@pytest.mark.parametrize(
    ("problem", "length"),
    [
        (x_problem("repetition:3"), 3),
        thorough_case(x_problem("repetition:3", measure=["ZII"]), 4),
        (x_problem("repetition:3", measure=["ZII"], correction=False), 3),
        (x_problem("repetition:4"), 4),
        thorough_case(x_problem("repetition:4", distance=3, concatenation=True), 4),
        (x_problem("repetition:3", concatenation=True), 3),
        (Problem(Code(["XXXX", "ZZZZ", "XXII"])), 3),
    ],
)
def test_every_good_sequence_survives_every_cut(problem, length):
    engine, model = engine_of(problem), Referee(split(problem)[0]).model
    every = product(range(1 << model.rank), repeat=length)
    good = {rows for rows in every if twin.fault_tolerant(problem, [*map(model.row, rows)])}
    for before in engine.cuts.places(length):
        found = set(survivors(CutSearch(engine.cuts, length, before, [])))
        assert good <= found and (problem.concatenation or bool(good) == bool(found))


@pytest.mark.parametrize("seed", [0, 4, *thorough(1, 2, 3, 5, 6, 7)])
@pytest.mark.thorough
def test_each_bound_is_the_exhaustive_minimum(seed):
    """Of 200 problems. A sequence meets most of the bounds, so that one more would be wrong."""
    rng, met = random.Random(seed), 0
    for number in range(25):
        problem = small_problem(rng)
        [sector], standing = split(problem), climb(problem, 30, stop=9 + 2 * (number < 3))
        refuted, size = standing.lower - 1, len(sector.basis)
        if refuted < 8:
            before = standing.evidence.data["before"]
            assert has_sequence(sector, refuted, before) is False, problem
        if size * refuted <= 20 and (refuted < 5 or number < 8) and not problem.concatenation:
            assert solve_here(problem, "sat", plain=True, length=refuted)[0].refuted, problem
        if standing.best:
            assert standing.best.length == standing.lower
            assert problem.distance > 5 or twin.fault_tolerant(problem, standing.best.rows)
            assert size > 4 or standing.lower > 7 or has_sequence(sector, standing.lower, size - 1)
            met += 1
    assert met >= 6


def css_state(rng, n):
    checks = [rng.randrange(1, 1 << n) for _ in range(rng.randint(1, n))]
    return css(n, checks, gf2.orthogonal(checks, n))


def all_paulis_on_a_state(rng):
    """A code with no logical qubit has every distance, and few enough rows for the solver."""
    distance, n = rng.choice([4, 5, 5, 5, 6, 7]), rng.choice([3, 4, 4, 4])
    return Problem(
        random_stabilizer_code(rng, n, n),
        distance=distance,
        strict=distance % 2 == 0 and rng.random() < 0.3,
        rows=rng.choice(["any", "any", "generators"]),
        max_weight=rng.choice([None, None, 3]),
    )


def two_faults_on_each_block(rng):
    flags = {"distance": 5, "budget": rng.choice(["inputs", "block"])}
    flags["rows"] = rng.choice(["any", "generators", "generators"])
    if rng.random() < 0.1:
        code = random_stabilizer_code(rng, 3, 3) + random_stabilizer_code(rng, 1, 1)
        return Problem(code, **flags)
    code = css_state(rng, rng.randint(5, 9)) + css_state(rng, rng.randint(1, 3))
    return Problem(code, errors="x", **flags)


@pytest.mark.parametrize("draw", [all_paulis_on_a_state, two_faults_on_each_block])
@pytest.mark.thorough
def test_the_plain_solver_refutes_what_the_cut_does(draw):
    """Some bounds pass the rank and are met, so that one more would be wrong."""
    rng, tried, met = random.Random(0), 0, 0
    while tried < 40:
        problem = draw(rng)
        if (size := len(split(problem)[0].basis)) > 4:
            continue
        standing = climb(problem, 15)
        [shorter] = solve_here(problem, "sat", plain=True, length=standing.lower - 1)
        assert shorter.refuted, problem
        if standing.best and standing.lower > size:
            assert standing.best.length == standing.lower
            met += 1
        tried += 1
    assert met >= 3


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("kind", "count"),
    [("all Paulis", 2), ("measure any", 3), ("measure Z", 6), ("blocks", 2), ("detection", 6)],
)
def test_no_bound_is_above_what_the_row_search_finds(kind, count):
    rng = random.Random(kind)
    for _ in range(count):
        problem, _ = random_problem(rng, kind)
        [searched], standing = solve_here(problem, "search", turns=60), climb(problem, 14)
        assert 1 < standing.lower <= searched.best.length


@pytest.mark.parametrize(
    ("problem", "least"),
    [
        (Problem(load_code("five-qubit")), 6),
        (Problem(load_code("steane")), 7),
        (Problem(load_code("steane"), rows="xyz"), 8),
        (x_problem("16-6-4"), 7),
        (x_problem("16-4-3", concatenation=True), 9),
        (x_problem("repetition:3+repetition:3", budget="inputs"), 6),
        thorough_case(x_problem("reed-muller:0:3", distance=7), 11),
        (x_problem("17-1-5"), 11),
    ],
)
def test_both_searches_reach_the_minimum_of_a_shuffled_code(problem, least):
    if problem.budget == "total":
        problem = replace(problem, code=disguise(random.Random(least), problem.code)[0])
    standing = climb(problem, 400, stop=least)
    assert standing.lower == least and not standing.best
    assert has_sequence(split(problem)[0], least - 1, standing.evidence.data["before"]) is False
    if problem.code.n < 17:  # that one takes a long search, whose result the tables hold
        assert solve_here(problem, "search", length=least)[0].best.length == least


@pytest.mark.parametrize(("name", "length"), [("repetition:5", 6), ("steane", 5)])
def test_symmetry_keeps_one_of_each_orbit(name, length):
    referee = Referee(split(x_problem(name))[0])
    engine, model = CutEngine(referee), referee.model
    moves = [
        [model.coefficients(move(model.row(row))) for row in range(1 << model.rank)]
        for move in referee.symmetries
    ]
    before = model.rank - 1
    whole = set(survivors(CutSearch(engine.cuts, length, before, [])))
    reached = set(survivors(CutSearch(engine.cuts, length, before, engine.group)))
    assert len(reached) < len(whole) / 2
    newest = reached
    while newest := {tuple(m[r] for r in rows) for rows in newest for m in moves} - reached:
        reached = reached | newest
    assert reached == whole


@pytest.mark.parametrize(
    ("problem", "length"),
    [
        (x_problem("repetition:5", max_weight=2), 6),
        (x_problem("steane"), 5),
        (x_problem("steane", measure=["ZZZZZZZ"], correction=False), 5),
        (x_problem("repetition:3", measure=["ZII"]), 5),
        (Problem(load_code("five-qubit")), 6),
        pytest.param(
            x_problem("repetition:3+repetition:3", budget="inputs"), 6, marks=pytest.mark.thorough
        ),
    ],
)
def test_the_second_search_keeps_one_of_each_orbit(problem, length):
    """A few more stay, since dependent rows lie in several spans."""
    [sector] = split(problem)
    group = second_search.symmetry_maps(sector)
    moves = [
        [gf2.pack(gf2.parity(row & image) for image in images) for row in range(1 << len(images))]
        for images in group.tolist()
    ]
    for before in engine_of(problem).cuts.places(length):
        whole = set(map(tuple, second_search.survivors(sector, length, before, group[:1])))
        kept = set(map(tuple, second_search.survivors(sector, length, before, group)))
        orbits = [{tuple(move[row] for row in rows) for move in moves} for rows in kept]
        assert set().union(*orbits) == whole
        assert 0 < sum(map(len, orbits)) < 1.5 * len(whole)


def test_cubes_share_out_the_sequences():
    cuts = engine_of(x_problem("repetition:5", max_weight=2)).cuts
    whole = set(survivors(CutSearch(cuts, 6, 3, [])))
    parts = [set(survivors(CutSearch(cuts, 6, 3, [], Cube(i, 3)))) for i in range(3)]
    assert set.union(*parts) == whole and all(part < whole for part in parts)


def test_all_cubes_number_the_shared_nodes_alike():
    """With hundreds of roots, of which some are whole pairs and some are not."""
    engine, counts = engine_of(Problem(load_code("carbon"))), set()
    for number in range(3):
        search = CutSearch(engine.cuts, 10, 2, engine.group, Cube(number, 3))
        assert len(search.roots) > 90 and not list(survivors(search))
        counts.add(int(search._path.state[search_kernel.PASSED]))
    assert len(counts) == 1 and counts.pop() > 90


def missed_by(rows, size):
    """A subspace that so many rows miss, in the form that a root has."""
    basis = []
    for vector in gf2.orthogonal(rows, size)[: size - len(rows)]:
        for earlier in basis:
            vector = min(vector, vector ^ earlier)
        basis.append(vector)
    return basis


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "css weight"])
@sized("count", 2, 6)
def test_a_short_sequence_survives_from_each_of_its_own_cuts(kind, count):
    rng, tried = random.Random(kind), 0
    while tried < count:
        problem, _ = random_problem(rng, kind)
        [searched], referee = solve_here(problem, "search", turns=40), Referee(split(problem)[0])
        rows, size = [*map(referee.model.coefficients, searched.best.rows)], referee.model.rank
        cuts = CutEngine(referee).cuts
        cuts.rules.allowed[:] = [row in rows for row in range(1 << size)]
        for before in cuts.places(len(rows)):
            k, after = missed_by(rows[:before], size), missed_by(rows[before:], size)
            for one, other in product(gf2.elements(k), gf2.elements(after)):
                assert not cuts.clashes[0, one, other >> 6] >> (other & 63) & 1
            search = CutSearch(cuts, len(rows), before, [])
            vectors = (*after, *k) if len(after) < len(k) else (*k, *after)
            search.roots = [Root(vectors, cuts.rules.allowed > 1, cuts.clashes[0, 0], [])]
            assert tuple(rows) in survivors(search)
            tried += 1


def test_a_search_with_no_room_claims_nothing(monkeypatch):
    monkeypatch.setattr(cut_search, "_MOST_CHILDREN", 16)
    search = CutSearch(engine_of(x_problem("repetition:5")).cuts, 7, 3, [])
    while search.advance(10**9) is not None:
        pass
    assert search.gave_up and not search.finished


def test_verify_repeats_a_cut_and_rejects_a_forged_one():
    problem = x_problem("repetition:5")
    result = solve(problem, engine="cut", plain=True, in_process=True)
    assert (result.status, result.length, result.evidence[0].kind) == ("optimal", 6, "cut")
    assert "second search" in verify(result).steps[1]
    assert verify(result, time_limit=1e-3).verified is None
    longer = replace(result, rows=(*result.rows, result.rows[0]))
    for before, reason in ((3, "finds 6 rows"), (9, "stated cut"), ("3", "stated cut")):
        evidence = replace(cut_evidence(split(problem)[0], 6, 3, ""), data={"before": before})
        done = verify(sealed(with_bound(longer, [evidence])))
        assert done.verified is False and reason in done.reason


@pytest.mark.thorough
def test_cubes_of_a_cut_resume(synth, tmp_path, monkeypatch):
    monkeypatch.setattr("synth.jobs.splits._CUBES", 3)
    monkeypatch.setattr("synth.jobs.splits._PROBES", 10**6)
    jobs = tmp_path / "jobs.toml"
    job = 'name = "a"\ncode = "17-1-5"\nerrors = "x"\nlength = 10\nengine = "cut"\ncubes = true'
    jobs.write_text(f"[[job]]\n{job}")
    assert synth("run jobs.toml -o out --json").json["jobs"][0]["status"] == "infeasible"
    (tmp_path / "out/a.json").unlink()
    monkeypatch.setattr("synth.jobs.cubes.run_isolated", None)
    assert synth("run jobs.toml -o out --json").json["jobs"][0]["status"] == "infeasible"
    assert synth("verify out/a.json").status == 0


def test_too_large_a_group_is_refused(synth):
    done = synth("solve golay --engine cut")
    assert done.status == 2 and "16 generators" in done.err


@pytest.mark.thorough
def test_both_searches_take_rows_of_sixteen_generators():
    """The last generator is the highest bit of a word, and each sequence here needs it."""
    star = Code([Pauli(17, z=(1 << qubit) | (1 << 16)) for qubit in range(16)])
    [sector] = split(Problem(star, errors="x", distance=2))
    engine = CutEngine(Referee(sector))
    too_short, enough = (CutSearch(engine.cuts, length, 0, []) for length in (1, 2))
    assert engine.turn(too_short) is None and too_short.finished
    assert engine.turn(enough).length == 2
    assert [has_sequence(sector, length, 0) for length in (1, 2)] == [False, True]
