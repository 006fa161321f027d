"""What a user says about a file that the file itself does not."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from synth.adapters.matrices import Layout, require_gf2
from synth.adapters.sparse_paulis import Operator, qubits_named, width_for
from synth.algebra.pauli import Pauli
from synth.errors import InputError

_FIELD = re.compile(r"(?:field\W{1,9}|over\s{1,9})GF\((\d{1,9})(?:\^(\d{1,2}))?\)", re.IGNORECASE)


@dataclass(frozen=True)
class Conventions:
    layout: Layout | None = None
    one_based: bool = False
    qiskit_order: bool = False
    qubits: int | None = None
    gauge: bool = False

    def ordered(self, pauli: Pauli) -> Pauli:
        """A Pauli that was written densely, with qubit 0 put leftmost."""
        if not self.qiskit_order:
            return pauli
        x, z = (int(f"{bits:0{pauli.n}b}"[::-1], 2) for bits in (pauli.x, pauli.z))
        return Pauli(pauli.n, x, z, pauli.negative)

    def width(self, operators: Sequence[Operator], stated: int | None) -> int:
        """The number of qubits for those of the operators that name theirs."""
        named, first = qubits_named(operators), int(self.one_based)
        n = stated or self.qubits
        if not named:
            return n or 1
        if first and 0 in named:
            raise InputError("qubit 0 does not exist, counting from 1")
        unsure = "qubit 0 is never used: add --one-based if qubits count from 1, or else --qubits"
        hint = "" if first or 0 in named else ": add --one-based if they count from 1"
        beyond = f"qubit {max(named)} is beyond the {n} qubits{hint}"
        return width_for({qubit - first for qubit in named}, n, unsure * (not first), beyond)

    def placed(self, operator: Operator, n: int) -> Pauli:
        if isinstance(operator, Pauli):
            return self.ordered(operator)
        factors = tuple((letter, qubit - self.one_based) for letter, qubit in operator.factors)
        return operator._replace(factors=factors).on(n)


def require_binary_field(text: str, allowed: tuple[int, ...] = (2,)) -> None:
    for match in _FIELD.finditer(text):
        if (size := int(match[1]) ** int(match[2] or 1)) not in allowed:
            require_gf2(size)
