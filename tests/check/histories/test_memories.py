"""The circuit distance of whole circuits and error models."""

import json
import random
from pathlib import Path

import pytest
import stim
from helpers import ROOT, sized, stored, undetected

from synth import InputError, circuit_distance, export, load_program
from synth.algebra import gf2
from synth.check.histories import history, long_loops, memory

MEMORY = (ROOT / "tests/data/inputs/circuits/memory.stim").read_text()
KINDS = [
    "repetition_code:memory",
    *(
        f"surface_code:{shape}_memory_{basis}"
        for shape in ("rotated", "unrotated")
        for basis in "xz"
    ),
    "color_code:memory_xyz",
]
NOISE = (
    "after_clifford_depolarization",
    "before_round_data_depolarization",
    "before_measure_flip_probability",
    "after_reset_flip_probability",
)


def generated(kind="surface_code:rotated_memory_z", distance=3, rounds=3, noise=NOISE):
    rates = dict.fromkeys(noise, 0.001)
    return stim.Circuit.generated(kind, distance=distance, rounds=rounds, **rates)


def with_layers_swapped(circuit, rng):
    """Another order of the gates of a surface code, which may or may not still measure it."""
    lines = str(circuit).split("\n")
    layers = list(dict.fromkeys(line.strip() for line in lines if line.strip().startswith("CX")))
    order = dict(zip(layers, rng.sample(layers, len(layers)), strict=True))
    swapped = (order.get(line.strip(), line) for line in lines)
    return stim.Circuit("\n".join(swapped))


@sized("distance", 5, 9)
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_that_stim_makes_gets_its_distance(kind, distance):
    circuit = generated(kind, distance, distance)
    expected = (distance + 1) // 2 if kind.startswith("color") else distance
    verdict = circuit_distance(circuit)
    assert verdict.circuit_distance == len(circuit.shortest_graphlike_error()) == expected
    assert verdict.observables == (0,) and "no noise" not in str(verdict)
    assert circuit_distance(circuit.without_noise()).circuit_distance == expected


@pytest.mark.parametrize("noise", NOISE)
@pytest.mark.parametrize("kind", KINDS)
def test_a_circuit_is_judged_under_its_own_noise(kind, noise):
    circuit = generated(kind, noise=[noise])
    found = circuit_distance(circuit)
    assert found.circuit_distance == undetected(circuit)
    model = circuit.detector_error_model(decompose_errors=not kind.startswith("color"))
    assert circuit_distance(model).circuit_distance == found.circuit_distance


def test_a_changed_order_of_gates_shows_its_hooks_or_its_random_detector():
    rng, distances = random.Random(0), set()
    for _ in range(40):
        circuit = with_layers_swapped(generated(distance=5, rounds=2, noise=()), rng)
        try:
            circuit.detector_error_model()
        except ValueError:
            with pytest.raises(InputError, match=r"line \d+: (detector|observable) \d+ is random"):
                circuit_distance(circuit)
            continue
        verdict = circuit_distance(circuit)
        distances.add(verdict.circuit_distance)
        left = sum(len(fault.spreads_to.split("*")) for fault in verdict.faults)
        assert left >= 5 and (verdict.circuit_distance == 5 or "hook" in str(verdict))
    assert distances == {3, 5}


def test_a_fault_is_named_by_its_line_its_layer_and_its_gate():
    text = "RX 3\nR 0 1 2\nTICK\nCX 3 0\nTICK\nX_ERROR(0.1) 3\nCX 3 1 3 2\nMRX 3\nM 0 1 2\n"
    verdict = circuit_distance(f"{text}OBSERVABLE_INCLUDE(2) rec[-3] rec[-1]")
    [fault] = verdict.faults
    assert (fault.line, fault.layer, fault.gate, fault.error) == (6, 2, "CX 3 0", "X3")
    assert (fault.hook, fault.spreads_to, verdict.observables) == (True, "X1*X2", (2,))
    assert "Fault 1 is a hook" in str(verdict)


