"""NumPy and SciPy files. Nothing is ever unpickled, or unpacked before its size is known."""

import io
import math
import zipfile
from contextlib import suppress
from functools import partial
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from synth.algebra.adapters.matrices import Matrix, from_array, from_entries
from synth.errors import InputError
from synth.limits import MAX_ARRAY_ENTRIES, MAX_BYTES, MAX_ENTRIES, past_limit, require_size
from synth.read.description import Choice, Description, describe_matrix
from synth.read.json_codes import json_choices
from synth.read.labels import role_of

_MOST_ARRAYS = 50


def numpy_choices(data: bytes) -> list[Choice]:
    """The codes or the matrices in the bytes of an .npy or .npz file."""
    arrays = _arrays(data)
    if {"format", "shape", "data"} <= arrays.keys():
        return [Choice("", lambda: [describe_matrix(_sparse(arrays))])]
    roles = [role for name in arrays if (role := role_of(name)) and role.number is None]
    if any(role.kind in ("generators", "gauge") for role in roles):
        # The names of the arrays mean what the keys of a JSON file do.
        return json_choices({name: _as_json(array) for name, array in arrays.items()}, None)
    return [Choice(name, partial(_describe, array)) for name, array in arrays.items()]


def _describe(array: Any) -> list[Description]:
    return [describe_matrix(from_array(array))]


def _as_json(array: Any) -> Any:
    """A matrix of 0s and 1s stays packed. With fewer than three columns it may list qubits."""
    if array.ndim == 2 and array.shape[1] > 2 and array.size:
        require_size(array.shape[1] // 2, array.shape[0])
        with suppress(InputError):
            return from_array(array)
    _require_few(array.size)
    return array.tolist() if array.dtype.kind in "biufU" and array.ndim < 3 else None


def _require_few(entries: int) -> None:
    if entries > MAX_ENTRIES:
        raise past_limit(f"an array that is no 0/1 matrix has more than {MAX_ENTRIES:,} entries")


def _arrays(data: bytes) -> dict[str, Any]:
    try:
        if not data.startswith(b"PK"):
            _entries(io.BytesIO(data), len(data))
            return {"": npy.read_array(io.BytesIO(data))}
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = {member.filename.lower(): member for member in archive.infolist()}
            if not 0 < len(members) < _MOST_ARRAYS or any(name[-4:] != ".npy" for name in members):
                raise InputError("the archive is empty, has too many files, or is not NumPy's")
            if sum(member.file_size for member in members.values()) > 4 * MAX_BYTES:
                raise past_limit(f"the archive unpacks to more than {4 * MAX_BYTES >> 20} MB")
            entries = sum(_entries(archive.open(m), m.file_size) for m in members.values())
            if entries > MAX_ARRAY_ENTRIES:
                raise past_limit(f"the arrays have more than {MAX_ARRAY_ENTRIES:,} entries")
            return {name[:-4]: npy.read_array(archive.open(m)) for name, m in members.items()}
    except (InputError, MemoryError):
        raise
    except Exception:  # Each decompressor has its own errors, and so has the header's parser.
        raise InputError("the NumPy data is damaged") from None


def _entries(stream: IO[bytes], size: int) -> int:
    """How many entries the header of an array states. `size` is that of the whole, in bytes."""
    is_first_version = npy.read_magic(stream) == (1, 0)
    read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
    shape, _, kind = read_header(stream)
    entries = math.prod(shape)
    if kind.hasobject:
        raise InputError("it holds pickled objects, which are never loaded: save an integer array")
    if not 0 <= entries * max(kind.itemsize, 1) <= size:
        raise InputError("the NumPy data is cut short")
    if len(shape) == 2 and entries > MAX_ENTRIES:
        require_size(shape[1] // 2, shape[0])
    else:
        _require_few(max(entries, *shape, 0))
    return entries


def _whole_numbers(arrays: dict[str, Any], name: str) -> Any:
    if name not in arrays or arrays[name].dtype.kind not in "iu":
        raise InputError(f"the sparse matrix has no proper {name!r}")
    return arrays[name].astype(np.int64).reshape(-1)


def _sparse(arrays: dict[str, Any]) -> Matrix:
    damaged = InputError("the sparse matrix is damaged")
    form = str(arrays["format"].tolist()).strip("b'")
    shape, values = _whole_numbers(arrays, "shape"), arrays["data"]
    if form not in ("csr", "csc", "coo"):
        raise InputError("save the sparse matrix in the csr, csc or coo format")
    if len(shape) != 2 or shape.min() < 1 or values.ndim != 1 or values.dtype.kind not in "biuf":
        raise damaged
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
    entries = zip(*(each[values != 0].tolist() for each in (rows, columns, values)), strict=True)
    return from_entries(int(shape[0]), int(shape[1]), entries)
