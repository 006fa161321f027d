"""A procedure with gates of its own: a program with nodes, or a lone circuit with a table."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from synth.check.programs.verdict import ProgramVerdict
from synth.check.sequences.decoder import Decoding
from synth.circuits.bare import BareCircuit
from synth.circuits.layers import READOUTS
from synth.circuits.noise import Noise, with_noise
from synth.circuits.timed import TimedCircuit
from synth.model import seals
from synth.model.program import ALL_TO_ALL, OTHERWISE, GateCosts, Program, loss, quiet_branch, rank
from synth.model.result import Result
from synth.model.task import Task
from synth.model.words import UNCHECKED, costs_text, counted, errors_note, size_text
from synth.procedures.procedure import Procedure, Trusts, branch_refusals

if TYPE_CHECKING:
    from synth.check.gadgets.from_gates import GateGadget

_MOST_LINES_SHOWN = 40
_UNEVEN_NOISE = 5  # A rate this many times that of a gate makes the next order count.
_DATA_MOVED = "the data ends on other qubits, so a second cycle needs another circuit"
_REFUSALS = {
    "likeliest": "--likeliest does not apply to a program, which has its own corrections",
    "ancillas": "--ancillas is for a sequence with cat states here: solve takes it for a program",
    "stim-cat": "a circuit of gates does not export to stim-cat: try stim or qasm",
    "latex": "a circuit of gates does not export to latex: try stim, qasm or program",
}
_NO_OTHER_FORM = "a program that branches exports only to program and to text, and to qasm3"
_WITH_BRANCHES = branch_refusals(_NO_OTHER_FORM) | {"decoder": _NO_OTHER_FORM}


def timed_gadget(n: int, gadget: "GateGadget") -> TimedCircuit:
    """It keeps the ancillas that it was written with."""
    readouts = [at for at, step in enumerate(gadget.operations) if step.name in READOUTS]
    ends = {readouts[each.readout]: each.row for each in gadget.measured}
    return TimedCircuit(n, gadget.rows, gadget.layered, ends, gadget.way_back, frame=gadget.frame)


def misstated_costs(result: Result, costs: GateCosts) -> list[str]:
    stated = zip(costs._fields, result.gate_costs or costs, costs, strict=True)
    faults = [f"it states {key} {a}, and its program has {b}" for key, a, b in stated if a != b]
    if result.ancillas is not None and costs.ancillas > result.ancillas:
        faults.append(f"its program takes more than its limit of {result.ancillas} ancillas")
    return faults


class ProgramProcedure(Procedure):
    verdict: ProgramVerdict
    own_gates, nouns, claim = True, ("circuit", "tree"), "the program is"
    unit, bound_scope, table_setting = "gate", " on the quiet gates", ", lengths in quiet gates"

    def __init__(self, verdict: ProgramVerdict) -> None:
        super().__init__(verdict)
        problem, program, self.costs = verdict.problem, verdict.program, verdict.costs
        self.gadgets = [timed_gadget(problem.code.n, gadget) for gadget in verdict.gadgets]
        self.nodes = program.nodes or self.nodes
        self.has_table, self.branches = not program.nodes, program.branches
        is_flat = problem.only_corrects and OTHERWISE not in self.nodes[0].next
        self.is_one_table = self.has_table or (is_flat and not self.branches)
        self.refusals = _REFUSALS | (_WITH_BRANCHES if self.branches else {})
        self.title = "a circuit" if self.has_table else "a program"
        costs = costs_text(verdict.costs, self.branches)
        size = size_text(problem.code.n, verdict.costs, self.branches)
        self.details = [costs, size, *([_DATA_MOVED] if verdict.first_gadget.way_back else [])]
        self.discarding, self.qubit_names = verdict.first_gadget.discarding, verdict.reading.names
        self.assumptions = verdict.assumptions
        self.details += [f"assumed: {each}" for each in self.assumptions]
        corrects = any(node.correction and node.correction.support for node in program.nodes)
        if program.nodes and not (verdict or corrects or verdict.reading.found_corrections):
            self.details.append("the program corrects nothing: --find-corrections chooses for it")
        scope = f", {note}" if (note := errors_note(problem)) else ""
        distance = f"With its own corrections, it has distance {problem.distance}{scope}."
        self.circuit_notes = [f"One cycle has {costs}.", f"It takes {size}.", distance, ALL_TO_ALL]

    def listed_gadgets(self) -> Sequence["GateGadget"]:
        return self.verdict.gadgets

    def decode(self, outcomes: str) -> Decoding | None:
        return self.verdict.lookup.get(outcomes)

    def as_program(self) -> Program:
        return self.verdict.with_table()

    def held_against(self, result: Result) -> tuple[Result, list[str]]:
        costs = self.verdict.costs
        faults = misstated_costs(result, costs)
        if self.branches and not result.adaptive:
            faults.append("it is not adaptive, and its program branches")
        return replace(result, gate_costs=costs), faults

    def text(self) -> Iterator[str]:
        """Stim text with no noise, and with a TICK after each layer."""
        yield f"# {ALL_TO_ALL}"
        if self.branches:
            yield "# Only the quiet branch. --to program has the whole procedure."
        for number in quiet_branch(self.nodes):
            circuit = BareCircuit(self.problem, noiseless_rounds=False)
            for readings in self.gadgets[number].add_to(circuit):
                circuit.add_detector(readings)
            yield from with_noise(circuit, Noise()).splitlines()

    @staticmethod
    def rank(result: Result, task: Task) -> tuple[float, ...]:
        assert result.gate_costs
        return rank(*result.gate_costs[:2], loss(result.rate, result.discards), task)

    @staticmethod
    def summary(result: Result) -> tuple[Iterator[str], str, list[str]]:
        assert result.program and result.gate_costs
        costs, branches, model = result.gate_costs, result.program.branches, result.noise_model
        lines = [size_text(result.problem.code.n, costs, branches)]
        noise = "under the noise model" if model else "at p = 0.001"
        if result.rate == 0:
            lines.append(f"nothing fails at leading order {noise}, though more faults still can")
        elif result.rate is not None:
            lines.append(f"logical error rate {result.rate:.2e} a cycle {noise}, at leading order")
        if result.discards is not None:
            lines.append(f"that is among the kept cycles, and {result.discards:.2%} are discarded")
        if model and max(model.rates.values()) > _UNEVEN_NOISE * model.clifford_2q_error:
            lines.append("under such uneven noise the true rate can be far higher: run simulate")
        return _listing(result.program), costs_text(costs, branches), lines

    @staticmethod
    def table_notes(result: Result, trusts: Trusts) -> Iterator[str]:
        costs = result.gate_costs
        assert costs
        if not result.problem.only_corrects:
            yield f"{costs.quiet_rows} rows when quiet and {costs.worst_rows} at worst"
        yield f"{costs.worst_gates} gates at worst, {counted(costs.ancillas, 'ancilla')}"
        if result.rate is not None:
            rate = f"rate {result.rate:.1e}" if result.rate else "no failure at leading order"
            discards = "" if result.discards is None else f" with {result.discards:.2%} discarded"
            noise = " under its noise model" if result.noise_model else ""
            yield f"{rate}{noise}{discards}{'' if trusts(seals.RATE) else UNCHECKED}"


def _listing(program: Program) -> Iterator[str]:
    """The quiet branch, with a line for the gates up to each readout, and the rest's size."""
    lines, gates = [], []
    for circuit in quiet_branch(program.nodes):
        for line in program.circuits[circuit].splitlines():
            if line.startswith("DETECTOR"):
                continue
            gates.append(line)
            if line.startswith("M"):
                lines.append("  " + ", ".join(gates))
                gates = []
    yield "when no fault occurs:" if program.branches else "the circuit:"
    yield from lines[:_MOST_LINES_SHOWN]
    if len(lines) > _MOST_LINES_SHOWN:
        yield f"  ... and {counted(len(lines) - _MOST_LINES_SHOWN, 'more readout')}"
    leaves = counted(sum(bool(node.correction) for node in program.nodes), "correction")
    if program.branches:
        steps = counted(sum(node.circuit is not None for node in program.nodes), "step")
        circuits = counted(len(program.circuits), "circuit")
        yield f"the tree has {steps} on {circuits}, and {leaves}"
    elif program.nodes:
        yield f"its table has {counted(len(program.nodes[0].next), 'string')}, and {leaves}"
