"""The one place that reads users' files."""

import codecs
import gzip
import io
import json
import os
import re
import zlib
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

from synth.errors import InputError, shorten
from synth.limits import MAX_BYTES, MAX_ENTRIES, past_limit

if TYPE_CHECKING:
    PathLike = str | os.PathLike[str]
else:  # `isinstance` takes no subscript
    PathLike = str | os.PathLike

UNKNOWN = "\N{REPLACEMENT CHARACTER}"
NOT_UNICODE = "the encoding is not UTF-8 or UTF-16, and cannot be told: save the file as UTF-8"

NUMPY_MARKS = (b"\x93NUMPY", b"PK\x03\x04", b"PK\x05\x06")

_MEGABYTE = 2**20
# Web pages and word processors put these in for spaces. In quotes they may be part of a name.
_ODD_SPACES = "\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{FIGURE SPACE}"
_QUOTED_OR_ODD_SPACE = re.compile(rf"""("(?:\\.|[^"\\\n])*+"|'[^'\n]*+')|[{_ODD_SPACES}]""")
_BOMS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
# A pipe can be read only once, so what a peek took from it waits here for the reader.
_peeked: dict[Path, bytes] = {}


def read_bytes(path: PathLike) -> bytes:
    """The content of a file or a pipe. Reading stops as soon as it is past a limit."""
    if Path(path) in _peeked:
        return _peeked.pop(Path(path))
    data, marks = io.BytesIO(), 0
    try:
        with gzip.open(path) if is_compressed(path) else Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            is_text = not file.peek(8).startswith(NUMPY_MARKS)
            while chunk := file.read(_MEGABYTE):
                data.write(chunk)
                marks += _marks_in(chunk) if is_text else 0
                if max(size, data.tell()) > MAX_BYTES:
                    raise past_limit(f"{path} is larger than {MAX_BYTES // _MEGABYTE} MB")
                if marks > MAX_ENTRIES:
                    raise past_limit(f"{path} has more than {MAX_ENTRIES:,} entries or lines")
                if is_text and len(chunk) == _MEGABYTE and _has_no_rows(chunk):
                    raise past_limit(f"{path} has more than 1 MB of blanks, or of one row")
    except (gzip.BadGzipFile, zlib.error, EOFError):
        raise InputError(f"cannot read {path}: it is not a whole gzip file") from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    return data.getvalue()


def is_compressed(path: PathLike) -> bool:
    return os.fspath(path).lower().endswith(".json.gz")


def result_name(path: PathLike) -> str:
    """The name of a result file, without its endings."""
    return Path(Path(path).stem).stem if is_compressed(path) else Path(path).stem


def _has_no_rows(chunk: bytes) -> bool:
    return not chunk.strip(b" \t\r\n,;") or not re.search(rb"[\n\r,;*\[\\]", chunk)


def _marks_in(chunk: bytes) -> int:
    """Counts what sets entries apart. A list or a string takes the memory of several numbers."""
    lines = max(chunk.count(b"\n"), chunk.count(b"\r"))
    return lines + sum(map(chunk.count, b",;")) + 4 * sum(map(chunk.count, b'[{"'))


def decode(data: bytes, path: PathLike, code_page: str = "ascii") -> str:
    """Text with plain line ends, whatever encoding the bytes mark.

    A file that is in none is read in `code_page`, with UNKNOWN for each byte that this lacks.
    """
    encoding = next((name for name, mark in _BOMS.items() if data.startswith(mark)), None)
    if encoding is None and data[:200].count(0) > 1:  # This is UTF-16 with no mark.
        encoding = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        text = "\0" if encoding else data.decode(code_page, errors="replace")
    if "\0" in text:
        raise InputError(f"{path} is not a text file")
    if any(space in text for space in _ODD_SPACES):
        text = _QUOTED_OR_ODD_SPACE.sub(lambda match: match[1] or " ", text)
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")


def read_text(path: PathLike) -> str:
    """The text of a file whose words matter, so that an unknown encoding is an InputError."""
    data = read_bytes(path)
    text = decode(data, path)
    if UNKNOWN in text and UNKNOWN.encode() not in data:
        line = text.count("\n", 0, text.index(UNKNOWN)) + 1
        raise InputError(f"{path}, line {line}: {NOT_UNICODE}")
    return text


def system_name(text: str) -> str:
    """Text as a file's name. Under a locale that cannot spell it, the name is in UTF-8."""
    try:
        os.fsencode(text)
    except UnicodeEncodeError:
        return os.fsdecode(text.encode(errors="replace"))
    return text


def name_text(name: str) -> str:
    """The reverse: a file's name as text."""
    return name.encode(errors="surrogateescape").decode(errors="replace")


def parse_json(text: str, path: PathLike) -> Any:
    """The value in a JSON text. An InputError names `path`, and a repeated key is one too."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(unique := dict(pairs)) < len(pairs):
            [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
            raise ValueError(f"the key {shorten(key)!r} is given twice")
        return unique

    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        cause = error.msg
        if text.startswith(("//", "/*", "#"), error.pos):
            cause = "it allows no comments: remove this one"
        elif re.search(r",\s*[\]}]$", text[: error.pos + 1][-999:]):
            cause = "it allows no trailing comma: remove the one before this bracket"
        raise InputError(f"{path}, {place}: not valid JSON ({cause})") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid JSON ({error})") from None


def is_folder(path: PathLike) -> bool:
    return os.path.isdir(path)  # noqa: PTH112 (pathlib raises on a name that is too long)


def is_file(path: PathLike) -> bool:
    """Whether something readable, and not a folder, has that name. Pipes count."""
    return os.path.exists(path) and not is_folder(path)  # noqa: PTH110


def natural_order(path: PathLike) -> list[tuple[int, str]]:
    return [(int(p), "") if p.isdecimal() else (0, p) for p in re.split("([0-9]+)", str(path))]


def result_files(folder: Path) -> list[Path]:
    """The JSON files below a folder, in natural order. Hidden folders hold work in progress."""
    found = sorted([*folder.rglob("*.json"), *folder.rglob("*.json.gz")], key=natural_order)
    return [p for p in found if not any(n.startswith(".") for n in p.relative_to(folder).parts)]


def peek_text(path: PathLike) -> str:
    """The text of a file, to tell its kind by. It is empty if that is no file, or no text."""
    if not is_file(path):
        return ""
    data = read_bytes(path)
    if not Path(path).is_file():
        _peeked[Path(path)] = data
    try:
        return decode(data, path)
    except InputError:
        return ""
