"""Limits on input, far above real use, so that a wrong file is refused at once."""

from synth.errors import InputError

MAX_QUBITS = 10_000
MAX_GENERATORS = 20_000  # and rows of a sequence
MAX_DEPTH = 32  # of brackets, or of lists and tables
MAX_BYTES = 128 * 2**20


def require_size(qubits: int, generators: int) -> None:
    if qubits > MAX_QUBITS:
        raise InputError(f"there are more than {MAX_QUBITS:,} qubits, which is the limit")
    if generators > MAX_GENERATORS:
        raise InputError(
            f"there are more than {MAX_GENERATORS:,} generators or rows, which is the limit"
        )
