"""Codes in JSON: Pauli strings, lists of supports, or matrices."""

from typing import Any

from synth.algebra.matrix import Matrix, css_paulis, from_array
from synth.algebra.pauli import Pauli
from synth.errors import InputError, shorten
from synth.limits import require_size
from synth.read.pauli_text import Entry, parse_entries, parse_rows
from synth.read.reading import Reading, require_binary_field

_GENERATOR_KEYS = ("stabilizers", "stabs", "generators", "rows")


def parse_json_code(data: Any, reading: Reading, n: int | None = None) -> list[Pauli] | Matrix:
    if isinstance(data, str):
        return parse_rows(data, reading, n)
    if isinstance(data, list):
        require_size(0, len(data))
        if all(isinstance(item, str) for item in data):
            return parse_entries(
                [Entry(f"entry {i}", s) for i, s in enumerate(data, 1)], reading, n
            )
        return from_array(data)
    if not isinstance(data, dict):
        raise InputError(f"expected generators, not {shorten(repr(data))}")
    keys = {key.lower(): value for key, value in data.items()}
    if isinstance(keys.get("code"), dict):  # a result file, whose qubits are in order already
        return parse_json_code(keys["code"].get("stabilizers"), Reading())
    _require_qubits(keys)
    n = keys.get("n", n)
    if n is not None and (type(n) is not int or n < 1):
        raise InputError(f"n must be a positive whole number, not {shorten(repr(n))}")
    rows = _rows(keys, reading, n)
    if n is not None and isinstance(rows, list) and rows and rows[0].n != n:
        raise InputError(f"the file states n = {n}, and its generators have {rows[0].n} qubits")
    return rows


def _require_qubits(keys: dict[str, Any]) -> None:
    size = keys.get("field", keys.get("q", 2))
    require_binary_field(f"field {size}" if "GF" in str(size).upper() else f"field GF({size})")
    # The code tables name a qudit of dimension q by the field of q^2 elements.
    source = str(keys.get("source", ""))
    if "codetables" in source and "q=" in source and "q=4&" not in source + "&":
        raise InputError("its source is a table of qudit codes: only qubit codes are supported")


def _rows(keys: dict[str, Any], reading: Reading, n: int | None) -> list[Pauli] | Matrix:
    if isinstance(checks := keys.get("checks"), dict):
        return _supports(checks, reading, n)
    if {"hx", "hz"} <= keys.keys():
        return css_paulis(from_array(keys["hx"]), from_array(keys["hz"]))
    for key in _GENERATOR_KEYS:
        if isinstance(keys.get(key), str | list):
            return parse_json_code(keys[key], reading, n)
    raise InputError(
        "the JSON has no generators: expected stabilizers, stabs, checks, or hx and hz"
    )


def _supports(checks: dict[str, Any], reading: Reading, n: int | None) -> list[Pauli]:
    rows = []
    for letter, supports in sorted(checks.items()):
        if letter.upper() not in ("X", "Z") or not isinstance(supports, list):
            raise InputError(f"checks must be lists under X and Z, not under {shorten(letter)!r}")
        for number, support in enumerate(supports, 1):
            whole = isinstance(support, list) and all(type(qubit) is int for qubit in support)
            if not whole or len(set(support)) < len(support):
                raise InputError(f"{letter} check {number} must be a list of distinct qubits")
            rows.append((letter.upper(), [reading.place(qubit) for qubit in support]))
            require_size(0, len(rows))
    width = reading.width({qubit for _, support in rows for qubit in support}, n)
    return [Pauli.on(width, letter, sum(1 << q for q in support)) for letter, support in rows]
