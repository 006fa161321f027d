"""The lines that hold no row: titles, labels, and what a tool says about its printout."""

import re
from typing import NamedTuple

from synth.algebra.adapters.matrices import require_gf2
from synth.algebra.adapters.sparse_paulis import FACTOR, is_sparse
from synth.read.description import Parameter
from synth.read.labels import bears_on_code, role_of
from synth.read.parameters import NKD, parameter_named

_LABEL = re.compile(
    r"[ \t]*+((?:\\|[^\W\d])(?:[\w{}\\^ .'\u0304\u0305-]|[\[(]\d{1,6}[\])]){0,40}?)"
    r"[ \t]{0,20}(:=|=|:|<-)"
)
_ASSIGNMENT = r"([A-Za-z_]{1,20}+(?: [A-Za-z]{1,20}+){0,2})\s{0,9}[:=]\s{0,9}(0|[1-9][0-9]{0,4})"
_COUNTS = re.compile(r"\s*([1-9]\d{0,4})[ ,;\t]+(\d{1,5})(?:[ ,;\t]+([1-9]\d{0,3}))?[\s,;]*")
_SHAPE = re.compile(
    r"(\d{1,9}) ?[\u00d7x] ?(\d{1,9}) (?=.*(?:[mM]atrix|[aA]rray|double|logical))(?!.*\[[01]).*"
    r"|\[(\d{1,9}) rows x (\d{1,9}) columns\]"
)
# What tools print beside their rows.
ASIDE = re.compile(
    r"\d{1,9}-element .*:|(?:Name: .*, )?dtype: \w+|\[[-+]+\]|TICK|```\w*|---"
    r"|(?i:date|created) ?[:=] ?\d{4}-\d\d-\d\d[\dT:. +Z]*"
)


class Label(NamedTuple):
    name: str
    assigns: bool  # with an equals sign, as a program would
    stop: int  # where the rest of the line starts


def is_pauli_like(name: str) -> bool:
    return is_sparse(name) or not re.search(r"[^IXYZixyz_.\s]", name)


def label_of(line: str) -> Label | None:
    """The label that starts the line. What one slip could have made of a row is no label."""
    if not (match := _LABEL.match(line)):
        return None
    name, rest = match[1].strip(), line[match.end() :]
    if FACTOR.fullmatch(name):
        fits = rest[:1].isspace() and bool(rest.strip())
    elif name in ("X", "Z", "x", "z"):
        fits = not rest[:1].strip() and not re.fullmatch(r"(?:\s+[IXYZixyz_.])+\s*", rest[:999])
    else:
        pauli_like = is_pauli_like(name) and not re.fullmatch(r"[XZ]_?\d+_?L", name)
        fits = not pauli_like and not re.search(r"\b(?:True|False|TRUE|FALSE|MPP)\b", name)
    return Label(name, match[2] != ":", match.end()) if fits else None


def parameters_in(line: str) -> list[Parameter] | None:
    """As in `n = 5, k = 1`. Others, such as a lattice's `L = 3`, say nothing."""
    if not re.fullmatch(rf"(?:\s*{_ASSIGNMENT}\s*[,;]?(?![0-9]))+\s*", line):
        return None
    stated = []
    for key, value in re.findall(_ASSIGNMENT, line):
        if known := parameter_named(key, int(value)):
            stated.append(known)
        elif key == "q":
            require_gf2(int(value))
        elif bears_on_code(key) or re.fullmatch("[01]+" if role_of(key) else "[01]{2,}", value):
            return None  # This is a row under its label.
    return stated


def counts_in(line: str) -> list[int]:
    """The numbers of a line that holds just n, k and perhaps d, or the rows and the columns."""
    match = _COUNTS.fullmatch(line)
    if not match or not re.search("[2-9]", line):
        return []
    n, k, *d = counts = [int(number) for number in match.groups() if number]
    plausible = n > max(k, d[0] - 1, 1) if d else max(n, k) > 2
    return counts if plausible else []


def shape_in(line: str) -> tuple[int, int] | None:
    """The rows and columns that Julia or MATLAB state above a matrix, or pandas below it."""
    match = _SHAPE.fullmatch(line.strip())
    return (int(match[1] or match[3]), int(match[2] or match[4])) if match else None


def is_heading(line: str) -> bool:
    """A known label that stands alone, with no colon, such as `Logical operators`."""
    words = re.fullmatch(r"[\s*_]*((?:[^\W\d_]|[ _-])+)[\s*,;]*", line)
    return bool(words and re.search("[a-hj-wA-HJ-W]{3}", line) and role_of(words[1]))


def is_prose(line: str) -> bool:
    """Whether the line is mostly words, or is just `[[n,k,d]]`."""
    if NKD.fullmatch(line.strip(" \t:")):
        return True
    line = NKD.sub("", line)
    letters = re.findall(r"[^\W\d_]", line)
    if not re.search(r"[^\W\d_]{3}", line) or len(letters) < sum(map(str.isdigit, line)):
        return False
    return sum(letter not in "IXYZixyz" for letter in letters) > max(len(letters) / 2, 2)
