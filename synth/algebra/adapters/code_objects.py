"""The code objects of other libraries, read without importing them."""

from typing import Any, NamedTuple

from synth.algebra.adapters.matrices import css_paulis, from_array
from synth.algebra.adapters.pauli_objects import made_by
from synth.algebra.pauli import Pauli, anticommuting
from synth.errors import InputError, warn


class Unpacked(NamedTuple):
    stabilizers: list[Pauli]
    gauge: list[Pauli]
    logicals: list[tuple[Pauli, Pauli]] | None = None


def unpack(value: Any) -> Unpacked | None:
    """A code of qLDPC, or any object with the check matrices `hx` and `hz`. None for the rest."""
    if made_by(value, "qldpc", "ClassicalCode"):
        return Unpacked(from_array(value.matrix).paulis("classical"), [])
    if made_by(value, "qldpc", "QuditCode"):
        rows = from_array(value.matrix).paulis("xz")
        basis = from_array(value.get_logical_ops()).paulis("xz") if value.dimension else []
        pairs = list(zip(basis[: len(basis) // 2], basis[len(basis) // 2 :], strict=True))
        return Unpacked([], rows, pairs) if value.is_subsystem_code else Unpacked(rows, [], pairs)
    for x, z in (("hx", "hz"), ("Hx", "Hz")):
        if hasattr(value, x) and hasattr(value, z):
            if getattr(value, x) is None or getattr(value, z) is None:
                raise InputError(f"the code's {x} or {z} is None")
            rows = css_paulis(*(from_array(getattr(value, h)) for h in (x, z)))
            return Unpacked(rows, [], _own_pairs(value))
    return None


def _own_pairs(value: Any) -> list[tuple[Pauli, Pauli]] | None:
    """Many libraries compute `lx` and `lz` apart, and those are no basis."""
    matrices = [getattr(value, name, None) for name in ("lx", "lz")]
    if any(each is None or 0 in getattr(each, "shape", ()) for each in matrices):
        return None
    xs, zs = (from_array(m).checks(letter) for m, letter in zip(matrices, "XZ", strict=True))
    if len(xs) == len(zs) and anticommuting(xs, zs) == [1 << i for i in range(len(xs))]:
        return list(zip(xs, zs, strict=True))
    warn("the code's lx and lz do not pair up row by row, so they are not the basis")
    return None