@pytest.mark.parametrize(
    "fault",
    [
        *(
            f"{name}(0.1) 0\nM 0"
            for name in ("X_ERROR", "Y_ERROR", "DEPOLARIZE1", "HERALDED_ERASE")
        ),
        "X_ERROR(1) 0 0\nM 0",
        "DEPOLARIZE1(1) 0\nM 0",
        "DEPOLARIZE2[a # tag](0.1) 2 3 1 0\nM 0",
        "PAULI_CHANNEL_1(0, 0.2, 0.7) 1 0\nM 0",
        f"PAULI_CHANNEL_2({'0, ' * 14}0.1) 1 0\nH 0\nH 0\nY_ERROR(0.1) 0\nM 0",
        "HERALDED_PAULI_CHANNEL_1(0.1, 0, 0, 0) 1 0",
        "E(0.1) Z0\nELSE_CORRELATED_ERROR(0.1) X1 X0\nM 0",
        *(
            f"R{basis} 0 1\n{name}(0.1) 1 !0"
            for basis in "XYZ"
            for name in (f"M{basis}", f"MR{basis}")
        ),
        *(f"R{basis} 0 1\nM{basis}{basis}(0.1) 2 3 0 1" for basis in "XYZ"),
        "MPP(0.1) Z2*Z3*Z4 Z5 !Z0*Z1",
        "MPAD(0.1) 0 1",
        "MPP Z0*Z0",
        "M(0.1) 1\nCX rec[-1] 0 sweep[0] 0\nM 0",
        "I_ERROR(0.1) 0\nSPP Z0*Z1\nMPP Z0*Z1",
    ],
)
def test_every_kind_of_noise_is_placed_and_confirmed(fault):
    assert circuit_distance(f"{fault}\nOBSERVABLE_INCLUDE(0) rec[-1]").circuit_distance == 1


def test_with_no_noise_a_fault_falls_between_the_gates_of_one_line():
    text = "R 0 1 2 3\nCX 3 0 3 1 3 2\nMR 3\nDETECTOR rec[-1]\nM 0 1 2\n"
    text += "DETECTOR rec[-1] rec[-2]\nOBSERVABLE_INCLUDE(0) rec[-1] rec[-3]\nDETECTOR rec[-3]"
    verdict = circuit_distance(text.replace("MR 3\nDETECTOR rec[-1]\n", "MR 3\n"))
    assert [fault.spreads_to for fault in verdict.faults] == ["X1*X2"]
    assert "no noise" in verdict.assumptions[0]


def test_noise_that_cannot_flip_an_observable_unseen_gives_no_distance():
    verdict = circuit_distance(
        MEMORY.replace("M(0.01) 0 2 4", "M 0 2 4").replace("X_ERROR", "Z_ERROR"), distance=9
    )
    assert (verdict.lower_bound, verdict.circuit_distance, verdict.fault_tolerant) == (
        None,
        None,
        True,
    )


@pytest.mark.parametrize("kind", [KINDS[0], KINDS[1], KINDS[-1]])
@pytest.mark.parametrize("rounds", [10**6, 10**12 + 1])
def test_a_long_memory_is_answered_from_a_window(kind, rounds):
    verdict = circuit_distance(generated(kind, rounds=rounds))
    assert verdict.circuit_distance == circuit_distance(generated(kind)).circuit_distance
    assert "is cut to" in verdict.assumptions[0]


def stability(rounds):
    """Only a wrong readout in every round goes unseen, so a window would give too little."""
    loop = f"REPEAT {rounds} {{\nM(0.1) 0\nDETECTOR rec[-1] rec[-2]\n}}"
    return f"M(0.1) 0\n{loop}\nOBSERVABLE_INCLUDE(0) rec[-1]"


def test_a_set_that_spans_the_whole_loop_is_not_taken_from_a_window():
    assert circuit_distance(stability(150)).circuit_distance == 151
    verdict = circuit_distance(stability(10**6))
    assert verdict.lower_bound > 100 and not verdict.faults and not verdict


@sized("circuits", 40, 400)
def test_windows_agree_with_the_whole_loop(circuits, monkeypatch):
    rng, windows = random.Random(2), 0
    for _ in range(circuits):
        n, back, rounds = rng.randint(2, 5), rng.randint(1, 2), rng.randint(40, 70)
        checks = " ".join(f"Z{q}*Z{q + 1}" for q in range(n - 1))
        turn = rng.choice(["", "", "SWAP 8 9\n"]) + "X_ERROR(0.1) 8\n"
        noisy = " ".join(map(str, rng.sample(range(n), rng.randint(n - 1, n))))
        body = f"{turn}X_ERROR(0.1) {noisy}\nMPP(0.1) {checks}\n"
        body += "".join(f"DETECTOR rec[-{j}] rec[-{j + back * (n - 1)}]\n" for j in range(1, n))
        start = rng.choice(["MPP", "MPP(0.1)"]) + f" {checks} {checks}\n"
        end = rng.choice(["M 0\n", "M 0 8\nDETECTOR rec[-1]\nM 0\n", "M(0.1) 0\n"])
        last = "".join(f"DETECTOR rec[-{j}] rec[-{j + n - 1}]\n" for j in range(1, n))
        text = f"{start}REPEAT {rounds} {{\n{body}}}\nMPP {checks}\n{last}{end}"
        text += "OBSERVABLE_INCLUDE(0) rec[-1]"
        whole = circuit_distance(stim.Circuit(text).flattened())
        with monkeypatch.context() as patch:
            patch.setattr(long_loops, "_LONG", 10)
            patch.setattr(memory, "_FIRST_WINDOW", 6)
            cut = circuit_distance(text)
        assert (cut.lower_bound, cut.upper_bound) == (whole.lower_bound, whole.upper_bound), text
        windows += bool(cut.assumptions)
    assert windows > circuits // 3


