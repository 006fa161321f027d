"""The layout's promises: light imports, examples that run, a whole sdist and wheel."""

import doctest
import importlib
import inspect
import os
import shutil
import subprocess
import sys
import tarfile
import zipfile

import pytest
from helpers import ROOT
from python_reference import CALLS
from typer.main import get_command

import synth
from synth.cli.app import app

pytestmark = pytest.mark.usefixtures("no_workers")

SOURCES = list((ROOT / "synth").rglob("*.py"))
# One folder of results stands for all of them, which are slow to copy.
SHIPPED_FOLDERS = ("synth", "tests", "tools", "examples", "docs", "benchmarks", "results/tables")
HEAVY = {"pysat", "ortools", "numba", "networkx", "stim", "matplotlib", "synth.search.minimizer"}


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


def test_encodings_does_not_shadow_the_standard_library():
    assert not (ROOT / "encodings/__init__.py").exists()


@pytest.mark.parametrize(
    "line", ["--help", "solve --help", "check steane examples/paper/steane-7.txt"]
)
def test_help_and_check_import_no_solver(line):
    command = [sys.executable, "-X", "importtime", "-m", "synth", *line.split()]
    log = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stderr
    loaded = {entry.rpartition("|")[2].strip() for entry in log.splitlines()}
    assert "typer" in loaded and not loaded & HEAVY


@pytest.mark.parametrize(
    "name", sorted(module_name(p) for p in SOURCES if " >>> " in p.read_text())
)
def test_docstring_examples(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testmod(importlib.import_module(name.removesuffix(".__init__")))
    assert outcome.attempted and not outcome.failed


def test_every_public_function_has_an_example():
    values = {name: getattr(synth, name) for name in synth.__all__}
    assert all(value.__doc__ for value in values.values())
    functions = {name: value for name, value in values.items() if inspect.isfunction(value)}
    assert [name for name, value in functions.items() if ">>>" not in value.__doc__] == []


def test_every_command_has_its_calls():
    assert set(CALLS) == set(get_command(app).commands)
    assert {name for names in CALLS.values() for name in names} <= set(synth.__all__)


def build(kind, source, target):
    script = f"from setuptools import build_meta; build_meta.build_{kind}({str(target)!r})"
    subprocess.run([sys.executable, "-c", script], cwd=source, check=True, capture_output=True)


@pytest.fixture(scope="module")
def unpacked_sdist(tmp_path_factory):
    """It is built from a copy, so that the build leaves nothing in the checkout."""
    folder = tmp_path_factory.mktemp("sdist")
    for name in SHIPPED_FOLDERS:
        shutil.copytree(
            ROOT / name, folder / "copy" / name, ignore=shutil.ignore_patterns("__pycache__")
        )
    for name in ("pyproject.toml", "MANIFEST.in", "README.md"):
        shutil.copy(ROOT / name, folder / "copy")
    build("sdist", folder / "copy", folder)
    with tarfile.open(next(folder.glob("*.tar.gz"))) as sdist:
        sdist.extraction_filter = getattr(tarfile, "data_filter", None)
        sdist.extractall(folder / "unpacked")
    return next((folder / "unpacked").iterdir())


def shipped_files(root):
    paths = (path for name in SHIPPED_FOLDERS for path in (root / name).rglob("*"))
    return {p.relative_to(root) for p in paths if p.is_file() and "__pycache__" not in p.parts}


def test_nothing_needs_a_symbolic_link():
    paths = (path for name in SHIPPED_FOLDERS for path in (ROOT / name).rglob("*"))
    assert not any(path.is_symlink() for path in paths)


def test_the_sdist_has_the_tests_and_all_that_they_read(unpacked_sdist):
    assert shipped_files(unpacked_sdist) == shipped_files(ROOT)


def test_the_wheel_is_whole_and_runs_away_from_the_checkout(unpacked_sdist, tmp_path):
    site = tmp_path / "site"
    build("wheel", unpacked_sdist, tmp_path)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        shipped = {name for name in wheel.namelist() if name.endswith(".py")}
        wheel.extractall(site)
    assert shipped == {module_name(path).replace(".", "/") + ".py" for path in SOURCES}
    script = (
        "from synth import *; import synth; "
        "print(synth.__file__, solve(Problem(load_code('steane')), engine='sat').length)"
    )
    environment = os.environ | {"PYTHONPATH": str(site)}
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout.split() == [str(site / "synth/__init__.py"), "7"]
