"""Finds the rows of one statement from its brackets, quotes, semicolons and wrapped lines."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from synth.adapters.matrices import require_gf2
from synth.adapters.sparse_paulis import BRACKETED_FACTOR, FACTOR
from synth.errors import InputError
from synth.limits import MAX_DEPTH, require_size
from synth.read.text.source import ELIDED, Row, Source, blank

# What the tools print around the rows. None of it changes them, if the field is GF(2).
CALL = (
    r"\b(?:(?:np|numpy|jnp|torch|sp|sympy|galois|stim|cirq|qiskit|quantum_info|qi)\.){0,2}"
    r"(?:str_|array|asarray|[mM]atrix|GF2|GF(?!\(\d)|gf2?|BitMatrix|Bool|U?Int\d{0,2}|u?int\d\d?"
    r"|logical|vector|tensor|String|PauliString|PauliList|Pauli|Circuit|Stabilizer)(?=[(\[])"
)
_FIELD = (
    r"(?:\bOne\(GF\(2\)\)|\b(?:galois\.)?GF\((?P<size>\d{1,9})(?:(?:\^|\*\*)(?P<power>\d\d?))?\)"
    r"|\border=(?P<order>\d{1,9})(?:\^(?P<exponent>\d\d?))?)"
)
_KEYWORD = r"""\bdtype=(?:[\w.]{1,20}|'[^'\n]{1,9}')|\bshape=\([\d, ]{1,20}\)"""
_WRAPPER = re.compile(
    rf"{CALL}|{_FIELD}|{_KEYWORD}|(?<=[\])])\s{{0,3}}\*\s{{0,3}}(?:Z\(2\)(?:\^0)?|(?=One))"
)
# Brackets and quotes that belong to one entry.
_ATOM = (
    rf"(?=[A-Za-z])(?:(?<![A-Za-z]){BRACKETED_FACTOR}|{_FIELD}|{_KEYWORD}|\bMPP\([\d.e-]{{1,20}}\)"
    r"|\bZ\(\d{1,9}\^\d\d?\))|\(-?1[-+]0j\)|\"[^\"\s,;]\"|'[^'\s,;]'"
)
_TOKEN = re.compile(
    rf"(?P<atom>{_ATOM})|(?P<quote>\"\"\"|'''|\b[SP]\"|[\"'\u201c])"
    r"|(?P<open>[\[({])|(?P<close>[\])}])|(?P<end>\n)"
)
_STRUCTURE = re.compile(r"""[\[\](){}"'\u201c]""")
_CLOSERS = {"[": "]", "(": ")", "{": "}", "\u201c": "\u201d", 'S"': '"', 'P"': '"'}
_BRACKETS = ("[", "(", "{")
_CONTINUED = re.compile(r"(?:[,*@]|\\|\s\.\.\.)[ \t]*$")
_NUMPY_LINES = range(68, 76)  # how long its lines are where it wraps them, by default


@dataclass
class _Enclosure:
    opener: str
    start: int  # of what it holds
    stop: int = 0
    children: list["_Enclosure"] = field(default_factory=list)

    @property
    def outside(self) -> tuple[int, int]:
        return self.start - len(self.opener), self.stop + len(
            _CLOSERS.get(self.opener, self.opener)
        )


def without_wrappers(text: str) -> str:
    def checked(match: re.Match[str]) -> str:
        if size := match["size"] or match["order"]:
            require_gf2(int(size) ** int(match["power"] or match["exponent"] or 1))
        return blank(match)

    return _WRAPPER.sub(checked, text) if re.search("[a-z(]", text) else text


