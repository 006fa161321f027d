"""The code objects of other libraries, read without importing them."""

from typing import Any, NamedTuple

from synth.algebra.matrix import css_paulis, from_array
from synth.algebra.objects import made_by
from synth.algebra.pauli import Pauli
from synth.errors import InputError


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
            return Unpacked(css_paulis(*(from_array(getattr(value, h)) for h in (x, z))), [])
    return None
