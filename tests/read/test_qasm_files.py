"""Whole files of OpenQASM: those of other tools, our own exports, and what is refused."""

import random
import re
import time

import pytest
import stim
from helpers import ROOT, stored

from synth import Code, InputError, Problem, check_program, export, load_program, load_result
from synth.read.program_file import is_program_file
from synth.read.qasm import expressions
from synth.read.qasm.circuit import program_from_qasm

# Qiskit 2.6, Cirq 1.7 and pytket 2.18 wrote those with their names. Each reads ZZI, IZZ and ZZI.
SAMPLES = sorted((ROOT / "tests/data/inputs/qasm").iterdir())
THREE = Problem(Code(["ZZI", "IZZ"]), errors="x")
CIRCUIT = load_result(ROOT / "tests/data/format-3/circuit.json")
START = "OPENQASM 3.0; qubit[3] q; bit[2] c; bit m;\n"
pytestmark = pytest.mark.filterwarnings("ignore:.*--barriers")


def operations(text):
    lines = program_from_qasm(text).circuits[0].split("\n")
    return ", ".join(line for line in lines if line and not line.startswith("DETECTOR"))


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_the_files_of_other_tools_get_their_verdict(path):
    verdict = check_program(THREE, load_program(path))
    assert verdict.fault_tolerant
    assert [str(row) for row in verdict.gadgets[0].rows] == ["+ZZI", "+IZZ", "+ZZI"]


def test_a_plain_file_keeps_one_line_for_each_of_its_own():
    text = "OPENQASM 2.0;\nqreg a[1];\nqreg data[2];\ncreg c[2];\n\nid a[0]; // one\n"
    program = program_from_qasm(text + "barrier a;\ncx a[0],data[1];\nmeasure a[0] -> c[1];\n")
    assert program.circuits == ("\n\n\n\n\nI 0\n\nCX 0 2\nM 0\n\nDETECTOR\nDETECTOR rec[-1]",)
    assert program.origin.lines == (*range(1, 11), 4, 9) and program.origin.has_plain_bits
    assert program.origin.registers == {"a": range(1), "data": range(1, 3)}


def test_each_operation_has_the_line_of_its_statement():
    body = "h q[0]; /* x q;\n*/ cx\n q[0], // x q;\n q[1];\nfor i in [0:1] {\n x q[i];\n y q[2];\n}"
    program = program_from_qasm(START + body)
    numbered = zip(program.origin.lines, program.circuits[0].split("\n"), strict=True)
    assert [f"{line} {text}" for line, text in numbered if text][:6] == [
        *("2 H 0", "3 CX 0 1", "7 X 0", "8 Y 2", "7 X 1", "8 Y 2")
    ]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("reset q; h q[-1];", "R 0, R 1, R 2, H 2"),
        ("qubit[2] a; cx q[0], a; cz q[2:-1:1], a;", "CX 0 3, CX 0 4, CZ 2 3, CZ 1 4"),
        ("c = measure q[1:2]; bit b = measure q[0]; measure q[1] -> m;", "M 1, M 2, M 0, M 1"),
        ("barrier; delay[1.5us] q; barrier q[0], c; x q[0];", "X 0"),
        ("const int n = 2; for uint[32] i in [0:n:n] x q[i];", "X 0, X 2"),
        ("for int i in {1, 0} { for j in [i:1] { cx q[j], q[2]; } }", "CX 1 2, CX 0 2, CX 1 2"),
        ("c = measure q[0:1]; if (c[0]) x q[2];", "M 0, M 1, CX rec[-2] 2"),
        ("m = measure q[0]; if(m==1) rz(pi) q[1];", "M 0, CZ rec[-1] 1"),
        ("m = measure q[0]; if (m!=0) { y q[1]; x q[0]; }", "M 0, CY rec[-1] 1, CX rec[-1] 0"),
        ("m = measure q[0]; if (!m) x q[1];", "M 0, X 1, CX rec[-1] 1"),
        ("m = measure q[0]; if (m == false) {} else z q[1];", "M 0, CZ rec[-1] 1"),
    ],
)
def test_what_a_statement_becomes(body, expected):
    assert operations(START + body) == expected


def test_the_versions_differ_in_their_arithmetic_and_physical_qubits_keep_their_numbers():
    assert operations("OPENQASM 2.0; qreg q[1]; rz(1/2*pi) q; rz(2^-1*pi) q;") == "S 0, S 0"
    assert operations("OPENQASM 3; cx $12, $3;") == "CX 12 3"


