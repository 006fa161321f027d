"""Rows as people type and paste them: Paulis, dense or sparse, or 0s and 1s.

Decoration is blanked and not removed, so that a message can give the column.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from synth.algebra.matrix import Matrix, not_binary
from synth.algebra.pauli import Pauli
from synth.errors import InputError
from synth.limits import MAX_QUBITS, require_size
from synth.read.reading import Reading, from_factors, is_sparse, sparse_factors

# A spreadsheet's #N/A is a lost value, and no comment.
_COMMENT = re.compile(r"(#(?!N/A|(DIV/0|VALUE|REF|NUM|NULL)!|NAME\?)|%|//).*")
_LATEX = re.compile(
    r"(\\mbox\{[\\a-z]*?)?\\begin\{\w+\*?\}(\{[^\s&]*\}|\{[^{}]*\})?|\\end\{\w+\*?\}+"
    r"|\\\\(\[[^\[\]]*\])?|\\(hline|otimes|left|right|raggedright|tabularnewline)\b"
    r"|\\[\[\],;]|[&$]"
)
_LABEL = re.compile(r"\s*[A-Za-z][\w{}]{0,30}\s*[:=]")
_QUOTED = re.compile(r"\"[^\"]*\"|'[^']*'|\u201c[^\u201d]*\u201d")
_CALL = re.compile(r"\b(stim\.|np\.)?(PauliString|PauliList|Pauli|array)(?=\()")
_BINARY = re.compile(r"[\s,;|\[\]().0-9eE+-]*")
_FACTORS_IN_WORDS = re.compile(r"\b[XYZ]_?\d+[\s*]*[XYZ]_?\d|\b[IXYZ01]([\s,;]+[IXYZ01]){2}\b")
_LONGEST_LINE = 60 * MAX_QUBITS


class Entry(NamedTuple):
    """One row's text, padded to its columns."""

    place: str
    text: str


def _blank(match: re.Match[str]) -> str:
    return " " * len(match[0])


def _undecorated(line: str) -> str:
    line = _COMMENT.sub("", line).replace("\\cdot", ".    ").replace("\N{MIDDLE DOT}", ".")
    return _CALL.sub(_blank, _LATEX.sub(_blank, line))


def _is_title(line: str, width: int) -> bool:
    """Words, and nothing that could be a generator with a slip in it."""
    letters = re.findall(r"[^\W\d_]", line)
    foreign = sum(letter not in "IXYZixyz" for letter in letters)
    if re.fullmatch(r"\s*\[\[\d+, *\d+, *([2-9]|\d\d)\]\]\s*", line):
        return True
    if not re.search(r"[^\W\d_]{3}", line) or len(letters) < sum(map(str.isdigit, line)):
        return False
    if foreign < 3 or 2 * foreign <= len(letters) or _FACTORS_IN_WORDS.search(line):
        return False
    for word in re.findall(r"[^\s\"',;:=()\[\]]+", line):
        like = sum(c in "IXYZ_.01" for c in word) + sum(c in "ixyz" for c in word) * word.islower()
        if (2 * like > len(word) and len(word) >= max(width - 1, 3)) or (
            not word.istitle() and len(word) == width == len(line.strip())
        ):
            return False
    return True


def _pieces(line: str) -> Iterator[str]:
    """A line holds one row, unless quotes or commas set several apart."""
    if (label := _LABEL.match(line)) and re.search("[^IXYZixyz_\\s:=]", label[0]):
        line = " " * label.end() + line[label.end() :]
    quoted = list(_QUOTED.finditer(line))
    if quoted and all(len(match[0]) <= 3 for match in quoted):  # a letter to a cell
        line, quoted = re.sub("[\"']", " ", line), []
    for match in quoted:
        if match[0][1:-1].strip():
            yield " " * (match.start() + 1) + match[0][1:-1]
    rest = _QUOTED.sub(_blank, line)
    if _BINARY.fullmatch(rest) and re.search("[0-9]", rest):
        for row in re.finditer(r"[^\[\]]*[0-9][^\[\]]*", rest):
            yield " " * row.start() + row[0] + "]" * (rest[row.end() : row.end() + 1] == "]")
        return
    rest = re.sub(r"^[\s\[(]+|[\s\]),;]+$" if not quoted else r"[\[\](),;]", _blank, rest.rstrip())
    cells = list(re.finditer(r"[^,;\s][^,;]*", rest))
    bodies = [cell[0].strip().lstrip("+-\N{MINUS SIGN}") for cell in cells]
    if all(len(body) <= 1 or re.fullmatch(r"\w_?\d+", body) for body in bodies):
        if re.search(r"[^,;\s]\s*[,;]\s*[,;]\s*[^,;\s]", rest):
            raise InputError("a cell is empty: write I for the identity")
        yield from [re.sub("[,;]", " ", rest)] * bool(cells)
    else:
        yield from (" " * cell.start() + cell[0] for cell in cells)


