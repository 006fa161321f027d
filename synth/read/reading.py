"""What a user says about a file that the file itself does not."""

import re
from dataclasses import dataclass

from synth.algebra.matrix import Layout
from synth.algebra.pauli import Pauli
from synth.errors import InputError, shorten
from synth.limits import require_size

_FACTOR = re.compile(
    r"([IXYZ])(?:_?([0-9]{1,9})|_?\{([0-9]{1,9})\}|\(([0-9]{1,9})\))", re.IGNORECASE
)
_BETWEEN = re.compile(r"[^\s*,\N{CIRCLED TIMES}\N{MIDDLE DOT}]")
_FIELD = re.compile(r"(?:field\W+|over\s+)GF\((\d{1,9})(?:\^(\d{1,2}))?\)", re.IGNORECASE)

Factors = list[tuple[str, int]]


@dataclass(frozen=True)
class Reading:
    layout: Layout | None = None
    one_based: bool = False
    qiskit_order: bool = False
    qubits: int | None = None

    def ordered(self, pauli: Pauli) -> Pauli:
        """A Pauli that was written densely, with qubit 0 put leftmost."""
        if not self.qiskit_order:
            return pauli
        x, z = (int(f"{bits:0{pauli.n}b}"[::-1], 2) for bits in (pauli.x, pauli.z))
        return Pauli(pauli.n, x, z, pauli.negative)

    def place(self, number: int) -> int:
        if number < self.one_based:
            raise InputError(f"qubit {number} does not exist, counting from {int(self.one_based)}")
        require_size(number + 1 - self.one_based, 0)
        return number - self.one_based

    def width(self, places: set[int], stated: int | None = None) -> int:
        """The number of qubits of a sparse input."""
        n = stated or self.qubits
        if n is None and 0 not in places and not self.one_based:
            raise InputError(
                "qubit 0 is never used: add --one-based if qubits count from 1, or else --qubits"
            )
        n = max(places, default=0) + 1 if n is None else n
        require_size(n, 0)
        if max(places, default=0) >= n:
            hint = "" if self.one_based or 0 in places else ": add --one-based if they count from 1"
            raise InputError(f"qubit {max(places) + self.one_based} is beyond the {n} qubits{hint}")
        return n


def is_sparse(text: str) -> bool:
    """Whether it starts like `X0*Z3`. A dense row with a stray digit does not."""
    return bool(_FACTOR.match(text.strip().lstrip("+-\N{MINUS SIGN}\N{EN DASH} ")))


def sparse_factors(text: str) -> tuple[bool, Factors]:
    """Whether `-X0*Z3` is negative, and its letters and numbers."""
    sign = re.match(r"\s*([-+\N{MINUS SIGN}\N{EN DASH}]?)", text)
    assert sign
    rest = _FACTOR.sub(lambda factor: " " * len(factor[0]), text)
    if stray := _BETWEEN.search(rest, sign.end()):
        raise InputError(
            f"column {stray.start() + 1}: {stray[0]!r} is not part of a factor like Z3"
        )
    factors = [(f[1].upper(), int(f[2] or f[3] or f[4])) for f in _FACTOR.finditer(text)]
    if not factors or len({number for _, number in factors}) < len(factors):
        raise InputError(
            f"column {sign.end() + 1}: {shorten(text.strip())!r} must name each qubit once,"
            " like Z0*Z2"
        )
    return sign[1] not in ("", "+"), factors


def from_factors(n: int, negative: bool, factors: Factors) -> Pauli:
    x = sum(1 << place for letter, place in factors if letter in "XY")
    z = sum(1 << place for letter, place in factors if letter in "YZ")
    return Pauli(n, x, z, negative)


def require_binary_field(text: str, allowed: tuple[int, ...] = (2,)) -> None:
    for match in _FIELD.finditer(text):
        if (size := int(match[1]) ** int(match[2] or 1)) not in allowed:
            raise InputError(f"the code is over GF({size}): only qubit codes are supported")
