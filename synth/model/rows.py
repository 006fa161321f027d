"""Matches a user's rows to the group, and holds them to the problem's limits."""

from collections.abc import Iterable

from synth.algebra import gf2
from synth.algebra.adapters.pauli_objects import PauliLike, as_pauli, items_of
from synth.algebra.pauli import Pauli, brief, product
from synth.errors import InputError
from synth.limits import require_size
from synth.model.problem import Problem, require_problem


def match_rows(problem: Problem, rows: Iterable[PauliLike]) -> tuple[Pauli, ...]:
    """The rows with the signs under which they read 0 on a clean state of logical value zero."""
    require_problem(problem)
    matcher, matched = RowMatcher(problem), []
    for index, text in enumerate(items_of(rows, "a sequence")):
        require_size(problem.code.n, index + 1)
        name = f"row {index}"
        matched.append(matcher.signed(as_pauli(text, name, problem.code.n), name))
    return tuple(matched)


def syndrome_mask(problem: Problem, row: Pauli) -> int:
    """The generators of the group whose product is the row. They are the low bits of a class."""
    return gf2.Span(generator.vector for generator in problem.group).divide(row.vector)[1]


class RowMatcher:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._span = gf2.Span(generator.vector for generator in problem.group)
        self._given = {pauli.vector for pauli in problem.code.stabilizers + problem.measure}

    def keeps_limits(self, row: Pauli) -> bool:
        """For a row of the group."""
        return _broken_limit(self._problem, row, self._given) is None

    def signed(self, row: Pauli, name: str = "the row") -> Pauli:
        """Raises InputError, with this name for the row, if the problem does not allow it."""
        problem = self._problem
        remainder, coefficients = self._span.divide(row.vector)
        if row.n != problem.code.n:
            broken: str | None = f"has {row.n} qubits, and the code {problem.code.n}"
        elif remainder:
            broken = f"is outside the group: {_why_outside(problem, row)}"
        else:
            broken = _broken_limit(problem, row, self._given)
        if broken:
            raise InputError(f"{name} ({brief(row)}) {broken}")
        return product(row.n, problem.group, coefficients)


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
