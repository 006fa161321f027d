"""Symmetry breaking. A map that keeps the problem takes good sequences to good sequences.

So the first few rows of a sequence may be taken to be the least of their orbit.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from synth.algebra.pauli import Pauli
from synth.algebra.spans import spanned
from synth.codes.automorphisms import Automorphism, find_automorphisms
from synth.codes.code import defining_groups
from synth.search.encodings.formula import Formula
from synth.search.encodings.row_limits import RowLimits

_MOST_BITS = 18
_MOST_ORBITS = 2_500


def _invariants(limits: RowLimits) -> tuple[list[Sequence[Pauli]], list[list[Pauli]], bool]:
    """The groups and the sets that a symmetry must keep, and whether it may change letters."""
    problem = limits.model.sector.problem
    groups, sets = defining_groups(problem.code), []
    if problem.measure:
        groups.append(problem.group)
    if problem.rows == "generators":
        sets.append([limits.model.row(row) for row in limits.given])
    return groups, sets, not problem.row_letters and problem.rows in ("any", "generators")


def find_symmetries(limits: RowLimits) -> tuple[Automorphism, ...]:
    """Generators of some maps that keep the problem. None are sought in a large group."""
    sector = limits.model.sector
    if limits.model.rank > _MOST_BITS:
        return ()
    groups, sets, cliffords = _invariants(limits)
    return find_automorphisms(
        sector.n, groups, cliffords=cliffords, sets=sets, qubit_colors=sector.block_of
    ).generators


def is_symmetry(limits: RowLimits, symmetry: Automorphism) -> bool:
    """Whether the map keeps the problem. It is decided apart from the search that found it."""
    sector = limits.model.sector
    groups, sets, cliffords = _invariants(limits)
    return (
        symmetry.is_local(sector.n)
        and (cliffords or all(image % 3 == at % 3 for at, image in enumerate(symmetry.images)))
        and [sector.block_of[qubit] for qubit in symmetry.permutation] == list(sector.block_of)
        and all(map(symmetry.keeps, groups))
        and all({symmetry(p).vector for p in rows} == {p.vector for p in rows} for rows in sets)
    )


def row_images(limits: RowLimits, symmetries: Sequence[Automorphism]) -> list[list[int]]:
    """For each symmetry, the image of each generator, as coefficients."""
    if not all(is_symmetry(limits, symmetry) for symmetry in symmetries):
        raise AssertionError("a map that does not keep the problem cannot break its symmetry")
    model, basis = limits.model, limits.model.sector.basis
    return [[model.coefficients(symmetry(row)) or 0 for row in basis] for symmetry in symmetries]


@dataclass(frozen=True)
class FirstRows:
    """The first `count` rows of the sequence are one of `choices`."""

    count: int
    choices: list[tuple[int, ...]]

    def require_one(self, formula: Formula) -> None:
        """Add that to the formula as a trie, so that each row narrows down the next at once."""
        if not self.choices:
            formula.forbid(())
        for place in range(self.count):
            allowed: dict[tuple[int, ...], set[int]] = {}
            for choice in self.choices:
                allowed.setdefault(choice[:place], set()).add(choice[place])
            for prefix, rows in allowed.items():
                selectors = [formula.backend.variable() for _ in rows]
                earlier = (formula.row_is(at, row) for at, row in enumerate(prefix))
                formula.backend.clause([-literal for literal in chain(*earlier)] + selectors)
                for selector, row in zip(selectors, sorted(rows), strict=True):
                    for literal in formula.row_is(place, row):
                        formula.backend.clause([-selector, literal])


def first_rows_by_orbit(
    limits: RowLimits, symmetries: Sequence[Automorphism], length: int, most: int = _MOST_ORBITS
) -> FirstRows:
    """One choice from each orbit, for as many rows as keep the number of orbits within `most`."""
    first_rows, rank = FirstRows(0, [()]), limits.model.rank
    if not 0 < rank <= _MOST_BITS:
        return first_rows
    actions = [spanned(images, np.int32) for images in row_images(limits, symmetries)]
    for count in range(1, min(_MOST_BITS // rank, length) + 1):
        leaders = _orbit_leaders(actions, rank, count)
        if len(leaders) > most:
            break
        rows = np.column_stack(np.unravel_index(leaders, [1 << rank] * count))
        first_rows = FirstRows(count, [tuple(choice) for choice in rows.tolist()])
    return first_rows


def _orbit_leaders(actions: Sequence[np.ndarray], rank: int, count: int) -> np.ndarray:
    """The least tuple of rows in each orbit, packed with its first row highest."""
    on_tuples = []
    for action in actions:
        table = np.zeros(1, np.int32)
        for _ in range(count):
            table = (table[:, None] << rank | action).reshape(-1)
        on_tuples.append(table)
    least = everything = np.arange(1 << rank * count, dtype=np.int32)
    while True:
        before = least
        for table in on_tuples:
            least = np.minimum(least, least[table])
        least = least[least]
        if np.array_equal(least, before):
            return np.flatnonzero(least == everything)
