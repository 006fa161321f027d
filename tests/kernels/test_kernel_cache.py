"""Kernels run whatever becomes of their cache."""

import errno
import importlib
import os
import sys

import pytest
from numba.core import caching

from synth.kernels import cache as kernel_cache
from synth.kernels import compiling

SOURCE = "from synth.kernels.jit import kernel\n@kernel\ndef twice(x):\n    return 2 * x\n"


@pytest.fixture
def compiles(tmp_path, monkeypatch):
    """Loads and runs a small kernel afresh, and says whether that had to compile it."""
    (tmp_path / "mine.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))

    def run():
        monkeypatch.setattr(compiling, "listeners", [(heard := []).append])
        sys.modules.pop("mine", None)
        assert importlib.import_module("mine").twice(4) == 8
        assert heard in ([], [True, False])
        return bool(heard)

    yield run
    sys.modules.pop("mine", None)


def test_only_a_real_compilation_is_announced(compiles):
    assert [compiles(), compiles()] == [True, False]


def test_a_full_disk_only_costs_the_cache(compiles, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(caching.IndexDataCacheFile, "_open_for_write", full)
    assert [compiles(), compiles()] == [True, True]


def test_a_cut_cache_file_is_replaced(compiles, tmp_path):
    compiles()
    for path in tmp_path.rglob("*.nb[ic]"):
        path.write_bytes(path.read_bytes()[:30])
    assert [compiles(), compiles()] == [True, False]


def test_with_nowhere_else_to_write_the_cache_is_in_a_private_folder(compiles, monkeypatch):
    def read_only(_):
        raise PermissionError

    for place in (caching.InTreeCacheLocator, caching.UserWideCacheLocator):
        monkeypatch.setattr(place, "ensure_cache_path", read_only)
    assert [compiles(), compiles()] == [True, False]
    folder = kernel_cache.private_folder()
    assert list(folder.rglob("*.nbc")) and folder.stat().st_uid == os.getuid()
    folder.chmod(0o777)
    assert kernel_cache.private_folder() is None and compiles()
