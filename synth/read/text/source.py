"""A text with comments and decoration blanked. Nothing moves, so a message can give the place."""

import re
from functools import partial
from typing import NamedTuple

from synth.algebra.adapters.matrices import Layout
from synth.errors import InputError
from synth.limits import require_size

# A spreadsheet's #N/A is a lost value, and no comment.
COMMENT = re.compile(r"(?:#(?!N/A|(?:DIV/0|VALUE|REF|NUM|NULL)!|NAME\?)|%|//).*")
_PROMPT = re.compile(r"(?m)^[ \t]{0,8}(?:>>>?|julia>|gap>|sage:|In ?\[\d+\]:|Out\[\d+\]:)(.*)")
_LATEX = re.compile(
    r"(?:\\mbox\{[\\a-z]{0,40}?)?\\begin\{\w{1,20}\*?\}(?:\{[^\s&]{0,20000}\}|\{[^{}]{0,40000}\})?"
    r"|\\end\{\w{1,20}\*?\}+|\\(?:left|right)\b\.?|\\(?:hline|otimes|raggedright|tabularnewline)\b"
    r"|\\[\[\],;]|[&$~]"
)
_CIRQ_DENSE = r"cirq\.(?:Mutable)?DensePauliString\('([IXYZ]+)', coefficient=\((-?)1[-+]0j\)\)"
_ANGLES = r"(?:<|\u27e8|\\langle)(?= *+[-+]?[IXYZ])([^<>\u27e8\u27e9\\\n]*+)(?:>|\u27e9|\\rangle)"
_FULL_STOP = r"(?m)(\\end\{\w{1,20}\*?\}(?:\\right|[^\w.]){0,20})\.(?=[ $]*+(?:\\|$))"
# Each notation, with the plain one that is put in its place.
_NOTATIONS = (
    (re.compile(_CIRQ_DENSE), r"'\2\1'"),
    (re.compile(r"\bnp\.(?:(?:u?int|float)\d\d?\(([\d.]{1,9})\)|(True|False)_)"), r"\1\2"),
    (re.compile(_ANGLES), r"[\1]"),
    (re.compile(_FULL_STOP), r"\1"),
    (re.compile(r"(?m)^ {0,8}\(?(\d{1,4})\)(?=[ \t]{1,8}[-+]?[IXYZ_])"), r"\1:"),
    (re.compile(r"\\(?:overline|bar)\{([XZ])\}(?:_\{?(\d{1,4})\}?)? {0,20}&"), r"L\1\2 ="),
    (re.compile(r"\\\\(?:\[[^\[\]]{0,20}\])?"), ";"),
    (re.compile(r"\\cdot\b"), "\N{MIDDLE DOT}"),
    (_LATEX, ""),
)
_OCTAVE_NAME = re.compile(r"# name: (\w{1,40})(?=\n# type: )")
# GAP ends each full line of the screen with a backslash, even inside a word.
_GAP_WRAPPED = re.compile(r"(?m)^(?:[^\\&\n]{18,4096}+(?<!  )\\\n)++.*")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


def blank(match: re.Match[str]) -> str:
    return " " * len(match[0])


def _without_prompt(match: re.Match[str]) -> str:
    """What was typed stays only if it can hold rows, since the answer follows it."""
    holds_rows = re.search(r"""[\["']|[IXYZ_]{3}|[01.](?:\s?[01.]){2}""", match[1])
    return match[1].rjust(len(match[0])) if holds_rows else blank(match)


def _in_place(template: str, match: re.Match[str]) -> str:
    return (match.expand(template) if match.re.groups else template).ljust(len(match[0]))


def _unwrapped(match: re.Match[str]) -> str:
    """The line ends move behind the joined line, so that later lines keep their numbers."""
    *full, last = match[0].split("\\\n")
    # Lines of one length that are all the file has may as well be rows that end in a backslash.
    alike = len(last.strip()) == len(full[0].strip()) and match[0].strip() == match.string.strip()
    if alike or any(len(line) != len(full[0]) for line in full) or len(last) > len(full[0]):
        return match[0]
    return "".join(full) + last + " \n" * len(full)


def undecorated(text: str) -> str:
    """The text at its own length, without comments, prompts, LaTeX and the notations above."""
    # The passes below are slow on a huge text, so its first rows are measured before them.
    require_size(max(map(len, re.findall("[IXYZ]+", text[:50_000])), default=0), 0)
    require_size(max(map(len, re.findall("[01]+", text[:50_000])), default=0) // 2, 0)
    text = _OCTAVE_NAME.sub(partial(_in_place, r"\1 ="), text)
    text = _GAP_WRAPPED.sub(_unwrapped, COMMENT.sub(blank, text))
    text = _PROMPT.sub(_without_prompt, text)
    for pattern, plain in _NOTATIONS:
        text = pattern.sub(partial(_in_place, plain), text)
    return text if text.isascii() else text.translate(_SUBSCRIPTS)


class Source(NamedTuple):
    """`name` is that of a value in a JSON or YAML file, and stands for the line in messages."""

    text: str
    name: str = ""

    def line(self, offset: int) -> str:
        number = f"line {self.text.count(chr(10), 0, offset) + 1}"
        return f"{self.name}, {number}" if self.name and "\n" in self.text else self.name or number

    def error(self, offset: int, cause: str) -> InputError:
        column = offset - self.text.rfind("\n", 0, offset)
        return InputError(f"{self.line(offset)}, column {column}: {cause}")


class Row(NamedTuple):
    """The text of one row, or of a line that has yet to be cut. It prints as its place."""

    source: Source
    start: int
    text: str
    opener: str = ""  # the bracket or the quote around it
    layout: Layout | None = None  # as the titles of its columns give it
    name: str = ""  # as the first column of its table gives it

    def __str__(self) -> str:
        return self.source.line(self.start + len(self.text) - len(self.text.lstrip()))

    def error(self, offset: int, cause: str) -> InputError:
        return self.source.error(self.start + offset, cause)

    def piece(self, start: int, stop: int | None = None) -> "Row":
        return self._replace(start=self.start + start, text=self.text[start:stop])


ELIDED = (
    "this leaves entries out, as when a tool has cut the printout short. Save the rows to a file, "
    "or print them whole, as with numpy.set_printoptions(threshold=sys.maxsize)"
)
