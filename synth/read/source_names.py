"""Cuts what the user typed for CODE into blocks and files, whose names may hold `+` and `,` too."""

import difflib
import os
import re
from functools import cache
from pathlib import Path

from synth.codes import catalog
from synth.errors import InputError, shorten
from synth.read.code_files import CodeFile
from synth.read.files import is_file, is_folder

Block = str | tuple[CodeFile, ...]  # a name in the catalog, or one file, or HX and HZ

_MOST_MARKS = 200


def code_file(text: str, folder: Path | None) -> CodeFile | None:
    """The file of that name, or the one that `FILE#PICK` names."""
    cuts = [
        (text, None),
        *((text[: m.start()], text[m.end() :]) for m in re.finditer("#", text[:4096])),
    ]
    for name, pick in cuts:
        if name and is_file(path := str(folder / name) if folder else name):
            return CodeFile(path, pick)
    return None


def _meanings(text: str, folder: Path | None) -> list[Block]:
    file = code_file(text, folder)
    if catalog.knows(text):
        if file and file.pick is None:
            raise InputError(
                f"{text} is both a catalog name and a file here: write ./{text} for the file, "
                "or rename it"
            )
        return [text]
    if file and file.pick is None:
        return [(file,)]
    halves = ((text[: comma.start()], text[comma.end() :]) for comma in re.finditer(",", text))
    pairs = ([code_file(half.strip(), folder) for half in both] for both in halves)
    found: list[Block] = [(x, z) for x, z in pairs if x and z]
    # The name of a code may hold commas, but a plus sign starts the next block.
    return [(file,)] if file and not found and "+" not in str(file.pick) else found


def blocks_of(text: str, folder: Path | None = None) -> list[Block]:
    """A file that has the whole name is meant. Otherwise there must be just one way to cut it."""
    if text.count("+") + text.count(",") + text.count("#") > _MOST_MARKS:
        whole = code_file(text, folder)
        pieces = (
            [[(whole,)]] if whole else [_meanings(part[:4096], folder) for part in text.split("+")]
        )
        if all(len(each) == 1 for each in pieces):
            return [each[0] for each in pieces]
        raise InputError(f"{shorten(text)!r} has more than {_MOST_MARKS} parts, and cannot be cut")
    stops = [plus.start() for plus in re.finditer(r"\+", text)] + [len(text)]

    @cache
    def from_(start: int) -> list[list[Block]]:
        if start > len(text):
            return [[]]
        ways = (
            [block, *rest]
            for stop in reversed(stops)
            if stop >= start
            for block in _meanings(text[start:stop], folder)
            for rest in from_(stop + 1)
        )
        return [way for way, _ in zip(ways, range(2), strict=False)]

    ways = from_(0)
    if ways and (
        len(ways) == 1 or ways[0] == [(CodeFile(str(folder / text) if folder else text),)]
    ):
        return ways[0]
    if ways:
        raise InputError(f"{shorten(text)!r} can be cut into files in two ways: rename one of them")
    raise _unknown(text, folder)


def _unknown(text: str, folder: Path | None) -> InputError:
    """Names the first piece that is nothing."""
    pieces = (
        piece.strip()
        for part in text.split("+")
        if not _meanings(part, folder)
        for piece in re.split(r",(?![^\[\]]*\])", part)
    )
    name = next((piece for piece in pieces if not code_file(piece, folder)), text)
    path = str(folder / name) if folder else name
    if is_folder(path):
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
