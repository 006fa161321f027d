"""The commands, their JSON and their exit statuses."""

import json
import os
import pty
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
import stim
from helpers import ROOT, SYNTH

pytestmark = pytest.mark.usefixtures("no_workers")

PAPER = ROOT / "examples/paper"


def test_solve_check_export(synth):
    done = synth("solve steane -o r.json --json")
    assert done.status == 0 and done.json == json.loads(Path("r.json").read_text())
    assert {
        "format": 1,
        "status": "optimal",
        "length": 7,
        "lower_bound": 7,
    }.items() <= done.json.items()
    assert done.json["problem"] == {
        **{"errors": "all", "distance": 3, "weight": "pauli", "rows": "any", "max_weight": None},
        **{"measure": [], "correction": True, "strict": False, "concatenation": False},
        "budget": "total",
    }
    assert done.json["command"] == "synth solve steane"
    assert synth("check r.json --json").json["fault_tolerant"] is True
    assert (
        synth("export r.json --to text -o rows.txt").status
        == synth("check steane rows.txt").status
        == 0
    )
    table = synth("export r.json --to decoder").json["table"]
    assert table["0" * 7] == {"correction": "IIIIIII", "logical": ""}
    Path("rows.tex").write_text(synth("export r.json --to latex").out)
    assert synth("check steane rows.tex --stim").status == 0
    for target in ("stim", "stim-cat"):
        circuit = stim.Circuit(synth(f"export r.json --to {target}").out)
        assert circuit.num_observables == 2 and circuit.detector_error_model().num_errors > 50


def test_statuses(synth):
    refuted = synth("solve five-qubit --length 5 --json")
    assert (refuted.status, refuted.json["status"], refuted.json["lower_bound"]) == (
        1,
        "infeasible",
        6,
    )
    assert synth("solve steane --weight css --length 9").status == 1
    assert synth("solve steane --weight css --length 10").status == 0
    late = synth("solve 15-7-3 --length 8 --engine sat --plain --time-limit 0.2 --json")
    assert (late.status, late.json["status"], late.json["length"]) == (3, "unknown", None)


def test_a_failure_shows_the_faults(synth):
    done = synth("check steane --errors x", PAPER / "steane-4.txt")
    assert done.status == 1
    assert all(text in done.out for text in ("0010", "input X0", "X2 after row 1", "X0*X2"))


def test_a_tampered_result_is_not_passed_or_exported(synth):
    data = synth("construct hamming steane --json").json
    for change, status in (
        ({"rows": data["rows"][:-1]}, 1),
        ({"status": "optimal"}, 2),
        ({"format": 2}, 2),
    ):
        Path("r.json").write_text(json.dumps(data | change))
        assert synth("check r.json").status == status
    Path("r.json").write_text(json.dumps(data | {"rows": data["rows"][:-1]}))
    assert synth("export r.json --to decoder")[:2] == (1, "")


def test_a_run_with_no_answer_keeps_the_old_file(synth):
    synth("construct repeat five-qubit -o r.json")
    before = Path("r.json").read_text()
    assert synth("solve five-qubit --length 5 -o r.json").status == 1
    assert Path("r.json").read_text() == before


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve stean", "did you mean steane"),
        ("solve hamming:2", "from 3 to 13"),
        ("solve steane --distance 5", "logical operator of weight 3"),
        ("solve steane --logical Z1", "the code has 1"),
        ("solve steane --measure Z9", "beyond the 7 qubits"),
        ("solve steane --time-limit 0", "positive"),
        ("solve steane --time-limit nan", "positive"),
        ("solve steane --workers 0", "at least 1"),
        ("solve steane -o missing/r.json", "does not exist"),
        ("solve code.txt -o code.txt", "also an input"),
        ("solve surface:9", "too large.*--errors x.*--distance"),
        ("solve steane+steane --adaptive --budget block", "takes no --budget block"),
        ("check steane", "not a result file"),
        ("check steane missing.txt", "cannot read"),
        ("check steane code.txt", "row 0 .* has 3 qubits"),
        ("export code.txt --to text", "not valid JSON"),
        ("construct nothing steane", "must be one of"),
        ("draw steane code.txt -o picture.gif", "must end in"),
        ("table .", "no result files"),
        (f"check {'x' * 300} code.txt", "neither a file"),
        (f"table {'x' * 300}", "not a folder"),
        ("verify .", "cannot read"),
    ],
)
def test_bad_input(synth, line, message):
    Path("code.txt").write_text("ZZI\nIZZ\n")
    done = synth(line)
    assert done.status == 2 and not done.out and done.err.count("\n") == 1
    assert re.search(message, done.err)


def test_info_and_codes(synth):
    facts = synth("info 15-7-3 --json").json
    assert {"n": 15, "k": 7, "distance": 3, "css": True}.items() <= facts.items()
    assert facts["automorphism_group_order"] == 20160
    assert "35 of weight 4" in synth("info 16-6-4").out
    assert {"steane", "hamming:R"} <= {entry["name"] for entry in synth("codes --json").json}


def test_tradeoff(synth):
    results = synth("tradeoff surface:3 --errors x --json").json["results"]
    assert [(r["heaviest_row"], r["length"]) for r in results[-2:]] == [(4, 5), (0, None)]


def test_orbits_give_a_checked_sequence_for_every_operator(synth):
    done = synth("orbits 16-6-4 --errors x --distance 3 -o each --json")
    assert [(o["size"], o["length"], o["checked"]) for o in done.json["orbits"]] == [
        (35, 6, 35),
        (28, 6, 28),
    ]
    checked = synth("check each --json").json
    assert checked["fault_tolerant"] and len(checked["results"]) == 63


def test_trees_are_saved_checked_and_exported(synth):
    data = synth("solve five-qubit --adaptive -o t.json --json").json
    assert (data["length"], data["adaptive"]["most"]) == (6, 6)
    assert synth("check t.json").status == synth("export t.json --to decoder").status == 0
    del data["adaptive"]["trees"][0]["1"]
    Path("t.json").write_text(json.dumps(data))
    assert synth("check t.json").status == 1


def test_pictures_keep_names_as_text(synth):
    name = r"$\frac{a$ <b>&"
    Path(f"{name}.txt").write_text("ZZI\nIZZ\n")
    assert synth("construct css --errors x -o r.json", f"{name}.txt").status == 0
    for suffix, start in (("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")):
        assert synth(f"draw r.json -o p.{suffix}").status == 0
        assert Path(f"p.{suffix}").read_bytes().startswith(start)
    assert name in "".join(ElementTree.parse("p.svg").getroot().itertext())
    assert synth("draw steane --errors x -o bad.svg", PAPER / "steane-4.txt").status == 1
    assert "X2 after row 1" in Path("bad.svg").read_text()


def test_rows_are_colored_on_a_terminal():
    leader, follower = pty.openpty()
    environment = {key: v for key, v in os.environ.items() if key != "NO_COLOR"} | {"TERM": "xterm"}
    subprocess.run(
        [*SYNTH, "solve", "five-qubit"],
        stdout=follower,
        stderr=follower,
        env=environment,
        check=True,
    )
    os.close(follower)
    shown = b""
    while b"optimal" not in shown:
        shown += os.read(leader, 1 << 16)
    os.close(leader)
    assert all(part in shown for part in (b"\x1b[31mZ", b"\x1b[34mX", b"\r", b"lower bound"))
