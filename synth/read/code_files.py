"""Tells a file's format from its content, and reads it."""

import re

from synth.algebra.matrix import Matrix
from synth.algebra.pauli import Pauli
from synth.errors import InputError
from synth.read.files import PathLike, decode, parse_json, read_bytes
from synth.read.json_codes import parse_json_code
from synth.read.pauli_text import parse_rows
from synth.read.reading import Reading, require_binary_field
from synth.read.sparse_text import looks_like_alist, parse_alist, parse_matrix_market

Content = list[Pauli] | Matrix


def read_rows(path: PathLike, reading: Reading, n: int | None = None) -> list[Content]:
    """What the file can mean: one thing, or for an alist a matrix and its transpose."""
    data = read_bytes(path)
    if re.match(rb"\x80[\x02-\x05]", data):
        raise InputError(f"{path} is a pickle, which is never loaded: save an array or text")
    binary = data.startswith((b"\x93NUMPY", b"PK\x03\x04", b"PK\x05\x06"))
    text = (
        "" if binary else re.sub(r"(?m)^```\w*$", "", decode(data, path))
    )  # as pasted from Markdown
    # A Python list may look like JSON and not be, so only an object has to parse.
    document = parse_json(text, path) if re.match(r"\s*+((#|//).*+\s*+)*+\{", text) else None
    try:
        if binary:
            from synth.read.numpy_files import parse_npy, parse_npz

            return [parse_npz(data) if data.startswith(b"PK") else parse_npy(data)]
        if document is not None:
            return [parse_json_code(document, reading, n)]
        return _read_text(text, str(path).lower(), reading, n)
    except InputError as error:
        separator = "," if str(error).startswith(("line", "entry")) else ":"
        raise InputError(f"{path}{separator} {error}") from None


def _read_text(text: str, name: str, reading: Reading, n: int | None) -> list[Content]:
    if text.lstrip()[:14].lower() == "%%matrixmarket":
        return [parse_matrix_market(text)]
    if name.endswith(".alist") or looks_like_alist(text):
        return [*parse_alist(text)]
    if "stabilizer matrix" in text and re.search(r"^[ \t]*\[.*\|", text, re.MULTILINE):
        return [parse_rows(_code_table_rows(text), reading, n)]
    if re.search("<html", text[:2000], re.IGNORECASE):
        raise InputError("the page has no stabilizer matrix")
    require_binary_field(text[:2000], (2, 4))
    return [parse_rows(text, reading, n)]


def _code_table_rows(page: str) -> str:
    """The lines of the matrix on a page of Grassl's code tables, at their line numbers."""
    last = re.findall(r"quantum code over GF\(\d+(?:\^\d+)?\)", page)[-1:]
    require_binary_field("".join(last), (4,))  # they give a qubit code as an additive one
    before, _, after = page.partition("stabilizer matrix")
    matrix = re.split("last modified|</pre>", after.partition("\n")[2], flags=re.IGNORECASE)[0]
    return "\n" * (before.count("\n") + 1) + matrix
