"""Memories on product states, and other libraries' decoders."""

import re
import sys

import numpy as np
import pytest
import stim
from gate_helpers import found
from helpers import stored, thorough_case, undetected
from qiskit import qasm2, qasm3
from qiskit_aer import AerSimulator
from record_paths import record_path

from synth import (
    Code,
    InputError,
    InputWarning,
    NoiseModel,
    Problem,
    Program,
    check,
    check_program,
    check_result,
    construct,
    export,
    load_code,
    result_of,
    simulate,
)
from synth.circuits.memories import BasisMemory
from synth.circuits.noise import Noise, with_noise
from synth.procedures.kinds import procedure_of
from synth.procedures.protected_memory import protected_memory

MODEL = NoiseModel(clifford_2q_error=2e-3, reset_error=2e-3, readout_error=2e-3, idle_error=2e-4)


def with_others_noise(text):
    """As a library would add it to a bare circuit, layer by layer between the TICKs."""
    bare, noisy, busy = stim.Circuit(text), stim.Circuit(), []
    for instruction in bare:
        gate, qubits = stim.gate_data(instruction.name), instruction.targets_copy()
        assert instruction.name != "MPP" and not (
            gate.is_noisy_gate and instruction.gate_args_copy()
        )
        if instruction.name == "TICK":
            assert len(busy) == len(set(busy)) > 0
            noisy.append("DEPOLARIZE1", sorted(set(range(bare.num_qubits)) - set(busy)), 0.01)
            busy = []
        noisy.append(
            instruction.name,
            qubits,
            [0.01] if gate.produces_measurements else instruction.gate_args_copy(),
        )
        if gate.is_unitary or gate.is_reset or gate.produces_measurements:
            busy += [target.value for target in qubits]
            size = 1 + gate.is_two_qubit_gate
            noisy.append(f"DEPOLARIZE{size}", [target.value for target in qubits], 0.01)
    assert not busy
    return noisy


@pytest.mark.parametrize("basis", "xz")
@pytest.mark.parametrize(
    ("name", "cycles"),
    [
        ("gates/steane-no-branch-gates", 1),
        ("gates/steane-no-branch-rate", 3),
        ("light/steane", 2),
        ("light/15-7-3", 1),
        pytest.param("light/16-6-4", 3, marks=pytest.mark.thorough),
        pytest.param("rejecting/carbon-no-branch", 1, marks=pytest.mark.thorough),
    ],
)
def test_a_memory_keeps_its_distance_under_someone_elses_noise(name, cycles, basis):
    result = stored(name)
    text = export(result, "experiment", basis=basis, cycles=cycles, noise=0)
    circuit = with_others_noise(text)
    assert undetected(circuit) >= result.problem.distance
    assert circuit.num_observables == result.problem.code.k
    places = [tuple(place) for place in circuit.get_detector_coordinates().values()]
    assert len(set(places)) == circuit.num_detectors and {len(place) for place in places} == {4}
    assert f"is at least {result.problem.distance}." in text


def test_a_plain_memory_can_lose_its_distance_and_the_search_finds_that():
    verdict = check_result(stored("light/15-7-3"))
    plain = BasisMemory(
        verdict.problem, "Z", (procedure_of(verdict).first_gadget.in_gates(verdict.problem),)
    )
    assert undetected(stim.Circuit(with_noise(plain.bare(), Noise(0.01)))) == 2
    protected = protected_memory(procedure_of(verdict), "Z", 1, None)
    assert protected.safe_faults == 2 and (protected.first_rounds, protected.cat_faults) != (0, 1)


def test_a_distance_that_is_not_shown_is_not_claimed(monkeypatch):
    monkeypatch.setattr("synth.procedures.protected_memory._MOST_STEPS", 1)
    with pytest.warns(InputWarning, match="Distance 3 would take too long"):
        assert "at least 3" not in export(stored("light/steane"), "experiment", basis="z")


def signed_result():
    problem = Problem(Code(["-ZZI", "IZZ"]), errors="x")
    return result_of(check(problem, ["ZZI", "IZZ", "ZZI"]))


@pytest.mark.filterwarnings("ignore:.*--barriers")
@pytest.mark.parametrize("to", ["qasm", "qasm3"])
@pytest.mark.parametrize("name", ["gates/steane-no-branch-gates", "light/steane", "signed"])
def test_a_memory_in_qasm_has_the_detectors_of_the_one_in_stim(name, to):
    result = signed_result() if name == "signed" else stored(name)
    text = export(result, to, basis="z", cycles=2)
    circuit = (qasm2 if to == "qasm" else qasm3).loads(text)
    twin = stim.Circuit(export(result, "experiment", basis="z", cycles=2))
    shots = AerSimulator(method="stabilizer").run(circuit, shots=8, memory=True).result()
    bits = [list(map(int, shot.replace(" ", "")[::-1])) for shot in shots.get_memory()]
    records = np.array(bits, bool)[:, : twin.num_measurements]
    assert (
        not twin.compile_m2d_converter()
        .convert(measurements=records, append_observables=True)
        .any()
    )
    parities = re.findall(r"// (?:Detector|Observable) \d+ is (.*)\.", text)
    assert len(parities) == twin.num_detectors + twin.num_observables
    for parity in parities:
        readouts = [int(number) for number in re.findall(r"m\[?(\d+)", parity)]
        assert (records[:, readouts].sum(axis=1) % 2 == parity.endswith(" 1")).all()


