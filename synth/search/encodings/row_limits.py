"""The rows that a problem allows: a union of subspaces, cut off at a weight."""

import random
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from synth.algebra import gf2
from synth.algebra.pauli import pure_combinations
from synth.search.encodings.conflicts import ConflictModel

_LARGEST_LISTED_DIMENSION = 20
_MOST_SAMPLED_ROWS, _TRIES_A_SAMPLED_ROW = 20_000, 20
_MOST_SORTED, _STRIDE_PAST_THOSE = 200_000, 97  # Sorting millions of rows is slow.
_ROW_OPERATIONS, _LEAST_PIVOTS_A_ROW = 200_000, 4  # to lighten a basis


@dataclass(frozen=True)
class RowLimits:
    """The rows of a sector that the flags allow, each as its coefficients."""

    model: ConflictModel

    @property
    def max_weight(self) -> int | None:
        limit = self.model.sector.problem.max_weight
        return limit if limit is not None and limit < self.model.sector.n else None

    @cached_property
    def given(self) -> list[int]:
        """The user's own generators and measured operators that are rows of this sector."""
        problem = self.model.sector.problem
        given = problem.code.stabilizers + problem.measure
        pure = problem.weight == "css"
        rows = (self.model.coefficients(p) for p in given if not (pure and p.x and p.z))
        return list(dict.fromkeys(row for row in rows if row))

    @cached_property
    def subspaces(self) -> list[list[int]]:
        """A basis for each kind of allowed row, such as all-X. The weight limit is not applied."""
        sector = self.model.sector
        kinds = sector.problem.rows
        if kinds == "generators":
            return [[row] for row in self.given]
        if kinds == "any" or len(sector.letters) == 1:
            return [[1 << index for index in range(self.model.rank)]]
        bases = (pure_combinations(sector.basis, letter) for letter in kinds.upper())
        return [basis for basis in bases if basis]

    @cached_property
    def _vectors(self) -> list[int]:
        return [generator.vector for generator in self.model.sector.basis]

    def weight(self, row: int) -> int:
        return self._support_size(gf2.combine(self._vectors, row))

    def _support_size(self, vector: int) -> int:
        n = self.model.sector.n
        return ((vector | vector >> n) & (1 << n) - 1).bit_count()

    def random_rows(self, generator: random.Random, count: int) -> list[int]:
        """Each of a random kind. The weight limit is not applied."""
        bases = generator.choices(self.subspaces, k=count)
        return [gf2.combine(basis, generator.getrandbits(len(basis))) for basis in bases]

    @cached_property
    def listed(self) -> list[int]:
        """Allowed rows: a basis of each kind, or under a weight limit all that were found."""
        if self.max_weight is None:
            return list(dict.fromkeys(row for basis in self.subspaces for row in basis))
        rows: set[int] = set()
        for basis in self.subspaces:
            small = len(basis) <= _LARGEST_LISTED_DIMENSION
            light_rows = self._all_light if small else self._some_light
            rows.update(light_rows(basis, self.max_weight))
        return sorted(rows)

    @cached_property
    def every_row(self) -> list[int]:
        """All the allowed rows and the identity, in order. Only a small group can list them."""
        if self.max_weight is not None:
            return [0, *self.listed]
        return sorted({0}.union(*map(gf2.elements, self.subspaces)))

    @cached_property
    def spanning(self) -> list[int]:
        """Independent allowed rows, light ones first under a weight limit."""
        rows = self.listed
        if self.max_weight is not None:
            sample = rows[:_MOST_SORTED] + rows[_MOST_SORTED::_STRIDE_PAST_THOSE]
            rows = sorted(sample, key=self.weight) + rows
        span = gf2.Span()
        new_rows = (row for row in rows if row not in span and span.add(row))
        return list(islice(new_rows, self.model.rank))

    @property
    def spanning_is_complete(self) -> bool:
        """Whether every allowed row is certain to lie in the span of `spanning`."""
        largest = max(map(len, self.subspaces), default=0)
        return self.max_weight is None or largest <= _LARGEST_LISTED_DIMENSION

    def _all_light(self, basis: list[int], limit: int) -> list[int]:
        # A Walsh-Hadamard transform gives, for every row, the errors missed less the errors seen.
        spectrum = np.zeros(1 << len(basis), np.int32)
        for syndrome in self.model.syndromes:
            spectrum[gf2.pack(gf2.parity(syndrome & row) for row in basis)] += 1
        for bit in range(len(basis)):
            halves = spectrum.reshape(-1, 2, 1 << bit)
            halves[:, 0], halves[:, 1] = halves[:, 0] + halves[:, 1], halves[:, 0] - halves[:, 1]
        per_qubit = 2 if len(self.model.sector.letters) > 1 else 1
        weights = (len(self.model.errors) - spectrum) // (2 * per_qubit)
        light: list[int] = np.flatnonzero(weights <= limit)[1:].tolist()
        if all(row == 1 << index for index, row in enumerate(basis)):
            return light
        return [gf2.combine(basis, mix) for mix in light]

    def _some_light(self, basis: list[int], limit: int) -> list[int]:
        """Lighten bases against themselves, then close the light rows under products."""
        generator = random.Random(0)
        span = gf2.Span(basis)
        rows = {r: gf2.combine(self._vectors, r) for r in (*self.given, *basis) if r in span}
        light = {r: v for r, v in rows.items() if self._support_size(v) <= limit}
        current = [(row, rows[row]) for row in basis]
        for _ in range(max(_ROW_OPERATIONS // len(basis), _LEAST_PIVOTS_A_ROW * len(basis))):
            # One pivot of Gaussian elimination, on a random column, moves to a nearby basis.
            pivot_row, pivot = generator.choice(current)
            column = 1 << generator.choice(list(gf2.ones(pivot)))
            for index, (row, vector) in enumerate(current):
                if vector & column and row != pivot_row:
                    row, vector = current[index] = row ^ pivot_row, vector ^ pivot
                    if self._support_size(vector) <= limit:
                        light[row] = vector
        known = list(light.items())
        for _ in range(_TRIES_A_SAMPLED_ROW * _MOST_SAMPLED_ROWS if known else 0):
            (a, u), (b, v) = generator.choice(known), generator.choice(known)
            if a != b and a ^ b not in light and self._support_size(u ^ v) <= limit:
                light[a ^ b] = u ^ v
                known.append((a ^ b, u ^ v))
                if len(known) >= _MOST_SAMPLED_ROWS:
                    break
        return list(light)
