"""A basis of logical operators."""

from collections.abc import Sequence
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli


class LogicalQubit(NamedTuple):
    x: Pauli
    z: Pauli


def find_logicals(
    n: int, stabilizers: Sequence[Pauli], gauge: Sequence[Pauli] = ()
) -> tuple[LogicalQubit, ...]:
    """Pair up the normalizer by symplectic Gram-Schmidt. All-X and all-Z inputs stay so.

    The operators are bare: they commute with the gauge group too.
    """
    low = (1 << n) - 1

    def swapped(vector: int) -> int:
        return vector >> n | (vector & low) << n

    normalizer = gf2.orthogonal([swapped(s.vector) for s in (*stabilizers, *gauge)], 2 * n)
    span = gf2.Span(s.vector for s in stabilizers)
    unpaired = [vector for vector in normalizer if span.add(vector)]
    pairs = []
    while unpaired:
        x = unpaired.pop(0)
        against_x = swapped(x)
        z = unpaired.pop(next(i for i, v in enumerate(unpaired) if gf2.parity(v & against_x)))
        against_z = swapped(z)
        unpaired = [
            v ^ (x if (v & against_z).bit_count() & 1 else 0)
            ^ (z if (v & against_x).bit_count() & 1 else 0)
            for v in unpaired
        ]  # fmt: skip
        pairs.append(LogicalQubit(*(lighten(Pauli.from_vector(n, v), stabilizers) for v in (x, z))))
    return tuple(pairs)


def lighten(operator: Pauli, stabilizers: Sequence[Pauli]) -> Pauli:
    """Multiply by generators for as long as that lowers the weight."""
    x, z = operator.x, operator.z
    improved = True
    while improved:
        improved = False
        for s in stabilizers:
            if (x ^ s.x | z ^ s.z).bit_count() < (x | z).bit_count():
                x, z, improved = x ^ s.x, z ^ s.z, True
    return Pauli(operator.n, x, z)
