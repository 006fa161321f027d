"""Circuits as people keep them: the verdict, what was assumed, and what is refused."""

import random
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
import stim
from gate_helpers import INPUTS, STEANE, near_misses, row_circuit, stored_program
from helpers import sized, stored
from stim_oracle import can_be_corrected

from synth import (
    Code,
    InputError,
    InputWarning,
    Problem,
    Program,
    Stepper,
    check_program,
    check_result,
    construct,
    export,
    load_code,
    load_program,
    result_of,
    second_opinion,
)
from synth.check.programs.verdict import WholeCircuit
from synth.check.sequences.sector_checker import SectorChecker
from synth.model.program import Origin
from synth.model.sector import tree_sector

CIRCUITS = INPUTS / "circuits"
THREE, FIVE = (Problem(load_code(f"repetition:{n}"), errors="x") for n in (3, 5))
ROW = "R 3\nCX {} 3 {} 3\nM 3\nDETECTOR rec[-1]\n".format
CYCLE = ROW(0, 1) + ROW(1, 2) + ROW(0, 1)
FRAME, FEEDBACK = ((CIRCUITS / f"{name}.stim").read_text() for name in ("frame", "feedback"))


def judged(text, problem=THREE, **options):
    return check_program(problem, Program((text,)), **options)


def without(word, text):
    return "\n".join(line for line in text.splitlines() if word not in line)


def plain(program):
    return replace(program, origin=replace(program.origin, has_plain_bits=True))


@pytest.fixture
def check(synth):
    shutil.copytree(CIRCUITS, ".", dirs_exist_ok=True)
    Path("three.txt").write_text("ZZI\nIZZ\n")
    Path("seven.txt").write_text("XIXIXIX\nIXXIIXX\nIIIXXXX\nZIZIZIZ\nIZZIIZZ\nIIIZZZZ\n")
    return lambda words: synth(f"check {words}" + " --errors x" * words.startswith("three"))


@pytest.mark.parametrize(
    ("words", "assumed", "unsaved"),
    [
        ("three.txt noisy.stim", "its noise is ignored", ""),
        ("three.txt no-reset.stim", "ancillas with no reset start in 0: 3", ""),
        ("three.txt no-detector.stim", "the readouts are the bits", ""),
        ("three.txt ancilla-first.qasm", "the data are qubits 1 to 3", ""),
        ("three.txt frame.stim", "X0 if M 3 on line 27 gives 1", "a Pauli frame"),
        ("three.txt feedback.stim", "feedback follows the recorded bit", "feedback"),
        ("seven.txt verified.stim --weight css --postselect 0,1,5-6", "0, 1, 5, 6", "discarded"),
        ("five-qubit no-table.json --find-corrections", "chooses each correction", ""),
    ],
)
def test_each_habit_gets_a_verdict_that_says_what_was_assumed(check, words, assumed, unsaved):
    facts = check(f"{words} --stim --json").json
    [assumption] = facts["assumptions"]
    assert facts["fault_tolerant"] and facts["stim"]["agrees"] and assumed in assumption
    done = check(f"{words} -o own.json")
    assert f"\nassumed: {assumption}\n" in done.out
    if unsaved:
        assert done.status == 2 and f"cannot hold {unsaved}" in done.err
        assert not Path("own.json").exists()
    else:
        assert done.status == 0 and check("own.json --json").json["assumptions"] == []


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("three.txt memory.stim", "this is a whole memory: `synth check FILE` gives its circuit"),
        ("three.txt three.txt --data 0-2", "not for rows"),
        ("own.json --find-corrections", "not for result files"),
        ("three.txt noisy.stim --data 0,1", "--data names 2 qubits, and the code has 3"),
        ("three.txt noisy.stim --data 0,1,3", "is outside the group"),
        ("three.txt noisy.stim --postselect 3", "the circuit has 3 bits"),
        ("three.txt noisy.stim --postselect 1", "line 18: detector 1 cannot discard the shot"),
        ("three.txt noisy.stim --postselect all", "--postselect takes numbers"),
        ("five-qubit no-table.json --postselect 1", "In a program, a leaf rejects"),
    ],
)
def test_the_command_refuses_with_the_cause(check, words, message):
    done = check(words)
    assert done.status == 2 and message in done.err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CYCLE + "M 0 1 2", "reading every qubit, so this is a whole memory"),
        (CYCLE + "RX 3\nM 3\nDETECTOR rec[-1]\nX_ERROR(0.1) 0", "line 15: the detector is random"),
        (FEEDBACK.replace("rec[-1] 0", "rec[-1] 1"), "disturbs the code"),
        (FRAME + "X 1", "changes the sign"),
        (FRAME + "H 1", "disturbs the code"),
        (CYCLE + "RX 3\nCX 3 0\nMX 3", "disturbs the code: it applies XII at random"),
        (CYCLE + "RX 3\nCX 3 0\nM 3 3", "line 15: .* the frame could follow either"),
        ("RX 3\nM 3", "no readout, or parity of readouts, that is fixed"),
    ],
)
def test_a_circuit_with_no_one_reading_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        judged(text)


