"""The stabilizers of a subsystem code, which are the centre of its gauge group."""

from collections.abc import Sequence

from synth.algebra import gf2
from synth.algebra.pauli import Pauli, anticommuting, brief, pure_combinations
from synth.errors import InputError, warn


def pure_parts(group: Sequence[Pauli]) -> list[Pauli] | None:
    """Independent all-Z and all-X generators of the group, unsigned, if it has such."""
    n, vectors = group[0].n, [generator.vector for generator in group]
    mixes = (mix for letter in "ZX" for mix in pure_combinations(group, letter))
    pure = gf2.independent(gf2.combine(vectors, mix) for mix in mixes)
    return [Pauli.from_vector(n, v) for v in pure] if len(pure) == gf2.Span(vectors).rank else None


def _centre(group: Sequence[Pauli]) -> list[Pauli]:
    """Light generators. The gauge generators have no fixed values, so these get the sign +."""
    basis = pure_parts(group) or group
    vectors = [generator.vector for generator in basis]
    central = (gf2.combine(vectors, mix) for mix in gf2.Span(anticommuting(basis, basis)).relations)
    found = [Pauli.from_vector(basis[0].n, vector) for vector in gf2.independent(central)]
    improved = True
    while improved:
        improved = False
        for index in range(len(found)):
            for other in found:
                this = found[index]
                if 0 < (this.x ^ other.x | this.z ^ other.z).bit_count() < this.weight:
                    found[index], improved = Pauli(this.n, this.x ^ other.x, this.z ^ other.z), True
    return found


def split_gauge(
    stabilizers: Sequence[Pauli], gauge: Sequence[Pauli]
) -> tuple[tuple[Pauli, ...], tuple[Pauli, ...]]:
    """Generators of the whole centre, and the gauge generators, if any lie outside it."""
    for index, others in enumerate(anticommuting(stabilizers, gauge)):
        if others:
            other = next(gf2.ones(others))
            raise InputError(
                f"stabilizer {index + 1} ({brief(stabilizers[index])}) anticommutes with "
                f"gauge generator {other + 1} ({brief(gauge[other])})"
            )
    anticommuting_with = anticommuting(gauge, gauge)
    central = [
        generator for generator, mask in zip(gauge, anticommuting_with, strict=True) if not mask
    ]
    known = list(stabilizers or central)
    span = gf2.Span(generator.vector for generator in known)
    rank = span.rank
    known += [each for each in (*central, *_centre(gauge)) if span.add(each.vector)]
    if stabilizers and span.rank > rank:
        warn(
            f"the stabilizers have rank {rank}, and the gauge group's centre {span.rank}: "
            "the rest of the centre is added to them"
        )
    if not known:
        raise InputError("the gauge group has no centre, so there is no stabilizer to measure")
    return tuple(known), tuple(gauge) if any(anticommuting_with) else ()
