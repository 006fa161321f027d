"""The comment lines that head an exported circuit. `length` is always its number of rows."""

from synth.circuits.writer import cat_faults, noise_letters
from synth.model.problem import Problem


def guarantee(problem: Problem) -> str:
    """Say which faults the gates tolerate. This is no distance of the circuit."""
    faults = min((problem.distance - 1) // 2, cat_faults(problem))
    if not faults:
        return "The sequence is for detection, so the decoder table corrects no fault."
    outcome = "is corrected by" if problem.correction else "gives the right value in"
    count = "1 fault" if faults == 1 else f"{faults} faults"
    return f"Each set of up to {count} that these checks accept {outcome} the decoder table."


def error_type_lines(problem: Problem) -> list[str]:
    """Say so if the circuit is against one type of error alone."""
    only = f"The only faults are {noise_letters(problem)} errors and flipped outcomes."
    return [] if problem.errors == "all" else [only]


def cycle_header(problem: Problem, length: int, gates: bool) -> list[str]:
    """Describe the detectors of a `memory_circuit` of one cycle."""
    lines = [
        f"Qubits 0 to {problem.code.n - 1} are the data. The first and last MPP are noiseless.",
        f"The first {length} detectors are the outcomes that the decoder table takes.",
        f"The next {len(problem.group)} are the final syndrome.",
    ]
    if gates:
        lines.append("The rest check the cat states: where one fires, prepare that state again.")
        lines.append(guarantee(problem))
    return lines + error_type_lines(problem)


def experiment_header(problem: Problem, length: int, gates: bool, cycles: int) -> list[str]:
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
    if gates:
        lines += [
            "The rest check the cat states. Postselect on them: their fourth coordinate is 1."
        ]
    lines.append("Matching does not suit this circuit. Use synth.sinter_decoder, or BP-OSD.")
    return lines + error_type_lines(problem)