def test_a_fourth_coordinate_discards_nothing():
    text = (CIRCUITS / "verified.stim").read_text().replace("R rec[-1]", "R(0, 0, 0, 1) rec[-1]")
    code = Code(["XIXIXIX", "IXXIIXX", "IIIXXXX", "ZIZIZIZ", "IZZIIZZ", "IIIZZZZ"])
    assert not judged(text, Problem(code, weight="css"))


def test_a_stored_result_is_read_strictly():
    result = result_of(judged(CYCLE))
    for text in (CYCLE + "X_ERROR(0.1) 0", CYCLE[4:], without("DETECTOR", CYCLE), FRAME, FEEDBACK):
        assert judged(text)
        with pytest.raises(InputError):
            check_result(replace(result, program=Program((text,))))


def test_every_channel_is_ignored_and_a_herald_keeps_its_place_in_the_record():
    noise = "HERALDED_ERASE(0.1) 0 3\nE(0.1) X0 Z1\nELSE_CORRELATED_ERROR(0.1) Y2\n"
    noise += "PAULI_CHANNEL_1(0.1, 0, 0) 7\nDETECTOR rec[-3] rec[-1]"
    verdict = judged(CYCLE.replace("DETECTOR rec[-1]", noise).replace("M 3", "M(0.1) 3"))
    assert verdict.decoder() == judged(CYCLE).decoder()


def test_a_frame_may_be_for_a_readout_of_0():
    kick = "RX 3\nCX 3 0 3 2\nM {}3".format
    for sign, bit in (("", 1), ("!", 0)):
        assert judged(CYCLE + kick(sign)).assumptions[0].endswith(f"M 3 on line 15 gives {bit}")


def test_a_bit_that_is_1_on_a_clean_state_gets_a_verdict_and_no_table():
    program = Program((CYCLE.replace("M 3", "X 3\nM 3", 1),))
    verdict = check_program(THREE, plain(program))
    assert verdict and "count inverted: 0" in verdict.assumptions[0]
    for use in (lambda: result_of(verdict), verdict.decoder, lambda: verdict.decode("100")):
        with pytest.raises(InputError, match="cannot hold outcomes that are 1"):
            use()
    with pytest.raises(InputError, match="is 1 on a clean state"):
        check_program(THREE, program)


def test_a_saved_table_takes_the_parities_that_it_names():
    verdict = check_program(THREE, plain(load_program(CIRCUITS / "cat-parity.qasm")))
    with pytest.warns(InputWarning, match=r"\(0, 1\), \(2, 3\), \(4, 5\)"):
        stepper = Stepper(result_of(verdict))
    cycle = stim.Circuit(load_program(CIRCUITS / "cat-parity.qasm").circuits[0])
    for qubit in range(3):
        [bits] = (stim.Circuit(f"X {qubit}") + cycle).compile_sampler(seed=qubit).sample(1)
        stepper.start()
        step = stepper.advance([int(bit) for bit in bits[::2] ^ bits[1::2]])
        assert step.correction.sparse == f"X{qubit}"


def test_an_ancilla_that_is_never_reset_gives_parities_under_css_weight():
    rows = [row_circuit(row.letters) for row in STEANE.code.stabilizers]
    text = "H 7\n" + without("RX", without("DETECTOR", "".join(rows)))
    verdict = judged(text, Problem(STEANE.code, weight="css"))
    assert all(not (row.x and row.z) for row in verdict.rows) and len(verdict.rows) == 6
    assert second_opinion(verdict).agrees


