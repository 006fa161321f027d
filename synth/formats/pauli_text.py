"""The plain file: one Pauli a line, qubit 0 leftmost."""

from synth.errors import InputError
from synth.pauli import Pauli


def parse_paulis(text: str, source: str) -> list[Pauli]:
    paulis: list[Pauli] = []
    first_line = 0
    for number, line in enumerate(text.split("\n"), 1):
        content = line.partition("#")[0]
        if not content.strip():
            continue
        try:
            paulis.append(Pauli.parse(content))
        except InputError as error:
            raise InputError(f"{source}, line {number}, {error}") from None
        first_line = first_line or number
        if paulis[-1].n != paulis[0].n:
            raise InputError(
                f"{source}, line {number} has {paulis[-1].n} qubits, "
                f"and line {first_line} has {paulis[0].n}"
            )
    return paulis
