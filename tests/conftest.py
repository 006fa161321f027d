import json
import shlex
import signal
import sys
from typing import NamedTuple

import pytest

from synth.cli.main import main
from synth.kernels import compiling


class Done(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture(autouse=True)
def no_wait_for_lighter_rows(request, monkeypatch):
    """It would add a second to each solve, and only one file is about it."""
    if request.path.name != "test_light.py":
        monkeypatch.setattr("synth.search.row_standing._LEAST_LIGHTENING_SECONDS", 0)
        monkeypatch.setattr("synth.search.row_standing._LIGHTENING_SHARE", 0)


@pytest.fixture
def synth(tmp_path, monkeypatch, capsys):
    """Runs the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "unraisablehook", sys.unraisablehook)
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
