"""A repeated round, against memories whose detectors are written out here."""

import json
import os
import random
from itertools import combinations, permutations

import pytest
import stim
from helpers import ROOT, sized, thorough_case
from peers import bicycle_memory, bicycle_round

from synth import (
    Code,
    InputError,
    Problem,
    check_repeated,
    circuit_distance,
    load_code,
    load_program,
)

INPUTS = ROOT / "tests/data/inputs/circuits"
SURFACE = Problem(load_code(INPUTS / "surface3.txt"))
THREE = Problem(load_code("repetition:3"), errors="x")
ACROSS, ALONG = ((INPUTS / f"hooks-{way}.stim").read_text() for way in ("across", "along"))


def schedule(code, rng):
    """Gates as (check, qubit, letter), interleaved at random as far as the checks stay right."""
    checks = [
        [(j, q, p) for q, p in enumerate(row.letters) if p != "I"]
        for j, row in enumerate(code.stabilizers)
    ]
    gates = [gate for own in rng.sample(checks, len(checks)) for gate in rng.sample(own, len(own))]
    for _ in range(rng.choice([0, 30, 300])):
        moved = gates[:]
        for _ in range(rng.randint(1, 2)):
            moved.insert(rng.randrange(len(moved)), moved.pop(rng.randrange(len(moved))))
        crossed = set()
        for (a, qubit, letter), (b, other, other_letter) in combinations(moved, 2):
            if a < b and qubit == other and letter != other_letter:
                crossed ^= {(a, b)}
        gates = gates if crossed else moved
    return gates


def round_text(code, gates, noise=""):
    ancillas = " ".join(str(code.n + j) for j in range(len(code.stabilizers)))
    lines = [f"RX {ancillas}", f"DEPOLARIZE1{noise} {ancillas}" * bool(noise)]
    for check, qubit, letter in gates:
        pair = f"{code.n + check} {qubit}"
        lines += [f"C{letter} {pair}", f"DEPOLARIZE2{noise} {pair}" * bool(noise)]
    return "\n".join([*lines, f"MX{noise} {ancillas}"])


def written_memory(code, gates, rounds):
    count, logicals = len(code.stabilizers), [each for pair in code.logicals for each in pair]
    paired = (f"{each.sparse}*{'XZ'[j % 2]}{99 + j // 2}" for j, each in enumerate(logicals))
    values = "MPP " + " ".join(paired)
    values += "".join(f"\nOBSERVABLE_INCLUDE({j}) rec[-{j + 1}]" for j in range(len(logicals)))
    read = "MPP " + " ".join(row.sparse for row in code.stabilizers)
    compare = "".join(f"\nDETECTOR rec[-{j + 1}] rec[-{j + 1 + count}]" for j in range(count))
    start = "DEPOLARIZE1(0.01) " + " ".join(map(str, range(code.n)))
    noisy = [round_text(code, gates, "(0.01)") + compare] * rounds
    return stim.Circuit("\n".join([values, read, start, *noisy, read + compare, values]))


def by_pairs(circuit):
    """The distance if it is 1 or 2, and otherwise 3, from the faults alone."""
    flips = {(): {()}}
    for error in circuit.detector_error_model().flattened():
        targets = [str(each) for each in error.targets_copy()] if error.type == "error" else []
        fired = tuple(each for each in targets if each[0] == "D")
        flips.setdefault(fired, set()).add(tuple(each for each in targets if each[0] == "L"))
    return 1 if len(flips[()]) > 1 else 2 if max(map(len, flips.values())) > 1 else 3


@sized("schedules", 12, 250)
@pytest.mark.parametrize("name", ["steane", "five-qubit", "surface:3", "toric", "four"])
def test_changed_schedules_agree_with_brute_force(name, schedules):
    toric = [
        row
        for a in range(3)
        for b in range(3)
        for row in (
            f"X{3 * a + b}*X{3 * a + (b + 1) % 3}*X{9 + 3 * a + b}*X{9 + 3 * ((a + 1) % 3) + b}",
            f"Z{3 * a + b}*Z{3 * ((a - 1) % 3) + b}*Z{9 + 3 * a + b}*Z{9 + 3 * a + (b - 1) % 3}",
        )
    ]
    code = {"toric": Code(toric), "four": Code(["XXXX", "ZZZZ"])}.get(name) or load_code(name)
    rng, problem, distances = random.Random(name), Problem(code), set()
    for _ in range(schedules):
        gates = schedule(code, rng)
        verdict = check_repeated(problem, round_text(code, gates))
        expected = min(by_pairs(written_memory(code, gates, 4)), problem.distance)
        assert verdict.circuit_distance == expected, gates
        assert bool(verdict) == (expected == problem.distance)
        distances.add(expected)
    assert min(distances) < problem.distance or name == "toric"  # where no hook does harm


