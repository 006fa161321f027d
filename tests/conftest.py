import gc
import json
import shlex
import signal
import sys
from contextlib import nullcontext
from functools import cache
from typing import NamedTuple

import pytest
import typer.main

from synth.cli.main import main
from synth.kernels import compiling
from synth.search.coordinator import Coordinator

_command_of = cache(typer.main.get_command)  # Building it takes longer than most commands do.


class Done(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def pytest_collection_finish():
    """The libraries leave so many objects that each full pass of the collector is slow."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True)
def no_wait_for_lighter_rows(request, monkeypatch):
    """It would add a second to each solve, and only one file is about it."""
    if request.path.name != "test_light.py":
        monkeypatch.setattr("synth.search.row_standing._LEAST_LIGHTENING_SECONDS", 0)
        monkeypatch.setattr("synth.search.row_standing._LIGHTENING_SHARE", 0)


class _CallHere(nullcontext):
    """Stands in for the pool of `run_isolated`."""

    def __init__(self, calls, _):
        super().__init__(self)
        [self._call] = calls

    def receive(self, _):
        return 0, self._call()


@pytest.fixture
def no_workers(request, monkeypatch):
    """Work that would go to one worker, or to as many as fit, runs in this process instead.

    That saves the second that each takes to start, and the search takes the same path every time.
    A test that is marked `thorough` keeps its workers.
    """
    if request.node.get_closest_marker("thorough"):
        return
    solve = Coordinator.solve

    def solve_here(self, _):
        return solve(self, in_process=self._standing.means.workers == 1)

    monkeypatch.setattr(Coordinator, "solve", solve_here)
    monkeypatch.setattr("synth.machine.available_cores", lambda: 1)
    monkeypatch.setattr("synth.search.pool.Pool", _CallHere)


@pytest.fixture
def synth(tmp_path, monkeypatch, capsys):
    """Runs the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "unraisablehook", sys.unraisablehook)
    monkeypatch.setattr(typer.main, "get_command", _command_of)
    handlers = {stop: signal.getsignal(stop) for stop in (signal.SIGINT, signal.SIGTERM)}

    def run(line, *more):
        monkeypatch.setattr(sys, "argv", ["synth", *shlex.split(line), *map(str, more)])
        compiling.take_seconds()  # what earlier tests compiled is no part of this run
        with pytest.raises(SystemExit) as stop:
            main()
        return Done(stop.value.code or 0, *capsys.readouterr())

    yield run
    for stop, handler in handlers.items():
        signal.signal(stop, handler)
