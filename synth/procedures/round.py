"""A round that repeats at a period, for a decoder of its whole history."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.histories.round_verdict import (
    RoundVerdict,
    check_round,
    checks_of,
    least_period,
    round_gadget,
)
from synth.circuits.layers import READOUTS, Operation, qubits_of
from synth.errors import InputError, RejectedError
from synth.model.problem import Problem
from synth.model.program import ALL_TO_ALL, GateCosts, Program
from synth.model.result import ROUND_SAT, Evidence, Result
from synth.model.rows import match_rows
from synth.model.task import Task
from synth.model.words import counted
from synth.procedures.procedure import Procedure, Trusts
from synth.procedures.program import misstated_costs, timed_gadget

_NO_TABLE = "a round has no decoder table, since a decoder takes its whole history"
_REFUSALS = {
    "decoder": f"{_NO_TABLE}: use --to experiment",
    "likeliest": f"--likeliest does not apply: {_NO_TABLE}",
    "sinter": f"{_NO_TABLE}: give sinter a library's decoder",
    "stepper": f"{_NO_TABLE}, and nothing to step through: export it --to experiment or qasm",
    "second judge": "--stim is for one cycle alone. Stim confirms a round's undetected set anyway",
    "ancillas": "--ancillas is for a sequence with cat states here: schedule takes it for a round",
} | {
    target: f"a round does not export to {target}: try experiment, qasm or text"
    for target in ("stim", "stim-cat", "latex")
}


class RoundProcedure(Procedure):
    verdict: RoundVerdict
    own_gates, has_table, refusals, title = True, False, _REFUSALS, "a repeated round"
    nouns, claim = ("round for these checks",) * 2, "by circuit distance, the round is"
    unit, bound_scope, table_setting = "layer", " on the period", ", repeated, lengths as periods"

    def __init__(self, verdict: RoundVerdict) -> None:
        super().__init__(verdict)
        self.costs, self.period, self.lightest = verdict.costs, verdict.period, verdict.lightest
        self.gadgets = [timed_gadget(self.problem.code.n, verdict.gadget)]
        size = _size(verdict.period, verdict.circuit_distance)
        costs = _costs(verdict.program, verdict.costs, verdict.period)
        self.details = [f"{size}, for a decoder of its whole history", costs]
        errors = self.problem.errors
        scope = "" if errors == "all" else f" against {errors.upper()} errors alone"
        self.circuit_notes = [f"The round has {size}{scope}.", f"It has {costs}.", ALL_TO_ALL]

    @staticmethod
    def verdict_on(problem: Problem, program: Program) -> RoundVerdict:
        """For a user's own round, at the least period that its layers allow."""
        return check_round(problem, program, least_period(round_gadget(problem, program).layered))

    def decode(self, outcomes: str) -> None:
        raise InputError(_NO_TABLE)

    def as_program(self) -> Program:
        return self.verdict.program

    def held_against(self, result: Result) -> tuple[Result, list[str]]:
        costs, distance = self.verdict.costs, self.verdict.circuit_distance
        faults = misstated_costs(result, costs)
        if result.circuit_distance != distance:
            stated = result.circuit_distance
            faults.append(f"it states circuit_distance {stated}, and its round has {distance}")
        return replace(result, gate_costs=costs, circuit_distance=distance), faults

    def text(self) -> Iterator[str]:
        yield from (f"# {note}" for note in self.circuit_notes)
        yield f"# One repeat. The next starts {counted(self.verdict.period, 'layer')} later."
        yield from self.verdict.program.circuits[0].splitlines()

    @staticmethod
    def bounded_rows(result: Result, evidence: Evidence) -> Sequence[Pauli]:
        stated = evidence.data.get("checks")
        if not (isinstance(stated, list) and stated and all(type(each) is str for each in stated)):
            raise RejectedError("a bound on the period must list its checks")
        try:
            checks = match_rows(result.problem, stated)
        except InputError as error:
            raise RejectedError(f"among the checks of the bound, {error}") from None
        if not all(check.support for check in checks):
            raise RejectedError("a bound on the period lists the identity as a check")
        flags = 0
        if result.program:
            gadget = round_gadget(result.problem, result.program)
            measured = checks_of(gadget)
            flags = len(gadget.rows) - len(measured)
            if Counter(row.vector for row in checks) != Counter(row.vector for row in measured):
                raise RejectedError("the bound is for other checks than the round measures")
            # A cat state or gauge operators can be quicker, so the bound says nothing of them.
            supports = Counter(tuple(gf2.ones(check.support)) for check in checks)
            if supports != Counter(_data_met(gadget.operations, result.problem.code.n)):
                raise RejectedError("the bound is for rounds with each check on one ancilla")
        if evidence.kind == ROUND_SAT:
            _require_covered(evidence, result.problem.distance, flags)
        return checks

    @staticmethod
    def rank(result: Result, task: Task) -> tuple[float, ...]:
        """The problem of a round has the distance that it reached, up to the asked one."""
        assert result.program and result.period and result.circuit_distance and result.gate_costs
        costs = result.gate_costs
        first = -result.problem.distance, flag_count(result.program, costs), result.period
        return *first, -result.circuit_distance, costs.quiet_gates, costs.ancillas

    @staticmethod
    def summary(result: Result) -> tuple[list[str], str, list[str]]:
        assert result.program and result.gate_costs and result.period and result.circuit_distance
        costs = _costs(result.program, result.gate_costs, result.period)
        return [], _size(result.period, result.circuit_distance), [costs]

    @staticmethod
    def table_notes(result: Result, trusts: Trusts) -> Iterator[str]:
        assert result.program and result.gate_costs and result.period
        yield f"circuit distance {result.circuit_distance}"
        yield _costs(result.program, result.gate_costs, result.period)