@sized("schedules", 3, 60)
def test_changed_schedules_of_a_larger_surface_code_agree_with_stims_graphlike_search(schedules):
    code, rng = load_code("surface:5"), random.Random(0)
    for _ in range(schedules):
        # With no interleaving, the X part and the Z part of each fault fire two detectors at most.
        gates = sorted(schedule(code, rng), key=lambda gate: gate[0])
        memory = written_memory(code, gates, 5)
        found = check_repeated(Problem(code), round_text(code, gates)).circuit_distance
        assert found == len(memory.shortest_graphlike_error())


def test_the_order_of_four_gates_decides_the_distance_of_the_surface_code():
    assert check_repeated(SURFACE, ACROSS).circuit_distance == 3
    verdict = check_repeated(SURFACE, ALONG)
    [hook] = (fault for fault in verdict.faults if fault.hook)
    assert verdict.circuit_distance == 2 and not verdict
    assert hook.gate.split()[1] in ALONG.split("\n")[hook.line - 1].split()
    assert len(hook.spreads_to.split("*")) == 2


def test_a_distance_above_the_one_that_is_asked_is_still_exact():
    problem = Problem(load_code("repetition:7"), errors="x", distance=3)
    rows = "".join(f"CX {q} {q + 7} {q + 1} {q + 7}\nMR {q + 7}\n" for q in range(6))
    assert check_repeated(problem, rows).circuit_distance == 7


def disguises(text):
    body = "\n".join(line.strip() for line in text.split("\n")[1:-2] if "DETECTOR" not in line)
    ancillas = "9 10 11 12 13 14 15 16"
    yield body
    yield body.replace("RX", "H").replace(f"MX {ancillas}", f"H {ancillas}\nM {ancillas}")
    yield body.replace(f"RX {ancillas}", "").replace("MX", "MRX")
    yield body.replace("MX", "X 0 4\nDEPOLARIZE1(0.1) 3\nMX(0.2)")
    yield f"{body}\nCX rec[-1] 0\nCZ rec[-5] 4"
    yield f"{body}\nRX 20\nCX 20 2\nM 20"
    yield f"REPEAT 1000000000 {{\n{body}\n}}"


@pytest.mark.parametrize(("text", "distance"), [(ACROSS, 3), (ALONG, 2)])
def test_resets_signs_noise_and_known_frames_do_not_change_the_distance(text, distance):
    assert {check_repeated(SURFACE, each).circuit_distance for each in disguises(text)} == {
        distance
    }


def test_the_data_may_lie_anywhere():
    text = "R 0 2\nCX 1 0 3 2 3 0 4 2\nM 0 2"
    verdict = check_repeated(THREE, text)
    assert verdict.circuit_distance == 3 and "qubits 1, 3, 4" in verdict.assumptions[0]
    assert {fault.error for fault in verdict.faults} == {"X1", "X3", "X4"}
    assert not check_repeated(THREE, text, data=[4, 3, 1]).assumptions


@pytest.mark.parametrize(
    "name", ["cat-parity.qasm", "frame.stim", "feedback.stim", "no-reset.stim"]
)
def test_other_habits_are_read(name):
    assert check_repeated(THREE, load_program(INPUTS / name)).circuit_distance == 3


def test_a_subsystem_code_may_measure_its_gauge_operators():
    across = [(3 * a + b, 3 * a + b + 1) for a in range(3) for b in range(2)]
    down = [(q, q + 3) for q in range(6)]
    gauge = [("X", *pair) for pair in across] + [("Z", *pair) for pair in down]
    code = Code(gauge=[f"{p}{a}*{p}{b}" for p, a, b in gauge])
    text = "".join(f"RX 9\nC{p} 9 {a} 9 {b}\nMX 9\n" for p, a, b in gauge)
    assert check_repeated(Problem(code), text).circuit_distance == 3


