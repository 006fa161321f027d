"""Stim as a second judge. Every outcome and every error class here comes from Stim.

A pass is confirmed by decoding the sets of faults with the exported table, row by row and then gate
by gate. A failure is confirmed by injecting the counterexample, and searching for a correction.
"""

from collections.abc import Sequence
from dataclasses import replace

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.tree import TreeVerdict
from synth.check.verdict import Verdict
from synth.circuits.light_errors import LightErrors, error_kinds
from synth.circuits.stim_text import mpp_circuit
from synth.circuits.symptoms import Symptom, Symptoms
from synth.circuits.writer import Injection, Noise
from synth.errors import InputError
from synth.model.counterexample import Case, Counterexample
from synth.model.problem import Problem
from synth.second_judge.passes import Opinion, on_sequence, on_trees, value_patterns


def second_opinion(verdict: Verdict | TreeVerdict) -> Opinion:
    """Have Stim judge a verdict again, as `check --stim` does.

    The answer says whether it `agrees`, on how many `fault_sets` and further `gate_sets`, and if
    those were `exhaustive`.

    >>> from synth import Problem, check, load_code
    >>> second_opinion(check(Problem(load_code("repetition:3"), errors="x"), ["ZZI", "IZZ"])).agrees
    True
    """
    problem, failure = verdict.problem, verdict.counterexample
    if problem.budget != "total" or (isinstance(verdict, Verdict) and verdict.circuit):
        raise InputError("--stim is for the total budget and the plain model")
    kinds = error_kinds(problem)
    if failure is None:
        return (
            on_sequence(verdict, kinds)
            if isinstance(verdict, Verdict)
            else on_trees(verdict, kinds)
        )
    if isinstance(verdict, TreeVerdict):
        tree = next(done.tree for done in verdict.walks if done.counterexample)
        rows = [tree[failure.outcomes[:j]] for j in range(len(failure.outcomes))]
        return Opinion(_confirms(problem, rows, failure, kinds), len(failure.cases))
    # Under CSS weight the dots stand at the other sector's rows.
    own = [row for row, bit in zip(verdict.rows, failure.outcomes, strict=True) if bit != "."]
    errors = [case.error for case in failure.cases]
    fitting = [k for k in kinds if not any({"X": p.x, "Z": p.z}.get(k) for p in own)]
    fitting = [k for k in fitting if not any({"X": e.z, "Z": e.x}.get(k) for e in errors)]
    return Opinion(
        any(_confirms(problem, verdict.rows, failure, [k]) for k in fitting), len(errors)
    )


def _injected(problem: Problem, rows: Sequence[Pauli], case: Case) -> Symptom:
    errors: dict[int, Pauli] = {}
    flips: set[int] = set()
    for fault in case.faults:
        row = -1 if fault.row is None else fault.row
        earlier = errors.get(row, Pauli(fault.error.n))
        errors[row] = replace(earlier, x=earlier.x ^ fault.error.x, z=earlier.z ^ fault.error.z)
        flips ^= {row} if fault.kind.startswith("flip") else set()
    circuit = mpp_circuit(problem, rows, Noise(), Injection(errors, frozenset(flips)))
    outcomes, error, _ = Symptoms(problem, rows).of_run(circuit)
    value = gf2.from_bit_string(case.logical.replace(".", "0"))
    return Symptom(outcomes ^ gf2.combine(value_patterns(problem, rows), value), error)


def _confirms(
    problem: Problem, rows: Sequence[Pauli], failure: Counterexample, kinds: list[str]
) -> bool:
    symptoms = [_injected(problem, rows, case) for case in failure.cases]
    shown = failure.outcomes.replace(".", "0")
    if any(gf2.bit_string(symptom.outcomes, len(shown)) != shown for symptom in symptoms):
        return False
    if failure.reason == "logical":
        return len({case.logical for case in failure.cases}) > 1
    light, stabilizers = (
        LightErrors(problem, kinds),
        (1 << len(problem.code.independent_stabilizers)) - 1,
    )
    demands = sorted(
        (case.any_input, case.allowed_weight, symptom.error)
        for case, symptom in zip(failure.cases, symptoms, strict=True)
    )
    near = {r: {e & stabilizers for e in light.around(r)} for loose, r, _ in demands if loose}
    _, radius, centre = demands[0]
    return not any(
        all(
            (candidate ^ error) & stabilizers in near[r]
            if loose
            else light.within(candidate ^ error, r)
            for loose, r, error in demands[1:] + demands[:1]
        )
        for candidate in (centre ^ step for step in light.around(radius))
    )
