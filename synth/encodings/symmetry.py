"""Symmetry breaking. A map that keeps the problem takes good sequences to good sequences.

So a few rows of the sequence may be taken to be the least of their orbit. Each such choice of
rows is a cube, and the cubes together cover every sequence up to symmetry.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from synth.algebra.pauli import Pauli
from synth.algebra.spans import spanned
from synth.codes.automorphisms import Automorphism, find_automorphisms
from synth.codes.code import defining_groups
from synth.encodings.formula import Formula
from synth.encodings.row_limits import RowLimits

_MOST_BITS = 18
_MOST_ORBITS = 2_500


def _invariants(limits: RowLimits) -> tuple[list[Sequence[Pauli]], list[list[Pauli]], bool]:
    """The groups and the sets that a symmetry must keep, and whether it may change letters."""
    sector = limits.model.sector
    problem = sector.problem
    groups = defining_groups(problem.code)
    groups += [problem.group] * bool(problem.measure)
    given = [[limits.model.row(row) for row in limits.given]] * (problem.rows == "generators")
    return groups, given, not problem.row_letters and problem.rows in ("any", "generators")


def find_symmetries(limits: RowLimits) -> tuple[Automorphism, ...]:
    sector = limits.model.sector
    if limits.model.rank > _MOST_BITS:
        return ()
    groups, sets, cliffords = _invariants(limits)
    return find_automorphisms(
        sector.n, groups, cliffords=cliffords, sets=sets, qubit_colors=sector.block_of
    ).generators


def is_symmetry(limits: RowLimits, symmetry: Automorphism) -> bool:
    """Decided directly, so that nothing rests on the search that found the map."""
    sector = limits.model.sector
    groups, sets, cliffords = _invariants(limits)
    return (
        symmetry.is_local(sector.n)
        and (cliffords or all(image % 3 == at % 3 for at, image in enumerate(symmetry.images)))
        and [sector.block_of[qubit] for qubit in symmetry.permutation] == list(sector.block_of)
        and all(map(symmetry.keeps, groups))
        and all({symmetry(p).vector for p in rows} == {p.vector for p in rows} for rows in sets)
    )


@dataclass(frozen=True)
class FirstRows:
    """The rows at `places` are one of `choices`."""

    places: tuple[int, ...]
    choices: list[tuple[int, ...]]

    def literals(self, formula: Formula, choice: Sequence[int]) -> list[int]:
        return [
            variable if row >> bit & 1 else -variable
            for place, row in zip(self.places, choice, strict=True)
            for bit, variable in enumerate(formula.coefficients[place])
        ]

    def require_one(self, formula: Formula) -> None:
        """As a trie, so that the first rows narrow down the later ones at once."""
        if not self.choices:
            formula.forbid(())
        for depth in range(len(self.places)):
            allowed: dict[tuple[int, ...], set[int]] = {}
            for choice in self.choices:
                allowed.setdefault(choice[:depth], set()).add(choice[depth])
            earlier, this = (
                FirstRows(self.places[:depth], []),
                FirstRows(self.places[depth:][:1], []),
            )
            for prefix, rows in allowed.items():
                selectors = [formula.backend.variable() for _ in rows]
                unless = [-literal for literal in earlier.literals(formula, prefix)]
                formula.backend.clause(unless + selectors)
                for selector, row in zip(selectors, sorted(rows), strict=True):
                    for literal in this.literals(formula, [row]):
                        formula.backend.clause([-selector, literal])


def first_rows_by_orbit(
    limits: RowLimits, symmetries: Sequence[Automorphism], length: int, most: int = _MOST_ORBITS
) -> FirstRows:
    """As many rows as keep the number of orbits within `most`."""
    model = limits.model
    if not all(is_symmetry(limits, symmetry) for symmetry in symmetries):
        raise AssertionError("a map that does not keep the problem cannot break its symmetry")
    first_rows, size = FirstRows((), [()]), model.rank
    if not 0 < size <= _MOST_BITS:
        return first_rows
    actions = [
        spanned((model.coefficients(symmetry(row)) or 0 for row in model.sector.basis), np.int32)
        for symmetry in symmetries
    ]
    for depth in range(1, min(_MOST_BITS // size, length) + 1):
        leaders = _orbit_leaders(actions, size, depth)
        if len(leaders) > most:
            break
        digits = [
            [leader >> size * i & (1 << size) - 1 for i in range(depth)] for leader in leaders
        ]
        first_rows = FirstRows(tuple(range(depth)), [tuple(reversed(rows)) for rows in digits])
    return first_rows


def _orbit_leaders(actions: Sequence[np.ndarray], size: int, depth: int) -> list[int]:
    """The least tuple of each orbit, packed with its first row highest."""
    symmetries = []
    for action in actions:
        table = np.zeros(1, np.int32)
        for _ in range(depth):
            table = (table[:, None] << size | action).reshape(-1)
        symmetries.append(table)
    everything = np.arange(1 << size * depth, dtype=np.int32)
    least, before = everything.copy(), None
    while before is None or not np.array_equal(least, before):
        before = least.copy()
        for table in symmetries:
            least = np.minimum(least, least[table])
        least = least[least]
    leaders: list[int] = np.flatnonzero(least == everything).tolist()
    return leaders
