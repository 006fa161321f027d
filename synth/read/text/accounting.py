"""The one test of whether a line could be a row. No line that could may be left unread."""

import re
from collections.abc import Iterable
from itertools import groupby

from synth.algebra.adapters.sparse_paulis import BRACKETED_FACTOR
from synth.errors import InputError, shorten
from synth.read.parameters import NKD
from synth.read.text.brackets import CALL
from synth.read.text.entries import as_digits
from synth.read.text.source import Row

# A program's call, the start of a list, a product, or three entries make a row at any width.
_ROW_SYNTAX = re.compile(
    rf"""{CALL}|\b{BRACKETED_FACTOR}|^\s*MPP\b|\[\s*(?:[\["']|[01][\s,.]+[01])|[\[(]\s*$"""
    r"""|["'][-+]?[IXYZ_.]{2}|Pauli[XYZ]\b|\bwires=|=\[\d|\bcirq\.|LineQubit"""
    r"|\b[XYZ]_?\d+[\s*]*[XYZ]_?\d|\b[IXYZ01]([\s,;]+[IXYZ01]){2}\b"
)


def _entries_in(word: str) -> int:
    """Its length, if most of its characters are those of a row and the rest could be slips."""
    alphabet = "ixyz_.01" if word.islower() else "IXYZ_.01"
    return len(word) if 2 * sum(each in alphabet for each in word) > len(word) else 0


def could_be_row(line: str, width: int) -> bool:
    """Whether the line could hold a row of `width` entries, even with a slip or a remark in it."""
    line = as_digits(NKD.sub("", line)).strip()
    sizes = [_entries_in(word) for word in re.findall(r"[^\s\"',;:=()\[\]]+", line)]
    if len(sizes) == 1 and len(line) == width and not line.istitle():
        return True
    if _ROW_SYNTAX.search(line) or len(sizes) - sizes.count(0) > max(len(sizes) / 2, 2):
        return True
    # Entries stand together in one word, or in a run of words that are as long as each other.
    runs = [sum(run) for _, run in groupby(sizes)]
    runs += map(len, re.findall("[IXYZ_]+|[01]+", line))
    return max(runs, default=0) >= (width - 1 if width > 3 else max(width, 2))


def require_no_row_among(unread: Iterable[Row], width: int) -> None:
    """Refuses the file if a line that was not read could be a row as wide as those that were."""
    for line in unread:
        if could_be_row(line.text, width):
            raise stray_line(line)


def stray_line(line: Row) -> InputError:
    words = shorten(line.text.strip(), 40)
    return InputError(f"{line}: {words!r} is no row, and no known label. Start a remark with #")
