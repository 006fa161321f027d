"""Operators to measure, as people name them."""

from synth.algebra.adapters.sparse_paulis import parse_operator, parse_sparse
from synth.algebra.pauli import Pauli
from synth.codes.code import Code, on_physical_qubits, require_code
from synth.errors import InputError, prefixed, shorten
from synth.read.conventions import ReadingFlags


def physical_operator(code: Code, text: str, flags: ReadingFlags) -> Pauli:
    """The Pauli on the code's qubits for a dense text, or a sparse one such as `Z0*Z1*Z2`."""
    with prefixed(f"measured operator {shorten(text)!r},"):
        operator = parse_operator(text)
        return flags.placed(operator, flags.width([operator], code.n))


def logical_operator(code: Code, text: str) -> Pauli:
    """The physical operator for a product such as `Z0*X2` in the basis `code.logicals`.

    >>> logical_operator(Code(["XXXX", "ZZZZ"]), "Z0*Z1").weight
    2
    """
    require_code(code)
    with prefixed(f"logical operator {shorten(text)!r},"):
        operator = parse_sparse(text)
    if (qubit := max(operator.letters)) >= code.k:
        beyond = f"logical qubit {qubit}, and the code has {code.k}, counted from 0"
        raise InputError(f"{shorten(text)} names {beyond}")
    return on_physical_qubits(code, operator.on(code.k))
