"""The rows under one key of a JSON or YAML file: Paulis, a matrix, or lists of qubits."""

import re
from typing import Any

from synth.algebra.matrix import Matrix, from_array
from synth.algebra.sparse import Sparse
from synth.errors import InputError, shorten
from synth.limits import require_size
from synth.read.description import Listed, Role
from synth.read.text.document import rows_of_value
from synth.read.text.entries import read_entries


def read(
    key: str, role: Role, value: list[Any] | str, n: int | None, supports: bool = False
) -> Matrix | list[Listed]:
    """With `supports`, lists of numbers are lists of qubits unless they cannot be."""
    require_size(0, len(value) if isinstance(value, list) else 0)
    if isinstance(value, str):
        return _from_text([(key, value)], n)
    places = [f"{key}, entry {number}" for number in range(1, len(value) + 1)]
    if all(isinstance(item, dict) for item in value):
        return [Listed(at, _from_letters(at, item)) for at, item in zip(places, value, strict=True)]
    # YAML reads a packed row that starts with 1 as a number.
    if all(type(item) in (str, int) for item in value) and any(
        len(str(v)) > 1 or isinstance(v, str) for v in value
    ):
        return _from_text(list(zip(places, map(str, value), strict=True)), n)
    if all(isinstance(row, list) and row and all(isinstance(x, str) for x in row) for row in value):
        return _from_text([(at, " ".join(row)) for at, row in zip(places, value, strict=True)], n)
    is_matrix_key = re.fullmatch("h_?[xz]?", key.lower())
    if role.letter and not is_matrix_key and _are_supports(value, n, supports):
        rows = ({role.letter: row} for row in value)
        return [Listed(at, _from_letters(at, row)) for at, row in zip(places, rows, strict=True)]
    try:
        return from_array(value)
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def _from_text(texts: list[tuple[str, str]], n: int | None) -> Matrix | list[Listed]:
    rows = []
    for place, text in texts:
        found = rows_of_value(text, n, place)
        if len(texts) > 1 and len(found) != 1:
            raise InputError(f"{place} must be one row, not {shorten(text)!r}")
        rows += found
    return read_entries(rows, n, None) if rows else []


def _are_supports(rows: list[Any], n: int | None, expected: bool) -> bool:
    """Three entries of 0 and 1 repeat one, and so name no set of qubits."""
    if not all(isinstance(row, list) for row in rows):
        return False
    binary = all(len(row) == len(rows[0]) and all(x in (0, 1) for x in row) for row in rows)
    return not binary or (len(rows[0]) < 3 and (expected or len(rows[0]) != (n or len(rows[0]))))


def _from_letters(place: str, parts: dict[str, Any]) -> Sparse:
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
    return Sparse(False, tuple((letter, qubit) for qubit, letter in letters.items()))


def as_pairs(value: Any) -> tuple[list[Any], list[Any]] | None:
    """The X and the Z operators of a list of pairs, each `{"x": ..., "z": ...}` or two strings."""
    pairs = []
    for item in value if isinstance(value, list) else ():
        if isinstance(item, dict) and sorted(map(str.lower, item)) == ["x", "z"]:
            item = [item[key] for key in sorted(item, key=str.lower)]
        elif not (isinstance(item, list) and all(isinstance(each, str) for each in item)):
            return None
        if len(item) != 2:
            return None
        pairs.append(item)
    return ([x for x, _ in pairs], [z for _, z in pairs]) if pairs else None
