"""The code type."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from synth.algebra import gf2
from synth.algebra.adapters.code_objects import unpack
from synth.algebra.adapters.matrices import css_paulis, from_array
from synth.algebra.adapters.pauli_objects import (
    PauliLike,
    as_operators,
    as_pauli,
    common_width,
    items_of,
    placed,
)
from synth.algebra.pauli import Pauli, anticommuting, brief, product, pure_combinations
from synth.codes.gauge import pure_parts, split_gauge
from synth.codes.logicals import LogicalQubit, find_logicals
from synth.codes.own_basis import own_basis
from synth.errors import InputError, require_whole, shorten
from synth.limits import require_size


@dataclass(frozen=True, init=False)
class Code:
    """A stabilizer or subsystem code, given by signed generators that may depend on each other.

    A Pauli is a string such as `XZZXI` or `X0*Z3`, or an object of Stim, Qiskit, Cirq or PennyLane,
    in that library's own qubit order. In place of the list, a qLDPC code serves, or any object with
    the matrices `hx` and `hz`. `qubits` is their number, where all the Paulis name their qubits.

    With `gauge` generators, the stabilizers are the centre of their group, and may be left out.
    `logicals` is a basis of your own: an (X, Z) pair for each logical qubit, of which one may be
    None. `blocks` has the sizes of the consecutive code blocks. `a + b` sets codes side by side.

    >>> code = Code(["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"])
    >>> code.n, code.k, code.css
    (5, 1, False)
    >>> Code(gauge=["X0*X1", "X2*X3", "Z0*Z2", "Z1*Z3"]).stabilizers
    (Pauli('+ZZZZ'), Pauli('+XXXX'))
    """

    stabilizers: tuple[Pauli, ...]
    blocks: tuple[int, ...]
    name: str = field(compare=False)
    gauge: tuple[Pauli, ...] = ()

    def __init__(
        self,
        stabilizers: Iterable[PauliLike] = (),
        *,
        name: str = "",
        blocks: Iterable[int] | None = None,
        gauge: Iterable[PauliLike] = (),
        logicals: Iterable[Iterable[PauliLike | None]] | None = None,
        qubits: int | None = None,
    ) -> None:
        if foreign := unpack(stabilizers):
            stabilizers, gauge = foreign.stabilizers, [*foreign.gauge, *items_of(gauge, "gauge")]
            logicals = foreign.logicals if logicals is None else logicals
        given = as_operators(stabilizers, "a code", "generator")
        loose = as_operators(gauge, "gauge", "gauge generator")
        n = common_width([*given, *loose], require_whole("qubits", qubits, 1))
        generators, gauge = (tuple(placed(each, n) for each in part) for part in (given, loose))
        _require_one_size(generators, gauge, n)
        if gauge:
            generators, gauge = split_gauge(generators, gauge)
        _require_stabilizer_group(generators)
        self.__dict__.update(stabilizers=generators, name=name, gauge=gauge)
        self.__dict__["blocks"] = (self.n,) if blocks is None else _sizes(blocks)
        self._require_separate_blocks()
        if logicals is not None:
            pairs = _pairs(logicals, self.n)
            basis = own_basis(pairs, self.stabilizers, self.gauge, self._computed_logicals)
            self.__dict__.update(logicals=basis, has_own_logicals=True)

    @staticmethod
    def from_checks(hx: Any, hz: Any, *, name: str = "", gauge: bool = False) -> "Code":
        """A CSS code from two arrays of 0s and 1s: its X and Z checks, or gauge generators."""
        rows = css_paulis(from_array(hx), from_array(hz))
        return Code(gauge=rows, name=name) if gauge else Code(rows, name=name)

    @property
    def n(self) -> int:
        return self.stabilizers[0].n

    @property
    def k(self) -> int:
        return self.n - len(self.independent_stabilizers) - self.gauge_qubits

    @cached_property
    def gauge_qubits(self) -> int:
        if not self.gauge:
            return 0
        rank = gf2.Span(each.vector for each in self.stabilizers + self.gauge).rank
        return (rank - len(self.independent_stabilizers)) // 2

    @cached_property
    def has_own_logicals(self) -> bool:
        """Whether `logicals` is a basis that the user gave."""
        return False

    @cached_property
    def has_unpaired_logicals(self) -> bool:
        """Whether its file's logical operators did not pair up, so that Z0 has no one meaning."""
        return False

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
        return pure_parts(self.independent_stabilizers + self.gauge or self.stabilizers) is not None

    @cached_property
    def logicals(self) -> tuple[LogicalQubit, ...]:
        """An (X, Z) pair of bare operators for each logical qubit."""
        return self._computed_logicals

    @cached_property
    def _computed_logicals(self) -> tuple[LogicalQubit, ...]:
        pure = self.pure_stabilizers("X") + self.pure_stabilizers("Z")
        return find_logicals(self.n, pure if self.css else self.independent_stabilizers, self.gauge)

    def __add__(self, other: "Code") -> "Code":
        require_code(other)
        n = self.n + other.n

        def place(pauli: Pauli, shift: int) -> Pauli:
            return Pauli(n, pauli.x << shift, pauli.z << shift, pauli.negative)

        both = ((self, 0), (other, self.n))
        joined = Code(
            [place(generator, shift) for code, shift in both for generator in code.stabilizers],
            name=f"{self.name}+{other.name}" if self.name and other.name else "",
            blocks=self.blocks + other.blocks,
            gauge=[place(generator, shift) for code, shift in both for generator in code.gauge],
        )
        pairs = [
            LogicalQubit(place(x, shift), place(z, shift))
            for code, shift in both
            for x, z in code.logicals
        ]
        joined.__dict__["has_own_logicals"] = self.has_own_logicals or other.has_own_logicals
        mark_unpaired(joined, self.has_unpaired_logicals or other.has_unpaired_logicals)
        return with_logicals(joined, pairs)

    def _require_separate_blocks(self) -> None:
        if sum(self.blocks) != self.n:
            raise InputError(f"the blocks hold {sum(self.blocks)} qubits, and the code {self.n}")
        boundary = 0
        for size in self.blocks[:-1]:
            boundary += size
            for number, generator in enumerate(self.stabilizers + self.gauge, 1):
                if generator.support >> boundary and generator.support % (1 << boundary):
                    raise InputError(f"generator {number} spans two blocks")


