"""A procedure as a circuit, for Stim or for a machine, under the comments that describe it."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from synth.check.criteria import AnyVerdict, branches
from synth.check.gadgets.from_gates import GateGadget
from synth.check.programs.verdict import ProgramVerdict
from synth.check.sequences.verdict import Verdict
from synth.check.trees.verdict import TreeVerdict
from synth.circuits.cats import cat_faults
from synth.circuits.experiments import experiment_circuit, memory_circuit
from synth.circuits.gate_costs import cost_line, retry_line
from synth.circuits.noise import CircuitWriter, Noise
from synth.circuits.rows import model_circuit
from synth.circuits.timed import RowsOrGates, TimedCircuit, rows_of, timed_cats, timed_gadget
from synth.errors import InputError, warn
from synth.model.problem import Problem
from synth.model.program import ALL_TO_ALL
from synth.model.words import costs_text, size_text
from synth.write import headers
from synth.write.forms import Basis, Target
from synth.write.qasm import cat_qasm, circuit_qasm, memory_qasm
from synth.write.qasm3 import procedure_qasm


class CircuitRequest(NamedTuple):
    to: Target
    noise: Noise
    gates: bool
    cycles: int
    basis: Basis | None
    ancillas: int | None


def circuit_export(verdict: AnyVerdict, request: CircuitRequest) -> list[str]:
    """The pieces of the text. Only OpenQASM 3 can branch."""
    problem, is_program = verdict.problem, isinstance(verdict, ProgramVerdict)
    if isinstance(verdict, Verdict) and verdict.circuit:
        return _with_measurement_model(verdict, request)
    if request.ancillas and not isinstance(verdict, Verdict):
        cause = "solve takes it for a program" if is_program else "a tree runs one row at a time"
        raise InputError(f"--ancillas is for a sequence with cat states here: {cause}")
    if request.gates and not is_program and problem.distance // 2 > (faults := cat_faults(problem)):
        warn(
            f"the cat states tolerate {faults} faults, "
            f"which is less than distance {problem.distance} asks"
        )
    if request.to == "qasm3" and not request.basis:
        return _lines(procedure_qasm(verdict, request.ancillas, _gate_notes(verdict, request)))
    if isinstance(verdict, TreeVerdict) or branches(verdict):
        if request.basis:
            raise InputError("--basis is for a procedure with no branch: drop --adaptive in solve")
        raise no_branching_form(verdict)
    if request.basis:
        return _basis_memory(verdict, request.basis.upper(), request)
    if isinstance(verdict, ProgramVerdict):
        return _program_cycle(verdict, request)
    return _sequence_cycle(verdict, request)


def _program_cycle(verdict: ProgramVerdict, request: CircuitRequest) -> list[str]:
    if request.to == "stim-cat":
        raise InputError("a circuit of gates does not export to stim-cat: try stim or qasm")
    cycle = timed_gadget(verdict.problem.code.n, verdict.first_gadget)
    notes = _program_notes(verdict)
    if request.to == "qasm":
        return _lines(circuit_qasm(cycle, notes))
    request = request._replace(noise=replace(request.noise, letters="XYZ"))
    return _stim_text(verdict.problem, cycle, request, notes, has_cats=False)


def _sequence_cycle(verdict: Verdict, request: CircuitRequest) -> list[str]:
    problem = verdict.problem
    if not request.gates:
        return _stim_text(problem, verdict.rows, request, [], has_cats=False)
    cycle = timed_cats(problem, verdict.rows, request.ancillas)
    notes = _cat_notes(problem, cycle, request.noise)
    if request.to == "qasm":
        return _lines(cat_qasm(cycle, notes + headers.noise_lines(request.noise)))
    return _stim_text(problem, cycle, request, notes, has_cats=True)


def _stim_text(
    problem: Problem, cycle: RowsOrGates, request: CircuitRequest, notes: list[str], has_cats: bool
) -> list[str]:
    length, noise = len(rows_of(cycle)), request.noise
    if request.to == "experiment":
        if problem.errors != "all" and noise.letters == "XYZ":
            raise InputError(
                "this experiment would have all errors, and the result corrects one type: "
                f"give --basis {'z' if problem.errors == 'x' else 'x'}"
            )
        header = headers.experiment_header(problem, length, has_cats, request.cycles)
        body = experiment_circuit(problem, cycle, noise, request.cycles)
    else:
        header = headers.cycle_header(problem, length, has_cats)
        body = memory_circuit(problem, cycle, noise)
    return [*_lines(header + headers.noise_lines(noise) + notes, "# "), body]


def no_branching_form(verdict: AnyVerdict) -> InputError:
    if isinstance(verdict, TreeVerdict):
        return InputError("a decision tree exports only to decoder and to text, and to qasm3")
    return InputError("a program that branches exports only to program and to text, and to qasm3")


def _lines(lines: Iterable[str], prefix: str = "") -> list[str]:
    return [f"{prefix}{line}\n" for line in lines]


def _gate_notes(verdict: AnyVerdict, request: CircuitRequest) -> list[str]:
    """What the procedure costs, what it tolerates, and what it takes for granted."""
    if isinstance(verdict, ProgramVerdict):
        return _program_notes(verdict)
    if isinstance(verdict, Verdict):
        rows, scope = verdict.rows, []
    else:
        histories = ((walk.tree, "0" * j) for walk in verdict.walks for j in range(len(walk.tree)))
        rows = tuple(tree[history] for tree, history in histories if history in tree)
        scope = ["These figures are for the branch that runs when no fault occurs."]
    circuit = timed_cats(verdict.problem, rows, request.ancillas)
    return _cat_notes(verdict.problem, circuit, request.noise, scope)


def _program_notes(verdict: ProgramVerdict) -> list[str]:
    problem, costs, is_tree = verdict.problem, verdict.costs, verdict.program.branches
    errors = "" if problem.errors == "all" else f", for {problem.errors.upper()} errors alone"
    return [
        f"One cycle has {costs_text(costs, is_tree)}.",
        f"It takes {size_text(problem.code.n, costs, is_tree)}.",
        f"With its own corrections, it has distance {problem.distance}{errors}.",
        ALL_TO_ALL,
    ]


def _cat_notes(
    problem: Problem, circuit: TimedCircuit, noise: Noise, scope: Iterable[str] = ()
) -> list[str]:
    costs = [*scope, cost_line(circuit), retry_line(problem, circuit.rows, noise)]
    return [headers.guarantee(problem), *costs, ALL_TO_ALL]


def _with_measurement_model(verdict: Verdict, request: CircuitRequest) -> list[str]:
    problem, model = verdict.problem, verdict.circuit
    if not model or request.to != "stim" or request.gates:
        raise InputError(
            "rows with a measurement model have one circuit, that of --to stim with its own noise"
        )
    header = headers.cycle_header(problem, len(verdict.rows) + model.extra_bits, False)
    header += [*headers.noise_lines(request.noise), ALL_TO_ALL]
    return [*_lines(header, "# "), model_circuit(problem, verdict.rows, model, request.noise)]


def _basis_memory(
    verdict: Verdict | ProgramVerdict, basis: str, request: CircuitRequest
) -> list[str]:
    from synth.procedures.protected_memory import protected_memory  # loads numba

    problem = verdict.problem
    protected = protected_memory(verdict, basis, request.cycles, request.ancillas)
    memory, rounds, safe = protected.memory, protected.first_rounds, protected.safe_faults
    notes = headers.basis_header(memory, rounds, protected.cat_faults, request.to == "qasm3")
    notes += [cost_line(memory.circuits[-1]), ALL_TO_ALL]
    distance = f"A search shows that the distance of this circuit is at least {safe + 1}."
    if protected.has_shorter_error:
        distance = f"The distance of this circuit is only {safe + 1}, not {problem.distance}."
    elif safe + 1 < problem.distance:
        distance += f" Distance {problem.distance} would take too long to show."
    if safe + 1 < problem.distance:
        warn(distance[0].lower() + distance[1:-1])
    notes.append(distance)
    if request.to == "experiment":
        noise = replace(request.noise, letters="XYZ")
        return [*_lines(notes + headers.noise_lines(noise), "# "), memory.stim_text(noise)]
    return _lines(memory_qasm(memory, 2 if request.to == "qasm" else 3, notes))


def text_in_layers(problem: Problem, gadget: GateGadget) -> str:
    """Stim text with no noise, and with a TICK after each layer."""
    writer = CircuitWriter(problem, Noise(), noiseless_rounds=False)
    for records in writer.add_gates(timed_gadget(problem.code.n, gadget)):
        writer.add_detector(records)
    return writer.finish()
