"""No command repeats a false claim of a stored result."""

import copy
import csv
import io
import json
import random
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
import twin
from helpers import sized

from synth import Effort, InputError, Problem, audit, construct, load_code, load_result, solve
from synth.model.seals import ORBIT, sealed
from synth.write.result_file import result_to_json

pytestmark = pytest.mark.usefixtures("no_workers")

STEANE_X = '[[job]]\nname = "r"\ncode = "steane"\nerrors = "x"\n'


def edit(path, **changes):
    Path(path).write_text(json.dumps(json.loads(Path(path).read_text()) | changes))


@pytest.mark.parametrize(
    ("line", "change", "message"),
    [
        ("construct repeat steane", {"lower_bound": 12, "status": "optimal"}, "shows 7 rows"),
        ("construct repeat steane", {"lower_bound": 9}, "shows 7 rows"),
        ("construct repeat steane", {"evidence": []}, "shows 0 rows"),
        ("construct repeat steane", {"rows": ["IIIZZZZ"], "length": 1}, "not fault tolerant"),
        ("construct repeat steane", {"total_weight": 30}, "states total_weight 30"),
        ("construct repeat steane", {"status": "infeasible"}, "holds a sequence"),
        ("solve five-qubit --length 5", {"asked_length": 6}, "does not rule out"),
        ("solve five-qubit --length 5", {"lower_bound": None}, "claims more"),
    ],
)
def test_a_table_names_the_file_and_prints_nothing_of_it(synth, line, change, message):
    synth(line, "-o", "r.json")
    edit("r.json", **change)
    done = synth("table .")
    assert (done.status, done.out) == (2, "") and "r.json" in done.err and message in done.err
    for command in ("check r.json", "verify r.json", "export r.json --to text"):
        assert synth(command).status in (1, 2)


@pytest.mark.parametrize("flags", ["", "--again"])
def test_a_run_drops_a_raised_bound(synth, flags):
    Path("jobs.toml").write_text(STEANE_X + 'method = "repeat"\n')
    synth("run jobs.toml -o out")
    edit("out/r.json", lower_bound=6)
    done = synth(f"run jobs.toml -o out {flags}")
    stored = load_result("out/r.json")
    assert (stored.status, stored.length, stored.lower_bound) == ("feasible", 6, 5)
    assert done.status == 0 and "out/r.json: the evidence shows 5 rows" in done.err


def test_a_bound_that_nothing_vouches_for_settles_nothing_and_yields_to_a_sequence(synth):
    Path("jobs.toml").write_text(STEANE_X + 'method = "repeat"\n')
    synth("run jobs.toml -o out")
    invented = {"errors": "X", "bound": 6, "kind": "sat", "reason": "so I say"}
    edit("out/r.json", lower_bound=6, evidence=[invented], seals={})
    [job] = synth("run jobs.toml -o out --again --json").json["jobs"]
    assert job["status"] == "feasible" and job["unchecked"]
    Path("jobs.toml").write_text(STEANE_X)
    [job] = synth("run jobs.toml -o out --json").json["jobs"]
    assert (job["status"], job["length"], job.get("unchecked")) == ("optimal", 5, None)


def test_an_objectives_bound_is_never_called_verified(synth):
    data = synth("construct repeat steane --json").json | {"objective": "weight"}
    Path("r.json").write_text(json.dumps(data | {"objective_bound": 48}))
    assert "unverified: weight of at least 48" in synth("verify r.json").out
    synth("solve steane --errors x --minimize weight -o r.json")
    assert synth("verify r.json --json").json["unverified"]
    for bound in (19, 21):
        edit("r.json", objective_bound=bound)
        assert synth("verify r.json").status == 1


def test_quick_takes_a_seal_and_nothing_less():
    result = construct("hamming", Problem(load_code("steane")))
    assert {claim.support for claim in audit(result, quick=True).claims} == {"sealed"}
    assert {claim.support for claim in audit(result).claims} == {"checked"}
    assert audit(replace(result, seals={}), quick=True).result.seals == result.seals
    assert not audit(replace(result, rows=result.rows[::-1][:-1]), quick=True)


def test_seals_stay_as_they_were_released():
    result = construct("css", Problem(load_code("repetition:3"), errors="x"))
    assert result.seals == {"bound X": "51a91379a48f5f91", "rows": "eeb0c9fa1676fa76"}


@cache
def least(problem, adaptive=False, objective=None, length=None):
    """The truth, by the plain solver. It shares no bound and no seal with what it is held to."""
    engine = "auto" if adaptive else "sat"
    effort = Effort(adaptive=adaptive, engine=engine, plain=True, minimize=objective, length=length)
    if not solve(problem, replace(effort, plain=False, length=30), in_process=True).found:
        return float("inf")
    result = solve(problem, effort, in_process=True)
    return result.objective_bound if objective else result.length


def assert_true(stated, status, length, bound):
    """What a command said of the edited file is so."""
    minimum = least(stated.problem, stated.adaptive)
    assert (float("inf") if bound is None else bound) <= minimum <= (length or float("inf"))
    assert status != "optimal" or length == minimum
    if status == "infeasible":
        assert minimum > (1000 if stated.asked_length is None else stated.asked_length)


