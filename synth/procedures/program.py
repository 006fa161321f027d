"""A procedure with gates of its own: a program with nodes, or a lone circuit with a table."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from synth.check.programs.verdict import ProgramVerdict
from synth.check.sequences.decoder import Decoding
from synth.circuits.bare import BareCircuit
from synth.circuits.noise import Noise, with_noise
from synth.circuits.stim_lines import READOUTS
from synth.circuits.timed import TimedCircuit
from synth.model import seals
from synth.model.program import ALL_TO_ALL, OTHERWISE, GateCosts, Node, Program, quiet_branch
from synth.model.result import Result
from synth.model.words import UNCHECKED, costs_text, counted, errors_note, size_text
from synth.procedures.procedure import Procedure, Trusts, branch_refusals

if TYPE_CHECKING:
    from synth.check.gadgets.from_gates import GateGadget

_MOST_LINES_SHOWN = 40
_UNEVEN_NOISE = 5  # A rate this many times that of a gate makes the next order count.


def timed_gadget(n: int, gadget: "GateGadget") -> TimedCircuit:
    """It keeps the ancillas that it was written with."""
    readouts = [at for at, step in enumerate(gadget.operations) if step.name in READOUTS]
    ends = {readouts[each.readout]: each.row for each in gadget.measured}
    return TimedCircuit(n, gadget.rows, gadget.layered, ends, gadget.way_back)


class ProgramProcedure(Procedure):
    verdict: ProgramVerdict
    costs: GateCosts
    own_gates, unit, bound_scope = True, "gate", " on the quiet gates"

    def __init__(self, verdict: ProgramVerdict) -> None:
        super().__init__(verdict)
        self._program, self.costs = verdict.program, verdict.costs
        self.has_table, self.branches = not verdict.program.nodes, verdict.program.branches

    @cached_property
    def gadgets(self) -> Sequence[TimedCircuit]:
        return [timed_gadget(self.problem.code.n, gadget) for gadget in self.verdict.gadgets]

    @cached_property
    def nodes(self) -> Sequence[Node]:
        return self._program.nodes or (Node(0),)

    @cached_property
    def listed_gadgets(self) -> Sequence["GateGadget"]:
        return self.verdict.gadgets

    @cached_property
    def table(self) -> Mapping[str, Decoding] | None:
        return None

    def decode(self, outcomes: str) -> Decoding | None:
        return self.verdict.decode(outcomes)

    @property
    def is_one_table(self) -> bool:
        is_flat = self.problem.only_corrects and OTHERWISE not in self.nodes[0].next
        return self.has_table or (is_flat and not self.branches)

    @property
    def refusals(self) -> dict[str, str]:
        own = {
            "likeliest": "--likeliest does not apply to a program, which has its own corrections",
            "ancillas": "--ancillas is for a sequence with cat states here: "
            "solve takes it for a program",
            "stim-cat": "a circuit of gates does not export to stim-cat: try stim or qasm",
            "latex": "a circuit of gates does not export to latex: try stim, qasm or program",
        }
        if self.branches:
            cause = "a program that branches exports only to program and to text, and to qasm3"
            own |= branch_refusals(cause) | {"decoder": cause}
        return own

    def as_program(self) -> Program:
        return self.verdict.with_table()

    def held_against(self, result: Result) -> tuple[Result, list[str]]:
        costs = self.costs
        stated = zip(costs._fields, result.gate_costs or costs, costs, strict=True)
        faults = [f"it states {key} {a}, and its program has {b}" for key, a, b in stated if a != b]
        if result.ancillas is not None and costs.ancillas > result.ancillas:
            faults.append(f"its program takes more than its limit of {result.ancillas} ancillas")
        if self.branches and not result.adaptive:
            faults.append("it is not adaptive, and its program branches")
        return replace(result, gate_costs=costs), faults

    @property
    def title(self) -> str:
        return "a circuit" if self.has_table else "a program"

    @property
    def details(self) -> list[str]:
        n, costs = self.problem.code.n, self.costs
        lines = [costs_text(costs, self.branches), size_text(n, costs, self.branches)]
        if self.verdict.first_gadget.way_back:
            lines.append("the data ends on other qubits, so a second cycle needs another circuit")
        return lines

    @property
    def circuit_notes(self) -> list[str]:
        problem, (costs, size, *_) = self.problem, self.details
        scope = f", {note}" if (note := errors_note(problem)) else ""
        return [
            f"One cycle has {costs}.",
            f"It takes {size}.",
            f"With its own corrections, it has distance {problem.distance}{scope}.",
            ALL_TO_ALL,
        ]

    def text(self) -> Iterator[str]:
        """Stim text with no noise, and with a TICK after each layer."""
        yield f"# {ALL_TO_ALL}"
        if self.branches:
            yield "# Only the quiet branch. --to program has the whole procedure."
        for number in quiet_branch(self._program):
            circuit = BareCircuit(self.problem, noiseless_rounds=False)
            for readings in self.gadgets[number].add_to(circuit):
                circuit.add_detector(readings)
            yield from with_noise(circuit, Noise()).splitlines()

    @staticmethod
    def noun(result: Result) -> str:
        return "tree" if result.adaptive else "circuit"

    @staticmethod
    def subject(result: Result) -> str:
        return "the program is"

    @staticmethod
    def listing(result: Result) -> Iterator[str]:
        """The quiet branch, with a line for the gates up to each readout, and the rest's size."""
        program, lines, gates = result.program, [], []
        assert program
        for circuit in quiet_branch(program):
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

    @staticmethod
    def summary(result: Result) -> tuple[str, list[str]]:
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
        return costs_text(costs, branches), lines

    @staticmethod
    def table_setting(result: Result) -> str:
        return (", adaptive" if result.adaptive else "") + ", lengths in quiet gates"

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
