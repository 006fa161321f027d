"""Finding the data among a circuit's qubits."""

import pytest

from synth import InputError
from synth.circuits.data_qubits import named_qubits, with_data
from synth.circuits.stim_lines import parsed


def found(text, data=None, registers=None, refused=()):
    def read(qubits):
        if qubits in refused:
            raise InputError("line 1: no")
        return qubits

    return with_data(parsed(text), 2, data, registers or {}, read)


@pytest.mark.parametrize(
    ("text", "data"),
    [
        ("CX 0 2 1 2\nM 2", (0, 1)),
        ("CX 0 2\nM 2", (0, 1)),
        ("CX 0 2 1 3", (0, 1)),
        ("CX 1 0 2 0\nMR 0", (1, 2)),
        ("CX 5 7 6 7\nM 7\nX_ERROR(0.1) 0 1\nMPAD 1", (5, 6)),
        ("CX 1 3 2 3\nM 3", (1, 2)),
        ("REPEAT 3 {\nSWAP 0 2\n}\nM 0\nH 1", (0, 1)),
        ("SWAP 0 2\nM 2\nH 1\nCX rec[-1] 1", (1, 2)),
    ],
)
def test_the_data_are_the_first_qubits_or_else_those_that_are_kept(text, data):
    qubits, assumed = found(text)
    assert qubits == data and bool(assumed) == (data != (0, 1))


def test_a_register_is_the_data_if_it_alone_can_be():
    text, registers = "R 0\nH 1 2 3 4", {"a": [0], "b": [1, 2], "c": [3, 4]}
    assert found(text, None, registers, [(1, 2)])[0] == found(text, "c", registers)[0] == (3, 4)
    with pytest.raises(InputError, match="could be qubits 1, 2 or qubits 3, 4: give --data"):
        found(text, None, registers)


@pytest.mark.parametrize(
    ("text", "refused", "message"),
    [
        ("H 0 1", (0, 1), "^line 1: no$"),
        ("R 0\nH 1 2", (1, 2), "^line 1: no. That takes qubits 1, 2 as the data"),
        ("H 0 1\nM 0", (0, 1), "^line 1: no. That takes .* has 1 that it neither resets nor reads"),
        ("H 5 6 7", (), "^the code has 2 qubits, and the circuit has 3 "),
        ("REPEAT 100000 {\nM" + " 3" * 1000 + "\n}", (), "more than 200,000 operations"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_refusal_says_which_data_it_is_for(text, refused, message):
    with pytest.raises(InputError, match=message):
        found(text, refused=[refused])


def test_qubits_are_named_in_order():
    assert named_qubits("7, 0-2,d", {"d": [4, 3]}) == (7, 0, 1, 2, 4, 3)
    assert named_qubits(range(2), {}) == (0, 1)


@pytest.mark.parametrize(
    "data",
    ["", "1,,2", "3-1", "-1", "e", "0-99999," * 9999, [1, 1], [None], [0.5], [10**9], 3, b"1"],
    ids=lambda value: repr(value)[:12],
)
def test_bad_names_are_refused(data):
    with pytest.raises(InputError, match="--data"):
        named_qubits(data, {"d": [0]})
