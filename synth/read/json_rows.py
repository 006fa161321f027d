"""The rows under one key of a JSON or YAML file: Paulis, a matrix, or lists of qubits."""

import re
from typing import Any

from synth.adapters.matrices import Matrix, from_array
from synth.adapters.pauli_objects import common_width, placed
from synth.adapters.sparse_paulis import SparsePauli, parse_operator, qubits_named
from synth.algebra.pauli import anticommuting
from synth.errors import InputError, shorten
from synth.limits import require_size
from synth.read.description import Role, WrittenOperator
from synth.read.text.describe import rows_of_value
from synth.read.text.entries import read_entries, require_uncut


def read(
    key: str, role: Role, value: list[Any] | str | Matrix, n: int | None, supports: bool = False
) -> Matrix | list[WrittenOperator]:
    """With `supports`, lists of numbers are lists of qubits unless they cannot be."""
    if isinstance(value, Matrix):
        return value
    require_size(0, len(value) if isinstance(value, list) else 0)
    if isinstance(value, str):
        return _from_text([(key, value)], n, role)
    places = [f"{key}, entry {number}" for number in range(1, len(value) + 1)]
    if all(isinstance(item, dict) for item in value):
        return [
            WrittenOperator(at, _from_letters(at, item))
            for at, item in zip(places, value, strict=True)
        ]
    # YAML reads a packed row that starts with 1 as a number.
    if all(type(item) in (str, int) for item in value) and any(
        len(str(v)) > 1 or isinstance(v, str) for v in value
    ):
        return _from_text(list(zip(places, map(str, value), strict=True)), n, role)
    if all(map(_is_texts, value)):
        rows = [[" ".join(row)] for row in value] if all(map(_are_entries, value)) else value
        return _from_text(
            [(at, x) for at, row in zip(places, rows, strict=True) for x in row], n, role
        )
    is_matrix_key = re.fullmatch("h_?[xz]?", key.lower())
    if role.letter and not is_matrix_key and _are_supports(value, n, supports):
        lists = ({role.letter: row} for row in value)
        return [
            WrittenOperator(at, _from_letters(at, row))
            for at, row in zip(places, lists, strict=True)
        ]
    try:
        return from_array(value)
    except InputError as error:
        listed = role.letter and _are_supports(value, n, False)
        hint = ". Lists of qubits go under checks, as X and Z" if listed else ""
        raise InputError(f"{key}: {error}{hint}") from None


def _from_text(
    texts: list[tuple[str, str]], n: int | None, role: Role
) -> Matrix | list[WrittenOperator]:
    rows = []
    for place, text in texts:
        found = rows_of_value(text, n, place, role)
        if len(texts) > 1 and len(found) != 1:
            raise InputError(f"{place} must be one row, not {shorten(text)!r}")
        rows += found
    if role.kind != "logical":
        require_uncut(rows, n)
    return read_entries(rows, n, None) if rows else []


def _are_supports(rows: list[Any], n: int | None, expected: bool) -> bool:
    """Three entries of 0 and 1 repeat one, and so name no set of qubits."""
    if not all(isinstance(row, list) for row in rows):
        return False
    binary = all(len(row) == len(rows[0]) and all(x in (0, 1) for x in row) for row in rows)
    return not binary or (len(rows[0]) < 3 and (expected or len(rows[0]) != (n or len(rows[0]))))


def _from_letters(place: str, parts: dict[str, Any]) -> SparsePauli:
    """Lists of qubits under X, Y and Z. A qubit under both X and Z has Y."""
    letters: dict[int, str] = {}
    for letter, qubits in parts.items():
        if letter.upper() not in ("X", "Y", "Z"):
            raise InputError(f"{place} may have lists under X, Y and Z, not {shorten(letter)!r}")
        whole = isinstance(qubits, list) and all(type(q) is int and q >= 0 for q in qubits)
        if not whole or len(set(qubits)) < len(qubits):
            raise InputError(f"{place} must be a list of distinct qubits")
        for qubit in qubits:
            both = {letters.get(qubit, ""), letter.upper()} - {""}
            if qubit in letters and both != {"X", "Z"}:
                raise InputError(f"{place} gives qubit {qubit} two letters")
            letters[qubit] = "Y" if len(both) > 1 else letter.upper()
    return SparsePauli(False, tuple((letter, qubit) for qubit, letter in letters.items()))


def as_named(value: Any) -> dict[str, str] | None:
    """Rows under labels of their own, as `{"g1": ...}` or as a list of such."""
    if isinstance(value, list) and all(isinstance(item, dict) and len(item) == 1 for item in value):
        merged = {label: row for item in value for label, row in item.items()}
        value = merged if len(merged) == len(value) else None
    if not isinstance(value, dict) or all(label.upper() in ("X", "Y", "Z", "S") for label in value):
        return None
    return value if all(isinstance(row, str) for row in value.values()) else None


def as_halves(value: Any) -> tuple[list[Any], list[Any]] | None:
    """The X and the Z operators of a basis: a list of pairs, or a pair of lists."""
    if not isinstance(value, list) or not value:
        return None
    if all(isinstance(item, dict) for item in value):
        pairs = [{key.lower(): row for key, row in item.items()} for item in value]
        if all({"x", "z"} <= set(pair) and "y" not in pair for pair in pairs):
            return [pair["x"] for pair in pairs], [pair["z"] for pair in pairs]
        return None
    if not all(_is_texts(item) and not _are_entries(item) for item in value):
        return None
    if len(value) == 2 and (len(value[0]) != 2 or _commute(*value[0])):
        return value[0], value[1]
    if any(len(item) != 2 for item in value):
        return None
    return [x for x, _ in value], [z for _, z in value]


def _is_texts(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(x, str) for x in value)


def _are_entries(texts: list[str]) -> bool:
    """The letters or the factors of one row, and no rows of their own."""
    return all(re.fullmatch(r"\S|[-+]?[A-Za-z]_?[0-9]*", text) for text in texts)


def _commute(*texts: str) -> bool:
    operators = [parse_operator(text) for text in texts]
    n = common_width(operators, max(qubits_named(operators), default=-1) + 1 or None)
    return not any(anticommuting(*([placed(each, n)] for each in operators)))
