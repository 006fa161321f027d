"""Sparse matrices as text: alist, Matrix Market, and what Octave prints."""

import re

from synth.adapters.matrices import Matrix, from_entries
from synth.algebra import gf2
from synth.errors import InputError, shorten
from synth.limits import MAX_ENTRIES, past_limit, require_size
from synth.read.conventions import require_binary_field
from synth.read.description import Description, describe_matrix
from synth.read.parameters import parameters_mentioned

_OCTAVE_SPARSE = re.compile(
    r"Compressed Column Sparse \(rows = (\d{1,9}), cols = (\d{1,9}), nnz = (\d{1,9})[^()\n]*+\)"
    r"((?:\s*+\(\d{1,9}, \d{1,9}\) -> -?\d{1,9}(?!\S))*+)"
)


def with_octave_sparse_filled_in(text: str) -> str:
    """The text with each sparse printout as a dense matrix. All lines keep their numbers."""
    total = 0

    def filled_in(match: re.Match[str]) -> str:
        nonlocal total
        height, width, count = map(int, match.group(1, 2, 3))
        if (total := total + height * width) > MAX_ENTRIES:
            raise past_limit(f"its sparse matrices stand for more than {MAX_ENTRIES:,} entries")
        entries = re.findall(r"(\d+), (\d+)\) -> (\S+)", match[4])
        if len(entries) != count:
            raise InputError(
                f"the file states {count} entries and has {len(entries)} whole numbers"
            )
        matrix = from_entries(
            height, width, ((int(r) - 1, int(c) - 1, int(v)) for r, c, v in entries)
        )
        rows = ";".join(gf2.bit_string(row, width) for row in matrix.rows)
        return f"[{rows}]" + "\n" * match[0].count("\n")

    return _OCTAVE_SPARSE.sub(filled_in, text)


def _lines(text: str) -> list[tuple[int, list[int]]]:
    parsed = []
    for number, line in enumerate(text.split("\n"), 1):
        words = re.split("[%#]", line, maxsplit=1)[0].split()
        for word in words:
            if not re.fullmatch(r"[+-]?[0-9]{1,12}(\.0*)?([eE][+-]?0+)?", word):
                raise InputError(f"line {number}: {shorten(word, 20)!r} is not a whole number")
        parsed.append((number, [int(float(word)) for word in words]))
    return [(number, values) for number, values in parsed if values]


def looks_like_alist(text: str) -> bool:
    """Two lines of two numbers each, which cannot be the rows of a 0/1 matrix."""
    start = re.match(r"\s*([0-9]+)[ \t]+([0-9]+)\s*\n\s*[0-9]+[ \t]+[0-9]+\s*\n", text[:200])
    return bool(
        start
        and not any(size.startswith("0") for size in start.groups())
        and max(map(int, start.groups())) > 1
    )


def parse_alist(text: str) -> list[Matrix]:
    """Both readings, since writers disagree on whether checks or qubits come first."""
    numbers = [value for _, values in _lines(text) for value in values]
    if len(numbers) < 4 or min(numbers) < 0 or not min(numbers[:2]):
        raise InputError("an alist file starts with its two sizes and its two greatest weights")
    first, second = numbers[:2]
    require_size(min(first, second), max(first, second))
    weights = numbers[4 : 4 + first + second]
    entries = [value for value in numbers[4 + first + second :] if value]  # zeros only pad
    if len(weights) < first + second or len(entries) != sum(weights):
        raise InputError("the alist's lists do not have the lengths that its weights state")
    lists, at = [], 0
    for index, weight in enumerate(weights):
        members, at = entries[at : at + weight], at + weight
        if len(set(members)) < weight or max(members, default=0) > (
            second if index < first else first
        ):
            raise InputError(f"list {index + 1} of the alist repeats an entry or is out of range")
        lists.append(sum(1 << member - 1 for member in members))
    if gf2.transpose(lists[:first], second) != lists[first:]:
        raise InputError("the two halves of the alist describe different matrices")
    return [Matrix(first, tuple(lists[first:])), Matrix(second, tuple(lists[:first]))]


def parse_matrix_market(text: str) -> Description:
    """As QDistRnd reads it: entries count modulo 2, and a complex one is X plus i times Z."""
    banner = text.lstrip().partition("\n")[0].lower().split()
    if (
        len(banner) != 5
        or banner[2] not in ("coordinate", "array")
        or banner[3] not in ("integer", "unsigned-integer", "real", "pattern", "complex")
        or banner[4] not in ("general", "symmetric")
    ):
        raise InputError(f"this Matrix Market header is not supported: {shorten(' '.join(banner))}")
    require_binary_field(text)
    (_, sizes), *lines = _lines(text) or [(0, [])]
    dense, symmetric = banner[2] == "array", banner[4] == "symmetric"
    if (
        len(sizes) != 3 - dense
        or min(sizes) < 0
        or not sizes[1]
        or (symmetric and sizes[0] != sizes[1])
    ):
        raise InputError("the line of sizes is missing or wrong")
    height, width = sizes[:2]
    require_size(width // 2, height)
    stated = sizes[2] if not dense else height * (height + 1) // 2 if symmetric else height * width
    if len(lines) != stated:
        raise InputError(f"the file states {stated} entries and has {len(lines)}")
    if dense:
        places = ((r + 1, c + 1) for c in range(width) for r in range(c * symmetric, height))
        lines = [
            (number, [*at, *values]) for at, (number, values) in zip(places, lines, strict=True)
        ]
    parts = {"pattern": 0, "complex": 2}.get(banner[3], 1)
    rows, seen, largest = [0] * height, set[tuple[int, int]](), 0
    for number, values in lines:
        if len(values) != 2 + parts or not (0 < values[0] <= height and 0 < values[1] <= width):
            raise InputError(f"line {number} is not an entry of a {height} by {width} matrix")
        places_set = {
            (values[0] - 1, values[1] - 1),
            (values[symmetric] - 1, values[not symmetric] - 1),
        }
        if places_set & seen:
            raise InputError(f"line {number} repeats an entry")
        seen |= places_set
        for part, value in enumerate(values[2:] or [1]):
            largest = max(largest, abs(value))
            for row, column in places_set:
                rows[row] |= value % 2 << column + part * width
    matrix = Matrix(2 * width, tuple(rows), "xz") if parts == 2 else Matrix(width, tuple(rows))
    description = describe_matrix(matrix)
    for comment in re.findall(r"(?m)^%(?!%).*", text[:4000]):
        description.stated += parameters_mentioned(comment)
    if largest > 1 and "GF(2)" not in text[:4000]:
        description.warnings.append(f"it names no field, so entries up to {largest} count modulo 2")
    return description
