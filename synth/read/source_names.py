"""Cuts what the user typed for CODE into blocks and files, whose names may hold `+` and `,` too."""

import difflib
import os
import re
from pathlib import Path

from synth.codes import catalog
from synth.errors import InputError, shorten
from synth.read.code_files import CodeFile
from synth.read.files import is_file, is_folder

BlockSource = str | tuple[CodeFile, ...]  # a name in the catalog, or one file, or HX and HZ

_MOST_MARKS = 200


def code_file(text: str, folder: Path | None) -> CodeFile | None:
    """The file of that name, or the one that `FILE#PICK` names."""
    for cut in (len(text), *(mark.start() for mark in re.finditer("#", text[:4096]))):
        if cut and is_file(path := _path(text[:cut], folder)):
            return CodeFile(path, text[cut + 1 :] if cut < len(text) else None)
    return None


def _path(name: str, folder: Path | None) -> str:
    return str(folder / name) if folder else name


def _meanings(text: str, folder: Path | None) -> list[BlockSource]:
    """Every way to read the text as one block."""
    file = code_file(text, folder)
    if file and file.pick is None:
        if catalog.knows(text):
            raise InputError(f"{text} is both a catalog name and a file: ./{text} is the file")
        return [(file,)]
    if catalog.knows(text):
        return [text]
    found: list[BlockSource] = []
    for comma in re.finditer(",", text):
        x = code_file(text[: comma.start()].strip(), folder)
        if x and (z := code_file(text[comma.end() :].strip(), folder)):
            found.append((x, z))
    # The name of a code may hold commas, but a plus sign starts the next block.
    return [(file,)] if file and not found and "+" not in str(file.pick) else found


def blocks_of(text: str, folder: Path | None = None) -> list[BlockSource]:
    """A file that has the whole name is meant. Otherwise there must be just one way to cut it."""
    if text and is_file(_path(text, folder)):
        return _meanings(text, folder)
    parts = text.split("+")
    # With very many marks, trying each cut would take too long, so every plus sign is one.
    longest = len(parts) if sum(map(text.count, "+,#")) <= _MOST_MARKS else 1
    ways: dict[int, list[list[BlockSource]]] = {0: [[]]}  # up to two, to each count of parts
    for stop in range(1, len(parts) + 1):
        ways[stop] = []
        for start in filter(ways.get, range(max(stop - longest, 0), stop)):
            for block in _meanings("+".join(parts[start:stop])[:8192], folder):
                ways[stop] += [[*way, block] for way in ways[start]]
        del ways[stop][2:]
    if len(ways[len(parts)]) > 1:
        raise InputError(f"{shorten(text)!r} can be cut into files in two ways: rename one of them")
    if not ways[len(parts)]:
        raise _unknown(text, folder)
    return ways[len(parts)][0]


def _unknown(text: str, folder: Path | None) -> InputError:
    """Names the first piece that is nothing."""
    parts = (part[:4096] for part in text.split("+") if not _meanings(part[:8192], folder))
    pieces = (piece.strip() for part in parts for piece in re.split(r",(?![^\[\]]*\])", part))
    name = next((piece for piece in pieces if not code_file(piece, folder)), text)
    if is_folder(path := _path(name, folder)):
        return InputError(f"cannot read {path}: it is a folder")
    if os.sep in name or (name != text and "+" not in text):
        return InputError(f"cannot read {shorten(path, 200)}: No such file or directory")
    close = difflib.get_close_matches(name[:40].lower(), catalog.names(), 1)
    hint = f"did you mean {close[0]}?" if close else "`synth codes` lists the names"
    return InputError(f"{shorten(name)!r} is neither a file nor a code in the catalog: {hint}")


def input_files(text: str) -> list[str]:
    """The files that CODE, or the name of a sequence, stands for."""
    try:
        blocks = blocks_of(text)
    except InputError:  # reading it will say so
        return [text]
    return [file.path for block in blocks if not isinstance(block, str) for file in block]
