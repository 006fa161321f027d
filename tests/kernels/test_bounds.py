"""NUMBA_BOUNDSCHECK=1 reaches our kernels, whatever their cache holds."""

import os
import subprocess
import sys

import pytest

# The array is the start of a longer one, so that an unchecked read past its end is harmless.
KERNELS = """
import numpy as np
from synth.kernels.jit import inline, inner, kernel, unsigned

@inline
def _read(values, at):
    return values[unsigned(at)]

@inner
def _pass_on(values, at):
    return _read(values, at)

@kernel
def read(values, at):
    return _pass_on(values, at)

def past_the_end():
    try:
        answer = int(read(np.arange(8)[:4], 4))
    except IndexError:
        answer = "raised"
    return f"{answer} {'cached' if read.stats.cache_hits else 'compiled'}"
"""
HERE = "import mine; print(mine.past_the_end())"
IN_A_WORKER = """
import mine
from synth.search.pool import run_isolated
print(run_isolated(mine.past_the_end, 600))
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "mine.py").write_text(KERNELS)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    environment.pop("NUMBA_BOUNDSCHECK", None)

    def run(script, **settings):
        script = f"import sys; sys.path.append({str(tmp_path)!r})\n{script}"
        command = [sys.executable, "-c", script]
        return subprocess.check_output(command, env=environment | settings, text=True).strip()

    return run


def test_checked_and_unchecked_kernels_are_cached_apart(run):
    assert run(HERE) == "4 compiled"
    assert run(HERE, NUMBA_BOUNDSCHECK="1") == "raised compiled"


@pytest.mark.thorough
def test_a_worker_loads_the_kernel_of_its_own_kind(run):
    test_checked_and_unchecked_kernels_are_cached_apart(run)
    assert run(IN_A_WORKER, NUMBA_BOUNDSCHECK="1") == "raised cached"
    assert run(IN_A_WORKER) == "4 cached"
