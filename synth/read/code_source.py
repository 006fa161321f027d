"""Turns what the user typed for CODE, or for SEQUENCE, into the thing itself."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from itertools import product
from pathlib import Path

from synth.algebra.adapters.matrices import Layout
from synth.algebra.pauli import Pauli
from synth.codes import catalog
from synth.codes.code import Code
from synth.errors import InputError, require_whole, shorten
from synth.model.problem import Problem, require_problem
from synth.read.assemble import assemble_code, assemble_rows
from synth.read.code_files import CodeFile, naming_file, read_file
from synth.read.conventions import ReadingFlags
from synth.read.description import Description
from synth.read.files import PathLike, name_text
from synth.read.result_file import is_result_file, load_result
from synth.read.source_names import blocks_of, code_file
from synth.read.text.ambiguities import QISKIT_ORDER


def load_code(
    source: PathLike,
    *,
    layout: Layout | None = None,
    one_based: bool = False,
    qiskit_order: bool = False,
    qubits: int | None = None,
    gauge: bool = False,
    folder: Path | None = None,
) -> Code:
    """A catalog name, a file, one of its codes `FILE#NAME`, two files `HX,HZ`, or blocks `A+B`.

    File names count from `folder`, if there is one. The other arguments are the command's flags.
    docs/formats.md lists the forms. A doubt about the file comes as an InputWarning.

    >>> load_code("steane+five-qubit").n
    12
    """
    if not isinstance(source, PathLike):
        raise InputError(
            f"load_code takes a name or a path, not {shorten(repr(source), 40)}: "
            "Code(...) takes generators, or another library's code"
        )
    flags = ReadingFlags(layout, one_based, qiskit_order, require_whole("qubits", qubits, 1), gauge)
    if not isinstance(source, str):
        return _from_files([CodeFile(str(Path(folder or "", source)))], flags)
    codes = (
        catalog.lookup(block) if isinstance(block, str) else _from_files(block, flags)
        for block in blocks_of(source, Path(folder) if folder else None)
    )
    return reduce(Code.__add__, codes)


def _read(file: CodeFile, flags: ReadingFlags, n: int | None = None) -> list[Description]:
    descriptions = read_file(file, n)
    for each in descriptions:
        left = [text for text in each.warnings if text != QISKIT_ORDER or not flags.qiskit_order]
        each.warnings = [f"{file}: {text}" for text in left]
    return descriptions


def _pair(x_file: Description, z_file: Description) -> Description:
    if len({bool(part.matrix) for part in x_file.parts[:1] + z_file.parts[:1]}) > 1:
        raise InputError("HX,HZ takes two matrices, or two lists of Paulis")
    parts = []
    for letter, description in (("X", x_file), ("Z", z_file)):
        for part in description.parts:
            if part.matrix and part.matrix.is_symplectic(letter):
                raise InputError("HX,HZ takes two plain check matrices, and one of these is [X|Z]")
            part = part.lettered(part.role.letter or letter) if part.matrix else part
            parts.append(replace(part, form=""))
    return Description(parts, x_file.stated + z_file.stated, x_file.warnings + z_file.warnings)


def _from_files(files: Sequence[CodeFile], flags: ReadingFlags) -> Code:
    meanings, name = _read(files[0], flags), name_text(Path(files[0].path).stem)
    second = _read(files[1], flags) if len(files) > 1 else []
    with naming_file(",".join(map(str, files))):
        if second:
            name = re.sub("[_.-]?h?x$", "", name, flags=re.IGNORECASE)
            paired = zip if len(meanings) == len(second) else product  # Two alists lie one way.
            meanings = [_pair(x, z) for x, z in paired(meanings, second)]
        elif files[0].pick:
            name += f"#{files[0].pick}"
        return _the_code_among(meanings, flags, name)


def _the_code_among(meanings: Sequence[Description], flags: ReadingFlags, name: str) -> Code:
    """An alist does not say which side is the qubits. The wrong one gives no code, or k = 0."""
    codes, errors = [], []
    for meaning in meanings:
        try:
            codes.append(assemble_code(meaning, flags, name))
        except InputError as error:
            errors.append(error)
    if not codes:
        raise errors[0]
    codes = [code for code in codes if len(codes) > 1 and code.k] or codes[:1]
    if len(set(codes)) > 1 and codes[0].n == codes[1].n:
        raise InputError("the alist is square, and is a code both ways: use another format")
    return max(codes, key=lambda code: code.n)


def load_sequence(
    path: PathLike,
    problem: Problem,
    *,
    layout: Layout | None = None,
    one_based: bool = False,
    qiskit_order: bool = False,
) -> list[Pauli]:
    """The rows in a sequence file, or in a result file. The keywords are the reading flags.

    For one error type, rows of 0s and 1s are rows of the other letter, as in the paper.

    >>> _ = Path("rows.txt").write_text("110\\n011\\n110")
    >>> load_sequence("rows.txt", Problem(load_code("repetition:3"), errors="x"))
    [Pauli('+ZZI'), Pauli('+IZZ'), Pauli('+ZZI')]
    """
    require_problem(problem)
    if is_result_file(path):
        result = load_result(path)
        if not result.found:
            raise InputError(f"{path} holds no sequence")
        if result.adaptive:
            raise InputError(
                f"{path} holds a decision tree, which is checked against its own problem"
            )
        return list(result.rows)
    flags, n = ReadingFlags(layout, one_based, qiskit_order), problem.code.n
    file = code_file(str(path), None) or CodeFile(str(path))
    letter = problem.row_letters[0] if len(problem.row_letters) == 1 else ""
    meanings = _read(file, flags, n)  # Of an alist's two, the one as wide as the code is meant.
    description = min(meanings, key=lambda each: any(part.width != n for part in each.parts))
    with naming_file(file):
        rows = assemble_rows(description, flags, n, letter)
    if not rows:
        raise InputError(f"{path} holds no rows")
    return rows