def statement_at(source: Source, start: int) -> tuple[list[list[Row]], bool, int]:
    """Reads on to the end of a line outside all brackets.

    Returns the matrices or lists there, whether brackets held several rows, and where it ended.
    """
    text = source.text
    stop = end if (end := text.find("\n", start)) >= 0 else len(text)
    if not _STRUCTURE.search(text, start, stop):
        return [[Row(source, start, text[start:stop])]], False, stop
    line = _scan(source, start)
    if _is_spreadsheet(source, line):
        cells = without_wrappers(text[start : line.stop])
        return [[Row(source, start, re.sub('["\u201c\u201d]', " ", cells))]], False, line.stop
    lists = _lists(source, line, wrapped=False)
    bracketed = any(child.opener in _BRACKETS for child in line.children)
    return lists, bracketed and len(line.children) == 1 and len(lists[0]) > 1, line.stop


def _scan(source: Source, start: int) -> _Enclosure:
    text, stack, at = source.text, [_Enclosure("", start)], start
    while (token := _TOKEN.search(text, at)) and not (token["end"] and len(stack) == 1):
        at = token.end()
        if token["open"]:
            if len(stack) > MAX_DEPTH:
                raise source.error(token.start(), f"brackets nest more than {MAX_DEPTH} deep")
            stack.append(_Enclosure(token[0], at))
        elif token["close"]:
            if token[0] != _CLOSERS.get(stack[-1].opener):
                raise source.error(token.start(), f"{token[0]!r} closes no bracket")
            group = stack.pop()
            group.stop = token.start()
            stack[-1].children += [group] * (not _only_groups_factors(text, group))
        elif token["quote"]:
            stack[-1].children.append(quoted := _quoted(source, token))
            at = quoted.outside[1]
        require_size(0, len(stack[-1].children))
    if len(stack) > 1:
        raise source.error(stack[-1].start - 1, f"{stack[-1].opener!r} is never closed")
    stack[0].stop = token.start() if token else len(text)
    return stack[0]


def _quoted(source: Source, token: re.Match[str]) -> _Enclosure:
    stop = source.text.find(_CLOSERS.get(token[0], token[0]), token.end())
    may_wrap = token[0] in ('"""', "'''", 'S"')
    if stop < 0 or (not may_wrap and source.text.find("\n", token.end(), stop) >= 0):
        raise source.error(token.start(), f"the quote {token[0][-1]} is never closed")
    return _Enclosure(token[0], token.end(), stop)


def _only_groups_factors(text: str, group: _Enclosure) -> bool:
    """As in `-1 * (X(0) @ Z(2))`."""
    if group.opener != "(" or group.children or text.find(",", group.start, group.stop) >= 0:
        return False
    return bool(FACTOR.search(text, group.start, group.stop))


def _is_spreadsheet(source: Source, line: _Enclosure) -> bool:
    """Cells, of which some are in quotes and are no operators."""
    quoted = [source.text[child.start : child.stop] for child in line.children]
    if not quoted or any(child.opener not in ('"', "\u201c") for child in line.children):
        return False
    gaps = "".join(gap.text for gap in _gaps(source, line))
    whole = all(re.fullmatch(r"[-+\s]*[IXYZixyz_.][IXYZixyz_.\d\s*,]+", cell) for cell in quoted)
    return bool(re.search("[,;\t]", gaps)) and not (whole and not gaps.strip(" ,;\t"))


def _gaps(source: Source, group: _Enclosure) -> list[Row]:
    """What stands before, between and after the children."""
    edges = [group.start, *(edge for child in group.children for edge in child.outside), group.stop]
    # One character more, so that what follows a bracket can be told.
    spans = zip(edges[::2], edges[1::2], strict=True)
    return [
        Row(source, a, without_wrappers(source.text[max(a - 1, 0) : b + 1])[a > 0 :][: b - a])
        for a, b in spans
    ]


