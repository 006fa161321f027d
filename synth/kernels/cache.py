"""Where compiled kernels are kept. A cache that fails only costs time."""

import os
import stat
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import event
from numba.core.caching import FunctionCache

from synth.kernels import compiling


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba's own method first imports all that it could compile, which takes half a second.
        try:
            return self._load_overload(signature, context)
        except Exception:  # a damaged file is a pickle, which can raise anything
            self._forget()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except OSError:  # the index may now name a file that was not written
            self._forget()

    def _forget(self) -> None:
        with suppress(OSError):
            self.flush()


def private_folder() -> Path | None:
    """A temporary folder that no other user can write to, since what it holds gets run."""
    if not hasattr(os, "getuid"):
        return None
    try:
        folder = Path(tempfile.gettempdir(), f"synth-kernels-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
    except OSError:
        return None
    own = stat.S_ISDIR(found.st_mode) and found.st_uid == os.getuid() and not found.st_mode & 0o077
    return folder if own else None


def cache_for(function: Callable[..., Any]) -> Any:
    """In one of numba's own places, or else in the private folder, or else None."""
    with suppress(RuntimeError):
        return _ForgivingCache(function)
    if (folder := private_folder()) is None:
        return None
    configured, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        return _ForgivingCache(function)
    except RuntimeError:
        return None
    finally:
        numba.config.CACHE_DIR = configured


class _Announcer(event.Listener):  # type: ignore[misc]
    """numba raises these events only where the cache had nothing. Compilations nest."""

    _depth = 0

    def on_start(self, _: object) -> None:
        self._depth += 1
        if self._depth == 1:
            compiling.note(os.getpid(), True)

    def on_end(self, _: object) -> None:
        self._depth -= 1
        if self._depth == 0:
            compiling.note(os.getpid(), False)


event.register("numba:compile", _Announcer())
