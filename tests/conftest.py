import json
import shlex
import signal
import sys
from typing import NamedTuple

import pytest

from synth.cli.main import main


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
        monkeypatch.setattr("synth.search.coordinator._LEAST_LIGHTENING_SECONDS", 0)
        monkeypatch.setattr("synth.search.coordinator._LIGHTENING_SHARE", 0)


@pytest.fixture
def synth(tmp_path, monkeypatch, capsys):
    """Runs the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    handler = signal.getsignal(signal.SIGTERM)

    def run(line, *more):
        monkeypatch.setattr(sys, "argv", ["synth", *shlex.split(line), *map(str, more)])
        with pytest.raises(SystemExit) as stop:
            main()
        return Done(stop.value.code or 0, *capsys.readouterr())

    yield run
    signal.signal(signal.SIGTERM, handler)
