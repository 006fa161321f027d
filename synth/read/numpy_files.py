"""NumPy and SciPy files. Nothing is ever unpickled."""

import io
import math
import zipfile
from functools import partial
from typing import Any

import numpy as np

from synth.adapters.matrices import Matrix, from_array, not_binary
from synth.errors import InputError
from synth.limits import MAX_BYTES, require_size
from synth.read.description import Choice, Description, describe_matrix
from synth.read.json_codes import json_choices
from synth.read.labels import role_of


def _array(data: bytes) -> Any:
    stream = io.BytesIO(data)
    try:
        read = (
            np.lib.format.read_array_header_1_0
            if np.lib.format.read_magic(stream) == (1, 0)
            else np.lib.format.read_array_header_2_0
        )
        shape, _, kind = read(stream)
        if not kind.hasobject and math.prod(shape) * max(kind.itemsize, 1) <= len(data):
            return np.load(io.BytesIO(data), allow_pickle=False)
    except Exception:  # the header is Python source, and NumPy's parser raises many kinds
        raise InputError("the NumPy data is damaged") from None
    if kind.hasobject:
        raise InputError("it holds pickled objects, which are never loaded: save an integer array")
    raise InputError("the NumPy data is cut short")


def numpy_choices(data: bytes) -> list[Choice]:
    if not data.startswith(b"PK"):
        return [Choice("", lambda: [describe_matrix(from_array(_array(data)))])]
    arrays = _archive(data)
    if {"format", "shape", "data"} <= arrays.keys():
        return [Choice("", lambda: [describe_matrix(_sparse(arrays))])]
    roles = [role for name in arrays if (role := role_of(name)) and role.number is None]
    if any(role.kind in ("generators", "gauge") for role in roles):
        # The names of the arrays mean what the keys of a JSON file do.
        return json_choices({name: _plain(array) for name, array in arrays.items()}, None)
    if not arrays:
        raise InputError("the archive is empty")
    return [Choice(name, partial(_alone, array)) for name, array in arrays.items()]


def _alone(array: Any) -> list[Description]:
    return [describe_matrix(from_array(array))]


def _plain(array: Any) -> Any:
    if array.ndim == 2:
        require_size(array.shape[1] // 2, array.shape[0])
    return array.tolist() if array.dtype.kind in "biufU" and array.ndim < 3 else None


def _archive(data: bytes) -> dict[str, Any]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            small = (
                sum(member.file_size for member in members) <= 4 * MAX_BYTES and len(members) < 50
            )
            contents = {
                m.filename.lower(): archive.open(m).read(m.file_size) for m in members if small
            }
    except Exception:  # each decompressor has errors of its own
        raise InputError("the archive is damaged") from None
    if not small or not all(name.endswith(".npy") for name in contents):
        raise InputError("the archive is too large, or is not one of NumPy's")
    return {name.removesuffix(".npy"): _array(content) for name, content in contents.items()}


def _whole_numbers(arrays: dict[str, Any], name: str) -> Any:
    if name not in arrays or arrays[name].dtype.kind not in "iu":
        raise InputError(f"the sparse matrix has no proper {name!r}")
    return arrays[name].astype(np.int64).reshape(-1)


def _sparse(arrays: dict[str, Any]) -> Matrix:
    damaged = InputError("the sparse matrix is damaged")
    form, shape, values = (
        str(arrays["format"].tolist()).strip("b'"),
        _whole_numbers(arrays, "shape"),
        arrays["data"],
    )
    if form not in ("csr", "csc", "coo"):
        raise InputError("save the sparse matrix in the csr, csc or coo format")
    if len(shape) != 2 or shape.min() < 1 or values.ndim != 1 or values.dtype.kind not in "biuf":
        raise damaged
    height, width = shape.tolist()
    require_size(width // 2, height)
    if form == "coo" and "coords" in arrays:
        rows, columns = np.array_split(_whole_numbers(arrays, "coords"), 2)
    elif form == "coo":
        rows, columns = _whole_numbers(arrays, "row"), _whole_numbers(arrays, "col")
    else:
        counts = np.diff(_whole_numbers(arrays, "indptr"))
        if ((counts < 0) | (counts > len(values))).any() or counts.sum() != len(values):
            raise damaged
        rows, columns = np.repeat(np.arange(len(counts)), counts), _whole_numbers(arrays, "indices")
        rows, columns = (rows, columns) if form == "csr" else (columns, rows)
    if not len(rows) == len(columns) == len(values):
        raise damaged
    packed = [0] * height
    for row, column, value in zip(rows.tolist(), columns.tolist(), values.tolist(), strict=True):
        if not (0 <= row < height and 0 <= column < width):
            raise damaged
        if (total := value + (packed[row] >> column & 1)) not in (0, 1):
            raise not_binary(total)
        packed[row] |= int(total) << column
    return Matrix(width, tuple(packed))
