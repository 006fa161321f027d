"""The layout's promises: an independent checker, light imports, a whole wheel."""

import ast
import doctest
import importlib
import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from helpers import ROOT

SOURCES = [*(ROOT / "synth").rglob("*.py"), *(ROOT / "encodings").glob("*.py")]
HEAVY = {"pysat", "ortools", "numba", "networkx", "stim", "matplotlib", "synth.search.minimizer"}


def module_name(path):
    return ".".join(("synth", *path.relative_to(ROOT).with_suffix("").parts)).replace(
        "synth.synth", "synth"
    )


def imports(name):
    base = ROOT.joinpath(*name.split("."))
    path = base / "__init__.py" if base.is_dir() else base.with_suffix(".py")
    for node in ast.walk(ast.parse(path.read_text())) if path.exists() and name != "synth" else ():
        if isinstance(node, ast.ImportFrom):
            yield from (node.module, *(f"{node.module}.{alias.name}" for alias in node.names))
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_the_checker_reaches_no_search_encoding_or_construction():
    reached = {module_name(path) for path in (ROOT / "synth/check").glob("*.py")}
    while new := {i for name in reached for i in imports(name) if i.startswith("synth.")} - reached:
        reached |= new
    assert "synth.model.problem" in reached
    assert not [n for n in reached if n.split(".")[1] in ("search", "encodings", "constructions")]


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


@pytest.mark.parametrize("name", sorted(module_name(p) for p in SOURCES if ">>>" in p.read_text()))
def test_docstring_examples(name):
    outcome = doctest.testmod(importlib.import_module(name.removesuffix(".__init__")))
    assert outcome.attempted and not outcome.failed


def test_the_wheel_is_whole_and_runs_away_from_the_checkout(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    for folder in ("synth", "encodings"):
        shutil.copytree(
            ROOT / folder,
            source / folder,
            symlinks=True,
            ignore=shutil.ignore_patterns("__pycache__"),
        )
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    build = f"from setuptools import build_meta; build_meta.build_wheel({str(tmp_path)!r})"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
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
