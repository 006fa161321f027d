"""Tables: column titles, a column of row names, and columns that wrap onto a new block."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from synth.algebra.adapters.matrices import Layout
from synth.algebra.adapters.sparse_paulis import is_sparse
from synth.errors import InputError, shorten
from synth.read.labels import bears_on_code, role_of
from synth.read.text.accounting import could_be_row
from synth.read.text.entries import EMPTY_CELL, as_digits, is_numeric
from synth.read.text.lines import is_pauli_like, is_prose
from synth.read.text.source import ELIDED, Row

# How MATLAB and Octave head each block of a wide matrix.
COLUMN_RANGE = re.compile(r"\s*Columns? (\d{1,9})(?: (?:through|and) (\d{1,9}))?:?\s*")
_NUMBERED = re.compile(r"([^\d\W][^\d]{0,20}|)(\d{1,9})[\])}]?")
_CORNERS = re.compile(
    r"|index|idx|id|no\.?|nr\.?|row|name|label|unnamed: 0|(?:generator|stabili[sz]er|check)s?", re.I
)
_PAULI = re.compile(r"[-+]?(?:[IXYZ_.]{2,}|[IXYZ]\d+(?:\*?[IXYZ]\d+)+)")
_MORE_THAN_A_SLIP = re.compile("[2-9]|[A-HJ-Wa-hj-w].*[A-HJ-Wa-hj-w]|[01].*[XZ]")
_FIRST_CELL = re.compile(r"""\s*+["']?([^\s,;:)"']*+)["']?(?:[ ]*+[,;:)\t]|(?=\s))""")


class _Header(NamedTuple):
    titles: list[tuple[str, int]]  # such as ("q", 3)
    corner: bool  # whether it has a cell above the row names


def _cells(text: str, wide: bool = False) -> list[str]:
    """With `wide`, it takes two spaces to part cells, so that a title may hold one."""
    text = text.rstrip().removesuffix("\\").rstrip(" ,;\t")
    mark = next((mark for mark in ",;\t" if mark in text), None)
    cells = text.split(mark) if mark or not wide else re.split(" {2,}", text.strip())
    return [cell.strip(" \t\"'") for cell in cells]


def _title(cell: str, letters: bool) -> tuple[str, int] | None:
    if letters:
        return ("", ord(cell.lower()) - ord("a")) if re.fullmatch("[A-Wa-w]", cell) else None
    match = _NUMBERED.fullmatch(cell)
    return (match[1].strip(" _[({"), int(match[2])) if match else None


def has_column_titles(line: str) -> bool:
    """Whether a line of words numbers its cells, as in `qubit 0, qubit 1, qubit 2`."""
    titles = ([_title(cell, False) for cell in _cells(line, wide)] for wide in (False, True))
    return any(sum(bool(title and title[0]) for title in each) >= 3 for each in titles)


def _header(row: Row, following: Row, continued: bool) -> _Header | None:
    """The titles in a line. A line that one slip could have made of a row is never a header."""
    if span := COLUMN_RANGE.fullmatch(row.text[:80]):
        numbers = range(int(span[1]), int(span[2] or span[1]) + 1)[:100_000]
        return _Header([("", number) for number in numbers], corner=False)
    if not continued and not _MORE_THAN_A_SLIP.search(row.text[:400]):
        return None
    if elided := re.search(r"\d\s+\.\.\.\s+\w*\d", row.text):
        raise row.error(elided.start(), ELIDED)
    for cells in (_cells(row.text), _cells(row.text, wide=True)):
        letters = all(len(cell) <= 1 for cell in cells[1:]) and "a" in map(str.lower, cells[:2])
        corner = not _title(cells[0], letters) or cells[0].lower() == "unnamed: 0"
        columns = cells[1:] if corner else cells
        titles = [title for cell in columns if (title := _title(cell, letters))]
        named = letters or all(name for name, _ in titles)
        indexed = corner or len(_cells(following.text)) == len(cells) + 1
        # It takes four numbers to make a header, and one less for each other sign of a table.
        if len(titles) < (1 if continued else 4 - sum((indexed, named))):
            continue
        if is_sparse(cells[-1]) and not is_numeric(_named(following)):
            return None
        odd = [cell for cell in columns if not _title(cell, letters)]
        if corner and not _CORNERS.fullmatch(cells[0]):
            odd.append(cells[0])
        if odd and named and has_column_titles(row.text):
            raise InputError(f"{row}: the column {shorten(odd[0], 20)!r} is no qubit's: remove it")
        if not odd and (continued or _in_order(titles)):
            return _Header(titles, corner)
        if not odd and named:
            raise InputError(f"{row}: the columns are not in the order of their numbers")
    return None


def _in_order(titles: Sequence[tuple[str, int]]) -> bool:
    """Whether the numbers after each name count up by one, from 0 or from 1."""
    latest: dict[str, int] = {}
    for name, number in titles:
        if number not in ((latest[name] + 1,) if name in latest else (0, 1)):
            return False
        latest[name] = number
    return True


def _layout(row: Row, titles: Sequence[tuple[str, int]]) -> Layout | None:
    """Titles X0, X1, ..., Z0, Z1, ... say how the matrix is laid out."""
    names, n = [name.lower() for name, _ in titles], len(titles) // 2
    if len(set(names)) == 1:
        return None
    if names == ["x"] * n + ["z"] * n:
        return "xz"
    if names == ["z"] * n + ["x"] * n:
        return "zx"
    if names == ["x", "z"] * n:
        return "interleaved"
    raise InputError(f"{row}: the column titles are of several kinds, and not X and Z halves")


def _named(row: Row) -> Row:
    first = _FIRST_CELL.match(row.text)
    return row.piece(first.end())._replace(name=first[1]) if first else row


def _is_label(name: str) -> bool:
    return name[0].isalpha() and "(" not in name and not is_pauli_like(name) and bool(role_of(name))


def _without_names(rows: Sequence[Row], titled: bool) -> list[Row] | None:
    """The first column is taken for names only if every row has one. `titled` says it should."""
    named = [_named(row) for row in rows]
    names = [row.name for row in named]
    if any(not row.name or _PAULI.fullmatch(row.name) or not row.text.strip() for row in named):
        return None
    if len(rows) < 2 and not (titled or bears_on_code(names[0])):
        return None
    if not all(re.fullmatch(r"[0-9]{1,9}\.?", name) for name in names):
        return named if titled or all(map(_is_label, names)) else None
    # Numbers before 0s and 1s could be entries, so they need a title, or to count past 2.
    counted = _in_order([("", int(name.rstrip("."))) for name in names])
    sure = titled or len(rows) > 3 or not any(map(is_numeric, named))
    return [row._replace(name="") for row in named] if counted and sure else None


def _under(header: _Header, top: Row, rows: list[Row]) -> list[Row]:
    width = len(header.titles)
    if header.corner or len(_cells(rows[0].text)) == width + 1:
        named = _without_names(rows, titled=True)
        if not named and (not header.corner or any(_named(row).name for row in rows)):
            raise InputError(f"{top}: the first column must name the rows, or count them")
        rows = named or rows
    for row in rows:
        if (count := len(re.findall(r"[^\s,;]+", row.text))) != width:
            raise InputError(f"{row} has {count} entries, and {top} has {width} titles")
    return rows


def _blocks(rows: Sequence[Row]) -> Iterator[tuple[Row, list[Row]]]:
    """Each header with the rows under it. pandas ends a header that goes on with a backslash."""
    tops = [i for i, row in enumerate(rows) if COLUMN_RANGE.fullmatch(row.text[:80])]
    if not tops:
        open_ends = [i for i, row in enumerate(rows) if row.text.rstrip().endswith("\\")]
        step = open_ends[1] if len(open_ends) > 1 else len(rows) // (len(open_ends) + 1)
        tops = list(range(0, len(rows), max(step, 1)))
    for top, stop in zip(tops, [*tops[1:], len(rows)], strict=True):
        if tops[0] or stop - top < 2 or stop - top != len(rows) / len(tops):
            raise InputError(f"{rows[top]}: the blocks of columns do not have the same rows")
        yield rows[top], list(rows[top + 1 : stop])


def require_no_holes(rows: Sequence[Row]) -> None:
    """A spreadsheet may leave identities blank, and its entries would then change places."""
    for mark in ",;\t":
        cut = [row for row in rows if mark in row.text and not row.opener]
        hole = re.compile(f"(?:^|{mark}) *+{mark}")
        if not any(hole.search(row.text.rstrip(" ,;\t")) for row in cut):
            continue
        cells = [[cell.strip() for cell in row.text.rstrip(" ,;\t").split(mark)] for row in cut]
        holes = [[index for index, cell in enumerate(each) if not cell] for each in cells]
        if all(len(cell) < 2 for each in cells for cell in each) and min(holes) != max(holes):
            raise InputError(f"{cut[holes.index(max(holes))]}: {EMPTY_CELL}")


def require_no_remarks(rows: Sequence[Row]) -> None:
    """Names a cell of words, as the likely reason why the rows could not be read."""
    for row in rows:
        for cell in re.finditer(r"(?<=[,;\t])[^,;\t]{3,300}", row.text):
            if not row.opener and is_prose(as_digits(cell[0])) and not could_be_row(cell[0], 99):
                words = shorten(cell[0].strip(), 30)
                cause = f"{words!r} is no entry: remove the column of remarks, or start each with #"
                raise row.error(cell.start(), cause)


def without_titles(rows: list[Row], caption: str) -> list[Row]:
    """The rows of a table, or the rows as they came. `caption` is the line of words above them."""
    if not rows or any(row.opener for row in rows):
        return rows
    titles, cells = _cells(caption), _cells(rows[0].text)
    kinds = {role.kind for role in map(role_of, titles) if role}
    if kinds - {"generators"} and len(list(filter(_PAULI.fullmatch, cells))) > 1:
        raise InputError(f"{rows[0]}: the columns hold operators of several kinds: list each apart")
    if len(rows) > 2 and rows[0].text.strip(" ,") == "0" and not any(map(is_numeric, rows[1:])):
        return _without_names(rows[1:], titled=False) or rows  # pandas calls a lone column 0.
    if len(rows) > 1 and _header(rows[0], rows[1], continued=False):
        return _joined_blocks(rows)
    corner = len(titles) == len(cells) > 1 and bool(_CORNERS.fullmatch(titles[0]))
    indented = caption.startswith(" ") and len(titles) == len(cells) - 1
    return _without_names(rows, titled=corner or indented) or rows


def _joined_blocks(rows: Sequence[Row]) -> list[Row]:
    titles, bodies = [], []
    for index, (top, body) in enumerate(_blocks(rows)):
        if not (header := _header(top, body[0], continued=index > 0)):
            raise InputError(f"{top} should hold the titles of the next columns")
        titles += header.titles
        bodies.append(_under(header, top, body))
    if not _in_order(titles) or top.text.rstrip().endswith("\\"):
        raise InputError(f"{top}: the blocks of columns do not follow on from each other")
    layout, joined = _layout(rows[0], titles), []
    for parts in zip(*bodies, strict=True):
        joined.append(parts[0]._replace(text=" ".join(part.text for part in parts), layout=layout))
    return joined