def doubling(call):
    levels = (f"gate g{n + 1}(x) a {{ g{n}(x) a; g{n}({call.format(n)}) a; }}" for n in range(28))
    return "gate g0(x) a { rz(x) a; }" + "".join(levels) + "g28(0) q;"


REFUSED = [
    ("t q[0];\nh q[0];", "cannot take 't q[0]': it is not a Clifford gate"),
    ("t q[0];\ncx q[1], q[0]; tdg q[0];", "not a Clifford"),
    ("rx(0.1) q[0];\nm = measure q[0];", "not a Clifford"),
    ("t q[0];\nm = measure q[1]; if (m) x q[0]; tdg q[0];", "not a Clifford"),
    ("gate g a, b, d { t a; cz a, b; cz a, d; tdg a; } g q[0], q[1], q[2];", "three qubits"),
    ("ccx q[0], q[1], q[2];", "'ccx' is not a standard gate"),
    ("opaque g a; g q[0];", "'g' is not a standard gate"),
    ("ctrl @ U(pi, 0, pi) q[0], q[1];", "a control is taken"),
    ("ctrl @ ctrl @ x q[0], q[1], q[2];", "a control is taken"),
    ("pow(0.5) @ x q[0];", "expected a whole number"),
    ("rz q[0];", "does not take 0 angles"),
    ("cx q[0], q[0];", "the same qubit twice"),
    ("qubit[2] a; cx q, a;", "of the same size"),
    ("h q[1:3];", "outside the qubits"),
    ("h $0;", "cannot be mixed"),
    ("gate g a { g a; }", "after it is used"),
    ("h q; gate h a { x a; }", "after it is used"),
    ("gate g a { x q[0]; }\ng q;", "qubits of the gate"),
    ("gate g a { reset a; }", "only gates"),
    ("barrier q\nh q[0];", "expected ';' before 'h'"),
    ("h q[0]", "before the end of the file"),
    ("/* h q;\n", "never closed"),
    ("for i in [0:1] {\nh q;", "never closed"),
    ('include "mine.inc";', "paste in"),
    ("input float t;", "starts with 'input'"),
    ("#pragma noise", "starts with '#'"),
    ("m = 1;", "only a readout"),
    ("for i in [0:1] m = measure q[i];", "m[0] is written twice"),
    ("for uint[1] i in [0:2] x q[i];", "32 or 64 bits"),
    ("rz(1/2*pi) q;", "write 1.0/2"),
    ("rz(2^1) q;", "before '^'"),
    ("rz(theta) q;", "'theta' has no constant value"),
    ("rz(1/0) q;", "no real value"),
    # Branches
    ("m = measure q[0]; if (m) h q[1];", "it is a branch"),
    ("m = measure q[0]; if (m) reset q[1];", "it is a branch"),
    ("m = measure q[0]; if (m == 2) x q[1];", "it is a branch"),
    ("if (m) x q[1];", "one earlier bit"),
    ("c = measure q[0:1]; if (c == 1) x q[2];", "it is a branch"),
    ("c = measure q[0:1]; if (c[0] && c[1]) x q[2];", "it is a branch"),
    ("while (m) {}", "it is a branch"),
    # Limits
    ("rz(1e17 + pi/2 - 1e17) q;", "more than 1,000,000,000"),
    ("rz(" + "9**" * 9 + "9) q;", "more than 1,000,000,000"),
    ("qubit[" + "9" * 5000 + "] a;", "more than 1,000,000,000"),
    ("qubit[1000000] a;", "from 0 to 999,999"),
    ("rz(" + "(-" * 5000 + "1", "nests too deep"),
    ("for i in [0:0] " * 5000, "nest more than 32"),
    ("".join(f"gate g{n + 1} a {{ g{n} a; }}" for n in range(99)), "nest more than 32"),
    ("for i in [0:999999999] {}", "steps, which is the limit"),
    ("pow(999999999) @ h q;", "steps, which is the limit"),
    (doubling("x"), "steps, which is the limit"),
    (doubling("x + sqrt({})"), "steps, which is the limit"),
]


@pytest.mark.parametrize(("body", "cause"), REFUSED, ids=[body[:30] for body, _ in REFUSED])
def test_a_refusal_has_its_line_and_its_cause(monkeypatch, body, cause):
    monkeypatch.setattr(expressions, "_MOST_WORK", 50_000)
    started = time.process_time()
    with pytest.raises(InputError, match=f"^line 2: .*{re.escape(cause)}"):
        program_from_qasm(START + body)
    assert time.process_time() < started + 1


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("/* mine\n */ OPENQASM 3;", True),
        ("qubit[2] q;\nh q;", True),
        ('include "stdgates.inc";\nh $0;', True),
        ("# from OPENQASM\nqubit;1;2\nZZI", False),
    ],
)
def test_a_file_is_known_without_its_first_line(tmp_path, text, expected):
    (tmp_path / "own.txt").write_text(text)
    assert is_program_file(tmp_path / "own.txt") == expected


