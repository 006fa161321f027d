"""Reads the decoder table that ends a cycle of `export --to qasm3`, as the nodes of a program.

Each entry compares one register of bits with a number, and puts Paulis on the register `data`.
"""

from collections.abc import Iterable

from synth.algebra.pauli import Pauli
from synth.limits import MAX_QUBITS
from synth.model.program import Node


class Table:
    def __init__(self, bits: range, data: range, line: int) -> None:
        self.bits, self.line, self._data = bits, line, data
        self._corrections: dict[int, int] = {}  # for each value of the bits, a Pauli's vector

    def add(self, bits: range, value: int, paulis: Iterable[tuple[str, int]]) -> bool:
        """Whether this is an entry of the table. It gives each letter with its qubit."""
        n = len(self._data)
        if bits != self.bits or value >> len(bits) or self._data.start or not 0 < n <= MAX_QUBITS:
            return False
        vector = self._corrections.get(value, 0)
        for letter, qubit in paulis:
            if qubit >= n:
                return False
            vector ^= Pauli.on(n, letter, 1 << qubit).vector
        self._corrections[value] = vector
        return True

    def nodes(self) -> tuple[Node, ...]:
        keys = (f"{value:0{len(self.bits)}b}"[::-1] for value in self._corrections)
        paulis = (Pauli.from_vector(len(self._data), v) for v in self._corrections.values())
        start = Node(0, {key: node for node, key in enumerate(keys, 1)})
        return start, *(Node(correction=pauli) for pauli in paulis)
