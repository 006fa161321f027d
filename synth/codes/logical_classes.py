"""Logical operators up to stabilizers: their weights, and their orbits under automorphisms.

A class is a vector with a bit for each logical X of the basis, then one for each logical Z.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.algebra.spans import spanned
from synth.codes.automorphisms import Automorphism
from synth.codes.code import Code, on_physical_qubits, typed_logicals
from synth.errors import InputError

LogicalType = Literal["x", "z", "all"]
Subspace = tuple[int, ...]  # classes, as a basis in reduced echelon form

MOST_SUBSPACES = 100_000
_MOST_WEIGHED = 1 << 24


@dataclass(frozen=True)
class Orbit:
    """`steps` reaches every other member: (from, generator, to), parents first."""

    representative: Subspace
    steps: list[tuple[Subspace, int, Subspace]]

    @property
    def size(self) -> int:
        return len(self.steps) + 1


class LogicalClasses:
    """The logical operators of a code, all of them or those of one type, up to stabilizers."""

    def __init__(self, code: Code, kind: LogicalType) -> None:
        if kind != "all" and not code.css:
            raise InputError(f"only a CSS code has logical operators of type {kind.upper()}")
        self.code, self.kind = code, kind
        self._basis = [pair.x for pair in code.logicals] + [pair.z for pair in code.logicals]
        self.bits = code.k * (2 if kind == "all" else 1)
        self._generators = self._basis
        if kind != "all":
            self._generators = [getattr(pair, kind) for pair in typed_logicals(code)]

    def classes(self) -> list[int]:
        return gf2.elements([self._class_of(operator) for operator in self._generators])[1:]

    def operator(self, logical: int) -> Pauli:
        return on_physical_qubits(self.code, Pauli.from_vector(self.code.k, logical))

    def name(self, logical: int) -> str:
        return Pauli.from_vector(self.code.k, logical).sparse

    def _class_of(self, operator: Pauli) -> int:
        k = self.code.k
        return gf2.pack(map(operator.anticommutes, self._basis[k:] + self._basis[:k]))

    @cached_property
    def weights(self) -> dict[int, int] | None:
        """The least weight in each class, or None if there are too many operators to weigh."""
        code = self.code
        pure = code.pure_stabilizers(self.kind.upper()) if self.kind != "all" else None
        stabilizers = code.independent_stabilizers if pure is None else pure
        if code.n > 64 or self.bits > 16 or 1 << self.bits + len(stabilizers) > _MOST_WEIGHED:
            return None
        generators = (*stabilizers, *self._generators)
        x = spanned((generator.x for generator in generators), np.uint64)
        z = spanned((generator.z for generator in generators), np.uint64)
        least = np.bitwise_count(x | z).reshape(1 << self.bits, -1).min(axis=1)
        return dict(zip(self.classes(), least[1:].tolist(), strict=True))

    def _commuting_sets(self, count: int) -> list[Subspace]:
        too_many = InputError(f"there are more than {MOST_SUBSPACES:,} such sets of operators")
        if 1 << self.bits > MOST_SUBSPACES:
            raise too_many
        k, classes = self.code.k, sorted(self.classes())
        level: list[Subspace] = [()]
        for _ in range(count):
            grown = []
            for basis in level:
                # A reduced basis grows by a class with a higher pivot, and none of the old pivots.
                pivots = sum(1 << vector.bit_length() - 1 for vector in basis)
                duals = [vector >> k | (vector & (1 << k) - 1) << k for vector in basis]
                first = bisect_left(classes, 1 << pivots.bit_length())
                grown += [
                    (*basis, new)
                    for new in classes[first:]
                    if not new & pivots and not any(gf2.parity(new & dual) for dual in duals)
                ]
                if len(grown) > MOST_SUBSPACES:
                    raise too_many
            level = grown
        return level

    def orbits(self, generators: Sequence[Automorphism], count: int = 1) -> Iterator[Orbit]:
        """The orbits of the sets of `count` independent commuting operators."""
        actions = [[self._class_of(symmetry(p)) for p in self._basis] for symmetry in generators]
        seen: set[Subspace] = set()
        for start in self._commuting_sets(count):
            if start in seen:
                continue
            seen.add(start)
            members, steps = [start], []
            for member in members:
                for index, action in enumerate(actions):
                    image = _echelon([gf2.combine(action, vector) for vector in member])
                    if image not in seen:
                        seen.add(image)
                        members.append(image)
                        steps.append((member, index, image))
            yield Orbit(start, steps)


def _echelon(vectors: Sequence[int]) -> Subspace:
    basis: list[int] = []
    for vector in vectors:
        for row in basis:
            vector = min(vector, vector ^ row)
        basis = [min(row, row ^ vector) for row in basis] + [vector]
    return tuple(sorted(basis))