def test_out_of_time_it_has_both_bounds_and_tells_its_progress():
    heard, circuit = [], generated("color_code:memory_xyz", 11, 3)
    verdict = circuit_distance(circuit, time_limit=1e-6, progress=lambda *news: heard.append(news))
    assert 1 < verdict.lower_bound < 6 <= verdict.upper_bound and verdict.circuit_distance is None
    assert any("the distance is" in doing for doing, _ in heard)


def test_with_no_time_even_to_read_it_claims_nothing(monkeypatch):
    monkeypatch.setattr(history, "_SECONDS_FOR_A_FIRST_SET", 0)
    verdict = circuit_distance(generated(), distance=3, time_limit=1e-9)
    assert (verdict.lower_bound, verdict.upper_bound, verdict.fault_tolerant) == (1, None, None)


def test_an_error_model_keeps_its_lines_its_shifts_and_its_parts():
    text = "# a chain\nerror(0.1) D0 L1\nerror(0) L0\nrepeat 3 {\n error(0.1) D0 D5 ^ D5 D1\n"
    verdict = circuit_distance(f"{text} shift_detectors 1\n}}\nerror(0.1) D0", count=True)
    assert [fault.line for fault in verdict.faults] == [2, 5, 5, 5, 8]
    assert (verdict.faults[3].detectors, verdict.observables, verdict.count) == ((2, 3), (1,), 1)


NO_FOLD = (
    "REPEAT 1000000 {\nX_ERROR(0.1) 0\nM 0\nDETECTOR rec[-1]\n}\nOBSERVABLE_INCLUDE(0) rec[-1]"
)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (MEMORY.replace("R 0 1", "RX 0\nR 1"), "line 7: detector 0 is random"),
        ("H 0\nM 0\nOBSERVABLE_INCLUDE(3) rec[-1]", "line 3: observable 3 is random"),
        (MEMORY.replace("OBSERVABLE_INCLUDE(0)", "DETECTOR"), "has no observable"),
        ("error(0.1) D0 D1", "has no observable"),
        (MEMORY.replace("rec[-5]", "rec[-6]"), r"line 9: rec\[-6\] is before the first"),
        (MEMORY.replace("(0) rec[-1]", "(0) rec[-0]"), r"line 11: rec\[-0\]"),
        (MEMORY.replace("(0) rec", "(99999999) rec"), "line 11: an observable's number"),
        (MEMORY + "H 16000000", "line 12: a qubit's number"),
        (MEMORY + "H[oops 0", "line 12: Stim cannot read"),
        (MEMORY + "MPP Z1*Z1 X0*Z0", r"line 12: X0\*Z0 is not Hermitian"),
        (MEMORY + "CX 0 rec[-1]", "Stim cannot follow"),
        (NO_FOLD, "more than 2,000,000 operations"),
        (NO_FOLD.replace("1000000", "20000"), "a fault fires about"),
        ("repeat 99999999 {\nerror(0.1) D0 L0\nshift_detectors 1\n}", "more than 2,000,000"),
        ("error(0.1) D99999999999 L0", "a detector's number"),
        (3, "expected a Stim circuit"),
        ("memory.stim", "load_program reads a file"),
    ],
)
def test_bad_input_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        circuit_distance(text)


@pytest.mark.filterwarnings("ignore:.*--barriers")
@pytest.mark.parametrize("name", ["gates/steane-no-branch-gates", "light/steane"])
@pytest.mark.parametrize(
    ("to", "flags"),
    [
        ("stim", {}),
        ("experiment", {"cycles": 2, "gates": True}),
        ("experiment", {"basis": "x", "cycles": 2}),
        ("qasm", {"basis": "z"}),
    ],
)
def test_our_own_memories_are_read(name, to, flags, tmp_path):
    export(stored(name), to, tmp_path / "memory", **flags)
    assert circuit_distance(load_program(tmp_path / "memory")).circuit_distance == 3


