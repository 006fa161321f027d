import json
from pathlib import Path

import pytest

from synth import load_code


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Writes a code file in an empty folder, and loads it."""
    monkeypatch.chdir(tmp_path)

    def load(content, name="code.txt", pick="", **flags):
        Path(name).write_text(content if isinstance(content, str) else json.dumps(content), "utf-8")
        return load_code(name + pick, **flags)

    return load