def places(value, path=()):
    items = value.items() if isinstance(value, dict) else enumerate(value)
    for key, item in items:
        yield (*path, key), item
        if isinstance(item, dict | list):
            yield from places(item, (*path, key))


GONE = object()
WORDS = [
    ["optimal", "feasible", "infeasible", "unknown"],
    ["all", "x", "z"],
    ["X", "Z", "XYZ"],
    ["pauli", "css"],
    ["any", "xz", "generators"],
    ["weight", "rounds"],
    ["sat", "counting", "griesmer", "span", "tree-search", "prefix-suffix", "drat"],
]


def other_values(rng, value):
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, int | float):
        return [value + 1, value - 1, rng.choice([None, 0, 40, GONE])]
    if value is None:
        return [rng.choice([2, 3, 6, 40]), rng.choice(["weight", GONE])]
    if isinstance(value, list):
        return [value[:-1], value + value[-1:], rng.choice([value[::-1], [], GONE])]
    if isinstance(value, dict):
        return [rng.choice([{}, GONE])]
    if value[:1] in ("+", "-"):
        at = rng.randrange(1, len(value))
        return [value[:at] + rng.choice("IZ".replace(value[at], "")) + value[at + 1 :]]
    return [w for words in WORDS if value in words for w in words if w != value] or ["other"]


def edits(rng, data):
    """Each field changed alone, and then the bound raised wherever it stands."""
    for (*parents, key), value in places(data):
        for new in other_values(rng, value):
            edited = owner = copy.deepcopy(data)
            for parent in parents:
                owner = owner[parent]
            if new is GONE:
                del owner[key]
            else:
                owner[key] = new
            yield edited
    edited = copy.deepcopy(data)
    edited["lower_bound"] += 1
    edited["evidence"][0]["bound"] += 1
    yield edited
    yield edited | {"asked_length": edited["lower_bound"] - 1}


X = {"errors": "x"}
CASES = {
    "argument": ("steane", X, "repeat"),
    "two sectors": ("4-2-2.txt", {"weight": "css"}, "greedy"),
    "solver": ("repetition:4", X, {"engine": "sat", "minimize": "weight"}),
    "row limits": ("repetition:5", X | {"distance": 3, "rows": "generators"}, {"engine": "sat"}),
    "infeasible": ("repetition:4", X, {"engine": "sat", "length": 3}),
    "tree": ("repetition:3", X, {"adaptive": True}),
}


@pytest.mark.parametrize("case", CASES)
@sized("stride", 5, 1)
def test_no_edit_makes_a_command_repeat_a_false_claim(synth, case, stride):
    name, settings, how = CASES[case]
    Path("4-2-2.txt").write_text("XXXX\nZZZZ\n")
    problem = Problem(load_code(name), **settings)
    result = construct(how, problem) if isinstance(how, str) else solve(problem, **how)
    if result.found:
        result = sealed(replace(result, job={"checked": 7}), [*result.seals, ORBIT])
    keys = {"name": "r", "code": name, "method": "shor" if result.adaptive else "greedy"} | settings
    lines = (f"{key} = {json.dumps(value)}\n" for key, value in keys.items())
    Path("jobs.toml").write_text("[[job]]\n" + "".join(lines))
    Path("out").mkdir()
    accepted, every = set(), list(edits(random.Random(case), result_to_json(result)))
    for edited in every[:-2:stride] + every[-2:]:
        Path("out/r.json").write_text(json.dumps(edited))
        accepted.add(assert_every_command_is_truthful(synth))
    assert accepted == {True, False}


def assert_every_command_is_truthful(synth):
    commands = ["table out --format csv", "check out", "verify out/r.json --json"]
    table, check, verify, export = map(synth, [*commands, "export out/r.json --to text"])
    assert {table.status, check.status, verify.status, export.status} <= {0, 1, 2, 3}
    try:
        stated = load_result("out/r.json")
    except InputError:
        assert table.status == check.status == verify.status == export.status == 2
        return False
    if table.status == 0:
        [line] = csv.DictReader(io.StringIO(table.out))
        length, bound = (int(line[key]) if line[key] else None for key in ("Ours", "Lower bound"))
        assert_true(
            stated, line["Status"], length, 0 if "bound is a search" in line["Note"] else bound
        )
        assert " checked" not in line["Note"] or line["Note"].startswith("7 checked")
        if "least" in line["Note"].replace("least (unchecked)", ""):
            assert stated.cost == least(stated.problem, False, stated.objective, length)
    else:
        assert "r.json" in table.err and not table.out and check.status and export.status
    if verify.status == 0:
        assert_true(stated, verify.json["status"], stated.length, verify.json["lower_bound"])
    if "infeasible," in check.out:
        assert_true(stated, "infeasible", None, 0)
    if not stated.adaptive and (export.status == 0 or ": fault tolerant" in check.out):
        assert twin.fault_tolerant(stated.problem, export.out.split())
    [job] = synth("run jobs.toml -o out --again --json").json["jobs"]
    if job["status"] != "failed" and "unchecked" not in job:
        assert_true(load_result("out/r.json"), job["status"], job["length"], job["lower_bound"])
    return table.status == 0
