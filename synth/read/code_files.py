"""Tells a file's format from its content, and reads one of its codes."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from synth.errors import InputError, shorten, warn
from synth.read import json_yaml, sparse_matrices
from synth.read.conventions import require_binary_field
from synth.read.description import Choice, Description
from synth.read.files import NUMPY_MARKS, decode, read_bytes
from synth.read.json_codes import json_choices
from synth.read.json_keys import holds_paulis
from synth.read.parameters import NKD, parameters_from
from synth.read.text.describe import text_choices

_MOST_LISTED = 12
_YAML_NAMES = (".yaml", ".yml")


class CodeFile(NamedTuple):
    """`pick` is the name or the number of one of its codes, from `FILE#PICK`."""

    path: str
    pick: str | None = None

    def __str__(self) -> str:
        return self.path if self.pick is None else f"{self.path}#{self.pick}"


@contextmanager
def naming_file(name: object) -> Iterator[None]:
    """Puts a file's name before any message."""
    try:
        yield
    except InputError as error:
        separator = "," if str(error).startswith("line") else ":"
        raise InputError(f"{name}{separator} {error}") from None


def read_file(file: CodeFile, n: int | None = None) -> list[Description]:
    """What the file can mean: one thing, or two for an alist. For a sequence, `n` is the code's."""
    data = read_bytes(file.path)
    if re.match(rb"\x80[\x02-\x05]", data):
        raise InputError(f"{file.path} is a pickle, which is never loaded: save an array or text")
    if data.startswith(NUMPY_MARKS):
        from synth.read.numpy_files import numpy_choices

        with naming_file(file.path):
            return _picked(numpy_choices(data), file).read()
    # Only comments, titles, quotes and dashes leave ASCII, so a wrong code page changes no Pauli.
    text, name = decode(data, file.path, "cp1252"), file.path.lower()
    del data
    text = re.sub(r"```(?<![^\n]```)\w*+(?![^\n])", "", text)  # This is a fence from Markdown.
    is_json = json_yaml.JSON_START.match(text) and not name.endswith(_YAML_NAMES)
    value = json_yaml.json_values(text, file.path) if is_json else None
    with naming_file(file.path):
        choices = json_choices(value, n) if is_json else _text_choices(text, name, n)
        return _picked(choices, file).read()


def _text_choices(text: str, name: str, n: int | None) -> list[Choice]:
    if text.lstrip()[:14].lower() == "%%matrixmarket":
        return [Choice("", lambda: [sparse_matrices.parse_matrix_market(text)])]
    if name.endswith(".alist") or sparse_matrices.looks_like_alist(text):
        return [Choice("", lambda: sparse_matrices.parse_alist(text))]
    if "stabilizer matrix" in text and re.search(r"^[ \t]*+\[[^|\n]*+\|", text, re.MULTILINE):
        return [Choice("", lambda: _code_table(text, n))]
    if re.search("<html", text[:2000], re.IGNORECASE):
        raise InputError("the page has no stabilizer matrix")
    if name.endswith(_YAML_NAMES) or json_yaml.looks_like_yaml(text):
        value = json_yaml.yaml_values(text)
        keys = value if isinstance(value, dict) and not name.endswith(_YAML_NAMES) else {}
        if len(keys) == 1 and all(map(holds_paulis, keys.values())) and "{" not in text:
            warn("the dashes are read as those of a YAML list, and not as minus signs")
        return json_choices(value, n)
    require_binary_field(text[:2000], (2, 4))
    return text_choices(sparse_matrices.with_octave_sparse_filled_in(text), n)


def _code_table(page: str, n: int | None) -> list[Description]:
    """A page of Grassl's code tables. The last step of its construction is the code."""
    before, _, after = page.partition("stabilizer matrix")
    last = re.findall(r"quantum code over GF\(\d{1,9}(?:\^\d\d?)?\)", before)[-1:]
    require_binary_field("".join(last), (4,))  # they give a qubit code as an additive one
    matrix = re.split("last modified|</pre>", after.partition("\n")[2], flags=re.IGNORECASE)[0]
    first = before.count("\n") + 1
    for number, line in enumerate(page.split("\n")):
        is_inside = first <= number <= first + matrix.count("\n")
        if not is_inside and re.search(r"\[[01 ]+\|[01 ]+\]|^[-+IXYZ_]{3,}$", line):
            raise InputError(f"line {number + 1} is a row outside the page's stabilizer matrix")
    descriptions = _picked(text_choices("\n" * first + matrix, n), CodeFile("FILE")).read()
    for numbers in re.findall(rf"{NKD.pattern} quantum code", before)[-1:]:
        descriptions[0].stated += parameters_from([int(number) for number in numbers.split(",")])
    return descriptions


def _picked(choices: list[Choice], file: CodeFile) -> Choice:
    if file.pick is None and len(choices) == 1:
        return choices[0]
    # Where the file's own names are numbers, a number can only be one of those.
    names = [choice.name for choice in choices]
    counted = not any(name.isdecimal() for name in names) or len(set(names)) < len(names)
    keys = [str(number) for number in range(1, len(names) + 1)] if counted else names
    for known in (keys, names):
        if file.pick and known.count(file.pick) == 1:
            return choices[known.index(file.pick)]
    pairs = zip(keys[:_MOST_LISTED], names, strict=False)
    listed = [key if name in ("", key) else f"{key} ({shorten(name, 30)})" for key, name in pairs]
    more = f", and {len(keys) - len(listed):,} more" if len(keys) > len(listed) else ""
    lacking = "" if file.pick is None else f"no one code is called {shorten(file.pick)!r}, and "
    raise InputError(
        f"{lacking}it holds {len(choices):,} codes or matrices: {', '.join(listed)}{more}. "
        f"Pick one by its name or number, as in {file.path}#{keys[0]}"
    )
