"""Writes what the commands print for a spread of results, one file for each result.

python tools/record_outputs.py FOLDER [PART OF A NAME]

It uses the command line alone, so PYTHONPATH may name another checkout. Record before a change
that should alter no output and after it, and compare the two folders with `diff -r`.
"""

import contextlib
import hashlib
import io
import re
import shlex
import shutil
import sys
import tempfile
from pathlib import Path

from synth.cli.main import main

ROOT = Path(__file__).resolve().parent.parent
LONGEST_SHOWN = 200_000  # A longer output is recorded by its checksum.

STORED = """
steane/circuit-d3-4-ancillas-least-rate steane/circuit-d3-measure-6dd029-4-ancillas-least-rate
steane/gate-tree-d3-4-ancillas-noise-276c66-least-rate
steane/gate-tree-d3-css-concatenation-4-ancillas-least-gates
steane/gate-tree-d3-measure-6dd029-4-ancillas-least-rate
steane/sequence-d3 steane/sequence-d3-css steane/sequence-d3-x steane/sequence-d3-measure-11ae94
steane/sequence-d3-x-measure-6dd029-alone steane/tree-d3 steane/tree-d3-css steane/tree-d3-by-shor
steane/tree-d3-css-by-adaptive-css steane/tree-d3-measure-6dd029
five-qubit/sequence-d3 five-qubit/gate-tree-d3-4-ancillas-least-gates bacon-shor-3/sequence-d3
16-6-4/sequence-d4-x 16-6-4/sequence-d4-x-strict 16-6-4/tree-d4-x
16-6-4/tree-d3-x-measure-20b182-alone 16-6-4/sequence-d3-least-weight-within-10
16-4-3/sequence-d3-x-concatenation steane+steane/sequence-d3-x-block-measure-87a9d5
carbon/circuit-d4-4-ancillas-least-rate surface-4/gate-tree-d4-4-ancillas-least-rate
17-1-5/sequence-d5-x 17-1-5/tree-d5-x-least-weight-within-12
"""
ROW = "RX 3\nCZ 3 {} 3 {}\nMX 3\nDETECTOR rec[-1]\n".format
FILES = {
    "noise.toml": (ROOT / "examples/noise.toml").read_text(),
    "lone.stim": ROW(0, 1) + ROW(1, 2) + ROW(0, 1),
    "short.stim": ROW(0, 1) + ROW(1, 2),
    "four.txt": (ROOT / "examples/paper/steane-appendix-4.txt").read_text(),
    "ten.txt": (ROOT / "examples/paper/steane-appendix-10.txt").read_text(),
    "value.txt": (ROOT / "examples/paper/steane-logical-a.txt").read_text(),
    "even.txt": "ZZII\nIZZI\nIIZZ\nZIIZ\nZZII\nIZZI\nIIZZ\n",
    "missing.json": (ROOT / "tests/data/inputs/steane-flag-missing.json").read_text(),
}
FLAGGED = "--flagged 0:3,4,5,6 --flagged 1:1,2,5,6 --flagged 2:0,2,4,6 --flagged 3:3,5,4,6"
OWN = {
    "lone-circuit": "repetition:3 lone.stim --errors x",
    "data-flag": "steane four.txt --errors x --flag 6:1-2",
    "reordered": "steane four.txt --errors x --reorder 6:0,2,1",
    "flagged-rows": f"steane ten.txt --weight css {FLAGGED}",
    "flag-and-value": "steane value.txt --errors x --logical Z0 --flag 6:1-2",
    "even-concatenation": "repetition:4 even.txt --errors x --concatenation",
    "failing-rows": "steane four.txt --errors x",
    "failing-circuit": "repetition:3 short.stim --errors x",
    "failing-program": "steane missing.json",
}
MODEL, SAMPLE = "--noise-model noise.toml", "simulate r.json -q --json --shots 3000 --cycles 3"
ON_A_RESULT = [
    *(f"check r.json -q {flags}" for flags in ("", "--json", "--stim", "--gates")),
    "table . --format csv",
    "draw r.json -o r.svg",
    *(
        f"export r.json --to {flags}"
        for flags in (
            *("program", "decoder", "latex", "text", "stim", "stim-cat", "qasm", "qasm3"),
            *("decoder --likeliest", "decoder --likeliest --gates", f"stim {MODEL}"),
            *("stim --noise 0", "stim-cat --ancillas 12 --idle 0.5", "qasm3 --ancillas 12"),
            *("experiment", "experiment --cycles 2 --gates", f"experiment --cycles 2 {MODEL}"),
            *("experiment --basis z --cycles 2", "qasm --basis x", "qasm3 --basis z"),
        )
    ),
    *(
        f"{SAMPLE} --rates 0.004 {flags}"
        for flags in (
            *("", "--gates --seed 1", "--likeliest", "--shor", MODEL),
            *(f"{MODEL} --shor --ancillas 12", "--decoder tesseract --shots 300"),
        )
    ),
]
ONE_WORKER = "--workers 1 -q --time-limit 200"
SEARCHES = [
    f"solve steane --minimize none {ONE_WORKER}",
    f"solve steane --weight css --minimize weight --json {ONE_WORKER}",
    f"solve steane --length 6 {ONE_WORKER}",
    f"solve steane --adaptive --weight css {ONE_WORKER}",
    f"solve five-qubit --adaptive --json {ONE_WORKER}",
    f"solve steane --gates --adaptive --minimize none {ONE_WORKER}",
    f"solve steane --gates --minimize none --json {ONE_WORKER}",
    f"solve steane --gates --length 5 {ONE_WORKER}",
    "construct adaptive-css steane --weight css",
]


def output_of(line):
    printed, sys.argv = io.StringIO(), ["synth", *shlex.split(line)]
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
        try:
            main()
        except SystemExit as stop:
            print(f"status {stop.code}")
    if Path("r.svg").exists():
        printed.write(hashlib.sha256(Path("r.svg").read_bytes()).hexdigest() + "\n")
        Path("r.svg").unlink()
    times = r'(?<=in )[0-9.]+ s|(?<="seconds": )[0-9.]+|warning: this run spent.*\n'
    text = re.sub(times, "", printed.getvalue())
    if len(text) > LONGEST_SHOWN:
        text = f"{text[:2000]}\n... {hashlib.sha256(text.encode()).hexdigest()}\n"
    return f"$ synth {line}\n{text}"


def record(target, lines, stored=None):
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, text in FILES.items():
            Path(name).write_text(text)
        if stored:
            shutil.copy(stored, "r.json")
        outputs = list(map(output_of, lines))
        Path("missing.json").unlink()  # It is no result, so `table` would refuse the folder.
        if Path("r.json").exists():
            outputs += map(output_of, ON_A_RESULT)
    target.write_text("".join(outputs))


def record_all(folder, part=""):
    cases = {"searches": (SEARCHES,)}
    for name in STORED.split():
        cases[name.replace("/", " ")] = [], ROOT / f"results/records/{name}.json"
    for name, words in OWN.items():
        ends = ("--stim", "--json", "--gates", "-o r.json")
        cases[name] = ([f"check {words} -q {end}" for end in ends],)
    folder.mkdir(parents=True, exist_ok=True)
    for name, case in cases.items():
        if part in name:
            record(folder / f"{name}.txt", *case)


if __name__ == "__main__":
    record_all(Path(sys.argv[1]).resolve(), *sys.argv[2:])
