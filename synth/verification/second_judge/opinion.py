"""The second judge's entry point, and its test of a counterexample."""

from collections.abc import Sequence

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.criteria import AnyVerdict
from synth.check.programs.verdict import ProgramVerdict
from synth.check.sequences.verdict import Verdict
from synth.check.trees.verdict import TreeVerdict
from synth.circuits.experiments import memory_circuit
from synth.circuits.light_errors import sector_letters
from synth.circuits.noise import Noise
from synth.circuits.stim_faults import StimFault, StimReader
from synth.errors import InputError
from synth.model.counterexample import Case, Counterexample
from synth.model.problem import Problem
from synth.verification.second_judge.table import (
    Opinion,
    confirm_sequence,
    confirm_trees,
    no_correction_serves,
    value_patterns,
)
from synth.verification.second_judge.walk import judge_program


def second_opinion(verdict: AnyVerdict) -> Opinion:
    """Have Stim judge a verdict again, as `check --stim` does.

    The answer says whether it `agrees`, on how many `fault_sets` and further `gate_sets`, and if
    those were `exhaustive`.

    >>> from synth import Problem, check, load_code
    >>> second_opinion(check(Problem(load_code("repetition:3"), errors="x"), ["ZZI", "IZZ"])).agrees
    True
    """
    if isinstance(verdict, ProgramVerdict):
        return judge_program(verdict)
    problem, failure = verdict.problem, verdict.counterexample
    if problem.budget != "total" or (isinstance(verdict, Verdict) and verdict.circuit):
        raise InputError("--stim is for the total budget and the plain model")
    if failure is None:
        return confirm_sequence(verdict) if isinstance(verdict, Verdict) else confirm_trees(verdict)
    sectors, count = sector_letters(problem), len(failure.cases)
    if isinstance(verdict, TreeVerdict):
        tree = next(done.tree for done in verdict.walks if done.counterexample)
        rows = [tree[failure.outcomes[:j]] for j in range(len(failure.outcomes))]
        return Opinion(_is_clash(problem, rows, failure, sectors), count)
    # Under CSS weight the clash lies in one sector, and dots stand at the other sector's rows.
    rows = [row for row, bit in zip(verdict.rows, failure.outcomes, strict=True) if bit != "."]
    errors = [case.error for case in failure.cases]
    fits = {
        "XYZ": True,
        "X": not any(row.x for row in rows) and not any(error.z for error in errors),
        "Z": not any(row.z for row in rows) and not any(error.x for error in errors),
    }
    agrees = any(fits[s] and _is_clash(problem, verdict.rows, failure, [s]) for s in sectors)
    return Opinion(agrees, count)


def _inject(problem: Problem, rows: Sequence[Pauli], case: Case) -> StimFault:
    """Run the case's faults in Stim, on a state with the case's logical value."""
    errors: dict[int, Pauli] = {}
    flips: set[int] = set()
    for fault in case.faults:
        row, n = -1 if fault.row is None else fault.row, problem.code.n
        errors[row] = Pauli.from_vector(n, errors.get(row, Pauli(n)).vector ^ fault.error.vector)
        if fault.kind.startswith("flip"):
            flips ^= {row}
    circuit = memory_circuit(problem, rows, Noise(), errors=errors, flips=flips)
    outcomes, error, _ = StimReader(problem, rows).run(circuit)
    value = gf2.from_bit_string(case.logical.replace(".", "0"))
    return StimFault(outcomes ^ gf2.combine(value_patterns(problem, rows), value), error)


def _is_clash(
    problem: Problem, rows: Sequence[Pauli], failure: Counterexample, sectors: list[str]
) -> bool:
    """Return whether the cases all give the stated outcomes, and no one decoding serves them."""
    runs = [(case, _inject(problem, rows, case)) for case in failure.cases]
    stated = gf2.from_bit_string(failure.outcomes.replace(".", "0"))
    if any(run.outcomes != stated for _, run in runs):
        return False
    if failure.reason == "logical":
        return len({case.logical for case in failure.cases}) > 1
    demands = [(case.any_input, case.allowed_weight, run.error) for case, run in runs]
    return no_correction_serves(problem, demands, sectors)