def require_code(code: object) -> None:
    """Raise InputError unless it is a Code."""
    if not isinstance(code, Code):
        raise InputError(
            f"this takes a Code, not {shorten(repr(code), 40)}: Code(...) makes one from "
            "generators or from another library's code, and load_code from a name or a file"
        )


def with_logicals(code: Code, pairs: Iterable[LogicalQubit]) -> Code:
    """Give a code that was just built a known logical basis, in place of the computed one."""
    code.__dict__["logicals"] = tuple(pairs)
    return code


def mark_unpaired(code: Code, unpaired: bool = True) -> Code:
    """For a code that was just built."""
    code.__dict__["has_unpaired_logicals"] = unpaired
    return code


def on_physical_qubits(code: Code, logical: Pauli) -> Pauli:
    """The operator for a Pauli on the logical qubits, in the basis `code.logicals`."""
    if code.has_unpaired_logicals:
        raise InputError(
            "the logical operators of the code's file do not pair up, so a name such as Z0 has no "
            "one meaning. Pair them up, remove them, or give the operator itself with --measure"
        )
    total = Pauli(code.n, negative=logical.negative)
    for (x, z), letter in zip(code.logicals, logical.letters, strict=False):
        total *= {"I": Pauli(code.n), "X": x, "Y": x.times(z, 1), "Z": z}[letter]
    return total


def typed_logicals(code: Code) -> tuple[LogicalQubit, ...]:
    """A basis that for a CSS code is all-X and all-Z, which the user's own need not be."""
    return code._computed_logicals if code.has_own_logicals else code.logicals


def defining_groups(code: Code) -> list[Sequence[Pauli]]:
    """Generators of the groups that a map must keep, in order to keep the code.

    What commutes with the gauge group stands in for it, since that is often far smaller.
    """
    stabilizers = code.independent_stabilizers
    bare = tuple(operator for pair in code.logicals for operator in pair) if code.gauge else ()
    return [stabilizers, stabilizers + bare] if bare else [stabilizers]


def _sizes(blocks: Iterable[int]) -> tuple[int, ...]:
    try:
        return tuple(require_whole("a block", size or 0, 1) for size in blocks)
    except (InputError, TypeError):
        raise InputError("block sizes must be positive whole numbers") from None


def _pairs(logicals: object, n: int) -> list[tuple[Pauli | None, Pauli | None]]:
    pairs = []
    for index, pair in enumerate(items_of(logicals, "logicals")):
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise InputError("logicals takes an (X, Z) pair for each logical qubit")
        x, z = (
            None if each is None else as_pauli(each, f"logical {letter}{index}", n)
            for letter, each in zip("XZ", pair, strict=True)
        )
        pairs.append((x, z))
    return pairs


def _require_one_size(generators: Sequence[Pauli], gauge: Sequence[Pauli], n: int | None) -> None:
    if n is None or not (generators or gauge):
        raise InputError("a code needs at least one generator")
    require_size(n, len(generators) + len(gauge))
    for noun, part in (("generator", generators), ("gauge generator", gauge)):
        for number, generator in enumerate(part, 1):
            if generator.n != n:
                raise InputError(f"{noun} {number} has {generator.n} qubits, and the code has {n}")


def _require_stabilizer_group(generators: Sequence[Pauli]) -> None:
    n = generators[0].n
    for index, others in enumerate(anticommuting(generators, generators)):
        if others:
            other = next(gf2.ones(others))
            raise InputError(
                f"generators {index + 1} ({brief(generators[index])}) and "
                f"{other + 1} ({brief(generators[other])}) anticommute. "
                "If they are the gauge generators of a subsystem code, add --gauge"
            )
    for relation in gf2.Span(generator.vector for generator in generators).relations:
        if product(n, generators, relation).negative:
            numbers = ", ".join(str(index + 1) for index in gf2.ones(relation))
            several = relation.bit_count() > 1
            culprit = f"generators {numbers} multiply to" if several else f"generator {numbers} is"
            raise InputError(f"{culprit} -I, which stabilizes no state: check the signs")
