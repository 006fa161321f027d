"""Matches a user's rows to the group, and holds them to the problem's limits."""

from collections.abc import Iterable

from synth.adapters.pauli_objects import PauliLike, as_pauli, items_of
from synth.algebra import gf2
from synth.algebra.pauli import Pauli, brief, product
from synth.errors import InputError
from synth.limits import require_size
from synth.model.problem import Problem, require_problem


def match_rows(problem: Problem, rows: Iterable[PauliLike]) -> tuple[Pauli, ...]:
    """The rows with the signs under which they read 0 on a clean state of logical value zero."""
    require_problem(problem)
    n = problem.code.n
    span = gf2.Span(generator.vector for generator in problem.group)
    given = {pauli.vector for pauli in problem.code.stabilizers + problem.measure}
    matched = []
    for index, text in enumerate(items_of(rows, "a sequence")):
        require_size(n, index + 1)
        row = as_pauli(text, f"row {index}", n)
        remainder, coefficients = span.divide(row.vector)
        if row.n != n:
            broken: str | None = f"has {row.n} qubits, and the code {n}"
        elif remainder:
            broken = f"is outside the group: {_why_outside(problem, row)}"
        else:
            broken = _broken_limit(problem, row, given)
        if broken:
            raise InputError(f"row {index} ({brief(row)}) {broken}")
        matched.append(product(n, problem.group, coefficients))
    return tuple(matched)


def _why_outside(problem: Problem, row: Pauli) -> str:
    for number, generator in enumerate(problem.code.stabilizers, 1):
        if row.anticommutes(generator):
            return f"it anticommutes with generator {number} ({brief(generator)})"
    if any(map(row.anticommutes, problem.code.gauge)):
        return (
            "it is a gauge operator or a dressed logical one, and measuring those is out of scope"
        )
    return "it is a logical operator that --measure does not name"


def _broken_limit(problem: Problem, row: Pauli, given: set[int]) -> str | None:
    if not row.support:
        return None
    letter = "Z" if not row.x else "X" if not row.z else "Y" if row.x == row.z else "mixed"
    if problem.row_letters and letter not in problem.row_letters:
        flag = "--weight css" if problem.errors == "all" else f"--errors {problem.errors}"
        return f"is not all-{' or all-'.join(problem.row_letters)}, which {flag} needs"
    if problem.rows in ("xz", "xyz") and letter.lower() not in problem.rows:
        return f"is not of a kind that --rows {problem.rows} allows"
    if problem.rows == "generators" and row.vector not in given:
        return "is not one of the given generators, which --rows generators needs"
    if problem.max_weight is not None and row.weight > problem.max_weight:
        return f"has weight {row.weight}, above --max-weight {problem.max_weight}"
    return None
