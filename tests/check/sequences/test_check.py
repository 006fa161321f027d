"""The checker against recorded verdicts, its twin, and replays of its own evidence."""

import random

import pytest
import twin
from helpers import KINDS, VERDICTS, random_problem, random_rows, sized, solve_here, verdict_problem

from synth import Code, InputError, Problem, check, load_code
from synth.check.sequences.sector_checker import SectorChecker
from synth.codes.families import shifts
from synth.model.sector import split


def samples(kind, count=30):
    rng = random.Random(kind)
    for _ in range(count):
        problem, length = random_problem(rng, kind)
        yield problem, random_rows(rng, problem, length + rng.randint(-2, 3))


def replay(case, problem, rows):
    """The outcomes and the error of a case, worked out row by row."""
    n = problem.code.n
    reduce = twin.eliminate([twin.vector(p) for p in (*problem.measure, *problem.code.stabilizers)])
    value = int(case.logical[::-1].replace(".", "0") or "0", 2)
    error = twin.xor(twin.vector(f.error) for f in case.faults if f.row is None)
    outcomes = ""
    for j, row in enumerate(map(twin.vector, rows)):
        bit = twin.anticommute(error, row, n) + (reduce(row)[1] & value).bit_count()
        for fault in (f for f in case.faults if f.row == j):
            bit += fault.kind.startswith("flip")
            error ^= twin.vector(fault.error)
            if fault.kind == "flip-and-error":
                assert fault.error.support & rows[j].support
        outcomes += str(bit % 2)
    return outcomes, error


def assert_counterexample_is_real(verdict):
    failure, problem = verdict.counterexample, verdict.problem
    for case in failure.cases:
        outcomes, error = replay(case, problem, verdict.rows)
        assert all(
            shown in (".", bit) for shown, bit in zip(failure.outcomes, outcomes, strict=True)
        )
        assert error == twin.vector(case.error)
        most = (
            problem.distance // 2 * (len(problem.code.blocks) if problem.budget != "total" else 1)
        )
        assert len(case.faults) - case.any_input <= most
    sizes = [len(case.faults) for case in failure.cases if not case.any_input]
    assert problem.distance % 2 or min(sizes, default=0) < problem.distance // 2
    if failure.reason == "logical":
        assert failure.cases[0].logical != failure.cases[1].logical


@pytest.mark.parametrize("line", VERDICTS, ids=lambda line: line["name"])
def test_recorded_verdict(line):
    verdict = check(verdict_problem(line), line["rows"])
    assert verdict.fault_tolerant == line["fault_tolerant"]
    if not verdict:
        assert_counterexample_is_real(verdict)


@pytest.mark.parametrize("kind", KINDS)
@sized("count", 10, 30)
def test_agrees_with_twin_plain_and_compiled(kind, count):
    seen = set()
    for problem, rows in samples(kind, count):
        verdict = check(problem, rows)
        assert verdict.fault_tolerant == twin.fault_tolerant(problem, rows), (problem, rows)
        compiled = not any(
            SectorChecker(sector, compile_from=0).counterexamples(list(filter(sector.owns, rows)))
            for sector in split(problem)
        )
        assert compiled == verdict.fault_tolerant, (problem, rows)
        seen.add(verdict.fault_tolerant)
        if not verdict:
            assert_counterexample_is_real(verdict)
    assert seen == {True, False}


@pytest.mark.parametrize("length", [16, 17, 18])
def test_sieve_and_plain_checker_fail_the_same_outcomes(length):
    rng = random.Random(length)
    problem = Problem(load_code("bch"), errors="x")
    rows = random_rows(rng, problem, length + 3)
    plain, compiled = (
        {
            failure.outcomes
            for failure in SectorChecker(split(problem)[0], start).counterexamples(rows, 10**6)
        }
        for start in (10**9, 0)
    )
    assert plain and plain == compiled


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "css weight"])
def test_decoder_table_serves_every_fault_set(kind):
    verdict = next(filter(None, (check(*sample) for sample in samples(kind))))
    problem, table = verdict.problem, verdict.decoder()
    [(judge, _)] = twin.sectors(problem, verdict.rows)
    rows = [twin.vector(row) for row in verdict.rows]
    faults = judge.faults(rows)

    def entry(outcomes):
        return table[format(outcomes, f"0{len(rows)}b")[::-1]]

    for value, pattern in judge.patterns(rows).items():
        for outcomes, cases in judge.table(faults).items():
            correction, logical = entry(outcomes ^ pattern)
            assert logical == "".join(str(value >> i & 1) for i in range(len(problem.measure)))
            coset = judge.reduce(twin.vector(correction))[0]
            assert not problem.correction or all(coset ^ e in judge.ball(b) for b, e in cases)
    for outcomes, cases in judge.any_input(rows, faults).items() if problem.concatenation else ():
        applied = judge.syndrome(twin.vector(entry(outcomes).correction))
        assert all(applied ^ s in map(judge.syndrome, judge.ball(b)) for b, s in cases)