def symptoms(circuit):
    """What each fault after a two-qubit gate, and each wrong readout, can flip."""
    noisy = stim.Circuit()
    for step in circuit.flattened():
        gate = stim.gate_data(step.name)
        if gate.produces_measurements:
            noisy.append(step.name, step.targets_copy(), 0.01)
        elif gate.is_two_qubit_gate:
            for pair in step.target_groups():
                noisy.append(step.name, pair)
                noisy.append("DEPOLARIZE2", pair, 0.01)
        else:
            noisy.append(step)
    errors = (each for each in noisy.detector_error_model() if each.type == "error")
    return {tuple(map(str, error.targets_copy())) for error in errors}


@pytest.mark.parametrize(
    ("name", "to", "basis"),
    [("gates/steane-no-branch-gates", "qasm3", "x"), ("light/steane", "qasm", "z")],
)
def test_an_exported_memory_has_the_faults_of_the_stim_experiment(name, to, basis):
    text = export(stored(name), to, basis=basis, cycles=2)
    twin = export(stored(name), "experiment", basis=basis, cycles=2, noise=0)
    program = program_from_qasm(text)
    assert not program.origin.has_plain_bits
    assert symptoms(stim.Circuit(program.circuits[0])) == symptoms(stim.Circuit(twin))


@pytest.mark.parametrize(
    ("comment", "outcome"),
    [
        (
            "Detector 0 is c[0] xor m xor 1.",
            "DETECTOR rec[-2] rec[-1]\nOBSERVABLE_INCLUDE(0) rec[-1]",
        ),
        ("Detector 1 is m.", "line 3: expected Detector 0"),
        ("Detector 0 is m or c[0].", "line 3: expected a comment such as"),
        ("Detector 0 is c[1].", "line 3: 'c[1]' is not one bit that a readout writes"),
        ("Detector 0 is c.", "line 3: 'c' is not one bit"),
    ],
)
def test_the_comments_of_a_memory_are_read_strictly(comment, outcome):
    text = f"{START}c[0] = measure q[0]; m = measure q[1];\n// {comment}\n"
    assert program_from_qasm(text).origin.has_plain_bits  # With no observable it is no memory.
    try:
        found = program_from_qasm(text + "// Observable 0 is m.").circuits[0]
    except InputError as error:
        found = str(error)
    assert outcome in found


def test_the_table_of_an_exported_cycle_is_checked_with_its_gates():
    text = export(CIRCUIT, "qasm3")
    assert check_program(CIRCUIT.problem, program_from_qasm(text))
    wrong = text.replace("x data[0];", "x data[1];")
    assert wrong != text and not check_program(CIRCUIT.problem, program_from_qasm(wrong))
    for more in ("h data[0];", "if (bits == 1) x ancilla[0];", "if (bits != 1) x data[0];"):
        with pytest.raises(InputError, match="it is a branch"):
            program_from_qasm(text + more)


def test_cat_states_are_read_unless_they_have_retries():
    rows = stored("light/steane")
    circuit = stim.Circuit(program_from_qasm(text := export(rows, "qasm")).circuits[0])
    assert circuit.num_detectors == circuit.num_measurements == text.count("\nmeasure ")
    with pytest.raises(InputError, match=r"cannot take 'if \(checks.*`export --to qasm`"):
        program_from_qasm(export(rows, "qasm3"))


def test_a_damaged_file_is_refused_or_gives_text_that_stim_reads():
    chance, texts, taken = random.Random(0), [path.read_text() for path in SAMPLES], 0
    texts += [START + body for body, _ in REFUSED if len(body) < 99 and "999" not in body]
    words = re.findall(r"\w+|\S", "".join(texts))
    for _ in range(600):
        parts = re.findall(r"(?s)\w+|.", chance.choice(texts))
        parts[chance.randrange(len(parts))] = chance.choice(["", chance.choice(words)])
        try:
            program = program_from_qasm("".join(parts))
        except InputError as error:
            assert str(error).startswith("line ")
            continue
        taken += 1
        stim.Circuit(program.circuits[0])
        assert len(program.origin.lines) == program.circuits[0].count("\n") + 1
    assert taken > 10
