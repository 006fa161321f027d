"""Sequences and tables for a paper. They need no package, and fit the page of an article."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from synth.algebra.pauli import Pauli
from synth.errors import warn
from synth.model.words import problem_title
from synth.procedures.procedure import Procedure
from synth.write.latex_text import latex_text, text_width, wrapping_text

_WIDTH, _HEIGHT = 345, 530  # of the text of the article class, in points, less a display's margins
_WIDEST_LETTER = 9.1  # a math italic X
_GROUP = 10  # letters, between the spaces where a long row may break


class _Size(NamedTuple):
    name: str
    letter: float  # the width of a typewriter letter, in points
    line: float


_SIZES = (_Size("small", 4.73, 11), _Size("scriptsize", 3.72, 8), _Size("tiny", 2.66, 6))


def latex_array(procedure: Procedure) -> str:
    """For math mode. A minus sign has a column of its own, as in the paper."""
    n, rows = procedure.problem.code.n, procedure.shown_rows
    lines = [f"% {latex_text(problem_title(procedure.problem) + procedure.model_note)}"]
    gap = (_WIDTH - 20) / n - _WIDEST_LETTER
    if gap < 0 or 12 * len(rows) > _HEIGHT:
        return "\n".join([*lines, *_small_array(n, rows), ""])
    columns = "c" * n if gap >= 10 else rf"*{{{n}}}{{@{{\hspace{{{math.floor(gap)}pt}}}}c}}"
    lines.append(rf"\begin{{array}}{{r{columns}}}")
    lines += [" & ".join([_minus(row), *row.letters]).strip() + r" \\" for row in rows]
    return "\n".join([*lines, r"\end{array}", ""])


def _minus(row: Pauli) -> str:
    return "-" if row.negative else ""


def _small_array(n: int, rows: Sequence[Pauli]) -> Iterator[str]:
    """In the largest typewriter font that fits, with rows wrapped if no font holds them."""
    groups = math.ceil(n / _GROUP)

    def per_line(size: _Size) -> int:
        return min(int((_WIDTH - 20) / size.letter / (_GROUP + 1)), groups)

    def height(size: _Size) -> float:
        return len(rows) * math.ceil(groups / per_line(size)) * size.line

    fitting = [size for size in _SIZES if height(size) <= _HEIGHT] or [_SIZES[-1]]
    size = next((size for size in fitting if per_line(size) == groups), fitting[0])
    if height(size) > _HEIGHT:
        warn("even in the smallest font, the array is taller than a page")
    width = math.ceil(per_line(size) * (_GROUP + 1) * size.letter)
    cell = rf"p{{{width}pt}}"
    yield rf"\mbox{{\{size.name}\ttfamily\begin{{tabular}}{{@{{}}r@{{\,}}{cell}@{{}}}}"
    for row in rows:
        letters = row.letters
        spaced = " ".join(letters[at : at + _GROUP] for at in range(0, len(letters), _GROUP))
        yield rf"{_minus(row)} & \raggedright {spaced} \tabularnewline".strip()
    yield r"\end{tabular}}"


_NUMBER_WIDTH, _STATUS_WIDTH, _GAP = 27, 50, 4  # in points
_SHARES = (0.3, 0.27, 0.43)  # of the rest of the line, for the name, the code and the problem
_SHARED_WIDTH = _WIDTH - 4 * _NUMBER_WIDTH - _STATUS_WIDTH - 7 * _GAP
_WIDTHS = [share * _SHARED_WIDTH for share in _SHARES] + [_NUMBER_WIDTH] * 4 + [_STATUS_WIDTH]
_LINES_A_PIECE = 46
_NOTE_LINES = 10  # in one row of the table, since a row cannot break across pages


def latex_table(title: str, header: Sequence[str], lines: Sequence[Sequence[str]]) -> str:
    """As wide as the line, in pieces that each fit a page. A note has a row of its own."""
    pieces: list[list[str]] = [[]]
    used = _lines_for(title, _WIDTH)
    for row, height in (each for line in lines for each in _rows(line)):
        if pieces[-1] and used + height > _LINES_A_PIECE:
            pieces.append([])
            used = 0
        pieces[-1].append(row)
        used += height
    rest = rf"\dimexpr\linewidth-{_WIDTH - _SHARED_WIDTH}pt\relax"
    widths = [f"{share}{rest}" for share in _SHARES] + [f"{_NUMBER_WIDTH}pt"] * 4
    columns = rf"@{{\hspace{{{_GAP}pt}}}}".join(
        f"p{{{w}}}" for w in [*widths, f"{_STATUS_WIDTH}pt"]
    )
    heading, text = [_across(rf"\textbf{{{wrapping_text(title, _WIDTH / 2)}}}")], []
    for piece in pieces:
        text += [rf"\par\noindent{{\footnotesize\begin{{tabular}}{{@{{}}{columns}@{{}}}}", *heading]
        text += [r"\hline", _row(header[:-1]), r"\hline", *piece, r"\hline"]
        text.append(r"\end{tabular}}\par\medskip")
        heading = []
    return "\n".join([*text, ""])


def _lines_for(text: str, width: float) -> int:
    return math.ceil(text_width(text) / width)


def _rows(line: Sequence[str]) -> Iterator[tuple[str, int]]:
    """Each row of the table for one result, with about how many lines it takes."""
    *cells, note = line
    yield _row(cells), max(map(_lines_for, cells, _WIDTHS))
    step = len(note) * _NOTE_LINES // max(_lines_for(note, _WIDTH), 1) + 1
    for part in (note[at : at + step] for at in range(0, len(note), step)):
        yield _across(rf"\quad\emph{{{wrapping_text(part, _WIDTH / 2)}}}"), _lines_for(part, _WIDTH)


def _row(cells: Sequence[str]) -> str:
    sides = ["right"] * 3 + ["left"] * 4 + ["right"]
    texts = map(wrapping_text, cells, _WIDTHS)
    ragged = (rf"\ragged{side} {text}" for side, text in zip(sides, texts, strict=True))
    return " & ".join(ragged) + r" \tabularnewline"


def _across(text: str) -> str:
    return rf"\multicolumn{{8}}{{@{{}}p{{\linewidth}}@{{}}}}{{\raggedright {text}}} \tabularnewline"