def test_css_decoder_corrects_an_x_and_a_z_input_together():
    code = load_code("steane")
    z, x = code.stabilizers[:3], code.stabilizers[3:]
    rows = [row for pair in zip((z * 2)[:5], (x * 2)[:5], strict=True) for row in pair]
    table = check(Problem(code, weight="css"), rows).decoder()
    error = Code(["XIIIIIZ"]).stabilizers[0]
    assert table["".join(str(int(row.anticommutes(error))) for row in rows)].correction == error


def test_pairwise_agreement_is_not_enough():
    [line] = [line for line in VERDICTS if "every pair agrees" in line["name"]]
    assert len(check(verdict_problem(line), line["rows"]).counterexample.cases) > 2


def test_golay_outcome_without_a_correction():
    [line] = [line for line in VERDICTS if line["name"] == "Golay, 30 cyclic shifts"]
    failures = SectorChecker(split(problem := verdict_problem(line))[0]).counterexamples(
        Code(line["rows"]).stabilizers, 100
    )
    assert problem.distance == 7
    assert "000000000010100100100000001001" in [failure.outcomes for failure in failures]


def test_rows_are_matched_up_to_sign():
    problem = Problem(Code(["-ZZI", "IZZ"]), errors="x")
    assert list(map(str, check(problem, ["ZZI", "-IZZ", "ZIZ"]).rows)) == ["-ZZI", "+IZZ", "-ZIZ"]


def test_more_rows_than_a_word_has_bits():
    problem = Problem(load_code("repetition:7"), errors="x")
    ring = shifts("ZZIIIII")
    judge = SectorChecker(split(problem)[0], compile_from=0)
    assert not judge.counterexamples(Code(ring * 10).stabilizers)
    assert judge.counterexamples(Code(ring[:1] * 63 + ring).stabilizers)


@pytest.mark.parametrize(
    ("settings", "row", "message"),
    [
        ({}, "ZIIIIII", "anticommutes with generator 6"),
        ({}, "ZZZZZZZ", "logical operator that --measure does not name"),
        ({}, "ZZ", "has 2 qubits"),
        ({"errors": "x"}, "IIIXXXX", "not all-Z"),
        ({"weight": "css"}, "IIIYYYY", "not all-Z or all-X"),
        ({"rows": "xz"}, "IIIYYYY", "--rows xz"),
        ({"rows": "generators"}, "IZZZZII", "not one of the given generators"),
        ({"max_weight": 4}, "IXXZZYY", "weight 6"),
    ],
)
def test_bad_rows_are_named(settings, row, message):
    with pytest.raises(InputError, match=f"row 1 .*{message}"):
        check(Problem(load_code("steane"), **settings), ["IIIZZZZ", row])


def test_an_unseen_fault_counts_under_a_block_budget():
    """A flip charged to one block brings a correction on the other, which then errs as well."""
    code = Code(["ZZI", "IZZ"]) + Code(["ZIII", "IZZI", "ZIZZ"])
    problem = Problem(code, errors="x", distance=3, measure=["ZIIIZII"], budget="block")
    rows = [
        "IIZIIIZ",
        "ZIIIZII",
        "IZIIIZI",
        "ZZZZZZZ",
        "IIZIIZI",
        "IZIIZII",
        "ZIIIIIZ",
        "IIIIIZZ",
        "IIIIZZI",
    ]
    assert not twin.fault_tolerant(problem, rows) and not check(problem, rows)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "css weight"])
@sized("count", 2, 6)
def test_agrees_with_twin_near_the_shortest_sequences(kind, count):
    """Random rows fail grossly or pass easily. A search leads to the cases at the edge."""
    rng = random.Random(kind)
    for seed in range(count):
        problem, _ = random_problem(rng, kind)
        [standing] = solve_here(problem, "search", plain=True, turns=50, seed=seed)
        assert twin.fault_tolerant(problem, standing.best.rows)
        for _ in range(4):
            rows = list(standing.best.rows)
            [rows[rng.randrange(len(rows))]] = random_rows(rng, problem, 1)
            assert check(problem, rows).fault_tolerant == twin.fault_tolerant(problem, rows)