def test_faults_and_refusals_name_the_lines_and_qubits_of_the_file():
    text = "R 0\nCX 9 0 4 0\nM 0\nR 0\nCX 4 0 6 0\nM 0"
    origin = Origin(tuple(range(101, 108)), {"d": (9, 4, 6)})
    failure = check_program(THREE, Program((text,), origin=origin), data="d").counterexample
    assert "input X6: the error is X6" in str(failure)
    assert re.search(r"[XY]4\S* after CX 4 0 on line 10[25]: the error is X4", str(failure))
    assert {case.error.letters for case in failure.cases} == {"IIX", "IXI"}
    with pytest.raises(InputError, match=r"^line 107: .*changes the sign of Z4\*Z6"):
        check_program(THREE, Program((text + "\nX 6",), origin=origin), data=[9, 4, 6])
    strict = Program((ROW(0, 1) + ROW(1, 2),), origin=Origin(tuple(range(101, 110))))
    assert "CX 1 3 on line 106" in str(check_program(THREE, strict).counterexample)


def test_in_a_program_an_ancilla_starts_in_0_only_if_each_circuit_leaves_it_so():
    nodes = check_program(THREE, Program((CYCLE,))).with_table().nodes
    no_resets = without("R 3", CYCLE)
    assert check_program(THREE, Program((no_resets.replace("M", "MR"),), nodes))
    with pytest.raises(InputError, match="circuit 0 does not leave it in 0"):
        check_program(THREE, Program((CYCLE[4:],), nodes))
    with pytest.raises(InputError, match="disturbs the code"):  # Its corrections know no frame.
        check_program(THREE, Program((CYCLE + "RX 3\nCX 3 0\nM 3",), nodes))


@pytest.mark.filterwarnings("ignore:.*--barriers")
def test_our_own_exports_are_read_or_are_called_memories(synth):
    result = stored("gates/steane-no-branch-gates")
    for to in ("text", "qasm", "program"):
        export(result, to, "own")
        assert synth("check steane own").status == 0
    rows = construct("css", THREE)
    for source, code in ((result, "steane"), (rows, "repetition:3 --errors x")):
        for to in ("stim", "experiment", *["stim-cat"] * (source is rows)):
            export(source, to, "own")
            done = synth(f"check {code} own")
            assert done.status == 2 and "this is a whole memory" in done.err


def test_the_checks_of_our_own_cat_states_discard_the_shot(tmp_path):
    result = stored("light/steane")
    export(result, "qasm", tmp_path / "cats.qasm")
    verdict = check_program(result.problem, plain(load_program(tmp_path / "cats.qasm")))
    assert verdict and second_opinion(verdict).agrees
    assert tuple(row.letters for row in verdict.rows if row.support) == tuple(
        row.letters for row in result.rows
    )
    flags = sum(1 << at for at, row in enumerate(verdict.rows) if not row.support)
    assert verdict.first_gadget.discarding == flags > 0


def disguised(rng, text, n):
    """On other qubits, with noise, and with no detectors and no first resets. And its data."""
    text = re.sub(r"(?m)^RX (.*)", r"R \1\nH \1", without("DETECTOR", text))
    places, seen, lines = rng.sample(range(40), 40), set(), []
    for step in stim.Circuit(text):
        for targets in step.target_groups():
            qubits = " ".join(str(places[target.value]) for target in targets)
            if step.name != "R" or targets[0].value in seen:
                lines += [f"{step.name} {qubits}", f"DEPOLARIZE{len(targets)}(0.1) {qubits}"]
            seen.update(target.value for target in targets)
    return "\n".join(lines), places[:n]


@sized("count", 5, 150)
@pytest.mark.filterwarnings("ignore:the result differs")
def test_a_disguise_keeps_the_verdict(count):
    rng, program, answers = random.Random(1), stored_program("no-branch"), set()
    for verdict in [check_program(STEANE, program), *near_misses(rng, STEANE, program, count)]:
        text, data = disguised(rng, verdict.program.circuits[0], 7)
        other = judged(text, STEANE, data=data)
        assert other.fault_tolerant == verdict.fault_tolerant
        assert not other or check_result(result_of(other))
        answers.add(other.fault_tolerant)
    assert answers == {True, False}


