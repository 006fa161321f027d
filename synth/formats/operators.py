"""Operators to measure, as people name them."""

import re
from collections.abc import Sequence

from synth.codes.code import Code
from synth.errors import InputError, shorten
from synth.pauli import Pauli, as_pauli

_FACTOR = re.compile(r"([XYZ])_?([0-9]{1,9})", re.IGNORECASE)


def _factors(text: str, count: int, noun: str) -> tuple[bool, Sequence[tuple[str, int]]]:
    """Whether `-X0*Z3` is negative, and its letters and places."""
    body = text.strip().replace("\N{MINUS SIGN}", "-")
    negative, body = body.startswith("-"), body.removeprefix("-").removeprefix("+")
    factors = [(letter.upper(), int(place)) for letter, place in _FACTOR.findall(body)]
    if not factors or _FACTOR.sub("", body).strip("*, \N{CIRCLED TIMES}"):
        raise InputError(f"cannot read {shorten(text)!r}: write it like Z0*Z2")
    places = [place for _, place in factors]
    for place in places:
        if place >= count:
            raise InputError(
                f"{shorten(text)} names {noun} {place}, and the code has {count}, counted from 0"
            )
        if places.count(place) > 1:
            raise InputError(f"{shorten(text)} names {noun} {place} twice")
    return negative, factors


def physical_operator(code: Code, text: str) -> Pauli:
    """A dense Pauli, or a sparse one such as `Z0*Z1*Z2`."""
    if not re.search("[0-9]", text):
        return as_pauli(text, f"measured operator {shorten(text)!r}")
    negative, factors = _factors(text, code.n, "qubit")
    total = Pauli(code.n, negative=negative)
    for letter, qubit in factors:
        total *= Pauli.on(code.n, letter, 1 << qubit)
    return total


def logical_operator(code: Code, text: str) -> Pauli:
    """The physical operator for a product such as `Z0*X2` in the basis `code.logicals`.

    >>> logical_operator(Code(["XXXX", "ZZZZ"]), "Z0*Z1").weight
    2
    """
    negative, factors = _factors(text, code.k, "logical qubit")
    total = Pauli(code.n, negative=negative)
    for letter, qubit in factors:
        x, z = code.logicals[qubit]
        total *= {"X": x, "Y": x.times(z, 1), "Z": z}[letter]
    return total
