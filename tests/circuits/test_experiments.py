"""Experiments for sinter, and the gates for a machine."""

import re
from importlib.metadata import entry_points

import numpy as np
import pytest
import sinter
import stim
from helpers import ROOT, stored, undetected

from synth import (
    Code,
    InputError,
    Pauli,
    Problem,
    Result,
    construct,
    export,
    load_code,
    save_result,
    simulate,
    sinter_decoder,
    sinter_decoders,
)

STEANE = construct("hamming", Problem(load_code("steane")))


@pytest.mark.parametrize(
    ("name", "cycles"),
    [
        ("light/steane", 2),
        ("light/17-1-5", 1),
        ("more-faults/16-6-4-distance-4", 2),
        ("logical/steane-alone", 1),
        ("logical/16-6-4-two-corrected", 1),
        ("logical/16-6-4-distance-4-weight-6-alone", 1),
        ("open-7-measurement/8-3-3-search", 1),
    ],
)
def test_stim_finds_the_promised_distance(name, cycles):
    result = stored(name)
    circuit = stim.Circuit(export(result, "experiment", cycles=cycles))
    assert undetected(circuit) == result.problem.distance


@pytest.mark.parametrize("gates", [False, True])
def test_no_detector_gives_the_value_away(gates):
    """A logical operator before the rows changes the value that they read, and nothing else."""
    result = construct("measure", Problem(load_code("steane"), measure=["YYYIIII"]))
    lines = export(result, "experiment", noise=0, gates=gates).splitlines()
    lines.insert(
        next(i for i, line in enumerate(lines) if line.startswith("MPP")) + 1, "X_ERROR(1) 0 1 2"
    )
    sampler = stim.Circuit("\n".join(lines)).compile_detector_sampler()
    detectors, observables = sampler.sample(8, separate_observables=True)
    assert observables.shape == (8, 1) and observables.all() and not detectors.any()


def failures(result, circuit, dets, flips):
    ours = {"decoder": "table", "custom_decoders": {"table": sinter_decoder(result)}}
    guess = sinter.predict_observables(dem=circuit.detector_error_model(), dets=dets, **ours)
    return int((guess != flips).any(axis=1).sum())


@pytest.mark.parametrize("gates", [False, True])
@pytest.mark.parametrize(
    "name", ["light/steane", "logical/16-6-4-two-corrected", "open-7-measurement/8-3-3-search"]
)
def test_the_table_decodes_every_single_fault(name, gates):
    result = stored(name)
    cycles = 1 if result.problem.measure else 3
    circuit = stim.Circuit(export(result, "experiment", cycles=cycles, gates=gates))
    errors = [each for each in circuit.detector_error_model().flattened() if each.type == "error"]
    dets = np.zeros((len(errors), circuit.num_detectors), bool)
    flips = np.zeros((len(errors), circuit.num_observables), bool)
    for shot, error in enumerate(errors):
        for target in error.targets_copy():
            (dets if target.is_relative_detector_id() else flips)[shot, target.val] = True
    checks = [d for d, place in circuit.get_detector_coordinates().items() if place[3:] == [1]]
    kept = ~dets[:, checks].any(axis=1)
    assert bool(checks) == gates and flips[kept].any()
    assert failures(result, circuit, dets[kept], flips[kept]) == 0


def test_sinter_collects_the_rate_that_simulate_gives():
    text = export(STEANE, "experiment", noise=0.002, cycles=5, gates=True)
    lines = [line for line in text.splitlines() if line != "DEPOLARIZE1(0.002) 0 1 2 3 4 5 6"]
    circuit = stim.Circuit("\n".join(lines))
    mask = sinter.post_selection_mask_from_4th_coord(circuit)
    [stats] = sinter.collect(
        num_workers=1,
        tasks=[sinter.Task(circuit=circuit, postselection_mask=mask)],
        decoders=["table"],
        custom_decoders={"table": sinter_decoder(STEANE)},
        max_shots=100_000,
    )
    [point] = simulate(STEANE, rates=[0.002], idle=1, cycles=5, gates=True, failures=3000).points
    assert 0.2 < stats.discards / stats.shots < 0.6
    theirs = stats.errors / (stats.shots - stats.discards)
    assert theirs == pytest.approx(point.failures / point.shots, rel=0.2)


