"""A procedure as a circuit, for Stim or for a machine, under the comments that describe it."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal, NamedTuple

from synth.circuits.bare import GadgetCircuit
from synth.circuits.cats import cat_faults
from synth.circuits.experiments import (
    experiment_circuit,
    memory_circuit,
    one_type_refusal,
    require_few_cycles,
)
from synth.circuits.memories import BasisMemory
from synth.circuits.noise import Noise, with_noise
from synth.circuits.overlapped_memory import OverlappedMemory
from synth.circuits.timed import timed_cats
from synth.errors import warn
from synth.model.problem import Problem
from synth.model.program import ALL_TO_ALL
from synth.procedures.procedure import Procedure
from synth.write import headers
from synth.write.forms import Basis
from synth.write.qasm import cat_qasm, circuit_qasm, memory_qasm
from synth.write.qasm3 import procedure_qasm


class Request(NamedTuple):
    """The flags of `export`."""

    noise: Noise
    gates: bool
    cycles: int
    basis: Basis | None
    ancillas: int | None
    likeliest: bool
    barriers: bool


def as_stim(procedure: Procedure, request: Request) -> list[str]:
    cycle, noise = _cycle(procedure, request)
    header = headers.cycle_header(procedure.problem, cycle) + headers.noise_lines(noise)
    body = with_noise(memory_circuit(procedure.problem, cycle), noise)
    return [*_lines(header + _notes(procedure, request), "# "), body]


def as_stim_experiment(procedure: Procedure, request: Request) -> list[str]:
    problem = procedure.problem
    if procedure.period:
        repeats, notes = _overlapped_memory(procedure, request)
        noise = replace(request.noise, letters="XYZ")
        body = with_noise(repeats.folded(), noise)
        return [*_lines(notes + headers.noise_lines(noise), "# "), body]
    if request.basis:
        memory, notes = _basis_memory(procedure, request.basis, request, retries=False)
        noise = replace(request.noise, letters="XYZ")
        return [*_lines(notes + headers.noise_lines(noise), "# "), with_noise(memory.bare(), noise)]
    cycle, noise = _cycle(procedure, request)
    if problem.errors != "all" and noise.letters == "XYZ":
        raise one_type_refusal(problem)
    header = headers.experiment_header(problem, cycle, request.cycles) + headers.noise_lines(noise)
    body = with_noise(experiment_circuit(problem, cycle, request.cycles), noise)
    return [*_lines(header + _notes(procedure, request), "# "), body]


def as_qasm(procedure: Procedure, request: Request) -> list[str]:
    if procedure.period:
        return _round_qasm(procedure, request, 2, request.barriers)
    if request.basis:
        memory, notes = _basis_memory(procedure, request.basis, request, retries=False)
        return _lines(memory_qasm(memory, 2, notes, request.barriers))
    cycle = procedure.first_gadget.in_gates(procedure.problem, request.ancillas)
    notes = _notes(procedure, request)
    if cycle.has_cats:
        return _lines(cat_qasm(cycle, notes + headers.noise_lines(request.noise), request.barriers))
    return _lines(circuit_qasm(cycle, notes, request.barriers))


def as_qasm3(procedure: Procedure, request: Request) -> list[str]:
    """Only this form can branch. It always has barriers."""
    if procedure.period:
        return _round_qasm(procedure, request, 3, barriers=True)
    if request.basis:
        memory, notes = _basis_memory(procedure, request.basis, request, retries=True)
        return _lines(memory_qasm(memory, 3, notes, barriers=True))
    return _lines(procedure_qasm(procedure, request.ancillas, _notes(procedure, request)))


def _round_qasm(
    procedure: Procedure, request: Request, version: Literal[2, 3], barriers: bool
) -> list[str]:
    if request.basis:
        require_few_cycles(procedure.problem, procedure.first_gadget, request.cycles)
        memory, notes = _overlapped_memory(procedure, request)
        return _lines(memory_qasm(memory, version, notes, barriers))
    one_round = procedure.first_gadget.in_gates(procedure.problem)
    notes = ["This is one repeat. --basis gives a memory, with the repeats a period apart."]
    notes += procedure.circuit_notes
    return _lines(circuit_qasm(one_round, notes, barriers, version, "the round"))


def _cycle(procedure: Procedure, request: Request) -> tuple[GadgetCircuit, Noise]:
    cycle = procedure.first_gadget.at_level(procedure.problem, request.gates, request.ancillas)
    return cycle, request.noise.on(cycle)


def _lines(lines: Iterable[str], prefix: str = "") -> list[str]:
    return [f"{prefix}{line}\n" for line in lines]


def _notes(procedure: Procedure, request: Request) -> list[str]:
    """What the procedure costs, what it tolerates, and what it takes for granted."""
    if procedure.own_gates or not request.gates:
        return list(procedure.circuit_notes)
    _warn_of_weak_cats(procedure)
    problem, rows = procedure.problem, procedure.shown_rows
    scope = ["These figures are for the branch that runs when no fault occurs."]
    return [
        headers.guarantee(problem),
        *(scope if procedure.branches else ()),
        headers.cost_line(timed_cats(problem, rows, request.ancillas)),
        headers.retry_line(problem, rows, request.noise),
        ALL_TO_ALL,
    ]


def _warn_of_weak_cats(procedure: Procedure) -> None:
    distance, faults = procedure.problem.distance, cat_faults(procedure.problem)
    if distance // 2 > faults and not procedure.own_gates:
        warn(
            f"the cat states tolerate {faults} faults, which is less than distance {distance} asks"
        )


def _basis_memory(
    procedure: Procedure, basis: Basis, request: Request, retries: bool
) -> tuple[BasisMemory, list[str]]:
    from synth.procedures.protected_memory import protected_memory  # loads numba

    problem = procedure.problem
    _warn_of_weak_cats(procedure)
    protected = protected_memory(procedure, basis.upper(), request.cycles, request.ancillas)
    memory, rounds, safe = protected.memory, protected.first_rounds, protected.safe_faults
    notes = headers.basis_header(memory, rounds, protected.cat_faults, retries)
    notes += [headers.cost_line(memory.circuits[-1]), ALL_TO_ALL]
    return memory, [*notes, _distance_note(problem, safe, protected.has_shorter_error)]


def _overlapped_memory(
    procedure: Procedure, request: Request
) -> tuple[OverlappedMemory, list[str]]:
    from synth.procedures import protected_memory  # loads numba

    problem, basis = procedure.problem, request.basis and request.basis.upper()
    memory = protected_memory.overlapped_memory(procedure, basis, request.cycles)
    safe, has_shorter_error = protected_memory.overlapped_safe_faults(memory, problem.distance - 1)
    notes = [*headers.overlapped_header(memory), *procedure.circuit_notes]
    return memory, [*notes, _distance_note(problem, safe, has_shorter_error)]


def _distance_note(problem: Problem, safe: int, has_shorter_error: bool) -> str:
    """It warns too, unless the memory is shown to keep the problem's distance."""
    distance = f"A search shows that the distance of this circuit is at least {safe + 1}."
    if has_shorter_error:
        distance = f"The distance of this circuit is only {safe + 1}, not {problem.distance}."
    elif safe + 1 < problem.distance:
        distance += f" Distance {problem.distance} would take too long to show."
    if safe + 1 < problem.distance:
        warn(distance[0].lower() + distance[1:-1])
    return distance