def test_a_file_named_qasm_gets_qasm(tmp_path):
    export(stored("light/steane"), "experiment", tmp_path / "memory.qasm", basis="x")
    assert (tmp_path / "memory.qasm").read_text().startswith("OPENQASM 2.0;")


@pytest.mark.parametrize(
    ("result", "message"),
    [
        (lambda: construct("repeat", Problem(load_code("five-qubit"))), "needs a CSS code"),
        (lambda: stored("logical/steane-alone"), "measures a logical operator"),
        (lambda: stored("gates/steane"), "no branch"),
        (lambda: stored("trees/steane"), "no branch"),
        (signed_result, "give --basis z"),
    ],
)
def test_a_memory_that_makes_no_sense_is_refused(result, message):
    with pytest.raises(InputError, match=message):
        export(result(), "experiment", basis="x")


@pytest.mark.parametrize(
    ("decoder", "cycles"),
    [("tesseract", 1), thorough_case("tesseract", 2), thorough_case("bposd", 2)],
)
def test_a_library_decodes_the_whole_history_beside_a_tree(decoder, cycles):
    pytest.importorskip({"tesseract": "tesseract_decoder", "bposd": "ldpc"}[decoder])
    results = {"circuit": stored("gates/steane-no-branch-gates"), "tree": stored("gates/steane")}
    settings = {"noise_model": MODEL, "cycles": cycles, "failures": 40, "shots": 4000}
    theirs, tree = simulate(results, decoder=decoder, **settings).points
    ours, same_tree = simulate(results, **settings).points
    assert (theirs.name, tree) == (f"circuit, {decoder}", same_tree)
    assert ours.logical_rate / 3 < theirs.logical_rate < ours.high * 1.3


@pytest.mark.thorough
def test_a_library_decodes_cat_states_and_a_measurement():
    pytest.importorskip("tesseract_decoder")
    results = [stored("light/steane"), stored("open-7-measurement/8-3-3-search")]
    settings = {"rates": [0.006], "gates": True, "cycles": 1, "failures": 25}
    theirs, ours = (simulate(results, decoder=d, **settings).points for d in ("tesseract", None))
    for one, other in zip(theirs, ours, strict=True):
        assert other.logical_rate / 10 < one.logical_rate < other.high * 1.3


def test_a_decoder_that_does_not_fit_or_is_missing_is_refused(monkeypatch):
    pytest.importorskip("tesseract_decoder")
    pytest.importorskip("pymatching")
    problem, answer = found("steane", adaptive=False, errors="x")
    one_type = result_of(check_program(problem, answer.program))
    for result, decoder, message in (
        (stored("gates/steane"), "tesseract", "no branch"),
        (one_type, "tesseract", "corrects one type"),
        (stored("light/15-7-3"), "pymatching", "does not suit"),
        (stored("light/steane"), "magic", "must be one of tesseract"),
    ):
        with pytest.raises(InputError, match=message):
            simulate(result, decoder=decoder, gates=True)
    monkeypatch.setitem(sys.modules, "tesseract_decoder", None)
    with pytest.raises(InputError, match=r"extra \[decoders\]"):
        simulate(stored("light/steane"), decoder="tesseract")


def test_rows_that_overlap_idle_less():
    result, slow = stored("light/steane"), NoiseModel(clifford_2q_error=1e-3, idle_error=1e-3)
    in_turn, overlapping = (
        simulate(result, noise_model=slow, ancillas=ancillas, shor=True, failures=1000).points
        for ancillas in (None, 30)
    )
    assert all(one.high < other.low for one, other in zip(overlapping, in_turn, strict=True))


def test_a_model_on_one_error_type_keeps_that_part_of_its_noise():
    idle_only, result = NoiseModel(idle_error=0.003), signed_result()
    [point] = simulate(result, noise_model=idle_only, failures=500).points
    assert 0 < point.logical_rate < 0.003


@pytest.mark.parametrize("basis", [None, "z"])
def test_an_experiment_with_few_rows_and_too_many_gates_is_refused(basis):
    heavy = construct("css", Problem(load_code("hamming:6"), errors="x"))
    cycles = 100_000 // heavy.length
    with pytest.raises(InputError, match="the limit is 2,000,000 operations"):
        export(heavy, "experiment", gates=True, cycles=cycles, basis=basis)


def test_export_reports_on_its_search_for_the_distance(synth, monkeypatch):
    monkeypatch.setattr("synth.cli.display._SILENT_SECONDS", -1)
    line, path = "export --to experiment --basis z -o m.stim", record_path("light/steane")
    assert "of the search for the memory's distance" in synth(line, path).err
    assert not synth(f"{line} -q", path).err


def test_an_ancilla_with_a_high_number_costs_a_memory_in_qasm_nothing():
    stored_circuit = stored("gates/steane-no-branch-gates").program.circuits[0]
    problem, texts = Problem(load_code("steane")), []
    for text in (stored_circuit, re.sub(r"(?<![-\d])(\d+)", far_ancilla, stored_circuit)):
        result = result_of(check_program(problem, Program((text,))))
        texts.append(export(result, "qasm", basis="x", barriers=True))
    assert texts[0] == texts[1]


def far_ancilla(match):
    return match[0] if int(match[0]) < 7 else str(60_000 + int(match[0]))
