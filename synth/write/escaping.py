"""Users' text stays text in every form."""

import csv
import io
import re
from collections.abc import Iterable, Sequence


def one_line(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$#!])", r"\\\1", one_line(text))


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """A spreadsheet runs a cell that starts like a formula, so such text gets an apostrophe."""

    def cell(value: object) -> object:
        risky = isinstance(value, str) and one_line(value).lstrip().startswith(("=", "+", "-", "@"))
        return f"'{value}" if risky else value

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(cell, row) for row in rows)
    return text.getvalue()


def aligned(lines: Sequence[Sequence[object]]) -> list[str]:
    cells = [[one_line(str(cell)) for cell in line] for line in lines]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(str.ljust, line, widths)).rstrip() for line in cells]