def _row(rng, n, one, other):
    """In a kick, ancilla n flips some data and feedback undoes that. A copy checks its readout."""
    row, read = [f"R {n}", f"CX {one} {n} {other} {n}"], [f"M {n}", "DETECTOR rec[-1]"]
    check = "DETECTOR rec[-1] rec[-2] # check"
    cat = [f"RX {n}", f"R {n + 1} {n + 2}", f"CX {n} {n + 1} {n} {n + 2} {n + 1} {n + 2}"]
    cat += [f"M {n + 2}", "DETECTOR rec[-1] # check", f"CZ {n} {one} {n + 1} {other}"]
    data = rng.sample(range(n), rng.choice([1, 2, 3] if n < 5 else [1, 1, 1, 2, 2, 2, 2, 3]))
    kick = [f"R {n + 1}", *(f"CX {n} {qubit}" for qubit in (n + 1, *data)), f"M {n}"]
    checks = [f"M {n + 1}", check]
    kick += [f"CX rec[-1] {qubit}" for qubit in data]
    kinds = [
        [*row, *read],
        [*row, *read, *row, f"M {n}", check],
        [*cat, f"MX {n} {n + 1}", "DETECTOR rec[-1] rec[-2]"],
        [*row, *kick, "DETECTOR rec[-1]", *checks],
        [*row, *read, f"RX {n}", *kick, *checks],
    ]
    return rng.choices(kinds, [2, 1, 2, 1, 2])[0]


def random_cycle(rng, n):
    """For the repetition code. Its detectors are all the fixed parities. Also gives its checks."""
    rows = [(q, (q + 1) % n) for q in range(n)] * 3
    rows = rows[: rng.randint(*{3: (2, 5), 4: (4, 10), 5: (10, 15)}[n])]
    lines = [line for row in rows for line in _row(rng, n, *row)]
    detectors = [line for line in lines if line.startswith("DETECTOR")]
    return "\n".join(lines), [at for at, line in enumerate(detectors) if "check" in line]


@sized("count", 24, 200)
@pytest.mark.parametrize("problem", [THREE, FIVE], ids=["one fault", "two faults"])
def test_feedback_frames_parities_and_discards_agree_with_stim(problem, count):
    rng, seen = random.Random(2), set()
    for _ in range(count):
        text, checks = random_cycle(rng, problem.code.n)
        kept = can_be_corrected(problem, [text])
        verdicts = [judged(text, problem), judged(without("rec", text), problem)]
        assert [verdict.fault_tolerant for verdict in verdicts] == [kept, kept]
        discarded = can_be_corrected(problem, [text], discarding=checks)
        verdict = judged(text, problem, postselect=checks)
        assert verdict.fault_tolerant == discarded
        if (kept, discarded) not in seen or count > 100:
            assert all(second_opinion(each).agrees for each in (verdict, *verdicts))
            sieve, gadget = SectorChecker(tree_sector(problem), 0), verdict.first_gadget
            assert discarded != bool(sieve.counterexamples(gadget.rows, 1, WholeCircuit(gadget)))
        seen.add((kept, discarded))
    assert {(False, False), (True, True)} <= seen and (problem is FIVE or (False, True) in seen)


@sized("count", 3, 60)
@pytest.mark.parametrize(
    "settings",
    [{}, {"strict": True}, {"distance": 3, "concatenation": True}, {"measure": "ZIII"}],
    ids=str,
)
def test_the_second_judge_agrees_under_the_other_conditions(settings, count):
    problem, rng = Problem(load_code("repetition:4"), errors="x", **settings), random.Random(3)
    for _ in range(count):
        text, checks = random_cycle(rng, 4)
        text += "".join(
            f"\nR 4\nCX {q} 4\nM 4\nDETECTOR rec[-1]" for q in range(4) if problem.measure
        )
        verdict = judged(text, problem, postselect=checks)
        assert second_opinion(verdict).agrees
        sieve, gadget = SectorChecker(tree_sector(problem), 0), verdict.first_gadget
        assert bool(verdict) != bool(sieve.counterexamples(gadget.rows, 1, WholeCircuit(gadget)))


def test_two_faults_whose_checks_cancel_count_as_two():
    """Two wrong readouts pass the check and leave weight 2, which two faults may, and 3 not."""
    problem = Problem(load_code("repetition:7"), errors="x", distance=5)
    cycle = "".join(f"R 7\nCX {q} 7 {(q + 1) % 7} 7\nM 7\n" for q in [*range(7)] * 3)
    cycle = cycle.replace("M 7", "M 7\nDETECTOR rec[-1]")
    for data, passes in (((0, 1), True), ((0, 1, 2), False)):
        kicks, feedback = ("".join(f"CX {by} {q}\n" for q in data) for by in (7, "rec[-1]"))
        text = f"{cycle}RX 7\nR 8\nCX 7 8\n{kicks}M 7\n{feedback}M 8\nDETECTOR rec[-1] rec[-2]"
        assert judged(text, problem, postselect=[21]).fault_tolerant == passes
        assert can_be_corrected(problem, [text], discarding=[21]) == passes