def entries_of(text: str) -> list[Entry]:
    lines = [(n, _undecorated(line)) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    lines = [(number, line) for number, line in lines if line.strip(" \t,;")]
    width = len(re.sub(r"[^\w.]", "", lines[-1][1])) if lines else 0
    entries: list[Entry] = []
    for number, line in lines:
        if len(line) > _LONGEST_LINE:
            raise InputError(f"line {number} is longer than {_LONGEST_LINE:,} characters")
        if not entries and len(line) < 300 and _is_title(line, width):
            continue
        try:
            for piece in _pieces(line):
                entries.append(Entry(f"line {number}", piece))
                require_size(0, len(entries))
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
    return entries


def parse_rows(text: str, reading: Reading, n: int | None = None) -> list[Pauli] | Matrix:
    return parse_entries(entries_of(text), reading, n)


def parse_entries(
    entries: Sequence[Entry], reading: Reading, n: int | None
) -> list[Pauli] | Matrix:
    """`n` is the number of qubits, where the file or the code states it."""
    numeric = [
        bool(re.search("[0-9]", e.text)) and not re.search("[A-DF-Za-df-z]", e.text)
        for e in entries
    ]
    if 2 * sum(numeric) > sum(bool(re.search("[^.\\s]", entry.text)) for entry in entries):
        return _matrix(entries)
    if len(entries) == 1 and len({len(word) for word in entries[0].text.split()}) == 1:
        first, *others = entries[0].text.split()
        if (
            others
            and len(first) > 1
            and not is_sparse(first)
            and len(first) * (len(others) + 1) != n
        ):
            raise InputError(
                f"{entries[0].place} could be one Pauli or several: put each on a line"
            )
    dense, sparse = {}, {}
    for index, (place, text) in enumerate(entries):
        try:
            if is_sparse(text):
                negative, factors = sparse_factors(text)
                sparse[index] = negative, [(letter, reading.place(q)) for letter, q in factors]
            else:
                dense[index] = reading.ordered(Pauli.parse(text))
        except InputError as error:
            raise InputError(f"{place}, {error}") from None
    _require_one_width(
        [(entries[index].place, pauli.n) for index, pauli in dense.items()], "qubits"
    )
    if sparse:
        stated = n or next((pauli.n for pauli in dense.values()), None)
        width = reading.width({q for _, factors in sparse.values() for _, q in factors}, stated)
        dense |= {index: from_factors(width, *row) for index, row in sparse.items()}
    return [dense[index] for index in range(len(entries))]


def _require_one_width(widths: Sequence[tuple[str, int]], unit: str) -> None:
    for place, width in widths:
        require_size(width // 2, 0)
        if width != widths[0][1]:
            raise InputError(f"{place} has {width} {unit}, and {widths[0][0]} has {widths[0][1]}")


def _digits(entry: Entry) -> str:
    text = entry.text
    cells = re.findall(r"[^\s,;|\]]+", text)
    # NumPy prints floats as "1." and saves them as "1.000e+00". In the paper a dot alone is a 0.
    floats = r"[01](\.0*|(\.0*)?[eE][+-]?0+)"
    if len(cells) > 1 and all(re.fullmatch(floats, cell) for cell in cells):
        return "".join(cell[0] for cell in cells)
    if stray := re.search(r"[^01.\s,;|\]]", text):
        cause = not_binary(stray[0]) if stray[0] in "23456789-" else f"{stray[0]!r} is not 0 or 1"
        raise InputError(f"{entry.place}, column {stray.start() + 1}: {cause}")
    return "".join(cells).replace(".", "0")


def _matrix(entries: Sequence[Entry]) -> Matrix:
    rows = [_digits(entry) for entry in entries]
    _require_one_width(
        [(e.place, len(row)) for e, row in zip(entries, rows, strict=True)], "columns"
    )
    for entry, row in zip(entries, rows, strict=True):
        left = len(re.findall("[01.]", entry.text.partition("|")[0]))
        if "|" in entry.text and (entry.text.count("|") > 1 or 2 * left != len(row)):
            raise InputError(f"{entry.place}: the bar must split the row into equal halves")
    # Brackets and a bar are how the code tables write [X|Z].
    tabled = all("|" in entry.text and entry.text.endswith("]") for entry in entries)
    return Matrix(len(rows[0]), tuple(int(row[::-1], 2) for row in rows), "xz" if tabled else None)
