"""Qubit permutations, with local Cliffords if asked, that keep groups of Paulis up to signs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from synth.algebra import gf2
from synth.algebra.pauli import Pauli, pure_combinations
from synth.codes import graph_symmetry
from synth.codes.code import Code, defining_groups

_LARGEST_DIMENSION = 16
_MOST_EDGES = 3_000_000


@dataclass(frozen=True)
class Automorphism:
    """Letter l of XYZ on qubit q is number 3q + l, and goes to number `images[3q + l]`."""

    images: tuple[int, ...]

    def __call__(self, pauli: Pauli) -> Pauli:
        """The image, without a sign."""
        x = z = 0
        for part, letter in ((pauli.x, 0), (pauli.z, 2)):
            for qubit in gf2.ones(part):
                target, image = divmod(self.images[3 * qubit + letter], 3)
                x ^= (image < 2) << target
                z ^= (image > 0) << target
        return Pauli(pauli.n, x, z)

    @property
    def permutation(self) -> list[int]:
        return [image // 3 for image in self.images[::3]]

    def is_local(self, n: int) -> bool:
        """Whether it takes the three letters of each qubit to those of one qubit, one to one."""
        qubits = [image // 3 for image in self.images]
        together = qubits[0::3] == qubits[1::3] == qubits[2::3]
        return sorted(self.images) == list(range(3 * n)) and together

    def keeps(self, generators: Sequence[Pauli]) -> bool:
        span = gf2.Span(generator.vector for generator in generators)
        return all(self(generator).vector in span for generator in generators)


@dataclass(frozen=True)
class AutomorphismGroup:
    """`order` is None if it was too costly to settle. The generators may then make a subgroup."""

    generators: tuple[Automorphism, ...]
    order: int | None


def code_automorphisms(code: Code, *, cliffords: bool = False) -> AutomorphismGroup:
    """The qubit permutations that keep the code, with local Cliffords if `cliffords` is set."""
    return find_automorphisms(code.n, defining_groups(code), cliffords=cliffords)


def find_automorphisms(
    n: int,
    groups: Sequence[Sequence[Pauli]],
    *,
    cliffords: bool,
    sets: Sequence[Sequence[Pauli]] = (),
    qubit_colors: Sequence[int] = (),
) -> AutomorphismGroup:
    """The maps that keep each of `groups`, each of `sets`, and the color of each qubit."""
    families = [list(dict.fromkeys(p.vector for p in members if p.support)) for members in sets]
    for group in groups:
        for basis in _invariant_parts(group, cliffords):
            if len(basis) > _LARGEST_DIMENSION:
                return AutomorphismGroup((), None)
            families.append(_lightest_spanning(n, basis))
    words = [Pauli.from_vector(n, vector) for family in families for vector in family]
    if sum(word.weight for word in words) > _MOST_EDGES:
        return AutomorphismGroup((), None)
    # Vertices: the qubits, three letters for each, then the words.
    colors = [6 * color for color in qubit_colors or [0] * n]
    colors += [1 + (0 if cliffords else letter) for _ in range(n) for letter in range(3)]
    colors += [5 + 6 * number for number, family in enumerate(families) for _ in family]
    edges = [np.column_stack((np.arange(3 * n) // 3, n + np.arange(3 * n)))]
    for number, word in enumerate(words):
        letters = np.frombuffer(word.letters.encode(), np.uint8).astype(np.intp) - ord("X")
        qubits = np.flatnonzero(letters >= 0)
        ends = n + 3 * qubits + letters[qubits]
        edges.append(np.column_stack((np.full(len(ends), 4 * n + number), ends)))
    maps, order = graph_symmetry.automorphisms(np.array(colors), np.concatenate(edges))
    generators = (Automorphism(tuple((each[n : 4 * n] - n).tolist())) for each in maps)
    return AutomorphismGroup(tuple(generators), order)


def _invariant_parts(group: Sequence[Pauli], cliffords: bool) -> list[list[int]]:
    """A permutation keeps the X and Z parts of a CSS group apart, and those are far smaller."""
    vectors = [generator.vector for generator in group]
    parts = [[gf2.combine(vectors, mix) for mix in pure_combinations(group, p)] for p in "XZ"]
    return parts if not cliffords and sum(map(len, parts)) == len(group) else [vectors]


def _lightest_spanning(n: int, basis: Sequence[int]) -> list[int]:
    """Light words that span the group, chosen so that every automorphism keeps the set."""
    by_weight: dict[int, list[int]] = {}
    for word in gf2.elements(basis)[1:]:
        by_weight.setdefault(((word | word >> n) & (1 << n) - 1).bit_count(), []).append(word)
    kept: list[int] = []
    span = gf2.Span()
    for weight in sorted(by_weight):
        new = [word for word in by_weight[weight] if word not in span]
        kept += new
        for word in new:
            if word not in span:
                span.add(word)
            if span.rank == len(basis):
                return kept
    return kept
