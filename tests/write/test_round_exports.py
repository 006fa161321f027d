"""The memories of a stored round, their rates, and its picture."""

import re
import sys
from pathlib import Path

import pytest
import stim
from rounds_by_hand import result_of_round, round_text, stored

from synth import (
    InputError,
    NoiseModel,
    Problem,
    check_result,
    circuit_distance,
    construct,
    draw,
    export,
    load_code,
    load_program,
    simulate,
)
from synth.circuits.noise import Noise, with_noise
from synth.procedures.kinds import procedure_of
from synth.procedures.protected_memory import overlapped_memory

MEMORIES = [
    *((name, basis) for name in ("surface", "staggered", "flagged") for basis in ("x", "z", None)),
    *(("toric", "x"), ("toric", None), ("reused", "z"), ("five-qubit", None)),
]


@pytest.mark.parametrize(("name", "basis"), MEMORIES)
def test_a_memory_keeps_the_distance_and_the_period(name, basis):
    result = stored(name)
    text = export(result, "experiment", basis=basis, cycles=6)
    circuit = stim.Circuit(text)
    assert "REPEAT" in text
    assert circuit_distance(text).circuit_distance >= result.circuit_distance
    # The resets of the data and its readout take a layer each, and a noiseless start one.
    layers = 5 * result.period + result.gate_costs.quiet_depth
    assert circuit.num_ticks == layers + (2 if basis else 1)
    places = list(map(tuple, circuit.get_detector_coordinates().values()))
    assert len(set(places)) == len(places) and {place[2] for place in places} == set(range(7))


def _long_stagger():
    """A repeat that reaches into four periods."""
    uses = [(6 + at, 3 * at, [f"Z{at}", f"Z{at + 1}"]) for at in range(5)]
    return result_of_round(Problem(load_code("repetition:6"), errors="x"), round_text(*uses), 4)


@pytest.mark.parametrize("cycles", [1, 2, 4, 5, 8, 11])
def test_the_repeat_block_is_the_memory_written_out(cycles):
    for result, basis in ((stored("staggered"), None), (_long_stagger(), "Z")):
        memory = overlapped_memory(procedure_of(check_result(result)), basis, cycles)
        folded, whole = (
            stim.Circuit(with_noise(each, Noise(0.01, 0.01)))
            for each in (memory.folded(), memory.bare())
        )
        assert folded.flattened() == whole.flattened()
        assert len(whole.shortest_graphlike_error()) == result.circuit_distance


def test_a_million_cycles_make_a_short_file():
    text = export(stored("staggered"), "experiment", basis="z", cycles=10**6)
    assert len(text) < 10_000 and stim.Circuit(text).num_detectors == 8 * 10**6
    with pytest.raises(InputError, match="too many"):
        export(stored("staggered"), "qasm", basis="z", cycles=10**6)
    with pytest.raises(InputError, match="cycles"):
        export(stored("staggered"), "experiment", cycles=10**30)


@pytest.mark.parametrize(
    "noise",
    [
        {"noise": 0.01, "idle": 0.5},
        {"noise_model": NoiseModel(clifford_2q_error=0.01, idle_error=0.005)},
    ],
)
def test_each_qubit_acts_or_idles_in_each_layer(noise):
    text = export(stored("staggered"), "experiment", basis="z", cycles=9, **noise)
    *layers, _ = text.partition("{")[2].partition("}")[0].split("TICK")
    assert len(layers) == 7
    for layer in layers:
        lines = re.findall(r"(?m)^(?:RX|C[XZ]|MX\S*|DEPOLARIZE1\(0.005\)) (.*)", layer)
        assert sorted(map(int, " ".join(lines).split())) == list(range(17))


@pytest.mark.parametrize("name", ["surface", "staggered", "toric"])
@pytest.mark.parametrize("basis", ["x", None])
def test_matching_takes_the_surface_code(name, basis):
    pymatching = pytest.importorskip("pymatching")
    circuit = stim.Circuit(export(stored(name), "experiment", basis=basis, cycles=5))
    matching = pymatching.Matching(circuit.detector_error_model(decompose_errors=True))
    events, flips = circuit.compile_detector_sampler(seed=1).sample(3000, separate_observables=True)
    failures = (matching.decode_batch(events) != flips).any(axis=1).sum()
    assert failures < flips.any(axis=1).sum() / 5


@pytest.mark.parametrize("to", ["qasm", "qasm3"])
def test_qasm_has_the_same_memory_and_the_same_round(tmp_path, synth, to):
    result = stored("staggered")
    export(result, to, "memory.qasm", basis="z", cycles=3, barriers=True)
    assert circuit_distance(load_program("memory.qasm")).circuit_distance == 3
    in_stim = stim.Circuit(export(result, "experiment", basis="z", cycles=3))
    text = Path("memory.qasm").read_text()
    assert text.count("// Detector") == in_stim.num_detectors
    assert text.count("\nbarrier") == in_stim.num_ticks
    export(result, to, "round.qasm")
    Path("code.txt").write_text("\n".join(map(str, result.problem.code.stabilizers)))
    assert synth("check code.txt round.qasm --repeated --json").json["circuit_distance"] == 3


@pytest.mark.parametrize(
    ("name", "to", "flags", "cause"),
    [
        ("surface", "decoder", {}, "no decoder table"),
        ("surface", "decoder", {"likeliest": True}, "--likeliest does not apply"),
        ("surface", "stim", {}, "try experiment"),
        ("surface", "latex", {}, "try experiment"),
        ("surface", "qasm", {"ancillas": 9}, "--ancillas is for"),
        ("reused", "experiment", {}, "give --basis z"),
        ("reused", "experiment", {"basis": "x"}, "give --basis z"),
        ("five-qubit", "experiment", {"basis": "x"}, "needs a CSS code"),
    ],
)
def test_what_makes_no_sense_is_refused(name, to, flags, cause):
    with pytest.raises(InputError, match=cause):
        export(stored(name), to, **flags)


def test_the_rate_is_for_one_round_of_a_memory():
    pytest.importorskip("pymatching")
    flags = {"rates": [0.003], "decoder": "pymatching", "shots": 20_000}
    [whole] = simulate(stored("surface"), **flags).points
    [longer] = simulate(stored("surface"), cycles=9, **flags).points
    [half] = simulate(stored("surface"), basis="z", **flags).points
    assert (whole.cycles, whole.errors, half.errors) == (3, "all", "x")
    assert 0.7 < longer.logical_rate / whole.logical_rate < 1.4
    assert 0.3 < half.logical_rate / whole.logical_rate < 0.8


def test_the_default_decoder_is_tesseract(monkeypatch):
    pytest.importorskip("tesseract_decoder")
    [point] = simulate({"r": stored("reused")}, rates=[0.02], shots=500).points
    assert (point.name, point.errors) == ("r, tesseract", "x") and 0 < point.logical_rate < 0.05
    monkeypatch.setitem(sys.modules, "tesseract_decoder", None)
    with pytest.raises(InputError, match=r"is a round.*\[decoders\]"):
        simulate(stored("reused"))


def test_simulate_refuses_flags_that_do_not_apply():
    with pytest.raises(InputError, match="--likeliest does not apply"):
        simulate(stored("surface"), likeliest=True)
    with pytest.raises(InputError, match="rounds alone"):
        simulate(construct("hamming", Problem(load_code("steane"))), basis="z")


def test_the_picture_has_a_line_after_each_layer_but_the_last(tmp_path):
    assert draw(stored("flagged"), tmp_path / "round.svg")
    assert (tmp_path / "round.svg").read_text().count("stroke-dasharray") == 13
