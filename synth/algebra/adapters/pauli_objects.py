"""The Paulis that people hold in Python, read without importing the libraries that made them."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from synth.algebra import gf2
from synth.algebra.adapters import sparse_paulis
from synth.algebra.adapters.sparse_paulis import Operator, SparsePauli, parse_operator
from synth.algebra.pauli import Pauli
from synth.errors import ColumnError, InputError, prefixed, shorten
from synth.limits import require_size

PauliLike = Any  # a Pauli, its text, or one of Stim, Qiskit, Cirq or PennyLane

_UNMARKED = "it does not say which of its rows are the code's"
_WHAT_TO_PASS = {
    "Tableau": f"{_UNMARKED}: pass [tableau.z_output(i) for i in range(n - k)]",
    "Clifford": f'{_UNMARKED}: pass those of PauliList(clifford.to_labels(mode="S"))',
    "StabilizerState": 'pass PauliList(state.clifford.to_labels(mode="S"))',
    "Circuit": "pass the Pauli strings that it measures",
}


def made_by(value: object, library: str, *classes: str) -> bool:
    """Whether its class, or one of the bases, is of that library and has one of these names."""
    return not isinstance(value, type) and any(
        kind.__module__.partition(".")[0] == library and (not classes or kind.__name__ in classes)
        for kind in type(value).__mro__
    )


def is_one_pauli(value: object) -> bool:
    """Whether the value is a single Pauli of any library, and no collection of them."""
    return (
        isinstance(value, Pauli | str)
        or made_by(value, "stim", "PauliString")
        or made_by(value, "qiskit", "Pauli")
        or made_by(value, "cirq", "PauliString", "BaseDensePauliString")
        or (made_by(value, "pennylane") and hasattr(value, "pauli_rep"))
    )


def _negative(coefficient: Any) -> bool:
    if coefficient in (1j, -1j):
        raise InputError("it has an imaginary sign, so it cannot be measured")
    if coefficient not in (1, -1):
        raise InputError(f"its coefficient is {shorten(str(coefficient))}, and must be 1 or -1")
    return bool(coefficient == -1)


def _from_qiskit(value: Any, coefficient: complex = 1) -> Pauli:
    """Its arrays have qubit 0 first, although its labels have it last."""
    x, z = (gf2.pack(map(int, part)) for part in (value.x, value.z))
    return Pauli(len(value.x), x, z, _negative(coefficient * (1, -1j, -1, 1j)[value.phase]))


def _from_cirq(value: Any) -> Operator:
    negative = _negative(value.coefficient)
    if hasattr(value, "pauli_mask"):
        letters = "".join("IXYZ"[index] for index in value.pauli_mask)
        return replace(Pauli.parse(letters), negative=negative)
    if not all(made_by(qubit, "cirq", "LineQubit") and qubit.x >= 0 for qubit in value):
        raise InputError("its qubits have no numbers: use LineQubit, or pass pauli.dense(qubits)")
    return SparsePauli(negative, {qubit.x: str(letter) for qubit, letter in value.items()})


def _from_pennylane(value: Any) -> SparsePauli:
    terms = dict(value.pauli_rep or {})
    if len(terms) != 1:
        raise InputError("it is not one product of Paulis")
    [(word, coefficient)] = terms.items()
    letters = dict.fromkeys(value.wires, "I") | dict(word)
    if not all(hasattr(wire, "__index__") and wire >= 0 for wire in letters):
        raise InputError("its wires have no numbers: map them to 0, 1 and so on with map_wires")
    return SparsePauli(_negative(coefficient), {int(wire): p for wire, p in letters.items()})


def _operator(value: Any) -> Operator:
    if isinstance(value, Pauli):
        return value
    if isinstance(value, str):
        if "\n" in value.strip():
            raise InputError("it has several lines: pass each row as a string of its own")
        return parse_operator(value)
    if made_by(value, "stim"):
        _negative(value.sign)
        return Pauli.parse(str(value))
    if made_by(value, "qiskit", "SparsePauliOp"):
        return _from_qiskit(value.paulis[0], value.coeffs[0])
    if made_by(value, "qiskit"):
        return _from_qiskit(value)
    return (_from_cirq if made_by(value, "cirq") else _from_pennylane)(value)


def _as_operator(value: PauliLike, label: str) -> Operator:
    """`label` says in a message which one was wrong."""
    one_term = made_by(value, "qiskit", "SparsePauliOp") and len(value) == 1
    if not one_term and not is_one_pauli(value):
        hint = ": paulis_from_matrix reads 0s and 1s" if hasattr(value, "__len__") else ""
        raise InputError(f"{label} must be a Pauli string, not {shorten(repr(value))}{hint}")
    try:
        return _operator(value)
    except InputError as error:
        mark = "," if isinstance(error, ColumnError) else ":"
        raise InputError(f"{label}{mark} {error}") from None


def items_of(values: object, what: str) -> Iterable[Any]:
    """The members of a collection, or an error that says what `what` takes."""
    name = type(values).__name__
    if isinstance(values, str):
        raise InputError(f"{what} takes a list of Pauli strings, not one string")
    if name in _WHAT_TO_PASS:
        raise InputError(f"{what} cannot take a {name}: {_WHAT_TO_PASS[name]}")
    if not is_one_pauli(values) and not isinstance(values, Mapping | bytes):
        with suppress(TypeError):
            return iter(values)  # type: ignore[call-overload,no-any-return]
    raise InputError(
        f"{what} takes a list of Pauli strings, not {shorten(repr(values), 40)}. "
        "Code.from_checks and paulis_from_matrix take matrices, and load_code takes files"
    )


def as_operators(values: object, what: str, noun: str) -> list[Operator]:
    """Reads a collection of Paulis. Messages call it `what`, and one of its members `noun`."""
    operators = []
    for number, value in enumerate(items_of(values, what), 1):
        require_size(0, number)
        operators.append(_as_operator(value, f"{noun} {number}"))
    return operators


def common_width(operators: Sequence[Operator], stated: int | None) -> int | None:
    """The number of qubits: `stated`, or a dense operator's, or enough for the sparse ones."""
    n = stated or next((each.n for each in operators if isinstance(each, Pauli)), None)
    if all(isinstance(each, Pauli) for each in operators):
        return n
    hint = "" if n else "qubits count from 0, so give their number as qubits="
    return sparse_paulis.width_for(sparse_paulis.qubits_named(operators), n, hint=hint)


def placed(operator: Operator, n: int | None) -> Pauli:
    """A dense Pauli as it is, or a sparse one on `n` qubits."""
    return operator if isinstance(operator, Pauli) else operator.on(n or 0)


def as_pauli(value: PauliLike, label: str, n: int) -> Pauli:
    """Reads one Pauli, which messages call `label`. A sparse one is put on `n` qubits."""
    operator = _as_operator(value, label)
    with prefixed(f"{label}:"):
        return placed(operator, common_width([operator], n))
