"""Reads the entries of rows that have been found: Paulis, dense or sparse, or 0s and 1s."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate

from synth.algebra import gf2
from synth.algebra.adapters.matrices import Matrix, not_binary, require_gf2
from synth.algebra.adapters.sparse_paulis import Operator, is_sparse, parse_sparse
from synth.algebra.pauli import Pauli
from synth.errors import ColumnError, InputError
from synth.limits import MAX_QUBITS, require_size
from synth.read.description import WrittenOperator, WrittenRows
from synth.read.text.source import ELIDED, Row

EMPTY_CELL = "a cell is empty: write I for the identity, or 0"
_LONGEST_ROW = 80 * MAX_QUBITS
_DOTS = str.maketrans("\N{MIDDLE DOT}\N{DOT OPERATOR}\"'", "..  ")
_TRUTH = re.compile(r"\b(?:(True|true|TRUE)|False|false|FALSE)\b")
_GAP = re.compile(r"(?<![\w.])(0\*)?Z\((\d{1,9})(\^\d\d?)?\)(\^0)?")
_ELLIPSIS = re.compile(r"[\u2026\u22ee\u22f1]|(?<=\s\S\s)\s{0,9}\.\.\.?(?=\s+\S\s)")
_MPP = re.compile(r"\s*MPP(?:\([\d.e-]*\))?\s")
_FLOAT = re.compile(r"[01](?:\.0*|(?:\.0*)?[eE][+-]?0+)?")
_ENTRY = r"\S?|\w_?[0-9]+|[01]\.0*(?:[eE][-+]?0+)?|[A-Za-z]{4,5}(?<=[eE])"
_ONE_ENTRY = re.compile(rf"""\s*[-+\u2212]?\s*["']?(?:{_ENTRY})["']?\s*""")


def as_digits(text: str) -> str:
    """The text with truth values and GAP's field elements as 0 and 1, in their places."""

    def element(match: re.Match[str]) -> str:
        require_gf2(int(match[2]) ** int((match[3] or "^1")[1:]))
        return ("0" if match[1] else "1").ljust(len(match[0]))

    if "Z(" in text and re.search(r"\)\^|(?<![\w.])0\*Z\(", text):
        text = _GAP.sub(element, text)
    if "e" in text or "E" in text:
        text = _TRUTH.sub(lambda match: ("1" if match[1] else "0").ljust(len(match[0])), text)
    return text


def is_numeric(row: Row) -> bool:
    text = as_digits(row.text)
    return bool(re.search("[0-9]", text)) and not re.search("[A-DF-Za-df-z]", text)


def operators_in(row: Row, n: int | None) -> Iterator[Row]:
    """A row may still hold several, set apart by semicolons, commas, signs or Stim's spaces."""
    if len(row.text) > _LONGEST_ROW and not re.search("[;A-Z]", row.text):
        raise InputError(f"{row} is longer than {_LONGEST_ROW:,} characters")
    if mpp := _MPP.match(row.text):
        products = re.compile(r"[^\s*]++(?:\s*+\*\s*+[^\s*]*+)*+|\*").finditer(row.text, mpp.end())
        yield from (row.piece(*each.span())._replace(opener="MPP") for each in products)
    elif row.text.strip() != "TICK":
        for part in _cut(row, ";"):
            for cell in [part] if is_numeric(part) else _cut(part, ","):
                yield from _words(cell, n)


def _cut(row: Row, mark: str) -> Iterator[Row]:
    """The pieces between the marks, unless these only set the entries of one row apart."""
    cells = re.finditer(f"[^{mark}]+", row.text) if mark in row.text else ()
    if not all(_ONE_ENTRY.fullmatch(cell[0][:99]) and len(cell[0].strip()) < 50 for cell in cells):
        pieces = (row.piece(*cell.span()) for cell in re.finditer(f"[^{mark}]+", row.text))
        return (piece for piece in pieces if piece.text.strip(", \t\n"))
    if hole := re.search(r"[^,;\s]\s*+[,;]\s*+[,;]\s*+[^,;\s]", row.text):
        raise row.error(hole.start() + 1, EMPTY_CELL)
    return iter([row._replace(text=re.sub("[,;]", " ", row.text)) if mark == "," else row])


def _words(row: Row, n: int | None) -> list[Row]:
    """Words are operators of their own if all are products, signed, or as wide as the code."""
    words = row.text.split()
    patterns = [r"[-+!]?\w+(?:\*\w+)+", r"[-+][IXYZ_.]{2,}"]
    if n:
        patterns.append(rf"[-+]?[IXYZixyz_.]{{{max(n, 2)}}}")
    if len(words) > 1 and any(all(re.fullmatch(p, word) for word in words) for p in patterns):
        return [row.piece(*word.span()) for word in re.finditer(r"\S+", row.text)]
    return [row]


def read_entries(rows: Sequence[Row], n: int | None) -> WrittenRows:
    """A matrix if most rows are numbers, or else Paulis. `n` is the stated number of qubits."""
    for row in rows:
        if elided := _ELLIPSIS.search(row.text):
            raise row.error(elided.start(), ELIDED)
    numeric = 2 * sum(map(is_numeric, rows)) > sum(bool(row.text.strip(". \t\n")) for row in rows)
    if len(rows) == 1:
        _require_one_row(rows[0], n, numeric)
    return _matrix(rows) if numeric else [WrittenOperator(row, _operator(row)) for row in rows]


def require_uncut(rows: Sequence[Row], n: int | None) -> None:
    """A dot is an identity, but three at one place in every row stand for what was left out."""
    texts = [row.text.strip().lstrip("+-") for row in rows]
    if not texts or len(texts[0]) == n or not all("..." in text for text in texts):
        return
    shared = "".join("." if set(column) == {"."} else "x" for column in zip(*texts, strict=False))
    # In [X|Z], a code with checks of one type has nothing but dots in one half.
    half = "." * (len(shared) // 2)
    one_type = is_numeric(rows[0]) and (shared.startswith(half) or shared.endswith(half))
    if "..." in shared and not one_type:
        raise InputError(f"{rows[0]}: {ELIDED}. If the dots are qubits, state their number as n")


def _require_one_row(row: Row, n: int | None, numeric: bool) -> None:
    words = re.findall(r"[^\s,]+", row.text)
    if len(words) < 2 or len(set(map(len, words))) > 1 or len(words[0]) * len(words) == n:
        return
    if numeric and all(re.fullmatch("[01]{2,}", word) for word in words) and "," in row.text:
        raise InputError(f"{row} could be one row or several: put each on a line")
    if not numeric and len(words[0].translate(_DOTS).strip()) > 1 and not is_sparse(row.text):
        raise InputError(f"{row} could be one Pauli or several: put each on a line")


def _operator(row: Row) -> Operator:
    try:
        if row.opener == "MPP":  # any of its factors may be inverted
            product = parse_sparse(re.sub(r"!(?=[XYZxyz])", " ", row.text.replace("*", "@")))
            return product._replace(negative=product.negative ^ (row.text.count("!") % 2 == 1))
        if is_sparse(row.text):
            return parse_sparse(row.text)
        require_size(len(row.text) // 80, 0)
        return Pauli.parse(row.text.translate(_DOTS))
    except ColumnError as error:
        raise row.error(error.offset, error.cause) from None


def _digits(row: Row) -> str:
    text = as_digits(row.text).translate(_DOTS)
    cells = re.findall(r"[^\s,;|]+", text)
    distinct = set(cells)
    # NumPy prints floats as "1." and saves them as "1.000e+00". In the paper a dot alone is a 0.
    if len(cells) > 1 and all(map(_FLOAT.fullmatch, distinct)):
        return "".join(cell[0] for cell in cells)
    if stray := re.search(r"[^01.\s,;|]", text):
        entry = re.compile(r"-?[0-9]+(?![\w.])").match(text, stray.start())
        cause = not_binary(entry[0]) if entry else f"{stray[0]!r} is not 0 or 1"
        raise row.error(stray.start(), str(cause))
    sizes = set(map(len, distinct))
    if len(cells) > 2 and len(sizes) > 1 and (1 in sizes or any(map(_FLOAT.fullmatch, distinct))):
        odd = max(distinct, key=len)
        raise row.error(text.index(odd), f"{odd[:20]!r} is not one entry, as the others are")
    return "".join(cells).replace(".", "0")


def _matrix(rows: Sequence[Row]) -> Matrix:
    width, packed, bars = len(_digits(rows[0])), [], set[int]()
    require_size(width // 2, 0)
    for row in rows:
        if len(bits := _digits(row)) != width or not bits:
            raise InputError(f"{row} has {len(bits)} columns, and {rows[0]} has {width}")
        packed.append(gf2.from_bit_string(bits))
        blocks = row.text.split("|")[:-1]
        bars.update(accumulate(len(_digits(row._replace(text=block))) for block in blocks))
    # Brackets and a bar in the middle are how the code tables write [X|Z].
    halved = bars == {width / 2} and all("|" in row.text and row.opener == "[" for row in rows)
    return Matrix(width, tuple(packed), "xz" if halved else rows[0].layout, frozenset(bars))
