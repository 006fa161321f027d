"""Results at gate level, through every command."""

import json
import shutil
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
import sinter
import stim
from gate_helpers import INPUTS, STEANE, row_circuit, stored_program
from helpers import ROOT, sized, thorough

from synth import (
    Code,
    Effort,
    Interrupted,
    Problem,
    Program,
    check_program,
    check_result,
    load_code,
    load_program,
    load_result,
    orbits,
    result_of,
    save_result,
    sinter_decoder,
    solve,
)
from synth.search.bounds.gates import least

pytestmark = pytest.mark.usefixtures("no_workers")

TREE = "solve steane --gates --adaptive --minimize gates --time-limit 200"


@pytest.fixture(scope="module", autouse=True)
def no_wait_after_a_proof():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("synth.search.gates.standing._SECONDS_AFTER_A_PROOF", 0)
        yield


@pytest.fixture(scope="module", autouse=True)
def each_cover_is_solved_once():
    """Nearly every test here asks for that of the Steane code, which takes CP-SAT a second."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(least, "cover_bound", cache(least.cover_bound))
        yield


@pytest.fixture(scope="module", params=["stored", *thorough("found")])
def least_tree(request, no_wait_after_a_proof):
    if request.param == "stored":
        return load_result(ROOT / "tests/data/programs/least-tree-result.json")
    return solve(
        STEANE, gates=True, adaptive=True, minimize="gates", time_limit=200, in_process=True
    )


@pytest.fixture
def files(synth, least_tree):
    save_result(least_tree, "tree.json")
    save_result(result_of(check_program(STEANE, stored_program("no branch"))), "fixed.json")


@sized("workers", 1, 2)
def test_workers_prove_the_least_gates_and_the_terminal_shows_a_summary(synth, workers):
    done = synth(f"{TREE} --workers {workers} -o tree.json")
    assert done.status == 0 and "optimal: 18 two-qubit gates" in done.out
    assert "This covers" in done.out and len(done.out.splitlines()) < 20
    assert json.loads(Path("tree.json").read_text())["format"] == 3
    assert "verified, optimal" in synth("verify tree.json").out


def test_too_few_gates_are_infeasible(synth):
    done = synth("solve steane --gates --adaptive --length 17 --workers 1 -o none.json")
    assert done.status == 1 and "no tree of at most 17 gates" in done.out
    assert synth("verify none.json").status == 0


def test_a_result_opens_whole(files, least_tree):
    assert load_result("tree.json") == least_tree


def test_a_tree_goes_through_every_command(synth, files):
    assert "Stim agrees" in synth("check tree.json --stim").out
    assert synth("export tree.json --to program -o program.json").status == 0
    assert load_program("program.json") == load_result("tree.json").program
    assert synth("check steane program.json --json").json["gates"]["quiet_gates"] == 18
    assert synth("check steane tree.json").status == 0
    assert synth("draw tree.json -o tree.svg").status == 0
    assert "18 two-qubit gates" in Path("tree.svg").read_text()
    Path("program.json").unlink()
    assert "| 18 | 18 | optimal |" in synth("table .").out
    assert (
        len(
            synth("simulate tree.json fixed.json --shor --rates 0.01 --shots 500 --json").json[
                "points"
            ]
        )
        == 4
    )
    for target in ("stim", "qasm", "decoder", "latex", "experiment"):
        assert "exports only to program" in synth(f"export tree.json --to {target}").err


def test_a_circuit_with_no_branch_runs_in_stim_and_sinter(synth, files):
    assert synth("export fixed.json --to text -o own.stim").status == 0
    assert synth("check steane own.stim --stim -o own.json").status == 0
    assert synth("export own.json --to program -o program.json").status == 0
    assert synth("check steane program.json").status == 0
    assert synth("simulate own.json --rates 0.01 --shots 500").status == 0
    circuit = stim.Circuit(synth("export fixed.json --to experiment --cycles 2 --idle 0.1").out)
    events, flips = circuit.compile_detector_sampler(seed=1).sample(
        20_000, separate_observables=True
    )
    ours = {"decoder": "table", "custom_decoders": {"table": sinter_decoder("fixed.json")}}
    guess = sinter.predict_observables(dem=circuit.detector_error_model(), dets=events, **ours)
    assert (guess != flips).any(axis=1).sum() < 200 < flips.any(axis=1).sum()


def test_the_qasm_is_the_circuit(synth, files):
    """Read back gate by gate, its readouts give bits that are 0 on a clean state."""
    text, names = synth("export fixed.json --to qasm").out, {"reset": "R", "measure": "M"}
    code = load_code("steane")
    simulator = stim.TableauSimulator()
    simulator.set_state_from_stabilizers(
        [stim.PauliString(str(s)) for s in code.stabilizers], allow_underconstrained=True
    )
    for line in text.splitlines():
        gate, _, rest = line.partition(" ")
        if gate in ("reset", "measure", "h", "cx", "cy", "cz"):
            targets = rest.partition("->")[0].strip("; ").split(", ")
            qubits = [int(t.partition("[")[2][:-1]) + 7 * t.startswith("a") for t in targets]
            simulator.do(stim.CircuitInstruction(names.get(gate, gate.upper()), qubits))
    record = simulator.current_measurement_record()
    assert record and record == [f"(m{j} xor 1)" in text for j in range(len(record))]


def test_a_users_own_files(synth):
    for name in ("steane-24-gates.json", "steane-flag-missing.json"):
        shutil.copy(INPUTS / name, ".")
    assert synth("check steane steane-24-gates.json --stim").status == 0
    done = synth("check steane steane-flag-missing.json --stim")
    assert done.status == 1 and "Stim agrees" in done.out
    assert synth("draw steane steane-flag-missing.json -o clash.png").status == 1
    Path("own.stim").write_text(row_circuit("IIIZZZZ") + "H 0\n")
    done = synth("check steane own.stim")
    assert done.status == 2 and "own.stim: line 8: the circuit disturbs the code" in done.err
    for text, message in (
        ('{"circuits": [1], "nodes": []}', "circuit 0 must be Stim text"),
        ('{"circuits": []}', "'nodes' is missing"),
        ('```json\n{"circuits": [], "nodes": []}\n```', "line 1"),
        ('{"circuits": [], "nodes": [{"correction": "IIIIIII"}]}', "it must run a circuit"),
        ('{"circuits": [""], "nodes": [{"circuit": 0, "next": {}}]}', "has no DETECTOR"),
        ('{"circuits": [], "nodes": [{"corection": "X"}]}', "node 0: it needs"),
        ('{"circuits": [], "nodes": [{"circuit": 0, "next": {"0": "1"}}]}', "node 0: the key '0'"),
    ):
        Path("bad.json").write_text(text)
        assert message in synth("check steane bad.json").err


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data["gates"].update(worst_gates=20),
        lambda data: data["gates"].update(rate=1e-9),
        lambda data: data["gates"].update(most_ancillas=1),
        lambda data: data["evidence"][0].update(kind="counting"),
        lambda data: data["evidence"][0].update(reason="it covers all circuits"),
        lambda data: data.update(length=17),
        lambda data: data.update(program=None),
        lambda data: data.update(format=2),
        lambda data: data.update(rows=["IIIZZZZ"]),
        lambda data: data.pop("adaptive"),
        lambda data: data.pop("gates"),
        lambda data: data["program"]["nodes"][0][1].clear(),
    ],
)
def test_no_edit_makes_a_command_repeat_a_false_claim(synth, least_tree, change):
    save_result(least_tree, "tree.json")
    data = json.loads(Path("tree.json").read_text())
    change(data)
    Path("tree.json").write_text(json.dumps(data))
    for line in ("check tree.json", "table .", "export tree.json --to program"):
        assert synth(line).status in (1, 2), line


def test_a_comment_that_speaks_of_circuits_leaves_rows_as_rows(synth):
    Path("rows.txt").write_text('# from the "circuits" folder\nZZI\nIZZ\nZZI\n')
    assert synth("check repetition:3 rows.txt --errors x").status == 0


def test_verify_rejects_a_bound_that_does_not_come_again(synth):
    problem = Problem(load_code("steane"))
    program = load_program(INPUTS / "steane-24-gates.json")
    none = solve(problem, gates=True, adaptive=True, length=17, in_process=True)
    false = replace(none.evidence[0], bound=24)
    result = replace(result_of(check_program(problem, program)), ancillas=4, seals={})
    save_result(replace(result, status="optimal", lower_bound=24, evidence=(false,)), "false.json")
    assert "optimal (unchecked)" in synth("table .").out
    assert synth("verify false.json").status == 1


@pytest.mark.thorough
def test_a_job_file_keeps_the_better_result(synth):
    job = (
        '[[job]]\ncode = "steane"\ngates = true\nadaptive = true\nworkers = 1\nminimize = "none"\n'
    )
    Path("jobs.toml").write_text(job)
    assert synth("run jobs.toml -o out").status == 0
    first = load_result("out/steane.json")
    Path("jobs.toml").write_text(job + "seed = 1\n")
    assert synth("run jobs.toml -o out").status == 0
    assert load_result("out/steane.json").rate <= first.rate and synth("check out").status == 0
    Path("jobs.toml").write_text('[[job]]\ncode = "steane"\nmethod = "shor"\n')
    assert "rename the job" in synth("run jobs.toml -o out").err


def test_two_workers_search_over_gates(synth):
    done = synth("solve repetition:3 --errors x --gates --adaptive --length 4 --workers 2 --json")
    assert (done.status, done.json["length"], done.json["warnings"]) == (0, 4, [])


def test_ctrl_c_keeps_the_best_so_far():
    def interrupt(progress):
        if progress.improved:
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as stop:
        solve(
            Problem(load_code("steane")),
            gates=True,
            adaptive=True,
            progress=interrupt,
            in_process=True,
        )
    assert isinstance(stop.value.result.program, Program)


@pytest.mark.parametrize(
    "flags",
    [
        "--adaptive --length 9",
        "--gates --adaptive --minimize none",
        *thorough("--gates --minimize none"),
    ],
)
def test_orbits_gives_a_procedure_for_every_logical_pauli(synth, flags):
    done = synth(f"orbits five-qubit {flags} --workers 1 -o out --json")
    assert done.status == 0 and [orbit["checked"] for orbit in done.json["orbits"]] == [3]
    assert synth("check out --stim").status == 0
    assert len({load_result(path).problem.measure for path in Path("out").glob("*.json")}) == 3
    assert synth("draw out/Y0.json -o y.svg").status == 0
    assert synth("simulate out/Y0.json --rates 0.01 --shots 500").status == 0


def test_a_symmetry_carries_two_values_into_another_basis():
    effort = Effort(gates=True, adaptive=True, minimize="none", workers=1)
    solved = orbits(Problem(Code(["XXXXXX", "ZZZZZZ"]), errors="x"), effort, count=3)
    assert max(orbit.size for orbit in solved) > 1
    assert all(check_result(result) for orbit in solved for result in orbit.results.values())


def test_a_measurement_with_no_branch_runs_in_sinter(synth):
    problem = Problem(load_code("five-qubit"), measure=["ZZZZZ"])
    save_result(result_of(check_program(problem, stored_program("no branch measure"))), "z.json")
    circuit = stim.Circuit(synth("export z.json --to experiment --noise 0.002 --idle 0.1").out)
    events, flips = circuit.compile_detector_sampler(seed=1).sample(
        20_000, separate_observables=True
    )
    ours = {"decoder": "table", "custom_decoders": {"table": sinter_decoder("z.json")}}
    guess = sinter.predict_observables(dem=circuit.detector_error_model(), dets=events, **ours)
    assert 4 * (guess != flips).sum() < flips.sum()
