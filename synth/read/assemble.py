"""Makes a code, or a sequence, of what a file describes."""

from collections.abc import Sequence
from dataclasses import replace

from synth.algebra import gf2
from synth.algebra.adapters.matrices import Matrix
from synth.algebra.pauli import Pauli, anticommuting, product
from synth.codes.code import Code, mark_unpaired
from synth.codes.own_basis import UnpairedError
from synth.errors import InputError, warn
from synth.read.conventions import ReadingFlags
from synth.read.description import LETTERED_CHECKS, Description, Part, RowRole
from synth.read.labels import is_bare_letter
from synth.read.parameters import check_parameters


def assemble_rows(
    description: Description, flags: ReadingFlags, n: int, letter: str
) -> list[Pauli]:
    """Every row of a sequence, in order. For one error type, 0s and 1s are rows of `letter`."""
    parts = [part for part in description.parts if not part.form or part.role.kind == "generators"]
    parts = [part for part in parts if part.form == parts[0].form]
    for index, part in enumerate(parts):
        if letter and part.matrix and part.width == n:  # It is no [X|Z], even if a bar halves it.
            part = replace(part, rows=replace(part.matrix, layout=None))
            parts[index] = part.lettered(part.role.letter or letter)
    for text in description.warnings:
        warn(text)
    flags = ReadingFlags() if description.ignores_flags else flags
    return [row for rows in _paulis(parts, flags, n) for row in rows]


def assemble_code(description: Description, flags: ReadingFlags, name: str) -> Code:
    """The code, once it agrees with all else that the file says of it."""
    flags = ReadingFlags(gauge=flags.gauge) if description.ignores_flags else flags
    checks = [part for part in description.parts if part.role.kind in ("generators", "gauge")]
    # The checks come first, since they tell how to read a matrix of logical operators.
    parts = _lone_letter_resolved(checks, flags)
    parts += [part for part in description.parts if part.role.kind == "logical"]
    forms: dict[str, list[Pauli]] = {}
    gauge, logicals = [], []
    for part, rows in zip(parts, _paulis(parts, flags, description.n), strict=True):
        if part.role.kind == "generators":
            forms.setdefault(part.form, []).extend(rows)
        elif part.role.kind == "gauge":
            gauge += rows
        else:
            logicals.append((part, rows))
    generators = next(iter(forms.values()), [])
    if flags.gauge and not gauge:
        generators, gauge = [], generators
    for text in description.warnings:
        warn(text)
    code = Code(generators, name=name, gauge=gauge, blocks=description.blocks)
    _require_one_group(forms, with_signs=not flags.gauge)
    check_parameters(description.stated, code)
    try:
        if basis := _basis([each for each in logicals if not _repeats_checks(*each, code)]):
            rows, blocks = list(code.stabilizers), code.blocks
            code = Code(rows, name=name, gauge=code.gauge, blocks=blocks, logicals=basis)
    except UnpairedError as error:
        warn(f"{error}. Until then a computed basis is used, and --logical is refused")
        return mark_unpaired(code)
    return mark_unpaired(code, description.unpaired)


def _paulis(parts: Sequence[Part], flags: ReadingFlags, n: int | None) -> list[list[Pauli]]:
    """The rows of each part. Sparse rows take their number of qubits from the others."""
    written = [row for part in parts if isinstance(part.rows, list) for row in part.rows]
    dense = [(place, operator.n) for place, operator in written if isinstance(operator, Pauli)]
    first, width = dense[0] if dense else ("", None)
    for place, size in dense:
        if size != width:
            raise InputError(f"{place} has {size} qubits, and {first} has {width}")
    found: list[list[Pauli]] = []
    for part in parts:
        found.append(_from_matrix(part.role, part.matrix, flags, width) if part.matrix else [])
        width = width or next((row.n for row in found[-1]), None)
    width = flags.width([operator for _, operator in written], n or width)
    for part, rows in zip(parts, found, strict=True):
        if isinstance(part.rows, list):
            rows += [flags.placed(operator, width) for _, operator in part.rows]
    return found


