"""The search for a round, against the checker and against every order of the gates."""

import json
import random
from itertools import permutations, product

import pytest
from helpers import disguise, sized, thorough_case

from synth import Code, InputError, Problem, audit, check_repeated, load_code, schedule
from synth.model.task import Task
from synth.search.encodings.cnf import SatSolver
from synth.search.encodings.cpsat import CpSatSolver
from synth.search.encodings.rounds import RoundFormula, round_layers
from synth.search.rounds.checks import checks_of, plan_for
from synth.search.rounds.climb import Climbing
from synth.search.rounds.faults import RoundFaults
from synth.search.rounds.findings import Goal
from synth.search.rounds.learning import Learning
from synth.search.rounds.symmetry import gate_symmetries, random_orbits
from synth.search.rounds.text import round_program
from synth.search.rounds.undetected import Undetected

pytestmark = pytest.mark.usefixtures("no_workers")


def faults_of(code, ancillas=None, has_flags=False, **settings):
    problem = Problem(code, **settings)
    checks = checks_of(Task(problem))
    return problem, RoundFaults(problem, plan_for(checks, ancillas, has_flags))


def random_timing(plan, rng, flags):
    period, solver = plan.shortest_period + rng.randrange(3), SatSolver(0)
    formula = RoundFormula(plan, period, solver, flags)
    wished = {gate: rng.randrange(round_layers(period)) for gate in range(len(plan.gates))}
    used = [gate for pair in plan.flag_gates for gate in pair]
    solver.prefer([*formula.keeping([1] * len(wished), used), *formula.preferring(wished)])
    assert solver.solve()[0]
    timing = formula.timing(solver.value)
    assert plan.period_of(timing) <= period and len(plan.used_flags(timing)) <= flags
    return timing


def own_distance(faults, timing, most):
    sectors = [faults.listed(timing, letters).sources for letters in faults.sectors]
    searches = [Undetected(own, faults.width, most) for own in sectors]
    sizes = (size for size in range(1, most + 1) if any(any(s.up_to(size)) for s in searches))
    return next(sizes, most + 1)


CASES = [
    ("steane", None, 0, "all"),
    ("steane", 2, 0, "all"),
    ("steane", None, 4, "x"),
    ("five-qubit", None, 0, "all"),
    ("five-qubit", None, 4, "all"),
    ("15-7-3", None, 12, "all"),
    ("8-3-3", None, 6, "all"),
    ("bacon-shor:3", None, 2, "all"),
    ("toric:3", None, 0, "all"),
]


@sized("rounds", 4, 100)
@pytest.mark.parametrize(("name", "ancillas", "flags", "errors"), CASES)
def test_the_searchs_faults_agree_with_the_checker_and_keep_to_their_conditions(
    name, ancillas, flags, errors, rounds
):
    problem, faults = faults_of(load_code(name), ancillas, flags > 0, errors=errors)
    rng, earlier = random.Random(name), []
    for _ in range(rounds):
        timing = random_timing(faults.plan, rng, flags)
        verdict = check_repeated(problem, round_program(faults.plan, timing))
        assert verdict.circuit_distance == own_distance(faults, timing, problem.distance)
        listed = faults.listed(timing, faults.sectors[0])
        earlier += ((effect, listed.condition(effect)) for effect in listed.sources)
        for effect, condition in earlier[-2000:]:
            parities = (sum(timing[a] < timing[b] for a, b in pairs) % 2 for pairs, _ in condition)
            if condition and list(parities) == [fact.parity for fact in condition]:
                assert effect in listed.sources


def every_order(plan, period):
    """One timing for each order of the gates that meet, found with no solver."""
    layers = range(round_layers(period) - 2)
    own = [
        [each for each in permutations(layers, len(gates)) if max(each) - min(each) < period - 2]
        for gates in plan.of_check
    ]
    orders = {}
    for parts in product(*own):
        timing = sum(parts, ())
        on_qubits = [[timing[gate] for gate in gates] for gates in plan.of_qubit]
        fits = all(len(set(t)) == len(t) and max(t) - min(t) < period for t in on_qubits)
        crossed = (sum(timing[a] < timing[b] for a, b in p) for p in plan.crossings.values())
        if fits and not any(count % 2 for count in crossed):
            meeting = plan.of_check + plan.of_qubit
            orders[str([sorted(gates, key=timing.__getitem__) for gates in meeting])] = timing
    return list(orders.values())


def outcome(attempt):
    while not attempt.is_refuted:
        if (found := attempt.advance()) and found.distance >= attempt.goal.distance:
            return True
    return False


