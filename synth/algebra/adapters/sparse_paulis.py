"""Paulis that name their qubits, such as `X0*Z3`, and as PennyLane and Cirq print them."""

import re
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from synth.algebra.pauli import Pauli
from synth.errors import ColumnError, InputError, shorten
from synth.limits import require_size

_N = "[0-9]{1,9}"
# The factors that hold brackets, which a reader must not take for those of a list.
BRACKETED_FACTOR = (
    r"(?:(?:qml|qp|cirq)\.)?(?:Pauli)?(?:Identity|[IXYZixyz])(?:_?\{#\}|(?:\.on)?\("
    r"(?:#|wires=#|wires=\[#\]|(?:q|cirq\.q|cirq\.LineQubit)\(#\))\))"
).replace("#", _N)
FACTOR = re.compile(rf"{BRACKETED_FACTOR}|[IXYZixyz]_?{_N}(?![0-9])")
_PREFIX = re.compile(r"^(?:(?:qml|qp|cirq)\.)?(?:Pauli)?")
_LEAD = re.compile(
    r"[\s(]*+(?P<sign>[-+!\N{MINUS SIGN}\N{EN DASH}]?)[\s(]*+"
    r"(?:(?P<factor>[-+]?)1(?:\.0*)?(?:[-+]0(?:\.0*)?j)?\)?\s*+\*[\s(]*+)?"
)
_STRAY = re.compile(r"[^\s*,@()\N{CIRCLED TIMES}\N{MIDDLE DOT}]")
_JOINER = re.compile(r"[*@\N{CIRCLED TIMES}\N{MIDDLE DOT}]")


class SparsePauli(NamedTuple):
    """A Pauli on a number of qubits that is not yet known. `letters` is keyed by qubit."""

    negative: bool
    letters: dict[int, str]

    def on(self, n: int, first: int = 0) -> Pauli:
        """The Pauli on `n` qubits, of which the leftmost has the number `first`."""
        x = sum(1 << (qubit - first) for qubit, letter in self.letters.items() if letter in "XY")
        z = sum(1 << (qubit - first) for qubit, letter in self.letters.items() if letter in "YZ")
        return Pauli(n, x, z, self.negative)


Operator = Pauli | SparsePauli


def is_sparse(text: str) -> bool:
    """Whether it starts like `X0*Z3`. A dense row with a stray digit does not."""
    lead = _LEAD.match(text)
    return bool(lead and FACTOR.match(text, lead.end()))


def parse_sparse(text: str) -> SparsePauli:
    """Reads a signed product such as `-X0*Z3`. A ColumnError says where it goes wrong."""
    lead = _LEAD.match(text)
    assert lead
    negative = (lead["sign"] not in ("", "+")) ^ (lead["factor"] == "-")
    found = list(FACTOR.finditer(text, lead.end()))
    edges = [lead.end(), *(edge for factor in found for edge in factor.span()), len(text)]
    for start, stop in zip(edges[::2], edges[1::2], strict=True):
        if stray := _STRAY.search(text, start, stop):
            raise ColumnError(stray.start(), f"{stray[0]!r} is not part of a factor like Z3")
    if _JOINER.search(text, edges[-2]):
        raise ColumnError(edges[-2], "the product stops short of its last factor")
    gaps = [(a.end(), text[a.end() : b.start()]) for a, b in pairwise(found)]
    loose = [at for at, gap in gaps if gap and not _JOINER.search(gap)]
    if 0 < len(loose) < len(gaps):
        raise ColumnError(loose[0], "this could be one operator or two: join all its factors alike")
    letters = {int(re.findall(_N, f[0])[0]): _PREFIX.sub("", f[0])[0].upper() for f in found}
    if not letters or len(letters) < len(found):
        cause = f"{shorten(text.strip())!r} must name each qubit once, like Z0*Z2"
        raise ColumnError(lead.end(), cause)
    return SparsePauli(negative, letters)


def parse_operator(text: str) -> Operator:
    """Reads one Pauli, dense or sparse."""
    return parse_sparse(text) if is_sparse(text) else Pauli.parse(text)


def qubits_named(operators: Iterable[Operator]) -> set[int]:
    return {q for each in operators if isinstance(each, SparsePauli) for q in each.letters}


def width_for(qubits: set[int], stated: int | None, first: int = 0, hint: str = "") -> int:
    """The number of qubits: `stated`, or just enough for those named, which count from `first`.

    `hint` tells the user what to do if qubit 0 is never named, since they may count from 1.
    """
    highest = max(qubits, default=first)
    require_size(n := max(stated or 0, highest + 1 - first), 0)
    hint = "" if first or 0 in qubits else hint
    if stated is None and hint:
        raise InputError(f"qubit 0 is never used: {hint}")
    if stated is not None and n > stated:
        raise InputError(f"qubit {highest} is beyond the {stated} qubits{hint and ': ' + hint}")
    return n
