"""Users' circuits and programs: Stim's text, OpenQASM and JSON, from files and from pipes."""

import gzip
import json
import os
import random
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
import stim
from helpers import ROOT

from synth import Code, InputError, Problem, Program, check_program, load_program
from synth.check.gadgets import signs
from synth.read.program_file import program_from_json

CIRCUITS = ROOT / "tests/data/inputs/circuits"
THREE = Problem(Code(["ZZI", "IZZ"]), errors="x")
ROW = "RX 3\nCZ 3 {} 3 {}\nMX 3\nDETECTOR rec[-1]\n".format
STIM = ROW(0, 1) + ROW(1, 2) + ROW(0, 1)
QASM = (CIRCUITS / "bit-order.qasm").read_text()
NODES = [[0, {"101": 1, "111": 2, "011": 2, "010": 3}], "XII", "IXI", {"correction": "IIX"}]
PROGRAM = json.dumps({"circuits": [STIM], "nodes": NODES}, indent=1)
posix = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/fd and a cap on memory")


@pytest.fixture
def check(synth):
    """Checks a text, or else the sample of that name, for the repetition code."""
    Path("three.txt").write_text("ZZI\nIZZ\n")
    shutil.copytree(CIRCUITS, ".", dirs_exist_ok=True)

    def run(name, text=None, flags=""):
        if text is not None:
            Path(name).write_text(text, "utf-8")
        return synth(f"check three.txt {name} --errors x {flags}")

    return run


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("overwritten.qasm", "line 23: m[0] is written twice"),
        ("undeclared-creg.qasm", "line 17: 'zz[9]' is not one bit of a declared register"),
        ("long-repeat.stim", "more than 20,000 readouts"),
    ],
)
def test_samples_that_are_refused(check, name, message):
    done = check(name, flags="--time-limit 20")
    assert done.status == 2 and message in done.err


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("-> c[2]", "-> c[3]", "line 17: 'c[3]' is not one bit"),
        ("-> c[2]", "-> q[2]", "'q[2]' is not one bit"),
        ("-> c[2]", "-> c", "'c' is not one bit"),
        ("-> c[2]", "-> c[2], c[0]", "line 17: expected ';' before ','"),
        ("-> c[2]", "-> c[ 01 ]", "is written twice"),
        (" -> c[2]", "", "a readout needs its bit"),
        ("cx q[2],", "cx c[2],", "'c[2]' is not one qubit"),
        ("creg c[3];", "creg c[3];\ncreg c[3];", "line 6: each register is declared once"),
        ("creg c[3];", "creg c[3];\ncreg q[1];", "each register is declared once"),
        ("creg c[3];", "creg c;", "line 9: 'c[1]' is not one bit"),
        ("creg c[3];", "creg c[999999];", "more than 20,000 bits"),
    ],
)
def test_qasm_whose_bits_would_not_come_back_is_refused(check, old, new, message):
    done = check("own.qasm", QASM.replace(old, new))
    assert done.status == 2 and message in done.err


@pytest.mark.parametrize(
    ("changes", "keys"),
    [
        ({}, ["011", "111", "100"]),
        ({"creg c[3];": "creg c[3];\nbarrier q, a;"}, ["011", "111", "100"]),
        ({"c[3]": "z[1];\ncreg c[2]", "c[2];\n$": "z[0];"}, ["101", "111", "010"]),
        ({"c[3]": "idle[1];\ncreg c[4]"}, ["00110", "01110", "01000"]),
    ],
)
def test_the_table_takes_the_bits_as_the_registers_hold_them(check, synth, changes, keys):
    text = QASM + "$"
    for old, new in changes.items():
        text = text.replace(old, new)
    assert check("own.qasm", text.rstrip("$"), "-o own.json").status == 0
    table = synth("export own.json --to decoder").json["table"]
    assert [table[key]["correction"] for key in keys] == ["XII", "IXI", "IIX"]


@posix
def test_what_once_crashed_stim_gets_an_answer_in_little_memory(tmp_path):
    (tmp_path / "typo.stim").write_text("H[oops 0")
    script = """
import resource, sys, synth
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
for path in sys.argv[1:]:
    try:
        problem = synth.Problem(synth.Code(["ZZI", "IZZ"]), errors="x")
        print(synth.check_program(problem, synth.load_program(path)).fault_tolerant)
    except synth.InputError as error:
        print(error)
"""
    paths = [CIRCUITS / "tag.stim", CIRCUITS / "far-ancilla.stim", tmp_path / "typo.stim"]
    command, settings = [sys.executable, "-c", script, *paths], {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, capture_output=True, env=os.environ | settings, check=True)
    tag, far, typo = done.stdout.decode().splitlines()
    assert tag == far == "True" and "line 1" in typo and "tag wasn't closed" in typo


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (STIM + "DETECTOR rec[-0]", r"line 13: rec\[-0\] is no readout"),
        (STIM + "H \ud800", "line 13: Stim cannot read"),
        (
            "REPEAT 1 {\nREPEAT 150000 {\nH 3\n}\n" * 9 + "}\n" * 9,
            "line 33: .* more than 200,000 operations",
        ),
        ("REPEAT 1 {\n" * 99, "line 33: .* nest more than 32 deep"),
        ("H" + " 3" * 1_000_000, "line 1: .* more than 2,000,000 characters"),
    ],
    ids=lambda value: ascii(value[-20:]),
)
def test_stim_text_that_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        check_program(THREE, Program((text,)))


def test_too_many_ancillas_are_refused_before_the_tableau_is_made(monkeypatch):
    monkeypatch.setattr(signs, "MAX_QUBITS", 2)
    with pytest.raises(InputError, match="more than 2 ancillas"):
        check_program(THREE, Program(("R 7 9\n" + STIM,)))


