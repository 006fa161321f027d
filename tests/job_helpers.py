"""Small job files, and ways to run them."""

import json
from pathlib import Path

QUICK = '[[job]]\ncode = "hamming:{r}"\nerrors = "x"\nsweep = { r = [3, 4] }\n'


CUBES = '[[job]]\nname = "hard"\ncode = "five-qubit"\nlength = %d\ncubes = true\n'


def run(synth, text, flags=""):
    Path("jobs.toml").write_text(text)
    return synth(f"run jobs.toml -o out --json {flags}")


def stored(name):
    return json.loads(Path("out", name + ".json").read_text())
