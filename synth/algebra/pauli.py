"""Signed, bit-packed Pauli operators."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from synth.algebra import gf2
from synth.errors import ColumnError, shorten

_SIGNS = {"+": False, "-": True, "\N{MINUS SIGN}": True, "\N{EN DASH}": True}
_STRAY = re.compile(r"[^IXYZixyz_.\s\N{CIRCLED TIMES}]")
_X_BITS = str.maketrans("IXYZ_.", "011000")
_Z_BITS = str.maketrans("IXYZ_.", "001100")
_LETTERS = str.maketrans("0123", "IXZY")


@dataclass(frozen=True, slots=True, repr=False)
class Pauli:
    """A Hermitian Pauli on `n` qubits. Bit q of `x` and of `z` belongs to qubit q.

    >>> Pauli.parse("XX") * Pauli.parse("ZZ")
    Pauli('-YY')
    """

    n: int
    x: int = 0
    z: int = 0
    negative: bool = False

    @staticmethod
    def parse(text: str) -> "Pauli":
        """Read an optional sign, then one letter a qubit, qubit 0 leftmost."""
        start = len(text) - len(text.lstrip())
        sign = text[start : start + 1]
        if sign in _SIGNS:
            start += 1
        if stray := _STRAY.search(text, start):
            raise ColumnError(stray.start(), f"{stray[0]!r} is not one of I, X, Y and Z")
        letters = "".join(text[start:].replace("\N{CIRCLED TIMES}", "").split())
        if letters.startswith("i") and letters[1:].isupper():
            raise ColumnError(start, "a factor i makes an operator that cannot be measured")
        letters = letters.upper()[::-1]
        if not letters:
            raise ColumnError(start, "expected a Pauli such as XZZXI")
        x, z = int(letters.translate(_X_BITS), 2), int(letters.translate(_Z_BITS), 2)
        return Pauli(len(letters), x, z, _SIGNS.get(sign, False))

    @staticmethod
    def on(n: int, letter: str, qubits: int) -> "Pauli":
        """`letter` on every qubit of the bit mask `qubits`."""
        return Pauli(n, qubits if letter in "XY" else 0, qubits if letter in "YZ" else 0)

    @staticmethod
    def from_vector(n: int, vector: int) -> "Pauli":
        return Pauli(n, vector & ((1 << n) - 1), vector >> n)

    @property
    def vector(self) -> int:
        """The X bits, then the Z bits. Products are XORs of these, up to sign."""
        return self.x | self.z << self.n

    @property
    def support(self) -> int:
        return self.x | self.z

    @property
    def weight(self) -> int:
        return self.support.bit_count()

    @property
    def letters(self) -> str:
        # Reading binary digits as hexadecimal gives each qubit a digit of its own.
        digits = int(f"{self.x:b}", 16) + 2 * int(f"{self.z:b}", 16)
        return f"{digits:0{self.n}x}"[::-1].translate(_LETTERS)

    @property
    def sparse(self) -> str:
        """The form `X0*Z3`, without the sign."""
        return self.sparse_on(())

    def sparse_on(self, qubits: Sequence[int]) -> str:
        """The same with these numbers for its qubits, if there are any."""
        letters, names = self.letters, qubits or range(self.n)
        return "*".join(f"{letters[q]}{names[q]}" for q in gf2.ones(self.support)) or "I"

    def anticommutes(self, other: "Pauli") -> bool:
        return bool(gf2.parity((self.x & other.z) ^ (self.z & other.x)))

    def __mul__(self, other: "Pauli") -> "Pauli":
        """The product of two commuting Paulis, with its sign."""
        return self.times(other, 0)

    def times(self, other: "Pauli", quarter_turns: int) -> "Pauli":
        """The product, times i to the power `quarter_turns`. It must come out Hermitian."""
        x, z = self.x ^ other.x, self.z ^ other.z
        # Each factor is i^|x&z| X^x Z^z, and moving Z past X costs a sign.
        quarter_turns += (
            (self.x & self.z).bit_count()
            + (other.x & other.z).bit_count()
            - (x & z).bit_count()
            + 2 * (self.z & other.x).bit_count()
        )
        if quarter_turns & 1 or self.n != other.n:
            raise ValueError(f"{self} times {other} is not a Hermitian Pauli")
        return Pauli(self.n, x, z, self.negative ^ other.negative ^ bool(quarter_turns & 2))

    def __str__(self) -> str:
        return ("-" if self.negative else "+") + self.letters

    def __repr__(self) -> str:
        return f"Pauli('{self}')"


def product(n: int, factors: Sequence[Pauli], coefficients: int) -> Pauli:
    """The signed product of the commuting factors that the bits of `coefficients` pick."""
    total = Pauli(n)
    for index in gf2.ones(coefficients):
        total *= factors[index]
    return total


def anticommuting(paulis: Sequence[Pauli], others: Sequence[Pauli]) -> list[int]:
    """For each of `paulis`, the bit mask of the `others` that it anticommutes with."""
    n = paulis[0].n if paulis else 0
    with_x = gf2.transpose([other.x for other in others if n], n)
    with_z = gf2.transpose([other.z for other in others if n], n)
    return [gf2.combine(with_z, pauli.x) ^ gf2.combine(with_x, pauli.z) for pauli in paulis]


def brief(pauli: Pauli) -> str:
    """A form of the operator that fits in a message."""
    if pauli.n <= 40:
        return str(pauli).lstrip("+")
    return shorten(f"-{pauli.sparse}" if pauli.negative else pauli.sparse)


def pure_combinations(paulis: Sequence[Pauli], letter: str) -> list[int]:
    """A basis, as coefficients, of the products that hold no letter but `letter` and I."""
    foreign = [{"X": p.z, "Y": p.x ^ p.z, "Z": p.x}[letter] for p in paulis]
    return gf2.Span(foreign).relations
