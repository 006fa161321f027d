"""Tests a counterexample: Stim has to give its cases, and no one decoding may serve them."""

from collections.abc import Sequence
from functools import reduce
from operator import xor

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.circuits.light_errors import LightErrors, sector_letters
from synth.circuits.noise import Noise
from synth.circuits.rows import IdealRows
from synth.circuits.stim_faults import StimReader, cycle_text
from synth.model.counterexample import Case, Counterexample
from synth.model.problem import Problem
from synth.procedures.procedure import Procedure
from synth.verification.second_judge.table import value_patterns
from synth.verification.second_judge.walk import Walk


def is_clash(procedure: Procedure, failure: Counterexample) -> bool:
    problem, stated = procedure.problem, gf2.from_bit_string(failure.outcomes.replace(".", "0"))
    if stated & procedure.discarding:
        return False
    if procedure.own_gates:
        walk = Walk(procedure)
        errors = [_error_of_gates(problem, walk, case, stated) for case in failure.cases]
    else:
        errors = [_injected(problem, procedure.shown_rows, case, stated) for case in failure.cases]
    if None in errors:
        return False
    sectors = [sector_letters(problem)]
    if procedure.fixed_rows is not None:
        sectors = [[each] for each in sectors[0] if _lies_in(each, procedure.fixed_rows, failure)]
    if failure.reason == "logical":
        return bool(sectors) and len({case.logical for case in failure.cases}) > 1
    pairs = zip(failure.cases, errors, strict=True)
    demands = [(case.any_input, case.allowed_weight, error or 0) for case, error in pairs]
    return any(_no_correction_serves(problem, demands, own) for own in sectors)


def _lies_in(letters: str, rows: Sequence[Pauli], failure: Counterexample) -> bool:
    """The sectors of a sequence stand alone, and dots stand at the other sector's rows."""
    own = [row for row, bit in zip(rows, failure.outcomes, strict=True) if bit != "."]
    errors = [case.error for case in failure.cases]
    return {
        "XYZ": True,
        "X": not any(row.x for row in own) and not any(error.z for error in errors),
        "Z": not any(row.z for row in own) and not any(error.x for error in errors),
    }[letters]


def _injected(problem: Problem, rows: Sequence[Pauli], case: Case, stated: int) -> int | None:
    """Run the case in Stim. Return the class of its error, if it gives the stated outcomes."""
    errors: dict[int, Pauli] = {}
    flips: set[int] = set()
    for fault in case.faults:
        row, n = -1 if fault.row is None else fault.row, problem.code.n
        errors[row] = Pauli.from_vector(n, errors.get(row, Pauli(n)).vector ^ fault.error.vector)
        if fault.kind.startswith("flip"):
            flips ^= {row}
    circuit = cycle_text(problem, IdealRows(tuple(rows), errors, flips), Noise())
    outcomes, error, _ = StimReader(problem, rows).run(circuit)
    value = gf2.from_bit_string(case.logical.replace(".", "0"))
    return error if outcomes ^ gf2.combine(value_patterns(problem, rows), value) == stated else None


def _error_of_gates(problem: Problem, walk: Walk, case: Case, stated: int) -> int | None:
    """The same for a circuit, where as many of Stim's own faults have to do what the case does."""

    def can_give(bits: int, error: int, faults: int) -> bool:
        if faults <= 1:
            return not (bits or error) or (faults, bits, error) in walk.events(0)
        return any(can_give(bits ^ b, error ^ e, faults - 1) for _, b, e in walk.events(0))

    reader = StimReader(problem)
    arrived = reduce(xor, (reader.class_of(f.error) for f in case.faults if not f.internal), 0)
    error, value = reader.class_of(case.error), reader.of_value(gf2.from_bit_string(case.logical))
    bits = stated ^ walk.shown(0, arrived ^ value)
    return error if can_give(bits, error ^ arrived, case.allowed_weight) else None


def _no_correction_serves(
    problem: Problem, cases: list[tuple[bool, int, int]], sectors: list[str]
) -> bool:
    """Each case says whether its input is arbitrary, what weight may remain, and its error."""
    light = LightErrors(problem, sectors)
    mask = (1 << len(problem.code.independent_stabilizers)) - 1
    demands = sorted(cases)
    # A correction must serve the tightest case, which leaves few to try on the others.
    _, weight, error = demands[0]
    corrections = [error ^ left for left in light.up_to(weight)]
    for any_input, weight, error in demands[1:]:
        if any_input:  # Such an input need only come near the code space.
            syndromes = {left & mask for left in light.up_to(weight)}
            corrections = [each for each in corrections if (each ^ error) & mask in syndromes]
        else:
            corrections = [each for each in corrections if light.within(each ^ error, weight)]
    return not corrections
