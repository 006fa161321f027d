"""Turns what the user typed for CODE, or for SEQUENCE, into the thing itself."""

import difflib
import os
import re
from collections.abc import Callable, Sequence
from functools import partial, reduce
from pathlib import Path

from synth.algebra.matrix import Layout, Matrix, css_paulis
from synth.algebra.pauli import Pauli
from synth.codes import catalog
from synth.codes.code import Code
from synth.errors import InputError, require_whole, shorten
from synth.model.problem import Problem
from synth.read.code_files import Content, read_rows
from synth.read.files import PathLike, is_file, is_folder, name_text
from synth.read.reading import Reading
from synth.read.result_file import is_result_file, load_result


def load_code(
    source: PathLike,
    *,
    layout: Layout | None = None,
    one_based: bool = False,
    qiskit_order: bool = False,
    qubits: int | None = None,
    folder: Path | None = None,
) -> Code:
    """A catalog name, a file, two files `HX,HZ`, or blocks `A+B` of those.

    File names count from `folder`, if there is one. The other arguments are the command's flags.

    >>> load_code("steane+five-qubit").n
    12
    """
    require_whole("qubits", qubits, 1)
    reading = Reading(layout, one_based, qiskit_order, qubits)
    if not isinstance(source, str):
        return _from_files([str(Path(folder or "", source))], reading)
    return _from_text(source, reading, folder)


def _from_text(text: str, reading: Reading, folder: Path | None) -> Code:
    def path(name: str) -> str:
        return str(folder / name) if folder else name

    exists = is_file(path(text))
    if "+" in text and not exists:
        return reduce(Code.__add__, (_from_text(part, reading, folder) for part in text.split("+")))
    if code := catalog.lookup(text):
        if exists:
            raise InputError(
                f"{text} is both a catalog name and a file here: write ./{text} for the file, "
                "or rename it"
            )
        return code
    if text.count(",") == 1 and not exists:
        return _from_files([path(name.strip()) for name in text.split(",")], reading)
    if exists or os.sep in text or is_folder(path(text)):
        return _from_files([path(text)], reading)
    close = difflib.get_close_matches(text[:40].lower(), catalog.names(), 1)
    hint = f"did you mean {close[0]}?" if close else "`synth codes` lists the names"
    raise InputError(f"{shorten(text)!r} is neither a file nor a code in the catalog: {hint}")


def _paulis(content: Content, reading: Reading) -> list[Pauli]:
    if isinstance(content, Matrix):
        return [reading.ordered(pauli) for pauli in content.paulis(reading.layout)]
    return content


def _pair(x_part: Content, z_part: Content, reading: Reading) -> list[Pauli]:
    if isinstance(x_part, Matrix) and isinstance(z_part, Matrix):
        if x_part.layout or z_part.layout:
            raise InputError("HX,HZ takes two plain check matrices, and one of these is [X|Z]")
        return [reading.ordered(pauli) for pauli in css_paulis(x_part, z_part)]
    if isinstance(x_part, Matrix) or isinstance(z_part, Matrix):
        raise InputError("HX,HZ takes two matrices, or two lists of Paulis")
    return x_part + z_part


def _from_files(paths: Sequence[str], reading: Reading) -> Code:
    first, *second = (read_rows(path, reading) for path in paths)
    meanings: list[Callable[[], list[Pauli]]]
    if not second:
        meanings = [partial(_paulis, content, reading) for content in first]
    elif len(first) == len(second[0]):
        meanings = [partial(_pair, x, z, reading) for x, z in zip(first, second[0], strict=True)]
    else:
        meanings = [partial(_pair, x, z, reading) for x in first for z in second[0]]
    name = name_text(Path(paths[0]).stem)
    name = re.sub("[_.-]?h?x$", "", name, flags=re.IGNORECASE) if second else name
    codes, errors = [], []
    for meaning in meanings:
        try:
            codes.append(Code(meaning(), name=name))
        except InputError as error:
            errors.append(error)
    # An alist leaves open which side is the qubits. The wrong side is no code, or encodes nothing.
    if len(codes) > 1:
        codes = list(dict.fromkeys(code for code in codes if code.k)) or codes[:1]
    if len(codes) > 1:
        codes = [code for code in codes if code.n == max(other.n for other in codes)]
    if len(codes) > 1:
        errors = [InputError("the alist is square, and is a code both ways: use another format")]
    if len(codes) != 1:
        raise InputError(f"{','.join(paths)}: {errors[0]}")
    return codes[0]


def load_sequence(
    path: PathLike,
    problem: Problem,
    *,
    layout: Layout | None = None,
    one_based: bool = False,
    qiskit_order: bool = False,
    qubits: int | None = None,
) -> list[Pauli]:
    """The rows in a sequence file, or in a result file. The keywords are the reading flags.

    For one error type, rows of 0s and 1s are rows of the other letter, as in the paper.

    >>> _ = Path("rows.txt").write_text("110\\n011\\n110")
    >>> load_sequence("rows.txt", Problem(load_code("repetition:3"), errors="x"))
    [Pauli('+ZZI'), Pauli('+IZZ'), Pauli('+ZZI')]
    """
    if is_result_file(path):
        result = load_result(path)
        if not result.found:
            raise InputError(f"{path} holds no sequence")
        if result.adaptive:
            raise InputError(
                f"{path} holds a decision tree, which is checked against its own problem"
            )
        return list(result.rows)
    reading, n = Reading(layout, one_based, qiskit_order, qubits), problem.code.n
    content, *_ = sorted(
        read_rows(path, reading, n), key=lambda c: isinstance(c, Matrix) and c.width != n
    )
    if isinstance(content, Matrix) and content.width == n and len(problem.row_letters) == 1:
        return [reading.ordered(row) for row in content.checks(problem.row_letters[0])]
    try:
        rows = _paulis(content, reading)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if not rows:
        raise InputError(f"{path} holds no rows")
    return rows