def _from_matrix(role: RowRole, matrix: Matrix, flags: ReadingFlags, n: int | None) -> list[Pauli]:
    kind, letter, _ = role
    # A logical X may be any Pauli, and is then as wide as the code's [X|Z].
    symplectic = matrix.width == 2 * n if kind == "logical" and n else matrix.is_symplectic(letter)
    if letter and not symplectic:
        if n is not None and matrix.width != n:
            raise InputError(f"the {letter} rows have {matrix.width} columns, and the others {n}")
        return [flags.ordered(row) for row in matrix.checks(letter)]
    if kind == "logical" and not symplectic and flags.layout in ("self-dual", "classical"):
        raise InputError("logical operators of 0s and 1s need a letter, as in LX and LZ")
    return [flags.ordered(row) for row in matrix.paulis(flags.layout)]


def _lone_letter_resolved(checks: list[Part], flags: ReadingFlags) -> list[Part]:
    """A lone Hx or Hz is what `--layout` says, or else may be half of the code."""
    letters = {part.role.letter for part in checks}
    if letters in ({"X"}, {"Z"}):
        if flags.layout and all(part.matrix and not part.form for part in checks):
            return [part.lettered("") for part in checks]
        if all(part.matrix or part.form == LETTERED_CHECKS for part in checks):
            warn(f"the file has {letters.pop()} checks, and none of the other type")
    return checks


def _require_one_group(forms: dict[str, list[Pauli]], with_signs: bool) -> None:
    (first, rows), *others = forms.items() or [("", [])]
    span = gf2.Span(row.vector for row in rows)
    for form, again in others:
        same = gf2.Span(row.vector for row in again).rank == span.rank
        for row in again:
            remainder, factors = span.divide(row.vector)
            same &= row.n == rows[0].n and not remainder
            if same and with_signs and row.negative:  # A matrix has no signs, so a plus may differ.
                same = product(row.n, rows, factors).negative
        if not same:
            raise InputError(f"{first} and {form} give different generators: keep one of them")


def _repeats_checks(part: Part, rows: Sequence[Pauli], code: Code) -> bool:
    """Under a key that is just X or Z, a file may list some of its stabilizers again."""
    group = gf2.Span(each.vector for each in code.stabilizers + code.gauge)
    return is_bare_letter(part.form) and all(row.vector in group for row in rows)


def _basis(parts: Sequence[tuple[Part, list[Pauli]]]) -> Sequence[Sequence[Pauli | None]]:
    """An (X, Z) pair for each logical qubit. A partner that the file lacks is None."""
    if unlettered := [row for part, rows in parts if not part.role.letter for row in rows]:
        if any(part.role.letter and rows for part, rows in parts):
            raise InputError("some logical operators are labelled X or Z, and some are not")
        return _paired(unlettered)
    numbers = [number for part, _ in parts for number in part.numbers if number is not None]
    first = 1 if numbers and 0 not in numbers else 0
    if first and max(numbers) > 1:
        warn("the file counts logical qubits from 1, and synth from 0: its Z1 is --logical Z0")
    x, z = dict[int, Pauli](), dict[int, Pauli]()
    for part, rows in parts:
        known = x if part.role.letter == "X" else z
        for number, row in zip(part.numbers or [None] * len(rows), rows, strict=True):
            if (index := len(known) if number is None else number - first) in known:
                raise InputError(f"logical {part.role.letter}{index + first} is given twice")
            known[index] = row
    if (count := max([*x, *z], default=-1) + 1) > len(x) + len(z):
        raise InputError(f"the logical operators go up to number {count - 1 + first}, with gaps")
    return [(x.get(index), z.get(index)) for index in range(count)]


def _paired(rows: Sequence[Pauli]) -> list[tuple[Pauli, Pauli]]:
    """The pairs in a list with no letters, if each operator anticommutes with just one other."""
    masks = anticommuting(rows, rows) if len({row.n for row in rows}) == 1 else [0]
    if any(mask.bit_count() != 1 for mask in masks):
        warn("the file's logical operators do not pair up as X and Z, so they are not the basis")
        return []
    pairs = [(rows[i], rows[j]) for i, mask in enumerate(masks) for j in gf2.ones(mask) if i < j]
    if any(row.x and row.z for row in rows):
        warn("the file does not say which logical operators are X: the first of each pair is taken")
        return pairs
    return [(a, b) if a.x else (b, a) for a, b in pairs]
