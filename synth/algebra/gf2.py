"""Linear algebra over GF(2), on vectors packed into Python integers."""

import re
from collections.abc import Iterable, Iterator, Sequence

_MANY_ONES = 200


def parity(vector: int) -> int:
    return vector.bit_count() & 1


def bit(vector: int, position: int) -> int:
    return (vector >> position) & 1


def bits_from(vector: int, position: int) -> int:
    """The vector with every bit below `position` cleared."""
    return (vector >> position) << position


def ones(vector: int) -> Iterator[int]:
    """The positions of the set bits, lowest first."""
    if vector.bit_count() > _MANY_ONES:  # each step below costs as much as the vector is long
        yield from (found.start() for found in re.finditer("1", f"{vector:b}"[::-1]))
        return
    while vector:
        lowest = vector & -vector
        yield lowest.bit_length() - 1
        vector ^= lowest


def pack(bits: Iterable[int]) -> int:
    """The vector with these bits, the first lowest."""
    return sum(value << position for position, value in enumerate(bits))


def bit_string(vector: int, width: int) -> str:
    """The bits as text, position 0 leftmost."""
    return format(vector, f"0{width}b")[::-1] if width else ""


def from_bit_string(text: str) -> int:
    return int(text[::-1] or "0", 2)


def combine(vectors: Sequence[int], coefficients: int) -> int:
    """The sum of the vectors that the bits of `coefficients` pick."""
    total = 0
    for index in ones(coefficients):
        total ^= vectors[index]
    return total


def elements(basis: Sequence[int]) -> list[int]:
    """Every combination, zero first: entry i is `combine(basis, i)`."""
    vectors = [0]
    for vector in basis:
        vectors += [earlier ^ vector for earlier in vectors]
    return vectors


def transpose(vectors: Sequence[int], width: int) -> list[int]:
    """The `width` columns of the matrix whose rows are `vectors`."""
    columns = [0] * width
    for index, vector in enumerate(vectors):
        for position in ones(vector):
            columns[position] |= 1 << index
    return columns


class Span:
    """The span of the vectors added so far. Coefficients count every vector added, in order."""

    def __init__(self, vectors: Iterable[int] = ()) -> None:
        self._by_pivot: dict[int, tuple[int, int]] = {}
        self._pivots = 0
        self._added = 0
        self.relations: list[int] = []  # coefficients that combine to zero
        for vector in vectors:
            self.add(vector)

    @property
    def rank(self) -> int:
        return len(self._by_pivot)

    def add(self, vector: int) -> bool:
        """Add a vector, and say whether it was independent of the earlier ones."""
        remainder, coefficients = self.divide(vector)
        coefficients |= 1 << self._added
        self._added += 1
        if not remainder:
            self.relations.append(coefficients)
            return False
        pivot = remainder.bit_length() - 1
        self._by_pivot[pivot] = (remainder, coefficients)
        self._pivots |= 1 << pivot
        return True

    def divide(self, vector: int) -> tuple[int, int]:
        """Split into a remainder and the coefficients of the rest. Both are linear in `vector`."""
        coefficients = 0
        while shared := vector & self._pivots:
            row, row_coefficients = self._by_pivot[shared.bit_length() - 1]
            vector ^= row
            coefficients ^= row_coefficients
        return vector, coefficients

    def reduce(self, vector: int) -> int:
        """The one representative of the vector's coset."""
        return self.divide(vector)[0]

    def __contains__(self, vector: int) -> bool:
        return not self.reduce(vector)


def independent(vectors: Iterable[int]) -> list[int]:
    """The vectors that do not depend on earlier ones."""
    span = Span()
    return [vector for vector in vectors if span.add(vector)]


def orthogonal(vectors: Sequence[int], width: int) -> list[int]:
    """A basis of the vectors whose dot product with each of `vectors` is zero."""
    return Span(transpose(vectors, width)).relations


def coordinates(vectors: Sequence[int]) -> list[int]:
    """The same vectors in a basis of their own span, which takes the fewest bits."""
    span = Span(independent(vectors))
    return [span.divide(vector)[1] for vector in vectors]