def test_the_decoder_refuses_another_circuit():
    dem = stim.Circuit(export(stored("light/15-7-3"), "experiment")).detector_error_model()
    with pytest.raises(InputError, match="not an experiment"):
        sinter_decoder(STEANE).compile_decoder_for_dem(dem=dem)


@pytest.mark.parametrize("name", ["light/steane", "long/17-1-5-all"])
def test_qasm_measures_the_rows_and_has_the_stated_costs(name):
    result = stored(name)
    text, n, simulator = (
        export(result, "qasm"),
        result.problem.code.n,
        stim.TableauSimulator(seed=0),
    )
    generators = [stim.PauliString(str(s)) for s in result.problem.code.stabilizers]
    simulator.set_state_from_stabilizers(generators, allow_underconstrained=True)
    simulator.y(2)
    registers, used, gates = {}, set(), 0
    for word, rest in re.findall(r"^(reset|h|z|c[xyz]|measure) (.*);$", text, re.MULTILINE):
        qubits = [
            int(i) + n * (kind == "cat") for kind, i in re.findall(r"(data|cat)\[(\d+)", rest)
        ]
        value, gates = getattr(simulator, word)(*qubits), gates + len(qubits) - 1
        used.update(qubits)
        if word == "measure":
            registers.setdefault(re.search(r"-> (\w+)", rest)[1], []).append(value)
    outcomes = [sum(registers.pop(f"row_{j}")) % 2 for j in range(result.length)]
    assert outcomes == [row.anticommutes(Pauli.on(n, "Y", 4)) for row in result.rows]
    assert registers and not any(map(any, registers.values()))
    assert f"takes {len(used)} qubits" in text and f"and {gates} two-qubit gates" in text


def test_the_stated_chance_of_a_retry_is_what_stim_samples():
    text = export(stored("long/17-1-5-all"), "stim-cat")
    stated = float(re.search(r"([0-9.]+) for a cycle", text)[1])
    fired = stim.Circuit(text).compile_detector_sampler(seed=0).sample(20_000)[:, 21 + 16 :]
    assert fired.any(axis=1).mean() == pytest.approx(stated, abs=0.02)


@pytest.mark.parametrize(
    ("to", "flags", "message"),
    [
        ("stim", {"cycles": 2}, "--cycles does not apply"),
        ("text", {"gates": True}, "--gates does not apply"),
        ("qasm", {"likeliest": True}, "--likeliest does not apply"),
        ("qasm", {"idle": 0.1}, "--idle does not apply"),
        ("stim", {"idle": -1}, "multiplied by --idle"),
        ("experiment", {"cycles": 0}, "cycles must be"),
        ("experiment", {"cycles": 10**6}, "limit is 100,000"),
        ("decoder", {"likeliest": True, "noise": 0}, "above 0"),
    ],
)
def test_bad_flags_are_named(to, flags, message):
    with pytest.raises(InputError, match=message):
        export(STEANE, to, **flags)


@pytest.mark.parametrize("errors", ["x", "z", "all"])
@pytest.mark.parametrize("to", ["qasm", "stim", "stim-cat", "experiment"])
def test_a_circuit_for_one_error_type_says_so(to, errors):
    text = export(construct("css", Problem(load_code("steane"), errors=errors, weight="css")), to)
    assert re.findall(r"The only faults are (\w) errors", text) == re.findall(
        "[XZ]", errors.upper()
    )


def test_qasm_has_no_barrier_and_no_wide_register():
    """Cirq refuses the first, and pytket a register of more than 32 bits."""
    rows = (Pauli.parse("X" * 96), Pauli.parse("Z" * 96))
    result = Result(problem=Problem(Code(rows)), status="feasible", rows=rows, lower_bound=0)
    text = export(result, "qasm")
    widths = {name: int(width) for name, width in re.findall(r"creg (\w+)\[(\d+)", text)}
    declared = [f"{name}[{bit}]" for name, width in widths.items() for bit in range(width)]
    assert "barrier" not in text and max(widths.values()) == 32
    assert sorted(re.findall(r"-> (.*);", text)) == sorted(declared)
    for j, row in enumerate(result.rows):
        parts = [width for name, width in widths.items() if name.split("_")[:2] == ["row", str(j)]]
        assert sum(parts) == row.weight > 32