@pytest.mark.parametrize(
    ("generators", "errors", "period"),
    [
        (["XXXX"], "z", 6),
        (["ZZI", "IZZ"], "x", 4),
        (["ZZZI", "IZZZ"], "x", 5),
        thorough_case(["XXXX", "ZZZZ"], "all", 6),
        thorough_case(["XXXX", "ZZZZ"], "all", 7),
        thorough_case(["XZZX", "YYYY"], "all", 6),
        thorough_case(["XXXX", "ZZII", "IIZZ"], "all", 6),
    ],
)
def test_the_greatest_distance_at_a_period_agrees_with_every_order(generators, errors, period):
    problem, faults = faults_of(Code(generators), errors=errors)
    programs = (round_program(faults.plan, each) for each in every_order(faults.plan, period))
    greatest = max(check_repeated(problem, program).circuit_distance for program in programs)
    for solver, wanted in product((SatSolver, CpSatSolver), range(1, problem.distance + 1)):
        attempt = Learning(faults, Goal(wanted, period), solver(0), (), [])
        assert outcome(attempt) == (wanted <= greatest)
    assert not every_order(faults.plan, faults.plan.shortest_period - 1)


@pytest.mark.parametrize(
    ("name", "period"),
    [
        ("steane", 6),
        ("surface:3", 6),
        ("toric:3", 6),
        thorough_case("surface:7", 6),
        thorough_case("19-1-5", 8),
        thorough_case("72-12-6", 8),
    ],
)
def test_a_round_keeps_the_distance_at_the_least_period(name, period):
    code = load_code(name)
    rng, qubits = random.Random(0), random.Random(0).sample(range(code.n), code.n)
    rows = ["".join(row.letters[qubit] for qubit in qubits) for row in code.stabilizers]
    problem = Problem(Code(rng.sample(rows, len(rows))))
    result = schedule(problem, time_limit=120)
    assert (result.status, result.period) == ("optimal", period)
    assert result.circuit_distance == problem.distance and audit(result) and not result.warnings


@pytest.mark.parametrize("engine", ["sat", "cpsat", "search"])
def test_each_engine_finds_the_round_of_the_steane_code(engine):
    result = schedule(Problem(load_code("steane")), engine=engine)
    assert (result.circuit_distance, result.period) == (3, 6)


def test_the_climb_keeps_its_count_of_sets_right():
    _, faults = faults_of(load_code("19-1-5"))
    climb = Climbing(faults, Goal(5, 8), seed=1)
    for _ in range(40):
        climb.advance()
    for listed, sets in zip(climb._listed, climb._sets, strict=True):
        assert set(sets) == set(Undetected(listed.sources, faults.width, 4).up_to(climb._size))
    assert any(climb._sets)


def test_the_translations_of_a_bicycle_code_leave_twelve_layers_to_choose():
    _, faults = faults_of(load_code("72-12-6"))
    orbits = random_orbits(faults.plan, gate_symmetries(faults.plan), random.Random(0), 4)
    assert len(set(orbits)) == 12


def test_a_round_that_falls_short_says_so_and_is_no_answer_if_the_distance_is_asked(synth):
    facts = json.loads((done := synth("schedule five-qubit --period 6 --json")).out)
    assert (done.status, facts["circuit_distance"], facts["period"]) == (0, 2, 6)
    assert "circuit distance 2, and not 3" in done.err
    done = synth("schedule five-qubit --period 6 --distance 3")
    assert done.status == 1 and "refutes period 6 at distance 3 with no flag" in done.out
    assert synth("schedule steane --period 5").status == 1


def test_flags_restore_the_distance_and_the_fewest_are_kept():
    result = schedule(Problem(load_code("five-qubit")), ancillas=8, period=8)
    assert (result.circuit_distance, result.gate_costs.ancillas) == (3, 6) and audit(result)


def test_fewer_ancillas_are_reused():
    result = schedule(Problem(load_code("surface:3")), ancillas=2)
    assert (result.status, result.period, result.circuit_distance) == ("optimal", 20, 3)
    assert result.gate_costs.ancillas == 2 and audit(result)


def test_heavy_generators_give_way_to_light_ones_and_signs_are_kept():
    code = disguise(random.Random(1), load_code("surface:3"))[0]
    assert max(check.weight for check in code.stabilizers) > 4
    assert schedule(Problem(code)).period == 6
    as_given = checks_of(Task(Problem(code, rows="generators")))
    assert as_given == code.stabilizers


def test_a_saved_round_is_checked_and_its_memory_has_its_distance(synth):
    assert synth("schedule steane -o round.json").status == synth("check round.json").status == 0
    synth("export round.json --to experiment --basis z --cycles 3 -o memory.stim")
    assert "circuit distance 3" in synth("check memory.stim").out


@pytest.mark.parametrize("size", [3, 5, 7])
def test_the_hexagonal_colour_code_has_its_parameters(size):
    code = load_code(f"hexagonal-color:{size}")
    assert (code.n, code.k, Problem(code).distance) == ((3 * size**2 + 1) // 4, 1, size)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"period": 0}, "period"),
        ({"ancillas": 0}, "ancillas"),
        ({"engine": "cut"}, "for rows"),
        ({"period": 10**9}, "clauses"),
    ],
)
def test_a_bad_request_is_refused(keywords, cause):
    with pytest.raises(InputError, match=cause):
        schedule(Problem(load_code("steane")), **keywords)
