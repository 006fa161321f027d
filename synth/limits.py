"""Limits on input, far above real use, so that a wrong file is refused at once."""

from synth.errors import InputError

MAX_QUBITS = 10_000
MAX_GENERATORS = 20_000  # and rows of a sequence
MAX_READOUTS = 20_000  # and bits, of one circuit
MAX_DEPTH = 32  # of brackets, of lists and tables, or of REPEAT blocks
MAX_BYTES = 128 * 2**20
MAX_ENTRIES = 20_000_000  # of a text or a sparse matrix, where each entry takes time of its own
MAX_ARRAY_ENTRIES = 2 * MAX_QUBITS**2  # the independent generators of the largest code, as [X|Z]


def past_limit(what: str) -> InputError:
    """The error for input that is too large. `what` names the limit that it passed."""
    return InputError(f"{what}, which is the limit")


def require_size(qubits: int, generators: int) -> None:
    """Raises an InputError if either number is past its limit."""
    if qubits > MAX_QUBITS:
        raise past_limit(f"there are more than {MAX_QUBITS:,} qubits")
    if generators > MAX_GENERATORS:
        raise past_limit(f"there are more than {MAX_GENERATORS:,} generators or rows")
