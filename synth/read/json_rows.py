"""The rows under one key of a JSON or YAML file: Paulis, a matrix, or lists of qubits."""

import re
from itertools import islice
from typing import Any

from synth.algebra.adapters.matrices import Matrix, from_array
from synth.algebra.adapters.pauli_objects import common_width, placed
from synth.algebra.adapters.sparse_paulis import SparsePauli, parse_operator, qubits_named
from synth.errors import InputError, shorten
from synth.limits import MAX_GENERATORS, require_size
from synth.read.description import RowRole, WrittenOperator, WrittenRows
from synth.read.text.describe import rows_of_value
from synth.read.text.entries import read_entries, require_uncut


def read(key: str, role: RowRole, value: Any, n: int | None, supports: bool = False) -> WrittenRows:
    """With `supports`, lists of numbers are lists of qubits unless they cannot be."""
    if not isinstance(value, list):
        return value if isinstance(value, Matrix) else _from_text([(key, value)], n, role)
    require_size(0, len(value))
    items = [(f"{key}, entry {number}", item) for number, item in enumerate(value, 1)]
    if all(isinstance(item, dict) for item in value):
        return [_from_letters(place, item) for place, item in items]
    # YAML reads a packed row that starts with 1 as a number.
    if all(type(item) in (str, int) for item in value) and not set(value) <= set(range(10)):
        return _from_text([(place, str(item)) for place, item in items], n, role)
    if all(map(_is_texts, value)):
        if all(map(_are_entries, value)):
            return _from_text([(place, " ".join(item)) for place, item in items], n, role)
        return _from_text([(place, text) for place, item in items for text in item], n, role)
    is_matrix_key = re.fullmatch("h_?[xz]?", key.lower())
    if role.letter and not is_matrix_key and _are_supports(value, n, supports):
        return [_from_letters(place, {role.letter: item}) for place, item in items]
    try:
        return from_array(value)
    except InputError as error:
        listed = role.letter and _are_supports(value, n, False)
        hint = ". Lists of qubits go under checks, as X and Z" if listed else ""
        raise InputError(f"{key}: {error}{hint}") from None


def _from_text(texts: list[tuple[str, str]], n: int | None, role: RowRole) -> WrittenRows:
    rows = []
    for place, text in texts:
        found = list(islice(rows_of_value(text, n, place, role), MAX_GENERATORS + 1))
        if len(texts) > 1 and len(found) != 1:
            raise InputError(f"{place} must be one row, not {shorten(text)!r}")
        rows += found
    if role.kind != "logical":
        require_uncut(rows, n)
    return read_entries(rows, n)


def _are_supports(rows: list[Any], n: int | None, expected: bool) -> bool:
    """Three entries of 0 and 1 repeat one, and so name no set of qubits."""
    if not all(isinstance(row, list) for row in rows):
        return False
    binary = all(len(row) == len(rows[0]) and all(x in (0, 1) for x in row) for row in rows)
    return not binary or (len(rows[0]) < 3 and (expected or len(rows[0]) != (n or len(rows[0]))))


def _from_letters(place: str, parts: dict[str, Any]) -> WrittenOperator:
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
    return WrittenOperator(place, SparsePauli(False, letters))


def as_named(value: Any) -> dict[str, str] | None:
    """Rows under labels of their own, as `{"g1": ...}` or as a list of such."""
    if isinstance(value, list) and all(isinstance(item, dict) and len(item) == 1 for item in value):
        merged = {label: row for item in value for label, row in item.items()}
        value = merged if len(merged) == len(value) else None
    if not isinstance(value, dict) or all(label.upper() in ("X", "Y", "Z", "S") for label in value):
        return None
    return value if all(isinstance(row, str) for row in value.values()) else None


def as_x_and_z(value: list[Any]) -> dict[str, list[Any]] | None:
    """The X and the Z operators of a basis, if it is a list of pairs or a pair of lists."""
    if value and all(isinstance(item, dict) for item in value):
        pairs = [{key.upper(): row for key, row in item.items()} for item in value]
        if all({"X", "Z"} <= set(pair) and "Y" not in pair for pair in pairs):
            return {letter: [pair[letter] for pair in pairs] for letter in "XZ"}
    elif value and all(_is_texts(item) and not _are_entries(item) for item in value):
        if len(value) == 2 and (len(value[0]) != 2 or _commute(*value[0])):
            return {"X": value[0], "Z": value[1]}
        if all(len(item) == 2 for item in value):
            return {"X": [x for x, _ in value], "Z": [z for _, z in value]}
    return None


def _is_texts(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(x, str) for x in value)


def _are_entries(texts: list[str]) -> bool:
    """The letters or the factors of one row, and no rows of their own."""
    return all(re.fullmatch(r"\S|[-+]?[A-Za-z]_?[0-9]*", text) for text in texts)


def _commute(*texts: str) -> bool:
    operators = [parse_operator(text) for text in texts]
    n = common_width(operators, max(qubits_named(operators), default=-1) + 1 or None)
    return not placed(operators[0], n).anticommutes(placed(operators[1], n))
