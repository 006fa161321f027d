"""Finds the rows of one statement from its brackets, quotes, semicolons and wrapped lines."""

import re
from dataclasses import dataclass, field
from itertools import chain, islice

from synth.algebra.adapters.matrices import require_gf2
from synth.algebra.adapters.sparse_paulis import BRACKETED_FACTOR, FACTOR
from synth.errors import InputError
from synth.limits import MAX_DEPTH, MAX_GENERATORS, require_size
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
_CONTINUED = re.compile(r"(?:(?<=[,*@])|\\|[ \t]\.\.\.)[ \t]*+\n")
_NUMPY_LINES = range(68, 76)  # how long its lines are where it wraps them, by default


@dataclass
class _Enclosure:
    """What a pair of brackets or quotes holds, from `start` to `stop`. A whole line has none."""

    opener: str
    start: int
    stop: int = 0
    children: list["_Enclosure"] = field(default_factory=list)

    @property
    def outside(self) -> tuple[int, int]:
        closer = _CLOSERS.get(self.opener, self.opener)
        return self.start - len(self.opener), self.stop + len(closer)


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
    lists = _lists(source, line, in_list=False)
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
            pair = stack.pop()
            pair.stop = token.start()
            if not _only_groups_factors(text, pair):
                stack[-1].children.append(pair)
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


def _only_groups_factors(text: str, pair: _Enclosure) -> bool:
    """As in `-1 * (X(0) @ Z(2))`."""
    if pair.opener != "(" or pair.children or text.find(",", pair.start, pair.stop) >= 0:
        return False
    return bool(FACTOR.search(text, pair.start, pair.stop))


def _is_spreadsheet(source: Source, line: _Enclosure) -> bool:
    """Cells, of which some are in quotes and are no operators."""
    quoted = [source.text[child.start : child.stop] for child in line.children]
    if not quoted or any(child.opener not in ('"', "\u201c") for child in line.children):
        return False
    gaps = "".join(gap.text for gap in _gaps(source, line))
    whole = all(re.fullmatch(r"[-+\s]*[IXYZixyz_.][IXYZixyz_.\d\s*,]+", cell) for cell in quoted)
    return bool(re.search("[,;\t]", gaps)) and not (whole and not gaps.strip(" ,;\t"))


def _gaps(source: Source, pair: _Enclosure) -> list[Row]:
    """What stands before, between and after the children."""
    edges = [pair.start, *(edge for child in pair.children for edge in child.outside), pair.stop]
    gaps = []
    for start, stop in zip(edges[::2], edges[1::2], strict=True):
        # A wrapper is known by the bracket beside it, so one more character is read on each side.
        lead = min(start, 1)
        text = without_wrappers(source.text[start - lead : stop + 1])
        gaps.append(Row(source, start, text[lead : lead + stop - start]))
    return gaps


def _lists(source: Source, pair: _Enclosure, in_list: bool) -> list[list[Row]]:
    """One list of rows, or several if the brackets hold a list of matrices."""
    if pair.opener not in ("", *_BRACKETS):
        # QuantumClifford's S"..." parts its rows by any white space, and other quotes by lines.
        pattern = r"(?:[-+][ \t]*)?\S+" if pair.opener == 'S"' else r"\S.*"
        quoted = Row(source, pair.start, source.text[pair.start : pair.stop], '"')
        return [_pieces(quoted, pattern)]
    gaps = _gaps(source, pair)
    if not pair.children:
        row = gaps[0]._replace(opener=pair.opener)
        return [_innermost_rows(row, in_list) if pair.opener else [row]]
    between = [gap.text for gap in gaps[1:-1]]
    if any(";" in gap for gap in between) and not all(re.search("[;\n]", gap) for gap in between):
        raise gaps[0].error(0, "this joins matrices side by side: print the whole matrix")
    in_list = in_list or pair.opener in ("[", "{") or len(pair.children) > 1
    inside = [_lists(source, child, in_list) for child in pair.children]
    unenclosed = [_unenclosed_rows(gap) for gap in gaps]
    if not any(unenclosed):
        lists = [rows for each in inside for rows in each if rows]
        if pair.opener and len(lists) > 1 and any(len(rows) > 1 for rows in lists):
            return lists
        if len(inside) == 1:
            return inside[0]
    rows = unenclosed[0]
    for lists, following in zip(inside, unenclosed[1:], strict=True):
        rows += chain(*lists, following)
    require_size(0, len(rows))
    return [rows]


def _unenclosed_rows(gap: Row) -> list[Row]:
    if elided := re.search(r"(?<![\w.])\.\.\.(?![\w.])|[\u2026\u22ee]", gap.text):
        raise gap.error(elided.start(), ELIDED)
    return _pieces(gap, r"[^,;\s\\][^,;\n]*")


def _pieces(row: Row, pattern: str) -> list[Row]:
    matches = list(islice(re.finditer(pattern, row.text), MAX_GENERATORS + 1))
    require_size(0, len(matches))
    return [row.piece(*match.span()) for match in matches]


def _innermost_rows(row: Row, in_list: bool) -> list[Row]:
    """In MATLAB and Julia a line ends a row. In a list of lists, a line only wraps."""
    if row.text.strip() and ";" not in row.text and (in_list or _is_wrapped_vector(row)):
        return [row._replace(text=row.text.replace("\\\n", " \n"))]
    _require_no_flat_matrix(row)
    return _pieces(row._replace(text=_CONTINUED.sub(blank, row.text)), r"[^;\s][^;\n]*")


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
