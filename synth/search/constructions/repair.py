"""Makes a given sequence fault tolerant without more rows: by flags, or by reordering."""

from collections.abc import Iterable, Sequence
from functools import cache

from synth.algebra import gf2
from synth.algebra.adapters.pauli_objects import PauliLike
from synth.check.sequences.verdict import Verdict, check
from synth.errors import InputError
from synth.model.measurement_models import Circuit, DataFlag
from synth.model.problem import Problem
from synth.model.rows import match_rows
from synth.model.sector import split
from synth.search.encodings.conflicts import ConflictModel


def _require_one_type(problem: Problem) -> None:
    if problem.errors == "all":
        raise InputError("a repair is for one error type: add --errors x or --errors z")


def find_flags(problem: Problem, rows: Iterable[PauliLike]) -> Verdict:
    """Flag every qubit throughout, then drop and narrow the flags for as long as that passes."""
    _require_one_type(problem)
    matched = match_rows(problem, rows)
    plain = check(problem, matched)
    if plain or not matched:
        return plain

    def verdict(flags: Sequence[DataFlag]) -> Verdict:
        return check(problem, matched, Circuit(flags=tuple(flags)))

    flags = [DataFlag(qubit, 0, len(matched) - 1) for qubit in range(problem.code.n)]
    if not verdict(flags):
        return verdict(flags)
    for flag in flags.copy():
        if verdict(fewer := [other for other in flags if other != flag]):
            flags = fewer
    for index in range(len(flags)):
        for later, earlier in ((1, 0), (0, 1)):
            while flags[index].first < flags[index].last:
                qubit, first, last = flags[index]
                narrower = flags.copy()
                narrower[index] = DataFlag(qubit, first + later, last - earlier)
                if not verdict(narrower):
                    break
                flags = narrower
    return verdict(flags)


def find_reordering(problem: Problem, rows: Iterable[PauliLike]) -> Verdict:
    """For each qubit, an order of its rows in which no fault looks like another input.

    Qubits do not constrain each other, so a failing verdict means that no reordering works.
    """
    _require_one_type(problem)
    if problem.distance != 3 or problem.measure:
        raise InputError("reordering is for correction alone, at --distance 3")
    matched = match_rows(problem, rows)
    model = ConflictModel(split(problem)[0])
    columns = [gf2.pack(row.anticommutes(error) for row in matched) for error in model.errors]
    light, orders = {0, *model.classes}, {}
    for qubit, (column, error) in enumerate(zip(columns, model.classes, strict=True)):
        pairs = zip(columns, model.classes, strict=True)
        order = _order(column, frozenset(c for c, other in pairs if other ^ error not in light))
        if order and order != tuple(sorted(order)):
            orders[qubit] = order
    return check(problem, matched, Circuit(orders=orders))


def _order(column: int, forbidden: frozenset[int]) -> tuple[int, ...] | None:
    """An order of the bits of `column` in which what is left is never forbidden, or None."""

    @cache
    def rest(left: int) -> tuple[int, ...] | None:
        for bit in gf2.ones(left):
            if left ^ 1 << bit not in forbidden and (later := rest(left ^ 1 << bit)) is not None:
                return (bit, *later)
        return None if left else ()

    return rest(column)