@pytest.mark.parametrize(
    ("flag", "idling"), [("", ["0.01"]), ("--idle 0.1", ["0.001"]), ("--idle 0", [])]
)
def test_export_takes_the_idle_rate(synth, flag, idling):
    save_result(STEANE, "r.json")
    text = synth(f"export r.json --to experiment --noise 0.01 {flag}").out
    after_rows = re.findall(r"^MR .*\nDEPOLARIZE1\((.*)\)", text, re.MULTILINE)
    assert after_rows == idling * sum(row.weight < 7 for row in STEANE.rows)


def compiled(result, circuit, **options):
    dem = stim.Circuit(circuit).detector_error_model(**options)
    return sinter_decoder(result).compile_decoder_for_dem(dem=dem)


@pytest.mark.parametrize("gates", [False, True])
@pytest.mark.parametrize("settings", [{}, {"noise": 0.2, "cycles": 3}, {"idle": 0}])
def test_the_decoder_tells_its_own_circuit_from_one_of_the_same_size(gates, settings):
    mirrored = tuple(Pauli(7, row.z, row.x) for row in STEANE.rows)
    other = Result(problem=STEANE.problem, status="feasible", rows=mirrored, lower_bound=0)
    circuit = export(STEANE, "experiment", gates=gates, **settings)
    compiled(STEANE, circuit)
    with pytest.raises(InputError, match="not an experiment"):
        compiled(other, circuit)


def test_the_decoder_takes_added_noise_and_faults_that_are_split():
    result = construct("css", Problem(load_code("repetition:3"), errors="x"))
    circuit = export(result, "experiment", gates=True, cycles=2)
    compiled(result, circuit.replace("TICK", "DEPOLARIZE2(0.01) 0 2"))
    compiled(result, circuit, decompose_errors=True, ignore_decomposition_failures=True)


def test_the_decoder_takes_a_released_experiment_with_its_own_result():
    data = ROOT / "tests/circuits/data"
    rows = tuple(map(Pauli.parse, (data / "released-rows.txt").read_text().split()))
    own = Result(problem=STEANE.problem, status="feasible", rows=rows, lower_bound=0)
    compiled(own, (data / "released-memory.stim").read_text())
    with pytest.raises(InputError, match="not an experiment"):
        compiled(STEANE, (data / "released-memory.stim").read_text())


@pytest.mark.parametrize(
    "name", ["more-faults/16-6-4-distance-4", "logical/16-6-4-distance-4-weight-6-alone"]
)
def test_the_decoder_discards_at_an_even_distance(name):
    result = stored(name)
    circuit = export(result, "experiment", noise=0.002)
    sampler = stim.Circuit(circuit).compile_detector_sampler(seed=0)
    events, flips = sampler.sample(20_000, separate_observables=True, bit_packed=True)
    answers = compiled(result, circuit).decode_shots_bit_packed(
        bit_packed_detection_event_data=events
    )
    wrong, kept = (answers[:, :-1] != flips).any(axis=1), answers[:, -1] == 0
    assert 0.9 < kept.mean() < 1 and 10 * wrong[kept].sum() < wrong.sum()


def test_the_decoder_discards_when_a_cat_check_fires():
    circuit = export(STEANE, "experiment", gates=True)
    events = stim.Circuit(circuit).compile_detector_sampler(seed=0).sample(999, bit_packed=True)
    answers = compiled(STEANE, circuit).decode_shots_bit_packed(
        bit_packed_detection_event_data=events
    )
    fired = np.unpackbits(events, axis=1, bitorder="little")[:, STEANE.length + 6 :].any(axis=1)
    assert fired.any() and answers.dtype == np.uint8 and (answers[:, -1] == fired).all()


def test_sinters_command_line_postselects_and_finds_the_decoder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_result(STEANE, "r.json")
    export(STEANE, "experiment", "memory.stim", gates=True)
    with pytest.raises(InputError, match="set SYNTH_RESULT"):
        sinter_decoders()
    monkeypatch.setenv("SYNTH_RESULT", "r.json")
    line = (
        "collect --circuits memory.stim --decoders synth --processes 1 --max_shots 2000 --quiet "
        "--custom_decoders_module_function synth:sinter_decoders --save_resume_filepath stats.csv "
        "--postselect_detectors_with_non_zero_4th_coord"
    )
    [command] = entry_points(group="console_scripts", name="sinter")
    command.load()(command_line_args=line.split())
    [stats] = sinter.read_stats_from_csv_files("stats.csv")
    assert stats.shots == 2000 and stats.errors < 30 < stats.discards < 600
