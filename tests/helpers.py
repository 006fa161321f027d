"""Random codes and problems, and ways to run the product."""

import json
import sys
import time
from pathlib import Path

import pytest
from record_paths import record_path

from synth import Code, Effort, InputError, Pauli, Problem, load_code, load_result
from synth.algebra import gf2
from synth.algebra.pauli import product
from synth.codes.distance import find_distance
from synth.codes.families import css
from synth.model.effort import task_and_means
from synth.model.sector import split
from synth.search.engine import Role
from synth.search.portfolio import Portfolio

ROOT = Path(__file__).parent.parent
SYNTH = [sys.executable, "-m", "synth"]
VERDICTS = [json.loads(line) for line in (ROOT / "tests/data/verdicts.jsonl").open()]


def thorough(*values):
    """Parameters that only `make test-all` takes."""
    return [pytest.param(value, marks=pytest.mark.thorough) for value in values]


def thorough_case(*values):
    """The same for one case of several parameters."""
    return pytest.param(*values, marks=pytest.mark.thorough)


def sized(name, quick, full):
    """Runs a test at a quick size, and under `make test-all` at its full size too."""
    return pytest.mark.parametrize(name, [quick, *thorough(full)])


def stored(name):
    return load_result(record_path(name))


def undetected(circuit):
    """The fewest faults that flip an observable unseen, by Stim's search with no limit on it."""
    found = circuit.search_for_undetectable_logical_errors(
        dont_explore_detection_event_sets_with_size_above=99,
        dont_explore_edges_with_degree_above=99,
        dont_explore_edges_increasing_symptom_degree=False,
        canonicalize_circuit_errors=True,
    )
    return len(found)


def verdict_problem(line):
    known = ("name", "stabilizers", "rows", "fault_tolerant")
    return Problem(Code(line["stabilizers"]), **{k: v for k, v in line.items() if k not in known})


def role_for(problem, effort, worker=0):
    return Role(*task_and_means(problem, effort), worker)


def solve_here(problem, engine, *, plain=False, length=None, objective=None, seed=0, turns=10**5):
    """Run one worker's engines in this process, for counted turns. Returns the states."""
    effort = Effort(engine=engine, plain=plain, length=length, minimize=objective, seed=seed)
    portfolio = Portfolio(role_for(problem, effort))
    for _ in range(turns):
        if portfolio.advance() is None:
            break
    return portfolio.states


def random_classical_code(rng, n, checks, distance=3):
    while True:
        code = css(n, [rng.getrandbits(n) for _ in range(checks)])
        if code.k and find_distance(code, "x").at_least >= distance:
            return code


def random_stabilizer_code(rng, n, rank, distance=3):
    while True:
        generators, span = [], gf2.Span()
        while len(generators) < rank:
            pauli = Pauli(n, rng.getrandbits(n), rng.getrandbits(n), rng.random() < 0.5)
            if not any(map(pauli.anticommutes, generators)) and span.add(pauli.vector):
                generators.append(pauli)
        if (
            not (code := Code(generators)).k
            or find_distance(code, below=distance).at_least >= distance
        ):
            return code


def random_css_code(rng, n, z_rank, x_rank, errors="x"):
    while True:
        z_checks = [rng.getrandbits(n) for _ in range(z_rank)]
        dual = gf2.orthogonal(z_checks, n)
        code = css(
            n, z_checks, [gf2.combine(dual, rng.getrandbits(len(dual))) for _ in range(x_rank)]
        )
        if code.k and find_distance(code, errors).at_least >= 3:
            return code


def disguise(rng, code, operators=()):
    """The same code with its qubits shuffled and its generators mixed."""
    order = rng.sample(range(code.n), code.n)

    def shuffled(pauli):
        letters = pauli.letters
        return Pauli.parse(str(pauli)[0] + "".join(letters[q] for q in order))

    generators = [shuffled(generator) for generator in code.stabilizers]
    for _ in range(4 * len(generators)):
        i, j = rng.sample(range(len(generators)), 2)
        generators[i] *= generators[j]
    return Code(generators), [shuffled(operator) for operator in operators]