def test_one_error_type_ignores_the_hooks_of_the_other():
    distances = set()
    for order in permutations("1245"):
        text = ACROSS.replace("10 1 10 2 10 4 10 5", " ".join(f"10 {q}" for q in order))
        x, z = (
            check_repeated(Problem(SURFACE.code, errors=e), text).circuit_distance for e in "xz"
        )
        distances.add((x, z))
    assert distances == {(3, 3), (2, 3)}


def test_the_count_grows_with_the_hooks():
    one = ACROSS.replace("13 0 13 3 13 1 13 4", "13 0 13 1 13 3 13 4")
    counts = [check_repeated(SURFACE, text, count=True).count for text in (one, ALONG)]
    assert 0 < counts[0] < counts[1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ACROSS.replace("CX 12 7 12 8", ""), "never tells the value of the stabilizer .*XX"),
        ("H 0\nH 0", "never tells the value"),
        (ACROSS.replace("MX 9", "H 0\nMX 9"), "disturbs the code: it does not keep the stab"),
        (ACROSS.replace("MX 9", "MPP Z0*Z1*Z2\nMX 9"), "does not keep the logical operator"),
        (ACROSS.replace("MX 9", "CX rec[-1] 0\nMX 9"), "line 11: .* before the first readout"),
        ("R 0 1 2\nM 0 1 2\nOBSERVABLE_INCLUDE(0) rec[-1]", "a whole memory"),
    ],
)
def test_what_is_no_round_of_the_code_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        check_repeated(SURFACE, text)


def test_the_command_gives_both_criteria(synth):
    code, across, along = (
        INPUTS / name for name in ("surface3.txt", "hooks-across.stim", "hooks-along.stim")
    )
    done = synth("check --repeated", code, across)
    assert done.status == 0 and done.out.startswith("fault tolerant: a repeated round")
    facts = json.loads((done := synth("check --repeated --json", code, along)).out)
    assert (done.status, facts["fault_tolerant"], facts["circuit_distance"]) == (1, False, 2)
    assert synth("check --repeated --distance 2", code, along).status == 0
    plain = [synth("check", code, circuit) for circuit in (across, along)]
    assert [(done.status, "keeps distance 3" in done.out) for done in plain] == [
        (1, True),
        (1, False),
    ]
    facts = json.loads(synth("check --json", code, across).out)
    assert facts["criterion"] == "cycle" and facts["keeps_distance_when_repeated"]
    assert "--logical" in synth("check --repeated --logical Z0", code, across).err
    assert "holds none" in synth("check --repeated", code, code).err


@pytest.mark.parametrize(("width", "distance"), [(6, 6), thorough_case(12, 10)])
def test_the_bicycle_codes_have_their_published_circuit_distances(width, distance):
    code, text = bicycle_round(width, 6)
    assert check_repeated(Problem(code, distance=width), text).circuit_distance == distance
    assert circuit_distance(bicycle_memory(width, 6, 3)).circuit_distance == distance


def test_what_qldpc_writes_for_the_steane_code_has_one_distance(synth):
    """The files are the output of qLDPC 0.4.1: its edge colouring, and two memories of that."""
    code, one_round, *memories = (
        INPUTS / "qldpc" / name
        for name in ("steane.txt", "round.stim", "memory-x.stim", "memory-both.stim")
    )
    assert "circuit distance 2" in synth("check --repeated", code, one_round).out
    assert synth("check", *memories).out.count("circuit distance 2") == 2
    assert synth("check", code, one_round).out.startswith("NOT fault tolerant")


@pytest.mark.parametrize(("flag", "status"), [("", 1), ("--repeated", 0)])
def test_a_round_through_a_pipe_is_read_once(synth, flag, status):
    reading, writing = os.pipe()
    os.write(writing, ACROSS.encode())
    os.close(writing)
    done = synth(f"check {flag}", INPUTS / "surface3.txt", f"/dev/fd/{reading}")
    os.close(reading)
    assert done.status == status and "distance 3" in done.out.split("\n")[-2 if status else 0]