def _lists(source: Source, group: _Enclosure, wrapped: bool) -> list[list[Row]]:
    """One list of rows, or several if the group is a list of matrices."""
    if group.opener not in ("", *_BRACKETS):
        return [
            list(
                _lines(
                    Row(source, group.start, source.text[group.start : group.stop], '"'),
                    group.opener,
                )
            )
        ]
    gaps = _gaps(source, group)
    if not group.children:
        row = gaps[0]._replace(opener=group.opener)
        return [list(_leaf_rows(row, wrapped)) if group.opener else [row]]
    between = [gap.text for gap in gaps[1:-1]]
    if any(";" in gap for gap in between) and not all(re.search("[;\n]", gap) for gap in between):
        raise gaps[0].error(0, "this joins matrices side by side: print the whole matrix")
    inner = wrapped or group.opener in ("[", "{") or len(group.children) > 1
    found = [_lists(source, child, inner) for child in group.children]
    unenclosed = [list(_unenclosed_rows(gap)) for gap in gaps]
    lists = [rows for each in found for rows in each if rows]
    if (
        not any(unenclosed)
        and group.opener != ""
        and len(lists) > 1
        and any(len(rows) > 1 for rows in lists)
    ):
        return lists
    if not any(unenclosed) and len(found) == 1:
        return found[0]
    rows = [
        row
        for gap, each in zip(unenclosed, [*found, []], strict=True)
        for part in (gap, *each)
        for row in part
    ]
    require_size(0, len(rows))
    return [rows]


def _unenclosed_rows(gap: Row) -> Iterator[Row]:
    """Rows with no brackets or quotes, among others that have them."""
    if elided := re.search(r"(?<![\w.])\.\.\.(?![\w.])|[\u2026\u22ee]", gap.text):
        raise gap.error(elided.start(), ELIDED)
    for cell in re.finditer(r"[^,;\s\\][^,;\n]*", gap.text):
        yield gap.piece(*cell.span())


def _lines(row: Row, opener: str) -> Iterator[Row]:
    # QuantumClifford's S"..." parts its rows by any white space.
    pattern = r"(?:[-+][ \t]*)?\S+" if opener == 'S"' else r"\S.*"
    for count, line in enumerate(re.finditer(pattern, row.text), 1):
        require_size(0, count)
        yield row.piece(*line.span())


def _leaf_rows(row: Row, wrapped: bool) -> Iterator[Row]:
    """In MATLAB and Julia a line ends a row. In a list of lists, a line only wraps."""
    if not row.text.strip():
        return
    if ";" not in row.text and (wrapped or _is_wrapped_vector(row)):
        yield row._replace(text=row.text.replace("\\\n", " \n"))
        return
    _require_no_flat_matrix(row)
    start, pieces, count = 0, [], 0
    for line in re.finditer(r"[^;\n]*[;\n]?", row.text):
        mark = _CONTINUED.search(line[0][-12:].rstrip("\n")) if line[0].endswith("\n") else None
        body = line[0].rstrip(";")
        if mark and mark[0].strip() in ("\\", "..."):
            body = body[: len(body) - len(mark[0]) - 1].ljust(len(body) - 1) + "\n"
        pieces.append(body)
        if not mark:
            if (text := "".join(pieces)).strip():
                require_size(0, count := count + 1)
                yield row._replace(start=row.start + start, text=text)
            start, pieces = line.end(), []


def _require_no_flat_matrix(row: Row) -> None:
    """Lines of one length that end in commas, as a matrix is typed before it is reshaped."""
    lines = row.text.strip().split("\n")
    if len(lines) < 2 or not lines[0].rstrip().endswith(",") or re.search(r"[^01,\s]", row.text):
        return
    by_numpy = row.source.text.endswith("array([", 0, row.start) and len(lines[0]) > 60
    if len({len(re.findall("[01]", line)) for line in lines}) == 1 and not by_numpy:
        raise InputError(f"{row} could start one row, or a matrix: put each row in brackets")


def _is_wrapped_vector(row: Row) -> bool:
    first, *others = row.text.strip().split("\n")
    like_numpy = len(first) in _NUMPY_LINES and all(re.match(r" \S", line) for line in others)
    if not others or not like_numpy or "," in first:
        return False
    if len(others[-1].split()) == len(first.split()) and re.fullmatch(r"[01.\s]*", row.text):
        raise InputError(
            f"{row} could start one row that NumPy wrapped, or a matrix: "
            "put the row on one line, or end each row with a semicolon"
        )
    return len(others[-1].split()) < len(first.split())