def random_logical(rng, code, letters="XYZ"):
    while True:
        total = Pauli(code.n)
        for x, z in code.logicals:
            total *= {"I": Pauli(code.n), "X": x, "Y": x.times(z, 1), "Z": z}[
                rng.choice("I" + letters)
            ]
        if total.support:
            return total


def random_rows(rng, problem, length):
    rows = []
    for sector in rng.choices(split(problem), k=length):
        rows.append(product(sector.n, sector.basis, rng.getrandbits(len(sector.basis))))
    return rows


def random_problem(rng, kind):
    """A small problem of the named kind, and about the length where random rows start to pass."""
    while True:
        try:
            return _KINDS[kind](rng)
        except InputError:  # such as measured operators that depend on each other
            continue


def _measuring(rng, code, count, letters, **settings):
    operators = [random_logical(rng, code, letters) for _ in range(count)]
    return Problem(code, measure=operators, correction=rng.random() < 0.6, **settings)


def _one_type(rng):
    code = random_css_code(rng, rng.randint(6, 8), 4, rng.randint(0, 2))
    return Problem(code, errors="x", distance=3), 7


def _all_paulis(rng):
    n = rng.randint(5, 7)
    return Problem(random_stabilizer_code(rng, n, n - 1), distance=3), 10


def _even(rng, strict):
    code = random_classical_code(rng, n := rng.randint(5, 8), 4 + (n > 6), 4)
    return Problem(code, errors="x", distance=4, strict=strict), 10 + 2 * strict + (n > 6)


def _blocks(rng):
    code = load_code("repetition:3") + random_classical_code(rng, rng.randint(3, 5), 3)
    measure = [random_logical(rng, code, "Z")] * rng.randint(0, 1)
    budget = rng.choice(["inputs", "block"])
    return Problem(code, errors="x", distance=3, budget=budget, measure=measure), 14 + 4 * len(
        measure
    )


def _concatenation(rng):
    code = random_classical_code(rng, rng.randint(5, 8), 4)
    measure = [random_logical(rng, code, "Z")] * rng.randint(0, 1)
    distance = rng.randint(3, 5)
    problem = Problem(code, errors="x", distance=distance, concatenation=True, measure=measure)
    return problem, 2 + 2 * distance + 2 * len(measure)


_KINDS = {
    "one type": _one_type,
    "all Paulis": _all_paulis,
    "css weight": lambda rng: (
        _measuring(rng, load_code("steane"), 1, rng.choice("XZ"), weight="css"),
        19,
    ),
    "measure Z": lambda rng: (
        _measuring(
            rng, random_css_code(rng, 7, 4, 1), rng.randint(1, 2), "Z", errors="x", distance=3
        ),
        11,
    ),
    "measure any": lambda rng: (_measuring(rng, random_stabilizer_code(rng, 5, 4), 1, "XYZ"), 12),
    "detection": lambda rng: (Problem(random_stabilizer_code(rng, 4, 3, 2), distance=2), 4),
    "even": lambda rng: _even(rng, False),
    "strict": lambda rng: _even(rng, True),
    "even measure": lambda rng: (
        _measuring(
            rng,
            random_classical_code(rng, 6, 4, 4),
            1,
            "Z",
            errors="x",
            distance=4,
            strict=rng.random() < 0.5,
        ),
        14,
    ),
    "two faults": lambda rng: (
        Problem(
            random_classical_code(rng, (n := rng.randint(5, 7)), n - 1, 5), errors="x", distance=5
        ),
        12,
    ),
    "two faults measure": lambda rng: (
        _measuring(rng, load_code("repetition:5"), 1, "Z", errors="x"),
        16,
    ),
    "blocks": _blocks,
    "concatenation": _concatenation,
}
KINDS = list(_KINDS)


def violates(conflict, rows):
    return all(
        gf2.parity(rows[j] & syndrome) == bit
        for start, stop, syndrome, bit in conflict
        for j in range(start, stop)
    )


def wait_until(condition, seconds=90):
    """The limit only turns a hang into a failure."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False
