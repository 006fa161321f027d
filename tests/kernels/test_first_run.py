"""A first run waits for no compiler, or says that it did."""

import os
import signal
import subprocess
import sys

import pytest
from helpers import SYNTH, solve_here

from synth import Problem, load_code
from synth.kernels import compiling

MISSED = """
import importlib, pathlib, re, synth
from synth import precompile
for part in precompile.PARTS:
    part()
home = pathlib.Path(synth.__file__).parent
for path in home.rglob("*_kernel.py"):
    module = importlib.import_module(".".join(["synth", *path.relative_to(home).parts])[:-3])
    for name in re.findall(r"^@(?:jit.)?kernel\\ndef (\\w+)", path.read_text(), re.MULTILINE):
        if not getattr(module, name).signatures:
            print(name)
"""


def test_compiling_ahead_misses_no_kernel():
    missed = subprocess.check_output([sys.executable, "-c", MISSED], text=True).split()
    assert set(missed) <= {"walsh_hadamard"}  # only other kernels and a test call it


@pytest.mark.parametrize(
    ("name", "settings", "weight"),
    [
        ("five-qubit", {}, 24),
        ("8-3-3", {}, 40),
        ("surface:3", {}, 34),
        ("steane", {"errors": "x"}, 20),
    ],
)
def test_small_codes_get_light_rows_from_no_kernel(monkeypatch, name, settings, weight):
    monkeypatch.setitem(sys.modules, "synth.search.sequences.rows.annealer", None)
    monkeypatch.setitem(sys.modules, "synth.search.bounds.cut.search", None)
    monkeypatch.setattr("synth.search.sequences.small_search.SmallSearch._patience", 0.1)
    [state] = solve_here(Problem(load_code(name), **settings), "auto")
    assert state.settled and state.best.cost == weight


def test_a_small_code_leaves_an_empty_cache_empty(tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run(
        [*SYNTH, "solve", "steane", "--workers", "1"], env=environment, capture_output=True
    )
    assert b"total weight 30" in done.stdout and b"compil" not in done.stderr
    assert not list(tmp_path.iterdir())


def test_a_run_that_compiled_says_for_how_long(synth, monkeypatch):
    def catalog():
        """Two workers compile, from 1 to 9 and from 5 to 13 on the clock."""
        with monkeypatch.context() as patch:
            patch.setattr(compiling.time, "monotonic", iter([1, 5, 9, 13]).__next__)
            for process, busy in [(1, True), (2, True), (1, False), (2, False)]:
                compiling.note(process, busy)
        return []

    monkeypatch.setattr("synth.catalog", catalog)
    done = synth("codes --json")
    assert done.status == 0 and "compil" not in done.out
    assert "12 s compiling kernels. `synth compile`" in done.err


@pytest.mark.parametrize(
    "mishap",
    [
        "ctypes.CFUNCTYPE(None)(interrupt)()",  # as in the compiler's callbacks
        "try: interrupt()\n    finally: raise RuntimeError('no compiled object yet')",
    ],
)
def test_an_interrupt_that_the_compiler_mishandles_is_still_one(mishap):
    script = (
        "import ctypes, signal, synth\nfrom synth.cli.main import main\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"def interrupt(): signal.raise_signal({int(signal.SIGINT)})\n"
        f"def catalog():\n    {mishap}\nsynth.catalog = catalog\nmain()"
    )
    done = subprocess.run([sys.executable, "-c", script, "codes"], capture_output=True)
    assert (done.returncode, done.stderr) == (130, b"")
