"""A sequence as a Stim circuit, between two noiseless rounds that frame it.

Detector j is row j's outcome, as the decoder table takes it. The detectors after those are the
final syndrome over the group, and the observables are the logical X and Z that are not measured,
each tracked against a noiseless reference qubit. Cat checks come last.
"""

from collections.abc import Sequence

from synth.algebra.pauli import Pauli
from synth.circuits.writer import Injection, Noise, Writer, cat_faults, noise_letters
from synth.model.problem import Problem


def mpp_circuit(
    problem: Problem, rows: Sequence[Pauli], noise: Noise, injection: Injection | None = None
) -> str:
    writer, injection = Writer(problem, noise), injection or Injection()
    writer.harm(range(writer.n), noise.input)
    writer.inject(injection.errors.get(-1))
    for index, row in enumerate(rows):
        records = writer.by_mpp(row, index in injection.flips)
        writer.inject(injection.errors.get(index))
        writer.detect(records + writer.clean(writer.coefficients(row)))
    writer.close()
    return writer.text()


def cat_circuit(problem: Problem, rows: Sequence[Pauli], noise: Noise) -> str:
    """A shot where a check fires is to be discarded."""
    writer = Writer(problem, noise)
    writer.harm(range(writer.n), noise.input)
    for row in rows:
        writer.detect(writer.by_cat(row) + writer.clean(writer.coefficients(row)))
    writer.close()
    return writer.text()


def promise(problem: Problem) -> str:
    """Not a distance: more faults that no detector sees can flip an observable."""
    faults = min((problem.distance - 1) // 2, cat_faults(problem))
    if not faults:
        return "The sequence is for detection, so the decoder table corrects no fault."
    outcome = "is corrected by" if problem.correction else "gives the right value in"
    sets = f"Each set of up to {faults} fault{'s' * (faults > 1)}"
    return f"{sets} that these checks accept {outcome} the decoder table."


def fault_lines(problem: Problem) -> list[str]:
    only = f"The only faults are {noise_letters(problem)} errors and flipped outcomes."
    return [only] * (problem.errors != "all")


def header(problem: Problem, rows: Sequence[Pauli], cat: bool) -> list[str]:
    checks = ["The rest check the cat states: where one fires, prepare that state again."]
    return [
        f"Qubits 0 to {problem.code.n - 1} are the data. The first and last MPP are noiseless.",
        f"The first {len(rows)} detectors are the outcomes that the decoder table takes.",
        f"The next {len(problem.group)} are the final syndrome.",
        *[*checks, promise(problem)] * cat,
        *fault_lines(problem),
    ]
