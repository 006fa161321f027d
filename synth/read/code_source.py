"""Turns what the user typed for CODE, or for SEQUENCE, into the thing itself."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from pathlib import Path

from synth.adapters.matrices import Layout, Matrix
from synth.algebra.pauli import Pauli
from synth.codes import catalog
from synth.codes.code import Code
from synth.errors import InputError, require_whole, shorten
from synth.model.problem import Problem, require_problem
from synth.read.assemble import assemble_code, assemble_rows
from synth.read.code_files import CodeFile, naming_file, read_file
from synth.read.conventions import Conventions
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
    conventions = Conventions(
        layout, one_based, qiskit_order, require_whole("qubits", qubits, 1), gauge
    )
    if not isinstance(source, str):
        return _from_files([CodeFile(str(Path(folder or "", source)))], conventions)
    codes = (
        catalog.lookup(block) if isinstance(block, str) else _from_files(block, conventions)
        for block in blocks_of(source, Path(folder) if folder else None)
    )
    return reduce(Code.__add__, codes)


def _read(file: CodeFile, conventions: Conventions, n: int | None = None) -> list[Description]:
    descriptions = read_file(file, n)
    for each in descriptions:
        heeded = [QISKIT_ORDER] * conventions.qiskit_order
        each.warnings = [f"{file}: {text}" for text in each.warnings if text not in heeded]
    return descriptions


def _pair(x_file: Description, z_file: Description) -> Description:
    matrices = [isinstance(part.rows, Matrix) for part in x_file.parts[:1] + z_file.parts[:1]]
    if len(set(matrices)) > 1:
        raise InputError("HX,HZ takes two matrices, or two lists of Paulis")
    parts = []
    for letter, description in (("X", x_file), ("Z", z_file)):
        for part in description.parts:
            if isinstance(part.rows, Matrix) and part.rows.is_symplectic(letter):
                raise InputError("HX,HZ takes two plain check matrices, and one of these is [X|Z]")
            own = part.role.letter or letter * isinstance(part.rows, Matrix)
            parts.append(replace(part, role=part.role._replace(letter=own), form=""))
    return Description(parts, x_file.stated + z_file.stated, x_file.warnings + z_file.warnings)


def _from_files(files: Sequence[CodeFile], conventions: Conventions) -> Code:
    first, *second = (_read(file, conventions) for file in files)
    name = name_text(Path(files[0].path).stem)
    if second:
        name = re.sub("[_.-]?h?x$", "", name, flags=re.IGNORECASE)
    elif files[0].pick:
        name += f"#{files[0].pick}"
    with naming_file(",".join(map(str, files))):
        if not second:
            meanings = first
        elif len(first) == len(second[0]):
            meanings = [_pair(x, z) for x, z in zip(first, second[0], strict=True)]
        else:
            meanings = [_pair(x, z) for x in first for z in second[0]]
        if len(meanings) == 1:
            return assemble_code(meanings[0], conventions, name)
        return _code_from_alist(meanings, conventions, name)


def _code_from_alist(meanings: Sequence[Description], conventions: Conventions, name: str) -> Code:
    """An alist does not say which side is the qubits. The wrong one gives no code, or k = 0."""
    codes, errors = [], []
    for meaning in meanings:
        try:
            codes.append(assemble_code(meaning, conventions, name))
        except InputError as error:
            errors.append(error)
    if not codes:
        raise errors[0]
    codes = list(dict.fromkeys(code for code in codes if code.k)) or codes[:1]
    codes = [code for code in codes if code.n == max(other.n for other in codes)]
    if len(codes) > 1:
        raise InputError("the alist is square, and is a code both ways: use another format")
    return codes[0]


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
    conventions, n = Conventions(layout, one_based, qiskit_order), problem.code.n
    file = code_file(str(path), None) or CodeFile(str(path))

    def too_wide(description: Description) -> bool:
        return any(isinstance(p.rows, Matrix) and p.rows.width != n for p in description.parts)

    letter = problem.row_letters[0] if len(problem.row_letters) == 1 else ""
    description = min(_read(file, conventions, n), key=too_wide)
    with naming_file(file):
        rows = assemble_rows(description, conventions, n, letter)
    if not rows:
        raise InputError(f"{path} holds no rows")
    return rows
