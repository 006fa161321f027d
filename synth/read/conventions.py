"""What a user says about a file that the file itself does not."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

from synth.algebra.adapters.matrices import Layout, require_gf2
from synth.algebra.adapters.sparse_paulis import Operator, qubits_named, width_for
from synth.algebra.pauli import Pauli
from synth.errors import InputError

_FIELD = re.compile(r"(?:field\W{1,9}|over\s{1,9})GF\((\d{1,9})(?:\^(\d{1,2}))?\)", re.IGNORECASE)


@dataclass(frozen=True)
class ReadingFlags:
    layout: Layout | None = None
    one_based: bool = False
    qiskit_order: bool = False
    qubits: int | None = None
    gauge: bool = False

    @property
    def for_sequence(self) -> dict[str, Any]:
        return {
            "layout": self.layout,
            "one_based": self.one_based,
            "qiskit_order": self.qiskit_order,
        }

    @property
    def reading(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(ReadingFlags)}

    def ordered(self, pauli: Pauli) -> Pauli:
        """A Pauli that was written densely, with qubit 0 put leftmost."""
        if not self.qiskit_order:
            return pauli
        return replace(Pauli.parse(pauli.letters[::-1]), negative=pauli.negative)

    def width(self, operators: Sequence[Operator], stated: int | None) -> int:
        """The number of qubits for those of the operators that are sparse."""
        named, n = qubits_named(operators), stated or self.qubits
        if self.one_based and 0 in named:
            raise InputError("qubit 0 does not exist, counting from 1")
        hint = "add --one-based if qubits count from 1" + ("" if n else ", or else --qubits")
        return width_for(named, n, int(self.one_based), hint) if named else n or 1

    def placed(self, row: Operator, n: int) -> Pauli:
        return self.ordered(row) if isinstance(row, Pauli) else row.on(n, int(self.one_based))


def require_binary_field(text: str, allowed: tuple[int, ...] = (2,)) -> None:
    for match in _FIELD.finditer(text):
        if (size := int(match[1]) ** int(match[2] or 1)) not in allowed:
            require_gf2(size)