def test_the_command_gives_the_distance_and_holds_it_against_one_that_is_asked(synth):
    Path("memory.stim").write_text(MEMORY)
    Path("model.dem").write_text(str(stim.Circuit(MEMORY).detector_error_model()))
    done = synth("check memory.stim")
    assert done.status == 0 and done.out.startswith("memory.stim: circuit distance 3\n")
    assert [synth(f"check model.dem --distance {d}").status for d in (3, 4)] == [0, 1]
    both = json.loads(synth("check memory.stim model.dem --json --count --distance 3").out)
    for facts in both["results"]:
        bounds = [facts[key] for key in ("circuit_distance", "lower_bound", "upper_bound")]
        assert bounds == [3, 3, 3] and len(facts["faults"]) == 3 and facts["count"] > 0
    assert both["fault_tolerant"] and both["results"][0]["criterion"] == "circuit distance"


def test_out_of_time_the_status_says_whether_the_bounds_decide(synth):
    generated("color_code:memory_xyz", 11, 3).to_file("large.stim")
    line = "check large.stim --time-limit 0.000001 --json"
    facts = json.loads((done := synth(line)).out)
    assert done.status == 3 and facts["circuit_distance"] is None
    assert facts["lower_bound"] < facts["upper_bound"]
    assert [synth(f"{line} --distance {d}").status for d in (2, 6, 11)] == [0, 3, 1]


@pytest.mark.parametrize("flags", ["--errors x", "-o r.json", "--gates", "--data 77", "--repeated"])
def test_a_flag_that_does_not_suit_a_memory_is_refused(synth, flags):
    Path("memory.stim").write_text(MEMORY)
    done = synth(f"check memory.stim {flags}")
    assert done.status == 2 and flags.split()[0] in done.err


def random_circuit(rng):
    """Any of Stim's instructions on four qubits, with every fixed parity but one as a detector."""
    lines = []
    for _ in range(rng.randint(4, 25)):
        gate = rng.choice(GATES if rng.random() < 0.4 else NOT_UNITARY)
        qubits = [*rng.sample(range(4), 2), *rng.sample(range(4), 2)][: rng.choice([2, 4])]
        targets = " ".join(str(qubit % 2 if gate.name == "MPAD" else qubit) for qubit in qubits)
        if gate.takes_pauli_targets:
            joined = " " if gate.name.startswith("E") else "*"
            targets = joined.join(f"{rng.choice('XYZ')}{qubit}" for qubit in qubits[:2])
        is_noisy = gate.is_noisy_gate or gate.name == "MPAD"
        count = gate.num_parens_arguments_range[-1] if is_noisy else 0
        rates = ", ".join(rng.choice(["0", "0.01", "0.02"]) for _ in range(min(count, 15)))
        lines.append(f"{gate.name}({rates}) {targets}" if rates else f"{gate.name} {targets}")
    circuit = stim.Circuit("\n".join([*lines, "M(0.1) 4", "M(0.1) 4", "M(0.1) 4"]))
    shots = circuit.without_noise().compile_sampler(seed=0).sample(200)
    columns = [gf2.pack((column ^ column[0]).tolist()) for column in shots.T]
    parities = [
        " ".join(f"rec[{readout - len(columns)}]" for readout in gf2.ones(relation))
        for relation in gf2.Span(columns).relations
    ]
    rng.shuffle(parities)
    heads = ["OBSERVABLE_INCLUDE(0)", *["DETECTOR"] * len(parities)]
    return circuit + stim.Circuit("\n".join(map(" ".join, zip(heads, parities, strict=False))))


SKIPPED = ("REPEAT", "DETECTOR", "OBSERVABLE", "QUBIT", "SHIFT", "TICK", "ELSE")
GATES = [gate for name, gate in sorted(stim.gate_data().items()) if not name.startswith(SKIPPED)]
NOT_UNITARY = [gate for gate in GATES if not gate.is_unitary]


@sized("circuits", 150, 3000)
def test_any_instruction_is_taken_and_its_faults_are_confirmed(circuits):
    rng, distances = random.Random(3), set()
    for _ in range(circuits):
        circuit = random_circuit(rng)
        verdict = circuit_distance(circuit)
        model = circuit.detector_error_model(approximate_disjoint_errors=True)
        if model.num_observables and model.num_errors:
            assert circuit_distance(model).lower_bound == verdict.lower_bound, circuit
        assert circuit_distance(circuit.without_noise()).is_exact
        distances.add(verdict.circuit_distance)
    assert {None, 1, 3} <= distances
