"""The comment lines that head an exported circuit. `length` is always its number of rows."""

from synth.circuits.cats import cat_faults
from synth.circuits.memories import BasisMemory
from synth.circuits.noise import Noise
from synth.model.problem import Problem


def guarantee(problem: Problem) -> str:
    """Say which faults the gates tolerate. This is no distance of the circuit."""
    faults = min((problem.distance - 1) // 2, cat_faults(problem))
    if not faults:
        return "The sequence is for detection, so the decoder table corrects no fault."
    errors = (
        "" if problem.errors == "all" else f" That is for {problem.errors.upper()} errors alone."
    )
    outcome = "is corrected by" if problem.correction else "gives the right value in"
    count = "1 fault" if faults == 1 else f"{faults} faults"
    return (
        f"Each set of up to {count} that these checks accept {outcome} the decoder table.{errors}"
    )


def noise_lines(noise: Noise) -> list[str]:
    """Say so if the noise is a model's, or has one type of error alone."""
    if noise.model:
        return [f"The noise is {noise.model}."]
    only = f"The only faults are {noise.letters} errors and flipped outcomes."
    return [] if noise.letters == "XYZ" else [only]


def cycle_header(problem: Problem, length: int, has_cats: bool) -> list[str]:
    """Describe the detectors of a `memory_circuit` of one cycle."""
    lines = [
        f"Qubits 0 to {problem.code.n - 1} are the data. The first and last MPP are noiseless.",
        f"The first {length} detectors are the outcomes that the decoder table takes.",
        f"The next {len(problem.group)} are the final syndrome.",
    ]
    if has_cats:
        lines.append("The rest check the cat states: where one fires, prepare that state again.")
    return lines


def experiment_header(problem: Problem, length: int, has_cats: bool, cycles: int) -> list[str]:
    """Describe the detectors and observables of an `experiment_circuit`."""
    lines = [f"Qubits 0 to {problem.code.n - 1} are the data. The first MPP is noiseless."]
    if problem.measure:
        count = length - len(problem.measure)
        lines += [
            "Each observable is a value as the first rows read it, against the one prepared.",
            f"The first {count} detectors are the other rows, less that value.",
        ]
    else:
        count = cycles * length
        lines += [
            f"The first {count} detectors are the outcomes, each against the cycle before.",
            f"The next {len(problem.group)} are the final syndrome, which is noiseless too.",
        ]
    if has_cats:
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
