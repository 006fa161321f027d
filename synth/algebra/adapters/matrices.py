"""Matrices of 0 and 1, and the Paulis that they stand for."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, get_args

from synth.algebra.adapters.pauli_objects import made_by
from synth.algebra.pauli import Pauli
from synth.errors import InputError, shorten
from synth.limits import require_size

Layout = Literal["xz", "zx", "interleaved", "self-dual", "classical"]


@dataclass(frozen=True)
class Matrix:
    """Bit c of a row is column c. `layout` is set where the file's format suggests one.

    `bars` holds the columns before which the file drew a bar.
    """

    width: int
    rows: tuple[int, ...]
    layout: Layout | None = None
    bars: frozenset[int] = frozenset()

    def checks(self, letter: str) -> list[Pauli]:
        """Each row as a Pauli with `letter` where the row has a 1."""
        return [Pauli.on(self.width, letter, row) for row in self.rows]

    def is_symplectic(self, letter: str) -> bool:
        """Whether checks of that letter are written with both halves, as [X|0] or [0|Z].

        Sage draws the same bar between the blocks of a plain check matrix.
        """
        if not (self.layout and self.bars):
            return bool(self.layout)
        return not any(row.z if letter == "X" else row.x for row in self.paulis(None))

    def paulis(self, layout: Layout | None) -> list[Pauli]:
        """The Paulis that the rows stand for, under `layout` or else the matrix's own."""
        layout = layout or self.layout
        if layout is None:
            raise InputError(
                "a matrix of 0s and 1s can mean several things. Say which with --layout: xz for "
                "[X|Z], zx for [Z|X], self-dual or classical. For a CSS code, give two files HX,HZ"
            )
        if layout not in get_args(Layout):
            raise InputError(f"layout must be one of {', '.join(get_args(Layout))}")
        if layout in ("classical", "self-dual"):
            return self.checks("Z") + (self.checks("X") if layout == "self-dual" else [])
        n, odd = divmod(self.width, 2)
        if odd:
            raise InputError(f"--layout {layout} needs an even number of columns, not {self.width}")
        if self.bars - {n}:
            raise InputError(f"with --layout {layout}, a bar must split the rows into equal halves")
        if layout == "interleaved":
            digits = [f"{row:0{self.width}b}" for row in self.rows]
            return [Pauli(n, int(row[1::2], 2), int(row[::2], 2)) for row in digits]
        halves = [Pauli.from_vector(n, row) for row in self.rows]
        return halves if layout == "xz" else [Pauli(n, half.z, half.x) for half in halves]


def not_binary(entry: object) -> InputError:
    shown = shorten(str(entry), 20)
    return InputError(f"the entry {shown} is not 0 or 1: only qubit codes are supported")


def require_gf2(order: int) -> None:
    if order != 2:
        raise InputError(f"the code is over GF({order}): only qubit codes are supported")


def from_array(array: Any) -> Matrix:
    """Packs nested lists, or a matrix of NumPy, SciPy, galois, pandas, SymPy or Sage."""
    import numpy as np

    if made_by(array, "galois", "FieldArray"):
        require_gf2(type(array).order)
    elif made_by(array, "sage") and hasattr(array, "base_ring") and array.base_ring().is_finite():
        require_gf2(array.base_ring().order())
    shape: Any = getattr(array, "shape", ())
    if len(shape) == 2:
        require_size(shape[1] // 2, shape[0])
    try:
        values = np.asarray(array.toarray() if hasattr(array, "toarray") else array)
        if values.dtype.kind == "O" and (made_by(array, "sympy") or made_by(array, "sage")):
            values = values.astype(float)
    except (ValueError, TypeError):
        raise InputError("the matrix's rows differ in length, or hold more than numbers") from None
    if values.ndim != 2 or values.dtype.kind not in "biuf" or not values.shape[1]:
        raise InputError("expected a matrix of 0s and 1s, with a row for each check")
    require_size(values.shape[1] // 2, values.shape[0])
    if (other := (values != 0) & (values != 1)).any():
        raise not_binary(values[other][0])
    packed = np.packbits(values.astype(bool), axis=1, bitorder="little")
    return Matrix(values.shape[1], tuple(int.from_bytes(row.tobytes(), "little") for row in packed))


def from_entries(height: int, width: int, entries: Iterable[tuple[int, int, Any]]) -> Matrix:
    """The matrix with these (row, column, value), counted from 0. Values at one place add up."""
    require_size(width // 2, height)
    rows = [0] * height
    for row, column, value in entries:
        if not (0 <= row < height and 0 <= column < width):
            raise InputError(f"an entry lies outside the {height} by {width} matrix")
        if (total := value + (rows[row] >> column & 1)) not in (0, 1):
            raise not_binary(total)
        rows[row] |= int(total) << column
    return Matrix(width, tuple(rows))


def paulis_from_matrix(matrix: Any, layout: Layout) -> list[Pauli]:
    """The rows of an array of 0s and 1s, as generators or as a sequence.

    >>> paulis_from_matrix([[1, 1, 0, 1]], "xz")
    [Pauli('+XY')]
    """
    return from_array(matrix).paulis(layout)


def css_paulis(x_checks: Matrix, z_checks: Matrix) -> list[Pauli]:
    """The generators of a CSS code: the X checks, and then the Z checks."""
    if x_checks.width != z_checks.width:
        raise InputError(f"HX has {x_checks.width} columns, and HZ has {z_checks.width}")
    return x_checks.checks("X") + z_checks.checks("Z")
