"""`repair` on a user's own round."""

import json
from pathlib import Path

import pytest
import stim

from synth import InputError, Problem, Program, audit, check_repeated, load_code, repair

CIRCUITS = Path(__file__).parents[1] / "data/inputs/circuits"
CODE, HOOKS = CIRCUITS / "surface3.txt", CIRCUITS / "hooks-along.stim"
CHECKS = ["X01", "X1245", "X3467", "X78", "Z0134", "Z25", "Z36", "Z4578"]
DATA = [20, 3, 5, 7, 9, 11, 13, 15, 1]


def own_round(checks=CHECKS, data=DATA):
    """With Hadamards and MR, as Stim writes a round, and on ancillas from 40 down."""
    lines = []
    for at, (letter, *qubits) in enumerate(checks):
        gates = [f"C{letter} {40 - at} {data[int(qubit)]}" for qubit in qubits]
        lines += [f"H {40 - at}", *gates, f"H {40 - at}", f"MR {40 - at}"]
    return "\n".join(lines)


def mended(text, **keywords):
    problem = Problem(load_code(CODE))
    return repair(problem, Program((text,)), "reordering", in_process=True, **keywords)


def couplings(text):
    pairs = (line for line in stim.Circuit(text) if line.name in ("CX", "CZ"))
    return sorted((it.name, a.value, b.value) for it in pairs for a, b in it.target_groups())


def test_the_command_writes_a_round_that_passes(synth, no_workers):
    command = f"repair {CODE} {HOOKS} --with reordering"
    status, out, _ = synth(f"{command} -o own.stim")
    assert status == 0 and "before: circuit distance 2" in out
    assert "after: circuit distance 3, at period 6" in out and Path("own.stim").read_text() in out
    assert synth(f"check {CODE} own.stim --repeated")[0] == 0
    assert "needs no repair" in synth(f"repair {CODE} own.stim --with reordering")[1]
    facts = json.loads(synth(f"{command} -o own.json --json")[1])
    assert [facts[key]["circuit_distance"] for key in ("before", "after")] == [2, 3]
    done = audit("own.json")
    assert done and (done.result.status, done.result.circuit_distance) == ("optimal", 3)
    assert (
        synth(f"{command} -o own.qasm")[0] == synth(command.replace("reordering", "flags"))[0] == 2
    )


def test_each_check_stays_on_its_qubits_even_a_repeated_or_dependent_one():
    text = own_round([*CHECKS, "Z25", "X0178"])
    done = mended(text, data=iter(DATA), time_limit=0.7)
    assert done and (done.before.circuit_distance, done.after.circuit_distance) == (2, 3)
    assert couplings(done.text) == couplings(text)
    assert check_repeated(done.result.problem, done.text, data=DATA) and audit(done.result)


def test_a_change_of_basis_on_the_data_is_read_as_part_of_a_check():
    text = own_round().replace("CX 40 20", "C_XYZ 20\nCY 40 20\nC_ZYX 20")
    assert couplings(mended(text, data=DATA).text) == couplings(own_round())


def test_a_round_that_no_order_mends_is_no_answer(synth, no_workers):
    uses = (
        f"RX {at}\nCX {at} {at % 5} {at} {(at + 3) % 5}\n"
        f"CZ {at} {(at + 1) % 5} {at} {(at + 2) % 5}\nMX {at}"
        for at in range(5, 9)
    )
    Path("own.stim").write_text("\n".join(uses))
    command = "repair five-qubit own.stim --with reordering --time-limit 0.3 -o out.stim"
    status, out, _ = synth(command)
    assert status == 3 and "unknown: no order" in out and not Path("out.stim").exists()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (" 39", " 40", "ancilla 40 is read a second time"),
        ("CX 40 20\nCX 40 3", "CX 40 50 40 20 40 3 40 50\nMR 50", "as for a flag or a cat state"),
        ("MR 40", "MR 40\nCZ rec[-1] 20", "as in a frame"),
        ("MR 40", "MR 40\nX 20", "on data qubit 20 do not cancel"),
        ("MR 40", "MR 40 50", "ancilla 50 measures no check"),
        ("MR 40", "MR 40\nMPP X20*X3", "MPP is no controlled Pauli gate"),
    ],
)
def test_what_reordering_cannot_keep_is_refused(old, new, cause):
    with pytest.raises(InputError, match=f"has circuit distance 2.*{cause}"):
        mended(own_round().replace(old, new), data=DATA)


def test_rows_take_no_option_of_a_round():
    with pytest.raises(InputError, match="does not take data"):
        repair(Problem(load_code("repetition:3"), errors="x"), ["ZZI"], "flags", data="0-2")
