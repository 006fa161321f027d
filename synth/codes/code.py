"""The stabilizer code type."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from synth.algebra import gf2
from synth.algebra.matrix import css_paulis, from_array
from synth.algebra.pauli import Pauli, PauliLike, as_pauli, brief, product, pure_combinations
from synth.codes.logicals import LogicalQubit, find_logicals
from synth.errors import InputError
from synth.limits import require_size


@dataclass(frozen=True, init=False)
class Code:
    """A stabilizer code, given by signed generators that may depend on each other.

    `blocks` has the sizes of the consecutive code blocks. `a + b` puts two codes side by side.

    >>> code = Code(["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"])
    >>> code.n, code.k, code.css
    (5, 1, False)
    """

    stabilizers: tuple[Pauli, ...]
    blocks: tuple[int, ...]
    name: str = field(compare=False)

    def __init__(
        self,
        stabilizers: Iterable[PauliLike],
        *,
        name: str = "",
        blocks: Iterable[int] | None = None,
    ) -> None:
        if isinstance(stabilizers, str):
            raise InputError("a code takes a list of Pauli strings, not one string")
        generators = tuple(
            as_pauli(generator, f"generator {number}")
            for number, generator in enumerate(stabilizers, 1)
        )
        _require_stabilizer_group(generators)
        object.__setattr__(self, "stabilizers", generators)
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "blocks", (self.n,) if blocks is None else tuple(blocks))
        self._require_separate_blocks()

    @staticmethod
    def from_checks(hx: Any, hz: Any, *, name: str = "") -> "Code":
        """A CSS code from two arrays of 0s and 1s: its X checks and its Z checks."""
        return Code(css_paulis(from_array(hx), from_array(hz)), name=name)

    @property
    def n(self) -> int:
        return self.stabilizers[0].n

    @property
    def k(self) -> int:
        return self.n - len(self.independent_stabilizers)

    @cached_property
    def independent_stabilizers(self) -> tuple[Pauli, ...]:
        span = gf2.Span()
        return tuple(generator for generator in self.stabilizers if span.add(generator.vector))

    def pure_stabilizers(self, letter: str) -> tuple[Pauli, ...]:
        """Independent generators of the stabilizers that hold only `letter` and I."""
        basis = self.independent_stabilizers
        return tuple(product(self.n, basis, mix) for mix in pure_combinations(basis, letter))

    @cached_property
    def css(self) -> bool:
        """Whether the group, in whatever generators it was given, splits into X and Z parts."""
        return len(self.pure_stabilizers("X") + self.pure_stabilizers("Z")) == self.n - self.k

    @cached_property
    def logicals(self) -> tuple[LogicalQubit, ...]:
        """An (X, Z) pair for each logical qubit. For a CSS code they are all-X and all-Z."""
        pure = self.pure_stabilizers("X") + self.pure_stabilizers("Z")
        return find_logicals(self.n, pure if self.css else self.independent_stabilizers)

    def __add__(self, other: "Code") -> "Code":
        n = self.n + other.n

        def place(pauli: Pauli, shift: int) -> Pauli:
            return Pauli(n, pauli.x << shift, pauli.z << shift, pauli.negative)

        placed = ((self, 0), (other, self.n))
        joined = Code(
            [place(generator, shift) for code, shift in placed for generator in code.stabilizers],
            name=f"{self.name}+{other.name}" if self.name and other.name else "",
            blocks=self.blocks + other.blocks,
        )
        pairs = [
            LogicalQubit(place(x, shift), place(z, shift))
            for code, shift in placed
            for x, z in code.logicals
        ]
        return with_logicals(joined, pairs)

    def _require_separate_blocks(self) -> None:
        if any(type(size) is not int or size < 1 for size in self.blocks):
            raise InputError("block sizes must be positive whole numbers")
        if sum(self.blocks) != self.n:
            raise InputError(f"the blocks hold {sum(self.blocks)} qubits, and the code {self.n}")
        boundary = 0
        for size in self.blocks[:-1]:
            boundary += size
            for number, generator in enumerate(self.stabilizers, 1):
                if generator.support >> boundary and generator.support % (1 << boundary):
                    raise InputError(f"generator {number} spans two blocks")


def with_logicals(code: Code, pairs: Iterable[LogicalQubit]) -> Code:
    """Give a code that was just built a known logical basis, in place of the computed one."""
    code.__dict__["logicals"] = tuple(pairs)
    return code


def _require_stabilizer_group(generators: Sequence[Pauli]) -> None:
    if not generators:
        raise InputError("a code needs at least one generator")
    n = generators[0].n
    require_size(n, len(generators))
    for number, generator in enumerate(generators, 1):
        if generator.n != n:
            raise InputError(f"generator {number} has {generator.n} qubits, and the first has {n}")
    with_x = gf2.transpose([generator.x for generator in generators], n)
    with_z = gf2.transpose([generator.z for generator in generators], n)
    for index, generator in enumerate(generators):
        if clashes := gf2.combine(with_z, generator.x) ^ gf2.combine(with_x, generator.z):
            other = next(gf2.ones(clashes))
            raise InputError(
                f"generators {index + 1} ({brief(generator)}) and "
                f"{other + 1} ({brief(generators[other])}) anticommute"
            )
    for relation in gf2.Span(generator.vector for generator in generators).relations:
        if product(n, generators, relation).negative:
            numbers = ", ".join(str(index + 1) for index in gf2.ones(relation))
            culprit = (
                f"generators {numbers} multiply to"
                if "," in numbers
                else (f"generator {numbers} is")
            )
            raise InputError(f"{culprit} -I, which stabilizes no state: check the signs")
