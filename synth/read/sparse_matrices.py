"""Sparse matrices as text: alist, Matrix Market, and what Octave prints."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from synth.algebra import gf2
from synth.algebra.adapters.matrices import Matrix, from_entries
from synth.errors import InputError, shorten
from synth.limits import MAX_ENTRIES, past_limit, require_size
from synth.read.conventions import require_binary_field
from synth.read.description import Description, describe_matrix
from synth.read.parameters import parameters_mentioned

_BANNER = re.compile(
    r"\S+ \S+ (coordinate|array) ((?:unsigned-)?integer|real|pattern|complex) (general|symmetric)"
)
_OCTAVE = re.compile(
    r"Compressed Column Sparse \(rows = (\d{1,9}), cols = (\d{1,9}), nnz = (\d{1,9})[^()\n]*+\)"
    r"((?:\s*+\(\d{1,9}, \d{1,9}\) -> -?\d{1,9}(?!\S))*+)"
)


def with_octave_sparse_filled_in(text: str) -> str:
    """The text with each sparse printout as a dense matrix. All lines keep their numbers."""
    if sum(int(match[1]) * int(match[2]) for match in _OCTAVE.finditer(text)) > MAX_ENTRIES:
        raise past_limit(f"its sparse matrices stand for more than {MAX_ENTRIES:,} entries")
    return _OCTAVE.sub(_filled_in, text)


def _filled_in(printout: re.Match[str]) -> str:
    height, width, count = map(int, printout.group(1, 2, 3))
    found = re.findall(r"(\d+), (\d+)\) -> (\S+)", printout[4])
    if len(found) != count:
        raise InputError(f"the file states {count} entries and has {len(found)} whole numbers")
    matrix = from_entries(height, width, ((int(r) - 1, int(c) - 1, int(v)) for r, c, v in found))
    rows = ";".join(gf2.bit_string(row, width) for row in matrix.rows)
    return f"[{rows}]" + "\n" * printout[0].count("\n")


def _lines(text: str) -> Iterator[tuple[int, list[int]]]:
    """The number of each line that is more than a comment, with the whole numbers on it."""
    for number, line in enumerate(text.split("\n"), 1):
        words = re.split("[%#]", line, maxsplit=1)[0].split()
        for word in words:
            if not re.fullmatch(r"[+-]?[0-9]{1,12}(\.0*)?([eE][+-]?0+)?", word):
                raise InputError(f"line {number}: {shorten(word, 20)!r} is not a whole number")
        if words:
            yield number, [int(float(word)) for word in words]


def looks_like_alist(text: str) -> bool:
    """Two lines of two numbers each, which cannot be the rows of a 0/1 matrix."""
    start = re.match(r"\s*([1-9]\d*)[ \t]+([1-9]\d*)\s*\n\s*\d+[ \t]+\d+\s*\n", text[:200])
    return start is not None and start.groups() != ("1", "1")


def parse_alist(text: str) -> list[Description]:
    """The matrix and its transpose, since writers disagree on whether checks come first."""
    numbers = (value for _, values in _lines(text) for value in values)
    if len(head := list(islice(numbers, 4))) < 4 or min(head[:2]) < 1:
        raise InputError("an alist file starts with its two sizes and its two greatest weights")
    first, second = head[:2]
    require_size(min(first, second), max(first, second))
    weights = list(islice(numbers, first + second))
    entries = [value for value in numbers if value]  # Zeros only pad the lists.
    if len(weights) < first + second or len(entries) != sum(weights) or min(weights) < 0:
        raise InputError("the alist's lists do not have the lengths that its weights state")
    lists, remaining = [], iter(entries)
    for index, weight in enumerate(weights):
        members, most = set(islice(remaining, weight)), second if index < first else first
        if len(members) < weight or not all(0 < member <= most for member in members):
            raise InputError(f"list {index + 1} of the alist repeats an entry or is out of range")
        lists.append(sum(1 << (member - 1) for member in members))
    if gf2.transpose(lists[:first], second) != lists[first:]:
        raise InputError("the two halves of the alist describe different matrices")
    matrices = Matrix(first, tuple(lists[first:])), Matrix(second, tuple(lists[:first]))
    return [describe_matrix(matrix) for matrix in matrices]


def parse_matrix_market(text: str) -> Description:
    """As QDistRnd reads it: entries count modulo 2, and a complex one is X plus i times Z."""
    first_line = " ".join(text.lstrip().partition("\n")[0].lower().split())
    if not (banner := _BANNER.fullmatch(first_line)):
        raise InputError(f"this Matrix Market header is not supported: {shorten(first_line)}")
    require_binary_field(text)
    dense, symmetric = banner[1] == "array", banner[3] == "symmetric"
    _, sizes = next(body := _lines(text), (0, []))
    if len(sizes) != (2 if dense else 3) or min(sizes) < 0 or not sizes[1]:
        raise InputError("the line of sizes is missing or wrong")
    height, width = sizes[:2]
    require_size(width // 2, height)
    if symmetric and height != width:
        raise InputError("the matrix is called symmetric, and is not square")
    stated = sizes[2] if not dense else height * (height + 1) // 2 if symmetric else height * width
    if len(lines := list(body)) != stated:
        raise InputError(f"the file states {stated} entries and has {len(lines)}")
    places = ([r + 1, c + 1] for c in range(width) for r in range(c if symmetric else 0, height))
    halves = {"pattern": 0, "complex": 2}.get(banner[2], 1)
    entries: dict[tuple[int, int], int] = {}
    for number, values in lines:
        values = next(places) + values if dense else values
        if len(values) != 2 + halves or not (0 < values[0] <= height and 0 < values[1] <= width):
            raise InputError(f"line {number} is not an entry of a {height} by {width} matrix")
        place = values[0] - 1, values[1] - 1
        if place in entries:
            raise InputError(f"line {number} repeats an entry")
        for row, column in (place, place[::-1]) if symmetric else (place,):
            for half, value in enumerate(values[2:] or [1]):
                entries[row, column + half * width] = abs(value)
    bits = ((row, column, value % 2) for (row, column), value in entries.items())
    matrix = from_entries(height, width * max(halves, 1), bits)
    description = describe_matrix(replace(matrix, layout="xz") if halves == 2 else matrix)
    for comment in re.findall(r"(?m)^%(?!%).*", text[:4000]):
        description.stated += parameters_mentioned(comment)
    if (largest := max(entries.values(), default=0)) > 1 and "GF(2)" not in text[:4000]:
        description.warnings.append(f"it names no field, so entries up to {largest} count modulo 2")
    return description