def _require_covered(refutation: Evidence, distance: int, flags: int) -> None:
    """A round of less distance, or with more flags, may have a shorter period."""
    its_distance, its_flags = refutation.data.get("distance"), refutation.data.get("flags")
    if type(its_distance) is not int or type(its_flags) is not int:
        raise RejectedError("a refuted period must state its distance and its flags")
    if its_distance > distance:
        raise RejectedError(f"the bound is for distance {its_distance}, and not for {distance}")
    if its_flags < flags:
        raise RejectedError(f"the bound is for rounds with fewer than {counted(flags, 'flag')}")


def _data_met(steps: Sequence[Operation], n: int) -> Iterator[tuple[int, ...]]:
    """For each use of an ancilla that has gates with the data, the qubit of each such gate."""
    met: dict[int, list[int]] = {}
    for step in steps:
        qubits = sorted(qubits_of(step))
        if len(qubits) == 2 and qubits[0] < n:
            met.setdefault(qubits[1], []).append(qubits[0])
        elif step.name in READOUTS and qubits[0] in met:
            yield tuple(sorted(met.pop(qubits[0])))
    yield from map(tuple, met.values())


def _size(period: int, circuit_distance: int) -> str:
    return f"period {period} and circuit distance {circuit_distance}"


def flag_count(program: Program, costs: GateCosts) -> int:
    from synth.circuits.stim_lines import operations  # loads Stim

    bits = sum(step.name == "DETECTOR" for step in operations(program.circuits[0]))
    return bits - costs.quiet_rows


def _costs(program: Program, costs: GateCosts, period: int) -> str:
    count = flag_count(program, costs)
    flags = counted(count, "flag") if count > 0 else "no flag"
    overlap = f", staggered over {costs.quiet_depth} layers" if costs.quiet_depth > period else ""
    return (
        f"{counted(costs.quiet_gates, 'two-qubit gate')} in {counted(costs.quiet_rows, 'check')}, "
        f"with {counted(costs.ancillas, 'ancilla')} and {flags}{overlap}"
    )
