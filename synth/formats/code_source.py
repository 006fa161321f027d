"""Turns what the user typed for CODE, or for SEQUENCE, into the thing itself."""

import difflib
import os
from functools import reduce
from pathlib import Path

from synth.codes import catalog
from synth.codes.code import Code
from synth.errors import InputError, shorten
from synth.formats.files import PathLike, is_file, read_text
from synth.formats.pauli_text import parse_paulis
from synth.pauli import Pauli


def load_code(source: PathLike) -> Code:
    """A catalog name, a file, or blocks `A+B` of those.

    >>> load_code("steane+five-qubit").n
    12
    """
    text = os.fspath(source)
    if not isinstance(source, str):
        return _read_code(text)
    if "+" in text and not is_file(text):
        return reduce(Code.__add__, map(load_code, text.split("+")))
    if code := catalog.lookup(text):
        if is_file(text):
            raise InputError(
                f"{text} is both a catalog name and a file here: write ./{text} for the file, "
                "or rename it"
            )
        return code
    if is_file(text) or os.sep in text or os.path.isdir(text):  # noqa: PTH112 (never raises)
        return _read_code(text)
    close = difflib.get_close_matches(text[:40].lower(), catalog.names(), 1)
    hint = f"did you mean {close[0]}?" if close else "`synth codes` lists the names"
    raise InputError(f"{shorten(text)!r} is neither a file nor a code in the catalog: {hint}")


def _read_code(path: str) -> Code:
    generators = parse_paulis(read_text(path), path)
    try:
        return Code(generators, name=Path(path).stem)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def load_sequence(path: PathLike) -> list[Pauli]:
    rows = parse_paulis(read_text(path), os.fspath(path))
    if not rows:
        raise InputError(f"{path} holds no rows")
    return rows
