"""Makes a code, or a sequence, of what a file describes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from synth.adapters.matrices import Matrix
from synth.algebra import gf2
from synth.algebra.pauli import Pauli, anticommuting, product
from synth.codes.code import Code
from synth.errors import InputError, warn
from synth.read.conventions import Conventions
from synth.read.description import LETTERED_CHECKS, Description, Part, WrittenOperator
from synth.read.labels import is_bare_letter
from synth.read.parameters import check_parameters

Pairs = list[tuple[Pauli | None, Pauli | None]]


def _paulis(parts: Sequence[Part], conventions: Conventions, n: int | None) -> list[list[Pauli]]:
    """The rows of each part. Those that name their qubits take their number from the rest."""
    listed = [row for part in parts if isinstance(part.rows, list) for row in part.rows]
    dense = [row for row in listed if isinstance(row.operator, Pauli)]
    _require_one_width(dense)
    found: dict[int, list[Pauli]] = {}
    sizes = [row.operator.n for row in dense[:1] if isinstance(row.operator, Pauli)]
    for index, part in enumerate(parts):
        if isinstance(part.rows, Matrix):
            found[index] = _from_matrix(part, part.rows, conventions, sizes[0] if sizes else None)
            sizes += [row.n for row in found[index][:1]]
    width = conventions.width([row.operator for row in listed], n or next(iter(sizes), None))
    return [
        found[index]
        if isinstance(part.rows, Matrix)
        else [conventions.placed(row.operator, width) for row in part.rows]
        for index, part in enumerate(parts)
    ]


def _require_one_width(rows: Sequence[WrittenOperator]) -> None:
    sizes = [(place, operator.n) for place, operator in rows if isinstance(operator, Pauli)]
    for place, size in sizes:
        if size != sizes[0][1]:
            raise InputError(f"{place} has {size} qubits, and {sizes[0][0]} has {sizes[0][1]}")


def _from_matrix(
    part: Part, matrix: Matrix, conventions: Conventions, n: int | None
) -> list[Pauli]:
    kind, letter, _ = part.role
    # A logical X may be any Pauli, and is then as wide as the code's [X|Z].
    if kind == "logical" and n is not None:
        symplectic = matrix.width == 2 * n
    else:
        symplectic = matrix.is_symplectic(letter)
    if letter and not symplectic:
        if n is not None and matrix.width != n:
            raise InputError(f"the {letter} rows have {matrix.width} columns, and the others {n}")
        return [conventions.ordered(row) for row in matrix.checks(letter)]
    if kind == "logical" and not symplectic and conventions.layout in ("self-dual", "classical"):
        raise InputError("logical operators of 0s and 1s need a letter, as in LX and LZ")
    return [conventions.ordered(row) for row in matrix.paulis(conventions.layout)]


def _first_form(parts: Sequence[Part]) -> str:
    return next((part.form for part in parts if part.role.kind == "generators"), "")


def assemble_rows(
    description: Description, conventions: Conventions, n: int, letter: str
) -> list[Pauli]:
    """Every row of a text, in order. For one error type, 0s and 1s are rows of `letter`."""
    form = _first_form(description.parts)
    parts = [
        replace(part, role=part.role._replace(letter=part.role.letter or letter))
        if isinstance(part.rows, Matrix) and part.rows.width == n and letter
        else part
        for part in description.parts
        if not part.form or (part.form, part.role.kind) == (form, "generators")
    ]
    if letter:  # such rows are no [X|Z], even if a bar halves them
        parts = [
            replace(p, rows=replace(p.rows, layout=None))
            if isinstance(p.rows, Matrix) and p.rows.width == n
            else p
            for p in parts
        ]
    for text in description.warnings:
        warn(text)
    conventions = Conventions() if description.ignores_flags else conventions
    return [row for rows in _paulis(parts, conventions, n) for row in rows]


def assemble_code(description: Description, conventions: Conventions, name: str) -> Code:
    if description.ignores_flags:
        conventions = Conventions(gauge=conventions.gauge)
    # Generators first, since they tell how to read a matrix of logical operators.
    parts = sorted(
        (part for part in description.parts if part.role.kind != "unused"),
        key=lambda part: part.role.kind == "logical",
    )
    parts = _lone_letter_resolved(parts, conventions)
    read = list(zip(parts, _paulis(parts, conventions, description.n), strict=True))
    forms: dict[str, list[Pauli]] = {}
    for part, rows in read:
        if part.role.kind == "generators":
            forms.setdefault(part.form, []).extend(rows)
    generators = forms.get(_first_form(parts), [])
    gauge = [row for part, rows in read if part.role.kind == "gauge" for row in rows]
    if conventions.gauge and not gauge:
        generators, gauge = [], generators
    for text in description.warnings:
        warn(text)
    code = Code(generators, name=name, gauge=gauge, blocks=description.blocks)
    _require_one_group(forms, exact=not conventions.gauge)
    check_parameters(description.stated, code)
    logicals = [(part, rows) for part, rows in read if part.role.kind == "logical"]
    if pairs := _basis([each for each in logicals if not _repeats_generators(*each, code)]):
        return Code(
            code.stabilizers, name=name, gauge=code.gauge, blocks=code.blocks, logicals=pairs
        )
    return code


def _repeats_generators(part: Part, rows: Sequence[Pauli], code: Code) -> bool:
    """Under a key that is just X or Z, a file may list some of its stabilizers again."""
    if not is_bare_letter(part.form):
        return False
    group = gf2.Span(each.vector for each in code.stabilizers + code.gauge)
    return not any(group.divide(row.vector)[0] for row in rows)


def _lone_letter_resolved(parts: list[Part], conventions: Conventions) -> list[Part]:
    """A lone Hx or Hz is what `--layout` says, or else may be half of the code."""
    checks = [part for part in parts if part.role.kind in ("generators", "gauge")]
    letters = {part.role.letter for part in checks}
    if letters not in ({"X"}, {"Z"}):
        return parts
    if conventions.layout and all(isinstance(p.rows, Matrix) and not p.form for p in checks):
        return [
            replace(p, role=p.role._replace(letter="")) if p.role.kind != "logical" else p
            for p in parts
        ]
    if all(isinstance(part.rows, Matrix) or part.form == LETTERED_CHECKS for part in checks):
        warn(f"the file has {letters.pop()} checks, and none of the other type")
    return parts


def _require_one_group(forms: dict[str, list[Pauli]], exact: bool) -> None:
    (first, rows), *others = forms.items() or [("", [])]
    span = gf2.Span(row.vector for row in rows)
    for form, again in others:
        same = gf2.Span(row.vector for row in again).rank == span.rank
        for row in again:
            remainder, mix = span.divide(row.vector)
            same &= row.n == rows[0].n and not remainder
            # A matrix has no signs, so only a minus can disagree.
            if same and exact and row.negative:
                same = product(row.n, rows, mix).negative
        if not same:
            raise InputError(f"{first} and {form} give different generators: keep one of them")


def _basis(parts: Sequence[tuple[Part, list[Pauli]]]) -> Pairs:
    by_letter: dict[str, list[tuple[int | None, Pauli]]] = {"X": [], "Z": [], "": []}
    for part, rows in parts:
        by_letter[part.role.letter] += zip(part.numbers or [None] * len(rows), rows, strict=True)
    if unlettered := [row for _, row in by_letter[""]]:
        if by_letter["X"] or by_letter["Z"]:
            raise InputError("some logical operators are labelled X or Z, and some are not")
        return list(_paired(unlettered))
    numbers = [number for letter in "XZ" for number, _ in by_letter[letter] if number is not None]
    first = int(bool(numbers) and 0 not in numbers)
    if first and max(numbers) > 1:
        warn("the file counts logical qubits from 1, and synth from 0: its Z1 is --logical Z0")
    x, z = (dict(_numbered(letter, by_letter[letter], first)) for letter in "XZ")
    count = max([*x, *z], default=-1) + 1
    if count > len(x) + len(z):
        raise InputError(f"the logical operators go up to number {count - 1 + first}, with gaps")
    return [(x.get(index), z.get(index)) for index in range(count)]


def _numbered(
    letter: str, rows: Sequence[tuple[int | None, Pauli]], first: int
) -> Iterator[tuple[int, Pauli]]:
    seen = set()
    for position, (number, row) in enumerate(rows):
        if (index := position if number is None else number - first) in seen:
            raise InputError(f"logical {letter}{index + first} is given twice")
        seen.add(index)
        yield index, row


def _paired(rows: Sequence[Pauli]) -> Iterator[tuple[Pauli, Pauli]]:
    """A list with no letters, if each of its operators anticommutes with just one other."""
    clashes = anticommuting(rows, rows) if len({row.n for row in rows}) == 1 else [0]
    if any(mask.bit_count() != 1 for mask in clashes):
        warn("the file's logical operators do not pair up as X and Z, so they are not the basis")
        return
    pairs = [(rows[i], rows[m.bit_length() - 1]) for i, m in enumerate(clashes) if m >> i]
    if any((a.x and a.z) or (b.x and b.z) for a, b in pairs):
        warn("the file does not say which logical operators are X: the first of each pair is taken")
        yield from pairs
    else:
        yield from ((a, b) if a.x else (b, a) for a, b in pairs)
