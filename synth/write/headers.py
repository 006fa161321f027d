"""The comment lines that head an exported circuit."""

import math
from collections.abc import Sequence
from dataclasses import replace

from synth.algebra.pauli import Pauli
from synth.circuits.bare import GadgetCircuit
from synth.circuits.cats import cat_faults
from synth.circuits.memories import BasisMemory
from synth.circuits.noise import Noise
from synth.circuits.overlapped_memory import OverlappedMemory
from synth.circuits.stim_faults import internal_faults
from synth.circuits.timed import TimedCircuit, timed_cats
from synth.model.problem import Problem
from synth.model.words import counted, errors_note


def guarantee(problem: Problem) -> str:
    """Say which faults the gates tolerate. This is no distance of the circuit."""
    faults = min((problem.distance - 1) // 2, cat_faults(problem))
    if not faults:
        return "The sequence is for detection, so the decoder table corrects no fault."
    scope = f" That is {note}." if (note := errors_note(problem)) else ""
    outcome = "is corrected by" if problem.correction else "gives the right value in"
    count = counted(faults, "fault")
    return f"Each set of up to {count} that these checks accept {outcome} the decoder table.{scope}"


def noise_lines(noise: Noise) -> list[str]:
    """Say so if the noise is a model's, or has one type of error alone."""
    if noise.model:
        return [f"The noise is {noise.model}."]
    only = f"The only faults are {noise.letters} errors and flipped outcomes."
    return [] if noise.letters == "XYZ" else [only]


def cycle_header(problem: Problem, cycle: GadgetCircuit) -> list[str]:
    """Describe the detectors of a `memory_circuit` of one cycle."""
    lines = [
        f"Qubits 0 to {problem.code.n - 1} are the data. The first and last MPP are noiseless.",
        f"The first {len(cycle.rows)} detectors are the outcomes that the decoder table takes.",
        f"The next {len(problem.group)} are the final syndrome.",
    ]
    if cycle.has_cats:
        lines.append("The rest check the cat states: where one fires, prepare that state again.")
    return lines


def experiment_header(problem: Problem, cycle: GadgetCircuit, cycles: int) -> list[str]:
    """Describe the detectors and observables of an `experiment_circuit`."""
    lines = [f"Qubits 0 to {problem.code.n - 1} are the data. The first MPP is noiseless."]
    if problem.measure:
        count = len(cycle.rows) - len(problem.measure)
        lines += [
            "Each observable is a value as the first rows read it, against the one prepared.",
            f"The first {count} detectors are the other rows, less that value.",
        ]
    else:
        count = cycles * len(cycle.rows)
        lines += [
            f"The first {count} detectors are the outcomes, each against the cycle before.",
            f"The next {len(problem.group)} are the final syndrome, which is noiseless too.",
        ]
    if cycle.has_cats:
        lines += [
            "The rest check the cat states. Postselect on them: their fourth coordinate is 1."
        ]
    lines.append("Matching does not suit this circuit. Use synth.sinter_decoder, or Tesseract.")
    return lines


def basis_header(memory: BasisMemory, first_rounds: int, faults: int, retries: bool) -> list[str]:
    """Describe a memory that starts with so many rounds, and whose cat states take such faults."""
    problem, cycles = memory.problem, len(memory.circuits) - first_rounds
    qubits = problem.code.n + len({q for circuit in memory.circuits for q in circuit.ancillas})
    lines = [
        f"A memory in the {memory.basis} basis on {qubits} qubits, of which 0 to "
        f"{problem.code.n - 1} are the data. Cycles: {cycles}. No step is noiseless.",
        "A detector compares an outcome with the latest ones that determine it.",
        f"Each observable is a logical {memory.basis}, from the readout of the data.",
    ]
    if first_rounds:
        lines.append(
            "To keep its distance, it first reads the generators of the other type by cat states. "
            f"Rounds: {first_rounds}."
        )
    if any(circuit.checks for circuit in memory.circuits):
        action = "Those stay 0 here" if retries else "Postselect on them"
        lines.append(f"The last detectors check the cat states. {action}.")
        if faults > cat_faults(problem):
            lines.append(f"To keep its distance, its cat states tolerate {faults} faults.")
    return lines


def overlapped_header(memory: OverlappedMemory) -> list[str]:
    start = f"Qubits 0 to {memory.problem.code.n - 1} are the data."
    ends = "The first and last MPP are noiseless, and give the observables."
    if memory.basis:
        ends = f"No step is noiseless. Each observable is a logical {memory.basis}."
    return [
        f"A memory of {counted(memory.cycles, 'round')}, which start {memory.period} layers apart.",
        f"{start} {ends}",
        "A detector compares a check with its last outcome, or is a flag.",
    ]


def cost_line(circuit: TimedCircuit) -> str:
    ancillas, layered = len(circuit.ancillas), circuit.layered
    return (
        f"A cycle takes {circuit.n + ancillas} qubits, of which {ancillas} are ancillas, and "
        f"{layered.two_qubit_gates} two-qubit gates, in a depth of {layered.depth} layers."
    )


def retry_line(problem: Problem, rows: Sequence[Pauli], noise: Noise) -> str:
    """Say how often the cat states of these rows have to be prepared again."""
    accepted = {}
    for row in set(rows):
        # A machine has all three Paulis, whichever the problem is against.
        faults = internal_faults(problem, timed_cats(problem, [row]), replace(noise, letters="XYZ"))
        accepted[row] = math.prod(1 - chance for fault, chance in faults.items() if fault.checks)
    worst, cycle = min(accepted.values(), default=1), math.prod(accepted[row] for row in rows)
    under = "Under the noise model" if noise.model else f"At error rate {noise.row:g}"
    return (
        f"{under}, the chance of a retry is at most {1 - worst:.2g} "
        f"for a cat state, and {1 - cycle:.2g} for a cycle."
    )
