"""The one place that writes users' files."""

import os
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path

from synth.errors import InputError
from synth.read.files import PathLike, is_file


def require_writable(path: PathLike, *inputs: PathLike) -> None:
    """Fail now, and not after a long search. Nor may an output replace one of the `inputs`."""
    target = Path(path)
    try:
        if target.is_dir():
            raise InputError(f"cannot write {path}: it is a folder")
        if not target.resolve().parent.is_dir():
            raise InputError(f"cannot write {path}: the folder {target.parent} does not exist")
        if not _is_stream(target) and not os.access(target.resolve().parent, os.W_OK):
            raise InputError(f"cannot write {path}: permission denied")
        if target.is_file() and any(is_file(given) and target.samefile(given) for given in inputs):
            raise InputError(f"cannot write {path}: it is also an input")
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _is_stream(path: Path) -> bool:
    return path.exists() and not path.is_file()


def write_atomically(path: PathLike, content: str | bytes | Iterable[str]) -> None:
    """The file is either as it was, or whole."""
    pieces = [content] if isinstance(content, str | bytes) else content
    chunks = (p if isinstance(p, bytes) else p.encode(errors="replace") for p in pieces)
    target = Path(path).resolve()
    draft = target.with_name(f".{secrets.token_hex(6)}.draft")
    try:
        if _is_stream(Path(path)):  # such as /dev/stdout, which must not be replaced
            with Path(path).open("wb") as stream:
                stream.writelines(chunks)
            return
        try:
            with draft.open("xb") as file:
                file.writelines(chunks)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {path}: {error.strerror}") from None
    require_writable(path / ".probe")