def chain(length, circuit):
    """It runs the circuit so many times, and then corrects."""
    last = [1, {"101": length + 1, "111": length + 2, "010": length + 3}]
    nodes = [*([0, {"*": at + 1}] for at in range(length)), last, "XII", "IXI", "IIX"]
    return program_from_json({"circuits": [circuit, STIM], "nodes": nodes})


@pytest.mark.parametrize(
    "program",
    [
        lambda: Program((f"REPEAT 6000 {{\n{STIM}}}",)),
        lambda: Program((f"REPEAT 60 {{\n{STIM}}}",) * 5000, chain(1, "").nodes),
        lambda: chain(1000, ROW(0, 1) * 63),  # too many bits for the compiled runs
    ],
    ids=["a long circuit", "many circuits", "a long branch"],
)
def test_the_time_limit_holds_for_a_large_program(program):
    large, started = program(), time.process_time()
    with pytest.raises(TimeoutError):
        check_program(THREE, large, time_limit=0.3)
    assert time.process_time() < started + 2


@posix
@pytest.mark.parametrize("text", [STIM, QASM, PROGRAM, "ZZI\nIZZ\nZZI"], ids=lambda text: text[:9])
def test_a_pipe_is_read_as_a_file_is(check, synth, text):
    def piped(content):
        output, feed = os.pipe()
        os.write(feed, content.encode())
        os.close(feed)
        return os.fdopen(output)

    with piped(text) as pipe:
        done = check(f"/dev/fd/{pipe.fileno()}", flags="-o own.json")
    assert done.status == 0 and done.out == check("own.txt", text).out
    with piped(Path("own.json").read_text()) as pipe:
        assert synth(f"check /dev/fd/{pipe.fileno()}").status == 0


def test_a_cut_gzip_file_is_called_that(check, synth):
    Path("cut.json.gz").write_bytes(gzip.compress(PROGRAM.encode())[:-9])
    for done in (check("cut.json.gz"), synth("check cut.json.gz")):
        assert done.status == 2 and "not a whole gzip file" in done.err


@pytest.mark.parametrize(
    ("name", "text", "status", "words"),
    [
        (
            "a.stim",
            "# no MPP\n" + STIM.replace("RX", "RZ[x] 3\nH_XZ").replace("CZ", "ZCZ"),
            0,
            "a circuit",
        ),
        ("a.txt", STIM.replace("\n", " # as MPP, in [1]\n"), 0, "a circuit"),
        (
            "a.stim",
            '# "circuits": one\nREPEAT[a#b] 1 { # once\n' + STIM + "} # end",
            0,
            "a circuit",
        ),
        ("a.stim", "MPP Z0*Z1 Z1*Z2 Z0*Z1", 0, "3 rows"),
        ("a.txt", QASM.partition("\n")[2], 0, "a circuit"),
        ("a.json", "// mine\n" + PROGRAM, 2, "line 1, column 1: not valid JSON (it allows no com"),
        ("a.json", '# mine\n{"nodes": [], "circuits": []}', 2, "it allows no comments"),
        ("a.stim", "// mine\n" + STIM, 2, "line 1: '// mine' is no gate, and a comment"),
        ("a.txt", "RX 3\nCZ 3 0 3 1\nMX 3", 1, "the readouts are the bits"),
    ],
    ids=lambda value: repr(value)[:12],
)
def test_the_kind_of_a_file_does_not_rest_on_its_comments_or_name(check, name, text, status, words):
    done = check(name, text)
    assert done.status == status and words in done.out + done.err


_PIECES = [
    *'[]{}()#!*-;,:"\\\n\t\r\0 é',
    *("0", "1", "2", "3", "-1", "65535", "65536", "1e999", "9" * 30, "//", "->", "rec[-0]"),
    *("REPEAT 2 {\n", "}\n", "MPP", "MR", "SWAP", "II", "sweep[0]", "(0.1)", "[a#b]", "\\ud800"),
    *("creg", "qreg", "measure", "barrier", "c[0]", "q[0]", "null", "true", '"*"', '"reject"'),
]


def mutated(text, chance):
    """With a few words or lines dropped, repeated, moved or replaced."""
    for _ in range(chance.randint(1, 3)):
        parts = re.findall(chance.choice([r"(?s)\w+|.", r".*\n?"]), text) or [""]
        at, other = chance.randrange(len(parts)), chance.choice(parts)
        piece = chance.choice(_PIECES)
        parts[at] = chance.choice(["", other, piece, parts[at] + other, parts[at] + piece])
        text = "".join(parts)
    return text


@pytest.mark.parametrize("good", [STIM, QASM, PROGRAM], ids=["stim", "qasm", "program"])
def test_a_damaged_file_is_refused_or_is_read_as_stim_reads_it(tmp_path, good):
    chance, path, verdicts = random.Random(0), tmp_path / "damaged", 0
    for _ in range(250):
        path.write_text(mutated(good, chance), "utf-8")
        try:
            verdict = check_program(THREE, load_program(path))
        except InputError:
            continue
        verdicts += 1
        for text, gadget in zip(verdict.program.circuits, verdict.gadgets, strict=True):
            circuit = stim.Circuit(text + "\n")
            assert circuit.num_detectors == len(gadget.rows)
            for qubit in range(3):
                flipped = stim.Circuit(f"X_ERROR(1) {qubit}") + circuit
                [bits] = flipped.compile_detector_sampler().sample(1).tolist()
                assert bits == [bool(row.z >> qubit & 1) for row in gadget.rows]
    assert verdicts >= 3
